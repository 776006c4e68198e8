//! Trees, or a distance matrix in their place, and the rules for branch lengths.

mod commas;
mod edges;
mod matrix;
mod newick;
mod nexus;
mod reader;
mod statements;
mod taxa;
mod tokens;

use std::sync::Arc;

use phylonull::diagnostic::{Warning, flag};
use phylonull::{DistanceMatrix, Distances, Tree, message};

pub use reader::TreeReader;
pub(crate) use reader::is_surely_a_tree;

use self::edges::Nodes;
use crate::error::about;
use crate::wording::{counted, grouped, quoted};
use crate::{Error, InputOptions, MissingLengths, NegativeLengths, Result};

/// A tree as it was written, perhaps with branches that lack a length, or a distance matrix.
#[derive(Debug, Clone)]
pub struct ParsedTree {
    source: String,
    /// Its place in a file of several trees, from 1.
    number: usize,
    pub(crate) format: &'static str,
    /// A missing length is 0 here.
    pub(crate) written: Distances,
    /// The nodes whose branch has no length.
    pub(crate) missing: Vec<u32>,
    warnings: Vec<Warning>,
}

impl ParsedTree {
    /// Makes a tree from its edges, each a `(parent, child)` pair.
    ///
    /// Nodes are indices into `labels`, numbered in any way; children keep the order of their
    /// edges. `lengths` has one entry for each edge, NaN where it is missing. `name` is for
    /// messages. Cycles, forests and nodes with two parents are refused.
    pub fn from_edges(
        name: &str,
        edges: &[(usize, usize)],
        lengths: Option<&[f64]>,
        labels: &[impl AsRef<str>],
    ) -> Result<Self> {
        edges::in_preorder(edges, lengths, labels)
            .and_then(|nodes| Self::from_nodes(name, "in memory", nodes))
            .map_err(|error| error.in_file(name))
    }

    /// Lets a distance matrix stand in for a tree. `name` is for messages.
    pub fn from_matrix(name: &str, matrix: DistanceMatrix) -> Self {
        Self::new(name, "distance matrix", Distances::Matrix(Arc::new(matrix)), Vec::new())
    }

    fn from_nodes(name: &str, format: &'static str, mut nodes: Nodes) -> Result<Self> {
        let mut missing = Vec::new();
        for (node, length) in nodes.lengths.iter_mut().enumerate().skip(1) {
            if length.is_nan() {
                missing.push(node as u32);
                *length = 0.0;
            }
        }
        let tree = Tree::new(nodes.parents, nodes.lengths, nodes.labels)?;
        Ok(Self::new(name, format, Distances::Tree(Arc::new(tree)), missing))
    }

    fn new(name: &str, format: &'static str, written: Distances, missing: Vec<u32>) -> Self {
        Self { source: name.into(), number: 1, format, written, missing, warnings: Vec::new() }
    }

    /// [`Self::accept`], with warnings as data.
    #[doc(hidden)]
    pub fn into_distances(
        self,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Distances> {
        about(&self.source, warnings, |warnings| {
            warnings.extend(self.warnings.iter().cloned());
            match &self.written {
                Distances::Tree(tree) => {
                    let tree = self.mend(tree, options, warnings)?;
                    warnings.extend(coarse_dates_warning(&tree));
                    Ok(Distances::Tree(tree))
                }
                _ if options.missing_lengths.is_some() || options.negative_lengths.is_some() => {
                    Err(Error::input("a distance matrix has no branches").advise(message![
                        "leave out ",
                        flag("missing-lengths"),
                        " and ",
                        flag("negative-lengths")
                    ]))
                }
                matrix => Ok(matrix.clone()),
            }
        })
        .map_err(|e| if self.number > 1 { e.at(format_args!("tree {}", self.number)) } else { e })
    }

    fn mend(
        &self,
        tree: &Arc<Tree>,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Arc<Tree>> {
        let stand_in = self.stand_in_length(tree, options, warnings)?;
        let negative: Vec<_> =
            (0..tree.lengths().len()).filter(|&node| tree.lengths()[node] < 0.0).collect();
        if let (Some(&first), None) = (negative.first(), options.negative_lengths) {
            warnings.push(
                message![
                    format!(
                        "{} a negative length, such as {} above {}; lengths are used as written, \
                         unless you give ",
                        counted(negative.len(), "branch has", "branches have"),
                        tree.lengths()[first],
                        describe(tree, first)
                    ),
                    flag("negative-lengths").is("zero")
                ]
                .warning("negative-lengths"),
            );
        }
        let is_zeroed = options.negative_lengths == Some(NegativeLengths::Zero);
        if stand_in == 0.0 && (negative.is_empty() || !is_zeroed) {
            return Ok(Arc::clone(tree));
        }
        let mut lengths = tree.lengths().to_vec();
        self.missing.iter().for_each(|&node| lengths[node as usize] = stand_in);
        negative.iter().filter(|_| is_zeroed).for_each(|&node| lengths[node] = 0.0);
        Ok(Arc::new(Tree::new(tree.parents().to_vec(), lengths, tree.labels().clone())?))
    }

    /// The length of the branches that have none.
    fn stand_in_length(
        &self,
        tree: &Tree,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<f64> {
        let branches = tree.lengths().len() - 1;
        match (self.missing.first(), options.missing_lengths) {
            (None, _) | (_, Some(MissingLengths::Zero)) => Ok(0.0),
            (_, Some(MissingLengths::One)) => Ok(1.0),
            _ if self.missing.len() == branches => {
                warnings.push(Warning::new(
                    "no-lengths",
                    "the tree has no branch lengths, so each is taken as 1",
                ));
                Ok(1.0)
            }
            (Some(&first), None) => Err(Error::input(format!(
                "no length is given for {} of the {} branches, such as the one above {}",
                grouped(self.missing.len()),
                grouped(branches),
                describe(tree, first as usize)
            ))
            .advise(message![
                "mend the tree, or give ",
                flag("missing-lengths").is("zero"),
                " or ",
                flag("missing-lengths").is("one")
            ])),
        }
    }
}

/// A tree that just misses being ultrametric is nearly always a dated one with too few decimals.
fn coarse_dates_warning(tree: &Tree) -> Option<Warning> {
    const NEARLY_DATED: f64 = 0.01;
    let depths = tree.depths();
    let of_tips = tree.tip_nodes().iter().map(|&node| depths[node as usize]);
    let (low, high) = (of_tips.clone().reduce(f64::min)?, of_tips.reduce(f64::max)?);
    (high - low <= NEARLY_DATED * high && !tree.is_ultrametric()).then(|| {
        Warning::new("nearly-dated", format!(
            "the tree looks dated, but its tips' depths differ by 1 part in {}, so it is taken as \
             undated; rounding can then split equal distances and make P values of few taxa too \
             small, and MNTD has no exact null; save it with more decimals",
            grouped((high / (high - low)) as usize)
        ))
    })
}

/// Names a node so that the user can find it: a tip by its name, a clade by its outermost tips.
pub(crate) fn describe(tree: &Tree, node: usize) -> String {
    let parents = tree.parents();
    let end = (node + 1..parents.len()).find(|&later| (parents[later] as usize) < node);
    let tips_before = |node: usize| tree.tip_nodes().partition_point(|&tip| (tip as usize) < node);
    let (first, last) = (tips_before(node), tips_before(end.unwrap_or(parents.len())) - 1);
    let name = |tip| quoted(tree.tip_name(tip));
    match (tree.tip_nodes()[first] as usize == node, first == last) {
        (true, _) if tree.tip_name(first).is_empty() => format!("tip {}, unnamed", first + 1),
        (true, _) => name(first),
        (false, true) => format!("an ancestor of {} alone", name(first)),
        (false, false) => format!("the clade from {} to {}", name(first), name(last)),
    }
}
