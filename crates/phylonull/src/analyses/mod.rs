//! One module for each analysis: its [description](crate::description), and its metric if it has
//! one.
//!
//! The list of them is in the job layer, as its released `Analysis` names them.

pub mod assembly;
pub mod beta_mntd;
pub mod beta_mpd;
pub mod bin_assembly;
pub mod bins;
mod by_pair;
mod by_sample;
pub mod check;
pub mod mntd;
pub mod moments;
pub mod mpd;
pub mod nst;
mod null_columns;
pub mod observed;
mod pair_groups;
pub mod path_sums;
pub mod pd;
pub mod pnst;
pub mod raup_crick;
pub mod report;
mod stochasticity;
#[cfg(test)]
pub(crate) mod tests;
pub mod unifrac;
