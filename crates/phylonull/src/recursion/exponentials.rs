//! The three kinds of exp(τ·x) that the count recursion is run with.
//!
//! Nothing here fuses a product with a sum, so results are the same on every processor.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8};

use crate::lanes::horner;

/// The number of frequencies, and of rates of each sign, that one pass carries in vector lanes.
pub(crate) const FREQUENCIES: usize = 8;
pub(crate) const RATES: usize = 8;

/// A function that turns sums into products, and the arithmetic of its values.
pub(super) trait Exponential {
    type Value<S: Simd>: Copy;
    type Plain;

    /// Whether its values grow with x, so that each edge must be centred on its mean. Otherwise
    /// an edge is measured from its commonest term, and most counts need no factor.
    const NEEDS_CENTRING: bool = true;

    /// `weight`·exp(τ·x).
    fn of<S: Simd>(&self, simd: S, x: f64, weight: f64) -> Self::Value<S>;

    /// The same at x = 0.
    #[inline(always)]
    fn constant<S: Simd>(&self, simd: S, weight: f64) -> Self::Value<S> {
        self.of(simd, 0.0, weight)
    }

    /// One coefficient of a product of polynomials: `a` from its end times `b` from its start.
    fn convolve<S: Simd>(simd: S, a: &[Self::Value<S>], b: &[Self::Value<S>]) -> Self::Value<S>;

    fn plain<S: Simd>(value: Self::Value<S>) -> Self::Plain;
}

/// The coefficients of τ⁰ to τ⁴.
pub(super) type Coefficients = [f64; 5];

/// `weight`·exp(τ·x).
#[inline(always)]
pub(super) fn exponential(x: f64, weight: f64) -> Coefficients {
    let (first, second) = (weight * x, weight * x * x * 0.5);
    let third = second * x * (1.0 / 3.0);
    [weight, first, second, third, third * x * 0.25]
}

/// A power series in τ, cut after τ⁴, of x in this unit: it gives the moments.
pub(super) struct Series {
    pub unit: f64,
}

impl Exponential for Series {
    /// The powers 0 to 3, and the fourth.
    type Value<S: Simd> = (f64x4<S>, f64);
    type Plain = Coefficients;

    #[inline(always)]
    fn of<S: Simd>(&self, simd: S, x: f64, weight: f64) -> Self::Value<S> {
        let [low @ .., fourth] = exponential(x / self.unit, weight);
        (f64x4::load_array(simd, low), fourth)
    }

    /// Sums each pair of powers on its own, and collects them only at the end.
    #[inline(always)]
    fn convolve<S: Simd>(simd: S, a: &[Self::Value<S>], b: &[Self::Value<S>]) -> Self::Value<S> {
        let ([mut p, mut q, mut r, mut s], mut fourth) = ([f64x4::splat(simd, 0.0); 4], 0.0);
        for ((x, x4), (y, y4)) in a.iter().rev().zip(b) {
            let x = x.as_array();
            (p, q, r, s) = (p + *y * x[0], q + *y * x[1], r + *y * x[2], s + *y * x[3]);
            fourth += x[0] * y4 + x4 * y.as_array()[0];
        }
        let zero = f64x4::splat(simd, 0.0);
        let low = (p + zero.slide::<3>(q)) + (zero.slide::<2>(r) + zero.slide::<1>(s));
        (low, fourth + q.as_array()[3] + r.as_array()[2] + s.as_array()[1])
    }

    fn plain<S: Simd>((low, fourth): Self::Value<S>) -> Self::Plain {
        let [zeroth, first, second, third] = low.to_array();
        [zeroth, first, second, third, fourth]
    }
}

/// exp(−rate·x) and exp(rate·x) at several real rates: it gives bounds on the tails.
pub(super) struct Growth {
    pub rates: [f64; RATES],
}

impl Exponential for Growth {
    type Value<S: Simd> = [f64x8<S>; 2];
    type Plain = [[f64; RATES]; 2];

    /// A short series, squared ten times. Out of range it errs upwards, as a bound may.
    #[inline(always)]
    fn of<S: Simd>(&self, simd: S, x: f64, weight: f64) -> Self::Value<S> {
        let y = f64x8::load_array(simd, self.rates) * (x / 1024.0);
        let even = horner(simd, y * y, [1.0, 1.0 / 2.0, 1.0 / 24.0, 1.0 / 500.0]);
        let odd = y * horner(simd, y * y, [1.0, 1.0 / 6.0, 1.0 / 120.0]);
        let (mut down, mut up) = (even - odd, even + odd);
        for _ in 0..10 {
            (down, up) = (down * down, up * up);
        }
        [down * weight, up * weight]
    }

    #[inline(always)]
    fn convolve<S: Simd>(simd: S, a: &[Self::Value<S>], b: &[Self::Value<S>]) -> Self::Value<S> {
        let [mut down, mut up] = [f64x8::splat(simd, 0.0); 2];
        for (x, y) in a.iter().rev().zip(b) {
            (down, up) = (down + x[0] * y[0], up + x[1] * y[1]);
        }
        [down, up]
    }

    fn plain<S: Simd>(value: Self::Value<S>) -> Self::Plain {
        value.map(SimdBase::to_array)
    }
}

/// exp(2πi·f·x) at several frequencies: it gives the characteristic function.
pub(super) struct Waves {
    pub frequencies: [f64; FREQUENCIES],
}

impl Exponential for Waves {
    /// The real parts, then the imaginary ones.
    type Value<S: Simd> = [f64x8<S>; 2];
    type Plain = [[f64; FREQUENCIES]; 2];
    const NEEDS_CENTRING: bool = false;

    /// Taylor series at a quarter of the angle, doubled twice: good to 1e-10, with no branch.
    #[inline(always)]
    fn of<S: Simd>(&self, simd: S, x: f64, weight: f64) -> Self::Value<S> {
        const SINE: [f64; 6] =
            [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
        const COSINE: [f64; 7] = [
            1.0,
            -1.0 / 2.0,
            1.0 / 24.0,
            -1.0 / 720.0,
            1.0 / 40_320.0,
            -1.0 / 3_628_800.0,
            1.0 / 479_001_600.0,
        ];
        let turns = f64x8::load_array(simd, self.frequencies) * x;
        let angle = (turns - turns.round_ties_even()) * FRAC_PI_2;
        let mut cosine = horner(simd, angle * angle, COSINE);
        let mut sine = angle * horner(simd, angle * angle, SINE);
        for _ in 0..2 {
            let twice = sine + sine;
            (cosine, sine) = (f64x8::splat(simd, 1.0) - twice * sine, twice * cosine);
        }
        [cosine * weight, sine * weight]
    }

    #[inline(always)]
    fn constant<S: Simd>(&self, simd: S, weight: f64) -> Self::Value<S> {
        [f64x8::splat(simd, weight), f64x8::splat(simd, 0.0)]
    }

    #[inline(always)]
    fn convolve<S: Simd>(simd: S, a: &[Self::Value<S>], b: &[Self::Value<S>]) -> Self::Value<S> {
        let [mut real, mut imaginary] = [f64x8::splat(simd, 0.0); 2];
        for (x, y) in a.iter().rev().zip(b) {
            real += x[0] * y[0] - x[1] * y[1];
            imaginary += x[0] * y[1] + x[1] * y[0];
        }
        [real, imaginary]
    }

    fn plain<S: Simd>(value: Self::Value<S>) -> Self::Plain {
        value.map(SimdBase::to_array)
    }
}
