//! The uniform null of one metric on one pool, and its exact moments. [`answer`] finds the P
//! values.
//!
//! It is the null of Webb et al. (2002), in which every subset of a richness is equally likely.
//! Preparing a tree costs O(n).

mod answer;
mod draws;
mod inversions;
mod nearest;
mod roughness;

use std::sync::OnceLock;

use super::{AbundanceVector, CLOSE_ENOUGH, NullDistribution, enumeration};
use crate::data::PoolDistances;
use crate::inference::costs::FEWEST_ACCURATE_RUNS;
use crate::inference::safety::PairEffects;
use crate::inference::ties::Rounding;
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::{DistinctSums, Moments, PairSums};
use crate::recursion::{Choice, EdgeTerm, Recursion};
use crate::tree::BinaryTree;
use crate::{Options, PMethod, Progress, Result};

/// On a larger matrix, the skewness and kurtosis take longer than a few rough draws.
const MOST_ROUGH_TAXA: usize = 2000;

pub(crate) struct UniformNull<'a> {
    metric: &'a dyn SampleMetric,
    distances: &'a PoolDistances,
    index: &'a DistanceIndex<'a>,
    options: &'a Options,
    progress: &'a Progress,
    pair_sums: Option<PairSums>,
    pair_effects: OnceLock<PairEffects>,
    edge_sum: Option<(&'a BinaryTree, EdgeTerm)>,
    /// See [`SampleMetric::edge_term_error`].
    edge_sum_error: f64,
    rounding: Rounding,
    longest_branch: f64,
}

impl<'a> UniformNull<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        distances: &'a PoolDistances,
        index: &'a DistanceIndex,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Result<Self> {
        let tree = if let PoolDistances::Tree(tree) = distances { Some(tree) } else { None };
        let is_rough = options.rough_runs.is_some() && options.p_method == PMethod::Auto;
        let prepare = if is_rough && distances.tips() > MOST_ROUGH_TAXA {
            PairSums::for_mean_and_sd
        } else {
            PairSums::new
        };
        Ok(Self {
            metric,
            distances,
            index,
            options,
            progress,
            pair_sums: metric.is_pair_mean().then(|| prepare(distances, progress)).transpose()?,
            pair_effects: OnceLock::new(),
            edge_sum: tree.and_then(|tree| Some((tree, metric.edge_term(tree)?))),
            edge_sum_error: tree.map_or(0.0, |tree| metric.edge_term_error(tree)),
            rounding: Rounding::of(distances),
            longest_branch: tree.map_or(0.0, |tree| {
                tree.edges().map(|edge| tree.lengths[edge].abs()).fold(0.0, f64::max)
            }),
        })
    }

    fn has_few_runs(&self) -> bool {
        self.options.runs.is_some_and(|runs| runs < FEWEST_ACCURATE_RUNS)
    }

    fn edge_sum_of(&self, distribution: &NullDistribution) -> Option<(&'a BinaryTree, EdgeTerm)> {
        self.edge_sum.filter(|_| matches!(distribution.abundances, AbundanceVector::Even(_)))
    }

    /// Whether the accuracy bound covers the distribution.
    fn is_bounded(&self, distribution: &NullDistribution) -> bool {
        distribution.moments.is_some() || self.edge_sum_of(distribution).is_some()
    }

    fn exact_moments(&self, distribution: &NullDistribution) -> Result<Option<Moments>> {
        let moments = match (&distribution.abundances, &self.pair_sums, self.edge_sum) {
            (AbundanceVector::Even(richness), Some(sums), _) => sums.of_richness(*richness),
            (uneven, Some(sums), _) => sums.of_abundances(&DistinctSums::new(&uneven.levels())),
            (&AbundanceVector::Even(richness), ..)
                if richness < 2 || richness == self.index.tips() =>
            {
                Moments::of_values(&enumeration::values(
                    self.metric,
                    self.index,
                    richness,
                    self.progress,
                )?)
            }
            (&AbundanceVector::Even(richness), _, Some((tree, term))) => {
                let moments = Recursion::moments(tree, term, Choice::Uniform(richness));
                if moments.sd > distribution.rounding_sd
                    && self.edge_sum_error > CLOSE_ENOUGH * moments.sd
                {
                    return Ok(None);
                }
                moments
            }
            _ => return Ok(None),
        };
        let is_rounding = moments.sd <= distribution.rounding_sd;
        Ok(Some(if is_rounding { Moments::constant(moments.mean) } else { moments }))
    }
}
