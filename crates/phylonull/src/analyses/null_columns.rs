//! The columns that describe a null and the test against it.

use crate::inference::method::TestResult;
use crate::inference::tails::Tails;
use crate::moments::Moments;
use crate::{Column, Error, Options, PMethod, Result};

/// The four columns that describe a null.
pub(crate) fn moment_columns(moments: impl Iterator<Item = Moments> + Clone) -> [Column; 4] {
    let column =
        |name, moment: fn(Moments) -> f64| Column::numbers(name, moments.clone().map(moment));
    [
        column("null_mean", |moments| moments.mean),
        column("null_sd", |moments| moments.sd),
        column("null_skewness", |moments| moments.skewness),
        column("null_kurtosis", |moments| moments.kurtosis),
    ]
}

/// A column for each of the options' quantiles, from each row's values; a row with none is `NA`.
pub(super) fn quantile_columns<'a>(
    options: &Options,
    rows: impl Iterator<Item = &'a [f64]> + Clone,
) -> Vec<Column> {
    let column = |(place, probability): (usize, &f64)| {
        let cells = rows.clone().map(|row| row.get(place).copied().unwrap_or(f64::NAN));
        Column::numbers(&format!("q{probability}"), cells)
    };
    options.quantiles.iter().enumerate().map(column).collect()
}

pub(super) fn check_quantiles(options: &Options) -> Result<()> {
    let quantiles = &options.quantiles;
    if options.p_method == PMethod::None && !quantiles.is_empty() {
        return Err(Error::Options("null quantiles need a --p-method other than none".into()));
    }
    match (1..quantiles.len()).find(|&place| quantiles[..place].contains(&quantiles[place])) {
        Some(place) => Err(Error::Options(format!("--quantiles lists {} twice", quantiles[place]))),
        None => Ok(()),
    }
}

/// The lower, upper and two-sided P values; a row with no result is `NA`.
pub(super) fn p_value_columns(
    results: impl Iterator<Item = Option<TestResult>> + Clone,
) -> [Column; 3] {
    let tails = results.map(|result| result.map_or(Tails::UNDEFINED, |result| result.tails));
    [
        Column::numbers("p_lower", tails.clone().map(|tails| tails.lower)),
        Column::numbers("p_upper", tails.clone().map(|tails| tails.upper)),
        Column::numbers("p_two_sided", tails.map(Tails::two_sided)),
    ]
}

pub(super) fn method_column(results: impl Iterator<Item = Option<TestResult>>) -> Column {
    Column::text("p_method", results.map(|result| Some(result?.method.to_string())))
}

pub(super) fn runs_column(results: impl Iterator<Item = Option<TestResult>>) -> Column {
    Column::counts("runs", results.map(|result| result?.runs))
}
