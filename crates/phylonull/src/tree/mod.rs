//! The tree as it was written, and the forms that computation uses.

mod ancestors;
mod binary;
mod induced;
mod labels;
mod recovery;

pub(crate) use ancestors::Ancestors;
pub(crate) use binary::BinaryTree;
pub(crate) use induced::{Gap, IndexedTree, Induced};
pub use labels::Labels;
pub(crate) use recovery::RecoveredTree;

use crate::wording::quoted;
use crate::{Error, Result};

/// Above this, fourth powers of distances summed over many tips could overflow.
const LONGEST_BRANCH: f64 = 1e50;

/// Root-to-tip distances that differ by less than this share of the largest count as equal.
pub(crate) const ULTRAMETRIC_TOLERANCE: f64 = 1e-5;

/// An immutable rooted tree, held as arrays.
///
/// Invariants, checked when it is made:
/// - Nodes are numbered in preorder, as a Newick file opens them. The root is 0, a parent comes
///   before its children, and a clade's nodes are consecutive.
/// - Tips are numbered from 0 in that same order, so a clade's tips are consecutive too.
/// - Lengths are finite, and may be zero or negative. The root's is 0.
///
/// Polytomies and single-child nodes are kept. Labels may be empty or repeated.
#[derive(Debug, Clone, PartialEq)]
pub struct Tree {
    parents: Vec<u32>,
    lengths: Vec<f64>,
    labels: Labels,
    tip_nodes: Vec<u32>,
}

impl Tree {
    /// Makes a tree from one entry for each node, in preorder. The root's parent and length are
    /// ignored.
    ///
    /// ```
    /// // ((a:1,b:2):1,c:4);
    /// let labels = ["", "", "a", "b", "c"].into_iter().collect();
    /// let tree = phylonull::Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
    /// assert_eq!((tree.tip_count(), tree.tip_name(2)), (3, "c"));
    /// # Ok::<(), phylonull::Error>(())
    /// ```
    pub fn new(mut parents: Vec<u32>, mut lengths: Vec<f64>, labels: Labels) -> Result<Self> {
        let nodes = parents.len();
        if nodes == 0 || nodes > i32::MAX as usize || [lengths.len(), labels.len()] != [nodes; 2] {
            return Err(Error::Data(
                "a tree needs a parent, length and label for each node".into(),
            ));
        }
        (parents[0], lengths[0]) = (0, 0.0);
        let mut tip_nodes = Vec::new();
        for node in 1..nodes as u32 {
            // In preorder the parent is the previous node or one of its ancestors.
            let (parent, mut open) = (parents[node as usize], node - 1);
            if open != parent {
                tip_nodes.push(open);
            }
            while open > parent {
                open = parents[open as usize];
            }
            if open != parent {
                return Err(Error::Data(format!("node {node} of the tree is not in preorder")));
            }
        }
        tip_nodes.push(nodes as u32 - 1);
        if let Some(node) = lengths.iter().position(|w| w.is_nan() || w.abs() > LONGEST_BRANCH) {
            let place = match labels.get(node) {
                "" => format!("node {node}"),
                label => quoted(label),
            };
            return Err(Error::Data(format!(
                "the branch above {place} has length {:e}; lengths must be within ±{LONGEST_BRANCH:e}",
                lengths[node]
            )));
        }
        Ok(Self { parents, lengths, labels, tip_nodes })
    }

    /// Each node's parent; the root is its own.
    pub fn parents(&self) -> &[u32] {
        &self.parents
    }

    /// The length of the branch above each node.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// Each node's label.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The node of each tip.
    pub fn tip_nodes(&self) -> &[u32] {
        &self.tip_nodes
    }

    /// The number of tips, which is at least 1.
    pub fn tip_count(&self) -> usize {
        self.tip_nodes.len()
    }

    /// The label of a tip.
    pub fn tip_name(&self, tip: usize) -> &str {
        self.labels.get(self.tip_nodes[tip] as usize)
    }

    /// Each node's distance from the root.
    pub fn depths(&self) -> Vec<f64> {
        let mut depths = self.lengths.clone();
        for node in 1..depths.len() {
            depths[node] += depths[self.parents[node] as usize];
        }
        depths
    }

    /// Whether all tips are equally far from the root, to 1 part in 100,000.
    pub fn is_ultrametric(&self) -> bool {
        let depths = self.depths();
        rounding(self.tip_nodes.iter().map(|&node| depths[node as usize])).is_some()
    }
}

/// The range of root-to-tip distances, if it is no more than the rounding of a dated tree.
fn rounding(depths: impl Iterator<Item = f64>) -> Option<f64> {
    let (low, high) = depths.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    (high - low <= ULTRAMETRIC_TOLERANCE * high.abs()).then_some(high - low)
}
