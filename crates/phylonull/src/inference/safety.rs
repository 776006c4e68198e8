//! When a curve through the moments keeps the accuracy bound.
//!
//! Moments alone cannot tell: a multimodal null, or one on a lattice, can have the skewness and
//! kurtosis of a bell. So the rule also looks at the steps by which single taxa move the statistic.
//! The limits come from `scripts/calibrate`.
//!
//! It costs O(1) for presence data once the tips' effects are known, and at most 512 such steps
//! with abundances.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::PMethod;
use crate::data::PoolDistances;
use crate::moments::{Moments, PairSums};

const MOST_SKEWNESS: f64 = 0.2;
const LEAST_TAXA: f64 = 50.0;

/// How far the kurtosis may lie from the squared skewness, where a sum of small steps has it.
const KURTOSIS_SLACK: f64 = 0.05;

/// The most that one taxon may move the statistic, in standard deviations of the null.
const LONGEST_STEP: f64 = 0.7;

/// Modes of amplitude A and frequency t, per standard deviation, move a P value near 0.025 by
/// about 5·A/t of itself. This bounds A/t.
const FAINT_MULTIMODALITY: f64 = 0.003;

/// Below this frequency the characteristic function is the bell's own.
const LOWEST_FREQUENCY: f64 = 5.0;

/// The number of order statistics that stand for the effects of all tips.
const POINTS: usize = 256;

/// What landing on each tip adds to a statistic, for a taxon of weight 1.
#[derive(Debug, Clone)]
pub(crate) struct TipEffects {
    /// Evenly spaced order statistics, about their mean and in units of `spread`.
    points: [f32; POINTS],
    /// Their standard deviation, which a few outlying tips do not reach.
    spread: f64,
    /// The furthest that any tip lies below the mean, and above it.
    pub furthest: [f64; 2],
}

impl TipEffects {
    pub fn new(effects: &[f64]) -> Self {
        const MOST_SORTED: usize = 8 * POINTS;
        let (low, high) =
            effects.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (x.min(low), x.max(high)));
        let stride = effects.len().div_ceil(MOST_SORTED) | 1;
        let mut sorted: Vec<f64> = effects.iter().copied().step_by(stride).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let point = |i: usize| sorted.get((2 * i + 1) * sorted.len() / (2 * POINTS)).copied();
        let points: [f64; POINTS] = std::array::from_fn(|i| point(i).unwrap_or(0.0));
        let Moments { mean, sd: spread, .. } = Moments::of_values(&points);
        let furthest = [mean - low, high - mean];
        let standardised = |x: f64| if spread > 0.0 { ((x - mean) / spread) as f32 } else { 0.0 };
        Self { points: points.map(standardised), spread, furthest }
    }

    /// The same where each tip counts by its weight. The furthest may be any.
    pub fn weighted(effects: &[f64], weights: impl Iterator<Item = f64> + Clone) -> Self {
        let (spacing, mut sum) = (weights.clone().sum::<f64>() / (8 * POINTS) as f64, 0.5);
        let mut picked = Vec::new();
        for (&effect, weight) in effects.iter().zip(weights) {
            sum += weight / spacing;
            picked.resize(picked.len().max(sum as usize), effect);
        }
        let ends =
            |all: &[f64]| all.iter().fold([f64::MAX, f64::MIN], |[a, b], &x| [x.min(a), x.max(b)]);
        let ([low, high], [lowest, highest]) = (ends(&picked), ends(effects));
        let own = Self::new(&picked);
        Self {
            furthest: [own.furthest[0] + (low - lowest), own.furthest[1] + (highest - high)],
            ..own
        }
    }

    /// Adds `taxa`·ln|ψ| at the frequencies `step`, 2·`step`, … to `log_sizes`, where ψ is the
    /// characteristic function of the standardised effects.
    fn damp(&self, step: f64, taxa: f64, log_sizes: &mut [f64]) {
        const LANES: usize = 8;
        let turns = self.points.map(|x| (x * step as f32).sin_cos());
        let (sines, cosines) = (turns.map(|turn| turn.0), turns.map(|turn| turn.1));
        let (mut real, mut imaginary) = (cosines, sines);
        for log_size in log_sizes {
            let mut sums = [[0f32; LANES]; 2];
            for first in (0..POINTS).step_by(LANES) {
                for (lane, i) in (first..first + LANES).enumerate() {
                    let (x, y) = (real[i], imaginary[i]);
                    sums[0][lane] += x;
                    sums[1][lane] += y;
                    real[i] = x * cosines[i] - y * sines[i];
                    imaginary[i] = x * sines[i] + y * cosines[i];
                }
            }
            let [x, y] = sums.map(|lanes| f64::from(lanes.iter().sum::<f32>()) / POINTS as f64);
            *log_size += 0.5 * taxa * (x * x + y * y).min(1.0).ln();
        }
    }
}

/// What any mean over pairs of a pool's tips owes to single tips and to single pairs.
#[derive(Debug, Clone)]
pub(crate) struct PairEffects {
    pub of_tips: TipEffects,
    /// The furthest that one distance lies from the mean.
    pub of_pair: f64,
}

impl PairEffects {
    pub fn new(distances: &PoolDistances, sums: &PairSums) -> Self {
        let of_pair = distances.furthest_from(sums.mean_distance());
        Self { of_tips: TipEffects::new(&sums.tip_effects), of_pair }
    }
}

/// A statistic seen as a sum of independent steps, one for each taxon: its weight times the effect
/// of the tip that it lands on.
#[derive(Debug, Clone)]
pub(crate) struct Steps<'a> {
    pub effects: std::borrow::Cow<'a, TipEffects>,
    /// Each weight, descending, with the number of taxa that have it. That number is discounted by
    /// the share of the pool that is drawn, as a full draw cannot vary.
    pub weights: Vec<(f64, f64)>,
}

impl Steps<'_> {
    /// The most that one taxon can move the statistic by the tip that it lands on.
    pub fn longest(&self) -> f64 {
        self.weights[0].0 * self.effects.furthest[0].max(self.effects.furthest[1])
    }

    /// The number of equal steps that would vary as much.
    fn effective_taxa(&self) -> f64 {
        self.sum_of_powers(2).powi(2) / self.sum_of_powers(4)
    }

    fn sum_of_powers(&self, power: i32) -> f64 {
        self.weights.iter().map(|(weight, taxa)| taxa * weight.powi(power)).sum()
    }

    /// The highest frequency, per standard deviation `sd` of the null, at which its density may
    /// have modes that move a P value; 0 if there is none.
    pub fn multimodal_frequency(&self, sd: f64) -> f64 {
        const MOST_WEIGHTS: usize = 512;
        // Modes are judged against the width of the main hump, which rare jumps do not widen.
        let core = self.effects.spread * self.sum_of_powers(2).sqrt();
        let width = if core > 0.0 { core.min(sd) } else { sd };
        let mut log_sizes = vec![0.0; (1.0 / FAINT_MULTIMODALITY) as usize];
        let heaviest = self.weights.iter().take(MOST_WEIGHTS);
        for &(weight, taxa) in heaviest {
            self.effects.damp(weight * self.effects.spread / width, taxa, &mut log_sizes);
            while log_sizes
                .last()
                .is_some_and(|log| log.exp() < FAINT_MULTIMODALITY * log_sizes.len() as f64)
            {
                log_sizes.pop();
            }
            if (log_sizes.len() as f64) * sd / width < LOWEST_FREQUENCY {
                return 0.0;
            }
        }
        log_sizes.len() as f64 * sd / width
    }
}

/// Whether the curve of `method` is as accurate as the accuracy bound asks. `steps` is called only
/// if the moments allow it, and also gives the longest step that depends on where the other taxa
/// are.
pub(crate) fn is_safe<'a>(
    method: PMethod,
    moments: &Moments,
    steps: impl FnOnce() -> (Steps<'a>, f64),
) -> bool {
    let Moments { sd, skewness, kurtosis, .. } = *moments;
    let is_near_pearson = match method {
        PMethod::Normal => skewness.abs() <= 0.02 && kurtosis.abs() <= 0.02,
        PMethod::SkewNormal => (kurtosis - 0.87 * skewness.abs().powf(4.0 / 3.0)).abs() <= 0.04,
        _ => true,
    };
    let is_near_normal =
        skewness.abs() <= MOST_SKEWNESS && (kurtosis - skewness * skewness).abs() <= KURTOSIS_SLACK;
    if !(is_near_pearson && is_near_normal) {
        return false;
    }
    let (mut steps, longest_joint_step) = steps();
    let has_short_steps = steps.longest().max(longest_joint_step) <= LONGEST_STEP * sd;
    if !(has_short_steps && steps.effective_taxa() >= LEAST_TAXA) {
        return false;
    }
    // A tail can lack half of the taxa that blur a lattice, as it does those on long tips.
    steps.weights.iter_mut().for_each(|(_, taxa)| *taxa /= 2.0);
    steps.multimodal_frequency(sd * FRAC_1_SQRT_2) == 0.0
}
