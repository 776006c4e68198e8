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

#[doc(hidden)]
pub mod analyses;
mod arithmetic;
mod bins;
#[doc(hidden)]
pub mod columns;
mod data;
#[doc(hidden)]
pub mod description;
#[doc(hidden)]
pub mod diagnostic;
mod error;
mod frame;
mod inference;
mod lanes;
mod metrics;
mod moments;
mod nulls;
#[doc(hidden)]
pub mod options;
mod pairs;
mod progress;
mod random;
mod recursion;
mod released;
#[cfg(test)]
mod testing;
mod tree;
#[doc(hidden)]
pub mod wording;

pub use analyses::assembly::ProcessShares;
#[doc(hidden)]
pub use arithmetic::quantile;
#[doc(hidden)]
pub use data::TaxonWeights;
pub use data::{Community, Dataset, DistanceMatrix, Distances, Groups, Pool, Sample};
pub use error::{Error, Result};
#[doc(hidden)]
pub use frame::Sink;
pub use frame::{Column, Frame, Outcome, Values};
pub use moments::{EdgeSums, PathSums};
#[doc(hidden)]
pub use nulls::table::single::random_table;
pub use options::{Metric, Null, Options, PMethod, Pairs, Shard};
pub use progress::Progress;
pub use released::{assembly, beta_mntd, beta_mpd, mntd, moments, mpd, path_sums, pd, raup_crick};
pub use tree::{Labels, Tree};
