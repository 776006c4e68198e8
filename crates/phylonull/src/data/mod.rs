//! Checked input: the sparse table, distances, and the two matched for analysis.

mod community;
mod dataset;
mod groups;
mod matrix;
mod rows;
mod weights;

pub use community::Community;
pub use dataset::{Dataset, Distances, Pool};
pub(crate) use dataset::{PoolDistances, Stratum};
pub use groups::Groups;
pub use matrix::DistanceMatrix;
pub(crate) use matrix::{SquareMatrix, cells_among};
pub use rows::Sample;
pub(crate) use rows::SparseRows;
pub use weights::TaxonWeights;
