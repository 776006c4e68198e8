//! The null of the Raup-Crick index on Bray-Curtis, after Chase et al. (2011) and Stegen et al.
//! (2013).
//!
//! Each run draws every sample anew from its [`region`] ([`sampler`]), and finds what each pair has
//! in common ([`overlap`]). It costs a draw for each sample, and at most a pass over the taxa for
//! each pair.

mod alias;
mod by_bin;
mod overlap;
mod poisson;
mod region;
mod sampler;

pub(crate) use self::by_bin::BinRanks;
use self::overlap::Ranked;
pub(crate) use self::overlap::dissimilarities;
pub(crate) use self::region::Region;
use crate::Result;
use crate::pairs::schedule::{Draws, Tile};

/// One pair's Bray-Curtis dissimilarity and its Raup-Crick index.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dissimilarity {
    pub bray_curtis: f64,
    pub index: f64,
    pub note: Option<&'static str>,
}

pub(crate) fn compare(region: &Region, tile: &Tile, draws: Draws) -> Result<Vec<Dissimilarity>> {
    let defined = tile.on_some(
        |place| region.is_defined(tile.pairs[place]),
        |tile, _| overlap::rank(region, tile, draws),
    )?;
    draws.skip(tile.pairs.len() - defined.len())?;
    let undefined = Dissimilarity { bray_curtis: f64::NAN, index: f64::NAN, note: None };
    let mut rows = vec![undefined; tile.pairs.len()];
    for (place, Ranked { bray_curtis, below, above }) in defined {
        let index = (f64::from(below) - f64::from(above)) / draws.runs as f64;
        let note = (below + above == 0).then_some("every draw tied with the observed Bray-Curtis");
        rows[place] = Dissimilarity { bray_curtis, index, note };
    }
    Ok(rows)
}
