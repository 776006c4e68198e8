//! Where one run puts the names of a pool, and the tree that joins them there.
//!
//! It costs O(t) for t tips, or the nodes above the names if those are under half of the tips.

use super::pool::LabelledPool;
use crate::data::PoolDistances;
use crate::pairs::lanes::Real;
use crate::random::{Generator, draw_front};
use crate::tree::BinaryTree;

/// An inner node. With n names, rows `0..n` are the names, row n stands for every tip without
/// one, and merge i is row `n + 1 + i`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InnerNode<T> {
    pub rows: [u32; 2],
    pub lengths: [T; 2],
}

/// The way up from a row: the merge above it, counted from 0, and the distance to that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stem<T> {
    pub merge: u32,
    pub length: T,
}

/// The names on the tips in one run.
pub(crate) struct Permutation<T> {
    /// Starts with the tip of each name.
    pub tips: Vec<u32>,
    /// The tree over the names, from the tips up.
    pub merges: Vec<InnerNode<T>>,
    /// The stem of each row but the root's.
    pub stems: Vec<Stem<T>>,
    /// Without pruning: each tip's place among the children of all merges, and its length.
    hooks: Vec<(u32, T)>,
    /// With pruning: the row that stands for each node, the node's distance from it, and a bit for
    /// each node above a name.
    rows: Vec<u32>,
    reaches: Vec<f64>,
    marks: Vec<u64>,
}

impl<T: Real> Permutation<T> {
    /// Each name on its own tip.
    pub fn observed(pool: &LabelledPool) -> Self {
        let mut permutation = Self {
            tips: pool.home_tips.clone(),
            merges: Vec::new(),
            stems: vec![Stem { merge: 0, length: T::ZERO }; pool.names() + 1 + pool.merges()],
            hooks: Vec::new(),
            rows: Vec::new(),
            reaches: Vec::new(),
            marks: Vec::new(),
        };
        if let (PoolDistances::Tree(tree), None) = (pool.distances, &pool.parents) {
            permutation.copy_shape(pool, tree);
        }
        permutation.hang(pool);
        permutation
    }

    pub fn shuffle(&mut self, pool: &LabelledPool, generator: &mut Generator) {
        self.tips.clear();
        self.tips.extend(0..pool.distances.tips() as u32);
        draw_front(&mut self.tips, pool.names(), generator);
        self.hang(pool);
    }

    /// Puts each name's number in one lane of its row, from a number for each tip.
    pub fn fill_lane(
        &self,
        pool: &LabelledPool,
        lane: usize,
        of_tips: &[f64],
        rows: &mut [T::Row],
    ) {
        for (row, &tip) in rows.iter_mut().zip(&self.tips[..pool.names()]) {
            row.as_mut()[lane] = T::rounded(of_tips[tip as usize] / pool.unit);
        }
    }

    fn hang(&mut self, pool: &LabelledPool) {
        match (pool.distances, &pool.parents) {
            (PoolDistances::Tree(tree), Some(parents)) => self.hang_pruned(pool, tree, parents),
            _ if self.merges.is_empty() => (),
            _ => self.hang_whole(pool.names()),
        }
    }

    /// The whole tree, with no names on it yet.
    fn copy_shape(&mut self, pool: &LabelledPool, tree: &BinaryTree) {
        self.hooks.resize(tree.tips(), (0, T::ZERO));
        for (merge, (_, children)) in (0..).zip(tree.merges()) {
            let lengths = children.map(|child| T::rounded(tree.lengths[child] / pool.unit));
            let rows = children.map(|child| pool.names() + (child + 1).saturating_sub(tree.tips()));
            for (side, length) in lengths.into_iter().enumerate() {
                match self.hooks.get_mut(children[side]) {
                    Some(hook) => *hook = (2 * merge + side as u32, length),
                    None => self.stems[rows[side]] = Stem { merge, length },
                }
            }
            self.merges.push(InnerNode { rows: rows.map(|row| row as u32), lengths });
        }
    }

    fn hang_whole(&mut self, nameless: usize) {
        let (merges, stems) = (&mut self.merges[..], &mut self.stems[..]);
        for (place, &tip) in self.tips.iter().enumerate() {
            let (row, (hook, length)) = (place.min(nameless), self.hooks[tip as usize]);
            merges[hook as usize / 2].rows[hook as usize % 2] = row as u32;
            stems[row] = Stem { merge: hook / 2, length };
        }
    }

    /// Visits only the nodes above a name.
    fn hang_pruned(&mut self, pool: &LabelledPool, tree: &BinaryTree, parents: &[u32]) {
        let Self { tips, merges, stems, rows, reaches, marks, .. } = self;
        rows.resize(tree.nodes(), 0);
        reaches.resize(tree.nodes(), 0.0);
        marks.clear();
        marks.resize(tree.nodes().div_ceil(64), 0);
        let is_marked = |marks: &[u64], node: usize| marks[node / 64] >> (node % 64) & 1 == 1;
        for (name, &tip) in tips[..pool.names()].iter().enumerate() {
            let mut node = tip as usize;
            (rows[node], reaches[node]) = (name as u32, 0.0);
            while !is_marked(marks, node) {
                marks[node / 64] |= 1 << (node % 64);
                node = parents[node] as usize;
            }
        }
        merges.clear();
        let marked = marks.iter().enumerate().skip(tree.tips() / 64).flat_map(|(word, &bits)| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests
                .take_while(|&bits| bits != 0)
                .map(move |b| 64 * word + b.trailing_zeros() as usize)
        });
        for node in marked.filter(|&node| node >= tree.tips()) {
            let children = tree.children[node - tree.tips()].map(|child| child as usize);
            let reach = |child: usize| reaches[child] + tree.lengths[child];
            (rows[node], reaches[node]) = match children.map(|child| is_marked(marks, child)) {
                [true, true] => {
                    let lengths = children.map(|child| T::rounded(reach(child) / pool.unit));
                    let rows = children.map(|child| rows[child]);
                    for (row, length) in rows.into_iter().zip(lengths) {
                        stems[row as usize] = Stem { merge: merges.len() as u32, length };
                    }
                    merges.push(InnerNode { rows, lengths });
                    ((pool.names() + merges.len()) as u32, 0.0)
                }
                [_, second] => {
                    let child = children[usize::from(second)];
                    (rows[child], reach(child))
                }
            };
        }
    }
}
