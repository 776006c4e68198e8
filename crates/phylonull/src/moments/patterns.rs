//! The ways in which up to four pairs can share their ends, generated from set partitions.
//!
//! Expanding the k-th power of a sum over pairs, and grouping terms by which indices coincide,
//! gives one loopless multigraph with k edges for each group: 1, 3, 8 and 23 for k = 1 to 4.
//!
//! They are generated once, in constant time.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use twofloat::TwoFloat;

use crate::arithmetic::{ONE, ZERO};

pub(crate) type Edge = [u8; 2];

/// The connected multigraphs of up to four edges, in the order of the free sums.
pub(crate) const CONNECTED: [&[Edge]; 20] = [
    &[[0, 1]],
    &[[0, 1], [0, 1]],
    &[[0, 1], [0, 2]],
    &[[0, 1], [0, 1], [0, 1]],
    &[[0, 1], [0, 1], [0, 2]],
    &[[0, 1], [0, 2], [0, 3]],
    &[[0, 1], [1, 2], [2, 3]],
    &[[0, 1], [0, 1], [0, 1], [0, 1]],
    &[[0, 1], [0, 1], [0, 1], [0, 2]],
    &[[0, 1], [0, 1], [0, 2], [0, 2]],
    &[[0, 1], [0, 1], [0, 2], [0, 3]],
    &[[0, 1], [1, 2], [1, 2], [2, 3]],
    &[[0, 1], [0, 1], [1, 2], [2, 3]],
    &[[0, 1], [0, 2], [0, 3], [0, 4]],
    &[[0, 1], [0, 2], [0, 3], [3, 4]],
    &[[0, 1], [1, 2], [2, 3], [3, 4]],
    &[[0, 1], [1, 2], [0, 2]],
    &[[0, 1], [0, 1], [1, 2], [0, 2]],
    &[[0, 1], [1, 2], [0, 2], [0, 3]],
    &[[0, 1], [1, 2], [2, 3], [0, 3]],
];

/// For each connected multigraph, the product of a symmetric matrix along its edges, summed over
/// all indices of its vertices, equal or not. The diagonal is 0.
pub(crate) type FreeSums = [f64; CONNECTED.len()];

/// A multigraph up to isomorphism: its parts as sorted indices into [`CONNECTED`], then `NO_PART`.
type Parts = [u8; 4];
const NO_PART: u8 = u8::MAX;

/// One way for the ends of the pairs to coincide.
#[derive(Debug)]
pub(crate) struct Pattern {
    /// One edge for each pair, so their number is the order of the moment.
    pub edges: Vec<Edge>,
    /// The degree of each vertex.
    pub degrees: Vec<u8>,
    /// How many partitions of the pairs' ordered ends give this multigraph.
    pub count: f64,
    /// The sum over distinct indices, as multiples of products of free sums.
    expansion: BTreeMap<Parts, f64>,
}

impl Pattern {
    /// The product along the edges, summed over assignments of distinct indices to the vertices.
    pub fn distinct_sum(&self, free: &FreeSums) -> TwoFloat {
        self.expansion.iter().fold(ZERO, |sum, (parts, &multiple)| {
            let factors = parts.iter().filter_map(|&part| free.get(usize::from(part)));
            sum + factors.fold(ONE * multiple, |product, &factor| product * factor)
        })
    }

    /// The same sum by trying every assignment, for a matrix of a few rows.
    pub fn plain_sum(&self, matrix: &[Vec<f64>]) -> TwoFloat {
        let (mut sum, mut waiting) = (ZERO, vec![([0; 8], 0)]);
        while let Some((mut indices, placed)) = waiting.pop() {
            if placed == self.degrees.len() {
                let cell =
                    |&[a, b]: &Edge| matrix[indices[usize::from(a)]][indices[usize::from(b)]];
                sum += self.edges.iter().map(cell).fold(ONE, |product, cell| product * cell);
                continue;
            }
            for index in 0..matrix.len() {
                if !indices[..placed].contains(&index) {
                    indices[placed] = index;
                    waiting.push((indices, placed + 1));
                }
            }
        }
        sum
    }
}

/// All 35 patterns, in order of their number of edges.
pub(crate) static PATTERNS: LazyLock<Vec<Pattern>> = LazyLock::new(|| {
    let known = CONNECTED.map(|edges| signatures(edges).into_iter().sum::<u32>());
    let mut patterns: Vec<Pattern> = Vec::new();
    for pairs in 1..=4 {
        let apart: Vec<Edge> = (0..pairs).map(|pair| [2 * pair, 2 * pair + 1]).collect();
        let mut found = BTreeMap::new();
        for_each_quotient(&apart, |edges, _| {
            found.entry(parts(edges, &known)).or_insert_with(|| (edges.to_vec(), 0.0)).1 += 1.0;
        });
        patterns.extend(found.into_values().map(|(edges, count)| {
            let mut expansion = BTreeMap::new();
            for_each_quotient(&edges, |merged, mobius| {
                *expansion.entry(parts(merged, &known)).or_default() += mobius;
            });
            let degrees = degrees(&edges).into_iter().take_while(|&degree| degree > 0).collect();
            Pattern { edges, degrees, count, expansion }
        }));
    }
    patterns
});

/// Visits each way of merging vertices that makes no loop, with the merged edges and the Möbius
/// weight of the partition: the product of (−1)ᵇ⁻¹(b − 1)! over its blocks of b vertices.
fn for_each_quotient(edges: &[Edge], mut visit: impl FnMut(&[Edge], f64)) {
    let vertices = degrees(edges).iter().filter(|&&degree| degree > 0).count();
    let mut waiting = vec![([0u8; 8], 0, 0u8, 1.0)];
    while let Some((mut block_of, placed, blocks, mobius)) = waiting.pop() {
        if placed == vertices {
            let mut merged = [[0; 2]; 4];
            for (merged, edge) in merged.iter_mut().zip(edges) {
                *merged = edge.map(|end| block_of[usize::from(end)]);
            }
            visit(&merged[..edges.len()], mobius);
            continue;
        }
        for block in 0..=blocks {
            block_of[placed] = block;
            let is_loop = |&[a, b]: &Edge| {
                usize::from(a.max(b)) == placed && block_of[usize::from(a.min(b))] == block
            };
            if !edges.iter().any(is_loop) {
                let size = block_of[..placed].iter().filter(|&&other| other == block).count();
                let factor = if size == 0 { 1.0 } else { -(size as f64) };
                waiting.push((block_of, placed + 1, blocks.max(block + 1), mobius * factor));
            }
        }
    }
}

fn degrees(edges: &[Edge]) -> [u8; 8] {
    let mut degrees = [0; 8];
    edges.iter().flatten().for_each(|&end| degrees[usize::from(end)] += 1);
    degrees
}

/// A number for each connected part, and 0 in the other places. It counts the part's vertices of
/// each degree and its distinct edges, which is enough to tell the 20 apart.
fn signatures(edges: &[Edge]) -> [u32; 8] {
    let mut part_of: [u8; 8] = std::array::from_fn(|vertex| vertex as u8);
    for edge in edges {
        let [kept, gone] = edge.map(|end| part_of[usize::from(end)]);
        part_of = part_of.map(|part| if part == gone { kept } else { part });
    }
    let mut signatures = [0; 8];
    for (part, degree) in part_of.into_iter().zip(degrees(edges)).filter(|&(_, degree)| degree > 0)
    {
        signatures[usize::from(part)] += 1 << (3 * degree);
    }
    for (index, &[a, b]) in edges.iter().enumerate() {
        let is_new = !edges[..index].iter().any(|&other| other == [a, b] || other == [b, a]);
        signatures[usize::from(part_of[usize::from(a)])] += u32::from(is_new);
    }
    signatures
}

fn parts(edges: &[Edge], known: &[u32]) -> Parts {
    let mut parts = [NO_PART; 4];
    let present = signatures(edges).into_iter().filter(|&signature| signature != 0);
    for (part, signature) in parts.iter_mut().zip(present) {
        let index = known.iter().position(|&known| known == signature);
        *part = index.expect("CONNECTED lists every connected multigraph") as u8;
    }
    parts.sort_unstable();
    parts
}
