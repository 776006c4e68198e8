//! Tail areas from the exact characteristic function φ of a standardised null.
//!
//! With all the mass within a span L and tⱼ = (j + ½)·2π/L,
//! F(z) = ½ − Σⱼ Im(φ(tⱼ)·exp(−i·tⱼ·z)) / (π·(j + ½)). The span comes from Chernoff's bound. The
//! series is tapered, so that point masses far from z do not disturb it, and each value is given
//! only once its own last terms are small.
//!
//! Small last terms do not show that φ stays small: it revives at the frequency of a lattice, even
//! one that only a tail lies on. Frequencies beyond T can move F(z) by at most π·density/T. So each
//! value has a T that makes this harmless, and φ is probed up to there, as in Esseen's inequality.
//!
//! The series is that of Davies (1973). Each term costs a share of one pass of the count recursion.

use std::f64::consts::{PI, TAU};

use super::spectrum::{Member, OUTSIDE, Spectrum};
use super::tails::{FLOOR, Tails, solve_quantile};
use crate::recursion::FREQUENCIES;
use crate::{Progress, Result};

/// The estimated error that a tail area may have, as a share of itself.
const TOLERANCE: f64 = 0.005;

/// The same for the frequencies that were only probed, and for all higher ones. Both widen from
/// P = 0.025 to 0.001 as the accuracy bound does.
const PROBED_TOLERANCE: f64 = 0.01;
const UNPROBED_TOLERANCE: f64 = 0.035;

/// The taper halves a term at this share of the series, and probes take over.
const HALF_TAPERED: f64 = 0.75;

/// Convergence is judged against the same series cut at this share of its terms.
const COARSER: f64 = 0.6;

pub(crate) struct Inversion<'a, 'tree> {
    spectrum: &'a mut Spectrum<'tree>,
    member: Member,
    ends: [f64; 2],
    /// φ(tⱼ) / (π·(j + ½)), as real and imaginary part.
    terms: Vec<[f64; 2]>,
    /// The weight of each term in the series, and in the coarser one.
    tapers: Vec<[f64; 2]>,
    /// How far the recursion's statistic may lie from the metric, in standard deviations.
    mismatch: f64,
}

/// What the series says at one point.
#[derive(Debug, Clone, Copy)]
struct Estimate {
    below: f64,
    density: f64,
    /// Of `below`, as far as the series itself shows it.
    error: f64,
}

impl<'a, 'tree> Inversion<'a, 'tree> {
    /// The recursion's statistic is within `mismatch` of the metric on every sample, in its own unit.
    pub fn new(spectrum: &'a mut Spectrum<'tree>, member: Member, mismatch: f64) -> Self {
        let (ends, mismatch) = (member.ends.map(|end| end / member.sd), mismatch / member.sd);
        Self { spectrum, member, ends, terms: Vec::new(), tapers: Vec::new(), mismatch }
    }

    /// For a spectrum of one richness.
    pub fn of_one(spectrum: &'a mut Spectrum<'tree>, mismatch: f64) -> Self {
        let member = spectrum.richest();
        Self::new(spectrum, member, mismatch)
    }

    fn span(&self) -> f64 {
        self.spectrum.period / self.member.sd
    }

    /// The terms that reach as high as `count` would if the spectrum were this null's own.
    pub fn as_many_as(&self, count: usize) -> usize {
        count.max((count as f64 * (self.span() / (self.ends[1] - self.ends[0]))) as usize)
    }

    /// The number of terms at which even the coarser series holds this frequency in full;
    /// `usize::MAX` if the span could not be bounded.
    pub fn terms_to_resolve(&self, frequency: f64) -> usize {
        (2.0 / COARSER * frequency * self.span() / TAU) as usize
    }

    /// Computes terms until there are at least `count`.
    pub fn extend(&mut self, count: usize, progress: &Progress) -> Result<()> {
        self.spectrum.extend(count, progress)?;
        for j in self.terms.len()..count.next_multiple_of(FREQUENCIES) {
            let parts = self.spectrum.term(&self.member, j);
            self.terms.push(parts.map(|part| part / (PI * (j as f64 + 0.5))));
        }
        let count = self.terms.len() as f64;
        let tapers = |j: usize| [count, COARSER * count].map(|cut| taper((j as f64 + 0.5) / cut));
        self.tapers = (0..self.terms.len()).map(tapers).collect();
        Ok(())
    }

    fn estimate(&self, z: f64) -> Estimate {
        if z <= self.ends[0] || z >= self.ends[1] {
            return Estimate { below: f64::from(z > 0.0), density: 0.0, error: OUTSIDE };
        }
        let times = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
        let (sine, cosine) = (-PI * z / self.span()).sin_cos();
        let (mut phase, turn) = ([cosine, sine], times([cosine, sine], [cosine, sine]));
        let (mut below, mut density, mut change) = (0.5, 0.0, [0.0; 2]);
        for (j, (&term, [fine, coarse])) in self.terms.iter().zip(&self.tapers).enumerate() {
            let term = times(term, phase);
            below -= fine * term[1];
            density += fine * term[0] * (j as f64 + 0.5);
            change = [0, 1].map(|part| change[part] + (fine - coarse) * term[part]);
            phase = times(phase, turn);
        }
        // A point mass at z shows in the real part alone: the series misses half of it, and the
        // real part changes by ln(1/COARSER)/π of it.
        let error = change[0].hypot(change[1]) * PI / (-2.0 * COARSER.ln());
        Estimate { below, density: density.abs() * TAU / self.span(), error }
    }

    /// Whether a tail of this area at the point is within the tolerances.
    fn is_accurate(&mut self, at: Estimate, area: f64, progress: &Progress) -> Result<bool> {
        let allowed = |share: f64| (share * area).max(0.5 * FLOOR);
        if at.error + at.density * self.mismatch > allowed(TOLERANCE) || at.error.is_nan() {
            return Ok(false);
        }
        let widening = (0.025 / area).sqrt().clamp(1.0, 5.0);
        let seen = HALF_TAPERED * self.terms.len() as f64 * TAU / self.span();
        let harmless = PI * at.density / allowed(UNPROBED_TOLERANCE * widening);
        let step = self.spectrum.probe_step(&self.member);
        let [first, end] = [seen, harmless].map(|frequency| (frequency / step).ceil() as usize);
        let mut unseen = 0.0;
        for multiple in first..end {
            let size = self.spectrum.probe(&self.member, multiple, end, progress)?;
            unseen += size / (PI * multiple as f64);
            if unseen > allowed(PROBED_TOLERANCE * widening) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The P values of an effect size that is tied with those within `tie`, if they are accurate.
    pub fn tails(&mut self, z: f64, tie: f64, progress: &Progress) -> Result<Option<Tails>> {
        let at = self.estimate(z);
        let tied = at.density * tie;
        let tails = Tails { lower: at.below + tied, upper: 1.0 - at.below + tied }.at_least(FLOOR);
        Ok(self.is_accurate(at, tails.smaller(), progress)?.then_some(tails))
    }

    /// The effect size with this probability below it, if it is accurate.
    pub fn quantile(&mut self, probability: f64, progress: &Progress) -> Result<Option<f64>> {
        let z = solve_quantile(probability, |z| {
            let lower = self.estimate(z).below;
            Tails { lower, upper: 1.0 - lower }
        });
        let (at, area) = (self.estimate(z), probability.min(1.0 - probability));
        Ok((at.error <= TOLERANCE * area && self.is_accurate(at, area, progress)?).then_some(z))
    }
}

/// 1 up to a half, then falling smoothly to 0 at 1.
fn taper(place: f64) -> f64 {
    let x = (2.0 * place - 1.0).clamp(0.0, 1.0);
    1.0 - x.powi(4) * (35.0 - x * (84.0 - x * (70.0 - 20.0 * x)))
}
