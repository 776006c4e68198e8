//! One cell, and the cells of a row.

use std::borrow::Cow;

use super::Place;
use crate::input::NameDecoder;
use crate::wording::{counted, quoted};
use crate::{Error, Result};

/// What stands in a cell whose formula has no stored result, which must not pass for 0.
pub(super) const UNCALCULATED: &str = "= (a formula that was never calculated)";

/// Refuses the text of such a cell.
pub(crate) fn require_calculated(text: &str) -> Result<()> {
    if text != UNCALCULATED {
        return Ok(());
    }
    Err(Error::input("this cell holds a formula that was never calculated")
        .advise("open the workbook in a spreadsheet program, recalculate it and save it"))
}

/// A cell as it was written. An empty cell is empty text, and a typed NA is NaN.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell<'a> {
    Text(Cow<'a, [u8]>),
    Number(f64),
}

impl Cell<'_> {
    pub const BLANK: Cell<'static> = Cell::Text(Cow::Borrowed(b""));

    pub fn from_string(text: &str) -> Cell<'static> {
        Cell::Text(text.trim_ascii().as_bytes().to_vec().into())
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    pub fn starts_with(&self, prefix: &[u8]) -> bool {
        matches!(self, Self::Text(text) if text.starts_with(prefix))
    }

    pub fn name(&self, decoder: &mut NameDecoder) -> String {
        match self {
            Self::Text(text) => decoder.decode(text).into_owned(),
            Self::Number(number) if number.is_nan() => String::new(),
            Self::Number(number) => number.to_string(),
        }
    }

    /// The cell as a message shows it.
    pub fn shown(&self) -> String {
        quoted(&self.name(&mut NameDecoder::default()))
    }

    fn borrowed(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(Cow::Borrowed(text)),
            Self::Number(number) => Cell::Number(*number),
        }
    }

    pub(super) fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Text(text) => Cell::Text(Cow::Owned(text.into_owned())),
            Self::Number(number) => Cell::Number(number),
        }
    }
}

/// The cells of one row.
pub(crate) trait Cells<'a>: Iterator<Item = Cell<'a>> + Clone {
    /// Takes up to `most` cells for as long as they are plain counts, and says how many it took.
    /// Those that are not zero go to `found`, with their offsets. It may stop early.
    fn take_counts(&mut self, _most: usize, _found: impl FnMut(usize, f64)) -> usize {
        0
    }

    /// Refuses what is left of a row after the `width` cells that the header names.
    fn expect_end(mut self, width: usize) -> Result<()> {
        let Some(surplus) = self.find(|cell| !cell.is_blank()) else { return Ok(()) };
        let (surplus, width) = (surplus.shown(), counted(width, "column", "columns"));
        Err(Error::input(format!("the cell {surplus} lies beyond the header's {width}"))
            .advise("name every column, and quote any name or number that holds the separator"))
    }
}

/// Cells that are already split.
#[derive(Clone)]
pub(crate) struct Listed<'a>(pub &'a [Cell<'a>]);

impl<'a> Iterator for Listed<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        self.0.split_off_first().map(Cell::borrowed)
    }
}

impl<'a> Cells<'a> for Listed<'a> {}

/// A row without some of its columns.
#[derive(Clone)]
pub(super) struct Without<'d, C> {
    pub cells: C,
    /// Those still to come, ascending.
    pub dropped: &'d [usize],
    pub at: usize,
}

impl<C: Iterator> Iterator for Without<'_, C> {
    type Item = C::Item;

    fn next(&mut self) -> Option<C::Item> {
        while self.dropped.first() == Some(&self.at) {
            (self.dropped, self.at) = (&self.dropped[1..], self.at + 1);
            self.cells.next();
        }
        self.at += 1;
        self.cells.next()
    }
}

impl<'a, C: Cells<'a>> Cells<'a> for Without<'_, C> {
    #[inline]
    fn take_counts(&mut self, most: usize, found: impl FnMut(usize, f64)) -> usize {
        let most = self.dropped.first().map_or(most, |next| most.min(next - self.at));
        let taken = self.cells.take_counts(most, found);
        self.at += taken;
        taken
    }
}

/// Takes the rows under a header.
pub(crate) trait RowSink {
    fn push<'a>(&mut self, place: Place, cells: impl Cells<'a>) -> Result<()>;
}

pub(crate) fn short_row(place: Place, cells: usize, width: usize) -> Error {
    let cells = counted(cells, "cell", "cells");
    Error::input(format!("this row has {cells} where the header has {width}"))
        .at(place)
        .advise("fill the row, or see if the file is cut short")
}

pub(super) type Row<'a> = (Place, Vec<Cell<'a>>);
