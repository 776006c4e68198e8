//! What the analyses with a row for each sample share: any metric, tested against any null.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::null_columns::{null_column, quantile_columns};
use crate::columns::shared::{DRAWS, METHOD, NOTE, Q_VALUE, SAMPLE};
use crate::columns::{ColumnSpec, Layout, Role};
use crate::data::{Stratum, TaxonWeights};
use crate::description::Warnings;
use crate::diagnostic::{Warning, flag};
use crate::error::Fault;
use crate::inference::caveats;
use crate::inference::caveats::Caveat;
use crate::inference::method::TestResult;
use crate::metrics::sample::{DistanceIndex, SampleMetric, Workspace};
use crate::moments::Moments;
use crate::nulls::{AbundanceVector, NullDistribution, UniformNull, WeightedNull, table};
use crate::options::{Declaration, ITERATIONS, NULL, P_METHOD, QUANTILES, RUNS, SEED};
use crate::wording::quoted;
use crate::{Dataset, Error, Frame, Null, Options, PMethod, Progress, Result, Sink, message};

/// The options of the null and its test.
pub(super) const OPTIONS: &[Declaration] = &[NULL, ITERATIONS, P_METHOD, QUANTILES, RUNS, SEED];

/// The columns that come last.
pub(super) const LAST: &[ColumnSpec] = &[Q_VALUE, METHOD, DRAWS, NOTE];

/// The help of a negated effect size.
pub(super) const NEGATED: &str = "-`ses`, so that positive means closer relatives than chance.";

pub(super) const fn layout(values: &'static [&'static [ColumnSpec]]) -> Layout {
    Layout { row: "sample", keys: &[SAMPLE], values }
}

fn check(options: &Options) -> Result<()> {
    let (null, is_exact) = (options.null, options.p_method == PMethod::Exact);
    Err(Error::options(
        if options.iterations.is_some() && (null == Null::Frequency || !null.shuffles_table()) {
            message![
                flag("iterations"),
                " counts swaps or trades, and ",
                flag("null").is(null),
                " makes none"
            ]
        } else if options.weighted && null == Null::FrequencyByRichness {
            message![flag("null").is(null), " is for presence data; leave out ", flag("weighted")]
        } else if is_exact && null.shuffles_table() {
            message![
                flag("p-method").is("exact"),
                " needs ",
                flag("null").is("uniform").is(Null::FrequencyByRichness),
                "; ",
                flag("null").is(null),
                " can only be simulated"
            ]
        } else if is_exact && options.weighted {
            message![
                flag("p-method").is("exact"),
                " needs presence data; with ",
                flag("weighted"),
                " use auto or simulate"
            ]
        } else {
            return Ok(());
        },
    ))
}

/// What is known about one sample.
#[derive(Debug, Clone)]
struct SampleRow {
    richness: usize,
    value: f64,
    moments: Moments,
    result: Option<TestResult>,
    quantiles: Vec<f64>,
    caveats: Vec<Caveat>,
    holds_whole_pool: bool,
}

impl SampleRow {
    const UNKNOWN: Self = Self {
        richness: 0,
        value: f64::NAN,
        moments: Moments::UNDEFINED,
        result: None,
        quantiles: Vec::new(),
        caveats: Vec::new(),
        holds_whole_pool: false,
    };

    /// Takes the answers to one test of a distribution, whose values are the row's divided by
    /// `scale`.
    fn take(&mut self, distribution: &NullDistribution, test: usize, scale: f64) {
        self.moments = distribution.moments.unwrap_or(Moments::UNDEFINED).scaled(scale);
        self.result = distribution.tests[test].result;
        self.caveats.clone_from(&distribution.tests[test].caveats);
        self.quantiles =
            distribution.quantiles.iter().flatten().map(|quantile| quantile * scale).collect();
    }

    fn note(&self, lost_taxa: usize) -> String {
        let mut notes: Vec<String> = Vec::new();
        match self.richness {
            0 => notes.push("no taxa".into()),
            1 => notes.push("only one taxon".into()),
            _ if self.holds_whole_pool => notes.push("holds every taxon of the pool".into()),
            _ => {}
        }
        if self.moments.is_constant() {
            let is_apart = self.result.is_some_and(|it| it.tails.lower.min(it.tails.upper) < 1.0);
            notes.push(
                if is_apart { caveats::NEARLY_CONSTANT_NULL } else { caveats::CONSTANT_NULL }
                    .into(),
            );
        }
        notes.extend(self.caveats.iter().map(|&caveat| caveats::note(caveat).to_owned()));
        match lost_taxa {
            0 => {}
            1 => notes.push("1 unmatched taxon dropped".into()),
            _ => notes.push(format!("{lost_taxa} unmatched taxa dropped")),
        }
        notes.join("; ")
    }
}

pub(super) fn analyse(
    metric: &dyn SampleMetric,
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: Sink,
) -> Warnings {
    check(options)?;
    let lacks_weights = data.strata().iter().any(|stratum| stratum.weights.is_none());
    if options.null == Null::FrequencyByRichness && lacks_weights {
        let data = data.clone().with_weights(TaxonWeights::Occupancy)?;
        return analyse(metric, &data, options, progress, sink);
    }
    let (mut rows, mut warnings) =
        (vec![SampleRow::UNKNOWN; data.table().samples().len()], Vec::new());
    for stratum in data.strata().iter().filter(|stratum| !stratum.samples.is_empty()) {
        let (own, warning) =
            rows_of(metric, stratum, options, progress).map_err(|error| match error {
                Error::Typed(Fault::Data, why) if data.strata().len() > 1 => {
                    let sample = quoted(&data.table().samples()[stratum.samples[0]]);
                    Error::data(message!["in the group of sample {sample}, ", why])
                }
                other => other,
            })?;
        stratum.samples.iter().zip(own).for_each(|(&sample, row)| rows[sample] = row);
        warnings.extend(warning);
    }
    let all_caveats = rows.iter().flat_map(|row| row.caveats.iter().copied());
    warnings.extend(caveats::warnings(all_caveats, rows.len(), options.p_method));
    sink(frame_of(&metric.description().layout, data, &rows, options)).map(|()| warnings)
}

/// The rows of the samples that share a pool, and any warning about their null.
fn rows_of(
    metric: &dyn SampleMetric,
    stratum: &Stratum,
    options: &Options,
    progress: &Progress,
) -> Result<(Vec<SampleRow>, Option<Warning>)> {
    let (samples, index) = (&stratum.rows, DistanceIndex::new(&stratum.distances));
    let observe = |workspace: &mut Workspace, place: usize| {
        progress.check()?;
        let sample = samples.get(place);
        let value = workspace.value(metric, &index, sample, options.weighted);
        Ok((value, metric.scale(sample.abundances)))
    };
    let places = (0..samples.len()).into_par_iter();
    let observed: Vec<(f64, f64)> =
        places.map_init(Workspace::default, observe).collect::<Result<_>>()?;
    let row = |(sample, (value, scale)): (crate::Sample, &(f64, f64))| {
        let (richness, value) = (sample.richness(), value * scale);
        SampleRow {
            richness,
            value,
            holds_whole_pool: richness == index.tips(),
            ..SampleRow::UNKNOWN
        }
    };
    let mut rows: Vec<SampleRow> = samples.iter().zip(&observed).map(row).collect();
    if options.observed_only {
        return Ok((rows, None));
    }
    let defined: Vec<usize> =
        (0..rows.len()).filter(|&place| !rows[place].value.is_nan()).collect();

    if options.null.shuffles_table() {
        let distribution = |&place: &usize| {
            NullDistribution::new(
                AbundanceVector::Even(rows[place].richness),
                [rows[place].value],
                options,
            )
        };
        let mut distributions: Vec<NullDistribution> = defined.iter().map(distribution).collect();
        let warning = table::answer(
            metric,
            (stratum, &index),
            &defined,
            &mut distributions,
            options,
            progress,
        )?;
        defined
            .iter()
            .zip(&distributions)
            .for_each(|(&place, distribution)| rows[place].take(distribution, 0, 1.0));
        return Ok((rows, warning));
    }

    // Samples with the same weights share a null.
    let vector = |place: usize| match samples.get(place) {
        sample if options.weighted => (AbundanceVector::of_abundances(sample.abundances), place),
        sample => (AbundanceVector::Even(sample.richness()), place),
    };
    let mut vectors: Vec<(AbundanceVector, usize)> = defined.into_par_iter().map(vector).collect();
    vectors.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    let alike = || vectors.chunk_by(|a, b| a.0 == b.0);
    let distribution = |alike: &[(AbundanceVector, usize)]| {
        NullDistribution::new(
            alike[0].0.clone(),
            alike.iter().map(|&(_, place)| observed[place].0),
            options,
        )
    };
    let mut distributions: Vec<NullDistribution> = alike().map(distribution).collect();
    match stratum.weights.as_ref().filter(|_| options.null == Null::FrequencyByRichness) {
        Some(weights) => {
            WeightedNull::new(metric, (&stratum.distances, &index), weights, options, progress)
                .answer(&mut distributions)
        }
        None => UniformNull::new(metric, &stratum.distances, &index, options, progress)?
            .answer(&mut distributions),
    }?;
    for (distribution, alike) in distributions.iter().zip(alike()) {
        for (test, &(_, place)) in alike.iter().enumerate() {
            rows[place].take(distribution, test, observed[place].1);
        }
    }
    Ok((rows, None))
}

fn frame_of(layout: &Layout, data: &Dataset, rows: &[SampleRow], options: &Options) -> Frame {
    let effect_sizes = || rows.iter().map(|row| row.moments.effect_size(row.value));
    let column = |column: &ColumnSpec| match column.role {
        Role::Sample => column.text(data.table().samples().iter().cloned()),
        Role::Richness => column.counts(rows.iter().map(|row| row.richness as u64)),
        Role::Observed => column.numbers(rows.iter().map(|row| row.value)),
        Role::EffectSize => column.numbers(effect_sizes()),
        Role::NegatedEffectSize => column.numbers(effect_sizes().map(|ses| -ses)),
        Role::Note => {
            column.text(rows.iter().enumerate().map(|(place, row)| row.note(data.lost_taxa(place))))
        }
        _ => null_column(column, rows.iter().map(|row| (row.moments, row.result))),
    };
    let quantiles = quantile_columns(options, rows.iter().map(|row| &row.quantiles[..]));
    Frame::new(layout.columns().map(column).chain(quantiles).collect())
}
