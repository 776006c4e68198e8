//! PD loses the clades that are wholly missing, and without the root any branch above all the rest.

use crate::metrics::sample::metric::Loss;
use crate::metrics::sample::workspace::{DistanceIndex, Workspace};
use crate::tree::BinaryTree;

pub(crate) struct Branches<'a> {
    /// With each node's parent. A matrix has no branches.
    tree: Option<(&'a BinaryTree, Vec<u32>)>,
    with_root: bool,
}

impl<'a> Branches<'a> {
    pub fn new(index: &'a DistanceIndex, with_root: bool) -> Self {
        let tree = match index {
            DistanceIndex::Tree(indexed) => Some((indexed.tree, indexed.tree.parents())),
            DistanceIndex::Matrix(_) => None,
        };
        Self { tree, with_root }
    }
}

impl Loss for Branches<'_> {
    fn of(&self, missing: &[u32], workspace: &mut Workspace) -> f64 {
        let Some((tree, parents)) = &self.tree else { return f64::NAN };
        // The largest missing clades so far, in the order of their tips.
        let (clades, mut loss) = (&mut workspace.nodes, 0.0);
        clades.clear();
        for mut node in missing.iter().copied() {
            loss += tree.lengths[node as usize];
            while clades.pop_if(|last| parents[last.0 as usize] == parents[node as usize]).is_some()
            {
                node = parents[node as usize];
                loss += tree.lengths[node as usize];
            }
            clades.push((node, 0.0));
        }
        let mut top = tree.root();
        while !self.with_root
            && let [larger, smaller] = tree.children[top - tree.tips()]
            && clades.iter().any(|clade| clade.0 == smaller)
        {
            top = larger as usize;
            loss += tree.lengths[top];
        }
        loss
    }
}
