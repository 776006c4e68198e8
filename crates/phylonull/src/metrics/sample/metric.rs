//! What a metric of one sample must say of itself, for every null model to serve it.

use super::workspace::{DistanceIndex, Evaluate, Workspace};
use crate::Sample;
use crate::arithmetic::near_one;
use crate::data::SquareMatrix;
use crate::description::Description;
use crate::recursion::EdgeTerm;
use crate::tree::BinaryTree;

/// A metric's conventions, and what is known exactly about its uniform null.
pub(crate) trait SampleMetric: Evaluate {
    /// Its analysis.
    fn description(&self) -> &'static Description;

    /// The fewest taxa for which it is defined.
    fn least_taxa(&self) -> usize;

    /// What the kernel's sum is divided by.
    fn divisor(&self, weights: &[f64]) -> f64;

    /// A factor on the value and its null that depends on the sample's abundances alone.
    fn scale(&self, _abundances: &[f64]) -> f64 {
        1.0
    }

    /// Whether it is a weighted mean over pairs, whose moments
    /// [`PairSums`](crate::moments::PairSums) has.
    fn is_pair_mean(&self) -> bool {
        false
    }

    /// Whether it is a weighted mean of each taxon's distance to the nearest other.
    fn is_nearest_mean(&self) -> bool {
        false
    }

    /// Its form as a sum over edges, for presence data on this tree, if it has one.
    fn edge_term(&self, _tree: &BinaryTree) -> Option<EdgeTerm> {
        None
    }

    /// The most by which that sum can differ from the metric.
    fn edge_term_error(&self, _tree: &BinaryTree) -> f64 {
        0.0
    }

    /// For a mean over pairs: a g that does not depend on the richness, and whose sum over edges is
    /// the kernel's sum but for an amount that the richness fixes. With it comes the most by which
    /// that can miss the metric.
    fn term_of_any_richness(&self, _tree: &BinaryTree) -> Option<(EdgeTerm, f64)> {
        None
    }

    /// What its sum over the whole pool loses with a few tips. Without it, a nearly full sample
    /// costs a pass over the pool.
    fn loss<'a>(&'a self, _index: &'a DistanceIndex<'a>) -> Option<Box<dyn Loss + 'a>> {
        None
    }

    /// For presence on a matrix: the kernel's sum on the first `richnesses` of `tips`, which
    /// descend, all for the price of the richest. Says whether the metric has this shortcut.
    fn nested_sums(
        &self,
        _square: &SquareMatrix,
        _tips: &[u32],
        _richnesses: &[usize],
        _scratch: &mut Vec<f64>,
        _sums: &mut [f64],
    ) -> bool {
        false
    }

    /// The total weight of the distances that it adds up: 1 for a mean.
    fn total_weight(&self, _richness: usize) -> f64 {
        1.0
    }

    /// By how much uneven tip depths can make it vary, for each unit of unevenness, when `taxa`
    /// equally weighted taxa are drawn. A null that varies no more on a dated tree is constant.
    fn rounding(&self, _taxa: f64) -> f64 {
        0.0
    }
}

/// What a metric's sum over the whole pool loses with some of its tips.
pub(crate) trait Loss: Sync {
    /// `missing` is ascending, and leaves most of the pool.
    fn of(&self, missing: &[u32], workspace: &mut Workspace) -> f64;
}

impl Workspace {
    /// A metric's value on a sample, without its [`SampleMetric::scale`]; NaN if it has too few
    /// taxa.
    pub fn value(
        &mut self,
        metric: &dyn SampleMetric,
        index: &DistanceIndex,
        sample: Sample,
        weighted: bool,
    ) -> f64 {
        if sample.richness() < metric.least_taxa() {
            return f64::NAN;
        } else if sample.richness() == 0 {
            return 0.0;
        }
        self.weights.clear();
        if weighted {
            self.weights.extend(near_one(sample.abundances));
        } else {
            self.weights.resize(sample.richness(), 1.0);
        }
        self.place(index, sample.taxa);
        metric.one(index, sample.taxa, self) / metric.divisor(&self.weights)
    }
}
