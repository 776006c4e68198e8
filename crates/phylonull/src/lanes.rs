//! Arithmetic on short arrays, which the compiler turns into vector instructions.
//!
//! Nothing here fuses or reorders operations, so results are the same on every processor.

use fearless_simd::{f64x8, prelude::*};

/// An array from its entries. Unlike `array::from_fn` it is always inlined, and so is compiled for
/// the instruction set of its caller.
#[inline(always)]
pub(crate) fn each<const L: usize>(entry: impl Fn(usize) -> f64) -> [f64; L] {
    let mut lanes = [0.0; L];
    for (lane, value) in lanes.iter_mut().enumerate() {
        *value = entry(lane);
    }
    lanes
}

/// The smaller of two numbers, in one instruction; neither may be NaN.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A polynomial with these coefficients, from the constant up.
#[inline(always)]
pub(crate) fn horner<S: Simd, const N: usize>(
    simd: S,
    x: f64x8<S>,
    coefficients: [f64; N],
) -> f64x8<S> {
    let mut value = f64x8::splat(simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        value = value * x + coefficients[power];
    }
    value
}
