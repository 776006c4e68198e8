//! The uniform null of one metric on one pool: exact moments, then the best way to P values.

mod draws;
mod roughness;

use std::sync::OnceLock;

use rayon::prelude::*;

use self::draws::Aim;
use super::simulation::PROMISED_RUNS;
use super::{Case, Caveat, Profile, Verdict, enumeration, is_curve, plan};
use crate::data::Space;
use crate::metrics::{Measure, Ruler};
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
    measure: &'a dyn Measure,
    space: &'a Space,
    ruler: &'a Ruler<'a>,
    options: &'a Options,
    progress: &'a Progress,
    pair_sums: Option<PairSums>,
    pair_effects: OnceLock<PairEffects>,
    edge_sum: Option<(&'a BinaryTree, EdgeTerm)>,
    /// See [`Measure::edge_term_error`].
    edge_sum_error: f64,
    rounding: Rounding,
    longest_branch: f64,
}

impl<'a> UniformNull<'a> {
    pub fn new(
        measure: &'a dyn Measure,
        space: &'a Space,
        ruler: &'a Ruler,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Result<Self> {
        let tree = if let Space::Tree(tree) = space { Some(tree) } else { None };
        Ok(Self {
            measure,
            space,
            ruler,
            options,
            progress,
            pair_sums: measure
                .is_pair_mean()
                .then(|| PairSums::new(space, progress))
                .transpose()?,
            pair_effects: OnceLock::new(),
            edge_sum: tree.and_then(|tree| Some((tree, measure.edge_term(tree)?))),
            edge_sum_error: tree.map_or(0.0, |tree| measure.edge_term_error(tree)),
            rounding: Rounding::of(space),
            longest_branch: tree.map_or(0.0, |tree| {
                tree.edges().map(|edge| tree.lengths[edge].abs()).fold(0.0, f64::max)
            }),
        })
    }

    /// Finds the moments, verdicts and quantiles of every case.
    pub fn answer(&self, cases: &mut [Case]) -> Result<()> {
        let (method, tips) = (self.options.p_method, self.ruler.tips());
        self.for_each(cases.iter_mut().collect(), |case| self.answer_directly(case))?;

        let mut invertible: Vec<&mut Case> =
            cases.iter_mut().filter(|case| case.is_open()).collect();
        invertible.retain(|case| case.moments.is_some() && self.edge_sum_of(case).is_some());
        invertible.retain(|_| method != PMethod::Simulate);
        invertible.sort_by_key(|case| case.profile.richness());
        if method == PMethod::Auto && !self.has_few_runs() {
            let richnesses: Vec<usize> =
                invertible.iter().map(|case| case.profile.richness()).collect();
            invertible.drain(..plan::count_to_simulate(tips, &richnesses));
            invertible.retain(|case| !plan::is_cheaper_to_simulate(tips, case.profile.richness()));
        }
        self.for_each(invertible, |case| self.invert(case))?;

        let open = cases.iter_mut().filter(|case| case.is_open());
        let (with_moments, without): (Vec<_>, Vec<_>) =
            open.partition(|case| case.moments.is_some());
        self.simulate(with_moments, Aim::AccurateTails)?;
        let (promised, plain) = without.into_iter().partition(|case| self.is_promised(case));
        self.simulate(promised, Aim::AccurateMoments)?;
        self.simulate(plain, Aim::Plain)
    }

    fn for_each(
        &self,
        cases: Vec<&mut Case>,
        work: impl Fn(&mut Case) -> Result<()> + Sync,
    ) -> Result<()> {
        self.progress.begin(cases.len() as u64);
        cases
            .into_par_iter()
            .try_for_each(|case| work(case).and_then(|()| self.progress.advance(1)))
    }

    fn has_few_runs(&self) -> bool {
        self.options.runs.is_some_and(|runs| runs < PROMISED_RUNS)
    }

    fn edge_sum_of(&self, case: &Case) -> Option<(&'a BinaryTree, EdgeTerm)> {
        self.edge_sum.filter(|_| matches!(case.profile, Profile::Even(_)))
    }

    /// Whether the accuracy promise covers the case.
    fn is_promised(&self, case: &Case) -> bool {
        case.moments.is_some() || self.edge_sum_of(case).is_some()
    }

    fn exact_moments(&self, case: &Case) -> Result<Option<Moments>> {
        let moments = match (&case.profile, &self.pair_sums, self.edge_sum) {
            (Profile::Even(richness), Some(sums), _) => sums.of_richness(*richness),
            (uneven, Some(sums), _) => sums.of_abundances(&DistinctSums::new(&uneven.levels())),
            (&Profile::Even(richness), ..) if richness < 2 || richness == self.ruler.tips() => {
                Moments::of_values(&enumeration::values(
                    self.measure,
                    self.ruler,
                    richness,
                    self.progress,
                )?)
            }
            (&Profile::Even(richness), _, Some((tree, term))) => {
                let moments = Recursion::moments(tree, term, richness);
                if moments.sd > case.rounding_sd && self.edge_sum_error > CLOSE_ENOUGH * moments.sd
                {
                    return Ok(None);
                }
                moments
            }
            _ => return Ok(None),
        };
        let is_rounding = moments.sd <= case.rounding_sd;
        Ok(Some(if is_rounding { Moments::constant(moments.mean) } else { moments }))
    }

    /// Takes the exact moments, and answers the case by enumeration or a curve if either will do.
    fn answer_directly(&self, case: &mut Case) -> Result<()> {
        let (options, method, richness) =
            (self.options, self.options.p_method, case.profile.richness());
        case.allow_for_rounding(self.measure, self.space, self.rounding);
        case.moments = self.exact_moments(case)?;
        case.close_if_trivial(options);
        if !case.is_open() {
            return Ok(());
        }
        let is_even = matches!(case.profile, Profile::Even(_));
        let wants_exact =
            method == PMethod::Exact || (method == PMethod::Auto && self.is_promised(case));
        if is_even && wants_exact && plan::should_enumerate(method, self.ruler.tips(), richness) {
            let values = enumeration::values(self.measure, self.ruler, richness, self.progress)?;
            enumeration::close(case, values, options);
        } else if method == PMethod::Exact && self.edge_sum_of(case).is_none() {
            let needs =
                if matches!(self.ruler, Ruler::Tree(_)) { "an ultrametric tree" } else { "a tree" };
            return Err(Error::Options(format!(
                "--p-method exact needs {needs} for {}, as there are too many subsets of {richness} \
                 taxa to list; use auto or simulate",
                self.measure.name()
            )));
        } else if let Some(moments) = case.moments
            && (method == PMethod::Auto || is_curve(method))
        {
            let curve = if method == PMethod::Auto { PMethod::Pearson } else { method };
            let on_matrix = is_even && matches!(self.ruler, Ruler::Matrix(_));
            let steps =
                || (self.steps(case, moments.sd), self.longest_joint_step(case, moments.sd));
            let is_safe = is_safe(curve, &moments, steps)
                && !(on_matrix && self.has_atoms(case, moments.sd)?);
            if !is_safe && curve == method {
                case.flag(Caveat::UnsafeCurve);
            }
            if is_safe || curve == method {
                case.close_with_curve(options, curve, moments);
            }
        }
        Ok(())
    }

    /// Answers what converges within the budget. Each row takes the first series that is good
    /// enough for it, so that other rows cannot change its value.
    fn invert(&self, case: &mut Case) -> Result<()> {
        /// Even a normal null needs the frequencies up to this.
        const BELL: f64 = 4.0;
        let (Some((tree, term)), Some(moments)) = (self.edge_sum, case.moments) else {
            return Ok(());
        };
        let (method, richness) = (self.options.p_method, case.profile.richness());
        let recursion = Recursion::for_distribution(tree, term, richness);
        let mut inversion = Inversion::new(recursion, moments.sd, self.edge_sum_error);
        let ripple = self.steps(case, moments.sd).highest_ripple(moments.sd);
        let mut terms = inversion.terms_to_resolve(ripple.max(BELL));
        while case.is_open() && terms <= plan::most_terms(method, tree.tips(), richness) {
            inversion.extend(terms, self.progress)?;
            let rounding = case.rounding;
            for test in case.open_tests() {
                let tie = rounding.tie(test.observed, moments.sd) / moments.sd;
                let tails =
                    inversion.tails(moments.effect_size(test.observed), tie, self.progress)?;
                test.verdict = tails.map(|tails| Verdict::new(tails, PMethod::Exact));
            }
            if case.quantiles.is_none() {
                let quantile = |&probability: &f64| {
                    let z = inversion.quantile(probability, self.progress)?;
                    Ok(z.map(|z| moments.mean + moments.sd * z))
                };
                case.quantiles =
                    self.options.quantiles.iter().map(quantile).collect::<Result<_>>()?;
            }
            terms += terms / 2;
        }
        if method == PMethod::Exact {
            case.flag(Caveat::Unconverged);
        }
        Ok(())
    }
}
