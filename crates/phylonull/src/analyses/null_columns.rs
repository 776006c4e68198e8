//! The columns that describe a null and the test against it, for samples and pairs alike.

use crate::columns::{ColumnSpec, Role, quantile_name};
use crate::inference::method::TestResult;
use crate::inference::tails::{Tails, q_values};
use crate::moments::Moments;
use crate::{Column, Options};

/// Such a column, from each row's moments and result. A row with no result is `NA`, as is a column
/// of any other role.
pub(super) fn null_column(
    column: &ColumnSpec,
    rows: impl Iterator<Item = (Moments, Option<TestResult>)>,
) -> Column {
    let tails = |row: (Moments, Option<TestResult>)| row.1.map_or(Tails::UNDEFINED, |r| r.tails);
    match column.role {
        Role::NullMean => column.numbers(rows.map(|row| row.0.mean)),
        Role::NullSd => column.numbers(rows.map(|row| row.0.sd)),
        Role::NullSkewness => column.numbers(rows.map(|row| row.0.skewness)),
        Role::NullKurtosis => column.numbers(rows.map(|row| row.0.kurtosis)),
        Role::PLower => column.numbers(rows.map(|row| tails(row).lower)),
        Role::PUpper => column.numbers(rows.map(|row| tails(row).upper)),
        Role::PTwoSided => column.numbers(rows.map(|row| tails(row).two_sided())),
        Role::QValue => {
            column.numbers(q_values(&rows.map(|row| tails(row).two_sided()).collect::<Vec<_>>()))
        }
        Role::Method => column.text(rows.map(|row| Some(row.1?.method.to_string()))),
        Role::Runs => column.counts(rows.map(|row| row.1?.runs)),
        _ => column.numbers(rows.map(|_| f64::NAN)),
    }
}

/// A column for each of the options' quantiles, from each row's values; a row with none is `NA`.
pub(super) fn quantile_columns<'a>(
    options: &Options,
    rows: impl Iterator<Item = &'a [f64]> + Clone,
) -> Vec<Column> {
    let column = |(place, probability): (usize, &f64)| {
        let cells = rows.clone().map(|row| row.get(place).copied().unwrap_or(f64::NAN));
        Column::numbers(&quantile_name(*probability), cells)
    };
    options.quantiles.iter().enumerate().map(column).collect()
}
