//! Nulls that look as if a shortcut would serve them, held against their true tails.

use phylonull_synth::Shape;

use super::uniform::{answer, by, results};
use crate::analyses::mntd::Mntd;
use crate::analyses::mpd::Mpd;
use crate::analyses::pd::Pd;
use crate::inference::caveats::Caveat;
use crate::metrics::sample::SampleMetric;
use crate::nulls::AbundanceVector;
use crate::nulls::correlated::Split;
use crate::testing::{assert_close, tree, with_lengths};
use crate::{Options, PMethod, Tree};

/// A star with these tips, and beside it a clade with a stem and tips of its own.
fn star(tips: impl IntoIterator<Item = f64>, clade: Option<(f64, Vec<f64>)>) -> Tree {
    let mut lengths: Vec<f64> = [0.0].into_iter().chain(tips).collect();
    let mut parents = vec![0; lengths.len()];
    if let Some((stem, tips)) = clade {
        parents.extend([0].into_iter().chain(tips.iter().map(|_| lengths.len() as u32)));
        lengths.extend([stem].into_iter().chain(tips));
    }
    Tree::new(parents, lengths.clone(), lengths.iter().map(|_| "").collect()).unwrap()
}

/// Holds `auto` to the accuracy bound at these quantiles, against many independent draws.
#[track_caller]
fn assert_bound(
    metric: &dyn SampleMetric,
    tree: &Tree,
    vector: AbundanceVector,
    quantiles: &[f64],
) {
    const RUNS: u64 = 600_000;
    let plain = Options { runs: Some(RUNS), seed: 2, ..by(PMethod::Simulate) };
    let pilot = Options { runs: Some(20_000), quantiles: quantiles.to_vec(), ..plain.clone() };
    let points = answer(metric, tree, vector.clone(), &[], &pilot).quantiles.unwrap();
    let [got, want] = [&Options::default(), &plain]
        .map(|options| answer(metric, tree, vector.clone(), &points, options));
    for ((_, got), (_, want)) in results(&got).zip(results(&want)) {
        let (got, want) = (got.tails.smaller(), want.tails.smaller());
        let allowed = if want < 0.01 { 0.25 } else { 0.05 };
        assert!((got / want - 1.0).abs() <= allowed, "{got} is not {want}");
    }
}

#[test]
fn a_lattice_in_one_tail_is_not_smoothed_over() {
    for (seed, richness) in [(1, 16), (2, 20), (3, 24), (4, 30)] {
        let tree = tree(Shape::PartLattice, 110, seed);
        assert_bound(
            &Pd { with_root: true },
            &tree,
            AbundanceVector::Even(richness),
            &[0.02, 0.03],
        );
    }
}

#[test]
fn correlated_draws_allow_for_a_rare_taxon_on_one_long_tip() {
    const TIPS: usize = 4000;
    const FAR: usize = 6;
    // The upper tail is that one of the `FAR` heaviest taxa lands on the long tip.
    let tips = (0..TIPS).map(|tip| if tip == 0 { 1e5 } else { 1.0 + (tip as f64).sqrt().fract() });
    let weights: Vec<f64> = (1..=40).map(|rank| f64::from(rank).powi(-2)).collect();
    let vector = AbundanceVector::of_abundances(&weights);
    assert!(Split::cheapest(&weights, TIPS).unwrap().heavy < FAR - 1);
    let (total, between) = (weights.iter().sum::<f64>(), (weights[FAR - 1] + weights[FAR]) / 2.0);
    let observed = 1e5 * between * (total - between) / Mpd::OF_TAXA.divisor(&weights);
    let tree = star(tips, None);
    for seed in 0..10 {
        let options = Options { seed, ..Options::default() };
        let distribution = answer(&Mpd::OF_TAXA, &tree, vector.clone(), &[observed], &options);
        let got = distribution.tests[0].result.unwrap().tails.upper;
        assert!((got * TIPS as f64 / FAR as f64 - 1.0).abs() < 0.15, "{got} with seed {seed}");
    }
}

#[test]
fn mntd_on_a_coarsely_rounded_tree_takes_a_full_simulation() {
    let (tree, vector) = (tree(Shape::RoundedDates, 500, 1), AbundanceVector::Even(300));
    assert!(tree.is_ultrametric());
    let distribution = answer(&Mntd, &tree, vector.clone(), &[1e-5], &Options::default());
    assert_eq!(distribution.tests[0].result.unwrap().runs, Some(320_000));
    assert_eq!(distribution.tests[0].caveats, [Caveat::CoarseDates]);

    // One tip that is a little too long makes the same null undated.
    let long = tree.tip_nodes()[0] as usize;
    let mut nodes = 0..;
    let undated =
        with_lengths(&tree, |length| length + f64::from(nodes.next() == Some(long)) * 2e-5);
    let plain = Options { runs: Some(20_000), seed: 2, ..Options::default() };
    let want = answer(&Mntd, &undated, vector, &[1e-5], &plain).moments.unwrap();
    assert_close((distribution.moments.unwrap().mean - want.mean) / want.sd, 0.0, 0.04);
}

#[test]
fn mntd_on_a_finely_rounded_tree_stays_exact() {
    let tree = with_lengths(&tree(Shape::Yule, 300, 1), |length| (length * 1e7).round() / 1e7);
    let distribution = answer(&Mntd, &tree, AbundanceVector::Even(40), &[4.0], &Options::default());
    assert_eq!(distribution.tests[0].result.unwrap().method, PMethod::Exact);
}

#[test]
fn a_curve_is_not_trusted_beside_a_small_clade_on_a_long_stem() {
    let uneven = || (0..900).map(|tip| 1.0 + 0.001 * f64::from(tip).sqrt().fract());
    let gentle: Vec<f64> = (0..90).map(|taxon| 1.0 + 0.001 * f64::from(taxon)).collect();
    let subjects: [(&dyn SampleMetric, _, _); 3] = [
        // Few samples lack the whole of the first clade, or hold both tips of the others.
        (&Pd { with_root: true }, (0.012, vec![1.0005; 11]), AbundanceVector::Even(455)),
        (&Mpd::OF_TAXA, (0.08, vec![0.9205; 2]), AbundanceVector::Even(70)),
        (&Mpd::OF_TAXA, (0.14, vec![0.8605; 2]), AbundanceVector::of_abundances(&gentle)),
    ];
    for (metric, clade, vector) in subjects {
        for (clade, is_safe) in [(None, true), (Some(clade), false)] {
            let tree = star(uneven(), clade);
            let distribution = answer(metric, &tree, vector.clone(), &[0.0], &by(PMethod::Pearson));
            let moments = distribution.moments.unwrap();
            assert!(moments.skewness.abs() < 0.1 && moments.kurtosis.abs() < 0.05, "{moments:?}");
            assert_eq!(distribution.tests[0].caveats.contains(&Caveat::UnsafeCurve), !is_safe);
        }
    }
}
