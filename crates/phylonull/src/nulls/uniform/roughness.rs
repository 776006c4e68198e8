//! Signs that a null is rougher than its moments show.
//!
//! Each costs at most one pass over the tree, or 400 draws on a matrix.

use std::borrow::Cow;

use super::UniformNull;
use crate::Result;
use crate::inference::safety::{PairEffects, Steps, TipEffects};
use crate::metrics::sample::Complement;
use crate::nulls::NullDistribution;
use crate::nulls::independent::IndependentDraws;
use crate::nulls::nearly_full::NearlyFull;
use crate::nulls::simulation::Model;
use crate::recursion::{Choice, Recursion, tip_effects};

impl UniformNull<'_> {
    pub(super) fn pair_effects(&self) -> Option<&PairEffects> {
        let sums = self.pair_sums.as_ref()?;
        Some(self.pair_effects.get_or_init(|| PairEffects::new(self.distances, sums)))
    }

    /// Once no single pair can move a mean over pairs visibly, a tip's mean distance is all that
    /// matters, and that is the same for every sample. Without a sum over edges it must do.
    fn pair_effects_of(
        &self,
        distribution: &NullDistribution,
        sd: f64,
    ) -> Option<(&PairEffects, f64)> {
        let divisor = self.metric.divisor(&distribution.abundances.weights());
        let pairs_are_fine =
            self.edge_sum_of(distribution).is_none() || self.longest_branch / divisor < 0.002 * sd;
        pairs_are_fine.then(|| Some((self.pair_effects()?, divisor))).flatten()
    }

    /// How single taxa move the statistic, for a distribution with exact moments.
    pub(super) fn steps(&self, distribution: &NullDistribution, sd: f64) -> Steps<'_> {
        let (richness, levels) =
            (distribution.abundances.richness(), distribution.abundances.levels());
        let undrawn = |taxa: usize| taxa as f64 * (1.0 - taxa as f64 / self.index.tips() as f64);
        if let Some((effects, divisor)) = self.pair_effects_of(distribution, sd) {
            let total: f64 = levels.iter().map(|&(weight, taxa)| weight * taxa as f64).sum();
            let step = |&(weight, taxa): &(f64, usize)| {
                (weight * (total - weight) / divisor, undrawn(taxa))
            };
            return Steps {
                effects: Cow::Borrowed(&effects.of_tips),
                weights: levels.iter().map(step).collect(),
            };
        }
        let effects =
            self.edge_sum.map(|(tree, term)| tip_effects(tree, term, Choice::Uniform(richness)));
        let effects = Cow::Owned(TipEffects::new(&effects.unwrap_or_default()));
        Steps { effects, weights: vec![(1.0, undrawn(richness))] }
    }

    /// The longest step that a taxon makes only with some placing of the others.
    pub(super) fn longest_joint_step(&self, distribution: &NullDistribution, sd: f64) -> f64 {
        if let Some((effects, divisor)) = self.pair_effects_of(distribution, sd) {
            let heaviest = distribution.abundances.weights().into_iter().take(2);
            return heaviest.product::<f64>() / divisor * effects.of_pair;
        }
        let longest = |(tree, term)| {
            Recursion::longest_step(tree, term, Choice::Uniform(distribution.abundances.richness()))
        };
        self.edge_sum.map_or(f64::INFINITY, longest)
    }

    /// Whether random samples tie so often that half a point mass, which no smooth distribution
    /// function can see, would show in a P value.
    pub(super) fn has_point_masses(
        &self,
        distribution: &NullDistribution,
        sd: f64,
    ) -> Result<bool> {
        const DRAWS: u64 = 400;
        /// Values within this many standard deviations look like one to a curve.
        const NARROW: f64 = 1e-4;
        const MOST_TIES: f64 = 0.001;
        /// From here on only a lattice has point masses, and the steps show that.
        const MANY_TAXA: usize = 300;
        if distribution
            .abundances
            .richness()
            .min(self.index.tips() - distribution.abundances.richness())
            > MANY_TAXA
        {
            return Ok(false);
        }
        let (tips, richness) = (self.index.tips(), distribution.abundances.richness());
        // The user's seed must not decide which method a row gets.
        let mut values = if distribution.abundances.is_nearly_full(tips) {
            let complement = Complement::new(self.metric, self.index);
            first_draws(NearlyFull::new(&complement, tips, vec![richness], 0), DRAWS)
        } else {
            first_draws(
                IndependentDraws::new(
                    self.metric,
                    self.index,
                    vec![distribution.abundances.clone()],
                    0,
                ),
                DRAWS,
            )
        }?;
        values.sort_unstable_by(f64::total_cmp);
        let ties_above = |place: usize| {
            values[place + 1..].partition_point(|&x| x <= values[place] + NARROW * sd)
        };
        let ties: usize = (0..values.len()).map(ties_above).sum();
        Ok(ties as f64 > MOST_TIES * (DRAWS * (DRAWS - 1) / 2) as f64)
    }
}

/// Of a model with one distribution.
fn first_draws(mut model: impl Model, count: u64) -> Result<Vec<f64>> {
    model.focus(&[0]);
    let (mut memory, mut value) = (model.workspace(), [0.0]);
    (0..count).map(|run| model.draw(run, &mut memory, &mut value).map(|()| value[0])).collect()
}
