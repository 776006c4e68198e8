//! Inversion of the uniform null: one richness at a time, or a whole range where the metric allows.
//!
//! The ranges are fixed, so a row's value does not depend on which other richnesses occur.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::UniformNull;
use crate::Result;
use crate::inference::inversion::Inversion;
use crate::inference::spectrum::Spectrum;
use crate::nulls::distribution::{NullDistribution, for_each};
use crate::recursion::{Choice, EdgeTerm, Recursion};
use crate::tree::BinaryTree;

/// A range's statistic stands for the metric if it misses it by at most this many standard
/// deviations, which is a tenth of what the deepest tail can bear.
const NEGLIGIBLE: f64 = 1e-4;

/// The richnesses that share a spectrum with this one. A wider range needs more terms, as its
/// nulls differ in width, and more counts at each node.
fn range_of(richness: usize) -> RangeInclusive<usize> {
    let last_from = |first: usize| first + (first / 3).min(4 * first.isqrt());
    let mut first = 0;
    while last_from(first) < richness {
        first = last_from(first) + 1;
    }
    first..=last_from(first)
}

impl UniformNull<'_> {
    /// Answers what converges. The distributions have moments, and ascend by richness.
    pub(super) fn invert(&self, mut distributions: Vec<&mut NullDistribution>) -> Result<()> {
        let Some((tree, _)) = self.edge_sum.filter(|_| !distributions.is_empty()) else {
            return Ok(());
        };
        let Some((term, error)) = self.metric.term_of_any_richness(tree) else {
            return for_each(distributions, self.progress, |one| self.invert_alone(one));
        };
        // The stem adds the same to every sample of a richness, and would only set the nulls apart.
        let mut crown = tree.clone();
        crown.lengths[tree.root()] = 0.0;
        self.progress.begin(distributions.len() as u64);
        let range = |one: &NullDistribution| range_of(one.abundances.richness());
        let ranges = distributions.par_chunk_by_mut(|a, b| range(a) == range(b));
        ranges.try_for_each(|members| {
            let alone = self.invert_together(members, (&crown, term), error)?;
            alone
                .into_par_iter()
                .try_for_each(|one| self.invert_alone(one).and_then(|()| self.progress.advance(1)))
        })
    }

    /// Takes the distributions of one range, and returns those that its spectrum cannot serve.
    fn invert_together<'d>(
        &self,
        members: &'d mut [&mut NullDistribution],
        (tree, term): (&BinaryTree, EdgeTerm),
        error: f64,
    ) -> Result<Vec<&'d mut NullDistribution>> {
        let (poorest, richest) = range_of(members[0].abundances.richness()).into_inner();
        let recursion =
            |richness| Recursion::for_distribution(tree, term, Choice::Uniform(richness));
        let divisor = |richness| self.metric.divisor(&vec![1.0; richness]);
        let sd = |richness| Some(self.pair_sums.as_ref()?.of_richness(richness).sd);
        // Beyond half of the pool the nulls narrow again, and the richest is not the widest.
        let widest = Some(richest).filter(|_| 2 * richest <= tree.tips()).and_then(sd);
        let mut spectrum = widest.filter(|sd| error < NEGLIGIBLE * sd).map(|sd| {
            Spectrum::new(recursion(richest).down_to(&recursion(poorest)), sd * divisor(richest))
        });
        let mut alone = Vec::new();
        for distribution in members {
            let richness = distribution.abundances.richness();
            let (divisor, sd) = (divisor(richness), sd(richness).unwrap_or(f64::NAN));
            if let Some(spectrum) = &mut spectrum
                && let Some(member) = spectrum.serving(&recursion(richness), sd * divisor)
            {
                self.invert_by(Inversion::new(spectrum, member, error * divisor), distribution)?;
                self.progress.advance(1)?;
            } else {
                alone.push(&mut **distribution);
            }
        }
        Ok(alone)
    }

    fn invert_alone(&self, distribution: &mut NullDistribution) -> Result<()> {
        let (Some((tree, term)), Some(moments)) = (self.edge_sum, distribution.moments) else {
            return Ok(());
        };
        let choice = Choice::Uniform(distribution.abundances.richness());
        let mut spectrum =
            Spectrum::new(Recursion::for_distribution(tree, term, choice), moments.sd);
        self.invert_by(Inversion::of_one(&mut spectrum, self.edge_sum_error), distribution)
    }

    fn invert_by(&self, inversion: Inversion, distribution: &mut NullDistribution) -> Result<()> {
        let Some(moments) = distribution.moments else { return Ok(()) };
        let frequency = self.steps(distribution, moments.sd).multimodal_frequency(moments.sd);
        distribution.invert(inversion, frequency, self.index.tips(), self.options, self.progress)
    }
}

#[cfg(test)]
mod tests {
    use phylonull_synth::Shape;

    use super::*;
    use crate::analyses::mpd::Mpd;
    use crate::data::PoolDistances;
    use crate::metrics::sample::{DistanceIndex, SampleMetric};
    use crate::nulls::AbundanceVector;
    use crate::testing::tree;
    use crate::{Options, PMethod, Progress};

    #[test]
    fn a_range_gives_the_p_values_of_each_richness_alone() {
        use Shape::*;
        let (options, mut compared) =
            (Options { p_method: PMethod::Exact, ..Options::default() }, 0);
        for shape in [Yule, Coalescent, Outgroup, Ladder, Balanced, LongStem, RoundedDates] {
            let mut binary = BinaryTree::whole(&tree(shape, 160, 2));
            *binary.lengths.last_mut().unwrap() = 1e4;
            let (term, error) = Mpd::OF_TAXA.term_of_any_richness(&binary).unwrap();
            let (mut crown, distances) = (binary.clone(), PoolDistances::Tree(binary));
            *crown.lengths.last_mut().unwrap() = 0.0;
            let (index, progress) = (DistanceIndex::new(&distances), Progress::default());
            let null = UniformNull::new(&Mpd::OF_TAXA, &distances, &index, &options, &progress);
            let null = null.unwrap();
            let open = |richness: usize| {
                let moments = null.pair_sums.as_ref().unwrap().of_richness(richness);
                let points = [-3.0, -2.0, 0.0, 1.0].map(|z| moments.mean + z * moments.sd);
                let own = NullDistribution::new(AbundanceVector::Even(richness), points, &options);
                NullDistribution { moments: Some(moments), ..own }
            };
            let mut together = Vec::from_iter(range_of(50).step_by(4).map(open));
            let mut members = Vec::from_iter(&mut together);
            let left = null.invert_together(&mut members, (&crown, term), error).unwrap().len();
            assert!(left == 0 || shape == RoundedDates, "{shape:?}");
            for shared in together {
                let [mut alone, mut only_member] =
                    [(); 2].map(|()| open(shared.abundances.richness()));
                null.invert_alone(&mut alone).unwrap();
                null.invert(vec![&mut only_member]).unwrap();
                for ((a, b), c) in shared.tests.iter().zip(alone.tests).zip(only_member.tests) {
                    if let (Some(a), Some(b)) = (a.result, b.result) {
                        let (got, want) = (a.tails.smaller(), b.tails.smaller());
                        assert!((got - want).abs() <= 0.01 * want + 1e-7, "{got} is not {want}");
                        assert_eq!(c.result, Some(a));
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared >= 80, "only {compared} points converged");
    }
}
