//! Phylogenetic community structure with exact null moments and accurate P values.
//!
//! This crate reads no files and prints nothing. Every analysis has one shape: a [`Dataset`] and
//! [`Options`] go in, and named columns and warnings come out as an [`Outcome`]. To start from
//! files, use `phylonull-job`.
//!
//! | For | Call |
//! |---|---|
//! | each sample | [`mpd`], which has an example, [`mntd`], [`pd`] |
//! | each pair of samples, in chunks of rows | [`beta_mntd`], which has an example, [`beta_mpd`], [`raup_crick`], [`assembly`] |
//! | a [`Tree`] alone | [`moments`], [`path_sums`], [`PathSums`] |

mod analyses;
mod arithmetic;
mod choice;
mod data;
mod error;
mod frame;
mod inference;
mod lanes;
mod metrics;
mod moments;
mod nulls;
mod options;
mod pairs;
mod progress;
mod random;
mod recursion;
#[cfg(test)]
mod testing;
mod tree;
#[doc(hidden)]
pub mod wording;

pub use analyses::assembly::{ProcessShares, assembly};
pub use analyses::beta_mntd::beta_mntd;
pub use analyses::beta_mpd::beta_mpd;
pub use analyses::mntd::mntd;
pub use analyses::moments::moments;
pub use analyses::mpd::mpd;
pub use analyses::path_sums::path_sums;
pub use analyses::pd::pd;
pub use analyses::raup_crick::raup_crick;
pub use data::{Community, Dataset, DistanceMatrix, Distances, Groups, Pool, Sample};
pub use error::{Error, Result};
pub use frame::{Column, Frame, Outcome, Values};
pub use moments::{EdgeSums, PathSums};
pub use options::{Metric, Null, Options, PMethod, Pairs, Shard};
pub use progress::Progress;
pub use tree::{Labels, Tree};
