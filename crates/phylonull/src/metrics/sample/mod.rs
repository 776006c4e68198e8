//! Metrics of one sample. Each implements [`Kernel`], its arithmetic, and [`SampleMetric`], its
//! conventions and the exact methods that it has. A sample of r taxa costs O(r) on a tree, and
//! O(r²) on a matrix.

mod complement;
mod distance_sums;
mod kernel;
mod metric;
#[cfg(test)]
pub(crate) mod tests;
mod workspace;

pub(crate) use complement::{Branches, Complement, Neighbours, RowSums, is_nearly_full};
pub(crate) use kernel::{Kernel, LANES, LaneWeights, first_cells, weighed_cells};
pub(crate) use metric::{Loss, SampleMetric};
pub(crate) use workspace::{DistanceIndex, Workspace};
