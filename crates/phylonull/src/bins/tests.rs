//! The bins, held against their definition on a matrix of distances between all nodes.

use std::collections::BTreeSet;

use phylonull_synth::Shape;

use super::*;
use crate::options::Root;
use crate::testing::{assert_close, distances, tree, with_lengths};

struct PlainBin {
    tips: Vec<usize>,
    anchor: usize,
    is_full: bool,
    is_strict: bool,
}

fn ancestors(nodes: &[rooted::Node], node: usize) -> Vec<usize> {
    std::iter::successors(Some(node), |&it| (it > 0).then(|| nodes[it].parent)).collect()
}

fn node_distances(nodes: &[rooted::Node]) -> Vec<Vec<f64>> {
    let paths =
        Vec::from_iter((0..nodes.len()).map(|it| BTreeSet::from_iter(ancestors(nodes, it))));
    let between = |a: usize, b| paths[a].symmetric_difference(b).map(|&it| nodes[it].length).sum();
    (0..nodes.len()).map(|a| paths.iter().map(|b| between(a, b)).collect()).collect()
}

fn plain_bins(
    nodes: &[rooted::Node],
    span: f64,
    min_size: usize,
    merges: bool,
) -> Vec<Option<u32>> {
    let d = node_distances(nodes);
    let mut tips = Vec::from_iter((0..nodes.len()).filter(|&it| nodes[it].tip.is_some()));
    tips.sort_by_key(|&tip| nodes[tip].rank);
    let pairs =
        tips.iter().flat_map(|&a| tips.iter().filter(move |&&b| b != a).map(move |&b| (a, b)));
    let cut = (pairs.map(|(a, b)| d[a][b]).fold(f64::MIN, f64::max) - span) / 2.0;
    let crown = |tip| {
        ancestors(nodes, tip).into_iter().rfind(|&it| it > 0 && d[0][it] >= cut).unwrap_or(tip)
    };
    let crowns = BTreeSet::from_iter(tips.iter().map(|&tip| crown(tip)));
    let strict = |&own: &usize| {
        let tips = Vec::from_iter(tips.iter().copied().filter(|&tip| crown(tip) == own));
        let is_full = tips.len() >= min_size;
        PlainBin { anchor: if is_full { own } else { tips[0] }, tips, is_full, is_strict: true }
    };
    let mut bins = Vec::from_iter(crowns.iter().map(strict));
    for v in (0..nodes.len()).rev().filter(|_| merges) {
        let above = ancestors(nodes, v);
        let is_flat = above[1..].iter().any(|&it| it > 0 && d[0][v] <= d[0][it]);
        if is_flat || above.iter().any(|it| crowns.contains(it)) {
            continue;
        }
        let is_under = |bin: &PlainBin| ancestors(nodes, bin.anchor).contains(&v);
        let loose = Vec::from_iter(bins.extract_if(.., |bin| !bin.is_full && is_under(bin)));
        let Some(s) = loose.iter().map(|bin| d[v][bin.anchor]).reduce(f64::min) else { continue };
        let tips = Vec::from_iter(loose.into_iter().flat_map(|bin| bin.tips));
        let key = |bin: &PlainBin| (d[v][bin.anchor], !bin.is_strict, nodes[bin.anchor].rank);
        let full = bins.iter_mut().filter(|bin| is_under(bin));
        let nearest = full.min_by(|a, b| key(a).partial_cmp(&key(b)).unwrap());
        let is_full =
            tips.len() >= min_size && nearest.as_ref().is_none_or(|bin| s < d[v][bin.anchor]);
        match nearest.filter(|_| !is_full) {
            Some(bin) => bin.tips.extend(tips),
            None => bins.push(PlainBin { tips, anchor: v, is_full, is_strict: false }),
        }
    }
    bins.retain(|bin| bin.is_full);
    bins.sort_by_key(|bin| (nodes[bin.anchor].rank, bin.anchor));
    tips.iter()
        .map(|tip| bins.iter().position(|bin| bin.tips.contains(tip)).map(|it| it as u32))
        .collect()
}

/// Lengths are in 64ths, so that sums are exact and ties are many.
fn awkward_trees() -> impl Iterator<Item = (Tree, Vec<u32>)> {
    let shapes = Shape::ALL.into_iter().chain(Shape::DECEPTIVE);
    shapes.flat_map(|shape| [1, 2].map(|seed| (shape, seed))).map(|(shape, seed)| {
        let tree = with_lengths(&tree(shape, 45, seed), |length| (length * 64.0).round() / 64.0);
        let tips =
            (0..tree.tip_count() as u32).filter(|tip| seed == 1 || (tip % 4 > 0 && *tip > 9));
        let tips = tips.collect();
        (tree, tips)
    })
}

#[test]
fn bins_equal_their_definition() {
    for (tree, tips) in awkward_trees() {
        for root in [Root::Auto, Root::Keep, Root::Midpoint] {
            let (RootedTree(nodes), longest) = RootedTree::new(&tree, &tips, root);
            for (share, min_size, merges) in
                [(0.0, 3, true), (0.25, 6, true), (0.75, 4, true), (0.5, 2, false)]
            {
                let options = Options {
                    bin_span: Some(share * longest),
                    min_bin_size: Some(min_size as u64),
                    root: Some(root),
                    small_bins: (!merges).then_some(SmallBins::Drop),
                    ..Options::default()
                };
                let found = Bins::new(&tree, &tips, &options)
                    .map_or(vec![None; tips.len()], |it| it.of_tips);
                assert_eq!(found, plain_bins(&nodes, share * longest, min_size, merges));
            }
        }
    }
}

#[test]
fn rooting_keeps_the_distances_and_finds_the_middle() {
    for (tree, tips) in awkward_trees() {
        let (RootedTree(nodes), longest) = RootedTree::new(&tree, &tips, Root::Midpoint);
        let (expected, d) = (distances(&tree), node_distances(&nodes));
        let kept = Vec::from_iter(
            (0..nodes.len()).filter_map(|it| Some((it, tips[nodes[it].tip?] as usize))),
        );
        assert_eq!(kept.len(), tips.len());
        for (a, b) in kept.iter().flat_map(|a| kept.iter().map(move |b| (a, b))) {
            assert_close(1.0 + d[a.0][b.0], 1.0 + expected[a.1][b.1], 1e-12);
        }
        let children = |node| nodes[1..].iter().filter(|it| it.parent == node).count();
        assert!((0..nodes.len()).all(|node| children(node) != 1));
        if tree.lengths().iter().all(|&length| length >= 0.0) {
            assert_eq!(kept.iter().map(|tip| d[0][tip.0]).fold(0.0, f64::max), longest / 2.0);
        }
    }
}

#[test]
fn too_few_taxa_are_refused_and_another_unit_is_warned_of() {
    let dated = with_lengths(&tree(Shape::Yule, 30, 1), |length| 100.0 * length);
    let bins = |tips: u32| Bins::new(&dated, &Vec::from_iter(0..tips), &Options::default());
    assert!(bins(1).is_err() && bins(23).unwrap_err().to_string().contains("--min-bin-size"));
    assert_eq!(bins(30).unwrap().warning.unwrap().kind, "bin-span");
}
