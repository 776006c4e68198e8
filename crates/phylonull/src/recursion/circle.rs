//! Moments of PD and MNTD for rich samples, in O(n) whatever the richness.
//!
//! Their g(k) is the same for all k from 2 to r − 1, so an edge scales a clade's polynomial and
//! mends only coefficients 0, 1 and r. The polynomial can then be held as its values at points
//! z = exp(iθ), where merging is a plain product. Coefficient r is the integral of P(z)·z⁻ʳ over θ.
//! That is a bell of width 1/σ, σ being the SD of the number of chosen tips, so a few points near
//! θ = 0 give it to the last digits.

use std::array::from_fn;
use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use fearless_simd_macros::simd;

use super::Recursion;
use super::exponentials::{Coefficients, exponential};
use crate::lanes::each;

/// Vectors of four points. With these and [`period`], the bell is under exp(−50) past the last.
const VECTORS: usize = 6;
const LEAST_VARIANCE: f64 = 200.0;

/// The points confuse counts that lie this far apart. Ten SDs put one of them beyond all use, even
/// in a clade whose mean count is 35 short of r.
fn period(variance: f64) -> f64 {
    10.0 * variance.sqrt() + 50.0
}

/// The real and the imaginary parts at four points.
type Complex<S> = [f64x4<S>; 2];

/// Coefficient r at the root as a series in τ of this unit, if the statistic and richness allow.
pub(super) fn series(recursion: &Recursion, unit: f64) -> Option<Coefficients> {
    let (terms, variance) = (&recursion.terms, recursion.count_variance());
    let richness = terms.len() - 1;
    let applies =
        variance >= LEAST_VARIANCE && terms[2..richness].iter().all(|&term| term == terms[2]);
    applies.then(|| dispatch!(Level::new(), simd => pass(simd, recursion, period(variance), unit)))
}

#[simd]
fn pass<S: Simd>(simd: S, recursion: &Recursion, period: f64, unit: f64) -> Coefficients {
    let Recursion { tree, terms, .. } = recursion;
    let richness = terms.len() - 1;
    // Each point stands for its mirror image too.
    let sieve = power_of_z(simd, richness as f64 / period, 2.0 / period);
    let z = power_of_z(simd, 1.0 / period, 1.0);
    let can_hold_all = |node: usize| recursion.band(node).high as usize == richness;
    // What lies in `full` is not among the values that the drift has to keep small.
    let drifts = tree.edges().filter(|&edge| !can_hold_all(edge));
    let drift =
        drifts.map(|edge| tree.lengths[edge] * recursion.band(edge).drift).sum::<f64>() / unit;
    let part =
        |node: usize, k: usize| tree.lengths[node] / unit * (terms[k] - recursion.band(node).mean);

    let (mut stack, mut waiting) =
        (vec![CladeValues::new(simd); tree.tips().ilog2() as usize + 2], 0);
    for (node, children) in tree.merges() {
        for tip in children {
            if tip < tree.tips() {
                let [no, yes] = recursion.chances(tip);
                let none = exponential(part(tip, 0) + drift * yes, no);
                let one = exponential(part(tip, 1) - drift * no, yes);
                stack[waiting].become_tip(simd, [none, one], &z);
                waiting += 1;
            }
        }
        waiting -= 1;
        let [.., clade, smaller] = &mut stack[..=waiting] else { unreachable!("there are two") };
        clade.merge(smaller);
        if node == tree.root() || (recursion.band(node).low >= 2 && !can_hold_all(node)) {
            clade.few = [[0.0; 5]; 2];
            continue;
        }
        let bulk = exponential(part(node, 2), 1.0);
        if can_hold_all(node) {
            let (factor, sifted) = (exponential(part(node, richness), 1.0), clade.sift(&sieve));
            clade.full = plus(times(clade.full, factor), times(sifted, minus(factor, bulk)));
        }
        let mut mends = [[0.0; 5]; 2];
        for (k, (mend, own)) in mends.iter_mut().zip(&mut clade.few).enumerate() {
            let factor = exponential(part(node, k), 1.0);
            (*mend, *own) = (times(*own, minus(factor, bulk)), times(*own, factor));
        }
        clade.scale_and_add(bulk, mends, &z);
    }
    plus(stack[0].sift(&sieve), stack[0].full)
}

/// `factor`·zⁿ at the points, given the `turns` of zⁿ from one point to the next.
fn power_of_z<S: Simd>(simd: S, turns: f64, factor: f64) -> [Complex<S>; VECTORS] {
    from_fn(|vector| {
        let angle = |lane: usize| TAU * (((4 * vector + lane) as f64 + 0.5) * turns).fract();
        [f64::cos, f64::sin].map(|part| f64x4::load_array(simd, each(|i| factor * part(angle(i)))))
    })
}

#[derive(Clone, Copy)]
struct CladeValues<S: Simd> {
    /// The polynomial at the points, for each power of τ.
    values: [[Complex<S>; 5]; VECTORS],
    /// Its coefficients 0 and 1.
    few: [Coefficients; 2],
    /// What coefficient r has beyond `values`, in which a single count would be no bell.
    full: Coefficients,
}

impl<S: Simd> CladeValues<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let values = [[[f64x4::splat(simd, 0.0); 2]; 5]; VECTORS];
        Self { values, few: [[0.0; 5]; 2], full: [0.0; 5] }
    }

    #[inline(always)]
    fn become_tip(&mut self, simd: S, [none, one]: [Coefficients; 2], z: &[Complex<S>; VECTORS]) {
        (self.few, self.full) = ([none, one], [0.0; 5]);
        for power in 0..5 {
            let (none, one) = (f64x4::splat(simd, none[power]), f64x4::splat(simd, one[power]));
            for (values, &[x, y]) in self.values.iter_mut().zip(z) {
                values[power] = [x * one + none, y * one];
            }
        }
    }

    #[inline(always)]
    fn merge(&mut self, smaller: &Self) {
        for (values, others) in self.values.iter_mut().zip(&smaller.values) {
            let own = *values;
            for power in 0..5 {
                values[power] = complex_product(own[0], others[power]);
            }
            for i in 1..5 {
                for j in 0..5 - i {
                    let ([x, y], sum) = (complex_product(own[i], others[j]), &mut values[i + j]);
                    *sum = [sum[0] + x, sum[1] + y];
                }
            }
        }
        let ([a0, a1], [b0, b1]) = (self.few, smaller.few);
        self.few = [times(a0, b0), plus(times(a0, b1), times(a1, b0))];
        self.full = times(self.full, b0);
    }

    /// Multiplies the values by a series that starts with 1, and adds a polynomial of degree 1
    /// whose series start with 0.
    #[inline(always)]
    fn scale_and_add(
        &mut self,
        factor: Coefficients,
        [none, one]: [Coefficients; 2],
        z: &[Complex<S>; VECTORS],
    ) {
        for (values, &[x, y]) in self.values.iter_mut().zip(z) {
            let own = *values;
            for power in 1..5 {
                let [real, imaginary] = own[power];
                values[power] = [real + (x * one[power] + none[power]), imaginary + y * one[power]];
            }
            for i in 0..4 {
                for j in 1..5 - i {
                    let ([x, y], sum) = (own[i], &mut values[i + j]);
                    *sum = [sum[0] + x * factor[j], sum[1] + y * factor[j]];
                }
            }
        }
    }

    /// Coefficient r of the values; `sieve` is zʳ times the weight of a point.
    #[inline(always)]
    fn sift(&self, sieve: &[Complex<S>; VECTORS]) -> Coefficients {
        let mut sums = [0.0; 5];
        for (values, &[cosine, sine]) in self.values.iter().zip(sieve) {
            for (sum, &[x, y]) in sums.iter_mut().zip(values) {
                *sum += (x * cosine + y * sine).to_array().iter().sum::<f64>();
            }
        }
        sums
    }
}

#[inline(always)]
fn complex_product<S: Simd>([a, b]: Complex<S>, [c, d]: Complex<S>) -> Complex<S> {
    [a * c - b * d, a * d + b * c]
}

#[inline(always)]
fn plus(a: Coefficients, b: Coefficients) -> Coefficients {
    each(|power| a[power] + b[power])
}

#[inline(always)]
fn minus(a: Coefficients, b: Coefficients) -> Coefficients {
    each(|power| a[power] - b[power])
}

#[inline(always)]
fn times(a: Coefficients, b: Coefficients) -> Coefficients {
    let mut product = [0.0; 5];
    for i in 0..5 {
        for j in 0..5 - i {
            product[i + j] += a[i] * b[j];
        }
    }
    product
}
