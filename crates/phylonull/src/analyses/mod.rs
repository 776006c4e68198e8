//! The analyses of single samples and of a tree alone: their options, rows, notes and warnings.

pub(crate) mod assembly;
pub(crate) mod beta_mntd;
pub(crate) mod beta_mpd;
mod by_sample;
pub(crate) mod mntd;
pub(crate) mod moments;
pub(crate) mod mpd;
mod null_columns;
pub(crate) mod path_sums;
pub(crate) mod pd;
pub(crate) mod raup_crick;
#[cfg(test)]
pub(crate) mod tests;
