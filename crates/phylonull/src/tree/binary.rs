//! The form that every kernel walks: strictly binary, nameless, and cut down to a pool.

use std::ops::Range;

use super::{Tree, rounding};

/// A binary tree with the same distances as a [`Tree`] has between the chosen tips and its root.
///
/// With s tips, nodes `0..s` are the tips in tree order, and `s..2s − 1` are the inner nodes,
/// the last being the root. Inner nodes are in postorder with the larger child first, so a pass
/// up that keeps its clades on a stack never holds more than log₂ s of them.
/// Polytomies are split evenly by zero-length edges, and single-child nodes are dissolved.
#[derive(Debug, Clone)]
pub(crate) struct BinaryTree {
    /// The children of inner node `s + i`, the one with more tips first.
    pub children: Vec<[u32; 2]>,
    /// The branch above each node. The root's leads to the root of the original tree.
    pub lengths: Vec<f64>,
    /// The number of tips below each node.
    pub sizes: Vec<u32>,
    /// If the tree is ultrametric up to rounding, the range of its tips' depths.
    pub rounding: Option<f64>,
    /// If the tree stands for a matrix, the most by which a distance differs from its cell.
    pub misfit: f64,
}

const ABSENT: u32 = u32::MAX;

impl BinaryTree {
    /// The whole tree.
    pub fn whole(tree: &Tree) -> Self {
        Self::spanning(tree, &(0..tree.tip_count() as u32).collect::<Vec<_>>())
    }

    /// The tree that joins `tips`, which are ascending and at least one; `tips[i]` becomes tip i.
    /// It visits only their ancestors.
    pub fn spanning(tree: &Tree, tips: &[u32]) -> Self {
        let mut built = Self {
            children: Vec::with_capacity(tips.len() - 1),
            lengths: vec![0.0; tips.len()],
            sizes: vec![1; tips.len()],
            rounding: None,
            misfit: 0.0,
        };
        let mut waiting = tips.iter().map(|&tip| tree.tip_nodes()[tip as usize]).enumerate().rev();
        let mut next_tip = waiting.next();
        // Finished clades, and the node of `tree` that each hangs from. In reverse preorder a
        // node finds its children on top.
        let (mut clades, mut hooks) = (Vec::new(), Vec::new());
        while let Some(node) = next_tip.map(|tip| tip.1).max(hooks.last().copied()) {
            let node = node as usize;
            let mut clade = ABSENT;
            if let Some((tip, _)) = next_tip.filter(|&(_, tip_node)| tip_node as usize == node) {
                clade = tip as u32;
                next_tip = waiting.next();
            }
            let first = hooks.iter().rposition(|&hook| hook != node as u32).map_or(0, |i| i + 1);
            if first < clades.len() {
                clade = built.join(&mut clades[first..]);
                clades.truncate(first);
                hooks.truncate(first);
            }
            built.lengths[clade as usize] += tree.lengths()[node];
            clades.push(clade);
            hooks.extend((node > 0).then(|| tree.parents()[node]));
        }
        let (depths, stem) = (built.depths(), built.lengths[built.root()]);
        // A long stem must not hide real differences among the tips.
        built.rounding = rounding(depths[..tips.len()].iter().map(|depth| depth - stem));
        built.in_stack_order()
    }

    /// Joins neighbouring clades in rounds until one is left.
    fn join(&mut self, clades: &mut [u32]) -> u32 {
        let mut count = clades.len();
        while count > 1 {
            for pair in 0..count / 2 {
                let mut two = [clades[2 * pair + 1], clades[2 * pair]];
                let sizes = two.map(|clade| self.sizes[clade as usize]);
                if sizes[0] < sizes[1] {
                    two.reverse();
                }
                clades[pair] = self.sizes.len() as u32;
                self.children.push(two);
                self.lengths.push(0.0);
                self.sizes.push(sizes[0] + sizes[1]);
            }
            if count % 2 == 1 {
                clades[count / 2] = clades[count - 1];
            }
            count = count.div_ceil(2);
        }
        clades[0]
    }

    /// Renumbers the inner nodes in postorder, the larger child first.
    fn in_stack_order(self) -> Self {
        let tips = self.tips();
        let mut ordered = self.clone();
        let mut numbers: Vec<u32> = (0..self.nodes() as u32).collect();
        for (node, [large, small]) in self.merges().rev() {
            let number = numbers[node];
            if small >= tips {
                numbers[small] = number - 1;
            }
            if large >= tips {
                numbers[large] = number - self.sizes[small];
            }
            ordered.children[number as usize - tips] = [numbers[large], numbers[small]];
            ordered.lengths[number as usize] = self.lengths[node];
            ordered.sizes[number as usize] = self.sizes[node];
        }
        ordered
    }

    pub fn tips(&self) -> usize {
        self.children.len() + 1
    }

    pub fn nodes(&self) -> usize {
        self.lengths.len()
    }

    pub fn root(&self) -> usize {
        self.nodes() - 1
    }

    /// The nodes below the root: one for each edge that can lie between two tips.
    pub fn edges(&self) -> Range<usize> {
        0..self.root()
    }

    /// Each inner node with its children, from the tips up; reversed, from the root down.
    pub fn merges(&self) -> impl DoubleEndedIterator<Item = (usize, [usize; 2])> {
        let tips = self.tips();
        let numbered = self.children.iter().enumerate();
        numbered.map(move |(inner, two)| (tips + inner, two.map(|child| child as usize)))
    }

    /// Each node's distance from the root of the original tree.
    pub fn depths(&self) -> Vec<f64> {
        let mut depths = self.lengths.clone();
        for (node, children) in self.merges().rev() {
            for child in children {
                depths[child] += depths[node];
            }
        }
        depths
    }

    /// Each node's parent; the root is its own.
    pub fn parents(&self) -> Vec<u32> {
        let mut parents = vec![self.root() as u32; self.nodes()];
        for (node, children) in self.merges() {
            children.into_iter().for_each(|child| parents[child] = node as u32);
        }
        parents
    }
}
