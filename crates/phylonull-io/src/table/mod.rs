//! Tables of samples and taxa. They are parsed alone, and understood with the tips' help.

mod biom_hdf5;
mod biom_json;
mod long;
mod long_layout;
mod margins;
mod mothur;
mod orientation;
mod row_names;
mod sparse;
mod totals;
mod wide;

use phylonull::diagnostic::{Warning, flag};
use phylonull::{Column, Community, message};

use self::long_layout::Narrow;
use self::wide::Wide;
use crate::error::about;
use crate::grid::{Grid, Header};
use crate::input::Content;
use crate::tree::looks_like_trees;
use crate::{Decimal, Error, InputOptions, Orientation, Result, Source, TableFormat, Tips};

/// A table that has been parsed, but of which it is not yet known which way it lies.
#[derive(Debug, Clone)]
pub struct Table {
    source: String,
    pub(crate) format: &'static str,
    shape: TableShape,
    orientation: Option<Orientation>,
    warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
enum TableShape {
    /// Its rows may be the samples or the taxa.
    Unoriented(Community),
    /// Its format puts the samples on one side, though a user may have transposed it.
    Biom(Community),
    Mothur(Wide),
    Wide(Wide),
    /// A long table, or a wide one of so few columns that it might be long.
    Narrow(Narrow),
}

impl Table {
    /// Reads separated text (wide, long, Phylocom or mothur), BIOM 1 or 2, a QIIME 2 `.qza`, or
    /// a workbook. A wide table is streamed, in memory that follows its non-zero cells.
    pub fn read(source: &Source, options: &InputOptions) -> Result<Self> {
        let read = || match source.open(options.encoding)? {
            Content::Hdf5(bytes) => Self::from_biom("BIOM 2", biom_hdf5::read(bytes)?, options),
            Content::Text(text) if text.start().starts_with(b"{") => {
                Self::from_biom("BIOM 1", biom_json::read(&text.into_bytes()?)?, options)
            }
            Content::Text(text) if is_tree(text.start()) => {
                Err(Error::input("it looks like a tree, not a table")
                    .advise("give the tree first and the table second"))
            }
            content => {
                let separator = match options.table_format {
                    Some(TableFormat::Tsv) => Some(b'\t'),
                    Some(TableFormat::Csv) => Some(b','),
                    _ => None,
                };
                let (sheet, mut warnings) = (options.sheet.as_deref(), Vec::new());
                let grid = Grid::open(content, separator, sheet, &mut warnings)?;
                Self::from_grid(grid, options, warnings)
            }
        };
        Self::named(source.name(), read())
    }

    /// Takes a data frame, wide or long, under the rules for a file. `name` is for messages.
    ///
    /// Give `row_names` even if they only count the rows: a column of names is then preferred
    /// to them.
    pub fn from_columns(
        name: &str,
        row_names: Option<Vec<String>>,
        columns: Vec<Column>,
        options: &InputOptions,
    ) -> Result<Self> {
        let grid = Grid::from_frame(row_names.as_deref(), &columns);
        Self::named(name, grid.and_then(|grid| Self::from_grid(grid, options, Vec::new())))
    }

    /// Takes a matrix whose rows were given to [`Community::new`] as the samples, though they may
    /// be the taxa. `name` is for messages.
    pub fn from_community(name: &str, rows: Community, options: &InputOptions) -> Result<Self> {
        Self::named(name, Self::new("matrix", TableShape::Unoriented(rows), options, Vec::new()))
    }

    /// [`Self::orient`], with warnings as data.
    #[doc(hidden)]
    pub fn into_community(
        self,
        tips: Option<&Tips>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Community> {
        let given = self.orientation;
        about(&self.source, warnings, |warnings| {
            warnings.extend(self.warnings);
            let table = match self.shape {
                TableShape::Unoriented(rows) => {
                    orientation::orient_rows(rows, tips, given, warnings)?
                }
                TableShape::Biom(table) => orientation::orient_biom(table, tips, given, warnings),
                TableShape::Mothur(wide) => {
                    margins::resolve(wide, tips, Some(Orientation::SamplesInRows), warnings)?
                }
                TableShape::Wide(wide) => margins::resolve(wide, tips, given, warnings)?,
                TableShape::Narrow(narrow) => narrow.resolve(tips, given, warnings)?,
            };
            match (table.samples().is_empty(), table.taxa().is_empty()) {
                (false, false) => Ok(table),
                (true, _) => Err(Error::input("the table has no samples")),
                (_, true) => Err(Error::input("the table has no taxa")),
            }
        })
    }

    fn from_biom(format: &'static str, table: Community, options: &InputOptions) -> Result<Self> {
        Self::new(format, TableShape::Biom(table), options, Vec::new())
    }

    fn from_grid(
        (header, grid): (Header, Grid<'_>),
        options: &InputOptions,
        mut warnings: Vec<Warning>,
    ) -> Result<Self> {
        let format = grid.description();
        let shape = match options.table_format {
            None | Some(TableFormat::Mothur | TableFormat::Tsv | TableFormat::Csv)
                if mothur::is_header(&header.names) =>
            {
                TableShape::Mothur(mothur::read(header, grid, options, &mut warnings)?)
            }
            _ if Narrow::suits(&header, options.table_format) => {
                TableShape::Narrow(Narrow::read(header, grid, options, &mut warnings)?)
            }
            _ => TableShape::Wide(Wide::read(header, grid, options.decimal, &mut warnings)?),
        };
        let format = if matches!(shape, TableShape::Mothur(_)) { "mothur" } else { format };
        Self::new(format, shape, options, warnings)
    }

    /// Refuses the options that this kind of table has no use for.
    fn new(
        format: &'static str,
        shape: TableShape,
        options: &InputOptions,
        warnings: Vec<Warning>,
    ) -> Result<Self> {
        let (is_text, is_mothur) =
            (format.ends_with("text"), matches!(shape, TableShape::Mothur(_)));
        let is_its_format = options.table_format.is_none_or(|given| match given {
            TableFormat::Wide => matches!(shape, TableShape::Wide(_) | TableShape::Unoriented(_)),
            TableFormat::Long | TableFormat::Phylocom => matches!(shape, TableShape::Narrow(_)),
            TableFormat::Mothur => is_mothur,
            TableFormat::Biom => matches!(shape, TableShape::Biom(_)),
            TableFormat::Tsv | TableFormat::Csv => is_text || is_mothur,
        });
        let has_numerals = !matches!(shape, TableShape::Biom(_) | TableShape::Unoriented(_));
        let misfits = [
            ("table-format", !is_its_format),
            ("sheet", options.sheet.is_some() && format != "workbook" && !is_mothur),
            ("label", options.label.is_some() && !is_mothur),
            ("decimal", options.decimal == Some(Decimal::Comma) && !has_numerals),
            ("orientation", is_mothur && options.orientation == Some(Orientation::TaxaInRows)),
        ];
        if let Some((option, _)) = misfits.into_iter().find(|misfit| misfit.1) {
            let cause = message![
                "this ",
                flag(option),
                " cannot apply to the table, whose format is {format}"
            ];
            return Err(Error::input(cause).advise("leave it out"));
        }
        let orientation = options.orientation;
        Ok(Self { source: String::new(), format, shape, orientation, warnings })
    }

    fn named(name: &str, table: Result<Self>) -> Result<Self> {
        table.map(|table| Self { source: name.into(), ..table }).map_err(|e| e.in_file(name))
    }
}

/// A header may start with a bracket too, but has tabs, or too few brackets, to be a tree.
fn is_tree(start: &[u8]) -> bool {
    let mut line = start.iter().take_while(|byte| !b"\r\n".contains(byte));
    looks_like_trees(start)
        && (start.starts_with(b"((")
            || start.starts_with(b"#")
            || line.clone().last() == Some(&b';') && !line.any(|&byte| byte == b'\t'))
}
