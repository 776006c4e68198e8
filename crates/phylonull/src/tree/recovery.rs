//! The tree whose distances a matrix holds, if there is one, in O(s²) for s taxa.
//!
//! Seen from any point of a tree, two tips part at depth (hᵢ + hⱼ − dᵢⱼ)/2 (Farris et al. 1970).
//! Prim's algorithm on those depths lists the tips in tree order, each with the depth at which it
//! parts from the one before. Every cell is then held against that tree.

use super::{Tree, rounding};

/// No cell may miss the tree by more than this share of the usual distance, or of their range,
const MISFIT: f64 = 1e-6;
/// or by more than this share of itself,
const MISFIT_OF_CELL: f64 = 1e-4;
/// beyond this share of the usual distance, which arithmetic can explain.
const ARITHMETIC: f64 = 1e-12;

/// Nodes that are closer than this share of their depth, or of the usual distance, are one.
const SAME_DEPTH: f64 = 16.0 * f64::EPSILON;

/// A tree with the distances of a matrix. Its root is arbitrary, unless it is dated.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RecoveredTree {
    pub tree: Tree,
    /// The tip of each row.
    pub tips: Vec<u32>,
    /// The most by which a cell differs from its distance along the tree.
    pub misfit: f64,
}

impl RecoveredTree {
    /// `cells` is a square of `size` rows, and may hold anything. Its diagonal is not read.
    pub fn of(cells: &[f64], size: usize) -> Option<Self> {
        if size < 2 {
            return None;
        }
        let rows: Vec<&[f64]> = cells.chunks(size).collect();
        let depths = depths(&rows);
        let order = in_tree_order(&rows, &depths)?;
        let usual = usual_distance(&rows);
        let misfit = misfit(&rows, &depths, &order, usual)?;
        let (tree, tips) = build(&depths, &order, usual, misfit)?;
        Some(Self { tree, tips, misfit })
    }
}

/// Each taxon's distance from the midpoint if they are all equal, and otherwise from the first
/// taxon. Either way, rows that are in the order of a tree's tips stay in that order.
fn depths(rows: &[&[f64]]) -> Vec<f64> {
    let from = |taxon: usize| {
        let mut row = rows[taxon].to_vec();
        row[taxon] = 0.0;
        row
    };
    let furthest = |row: &[f64]| (0..row.len()).max_by(|&a, &b| row[a].total_cmp(&row[b]));
    let first = from(0);
    let one_end = from(furthest(&first).unwrap_or(0));
    let other = furthest(&one_end).unwrap_or(0);
    let from_midpoint = |(a, b): (&f64, f64)| a.max(b) - one_end[other] / 2.0;
    let centred: Vec<f64> = one_end.iter().zip(from(other)).map(from_midpoint).collect();
    if rounding(centred.iter().copied()).is_some() { centred } else { first }
}

/// Each taxon, and the depth at which it parts from the one before.
fn in_tree_order(rows: &[&[f64]], depths: &[f64]) -> Option<Vec<(usize, f64)>> {
    // The deepest parting from a listed taxon; NaN once the taxon is listed itself.
    let mut partings = vec![f64::NEG_INFINITY; rows.len()];
    let mut order = vec![(0, f64::NEG_INFINITY)];
    while order.len() < rows.len() {
        let last = order[order.len() - 1].0;
        partings[last] = f64::NAN;
        for ((parting, depth), distance) in partings.iter_mut().zip(depths).zip(rows[last]) {
            let own = (depths[last] + depth - distance) / 2.0;
            *parting = if own > *parting { own } else { *parting };
        }
        let mut next = (0, f64::NEG_INFINITY);
        for (taxon, &parting) in partings.iter().enumerate() {
            if parting > next.1 {
                next = (taxon, parting);
            }
        }
        order.push(next.1.is_finite().then_some(next)?);
    }
    Some(order)
}

/// The largest difference between a cell and the tree, unless one is more than rounding.
fn misfit(rows: &[&[f64]], depths: &[f64], order: &[(usize, f64)], usual: f64) -> Option<f64> {
    let (mut worst, mut least, mut most) = (0.0, f64::MAX, f64::MIN);
    for (place, &(taxon, own)) in order.iter().enumerate() {
        let (row, mut fits) = (rows[taxon], true);
        let mut hold = |other: usize, parting: f64| {
            let cell = row[other];
            let miss = (depths[taxon] + depths[other] - 2.0 * parting - cell).abs();
            fits &= miss <= MISFIT_OF_CELL * cell.abs() + ARITHMETIC * usual;
            // Unlike `f64::max`, these take one instruction.
            worst = if miss > worst { miss } else { worst };
            least = if cell < least { cell } else { least };
            most = if cell > most { cell } else { most };
        };
        let mut parting = own;
        for &(other, its) in order[..place].iter().rev() {
            hold(other, parting);
            parting = if its < parting { its } else { parting };
        }
        parting = f64::INFINITY;
        for &(other, its) in &order[place + 1..] {
            parting = if its < parting { its } else { parting };
            hold(other, parting);
        }
        if !fits {
            return None;
        }
    }
    let allowed = MISFIT * usual.min(most - least) + ARITHMETIC * usual;
    (worst <= allowed && worst.is_finite()).then_some(worst)
}

/// The median of one distance from each taxon, which no outlier can move. Zeros do not count.
fn usual_distance(rows: &[&[f64]]) -> f64 {
    let across = |(taxon, row): (usize, &&[f64])| row[(taxon + rows.len() / 2) % rows.len()].abs();
    let mut some: Vec<f64> = rows.iter().enumerate().map(across).filter(|&d| d > 0.0).collect();
    some.sort_unstable_by(f64::total_cmp);
    some.get(some.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}

struct Clade {
    depth: f64,
    /// The earliest of its rows.
    first: usize,
    children: Vec<usize>,
}

/// The tree, with each node's children in the order of their rows, and the tip of each row.
fn build(
    depths: &[f64],
    order: &[(usize, f64)],
    usual: f64,
    misfit: f64,
) -> Option<(Tree, Vec<u32>)> {
    let tip = |(first, &depth): (usize, &f64)| Clade { depth, first, children: Vec::new() };
    let mut clades: Vec<Clade> = depths.iter().enumerate().map(tip).collect();
    let is_same = |a: f64, b: f64| (a - b).abs() <= SAME_DEPTH * a.abs().min(b.abs()).max(usual);
    // The inner nodes above the last tip, and the clade that waits to hang from one of them.
    let (mut open, mut waiting): (Vec<usize>, _) = (Vec::new(), order[0].0);
    for &(taxon, parting) in order[1..].iter().chain(&[(usize::MAX, f64::NEG_INFINITY)]) {
        let is_below = |depth: f64| depth > parting && !is_same(depth, parting);
        while let Some(node) = open.pop_if(|&mut node| is_below(clades[node].depth)) {
            hang(&mut clades, node, waiting);
            waiting = node;
        }
        if taxon == usize::MAX {
            break;
        }
        if !open.last().is_some_and(|&node| is_same(clades[node].depth, parting)) {
            open.push(clades.len());
            clades.push(Clade { depth: parting, first: usize::MAX, children: Vec::new() });
        }
        hang(&mut clades, open[open.len() - 1], waiting);
        waiting = taxon;
    }

    let (mut parents, mut lengths) = (Vec::new(), Vec::new());
    let (mut tips, mut count) = (vec![0; depths.len()], 0);
    let mut stack = vec![(waiting, 0, clades[waiting].depth)];
    while let Some((clade, parent, above)) = stack.pop() {
        let (depth, mut children) =
            (clades[clade].depth, std::mem::take(&mut clades[clade].children));
        if children.is_empty() {
            (tips[clade], count) = (count, count + 1);
        }
        children.sort_unstable_by_key(|&child| clades[child].first);
        stack.extend(children.into_iter().rev().map(|child| (child, parents.len() as u32, depth)));
        parents.push(parent);
        // Rounding must not make a length of 0 negative.
        let is_zero = is_same(depth, above) || (above - misfit..above).contains(&depth);
        lengths.push(if is_zero { 0.0 } else { depth - above });
    }
    let labels = parents.iter().map(|_| "").collect();
    Some((Tree::new(parents, lengths, labels).ok()?, tips))
}

fn hang(clades: &mut [Clade], parent: usize, child: usize) {
    clades[parent].first = clades[parent].first.min(clades[child].first);
    clades[parent].children.push(child);
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;

    use super::*;
    use crate::random::stream;
    use crate::testing::{distance, distances, tree, trees, with_lengths};

    fn recovered(square: &[Vec<f64>]) -> Option<RecoveredTree> {
        RecoveredTree::of(&square.concat(), square.len())
    }

    fn changed(square: &[Vec<f64>], change: impl Fn(f64) -> f64) -> Vec<Vec<f64>> {
        square.iter().map(|row| row.iter().map(|&cell| change(cell)).collect()).collect()
    }

    #[test]
    fn every_tree_is_recovered_from_its_rows_in_any_order() {
        for (seed, tree) in (0..).zip(trees([2, 3, 4, 9, 60])) {
            let tree = with_lengths(&tree, |length| length.abs());
            let (whole, mut rows) = (distances(&tree), Vec::from_iter(0..tree.tip_count()));
            let tips = recovered(&whole).unwrap_or_else(|| panic!("{tree:?}")).tips;
            assert!(tips.is_sorted() || tree.lengths()[1..].contains(&0.0), "{tips:?}");

            rows.shuffle(&mut stream(seed, &[]));
            let row = |&a: &usize| rows.iter().map(|&b| whole[a][b]).collect();
            let square: Vec<Vec<f64>> = rows.iter().map(row).collect();
            let found = recovered(&square).unwrap_or_else(|| panic!("{tree:?}"));
            let largest = square.concat().into_iter().fold(0.0, f64::max);
            let node = |row: usize| found.tree.tip_nodes()[found.tips[row] as usize];
            for (a, row) in square.iter().enumerate() {
                for (b, cell) in row.iter().enumerate() {
                    assert!(
                        (distance(&found.tree, node(a), node(b)) - cell).abs() <= 1e-13 * largest
                    );
                }
            }
            assert!(found.tree.is_ultrametric() || !tree.is_ultrametric());
            assert!(found.tree.lengths().iter().all(|&length| length >= 0.0), "{found:?}");
        }
    }

    #[test]
    fn rounding_is_allowed_and_no_more() {
        let square = distances(&tree(phylonull_synth::Shape::Yule, 40, 1));
        let written = changed(&square, |cell| format!("{cell:.8e}").parse().unwrap());
        assert!(recovered(&written).is_some_and(|found| found.misfit < 1e-7));
        assert!(recovered(&changed(&square, f64::sqrt)).is_none_or(|it| it.tree.is_ultrametric()));
        for (a, b) in [(0, 39), (17, 3), (21, 38)] {
            for cell in [square[a][b] * 1.0001, f64::NAN, f64::INFINITY] {
                let mut other = square.clone();
                other[a][b] = cell;
                assert_eq!(recovered(&other), None);
                other[b][a] = cell;
                assert_eq!(recovered(&other), None);
            }
        }
    }

    #[test]
    fn neither_an_outlier_nor_an_offset_hides_that_a_matrix_is_no_tree() {
        let points = (0..12).map(|point| [f64::from(point % 4), f64::from(point / 4)]);
        let from = |[x, y]: [f64; 2]| points.clone().map(|[a, b]| (a - x).hypot(b - y)).collect();
        let plane: Vec<Vec<f64>> = points.clone().map(from).collect();
        assert_eq!(recovered(&plane), None);
        assert_eq!(recovered(&changed(&plane, |cell| cell + 1e8)), None);
        for outlier in [0, 5] {
            let mut square = plane.clone();
            (0..12).for_each(|other| [square[outlier][other], square[other][outlier]] = [1e14; 2]);
            assert_eq!(recovered(&square), None);
        }
    }
}
