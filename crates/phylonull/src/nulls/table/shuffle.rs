//! Random tables, each made from the observed one by shuffling its occupied cells.
//!
//! A step costs O(1) for a swap, and the taxa of two samples for a curveball trade (Strona et al.
//! 2014).

use rand::RngExt;

use super::mixing::{FreeCells, SampleLists, steps_to_mix};
use super::swaps::{Occupied, OccupiedCell, attempt};
use crate::data::SparseRows;
use crate::diagnostic::{Message, flag};
use crate::random::{Generator, draw_front, stream};
use crate::{Error, Null, Options, Progress, Result, message};

/// The least defaults: picante's number of swaps, and a tenth as many trades.
const LEAST_SWAPS: u64 = 1000;
const LEAST_TRADES: u64 = 100;

pub(crate) struct Shuffle<'a> {
    null: Null,
    observed: &'a SparseRows,
    /// Ascending by taxon.
    cells: Vec<OccupiedCell>,
    occupied: Occupied,
    /// The places in `cells` among which each taxon's abundances are permuted, if they matter.
    movable: Vec<usize>,
    iterations: u64,
    /// The number of iterations that mixes the table.
    pub enough_iterations: u64,
}

impl<'a> Shuffle<'a> {
    /// Fails if a swap null could not move the table, or would take for ever to.
    pub fn new(
        observed: &'a SparseRows,
        taxa: usize,
        options: &Options,
        progress: &Progress,
    ) -> Result<Self> {
        let mut cells = Vec::with_capacity(observed.cells());
        for (taxon, holders) in (0..).zip(observed.transposed(taxa).iter()) {
            cells.extend(holders.cells().map(|(sample, abundance)| OccupiedCell {
                sample,
                taxon,
                abundance,
            }));
        }
        let (null, occupied) = (options.null, Occupied::new(&cells, observed.len(), taxa));
        let (movable, iterations, enough_iterations) = Default::default();
        let mut shuffle =
            Self { null, observed, cells, occupied, movable, iterations, enough_iterations };
        if null == Null::Frequency {
            return Ok(shuffle);
        }
        let free = FreeCells::new(observed, taxa);
        let cells = shuffle.cells.iter().enumerate();
        let movable = cells.filter(|(_, cell)| free.contains(cell.sample, cell.taxon));
        let movable: Vec<usize> = movable.map(|(place, _)| place).collect();
        if movable.is_empty() {
            return Err(shuffle.refusal(message![
                "no swap is possible, as of any two samples one holds all the taxa of the other, \
                 so no other table has its margins; use ",
                flag("null").is("uniform").is("frequency")
            ]));
        }
        shuffle.enough_iterations = shuffle.measure_mixing(&free, progress)?;
        let least = if null == Null::Curveball { LEAST_TRADES } else { LEAST_SWAPS };
        shuffle.iterations = options.iterations.unwrap_or(shuffle.enough_iterations.max(least));
        if options.weighted {
            shuffle.movable = movable;
        }
        Ok(shuffle)
    }

    fn refusal(&self, why: Message) -> Error {
        Error::data(message![flag("null").is(self.null), " cannot shuffle this table: ", why])
    }

    /// The observed table may mix faster than those that follow it, so one of those is asked too.
    fn measure_mixing(&mut self, free: &FreeCells, progress: &Progress) -> Result<u64> {
        const PROBES: usize = 100_000;
        const LEAST_SUCCESS: f64 = 1e-3;
        // The user's seed must not decide the number of steps.
        let (mut generator, is_curveball) = (stream(0, &[]), self.null == Null::Curveball);
        let mut counted_share = 1.0;
        if !is_curveball {
            let (mut cells, mut occupied) = (self.cells.clone(), self.occupied.clone());
            let swaps = (0..PROBES).filter(|_| attempt(&mut cells, &mut occupied, &mut generator));
            let success = swaps.count() as f64 / PROBES as f64;
            if success < LEAST_SUCCESS {
                return Err(self.refusal(message![
                    "under one swap in a thousand succeeds; use ",
                    flag("null").is("curveball")
                ]));
            } else if self.null == Null::IndependentSwap {
                counted_share = success;
            }
        }
        let steps = |table: &SampleLists| {
            Ok((steps_to_mix(table, free, is_curveball, progress)? * counted_share).ceil() as u64)
        };
        let mut table: SampleLists =
            self.observed.iter().map(|row| row.cells().collect()).collect();
        self.iterations = steps(&table)?;
        self.draw(&mut generator, &mut table, progress)?;
        Ok(self.iterations.max(steps(&table)?))
    }

    /// Fills `table` with one random table.
    pub fn draw(
        &self,
        generator: &mut Generator,
        table: &mut SampleLists,
        progress: &Progress,
    ) -> Result<()> {
        table.resize(self.observed.len(), Vec::new());
        table.iter_mut().for_each(Vec::clear);
        let mut cells = self.cells.clone();
        // Swaps alone would get there too, but move the abundances of a common taxon very slowly.
        for places in self.movable.chunk_by(|&a, &b| self.cells[a].taxon == self.cells[b].taxon) {
            for (count, &place) in (1..).zip(places).skip(1) {
                let other = places[generator.random_range(0..count)];
                (cells[place].abundance, cells[other].abundance) =
                    (cells[other].abundance, cells[place].abundance);
            }
        }
        match self.null {
            Null::Frequency => among_samples(&mut cells, table.len(), generator),
            Null::IndependentSwap | Null::TrialSwap => {
                let (mut occupied, mut steps) = (self.occupied.clone(), 0);
                // Some tables can be reached only by an odd number of swaps.
                let is_one_more = self.null == Null::IndependentSwap && generator.random();
                while steps < self.iterations.saturating_add(is_one_more.into()) {
                    progress.check()?;
                    let swapped = attempt(&mut cells, &mut occupied, generator);
                    steps += u64::from(swapped || self.null == Null::TrialSwap);
                }
            }
            _ => {}
        }
        cells
            .iter()
            .for_each(|cell| table[cell.sample as usize].push((cell.taxon, cell.abundance)));
        if self.null == Null::Curveball {
            let mut trade = Trade::default();
            for _ in 0..self.iterations {
                progress.check()?;
                let first = generator.random_range(0..table.len());
                let second = (first + generator.random_range(1..table.len())) % table.len();
                if let Ok(two) = table.get_disjoint_mut([first, second]) {
                    trade.between(two, generator);
                }
            }
        }
        Ok(())
    }
}

/// Gives each taxon's cells to random samples. They ascend by taxon.
pub(super) fn among_samples(cells: &mut [OccupiedCell], samples: usize, generator: &mut Generator) {
    let mut samples: Vec<u32> = (0..samples as u32).collect();
    for holders in cells.chunk_by_mut(|a, b| a.taxon == b.taxon) {
        draw_front(&mut samples, holders.len(), generator);
        holders.iter_mut().zip(&samples).for_each(|(cell, &sample)| cell.sample = sample);
    }
}

/// Memory for curveball trades.
#[derive(Default)]
struct Trade {
    /// The cells of both samples in order, each with its sample if the taxon is shared.
    merged: Vec<((u32, f64), Option<usize>)>,
}

impl Trade {
    /// Reassigns the taxa that only one of two samples holds, each keeping its richness.
    fn between(&mut self, [a, b]: [&mut Vec<(u32, f64)>; 2], generator: &mut Generator) {
        self.merged.clear();
        let (mut i, mut j, mut shared) = (0, 0, 0);
        while i < a.len() && j < b.len() {
            if a[i].0 == b[j].0 {
                self.merged.extend([(a[i], Some(0)), (b[j], Some(1))]);
                (i, j, shared) = (i + 1, j + 1, shared + 1);
            } else {
                let is_first = a[i].0 < b[j].0;
                self.merged.push((if is_first { a[i] } else { b[j] }, None));
                (i, j) = (i + usize::from(is_first), j + usize::from(!is_first));
            }
        }
        self.merged.extend(a[i..].iter().chain(&b[j..]).map(|&cell| (cell, None)));
        let mut room = [a.len() as u32 - shared, b.len() as u32 - shared];
        let (samples, mut filled) = ([a, b], [0; 2]);
        for &(cell, holder) in &self.merged {
            let side = holder.unwrap_or_else(|| {
                let side = usize::from(generator.random_range(0..room[0] + room[1]) >= room[0]);
                room[side] -= 1;
                side
            });
            samples[side][filled[side]] = cell;
            filled[side] += 1;
        }
    }
}
