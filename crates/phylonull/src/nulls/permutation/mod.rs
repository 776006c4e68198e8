//! The null of any metric of pairs when the pool's tip labels are permuted, as in Stegen et al.
//! (2012).
//!
//! Each run costs one sweep of the metric over a tile. Draws go into running sums ([`tally`]).

mod tally;

use rayon::prelude::*;

use self::tally::PairTally;
pub(crate) use self::tally::Simulated;
use crate::data::Stratum;
use crate::inference::tails::Tails;
use crate::inference::ties::{Rounding, stands_apart};
use crate::metrics::pair::{LabelledPool, PairMetric, Permutation, Sweep};
use crate::pairs::lanes::Real;
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::pairs::workers::Workers;
use crate::random::stream;
use crate::{Progress, Result};

/// The error of a single-precision draw stays below this share of its value.
const SINGLE_ROUNDING: f64 = 2e-6;

/// A null with a smaller ratio of SD to mean is drawn again in double precision.
const NARROWEST_SINGLE: f64 = 1e-3;

/// So is one with a smaller SD, in units of the longest branch: its terms may have underflowed.
const SMALLEST_SINGLE: f64 = 1e-25;

/// Draws of a small tile wait in a buffer of this many values, so that threads seldom meet.
const BUFFERED_DRAWS: usize = 1 << 20;

/// Those of a large tile wait for this many runs.
const LEAST_BATCH: usize = 32;

/// The memory of one permutation, for each tip.
const PERMUTATION_BYTES: usize = 64;

/// A metric between the samples of one pool, and its null.
pub(crate) struct PermutationNull<'a, M> {
    metric: M,
    pub pool: LabelledPool<'a>,
    /// That of the metric's sweep.
    unit: f64,
    /// Of one distance, in the pool's unit.
    rounding: Rounding,
}

impl<'a, M: PairMetric> PermutationNull<'a, M> {
    pub fn new(stratum: &'a Stratum, metric: M, weighted: bool) -> Self {
        let pool = LabelledPool::new(stratum, weighted);
        let rounding = Rounding::of(&stratum.distances).times(1.0 / pool.unit);
        Self { unit: metric.unit(&pool), metric, rounding, pool }
    }

    /// Whether the pair has a value.
    pub fn is_defined(&self, pair: Pair) -> bool {
        let samples = self.pool.samples(pair);
        samples.iter().all(|sample| sample.richness() > 0) && self.metric.is_defined(samples)
    }

    fn workers<T, W: Send>(&self, sweep: &impl Sweep<T>) -> Workers<W> {
        Workers::new(sweep.scratch_bytes() + PERMUTATION_BYTES * self.pool.distances.tips())
    }

    /// The standard deviation that a null of this mean can owe to rounding, ours or a dated tree's.
    pub fn rounding_sd(&self, value: f64) -> f64 {
        self.pool.rounding_sd(value / self.unit) * self.unit
    }

    /// The value of each pair, in double precision. All must be defined.
    pub fn observe(&self, tile: &Tile, progress: &Progress) -> Result<Vec<f64>> {
        let sweep = self.metric.sweep::<f64>(&self.pool, tile);
        let permutation = Permutation::observed(&self.pool);
        let make = || (sweep.scratch(), vec![0.0; tile.pairs.len()]);
        let mut workers = self.workers(&sweep);
        workers.run(0..sweep.blocks(), make, |(scratch, values), block| {
            sweep.add_block(block, &permutation, scratch, values);
            progress.check()
        })?;
        // A pair has at most two terms, so their order cannot matter.
        let mut observed = vec![0.0; tile.pairs.len()];
        for (_, values) in workers.finish() {
            observed.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * self.unit);
        }
        Ok(observed)
    }

    /// The value of each pair as observed, and then in each run.
    pub fn values(&self, tile: &Tile, draws: Draws) -> Result<Vec<f64>> {
        let (sweep, pairs) = (self.metric.sweep::<f64>(&self.pool, tile), tile.pairs.len());
        let mut values = self.observe(tile, draws.progress)?;
        values.resize(pairs * (draws.runs as usize + 1), 0.0);
        self.workers(&sweep).run(
            values[pairs..].chunks_mut(pairs).zip(0..),
            || (Permutation::observed(&self.pool), sweep.scratch()),
            |(permutation, scratch), (values, run)| {
                permutation.shuffle(&self.pool, &mut stream(draws.seed, &[run]));
                (0..sweep.blocks())
                    .for_each(|it| sweep.add_block(it, permutation, scratch, values));
                values.iter_mut().for_each(|value| *value *= self.unit);
                draws.progress.advance(pairs as u64)
            },
        )?;
        Ok(values)
    }

    /// Draws each pair's null. `known` gives its observed value, and its exact SD if there is one.
    pub fn simulate(
        &self,
        tile: &Tile,
        known: &[(f64, Option<f64>)],
        draws: Draws,
    ) -> Result<Vec<Simulated>> {
        let tallies = self.draw_quickly(tile, known, draws)?;
        let mut nulls: Vec<Simulated> = tallies.iter().map(|tally| self.summarise(tally)).collect();
        // Single precision and an unknown SD tie more draws than the rule does. Where that could
        // show in a P value, the same draws are counted again.
        let tie = |place: usize| {
            let samples = self.pool.samples(tile.pairs[place]);
            let rounding =
                self.rounding.times(self.metric.total_weight(samples, self.pool.weighted));
            rounding.tie(tallies[place].observed, tallies[place].mean_and_sd().1)
        };
        let is_in_doubt = |place: usize| {
            let tally = &tallies[place];
            nulls[place].sd > 0.0 && tally.has_many_ties() && tally.tie > 2.0 * tie(place)
        };
        let recounted = tile.on_some(is_in_doubt, |tile, places| {
            let start = |&place: &usize| PairTally::new(tallies[place].observed, tie(place), None);
            self.draw::<f64>(tile, places.iter().map(start).collect(), draws, false)
        })?;
        recounted.into_iter().for_each(|(place, tally)| nulls[place].tails = tally.tails());
        Ok(nulls)
    }

    fn summarise(&self, tally: &PairTally) -> Simulated {
        let ((mean, sd), unit) = (tally.mean_and_sd(), self.unit);
        let rounding_sd = self.pool.rounding_sd(mean);
        let is_constant = sd <= rounding_sd;
        let is_certain = is_constant && !stands_apart(tally.observed, mean, rounding_sd);
        Simulated {
            mean: mean * unit,
            sd: if is_constant { 0.0 } else { sd * unit },
            tails: if is_certain { Tails::CERTAIN } else { tally.tails() },
        }
    }

    /// Draws in single precision wherever that gives the mean and SD.
    fn draw_quickly(
        &self,
        tile: &Tile,
        known: &[(f64, Option<f64>)],
        draws: Draws,
    ) -> Result<Vec<PairTally>> {
        let unit = self.unit;
        let start = |place: usize, precision: f64| {
            let (observed, sd) = (known[place].0 / unit, known[place].1.map(|sd| sd / unit));
            let tie = self.rounding.tie(observed, sd.unwrap_or(f64::INFINITY));
            PairTally::new(observed, tie.max(precision * observed.abs()), sd)
        };
        let starts = |precision| (0..known.len()).map(|place| start(place, precision)).collect();
        let mut tallies;
        // Single precision loses all its digits where signs cancel or shares underflow.
        let mut shares = self.pool.weights.iter().flat_map(|sample| sample.abundances);
        if self.pool.has_negative_lengths || shares.any(|&share| share < SMALLEST_SINGLE) {
            tallies = self.draw::<f64>(tile, starts(0.0), draws, true)?;
        } else {
            tallies = self.draw::<f32>(tile, starts(SINGLE_ROUNDING), draws, true)?;
            let is_too_fine = |place: usize| {
                let (mean, sd) = tallies[place].mean_and_sd();
                let is_zero = || self.metric.is_always_zero(self.pool.samples(tile.pairs[place]));
                sd < SMALLEST_SINGLE.max(NARROWEST_SINGLE * mean) && !is_zero()
            };
            let again = tile.on_some(is_too_fine, |tile, places| {
                let starts = places.iter().map(|&place| start(place, 0.0)).collect();
                self.draw::<f64>(tile, starts, draws, false)
            })?;
            again.into_iter().for_each(|(place, tally)| tallies[place] = tally);
        }
        Ok(tallies)
    }

    /// Threads take whole runs, which are then tallied in order.
    fn draw<T: Real>(
        &self,
        tile: &Tile,
        mut tallies: Vec<PairTally>,
        draws: Draws,
        counts_as_progress: bool,
    ) -> Result<Vec<PairTally>> {
        let (sweep, pairs) = (self.metric.sweep::<T>(&self.pool, tile), tile.pairs.len());
        let mut workers = self.workers(&sweep);
        let batch =
            (BUFFERED_DRAWS / pairs).min(1024).max(workers.count()).next_multiple_of(LEAST_BATCH);
        let mut buffer = vec![T::ZERO; batch.min(draws.runs as usize) * pairs];
        for first in (0..draws.runs).step_by(batch) {
            let buffer = &mut buffer[..batch.min((draws.runs - first) as usize) * pairs];
            let runs = buffer.chunks_mut(pairs).zip(first..);
            workers.run(
                runs,
                || (Permutation::observed(&self.pool), sweep.scratch()),
                |(permutation, scratch), (values, run)| {
                    permutation.shuffle(&self.pool, &mut stream(draws.seed, &[run]));
                    values.fill(T::ZERO);
                    for block in 0..sweep.blocks() {
                        sweep.add_block(block, permutation, scratch, values);
                        draws.progress.check()?;
                    }
                    draws.progress.advance(if counts_as_progress { pairs as u64 } else { 0 })
                },
            )?;
            tallies.par_iter_mut().enumerate().with_min_len(64).for_each(|(place, tally)| {
                buffer[place..].iter().step_by(pairs).for_each(|&value| tally.add(value.into()));
            });
        }
        Ok(tallies)
    }
}
