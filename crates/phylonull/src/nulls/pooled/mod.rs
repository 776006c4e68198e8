//! The null mean and SD of a weighted sum of distances to the nearest taxon, for all pairs at once.
//!
//! By the [`identity`], they depend on the tree only through four functions of richness. Those are
//! found in [`bands`] for rich samples on a tree, and on a [`grid`] for all others. Both depend on
//! the pool alone, and each pair takes as many of their seeded sweeps as its own standard errors
//! ask for, so no pair's result depends on another's. A sweep costs O(s) for s tips, and a pair
//! then O(1).

mod bands;
mod grid;
mod identity;
mod neighbours;
mod rare;
#[cfg(test)]
mod tests;

pub(crate) use self::identity::{Bound, PooledMoments, Side};
pub(super) use self::neighbours::NeighbourRanks;

use self::bands::Bands;
use self::grid::GridNull;
use self::rare::RareMisses;
use crate::data::PoolDistances;
use crate::{Progress, Result};

/// Smaller pools are left to plain permutations.
const FEWEST_TIPS: usize = 8;

/// Tells the random streams of the sweeps from those of the plain permutations.
const STREAM: u64 = u64::MAX;

/// What both methods know of a pool.
struct Setting<'a> {
    distances: &'a PoolDistances,
    /// A power of two near the longest branch. Estimates are in this unit.
    unit: f64,
    diameter: f64,
    has_negative_lengths: bool,
    rare: RareMisses,
    bound: Bound,
    seed: u64,
}

/// A pair on its way to the bound, with the effort to try next.
#[derive(Debug, Clone, Copy)]
enum Search<Effort> {
    Open(Effort),
    Done(Option<PooledMoments>),
}

impl<Effort> Search<Effort> {
    fn found(self) -> Option<PooledMoments> {
        if let Self::Done(moments) = self { moments } else { None }
    }
}

pub(crate) struct PooledNull<'a> {
    setting: Setting<'a>,
    bands: Bands<'a>,
    /// Made when a pair first needs it.
    grid: Option<GridNull<'a>>,
}

impl<'a> PooledNull<'a> {
    /// Says why not, if the identity does not hold or the pool is tiny.
    pub fn new(
        distances: &'a PoolDistances,
        bound: Bound,
        seed: u64,
    ) -> std::result::Result<Self, &'static str> {
        let [least, greatest] = distances.range();
        if distances.tips() < FEWEST_TIPS {
            return Err("the mean and SD are those of the draws, as the pool is tiny");
        } else if least < 0.0 {
            return Err("the mean and SD are those of the draws, as some distances are negative");
        }
        let unit = distances.unit();
        let setting = Setting {
            distances,
            unit,
            diameter: greatest / unit,
            has_negative_lengths: distances.has_negative_lengths(),
            rare: RareMisses::new(distances, unit),
            bound,
            seed,
        };
        Ok(Self { bands: Bands::new(&setting), grid: None, setting })
    }

    /// The moments of each pair, or `None` where they cannot be had within the bound.
    pub fn moments(
        &mut self,
        pairs: &[[Side; 2]],
        progress: &Progress,
    ) -> Result<Vec<Option<PooledMoments>>> {
        let mut found = self.bands.moments(&self.setting, pairs, progress)?;
        let is_open =
            |place: &usize| found[*place].is_none() && pairs[*place].iter().any(|it| it.taxa > 0);
        let open: Vec<usize> = (0..pairs.len()).filter(is_open).collect();
        if !open.is_empty() {
            let grid = self.grid.get_or_insert_with(|| GridNull::new(&self.setting));
            let pairs: Vec<_> = open.iter().map(|&place| pairs[place]).collect();
            let moments = grid.moments(&self.setting, &pairs, progress)?;
            open.into_iter().zip(moments).for_each(|(place, own)| found[place] = own);
        }
        Ok(found)
    }
}
