//! The null models, and the ways to draw from them.
//!
//! For one sample there are the [`uniform`] null, the [`weighted`] one, and those that shuffle the [`table`]; for pairs,
//! the [`permutation`] of tip labels, its [`pooled`] moments, and [`raup_crick`].

mod block;
#[cfg(test)]
mod calibration;
mod correlated;
mod distribution;
mod enumeration;
mod independent;
mod nearly_full;
pub(crate) mod permutation;
pub(crate) mod pooled;
pub(crate) mod raup_crick;
mod simulation;
mod subset;
pub(crate) mod table;
mod tally;
#[cfg(test)]
mod tests;
mod uniform;
mod weighted;

pub(crate) use distribution::{AbundanceVector, NullDistribution};
pub(crate) use uniform::UniformNull;
pub(crate) use weighted::WeightedNull;

/// A sum over edges stands for a metric that it misses by at most this many null standard
/// deviations. The mean of a full simulation has twice that standard error.
const CLOSE_ENOUGH: f64 = 1e-3;
