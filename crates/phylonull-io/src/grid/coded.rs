//! Columns in which each distinct cell is stored once, for long tables and metadata.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::cell::short_row;
use super::{Cell, Cells, Listed, Place, RowSink};
use crate::input::NameDecoder;
use crate::{Result, limits};

/// One column. Its distinct cells are numbered in order of first appearance.
#[derive(Debug, Clone, Default)]
pub(crate) struct CodedColumn {
    /// The code of each row's cell.
    pub codes: Vec<u32>,
    /// The distinct cells end to end, each after a byte that is 1 for a number and 0 for text.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    index: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl CodedColumn {
    pub fn push(&mut self, cell: &Cell<'_>) -> Result<()> {
        if let Cell::Text(text) = cell {
            limits::NAME.check(text.len())?;
        }
        limits::CELLS.check(self.codes.len()).map(|()| self.store(cell))
    }

    fn store(&mut self, cell: &Cell<'_>) {
        let Self { codes, bytes, ends, index, hasher } = self;
        let start = bytes.len();
        bytes.push(u8::from(matches!(cell, Cell::Number(_))));
        match cell {
            Cell::Text(text) => bytes.extend_from_slice(text),
            Cell::Number(number) => bytes.extend(number.to_le_bytes()),
        }

        let stored = |&code: &u32| &bytes[span(ends, code)];
        let hash = hasher.hash_one(&bytes[start..]);
        if let Some(&code) = index.find(hash, |code| stored(code) == &bytes[start..]) {
            codes.push(code);
            bytes.truncate(start);
        } else {
            codes.push(ends.len() as u32);
            index.insert_unique(hash, ends.len() as u32, |code| hasher.hash_one(stored(code)));
            ends.push(bytes.len());
        }
    }

    pub fn cell(&self, code: u32) -> Cell<'_> {
        let (tag, bytes) = self.bytes[span(&self.ends, code)].split_at(1);
        match (tag, bytes.first_chunk()) {
            ([1], Some(number)) => Cell::Number(f64::from_le_bytes(*number)),
            _ => Cell::Text(bytes.into()),
        }
    }

    pub fn distinct(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        (0..self.ends.len() as u32).map(|code| self.cell(code))
    }

    /// The distinct cells as names.
    pub fn names(&self, decoder: &mut NameDecoder) -> Vec<String> {
        self.distinct().map(|cell| cell.name(decoder)).collect()
    }

    pub fn has_repeats(&self) -> bool {
        self.ends.len() < self.codes.len()
    }

    /// The first row of each distinct cell.
    pub fn first_rows(&self) -> Vec<usize> {
        let mut rows = Vec::with_capacity(self.ends.len());
        for (row, &code) in self.codes.iter().enumerate() {
            if code as usize == rows.len() {
                rows.push(row);
            }
        }
        rows
    }
}

fn span(ends: &[usize], code: u32) -> std::ops::Range<usize> {
    (code as usize).checked_sub(1).map_or(0, |before| ends[before])..ends[code as usize]
}

/// Some or all columns of a table.
#[derive(Debug, Clone)]
pub(crate) struct CodedColumns {
    /// `None` for a column that is not wanted.
    pub columns: Vec<Option<CodedColumn>>,
    pub places: Vec<Place>,
    /// The place and length of the first of the shortest rows. Its lost cells are stored as blank.
    shortest: Option<(Place, usize)>,
}

impl CodedColumns {
    pub fn new(wanted: impl IntoIterator<Item = bool>) -> Self {
        let columns = wanted.into_iter().map(|is| is.then(CodedColumn::default)).collect();
        Self { columns, places: Vec::new(), shortest: None }
    }

    /// Refuses a table in which a row ends before this column.
    pub fn require(&self, column: usize) -> Result<()> {
        match self.shortest {
            Some((at, cells)) if cells <= column => Err(short_row(at, cells, self.columns.len())),
            _ => Ok(()),
        }
    }

    /// Passes the rows on as they came, with blanks for the columns that were not wanted.
    pub fn replay(&self, sink: &mut impl RowSink) -> Result<()> {
        let mut cells = Vec::new();
        for (row, &place) in self.places.iter().enumerate() {
            cells.clear();
            cells.extend(self.columns.iter().map(|column| {
                column.as_ref().map_or(Cell::BLANK, |column| column.cell(column.codes[row]))
            }));
            if let Some((_, length)) = self.shortest.filter(|shortest| shortest.0 == place) {
                cells.truncate(length);
            }
            sink.push(place, Listed(&cells)).map_err(|error| error.at(place))?;
        }
        Ok(())
    }
}

impl RowSink for CodedColumns {
    fn push<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        for (index, column) in self.columns.iter_mut().enumerate() {
            let cell = cells.next();
            if cell.is_none() && self.shortest.is_none_or(|(_, length)| index < length) {
                self.shortest = Some((place, index));
            }
            if let Some(column) = column {
                column.push(&cell.unwrap_or(Cell::BLANK))?;
            }
        }
        self.places.push(place);
        cells.expect_end(self.columns.len())
    }
}
