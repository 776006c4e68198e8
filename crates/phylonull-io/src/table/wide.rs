//! Streams the cells of a wide table into sparse rows, noting whatever is not a number.
//!
//! Whether such a cell is a fault, or part of an annotation, is decided later.

use phylonull::Labels;
use phylonull::diagnostic::Warning;

use super::columns::Columns;
use super::lines::{Body, OddRun, Oddity};
use super::marks::Mark;
use super::sparse::is_abundance;
use crate::grid::{
    Cell, Cells, CodedColumn, Grid, NumberReader, Place, Reading, RowSink, short_row,
};
use crate::headers::HeaderRole;
use crate::input::NameDecoder;
use crate::{Decimal, Result, limits};

/// More columns of text than a row could have lost by having its empty end trimmed.
const MOST_TRAILING_TEXT: usize = 100;

/// A wide table with all of its columns, the first included.
#[derive(Debug, Clone)]
pub(super) struct Wide {
    pub head: Columns,
    pub places: Vec<Place>,
    /// Where each row's cells end in `columns` and `values`.
    ends: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
    /// The columns that may name the rows, cell for cell, in order. See [`Self::finish`].
    pub set_aside: Vec<(usize, CodedColumn)>,
    pub odd: Vec<OddRun>,
    pub texts: Labels,
    /// The place and length of the first of the shortest rows.
    pub shortest: Option<(Place, usize)>,
    numbers: NumberReader,
    pub decoder: NameDecoder,
}

impl Wide {
    pub fn read(
        head: Columns,
        grid: Grid<'_>,
        decimal: Option<Decimal>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let numbers = NumberReader::new(decimal, grid.is_semicolon_separated());
        let mut wide = Self::new(head, numbers);
        grid.feed(&mut wide, warnings).map(|()| wide)
    }

    pub fn new(head: Columns, numbers: NumberReader) -> Self {
        let roles = &head.roles;
        let may_name =
            |&column: &usize| column == 0 || roles[column].is_some_and(HeaderRole::is_name);
        Self {
            set_aside: (0..roles.len()).filter(may_name).map(|c| (c, <_>::default())).collect(),
            head,
            places: Vec::new(),
            ends: Vec::new(),
            columns: Vec::new(),
            values: Vec::new(),
            odd: Vec::new(),
            texts: [""].into_iter().collect(),
            shortest: None,
            numbers,
            decoder: NameDecoder::default(),
        }
    }

    /// Reads as numbers the columns that were set aside and are `kept`, as they name no rows after
    /// all. Then settles the decimal mark.
    pub fn finish(&mut self, is_kept: &[bool], warnings: &mut Vec<Warning>) -> Result<()> {
        let (mut late, rows) = (Vec::new(), self.places.len());
        for (column, cells) in std::mem::take(&mut self.set_aside) {
            if is_kept[column] {
                late.push((column as u32, self.values.len()));
                for (row, &code) in cells.codes.iter().enumerate() {
                    let value = self.value_of(&cells.cell(code), row, column)?;
                    self.values.push(value);
                }
            }
        }
        std::mem::take(&mut self.numbers).settle(&mut self.values, warnings)?;
        if !late.is_empty() {
            let (mut cells, mut start) = ((Vec::new(), Vec::new()), 0);
            for row in 0..rows {
                let own = late.iter().map(|&(column, first)| (column, self.values[first + row]));
                cells.extend(own.filter(|cell| cell.1 != 0.0));
                cells.extend((start..self.ends[row]).map(|at| (self.columns[at], self.values[at])));
                start = std::mem::replace(&mut self.ends[row], cells.0.len());
            }
            (self.columns, self.values) = cells;
        }
        Ok(())
    }

    pub fn body<'a>(&'a self, row_names: &'a [String]) -> Body<'a> {
        let row = |row: usize| {
            let span = row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row];
            (&self.columns[span.clone()], &self.values[span])
        };
        let names = [row_names, &self.head.header.names];
        Body { names, row: Box::new(row), odd: &self.odd, texts: Some(&self.texts) }
    }

    /// A cell's number, which belongs at the end of `values`; 0 if it has none.
    #[inline]
    fn value_of(&mut self, cell: &Cell<'_>, row: usize, column: usize) -> Result<f64> {
        let (oddity, value) = match self.numbers.read(cell, self.values.len(), self.places[row]) {
            Reading::Number(number) if is_abundance(number) => return Ok(number),
            Reading::Number(number) => (Oddity::OutOfRange, number),
            Reading::Blank => (Oddity::Blank, 0.0),
            Reading::Missing => (Oddity::Missing, 0.0),
            Reading::Text => match Mark::of(cell) {
                Some(mark) => (Oddity::Mark(mark), f64::from(mark.is_presence())),
                None => (Oddity::Text, 0.0),
            },
        };
        self.note(oddity, cell, row as u32, column as u32).map(|()| value)
    }

    fn note(&mut self, oddity: Oddity, cell: &Cell<'_>, row: u32, column: u32) -> Result<()> {
        let goes_on = |run: &&mut OddRun| {
            (run.row, run.columns.end, run.oddity) == (row, column, oddity)
                && oddity != Oddity::Text
        };
        if let Some(run) = self.odd.last_mut().filter(goes_on) {
            run.columns.end += 1;
            return Ok(());
        }
        let mut text = 0;
        if !matches!(oddity, Oddity::Blank | Oddity::Missing) {
            let shown = cell.name(&mut self.decoder);
            limits::NAME.check(shown.len())?;
            text = self.texts.iter().len() as u32;
            self.texts.push(&shown);
        }
        self.odd.push(OddRun { row, columns: column..column + 1, oddity, text });
        limits::CELLS.check(self.odd.len())
    }
}

impl RowSink for Wide {
    fn push<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        let (row, width) = (self.places.len(), self.head.roles.len());
        self.places.push(place);
        let (mut column, mut aside) = (0, 0);
        while column < width {
            let next_aside = self.set_aside.get(aside).map_or(width, |aside| aside.0);
            let from = column;
            column += cells.take_counts(next_aside - from, |offset, count| {
                self.columns.push((from + offset) as u32);
                self.values.push(count);
            });
            let cell = cells.next().unwrap_or_else(|| {
                if self.shortest.is_none_or(|(_, length)| column < length) {
                    self.shortest = Some((place, column));
                }
                Cell::BLANK
            });
            if column == next_aside {
                self.set_aside[aside].1.push(&cell)?;
                aside += 1;
            } else {
                let value = self.value_of(&cell, row, column)?;
                if value != 0.0 {
                    self.columns.push(column as u32);
                    self.values.push(value);
                }
            }
            column += 1;
        }
        self.ends.push(self.columns.len());
        limits::NAMES.check(self.ends.len())?;
        limits::CELLS.check(self.columns.len())?;
        // Each lost cell costs time, so a table of very short rows is refused at once.
        match self.shortest {
            Some((place, length)) if width - length > MOST_TRAILING_TEXT => {
                Err(short_row(place, length, width))
            }
            _ => cells.expect_end(width),
        }
    }
}
