//! Units and constants that keep the digits of sums.

use twofloat::TwoFloat;

/// A standard deviation below this share of the values' size is rounding, and counts as 0.
pub(crate) const NEGLIGIBLE_SD: f64 = 1e-12;

/// Zero in double-double arithmetic. `TwoFloat` keeps its digits only when divided by an `f64`.
pub(crate) const ZERO: TwoFloat = TwoFloat::from_f64(0.0);

pub(crate) const ONE: TwoFloat = TwoFloat::from_f64(1.0);

/// A power of two near `size`, or 1 for 0. Dividing by it costs no digits.
pub(crate) fn power_of_two(size: f64) -> f64 {
    if size.is_normal() { size.abs().log2().round().exp2() } else { 1.0 }
}

/// Abundances in a unit that keeps their products in range, and costs no digits.
pub(crate) fn near_one(abundances: &[f64]) -> impl Iterator<Item = f64> {
    let largest = abundances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let unit = power_of_two(largest);
    abundances.iter().map(move |abundance| abundance / unit)
}

/// The quantile of ascending values, with straight lines between them, as R and NumPy give it.
pub fn quantile(ascending: &[f64], probability: f64) -> f64 {
    let place = probability * (ascending.len() - 1) as f64;
    let [low, high] = [place.floor(), place.ceil()].map(|place| ascending[place as usize]);
    low + (high - low) * place.fract()
}
