//! Streams the cells of a wide table into sparse rows, noting whatever is not a number.
//!
//! Whether such a cell is a fault, or part of a column of taxonomy, is decided later.

use phylonull::Labels;
use phylonull::diagnostic::Warning;

use super::sparse::is_abundance;
use crate::grid::{
    Cell, Cells, CodedColumn, Grid, Header, NumberReader, Place, Reading, RowSink, short_row,
};
use crate::headers::HeaderRole;
use crate::input::NameDecoder;
use crate::{Decimal, Result, limits};

/// More columns of text than a row could have lost by having its empty end trimmed.
const MOST_TRAILING_TEXT: usize = 100;

/// A wide table with all of its columns, the first included.
#[derive(Debug, Clone)]
pub(super) struct Wide {
    pub header: Header,
    pub roles: Vec<Option<HeaderRole>>,
    pub places: Vec<Place>,
    /// Where each row's cells end in `columns` and `values`.
    pub ends: Vec<usize>,
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
    /// The columns that may name the rows, cell for cell, in order. See [`Self::read_as_numbers`].
    pub set_aside: Vec<(usize, CodedColumn)>,
    /// For each column.
    pub oddities: Vec<Option<Box<Oddities>>>,
    /// The place and length of the first of the shortest rows.
    pub shortest: Option<(Place, usize)>,
    pub numbers: NumberReader,
    pub decoder: NameDecoder,
}

/// The cells of a column that are not abundances.
#[derive(Debug, Clone, Default)]
pub(super) struct Oddities {
    pub blanks: usize,
    /// Counted only in a column that was set aside.
    pub zeros: usize,
    pub missing: usize,
    pub first_missing_row: usize,
    pub texts: Labels,
    /// The row of the first cell that is text, negative or infinite, and how a message shows it.
    pub first_fault: Option<(usize, String)>,
}

impl Wide {
    pub fn read(
        header: Header,
        grid: Grid<'_>,
        decimal: Option<Decimal>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let numbers = NumberReader::new(decimal, grid.is_semicolon_separated());
        let mut wide = Self::new(header, numbers);
        grid.feed(&mut wide, warnings).map(|()| wide)
    }

    pub fn new(header: Header, numbers: NumberReader) -> Self {
        let roles: Vec<_> = header.names.iter().map(|name| HeaderRole::of(name)).collect();
        let may_name =
            |&column: &usize| column == 0 || roles[column].is_some_and(HeaderRole::is_name);
        Self {
            set_aside: (0..roles.len()).filter(may_name).map(|c| (c, <_>::default())).collect(),
            oddities: vec![None; roles.len()],
            header,
            roles,
            places: Vec::new(),
            ends: Vec::new(),
            columns: Vec::new(),
            values: Vec::new(),
            shortest: None,
            numbers,
            decoder: NameDecoder::default(),
        }
    }

    /// Reads a column that was set aside, and names no rows after all. Its value for each row
    /// goes at the end of `values`, from the index returned.
    pub fn read_as_numbers(&mut self, column: usize, cells: &CodedColumn) -> Result<usize> {
        let start = self.values.len();
        for (row, &code) in cells.codes.iter().enumerate() {
            let value = self.value_of(&cells.cell(code), row, column)?;
            self.values.push(value);
        }
        let is_zero = |code: &&u32| {
            matches!(&*cells.cell(**code).name(&mut self.decoder), "0" | "0.0" | "0,0")
        };
        self.oddities[column].get_or_insert_default().zeros =
            cells.codes.iter().filter(is_zero).count();
        Ok(start)
    }

    /// A cell's abundance, which belongs at the end of `values`; 0 if it has none.
    #[inline]
    fn value_of(&mut self, cell: &Cell<'_>, row: usize, column: usize) -> Result<f64> {
        let reading = self.numbers.read(cell, self.values.len(), self.places[row]);
        if let Reading::Number(number) = reading
            && is_abundance(number)
        {
            return Ok(number);
        }
        let oddities = self.oddities[column].get_or_insert_default();
        match reading {
            Reading::Blank => oddities.blanks += 1,
            Reading::Missing => {
                if oddities.missing == 0 {
                    oddities.first_missing_row = row;
                }
                oddities.missing += 1;
            }
            Reading::Number(_) | Reading::Text => {
                oddities.first_fault.get_or_insert_with(|| (row, cell.shown()));
            }
        }
        if let (Reading::Text, Cell::Text(text)) = (reading, cell) {
            limits::NAME.check(text.len())?;
            oddities.texts.push(&self.decoder.decode(text));
        }
        // A negative number keeps its slot, which the reader of numbers may have noted.
        Ok(if let Reading::Number(number) = reading { number } else { 0.0 })
    }
}

impl RowSink for Wide {
    fn push<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        let (row, width) = (self.places.len(), self.roles.len());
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
