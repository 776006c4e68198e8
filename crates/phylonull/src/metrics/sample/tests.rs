//! The plain definitions of the metrics, and the kernels held against them.

use phylonull_synth::{Shape, abundances};

use super::complement::Complement;
use super::metric::SampleMetric;
use super::workspace::{DistanceIndex, Workspace};
use crate::analyses::mntd::Mntd;
use crate::analyses::mpd::Mpd;
use crate::analyses::pd::Pd;
use crate::data::PoolDistances;
use crate::options::WEIGHTED;
use crate::random::{draw_front, stream};
use crate::testing::*;
use crate::tree::BinaryTree;
use crate::{Distances, Sample, Tree};

/// A metric on some tips with their weights.
pub type Definition = fn(&Tree, &[u32], &[f64]) -> f64;

pub const METRICS: [(&dyn SampleMetric, Definition); 4] = [
    (&Mpd::OF_TAXA, plain_mpd),
    (&Mntd, plain_mntd),
    (&Pd { with_root: true }, |tree, tips, _| plain_pd(tree, tips, tips.len())),
    (&Pd { with_root: false }, |tree, tips, _| plain_pd(tree, tips, tips.len() - 1)),
];

fn between(tree: &Tree, a: u32, b: u32) -> f64 {
    distance(tree, tree.tip_nodes()[a as usize], tree.tip_nodes()[b as usize])
}

pub fn plain_mpd(tree: &Tree, tips: &[u32], weights: &[f64]) -> f64 {
    let pairs =
        || (0..tips.len()).flat_map(|i| (0..i).map(move |j| (i, j, weights[i] * weights[j])));
    let sum: f64 = pairs().map(|(i, j, weight)| weight * between(tree, tips[i], tips[j])).sum();
    sum / pairs().map(|(.., weight)| weight).sum::<f64>()
}

fn plain_mntd(tree: &Tree, tips: &[u32], weights: &[f64]) -> f64 {
    let nearest = |a: u32| {
        tips.iter().filter(|&&b| b != a).map(|&b| between(tree, a, b)).fold(f64::INFINITY, f64::min)
    };
    let sum: f64 = tips.iter().zip(weights).map(|(&tip, weight)| weight * nearest(tip)).sum();
    sum / weights[..tips.len()].iter().sum::<f64>()
}

/// The length of the branches with from 1 to `most` of the tips below them.
fn plain_pd(tree: &Tree, tips: &[u32], most: usize) -> f64 {
    let below = |edge: u32| {
        tips.iter().filter(|&&tip| is_below(tree, tree.tip_nodes()[tip as usize], edge)).count()
    };
    let edges = (0..).zip(tree.lengths());
    edges.filter(|&(edge, _)| (1..=most).contains(&below(edge))).map(|(_, length)| length).sum()
}

fn sorted_draw(items: usize, count: usize, seed: u64) -> Vec<u32> {
    let mut all: Vec<u32> = (0..items as u32).collect();
    draw_front(&mut all, count, &mut stream(seed, &[]));
    all.truncate(count);
    all.sort_unstable();
    all
}

#[test]
fn kernels_equal_the_definitions_on_whole_trees_pools_and_matrices() {
    let mut workspace = Workspace::default();
    for (seed, tree) in (0..).zip(trees([4, 9, 150])) {
        let tips = tree.tip_count();
        let Distances::Matrix(matrix) = matrix(&tree) else { unreachable!() };
        for pool in [sorted_draw(tips, tips, seed), sorted_draw(tips, tips / 2, seed)] {
            let spaces =
                [PoolDistances::Tree(BinaryTree::spanning(&tree, &pool)), matrix.among(&pool)];
            for richness in [2, 2 + pool.len() / 10, pool.len()] {
                let taxa = sorted_draw(pool.len(), richness, seed + 1);
                let chosen: Vec<u32> = taxa.iter().map(|&taxon| pool[taxon as usize]).collect();
                let sample = Sample { taxa: &taxa, abundances: &abundances(richness, 3.0, seed) };
                for (metric, definition) in METRICS {
                    let description = metric.description();
                    for index in spaces
                        .iter()
                        .take(1 + usize::from(description.takes_matrix))
                        .map(DistanceIndex::new)
                    {
                        let got = workspace.value(metric, &index, sample, false);
                        assert_close(got, definition(&tree, &chosen, &vec![1.0; richness]), 1e-11);
                        let got =
                            workspace.value(metric, &index, sample, description.takes(&WEIGHTED));
                        assert_close(got, definition(&tree, &chosen, sample.abundances), 1e-11);
                    }
                }
            }
        }
    }
}

#[test]
fn nearly_full_samples_equal_the_definitions() {
    let mut workspace = Workspace::default();
    let mut node = 0;
    let giant = with_lengths(&tree(Shape::Star, 40, 1), |&length| {
        node += 1;
        if node == 2 { 1e13 } else { length }
    });
    for (seed, tree) in (0..).zip(trees([9, 40]).chain([giant])) {
        let all = Vec::from_iter(0..tree.tip_count() as u32);
        let Distances::Matrix(matrix) = matrix(&tree) else { unreachable!() };
        let spaces = [PoolDistances::Tree(BinaryTree::whole(&tree)), matrix.among(&all)];
        // Runs of neighbouring tips take whole clades away.
        let lacking = all.len() / 9;
        let random = (0..10).map(|draw| sorted_draw(all.len(), lacking, 10 * seed + draw));
        let runs = all.windows(lacking).chain(all.chunks(2)).map(<[u32]>::to_vec);
        for missing in random.chain(runs) {
            let kept: Vec<u32> = all.iter().copied().filter(|tip| !missing.contains(tip)).collect();
            for (metric, definition) in METRICS {
                let want = definition(&tree, &kept, &vec![1.0; kept.len()]);
                for distances in &spaces[..1 + usize::from(metric.description().takes_matrix)] {
                    let index = DistanceIndex::new(distances);
                    let complement = Complement::new(metric, &index);
                    let divisor = complement.divisor(missing.len());
                    assert_close(complement.value(&missing, divisor, &mut workspace), want, 1e-13);
                }
            }
        }
    }
}
