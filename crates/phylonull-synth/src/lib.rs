//! Seeded simulated trees of many shapes, for tests and calibration.
//!
//! The trees are plain arrays, so that the library's own unit tests can use them.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A family of trees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Pure birth; ultrametric.
    Yule,
    /// Kingman's coalescent; ultrametric, with long deep branches.
    Coalescent,
    /// A Yule tree whose branches evolve at mildly different rates.
    Rates,
    /// A random topology with log-normal lengths, a few of them very long.
    HeavyTailed,
    /// A Yule tree with a small, distant sister clade; ultrametric.
    Outgroup,
    /// One tip joins at each level; ultrametric.
    Ladder,
    /// All tips hang from the root, at one of a few lengths or at random ones.
    Star,
    /// As evenly split as can be; ultrametric.
    Balanced,
    /// A random topology with every length 1, so that nulls lie on a lattice.
    UnitLengths,
    /// Polytomies, single-child nodes, and zero and negative lengths.
    Awkward,
    /// Whole-number lengths and a few long fractional tips, so that one tail lies on a lattice.
    PartLattice,
    /// Varying rates, and one tip many times as long as the tree is high.
    LongTip,
    /// Ultrametric but for lengths rounded to six decimals, which many branches barely reach.
    RoundedDates,
    /// A Yule tree beside a small, tight clade on a long stem; ultrametric.
    LongStem,
}

/// A tree in preorder; the root is node 0 and its own parent.
#[derive(Debug, Clone, PartialEq)]
pub struct Arrays {
    /// Each node's parent.
    pub parents: Vec<u32>,
    /// The branch above each node.
    pub lengths: Vec<f64>,
    /// `t0`, `t1` and so on for the tips in order, and empty for inner nodes.
    pub labels: Vec<String>,
}

impl Shape {
    /// The families that every kernel is tried on.
    pub const ALL: [Self; 10] = [
        Self::Yule,
        Self::Coalescent,
        Self::Rates,
        Self::HeavyTailed,
        Self::Outgroup,
        Self::Ladder,
        Self::Star,
        Self::Balanced,
        Self::UnitLengths,
        Self::Awkward,
    ];

    /// The families that are aimed at the shortcuts to a P value.
    pub const DECEPTIVE: [Self; 4] =
        [Self::PartLattice, Self::LongTip, Self::RoundedDates, Self::LongStem];

    /// A tree of this family with `tips` tips, at least 2.
    pub fn generate(self, tips: usize, seed: u64) -> Arrays {
        let mut forest =
            Forest { nodes: Vec::new(), random: Xoshiro256PlusPlus::seed_from_u64(seed) };
        let mut clades: Vec<usize> = (0..tips).map(|_| forest.join(Vec::new(), 0.0)).collect();
        match self {
            Self::Coalescent => forest.merge(clades, |k| k * (k - 1.0) / 2.0, 2),
            Self::Awkward => forest.merge(clades, |k| k, 4),
            Self::Star => forest.join(clades, 1.0),
            Self::Ladder => (1..tips).fold(0, |rest, tip| forest.join(vec![rest, tip], tip as f64)),
            Self::Balanced => {
                for height in 1..=tips.next_power_of_two().ilog2() {
                    let level =
                        clades.chunks(2).map(|two| forest.join(two.to_vec(), height.into()));
                    clades = level.collect();
                }
                clades[0]
            }
            Self::Outgroup => {
                let size = (tips as f64 / 5.0).max(1.0).powf(forest.random.random()) as usize;
                let two =
                    [&clades[..size], &clades[size..]].map(|c| forest.merge(c.to_vec(), |k| k, 2));
                let height = forest.nodes[two[0]].height.max(forest.nodes[two[1]].height).max(1.0);
                let stretch = 1.3 * 20f64.powf(forest.random.random());
                forest.join(two.to_vec(), height * stretch)
            }
            Self::LongStem => {
                let size = forest.random.random_range(4..16).min(tips / 2);
                let tight = forest.merge(clades[..size].to_vec(), |k| 20.0 * k, 2);
                let rest = forest.merge(clades[size..].to_vec(), |k| k, 2);
                let stretch = 1.0 + 4.0 * forest.random.random::<f64>();
                forest.join(vec![tight, rest], forest.nodes[rest].height.max(1.0) * stretch)
            }
            Self::RoundedDates => {
                let root = forest.merge(clades, |k| k, 2);
                let top = forest.nodes[root].height;
                for node in &mut forest.nodes {
                    node.height = (12.0 * node.height / top).exp_m1() / 12f64.exp_m1();
                }
                root
            }
            _ => forest.merge(clades, |k| k, 2),
        };
        let mut tree = forest.preorder();
        self.vary(&mut tree, &mut forest.random);
        tree
    }

    fn vary(self, tree: &mut Arrays, random: &mut Xoshiro256PlusPlus) {
        let style: f64 = random.random();
        for (length, label) in tree.lengths.iter_mut().zip(&tree.labels).skip(1) {
            *length = match self {
                Self::PartLattice
                    if !label.is_empty() && random.random_bool(0.03 + 0.1 * style) =>
                {
                    random.random_range(10.0..40.0)
                }
                Self::PartLattice => [0.0, 1.0, 1.0, 1.0, 2.0, 3.0][random.random_range(0..6)],
                Self::LongTip if label == "t1" => 100.0 + 400.0 * style,
                Self::RoundedDates => (*length * 1e6).round() / 1e6,
                Self::Rates | Self::LongTip => *length * (0.6 * normal(random)).exp(),
                Self::HeavyTailed => ((1.0 + style) * normal(random)).exp(),
                Self::Star if style < 0.5 => 1.0 + 4.0 * f64::from(random.random_bool(style)),
                Self::Star => (style * normal(random)).exp(),
                Self::UnitLengths => 1.0,
                Self::Awkward => {
                    *length * [0.0, -0.4, 1.0, 1.0, 2.0, 5.0][random.random_range(0..6)]
                }
                _ => *length,
            };
        }
    }
}

/// Log-normal abundances; `spread` is the standard deviation of their logarithms.
pub fn abundances(taxa: usize, spread: f64, seed: u64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..taxa).map(|_| (spread * normal(&mut random)).exp()).collect()
}

fn exponential(random: &mut Xoshiro256PlusPlus) -> f64 {
    -(1.0 - random.random::<f64>()).ln()
}

fn normal(random: &mut Xoshiro256PlusPlus) -> f64 {
    (2.0 * exponential(random)).sqrt() * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

struct Node {
    children: Vec<usize>,
    height: f64,
}

/// Clades that grow from the tips up; the last node made is the root.
struct Forest {
    nodes: Vec<Node>,
    random: Xoshiro256PlusPlus,
}

impl Forest {
    fn join(&mut self, children: Vec<usize>, height: f64) -> usize {
        self.nodes.push(Node { children, height });
        self.nodes.len() - 1
    }

    /// Joins random clades, at `rate(lineages)`, in pairs or else 1 to `most` at a time.
    fn merge(&mut self, mut clades: Vec<usize>, rate: fn(f64) -> f64, most: usize) -> usize {
        let mut height = 0.0;
        while clades.len() > 1 {
            height += exponential(&mut self.random) / rate(clades.len() as f64);
            let count = if most == 2 { 2 } else { self.random.random_range(1..=most) };
            let children = (0..count.min(clades.len()))
                .map(|_| clades.swap_remove(self.random.random_range(0..clades.len())))
                .collect();
            clades.push(self.join(children, height));
        }
        clades[0]
    }

    fn preorder(&self) -> Arrays {
        let mut tree = Arrays { parents: Vec::new(), lengths: Vec::new(), labels: Vec::new() };
        let (root, mut tips) = (self.nodes.len() - 1, 0);
        let mut waiting = vec![(root, 0, self.nodes[root].height)];
        while let Some((node, parent, parent_height)) = waiting.pop() {
            let (Node { children, height }, number) =
                (&self.nodes[node], tree.parents.len() as u32);
            tree.parents.push(parent);
            tree.lengths.push(parent_height - height);
            tree.labels.push(if children.is_empty() { format!("t{tips}") } else { String::new() });
            tips += usize::from(children.is_empty());
            waiting.extend(children.iter().map(|&child| (child, number, *height)));
        }
        tree
    }
}
