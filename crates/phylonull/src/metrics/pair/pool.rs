//! The samples of one pool, by the labels that a run permutes.
//!
//! Only taxa that occur in some sample have a *name*, numbered from 0. Which tips are left over
//! depends on the pool alone, never on the tile, and so does the rounding of their branches.

use fearless_simd::Level;

use crate::Sample;
use crate::arithmetic::NEGLIGIBLE_SD;
use crate::data::{PoolDistances, SparseRows, Stratum};
use crate::pairs::schedule::Pair;
use crate::tree::BinaryTree;

pub(crate) struct LabelledPool<'a> {
    pub distances: &'a PoolDistances,
    /// The tip that each name really has, ascending.
    pub home_tips: Vec<u32>,
    /// A power of two near the longest branch. Kernels work in this unit.
    pub unit: f64,
    pub has_negative_lengths: bool,
    /// The share by which rounding can move a distance.
    noise: f64,
    /// Each node's parent, if names are so few that each run prunes the tree to them.
    pub(super) parents: Option<Vec<u32>>,
    pub weighted: bool,
    /// Each sample's names, with their shares or, for presence, with ones.
    pub weights: SparseRows,
    pub level: Level,
}

impl<'a> LabelledPool<'a> {
    pub fn new(stratum: &'a Stratum, weighted: bool) -> Self {
        let distances = &stratum.distances;
        let mut occurs = vec![false; distances.tips()];
        for sample in stratum.rows.iter() {
            sample.taxa.iter().for_each(|&tip| occurs[tip as usize] = true);
        }
        let home_tips: Vec<u32> =
            (0..occurs.len() as u32).filter(|&tip| occurs[tip as usize]).collect();
        let (noise, parents) = match distances {
            PoolDistances::Tree(tree) => {
                let parents = (2 * home_tips.len() < tree.tips()).then(|| tree.parents());
                (dating_noise(tree), parents)
            }
            PoolDistances::Matrix(_) => (0.0, None),
        };
        let name_of = |&tip: &u32| home_tips.partition_point(|&other| other < tip) as u32;
        let mut weights = SparseRows::default();
        for sample in stratum.rows.iter() {
            let shares = if weighted { sample.shares(true) } else { vec![1.0; sample.richness()] };
            // A share that underflows must not drop its taxon from the sample.
            let shares = shares.into_iter().map(|share| share.max(f64::MIN_POSITIVE));
            weights.push(&mut sample.taxa.iter().map(name_of).zip(shares).collect::<Vec<_>>());
        }
        Self {
            distances,
            home_tips,
            unit: distances.unit(),
            has_negative_lengths: distances.has_negative_lengths(),
            noise: noise + NEGLIGIBLE_SD,
            parents,
            weighted,
            weights,
            level: Level::new(),
        }
    }

    pub fn names(&self) -> usize {
        self.home_tips.len()
    }

    pub fn samples(&self, pair: Pair) -> [Sample<'_>; 2] {
        pair.map(|sample| self.weights.get(sample as usize))
    }

    /// The most merges that a permutation can have.
    pub fn merges(&self) -> usize {
        match self.distances {
            PoolDistances::Tree(_) if self.parents.is_some() => self.names(),
            PoolDistances::Tree(tree) => tree.children.len(),
            PoolDistances::Matrix(_) => 0,
        }
    }

    /// The standard deviation that a null of this mean can owe to rounding; both are in units.
    pub fn rounding_sd(&self, value: f64) -> f64 {
        let cancelled = if self.has_negative_lengths { 16.0 * f64::EPSILON } else { 0.0 };
        self.noise * value.abs() + cancelled
    }
}

/// The share by which the depths of a dated tree's tips differ, which is its file's rounding.
fn dating_noise(tree: &BinaryTree) -> f64 {
    let Some(range) = tree.rounding else { return 0.0 };
    let height = tree.depths()[..tree.tips()].iter().copied().fold(0.0, f64::max);
    if height > 0.0 { range / height } else { 0.0 }
}
