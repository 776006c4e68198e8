//! Running a metric's kernel on a sample: the pool's distances, and one thread's memory.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::{Kernel, LANES, LaneWeights};
use crate::data::{PoolDistances, SquareMatrix};
use crate::tree::{IndexedTree, Induced};

/// The distances of a pool, ready for measuring samples.
pub(crate) enum DistanceIndex<'a> {
    Tree(IndexedTree<'a>),
    Matrix(&'a SquareMatrix),
}

impl<'a> DistanceIndex<'a> {
    pub fn new(distances: &'a PoolDistances) -> Self {
        match distances {
            PoolDistances::Tree(tree) => Self::Tree(IndexedTree::new(tree)),
            PoolDistances::Matrix(square) => Self::Matrix(square),
        }
    }

    pub fn tips(&self) -> usize {
        match self {
            Self::Tree(indexed) => indexed.tree.tips(),
            Self::Matrix(square) => square.size,
        }
    }
}

/// One thread's memory for measuring.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) induced: Induced,
    pub(super) weights: Vec<f64>,
    cells: Vec<[[f64; 1]; 2]>,
    pub(super) lane_cells: Vec<[[f64; LANES]; 2]>,
    /// A stack of nodes, each with a distance.
    pub(super) nodes: Vec<(u32, f64)>,
    level: Option<Level>,
}

impl Workspace {
    pub(super) fn level(&mut self) -> Level {
        *self.level.get_or_insert_with(Level::new)
    }

    /// Readies the workspace for [`Evaluate`] on these ascending tips.
    pub fn place(&mut self, index: &DistanceIndex, tips: &[u32]) {
        if let DistanceIndex::Tree(tree) = index {
            tree.induce(tips, &mut self.induced);
        }
    }

    /// A kernel's sum on these ascending tips, of which there is at least one, with weights of 1.
    pub(super) fn presence_sum(
        &mut self,
        kernel: &dyn Evaluate,
        index: &DistanceIndex,
        tips: &[u32],
    ) -> f64 {
        self.weights.clear();
        self.weights.resize(tips.len(), 1.0);
        self.place(index, tips);
        kernel.one(index, tips, self)
    }
}

/// A [`Kernel`] behind a pointer, for the tips that were last placed in the workspace.
pub(crate) trait Evaluate: Sync {
    /// One sample, with the workspace's weights.
    fn one(&self, index: &DistanceIndex, tips: &[u32], workspace: &mut Workspace) -> f64;

    /// A sample in each lane; tip i is at `ranks[i]` in their order.
    fn lanes(
        &self,
        index: &DistanceIndex,
        tips: &[u32],
        ranks: &[u32],
        weights: &LaneWeights,
        workspace: &mut Workspace,
    ) -> [f64; LANES];
}

impl<K: Kernel + Sync> Evaluate for K {
    fn one(&self, index: &DistanceIndex, tips: &[u32], workspace: &mut Workspace) -> f64 {
        let Workspace { induced, weights, cells, .. } = workspace;
        let [sum] = match index {
            DistanceIndex::Tree(_) => self.on_tree(induced, |place| [weights[place]], cells),
            DistanceIndex::Matrix(square) => self.on_matrix(square, tips, |place| [weights[place]]),
        };
        sum
    }

    fn lanes(
        &self,
        index: &DistanceIndex,
        tips: &[u32],
        ranks: &[u32],
        weights: &LaneWeights,
        workspace: &mut Workspace,
    ) -> [f64; LANES] {
        let level = workspace.level();
        dispatch!(level, simd => in_lanes(simd, self, index, tips, ranks, weights, workspace))
    }
}

#[simd]
fn in_lanes<S: Simd, K: Kernel>(
    _: S,
    kernel: &K,
    index: &DistanceIndex,
    tips: &[u32],
    ranks: &[u32],
    weights: &LaneWeights,
    workspace: &mut Workspace,
) -> [f64; LANES] {
    let weights = weights.by_place(ranks);
    match index {
        DistanceIndex::Tree(_) => {
            kernel.on_tree(&workspace.induced, weights, &mut workspace.lane_cells)
        }
        DistanceIndex::Matrix(square) => kernel.on_matrix(square, tips, weights),
    }
}
