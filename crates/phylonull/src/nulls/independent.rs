//! Independent draws of the uniform null, shared between samples.
//!
//! A run orders the pool at random, and every sample puts its taxa, heaviest first, on the first
//! tips of that order. The samples then differ only in their weights, so they are measured in
//! vector lanes on one induced tree, which shrinks as the richness falls.
//!
//! A run costs O(r) for the richest sample, and an eighth of that for each other. With presence on a
//! matrix, one pass over the pairs of the richest serves all.

use super::AbundanceVector;
use super::block::{LaneBlock, complete_values};
use super::simulation::Model;
use super::subset::{RandomSubset, SubsetSampler};
use crate::Result;
use crate::lanes::each;
use crate::metrics::sample::{DistanceIndex, LANES, LaneWeights, SampleMetric, Workspace};
use crate::random::stream;

pub(super) struct IndependentDraws<'a> {
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    seed: u64,
    /// The richest first.
    distributions: Vec<AbundanceVector>,
    blocks: Vec<LaneBlock>,
    /// Of the distributions in focus, if all are of presence.
    richnesses: Option<Vec<usize>>,
}

/// The block of up to [`LANES`] distributions, the richest first.
fn block(metric: &dyn SampleMetric, distributions: &[&AbundanceVector]) -> LaneBlock {
    let lanes: Vec<Vec<f64>> = distributions.iter().map(|vector| vector.weights()).collect();
    let weights = if distributions.iter().all(|vector| matches!(vector, AbundanceVector::Even(_))) {
        LaneWeights::Prefixes(each(|lane| lanes.get(lane).map_or(0, Vec::len) as f64))
    } else {
        LaneWeights::by_rank(lanes.iter().map(|weights| (0, &weights[..])))
    };
    let divisors = lanes.iter().map(|weights| metric.divisor(weights)).collect();
    LaneBlock { richness: lanes[0].len(), weights, divisors }
}

impl<'a> IndependentDraws<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        index: &'a DistanceIndex,
        distributions: Vec<AbundanceVector>,
        seed: u64,
    ) -> Self {
        Self { metric, index, seed, distributions, blocks: Vec::new(), richnesses: None }
    }
}

impl Model for IndependentDraws<'_> {
    type Workspace = (SubsetSampler, RandomSubset, Workspace, (Vec<u32>, Vec<f64>));

    fn workspace(&self) -> Self::Workspace {
        (
            SubsetSampler::new(self.index.tips()),
            RandomSubset::default(),
            Workspace::default(),
            Default::default(),
        )
    }

    fn focus(&mut self, distributions: &[usize]) {
        let distributions: Vec<_> =
            distributions.iter().map(|&distribution| &self.distributions[distribution]).collect();
        let richness = |vector: &&AbundanceVector| match vector {
            AbundanceVector::Even(richness) => Some(*richness),
            AbundanceVector::Uneven(_) => None,
        };
        self.richnesses = distributions.iter().map(richness).collect();
        self.blocks = distributions
            .chunks(LANES)
            .map(|distributions| block(self.metric, distributions))
            .collect();
    }

    fn draw(&self, run: u64, memory: &mut Self::Workspace, values: &mut [f64]) -> Result<()> {
        let (sampler, subset, workspace, (order, scratch)) = memory;
        sampler.draw_subset(self.blocks[0].richness, &mut stream(self.seed, &[run]), subset);
        if let (DistanceIndex::Matrix(square), Some(richnesses)) = (self.index, &self.richnesses) {
            order.resize(subset.tips.len(), 0);
            subset
                .tips
                .iter()
                .zip(&subset.ranks)
                .for_each(|(&tip, &rank)| order[rank as usize] = tip);
            if self.metric.nested_sums(square, order, richnesses, scratch, values) {
                let divisors = self.blocks.iter().flat_map(|block| &block.divisors);
                values.iter_mut().zip(divisors).for_each(|(value, divisor)| *value /= divisor);
                return Ok(());
            }
        }
        values.fill(0.0);
        complete_values(self.metric, self.index, &self.blocks, subset, workspace, values);
        Ok(())
    }
}
