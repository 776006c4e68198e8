//! βMNTD and βMPD when the pool's names are dealt to its tips at random.
//!
//! Both are sums, over one sample's taxa, of a *field* of the other: each taxon's distance to the
//! other sample's nearest taxon, or its mean distance to all of them. A run moves the names on the
//! tree ([`permutation`]), finds the fields of a block of samples in two passes ([`fields`]), and
//! sums them over the partners' taxa ([`sweep`]). Fields are stored by name, so the table's side of
//! the work is laid out once for all runs ([`plan`]). Draws go into running sums ([`tally`]).
//!
//! For n samples with c non-zero cells over t taxa, a run takes O(n·(t + c)) / 32 vector steps.

mod fields;
mod permutation;
mod plan;
mod sweep;
mod tally;

use fearless_simd::Level;
use rayon::prelude::*;

use self::permutation::LabelledPool;
use self::sweep::Sweep;
use self::tally::PairTally;
pub(super) use self::tally::Simulated;
use super::lanes::Real;
use super::schedule::{Draws, Pair, Tile};
use super::workers::Workers;
use crate::data::{SparseRows, Stratum};
use crate::p_values::Tails;
use crate::p_values::ties::Rounding;
use crate::random::stream;
use crate::{Progress, Result, Sample};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// βMNTD.
    Nearest,
    /// βMNTD that looks past the taxon itself.
    NearestOther,
    /// βMPD.
    Mean,
}

/// A measure between the samples of one pool.
pub(super) struct Relabelling<'a> {
    measure: Measure,
    weighted: bool,
    pool: LabelledPool<'a>,
    /// Of one distance, in the pool's unit.
    rounding: Rounding,
    /// Each sample's names, with their shares or, for presence, with ones.
    weights: SparseRows,
    pub level: Level,
}

impl<'a> Relabelling<'a> {
    pub fn new(stratum: &'a Stratum, measure: Measure, weighted: bool) -> Self {
        let pool = LabelledPool::new(stratum);
        let mut weights = SparseRows::default();
        for sample in stratum.rows.iter() {
            let shares = if weighted { sample.shares(true) } else { vec![1.0; sample.richness()] };
            // A share that underflows must not drop its taxon from the sample.
            let shares = shares.into_iter().map(|share| share.max(f64::MIN_POSITIVE));
            let names = sample.taxa.iter().map(|&tip| pool.name_of(tip));
            weights.push(&mut names.zip(shares).collect::<Vec<_>>());
        }
        let rounding = Rounding::of(&stratum.distances).times(1.0 / pool.unit);
        Self { measure, weighted, pool, rounding, weights, level: Level::new() }
    }

    /// Whether the pair has a value: both samples need a taxon with a neighbour in the other.
    pub fn is_defined(&self, pair: Pair) -> bool {
        let [a, b] = pair.map(|sample| self.weights.get(sample as usize).taxa);
        let alone = self.measure == Measure::NearestOther && a.len() == 1 && a == b;
        !(a.is_empty() || b.is_empty() || alone)
    }

    pub fn is_empty(&self, sample: u32) -> bool {
        self.weights.get(sample as usize).taxa.is_empty()
    }

    pub fn have_same_taxa(&self, [a, b]: Pair) -> bool {
        self.weights.get(a as usize).taxa == self.weights.get(b as usize).taxa
    }

    /// The standard deviation that a null of this mean can owe to rounding, ours or a dated tree's.
    pub fn rounding_sd(&self, value: f64) -> f64 {
        self.pool.rounding_sd(value / self.pool.unit) * self.pool.unit
    }

    /// The measure of each pair, in double precision. All must be defined.
    pub fn observe(&self, tile: &Tile, progress: &Progress) -> Result<Vec<f64>> {
        let sweep = Sweep::<f64>::new(self, tile);
        let make = || (sweep.scratch(), vec![0.0; tile.pairs.len()]);
        let mut workers = Workers::new(sweep.scratch_bytes());
        workers.run(0..sweep.blocks(), make, |(scratch, values), block| {
            sweep.add_block(block, scratch, values);
            progress.check()
        })?;
        // A pair has at most two terms, so their order cannot matter.
        let mut observed = vec![0.0; tile.pairs.len()];
        for (_, values) in workers.finish() {
            observed.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * self.pool.unit);
        }
        Ok(observed)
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
            let rounding = self.rounding.times(self.total_weight(tile.pairs[place]));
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
        let ((mean, sd), unit) = (tally.mean_and_sd(), self.pool.unit);
        let rounding_sd = self.pool.rounding_sd(mean);
        let is_constant = sd <= rounding_sd;
        // Equal draws do not make a null constant if the observed value differs from them.
        let is_certain = is_constant && (tally.observed - mean).abs() <= 10.0 * rounding_sd;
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
        let unit = self.pool.unit;
        let start = |place: usize, precision: f64| {
            let (observed, sd) = (known[place].0 / unit, known[place].1.map(|sd| sd / unit));
            let tie = self.rounding.tie(observed, sd.unwrap_or(f64::INFINITY));
            PairTally::new(observed, tie.max(precision * observed.abs()), sd)
        };
        let starts = |precision| (0..known.len()).map(|place| start(place, precision)).collect();
        let mut tallies;
        // Single precision loses all its digits where signs cancel or shares underflow.
        let mut shares = self.weights.iter().flat_map(|sample| sample.abundances);
        if self.pool.has_negative_lengths || shares.any(|&share| share < SMALLEST_SINGLE) {
            tallies = self.draw::<f64>(tile, starts(0.0), draws, true)?;
        } else {
            tallies = self.draw::<f32>(tile, starts(SINGLE_ROUNDING), draws, true)?;
            let is_too_fine = |place: usize| {
                let (mean, sd) = tallies[place].mean_and_sd();
                let is_zero =
                    || self.measure == Measure::Nearest && self.have_same_taxa(tile.pairs[place]);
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
        let (sweep, pairs) = (Sweep::<T>::new(self, tile), tile.pairs.len());
        let mut workers = Workers::new(sweep.scratch_bytes());
        let batch =
            (BUFFERED_DRAWS / pairs).min(1024).max(workers.count()).next_multiple_of(LEAST_BATCH);
        let mut buffer = vec![T::ZERO; batch.min(draws.runs as usize) * pairs];
        for first in (0..draws.runs).step_by(batch) {
            let buffer = &mut buffer[..batch.min((draws.runs - first) as usize) * pairs];
            let runs = buffer.chunks_mut(pairs).zip(first..);
            workers.run(
                runs,
                || sweep.scratch(),
                |scratch, (values, run)| {
                    scratch.permutation.shuffle(&self.pool, &mut stream(draws.seed, &[run]));
                    values.fill(T::ZERO);
                    for block in 0..sweep.blocks() {
                        sweep.add_block(block, scratch, values);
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

    /// The weight of the pair's distances, without the zeros between a taxon and itself.
    fn total_weight(&self, pair: Pair) -> f64 {
        let [a, b] = pair.map(|sample| self.weights.get(sample as usize));
        let weight_in = |sample: Sample, name: u32| {
            sample.taxa.binary_search(&name).map_or(0.0, |place| sample.abundances[place])
        };
        let unshared = |own: Sample, other: Sample| -> f64 {
            own.cells().filter(|&(name, _)| weight_in(other, name) == 0.0).map(|cell| cell.1).sum()
        };
        let factors = self.factors(pair);
        match self.measure {
            Measure::Nearest => factors[0] * unshared(a, b) + factors[1] * unshared(b, a),
            Measure::NearestOther => 1.0,
            Measure::Mean => {
                let shared: f64 = a.cells().map(|(name, f)| f * weight_in(b, name)).sum();
                (1.0 - factors[0] * shared).max(0.0)
            }
        }
    }

    /// What the sum over the taxa of each sample of a pair is multiplied by.
    fn factors(&self, pair: Pair) -> [f64; 2] {
        let [a, b] = pair.map(|sample| self.weights.get(sample as usize));
        if self.measure == Measure::Mean {
            let pairs_of_taxa = a.richness() as f64 * b.richness() as f64;
            return [if self.weighted { 1.0 } else { 1.0 / pairs_of_taxa }; 2];
        }
        // The weight of the taxa that have a neighbour in the other sample.
        let kept = [(a, b), (b, a)].map(|(own, other)| match other.taxa {
            &[only] if self.measure == Measure::NearestOther => {
                own.cells().filter(|cell| cell.0 != only).map(|cell| cell.1).sum()
            }
            _ if self.weighted => 1.0,
            _ => own.richness() as f64,
        });
        if self.weighted { kept.map(|kept| 0.5 / kept) } else { [1.0 / (kept[0] + kept[1]); 2] }
    }
}
