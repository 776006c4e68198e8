//! Keeps blank rows, comments and notes under the table from those who read its rows.

use phylonull::diagnostic::Warning;

use super::cell::Row;
use super::{Cell, Cells, Listed, Place, RowSink, header};
use crate::{Error, Result};

pub(super) struct Filter<'a, S> {
    sink: &'a mut S,
    margin: usize,
    width: usize,
    /// The number of the last row that was not blank.
    last: Option<u32>,
    /// Rows of one cell after a blank row. They are notes unless more data follows.
    notes: Vec<Row<'static>>,
}

impl<'s, S: RowSink> Filter<'s, S> {
    pub fn new(sink: &'s mut S, margin: usize, width: usize) -> Self {
        Self { sink, margin, width, last: None, notes: Vec::new() }
    }

    /// What to say of the notes, once the last row has been pushed.
    pub fn warning(&self) -> Option<Warning> {
        let (place, cells) = self.notes.first()?;
        let note = cells.iter().find(|cell| !cell.is_blank())?.shown();
        Some(Warning::new(
            "skipped-note",
            format!("the text from {place} on, {note}, is skipped as a note"),
        ))
    }

    pub fn push<'a>(&mut self, place: Place, cells: impl Cells<'a>) -> Result<()> {
        let mut filled = cells.clone().filter(|cell| !cell.is_blank());
        let Some(first) = filled.next() else { return Ok(()) };
        let (Place::Line(number) | Place::Row(number)) = place;
        let is_after_gap = self.last.replace(number).is_some_and(|last| number - last > 1);
        if first.starts_with(b"#") && self.is_comment(&first, cells.clone()) {
            return Ok(());
        }
        let may_be_note = self.width > 1 && (is_after_gap || !self.notes.is_empty());
        if may_be_note && self.notes.len() < header::SAMPLE_ROWS && filled.next().is_none() {
            self.notes.push((place, cells.map(Cell::into_owned).collect()));
            return Ok(());
        }
        for (place, cells) in std::mem::take(&mut self.notes) {
            self.pass_on(place, Listed(&cells))?;
        }
        self.pass_on(place, cells)
    }

    /// A full row with numbers in it is data, even under a name such as `#12`.
    fn is_comment<'a>(&self, first: &Cell<'_>, mut cells: impl Cells<'a>) -> bool {
        first.starts_with(b"# ")
            || cells.clone().count() < self.margin + self.width
            || !cells.any(|cell| cell.is_number())
    }

    fn pass_on<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        if let Some(stray) = cells.by_ref().take(self.margin).find(|c| !c.is_blank()) {
            let error = Error::input(format!("the cell {} lies left of the table", stray.shown()));
            return Err(error.at(place).advise("remove it, or name its column"));
        }
        self.sink.push(place, cells).map_err(|error| error.at(place))
    }
}
