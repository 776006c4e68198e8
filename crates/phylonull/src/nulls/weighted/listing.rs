//! Every subset of a richness with its probability, where there are few.

use twofloat::TwoFloat;

use crate::arithmetic::{NEGLIGIBLE_SD, ZERO, power_of_two};
use crate::inference::method::TestResult;
use crate::inference::tails::{FLOOR, Tails};
use crate::inference::ties::Ties;
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::Moments;
use crate::nulls::{NullDistribution, enumeration};
use crate::recursion::Chances;
use crate::{Options, PMethod, Progress, Result};

/// Each subset's value and probability, by value.
pub(super) struct Listing(Vec<(f64, f64)>);

impl Listing {
    pub fn new(
        metric: &dyn SampleMetric,
        index: &DistanceIndex,
        chances: &Chances,
        progress: &Progress,
    ) -> Result<Self> {
        let log_odds: Vec<_> = chances.of_tips.iter().map(|[no, yes]| (yes / no).ln()).collect();
        let logs = enumeration::sums(&log_odds, chances.richness, progress)?;
        let highest = logs.iter().copied().fold(f64::MIN, f64::max);
        let total: f64 = logs.iter().map(|log| (log - highest).exp()).sum();
        let values = enumeration::values(metric, index, chances.richness, progress)?.into_iter();
        let mut subsets: Vec<_> =
            values.zip(logs.iter().map(|log| (log - highest).exp() / total)).collect();
        subsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self(subsets))
    }

    pub fn moments(&self) -> Moments {
        let origin: f64 = self.0.iter().map(|(value, chance)| value * chance).sum();
        let unit = power_of_two(self.0[0].0.abs().max(self.0[self.0.len() - 1].0.abs()));
        let mut raw = [ZERO; 4];
        for &(value, chance) in &self.0 {
            let x = (value - origin) / unit;
            let powers = [x, x * x, x * x * x, (x * x) * (x * x)];
            raw.iter_mut()
                .zip(powers)
                .for_each(|(sum, power)| *sum += TwoFloat::from(chance * power));
        }
        Moments::from_raw(raw, origin, unit, NEGLIGIBLE_SD * origin.abs())
    }

    /// Answers what is open in a distribution that has its moments.
    pub fn close(&self, distribution: &mut NullDistribution, options: &Options) {
        let (rounding, sd) = (distribution.rounding, distribution.moments.map_or(0.0, |it| it.sd));
        // Each tail is summed from its own end, to keep its digits.
        let running = |chances: &mut dyn Iterator<Item = &(f64, f64)>| {
            let sums = chances.scan(0.0, |sum, subset| {
                *sum += subset.1;
                Some(*sum)
            });
            [0.0].into_iter().chain(sums).collect::<Vec<_>>()
        };
        let (lowest, highest) = (running(&mut self.0.iter()), running(&mut self.0.iter().rev()));
        let result = |observed: f64| {
            let ties = Ties::within(rounding.tie(observed, sd), observed);
            let at_most = self.0.partition_point(|subset| ties.is_in_lower_tail(subset.0));
            let below = self.0.partition_point(|subset| !ties.is_in_upper_tail(subset.0));
            let tails = Tails { lower: lowest[at_most], upper: highest[self.0.len() - below] };
            TestResult::new(tails.at_least(FLOOR), PMethod::Exact)
        };
        let quantile = |probability: f64| {
            let place = lowest[1..].partition_point(|&sum| sum < probability * (1.0 - 1e-12));
            self.0[place.min(self.0.len() - 1)].0
        };
        distribution.close(options, result, quantile);
    }
}
