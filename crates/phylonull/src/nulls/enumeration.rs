//! The null of presence data from every subset of the pool, where there are few.
//!
//! It costs one measuring for each of the (s choose r) subsets.

use super::NullDistribution;
use super::distribution::order_statistic;
use crate::diagnostic::flag;
use crate::inference::method::TestResult;
use crate::inference::tails::Tails;
use crate::inference::ties::Ties;
use crate::metrics::sample::{Complement, DistanceIndex, SampleMetric, Workspace, is_nearly_full};
use crate::moments::Moments;
use crate::{Error, Options, PMethod, Progress, Result, Sample, message};

/// The metric on every subset of this size.
pub(super) fn values(
    metric: &dyn SampleMetric,
    index: &DistanceIndex,
    richness: usize,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let (tips, mut workspace) = (index.tips(), Workspace::default());
    if is_nearly_full(tips, richness) {
        let (complement, lacking) = (Complement::new(metric, index), tips - richness);
        let divisor = complement.divisor(lacking);
        let value = |missing: &[u32]| complement.value(missing, divisor, &mut workspace);
        return map_subsets(tips, lacking, progress, value);
    }
    let abundances = &vec![1.0; richness];
    map_subsets(tips, richness, progress, |taxa| {
        workspace.value(metric, index, Sample { taxa, abundances }, false)
    })
}

/// The sum of some numbers over each subset, less a constant, in the order of [`values`].
pub(super) fn sums(of_tips: &[f64], richness: usize, progress: &Progress) -> Result<Vec<f64>> {
    let (tips, sum) =
        (of_tips.len(), |some: &[u32]| some.iter().map(|&tip| of_tips[tip as usize]).sum::<f64>());
    match is_nearly_full(tips, richness) {
        true => map_subsets(tips, tips - richness, progress, |missing| -sum(missing)),
        false => map_subsets(tips, richness, progress, sum),
    }
}

/// The refusal of `--p-method exact`, where the metric is no sum over edges.
pub(super) fn too_many(metric: &dyn SampleMetric, index: &DistanceIndex, richness: usize) -> Error {
    let needs =
        if matches!(index, DistanceIndex::Tree(_)) { "an ultrametric tree" } else { "a tree" };
    Error::options(message![
        flag("p-method").is("exact"),
        format!(
            " needs {needs} for {}, as there are too many subsets of {richness} taxa to list; use \
             auto or simulate",
            metric.description().name
        )
    ])
}

fn map_subsets(
    tips: usize,
    size: usize,
    progress: &Progress,
    mut value: impl FnMut(&[u32]) -> f64,
) -> Result<Vec<f64>> {
    let (mut subset, mut values) = (Vec::from_iter(0..size as u32), Vec::new());
    let spare = (tips - size) as u32;
    loop {
        progress.check()?;
        values.push(value(&subset));
        let Some(moved) = (0..size).rfind(|&place| subset[place] < spare + place as u32) else {
            return Ok(values);
        };
        let next = subset[moved] + 1;
        subset[moved..].iter_mut().zip(next..).for_each(|(member, tip)| *member = tip);
    }
}

/// Answers a distribution from all the equally likely values.
pub(super) fn close(distribution: &mut NullDistribution, mut values: Vec<f64>, options: &Options) {
    let sd = distribution.moments.get_or_insert_with(|| Moments::of_values(&values)).sd;
    let rounding = distribution.rounding;
    distribution.close_if_trivial(options);
    values.sort_unstable_by(f64::total_cmp);
    // The observed sample is one of the subsets, so neither tail is empty.
    let share = |subsets: usize| subsets.max(1) as f64 / values.len() as f64;
    let result = |observed: f64| {
        let ties = Ties::within(rounding.tie(observed, sd), observed);
        let lower = share(values.partition_point(|&value| ties.is_in_lower_tail(value)));
        let below = values.partition_point(|&value| !ties.is_in_upper_tail(value));
        let upper = share(values.len() - below);
        TestResult::new(Tails { lower, upper }, PMethod::Exact)
    };
    distribution.close(options, result, |probability| order_statistic(&values, probability));
}
