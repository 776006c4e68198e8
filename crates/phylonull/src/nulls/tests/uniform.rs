//! The uniform null, by each method.

use std::sync::Arc;

use phylonull_synth::{Shape, abundances};
use rand::RngExt;

use crate::analyses::mpd::Mpd;
use crate::analyses::pd::Pd;
use crate::data::PoolDistances;
use crate::inference::caveats::Caveat;
use crate::inference::method::TestResult;
use crate::inference::tails::Tails;
use crate::metrics::sample::tests::{METRICS, plain_mpd};
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::Moments;
use crate::nulls::correlated::Split;
use crate::nulls::distribution::{AbundanceVector, NullDistribution, order_statistic};
use crate::nulls::enumeration;
use crate::nulls::simulation::{Model, simulate};
use crate::nulls::tally::{Sharing, StoppingRule};
use crate::nulls::uniform::UniformNull;
use crate::random::{draw_front, stream};
use crate::testing::*;
use crate::tree::BinaryTree;
use crate::{Distances, Options, PMethod, Pool, Progress, Tree};

pub(super) fn by(p_method: PMethod) -> Options {
    Options { p_method, ..Options::default() }
}

pub(super) fn answer(
    metric: &dyn SampleMetric,
    tree: &Tree,
    vector: AbundanceVector,
    observed: &[f64],
    options: &Options,
) -> NullDistribution {
    let (distances, progress) = (PoolDistances::Tree(BinaryTree::whole(tree)), Progress::default());
    let (index, mut distributions) = (
        DistanceIndex::new(&distances),
        [NullDistribution::new(vector, observed.to_vec(), options)],
    );
    UniformNull::new(metric, &distances, &index, options, &progress)
        .unwrap()
        .answer(&mut distributions)
        .unwrap();
    distributions[0].clone()
}

pub(super) fn results(distribution: &NullDistribution) -> impl Iterator<Item = (f64, TestResult)> {
    distribution.tests.iter().map(|test| (test.observed, test.result.unwrap()))
}

fn plain_tails(values: &[f64], observed: f64) -> Tails {
    let tie = 1e-12 * (1.0 + observed.abs());
    let share = |is: &dyn Fn(f64) -> bool| {
        values.iter().filter(|&&x| is(x)).count() as f64 / values.len() as f64
    };
    Tails { lower: share(&|x| x <= observed + tie), upper: share(&|x| x >= observed - tie) }
}

#[track_caller]
fn assert_within_noise(got: TestResult, want: Tails) {
    let runs = got.runs.unwrap() as f64;
    for (got, want) in [(got.tails.lower, want.lower), (got.tails.upper, want.upper)] {
        assert!(
            (got - want).abs() <= 5.0 * (want * (1.0 - want) / runs).sqrt() + 3.0 / runs,
            "{got} is not {want}"
        );
    }
}

#[test]
fn exact_p_values_and_moments_equal_the_definition_on_small_trees() {
    for tree in trees([4, 8]) {
        for (metric, definition) in METRICS {
            for richness in metric.least_taxa().max(1)..=tree.tip_count() {
                let subsets = subsets(tree.tip_count(), richness).into_iter();
                let values: Vec<f64> =
                    subsets.map(|tips| definition(&tree, &tips, &[1.0; 8])).collect();
                let distribution = answer(
                    metric,
                    &tree,
                    AbundanceVector::Even(richness),
                    &values,
                    &by(PMethod::Exact),
                );
                assert_moments(distribution.moments.unwrap(), &values);
                for (observed, result) in results(&distribution) {
                    assert_eq!(
                        result,
                        TestResult::new(plain_tails(&values, observed), PMethod::Exact)
                    );
                }
            }
        }
    }
}

#[test]
fn inversion_agrees_with_enumeration_or_gives_way() {
    let mut inverted = 0;
    for tree in trees([24]) {
        let distances = PoolDistances::Tree(BinaryTree::whole(&tree));
        for (metric, _) in METRICS {
            // Too many subsets for `auto` to list, so it inverts; a single run keeps it from
            // simulating.
            if metric.edge_term(&BinaryTree::whole(&tree)).is_none() {
                continue;
            }
            let mut values = enumeration::values(
                metric,
                &DistanceIndex::new(&distances),
                7,
                &Progress::default(),
            )
            .unwrap();
            values.sort_unstable_by(f64::total_cmp);
            let points = [0.001, 0.025, 0.5, 0.975, 0.999].map(|p| order_statistic(&values, p));
            let options = Options { runs: Some(1), ..Options::default() };
            for (observed, result) in
                results(&answer(metric, &tree, AbundanceVector::Even(7), &points, &options))
            {
                if result.method == PMethod::Exact {
                    let want = plain_tails(&values, observed);
                    // A sixth of the bound at 0.001, and two fifths of it at 0.025.
                    let allowed = if want.smaller() < 0.02 { 0.04 } else { 0.02 };
                    assert!((result.tails.smaller() / want.smaller() - 1.0).abs() < allowed);
                    inverted += 1;
                }
            }
        }
    }
    assert!(inverted >= 50, "only {inverted} points converged");
}

#[test]
fn simulation_agrees_with_every_permutation_of_weights() {
    let options = Options { runs: Some(4000), ..by(PMethod::Simulate) };
    for (seed, tree) in (0..).zip(trees([7])) {
        for (metric, definition) in METRICS {
            let is_weighted = metric.description().takes(&crate::options::WEIGHTED);
            let weights = if is_weighted { abundances(4, 2.0, seed) } else { vec![1.0; 4] };
            let values: Vec<f64> = arrangements(7, 4)
                .iter()
                .map(|permutation| definition(&tree, permutation, &weights))
                .collect();
            let observed = [values[0], values[400], values[839]];
            let distribution = answer(
                metric,
                &tree,
                AbundanceVector::of_abundances(&weights),
                &observed,
                &options,
            );
            let (got, want) = (distribution.moments.unwrap(), Moments::of_values(&values));
            assert!((got.mean - want.mean).abs() <= 0.08 * want.sd + 1e-12);
            assert!((got.sd - want.sd).abs() <= 0.08 * want.sd + 1e-12);
            for (observed, result) in results(&distribution).filter(|_| !want.is_constant()) {
                assert_within_noise(result, plain_tails(&values, observed));
            }
        }
    }
}

#[test]
fn correlated_draws_agree_with_independent_draws_among_spikes_and_at_a_hard_end() {
    // On the last tree two deep clades put an end on the null, and pile its upper tail against it.
    let subjects = [
        (tree(Shape::Outgroup, 400, 6), abundances(160, 4.0, 2)),
        (tree(Shape::Star, 400, 6), abundances(160, 3.0, 3)),
        (tree(Shape::Coalescent, 624, 41), abundances(211, 2.0, 47)),
    ];
    for (tree, weights) in subjects {
        let vector = AbundanceVector::of_abundances(&weights);
        assert!(Split::cheapest(&vector.weights(), tree.tip_count()).is_some());
        let quantiles = vec![0.01, 0.3, 0.975, 0.998];
        let plain = Options { runs: Some(40_000), seed: 2, quantiles, ..by(PMethod::Simulate) };
        let points = answer(&Mpd::OF_TAXA, &tree, vector.clone(), &[], &plain).quantiles.unwrap();
        let distribution = answer(&Mpd::OF_TAXA, &tree, vector, &points, &Options::default());
        for ((_, result), lower) in results(&distribution).zip(plain.quantiles) {
            let as_the_reference = TestResult { runs: Some(20_000), ..result };
            assert_within_noise(as_the_reference, Tails { lower, upper: 1.0 - lower });
        }
    }
}

/// Uniform numbers in clusters of 8, in which each number stands so many times.
struct Copies(usize);

impl Model for Copies {
    const CLUSTER: usize = 8;
    type Workspace = ();

    fn workspace(&self) {}

    fn focus(&mut self, _: &[usize]) {}

    fn sharing(&self, _: usize) -> Sharing {
        Sharing { saving: 5.0, longest_step: [0.0; 2] }
    }

    fn draw(&self, number: u64, (): &mut (), values: &mut [f64]) -> crate::Result<()> {
        let mut generator = stream(1, &[number]);
        values.chunks_mut(self.0).for_each(|copies| copies.fill(generator.random()));
        Ok(())
    }
}

#[test]
fn like_draws_are_made_up_for_by_as_many_more_or_given_up() {
    let (options, length) = (Options::default(), StoppingRule { runs: 100_000, is_flexible: true });
    for copies in [1, 2, 4, 8] {
        let mut distribution =
            NullDistribution::new(AbundanceVector::Even(2), [0.01, 0.5], &options);
        distribution.moments = Some(Moments::of_values(&[0.0, 1.0]));
        simulate(Copies(copies), &mut [&mut distribution], length, &options, &Progress::default())
            .unwrap();
        for (test, independent) in distribution.tests.iter().zip([100_000.0, 16_000.0]) {
            assert_eq!(test.result.is_none(), copies == 8);
            if let Some(result) = test.result {
                assert_close(result.runs.unwrap() as f64 / independent, copies as f64, 0.06);
            }
        }
    }
}

#[test]
fn a_curve_is_not_trusted_on_a_multimodal_null_or_a_lattice() {
    // Half the tips are far out, so the null is a multimodal binomial with the moments of a bell.
    let mut tip = 0;
    let multimodal = with_lengths(&tree(Shape::Star, 4000, 0), |_| {
        tip += 1;
        f64::from(tip % 2) + 1.0 + 1e-5 * f64::from(tip)
    });
    let lattice = tree(Shape::UnitLengths, 600, 0);
    let subjects: [(&dyn SampleMetric, _); 2] =
        [(&Mpd::OF_TAXA, multimodal), (&Pd { with_root: true }, lattice)];
    for (metric, tree) in subjects {
        let distribution =
            answer(metric, &tree, AbundanceVector::Even(150), &[2.0], &by(PMethod::Pearson));
        let Moments { skewness, kurtosis, .. } = distribution.moments.unwrap();
        assert!(skewness.abs() < 0.15 && kurtosis.abs() < 0.05);
        assert_eq!(distribution.tests[0].caveats[0], Caveat::UnsafeCurve);
    }
}

#[test]
fn five_percent_of_random_samples_are_significant_where_the_normal_rule_fails() {
    const SAMPLES: usize = 8000;
    // One tip in a hundred is far from the rest.
    let mut tip = 0;
    let base = tree(Shape::Star, 300, 3);
    let tree = with_lengths(&base, |_| {
        tip += 1;
        if tip % 100 == 0 { 30.0 } else { 1.0 + f64::from(tip).sqrt().fract() }
    });
    let (mut tips, mut generator): (Vec<u32>, _) = ((0..300).collect(), stream(5, &[]));
    let sample = |row: usize| {
        draw_front(&mut tips, 9 + row % 4, &mut generator);
        tips[..9 + row % 4].iter().map(|&tip| (tip, 1.0)).collect()
    };
    let data =
        dataset(Distances::Tree(Arc::new(tree)), (0..SAMPLES).map(sample).collect(), &Pool::Tree);
    let share = |method| {
        let frame = crate::mpd(&data, &by(method), &Progress::default()).unwrap().frame;
        frame.numbers("p_two_sided").unwrap().iter().filter(|&&p| p < 0.05).count() as f64
            / SAMPLES as f64
    };
    assert!((share(PMethod::Auto) - 0.05).abs() < 0.008);
    assert!(share(PMethod::Normal) > 0.08);
}

#[test]
fn quantiles_of_each_method_have_their_probability() {
    let (tree, vector) = (tree(Shape::Rates, 400, 2), AbundanceVector::Even(60));
    for method in [PMethod::Exact, PMethod::Simulate, PMethod::Pearson] {
        let options = Options { quantiles: vec![0.025, 0.5], runs: Some(100_000), ..by(method) };
        let quantiles =
            answer(&Mpd::OF_TAXA, &tree, vector.clone(), &[], &options).quantiles.unwrap();
        let exact = answer(&Mpd::OF_TAXA, &tree, vector.clone(), &quantiles, &by(PMethod::Exact));
        for ((_, result), probability) in results(&exact).zip(options.quantiles) {
            assert_eq!(result.method, PMethod::Exact);
            assert!((result.tails.lower / probability - 1.0).abs() < 0.07);
        }
    }
}

#[test]
fn rounding_in_a_dated_tree_never_becomes_a_result() {
    let tree = with_lengths(&tree(Shape::Yule, 50, 4), |length| (length * 1e7).round() / 1e7);
    let depth = tree.depths()[tree.tip_nodes()[0] as usize];
    let distribution = answer(
        &Pd { with_root: true },
        &tree,
        AbundanceVector::Even(1),
        &[depth],
        &Options::default(),
    );
    assert!(distribution.moments.unwrap().is_constant());
    assert_eq!(distribution.tests[0].result.unwrap().tails, Tails::CERTAIN);
    // The pairs that meet at the root are equally far apart, and so are one tie.
    let across = plain_mpd(&tree, &[0, 49], &[1.0; 2]);
    let sides = (0..50).filter(|&tip| is_below(&tree, tree.tip_nodes()[tip], 1)).count() as f64;
    let distribution =
        answer(&Mpd::OF_TAXA, &tree, AbundanceVector::Even(2), &[across], &Options::default());
    assert_close(
        distribution.tests[0].result.unwrap().tails.upper,
        sides * (50.0 - sides) / 1225.0,
        1e-12,
    );
}

#[test]
fn real_differences_beside_a_dominant_taxon_are_not_ties() {
    let options = Options { runs: Some(20_000), ..by(PMethod::Simulate) };
    let rounded = with_lengths(&tree(Shape::Yule, 8, 4), |length| (length * 1e10).round() / 1e10);
    for tree in [tree(Shape::Rates, 8, 1), rounded] {
        let weights = [5e6, 3e6, 2.0, 1.0];
        let permutations = arrangements(8, 4);
        let mut values: Vec<f64> =
            permutations.iter().map(|d| plain_mpd(&tree, d, &weights)).collect();
        values.sort_unstable_by(f64::total_cmp);
        let observed = [0.005, 0.5, 0.99].map(|p| order_statistic(&values, p));
        let distribution = answer(
            &Mpd::OF_TAXA,
            &tree,
            AbundanceVector::of_abundances(&weights),
            &observed,
            &options,
        );
        for (observed, result) in results(&distribution) {
            let share = |sign: f64| {
                let beyond = values.iter().filter(|&&value| sign * (value - observed) <= 1e-9);
                beyond.count() as f64 / values.len() as f64
            };
            assert_within_noise(result, Tails { lower: share(1.0), upper: share(-1.0) });
        }
    }
}

#[test]
fn nearly_full_samples_get_the_p_values_of_their_subsets() {
    let simulate = Options { runs: Some(4000), ..by(PMethod::Simulate) };
    for tree in trees([18]) {
        for (metric, definition) in METRICS {
            let value = |tips: Vec<u32>| definition(&tree, &tips, &[1.0; 16]);
            let values: Vec<f64> = subsets(18, 16).into_iter().map(value).collect();
            let [listed, drawn] = [&by(PMethod::Exact), &simulate].map(|options| {
                answer(metric, &tree, AbundanceVector::Even(16), &values[..40], options)
            });
            for ((observed, listed), (_, drawn)) in results(&listed).zip(results(&drawn)) {
                assert_eq!(listed.tails, plain_tails(&values, observed));
                if drawn.runs.is_some() {
                    assert_within_noise(drawn, listed.tails);
                }
            }
        }
    }
}
