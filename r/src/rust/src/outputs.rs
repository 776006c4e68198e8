//! The events of a run as R's objects.
//!
//! Rows go to R chunk by chunk, so a result too large for memory ends in R's own error.

use std::collections::HashMap;

use phylonull::diagnostic::Message;
use phylonull_job::{Error, Event, Frame, Notice, Values};
use savvy::{
    FunctionArgs, FunctionSexp, NotAvailableValue, OwnedIntegerSexp, OwnedListSexp, OwnedRealSexp,
    OwnedStringSexp, Result, Sexp,
};

/// Calls `take(kind, value)`.
pub fn pass(notice: Notice, columns: &[&str], take: &FunctionSexp) -> Result<()> {
    match notice {
        Notice::Summary(line) => call(take, "summary", || parts(&line)),
        Notice::Warning(warning) => call(take, "warning", || parts(&warning.message)),
        Notice::Other(Event::Rows(rows)) => call(take, "rows", || list_of(&rows, columns)),
        Notice::Other(Event::Status(status)) => {
            call(take, "status", || status.fraction.unwrap_or(0.0).try_into())
        }
        Notice::Other(_) => Ok(()),
    }
}

/// Tells `take` why there is no result.
pub fn fail(error: &Error, take: &FunctionSexp) -> Result<()> {
    call(take, "failure", || parts(error.message()))
}

/// The value is made last, as nothing protects it from R's collector until it is an argument.
fn call(take: &FunctionSexp, kind: &str, value: impl FnOnce() -> Result<Sexp>) -> Result<()> {
    let mut arguments = FunctionArgs::new();
    arguments.add("kind", kind)?;
    arguments.add("value", value()?)?;
    take.call(arguments).map(drop)
}

/// A message as `spell` in `R/messages.R` takes it.
fn parts(message: &Message) -> Result<Sexp> {
    let mut list = OwnedListSexp::new(message.parts().len(), false)?;
    for (place, part) in message.parts().iter().enumerate() {
        list.set_value(place, OwnedStringSexp::try_from_slice(part.fields())?)?;
    }
    list.into()
}

fn list_of(rows: &Frame, wanted: &[&str]) -> Result<Sexp> {
    let is_wanted = |name: &str| wanted.is_empty() || wanted.contains(&name);
    let columns: Vec<_> = rows.columns().iter().filter(|column| is_wanted(&column.name)).collect();
    let mut list = OwnedListSexp::new(columns.len(), true)?;
    for (place, column) in columns.into_iter().enumerate() {
        let cells = match &column.values {
            Values::Number(cells) => numbers(cells.iter().copied()),
            Values::Count(cells) => counts(cells),
            Values::Text(cells) => factor(cells),
        };
        list.set_name_and_value(place, &column.name, cells?)?;
    }
    list.into()
}

pub fn numbers(cells: impl Iterator<Item = f64>) -> Result<Sexp> {
    let cells: Vec<_> = cells.map(|cell| if cell.is_nan() { f64::na() } else { cell }).collect();
    OwnedRealSexp::try_from_slice(cells)?.into()
}

/// Integers, unless one is too large for R's.
fn counts(cells: &[Option<u64>]) -> Result<Sexp> {
    let integer = |cell: &Option<u64>| cell.map_or(Ok(i32::na()), i32::try_from);
    match cells.iter().map(integer).collect::<std::result::Result<Vec<_>, _>>() {
        Ok(integers) => OwnedIntegerSexp::try_from_slice(integers)?.into(),
        Err(_) => numbers(cells.iter().map(|cell| cell.map_or(f64::NAN, |count| count as f64))),
    }
}

/// Text as a factor, since the rows of pairs repeat a few names, and each string is costly in R.
fn factor(cells: &[Option<String>]) -> Result<Sexp> {
    let (mut levels, mut code_of) = (Vec::new(), HashMap::new());
    let codes = cells.iter().map(|cell| match cell {
        None => i32::na(),
        Some(text) => *code_of.entry(text).or_insert_with(|| {
            levels.push(text);
            levels.len() as i32
        }),
    });
    let mut codes = OwnedIntegerSexp::try_from_slice(codes.collect::<Vec<_>>())?;
    let levels = OwnedStringSexp::try_from_slice(levels)?;
    codes.set_attrib("levels", Sexp(levels.inner()))?;
    codes.set_class(["factor"])?;
    codes.into()
}
