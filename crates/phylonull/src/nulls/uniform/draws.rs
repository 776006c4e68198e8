//! Simulation of the uniform null: in batches, and in families where that is cheaper.

use std::cmp::Reverse;

use super::UniformNull;
use crate::metrics::Complement;
use crate::nulls::deal::Deal;
use crate::nulls::family::{Families, Split};
use crate::nulls::nearly_full::NearlyFull;
use crate::nulls::simulation::{ACCURATE_RUNS, Length, Model, simulate};
use crate::nulls::{Case, Caveat, Profile};
use crate::{PMethod, Result};

/// The default for a metric with no exact moments, to which the promise does not apply.
const PLAIN_RUNS: u64 = 9_999;

/// What a simulation must deliver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// P values within the promise, beside exact moments.
    AccurateTails,
    /// Those, and moments that a dated tree's rounding kept from being exact.
    AccurateMoments,
    /// Moments and P values to which the promise does not apply.
    Plain,
}

impl UniformNull<'_> {
    /// Answers all that is open in the cases by drawing.
    pub(super) fn simulate(&self, mut cases: Vec<&mut Case>, aim: Aim) -> Result<()> {
        let is_promised = aim != Aim::Plain;
        let (options, seed) = (self.options, self.options.seed);
        let runs = options.runs.unwrap_or(if is_promised { ACCURATE_RUNS } else { PLAIN_RUNS });
        let length =
            Length { runs, is_flexible: aim == Aim::AccurateTails && options.runs.is_none() };
        if aim == Aim::AccurateMoments {
            cases.iter_mut().for_each(|case| case.flag(Caveat::CoarseDates));
        }
        if is_promised && self.has_few_runs() {
            cases.iter_mut().for_each(|case| case.flag(Caveat::FewRuns));
        }
        let is_weighted = cases.iter().any(|case| matches!(case.profile, Profile::Uneven(_)));
        if is_weighted
            && length.is_flexible
            && options.p_method == PMethod::Auto
            && let Some(effects) = self.pair_effects()
        {
            let splits = cases.iter_mut().filter_map(|case| match &case.profile {
                Profile::Uneven(weights) if !case.tests.is_empty() => {
                    Some((Split::cheapest(weights, self.ruler.tips())?, &mut **case))
                }
                _ => None,
            });
            let mut splits: Vec<_> = splits.collect();
            splits.sort_by_key(|(split, _)| Reverse(split.heavy));
            self.in_batches(splits, length, |splits| {
                Families::new(self.ruler, effects, splits, seed)
            })?;
            cases.retain(|case| case.is_open());
        }
        cases.sort_by_key(|case| Reverse(case.profile.richness()));
        let tips = self.ruler.tips();
        let (full, cases): (Vec<_>, Vec<_>) =
            cases.into_iter().partition(|case| case.profile.is_nearly_full(tips));
        if !full.is_empty() {
            let complement = Complement::new(self.measure, self.ruler);
            let full = full.into_iter().rev().map(|case| (case.profile.richness(), case)).collect();
            self.in_batches(full, length, |taxa| NearlyFull::new(&complement, tips, taxa, seed))?;
        }
        let cases = cases.into_iter().map(|case| (case.profile.clone(), case)).collect();
        self.in_batches(cases, length, |taxa| Deal::new(self.measure, self.ruler, taxa, seed))
    }

    /// Simulates a few cases at a time, so that memory does not grow with their number.
    fn in_batches<Taxa: Clone, M: Model>(
        &self,
        cases: Vec<(Taxa, &mut Case)>,
        length: Length,
        model: impl Fn(Vec<Taxa>) -> M,
    ) -> Result<()> {
        const MOST_CASES: u64 = 256;
        const MOST_KEPT: u64 = 1 << 24;
        let (taxa, mut cases): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        let kept = cases.iter().map(|case| length.kept::<M>(case)).fold(1, u64::max);
        let size = (MOST_KEPT / kept).clamp(1, MOST_CASES) as usize;
        self.progress.begin(length.expected::<M>() * cases.len().div_ceil(size) as u64);
        for (batch, taxa) in cases.chunks_mut(size).zip(taxa.chunks(size)) {
            simulate(model(taxa.to_vec()), batch, length, self.options, self.progress)?;
        }
        Ok(())
    }
}
