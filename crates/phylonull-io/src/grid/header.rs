//! Finds the header among a table's first rows.

use phylonull::diagnostic::Warning;

use super::{Cell, Cells, Place};
use crate::headers::HeaderRole;
use crate::input::NameDecoder;
use crate::{Error, Result, limits};

/// How many rows are looked at to tell a table's layout.
pub(super) const SAMPLE_ROWS: usize = 50;

/// Counts the rows looked at. Comments hardly count, and a few wide rows are enough.
#[derive(Default)]
pub(super) struct SampleSize {
    all: usize,
    plain: usize,
    wide: usize,
}

impl SampleSize {
    pub fn add(&mut self, size: usize, is_comment: bool) {
        self.all += 1;
        self.plain += usize::from(!is_comment);
        self.wide += usize::from(!is_comment && size > 5000);
    }

    pub fn is_enough(&self) -> bool {
        self.plain >= SAMPLE_ROWS || self.wide >= 4 || self.all >= 10_000
    }
}

/// What the search for the header needs to know of a row that is not blank.
pub(super) struct RowOutline {
    place: Place,
    pub length: usize,
    filled: usize,
    leading_blanks: usize,
    /// The first cell that is filled.
    first: Cell<'static>,
    /// Whether the first filled cell is a usual header for the names of samples or taxa.
    is_named: bool,
    ends_filled: bool,
    /// Whether any filled cell but the first is a number.
    has_numbers: bool,
}

impl RowOutline {
    pub fn of<'a>(place: Place, mut cells: impl Cells<'a>) -> Option<Self> {
        let (leading_blanks, first) =
            cells.by_ref().enumerate().find(|(_, cell)| !cell.is_blank())?;
        let (mut length, mut filled) = (leading_blanks + 1, 1);
        let (mut ends_filled, mut has_numbers) = (true, false);
        loop {
            let counts = cells.take_counts(usize::MAX, |_, _| ());
            let Some(cell) = cells.next() else { break };
            ends_filled = !cell.is_blank();
            length += counts + 1;
            filled += counts + usize::from(ends_filled);
            has_numbers = has_numbers || counts > 0 || cell.is_number();
        }
        let is_named = HeaderRole::of(&first.name(&mut NameDecoder::default()))
            .is_some_and(HeaderRole::is_name);
        let first = first.into_owned();
        Some(Self {
            place,
            length,
            filled,
            leading_blanks,
            first,
            is_named,
            ends_filled,
            has_numbers,
        })
    }

    pub fn is_comment(&self) -> bool {
        self.first.starts_with(b"#")
    }
}

/// The index of the header among a table's first rows.
pub(super) fn position(rows: &[RowOutline]) -> Result<usize> {
    let most_filled = rows.iter().filter(|row| !row.is_comment()).map(|row| row.filled).max();
    let most_filled = most_filled.unwrap_or(0);
    let is_title = |index: usize| {
        let row = &rows[index];
        match (row.filled, most_filled) {
            // R's header over row names and one column.
            (1, 2) if (row.length, row.leading_blanks) == (2, 1) => false,
            // A single column of numbers may have a header of one cell.
            (1, 2) if row.length == 1 || row.leading_blanks > 0 => {
                !rows.get(index + 1).is_some_and(|next| next.has_numbers)
            }
            (1, 2..) => true,
            // Such as "Exported:, 3 May".
            (filled, _) => {
                let is_small = filled <= 3 || 2 * row.length <= most_filled;
                2 * filled <= most_filled && is_small && !row.is_named
            }
        }
    };
    let first = (0..rows.len()).find(|&index| !rows[index].is_comment() && !is_title(index));
    let first = first.ok_or_else(|| Error::input("it holds no table"))?;

    // QIIME and BIOM put a # before the header, and QIIME 2 its directives under it.
    let comments = (0..first).rev().take_while(|&index| rows[index].is_comment());
    let full = comments.filter(|&index| {
        let row = &rows[index];
        row.filled + 1 + usize::from(row.is_named) >= most_filled.max(3)
            && !row.first.starts_with(b"#q2:")
    });
    let is_prose = |index: usize| rows[index].first.starts_with(b"# ");
    let is_data = !rows[first].is_named && rows[first].has_numbers;
    let named = full.clone().find(|&index| rows[index].is_named);
    let named = named.filter(|&index| !is_prose(index) || !rows[first].is_named);
    let unnamed = full.last().filter(|&index| !is_prose(index) && is_data);
    Ok(named.or(unnamed).unwrap_or(first))
}

/// The first row of a table, which in a Phylocom file is data.
#[derive(Debug, Clone, Default)]
pub(crate) struct Header {
    /// One for each column. A column of R's row names has an empty one.
    pub names: Vec<String>,
    /// `None` for a data frame, whose names cannot be data.
    pub place: Option<Place>,
    /// Whether it was one cell short, as R writes it.
    pub was_short: bool,
    /// Whether it might be, over a last column that is empty. More often rows end in a separator.
    pub may_be_short: bool,
    /// How many empty columns stand left of the table.
    pub(super) margin: usize,
    /// The columns that were dropped, ascending, as they were first numbered.
    pub(super) dropped: Vec<usize>,
}

impl Header {
    /// The number by which the user knows a column.
    pub fn number(&self, column: usize) -> usize {
        1 + self.dropped.iter().fold(column, |at, &dropped| at + usize::from(dropped <= at))
    }

    /// Reads the `cells` of the row at `index`.
    pub(super) fn read<'a>(
        rows: &[RowOutline],
        index: usize,
        cells: impl Cells<'a>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let RowOutline { place, length, leading_blanks, .. } = rows[index];
        let body = || rows[index + 1..].iter().filter(|row| !row.is_comment());
        let margin = body().map(|row| row.leading_blanks).fold(leading_blanks, usize::min);
        let one_longer = || body().filter(|row| row.length == length + 1);
        let is_shorter = leading_blanks == margin
            && one_longer().next().is_some()
            && body().all(|row| row.length != length);
        let was_short = is_shorter && one_longer().any(|row| row.ends_filled);
        let may_be_short = is_shorter && !was_short && !rows[index].is_named;
        limits::NAMES.check(length).map_err(|error| error.at(place))?;

        let (mut names, mut decoder) = (Vec::with_capacity(length + 1), NameDecoder::default());
        names.extend(was_short.then(String::new));
        names.extend(cells.skip(margin).map(|cell| cell.name(&mut decoder)));
        let longest = names.iter().map(String::len).max().unwrap_or(0);
        limits::NAME.check(longest).map_err(|error| error.at(place))?;
        if let Some(title) = rows[..index].iter().find(|row| !row.is_comment()) {
            warnings.push(Warning::new(
                "skipped-title",
                format!("{} above the header at {place} is skipped", title.first.shown()),
            ));
        }
        warnings.extend(decoder.warning());
        Ok(Self { names, place: Some(place), was_short, may_be_short, margin, dropped: Vec::new() })
    }
}
