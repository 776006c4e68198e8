//! Measuring many cases on one hand, a block of vector lanes at a time.

use super::deck::Hand;
use crate::metrics::{LANES, LaneWeights, Measure, Ruler, Workspace};

/// Up to [`LANES`] cases.
pub(super) struct Block {
    /// How many of a hand's first tips they take.
    pub richness: usize,
    pub weights: LaneWeights,
    pub divisors: Vec<f64>,
}

/// Adds each case's sum on the hand to its value, and divides that by its divisor.
/// The blocks come richest first, as the hand only shrinks.
pub(super) fn complete_values<'a>(
    measure: &dyn Measure,
    ruler: &Ruler,
    blocks: impl IntoIterator<Item = &'a Block>,
    hand: &mut Hand,
    workspace: &mut Workspace,
    values: &mut [f64],
) {
    workspace.place(ruler, &hand.tips);
    for (block, values) in blocks.into_iter().zip(values.chunks_mut(LANES)) {
        if hand.shorten(block.richness) {
            workspace.place(ruler, &hand.tips);
        }
        let sums = measure.lanes(ruler, &hand.tips, &hand.ranks, &block.weights, workspace);
        for ((value, sum), divisor) in values.iter_mut().zip(sums).zip(&block.divisors) {
            *value = (*value + sum) / divisor;
        }
    }
}
