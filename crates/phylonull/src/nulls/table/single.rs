//! One random table, for scripts that run a null model of their own.
//!
//! It makes the steps that it is asked for, and does not measure whether they mix the table.

use rand::RngExt;

use super::swaps::{Occupied, OccupiedCell, attempt};
use crate::random::{draw_front, stream};
use crate::{Error, Null, Result};

/// An independent swap that takes more attempts than this has no end in sight.
const MOST_ATTEMPTS: u64 = 10_000_000;

/// Moves the cells of each sample of a table of so many taxa, under the uniform null (each sample
/// on its own), the frequency null or one of the two swaps. Gives each cell's sample, taxon and
/// abundance.
pub fn random_table(
    samples: &[Vec<(u32, f64)>],
    taxa: usize,
    null: Null,
    iterations: u64,
    seed: u64,
) -> Result<Vec<(u32, u32, f64)>> {
    let (mut generator, mut cells) = (stream(seed, &[]), Vec::new());
    for (sample, own) in (0..).zip(samples) {
        cells.extend(own.iter().map(|&(taxon, abundance)| OccupiedCell {
            sample,
            taxon,
            abundance,
        }));
    }
    match null {
        Null::Uniform => {
            let mut places = Vec::from_iter(0..taxa as u32);
            for held in cells.chunk_by_mut(|a, b| a.sample == b.sample) {
                draw_front(&mut places, held.len(), &mut generator);
                held.iter_mut().zip(&places).for_each(|(cell, &taxon)| cell.taxon = taxon);
            }
        }
        Null::Frequency => {
            cells.sort_by_key(|cell| cell.taxon);
            super::shuffle::among_samples(&mut cells, samples.len(), &mut generator);
        }
        Null::IndependentSwap | Null::TrialSwap if !cells.is_empty() => {
            let (mut occupied, mut steps, mut failures) =
                (Occupied::new(&cells, samples.len(), taxa), 0, 0);
            // Some tables can be reached only by an odd number of swaps.
            let is_one_more = null == Null::IndependentSwap && generator.random();
            while steps < iterations.saturating_add(is_one_more.into()) {
                if attempt(&mut cells, &mut occupied, &mut generator) || null == Null::TrialSwap {
                    (steps, failures) = (steps + 1, 0);
                } else if failures < MOST_ATTEMPTS {
                    failures += 1;
                } else {
                    return Err(Error::Data(
                        "no swap was found that could change this table".into(),
                    ));
                }
            }
        }
        _ => {}
    }
    Ok(cells.into_iter().map(|cell| (cell.sample, cell.taxon, cell.abundance)).collect())
}
