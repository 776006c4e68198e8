//! The moments of the uniform null at each richness, from a tree alone.
//!
//! For MPD the tree is prepared in O(n), and each richness then costs O(1), after Tsirogiannis and
//! Sandel (2014). For PD each richness costs a pass over the tree.

use super::mpd::Mpd;
use super::null_columns::{null_column, quantile_columns};
use super::pd::Pd;
use crate::columns::Layout;
use crate::columns::shared::{MOMENTS, RICHNESS};
use crate::data::PoolDistances;
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::{FlagValue, flag};
use crate::inference::caveats;
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::Moments;
use crate::nulls::{AbundanceVector, NullDistribution, UniformNull};
use crate::options::{METRIC, NO_ROOT, P_METHOD, QUANTILES, RICHNESSES, RUNS, SEED};
use crate::tree::BinaryTree;
use crate::{Error, Frame, Metric, Options, PMethod, Progress, Sink, Tree, message};

/// The command `moments`.
pub const DESCRIPTION: Description = Description {
    name: "moments",
    about: "The exact moments of the null at each richness, with no table",
    help: "The exact moments of the null at each richness, with no table.\n\
           They are those of MPD or PD over all sets of so many tips. Each of `quantiles` adds a \
           column.",
    example: "tree.nwk --richness 10,20,50 --quantiles 0.025,0.975",
    run: Run::OnTree(run),
    options: &[&[METRIC, NO_ROOT, RICHNESSES, P_METHOD, QUANTILES, RUNS, SEED]],
    choices: &[(METRIC.name, &["mpd", "pd"])],
    positional: &["richness", "metric", "quantiles"],
    layout: Layout { row: "richness", keys: &[RICHNESS], values: &[MOMENTS] },
    ..Description::DEFAULT
};

fn run(tree: &Tree, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    /// Distributions are answered this many at a time, so that memory follows the result alone.
    const BATCH: usize = 1 << 14;
    let pd = Pd { with_root: !options.no_root };
    let metric: &dyn SampleMetric = match options.metric {
        Metric::Mpd if options.no_root => {
            let refusal = DESCRIPTION.refusal(NO_ROOT.name).then(" of mpd; leave it out");
            return Err(Error::options(refusal));
        }
        Metric::Mpd | Metric::BrayCurtis | Metric::Ruzicka => &Mpd::OF_TAXA,
        Metric::Pd => &pd,
    };
    if options.quantiles.is_empty() && !matches!(options.p_method, PMethod::Auto | PMethod::None) {
        return Err(Error::options(message![
            flag("p-method"),
            " applies to moments only with ",
            flag("quantiles")
        ]));
    }
    let (least, tips) = (metric.least_taxa().max(1), tree.tip_count());
    let richnesses = options.richness.clone().unwrap_or_else(|| (2..=tips).collect());
    if tips < 2 {
        return Err(Error::Data("the tree has one tip, and a null needs at least two".into()));
    }
    if let Some(wrong) = richnesses.iter().find(|richness| !(least..=tips).contains(richness)) {
        return Err(Error::options(message![
            flag("richness").with(FlagValue::Number(*wrong as u64)),
            " is out of range: it must be from {least} to the tree's {tips} tips"
        ]));
    }

    let distances = PoolDistances::Tree(BinaryTree::whole(tree));
    let index = DistanceIndex::new(&distances);
    let null = UniformNull::new(metric, &distances, &index, options, progress)?;
    let (mut frame, mut all_caveats) = (frame_of(&[], &[], options), Vec::new());
    for batch in richnesses.chunks(BATCH) {
        let mut distributions: Vec<NullDistribution> = batch
            .iter()
            .map(|&r| NullDistribution::new(AbundanceVector::Even(r), [], options))
            .collect();
        null.answer(&mut distributions)?;
        frame.append(frame_of(batch, &distributions, options));
        all_caveats.extend(distributions.into_iter().flat_map(|distribution| distribution.caveats));
    }
    let warnings = caveats::warnings(all_caveats.into_iter(), frame.rows(), options.p_method);
    sink(frame).map(|()| warnings)
}

fn frame_of(richnesses: &[usize], distributions: &[NullDistribution], options: &Options) -> Frame {
    let mut columns = vec![RICHNESS.counts(richnesses.iter().map(|&richness| richness as u64))];
    let nulls =
        || distributions.iter().map(|null| (null.moments.unwrap_or(Moments::UNDEFINED), None));
    columns.extend(MOMENTS.iter().map(|column| null_column(column, nulls())));
    let quantiles = distributions
        .iter()
        .map(|distribution| distribution.quantiles.as_deref().unwrap_or_default());
    columns.extend(quantile_columns(options, quantiles));
    Frame::new(columns)
}
