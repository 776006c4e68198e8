use super::*;
use crate::testing::{assert_close, distances, subsets, trees};

#[test]
fn neighbours_give_the_moments_over_all_sets_or_bound_what_they_miss() {
    for tree in trees([2, 9]) {
        let (d, binary, tips) = (distances(&tree), BinaryTree::whole(&tree), tree.tip_count());
        let [least, diameter] = PoolDistances::Tree(binary.clone()).range();
        for richness in 1..tips {
            let mut values = Vec::new();
            for set in subsets(tips, richness) {
                for tip in (0..tips).filter(|&tip| !set.contains(&(tip as u32))) {
                    values.push(set.iter().map(|&it| d[tip][it as usize]).fold(f64::MAX, f64::min));
                }
            }
            let mean =
                |power| values.iter().map(|it| it.powi(power)).sum::<f64>() / values.len() as f64;
            let expected = [mean(1), mean(2) - mean(1).powi(2)];
            let found = |ranks| {
                let neighbours =
                    NeighbourRanks::new(&binary, ranks, 1.0, &Progress::default()).unwrap();
                neighbours.moments(richness as u32, ranks, diameter).into_iter().zip(expected)
            };
            found(tips).for_each(|(found, expected)| {
                assert_close(1.0 + found.value, 1.0 + expected, 1e-10)
            });
            for (found, expected) in found(3).filter(|_| least >= 0.0) {
                assert!((found.value - expected).abs() <= found.bias + 1e-10);
            }
        }
    }
}

#[test]
fn a_regression_finds_its_own_terms_and_shows_the_others_as_bias() {
    let places = Vec::from_iter((0..20).map(|point| f64::from(point) / 10.0 - 1.0));
    let points = Vec::from_iter(places.iter().map(|&at| (k_terms(at), 2.0 + at)));
    let at_half = |curve: fn(f64) -> f64| {
        let fit = Regression::new(&points, K_CURVE).fit(places.iter().map(|&at| curve(at)));
        Curve::of(&[fit; 2]).at(&k_terms(0.5))
    };
    let cubic = at_half(|at| 2.0 - at.powi(3));
    assert_close(cubic.value, 1.875, 1e-10);
    assert!(cubic.error() < 1e-10);
    let quintic = at_half(|at| at.powi(5));
    assert_close(quintic.bias, 2.0 * (quintic.value - 0.03125).abs(), 1e-9);
}
