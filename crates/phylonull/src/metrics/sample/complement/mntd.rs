//! MNTD loses the missing tips' own distances, and the tips nearest to them must look further.

use crate::data::SquareMatrix;
use crate::metrics::sample::metric::Loss;
use crate::metrics::sample::workspace::{DistanceIndex, Workspace};
use crate::tree::BinaryTree;

/// A distance, and the tip that lies there.
type Near = (f64, u32);

const NOWHERE: Near = (f64::INFINITY, u32::MAX);

fn nearer(a: Near, b: Near) -> Near {
    if b.0 < a.0 { b } else { a }
}

pub(crate) struct Neighbours<'a> {
    search: Search<'a>,
    /// Each tip's distance to its nearest neighbour in the whole pool.
    distances: Vec<f64>,
    /// Each tip, after that neighbour; ascending.
    by_neighbour: Vec<[u32; 2]>,
    /// Where each neighbour's tips start in `by_neighbour`.
    starts: Vec<u32>,
}

enum Search<'a> {
    Tree(TreeSearch<'a>),
    Matrix(&'a SquareMatrix),
}

impl<'a> Neighbours<'a> {
    pub fn new(index: &'a DistanceIndex) -> Self {
        let (search, nearest): (_, Vec<Near>) = match index {
            DistanceIndex::Tree(indexed) => {
                let search = TreeSearch::new(indexed.tree);
                let nearest = search.outside[..index.tips()].to_vec();
                (Search::Tree(search), nearest)
            }
            DistanceIndex::Matrix(square) => {
                let nearest = (0..square.size as u32).map(|tip| in_matrix(square, tip, &[]));
                (Search::Matrix(square), nearest.collect())
            }
        };
        let mut by_neighbour: Vec<[u32; 2]> =
            (0..).zip(&nearest).map(|(tip, near)| [near.1, tip]).collect();
        by_neighbour.sort_unstable();
        let start = |tip: u32| by_neighbour.partition_point(|pair| pair[0] < tip) as u32;
        let starts = (0..=nearest.len() as u32).map(start).collect();
        Self {
            search,
            distances: nearest.iter().map(|near| near.0).collect(),
            by_neighbour,
            starts,
        }
    }
}

impl Loss for Neighbours<'_> {
    fn of(&self, missing: &[u32], workspace: &mut Workspace) -> f64 {
        let mut loss = 0.0;
        for gone in missing.iter().map(|&tip| tip as usize) {
            loss += self.distances[gone];
            for &[_, tip] in
                &self.by_neighbour[self.starts[gone] as usize..self.starts[gone + 1] as usize]
            {
                if missing.binary_search(&tip).is_err() {
                    let distance = match &self.search {
                        Search::Tree(search) => search.nearest(tip, missing, &mut workspace.nodes),
                        Search::Matrix(square) => in_matrix(square, tip, missing).0,
                    };
                    loss += self.distances[tip as usize] - distance;
                }
            }
        }
        loss
    }
}

fn in_matrix(square: &SquareMatrix, tip: u32, missing: &[u32]) -> Near {
    let mut nearest = NOWHERE;
    for (other, &distance) in (0..).zip(square.row(tip as usize)) {
        if distance < nearest.0 && other != tip && missing.binary_search(&other).is_err() {
            nearest = (distance, other);
        }
    }
    nearest
}

/// The nearest tips of the whole pool, which bound those of any part of it.
struct TreeSearch<'a> {
    tree: &'a BinaryTree,
    parents: Vec<u32>,
    /// From the top of each branch to the tips below it.
    below: Vec<Near>,
    /// From each node to the tips that are not below it.
    outside: Vec<Near>,
}

impl<'a> TreeSearch<'a> {
    fn new(tree: &'a BinaryTree) -> Self {
        let along = |(distance, tip): Near, node: usize| (distance + tree.lengths[node], tip);
        let mut below: Vec<Near> =
            (0..tree.tips()).map(|tip| along((0.0, tip as u32), tip)).collect();
        for (node, [a, b]) in tree.merges() {
            below.push(along(nearer(below[a], below[b]), node));
        }
        let mut outside = vec![NOWHERE; tree.nodes()];
        for (node, [a, b]) in tree.merges().rev() {
            for (child, sister) in [(a, b), (b, a)] {
                outside[child] = along(nearer(below[sister], outside[node]), child);
            }
        }
        Self { tree, parents: tree.parents(), below, outside }
    }

    /// Climbs from the tip and searches each sister clade, while either can hold a nearer tip.
    fn nearest(&self, tip: u32, missing: &[u32], waiting: &mut Vec<(u32, f64)>) -> f64 {
        let (tree, is_left) = (self.tree, |near: Near| missing.binary_search(&near.1).is_err());
        let children = |node: usize| tree.children[node - tree.tips()];
        let (mut node, mut climbed, mut best) = (tip as usize, 0.0, f64::INFINITY);
        waiting.clear();
        while climbed + self.outside[node].0 < best {
            if is_left(self.outside[node]) {
                return climbed + self.outside[node].0;
            }
            let parent = self.parents[node] as usize;
            climbed += tree.lengths[node];
            waiting
                .push((children(parent)[usize::from(children(parent)[0] == node as u32)], climbed));
            while let Some((clade, to_top)) = waiting.pop() {
                let clade = clade as usize;
                let bound = to_top + self.below[clade].0;
                if bound < best && is_left(self.below[clade]) {
                    best = bound;
                } else if bound < best && clade >= tree.tips() {
                    waiting
                        .extend(children(clade).map(|child| (child, to_top + tree.lengths[clade])));
                }
            }
            node = parent;
        }
        best
    }
}
