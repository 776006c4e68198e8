//! The characteristic function φ of a null, computed as far as an [`Inversion`] asks for it.
//!
//! One spectrum can hold the nulls of neighbouring richnesses. They then share its frequencies and
//! so every pass of the count recursion, of which each gives eight.
//!
//! [`Inversion`]: super::inversion::Inversion

use std::f64::consts::TAU;

use rayon::prelude::*;

use crate::recursion::{FREQUENCIES, RATES, Recursion, measured_from};
use crate::{Progress, Result};

/// The mass that may lie beyond each end of a null's span.
pub(super) const OUTSIDE: f64 = 1e-9;

/// The rates at which Chernoff's bound is tried, for each standard deviation.
const RATES_PER_SD: [f64; RATES] = [0.0, 0.03, 0.1, 0.3, 0.8, 1.8, 3.5, 6.5];

/// A revival of φ is at least as wide as a normal bell, so probes this far apart cannot miss it.
const PROBE_STEP: f64 = 4.0;

/// The real and imaginary parts at eight frequencies, for each richness.
type Block = Vec<[[f64; FREQUENCIES]; 2]>;

/// All lengths are in the unit of the recursion's statistic.
pub(crate) struct Spectrum<'a> {
    recursion: Recursion<'a>,
    /// The standard deviation and the span of the richest null, which no other may pass.
    sd: f64,
    pub(super) period: f64,
    growth: Vec<[[f64; RATES]; 2]>,
    /// At j + ½ turns in a period.
    terms: Vec<Block>,
    /// At multiples of [`Self::probe_step`], where a value has needed them.
    probes: Vec<Option<Block>>,
}

/// One null of a spectrum.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Member {
    pub(super) sd: f64,
    /// By Chernoff's bound, from its mean.
    pub(super) ends: [f64; 2],
    place: usize,
    /// The probability of its richness, which the recursion's values carry as a factor.
    mass: f64,
    /// How far its mean lies above the point from which the recursion measures.
    offset: f64,
}

impl<'a> Spectrum<'a> {
    /// Finds the span of the richest null, which has this standard deviation, and no terms yet.
    pub fn new(recursion: Recursion<'a>, sd: f64) -> Self {
        let growth = recursion.growth(RATES_PER_SD.map(|rate| rate / sd));
        let (terms, probes) = Default::default();
        let spectrum = Self { recursion, sd, period: 0.0, growth, terms, probes };
        let [low, high] = spectrum.richest().ends;
        Self { period: high - low, ..spectrum }
    }

    pub(super) fn richest(&self) -> Member {
        self.member(self.growth.len() - 1, [0.0; 2], self.sd)
    }

    /// The null of a recursion whose richness is served, if the frequencies lie close enough for it.
    pub fn serving(&self, own: &Recursion, sd: f64) -> Option<Member> {
        let member = self.member(self.recursion.place_of(own), self.recursion.offsets_of(own), sd);
        let fits = sd <= self.sd && member.ends[1] - member.ends[0] <= self.period;
        (fits && self.period.is_finite()).then_some(member)
    }

    fn member(&self, place: usize, [of_growth, offset]: [f64; 2], sd: f64) -> Member {
        let rates = RATES_PER_SD.map(|rate| rate / self.sd);
        let growth = measured_from(of_growth, rates, self.growth[place]);
        let mass = growth[0][0];
        // E[exp(rate·z)] is at least 1, so anything less, or NaN, has left the range of doubles.
        let [down, up] = growth.map(|values| {
            let usable = values.into_iter().zip(rates).skip(1).filter(|&(value, _)| value >= mass);
            usable
                .map(|(value, rate)| (value / mass / OUTSIDE).ln() / rate)
                .fold(f64::INFINITY, f64::min)
        });
        Member { sd, ends: [-down, up], place, mass, offset }
    }

    /// Computes terms until there are at least `count`.
    pub(super) fn extend(&mut self, count: usize, progress: &Progress) -> Result<()> {
        let block = |block: usize| {
            progress.check()?;
            let frequency = |lane: usize| self.frequency(block * FREQUENCIES + lane);
            Ok(self.recursion.waves(std::array::from_fn(frequency)))
        };
        let blocks = (self.terms.len()..count.div_ceil(FREQUENCIES)).into_par_iter();
        let blocks = blocks.map(block).collect::<Result<Vec<_>>>()?;
        self.terms.extend(blocks);
        Ok(())
    }

    fn frequency(&self, term: usize) -> f64 {
        (term as f64 + 0.5) / self.period
    }

    /// The real and imaginary parts of a member's φ at a term that has been computed.
    pub(super) fn term(&self, member: &Member, term: usize) -> [f64; 2] {
        let [real, imaginary] = self.terms[term / FREQUENCIES][member.place]
            .map(|parts| parts[term % FREQUENCIES] / member.mass);
        let (sine, cosine) = (TAU * (self.frequency(term) * member.offset).fract()).sin_cos();
        [real * cosine + imaginary * sine, imaginary * cosine - real * sine]
    }

    /// In radians for each standard deviation of the member.
    pub(super) fn probe_step(&self, member: &Member) -> f64 {
        PROBE_STEP * member.sd / self.sd
    }

    /// |φ| at a multiple of that step. Idle threads compute the next ones, up to `end`.
    pub(super) fn probe(
        &mut self,
        member: &Member,
        multiple: usize,
        end: usize,
        progress: &Progress,
    ) -> Result<f64> {
        let (own, blocks) = (multiple / FREQUENCIES, end.div_ceil(FREQUENCIES));
        let wanted = own..blocks.min(own + rayon::current_num_threads());
        self.probes.resize(self.probes.len().max(wanted.end), None);
        if self.probes[own].is_none() {
            progress.check()?;
            let (recursion, step) = (&self.recursion, PROBE_STEP / (TAU * self.sd));
            self.probes[wanted.clone()].par_iter_mut().zip(wanted).for_each(|(values, block)| {
                let frequency = |lane: usize| (block * FREQUENCIES + lane) as f64 * step;
                values.get_or_insert_with(|| recursion.waves(std::array::from_fn(frequency)));
            });
        }
        Ok(self.probes[own].as_ref().map_or(1.0, |block| {
            let [real, imaginary] = block[member.place].map(|parts| parts[multiple % FREQUENCIES]);
            real.hypot(imaginary) / member.mass
        }))
    }
}
