//! Four exact moments of a sum over edges, from the series that the count recursion gives.
//!
//! It costs one pass: O(n) where [`circle`] applies, and otherwise O(n) times the counts kept.

use twofloat::TwoFloat;

use super::exponentials::Series;
use super::{Choice, EdgeTerm, Recursion, circle};
use crate::arithmetic::{NEGLIGIBLE_SD, power_of_two};
use crate::moments::Moments;
use crate::tree::BinaryTree;

/// Counts that are less likely than this are dropped when taking moments.
const RARE_FOR_MOMENTS: f64 = 1e-15;

impl<'a> Recursion<'a> {
    /// Four exact moments of the statistic.
    pub fn moments(tree: &'a BinaryTree, term: EdgeTerm, choice: Choice<'a>) -> Moments {
        let recursion = Self::new(tree, term, choice, RARE_FOR_MOMENTS);
        let unit = power_of_two(recursion.spread);
        let series =
            circle::series(&recursion, unit).unwrap_or_else(|| recursion.run(&Series { unit })[0]);
        recursion.moments_of(series, unit)
    }

    /// From coefficient r at the root, as a series in τ of this unit.
    pub(super) fn moments_of(&self, series: [f64; 5], unit: f64) -> Moments {
        let factorials = [1.0, 2.0, 6.0, 24.0];
        let raw =
            std::array::from_fn(|k| TwoFloat::from(series[k + 1] * factorials[k] / series[0]));
        // The variance is a difference of doubles of the size of `spread` squared.
        let noise = (1e-6 * self.spread).max(NEGLIGIBLE_SD * self.mean.abs());
        Moments::from_raw(raw, self.mean, unit, noise)
    }
}
