//! What a metric of two samples must say of itself, for the permutation null to serve it.

use super::permutation::Permutation;
use super::pool::LabelledPool;
use crate::Sample;
use crate::pairs::lanes::Real;
use crate::pairs::schedule::Tile;

/// Its samples are those of [`LabelledPool::weights`].
pub(crate) trait PairMetric: Sync {
    /// Whether two samples that are not empty have a value.
    fn is_defined(&self, _samples: [Sample; 2]) -> bool {
        true
    }

    /// Whether their value is 0 under every permutation.
    fn is_always_zero(&self, _samples: [Sample; 2]) -> bool {
        false
    }

    /// The unit of its sweep's values.
    fn unit(&self, pool: &LabelledPool) -> f64 {
        pool.unit
    }

    /// The total weight of the distances that it adds up, without the zeros between a taxon and
    /// itself. Rounding is in proportion to it.
    fn total_weight(&self, samples: [Sample; 2], weighted: bool) -> f64;

    /// Lays out the work on a tile's pairs, which are all defined, in this precision.
    fn sweep<'a, T: Real>(
        &'a self,
        pool: &'a LabelledPool,
        tile: &Tile,
    ) -> impl Sweep<T> + use<'a, T, Self>;
}

/// The values of a tile's pairs, in the metric's unit. All threads and runs share it.
pub(crate) trait Sweep<T>: Sync {
    /// One thread's working memory.
    type Scratch: Send;

    fn scratch(&self) -> Self::Scratch;

    fn scratch_bytes(&self) -> usize;

    /// The number of parts of the work. A pair has terms in at most two of them.
    fn blocks(&self) -> usize;

    /// Adds one block's terms to the value of each pair.
    fn add_block(
        &self,
        block: usize,
        permutation: &Permutation<T>,
        scratch: &mut Self::Scratch,
        values: &mut [T],
    );
}
