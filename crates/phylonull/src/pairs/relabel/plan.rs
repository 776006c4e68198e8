//! The table's side of a tile's work, laid out once for all runs.
//!
//! A sample's cells are cut into strips, and the strips of all partners are visited in the order
//! of their names. The fields then pass through the cache once, while each sample's own terms are
//! still added in one fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::{Measure, Relabelling};
use crate::pairs::blocks::{SampleBlock, blocks};
use crate::pairs::lanes::Real;
use crate::pairs::schedule::Tile;

/// The cells that are added in the kernel's own precision before their sum goes into a double.
const STRIP: usize = 32;

/// The fields of this many names fit in a second-level cache.
const NARROWEST_WINDOW: usize = 1024;

/// Some cells of one partner, all in one window.
pub(super) struct Strip {
    pub cells: Range<usize>,
    /// The partner's place in the block.
    pub partner: u32,
    pub window: u32,
}

pub(super) struct BlockStrips<T> {
    pub block: SampleBlock,
    pub strips: Vec<Strip>,
    /// What each wanted sum is multiplied by.
    pub factors: Vec<f64>,
    /// For βMNTD, each name that the block holds, with a bit for each lane that does.
    pub holders: Vec<(u32, u32)>,
    /// For βMPD, the name, lane and weight of each cell of the block, by name.
    pub weights: Vec<(u32, u32, T)>,
}

pub(super) struct Strips<T> {
    /// The number of names in a window. It depends on the pool alone, as it shapes the sums.
    pub window: usize,
    /// The names, counted from the start of their window, and the weights of all strips.
    pub cells: Vec<(u32, T)>,
    pub blocks: Vec<BlockStrips<T>>,
}

impl<T: Real> Strips<T> {
    pub fn new(of: &Relabelling, tile: &Tile) -> Self {
        let blocks = blocks(tile, T::LANES, of.measure != Measure::Mean);
        let names_per_cell = of.pool.names() * of.weights.len() / of.weights.cells();
        let window = NARROWEST_WINDOW.max(STRIP * names_per_cell).next_power_of_two();
        let window_of = |name: u32| name >> window.ilog2();

        let mut partners: Vec<u32> = blocks.iter().flat_map(|b| &b.partners).copied().collect();
        partners.sort_unstable();
        partners.dedup();
        let mut pieces = Vec::new();
        for partner in partners {
            let (names, mut start) = (of.weights.get(partner as usize).taxa, 0);
            let in_windows = names.chunk_by(|&a, &b| window_of(a) == window_of(b));
            for strip in in_windows.flat_map(|names| names.chunks(STRIP)) {
                pieces.push((strip[0], partner, start, start + strip.len()));
                start += strip.len();
            }
        }
        pieces.par_sort_unstable();
        let (mut cells, mut strips_of) = (Vec::new(), vec![Vec::new(); of.weights.len()]);
        for (first_name, partner, start, end) in pieces {
            let (sample, offset) = (of.weights.get(partner as usize), cells.len());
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
            BlockStrips::new(of, tile, block, strips)
        };
        Self { window, cells, blocks: blocks.into_par_iter().map(plan).collect() }
    }
}

impl<T: Real> BlockStrips<T> {
    fn new(of: &Relabelling, tile: &Tile, block: SampleBlock, strips: Vec<Strip>) -> Self {
        let wanted = block.wanted.iter();
        let factors = wanted.map(|w| of.factors(tile.pairs[w.pair as usize])[w.side as usize]);
        let (mut holders, mut weights) = (Vec::new(), Vec::new());
        for (lane, &sample) in (0..).zip(&block.members) {
            let sample = of.weights.get(sample as usize);
            weights.extend(sample.cells().map(|(name, weight)| (name, lane, T::rounded(weight))));
        }
        weights.sort_by_key(|cell| cell.0);
        if of.measure != Measure::Mean {
            let bits =
                |same: &[(u32, u32, T)]| (same[0].0, same.iter().map(|c| 1 << c.1).sum::<u32>());
            holders = std::mem::take(&mut weights).chunk_by(|a, b| a.0 == b.0).map(bits).collect();
        }
        Self { factors: factors.collect(), block, strips, holders, weights }
    }
}
