//! Analyses of pairs of samples: βMPD, βMNTD, Raup-Crick and the processes of assembly.
//!
//! [`schedule`] cuts the pairs into tiles and streams their rows. Within a tile, [`blocks`] puts
//! samples in vector [`lanes`], so that one pass over the tree or the taxa serves many pairs.
//! The two null models are [`relabel`] and [`raup_crick`](mod@raup_crick).
//!
//! A pair's result depends on its samples, its pool and the seed. It does not depend on the other
//! pairs of its tile, on threads or on the vector instructions.

mod assembly;
mod beta_mntd;
mod beta_mpd;
mod blocks;
mod lanes;
mod notes;
mod raup_crick;
mod relabel;
mod schedule;
mod shares;
#[cfg(test)]
pub(crate) mod tests;
mod workers;

pub use assembly::assembly;
pub use beta_mntd::beta_mntd;
pub use beta_mpd::beta_mpd;
pub use raup_crick::raup_crick;
pub use shares::ProcessShares;
