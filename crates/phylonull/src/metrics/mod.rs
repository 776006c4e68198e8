//! What is measured on one sample. Each metric is one module that implements [`Kernel`], its
//! arithmetic, and [`SampleMetric`], its conventions and the exact methods that it has.

mod complement;
mod distance_sums;
mod mntd;
mod mpd;
mod pd;
#[cfg(test)]
pub(crate) mod tests;
mod workspace;

pub(crate) use complement::{Complement, Loss, is_nearly_full};
pub(crate) use mntd::Mntd;
pub(crate) use mpd::Mpd;
pub(crate) use pd::Pd;
pub(crate) use workspace::{DistanceIndex, Evaluate, Workspace};

use crate::data::SquareMatrix;
use crate::lanes::each;
use crate::moments::power_of_two;
use crate::recursion::EdgeTerm;
use crate::tree::{BinaryTree, Induced};

/// The number of samples that a simulation measures at once, on the same tips.
pub(crate) const LANES: usize = 8;

/// The weights of [`LANES`] samples that lie on the first tips of one order.
pub(crate) enum LaneWeights {
    /// 1 up to each sample's richness, which takes no memory to look up.
    Prefixes([f64; LANES]),
    /// On the first tip, the second and so on, and then a row of zeros for the rest.
    ByRank(Vec<[f64; LANES]>),
}

impl LaneWeights {
    /// Takes, for each lane, the rank of its first weight and the weights from there on.
    pub fn by_rank<'a>(lanes: impl Iterator<Item = (usize, &'a [f64])> + Clone) -> Self {
        let end = lanes.clone().map(|(first, weights)| first + weights.len()).max();
        let mut rows = vec![[0.0; LANES]; end.unwrap_or(0) + 1];
        for (lane, (first, weights)) in lanes.enumerate() {
            rows[first..].iter_mut().zip(weights).for_each(|(row, &weight)| row[lane] = weight);
        }
        Self::ByRank(rows)
    }

    #[inline(always)]
    pub fn at(&self, rank: u32) -> [f64; LANES] {
        match self {
            Self::Prefixes(ends) => {
                each(|lane| if f64::from(rank) < ends[lane] { 1.0 } else { 0.0 })
            }
            Self::ByRank(rows) => rows[(rank as usize).min(rows.len() - 1)],
        }
    }
}

/// A metric's arithmetic, for L samples at once. A weight of 0 means that a taxon is absent.
/// Each gives the metric times its [`SampleMetric::divisor`].
trait Kernel {
    fn on_tree<const L: usize>(
        &self,
        tree: &Induced,
        weights: impl Fn(usize) -> [f64; L],
        cells: &mut Vec<[[f64; L]; 2]>,
    ) -> [f64; L];

    fn on_matrix<const L: usize>(
        &self,
        square: &SquareMatrix,
        tips: &[u32],
        weights: impl Fn(usize) -> [f64; L],
    ) -> [f64; L];
}

/// A metric's conventions, and what is known exactly about its uniform null.
pub(crate) trait SampleMetric: Evaluate {
    /// Its command and column.
    fn name(&self) -> &'static str;

    /// The column of its negated effect size, if it has one.
    fn index_name(&self) -> Option<&'static str>;

    /// The fewest taxa for which it is defined.
    fn least_taxa(&self) -> usize;

    /// What the kernel's sum is divided by.
    fn divisor(&self, weights: &[f64]) -> f64;

    /// A factor on the value and its null that depends on the sample's abundances alone.
    fn scale(&self, _abundances: &[f64]) -> f64 {
        1.0
    }

    /// Whether it is a weighted mean over pairs, whose moments
    /// [`PairSums`](crate::moments::PairSums) has.
    fn is_pair_mean(&self) -> bool {
        false
    }

    /// Its form as a sum over edges, for presence data on this tree, if it has one.
    fn edge_term(&self, tree: &BinaryTree) -> Option<EdgeTerm>;

    /// The most by which that sum can differ from the metric.
    fn edge_term_error(&self, _tree: &BinaryTree) -> f64 {
        0.0
    }

    /// What its sum over the whole pool loses with a few tips.
    fn loss<'a>(&self, index: &'a DistanceIndex<'a>) -> Box<dyn Loss + 'a>;

    /// The total weight of the distances that it adds up: 1 for a mean.
    fn total_weight(&self, _richness: usize) -> f64 {
        1.0
    }

    /// By how much uneven tip depths can make it vary, for each unit of unevenness, when `taxa`
    /// equally weighted taxa are drawn. A null that varies no more on a dated tree is constant.
    fn rounding(&self, _taxa: f64) -> f64 {
        0.0
    }
}

/// Abundances in a unit that keeps their products in range, and costs no digits.
pub(crate) fn near_one(abundances: &[f64]) -> impl Iterator<Item = f64> {
    let largest = abundances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let unit = power_of_two(largest);
    abundances.iter().map(move |abundance| abundance / unit)
}

/// The first `count` cells of a buffer that only ever grows.
#[inline(always)]
fn first_cells<const L: usize>(
    cells: &mut Vec<[[f64; L]; 2]>,
    count: usize,
) -> &mut [[[f64; L]; 2]] {
    if cells.len() < count {
        cells.resize(count, [[0.0; L]; 2]);
    }
    &mut cells[..count]
}

/// The same, each with the weights of its tip and a row of zeros.
#[inline(always)]
fn weighed_cells<const L: usize>(
    cells: &mut Vec<[[f64; L]; 2]>,
    count: usize,
    weights: impl Fn(usize) -> [f64; L],
) -> &mut [[[f64; L]; 2]] {
    let cells = first_cells(cells, count);
    for (place, cell) in cells.iter_mut().enumerate() {
        *cell = [weights(place), [0.0; L]];
    }
    cells
}
