//! What the analyses with a row for each sample share: any metric, tested against any null.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::null_columns::{
    check_quantiles, method_column, moment_columns, p_value_columns, quantile_columns, runs_column,
};
use crate::data::Stratum;
use crate::inference::caveats;
use crate::inference::caveats::Caveat;
use crate::inference::method::TestResult;
use crate::inference::tails::{Tails, q_values};
use crate::metrics::sample::{DistanceIndex, SampleMetric, Workspace};
use crate::moments::Moments;
use crate::nulls::{AbundanceVector, NullDistribution, UniformNull, table};
use crate::wording::quoted;
use crate::{Column, Dataset, Error, Frame, Null, Options, Outcome, PMethod, Progress, Result};

pub(super) fn check(analysis: &str, own: &[&str], options: &Options) -> Result<()> {
    options.check(
        analysis,
        &[own, &["--null", "--iterations", "--p-method", "--quantiles"]].concat(),
    )?;
    check_quantiles(options)?;
    let (null, is_exact) = (options.null, options.p_method == PMethod::Exact);
    Err(Error::Options(
        if options.iterations.is_some() && matches!(null, Null::Uniform | Null::Frequency) {
            format!("--iterations counts swaps or trades, and --null {null} makes none")
        } else if is_exact && null != Null::Uniform {
            format!("--p-method exact needs --null uniform; --null {null} can only be simulated")
        } else if is_exact && options.weighted {
            "--p-method exact needs presence data; with --weighted use auto or simulate".into()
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

    fn tails(&self) -> Tails {
        self.result.map_or(Tails::UNDEFINED, |result| result.tails)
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
            notes.push(caveats::CONSTANT_NULL.into());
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
) -> Result<Outcome> {
    let (mut rows, mut warnings) =
        (vec![SampleRow::UNKNOWN; data.table().samples().len()], Vec::new());
    for stratum in data.strata().iter().filter(|stratum| !stratum.samples.is_empty()) {
        let (own, warning) =
            rows_of(metric, stratum, options, progress).map_err(|error| match error {
                Error::Data(why) if data.strata().len() > 1 => {
                    let sample = quoted(&data.table().samples()[stratum.samples[0]]);
                    Error::Data(format!("in the group of sample {sample}, {why}"))
                }
                other => other,
            })?;
        stratum.samples.iter().zip(own).for_each(|(&sample, row)| rows[sample] = row);
        warnings.extend(warning);
    }
    let all_caveats = rows.iter().flat_map(|row| row.caveats.iter().copied());
    warnings.extend(caveats::warnings(all_caveats, rows.len(), options.p_method));
    Ok(Outcome { frame: frame_of(metric, data, &rows, options), warnings })
}

/// The rows of the samples that share a pool, and any warning about their null.
fn rows_of(
    metric: &dyn SampleMetric,
    stratum: &Stratum,
    options: &Options,
    progress: &Progress,
) -> Result<(Vec<SampleRow>, Option<String>)> {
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
    let defined: Vec<usize> =
        (0..rows.len()).filter(|&place| !rows[place].value.is_nan()).collect();

    if options.null != Null::Uniform {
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
    UniformNull::new(metric, &stratum.distances, &index, options, progress)?
        .answer(&mut distributions)?;
    for (distribution, alike) in distributions.iter().zip(alike()) {
        for (test, &(_, place)) in alike.iter().enumerate() {
            rows[place].take(distribution, test, observed[place].1);
        }
    }
    Ok((rows, None))
}

fn frame_of(
    metric: &dyn SampleMetric,
    data: &Dataset,
    rows: &[SampleRow],
    options: &Options,
) -> Frame {
    let effect_sizes = rows.iter().map(|row| row.moments.effect_size(row.value));
    let two_sided: Vec<f64> = rows.iter().map(|row| row.tails().two_sided()).collect();
    let mut columns = vec![
        Column::text("sample", data.table().samples().iter().cloned()),
        Column::counts("richness", rows.iter().map(|row| row.richness as u64)),
        Column::numbers(metric.name(), rows.iter().map(|row| row.value)),
    ];
    columns.extend(moment_columns(rows.iter().map(|row| row.moments)));
    columns.push(Column::numbers("ses", effect_sizes.clone()));
    columns.extend(
        metric.index_name().map(|name| Column::numbers(name, effect_sizes.map(|ses| -ses))),
    );
    let results = rows.iter().map(|row| row.result);
    columns.extend(p_value_columns(results.clone()));
    columns.extend([
        Column::numbers("q_value", q_values(&two_sided)),
        method_column(results.clone()),
        runs_column(results),
        Column::text(
            "note",
            rows.iter().enumerate().map(|(sample, row)| row.note(data.lost_taxa(sample))),
        ),
    ]);
    columns.extend(quantile_columns(options, rows.iter().map(|row| &row.quantiles[..])));
    Frame::new(columns)
}
