//! Numbers with either decimal mark, and with or without marks between their thousands.
//!
//! `1,234` and `1.234` can each mean two things. They are settled once the whole table has been
//! seen, by the numbers that can mean only one.

use std::borrow::Cow;

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::{Cell, Place};
use crate::wording::quoted;
use crate::{Decimal, Error, Result};

const MISSING: [&str; 6] = ["NA", "N/A", "NaN", "#N/A", "<NA>", "null"];

/// Marks that can only stand between thousands.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a cell says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Blank,
    Missing,
    /// It may be negative or infinite.
    Number(f64),
    Text,
}

/// A cell that a message can point to.
#[derive(Debug, Clone)]
struct Witness {
    shown: String,
    place: Place,
}

/// Reads the numbers of one table.
#[derive(Debug, Clone, Default)]
pub(crate) struct NumberReader {
    given: Option<Decimal>,
    is_comma_likely: bool,
    /// The first number that needs a decimal point, and the first that needs a decimal comma.
    point: Option<Witness>,
    comma: Option<Witness>,
    /// The first open number with a point in it, and the first with a comma.
    open_point: Option<Witness>,
    open_comma: Option<Witness>,
    /// The index of each open number, and its value if the comma is the decimal mark.
    open: Vec<(usize, f64)>,
    /// Whether one of them ends in 0, as a decimal does only if all have as many places.
    has_round_open: bool,
}

impl NumberReader {
    pub fn new(given: Option<Decimal>, is_comma_likely: bool) -> Self {
        Self { given, is_comma_likely, ..Self::default() }
    }

    /// Reads a cell. If it is a number other than 0, the caller must put it at `index` of the
    /// values that it later gives to [`settle`](Self::settle).
    #[inline]
    pub fn read(&mut self, cell: &Cell<'_>, index: usize, place: Place) -> Reading {
        let text = match cell {
            Cell::Number(number) => return number_or_missing(*number),
            Cell::Text(text) if text.is_empty() => return Reading::Blank,
            Cell::Text(text) => text,
        };
        let is_point = self.point.is_some() || self.given == Some(Decimal::Point);
        if (is_point || !text.contains(&b'.'))
            && let Ok(number) = fast_float2::parse(text)
        {
            return number_or_missing(number);
        }
        self.read_marked(text, index, place)
    }

    fn read_marked(&mut self, bytes: &[u8], index: usize, place: Place) -> Reading {
        let decoded = decoded(bytes);
        let text = decoded.trim();
        if text.is_empty() {
            return Reading::Blank;
        }
        if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Reading::Missing;
        }
        let under =
            |mark| self.given.is_none_or(|given| given == mark).then(|| parse(text, mark))?;
        let (witness, number) = match (under(Decimal::Point), under(Decimal::Comma)) {
            (None, None) => return Reading::Text,
            (Some(point), Some(comma)) if point == comma => return Reading::Number(point),
            (Some(point), None) => (&mut self.point, point),
            (None, Some(comma)) => (&mut self.comma, comma),
            (Some(point), Some(comma)) => {
                self.open.push((index, comma));
                self.has_round_open |= text.ends_with('0');
                (
                    if text.contains(',') { &mut self.open_comma } else { &mut self.open_point },
                    point,
                )
            }
        };
        witness.get_or_insert_with(|| Witness { shown: quoted(text), place });
        Reading::Number(number)
    }

    /// Decides on the decimal mark, and corrects the values that depend on it.
    pub fn settle(self, values: &mut [f64], warnings: &mut Vec<Warning>) -> Result<()> {
        let (mark, reason) = match (&self.point, &self.comma) {
            (Some(point), Some(comma)) => {
                return Err(Error::input(format!(
                    "{} needs a decimal comma, but {} at {} needs a decimal point",
                    comma.shown, point.shown, point.place
                ))
                .at(comma.place)
                .advise("use one decimal mark throughout"));
            }
            (Some(point), None) => (Decimal::Point, format!("to agree with {}", point.shown)),
            (None, Some(comma)) => (Decimal::Comma, format!("to agree with {}", comma.shown)),
            (None, None) => (self.likely_mark(values, warnings)?, "as the rest are whole".into()),
        };
        let grouped = if mark == Decimal::Point { self.open_comma } else { self.open_point };
        warnings.extend(grouped.map(|Witness { shown, place }| {
            Warning::new(
                "thousands-mark",
                format!("the mark in {shown} at {place} is taken to separate thousands, {reason}"),
            )
        }));
        if mark == Decimal::Comma {
            self.open.iter().for_each(|&(index, value)| values[index] = value);
        }
        Ok(())
    }

    /// The decimal mark of a table in which no number needs one.
    fn likely_mark(&self, values: &[f64], warnings: &mut Vec<Warning>) -> Result<Decimal> {
        let has_whole =
            || values.iter().filter(|value| value.abs() > 0.0).count() > self.open.len();
        match (&self.open_point, &self.open_comma) {
            (None, None) => Ok(Decimal::Point),
            (Some(Witness { shown, place }), None) if !self.is_comma_likely => {
                warnings.push(
                    message![
                        "the point in {shown} at {place} is read as a decimal point; if it \
                         separates thousands, give ",
                        flag("decimal").is("comma")
                    ]
                    .warning("decimal-mark"),
                );
                Ok(Decimal::Point)
            }
            // Nothing writes one and a half as 1,500 beside a plain 3.
            (None, Some(_)) if self.has_round_open && has_whole() => Ok(Decimal::Point),
            (Some(_), None) if self.has_round_open && has_whole() => Ok(Decimal::Comma),
            (_, Some(Witness { shown, place })) | (Some(Witness { shown, place }), _) => {
                let cause = format!("the mark in {shown} may be for decimals or for thousands");
                Err(Error::input(cause).at(place).advise(message![
                    "give ",
                    flag("decimal").is("point"),
                    " or ",
                    flag("decimal").is("comma")
                ]))
            }
        }
    }
}

impl Cell<'_> {
    pub fn is_number(&self) -> bool {
        is_number(self)
    }

    /// Whether it is neither a number, nor blank, nor NA.
    pub fn is_text(&self) -> bool {
        NumberReader::default().read(self, 0, Place::Row(0)) == Reading::Text
    }
}

fn number_or_missing(number: f64) -> Reading {
    if number.is_nan() { Reading::Missing } else { Reading::Number(number) }
}

/// A cell's text, with the full-width digits of East Asian keyboards made plain.
fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '＋'..='９' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    match std::str::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => text.into(),
        Ok(text) => text.chars().map(plain).collect(),
        // In a legacy code page, the no-break space is all that a number holds beyond ASCII.
        Err(_) => encoding_rs::mem::decode_latin1(bytes),
    }
}

/// Whether a cell is a number under either decimal mark.
fn is_number(cell: &Cell<'_>) -> bool {
    match cell {
        Cell::Number(number) => !number.is_nan(),
        Cell::Text(text) => {
            let text = decoded(text);
            [Decimal::Point, Decimal::Comma].iter().any(|&mark| parse(text.trim(), mark).is_some())
        }
    }
}

/// The value of a number written with this decimal mark. Groups must be of three digits.
fn parse(text: &str, mark: Decimal) -> Option<f64> {
    let (decimal, other) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let (whole, rest) =
        unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    let mut plain = String::with_capacity(text.len());
    match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => plain.push_str(whole),
        Some(group_mark) if group_mark == other || GROUP_MARKS.contains(&group_mark) => {
            for (index, group) in whole.split(group_mark).enumerate() {
                let is_lead = (1..=3).contains(&group.len()) && !group.starts_with('0');
                if !(if index == 0 { is_lead } else { group.len() == 3 }) {
                    return None;
                }
                plain.push_str(group);
            }
            if !plain.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
        }
        Some(_) => return None,
    }
    match rest.strip_prefix(decimal) {
        Some("") if mark == Decimal::Comma => return None,
        Some(fraction) => plain.extend([".", fraction]),
        None => plain.push_str(rest),
    }
    let size: f64 = fast_float2::parse(plain).ok()?;
    Some(if text.starts_with(['-', '−']) { -size } else { size })
}
