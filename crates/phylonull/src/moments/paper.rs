//! The method of C. Tsirogiannis and B. Sandel, "Computing the Skewness of the Phylogenetic Mean
//! Pairwise Distance in Linear Time", with four of its formulas corrected. All of it is O(n).

use twofloat::TwoFloat;

use super::Moments;
use super::power_sums::{Centring, PowerSums, added, shifted};
use crate::Tree;
use crate::arithmetic::{NEGLIGIBLE_SD, ONE, ZERO};
use crate::tree::{Ancestors, BinaryTree};

/// For the classes A to H, the tips that a triple of pairs covers and its number of orderings.
const CLASSES: [(usize, f64); 8] =
    [(2, 1.0), (3, 3.0), (3, 6.0), (4, 6.0), (4, 3.0), (4, 6.0), (5, 6.0), (6, 6.0)];

/// The paper's path sums for one edge.
///
/// "Across" means the unordered pairs of tips whose path uses the edge, d(u,e) is the distance
/// from tip u to its lower end, and TC(u) is the sum of tip u's distances.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EdgeSums {
    /// The number of tips below the edge.
    pub tips: usize,
    /// Σ d across the edge.
    pub tc: f64,
    /// Σ d² across the edge.
    pub sq: f64,
    /// Σ TC(u)·TC(v) across the edge.
    pub mult: f64,
    /// For the edge of tip u, Σ d(u,v)·TC(v) over the other tips.
    pub sm: Option<f64>,
    /// Σ d(u,e) over the tips below.
    pub tc_sub: f64,
    /// Σ d(u,e)² over the tips below.
    pub sq_sub: f64,
    /// Σ d(u,e) over all tips.
    pub pc: f64,
    /// Σ d(u,e)² over all tips.
    pub psq: f64,
    /// Σ over the tips below of the squared sum of their distances to the others below.
    pub qd: f64,
}

/// The path sums and triple classes of a tree, and the three moments of MPD that follow from them.
///
/// ```
/// # use phylonull::{PathSums, Tree};
/// // ((a:1,b:2):1,c:4); has the distances 3, 6 and 7.
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let sums = PathSums::new(&tree);
/// assert_eq!(sums.total(), 16.0);
/// let [mean, variance, _skewness] = sums.moments(2).unwrap();
/// assert!((mean - 16.0 / 3.0).abs() < 1e-14 && (variance - 26.0 / 9.0).abs() < 1e-14);
/// # Ok::<(), phylonull::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PathSums {
    tips: usize,
    plain: Totals,
    /// The same for centred distances, from which moments keep their digits.
    centred: Totals,
    centring: Centring,
}

impl PathSums {
    /// Takes the sums of a tree.
    pub fn new(tree: &Tree) -> Self {
        let tree = BinaryTree::whole(tree);
        let (centring, lengths) = Centring::of_tree(&tree);
        let [plain, centred] = [&tree.lengths, &lengths].map(|w| Passes::new(&tree, w).totals());
        Self { tips: tree.tips(), plain, centred, centring }
    }

    /// The sums of the edge above each node but the root, in the order of the nodes.
    pub fn edges(tree: &Tree) -> Vec<EdgeSums> {
        let binary = BinaryTree::whole(tree);
        let (passes, ancestors) = (Passes::new(&binary, &binary.lengths), Ancestors::new(&binary));
        // Each node's first and last tip, and its height over the node where they meet.
        let mut clades: Vec<Option<(u32, u32, f64)>> = vec![None; tree.parents().len()];
        let mut tips = (0..tree.tip_count() as u32).rev();
        let mut edges = Vec::with_capacity(clades.len());
        for node in (1..clades.len()).rev() {
            let tip = if clades[node].is_none() { tips.next() } else { None };
            let (first, last, height) =
                clades[node].or(tip.map(|t| (t, t, 0.0))).unwrap_or_default();
            let meeting = if first == last { first } else { ancestors.common(first, last) };
            let sums = passes.edge(meeting as usize, height);
            edges.push(EdgeSums { sm: tip.and(sums.sm), ..sums });
            let parent = &mut clades[tree.parents()[node] as usize];
            *parent = Some(match *parent {
                Some((_, last, _)) => (first, last, 0.0),
                None => (first, last, height + tree.lengths()[node]),
            });
        }
        edges.reverse();
        edges
    }

    /// TC(T): Σ d over all unordered pairs of tips.
    pub fn total(&self) -> f64 {
        self.plain.total.hi()
    }

    /// CB(T): Σ d³ over all unordered pairs of tips.
    pub fn total_of_cubes(&self) -> f64 {
        self.plain.triples[0].hi()
    }

    /// TRS(A) to TRS(H): for each way in which three pairs can share ends, the sum of the products
    /// of their distances.
    pub fn triple_classes(&self) -> [f64; 8] {
        self.plain.triples.map(|sum| sum.hi())
    }

    /// The mean, variance and skewness of MPD, if `richness` is from 2 to the number of tips.
    /// The skewness is NaN where the variance is 0.
    pub fn moments(&self, richness: usize) -> Option<[f64; 3]> {
        if !(2..=self.tips).contains(&richness) {
            return None;
        }
        if richness == self.tips {
            return Some([self.centring.mean, 0.0, f64::NAN]);
        }
        let all_chosen = |tips: usize| {
            let next =
                |chance: TwoFloat, i| chance * (richness - i) as f64 / (self.tips - i) as f64;
            if tips > richness { ZERO } else { (0..tips).fold(ONE, next) }
        };
        let Totals { total, squares, touching, triples } = self.centred;
        let apart = total * total - squares - touching;
        let second = squares * all_chosen(2) + touching * all_chosen(3) + apart * all_chosen(4);
        let classes = triples.into_iter().zip(CLASSES);
        let third = classes.fold(ZERO, |sum, (trs, (tips, c))| sum + trs * c * all_chosen(tips));
        let Centring { mean, size, unit } = self.centring;
        let pairs = richness as f64 * (richness as f64 - 1.0) / 2.0;
        let raw = [total * all_chosen(2), second, third, ZERO];
        let moments = Moments::from_raw(raw, mean, unit / pairs, NEGLIGIBLE_SD * size);
        Some([mean, moments.sd * moments.sd, moments.skewness])
    }
}

#[derive(Debug, Clone, Copy)]
struct Totals {
    total: TwoFloat,
    squares: TwoFloat,
    /// The products of the distances of two pairs with one end in common, in both orders.
    touching: TwoFloat,
    triples: [TwoFloat; 8],
}

/// What the passes over the tree leave at each node.
struct Passes<'a> {
    tree: &'a BinaryTree,
    lengths: &'a [f64],
    plain: PowerSums<'a, 4>,
    /// With each tip u weighted by TC(u).
    weighted: PowerSums<'a, 2>,
    /// QD, and Σ SM(u) over the tips below.
    clade_sums: Vec<[f64; 2]>,
}

impl<'a> Passes<'a> {
    fn new(tree: &'a BinaryTree, lengths: &'a [f64]) -> Self {
        let plain = PowerSums::<4>::new(tree, lengths, |_| 1.0);
        let weighted = PowerSums::<2>::new(tree, lengths, |tip| plain.above[tip][1]);
        let mut clade_sums: Vec<_> =
            (0..tree.tips()).map(|u| [0.0, weighted.above[u][1]]).collect();
        // Σρ and Σρ·x, for a tip at depth x whose distances within the clade add up to ρ.
        let mut row_sums = vec![[0.0; 2]; tree.tips()];
        for (_, [left, right]) in tree.merges() {
            let (mut sums, mut rows) = (added(clade_sums[left], clade_sums[right]), [0.0; 2]);
            for (own, other) in [(left, right), (right, left)] {
                // At this merge ρ grows by count·x + offset.
                let ([count, offset, ..], x) =
                    (plain.seen_from_parent(other), plain.seen_from_parent(own));
                let [rho, rho_x] = shifted(row_sums[own], lengths[own]);
                let growth = [count * x[1] + offset * x[0], count * x[2] + offset * x[1]];
                sums[0] += count * (2.0 * rho_x + growth[1]) + offset * (2.0 * rho + growth[0]);
                rows = added(rows, added([rho, rho_x], growth));
            }
            clade_sums.push(sums);
            row_sums.push(rows);
        }
        Self { tree, lengths, plain, weighted, clade_sums }
    }

    /// The sums of an edge whose lower end is `height` above `node`.
    fn edge(&self, node: usize, height: f64) -> EdgeSums {
        let (below, above) = (self.plain.below[node], self.plain.above[node]);
        let (inside, outside) = (shifted(below, height), shifted(above, -height));
        EdgeSums {
            tips: self.tree.sizes[node] as usize,
            tc: below[1] * above[0] + below[0] * above[1],
            sq: below[2] * above[0] + 2.0 * below[1] * above[1] + below[0] * above[2],
            mult: self.weighted.below[node][0] * self.weighted.above[node][0],
            sm: (node < self.tree.tips()).then(|| self.weighted.above[node][1]),
            tc_sub: inside[1],
            sq_sub: inside[2],
            pc: inside[1] + outside[1],
            psq: inside[2] + outside[2],
            qd: self.clade_sums[node][0],
        }
    }

    fn totals(&self) -> Totals {
        let s = self.tree.tips() as f64;
        let [mut p2, mut mult, mut triangles] = [ZERO; 3];
        for node in self.tree.edges() {
            let (edge, length) = (self.edge(node, 0.0), self.lengths[node]);
            let k = edge.tips as f64;
            p2 += length * edge.tc;
            mult += length * edge.mult;
            let not_triangles = edge.qd
                + edge.sq
                + (s - k) * (edge.tc_sub * edge.tc_sub - edge.sq_sub)
                + 2.0 * (k - 1.0) * edge.tc_sub * (edge.pc - edge.tc_sub)
                + k * (k - 1.0) * (edge.psq - edge.sq_sub);
            triangles += length * (self.clade_sums[node][1] - not_triangles);
        }
        let over_tips = |term: &dyn Fn([f64; 4], f64) -> f64| {
            let terms =
                (0..self.tree.tips()).map(|u| term(self.plain.above[u], self.weighted.above[u][1]));
            terms.fold(ZERO, |sum, term| sum + term)
        };
        let total = over_tips(&|[_, tc, ..], _| tc) / 2.0;
        let cb = over_tips(&|[.., cubes], _| cubes) / 2.0;
        let q = over_tips(&|[_, tc, sq, _], _| sq * tc);
        let tc_squares = over_tips(&|[_, tc, ..], _| tc * tc);
        let tc_cubes = over_tips(&|[_, tc, ..], _| tc * tc * tc);
        let tc_sm = over_tips(&|[_, tc, ..], sm| tc * sm);

        let b = q - 2.0 * cb;
        let c = triangles / 3.0;
        let d = (tc_cubes + 4.0 * cb - 3.0 * q) / 6.0;
        let e = total * p2 - q + cb;
        let f = mult - q + cb - 3.0 * c;
        let g = total * (tc_squares / 2.0 - p2) - mult + (5.0 * q - tc_sm - tc_cubes) / 2.0
            - 2.0 * cb
            + 3.0 * c;
        let h = (total * total * total - cb) / 6.0 - (b + e) / 2.0 - c - d - f - g;
        let mut triples = [cb, b, c, d, e, f, g, h];
        for (sum, (tips, _)) in triples.iter_mut().zip(CLASSES) {
            if tips > self.tree.tips() {
                *sum = ZERO;
            }
        }
        Totals { total, squares: p2, touching: tc_squares - 2.0 * p2, triples }
    }
}
