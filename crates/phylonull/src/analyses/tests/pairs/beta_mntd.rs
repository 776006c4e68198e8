//! βMNTD, and the kernel that it shares with βMPD.

use fearless_simd::Level;
use phylonull_synth::Shape;

use super::*;
use crate::analyses::beta_mntd::BetaMntd;
use crate::analyses::beta_mpd::null::BetaMpd;
use crate::beta_mntd;
use crate::metrics::pair::PairMetric;
use crate::nulls::permutation::PermutationNull;
use crate::pairs::schedule::{Draws, Tile};
use crate::testing::{assert_close, distances, matrix, tree, trees, with_lengths};

/// Every set of vector instructions that this machine has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![best, Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        best.as_sse4_2().map(Level::Sse4_2).into_iter().chain(best.as_avx2().map(Level::Avx2)),
    );
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

/// The tip of each taxon in one run, as the kernel permutes them.
fn permutation(rows: &[SampleCells], tips: usize, run: u64) -> Vec<u32> {
    let mut occurring: Vec<u32> = rows.iter().flatten().map(|cell| cell.0).collect();
    occurring.sort_unstable();
    occurring.dedup();
    let (mut drawn, mut permutation) = ((0..tips as u32).collect::<Vec<_>>(), vec![0; tips]);
    draw_front(&mut drawn, occurring.len(), &mut stream(1, &[run]));
    occurring.iter().zip(drawn).for_each(|(&taxon, tip)| permutation[taxon as usize] = tip);
    permutation
}

/// Holds observed values and the summaries of `runs` draws against the definition, and the
/// instruction sets against each other.
fn assert_kernel(tree: &Tree, data: &Dataset, rows: &[SampleCells], runs: u64) {
    let [plain, past_itself] =
        [false, true].map(|excludes_conspecifics| BetaMntd { excludes_conspecifics });
    assert_metric((plain, PairDefinition::Nearest), tree, data, rows, runs);
    assert_metric((past_itself, PairDefinition::NearestOther), tree, data, rows, runs);
    assert_metric((BetaMpd, PairDefinition::Mean), tree, data, rows, runs);
}

fn assert_metric(
    (metric, definition): (impl PairMetric + Copy, PairDefinition),
    tree: &Tree,
    data: &Dataset,
    rows: &[SampleCells],
    runs: u64,
) {
    let (distances, progress) = (distances(tree), Progress::default());
    let home: Vec<u32> = (0..tree.tip_count() as u32).collect();
    let permutations: Vec<_> = (0..runs).map(|run| permutation(rows, home.len(), run)).collect();
    for weighted in [false, true] {
        let mut kernel = PermutationNull::new(&data.strata()[0], metric, weighted);
        let pairs = all_pairs(rows.len()).map(|pair| pair.map(|sample| sample as u32));
        let pairs = pairs.filter(|&pair| kernel.is_defined(pair)).collect();
        let tile = Tile { pool: 0, pairs, classes: &vec![0; rows.len()] };
        if tile.pairs.is_empty() {
            continue;
        }
        let mut on = |level| {
            kernel.pool.level = level;
            let observed = kernel.observe(&tile, &progress).unwrap();
            let known: Vec<_> = observed.iter().map(|&value| (value, None)).collect();
            let draws = Draws { runs, seed: 1, progress: &progress };
            (observed, kernel.simulate(&tile, &known, draws).unwrap())
        };
        let results: Vec<_> = levels().into_iter().map(&mut on).collect();
        assert!(results.iter().all(|other| format!("{other:?}") == format!("{:?}", results[0])));
        for ((pair, &observed), null) in tile.pairs.iter().zip(&results[0].0).zip(&results[0].1) {
            let pair = pair.map(|sample| &rows[sample as usize]);
            let value = |tips: &Vec<u32>| plain(definition, weighted, &distances, tips, pair);
            assert_close(observed, value(&home), 1e-13);
            let draws: Vec<f64> = permutations.iter().map(value).collect();
            let mean = draws.iter().sum::<f64>() / runs as f64;
            let squares: f64 = draws.iter().map(|draw| (draw - mean).powi(2)).sum();
            let sd = (squares / (runs - 1) as f64).sqrt();
            assert!((null.mean - mean).abs() <= 5e-7 * mean.abs() + 1e-13, "{null:?} {mean}");
            assert!((null.sd - sd).abs() <= 1e-4 * sd + 1e-12, "{null:?} {sd}");
            let size = draws.iter().fold(0.0, |largest, draw| draw.abs().max(largest));
            for (sign, p) in [(1.0, null.tails.lower), (-1.0, null.tails.upper)] {
                let tail = |tie: f64| {
                    let count = draws.iter().filter(|&&d| sign * (d - observed) <= tie).count();
                    (count + 1) as f64 / (runs + 1) as f64
                };
                // One draw within the rounding of single precision is not worth a recount.
                let (least, most) = (tail(1e-15 * size), tail(1e-11 * size) + 1.01 / runs as f64);
                assert!((least..=most.min(tail(3e-6 * size))).contains(&p), "{null:?}");
            }
        }
    }
}

#[test]
fn draws_equal_the_definition_on_every_vector_path() {
    for (seed, tree) in (0..).zip(trees([2, 3, 9, 90]).chain([single_tip()])) {
        let rows = random_rows(5, tree.tip_count(), 80, seed);
        assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 12);
    }
}

#[test]
fn sparse_samples_on_a_pruned_tree_equal_the_definition() {
    for (seed, tree) in (0..).zip(trees([7, 150])) {
        for rows in [random_rows(4, tree.tip_count(), 12, seed), vec![present([2]); 2]] {
            assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 12);
        }
    }
}

#[test]
fn several_blocks_and_matrices_equal_the_definition() {
    for shape in [Shape::Rates, Shape::Awkward] {
        let (tree, rows) = (tree(shape, 25, 3), random_rows(37, 22, 6, 4));
        assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 8);
        assert_kernel(&tree, &dataset(matrix(&tree), rows.clone(), &Pool::Tree), &rows, 8);
    }
}

#[test]
fn names_in_several_windows_equal_the_definition() {
    let tree = tree(Shape::Rates, 1300, 1);
    let rows = [present(0..1250), present((0..1300).step_by(29)), present([1023, 1024])];
    assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 4);
}

#[test]
fn ties_survive_single_precision_in_rich_samples() {
    let star = tree(Shape::Star, 900, 1);
    let mut node = 0;
    let star = with_lengths(&star, |_| {
        node += 1;
        if node % 300 == 7 { 77.7 } else { 0.1 }
    });
    let rows = [present(0..450), present(400..900)];
    assert_kernel(&star, &on_tree(&star, &rows), &rows, 20);
}

#[test]
fn real_differences_beside_a_dominant_taxon_are_not_ties() {
    // Many draws put the dominant taxa as far apart, and differ by their rare taxa alone.
    for tree in [tree(Shape::Rates, 4, 1), tree(Shape::Yule, 9, 1)] {
        let rows = [vec![(0, 5e7), (1, 1.0)], vec![(3, 3e7), (2, 2.0)], vec![(3, 1e7), (1, 5.0)]];
        assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 400);
    }
}

#[test]
fn the_rounding_of_a_dated_tree_splits_no_tie() {
    let exact = tree(Shape::Yule, 30, 1);
    let rounded = with_lengths(&exact, |length| (length * 1e6).round() / 1e6);
    let rows = [present([0]), present([29]), present([1, 28])];
    for analysis in [beta_mntd as PairAnalysis, crate::beta_mpd] {
        let [exact, rounded] = [&exact, &rounded]
            .map(|tree| run(analysis, &on_tree(tree, &rows), &Options::default()).0);
        assert_eq!(exact.numbers("p_upper"), rounded.numbers("p_upper"));
    }
}

#[test]
fn the_unit_of_length_changes_no_index_or_p_value() {
    let (tree, rows) = (tree(Shape::UnitLengths, 30, 1), random_rows(6, 30, 8, 2));
    let scaled = |unit: f64| {
        let data = on_tree(&with_lengths(&tree, |length| length * unit), &rows);
        run(beta_mntd, &data, &Options::default()).0
    };
    let plain = scaled(1.0);
    for other in [1e-9, 3.7e8, 1e-60, 1e45].map(scaled) {
        assert_eq!(other.numbers("p_lower"), plain.numbers("p_lower"));
        for row in 0..plain.rows() {
            assert_close(number(&other, "beta_nti", row), number(&plain, "beta_nti", row), 1e-5);
        }
    }
}

#[test]
fn a_constant_null_is_never_significant() {
    let star = tree(Shape::Star, 400, 1);
    let mut rows = random_rows(4, 400, 300, 5);
    rows.push(rows[0].iter().map(|&(taxon, count)| (taxon, count + 1.0)).collect());
    let generator = &mut stream(2, &[]);
    for (length, rounding) in [(0.1, 0.0), (6.5e7, 0.0), (1e-9, 0.0), (0.0, 0.0), (33.3, 1e-7)] {
        let star = with_lengths(&star, |_| length * (1.0 + rounding * generator.random::<f64>()));
        let options = options(|o| (o.weighted, o.runs) = (true, Some(99)));
        let analyses = [(beta_mntd as PairAnalysis, "beta_nti"), (crate::beta_mpd, "beta_nri")];
        for (analysis, index) in analyses {
            let (frame, _) = run(analysis, &on_tree(&star, &rows), &options);
            for row in 0..frame.rows() {
                let cells = ["null_sd", "p_lower", "p_upper"].map(|name| number(&frame, name, row));
                assert_eq!(cells, [0.0, 1.0, 1.0], "{index} at {length}");
                assert!(number(&frame, index, row).is_nan());
                assert!(text(&frame, "note", row).contains("vary"));
            }
        }
    }
}

#[test]
fn a_shared_dominant_taxon_does_not_hide_the_rest() {
    let tree = tree(Shape::Rates, 30, 1);
    let index = |count: f64| {
        let rows = [vec![(0, count), (3, 1.0), (9, 2.0)], vec![(0, count), (4, 2.0), (20, 1.0)]];
        let (frame, _) = run(beta_mntd, &on_tree(&tree, &rows), &options(|o| o.weighted = true));
        number(&frame, "beta_nti", 0)
    };
    [1e9, 1e42, 1e90].into_iter().for_each(|count| assert_close(index(count), index(1.0), 1e-5));
}

#[test]
fn tiny_shares_count_in_full_once_the_dominant_taxon_is_left_out() {
    let tree = tree(Shape::Rates, 9, 1);
    for heavy in [1e9, 1e60] {
        let rows = [vec![(0, heavy), (3, 1.0), (7, 2.0)], present([0])];
        assert_kernel(&tree, &on_tree(&tree, &rows), &rows, 12);
    }
}

#[test]
fn undefined_rows_say_why() {
    let rows = [present([1]), present([1]), vec![], vec![(1, 5.0), (2, 1.0)]];
    let data = on_tree(&tree(Shape::Yule, 9, 1), &rows);
    let (frame, warnings) = run(beta_mntd, &data, &Options::default());
    assert!(text(&frame, "note", 0).contains("same taxa"));
    assert_eq!(text(&frame, "note", 1), "sample_b has no taxa");
    assert_eq!(text(&frame, "note", 2), "");
    assert_eq!(frame.counts("runs").unwrap()[..3], [Some(999), None, Some(999)]);
    assert!(warnings.len() == 1 && warnings[0].contains("--weighted"));

    let others = options(|o| (o.exclude_conspecifics, o.weighted, o.runs) = (true, true, Some(1)));
    let (frame, warnings) = run(beta_mntd, &data, &others);
    assert!(number(&frame, "beta_mntd", 0).is_nan() && text(&frame, "note", 0).contains("only"));
    assert!(number(&frame, "beta_nti", 2).is_nan() && text(&frame, "note", 2).contains("one run"));
    assert!(warnings.len() == 1 && warnings[0].contains("--runs"));
}
