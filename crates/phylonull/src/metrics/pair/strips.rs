//! The table's side of a tile's work, laid out once for all runs.
//!
//! A sample's cells are cut into strips, and the strips of all partners are visited in the order
//! of their names. The distances then pass through the cache once, while each sample's own terms
//! are still added in one fixed order.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use std::ops::Range;

use rayon::prelude::*;

use super::pool::LabelledPool;
use crate::Sample;
use crate::pairs::blocks::{SampleBlock, Wanted, blocks};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::Tile;

/// The cells that are added in the kernel's own precision before their sum goes into a double.
const STRIP: usize = 32;

/// The distances of this many names fit in a second-level cache.
const NARROWEST_WINDOW: usize = 1024;

/// Some cells of one partner, all in one window.
struct Strip {
    cells: Range<usize>,
    /// The partner's place in the block.
    partner: u32,
    window: u32,
}

struct BlockStrips {
    block: SampleBlock,
    strips: Vec<Strip>,
    /// What each wanted sum is multiplied by.
    factors: Vec<f64>,
}

pub(super) struct Strips<'a, T> {
    pool: &'a LabelledPool<'a>,
    /// The number of names in a window. It depends on the pool alone, as it shapes the sums.
    pub window: usize,
    /// The names, counted from the start of their window, and the weights of all strips.
    cells: Vec<(u32, T)>,
    blocks: Vec<BlockStrips>,
}

impl<'a, T: Real> Strips<'a, T> {
    /// Sums over the taxa of each pair's second sample, and for `both_ways` of its first too.
    /// `factors` gives what the sum over each of the two is multiplied by.
    pub fn new(
        pool: &'a LabelledPool,
        tile: &Tile,
        both_ways: bool,
        factors: impl Fn([Sample; 2]) -> [f64; 2] + Sync,
    ) -> Self {
        let blocks = blocks(tile, T::LANES, both_ways);
        let names_per_cell = pool.names() * pool.weights.len() / pool.weights.cells();
        let window = NARROWEST_WINDOW.max(STRIP * names_per_cell).next_power_of_two();
        let window_of = |name: u32| name >> window.ilog2();

        let mut partners: Vec<u32> = blocks.iter().flat_map(|b| &b.partners).copied().collect();
        partners.sort_unstable();
        partners.dedup();
        let mut pieces = Vec::new();
        for partner in partners {
            let (names, mut start) = (pool.weights.get(partner as usize).taxa, 0);
            let in_windows = names.chunk_by(|&a, &b| window_of(a) == window_of(b));
            for strip in in_windows.flat_map(|names| names.chunks(STRIP)) {
                pieces.push((strip[0], partner, start, start + strip.len()));
                start += strip.len();
            }
        }
        pieces.par_sort_unstable();
        let (mut cells, mut strips_of) = (Vec::new(), vec![Vec::new(); pool.weights.len()]);
        for (first_name, partner, start, end) in pieces {
            let (sample, offset) = (pool.weights.get(partner as usize), cells.len());
            let cell =
                |(&name, &weight): (&u32, _)| (name & (window - 1) as u32, T::rounded(weight));
            cells.extend(sample.taxa[start..end].iter().zip(&sample.abundances[start..]).map(cell));
            strips_of[partner as usize].push((offset..cells.len(), window_of(first_name)));
        }

        let plan = |block: SampleBlock| {
            let mut strips = Vec::new();
            for (partner, &sample) in (0..).zip(&block.partners) {
                let own = strips_of[sample as usize].iter().cloned();
                strips.extend(own.map(|(cells, window)| Strip { cells, partner, window }));
            }
            strips.sort_unstable_by_key(|strip| strip.cells.start);
            let factor = |wanted: &Wanted| {
                factors(pool.samples(tile.pairs[wanted.pair as usize]))[wanted.side as usize]
            };
            BlockStrips { factors: block.wanted.iter().map(factor).collect(), block, strips }
        };
        Self { pool, window, cells, blocks: blocks.into_par_iter().map(plan).collect() }
    }

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// The sample in each lane of a block.
    pub fn members(&self, block: usize) -> impl Iterator<Item = Sample<'a>> {
        let members = self.blocks[block].block.members.iter();
        members.map(|&sample| self.pool.weights.get(sample as usize))
    }

    /// The name, lane and weight of each cell of a block's members, by name.
    pub fn cells_of_members(&self, block: usize) -> Vec<(u32, u32, T)> {
        let mut cells = Vec::new();
        for (lane, sample) in (0..).zip(self.members(block)) {
            cells.extend(sample.cells().map(|(name, weight)| (name, lane, T::rounded(weight))));
        }
        cells.sort_by_key(|cell| cell.0);
        cells
    }

    /// Adds a block's terms to the value of each pair. For each window of names, `locate` says
    /// which of the `rows` hold their distances to the block's members, and may first put them
    /// there.
    pub fn add_block(
        &self,
        block: usize,
        (rows, sums): &mut (Vec<T::Row>, Vec<f64>),
        locate: impl Fn(Range<usize>, &mut [T::Row]) -> Range<usize>,
        values: &mut [T],
    ) {
        let BlockStrips { block, strips, factors } = &self.blocks[block];
        sums.clear();
        sums.resize(block.partners.len() * T::LANES, 0.0);
        for strips in strips.chunk_by(|a, b| a.window == b.window) {
            let start = strips[0].window as usize * self.window;
            let located = locate(start..self.pool.names().min(start + self.window), rows);
            let (cells, rows) = (&self.cells[..], &rows[located]);
            dispatch!(self.pool.level, simd => sum_strips(simd, strips, cells, rows, sums));
        }
        for (wanted, factor) in block.wanted.iter().zip(factors) {
            values[wanted.pair as usize] += T::rounded(factor * sums[wanted.sum as usize]);
        }
    }
}

#[simd]
fn sum_strips<S: Simd, T: Real>(
    simd: S,
    strips: &[Strip],
    cells: &[(u32, T)],
    rows: &[T::Row],
    sums: &mut [f64],
) {
    for strip in strips {
        // Two chains of additions hide their latency.
        let (mut even, mut odd) = (Lanes::splat(simd, T::ZERO), Lanes::splat(simd, T::ZERO));
        let (twos, last) = cells[strip.cells.clone()].as_chunks();
        for &[first, second] in twos {
            even = even + term(simd, first, rows);
            odd = odd + term(simd, second, rows);
        }
        if let &[last] = last {
            even = even + term(simd, last, rows);
        }
        (even + odd).add_to(&mut sums[strip.partner as usize * T::LANES..]);
    }
}

#[inline(always)]
fn term<S: Simd, T: Real>(simd: S, (name, weight): (u32, T), rows: &[T::Row]) -> Lanes<T, S> {
    Lanes::load(simd, &rows[name as usize]) * Lanes::splat(simd, weight)
}
