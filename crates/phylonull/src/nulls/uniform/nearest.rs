//! A better mean and SD for MNTD than its draws give.
//!
//! A taxon's nearest neighbour is the nearest of r − 1 random tips, so its mean m and variance v
//! are exact from [`NeighbourRanks`]. MNTD's mean is m. With Q the sum of the squared proportions,
//! and V the variance with presence alone, its variance is ((Q·r − 1)·v + (1 − Q)·r·V) / (r − 1).

use super::UniformNull;
use crate::arithmetic::power_of_two;
use crate::data::PoolDistances;
use crate::nulls::pooled::NeighbourRanks;
use crate::nulls::{AbundanceVector, NullDistribution};
use crate::{Options, PMethod, Result};

/// A sample misses all the ranks that it uses with a chance of e to minus this.
const REACH: usize = 20;
/// The most that the ranks may cost.
const MOST_STEPS: usize = 1 << 27;

/// The share of the SD that the ranks beyond may make up.
const NEGLIGIBLE: f64 = 1e-3;

/// From this Q·r, v is most of the variance, and V needs only a fifth of the usual draws.
const UNEVEN: f64 = 3.0;
const FEWEST_RUNS: u64 = 2000;

impl UniformNull<'_> {
    /// Replaces the mean and SD of simulated distributions, where the ranks are cheap enough.
    pub(super) fn pool_moments(&self, mut distributions: Vec<&mut NullDistribution>) -> Result<()> {
        let PoolDistances::Tree(tree) = self.distances else { return Ok(()) };
        let is_wanted = self.metric.is_nearest_mean() && self.options.p_method != PMethod::Simulate;
        if distributions.is_empty() || !is_wanted {
            return Ok(());
        }
        let ([least, greatest], most) =
            (self.distances.range(), NeighbourRanks::most_ranks(tree, MOST_STEPS));
        let ranks = |own: &NullDistribution| {
            (REACH * tree.tips() / (own.abundances.richness() - 1)).min(tree.tips() - 1)
        };
        let varies = |own: &NullDistribution| own.moments.is_some_and(|moments| moments.sd > 0.0);
        distributions.retain(|own| least >= 0.0 && varies(own) && ranks(own) <= most);
        let Some(longest) = distributions.iter().map(|own| ranks(own)).max() else { return Ok(()) };
        let unit = power_of_two(greatest);
        let neighbours = NeighbourRanks::new(tree, longest, unit, self.progress)?;
        let with_presence = self.with_presence(&distributions)?;

        for own in distributions {
            let (richness, unevenness) = (own.abundances.richness(), unevenness(own));
            let [m, v] = neighbours.moments(richness as u32 - 1, ranks(own), greatest / unit);
            let Some(moments) = &mut own.moments else { continue };
            let (r, sd) = (richness as f64, moments.sd / unit);
            if m.bias <= NEGLIGIBLE * sd {
                moments.mean = m.value * unit;
            }
            let even = with_presence.iter().find(|even| even.abundances.richness() == richness);
            let share = (unevenness - 1.0) / (r - 1.0);
            // Where distances hardly differ, v is the difference of two nearly equal numbers.
            let doubt = share * (v.bias + 1e-12 * m.value.powi(2));
            if let Some(even) = even.and_then(|even| even.moments)
                && unevenness >= UNEVEN
                && doubt <= NEGLIGIBLE * sd * sd
            {
                let variance = share * v.value + (1.0 - share) * (even.sd / unit).powi(2);
                moments.sd = variance.sqrt() * unit;
            }
        }
        Ok(())
    }

    /// The null of presence data at the richness of each uneven distribution.
    fn with_presence(&self, of: &[&mut NullDistribution]) -> Result<Vec<NullDistribution>> {
        let runs = FEWEST_RUNS.max(self.options.runs.unwrap_or(0) / 5);
        let (p_method, seed) = (PMethod::Simulate, self.options.seed);
        let options = Options { p_method, runs: Some(runs), seed, ..Options::default() };
        let uneven = of.iter().filter(|own| unevenness(own) >= UNEVEN);
        let mut richnesses: Vec<usize> = uneven.map(|own| own.abundances.richness()).collect();
        richnesses.sort_unstable();
        richnesses.dedup();
        let even =
            |richness| NullDistribution::new(AbundanceVector::Even(richness), [0.0], &options);
        let mut evens: Vec<_> = richnesses.into_iter().map(even).collect();
        if !evens.is_empty() {
            UniformNull::new(self.metric, self.distances, self.index, &options, self.progress)?
                .answer(&mut evens)?;
        }
        Ok(evens)
    }
}

/// Q·r, which is 1 for equal abundances.
fn unevenness(distribution: &NullDistribution) -> f64 {
    let AbundanceVector::Uneven(weights) = &distribution.abundances else { return 1.0 };
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    weights.len() as f64 * squares / weights.iter().sum::<f64>().powi(2)
}
