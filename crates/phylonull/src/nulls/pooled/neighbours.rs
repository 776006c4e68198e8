//! The exact mean and variance of the distance from a tip to the nearest of a random set.
//!
//! That is the tip's j-th nearest neighbour with a chance that depends on j and the set's size
//! alone. So only the mean, over all tips, of the j-th distance and of its square is needed. The
//! first J neighbours cost O(s·J) for s tips, by merging sorted lists up and down the tree.

use std::hint::select_unpredictable;

use super::identity::Estimate;
use crate::tree::BinaryTree;
use crate::{Progress, Result};

/// The most distances that are kept for the clades.
const MOST_KEPT: usize = 1 << 24;

pub(crate) struct NeighbourRanks {
    tips: usize,
    /// For each rank, the sum over the tips of that distance, and of its square.
    sums: Vec<f64>,
    squares: Vec<f64>,
}

/// Ascending distances, and a length to add to each.
type Shifted<'a> = (&'a [f64], f64);

impl NeighbourRanks {
    /// The most ranks that fit in memory and take no more than so many steps, as a power of two.
    pub fn most_ranks(tree: &BinaryTree, steps: usize) -> usize {
        let fits = |ranks: &usize| {
            let kept: usize = tree.sizes.iter().map(|&size| (size as usize).min(*ranks)).sum();
            kept <= MOST_KEPT && tree.tips().saturating_mul(tree.tips().min(*ranks)) <= steps
        };
        let longest = tree.tips().next_power_of_two().ilog2();
        (0..=longest).rev().map(|power| 1 << power).find(fits).unwrap_or(0)
    }

    pub fn new(tree: &BinaryTree, ranks: usize, unit: f64, progress: &Progress) -> Result<Self> {
        let (tips, ranks) = (tree.tips(), ranks.min(tree.tips() - 1));
        let length = |node: usize| tree.lengths[node] / unit;
        let mut starts = vec![0];
        for &size in &tree.sizes {
            starts.push(starts[starts.len() - 1] + ranks.min(size as usize));
        }
        // From each node to the nearest tips below it.
        let mut below = vec![0.0; starts[tree.nodes()]];
        for (node, children) in tree.merges() {
            let (lower, own) = below[..starts[node + 1]].split_at_mut(starts[node]);
            let [a, b] = children.map(|it| (&lower[starts[it]..starts[it + 1]], length(it)));
            merge(a, b, own);
        }

        let mut found = Self { tips, sums: vec![0.0; ranks], squares: vec![0.0; ranks] };
        // Each with the distances to the tips outside it. The smaller child is taken first.
        let (mut waiting, mut spare) = (vec![(tree.root(), Vec::new())], Vec::new());
        while let Some((node, outside)) = waiting.pop() {
            let [large, small] = tree.children[node - tips].map(|child| child as usize);
            for (child, sister) in [(large, small), (small, large)] {
                let mut own: Vec<f64> = spare.pop().unwrap_or_default();
                own.resize(ranks.min(tips - tree.sizes[child] as usize), 0.0);
                let across = &below[starts[sister]..starts[sister + 1]];
                merge(
                    (&outside, length(child)),
                    (across, length(child) + length(sister)),
                    &mut own,
                );
                if child < tips {
                    found.add(&own);
                    spare.push(own);
                } else {
                    waiting.push((child, own));
                }
            }
            spare.push(outside);
            progress.check()?;
        }
        Ok(found)
    }

    fn add(&mut self, distances: &[f64]) {
        for ((sum, square), distance) in self.sums.iter_mut().zip(&mut self.squares).zip(distances)
        {
            *sum += distance;
            *square += distance * distance;
        }
    }

    /// m and v from so many ranks. Beyond them, a distance is at most the diameter.
    pub fn moments(&self, richness: u32, ranks: usize, diameter: f64) -> [Estimate; 2] {
        let (tips, mut missed, mut raw) = (self.tips as f64, 1.0, [0.0; 2]);
        let mut last = [0.0; 2];
        for (rank, (sum, square)) in (1..).zip(self.sums.iter().zip(&self.squares)).take(ranks) {
            let chance = missed * (f64::from(richness) / (tips - f64::from(rank))).min(1.0);
            last = [sum / tips, square / tips];
            raw = [0, 1].map(|power| raw[power] + chance * last[power]);
            missed -= chance;
        }
        let [mean, square] = [0, 1].map(|power| raw[power] + missed * last[power]);
        [(mean, diameter), (square - mean * mean, diameter * diameter)]
            .map(|(value, most)| Estimate { value, noise: 0.0, bias: missed * most })
    }
}

/// Fills `least`, which is no longer than both lists together.
fn merge((a, onto_a): Shifted, (b, onto_b): Shifted, least: &mut [f64]) {
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() && i + j < least.len() {
        let (of_a, of_b) = (a[i] + onto_a, b[j] + onto_b);
        let takes_a = of_a <= of_b;
        least[i + j] = select_unpredictable(takes_a, of_a, of_b);
        (i, j) = (i + usize::from(takes_a), j + usize::from(!takes_a));
    }
    let (rest, onto) = if i < a.len() { (&a[i..], onto_a) } else { (&b[j..], onto_b) };
    least[i + j..].iter_mut().zip(rest).for_each(|(own, distance)| *own = distance + onto);
}
