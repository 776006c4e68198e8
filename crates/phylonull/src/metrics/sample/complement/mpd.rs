//! MPD loses each missing tip's distances to all others, which counts their own pairs twice.

use crate::metrics::sample::metric::Loss;
use crate::metrics::sample::workspace::{DistanceIndex, Evaluate, Workspace};
use crate::tree::BinaryTree;

pub(crate) struct RowSums<'a> {
    kernel: &'a dyn Evaluate,
    index: &'a DistanceIndex<'a>,
    /// Each tip's sum of distances to all others.
    sums: Vec<f64>,
}

impl<'a> RowSums<'a> {
    pub fn new(kernel: &'a dyn Evaluate, index: &'a DistanceIndex<'a>) -> Self {
        let sums = match index {
            DistanceIndex::Tree(indexed) => on_tree(indexed.tree),
            DistanceIndex::Matrix(square) => {
                (0..square.size).map(|tip| square.row(tip).iter().sum()).collect()
            }
        };
        Self { kernel, index, sums }
    }
}

fn on_tree(tree: &BinaryTree) -> Vec<f64> {
    let size = |node: usize| f64::from(tree.sizes[node]);
    // From the top of each branch to the tips below it, and from each node to the tips outside it.
    let (mut below, mut outside) = (tree.lengths.clone(), vec![0.0; tree.nodes()]);
    for (node, [a, b]) in tree.merges() {
        below[node] = below[a] + below[b] + size(node) * tree.lengths[node];
    }
    for (node, [a, b]) in tree.merges().rev() {
        for (child, sister) in [(a, b), (b, a)] {
            let others = size(tree.root()) - size(child);
            outside[child] = outside[node] + below[sister] + others * tree.lengths[child];
        }
    }
    outside.truncate(tree.tips());
    outside
}

impl Loss for RowSums<'_> {
    fn of(&self, missing: &[u32], workspace: &mut Workspace) -> f64 {
        let to_all: f64 = missing.iter().map(|&tip| self.sums[tip as usize]).sum();
        to_all - workspace.presence_sum(self.kernel, self.index, missing)
    }
}
