//! How one null gets its P values, whether it is that of a sample or of a pair.
//!
//! A null that cannot vary needs no method, and a curve serves where it is safe or was asked for by
//! name. What is left is enumerated, inverted or drawn, whichever [`costs`](super::costs) finds
//! cheapest among those that the metric has. Each step here is O(1), but for the test of safety.

use super::caveats::Caveat;
use super::curves::{Curve, SKEW_NORMAL_LIMIT};
use super::tails::Tails;
use crate::moments::Moments;
use crate::{PMethod, Result};

/// The P values of one row, and how they were found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TestResult {
    pub tails: Tails,
    pub method: PMethod,
    pub runs: Option<u64>,
}

impl TestResult {
    pub const UNTESTED: Self = Self::new(Tails::UNDEFINED, PMethod::None);

    pub const fn new(tails: Tails, method: PMethod) -> Self {
        Self { tails, method, runs: None }
    }

    pub fn simulated(tails: Tails, runs: u64) -> Self {
        Self { tails, method: PMethod::Simulate, runs: Some(runs) }
    }

    /// The result of every test, if no P values are wanted or the null cannot vary.
    pub fn trivial(asked: PMethod, moments: &Moments) -> Option<Self> {
        match asked {
            PMethod::None => Some(Self::UNTESTED),
            _ => moments.is_constant().then_some(Self::new(Tails::CERTAIN, PMethod::Exact)),
        }
    }
}

/// Whether a method is one of the curves.
fn is_curve(method: PMethod) -> bool {
    matches!(method, PMethod::Normal | PMethod::SkewNormal | PMethod::Pearson)
}

/// A curve that stands for a null.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FittedCurve {
    pub curve: Curve,
    method: PMethod,
    /// Whether the user asked for it, and not for `auto`.
    is_named: bool,
    /// Those of every value that is tested against it.
    pub caveats: [Option<Caveat>; 2],
}

impl FittedCurve {
    /// The curve that was asked for by name, or for `auto` Pearson's where that `is_safe`.
    pub fn choose(
        asked: PMethod,
        moments: &Moments,
        is_safe: impl FnOnce(PMethod) -> Result<bool>,
    ) -> Result<Option<Self>> {
        let method = if asked == PMethod::Auto { PMethod::Pearson } else { asked };
        if !is_curve(method) {
            return Ok(None);
        }
        let (is_safe, is_named) = (is_safe(method)?, method == asked);
        let is_too_skewed =
            method == PMethod::SkewNormal && moments.skewness.abs() > SKEW_NORMAL_LIMIT;
        let caveats =
            [(!is_safe).then_some(Caveat::UnsafeCurve), is_too_skewed.then_some(Caveat::TooSkewed)];
        let fit = || Self { curve: Curve::through(method, moments), method, is_named, caveats };
        Ok((is_safe || is_named).then(fit))
    }

    /// The P values of an effect size, and any caveat of its own.
    pub fn test(&self, effect_size: f64) -> (TestResult, Option<Caveat>) {
        let (tails, is_beyond) = self.curve.p_values(effect_size, self.is_named);
        (TestResult::new(tails, self.method), is_beyond.then_some(Caveat::BeyondCurve))
    }
}
