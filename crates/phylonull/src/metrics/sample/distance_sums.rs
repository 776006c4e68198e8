//! Each placed tip's weighted sum of distances to a sample, with a sample in each lane.
//!
//! It takes two passes over the induced tree: O(r) for r tips.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use super::{DistanceIndex, LANES, LaneWeights, Workspace, weighed_cells};
use crate::data::SquareMatrix;
use crate::lanes::each;
use crate::tree::Induced;

type LaneValues = [f64; LANES];

pub(crate) struct DistanceSums<'a> {
    /// Each tip's weight and its sum.
    cells: &'a [[LaneValues; 2]],
    /// Σ nᵢ·nⱼ·dᵢⱼ over the sample's own pairs.
    pub pair_sum: LaneValues,
}

impl DistanceSums<'_> {
    /// The sum of the tip at this place among those that were placed.
    #[inline(always)]
    pub fn at(&self, place: u32) -> &LaneValues {
        &self.cells[place as usize][1]
    }
}

impl Workspace {
    /// The sums at the tips that were last placed; tip i is at `ranks[i]` in the samples' order.
    pub fn distance_sums(
        &mut self,
        index: &DistanceIndex,
        tips: &[u32],
        ranks: &[u32],
        weights: &LaneWeights,
    ) -> DistanceSums<'_> {
        let pair_sum =
            dispatch!(self.level(), simd => fill(simd, index, tips, ranks, weights, self));
        DistanceSums { cells: &self.lane_cells, pair_sum }
    }
}

#[simd]
fn fill<S: Simd>(
    _: S,
    index: &DistanceIndex,
    tips: &[u32],
    ranks: &[u32],
    weights: &LaneWeights,
    workspace: &mut Workspace,
) -> LaneValues {
    let weights = weights.by_place(ranks);
    let cells = weighed_cells(&mut workspace.lane_cells, tips.len(), weights);
    match index {
        DistanceIndex::Tree(_) => on_tree(&workspace.induced, cells),
        DistanceIndex::Matrix(square) => on_matrix(square, tips, cells),
    }
}

/// A step down a branch comes nearer to the weight below it, and goes further from the rest.
#[inline(always)]
fn on_tree(tree: &Induced, cells: &mut [[LaneValues; 2]]) -> LaneValues {
    let mut to_root = [0.0; LANES];
    for merge in &tree.merges {
        let (a, b) = (cells[merge.left as usize][0], cells[merge.right as usize][0]);
        to_root = each(|i| to_root[i] + (a[i] * merge.lengths[0] + b[i] * merge.lengths[1]));
        cells[merge.left as usize][0] = each(|i| a[i] + b[i]);
    }
    cells[0][1] = to_root;
    let (total, mut pair_sum) = (cells[0][0], [0.0; LANES]);
    for merge in tree.merges.iter().rev() {
        let ([both, sum], b) = (cells[merge.left as usize], cells[merge.right as usize][0]);
        let a = each(|i| both[i] - b[i]);
        for (clade, below, length) in
            [(merge.left, a, merge.lengths[0]), (merge.right, b, merge.lengths[1])]
        {
            let away: LaneValues = each(|i| (total[i] - below[i]) * length);
            pair_sum = each(|i| pair_sum[i] + below[i] * away[i]);
            cells[clade as usize][1] = each(|i| sum[i] + (away[i] - below[i] * length));
        }
        cells[merge.left as usize][0] = a;
    }
    pair_sum
}

#[inline(always)]
fn on_matrix(square: &SquareMatrix, tips: &[u32], cells: &mut [[LaneValues; 2]]) -> LaneValues {
    let mut pair_sum = [0.0; LANES];
    for (place, &tip) in tips.iter().enumerate() {
        let ([weights, to_earlier], row) = (cells[place], square.row(tip as usize));
        if weights != [0.0; LANES] {
            pair_sum = each(|i| pair_sum[i] + weights[i] * to_earlier[i]);
            for ([_, sum], &other) in cells.iter_mut().zip(tips) {
                *sum = each(|i| sum[i] + weights[i] * row[other as usize]);
            }
        }
    }
    pair_sum
}
