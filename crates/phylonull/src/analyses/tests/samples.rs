use std::sync::Arc;

use phylonull_synth::{Shape, abundances};

use crate::random::{draw_front, stream};
use crate::testing::*;
use crate::*;

type SampleAnalysis = fn(&Dataset, &Options, &Progress) -> Result<Outcome>;

fn on(tree: Tree) -> Distances {
    Distances::Tree(Arc::new(tree))
}

/// Random samples with whole counts, one for each richness.
fn samples(tips: u32, richnesses: impl IntoIterator<Item = usize>) -> Vec<Vec<(u32, f64)>> {
    let (mut pool, mut generator): (Vec<u32>, _) = ((0..tips).collect(), stream(3, &[]));
    let sample = |richness: usize| {
        draw_front(&mut pool, richness, &mut generator);
        let counts = abundances(richness, 1.5, richness as u64).into_iter().map(f64::ceil);
        pool.iter().copied().zip(counts).collect()
    };
    richnesses.into_iter().map(sample).collect()
}

fn run(analysis: SampleAnalysis, data: &Dataset, options: &Options) -> Outcome {
    analysis(data, options, &Progress::default()).unwrap()
}

/// Text, in which NaN equals NaN.
fn shown(columns: &[Column]) -> String {
    format!("{columns:?}")
}

fn note(frame: &Frame, row: usize) -> &str {
    frame.text("note").unwrap()[row].as_deref().unwrap()
}

#[test]
fn samples_of_no_one_or_all_taxa_keep_their_rows() {
    let data = dataset(on(tree(Shape::Rates, 12, 1)), samples(12, [0, 1, 12, 5]), &Pool::Tree);
    for (analysis, name) in [(mpd as SampleAnalysis, "mpd"), (mntd, "mntd"), (pd, "pd")] {
        let frame = run(analysis, &data, &Options::default()).frame;
        let column = |name| frame.numbers(name).unwrap();
        assert_eq!(column(name)[..2].iter().all(|value| value.is_nan()), name != "pd");
        assert!(note(&frame, 0).contains("no taxa") && note(&frame, 1).contains("one taxon"));
        assert!(note(&frame, 2).contains("cannot vary") && note(&frame, 3).is_empty());
        assert_eq!(
            [column("null_sd")[2], column("p_lower")[2], column("p_two_sided")[2]],
            [0.0, 1.0, 1.0]
        );
        assert!(column("ses")[2].is_nan() && column("null_skewness")[2].is_nan());
        assert_close(column("null_mean")[2], column(name)[2], 1e-14);
    }
}

#[test]
fn each_divisor_of_weighted_mpd_equals_its_definition() {
    let (tree, rows) = (tree(Shape::Awkward, 20, 1), samples(20, [9]));
    let (d, cells) = (distances(&tree), rows[0].clone());
    let products =
        cells.iter().flat_map(|a| cells.iter().map(|b| a.1 * b.1 * d[a.0 as usize][b.0 as usize]));
    let (sum, total) = (products.sum::<f64>(), cells.iter().map(|cell| cell.1).sum::<f64>());
    let squares: f64 = cells.iter().map(|cell| cell.1 * cell.1).sum();
    let data = dataset(on(tree), rows, &Pool::Tree);
    let mut effect_sizes = Vec::new();
    for (pairs, within) in [(Pairs::All, 0.0), (Pairs::Individuals, total), (Pairs::Taxa, squares)]
    {
        let options = Options {
            weighted: true,
            pairs: Some(pairs),
            p_method: PMethod::None,
            ..Options::default()
        };
        let frame = run(mpd, &data, &options).frame;
        assert_close(frame.numbers("mpd").unwrap()[0], sum / (total * total - within), 1e-13);
        effect_sizes.push(-frame.numbers("nri").unwrap()[0]);
        assert_close(frame.numbers("ses").unwrap()[0], effect_sizes[0], 1e-12);
    }
}

#[test]
fn threads_and_quantiles_change_no_result() {
    let data = dataset(
        on(tree(Shape::Outgroup, 80, 1)),
        samples(80, [2, 3, 4, 6, 9, 9, 15, 20, 30, 45]),
        &Pool::Tree,
    );
    let few = Options { runs: Some(1500), ..Options::default() };
    for (analysis, options) in [
        (mpd as SampleAnalysis, Options::default()),
        (pd, few.clone()),
        (mpd, Options { weighted: true, ..few.clone() }),
        (mntd, Options { weighted: true, ..few.clone() }),
        (mntd, Options { null: Null::Curveball, ..few.clone() }),
    ] {
        let on_threads = |threads, options: &Options| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| run(analysis, &data, options).frame.into_columns())
        };
        let plain = on_threads(1, &options);
        let with_quantiles = on_threads(3, &Options { quantiles: vec![0.025], ..options });
        assert_eq!(shown(&plain), shown(&with_quantiles[..plain.len()]));
        assert_eq!(with_quantiles[plain.len()].name, "q0.025");
    }
}

#[test]
fn a_simulated_p_value_does_not_depend_on_the_other_rows() {
    let (tree, rows) =
        (tree(Shape::HeavyTailed, 900, 1), samples(900, [6, 3, 4, 5, 7, 8, 9, 12, 13, 14, 40]));
    let options = Options { weighted: true, ..Options::default() };
    let first = |rows: &[Vec<(u32, f64)>]| {
        let frame =
            run(mpd, &dataset(on(tree.clone()), rows.to_vec(), &Pool::Tree), &options).frame;
        (frame.numbers("p_lower").unwrap()[0], frame.counts("runs").unwrap()[0].unwrap())
    };
    assert_eq!(first(&rows[..1]), first(&rows));
}

#[test]
fn a_matrix_gives_the_results_of_its_tree() {
    let (tree, rows) = (tree(Shape::Rates, 300, 1), samples(300, [4, 11, 30, 30, 2, 150]));
    let options = Options { runs: Some(500), p_method: PMethod::Simulate, ..Options::default() };
    for (analysis, weighted) in
        [mpd as SampleAnalysis, mntd].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let options = Options { weighted, ..options.clone() };
        let [from_matrix, from_tree] = [matrix(&tree), on(tree.clone())].map(|distances| {
            run(analysis, &dataset(distances, rows.clone(), &Pool::Observed), &options).frame
        });
        for name in ["ses", "null_kurtosis", "p_lower"] {
            let pairs =
                from_matrix.numbers(name).unwrap().iter().zip(from_tree.numbers(name).unwrap());
            pairs.for_each(|(&got, &want)| assert_close(got, want, 1e-9));
        }
    }
}

#[test]
fn the_shuffled_matrix_of_a_tree_gets_the_exact_results_of_that_tree() {
    for shape in [Shape::Coalescent, Shape::UnitLengths, Shape::RoundedDates] {
        let (tree, rows) = (tree(shape, 50, 1), samples(50, [2, 3, 12]));
        let (whole, tip) = (distances(&tree), |row: usize| row * 7 % 50);
        let cells = (0..2500).map(|cell| whole[tip(cell / 50)][tip(cell % 50)]);
        let cells = cells.map(|cell| format!("{cell:.10e}").parse().unwrap()).collect();
        let names = (0..50).map(|row| row.to_string()).collect();
        let matrix = Distances::Matrix(Arc::new(DistanceMatrix::new(names, cells).unwrap()));
        let moved = |row: &Vec<(u32, f64)>| {
            row.iter().map(|&(taxon, n)| (tip(taxon as usize) as u32, n)).collect()
        };
        let data = [
            dataset(matrix, rows.clone(), &Pool::Tree),
            dataset(on(tree.clone()), rows.iter().map(moved).collect(), &Pool::Tree),
        ];
        let analyses = [mpd as SampleAnalysis, mntd];
        for &analysis in &analyses[..1 + usize::from(tree.is_ultrametric())] {
            let options = Options { p_method: PMethod::Exact, ..Options::default() };
            let [got, want] = data.each_ref().map(|data| run(analysis, data, &options).frame);
            for name in ["ses", "null_kurtosis", "p_lower", "p_upper"] {
                let pairs = got.numbers(name).unwrap().iter().zip(want.numbers(name).unwrap());
                // The first two rows are enumerated; the third's P values are only within the bound.
                for (row, (&got, &want)) in pairs.enumerate() {
                    assert_close(
                        got,
                        want,
                        if row == 2 && name.starts_with("p_") { 0.01 } else { 1e-4 },
                    );
                }
            }
        }
    }
}

#[test]
fn each_group_draws_from_its_own_taxa() {
    let (tree, rows) = (tree(Shape::Rates, 60, 1), samples(60, [5, 6, 7, 8]));
    let by_group = Pool::ByGroup(Groups::new(["a", "b", "a", "b"]));
    let whole =
        run(pd, &dataset(on(tree.clone()), rows.clone(), &by_group), &Options::default()).frame;
    let second = dataset(on(tree.clone()), vec![rows[1].clone(), rows[3].clone()], &Pool::Observed);
    let alone = run(pd, &second, &Options::default()).frame;
    let everything = run(pd, &dataset(on(tree), rows, &Pool::Tree), &Options::default()).frame;
    assert_eq!(whole.numbers("ses").unwrap()[3], alone.numbers("ses").unwrap()[1]);
    assert_ne!(whole.numbers("ses").unwrap()[3], everything.numbers("ses").unwrap()[3]);
    // The root stays where it was.
    assert_close(whole.numbers("pd").unwrap()[3], everything.numbers("pd").unwrap()[3], 1e-14);
}

#[test]
fn draws_with_under_two_taxa_are_left_out_and_counted() {
    let rows = vec![vec![(0, 1.0), (1, 1.0), (2, 1.0)], vec![]];
    let data = dataset(on(tree(Shape::Rates, 5, 1)), rows, &Pool::Tree);
    let frame =
        run(mpd, &data, &Options { null: Null::Frequency, runs: Some(4000), ..Options::default() })
            .frame;
    // Each of the three taxa stays with probability one half.
    assert!(frame.counts("runs").unwrap()[0].unwrap().abs_diff(2000) < 130);
}

#[test]
fn the_pd_of_one_taxon_is_compared_with_all_its_draws() {
    let rows = vec![vec![(0, 1.0)], vec![(1, 1.0), (2, 1.0)]];
    let data = dataset(on(tree(Shape::Yule, 5, 1)), rows, &Pool::Tree);
    let options = Options { null: Null::Frequency, runs: Some(4000), ..Options::default() };
    let frame = run(pd, &data, &options).frame;
    // Half the draws leave it no taxon or one, and so no more PD than it has.
    assert_eq!(frame.counts("runs").unwrap()[0], Some(4000));
    assert_close(frame.numbers("p_lower").unwrap()[0], 0.5, 0.02);
}

#[test]
fn rounding_is_no_result_under_a_swap_null() {
    let tree = with_lengths(&tree(Shape::Yule, 60, 4), |length| (length * 1e7).round() / 1e7);
    let data = dataset(on(tree), samples(60, [1, 20, 30, 1]), &Pool::Tree);
    let frame = run(pd, &data, &Options { null: Null::Curveball, ..Options::default() }).frame;
    let first = ["null_sd", "p_lower", "p_upper"].map(|name| frame.numbers(name).unwrap()[0]);
    assert_eq!(first, [0.0, 1.0, 1.0]);
}

#[test]
fn too_few_runs_or_swaps_and_unsafe_curves_are_warned_of() {
    let data = dataset(on(tree(Shape::Outgroup, 80, 1)), samples(80, [6, 9, 12]), &Pool::Tree);
    for (options, word) in [
        (Options { weighted: true, runs: Some(999), ..Options::default() }, "--runs"),
        (
            Options { null: Null::TrialSwap, iterations: Some(5), ..Options::default() },
            "--iterations",
        ),
        (Options { p_method: PMethod::Normal, ..Options::default() }, "unsafe"),
    ] {
        assert!(run(mpd, &data, &options).warnings[0].contains(word));
    }
    assert_eq!(run(mpd, &data, &Options::default()).warnings, [""; 0]);
}

#[test]
fn an_option_that_cannot_apply_is_refused_by_name() {
    let data = dataset(
        on(tree(Shape::Rates, 200, 1)),
        vec![(0..30).map(|tip| (tip, 0.5)).collect()],
        &Pool::Tree,
    );
    let plain = Options::default;
    for (analysis, options, word) in [
        (pd as SampleAnalysis, Options { weighted: true, ..plain() }, "--weighted"),
        (mpd, Options { no_root: true, ..plain() }, "--no-root"),
        (mpd, Options { pairs: Some(Pairs::Taxa), ..plain() }, "--weighted"),
        (
            mpd,
            Options { weighted: true, pairs: Some(Pairs::Individuals), ..plain() },
            "0.5 of 't0'",
        ),
        (mpd, Options { iterations: Some(9), ..plain() }, "--iterations"),
        (
            mpd,
            Options { null: Null::Curveball, p_method: PMethod::Exact, ..plain() },
            "--null uniform",
        ),
        (mpd, Options { weighted: true, p_method: PMethod::Exact, ..plain() }, "presence"),
        (mntd, Options { p_method: PMethod::Exact, ..plain() }, "ultrametric"),
        (mntd, Options { runs: Some(0), ..plain() }, "--runs"),
    ] {
        let error = analysis(&data, &options, &Progress::default()).unwrap_err().to_string();
        assert!(error.contains(word), "{error}");
    }
}

#[test]
fn a_sample_outside_its_pool_is_named() {
    let table = Community::new(vec!["far".into()], vec!["t3".into()], [[(0, 1.0)]]).unwrap();
    let made = Dataset::new(
        on(tree(Shape::Yule, 5, 1)),
        Arc::new(table),
        vec![Some(3)],
        &Pool::Tips(vec![0, 1]),
    );
    assert!(made.unwrap_err().to_string().contains("sample 'far' holds 't3'"));
}

#[test]
fn a_cancelled_analysis_stops() {
    let (data, progress) =
        (dataset(on(tree(Shape::Yule, 9, 1)), samples(9, [4]), &Pool::Tree), Progress::default());
    progress.cancel();
    assert_eq!(mpd(&data, &Options::default(), &progress), Err(Error::Cancelled));
}

#[test]
fn no_mix_of_awkward_input_and_options_panics_or_gives_an_impossible_p_value() {
    let one_tip = Tree::new(vec![0, 0], vec![0.0, 1.0], ["", "t0"].into_iter().collect()).unwrap();
    let flat = with_lengths(&tree(Shape::Yule, 30, 1), |_| 0.0);
    for tree in trees([2, 3, 30]).chain([one_tip, flat]) {
        let tips = tree.tip_count();
        let mut rows =
            samples(tips as u32, [0, 1, 2, tips / 2, tips - 1, tips].map(|r| r.min(tips)));
        rows[5][0].1 = 1e100;
        rows[3].iter_mut().skip(1).for_each(|cell| cell.1 = 1e-300);
        let data = dataset(on(tree), rows, &Pool::Tree);
        for method in PMethod::NAMES.iter().filter(|&&name| name != "exact") {
            for (analysis, weighted) in
                [(mpd as SampleAnalysis, false), (mpd, true), (mntd, true), (pd, false)]
            {
                let options = Options {
                    p_method: method.parse().unwrap(),
                    weighted,
                    runs: Some(20),
                    ..Options::default()
                };
                let frame = run(analysis, &data, &options).frame;
                for (row, &p) in frame.numbers("p_two_sided").unwrap().iter().enumerate() {
                    let is_explained = *method == "none" || !note(&frame, row).is_empty();
                    assert!(
                        (p > 0.0 && p <= 1.0) || (p.is_nan() && is_explained),
                        "{p} in {frame:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn released_functions_give_only_the_released_errors() {
    assert!(matches!("no".parse::<PMethod>(), Err(Error::Options(_))));
    assert!(matches!("3/2".parse::<Shard>(), Err(Error::Options(_))));
    let data = dataset(on(tree(Shape::Yule, 4, 1)), samples(4, [3]), &Pool::Tree);
    let (table, tips) = (Arc::new(data.table().clone()), data.tip_of_taxon().to_vec());
    let outside = Dataset::new(data.distances().clone(), table, tips, &Pool::Tips(vec![0]));
    assert!(matches!(outside, Err(Error::Data(why)) if why.ends_with("the --pool list")));
    let options = Options { edges: true, ..Options::default() };
    let refusal = Error::Options("--edges does not apply to pd; leave it out".into());
    assert_eq!(pd(&data, &options, &Progress::default()), Err(refusal));
}

#[test]
fn the_pooled_moments_of_weighted_mntd_are_those_of_all_arrangements() {
    let weights = [50.0, 2.0, 1.0, 1.0];
    // On a dated tree the variance with presence is exact too.
    for (shape, tolerance) in [(Shape::Yule, 1e-9), (Shape::HeavyTailed, 0.01)] {
        let (tree, rows) = (tree(shape, 9, 1), vec![Vec::from_iter((0..).zip(weights))]);
        let d = distances(&tree);
        let mntd_of = |tips: Vec<u32>| {
            let nearest = |own: u32| {
                let others = tips.iter().filter(|&&other| other != own);
                others.map(|&other| d[own as usize][other as usize]).fold(f64::INFINITY, f64::min)
            };
            tips.iter().zip(weights).map(|(&tip, weight)| weight * nearest(tip)).sum::<f64>() / 54.0
        };
        let values = Vec::from_iter(arrangements(9, 4).into_iter().map(mntd_of));
        let expected = crate::moments::Moments::of_values(&values);
        let options = Options { weighted: true, runs: Some(99), ..Options::default() };
        let frame = run(mntd, &dataset(on(tree), rows, &Pool::Tree), &options).frame;
        assert_close(frame.numbers("null_mean").unwrap()[0], expected.mean, 1e-10);
        assert_close(frame.numbers("null_sd").unwrap()[0], expected.sd, tolerance);
    }
}
