//! Every name's distance to the nearest taxon of each sample of a block, from which βMNTD follows.
//! It costs O(t) for t names on a tree, and a row for each cell on a matrix.
//!
//! On a tree, a pass up leaves in each inner node's row what lies below it, and a pass down
//! replaces that by what lies outside it. A clade is never reached through itself, so negative
//! lengths need no special care. Tips and inner nodes take the same instructions, because the
//! processor cannot guess which comes next.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::metric::Sweep;
use super::permutation::{InnerNode, Permutation, Stem};
use super::pool::LabelledPool;
use super::strips::Strips;
use crate::Sample;
use crate::data::{PoolDistances, SquareMatrix};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::Tile;

pub(crate) struct NearestSweep<'a, T> {
    pool: &'a LabelledPool<'a>,
    /// Whether a taxon looks past itself for its neighbour.
    past_itself: bool,
    /// Whether [`nearest_to_merges`] applies.
    takes_short_way: bool,
    strips: Strips<'a, T>,
    /// For each block, each name that it holds, with a bit for each lane that does.
    holders: Vec<Vec<(u32, u32)>>,
}

pub(crate) struct NearestScratch<T: Real> {
    rows_and_sums: (Vec<T::Row>, Vec<f64>),
    holders: Vec<u32>,
    /// The block that `holders` describes.
    held: Option<usize>,
    in_matrix: Vec<f64>,
}

impl<'a, T: Real> NearestSweep<'a, T> {
    /// `factors` gives what the sum over the taxa of each of two samples is multiplied by.
    pub fn new(
        pool: &'a LabelledPool,
        tile: &Tile,
        past_itself: bool,
        factors: impl Fn([Sample; 2]) -> [f64; 2] + Sync,
    ) -> Self {
        let has_branches = matches!(pool.distances, PoolDistances::Tree(_)) && pool.names() > 1;
        let takes_short_way = has_branches && !past_itself && !pool.has_negative_lengths;
        let strips = Strips::new(pool, tile, true, factors);
        let bits = |same: &[(u32, u32, T)]| (same[0].0, same.iter().map(|c| 1 << c.1).sum::<u32>());
        let holders =
            |block| strips.cells_of_members(block).chunk_by(|a, b| a.0 == b.0).map(bits).collect();
        let holders = (0..strips.blocks()).into_par_iter().map(holders).collect();
        Self { pool, past_itself, takes_short_way, strips, holders }
    }

    /// The rows that come before those of the merges.
    fn name_rows(&self) -> usize {
        let all = self.pool.names() + 1;
        if self.takes_short_way { all.min(self.strips.window) } else { all }
    }

    fn find_distances(
        &self,
        block: usize,
        permutation: &Permutation<T>,
        scratch: &mut NearestScratch<T>,
    ) {
        let NearestScratch { rows_and_sums: (rows, _), holders, held, in_matrix: found } = scratch;
        let (level, merges) = (self.pool.level, &permutation.merges[..]);
        if held.replace(block) != Some(block) {
            holders.fill(0);
            self.holders[block].iter().for_each(|&(name, bits)| holders[name as usize] = bits);
        }
        if let PoolDistances::Matrix(square) = self.pool.distances {
            let tips = &permutation.tips[..self.pool.names()];
            for (lane, sample) in self.strips.members(block).enumerate() {
                dispatch!(level, s => in_matrix(s, self.past_itself, square, tips, sample, found));
                permutation.fill_lane(self.pool, lane, found, rows);
            }
        } else if self.takes_short_way {
            let (stems, rows) = (&permutation.stems[..], &mut rows[self.name_rows()..]);
            dispatch!(level, s => nearest_to_merges(s, merges, stems, holders, rows));
        } else if self.past_itself {
            dispatch!(level, s => nearest::<_, T, true>(s, merges, holders, rows));
        } else {
            dispatch!(level, s => nearest::<_, T, false>(s, merges, holders, rows));
        }
        // A sample's only taxon has no neighbour in it, and is left out of its partners' sums.
        for (lane, sample) in self.strips.members(block).enumerate().filter(|_| self.past_itself) {
            if let &[only] = sample.taxa {
                rows[only as usize].as_mut()[lane] = T::ZERO;
            }
        }
    }
}

impl<T: Real> Sweep<T> for NearestSweep<'_, T> {
    type Scratch = NearestScratch<T>;

    fn scratch(&self) -> Self::Scratch {
        NearestScratch {
            rows_and_sums: (vec![T::ZEROS; self.name_rows() + self.pool.merges()], Vec::new()),
            holders: vec![0; self.pool.names() + 1],
            held: None,
            in_matrix: Vec::new(),
        }
    }

    fn scratch_bytes(&self) -> usize {
        (self.name_rows() + self.pool.merges()) * size_of::<T::Row>()
    }

    fn blocks(&self) -> usize {
        self.strips.blocks()
    }

    fn add_block(
        &self,
        block: usize,
        permutation: &Permutation<T>,
        scratch: &mut Self::Scratch,
        values: &mut [T],
    ) {
        self.find_distances(block, permutation, scratch);
        let locate = |names: Range<usize>, rows: &mut [T::Row]| {
            if !self.takes_short_way {
                return names;
            }
            let (of_names, of_merges) = rows.split_at_mut(self.name_rows());
            let (stems, holders) = (&permutation.stems[names.clone()], &scratch.holders[names]);
            let level = self.pool.level;
            dispatch!(level, s => nearest_to_names(s, stems, holders, of_merges, of_names));
            0..of_names.len()
        };
        self.strips.add_block(block, &mut scratch.rows_and_sums, locate, values);
    }
}

/// Distances to the nearest taxon. `holders` has, for each name and then for the tips without
/// one, a bit for each lane that holds it. `PAST_ITSELF` looks past the name itself.
#[simd]
pub(crate) fn nearest<S: Simd, T: Real, const PAST_ITSELF: bool>(
    simd: S,
    merges: &[InnerNode<T>],
    holders: &[u32],
    rows: &mut [T::Row],
) {
    let zero = Lanes::splat(simd, T::ZERO);
    let Some(root) = merges.len().checked_sub(1) else { return zero.store(&mut rows[0]) };
    let leaves = holders.len();
    nearest_up(simd, merges, holders, &mut rows[leaves..]);
    for (index, merge) in merges.iter().enumerate().rev() {
        let merge_rows = &rows[leaves..];
        let outside = Lanes::load(simd, &merge_rows[index]);
        let (left, right) = (
            nearest_below(simd, merge, 0, holders, root, merge_rows),
            nearest_below(simd, merge, 1, holders, root, merge_rows),
        );
        for (side, bits, sister) in [(0, left.0, right.1), (1, right.0, left.1)] {
            let mut found = outside.min(sister) + Lanes::splat(simd, merge.lengths[side]);
            if !PAST_ITSELF {
                found = Lanes::choose(simd, bits, found.min(zero), found);
            }
            found.store(&mut rows[merge.rows[side] as usize]);
        }
    }
}

/// The first half of a shorter way to [`nearest`], for when no length is negative and a name may
/// be its own neighbour: a path that turns back then never wins, so a node needs its parent and
/// not its sister. It leaves each merge's distance to the nearest taxon anywhere.
#[simd]
pub(crate) fn nearest_to_merges<S: Simd, T: Real>(
    simd: S,
    merges: &[InnerNode<T>],
    stems: &[Stem<T>],
    holders: &[u32],
    merge_rows: &mut [T::Row],
) {
    let Some(root) = merges.len().checked_sub(1) else { return };
    let at_root = nearest_up(simd, merges, holders, merge_rows);
    at_root.store(&mut merge_rows[root]);
    for (merge, stem) in stems[holders.len()..][..root].iter().enumerate().rev() {
        let above =
            Lanes::load(simd, &merge_rows[stem.merge as usize]) + Lanes::splat(simd, stem.length);
        above.min(Lanes::load(simd, &merge_rows[merge])).store(&mut merge_rows[merge]);
    }
}

/// The second half, for a few names at a time, so that their distances never leave the cache.
#[simd]
fn nearest_to_names<S: Simd, T: Real>(
    simd: S,
    stems: &[Stem<T>],
    holders: &[u32],
    merge_rows: &[T::Row],
    distances: &mut [T::Row],
) {
    let zero = Lanes::splat(simd, T::ZERO);
    for ((stem, &bits), distance) in stems.iter().zip(holders).zip(distances) {
        let above = Lanes::load(simd, &merge_rows[stem.merge as usize]);
        Lanes::choose(simd, bits, zero, above + Lanes::splat(simd, stem.length)).store(distance);
    }
}

/// Leaves each merge's distance to the nearest taxon below it, but returns the root's.
#[inline(always)]
fn nearest_up<S: Simd, T: Real>(
    simd: S,
    merges: &[InnerNode<T>],
    holders: &[u32],
    merge_rows: &mut [T::Row],
) -> Lanes<T, S> {
    let (root, far) = (merges.len() - 1, Lanes::splat(simd, T::INFINITY));
    // Nothing lies outside the root, so its row also says what lies below a tip.
    far.store(&mut merge_rows[root]);
    let mut nearest = far;
    for (node, merge) in merges.iter().enumerate() {
        let left = nearest_below(simd, merge, 0, holders, root, merge_rows).1;
        nearest = left.min(nearest_below(simd, merge, 1, holders, root, merge_rows).1);
        nearest.store(&mut merge_rows[node]);
    }
    far.store(&mut merge_rows[root]);
    nearest
}

/// The lanes that hold one child of a merge, and the merge's distance to the nearest taxon there.
#[inline(always)]
fn nearest_below<S: Simd, T: Real>(
    simd: S,
    merge: &InnerNode<T>,
    side: usize,
    holders: &[u32],
    root: usize,
    merge_rows: &[T::Row],
) -> (u32, Lanes<T, S>) {
    let row = merge.rows[side] as usize;
    let bits = holders[row.min(holders.len() - 1)];
    let below = select_unpredictable(row < holders.len(), root, row.wrapping_sub(holders.len()));
    let below = Lanes::load(simd, &merge_rows[below]);
    let below = Lanes::choose(simd, bits, Lanes::splat(simd, T::ZERO), below);
    (bits, below + Lanes::splat(simd, merge.lengths[side]))
}

/// Each row's distance to the nearest taxon of a sample, given the row of each name.
#[simd]
fn in_matrix<S: Simd>(
    _: S,
    past_itself: bool,
    square: &SquareMatrix,
    tips: &[u32],
    sample: Sample,
    nearest: &mut Vec<f64>,
) {
    nearest.clear();
    nearest.resize(square.size, f64::INFINITY);
    for &name in sample.taxa {
        let tip = tips[name as usize] as usize;
        let without_itself = nearest[tip];
        for (least, &distance) in nearest.iter_mut().zip(square.row(tip)) {
            *least = if distance < *least { distance } else { *least };
        }
        if past_itself {
            nearest[tip] = without_itself;
        }
    }
}
