use phylonull_synth::Shape;

use super::identity::{Estimate, Part};
use super::*;
use crate::testing::{arrangements, assert_close, distances, tree, trees, with_lengths};
use crate::tree::BinaryTree;

fn nearest(distances: &[Vec<f64>], tip: u32, set: &[u32]) -> f64 {
    set.iter().map(|&other| distances[tip as usize][other as usize]).fold(f64::INFINITY, f64::min)
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let centres = [mean(a), mean(b)];
    mean(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| (a - centres[0]) * (b - centres[1]))))
}

/// Sample A is the first `a` names, and B the next `b` after A's `alone`.
#[test]
fn the_identity_gives_the_moments_over_all_permutations() {
    let orders = arrangements(7, 7);
    for tree in trees([7]).filter(|tree| tree.tip_count() == 7) {
        let distances = distances(&with_lengths(&tree, |length| length.abs()));
        for (a, b, alone) in [(1, 1, 1), (3, 4, 3), (4, 3, 2), (2, 5, 0), (5, 6, 1)] {
            let (sets, owns) = ([alone..alone + b, 0..a], [0..alone, a..alone + b]);
            let weight = |name: usize| 1.0 / (1.0 + name as f64).powi(2);
            let to = |name: usize, side: usize| -> Vec<f64> {
                orders
                    .iter()
                    .map(|order| nearest(&distances, order[name], &order[sets[side].clone()]))
                    .collect()
            };
            let sides = [0, 1].map(|side| Side {
                target: sets[side].len() as u32,
                taxa: owns[side].len() as u32,
                total: owns[side].clone().map(weight).sum(),
                squares: owns[side].clone().map(|name| weight(name).powi(2)).sum(),
            });
            let exact = |value: f64| Estimate { value, ..Estimate::default() };
            let functions = [0, 1].map(|side| {
                let mut outside =
                    (0..7).filter(|name| !sets[side].contains(name)).map(|name| to(name, side));
                let first = outside.next().unwrap();
                let k = outside.next().map_or(0.0, |second| covariance(&first, &second));
                [first.iter().sum::<f64>() / first.len() as f64, covariance(&first, &first), k]
                    .map(exact)
            });
            let x = if alone > 0 { covariance(&to(0, 0), &to(a, 1)) } else { 0.0 };
            let whole = Part::whole(&Part::all(&sides, &functions, exact(x)));

            let mut values = vec![0.0; orders.len()];
            for (side, name) in
                (0..2).flat_map(|side| owns[side].clone().map(move |name| (side, name)))
            {
                values
                    .iter_mut()
                    .zip(to(name, side))
                    .for_each(|(sum, own)| *sum += weight(name) * own);
            }
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            assert_close(whole.mean.value, mean, 1e-10);
            assert_close(whole.variance.value, covariance(&values, &values), 1e-9);
        }
    }
}

#[test]
fn a_pair_gets_the_same_bits_whatever_the_others_are() {
    let pool = PoolDistances::Tree(BinaryTree::whole(&tree(Shape::Rates, 600, 1)));
    let pair = |(a, b, shared): (u32, u32, u32)| {
        let side = |own: u32, target| Side {
            target,
            taxa: own - shared,
            total: 0.4,
            squares: 0.16 / f64::from(own - shared).sqrt(),
        };
        [side(a, b), side(b, a)]
    };
    let pairs = [(2, 90, 1), (13, 14, 3), (200, 250, 170), (40, 7, 0), (30, 60, 5)].map(pair);
    let moments = |pairs: &[[Side; 2]]| {
        PooledNull::new(&pool, Bound::of(true), 5)
            .unwrap()
            .moments(pairs, &Progress::default())
            .unwrap()
    };
    let together = moments(&pairs);
    assert!(together.iter().all(Option::is_some), "{together:?}");
    assert_eq!(together, Vec::from_iter(pairs.chunks(1).flat_map(moments)));
}
