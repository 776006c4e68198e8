//! Trees for tests, and the plain definitions that fast paths are held against.

use std::sync::Arc;

use phylonull_synth::Shape;

use crate::moments::Moments;
use crate::{Community, Dataset, DistanceMatrix, Distances, Pool, Tree};

pub fn tree(shape: Shape, tips: usize, seed: u64) -> Tree {
    let arrays = shape.generate(tips, seed);
    Tree::new(arrays.parents, arrays.lengths, arrays.labels.iter().collect()).unwrap()
}

/// A tree of every shape at each of these sizes, and more of the awkward ones.
pub fn trees(sizes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Tree> {
    sizes.into_iter().flat_map(|tips| {
        let shapes = Shape::ALL.into_iter().chain([Shape::Awkward; 2]).enumerate();
        shapes.map(move |(index, shape)| tree(shape, tips, (100 * tips + index) as u64))
    })
}

/// The same tree with each length changed.
pub fn with_lengths(tree: &Tree, change: impl FnMut(&f64) -> f64) -> Tree {
    let lengths = tree.lengths().iter().map(change).collect();
    Tree::new(tree.parents().to_vec(), lengths, tree.labels().clone()).unwrap()
}

/// The distance between two nodes, by climbing until they meet.
pub fn distance(tree: &Tree, mut a: u32, mut b: u32) -> f64 {
    let mut length = 0.0;
    while a != b {
        let later = if a > b { &mut a } else { &mut b };
        length += tree.lengths()[*later as usize];
        *later = tree.parents()[*later as usize];
    }
    length
}

/// All distances between tips.
pub fn distances(tree: &Tree) -> Vec<Vec<f64>> {
    let tips = tree.tip_nodes();
    tips.iter().map(|&a| tips.iter().map(|&b| distance(tree, a, b)).collect()).collect()
}

/// Whether a node lies below the branch above `edge`.
pub fn is_below(tree: &Tree, mut node: u32, edge: u32) -> bool {
    while node > edge {
        node = tree.parents()[node as usize];
    }
    node == edge
}

/// The tree's distances as a matrix, which is not taken for a tree.
pub fn matrix(tree: &Tree) -> Distances {
    let names = (0..tree.tip_count()).map(|tip| tree.tip_name(tip).to_owned()).collect();
    Distances::Matrix(Arc::new(DistanceMatrix::unrecognised(names, distances(tree).concat())))
}

/// A dataset whose taxa are the tips, with samples `s0`, `s1` and so on.
pub fn dataset(distances: Distances, rows: Vec<Vec<(u32, f64)>>, pool: &Pool) -> Dataset {
    let tips = 0..distances.tip_count();
    let samples = (0..rows.len()).map(|row| format!("s{row}")).collect();
    let taxa = tips.clone().map(|tip| distances.tip_name(tip).to_owned()).collect();
    let table = Arc::new(Community::new(samples, taxa, rows).unwrap());
    Dataset::new(distances, table, tips.map(|tip| Some(tip as u32)).collect(), pool).unwrap()
}

/// Every choice of `size` of the first `items` numbers, each ascending.
pub fn subsets(items: usize, size: usize) -> Vec<Vec<u32>> {
    let masks = (0..1u32 << items).filter(|mask| mask.count_ones() as usize == size);
    masks.map(|mask| (0..items as u32).filter(|item| mask >> item & 1 == 1).collect()).collect()
}

/// Every ordered choice of `size` of the first `items` numbers.
pub fn arrangements(items: usize, size: usize) -> Vec<Vec<u32>> {
    (0..size).fold(vec![Vec::new()], |starts, _| {
        let extend = |start: Vec<u32>| {
            let unused: Vec<u32> = (0..items as u32).filter(|item| !start.contains(item)).collect();
            unused.into_iter().map(move |item| [&start[..], &[item]].concat())
        };
        starts.into_iter().flat_map(extend).collect()
    })
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * (1.0 + want.abs()), "{got} is not {want}");
}

/// Holds moments against those of all the equally likely `values`.
#[track_caller]
pub fn assert_moments(got: Moments, values: &[f64]) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let central = |power| values.iter().map(|x| (x - mean).powi(power)).sum::<f64>() / count;
    let sd = central(2).sqrt();
    let size = if mean == 0.0 { 1.0 } else { mean.abs() + sd };
    assert!((got.mean - mean).abs() <= 1e-11 * size + 1e-14, "{got:?} has not mean {mean}");
    if sd <= 1e-12 * size + 1e-15 * f64::from(mean.abs() < 1e-14) {
        assert!(got.sd == 0.0 && got.skewness.is_nan(), "{got:?} is not constant");
    } else {
        assert_close(got.sd / sd, 1.0, 1e-8);
        assert_close(got.skewness, central(3) / sd.powi(3), 1e-7);
        assert_close(got.kurtosis, central(4) / sd.powi(4) - 3.0, 1e-6);
    }
}
