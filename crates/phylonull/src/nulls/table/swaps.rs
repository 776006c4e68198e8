//! Random 2×2 swaps, which keep both margins of a presence table.
//!
//! An attempt picks two occupied cells, and exchanges their samples if neither sample holds the
//! other's taxon. That is as likely forwards as backwards, so counting attempts reaches every table
//! equally often; and it wastes no attempts on the empty cells of a sparse table.
//!
//! An attempt costs O(1). Counting successes is the independent swap of Gotelli (2000), and
//! counting attempts the trial swap of Miklós and Podani (2004).

use rand::RngExt;
use rustc_hash::FxHashSet;

use crate::random::Generator;

/// Which cells are occupied, in memory that follows their number.
#[derive(Clone)]
pub(crate) enum Occupied {
    Bits { words: Vec<u64>, taxa: u64 },
    Hashed(FxHashSet<(u32, u32)>),
}

impl Occupied {
    pub fn new(cells: &[OccupiedCell], samples: usize, taxa: usize) -> Self {
        let words = (samples as u64 * taxa as u64).div_ceil(64) as usize;
        let mut occupied = if words <= 2 * cells.len() {
            Self::Bits { words: vec![0; words], taxa: taxa as u64 }
        } else {
            Self::Hashed(FxHashSet::default())
        };
        cells.iter().for_each(|cell| occupied.toggle(cell.sample, cell.taxon));
        occupied
    }

    #[inline]
    fn contains(&self, sample: u32, taxon: u32) -> bool {
        match self {
            Self::Bits { words, taxa } => {
                let bit = u64::from(sample) * taxa + u64::from(taxon);
                words[(bit / 64) as usize] >> (bit % 64) & 1 == 1
            }
            Self::Hashed(cells) => cells.contains(&(sample, taxon)),
        }
    }

    #[inline]
    fn toggle(&mut self, sample: u32, taxon: u32) {
        match self {
            Self::Bits { words, taxa } => {
                let bit = u64::from(sample) * *taxa + u64::from(taxon);
                words[(bit / 64) as usize] ^= 1 << (bit % 64);
            }
            Self::Hashed(cells) => {
                if !cells.remove(&(sample, taxon)) {
                    cells.insert((sample, taxon));
                }
            }
        }
    }
}

/// Tries one swap, and says whether it was made. Abundances stay with their taxa.
#[inline]
pub(crate) fn attempt(
    cells: &mut [OccupiedCell],
    occupied: &mut Occupied,
    generator: &mut Generator,
) -> bool {
    let [i, j] = [(); 2].map(|()| generator.random_range(0..cells.len()));
    let (a, b) = (cells[i], cells[j]);
    if occupied.contains(a.sample, b.taxon) | occupied.contains(b.sample, a.taxon) {
        return false;
    }
    for taxon in [a.taxon, b.taxon] {
        occupied.toggle(a.sample, taxon);
        occupied.toggle(b.sample, taxon);
    }
    (cells[i].sample, cells[j].sample) = (b.sample, a.sample);
    true
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OccupiedCell {
    pub sample: u32,
    pub taxon: u32,
    pub abundance: f64,
}
