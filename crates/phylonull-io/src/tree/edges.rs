//! A tree given as a list of edges, as ape and scikit-bio hold one.

use crate::wording::quoted;
use crate::{Error, Result, limits};
use phylonull::Labels;

const NONE: usize = usize::MAX;

/// Renumbers the nodes in preorder, in O(n).
pub(super) fn in_preorder(
    edges: &[(usize, usize)],
    lengths: Option<&[f64]>,
    labels: &[impl AsRef<str>],
) -> Result<Nodes> {
    let count = labels.len();
    let not_a_tree = |why: String| Error::input(format!("this is not a tree: {why}"));
    let name = |node: usize| match labels[node].as_ref() {
        "" => "an unnamed node".to_owned(),
        label => quoted(label),
    };
    if let Some(lengths) = lengths.filter(|lengths| lengths.len() != edges.len()) {
        return Err(not_a_tree(format!("{} edges have {} lengths", edges.len(), lengths.len())));
    }
    let (mut edge_above, mut last_child) = (vec![NONE; count], vec![NONE; count]);
    let mut elder_sibling = vec![NONE; count];
    for (edge, &(parent, child)) in edges.iter().enumerate() {
        if parent.max(child) >= count {
            return Err(not_a_tree(format!("edge {} leads to no node", edge + 1)));
        }
        if std::mem::replace(&mut edge_above[child], edge) != NONE {
            return Err(not_a_tree(format!("{} has two parents", name(child))));
        }
        elder_sibling[child] = std::mem::replace(&mut last_child[parent], child);
    }
    limits::TIPS.check(last_child.iter().filter(|&&child| child == NONE).count())?;
    let mut roots = (0..count).filter(|&node| edge_above[node] == NONE);
    let root = roots.next().ok_or_else(|| not_a_tree("it has no root".into()))?;
    if let Some(other) = roots.next() {
        return Err(not_a_tree(format!("it is in pieces, one topped by {}", name(other))));
    }
    let (mut nodes, mut waiting) = (Nodes::default(), vec![(root, 0)]);
    while let Some((node, parent)) = waiting.pop() {
        let number = nodes.parents.len() as u32;
        nodes.parents.push(parent);
        nodes.lengths.push(*lengths.and_then(|all| all.get(edge_above[node])).unwrap_or(&f64::NAN));
        nodes.labels.push(labels[node].as_ref());
        let mut child = last_child[node];
        while child != NONE {
            waiting.push((child, number));
            child = elder_sibling[child];
        }
    }
    if nodes.parents.len() < count {
        return Err(not_a_tree("some of its edges form a cycle".into()));
    }
    Ok(nodes)
}

/// A tree's nodes in preorder. A missing length is NaN.
#[derive(Default)]
pub(super) struct Nodes {
    pub parents: Vec<u32>,
    pub lengths: Vec<f64>,
    pub labels: Labels,
}
