//! The one rule for ties, for samples and for pairs: two values are tied only where rounding could
//! have split them. That is the rounding of the arithmetic, and that of the file of a dated
//! tree or of a tree's matrix.
//!
//! Finding that rounding costs one pass over the pool. The rule is our own.

use crate::arithmetic::NEGLIGIBLE_SD;
use crate::data::PoolDistances;

/// The share of itself by which a sum of distances may be wrong in double precision.
const RELATIVE_ERROR: f64 = 1e-12;

/// The share of their size that is left of numbers which should cancel.
const CANCELLATION: f64 = 64.0 * f64::EPSILON;

/// A dated tree's rounding ties no values further apart than this many null standard deviations.
const WIDEST_DATING: f64 = 1e-4;

/// How far rounding can move a sum of distances, whatever its value.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rounding {
    cancellation: f64,
    dating: f64,
}

impl Rounding {
    /// For one distance of the pool, and so for any mean of them.
    pub fn of(distances: &PoolDistances) -> Self {
        let largest = |numbers: &[f64]| numbers.iter().fold(0.0, |most, x| x.abs().max(most));
        let has_negative = |numbers: &[f64]| numbers.iter().any(|&x| x < 0.0);
        let (cancelled, dating) = match distances {
            // Induced trees take their branches as differences of depths.
            PoolDistances::Tree(tree) => {
                let first = if has_negative(&tree.lengths) { 0 } else { tree.tips() };
                (
                    largest(&tree.depths()[first..]),
                    2.0 * (tree.rounding.unwrap_or(0.0) + tree.misfit),
                )
            }
            PoolDistances::Matrix(square) if has_negative(&square.cells) => {
                (largest(&square.cells), 0.0)
            }
            PoolDistances::Matrix(_) => (0.0, 0.0),
        };
        Self { cancellation: CANCELLATION * cancelled, dating }
    }

    /// For a sum of distances whose weights add up to `weight`.
    pub fn times(self, weight: f64) -> Self {
        Self { cancellation: self.cancellation * weight, dating: self.dating * weight }
    }

    /// Values this close to `observed` are tied with it, in a null of this standard deviation.
    pub fn tie(self, observed: f64, sd: f64) -> f64 {
        RELATIVE_ERROR * observed.abs() + self.cancellation + self.dating.min(WIDEST_DATING * sd)
    }
}

/// The values that are tied with an observed one. They count in both tails.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ties {
    pub low: f64,
    pub high: f64,
}

impl Ties {
    pub fn within(width: f64, observed: f64) -> Self {
        Self { low: observed - width, high: observed + width }
    }

    #[inline]
    pub fn is_in_lower_tail(self, value: f64) -> bool {
        value <= self.high
    }

    #[inline]
    pub fn is_in_upper_tail(self, value: f64) -> bool {
        value >= self.low
    }
}

/// Whether an observed value stands apart from draws that differ only by rounding. Their null is
/// then not constant, however equal they are.
pub(crate) fn stands_apart(observed: f64, mean: f64, rounding_sd: f64) -> bool {
    (observed - mean).abs() > (10.0 * rounding_sd).max(NEGLIGIBLE_SD * mean.abs())
}
