//! A table that is long, or might be, held with each distinct cell of a column stored once.

use phylonull::diagnostic::Warning;

use super::columns::Columns;
use super::marks::Mark;
use crate::grid::{Cell, CodedColumn, CodedColumns, Grid, Listed, NumberReader, RowSink};
use crate::headers::HeaderRole::{self, Abundance, RowNumber, Sample, Taxon};
use crate::{InputOptions, Result, TableFormat};

/// Three columns and R's row names.
const MOST_UNNAMED_COLUMNS: usize = 4;

/// Up to this width, it costs little to hold a wide table whole until the tips can be asked.
const MODEST_WIDTH: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct Narrow {
    pub head: Columns,
    pub rows: CodedColumns,
    pub format: Option<TableFormat>,
    pub numbers: NumberReader,
}

/// Which cells of the first row are words.
struct FirstRow(Vec<bool>);

impl FirstRow {
    fn of(grid: &mut Grid<'_>) -> Self {
        Self(grid.first_row(|cell| cell.is_text() && Mark::of(cell).is_none()))
    }

    fn is_mostly_numbers(&self) -> bool {
        10 * self.0.iter().filter(|&&is_word| is_word).count() < self.0.len()
    }
}

impl Narrow {
    pub fn suits(head: &Columns, grid: &mut Grid<'_>, format: Option<TableFormat>) -> bool {
        let is_slim =
            head.width() < MOST_UNNAMED_COLUMNS + usize::from(head.roles[0] == Some(RowNumber));
        let [sample, taxon, abundance] = [Sample, Taxon, Abundance].map(|role| head.has(role));
        match format {
            Some(TableFormat::Wide) => false,
            Some(TableFormat::Long | TableFormat::Phylocom) => true,
            _ if head.are_said_to_be_long() || is_slim => true,
            _ if head.width() <= MODEST_WIDTH => {
                let has_more_names = |grid| FirstRow::of(grid).0.iter().skip(1).any(|&is| is);
                (sample || abundance) && (taxon || has_more_names(grid))
            }
            _ if sample && taxon => {
                let first = FirstRow::of(grid);
                let mut cells = head.roles.iter().zip(&first.0);
                let names_taxon = cells.any(|(&role, &is_word)| role == Some(Taxon) && is_word);
                let signs = [abundance, names_taxon, !first.is_mostly_numbers()];
                signs.into_iter().filter(|&sign| sign).count() >= 2
            }
            _ => false,
        }
    }

    pub fn read(
        head: Columns,
        mut grid: Grid<'_>,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        // A database's export has hundreds of columns, of which only those with a role are held.
        let is_export = head.width() > MODEST_WIDTH
            && [Sample, Taxon, Abundance].into_iter().all(|role| head.has(role))
            && !FirstRow::of(&mut grid).is_mostly_numbers();
        let is_wanted = |role: &Option<HeaderRole>| role.is_some() || !is_export;
        let mut rows = CodedColumns::new(head.roles.iter().map(is_wanted));
        let numbers = NumberReader::new(options.decimal, grid.is_semicolon_separated());
        grid.feed(&mut rows, warnings)?;
        Ok(Self { head, rows, format: options.table_format, numbers })
    }

    /// A column that was wanted.
    pub fn column(&self, column: usize) -> &CodedColumn {
        self.rows.columns[column].as_ref().expect("only wanted columns are given a role")
    }

    /// Whether it cannot be read as a wide table.
    pub fn must_be_long(&self) -> bool {
        matches!(self.format, Some(TableFormat::Long | TableFormat::Phylocom))
            || self.head.are_said_to_be_long()
            || self.rows.columns.iter().any(Option::is_none)
    }

    pub fn take_header_as_row(&mut self) -> Result<()> {
        let (header, mut rows) =
            (&self.head.header, CodedColumns::new(self.rows.columns.iter().map(Option::is_some)));
        let cells: Vec<_> = header.names.iter().map(|name| Cell::from_string(name)).collect();
        header.place.map(|place| rows.push(place, Listed(&cells))).transpose()?;
        self.rows.replay(&mut rows)?;
        self.rows = rows;
        Ok(())
    }
}
