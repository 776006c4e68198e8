use phylonull_synth::Shape;

use super::*;
use crate::description::AnalysisInput;
use crate::testing::{arrangements, assert_close, is_below, tree, trees};
use crate::{Groups, PMethod};

const COLUMNS: [&str; 4] = ["unifrac", "phylosor", "turnover", "nestedness"];

fn unifrac(data: &Dataset, options: &Options) -> Frame {
    let (input, progress) = (AnalysisInput::Dataset(data), Progress::default());
    let rows = crate::analyses::unifrac::DESCRIPTION.collect(input, options, &progress).unwrap().0;
    assert_eq!(progress.fraction(), Some(1.0));
    rows
}

/// The four values from their definitions, when taxon i sits on tip `tips[i]`.
fn plain_values(tree: &Tree, tips: &[u32], samples: [&SampleCells; 2]) -> [f64; 4] {
    let mut lengths = [0.0; 4];
    for edge in 1..tree.parents().len() as u32 {
        let node = |cell: &(u32, f64)| tree.tip_nodes()[tips[cell.0 as usize] as usize];
        let [a, b] = samples.map(|cells| cells.iter().any(|cell| is_below(tree, node(cell), edge)));
        lengths[usize::from(a) + 2 * usize::from(b)] += tree.lengths()[edge as usize];
    }
    let [_, b, c, a] = lengths;
    let (all, turnover) = ((b + c) / (a + b + c), 2.0 * b.min(c) / (a + 2.0 * b.min(c)));
    [all, 2.0 * a / (2.0 * a + b + c), turnover, all - turnover]
}

#[test]
fn values_equal_their_definitions_in_any_pool() {
    let alone = options(|o| o.p_method = PMethod::None);
    // The samples of the last fill three words.
    let cases = trees([2, 13]).map(|tree| (tree, 7)).chain([(tree(Shape::Awkward, 12, 5), 150)]);
    for (seed, (tree, samples)) in (0..).zip(cases) {
        let (tips, rows) =
            (tree.tip_count(), random_rows(samples, tree.tip_count().max(5) - 3, 6, seed));
        for pool in [Pool::Tree, Pool::Observed] {
            let frame = unifrac(
                &dataset(Distances::Tree(Arc::new(tree.clone())), rows.clone(), &pool),
                &alone,
            );
            for (row, [a, b]) in all_pairs(samples).enumerate() {
                let want =
                    plain_values(&tree, &Vec::from_iter(0..tips as u32), [&rows[a], &rows[b]]);
                for (column, want) in COLUMNS.into_iter().zip(want) {
                    match want.is_finite() {
                        true => assert_close(number(&frame, column, row), want, 1e-11),
                        false => assert!(number(&frame, column, row).is_nan()),
                    }
                }
                assert!(number(&frame, "null_mean", row).is_nan());
            }
        }
    }
}

#[test]
fn the_null_is_that_of_every_permutation() {
    const RUNS: f64 = 6000.0;
    let rows = [present([0, 1, 2]), present([2, 3]), present([0, 1, 2, 3]), present([1])];
    let is_plain = |tree: &Tree| tree.lengths().iter().all(|&length| length >= 0.0);
    for tree in trees([6]).filter(is_plain) {
        let frame = unifrac(&on_tree(&tree, &rows), &options(|o| o.runs = Some(RUNS as u64)));
        for (row, [a, b]) in all_pairs(4).enumerate() {
            let value = |tips: Vec<u32>| {
                Some(plain_values(&tree, &tips, [&rows[a], &rows[b]])[0]).filter(|x| !x.is_nan())
            };
            let values: Vec<_> =
                arrangements(6, 4).into_iter().map(|tips| value(tips).unwrap_or(0.0)).collect();
            let mean_of = |f: &dyn Fn(f64) -> f64| {
                values.iter().map(|&x| f(x)).sum::<f64>() / values.len() as f64
            };
            let (got, mean) = (|column| number(&frame, column, row), mean_of(&|x| x));
            let sd = mean_of(&|x| (x - mean).powi(2)).sqrt();
            assert!((got("null_mean") - mean).abs() <= 4.5 * sd / RUNS.sqrt() + 1e-7);
            assert!((got("null_sd") - sd).abs() <= 0.1 * sd + 1e-12);
            for (column, sign) in [("p_lower", 1.0), ("p_upper", -1.0)] {
                let want = mean_of(&|x| f64::from(sign * (x - got("unifrac")) <= 1e-11));
                assert!(
                    (got(column) - want).abs() <= 4.5 * (want * (1.0 - want) / RUNS).sqrt() + 1e-3
                );
            }
        }
    }
}

#[test]
fn equal_nested_and_empty_samples_get_exact_values_and_notes() {
    let rows = [present(0..40), present(0..40), present(0..17), present([])];
    let frame = unifrac(&on_tree(&tree(Shape::HeavyTailed, 60, 1), &rows), &Options::default());
    assert_eq!(COLUMNS.map(|column| number(&frame, column, 0)), [0.0, 1.0, 0.0, 0.0]);
    assert!(text(&frame, "note", 0).contains("same taxa") && number(&frame, "p_lower", 0) == 1.0);
    assert_eq!(number(&frame, "turnover", 1), 0.0);
    assert!(
        number(&frame, "unifrac", 2).is_nan() && text(&frame, "note", 2).contains("has no taxa")
    );
}

#[test]
fn threads_shards_and_groups_change_no_pair() {
    let data = on_tree(&tree(Shape::Rates, 90, 1), &random_rows(70, 30, 20, 1));
    let lines = |threads: usize, change: &(dyn Fn(&mut Options) + Sync)| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let frame = pool.install(|| {
            unifrac(
                &data,
                &options(|o| {
                    o.runs = Some(40);
                    change(o)
                }),
            )
        });
        let line = |row| {
            let numbers = ["unifrac", "turnover", "null_mean", "null_sd", "p_lower"]
                .map(|c| number(&frame, c, row));
            format!(
                "{} {} {numbers:?}",
                text(&frame, "sample_a", row),
                text(&frame, "sample_b", row)
            )
        };
        (0..frame.rows()).map(line).collect::<Vec<_>>()
    };
    let whole = lines(1, &|_| ());
    let shards = ["1/3", "2/3", "3/3"].map(|shard| lines(3, &|o| o.shard = shard.parse().ok()));
    assert_eq!(shards.concat(), whole);
    let within =
        lines(2, &|o| o.within = Some(Groups::new((0..70).map(|sample| (sample % 3).to_string()))));
    assert!(within.len() == 782 && within.iter().all(|line| whole.contains(line)));
}
