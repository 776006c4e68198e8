//! Simulating the nodes, in the lanes of the kernel of βMNTD.
//!
//! A sweep cuts a random order of the pool into equal segments, and each segment gives one draw of
//! each node. So a poor sample gets many draws from one pass over a large tree, and yet every tip,
//! however long, is measured. Lanes never mix, so a node's sums do not depend on its neighbours.

use std::collections::BTreeSet;
use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rustc_hash::FxHashMap;

use super::Wants;
use super::nodes::{Lane, Node};
use super::segments::{Joined, Segments};
use super::series::{FIRST_DRAWS, Series, SweepMeans};
use crate::data::{PoolDistances, SquareMatrix};
use crate::metrics::pair::{Stem, nearest, nearest_to_merges};
use crate::nulls::pooled::{RareMisses, STREAM, Setting};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::workers::Workers;
use crate::random::stream;
use crate::tree::IndexedTree;
use crate::{Progress, Result};

type Row = <f32 as Real>::Row;
const LANES: usize = <f32 as Real>::LANES;

/// The most draws of a node, as a power of two.
const MOST_DRAWS: u8 = 18;
/// Beyond this many sweeps, as a power of two, a node may visit only so many tips.
const FREE_SWEEPS: u8 = 13;
const MOST_VISITS: u64 = 1 << 27;
/// On a matrix it may read only so many cells.
const MOST_CELLS: u64 = 1 << 31;

/// Sweeps wait for their turn in the sums in batches of this many.
const BATCH: u64 = 2048;
/// The distances that are added in single precision before their sum goes into a double.
const STRIP: usize = 32;

pub(super) struct Sweeper<'a> {
    distances: &'a PoolDistances,
    index: Option<IndexedTree<'a>>,
    seed: u64,
    unit: f64,
    has_negative_lengths: bool,
    level: Level,
}

/// The nodes that share a pass over a segment.
struct Block {
    /// Each with the first of its lanes.
    nodes: Vec<(Node, usize)>,
    /// For each place in the order, a bit for each lane that holds it, and for each that measures it.
    bits: Vec<[u32; 2]>,
    /// The number of tips that each lane measures.
    counts: Vec<f64>,
}

/// One thread's memory.
#[derive(Default)]
struct Scratch {
    segments: Segments,
    joined: Joined,
    holders: Vec<u32>,
    measurers: Vec<u32>,
    rows: Vec<Row>,
}

impl<'a> Sweeper<'a> {
    pub fn new(&Setting { distances, seed, unit, has_negative_lengths, .. }: &Setting<'a>) -> Self {
        let index = match distances {
            PoolDistances::Tree(tree) => Some(IndexedTree::new(tree)),
            PoolDistances::Matrix(_) => None,
        };
        Self { distances, index, seed, unit, has_negative_lengths, level: Level::new() }
    }

    fn tips(&self) -> u32 {
        self.distances.tips() as u32
    }

    /// The doublings of its sweeps that a node takes at this level, unless that is too much work.
    pub fn doublings(&self, node: Node, level: u8) -> Option<u8> {
        let tips = self.tips();
        let doublings = Series::new(node, tips).doublings(level);
        let visits = u64::from(tips).saturating_mul(1 << doublings.min(40));
        let is_affordable = match self.index {
            Some(_) => doublings <= FREE_SWEEPS || visits <= MOST_VISITS,
            None => visits.saturating_mul((tips >> (2 * node.depth(tips))).into()) <= MOST_CELLS,
        };
        (is_affordable && FIRST_DRAWS + level <= MOST_DRAWS).then_some(doublings)
    }

    /// Gives each node the sweeps that are wanted of it.
    pub fn extend(
        &self,
        series: &mut FxHashMap<Node, Series>,
        wants: &Wants,
        rare: &RareMisses,
        progress: &Progress,
    ) -> Result<()> {
        let tips = self.tips();
        wants
            .keys()
            .for_each(|&node| _ = series.entry(node).or_insert_with(|| Series::new(node, tips)));
        let goal = |node: &Node| wants.get(node).map_or(0, |doublings| 1u64 << doublings);
        for depth in wants.keys().map(|node| node.depth(tips)).collect::<BTreeSet<_>>() {
            let mut nodes =
                Vec::from_iter(series.keys().copied().filter(|node| node.depth(tips) == depth));
            nodes.sort_unstable();
            while let Some(first) = nodes
                .iter()
                .filter(|node| series[node].sweeps < goal(node))
                .map(|node| series[node].sweeps)
                .min()
            {
                let level = nodes.iter().copied().filter(|node| series[node].sweeps == first);
                let (due, idle): (Vec<_>, Vec<_>) = level.partition(|node| first < goal(node));
                let blocks = blocks(due, idle, tips >> (2 * depth));
                let sweeps = first..(2 * first).clamp(16, first + BATCH);
                let means = self.run(&blocks, depth, sweeps, progress)?;
                let drawn: Vec<Node> =
                    blocks.iter().flat_map(|block| &block.nodes).map(|it| it.0).collect();
                for (place, node) in drawn.iter().enumerate() {
                    let unseen = |sweeps: u64| match *node {
                        Node::Side(richness) => {
                            rare.noise(richness, (sweeps << (2 * depth)) as f64)
                        }
                        Node::Cross { .. } => [0.0; 2],
                    };
                    series.entry(*node).and_modify(|series| {
                        means[place..]
                            .iter()
                            .step_by(drawn.len())
                            .for_each(|&own| series.add(own, unseen));
                    });
                }
            }
        }
        Ok(())
    }

    /// For each sweep, the means of each node.
    fn run(
        &self,
        blocks: &[Block],
        depth: u8,
        sweeps: Range<u64>,
        progress: &Progress,
    ) -> Result<Vec<SweepMeans>> {
        let nodes: usize = blocks.iter().map(|block| block.nodes.len()).sum();
        let mut means = vec![[0.0; 3]; nodes * sweeps.clone().count()];
        let tasks = means.chunks_mut(nodes).zip(sweeps);
        Workers::new(2 * size_of::<Row>() * blocks[0].bits.len()).run(
            tasks,
            Scratch::default,
            |scratch, (means, sweep)| {
                self.sweep(blocks, depth, sweep, scratch, means);
                progress.check()
            },
        )?;
        Ok(means)
    }

    fn sweep(
        &self,
        blocks: &[Block],
        depth: u8,
        sweep: u64,
        scratch: &mut Scratch,
        means: &mut [SweepMeans],
    ) {
        let (segments, index) = (1usize << (2 * depth), self.index.as_ref());
        let generator = &mut stream(self.seed, &[STREAM, depth.into(), sweep]);
        scratch.segments.deal([self.distances.tips(), segments], index, generator);
        for segment in 0..segments {
            if let Some(index) = index {
                scratch.segments.join(segment, index, self.unit, &mut scratch.joined);
            }
            let mut means = means.iter_mut();
            for block in blocks {
                let [sums, squares] = self.measure(block, segment, scratch);
                let mean = |lane: usize| sums[lane] / block.counts[lane];
                for (&(node, first), means) in block.nodes.iter().zip(&mut means) {
                    let mut add = |draw: SweepMeans, draws: usize| {
                        (0..3).for_each(|it| means[it] += draw[it] / (draws * segments) as f64);
                    };
                    if let Node::Cross { .. } = node {
                        add([mean(first), mean(first + 1), mean(first) * mean(first + 1)], 1);
                        continue;
                    }
                    for lane in first..first + node.lane_count() {
                        let count = block.counts[lane];
                        let products =
                            (sums[lane].powi(2) - squares[lane]) / (count * (count - 1.0).max(1.0));
                        add([mean(lane), squares[lane] / count, products], node.lane_count());
                    }
                }
            }
        }
    }

    /// For each lane, the sum of the distances that it measures, and of their squares.
    fn measure(&self, block: &Block, segment: usize, scratch: &mut Scratch) -> [[f64; LANES]; 2] {
        let Scratch { segments, joined: Joined { merges, stems, .. }, holders, measurers, rows } =
            scratch;
        let (tips, places) = (segments.tips(segment), segments.places(segment));
        holders.resize(tips.len() + 1, 0);
        measurers.resize(tips.len(), 0);
        for ((holder, measurer), &place) in holders.iter_mut().zip(&mut *measurers).zip(places) {
            [*holder, *measurer] = block.bits[place as usize];
        }
        let takes_short_way = self.index.is_some() && !self.has_negative_lengths;
        rows.resize(if takes_short_way { tips.len() } else { 2 * tips.len() }, f32::ZEROS);
        match self.distances {
            PoolDistances::Matrix(square) => {
                dispatch!(self.level, s => in_matrix(s, square, self.unit, tips, holders, rows))
            }
            _ if takes_short_way => {
                dispatch!(self.level, s => nearest_to_merges(s, merges, stems, holders, rows))
            }
            _ => dispatch!(self.level, s => nearest::<_, f32, false>(s, merges, holders, rows)),
        }
        let stems = takes_short_way.then_some(&stems[..]);
        dispatch!(self.level, s => sums(s, stems, measurers, rows))
    }
}

/// Packs the nodes that are due. Lanes that are left over go to idle ones, which may be due later.
fn blocks(due: Vec<Node>, idle: Vec<Node>, segment: u32) -> Vec<Block> {
    let mut packed: Vec<Vec<Node>> = Vec::new();
    for (node, is_due) in
        due.into_iter().map(|it| (it, true)).chain(idle.into_iter().map(|it| (it, false)))
    {
        let has_room = |nodes: &&mut Vec<Node>| {
            nodes.iter().chain([&node]).map(|it| it.lane_count()).sum::<usize>() <= LANES
        };
        match packed.last_mut().filter(has_room) {
            Some(nodes) => nodes.push(node),
            None if is_due => packed.push(vec![node]),
            None => {}
        }
    }
    packed.into_iter().map(|nodes| Block::new(nodes, segment)).collect()
}

impl Block {
    fn new(nodes: Vec<Node>, segment: u32) -> Self {
        let mut block =
            Self { nodes: Vec::new(), bits: vec![[0; 2]; segment as usize], counts: Vec::new() };
        for node in nodes {
            block.nodes.push((node, block.counts.len()));
            for Lane { members, measured } in node.lanes(segment) {
                let bit = 1 << block.counts.len();
                block.counts.push(measured.len() as f64);
                // A lane's bit flips at both ends, and is set from the start if it wraps round.
                for (role, Range { start, end }) in [members, measured].into_iter().enumerate() {
                    let wraps = (start / segment != end / segment).then_some(0);
                    for place in [start % segment, end % segment].into_iter().chain(wraps) {
                        block.bits[place as usize][role] ^= bit;
                    }
                }
            }
        }
        for place in 1..block.bits.len() {
            block.bits[place] =
                [0, 1].map(|role| block.bits[place][role] ^ block.bits[place - 1][role]);
        }
        block
    }
}

/// With `stems`, the rows are those of the merges; without, those of the tips.
#[simd]
fn sums<S: Simd>(
    simd: S,
    stems: Option<&[Stem<f32>]>,
    measurers: &[u32],
    rows: &[Row],
) -> [[f64; LANES]; 2] {
    let (zero, mut totals) = (Lanes::<f32, S>::splat(simd, 0.0), [[0.0; LANES]; 2]);
    for (strip, measurers) in measurers.chunks(STRIP).enumerate() {
        let (mut sum, mut squares) = (zero, zero);
        for (tip, &bits) in (strip * STRIP..).zip(measurers) {
            let stem = stems.map_or(Stem { merge: tip as u32, length: 0.0 }, |stems| stems[tip]);
            let distance =
                Lanes::load(simd, &rows[stem.merge as usize]) + Lanes::splat(simd, stem.length);
            let distance = Lanes::choose(simd, bits, distance, zero);
            (sum, squares) = (sum + distance, squares + distance * distance);
        }
        sum.add_to(&mut totals[0]);
        squares.add_to(&mut totals[1]);
    }
    totals
}

#[simd]
fn in_matrix<S: Simd>(
    simd: S,
    square: &SquareMatrix,
    unit: f64,
    tips: &[u32],
    holders: &[u32],
    rows: &mut [Row],
) {
    let (zero, far) = (Lanes::<f32, S>::splat(simd, 0.0), Lanes::splat(simd, f32::INFINITY));
    rows[..tips.len()].iter_mut().for_each(|row| far.store(row));
    for (&member, &bits) in tips.iter().zip(holders).filter(|tip| *tip.1 != 0) {
        let (within, distances, scale) =
            (Lanes::choose(simd, bits, zero, far), square.row(member as usize), 1.0 / unit);
        for (row, &tip) in rows.iter_mut().zip(tips) {
            let distance = Lanes::splat(simd, (distances[tip as usize] * scale) as f32);
            Lanes::load(simd, row).min(within + distance).store(row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Distances;
    use crate::testing::{assert_close, distances, matrix, trees};
    use crate::tree::BinaryTree;

    #[test]
    fn sums_equal_those_of_each_tips_nearest_member_on_a_tree_and_a_matrix() {
        let holders = |place: u32| (0..32).map(|lane| u32::from(place <= lane) << lane).sum();
        let bits = Vec::from_iter((0..40).map(holders).map(|bits: u32| [bits, !bits]));
        let block = Block { nodes: Vec::new(), bits, counts: Vec::new() };
        for tree in trees([163]) {
            let (d, Distances::Matrix(matrix)) = (distances(&tree), matrix(&tree)) else {
                panic!()
            };
            let has_negative_lengths = tree.lengths().iter().any(|&length| length < 0.0);
            let square = matrix.among(&Vec::from_iter(0..163));
            for distances in &[PoolDistances::Tree(BinaryTree::whole(&tree)), square] {
                let index = match distances {
                    PoolDistances::Tree(tree) => Some(IndexedTree::new(tree)),
                    PoolDistances::Matrix(_) => None,
                };
                let (level, mut scratch) = (Level::new(), Scratch::default());
                scratch.segments.deal([163, 4], index.as_ref(), &mut stream(1, &[]));
                index.iter().for_each(|it| scratch.segments.join(2, it, 2.0, &mut scratch.joined));
                let sweeper =
                    Sweeper { distances, index, seed: 1, unit: 2.0, has_negative_lengths, level };
                let [sums, squares] = sweeper.measure(&block, 2, &mut scratch);
                let tips = scratch.segments.tips(2).iter().zip(scratch.segments.places(2));
                for lane in 0..LANES {
                    let (members, others): (Vec<_>, Vec<_>) =
                        tips.clone().partition(|it| *it.1 as usize <= lane);
                    let nearest = others.iter().map(|&(&tip, _)| {
                        let to_each = members.iter().map(|it| d[tip as usize][*it.0 as usize]);
                        to_each.fold(f64::INFINITY, f64::min) / 2.0
                    });
                    assert_close(sums[lane], nearest.clone().sum(), 1e-5);
                    assert_close(squares[lane], nearest.map(|it| it * it).sum(), 1e-5);
                }
            }
        }
    }
}
