//! The common ancestor of two tips in O(1), after O(n) preparation.

use std::hint::select_unpredictable;

use super::BinaryTree;

/// Runs of up to this many gaps are stored at every place, and longer ones block by block.
const BLOCK: usize = 32;

/// Each gap between neighbouring tips belongs to the inner node where they meet. As ancestors have
/// higher numbers than their descendants, two tips meet at the highest gap between them.
#[derive(Debug, Clone)]
pub(crate) struct Ancestors {
    gaps: Maxima,
    blocks: Maxima,
}

impl Ancestors {
    pub fn new(tree: &BinaryTree) -> Self {
        let mut gaps = vec![0; tree.tips() - 1];
        let mut first_tips: Vec<u32> = (0..tree.tips() as u32).collect();
        for (node, [a, b]) in tree.merges() {
            gaps[first_tips[a].max(first_tips[b]) as usize - 1] = node as u32;
            first_tips.push(first_tips[a].min(first_tips[b]));
        }
        let blocks = gaps.chunks(BLOCK).filter_map(|block| block.iter().copied().max()).collect();
        Self { gaps: Maxima::new(gaps, BLOCK), blocks: Maxima::new(blocks, usize::MAX) }
    }

    /// The node where tip `left` meets the later tip `right`.
    #[inline(always)]
    pub fn common(&self, left: u32, right: u32) -> u32 {
        let (start, end) = (left as usize, right as usize);
        let ends = self.gaps.highest(start, end, (end - start).min(BLOCK));
        // With no branch here, the cache misses of successive calls overlap.
        let has_middle = end - start >= 2 * BLOCK;
        let (start, end) =
            select_unpredictable(has_middle, (start.div_ceil(BLOCK), end / BLOCK), (0, 1));
        ends.max(select_unpredictable(has_middle, self.blocks.highest(start, end, end - start), 0))
    }
}

/// The highest value in each run of 1, 2, 4 and so on values.
#[derive(Debug, Clone)]
struct Maxima {
    /// Level after level, each with a cell for every start.
    cells: Vec<u32>,
    starts: usize,
}

impl Maxima {
    /// Takes runs of up to `longest` values.
    fn new(mut cells: Vec<u32>, longest: usize) -> Self {
        let starts = cells.len();
        let last = starts.clamp(1, longest).ilog2() as usize;
        cells.resize((last + 1) * starts, 0);
        for level in 0..last {
            let (shorter, longer) = cells[level * starts..].split_at_mut(starts);
            for (cell, (&a, &b)) in
                longer.iter_mut().zip(shorter.iter().zip(&shorter[1 << level..]))
            {
                *cell = a.max(b);
            }
        }
        Self { cells, starts }
    }

    /// The highest value in the runs at both ends of a range, each the longest that `reach` allows.
    #[inline(always)]
    fn highest(&self, start: usize, end: usize, reach: usize) -> u32 {
        let level = (reach | 1).ilog2() as usize;
        let first = level * self.starts;
        self.cells[first + start].max(self.cells[first + end - (1 << level)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::trees;

    #[test]
    fn common_ancestors_equal_those_found_by_climbing() {
        for tree in trees([2, 33, 260]).map(|tree| BinaryTree::whole(&tree)) {
            let (ancestors, parents) = (Ancestors::new(&tree), tree.parents());
            for (left, right) in
                (0..tree.tips()).flat_map(|right| (0..right).map(move |left| (left, right)))
            {
                let (mut a, mut b) = (left, right);
                while a != b {
                    (a, b) = (parents[a.min(b)] as usize, a.max(b));
                }
                assert_eq!(ancestors.common(left as u32, right as u32), a as u32);
            }
        }
    }
}
