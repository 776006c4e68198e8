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
use crate::pairs::schedule::{Draws, Tile};
use crate::pairs::workers::Workers;

const LANES: usize = 16;
type Row = [f64; LANES];

/// Doubles hold every whole number up to this. Beyond it, values this share apart are tied.
const LARGEST_WHOLE: f64 = (1u64 << 53) as f64;
const ROUNDING: f64 = 1e-13;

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
    observed: Row,
    below: [u32; LANES],
    above: [u32; LANES],
}

/// A sample's cells, bin by bin.
#[derive(Debug, Clone, Default)]
struct SplitSample {
    cells: Vec<(u32, f64)>,
    ends: Vec<usize>,
    totals: Vec<f64>,
}

impl SplitSample {
    fn set(&mut self, cells: &[(u32, f64)], (bin_of, bins): (&[u32], usize)) {
        self.ends.clear();
        self.totals.clear();
        self.ends.resize(bins + 1, 0);
        self.totals.resize(bins, 0.0);
        for &(taxon, count) in cells {
            self.ends[bin_of[taxon as usize] as usize + 1] += 1;
            self.totals[bin_of[taxon as usize] as usize] += count;
        }
        (1..bins).for_each(|bin| self.ends[bin] += self.ends[bin - 1]);
        self.cells.resize(cells.len(), (0, 0.0));
        for &cell in cells {
            let end = &mut self.ends[bin_of[cell.0 as usize] as usize];
            self.cells[*end] = cell;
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
        let mut is_used = vec![false; region.rows.len()];
        tile.pairs.as_flattened().iter().for_each(|&sample| is_used[sample as usize] = true);

        let make = || (vec![[0.0; LANES]; region.taxa()], vec![[0.0; LANES]; bins]);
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
    _: S,
    depths: &[f64],
    table: &[SplitSample],
    is_observed: bool,
    (rows, totals): &mut Scratch,
    Block { samples, tallies }: &mut Block,
) {
    let mut lane_depths = [0.0; LANES];
    for (lane, &member) in samples.members.iter().enumerate() {
        let own = &table[member as usize];
        lane_depths[lane] = depths[member as usize];
        own.cells.iter().for_each(|&(taxon, count)| rows[taxon as usize][lane] = count);
        totals.iter_mut().zip(&own.totals).for_each(|(row, &total)| row[lane] = total);
    }
    for (&partner, tallies) in samples.partners.iter().zip(tallies.chunks_mut(totals.len())) {
        let (own, depth, mut start) = (&table[partner as usize], depths[partner as usize], 0);
        let ties = lane_depths.map(|other| 2.0 * depth * other);
        let ties = ties.map(|whole| if whole > LARGEST_WHOLE { ROUNDING * whole } else { 0.0 });
        for (bin, tally) in tallies.iter_mut().enumerate() {
            let mut overlap = [0.0; LANES];
            for &(taxon, count) in &own.cells[start..own.ends[bin]] {
                let row = &rows[taxon as usize];
                for lane in 0..LANES {
                    let (a, b) = (row[lane] * depth, count * lane_depths[lane]);
                    overlap[lane] += if a < b { a } else { b };
                }
            }
            start = own.ends[bin];
            let (lane_totals, total) = (&totals[bin], own.totals[bin]);
            let apart: Row = std::array::from_fn(|lane| {
                lane_totals[lane] * depth + total * lane_depths[lane] - 2.0 * overlap[lane]
            });
            if is_observed {
                tally.observed = apart;
            }
            for lane in 0..LANES {
                tally.below[lane] += u32::from(apart[lane] < tally.observed[lane] - ties[lane]);
                tally.above[lane] += u32::from(apart[lane] > tally.observed[lane] + ties[lane]);
            }
        }
    }
    for (lane, &member) in samples.members.iter().enumerate() {
        table[member as usize]
            .cells
            .iter()
            .for_each(|&(taxon, _)| rows[taxon as usize][lane] = 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Community, Progress};

    #[test]
    fn ranks_equal_those_of_the_same_draws_in_whole_numbers() {
        let (samples, taxa, runs) = (19, 11, 300);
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
        let bin_of = Vec::from_iter((0..region.taxa() as u32).map(|taxon| taxon % 3));
        let pairs = (0..samples).flat_map(|a| (a + 1..samples).map(move |b| [a, b])).collect();
        let tile = Tile { pool: 0, pairs, classes: &vec![0; everyone.len()] };
        let draws = Draws { runs, seed: 3, progress: &Progress::default() };
        let ranks = BinRanks::new(&region, (&bin_of, 3), &tile, draws, 1).unwrap();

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
            for bin in 0..3 {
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
