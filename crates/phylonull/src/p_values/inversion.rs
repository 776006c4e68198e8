//! Tail areas from the exact characteristic function φ of a standardised null.
//!
//! With all the mass within a span L and tⱼ = (j + ½)·2π/L,
//! F(z) = ½ − Σⱼ Im(φ(tⱼ)·exp(−i·tⱼ·z)) / (π·(j + ½)). The span comes from Chernoff's bound. The
//! series is tapered, so that atoms far from z do not disturb it, and each value is given only once
//! its own last terms are small.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use super::{FLOOR, Tails, solve_quantile};
use crate::recursion::{FREQUENCIES, RATES, Recursion};
use crate::{Progress, Result};

/// The mass that may lie beyond each end of the span.
const OUTSIDE: f64 = 1e-9;

/// The estimated error that a tail area may have, as a share of itself.
const TOLERANCE: f64 = 0.005;

/// Convergence is judged against the same series cut at this share of its terms.
const COARSER: f64 = 0.6;

pub(crate) struct Inversion<'a> {
    recursion: Recursion<'a>,
    sd: f64,
    /// The probability of the richness, which the recursion's values carry as a factor.
    mass: f64,
    ends: [f64; 2],
    /// φ(tⱼ) / (π·(j + ½)), as real and imaginary part.
    terms: Vec<[f64; 2]>,
    /// The weight of each term in the series, and in the coarser one.
    tapers: Vec<[f64; 2]>,
}

impl<'a> Inversion<'a> {
    /// Finds the span of a null with this standard deviation, and computes no terms yet.
    pub fn new(recursion: Recursion<'a>, sd: f64) -> Self {
        const PER_SD: [f64; RATES] = [0.0, 0.03, 0.1, 0.3, 0.8, 1.8, 3.5, 6.5];
        let growth = recursion.growth(PER_SD.map(|rate| rate / sd));
        let mass = growth[0][0];
        // E[exp(rate·z)] is at least 1, so anything less, or NaN, has left the range of doubles.
        let [down, up] = growth.map(|values| {
            let usable = values.into_iter().zip(PER_SD).skip(1).filter(|&(value, _)| value >= mass);
            usable
                .map(|(value, rate)| (value / mass / OUTSIDE).ln() / rate)
                .fold(f64::INFINITY, f64::min)
        });
        Self { recursion, sd, mass, ends: [-down, up], terms: Vec::new(), tapers: Vec::new() }
    }

    fn span(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// The number of terms at which even the coarser series holds this frequency in full;
    /// `usize::MAX` if the span could not be bounded.
    pub fn terms_to_resolve(&self, frequency: f64) -> usize {
        (2.0 / COARSER * frequency * self.span() / TAU) as usize
    }

    /// Computes terms until there are at least `count`.
    pub fn extend(&mut self, count: usize, progress: &Progress) -> Result<()> {
        let step = 1.0 / (self.span() * self.sd);
        let block = |first: usize| {
            progress.check()?;
            let place = |lane: usize| (first + lane) as f64 + 0.5;
            let [real, imaginary] =
                self.recursion.waves(std::array::from_fn(|lane| place(lane) * step));
            let term =
                |i: usize| [real[i], imaginary[i]].map(|part| part / (self.mass * PI * place(i)));
            Ok(std::array::from_fn::<_, FREQUENCIES, _>(term))
        };
        let firsts = (self.terms.len()..count).into_par_iter().step_by(FREQUENCIES);
        let blocks = firsts.map(block).collect::<Result<Vec<_>>>()?;
        self.terms.extend(blocks.into_iter().flatten());
        let count = self.terms.len() as f64;
        let tapers = |j: usize| [count, COARSER * count].map(|cut| taper((j as f64 + 0.5) / cut));
        self.tapers = (0..self.terms.len()).map(tapers).collect();
        Ok(())
    }

    /// F(z), and an estimate of its error.
    fn below(&self, z: f64) -> (f64, f64) {
        if z <= self.ends[0] || z >= self.ends[1] {
            return (f64::from(z > 0.0), OUTSIDE);
        }
        let times = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
        let (sine, cosine) = (-PI * z / self.span()).sin_cos();
        let (mut phase, turn) = ([cosine, sine], times([cosine, sine], [cosine, sine]));
        let (mut area, mut change) = (0.5, [0.0; 2]);
        for (&term, [fine, coarse]) in self.terms.iter().zip(&self.tapers) {
            let term = times(term, phase);
            area -= fine * term[1];
            change = [0, 1].map(|part| change[part] + (fine - coarse) * term[part]);
            phase = times(phase, turn);
        }
        // An atom at z shows in the real part alone: the series misses half of it, and the real
        // part changes by ln(1/COARSER)/π of it.
        (area, change[0].hypot(change[1]) * PI / (-2.0 * COARSER.ln()))
    }

    /// The P values of an effect size that is tied with those within `tie`, if they have converged.
    pub fn tails(&self, z: f64, tie: f64) -> Option<Tails> {
        let ((at_most, error), (under, _)) = (self.below(z + tie), self.below(z - tie));
        let tails = Tails { lower: at_most, upper: 1.0 - under }.at_least(FLOOR);
        (error <= (TOLERANCE * tails.smaller()).max(0.5 * FLOOR)).then_some(tails)
    }

    /// The effect size with this probability below it, if it has converged.
    pub fn quantile(&self, probability: f64) -> Option<f64> {
        let z = solve_quantile(probability, |z| {
            let lower = self.below(z).0;
            Tails { lower, upper: 1.0 - lower }
        });
        let smaller = probability.min(1.0 - probability);
        (self.below(z).1 <= TOLERANCE * smaller).then_some(z)
    }
}

/// 1 up to a half, then falling smoothly to 0 at 1.
fn taper(place: f64) -> f64 {
    let x = (2.0 * place - 1.0).clamp(0.0, 1.0);
    1.0 - x.powi(4) * (35.0 - x * (84.0 - x * (70.0 - 20.0 * x)))
}
