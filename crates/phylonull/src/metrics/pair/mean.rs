//! Every name's weighted sum of distances to each sample of a block, from which βMPD follows.
//!
//! On a tree it takes a pass up and a pass down, O(t) for t names; on a matrix, a row for each
//! cell.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::metric::Sweep;
use super::permutation::{InnerNode, Permutation};
use super::pool::LabelledPool;
use super::strips::Strips;
use crate::Sample;
use crate::data::{PoolDistances, SquareMatrix};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::Tile;

pub(crate) struct MeanSweep<'a, T> {
    pool: &'a LabelledPool<'a>,
    strips: Strips<'a, T>,
    /// For each block, the name, lane and weight of each cell.
    weights: Vec<Vec<(u32, u32, T)>>,
}

impl<'a, T: Real> MeanSweep<'a, T> {
    /// `factor` gives what the sum over the pairs of taxa of two samples is multiplied by.
    pub fn new(
        pool: &'a LabelledPool,
        tile: &Tile,
        factor: impl Fn([Sample; 2]) -> f64 + Sync,
    ) -> Self {
        let strips = Strips::new(pool, tile, false, |samples| [factor(samples); 2]);
        let weights = (0..strips.blocks()).into_par_iter().map(|b| strips.cells_of_members(b));
        Self { pool, weights: weights.collect(), strips }
    }

    fn rows(&self) -> usize {
        self.pool.names() + 1 + 2 * self.pool.merges()
    }
}

impl<T: Real> Sweep<T> for MeanSweep<'_, T> {
    /// The rows and their sums, and one sample's sums in a matrix.
    type Scratch = ((Vec<T::Row>, Vec<f64>), Vec<f64>);

    fn scratch(&self) -> Self::Scratch {
        ((vec![T::ZEROS; self.rows()], Vec::new()), Vec::new())
    }

    fn scratch_bytes(&self) -> usize {
        self.rows() * size_of::<T::Row>()
    }

    fn blocks(&self) -> usize {
        self.strips.blocks()
    }

    fn add_block(
        &self,
        block: usize,
        permutation: &Permutation<T>,
        (rows_and_sums, found): &mut Self::Scratch,
        values: &mut [T],
    ) {
        let (level, rows, leaves) = (self.pool.level, &mut rows_and_sums.0, self.pool.names() + 1);
        if let PoolDistances::Matrix(square) = self.pool.distances {
            for (lane, sample) in self.strips.members(block).enumerate() {
                dispatch!(level, s => in_matrix(s, square, &permutation.tips, sample, found));
                permutation.fill_lane(self.pool, lane, found, rows);
            }
        } else {
            rows[..leaves].fill(T::ZEROS);
            for &(name, lane, weight) in &self.weights[block] {
                rows[name as usize].as_mut()[lane as usize] = weight;
            }
            dispatch!(level, s => summed(s, &permutation.merges, leaves, rows));
        }
        self.strips.add_block(block, rows_and_sums, |names, _| names, values);
    }
}

/// Each row's weighted sum of distances to a sample, given the row of each name.
#[simd]
fn in_matrix<S: Simd>(
    _: S,
    square: &SquareMatrix,
    tips: &[u32],
    sample: Sample,
    sums: &mut Vec<f64>,
) {
    sums.clear();
    sums.resize(square.size, 0.0);
    for (name, weight) in sample.cells() {
        for (sum, distance) in sums.iter_mut().zip(square.row(tips[name as usize] as usize)) {
            *sum += weight * distance;
        }
    }
}

/// Weighted sums of the distances to all taxa. The first `leaves` rows come in holding the
/// weights. After the merges' own rows, each has another for the weight below or outside it.
/// No term is subtracted, so a taxon that outweighs the rest costs no digits.
#[simd]
fn summed<S: Simd, T: Real>(simd: S, merges: &[InnerNode<T>], leaves: usize, rows: &mut [T::Row]) {
    let Some((_, below_root)) = merges.split_last() else { return rows[0] = T::ZEROS };
    let (nameless, root, to_mass) = (leaves - 1, leaves + below_root.len(), merges.len());
    // The root's second row takes what is of no use, once it has been read.
    let spare = root + to_mass;
    (rows[root], rows[spare]) = (T::ZEROS, T::ZEROS);
    for (node, merge) in (leaves..).zip(below_root) {
        let (left, right) = (
            summed_below(simd, merge, 0, leaves..root + 1, rows),
            summed_below(simd, merge, 1, leaves..root + 1, rows),
        );
        (left.0 + right.0).store(&mut rows[node + to_mass]);
        (left.1 + right.1).store(&mut rows[node]);
    }
    for (node, merge) in (leaves..root + 1).zip(merges).rev() {
        let outside = (Lanes::load(simd, &rows[node + to_mass]), Lanes::load(simd, &rows[node]));
        let (left, right) = (
            summed_below(simd, merge, 0, leaves..root + 1, rows),
            summed_below(simd, merge, 1, leaves..root + 1, rows),
        );
        for (side, sister) in [(0, right), (1, left)] {
            let (row, mass) = (merge.rows[side] as usize, outside.0 + sister.0);
            let sum = outside.1 + sister.1 + mass * Lanes::splat(simd, merge.lengths[side]);
            mass.store(&mut rows[select_unpredictable(row < leaves, spare, row + to_mass)]);
            sum.store(&mut rows[select_unpredictable(row == nameless, spare, row)]);
        }
    }
}

/// The weight below one child of a merge, and the weighted sum of its distances from the merge.
#[inline(always)]
fn summed_below<S: Simd, T: Real>(
    simd: S,
    merge: &InnerNode<T>,
    side: usize,
    inner: Range<usize>,
    rows: &[T::Row],
) -> (Lanes<T, S>, Lanes<T, S>) {
    let (row, root) = (merge.rows[side] as usize, inner.end - 1);
    let is_tip = row < inner.start;
    let mass = Lanes::load(simd, &rows[select_unpredictable(is_tip, row, row + inner.len())]);
    let sum = Lanes::load(simd, &rows[select_unpredictable(is_tip, root, row)]);
    (mass, sum + mass * Lanes::splat(simd, merge.lengths[side]))
}
