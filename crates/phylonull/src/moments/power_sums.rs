//! Power sums of the distances from each node to the tips below it, and to all others: O(n).

use std::array::from_fn;

use crate::arithmetic::{ZERO, power_of_two};
use crate::tree::BinaryTree;

/// Σ m·xʲ for j from 0 to N − 1, over tips of mass m at distance x.
pub(super) type Powers<const N: usize> = [f64; N];

/// The same sums from `length` further away: the binomial expansion of (x + length)ʲ.
#[inline(always)]
pub(super) fn shifted<const N: usize>(mut sums: Powers<N>, length: f64) -> Powers<N> {
    for step in 1..N {
        for power in (step..N).rev() {
            sums[power] += length * sums[power - 1];
        }
    }
    sums
}

#[inline(always)]
pub(super) fn added<const N: usize>(a: Powers<N>, b: Powers<N>) -> Powers<N> {
    from_fn(|power| a[power] + b[power])
}

/// The result of one pass up and one pass down.
pub(super) struct PowerSums<'a, const N: usize> {
    lengths: &'a [f64],
    /// From each node to the tips below it.
    pub below: Vec<Powers<N>>,
    /// From each node to all other tips. For a tip, these are the sums of its row of distances.
    pub above: Vec<Powers<N>>,
}

impl<'a, const N: usize> PowerSums<'a, N> {
    /// The sums on the shape of `tree` with these `lengths`, and this `mass` on each tip.
    pub fn new(tree: &BinaryTree, lengths: &'a [f64], mass: impl Fn(usize) -> f64) -> Self {
        let mut below = Vec::with_capacity(tree.nodes());
        below.extend((0..tree.tips()).map(|tip| from_fn(|j| if j == 0 { mass(tip) } else { 0.0 })));
        let mut sums = Self { lengths, below, above: vec![[0.0; N]; tree.nodes()] };
        for (_, [left, right]) in tree.merges() {
            sums.below.push(added(sums.seen_from_parent(left), sums.seen_from_parent(right)));
        }
        for (node, [left, right]) in tree.merges().rev() {
            for (child, sibling) in [(left, right), (right, left)] {
                let others = added(sums.above[node], sums.seen_from_parent(sibling));
                sums.above[child] = shifted(others, lengths[child]);
            }
        }
        sums
    }

    #[inline(always)]
    pub fn seen_from_parent(&self, node: usize) -> Powers<N> {
        shifted(self.below[node], self.lengths[node])
    }

    /// The sums in the three directions that meet at an inner node.
    #[inline(always)]
    pub fn around(&self, node: usize, [left, right]: [usize; 2]) -> [Powers<N>; 3] {
        [self.seen_from_parent(left), self.seen_from_parent(right), self.above[node]]
    }
}

/// How distances were moved to mean 0 and size about 1, which keeps the digits of high moments.
#[derive(Debug, Clone, Copy)]
pub(super) struct Centring {
    /// The mean distance, which was taken off every distance.
    pub mean: f64,
    /// The mean distance if no length were negative: the size that rounding is relative to.
    pub size: f64,
    /// What distances were then divided by.
    pub unit: f64,
}

impl Centring {
    pub fn new(mean: f64, size: f64) -> Self {
        Self { mean, size, unit: power_of_two(size) }
    }

    /// Centres a tree of at least two tips by taking half the mean off each tip's own branch.
    pub fn of_tree(tree: &BinaryTree) -> (Self, Vec<f64>) {
        let tips = tree.tips() as f64;
        let (mut total, mut absolute) = (ZERO, 0.0);
        for edge in tree.edges() {
            let below = f64::from(tree.sizes[edge]);
            let across = tree.lengths[edge] * below * (tips - below);
            total += across;
            absolute += across.abs();
        }
        let pairs = tips * (tips - 1.0) / 2.0;
        let centring = Self::new((total / pairs).hi(), absolute / pairs);
        let centred = |(node, length): (usize, &f64)| {
            (length - if node < tree.tips() { centring.mean / 2.0 } else { 0.0 }) / centring.unit
        };
        let mut lengths: Vec<f64> = tree.lengths.iter().enumerate().map(centred).collect();
        // The root's two edges are one branch, and must not leave rounding where they cancel.
        if let Some((_, [large, small])) = tree.merges().next_back() {
            lengths[small] += std::mem::take(&mut lengths[large]);
        }
        (centring, lengths)
    }
}
