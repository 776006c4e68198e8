//! How many steps a swap null needs before every sample has forgotten the observed table.
//!
//! Take two samples, the first with a taxa that the second lacks, and the second with b that the
//! first lacks. A step moves a given taxon from the first to the second at a rate in proportion to
//! b, and back in proportion to a; a curveball trade divides both by a + b. A cell of the table
//! forgets its state at the sum of those rates over the other samples, and the slowest cell
//! decides.
//!
//! For c occupied cells it costs O(c) for each sample that is looked at.

use std::ops::Range;

use rayon::prelude::*;

use crate::data::SparseRows;
use crate::{Progress, Result};

/// Samples of equal richness mix alike, so a few stand for the rest.
const SAMPLES_OF_EACH_RICHNESS: usize = 3;

/// A sample keeps a given cell with a chance of exp(−this) over its richness. One draw in 999 that
/// is still the observed sample would already inflate the SD of a rich sample's null.
const FORGETTING: f64 = 9.0;

/// The cells that the margins leave free; all others are the same in every table.
pub(crate) struct FreeCells {
    /// The number of samples that hold each taxon.
    frequencies: Vec<usize>,
    /// For each sample, the frequencies of the taxa that it may hold or lack.
    ranges: Vec<Range<usize>>,
}

impl FreeCells {
    /// Where the e richest samples hold as many cells as they possibly could (equality in the
    /// Gale-Ryser condition), they hold every taxon of frequency e or more, and no other sample
    /// holds a taxon of frequency e or less.
    pub fn new(rows: &SparseRows, taxa: usize) -> Self {
        let (mut frequencies, mut of_frequency) = (vec![0; taxa], vec![0; rows.len() + 1]);
        rows.iter().flat_map(|row| row.taxa).for_each(|&taxon| frequencies[taxon as usize] += 1);
        frequencies.iter().for_each(|&frequency| of_frequency[frequency] += 1);
        let mut samples: Vec<usize> = (0..rows.len()).collect();
        samples.sort_by_key(|&sample| std::cmp::Reverse(rows.get(sample).richness()));

        let (mut ranges, mut start) = (vec![0..0; rows.len()], 0);
        let (mut commoner, mut room) = (taxa, 0);
        for (rank, &sample) in samples.iter().enumerate() {
            commoner -= of_frequency[rank];
            room = room + commoner - rows.get(sample).richness();
            if room == 0 {
                samples[start..=rank].iter().for_each(|&own| ranges[own] = start + 1..rank + 1);
                start = rank + 1;
            }
        }
        Self { frequencies, ranges }
    }

    pub fn contains(&self, sample: u32, taxon: u32) -> bool {
        self.ranges[sample as usize].contains(&self.frequencies[taxon as usize])
    }
}

/// The curveball trades, or else the attempted swaps, that mix a table like this one.
pub(crate) fn steps_to_mix(
    table: &SampleLists,
    free: &FreeCells,
    is_curveball: bool,
    progress: &Progress,
) -> Result<f64> {
    let mut samples: Vec<usize> = (0..table.len()).collect();
    samples.sort_by_key(|&sample| table[sample].len());
    let alike = samples.chunk_by(|&a, &b| table[a].len() == table[b].len());
    let chosen: Vec<usize> =
        alike.flat_map(|alike| alike.iter().take(SAMPLES_OF_EACH_RICHNESS)).copied().collect();
    let time = |sample: usize| {
        progress.check()?;
        let rate = slowest_rate(table, sample, free, is_curveball);
        Ok(rate.map_or(0.0, |rate| (FORGETTING + (table[sample].len() as f64).ln()) / rate))
    };
    let slowest = chosen.into_par_iter().map(time).try_reduce(|| 0.0, |a, b| Ok(f64::max(a, b)))?;
    // A step picks two samples, or two occupied cells.
    let choices = if is_curveball { table.len() } else { table.iter().map(Vec::len).sum() };
    Ok(slowest * (choices as f64).powi(2) / 2.0)
}

/// The least rate among a sample's free cells, if it has any.
fn slowest_rate(
    table: &SampleLists,
    sample: usize,
    free: &FreeCells,
    is_curveball: bool,
) -> Option<f64> {
    let mut holds = vec![false; free.frequencies.len()];
    table[sample].iter().for_each(|cell| holds[cell.0 as usize] = true);
    // What its holders change in each taxon's rate, and the rate of a taxon that nobody holds.
    let (mut changes, mut leaving) = (vec![0.0; holds.len()], 0.0);
    let (mut partners, mut with_partners) = (0.0, 0.0);
    for (_, other) in table.iter().enumerate().filter(|&(other, _)| other != sample) {
        let shared = other.iter().filter(|cell| holds[cell.0 as usize]).count();
        let [a, b] = [table[sample].len(), other.len()].map(|taxa| (taxa - shared) as f64);
        let divisor = if is_curveball { (a + b).max(1.0) } else { 1.0 };
        leaving += b / divisor;
        other.iter().for_each(|cell| changes[cell.0 as usize] += (a - b) / divisor);
        if a > 0.0 && b > 0.0 {
            (partners, with_partners) = (partners + 1.0, with_partners + (a + b) / divisor);
        }
    }
    let rates = (0..).zip(changes).filter(|&(taxon, _)| free.contains(sample as u32, taxon));
    let least = rates.map(|(_, change)| leaving + change).reduce(f64::min)?;
    // A taxon that has just moved has at least the one partner to move back with.
    Some(least.max(with_partners / partners))
}

/// Each sample's taxa with their abundances, ascending by taxon.
pub(crate) type SampleLists = Vec<Vec<(u32, f64)>>;
