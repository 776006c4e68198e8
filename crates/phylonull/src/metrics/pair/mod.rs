//! Metrics of two samples, computed for many pairs at once under one permutation of tip labels.
//!
//! A [`PairMetric`] gives a [`Sweep`], which may sum over anything: UniFrac's sums over [`branches`].
//! βMNTD and βMPD both sum, over
//! one sample's taxa, a distance to the other: to its [`nearest`] taxon, or the [`mean`] to all.
//! Those distances take two passes over the tree for a block of samples. They are stored by name,
//! so the table's side of the work is laid out once for all runs ([`strips`]).
//!
//! For n samples with c non-zero cells over t taxa, a sweep takes O(n·(t + c)) / 32 vector steps.

mod branches;
mod mean;
mod metric;
mod nearest;
mod permutation;
mod pool;
mod strips;

pub(crate) use branches::{BranchLengths, BranchScratch, SharedBranches};
pub(crate) use mean::MeanSweep;
pub(crate) use metric::{PairMetric, Sweep};
pub(crate) use nearest::{NearestSweep, nearest, nearest_to_merges};
pub(crate) use permutation::{InnerNode, Permutation, Stem};
pub(crate) use pool::LabelledPool;
