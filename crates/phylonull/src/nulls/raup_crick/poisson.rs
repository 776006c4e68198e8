//! Many Poisson counts at once, by inversion in vector lanes.
//!
//! Eight counts cost a step for each unit of the largest, so neighbours should have like means.

use fearless_simd::{f64x8, prelude::*};
use fearless_simd_macros::simd;
use rand::RngExt;

use crate::lanes::horner;
use crate::random::Generator;

pub(super) const LANES: usize = 8;

/// Up to here, exp(mean) is good to 1e-12 of itself.
pub(super) const LARGEST_MEAN: f64 = 256.0;

/// 1, ½, ⅓ and so on. No count gets to their end, unless rounding has left the sum of its chances a
/// hair short of 1.
const RECIPROCALS: [f64; 512] = {
    let (mut values, mut place) = ([1.0; 512], 1);
    while place < values.len() {
        values[place] = 1.0 / (place + 1) as f64;
        place += 1;
    }
    values
};

/// Most counts end within so many steps, so the processor can guess that one look will do.
const STEPS_BETWEEN_LOOKS: usize = 4;

/// Sets each count to a draw whose mean is `rate` times its weight, and returns their sum.
#[simd]
pub(super) fn draw<S: Simd>(
    simd: S,
    rate: f64,
    weights: &[[f64; LANES]],
    generator: &mut Generator,
    counts: &mut [[f64; LANES]],
) -> f64 {
    // First each count holds a uniform level, in units of the chance of 0.
    counts.as_flattened_mut().fill_with(|| generator.random());
    for (&weights, levels) in weights.iter().zip(&mut *counts) {
        let scale = exponential(simd, f64x8::load_array(simd, weights) * rate);
        *levels = (f64x8::load_array(simd, *levels) * scale).to_array();
    }
    let [zero, one] = [0.0, 1.0].map(|value| f64x8::splat(simd, value));
    let mut total = zero;
    for (&weights, counts) in weights.iter().zip(counts) {
        let mean = f64x8::load_array(simd, weights) * rate;
        let (mut level, mut chance, mut count) = (f64x8::load_array(simd, *counts), one, zero);
        for steps in RECIPROCALS.as_chunks::<STEPS_BETWEEN_LOOKS>().0 {
            for &reciprocal in steps {
                level -= chance;
                count += level.simd_ge(zero).select(one, zero);
                chance *= mean * reciprocal;
            }
            if !level.simd_ge(zero).any_true() {
                break;
            }
        }
        (*counts, total) = (count.to_array(), total + count);
    }
    total.to_array().iter().sum()
}

/// By a Taylor series that is squared ten times.
#[inline(always)]
fn exponential<S: Simd>(simd: S, mean: f64x8<S>) -> f64x8<S> {
    const SERIES: [f64; 12] = {
        let (mut terms, mut power) = ([1.0; 12], 1);
        while power < 12 {
            terms[power] = terms[power - 1] * RECIPROCALS[power - 1];
            power += 1;
        }
        terms
    };
    let mut value = horner(simd, mean * (1.0 / 1024.0), SERIES);
    for _ in 0..10 {
        value *= value;
    }
    value
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::random::stream;
    use crate::testing::assert_close;

    #[test]
    fn counts_equal_those_of_plain_inversion() {
        let means = [0.0, 1e-9, 0.3, 1.0, 7.5, 40.0, 130.0, LARGEST_MEAN];
        let sizes = dispatch!(Level::new(), simd => {
            exponential(simd, f64x8::load_array(simd, means)).to_array()
        });
        sizes.iter().zip(means).for_each(|(got, mean)| assert_close(got / mean.exp(), 1.0, 1e-12));

        let (weights, mut counts) = ([means.map(|mean| mean / 2.0); 500], [[0.0; LANES]; 500]);
        let generator = &mut stream(1, &[]);
        let total = dispatch!(Level::new(), s => draw(s, 2.0, &weights, generator, &mut counts));
        assert_eq!(total, counts.as_flattened().iter().sum::<f64>());
        let generator = &mut stream(1, &[]);
        for (&got, mean) in counts.as_flattened().iter().zip(means.into_iter().cycle()) {
            let level: f64 = generator.random();
            let (mut count, mut chance, mut at_most) = (0.0, (-mean).exp(), (-mean).exp());
            while at_most <= level {
                count += 1.0;
                chance *= mean / count;
                at_most += chance;
            }
            assert_eq!(got, count, "at a mean of {mean}");
        }
    }
}
