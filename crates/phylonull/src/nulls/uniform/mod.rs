//! The uniform null of one metric on one pool: exact moments, then the best way to P values.

mod draws;
mod roughness;

use std::sync::OnceLock;

use rayon::prelude::*;

use self::draws::Aim;
use super::simulation::FEWEST_ACCURATE_RUNS;
use super::{AbundanceVector, Caveat, NullDistribution, TestResult, enumeration, is_curve, plan};
use crate::data::PoolDistances;
use crate::metrics::{DistanceIndex, SampleMetric};
use crate::moments::{DistinctSums, Moments, PairSums};
use crate::p_values::inversion::Inversion;
use crate::p_values::safety::{PairEffects, is_safe};
use crate::p_values::ties::Rounding;
use crate::recursion::{EdgeTerm, Recursion};
use crate::tree::BinaryTree;
use crate::{Error, Options, PMethod, Progress, Result};

/// A sum over edges stands for a metric that it misses by at most this many null standard
/// deviations. The mean of a full simulation has twice that standard error.
const CLOSE_ENOUGH: f64 = 1e-3;

pub(crate) struct UniformNull<'a> {
    metric: &'a dyn SampleMetric,
    distances: &'a PoolDistances,
    index: &'a DistanceIndex<'a>,
    options: &'a Options,
    progress: &'a Progress,
    pair_sums: Option<PairSums>,
    pair_effects: OnceLock<PairEffects>,
    edge_sum: Option<(&'a BinaryTree, EdgeTerm)>,
    /// See [`SampleMetric::edge_term_error`].
    edge_sum_error: f64,
    rounding: Rounding,
    longest_branch: f64,
}

impl<'a> UniformNull<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        distances: &'a PoolDistances,
        index: &'a DistanceIndex,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Result<Self> {
        let tree = if let PoolDistances::Tree(tree) = distances { Some(tree) } else { None };
        Ok(Self {
            metric,
            distances,
            index,
            options,
            progress,
            pair_sums: metric
                .is_pair_mean()
                .then(|| PairSums::new(distances, progress))
                .transpose()?,
            pair_effects: OnceLock::new(),
            edge_sum: tree.and_then(|tree| Some((tree, metric.edge_term(tree)?))),
            edge_sum_error: tree.map_or(0.0, |tree| metric.edge_term_error(tree)),
            rounding: Rounding::of(distances),
            longest_branch: tree.map_or(0.0, |tree| {
                tree.edges().map(|edge| tree.lengths[edge].abs()).fold(0.0, f64::max)
            }),
        })
    }

    /// Finds the moments, results and quantiles of every distribution.
    pub fn answer(&self, distributions: &mut [NullDistribution]) -> Result<()> {
        let (method, tips) = (self.options.p_method, self.index.tips());
        self.for_each(distributions.iter_mut().collect(), |distribution| {
            self.answer_directly(distribution)
        })?;

        let mut invertible: Vec<&mut NullDistribution> =
            distributions.iter_mut().filter(|distribution| distribution.is_open()).collect();
        invertible.retain(|distribution| {
            distribution.moments.is_some() && self.edge_sum_of(distribution).is_some()
        });
        invertible.retain(|_| method != PMethod::Simulate);
        invertible.sort_by_key(|distribution| distribution.abundances.richness());
        if method == PMethod::Auto && !self.has_few_runs() {
            let richnesses: Vec<usize> =
                invertible.iter().map(|distribution| distribution.abundances.richness()).collect();
            invertible.drain(..plan::count_to_simulate(tips, &richnesses));
            invertible.retain(|distribution| {
                !plan::is_cheaper_to_simulate(tips, distribution.abundances.richness())
            });
        }
        self.for_each(invertible, |distribution| self.invert(distribution))?;

        let open = distributions.iter_mut().filter(|distribution| distribution.is_open());
        let (with_moments, without): (Vec<_>, Vec<_>) =
            open.partition(|distribution| distribution.moments.is_some());
        self.simulate(with_moments, Aim::AccurateTails)?;
        let (bounded, plain) =
            without.into_iter().partition(|distribution| self.is_bounded(distribution));
        self.simulate(bounded, Aim::AccurateMoments)?;
        self.simulate(plain, Aim::Plain)
    }

    fn for_each(
        &self,
        distributions: Vec<&mut NullDistribution>,
        work: impl Fn(&mut NullDistribution) -> Result<()> + Sync,
    ) -> Result<()> {
        self.progress.begin(distributions.len() as u64);
        distributions
            .into_par_iter()
            .try_for_each(|distribution| work(distribution).and_then(|()| self.progress.advance(1)))
    }

    fn has_few_runs(&self) -> bool {
        self.options.runs.is_some_and(|runs| runs < FEWEST_ACCURATE_RUNS)
    }

    fn edge_sum_of(&self, distribution: &NullDistribution) -> Option<(&'a BinaryTree, EdgeTerm)> {
        self.edge_sum.filter(|_| matches!(distribution.abundances, AbundanceVector::Even(_)))
    }

    /// Whether the accuracy bound covers the distribution.
    fn is_bounded(&self, distribution: &NullDistribution) -> bool {
        distribution.moments.is_some() || self.edge_sum_of(distribution).is_some()
    }

    fn exact_moments(&self, distribution: &NullDistribution) -> Result<Option<Moments>> {
        let moments = match (&distribution.abundances, &self.pair_sums, self.edge_sum) {
            (AbundanceVector::Even(richness), Some(sums), _) => sums.of_richness(*richness),
            (uneven, Some(sums), _) => sums.of_abundances(&DistinctSums::new(&uneven.levels())),
            (&AbundanceVector::Even(richness), ..)
                if richness < 2 || richness == self.index.tips() =>
            {
                Moments::of_values(&enumeration::values(
                    self.metric,
                    self.index,
                    richness,
                    self.progress,
                )?)
            }
            (&AbundanceVector::Even(richness), _, Some((tree, term))) => {
                let moments = Recursion::moments(tree, term, richness);
                if moments.sd > distribution.rounding_sd
                    && self.edge_sum_error > CLOSE_ENOUGH * moments.sd
                {
                    return Ok(None);
                }
                moments
            }
            _ => return Ok(None),
        };
        let is_rounding = moments.sd <= distribution.rounding_sd;
        Ok(Some(if is_rounding { Moments::constant(moments.mean) } else { moments }))
    }

    /// Takes the exact moments, and answers the distribution by enumeration or a curve if either
    /// will do.
    fn answer_directly(&self, distribution: &mut NullDistribution) -> Result<()> {
        let (options, method, richness) =
            (self.options, self.options.p_method, distribution.abundances.richness());
        distribution.allow_for_rounding(self.metric, self.distances, self.rounding);
        distribution.moments = self.exact_moments(distribution)?;
        distribution.close_if_trivial(options);
        if !distribution.is_open() {
            return Ok(());
        }
        let is_even = matches!(distribution.abundances, AbundanceVector::Even(_));
        let wants_exact =
            method == PMethod::Exact || (method == PMethod::Auto && self.is_bounded(distribution));
        if is_even && wants_exact && plan::should_enumerate(method, self.index.tips(), richness) {
            let values = enumeration::values(self.metric, self.index, richness, self.progress)?;
            enumeration::close(distribution, values, options);
        } else if method == PMethod::Exact && self.edge_sum_of(distribution).is_none() {
            let needs = if matches!(self.index, DistanceIndex::Tree(_)) {
                "an ultrametric tree"
            } else {
                "a tree"
            };
            return Err(Error::Options(format!(
                "--p-method exact needs {needs} for {}, as there are too many subsets of {richness} \
                 taxa to list; use auto or simulate",
                self.metric.name()
            )));
        } else if let Some(moments) = distribution.moments
            && (method == PMethod::Auto || is_curve(method))
        {
            let curve = if method == PMethod::Auto { PMethod::Pearson } else { method };
            let on_matrix = is_even && matches!(self.index, DistanceIndex::Matrix(_));
            let steps = || {
                (
                    self.steps(distribution, moments.sd),
                    self.longest_joint_step(distribution, moments.sd),
                )
            };
            let is_safe = is_safe(curve, &moments, steps)
                && !(on_matrix && self.has_point_masses(distribution, moments.sd)?);
            if !is_safe && curve == method {
                distribution.flag(Caveat::UnsafeCurve);
            }
            if is_safe || curve == method {
                distribution.close_with_curve(options, curve, moments);
            }
        }
        Ok(())
    }

    /// Answers what converges within the budget. Each row takes the first series that is good
    /// enough for it, so that other rows cannot change its value.
    fn invert(&self, distribution: &mut NullDistribution) -> Result<()> {
        /// Even a normal null needs the frequencies up to this.
        const BELL: f64 = 4.0;
        let (Some((tree, term)), Some(moments)) = (self.edge_sum, distribution.moments) else {
            return Ok(());
        };
        let (method, richness) = (self.options.p_method, distribution.abundances.richness());
        let recursion = Recursion::for_distribution(tree, term, richness);
        let mut inversion = Inversion::new(recursion, moments.sd, self.edge_sum_error);
        let frequency = self.steps(distribution, moments.sd).multimodal_frequency(moments.sd);
        let mut terms = inversion.terms_to_resolve(frequency.max(BELL));
        while distribution.is_open() && terms <= plan::most_terms(method, tree.tips(), richness) {
            inversion.extend(terms, self.progress)?;
            let rounding = distribution.rounding;
            for test in distribution.open_tests() {
                let tie = rounding.tie(test.observed, moments.sd) / moments.sd;
                let tails =
                    inversion.tails(moments.effect_size(test.observed), tie, self.progress)?;
                test.result = tails.map(|tails| TestResult::new(tails, PMethod::Exact));
            }
            if distribution.quantiles.is_none() {
                let quantile = |&probability: &f64| {
                    let z = inversion.quantile(probability, self.progress)?;
                    Ok(z.map(|z| moments.mean + moments.sd * z))
                };
                distribution.quantiles =
                    self.options.quantiles.iter().map(quantile).collect::<Result<_>>()?;
            }
            terms += terms / 2;
        }
        if method == PMethod::Exact {
            distribution.flag(Caveat::Unconverged);
        }
        Ok(())
    }
}
