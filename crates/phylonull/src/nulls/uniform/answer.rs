//! The methods of the uniform null in order of cost: enumeration or a curve, inversion, draws.

use super::UniformNull;
use super::draws::Aim;
use crate::inference::costs;
use crate::inference::method::FittedCurve;
use crate::inference::safety::is_safe;
use crate::metrics::sample::DistanceIndex;
use crate::nulls::distribution::{AbundanceVector, NullDistribution, for_each};
use crate::nulls::enumeration;
use crate::{PMethod, Result};

impl UniformNull<'_> {
    /// Finds the moments, results and quantiles of every distribution.
    pub fn answer(&self, distributions: &mut [NullDistribution]) -> Result<()> {
        let (method, tips) = (self.options.p_method, self.index.tips());
        for_each(distributions.iter_mut().collect(), self.progress, |distribution| {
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
            invertible.drain(..costs::count_to_simulate(tips, &richnesses));
            invertible.retain(|distribution| {
                !costs::is_cheaper_to_simulate(tips, distribution.abundances.richness())
            });
        }
        self.invert(invertible)?;

        let open = distributions.iter_mut().filter(|distribution| distribution.is_open());
        let (with_moments, without): (Vec<_>, Vec<_>) =
            open.partition(|distribution| distribution.moments.is_some());
        self.simulate(with_moments, Aim::AccurateTails)?;
        let (bounded, mut plain): (_, Vec<_>) =
            without.into_iter().partition(|distribution| self.is_bounded(distribution));
        self.simulate(bounded, Aim::AccurateMoments)?;
        self.simulate(plain.iter_mut().map(|own| &mut **own).collect(), Aim::Plain)?;
        self.pool_moments(plain)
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
        if is_even && wants_exact && costs::should_enumerate(method, self.index.tips(), richness) {
            let values = enumeration::values(self.metric, self.index, richness, self.progress)?;
            enumeration::close(distribution, values, options);
        } else if method == PMethod::Exact && self.edge_sum_of(distribution).is_none() {
            return Err(enumeration::too_many(self.metric, self.index, richness));
        } else if let Some(moments) = distribution.moments.filter(|it| !it.skewness.is_nan()) {
            let on_matrix = is_even && matches!(self.index, DistanceIndex::Matrix(_));
            let steps = || {
                (
                    self.steps(distribution, moments.sd),
                    self.longest_joint_step(distribution, moments.sd),
                )
            };
            let fit = FittedCurve::choose(method, &moments, |curve| {
                Ok(is_safe(curve, &moments, steps)
                    && !(on_matrix && self.has_point_masses(distribution, moments.sd)?))
            })?;
            if let Some(fit) = fit {
                distribution.close_with_curve(options, fit, moments);
            }
        }
        Ok(())
    }
}
