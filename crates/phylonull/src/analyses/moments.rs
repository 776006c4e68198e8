//! The moments of the uniform null at each richness, from a tree alone.
//!
//! For MPD the tree is prepared in O(n), and each richness then costs O(1), after Tsirogiannis and
//! Sandel (2014). For PD each richness costs a pass over the tree.

use super::mpd::Mpd;
use super::null_columns::{check_quantiles, moment_columns, quantile_columns};
use super::pd::Pd;
use crate::data::PoolDistances;
use crate::inference::caveats;
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::moments::Moments;
use crate::nulls::{AbundanceVector, NullDistribution, UniformNull};
use crate::tree::BinaryTree;
use crate::{Column, Error, Frame, Metric, Options, Outcome, PMethod, Progress, Result, Tree};

/// The exact mean, standard deviation, skewness and excess kurtosis of the uniform null at each
/// richness, and any quantiles.
///
/// For MPD the tree is prepared in O(n), and each richness then costs O(1). For PD each richness
/// costs a pass over the tree.
///
/// ```
/// # use phylonull::{Options, Progress, Tree};
/// // ((a:1,b:2):1,c:4);
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let frame = phylonull::moments(&tree, &Options::default(), &Progress::default())?.frame;
/// assert_eq!(frame.numbers("null_mean"), Some(&[16.0 / 3.0; 2][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn moments(tree: &Tree, options: &Options, progress: &Progress) -> Result<Outcome> {
    /// Cases are answered this many at a time, so that memory follows the result alone.
    const BATCH: usize = 1 << 14;
    let pd = Pd { with_root: !options.no_root };
    let accepted = ["--metric", "--richness", "--quantiles", "--p-method", "--no-root"];
    let (metric, accepted): (&dyn SampleMetric, _) = match options.metric {
        Metric::Mpd => (&Mpd::OF_TAXA, &accepted[..4]),
        Metric::Pd => (&pd, &accepted[..]),
    };
    options.check(&format!("moments of {}", metric.name()), accepted)?;
    check_quantiles(options)?;
    if options.quantiles.is_empty() && !matches!(options.p_method, PMethod::Auto | PMethod::None) {
        return Err(Error::Options("--p-method applies to moments only with --quantiles".into()));
    }
    let (least, tips) = (metric.least_taxa().max(1), tree.tip_count());
    let richnesses = options.richness.clone().unwrap_or_else(|| (2..=tips).collect());
    if tips < 2 {
        return Err(Error::Data("the tree has one tip, and a null needs at least two".into()));
    }
    if let Some(wrong) = richnesses.iter().find(|richness| !(least..=tips).contains(richness)) {
        return Err(Error::Options(format!(
            "--richness {wrong} is out of range: it must be from {least} to the tree's {tips} tips"
        )));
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
    Ok(Outcome { frame, warnings })
}

fn frame_of(richnesses: &[usize], distributions: &[NullDistribution], options: &Options) -> Frame {
    let mut columns =
        vec![Column::counts("richness", richnesses.iter().map(|&richness| richness as u64))];
    columns.extend(moment_columns(
        distributions.iter().map(|distribution| distribution.moments.unwrap_or(Moments::UNDEFINED)),
    ));
    let quantiles = distributions
        .iter()
        .map(|distribution| distribution.quantiles.as_deref().unwrap_or_default());
    columns.extend(quantile_columns(options, quantiles));
    Frame::new(columns)
}
