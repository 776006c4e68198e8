//! Measuring many distributions on one subset, a block of vector lanes at a time.

use super::subset::RandomSubset;
use crate::metrics::sample::{DistanceIndex, LANES, LaneWeights, SampleMetric, Workspace};

/// Up to [`LANES`] distributions.
pub(super) struct LaneBlock {
    /// How many of a subset's first tips they take.
    pub richness: usize,
    pub weights: LaneWeights,
    pub divisors: Vec<f64>,
}

/// Adds each distribution's sum on the subset to its value, and divides that by its divisor.
/// The blocks come richest first, as the subset only shrinks.
pub(super) fn complete_values<'a>(
    metric: &dyn SampleMetric,
    index: &DistanceIndex,
    blocks: impl IntoIterator<Item = &'a LaneBlock>,
    subset: &mut RandomSubset,
    workspace: &mut Workspace,
    values: &mut [f64],
) {
    workspace.place(index, &subset.tips);
    for (block, values) in blocks.into_iter().zip(values.chunks_mut(LANES)) {
        if subset.shorten(block.richness) {
            workspace.place(index, &subset.tips);
        }
        let sums = metric.lanes(index, &subset.tips, &subset.ranks, &block.weights, workspace);
        for ((value, sum), divisor) in values.iter_mut().zip(sums).zip(&block.divisors) {
            *value = (*value + sum) / divisor;
        }
    }
}
