//! What one distribution has seen of its draws, and when that is enough.
//!
//! Each draw costs O(1) for each row that is tested against it.

use super::NullDistribution;
use super::distribution::order_statistic;
use crate::inference::caveats::Caveat;
use crate::inference::method::{FittedCurve, TestResult};
use crate::inference::tails::Tails;
use crate::inference::ties::{Ties, stands_apart};
use crate::moments::{Moments, RunningMoments};
use crate::{Options, PMethod};

/// A row may stop once its smaller tail holds as many independent draws as a P of 0.025 gets in a
/// full run, as it is then just as precise.
const ENOUGH_EXTREMES: f64 = 8_000.0;

/// With fewer draws in a tail, the design effect is mostly noise.
const TELLING_EXTREMES: u64 = 200;

/// A kind of cluster that was never drawn is taken to have been due this many times.
const UNSEEN_CLUSTERS: f64 = 4.0;

/// A tail with fewer draws is judged as if it had these.
const LEAST_EXTREMES: f64 = 10.0;

/// How long to simulate.
#[derive(Debug, Clone, Copy)]
pub(super) struct StoppingRule {
    pub runs: u64,
    /// Whether a row takes as few or as many draws as give it the precision of `runs` independent
    /// ones at P = 0.025. Correlated draws need that.
    pub is_flexible: bool,
}

/// The draws that lie in one tail.
#[derive(Debug, Clone, Copy, Default)]
struct Count {
    draws: u64,
    /// The sum over the clusters of their squared numbers of such draws.
    squares: u64,
}

impl Count {
    fn add(&mut self, draws: &[f64], cluster: usize, is_in_tail: impl Fn(f64) -> bool) {
        let count = |draws: &[f64]| draws.iter().filter(|&&draw| is_in_tail(draw)).count() as u64;
        // The same as below, without a chunk for each draw.
        if cluster == 1 {
            self.draws += count(draws);
            self.squares = self.draws;
            return;
        }
        for count in draws.chunks(cluster).map(count) {
            self.draws += count;
            self.squares += count * count;
        }
    }

    /// How many of these draws are worth an independent one: the variance of the count, with
    /// `unseen` added, over a binomial's. It is at most the size of a cluster.
    fn design_effect(self, runs: u64, cluster: usize, unseen: f64) -> f64 {
        let (draws, share) = (self.draws as f64, self.draws as f64 / runs.max(1) as f64);
        let variance = self.squares as f64 - draws * share * cluster as f64;
        let binomial = draws - draws * share;
        let measured = if binomial > 0.0 { variance / binomial } else { 1.0 };
        (measured + unseen / binomial.max(LEAST_EXTREMES)).clamp(1.0, cluster as f64)
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Tail {
    within: Count,
    /// The draws that one shared taxon could have moved into the tail, and those within it.
    in_reach: Count,
}

impl Tail {
    /// The variance of clusters that are too rare to have been drawn. A shared taxon on a far tip
    /// carries into the tail as many draws as a cluster has within its reach.
    fn unseen_variance(self, runs: u64, cluster: usize) -> f64 {
        let together = self.in_reach.squares as f64 / self.in_reach.draws.max(1) as f64;
        let by_chance = 1.0 + cluster as f64 * self.within.draws as f64 / runs.max(1) as f64;
        UNSEEN_CLUSTERS * (together - by_chance).max(0.0).powi(2)
    }
}

pub(super) struct SampleTally<'a> {
    distribution: &'a mut NullDistribution,
    cluster: usize,
    sharing: Sharing,
    has_given_up: bool,
    /// For each test, the draws at most and at least its observed value.
    counts: Vec<[Tail; 2]>,
    keep: usize,
    kept: Vec<f64>,
    runs: u64,
    /// The standard deviation for ties and the sums for the moments, both set up from the first
    /// draws.
    pilot: Option<(f64, RunningMoments)>,
}

impl<'a> SampleTally<'a> {
    /// Keeps the first `keep` draws for quantiles.
    pub fn new(
        distribution: &'a mut NullDistribution,
        cluster: usize,
        sharing: Sharing,
        keep: usize,
    ) -> Self {
        let counts = vec![Default::default(); distribution.tests.len()];
        Self {
            distribution,
            cluster,
            sharing,
            has_given_up: false,
            counts,
            keep,
            kept: Vec::new(),
            runs: 0,
            pilot: None,
        }
    }

    pub fn is_open(&self) -> bool {
        let has_open_test = self.distribution.tests.iter().any(|test| test.result.is_none());
        (has_open_test && !self.has_given_up) || self.wants_quantiles()
    }

    fn wants_quantiles(&self) -> bool {
        self.keep > 0 && self.distribution.quantiles.is_none()
    }

    /// Takes whole clusters of draws.
    pub fn add(&mut self, draws: &[f64]) {
        if draws.is_empty() {
            return;
        }
        let (sd, sums) = self.pilot.get_or_insert_with(|| {
            let moments = self.distribution.moments.unwrap_or_else(|| Moments::of_values(draws));
            (moments.sd, RunningMoments::about(draws))
        });
        if self.distribution.moments.is_none() {
            draws.iter().for_each(|&draw| sums.add(draw));
        }
        self.runs += draws.len() as u64;
        self.kept.extend(draws.iter().take(self.keep - self.kept.len()));
        for (test, [at_most, at_least]) in self.distribution.tests.iter().zip(&mut self.counts) {
            if test.result.is_none() {
                let tie = self.distribution.rounding.tie(test.observed, *sd);
                let ties = Ties::within(tie, test.observed);
                at_most.within.add(draws, self.cluster, |draw| ties.is_in_lower_tail(draw));
                at_least.within.add(draws, self.cluster, |draw| ties.is_in_upper_tail(draw));
                if self.cluster > 1 {
                    let [down, up] = self.sharing.longest_step;
                    at_most.in_reach.add(draws, self.cluster, |draw| draw <= ties.high + down);
                    at_least.in_reach.add(draws, self.cluster, |draw| draw >= ties.low - up);
                }
            }
        }
    }

    /// Gives each row that has drawn enough its result, whatever the other rows need.
    /// `made` counts the draws that were left out too.
    pub fn settle(&mut self, made: u64, stopping: StoppingRule, options: &Options) {
        let (runs, is_last) = (self.runs, made >= stopping.runs);
        if is_last && self.distribution.moments.is_none() {
            self.settle_moments(options);
        }
        for (test, &[at_most, at_least]) in self.distribution.tests.iter_mut().zip(&self.counts) {
            let tail =
                if at_most.within.draws < at_least.within.draws { at_most } else { at_least };
            let (smaller, unseen) = (tail.within, tail.unseen_variance(runs, self.cluster));
            let [measured, effect] =
                [0.0, unseen].map(|unseen| smaller.design_effect(runs, self.cluster, unseen));
            let has_extremes = smaller.draws as f64 >= effect * ENOUGH_EXTREMES;
            if made as f64 >= effect * stopping.runs as f64
                || (stopping.is_flexible && has_extremes)
            {
                let tails = Tails::simulated(at_most.within.draws, at_least.within.draws, runs);
                test.result.get_or_insert(TestResult::simulated(tails, runs));
            } else if (is_last && effect > self.sharing.saving)
                || (smaller.draws >= TELLING_EXTREMES && measured > self.sharing.saving)
            {
                self.has_given_up |= test.result.is_none();
            }
        }
        if self.wants_quantiles() && (is_last || self.kept.len() == self.keep) {
            self.kept.sort_unstable_by(f64::total_cmp);
            let quantiles = options.quantiles.iter().map(|&p| order_statistic(&self.kept, p));
            self.distribution.quantiles = Some(quantiles.collect());
        }
    }

    /// Takes the moments from the draws, and answers the distribution if that is all that it
    /// needed.
    fn settle_moments(&mut self, options: &Options) {
        let mut moments = self.pilot.map_or(Moments::UNDEFINED, |(_, sums)| sums.moments());
        if moments.sd <= self.distribution.rounding_sd {
            moments = Moments::constant(moments.mean);
        }
        self.distribution.moments = Some(moments);
        if self.runs == 0 {
            self.distribution.flag(Caveat::NoDraws);
        }
        let NullDistribution { tests, rounding_sd, .. } = &*self.distribution;
        let differs =
            tests.iter().any(|test| stands_apart(test.observed, moments.mean, *rounding_sd));
        if moments.is_constant() && differs && options.p_method != PMethod::None {
            return;
        }
        self.distribution.close_if_trivial(options);
        // Nothing shows a curve through the moments of draws to be safe.
        if self.distribution.is_open()
            && let Ok(Some(fit)) = FittedCurve::choose(options.p_method, &moments, |_| Ok(false))
        {
            self.distribution.close_with_curve(options, fit, moments);
        }
        for result in self.distribution.tests.iter_mut().filter_map(|test| test.result.as_mut()) {
            result.runs = Some(self.runs);
            if result.method == PMethod::Exact {
                result.method = PMethod::Simulate;
            }
        }
    }
}

/// What a distribution gains and risks by drawing in clusters.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sharing {
    /// How many draws cost as much as one independent draw. A distribution that needs more of them
    /// for the same precision is left open.
    pub saving: f64,
    /// The most that one shared taxon can move all of them, down and up.
    pub longest_step: [f64; 2],
}
