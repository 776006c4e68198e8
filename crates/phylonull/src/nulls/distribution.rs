//! One null distribution of a sample's metric, with the rows that are tested against it.
//!
//! Each method answers what it can of a distribution, and leaves the rest open for the next.

use rayon::prelude::*;

use crate::arithmetic::near_one;
use crate::data::PoolDistances;
use crate::inference::caveats::Caveat;
use crate::inference::costs;
use crate::inference::inversion::Inversion;
use crate::inference::method::{FittedCurve, TestResult};
use crate::inference::ties::Rounding;
use crate::metrics::sample::{SampleMetric, is_nearly_full};
use crate::moments::Moments;
use crate::{Options, PMethod, Progress, Result};

/// All that the uniform null of a sample depends on: its weights, in any order.
#[derive(Debug, Clone, PartialEq, PartialOrd)]
pub(crate) enum AbundanceVector {
    /// So many taxa of equal weight.
    Even(usize),
    /// Unequal weights, descending.
    Uneven(Vec<f64>),
}

impl AbundanceVector {
    pub fn of_abundances(abundances: &[f64]) -> Self {
        if abundances.iter().all(|&abundance| abundance == abundances[0]) {
            return Self::Even(abundances.len());
        }
        let mut weights: Vec<f64> = near_one(abundances).collect();
        weights.sort_unstable_by(|a, b| b.total_cmp(a));
        Self::Uneven(weights)
    }

    pub(super) fn richness(&self) -> usize {
        match self {
            Self::Even(richness) => *richness,
            Self::Uneven(weights) => weights.len(),
        }
    }

    pub(super) fn is_nearly_full(&self, tips: usize) -> bool {
        matches!(*self, Self::Even(richness) if is_nearly_full(tips, richness))
    }

    pub(super) fn weights(&self) -> Vec<f64> {
        match self {
            Self::Even(richness) => vec![1.0; *richness],
            Self::Uneven(weights) => weights.clone(),
        }
    }

    /// Each weight, descending, with the number of taxa that have it.
    pub(super) fn levels(&self) -> Vec<(f64, usize)> {
        match self {
            Self::Even(richness) => vec![(1.0, *richness)],
            Self::Uneven(weights) => {
                weights.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
            }
        }
    }
}

/// One row's observed value, tested against a null.
#[derive(Debug, Clone)]
pub(crate) struct Test {
    pub observed: f64,
    pub result: Option<TestResult>,
    pub caveats: Vec<Caveat>,
}

/// One null distribution, and what has been found out about it so far.
#[derive(Debug, Clone)]
pub(crate) struct NullDistribution {
    pub abundances: AbundanceVector,
    pub tests: Vec<Test>,
    pub moments: Option<Moments>,
    /// At `Options::quantiles`.
    pub quantiles: Option<Vec<f64>>,
    /// Why the quantiles need care.
    pub caveats: Vec<Caveat>,
    pub(super) rounding: Rounding,
    /// A null with no greater standard deviation owes it to a dated tree's rounding, and is
    /// constant.
    pub(super) rounding_sd: f64,
}

impl NullDistribution {
    pub fn new(
        vector: AbundanceVector,
        observed: impl IntoIterator<Item = f64>,
        options: &Options,
    ) -> Self {
        let test = |observed| Test { observed, result: None, caveats: Vec::new() };
        let (tests, quantiles) =
            (observed.into_iter().map(test).collect(), options.quantiles.is_empty());
        Self {
            abundances: vector,
            tests,
            moments: None,
            quantiles: quantiles.then(Vec::new),
            caveats: Vec::new(),
            rounding: Rounding::default(),
            rounding_sd: 0.0,
        }
    }

    /// Notes how far rounding can move the metric, given how far it can move a mean of distances.
    pub(super) fn allow_for_rounding(
        &mut self,
        metric: &dyn SampleMetric,
        distances: &PoolDistances,
        of_mean: Rounding,
    ) {
        self.rounding = of_mean.times(metric.total_weight(self.abundances.richness()));
        let PoolDistances::Tree(tree) = distances else { return };
        let for_each_unit = match &self.abundances {
            AbundanceVector::Even(0) => 0.0,
            AbundanceVector::Even(richness) => {
                let undrawn = 1.0 - *richness as f64 / tree.tips() as f64;
                metric.rounding(*richness as f64) * undrawn.sqrt()
            }
            AbundanceVector::Uneven(weights) => {
                let (total, squares) =
                    weights.iter().fold((0.0, 0.0), |(a, b), w| (a + w, b + w * w));
                metric.rounding(total * total / squares)
            }
        };
        self.rounding_sd = tree.rounding.unwrap_or(0.0) * for_each_unit;
    }

    pub(super) fn is_open(&self) -> bool {
        self.quantiles.is_none() || self.tests.iter().any(|test| test.result.is_none())
    }

    pub(super) fn open_tests(&mut self) -> impl Iterator<Item = &mut Test> {
        self.tests.iter_mut().filter(|test| test.result.is_none())
    }

    /// Marks whatever is still open.
    pub(super) fn flag(&mut self, caveat: Caveat) {
        self.open_tests().for_each(|test| test.caveats.push(caveat));
        if self.quantiles.is_none() {
            self.caveats.push(caveat);
        }
    }

    /// Answers whatever is still open, from the result on a value and the value at a probability.
    pub(super) fn close(
        &mut self,
        options: &Options,
        result: impl Fn(f64) -> TestResult,
        quantile: impl Fn(f64) -> f64,
    ) {
        self.open_tests().for_each(|test| test.result = Some(result(test.observed)));
        self.quantiles
            .get_or_insert_with(|| options.quantiles.iter().map(|&p| quantile(p)).collect());
    }

    /// Answers the distribution if its moments leave nothing to find: no P values are wanted, or
    /// the null is constant or undefined.
    pub(super) fn close_if_trivial(&mut self, options: &Options) {
        let Some(moments) = self.moments else { return };
        let asked = if moments.sd.is_nan() { PMethod::None } else { options.p_method };
        if let Some(result) = TestResult::trivial(asked, &moments) {
            let quantile = if asked == PMethod::None { f64::NAN } else { moments.mean };
            self.close(options, |_| result, |_| quantile);
        }
    }

    /// Answers what converges within the budget, in a pool of `tips`. Each row takes the first series
    /// that is good enough for it, so that other rows cannot change its value. The null may have
    /// modes up to this `frequency`.
    pub(super) fn invert(
        &mut self,
        mut inversion: Inversion,
        frequency: f64,
        tips: usize,
        options: &Options,
        progress: &Progress,
    ) -> Result<()> {
        /// Even a normal null needs the frequencies up to this.
        const BELL: f64 = 4.0;
        let (Some(moments), rounding) = (self.moments, self.rounding) else { return Ok(()) };
        let most_terms = costs::most_terms(options.p_method, tips, self.abundances.richness());
        let most_terms = inversion.as_many_as(most_terms);
        let mut terms = inversion.terms_to_resolve(frequency.max(BELL));
        while self.is_open() && terms <= most_terms {
            inversion.extend(terms, progress)?;
            for test in self.open_tests() {
                let tie = rounding.tie(test.observed, moments.sd) / moments.sd;
                let tails = inversion.tails(moments.effect_size(test.observed), tie, progress)?;
                test.result = tails.map(|tails| TestResult::new(tails, PMethod::Exact));
            }
            if self.quantiles.is_none() {
                let quantile = |&probability: &f64| {
                    let z = inversion.quantile(probability, progress)?;
                    Ok(z.map(|z| moments.mean + moments.sd * z))
                };
                self.quantiles = options.quantiles.iter().map(quantile).collect::<Result<_>>()?;
            }
            terms += terms / 2;
        }
        if options.p_method == PMethod::Exact {
            self.flag(Caveat::Unconverged);
        }
        Ok(())
    }

    /// Answers the distribution with a curve through its moments.
    pub(super) fn close_with_curve(
        &mut self,
        options: &Options,
        fit: FittedCurve,
        moments: Moments,
    ) {
        fit.caveats.into_iter().flatten().for_each(|caveat| self.flag(caveat));
        for test in self.open_tests() {
            let (result, caveat) = fit.test(moments.effect_size(test.observed));
            test.caveats.extend(caveat);
            test.result = Some(result);
        }
        let quantile = |&p: &f64| moments.mean + moments.sd * fit.curve.quantile(p);
        self.quantiles.get_or_insert_with(|| options.quantiles.iter().map(quantile).collect());
    }
}

/// Does some work on each distribution, on all threads.
pub(super) fn for_each(
    distributions: Vec<&mut NullDistribution>,
    progress: &Progress,
    work: impl Fn(&mut NullDistribution) -> Result<()> + Sync,
) -> Result<()> {
    progress.begin(distributions.len() as u64);
    distributions.into_par_iter().try_for_each(|one| work(one).and_then(|()| progress.advance(1)))
}

/// The least of the ascending values that has at least this share of them at or below it.
pub(super) fn order_statistic(ascending: &[f64], probability: f64) -> f64 {
    // The allowance keeps 0.025 × 1000 from rounding up to the 26th value.
    let rank = (probability * ascending.len() as f64 * (1.0 - 1e-12)).ceil() as usize;
    ascending.get(rank.max(1) - 1).copied().unwrap_or(f64::NAN)
}
