//! What pairs of samples have in common: Σ min(x, y), from which Bray-Curtis follows.
//!
//! A draw keeps each sample's total, so a greater overlap is a smaller dissimilarity.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::region::Region;
use super::sampler::RegionSampler;
use crate::pairs::blocks::{SampleBlock, blocks};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::{Draws, Tile};
use crate::pairs::workers::Workers;
use crate::{Progress, Result};

/// Whole numbers up to this are exact in single precision.
const EXACT_IN_SINGLE: f64 = (1 << f32::MANTISSA_DIGITS) as f64;

/// Overlaps of proportions that differ by less than this share are tied.
const PROPORTION_ROUNDING: f64 = 1e-12;

/// Taxa are taken a stretch at a time, whose rows stay in the cache. A stretch is longer where it
/// would hold fewer than so many cells of an average sample.
const SHORTEST_STRETCH: usize = 1024;
const FEWEST_CELLS: usize = 64;

/// A pair's dissimilarity, and how many draws fell on each side of it.
pub(super) struct Ranked {
    pub bray_curtis: f64,
    pub below: u32,
    pub above: u32,
}

/// No sample of the tile may be empty.
pub(super) fn rank(region: &Region, tile: &Tile, draws: Draws) -> Result<Vec<Ranked>> {
    if region.relative || region.depths.iter().any(|&depth| depth > EXACT_IN_SINGLE) {
        rank_in::<f64>(region, tile, draws)
    } else {
        rank_in::<f32>(region, tile, draws)
    }
}

fn rank_in<T: Real>(region: &Region, tile: &Tile, draws: Draws) -> Result<Vec<Ranked>> {
    let blocks = blocks(tile, T::LANES, false);
    let samples = samples_of(tile);
    let samples = || samples.iter().map(|&sample| sample as usize);

    let mut observed = vec![0.0; tile.pairs.len()];
    let mut table = DrawnTable::<T>::new(region);
    samples().for_each(|sample| table.set(sample, region.rows.get(sample).cells()));
    table.overlaps(&blocks, draws.progress, |pair, overlap| observed[pair] = overlap)?;
    drop(table);

    let tie = if region.relative { PROPORTION_ROUNDING } else { 0.0 };
    let cells: usize = samples().map(|sample| region.rows.get(sample).richness()).sum();
    let bytes =
        region.taxa() * size_of::<T::Row>() + (cells + observed.len()) * size_of::<(u32, T)>();
    let make =
        || (RegionSampler::new(region), DrawnTable::<T>::new(region), vec![[0, 0]; observed.len()]);
    let mut workers = Workers::new(bytes);
    workers.run(0..draws.runs, make, |(sampler, table, sides), run| {
        for sample in samples() {
            table.set(sample, sampler.draw(draws.seed, run, sample));
            draws.progress.check()?;
        }
        table.overlaps(&blocks, draws.progress, |pair, overlap| {
            sides[pair][0] += u32::from(overlap > observed[pair] * (1.0 + tie));
            sides[pair][1] += u32::from(overlap < observed[pair] * (1.0 - tie));
        })?;
        draws.progress.advance(observed.len() as u64)
    })?;

    let start = |(pair, overlap): (&[u32; 2], &f64)| {
        let [a, b] = pair.map(|sample| region.depths[sample as usize]);
        let whole = if region.relative { 1.0 } else { (a + b) / 2.0 };
        let apart = if whole - overlap <= tie { 0.0 } else { whole - overlap };
        Ranked { bray_curtis: apart / whole, below: 0, above: 0 }
    };
    let mut ranked: Vec<Ranked> = tile.pairs.iter().zip(&observed).map(start).collect();
    for (_, _, sides) in workers.finish() {
        for (ranked, [below, above]) in ranked.iter_mut().zip(sides) {
            ranked.below += below;
            ranked.above += above;
        }
    }
    Ok(ranked)
}

fn samples_of(tile: &Tile) -> Vec<u32> {
    let mut samples = tile.pairs.as_flattened().to_vec();
    samples.par_sort_unstable();
    samples.dedup();
    samples
}

/// Each pair's Bray-Curtis on counts as observed, and then in each run. No sample may be empty.
pub(crate) fn dissimilarities(region: &Region, tile: &Tile, draws: Draws) -> Result<Vec<f64>> {
    let (blocks, samples) = (blocks(tile, <f64 as Real>::LANES, false), samples_of(tile));
    let mut values = vec![0.0; tile.pairs.len() * (draws.runs as usize + 1)];
    let make = || (RegionSampler::new(region), DrawnTable::<f64>::new(region));
    let runs = values.chunks_mut(tile.pairs.len()).zip([None].into_iter().chain((0..).map(Some)));
    let bytes = region.taxa() * size_of::<<f64 as Real>::Row>()
        + region.rows.cells() * size_of::<(u32, f64)>();
    Workers::new(bytes).run(runs, make, |(sampler, table), (values, run)| {
        for sample in samples.iter().map(|&sample| sample as usize) {
            match run {
                Some(run) => table.set(sample, sampler.draw(draws.seed, run, sample)),
                None => table.set(sample, region.rows.get(sample).cells()),
            }
        }
        table.overlaps(&blocks, draws.progress, |pair, overlap| {
            let [a, b] = tile.pairs[pair].map(|sample| region.depths[sample as usize]);
            values[pair] = (a + b - 2.0 * overlap) / (a + b);
        })?;
        draws.progress.advance(run.map_or(0, |_| values.len() as u64))
    })?;
    Ok(values)
}

/// The samples of one run.
struct DrawnTable<'a, T: Real> {
    region: &'a Region,
    /// Each one's cells, by ascending taxon.
    samples: Vec<Vec<(u32, T)>>,
    /// A row for each taxon of a stretch, all zero between stretches.
    rows: Vec<T::Row>,
    sums: Vec<T::Row>,
}

impl<'a, T: Real> DrawnTable<'a, T> {
    fn new(region: &'a Region) -> Self {
        let samples = vec![Vec::new(); region.rows.len()];
        let spacing = (region.taxa() * samples.len()).div_ceil(region.rows.cells().max(1));
        let stretch = (FEWEST_CELLS * spacing).max(SHORTEST_STRETCH).min(region.taxa().max(1));
        Self { region, samples, rows: vec![T::ZEROS; stretch], sums: Vec::new() }
    }

    fn set(&mut self, sample: usize, cells: impl Iterator<Item = (u32, f64)>) {
        let (own, depth) = (&mut self.samples[sample], self.region.depths[sample]);
        own.clear();
        if self.region.relative {
            own.extend(cells.map(|(taxon, count)| (taxon, T::rounded(count / depth))));
        } else {
            own.extend(cells.map(|(taxon, count)| (taxon, T::rounded(count))));
        }
    }

    /// Gives `each` the place and the overlap of every pair.
    fn overlaps(
        &mut self,
        blocks: &[SampleBlock],
        progress: &Progress,
        mut each: impl FnMut(usize, f64),
    ) -> Result<()> {
        let Self { region, samples, rows, sums } = self;
        for SampleBlock { members, partners, wanted } in blocks {
            let cells_of = |&sample: &u32| &samples[sample as usize][..];
            let [mut members, mut partners] =
                [members, partners].map(|own| Vec::from_iter(own.iter().map(cells_of)));
            sums.clear();
            sums.resize(partners.len(), T::ZEROS);
            for first in (0..region.taxa()).step_by(rows.len()) {
                let left = [&mut members[..], &mut partners[..]];
                dispatch!(Level::new(), simd => add_minima(simd, first, left, rows, sums));
            }
            for wanted in wanted {
                let (partner, lane) =
                    (wanted.sum as usize / T::LANES, wanted.sum as usize % T::LANES);
                each(wanted.pair as usize, sums[partner].as_ref()[lane].into());
            }
            progress.check()?;
        }
        Ok(())
    }
}

/// Adds the stretch that begins at taxon `first`, and takes its cells off the samples' fronts.
#[simd]
fn add_minima<S: Simd, T: Real>(
    simd: S,
    first: usize,
    [members, partners]: [&mut [&[(u32, T)]]; 2],
    rows: &mut [T::Row],
    sums: &mut [T::Row],
) {
    let (mut filled, mut counts) = (0, [0; 32]);
    for (lane, cells) in members.iter().enumerate() {
        let mut taken = 0;
        while let Some(&(taxon, count)) = cells.get(taken)
            && let Some(row) = rows.get_mut(taxon as usize - first)
        {
            (row.as_mut()[lane], taken) = (count, taken + 1);
        }
        (counts[lane], filled) = (taken, filled + taken);
    }
    for (cells, sums) in partners.iter_mut().zip(sums) {
        let (mut sum, mut left) = (Lanes::load(simd, sums), *cells);
        while let [(taxon, count), later @ ..] = left
            && let Some(row) = rows.get(*taxon as usize - first)
        {
            (sum, left) = (sum + Lanes::splat(simd, *count).min(Lanes::load(simd, row)), later);
        }
        sum.store(sums);
        *cells = left;
    }
    let is_crowded = filled > rows.len();
    if is_crowded {
        rows.fill(T::ZEROS);
    }
    for (cells, count) in members.iter_mut().zip(counts) {
        if !is_crowded {
            cells[..count].iter().for_each(|&(taxon, _)| rows[taxon as usize - first] = T::ZEROS);
        }
        *cells = &cells[count..];
    }
}
