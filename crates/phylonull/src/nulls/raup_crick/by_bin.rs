//! Each bin's part of Bray-Curtis on proportions, B = ½ Σ |f_a − f_b|, and its rank among the draws.
//!
//! Samples are drawn from the whole region, and only then split by bin. With totals N_a and N_b,
//! 2·N_a·N_b·B is a whole number, so ties are exact. A run costs a draw for each sample, and a pass
//! over its taxa and the bins for every 16 of its pairs.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::region::Region;
use super::sampler::RegionSampler;
use crate::Result;
use crate::pairs::blocks::{SampleBlock, blocks};
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::{Draws, Tile};
use crate::pairs::workers::Workers;

const LANES: usize = <f64 as Real>::LANES;
type Row = <f64 as Real>::Row;

/// Doubles hold every whole number up to this. Beyond it, values this share apart are tied.
const LARGEST_WHOLE: f64 = (1u64 << 53) as f64;
const ROUNDING: f64 = 1e-13;

/// All partners are taken through so many bins, whose rows stay in the cache, before the next.
const BINS_AT_ONCE: usize = 16;

/// The draws of a small table wait until there are about so many cells, so that threads seldom meet.
const BUFFERED_CELLS: usize = 1 << 19;

/// One bin's B in one pair, and how many draws fell on each side of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BinDissimilarity {
    pub bray_curtis: f64,
    pub below: u32,
    pub above: u32,
}

/// Those of a tile's pairs.
pub(crate) struct BinRanks {
    bins: usize,
    blocks: Vec<Block>,
    /// Each pair's block, its place among that block's sums, and its 2·N_a·N_b.
    seats: Vec<(usize, usize, f64)>,
}

struct Block {
    samples: SampleBlock,
    /// For each partner and bin.
    tallies: Vec<Tally>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    observed: [f64; LANES],
    below: [u32; LANES],
    above: [u32; LANES],
}

/// Each taxon's bin, and its row. A bin's rows lie together, so that they stay in the cache.
type Seats = [(u32, u32)];

/// A sample's rows and counts, bin by bin.
#[derive(Debug, Clone, Default)]
struct SplitSample {
    cells: Vec<(u32, f64)>,
    ends: Vec<usize>,
    totals: Vec<f64>,
}

impl SplitSample {
    fn set(&mut self, cells: &[(u32, f64)], (seats, bins): (&Seats, usize)) {
        self.ends.clear();
        self.totals.clear();
        self.ends.resize(bins + 1, 0);
        self.totals.resize(bins, 0.0);
        for &(taxon, count) in cells {
            self.ends[seats[taxon as usize].0 as usize + 1] += 1;
            self.totals[seats[taxon as usize].0 as usize] += count;
        }
        (1..bins).for_each(|bin| self.ends[bin] += self.ends[bin - 1]);
        self.cells.resize(cells.len(), (0, 0.0));
        for &(taxon, count) in cells {
            let (bin, row) = seats[taxon as usize];
            let end = &mut self.ends[bin as usize];
            self.cells[*end] = (row, count);
            *end += 1;
        }
    }
}

/// One thread's memory: a row for each taxon, all zero between blocks, and one for each bin.
type Scratch = (Vec<Row>, Vec<Row>);

impl BinRanks {
    /// `binning` has the bin of each of the region's taxa, and the number of bins. Each run advances
    /// the progress by `work`.
    pub fn new(
        region: &Region,
        binning: (&[u32], usize),
        tile: &Tile,
        draws: Draws,
        work: u64,
    ) -> Result<Self> {
        let (bins, mut seats) = (binning.1, vec![(0, 0, 0.0); tile.pairs.len()]);
        let block = |(number, samples): (usize, SampleBlock)| {
            for wanted in &samples.wanted {
                let [a, b] = tile.pairs[wanted.pair as usize].map(|it| region.depths[it as usize]);
                seats[wanted.pair as usize] = (number, wanted.sum as usize, 2.0 * a * b);
            }
            Block { tallies: vec![Tally::default(); samples.partners.len() * bins], samples }
        };
        let mut blocks: Vec<Block> =
            blocks(tile, LANES, false).into_iter().enumerate().map(block).collect();
        let mut order = Vec::from_iter(0..region.taxa());
        order.sort_by_key(|&taxon| binning.0[taxon]);
        let mut of_taxa = vec![(0, 0); order.len()];
        (0..).zip(order).for_each(|(row, taxon)| of_taxa[taxon] = (binning.0[taxon], row));
        let binning = (&of_taxa[..], bins);
        let mut is_used = vec![false; region.rows.len()];
        tile.pairs.as_flattened().iter().for_each(|&sample| is_used[sample as usize] = true);

        let make = || (vec![f64::ZEROS; region.taxa()], vec![f64::ZEROS; bins]);
        let mut comparers = Workers::<Scratch>::new(region.taxa() * size_of::<Row>());
        let mut compare = |tables: &[Vec<SplitSample>], is_observed: bool| {
            comparers.run(blocks.iter_mut(), make, |scratch, block| {
                for table in tables {
                    dispatch!(Level::new(), s => compare(s, &region.depths, table, is_observed, scratch, block));
                }
                draws.progress.check()
            })
        };
        let mut table = vec![SplitSample::default(); is_used.len()];
        for (sample, own) in table.iter_mut().enumerate().filter(|it| is_used[it.0]) {
            own.set(&Vec::from_iter(region.rows.get(sample).cells()), binning);
        }
        let batch = (BUFFERED_CELLS / (region.rows.cells() + is_used.len() * bins)).clamp(1, 256);
        let mut tables = vec![table; batch];
        compare(&tables[..1], true)?;

        let mut samplers = Workers::new(region.taxa());
        for first in (0..draws.runs).step_by(batch) {
            let tables = &mut tables[..batch.min((draws.runs - first) as usize)];
            let samples = tables.iter_mut().zip(first..).flat_map(|(table, run)| {
                table.iter_mut().enumerate().map(move |(sample, own)| (run, sample, own))
            });
            let make = || (RegionSampler::new(region), Vec::new());
            samplers.run(
                samples.filter(|it| is_used[it.1]),
                make,
                |(sampler, cells), (run, sample, own)| {
                    cells.clear();
                    cells.extend(sampler.draw(draws.seed, run, sample));
                    own.set(cells, binning);
                    draws.progress.check()
                },
            )?;
            compare(tables, false)?;
            draws.progress.advance(work * tables.len() as u64)?;
        }
        Ok(Self { bins, blocks, seats })
    }

    pub fn get(&self, pair: usize, bin: usize) -> BinDissimilarity {
        let (block, sum, whole) = self.seats[pair];
        let (tally, lane) =
            (&self.blocks[block].tallies[sum / LANES * self.bins + bin], sum % LANES);
        BinDissimilarity {
            bray_curtis: tally.observed[lane].max(0.0) / whole,
            below: tally.below[lane],
            above: tally.above[lane],
        }
    }
}

#[simd]
fn compare<S: Simd>(
    simd: S,
    depths: &[f64],
    table: &[SplitSample],
    is_observed: bool,
    (rows, totals): &mut Scratch,
    Block { samples, tallies }: &mut Block,
) {
    let (mut own_depths, rows, totals) = (f64::ZEROS, &mut rows[..], &mut totals[..]);
    for (lane, &member) in samples.members.iter().enumerate() {
        let own = &table[member as usize];
        own_depths.as_mut()[lane] = depths[member as usize];
        own.cells.iter().for_each(|&(row, count)| rows[row as usize].as_mut()[lane] = count);
        totals.iter_mut().zip(&own.totals).for_each(|(row, &total)| row.as_mut()[lane] = total);
    }
    let (lane_depths, mut found) = (Lanes::<f64, S>::load(simd, &own_depths), f64::ZEROS);
    let (bins, partners) = (totals.len(), &samples.partners);
    let firsts = (0..bins).step_by(BINS_AT_ONCE);
    for (first, (place, &partner)) in
        firsts.flat_map(|it| std::iter::repeat(it).zip(partners.iter().enumerate()))
    {
        let (own, depth) = (&table[partner as usize], depths[partner as usize]);
        let mut start = first.checked_sub(1).map_or(0, |before| own.ends[before]);
        let tallies = &mut tallies[place * bins..][first..bins.min(first + BINS_AT_ONCE)];
        let ties: [f64; LANES] =
            std::array::from_fn(|lane| 2.0 * depth * own_depths.as_ref()[lane]);
        let ties = ties.map(|whole| if whole > LARGEST_WHOLE { ROUNDING * whole } else { 0.0 });
        let depth = Lanes::splat(simd, depth);
        for (bin, tally) in (first..).zip(tallies) {
            let mut overlap = Lanes::splat(simd, 0.0);
            for &(row, count) in &own.cells[start..own.ends[bin]] {
                let of_lanes = Lanes::load(simd, &rows[row as usize]) * depth;
                overlap = overlap + of_lanes.min(Lanes::splat(simd, count) * lane_depths);
            }
            start = own.ends[bin];
            let both = Lanes::load(simd, &totals[bin]) * depth
                + Lanes::splat(simd, own.totals[bin]) * lane_depths;
            (both + overlap * Lanes::splat(simd, -2.0)).store(&mut found);
            let apart = &found.as_ref()[..LANES];
            if is_observed {
                tally.observed.copy_from_slice(apart);
            }
            let excess: [f64; LANES] =
                std::array::from_fn(|lane| apart[lane] - tally.observed[lane]);
            tally.below = std::array::from_fn(|lane| {
                tally.below[lane] + u32::from(-excess[lane] > ties[lane])
            });
            tally.above = std::array::from_fn(|lane| {
                tally.above[lane] + u32::from(excess[lane] > ties[lane])
            });
        }
    }
    for (lane, &member) in samples.members.iter().enumerate() {
        table[member as usize]
            .cells
            .iter()
            .for_each(|&(row, _)| rows[row as usize].as_mut()[lane] = 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Community, Progress};

    #[test]
    fn ranks_equal_those_of_the_same_draws_in_whole_numbers() {
        let (samples, taxa, runs) = (19, 31, 60);
        let names = |count: u32| (0..count).map(|it| it.to_string()).collect();
        let row = |sample: u32| {
            (0..taxa)
                .map(|it| (it, f64::from((it * it + sample * (it + 1)) % 4)))
                .collect::<Vec<_>>()
        };
        let table = Community::new(names(samples), names(taxa), (0..samples).map(row)).unwrap();
        let everyone = Vec::from_iter(0..samples as usize);
        let region = Region::of_pools(&table, [&everyone[..]].into_iter(), |_| true, true)
            .unwrap()
            .remove(0);
        let bin_of = Vec::from_iter((0..region.taxa() as u32).map(|taxon| taxon % 18));
        let pairs = (0..samples).flat_map(|a| (a + 1..samples).map(move |b| [a, b])).collect();
        let tile = Tile { pool: 0, pairs, classes: &vec![0; everyone.len()] };
        let draws = Draws { runs, seed: 3, progress: &Progress::default() };
        let ranks = BinRanks::new(&region, (&bin_of, 18), &tile, draws, 1).unwrap();

        let mut sampler = RegionSampler::new(&region);
        for (place, pair) in tile.pairs.iter().enumerate() {
            let [a, b] = pair.map(|sample| sample as usize);
            let mut apart = |run: Option<u64>, bin: u32| {
                let mut differences = vec![0; region.taxa()];
                for (sample, factor) in
                    [(a, region.depths[b] as i64), (b, -region.depths[a] as i64)]
                {
                    let observed = Vec::from_iter(region.rows.get(sample).cells());
                    let cells = run.map_or(observed, |run| sampler.draw(3, run, sample).collect());
                    cells
                        .iter()
                        .for_each(|&(taxon, n)| differences[taxon as usize] += n as i64 * factor);
                }
                differences
                    .iter()
                    .zip(&bin_of)
                    .filter(|it| *it.1 == bin)
                    .map(|it| it.0.abs())
                    .sum::<i64>()
            };
            for bin in 0..18 {
                let (observed, found) = (apart(None, bin), ranks.get(place, bin as usize));
                let drawn = Vec::from_iter((0..runs).map(|run| apart(Some(run), bin)));
                assert_eq!(
                    found.bray_curtis,
                    observed as f64 / (2.0 * region.depths[a] * region.depths[b])
                );
                assert_eq!(found.below as usize, drawn.iter().filter(|&&it| it < observed).count());
                assert_eq!(found.above as usize, drawn.iter().filter(|&&it| it > observed).count());
            }
        }
    }
}
