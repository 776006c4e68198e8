//! The 20 sums that a tree or matrix is reduced to: O(n) for a tree, one product for a matrix.

use std::array::from_fn;

use rayon::prelude::*;

use super::patterns::FreeSums;
use super::power_sums::{Centring, PowerSums, added};
use crate::data::SquareMatrix;
use crate::tree::BinaryTree;
use crate::{Progress, Result};

/// The free sums, and each tip's sum of distances, on the shape of `tree` with these `lengths`.
pub(super) fn of_tree(tree: &BinaryTree, lengths: &[f64]) -> (FreeSums, Vec<f64>) {
    let plain = PowerSums::<5>::new(tree, lengths, |_| 1.0);
    let row_sums: Vec<f64> = plain.above[..tree.tips()].iter().map(|row| row[1]).collect();
    let weighted = PowerSums::<3>::new(tree, lengths, |tip| row_sums[tip]);
    let rows = (0..tree.tips()).map(|tip| acyclic_terms(plain.above[tip], weighted.above[tip]));
    let acyclic = rows.fold([0.0; 16], added);

    // Three tips meet at one node, one in each of its directions.
    let mut cycles = [0.0, 0.0, 0.0, closed_walks_of_four(tree, lengths)];
    for (node, children) in tree.merges() {
        let ([a, b, c], [wa, wb, wc]) =
            (plain.around(node, children), weighted.around(node, children));
        let doubled = |a, b, c| triangles(&[1.0, 2.0, 1.0], a, b, c);
        let single = |a, b, c| triangles(&[1.0, 1.0], a, b, c);
        cycles[0] += 6.0 * single(&a, &b, &c);
        cycles[1] += 2.0 * (doubled(&a, &b, &c) + doubled(&b, &c, &a) + doubled(&c, &a, &b));
        cycles[2] += 2.0 * (single(&wa, &b, &c) + single(&a, &wb, &c) + single(&a, &b, &wc));
    }
    (joined(acyclic, cycles), row_sums)
}

/// The same for a matrix, once its distances are centred. Without the cycles, which are then NaN,
/// it costs O(s²).
pub(super) fn of_matrix(
    square: &SquareMatrix,
    centring: Centring,
    with_cycles: bool,
    progress: &Progress,
) -> Result<(FreeSums, Vec<f64>)> {
    const ROWS_AT_ONCE: usize = 128;
    let size = square.size;
    let centred = ndarray::Array2::from_shape_fn((size, size), |(i, j)| {
        if i == j { 0.0 } else { (square.row(i)[j] - centring.mean) / centring.unit }
    });
    let row_sums = centred.sum_axis(ndarray::Axis(1)).to_vec();
    progress.begin(size as u64);
    let block_sums = |first: usize| {
        let block = centred.slice(ndarray::s![first..size.min(first + ROWS_AT_ONCE), ..]);
        // The product is symmetric, so the columns beyond the block stand for their mirror too.
        let end = if with_cycles { size } else { first };
        let two_steps = block.dot(&centred.slice(ndarray::s![first..end, ..]).t());
        let mut sums = [0.0; 20];
        for (i, (row, two_steps)) in block.outer_iter().zip(two_steps.outer_iter()).enumerate() {
            let (mut plain, mut weighted) = ([0.0; 5], [0.0; 3]);
            let mut cycles = [if with_cycles { 0.0 } else { f64::NAN }; 4];
            for (&d, &mass) in row.iter().zip(&row_sums) {
                plain = added(plain, [1.0, d, d * d, d * d * d, d * d * d * d]);
                weighted = added(weighted, [mass, mass * d, mass * d * d]);
            }
            for (j, &walks) in (first..).zip(two_steps) {
                let (d, copies) = (row[j], if j < first + ROWS_AT_ONCE { 1.0 } else { 2.0 });
                let mass = (row_sums[first + i] + row_sums[j]) / 2.0;
                cycles = added(cycles, [d, d * d, d * mass, walks].map(|x| x * walks * copies));
            }
            sums = added(sums, joined(acyclic_terms(plain, weighted), cycles));
        }
        progress.advance(block.nrows() as u64).map(|()| sums)
    };
    let blocks = (0..size).into_par_iter().step_by(ROWS_AT_ONCE).with_max_len(1).map(block_sums);
    let sums = blocks.collect::<Result<Vec<_>>>()?.into_iter().fold([0.0; 20], added);
    Ok((sums, row_sums))
}

fn joined(acyclic: [f64; 16], cycles: [f64; 4]) -> FreeSums {
    from_fn(|index| if index < 16 { acyclic[index] } else { cycles[index - 16] })
}

/// One tip's part of the sums without a cycle, from Rⱼ = Σᵥ d(u,v)ʲ and Qⱼ = Σᵥ d(u,v)ʲ·R₁(v).
#[inline(always)]
#[rustfmt::skip]
fn acyclic_terms([_, r1, r2, r3, r4]: [f64; 5], [_, q1, q2]: [f64; 3]) -> [f64; 16] {
    let square = r1 * r1;
    [
        r1,
        r2, square,
        r3, r2 * r1, square * r1, r1 * q1,
        r4, r3 * r1, r2 * r2, r2 * square, r1 * q2, r2 * q1, square * square, square * q1, q1 * q1,
    ]
}

/// Σ (a + b)ⁿ(b + c)(a + c) over legs a, b and c with these power sums; `binomials` is row n.
#[inline(always)]
fn triangles(binomials: &[f64], a: &[f64], b: &[f64], c: &[f64]) -> f64 {
    let term = |(i, binomial): (usize, &f64)| {
        let j = binomials.len() - 1 - i;
        let with_c = (a[i + 1] * b[j] + a[i] * b[j + 1]) * c[1];
        binomial * (a[i + 1] * b[j + 1] * c[0] + with_c + a[i] * b[j] * c[2])
    };
    binomials.iter().enumerate().map(term).sum()
}

/// A 2×2 matrix, row by row.
type Matrix2 = [f64; 4];

/// A·J·B, where J exchanges the two coordinates: a step from one clade into its sibling.
#[inline(always)]
fn across(a: Matrix2, b: Matrix2) -> Matrix2 {
    from_fn(|cell| a[cell & 2] * b[2 + (cell & 1)] + a[(cell & 2) + 1] * b[cell & 1])
}

/// tr(D⁴) in one pass up. A clade carries UᵀDʲU for j = 0, 1, 2, where U's row for a tip is
/// [1, its depth in the clade].
fn closed_walks_of_four(tree: &BinaryTree, lengths: &[f64]) -> f64 {
    const TIP: [Matrix2; 3] = [[1.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0; 4]];
    let trace_with_exchange = |a: Matrix2| a[1] + a[2];
    let (mut walks, mut stack) = (0.0, Vec::new());
    for (_, [large, small]) in tree.merges() {
        let [[r0, r1, r2], [l0, l1, l2]] = [small, large].map(|child| {
            let clade = if child < tree.tips() { TIP } else { stack.pop().unwrap_or(TIP) };
            let w = lengths[child];
            clade.map(|[a, b, c, d]: Matrix2| [a, b + w * a, c + w * a, d + w * (b + c + w * a)])
        });
        let (there, back) = (across(l0, r0), across(r0, l0));
        let crossing_twice = added(added(across(l2, r0), across(l0, r2)), across(l1, r1));
        walks += 4.0 * trace_with_exchange(crossing_twice);
        walks += 2.0 * trace_with_exchange(across(there, there));
        let first = [r1, there, back].into_iter().fold(l1, added);
        let one_crossing = [across(l1, r0), across(l0, r1), across(r1, l0), across(r0, l1)];
        let two_crossings = added(across(there, l0), across(back, r0));
        let second = one_crossing.into_iter().fold(added(added(l2, r2), two_crossings), added);
        stack.push([added(l0, r0), first, second]);
    }
    walks
}
