//! The null in which common taxa are likelier, held against every subset with its probability.

use std::sync::Arc;

use phylonull_synth::{Shape, abundances};

use crate::metrics::sample::tests::{Definition, METRICS};
use crate::testing::*;
use crate::*;

type Analysis = fn(&Dataset, &Options, &Progress) -> Result<Outcome>;

/// In the order of [`METRICS`], each with its `no_root`.
const ANALYSES: [(Analysis, bool); 4] = [(mpd, false), (mntd, false), (pd, false), (pd, true)];

fn options(p_method: PMethod, no_root: bool) -> Options {
    Options { null: Null::FrequencyByRichness, p_method, no_root, ..Options::default() }
}

fn weighted(distances: Distances, samples: &[Vec<u32>], weights: &[f64]) -> Dataset {
    let rows = samples.iter().map(|tips| tips.iter().map(|&tip| (tip, 1.0)).collect()).collect();
    dataset(distances, rows, &Pool::Tree).with_weights(TaxonWeights::OfTips(weights)).unwrap()
}

fn on(tree: &Tree) -> Distances {
    Distances::Tree(Arc::new(tree.clone()))
}

/// The value and the probability of every subset, from the definition.
fn plain_null(
    tree: &Tree,
    definition: Definition,
    weights: &[f64],
    richness: usize,
) -> Vec<(f64, f64)> {
    let others =
        |tip: usize| (0..weights.len()).filter(|&i| i != tip).map(|i| weights[i]).sum::<f64>();
    let subset = |tips: Vec<u32>| {
        let odds = tips.iter().map(|&tip| weights[tip as usize] / others(tip as usize));
        (definition(tree, &tips, &vec![1.0; richness]), odds.product::<f64>())
    };
    let all: Vec<_> = subsets(weights.len(), richness).into_iter().map(subset).collect();
    let total: f64 = all.iter().map(|one| one.1).sum();
    all.into_iter().map(|(value, odds)| (value, odds / total)).collect()
}

fn tails(null: &[(f64, f64)], observed: f64) -> [f64; 2] {
    let within = |sign: f64| {
        null.iter().filter(move |one| sign * (one.0 - observed) <= 1e-11 * (1.0 + observed.abs()))
    };
    [1.0, -1.0].map(|sign| within(sign).map(|one| one.1).sum::<f64>().max(1e-7))
}

/// Nearly even, skewed, and in two or three tiers that differ by 10⁹.
fn weightings(tips: usize, seed: u64) -> [Vec<f64>; 4] {
    let tiers = |every: usize| {
        (0..tips).map(|tip| [1e9, 1.0, 1e-3, 2.0][(tip + seed as usize) % every]).collect()
    };
    [abundances(tips, 0.3, seed), abundances(tips, 3.0, seed), tiers(2), tiers(4)]
}

#[test]
fn moments_and_p_values_equal_enumeration() {
    for (seed, tree) in (0..).zip(trees([3, 9])) {
        let tips = tree.tip_count();
        let samples: Vec<Vec<u32>> =
            (2..=tips as u32).map(|r| (0..r).map(|i| (i + r) % tips as u32).collect()).collect();
        for weights in weightings(tips, seed) {
            let data = weighted(on(&tree), &samples, &weights);
            for ((analysis, no_root), (metric, definition)) in ANALYSES.into_iter().zip(METRICS) {
                let has_recursion = metric.edge_term(&tree::BinaryTree::whole(&tree)).is_some();
                // Without P values the moments come from the recursion, and with them from a list.
                for method in
                    [PMethod::Exact, PMethod::None].into_iter().take(1 + usize::from(has_recursion))
                {
                    let rows = analysis(&data, &options(method, no_root), &Progress::default())
                        .unwrap()
                        .frame;
                    for (row, sample) in samples.iter().enumerate() {
                        let null = plain_null(&tree, definition, &weights, sample.len());
                        let got = |name: &str| rows.numbers(name).unwrap()[row];
                        assert_weighted_moments(
                            ["null_mean", "null_sd", "null_skewness", "null_kurtosis"].map(got),
                            &null,
                        );
                        if method == PMethod::Exact {
                            let want = tails(&null, got(metric.description().name));
                            assert_close(got("p_lower") / want[0], 1.0, 1e-8);
                            assert_close(got("p_upper") / want[1], 1.0, 1e-8);
                        }
                    }
                }
            }
        }
    }
}

#[track_caller]
fn assert_weighted_moments(got: [f64; 4], null: &[(f64, f64)]) {
    let mean: f64 = null.iter().map(|(value, chance)| value * chance).sum();
    let central =
        |power| null.iter().map(|(x, chance)| (x - mean).powi(power) * chance).sum::<f64>();
    let (sd, size) = (central(2).sqrt(), null.iter().map(|one| one.0.abs()).fold(1e-3, f64::max));
    assert!((got[0] - mean).abs() <= 1e-11 * size, "{got:?} has not mean {mean}");
    // Counts rarer than 10⁻¹⁸ may be dropped.
    assert!((got[1] - sd).abs() <= 1e-7 * sd + 1e-9 * size, "{got:?} has not SD {sd}");
    if sd > 1e-8 * size {
        assert_close(got[2], central(3) / sd.powi(3), 1e-6);
        assert_close(got[3], central(4) / sd.powi(4) - 3.0, 1e-5);
    }
}

#[test]
fn draws_follow_the_definition_on_trees_and_matrices() {
    const RUNS: f64 = 20_000.0;
    for (seed, tree) in (0..).zip(trees([11]).step_by(3)) {
        let samples = [vec![0, 5], vec![1, 2, 6, 10], (2..11).collect()];
        for (weights, distances) in
            weightings(11, seed).into_iter().zip([matrix(&tree), on(&tree)].into_iter().cycle())
        {
            let options = Options { runs: Some(RUNS as u64), ..options(PMethod::Simulate, false) };
            let rows =
                mntd(&weighted(distances, &samples, &weights), &options, &Progress::default())
                    .unwrap()
                    .frame;
            for (row, sample) in samples.iter().enumerate() {
                let null = plain_null(&tree, METRICS[1].1, &weights, sample.len());
                let want = tails(&null, rows.numbers("mntd").unwrap()[row]);
                for (name, want) in ["p_lower", "p_upper"].into_iter().zip(want) {
                    let (got, noise) = (
                        rows.numbers(name).unwrap()[row],
                        (want * (1.0 - want).abs() / RUNS).sqrt(),
                    );
                    assert!((got - want).abs() <= 4.5 * noise + 2.0 / RUNS, "{got} is not {want}");
                }
            }
        }
    }
}

#[test]
fn inversion_agrees_with_draws_where_nothing_can_be_listed() {
    for (shape, spread) in [(Shape::Outgroup, 1.5), (Shape::Rates, 4.0)] {
        let (tree, weights) = (tree(shape, 150, 2), abundances(150, spread, 2));
        let mut likeliest: Vec<u32> = (0..150).collect();
        likeliest.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        let data = weighted(
            on(&tree),
            &[&likeliest[2..22], &likeliest[..90], &likeliest[1..10]].map(Vec::from),
            &weights,
        );
        for analysis in [mpd as Analysis, pd] {
            let run = |options| analysis(&data, &options, &Progress::default()).unwrap().frame;
            let drawn = run(Options { runs: Some(40_000), ..options(PMethod::Simulate, false) });
            let exact = run(options(PMethod::Exact, false));
            for row in 0..3 {
                let [got, want] =
                    [&exact, &drawn].map(|rows| rows.numbers("p_lower").unwrap()[row]);
                assert_eq!(exact.text("p_method").unwrap()[row].as_deref(), Some("exact"));
                assert!(
                    (got - want).abs() <= 4.5 * (got * (1.0 - got) / 4e4).sqrt() + 1e-4,
                    "{got} is not {want}"
                );
            }
        }
    }
}

#[test]
fn equal_weights_give_the_uniform_moments_on_large_trees() {
    for shape in [Shape::Coalescent, Shape::Outgroup, Shape::Ladder, Shape::Star] {
        let samples = [3, 60, 1200, 2490].map(|richness| (0..richness).collect());
        let data = weighted(on(&tree(shape, 2500, 1)), &samples, &[1.0; 2500]);
        for (analysis, no_root) in [ANALYSES[0], ANALYSES[3]] {
            let options = options(PMethod::None, no_root);
            let [got, want] = [Null::FrequencyByRichness, Null::Uniform].map(|null| {
                analysis(&data, &Options { null, ..options.clone() }, &Progress::default())
                    .unwrap()
                    .frame
            });
            for (name, tolerance) in [
                ("null_mean", 1e-11),
                ("null_sd", 1e-8),
                ("null_skewness", 1e-6),
                ("null_kurtosis", 1e-5),
            ] {
                for (&got, &want) in
                    got.numbers(name).unwrap().iter().zip(want.numbers(name).unwrap())
                {
                    assert!(
                        got.is_nan() && want.is_nan()
                            || (got - want).abs() <= tolerance * (1.0 + want.abs()),
                        "{shape:?} {name}: {got} is not {want}"
                    );
                }
            }
        }
    }
}

#[test]
fn each_group_has_its_own_weights() {
    let rows = |samples: &[&[u32]]| {
        samples.iter().map(|s| s.iter().map(|&t| (t, 2.0)).collect()).collect()
    };
    let (north, south): (&[&[u32]], &[&[u32]]) =
        (&[&[0, 1, 2], &[0, 1, 5], &[0, 7]], &[&[0, 3], &[3, 4, 7]]);
    let tree = tree(Shape::Rates, 9, 1);
    let run = |samples: &[&[u32]], pool: &Pool| {
        let rows = mpd(
            &dataset(on(&tree), rows(samples), pool),
            &options(PMethod::Auto, false),
            &Progress::default(),
        );
        rows.unwrap().frame.numbers("null_mean").unwrap().to_vec()
    };
    let both =
        run(&[north, south].concat(), &Pool::ByGroup(Groups::new(["n", "n", "n", "s", "s"])));
    assert_eq!(both, [run(north, &Pool::Tree), run(south, &Pool::Observed)].concat());
    let weights = [3.0, 2.0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0];
    let null = plain_null(&tree, METRICS[0].1, &weights, 2);
    assert_close(both[2], null.iter().map(|(value, chance)| value * chance).sum(), 1e-12);
}

#[test]
fn a_taxon_that_occurs_needs_a_weight() {
    let data = dataset(on(&tree(Shape::Yule, 4, 1)), vec![vec![(0, 1.0), (2, 1.0)]], &Pool::Tree);
    let name = data.distances().tip_name(2).to_owned();
    let error =
        data.with_weights(TaxonWeights::OfTips(&[1.0, 1.0, 0.0, 1.0])).unwrap_err().to_string();
    assert!(error.contains(&name) && error.contains("'s0'"), "{error}");
}

#[test]
fn a_sample_outside_a_null_that_hardly_varies_is_extreme() {
    let weights = [1e40, 1e40, 1.0, 1.0, 1.0];
    let data = weighted(on(&tree(Shape::Rates, 5, 1)), &[vec![0, 1], vec![2, 4]], &weights);
    let rows = mpd(&data, &options(PMethod::Auto, false), &Progress::default()).unwrap().frame;
    assert_eq!(rows.numbers("p_two_sided").unwrap(), [1.0, 2e-7]);
}
