//! The null in which common taxa are likelier: each is taken on its own with probability w/Σw, given
//! that as many are taken as the sample holds.
//!
//! It is the `frequency.by.richness` model of the R package PhyloMeasures. Each richness has its
//! own null, whose moments cost one pass of the count recursion, and whose P values are found as
//! those of the uniform null are.

mod draws;
mod listing;
mod sampler;

use std::borrow::Cow;

use self::draws::WeightedDraws;
use super::distribution::for_each;
use super::simulation::simulate;
use super::tally::StoppingRule;
use super::{CLOSE_ENOUGH, NullDistribution, enumeration};
use crate::data::PoolDistances;
use crate::inference::caveats::Caveat;
use crate::inference::costs::{self, ACCURATE_RUNS, FEWEST_ACCURATE_RUNS, PLAIN_RUNS};
use crate::inference::inversion::Inversion;
use crate::inference::method::{FittedCurve, TestResult};
use crate::inference::safety::{Steps, TipEffects, is_safe};
use crate::inference::spectrum::Spectrum;
use crate::inference::tails::{FLOOR, Tails};
use crate::inference::ties::{Rounding, stands_apart};
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::Moments;
use crate::recursion::{Chances, Choice, EdgeTerm, Recursion, tip_effects};
use crate::tree::BinaryTree;
use crate::{Options, PMethod, Progress, Result};

pub(crate) struct WeightedNull<'a> {
    metric: &'a dyn SampleMetric,
    distances: &'a PoolDistances,
    index: &'a DistanceIndex<'a>,
    options: &'a Options,
    progress: &'a Progress,
    /// p/(1 − p) of each tip.
    odds: Vec<f64>,
    edge_sum: Option<(&'a BinaryTree, EdgeTerm)>,
    /// See [`SampleMetric::edge_term_error`].
    edge_sum_error: f64,
    rounding: Rounding,
}

/// Each weight over the sum of the others. That is no difference, as one may be nearly all.
fn odds(weights: &[f64]) -> Vec<f64> {
    let mut others = vec![0.0; weights.len()];
    (1..weights.len()).for_each(|tip| others[tip] = others[tip - 1] + weights[tip - 1]);
    let mut after = 0.0;
    for (others, weight) in others.iter_mut().zip(weights).rev() {
        *others = weight / (*others + after);
        after += weight;
    }
    others
}

impl<'a> WeightedNull<'a> {
    /// `weights` has a positive number for each tip of the pool.
    pub fn new(
        metric: &'a dyn SampleMetric,
        (distances, index): (&'a PoolDistances, &'a DistanceIndex),
        weights: &[f64],
        options: &'a Options,
        progress: &'a Progress,
    ) -> Self {
        let tree = if let PoolDistances::Tree(tree) = distances { Some(tree) } else { None };
        Self {
            metric,
            distances,
            index,
            options,
            progress,
            odds: odds(weights),
            edge_sum: tree.and_then(|tree| Some((tree, metric.edge_term(tree)?))),
            edge_sum_error: tree.map_or(0.0, |tree| metric.edge_term_error(tree)),
            rounding: Rounding::of(distances),
        }
    }

    /// Finds the moments, results and quantiles of every distribution. All are of presence data.
    pub fn answer(&self, distributions: &mut [NullDistribution]) -> Result<()> {
        let all = distributions.iter_mut().collect();
        for_each(all, self.progress, |one| self.answer_without_draws(one))?;
        let (options, is_bounded) = (self.options, self.edge_sum.is_some());
        let plain_runs = options.rough_runs.unwrap_or(PLAIN_RUNS);
        let runs = options.runs.unwrap_or(if is_bounded { ACCURATE_RUNS } else { plain_runs });
        let open: Vec<_> = distributions.iter_mut().filter(|one| one.is_open()).collect();
        self.progress.begin(runs * open.len() as u64);
        for distribution in open {
            let has_moments = distribution.moments.is_some();
            if is_bounded && !has_moments {
                distribution.flag(Caveat::CoarseDates);
            }
            if is_bounded && runs < FEWEST_ACCURATE_RUNS {
                distribution.flag(Caveat::FewRuns);
            }
            let chances = Chances::new(&self.odds, distribution.abundances.richness());
            let draws = WeightedDraws::new(self.metric, self.index, &chances, options.seed);
            let stopping =
                StoppingRule { runs, is_flexible: has_moments && options.runs.is_none() };
            simulate(draws, &mut [distribution], stopping, options, self.progress)?;
        }
        Ok(())
    }

    fn answer_without_draws(&self, distribution: &mut NullDistribution) -> Result<()> {
        let (method, tips) = (self.options.p_method, self.index.tips());
        let richness = distribution.abundances.richness();
        if richness == 0 || richness == tips {
            let values = enumeration::values(self.metric, self.index, richness, self.progress)?;
            distribution.moments = Some(Moments::of_values(&values));
            distribution.close_if_trivial(self.options);
            return Ok(());
        }
        let chances = Chances::new(&self.odds, richness);
        distribution.allow_for_rounding(self.metric, self.distances, self.rounding);
        // Only the taxa that are in doubt bring their rounding into the null.
        let uniform_variance = richness as f64 * (1.0 - richness as f64 / tips as f64);
        let doubt = chances.variance * chances.variance.min(1.0);
        distribution.rounding_sd *= (doubt / uniform_variance).sqrt().min(1.0);

        let wants_exact =
            method == PMethod::Exact || (method == PMethod::Auto && self.edge_sum.is_some());
        let lists = wants_exact && costs::should_enumerate(method, tips, richness);
        if lists || richness == 1 {
            let listing = listing::Listing::new(self.metric, self.index, &chances, self.progress)?;
            self.take_moments(distribution, listing.moments());
            if lists {
                listing.close(distribution, self.options);
            }
        } else if let Some((tree, term)) = self.edge_sum {
            let moments = Recursion::moments(tree, term, Choice::Weighted(&chances));
            if moments.sd <= distribution.rounding_sd
                || self.edge_sum_error <= CLOSE_ENOUGH * moments.sd
            {
                self.take_moments(distribution, moments);
            }
        } else if method == PMethod::Exact {
            return Err(enumeration::too_many(self.metric, self.index, richness));
        }
        match (distribution.moments, self.edge_sum) {
            (Some(moments), Some(edge_sum))
                if distribution.is_open() && method != PMethod::Simulate =>
            {
                self.fit_or_invert(distribution, moments, edge_sum, &chances)
            }
            _ => Ok(()),
        }
    }

    /// Answers the distribution if the moments are all that it needs.
    fn take_moments(&self, distribution: &mut NullDistribution, mut moments: Moments) {
        let rounding_sd = distribution.rounding_sd;
        if moments.sd <= rounding_sd {
            moments = Moments::constant(moments.mean);
        }
        distribution.moments = Some(moments);
        // With extreme weights one subset has all the probability, and yet the sample is another.
        let rounding = distribution.rounding;
        for test in distribution.open_tests().filter(|_| self.options.p_method != PMethod::None) {
            let is_tied =
                (test.observed - moments.mean).abs() <= rounding.tie(test.observed, f64::INFINITY);
            if moments.is_constant()
                && !is_tied
                && stands_apart(test.observed, moments.mean, rounding_sd)
            {
                let [lower, upper] =
                    if test.observed < moments.mean { [FLOOR, 1.0] } else { [1.0, FLOOR] };
                test.result = Some(TestResult::new(Tails { lower, upper }, PMethod::Exact));
            }
        }
        distribution.close_if_trivial(self.options);
    }

    fn fit_or_invert(
        &self,
        distribution: &mut NullDistribution,
        moments: Moments,
        (tree, term): (&BinaryTree, EdgeTerm),
        chances: &Chances,
    ) -> Result<()> {
        let (options, choice) = (self.options, Choice::Weighted(chances));
        // A tip counts as much as it is in doubt.
        let doubts = chances.of_tips.iter().map(|[no, yes]| no * yes);
        let effects = TipEffects::weighted(&tip_effects(tree, term, choice), doubts);
        let steps =
            Steps { effects: Cow::Borrowed(&effects), weights: vec![(1.0, chances.variance)] };
        let all_steps = || (steps.clone(), Recursion::longest_step(tree, term, choice));
        let fit = FittedCurve::choose(options.p_method, &moments, |curve| {
            Ok(is_safe(curve, &moments, all_steps))
        })?;
        if let Some(fit) = fit {
            distribution.close_with_curve(options, fit, moments);
            return Ok(());
        }
        let recursion = Recursion::for_distribution(tree, term, choice).centred_on(moments.mean);
        let mut spectrum = Spectrum::new(recursion, moments.sd);
        let inversion = Inversion::of_one(&mut spectrum, self.edge_sum_error);
        let frequency = steps.multimodal_frequency(moments.sd);
        distribution.invert(inversion, frequency, tree.tips(), options, self.progress)
    }
}
