//! The tree that a sample's tips induce, in O(r) for r sorted tips.

use std::sync::OnceLock;

use super::{Ancestors, BinaryTree};

/// A tree, ready to give induced trees.
#[derive(Debug, Clone)]
pub(crate) struct IndexedTree<'a> {
    pub tree: &'a BinaryTree,
    /// The depths and the ancestors, made on first use: moments alone need neither.
    index: OnceLock<(Vec<f64>, Ancestors)>,
}

/// Two neighbouring clades meet. A clade is named by the place of its first tip in the sample, so
/// the result takes the name `left`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Merge {
    pub left: u32,
    pub right: u32,
    /// The branches above the two clades.
    pub lengths: [f64; 2],
}

/// Where a tip meets the next, with the depths of the tip and of that node.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gap {
    meeting: u32,
    depths: [f64; 2],
}

/// An induced tree; one value can be filled again and again without allocating.
#[derive(Debug, Clone, Default)]
pub(crate) struct Induced {
    /// From the tips up.
    pub merges: Vec<Merge>,
    /// From the last merge, or the only tip, to the root of the whole tree.
    pub stem: f64,
    /// For each gap between two tips, their meeting node in the high half and its place in the low.
    gaps: Vec<u64>,
    /// The depths of the clade that starts at each tip, and of the meeting after that tip.
    depths: Vec<[f64; 2]>,
    stack: Vec<u64>,
}

impl<'a> IndexedTree<'a> {
    pub fn new(tree: &'a BinaryTree) -> Self {
        Self { tree, index: OnceLock::new() }
    }

    fn index(&self) -> &(Vec<f64>, Ancestors) {
        self.index.get_or_init(|| (self.tree.depths(), Ancestors::new(self.tree)))
    }

    /// Gives the gap between two ascending tips.
    pub fn gap_finder(&self) -> impl Fn(u32, u32) -> Gap + Copy {
        let (depths, ancestors) = self.index();
        #[inline(always)]
        |tip, next| {
            let meeting = ancestors.common(tip, next);
            Gap { meeting, depths: [depths[tip as usize], depths[meeting as usize]] }
        }
    }

    /// Fills `induced` with the tree that joins these ascending tips, of which there is at least
    /// one.
    pub fn induce(&self, tips: &[u32], induced: &mut Induced) {
        let gap = self.gap_finder();
        self.induce_from(tips, tips.windows(2).map(|two| gap(two[0], two[1])), induced);
    }

    /// The same, given the gap after each tip but the last.
    #[inline]
    pub fn induce_from(
        &self,
        tips: &[u32],
        gaps: impl Iterator<Item = Gap>,
        induced: &mut Induced,
    ) {
        let (depths, last) = (&self.index().0, tips.len() - 1);
        // Looking everything up first lets the misses of the cache overlap.
        induced.gaps.resize(tips.len(), 0);
        induced.depths.resize(tips.len(), [0.0; 2]);
        let slots = induced.gaps.iter_mut().zip(&mut induced.depths);
        for ((place, gap), (key, own)) in (0..).zip(gaps).zip(slots) {
            (*key, *own) = (u64::from(gap.meeting) << 32 | place, gap.depths);
        }
        (induced.gaps[last], induced.depths[last][0]) = (u64::MAX - 1, depths[tips[last] as usize]);
        induced.order_merges();
        induced.measure_branches();
    }
}

impl Induced {
    /// Ancestors have higher numbers, so a gap waits on a stack until a higher one follows it.
    /// The processor cannot guess when that is, so pushing and popping take the same instructions.
    fn order_merges(&mut self) {
        let count = self.gaps.len() - 1;
        self.merges.resize(count, Merge { left: 0, right: 0, lengths: [0.0; 2] });
        self.stack.resize(count + 3, 0);
        let (merges, gaps, stack) = (&mut self.merges[..], &self.gaps[..], &mut self.stack[..]);
        // These never leave the stack, and stand for a gap at place −1.
        stack[..2].fill(u64::MAX);
        let (mut made, mut next) = (0, 0);
        while made < count {
            let top = 1 + next - made;
            let (before, waiting) = (stack[top - 1], stack[top]);
            merges[made].left = (before as u32).wrapping_add(1);
            merges[made].right = (waiting as u32).wrapping_add(1);
            stack[top + 1] = gaps[next];
            let is_due = usize::from(waiting < gaps[next]);
            (made, next) = (made + is_due, next + 1 - is_due);
        }
    }

    fn measure_branches(&mut self) {
        let depths = &mut self.depths[..];
        for Merge { left, right, lengths } in &mut self.merges {
            let (left, right) = (*left as usize, *right as usize);
            let meeting = depths[right - 1][1];
            *lengths = [depths[left][0] - meeting, depths[right][0] - meeting];
            depths[left][0] = meeting;
        }
        self.stem = depths[0][0];
    }
}
