//! Simulation of the uniform null: in batches, and with correlated draws where those are cheaper.

use std::cmp::Reverse;

use super::UniformNull;
use crate::inference::caveats::Caveat;
use crate::inference::costs::{ACCURATE_RUNS, PLAIN_RUNS};
use crate::metrics::sample::{Complement, DistanceIndex};
use crate::nulls::correlated::{CorrelatedDraws, Split};
use crate::nulls::independent::IndependentDraws;
use crate::nulls::nearly_full::NearlyFull;
use crate::nulls::simulation::{Model, simulate};
use crate::nulls::tally::StoppingRule;
use crate::nulls::{AbundanceVector, NullDistribution};
use crate::{PMethod, Result};

/// What a simulation must deliver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// P values within the accuracy bound, beside exact moments.
    AccurateTails,
    /// Those, and moments that a dated tree's rounding kept from being exact.
    AccurateMoments,
    /// Moments and P values to which the accuracy bound does not apply.
    Plain,
}

impl UniformNull<'_> {
    /// Answers all that is open in the distributions by drawing.
    pub(super) fn simulate(
        &self,
        mut distributions: Vec<&mut NullDistribution>,
        aim: Aim,
    ) -> Result<()> {
        let is_bounded = aim != Aim::Plain;
        let (options, seed) = (self.options, self.options.seed);
        let is_rough = !is_bounded || matches!(self.index, DistanceIndex::Matrix(_));
        let given = options.runs.or(options.rough_runs.filter(|_| is_rough));
        let runs = given.unwrap_or(if is_bounded { ACCURATE_RUNS } else { PLAIN_RUNS });
        let stopping =
            StoppingRule { runs, is_flexible: aim == Aim::AccurateTails && given.is_none() };
        if aim == Aim::AccurateMoments {
            distributions
                .iter_mut()
                .for_each(|distribution| distribution.flag(Caveat::CoarseDates));
        }
        if is_bounded && self.has_few_runs() {
            distributions.iter_mut().for_each(|distribution| distribution.flag(Caveat::FewRuns));
        }
        let is_weighted = distributions
            .iter()
            .any(|distribution| matches!(distribution.abundances, AbundanceVector::Uneven(_)));
        if is_weighted
            && stopping.is_flexible
            && options.p_method == PMethod::Auto
            && let Some(effects) = self.pair_effects()
        {
            let splits = distributions.iter_mut().filter_map(|distribution| {
                match &distribution.abundances {
                    AbundanceVector::Uneven(weights) if !distribution.tests.is_empty() => {
                        Some((Split::cheapest(weights, self.index.tips())?, &mut **distribution))
                    }
                    _ => None,
                }
            });
            let mut splits: Vec<_> = splits.collect();
            splits.sort_by_key(|(split, _)| Reverse(split.heavy));
            self.in_batches(splits, stopping, |splits| {
                CorrelatedDraws::new(self.metric, self.index, effects, splits, seed)
            })?;
            distributions.retain(|distribution| distribution.is_open());
        }
        distributions.sort_by_key(|distribution| Reverse(distribution.abundances.richness()));
        let tips = self.index.tips();
        let (full, distributions): (Vec<_>, Vec<_>) = distributions
            .into_iter()
            .partition(|distribution| distribution.abundances.is_nearly_full(tips));
        if !full.is_empty() {
            let complement = Complement::new(self.metric, self.index);
            let full = full
                .into_iter()
                .rev()
                .map(|distribution| (distribution.abundances.richness(), distribution))
                .collect();
            self.in_batches(full, stopping, |taxa| NearlyFull::new(&complement, tips, taxa, seed))?;
        }
        let distributions = distributions
            .into_iter()
            .map(|distribution| (distribution.abundances.clone(), distribution))
            .collect();
        self.in_batches(distributions, stopping, |taxa| {
            IndependentDraws::new(self.metric, self.index, taxa, seed)
        })
    }

    /// Simulates a few distributions at a time, so that memory does not grow with their number.
    fn in_batches<Taxa: Clone, M: Model>(
        &self,
        distributions: Vec<(Taxa, &mut NullDistribution)>,
        stopping: StoppingRule,
        model: impl Fn(Vec<Taxa>) -> M,
    ) -> Result<()> {
        const MOST_DISTRIBUTIONS: u64 = 256;
        const MOST_KEPT: u64 = 1 << 24;
        let (taxa, mut distributions): (Vec<_>, Vec<_>) = distributions.into_iter().unzip();
        let kept = distributions
            .iter()
            .map(|distribution| stopping.kept::<M>(distribution))
            .fold(1, u64::max);
        let size = (MOST_KEPT / kept).clamp(1, MOST_DISTRIBUTIONS) as usize;
        self.progress.begin(stopping.expected::<M>() * distributions.len().div_ceil(size) as u64);
        for (batch, taxa) in distributions.chunks_mut(size).zip(taxa.chunks(size)) {
            simulate(model(taxa.to_vec()), batch, stopping, self.options, self.progress)?;
        }
        Ok(())
    }
}
