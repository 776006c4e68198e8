//! Cutting a tree into strict bins, and merging those that are too small.
//!
//! A tip's *crown* is its first ancestor beyond the cut. A bin is *full* once it is large enough, and
//! *loose* until then. Its *anchor* is the node from which distances to it are measured.

use super::rooted::{Node, RootedTree};

/// A full bin. Of two, the lesser is the nearer: then a strict one, then the first in the file.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Anchor {
    depth: f64,
    is_merged: bool,
    rank: usize,
    node: usize,
}

/// What a node hands its parent.
#[derive(Debug, Clone, Copy)]
struct Holding {
    full: Option<Anchor>,
    loose_tips: u64,
    /// That of the nearest loose anchor.
    loose_depth: f64,
}

impl Holding {
    const NOTHING: Self = Self { full: None, loose_tips: 0, loose_depth: f64::INFINITY };

    fn add(&mut self, more: Self) {
        self.full =
            [self.full, more.full].into_iter().flatten().reduce(|a, b| if b < a { b } else { a });
        self.loose_tips += more.loose_tips;
        self.loose_depth = self.loose_depth.min(more.loose_depth);
    }
}

/// Each tip's bin, unless it stays loose, and its strict bin. Both follow the file's order.
pub(super) fn bins(
    RootedTree(nodes): &RootedTree,
    cut: f64,
    min_size: u64,
    merges: bool,
) -> (Vec<Option<u32>>, Vec<u32>) {
    let (mut depths, mut crowns) = (vec![0.0; nodes.len()], vec![None; nodes.len()]);
    // The greatest depth at or above each node, the root excepted.
    let mut deepest = vec![f64::NEG_INFINITY; nodes.len()];
    // For each crown: the number of its tips, and the first of them.
    let mut strict: Vec<(u64, Option<usize>)> = vec![(0, None); nodes.len()];
    for (place, node) in nodes.iter().enumerate() {
        depths[place] = depths[node.parent] + node.length;
        let is_crown = node.tip.is_some() || (place > 0 && depths[place] >= cut);
        crowns[place] = crowns[node.parent].or(is_crown.then_some(place));
        if place > 0 {
            deepest[place] = deepest[node.parent].max(depths[place]);
        }
        if let Some((size, first)) =
            crowns[place].filter(|_| node.tip.is_some()).map(|it| &mut strict[it])
        {
            *size += 1;
            *first = first.filter(|&first| nodes[first].rank < node.rank).or(Some(place));
        }
    }

    // The anchor of the bin that takes all the tips that are still loose at a node.
    let (mut fates, mut holdings) = (vec![None; nodes.len()], vec![Holding::NOTHING; nodes.len()]);
    for (place, node) in nodes.iter().enumerate().rev() {
        let (mut own, depth) = (holdings[place], depths[place]);
        let anchor = |is_merged| Anchor { depth, is_merged, rank: node.rank, node: place };
        let is_step = place == 0 || depth > deepest[node.parent];
        match strict[place] {
            (size, Some(_)) if size >= min_size => {
                (own.full, fates[place]) = (Some(anchor(false)), Some(place));
            }
            (size, Some(first)) => (own.loose_tips, own.loose_depth) = (size, depths[first]),
            _ if !merges || !is_step || own.loose_tips == 0 => {}
            _ => {
                let is_nearer = own.full.is_none_or(|full| own.loose_depth < full.depth);
                let founded = (own.loose_tips >= min_size && is_nearer).then(|| anchor(true));
                fates[place] = founded.or(own.full).map(|full| full.node);
                own.loose_depth = depth;
                if fates[place].is_some() {
                    own = Holding { full: own.full, ..Holding::NOTHING };
                    own.add(Holding { full: founded, ..Holding::NOTHING });
                }
            }
        }
        holdings[node.parent].add(own);
    }
    for (place, node) in nodes.iter().enumerate() {
        fates[place] = fates[place].or(fates[node.parent]);
    }
    (numbered(nodes, &fates), numbered(nodes, &crowns).into_iter().flatten().collect())
}

/// For each tip, the place of its anchor among all the tips' anchors.
fn numbered(nodes: &[Node], anchors: &[Option<usize>]) -> Vec<Option<u32>> {
    let of_tips =
        || nodes.iter().zip(anchors).filter_map(|(node, &anchor)| Some((node.tip?, anchor)));
    let mut used: Vec<usize> = of_tips().filter_map(|tip| tip.1).collect();
    // A new root has the rank of the node below it.
    used.sort_by_key(|&anchor| (nodes[anchor].rank, anchor));
    used.dedup();
    let (mut numbers, mut found) = (vec![0; nodes.len()], vec![None; of_tips().count()]);
    (0..).zip(used).for_each(|(number, anchor)| numbers[anchor] = number);
    of_tips().for_each(|(tip, anchor)| found[tip] = anchor.map(|anchor| numbers[anchor]));
    found
}
