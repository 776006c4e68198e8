use std::f64::consts::TAU;

use phylonull_synth::Shape;

use super::exponentials::Series;
use super::*;
use crate::Progress;
use crate::analyses::mpd::Mpd;
use crate::arithmetic::power_of_two;
use crate::data::PoolDistances;
use crate::metrics::sample::SampleMetric;
use crate::metrics::sample::tests::METRICS;
use crate::moments::PairSums;
use crate::testing::*;

#[test]
fn moments_and_transforms_equal_enumeration() {
    for tree in trees([3, 5, 9]) {
        let (binary, tips) = (BinaryTree::whole(&tree), tree.tip_count());
        for (metric, definition) in METRICS {
            let Some(term) = metric.edge_term(&binary) else { continue };
            for richness in 2..tips {
                let subsets = subsets(tips, richness).into_iter();
                let values: Vec<f64> = subsets.map(|s| definition(&tree, &s, &[1.0; 9])).collect();
                let moments = Recursion::moments(&binary, term, Choice::Uniform(richness));
                assert_moments(moments, &values);

                let recursion =
                    Recursion::for_distribution(&binary, term, Choice::Uniform(richness));
                let mean_of = |f: &dyn Fn(f64) -> f64| {
                    values.iter().map(|x| f(x - moments.mean)).sum::<f64>() / values.len() as f64
                };
                let [decay, growth] =
                    recursion.growth(std::array::from_fn(|lane| 0.01 * lane as f64))[0];
                assert_close(decay[7] / growth[0], mean_of(&|x| (-0.07 * x).exp()), 1e-9);
                assert_close(growth[7] / growth[0], mean_of(&|x| (0.07 * x).exp()), 1e-9);
                let [real, imaginary] =
                    recursion.waves(std::array::from_fn(|lane| 0.3 * lane as f64))[0];
                assert_close(real[7] / growth[0], mean_of(&|x| (TAU * 2.1 * x).cos()), 1e-8);
                assert_close(imaginary[7] / growth[0], mean_of(&|x| (TAU * 2.1 * x).sin()), 1e-8);
            }
        }
    }
}

#[test]
fn dropping_rare_counts_leaves_the_moments_of_large_trees() {
    for shape in [Shape::Rates, Shape::Outgroup, Shape::Ladder] {
        let binary = BinaryTree::whole(&tree(shape, 3000, 1));
        let term = Mpd::OF_TAXA.edge_term(&binary).unwrap();
        let sums =
            PairSums::new(&PoolDistances::Tree(binary.clone()), &Progress::default()).unwrap();
        for richness in [2, 40, 1500, 2998] {
            let (got, want) = (
                Recursion::moments(&binary, term, Choice::Uniform(richness)),
                sums.of_richness(richness),
            );
            assert_close(got.mean, want.mean, 1e-11);
            assert_close(got.sd / want.sd, 1.0, 1e-9);
            assert_close(got.skewness, want.skewness, 1e-8);
            assert_close(got.kurtosis, want.kurtosis, 1e-7);
        }
    }
}

#[test]
fn points_on_a_circle_give_the_moments_of_the_whole_polynomials() {
    // The last has a few far tips, which a sample often lacks, beside the clade of all the others.
    let mut node = 0;
    let far = with_lengths(&tree(Shape::Ladder, 1500, 1), |length| {
        node += 1;
        length * if node < 8 { 1e4 } else { 1.0 }
    });
    for binary in trees([1500]).chain([far]).map(|tree| BinaryTree::whole(&tree)) {
        // The circle serves only terms that are the same for all counts but the outermost.
        let terms = METRICS.iter().filter_map(|(metric, _)| metric.edge_term(&binary));
        let terms = terms.filter(|term| term(2.0, 240.0) == term(3.0, 240.0));
        for (term, richness) in terms.flat_map(|term| [240, 700, 1260].map(|r| (term, r))) {
            let recursion = Recursion::new(&binary, term, Choice::Uniform(richness), 1e-30);
            let unit = power_of_two(recursion.spread);
            assert!(circle::series(&recursion, unit).is_some());
            let want = recursion.moments_of(recursion.run(&Series { unit })[0], unit);
            let got = Recursion::moments(&binary, term, Choice::Uniform(richness));
            assert_close(got.mean, want.mean, 1e-12);
            assert_eq!(got.is_constant(), want.is_constant());
            if !want.is_constant() {
                assert_close(got.sd / want.sd, 1.0, 1e-10);
                assert_close(got.skewness, want.skewness, 1e-9);
                assert_close(got.kurtosis, want.kurtosis, 1e-8);
            }
        }
    }
}

#[test]
fn with_weights_neither_the_bands_nor_the_circle_change_the_moments() {
    for (seed, tree) in (0..).zip(trees([1500]).step_by(2)) {
        let (binary, spread) = (BinaryTree::whole(&tree), [0.5, 1.2, 6.0][seed as usize % 3]);
        let odds = phylonull_synth::abundances(1500, spread, seed);
        let terms = METRICS.iter().filter_map(|(metric, _)| metric.edge_term(&binary));
        for (term, richness) in terms.flat_map(|term| [9, 700].map(|r| (term, r))) {
            let chances = Chances::new(&odds, richness);
            let recursion = Recursion::new(&binary, term, Choice::Weighted(&chances), 1e-60);
            let unit = power_of_two(recursion.spread);
            let want = recursion.moments_of(recursion.run(&Series { unit })[0], unit);
            let got = Recursion::moments(&binary, term, Choice::Weighted(&chances));
            assert_close(got.mean, want.mean, 1e-12);
            assert_eq!(got.is_constant(), want.is_constant());
            if !want.is_constant() {
                assert_close(got.sd / want.sd, 1.0, 1e-9);
                assert_close(got.skewness, want.skewness, 1e-7);
                assert_close(got.kurtosis, want.kurtosis, 1e-6);
            }
        }
    }
}

#[test]
fn with_weights_the_transforms_equal_enumeration() {
    for (seed, tree) in (0..).zip(trees([9])) {
        let (binary, odds) = (BinaryTree::whole(&tree), phylonull_synth::abundances(9, 2.0, seed));
        for ((metric, definition), richness) in METRICS.into_iter().zip([4, 6, 3, 5]) {
            let Some(term) = metric.edge_term(&binary) else { continue };
            let weight = |tips: &[u32]| tips.iter().map(|&tip| odds[tip as usize]).product::<f64>();
            let (all, chances) = (subsets(9, richness), Chances::new(&odds, richness));
            let mean_of = |f: &dyn Fn(f64) -> f64| {
                let sum: f64 =
                    all.iter().map(|s| weight(s) * f(definition(&tree, s, &[1.0; 9]))).sum();
                sum / all.iter().map(|tips| weight(tips)).sum::<f64>()
            };
            let mean = mean_of(&|x| x);
            let recursion = Recursion::for_distribution(&binary, term, Choice::Weighted(&chances))
                .centred_on(mean);
            let [decay, growth] =
                recursion.growth(std::array::from_fn(|lane| 0.01 * lane as f64))[0];
            assert_close(decay[7] / growth[0], mean_of(&|x| (-0.07 * (x - mean)).exp()), 1e-7);
            assert_close(growth[7] / growth[0], mean_of(&|x| (0.07 * (x - mean)).exp()), 1e-7);
            let [_, imaginary] = recursion.waves(std::array::from_fn(|lane| 0.3 * lane as f64))[0];
            assert_close(
                imaginary[7] / growth[0],
                mean_of(&|x| (TAU * 2.1 * (x - mean)).sin()),
                1e-7,
            );
        }
    }
}
