//! Running sums of one pair's draws.

use crate::inference::method::TestResult;
use crate::inference::tails::Tails;
use crate::inference::ties::Ties;
use crate::moments::Moments;

/// What the draws say about one pair.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Simulated {
    pub mean: f64,
    /// 0 if the draws differ only by rounding, and NaN for a single draw.
    pub sd: f64,
    pub tails: Tails,
}

impl Simulated {
    pub const ALWAYS_ZERO: &str = "the samples hold the same taxa, so the null cannot vary";

    /// The moments and the result of a pair, if it has a null.
    pub fn test(null: Option<Self>, runs: u64) -> (Moments, Option<TestResult>) {
        let Some(Self { mean, sd, tails }) = null else { return (Moments::UNDEFINED, None) };
        (Moments { mean, sd, ..Moments::UNDEFINED }, Some(TestResult::simulated(tails, runs)))
    }

    pub fn effect_size(null: Option<Self>, observed: f64) -> f64 {
        null.filter(|null| null.sd > 0.0).map_or(f64::NAN, |null| (observed - null.mean) / null.sd)
    }

    /// Why there is no effect size, if there is none.
    pub fn note(self, is_always_zero: bool) -> Option<&'static str> {
        match self.sd {
            sd if sd > 0.0 => None,
            sd if sd.is_nan() => Some("one run gives no standard deviation"),
            _ if is_always_zero => Some(Self::ALWAYS_ZERO),
            _ => Some("the null did not vary"),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct PairTally {
    pub observed: f64,
    /// Draws this close to the observed value count in both tails.
    pub tie: f64,
    exact_sd: Option<f64>,
    /// The first draw. Sums are of the differences from it, so that the variance keeps its digits.
    origin: f64,
    sum: f64,
    squares: f64,
    runs: u32,
    at_most: u32,
    at_least: u32,
}

impl PairTally {
    pub fn new(observed: f64, tie: f64, exact_sd: Option<f64>) -> Self {
        let (origin, sum, squares) = (0.0, 0.0, 0.0);
        Self { observed, tie, exact_sd, origin, sum, squares, runs: 0, at_most: 0, at_least: 0 }
    }

    #[inline]
    pub fn add(&mut self, draw: f64) {
        if self.runs == 0 {
            self.origin = draw;
        }
        let difference = draw - self.origin;
        self.sum += difference;
        self.squares += difference * difference;
        self.runs += 1;
        let ties = Ties::within(self.tie, self.observed);
        self.at_most += u32::from(ties.is_in_lower_tail(draw));
        self.at_least += u32::from(ties.is_in_upper_tail(draw));
    }

    pub fn mean_and_sd(&self) -> (f64, f64) {
        let runs = f64::from(self.runs);
        let shift = self.sum / runs;
        let sd = || ((self.squares - self.sum * shift).max(0.0) / (runs - 1.0)).sqrt();
        (self.origin + shift, self.exact_sd.unwrap_or_else(sd))
    }

    pub fn tails(&self) -> Tails {
        Tails::simulated(self.at_most.into(), self.at_least.into(), self.runs.into())
    }

    /// Whether the tied draws are more than one, and over 1% of the smaller tail.
    pub fn has_many_ties(&self) -> bool {
        let ties = (self.at_most + self.at_least).saturating_sub(self.runs);
        ties > 1.max(self.at_most.min(self.at_least) / 100)
    }
}
