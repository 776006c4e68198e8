//! Exact moments of sums of distances under a uniform permutation of tip labels.
//!
//! Two routes share the passes of [`power_sums`]: [`paper`] follows Tsirogiannis and Sandel to the
//! skewness, and [`PairSums`] is the general method, which adds kurtosis and abundances.

mod abundances;
mod free_sums;
mod pair_sums;
mod paper;
pub(crate) mod patterns;
mod power_sums;
#[cfg(test)]
mod tests;
mod two_samples;

pub(crate) use abundances::DistinctSums;
pub(crate) use pair_sums::PairSums;
pub use paper::{EdgeSums, PathSums};
pub(crate) use two_samples::{Taxa, TwoSampleMoments};
use twofloat::TwoFloat;

use crate::arithmetic::{NEGLIGIBLE_SD, power_of_two};

/// The first four moments of a null. NaN is `NA`, as the shape of a constant null is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moments {
    pub mean: f64,
    pub sd: f64,
    pub skewness: f64,
    /// The excess over the normal's 3.
    pub kurtosis: f64,
}

impl Moments {
    pub const UNDEFINED: Self =
        Self { mean: f64::NAN, sd: f64::NAN, skewness: f64::NAN, kurtosis: f64::NAN };

    pub fn constant(mean: f64) -> Self {
        Self { mean, sd: 0.0, ..Self::UNDEFINED }
    }

    /// The moments of `origin + unit·X`, from E[X], …, E[X⁴]. A standard deviation of at most
    /// `noise` is 0.
    pub fn from_raw(raw: [TwoFloat; 4], origin: f64, unit: f64, noise: f64) -> Self {
        let [first, second, third, fourth] = raw;
        let square = first * first;
        let variance = (second - square).hi();
        let third_central = third - first * (3.0 * second - 2.0 * square);
        let fourth_central = fourth - first * (4.0 * third - first * (6.0 * second - 3.0 * square));
        let (mean, sd) = (origin + unit * first.hi(), variance.sqrt());
        if variance <= 0.0 || unit * sd <= noise {
            return Self::constant(mean);
        }
        Self {
            mean,
            sd: unit * sd,
            skewness: third_central.hi() / variance / sd,
            kurtosis: fourth_central.hi() / variance / variance - 3.0,
        }
    }

    /// The moments of equally likely values; there is at least one.
    pub fn of_values(values: &[f64]) -> Self {
        let mut sums = RunningMoments::about(values);
        values.iter().for_each(|&value| sums.add(value));
        sums.moments()
    }

    /// The moments of the same statistic times a positive factor.
    pub fn scaled(self, factor: f64) -> Self {
        Self { mean: self.mean * factor, sd: self.sd * factor, ..self }
    }

    pub fn is_constant(&self) -> bool {
        self.sd == 0.0
    }

    /// The standardised effect size of a value; NaN if the null is constant.
    pub fn effect_size(&self, value: f64) -> f64 {
        if self.is_constant() { f64::NAN } else { (value - self.mean) / self.sd }
    }
}

/// Sums of the powers of draws, taken about a point near their mean to keep the digits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RunningMoments {
    origin: f64,
    unit: f64,
    count: u64,
    sums: [f64; 4],
}

impl RunningMoments {
    /// Empty sums for values that resemble `pilot`.
    pub fn about(pilot: &[f64]) -> Self {
        let origin = pilot.iter().sum::<f64>() / pilot.len().max(1) as f64;
        let unit = power_of_two(pilot.iter().fold(0.0, |largest, x| x.abs().max(largest)));
        Self { origin, unit, count: 0, sums: [0.0; 4] }
    }

    pub fn add(&mut self, value: f64) {
        let x = (value - self.origin) / self.unit;
        self.count += 1;
        for (sum, power) in self.sums.iter_mut().zip([x, x * x, x * x * x, (x * x) * (x * x)]) {
            *sum += power;
        }
    }

    pub fn moments(&self) -> Moments {
        if self.count == 0 {
            return Moments::UNDEFINED;
        }
        let raw = self.sums.map(|sum| TwoFloat::from(sum) / self.count as f64);
        Moments::from_raw(raw, self.origin, self.unit, NEGLIGIBLE_SD * self.origin.abs())
    }
}
