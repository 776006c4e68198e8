//! Null models for one sample at a time, and the choice among the ways to their P values.
//!
//! A [`NullDistribution`] is one null distribution with the rows that are tested against it. Each
//! method answers what it can of a distribution and leaves the rest open for the next.

mod block;
#[cfg(test)]
mod calibration;
mod correlated;
mod enumeration;
mod independent;
mod mixing;
mod nearly_full;
mod plan;
mod shuffle;
mod simulation;
mod subset;
mod swaps;
pub(crate) mod table;
mod tally;
#[cfg(test)]
mod tests;
mod uniform;

pub(crate) use simulation::FEWEST_ACCURATE_RUNS;
pub(crate) use uniform::UniformNull;

use crate::data::PoolDistances;
use crate::metrics::{SampleMetric, is_nearly_full, near_one};
use crate::moments::Moments;
use crate::p_values::Tails;
use crate::p_values::curves::{Curve, SKEW_NORMAL_LIMIT};
use crate::p_values::ties::Rounding;
use crate::{Options, PMethod};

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

    fn richness(&self) -> usize {
        match self {
            Self::Even(richness) => *richness,
            Self::Uneven(weights) => weights.len(),
        }
    }

    fn is_nearly_full(&self, tips: usize) -> bool {
        matches!(*self, Self::Even(richness) if is_nearly_full(tips, richness))
    }

    fn weights(&self) -> Vec<f64> {
        match self {
            Self::Even(richness) => vec![1.0; *richness],
            Self::Uneven(weights) => weights.clone(),
        }
    }

    /// Each weight, descending, with the number of taxa that have it.
    fn levels(&self) -> Vec<(f64, usize)> {
        match self {
            Self::Even(richness) => vec![(1.0, *richness)],
            Self::Uneven(weights) => {
                weights.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
            }
        }
    }
}

/// Why a P value needs care.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Caveat {
    /// A curve was asked for by name where it may break the accuracy bound.
    UnsafeCurve,
    /// The skewness is beyond any skew-normal curve.
    TooSkewed,
    /// The observed value lies where the fitted curve has no mass.
    BeyondCurve,
    /// `exact` was asked for and did not converge.
    Unconverged,
    /// The rounding of a dated tree is too coarse for exact moments.
    CoarseDates,
    /// `--runs` is too low for the accuracy bound.
    FewRuns,
    /// Every draw of a table null had under two taxa.
    NoDraws,
}

/// The P values of one row, and how they were found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TestResult {
    pub tails: Tails,
    pub method: PMethod,
    pub runs: Option<u64>,
}

impl TestResult {
    fn new(tails: Tails, method: PMethod) -> Self {
        Self { tails, method, runs: None }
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
    rounding: Rounding,
    /// A null with no greater standard deviation owes it to a dated tree's rounding, and is
    /// constant.
    rounding_sd: f64,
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
    fn allow_for_rounding(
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

    fn is_open(&self) -> bool {
        self.quantiles.is_none() || self.tests.iter().any(|test| test.result.is_none())
    }

    fn open_tests(&mut self) -> impl Iterator<Item = &mut Test> {
        self.tests.iter_mut().filter(|test| test.result.is_none())
    }

    /// Marks whatever is still open.
    fn flag(&mut self, caveat: Caveat) {
        self.open_tests().for_each(|test| test.caveats.push(caveat));
        if self.quantiles.is_none() {
            self.caveats.push(caveat);
        }
    }

    /// Answers whatever is still open, from the result on a value and the value at a probability.
    fn close(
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
    fn close_if_trivial(&mut self, options: &Options) {
        let Some(moments) = self.moments else { return };
        if options.p_method == PMethod::None || moments.sd.is_nan() {
            self.close(options, |_| TestResult::new(Tails::UNDEFINED, PMethod::None), |_| f64::NAN);
        } else if moments.is_constant() {
            self.close(
                options,
                |_| TestResult::new(Tails::CERTAIN, PMethod::Exact),
                |_| moments.mean,
            );
        }
    }

    /// Answers the distribution with the curve of `method` through its moments.
    fn close_with_curve(&mut self, options: &Options, method: PMethod, moments: Moments) {
        let curve = Curve::through(method, &moments);
        if method == PMethod::SkewNormal && moments.skewness.abs() > SKEW_NORMAL_LIMIT {
            self.flag(Caveat::TooSkewed);
        }
        let is_named = options.p_method == method;
        for test in self.open_tests() {
            let (tails, is_beyond) = curve.p_values(moments.effect_size(test.observed), is_named);
            test.caveats.extend(is_beyond.then_some(Caveat::BeyondCurve));
            test.result = Some(TestResult::new(tails, method));
        }
        let quantile = |&probability: &f64| moments.mean + moments.sd * curve.quantile(probability);
        self.quantiles.get_or_insert_with(|| options.quantiles.iter().map(quantile).collect());
    }
}

/// Whether a method is one of the curves.
fn is_curve(method: PMethod) -> bool {
    matches!(method, PMethod::Normal | PMethod::SkewNormal | PMethod::Pearson)
}

/// The least of the ascending values that has at least this share of them at or below it.
fn order_statistic(ascending: &[f64], probability: f64) -> f64 {
    // The allowance keeps 0.025 × 1000 from rounding up to the 26th value.
    let rank = (probability * ascending.len() as f64 * (1.0 - 1e-12)).ceil() as usize;
    ascending.get(rank.max(1) - 1).copied().unwrap_or(f64::NAN)
}
