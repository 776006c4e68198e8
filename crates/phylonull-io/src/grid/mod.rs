//! Rows of cells under a header, whether from text, a workbook or a data frame.
//!
//! Tables, matrices and metadata are all read through [`Grid`], so they share its rules.

mod cell;
mod coded;
mod delimited;
mod filter;
mod header;
mod line;
mod numbers;
mod ods;
mod place;
mod separator;
mod sheet;
mod workbook;

use std::iter::Peekable;

use phylonull::diagnostic::Warning;
use phylonull::{Column, Values};

pub(crate) use cell::{Cell, Cells, Listed, RowSink, require_calculated, short_row};
pub(crate) use coded::{CodedColumn, CodedColumns};
pub(crate) use header::Header;
pub(crate) use numbers::{NumberReader, Reading};
pub(crate) use place::Place;
pub(crate) use sheet::Sheet;
pub(crate) use workbook::sheets;

use self::cell::{Row, Without};
use self::delimited::Records;
use self::filter::Filter;
use self::header::{RowOutline, SampleSize};
use self::line::Line;
use crate::input::{Content, Text};
use crate::{Error, Result};

/// The rows under a header, not yet read. Each way to open one gives the [`Header`] too.
pub(crate) struct Grid<'a> {
    body: Body<'a>,
    /// The header's margin and width.
    margin: usize,
    width: usize,
    /// The columns that are not passed on, ascending.
    dropped: Vec<usize>,
}

enum Body<'a> {
    /// The records that were read to find the header, and the rest.
    Text(Vec<(Place, Vec<u8>)>, Records),
    Sheet(Rows<'a>),
    Frame(Rows<'a>),
}

type Rows<'a> = Peekable<Box<dyn Iterator<Item = Row<'a>> + 'a>>;

fn boxed<'a>(rows: impl Iterator<Item = Row<'a>> + 'a) -> Rows<'a> {
    (Box::new(rows) as Box<dyn Iterator<Item = _>>).peekable()
}

impl<'a> Grid<'a> {
    /// Opens text, or one sheet of a workbook.
    pub fn open(
        content: Content,
        separator: Option<u8>,
        sheet: Option<&str>,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Header, Self)> {
        match content {
            Content::Text(text) => Self::from_text(text, separator, warnings),
            Content::Workbook(book) => {
                workbook::choose(sheets(&book)?, sheet, warnings)?.grid(warnings)
            }
            Content::Hdf5(_) => Err(Error::input("it is an HDF5 file, not text or a workbook")),
        }
    }

    fn under(header: Header, body: Body<'a>) -> (Header, Self) {
        let grid =
            Self { body, margin: header.margin, width: header.names.len(), dropped: Vec::new() };
        (header, grid)
    }

    fn from_text(
        text: Text,
        separator: Option<u8>,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Header, Self)> {
        let mut records = Records::open(text.into_reader(), separator)?;
        let (mut first, mut outlines, mut sample) = (Vec::new(), Vec::new(), SampleSize::default());
        while !sample.is_enough()
            && let Some((place, line)) = records.next_record()?
        {
            if let Some(outline) = RowOutline::of(place, line) {
                sample.add(outline.length, outline.is_comment());
                outlines.push(outline);
                first.push((place, std::mem::take(&mut records.record)));
            }
        }
        let index = header::position(&outlines)?;
        let header = Header::read(
            &outlines,
            index,
            Line::new(&first[index].1, records.separator),
            warnings,
        )?;
        Ok(Self::under(header, Body::Text(first.split_off(index + 1), records)))
    }

    /// Takes rows that are not blank, and all equally long.
    fn from_sheet(
        mut rows: impl Iterator<Item = Row<'a>> + 'a,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Header, Self)> {
        let first: Vec<_> = rows.by_ref().take(header::SAMPLE_ROWS).collect();
        let outline = |(place, cells): &Row<'_>| RowOutline::of(*place, Listed(cells));
        let outlines: Vec<_> = first.iter().map_while(outline).collect();
        let index = header::position(&outlines)?;
        let header = Header::read(&outlines, index, Listed(&first[index].1), warnings)?;
        Ok(Self::under(header, Body::Sheet(boxed(first.into_iter().skip(index + 1).chain(rows)))))
    }

    /// A data frame, read as if it had been written with its row names first.
    pub fn from_frame(
        row_names: Option<&'a [String]>,
        columns: &'a [Column],
    ) -> Result<(Header, Self)> {
        let rows =
            columns.first().map(Column::rows).ok_or_else(|| Error::input("it has no columns"))?;
        if !columns.iter().map(Column::rows).chain(row_names.map(<[_]>::len)).all(|n| n == rows) {
            return Err(Error::input("its columns differ in length"));
        }
        let text = |text: &'a String| Cell::Text(text.trim_ascii().as_bytes().into());
        let row = move |row: usize| {
            let cells = columns.iter().map(|column| match &column.values {
                Values::Text(cells) => cells[row].as_ref().map_or(Cell::Number(f64::NAN), text),
                Values::Count(cells) => Cell::Number(cells[row].map_or(f64::NAN, |n| n as f64)),
                Values::Number(cells) => Cell::Number(cells[row]),
            });
            let name = row_names.map(|names| text(&names[row]));
            (Place::Row(row as u32 + 1), name.into_iter().chain(cells).collect())
        };
        let names = columns.iter().map(|column| column.name.trim_ascii().to_owned());
        let names = row_names.map(|_| String::new()).into_iter().chain(names).collect();
        let header = Header { names, ..Header::default() };
        Ok(Self::under(header, Body::Frame(boxed((0..rows).map(row)))))
    }

    /// Takes the marked columns out of the header and of every row, and gives their names.
    pub fn drop_columns(
        &mut self,
        header: &mut Header,
        is_dropped: &[bool],
    ) -> Result<Vec<String>> {
        let columns = (0..is_dropped.len()).filter(|&column| is_dropped[column]);
        self.dropped.extend(columns.map(|column| header.number(column) - 1));
        self.dropped.sort_unstable();
        header.dropped.clone_from(&self.dropped);
        let mut marks = is_dropped.iter();
        let names = header.names.extract_if(.., |_| marks.next() == Some(&true)).collect();
        if header.names.is_empty() { Err(Error::input("no column is left")) } else { Ok(names) }
    }

    /// Whether each cell of the first row under the header passes a test.
    pub fn first_row(&mut self, test: impl Fn(&Cell<'_>) -> bool) -> Vec<bool> {
        let cells: Vec<_> = match &mut self.body {
            Body::Text(first, records) => {
                let record = first.iter().find(|record| !record.1.starts_with(b"#"));
                record
                    .map_or(Vec::new(), |record| Line::new(&record.1, records.separator).collect())
            }
            Body::Sheet(rows) | Body::Frame(rows) => {
                rows.peek().map_or(Vec::new(), |row| row.1.clone())
            }
        };
        let cells = Listed(cells.get(self.margin..).unwrap_or_default());
        Without { cells, dropped: &self.dropped, at: 0 }.map(|cell| test(&cell)).collect()
    }

    /// Semicolons are the separator where the decimal mark is a comma.
    pub fn is_semicolon_separated(&self) -> bool {
        matches!(&self.body, Body::Text(_, records) if records.separator == b';')
    }

    pub fn description(&self) -> &'static str {
        match &self.body {
            Body::Text(_, records) => separator::description(records.separator),
            Body::Sheet(_) => "workbook",
            Body::Frame(_) => "data frame",
        }
    }

    /// Passes on each row, apart from blank ones, comments and notes under the table.
    pub fn feed(self, sink: &mut impl RowSink, warnings: &mut Vec<Warning>) -> Result<()> {
        match self.dropped.is_empty() {
            true => self.feed_all(sink, warnings),
            false => {
                let dropped = self.dropped.clone();
                self.feed_all(&mut Dropping { sink, dropped }, warnings)
            }
        }
    }

    fn feed_all(self, sink: &mut impl RowSink, warnings: &mut Vec<Warning>) -> Result<()> {
        let Self { body, margin, width, .. } = self;
        let mut filter = Filter::new(sink, margin, width);
        match body {
            Body::Text(first, mut records) => {
                for (place, record) in first {
                    filter.push(place, Line::new(&record, records.separator))?;
                }
                while let Some((place, line)) = records.next_record()? {
                    filter.push(place, line)?;
                }
            }
            Body::Sheet(mut rows) => {
                rows.try_for_each(|(at, row)| filter.push(at, Listed(&row)))?
            }
            Body::Frame(mut rows) => {
                return rows.try_for_each(|(place, row)| {
                    sink.push(place, Listed(&row)).map_err(|error| error.at(place))
                });
            }
        }
        warnings.extend(filter.warning());
        Ok(())
    }
}

struct Dropping<'s, S> {
    sink: &'s mut S,
    dropped: Vec<usize>,
}

impl<S: RowSink> RowSink for Dropping<'_, S> {
    fn push<'a>(&mut self, place: Place, cells: impl Cells<'a>) -> Result<()> {
        self.sink.push(place, Without { cells, dropped: &self.dropped, at: 0 })
    }
}

impl Sheet {
    pub fn grid<'a>(self, warnings: &mut Vec<Warning>) -> Result<(Header, Grid<'a>)> {
        Grid::from_sheet(self.into_rows(warnings)?, warnings)
    }
}
