//! Every name's distance to each sample of a block.
//!
//! On a tree, a pass up leaves in each inner node's row what lies below it, and a pass down
//! replaces that by what lies outside it. A clade is never reached through itself, so negative
//! lengths need no special care. Tips and inner nodes take the same instructions, because the
//! processor cannot guess which comes next.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Measure;
use super::permutation::{InnerNode, Stem};
use crate::Sample;
use crate::data::SquareMatrix;
use crate::pairs::lanes::{Lanes, Real};

/// Distances to the nearest taxon. `holders` has, for each name and then for the tips without
/// one, a bit for each lane that holds it. `PAST_ITSELF` looks past the name itself.
#[simd]
pub(super) fn nearest<S: Simd, T: Real, const PAST_ITSELF: bool>(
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
pub(super) fn nearest_to_merges<S: Simd, T: Real>(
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

/// The second half, for a few names at a time, so that their fields never leave the cache.
#[simd]
pub(super) fn nearest_to_names<S: Simd, T: Real>(
    simd: S,
    stems: &[Stem<T>],
    holders: &[u32],
    merge_rows: &[T::Row],
    fields: &mut [T::Row],
) {
    let zero = Lanes::splat(simd, T::ZERO);
    for ((stem, &bits), field) in stems.iter().zip(holders).zip(fields) {
        let above = Lanes::load(simd, &merge_rows[stem.merge as usize]);
        Lanes::choose(simd, bits, zero, above + Lanes::splat(simd, stem.length)).store(field);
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

/// Weighted sums of the distances to all taxa. The first `leaves` rows come in holding the
/// weights. After the merges' own rows, each has another for the weight below or outside it.
/// No term is subtracted, so a taxon that outweighs the rest costs no digits.
#[simd]
pub(super) fn summed<S: Simd, T: Real>(
    simd: S,
    merges: &[InnerNode<T>],
    leaves: usize,
    rows: &mut [T::Row],
) {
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

/// One sample's field at every row of a matrix, given the row of each name.
#[simd]
pub(super) fn in_matrix<S: Simd>(
    _: S,
    measure: Measure,
    square: &SquareMatrix,
    tips: &[u32],
    sample: Sample,
    field: &mut Vec<f64>,
) {
    field.clear();
    field.resize(square.size, if measure == Measure::Mean { 0.0 } else { f64::INFINITY });
    for (name, weight) in sample.cells() {
        let tip = tips[name as usize] as usize;
        let without_itself = field[tip];
        let cells = field.iter_mut().zip(square.row(tip));
        if measure == Measure::Mean {
            for (sum, distance) in cells {
                *sum += weight * distance;
            }
        } else {
            for (least, &distance) in cells {
                *least = if distance < *least { distance } else { *least };
            }
        }
        if measure == Measure::NearestOther {
            field[tip] = without_itself;
        }
    }
}
