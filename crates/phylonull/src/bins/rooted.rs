//! The tree that is cut into bins: pruned, without single-child nodes, and perhaps rooted anew.

use crate::Tree;
use crate::options::Root;

/// A middle that lies within this share of the longest path from a node is that node.
const AT_NODE: f64 = 1e-12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub parent: usize,
    pub length: f64,
    /// Its place in the file.
    pub rank: usize,
    /// Its place among the chosen tips.
    pub tip: Option<usize>,
}

/// The root comes first, and a parent before its children.
pub(super) struct RootedTree(pub Vec<Node>);

impl RootedTree {
    /// The tree, and the longest path between two of its tips.
    pub fn new(tree: &Tree, tips: &[u32], root: Root) -> (Self, f64) {
        let node = |(rank, (&parent, &length)): (usize, (&u32, &f64))| Node {
            parent: parent as usize,
            length,
            rank,
            tip: None,
        };
        let mut nodes: Vec<Node> =
            tree.parents().iter().zip(tree.lengths()).enumerate().map(node).collect();
        for (place, &tip) in tips.iter().enumerate() {
            nodes[tree.tip_nodes()[tip as usize] as usize].tip = Some(place);
        }
        let pruned = Self(nodes).pruned();
        let Some((longest, far_tip)) = pruned.longest_path() else { return (pruned, 0.0) };
        let is_rooted = pruned.0[1..].iter().filter(|node| node.parent == 0).count() == 2;
        if root == Root::Keep || (root == Root::Auto && is_rooted) {
            return (pruned, longest);
        }
        (pruned.rooted_above(far_tip, longest / 2.0).pruned(), longest)
    }

    fn pruned(&self) -> Self {
        let nodes = &self.0;
        let mut branches = vec![0u32; nodes.len()];
        for (place, node) in nodes.iter().enumerate().skip(1).rev() {
            branches[node.parent] += u32::from(node.tip.is_some() || branches[place] > 0);
        }
        // For each node: the nearest kept one at or above it, and the distance to that.
        let (mut kept, mut hooks) = (Vec::new(), vec![(0, 0.0); nodes.len()]);
        for (place, node) in nodes.iter().enumerate() {
            let (parent, length) = (hooks[node.parent].0, hooks[node.parent].1 + node.length);
            hooks[place] = (parent, length);
            if node.tip.is_some() || branches[place] > 1 {
                hooks[place] = (kept.len(), 0.0);
                kept.push(Node {
                    parent,
                    length: if kept.is_empty() { 0.0 } else { length },
                    ..*node
                });
            }
        }
        Self(kept)
    }

    /// Its length, and the end that is further from where it turns.
    fn longest_path(&self) -> Option<(f64, usize)> {
        let start = |(place, node): (usize, &Node)| node.tip.map(|_| (0.0, place));
        let mut furthest: Vec<Option<(f64, usize)>> =
            self.0.iter().enumerate().map(start).collect();
        let mut longest: Option<(f64, usize)> = None;
        for (place, node) in self.0.iter().enumerate().skip(1).rev() {
            let own = furthest[place].map(|(reach, tip)| (reach + node.length, tip))?;
            let other = furthest[node.parent];
            let far = other.filter(|other| other.0 > own.0).unwrap_or(own);
            if let Some(path) = other.map(|other| other.0 + own.0)
                && longest.is_none_or(|longest| path >= longest.0)
            {
                longest = Some((path, far.1));
            }
            furthest[node.parent] = Some(far);
        }
        longest
    }

    /// Roots it so far above a tip. The old root may be left with one child.
    fn rooted_above(&self, tip: usize, distance: f64) -> Self {
        let (nodes, slack) = (&self.0, AT_NODE * distance.abs());
        let (mut below, mut left) = (tip, distance);
        while nodes[below].parent != 0 && nodes[below].length < left - slack {
            (below, left) = (nodes[below].parent, left - nodes[below].length);
        }
        let (mut turned, mut places) = (Vec::new(), vec![None; nodes.len()]);
        let (mut next, mut length) = (nodes[below].parent, nodes[below].length - left);
        let splits = length > slack;
        if splits {
            turned.push(Node { parent: 0, length: 0.0, rank: nodes[below].rank, tip: None });
        }
        // The way up to the old root now leads down.
        while places[next].is_none() {
            places[next] = Some(turned.len());
            turned.push(Node { parent: turned.len().saturating_sub(1), length, ..nodes[next] });
            (next, length) = (nodes[next].parent, nodes[next].length);
        }
        for (place, node) in nodes.iter().enumerate() {
            if places[place].is_none() {
                let (parent, length) = match place == below && splits {
                    true => (0, left),
                    false => (places[node.parent].unwrap_or(0), node.length),
                };
                places[place] = Some(turned.len());
                turned.push(Node { parent, length, ..*node });
            }
        }
        Self(turned)
    }
}
