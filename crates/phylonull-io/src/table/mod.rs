//! Tables of samples and taxa. They are parsed alone, and understood with the tips' help.

mod biom_hdf5;
mod biom_json;
mod columns;
mod count_table;
mod ignore;
mod interpreter;
mod lines;
mod long;
mod long_layout;
mod margins;
mod marks;
mod merges;
mod mothur;
mod narrow;
mod orientation;
mod programs;
mod roles;
mod row_names;
mod sparse;
mod summaries;
mod unheaded;
mod wide;
mod wide_cells;

use phylonull::diagnostic::{Warning, flag};
use phylonull::{Column, Community, message};

pub use self::interpreter::Interpreted;

use self::columns::Columns;
use self::interpreter::Interpreter;
use self::narrow::Narrow;
use self::roles::{Evidence, Roles};
use self::wide::Wide;
use crate::error::about;
use crate::grid::{Grid, Header};
use crate::input::Content;
use crate::tree::is_surely_a_tree;
use crate::{Error, InputOptions, Orientation, Renaming, Result, Source, TableFormat, Tips};

/// A table that has been parsed, but of which it is not yet known which way it lies.
#[derive(Debug, Clone)]
pub struct Table {
    source: String,
    pub(crate) format: &'static str,
    shape: TableShape,
    /// If an option or the format settles it.
    orientation: Option<(Orientation, Evidence)>,
    ignored: Vec<String>,
    /// Those that the header and the options gave.
    roles: Roles,
    warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
enum TableShape {
    /// Its rows may be the samples or the taxa.
    Unoriented(Community),
    /// Its format puts the samples on one side, though a user may have transposed it.
    Biom(Community),
    /// Its rows are the samples, and all of it is data.
    Settled(Community),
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
            Content::Text(text) if count_table::is_compressed(text.start()) => {
                let mut warnings = Vec::new();
                let table = count_table::read(text, &mut warnings)?;
                Self::new("mothur", TableShape::Settled(table), options, warnings)
            }
            Content::Text(text) if is_surely_a_tree(text.start()) => {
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

    /// Takes a matrix whose rows are samples and whose columns are taxa, whatever they are called.
    #[doc(hidden)]
    pub fn from_samples(name: &str, table: Community, options: &InputOptions) -> Result<Self> {
        Self::named(name, Self::new("matrix", TableShape::Settled(table), options, Vec::new()))
    }

    /// [`Self::orient`], with warnings as data, and with all that was found out on the way.
    #[doc(hidden)]
    pub fn interpret(
        self,
        tips: Option<&Tips>,
        renaming: &Renaming,
        warnings: &mut Vec<Warning>,
    ) -> Result<Interpreted> {
        let Self { source, shape, orientation, ignored, roles, .. } = self;
        about(&source, warnings, |warnings| {
            warnings.extend(self.warnings);
            let mut reader =
                Interpreter { tips, orientation, ignored: &ignored, roles, marks: None, warnings };
            let table = match shape {
                TableShape::Unoriented(rows) => reader.matrix(rows),
                TableShape::Biom(table) => reader.biom(table),
                TableShape::Settled(table) => reader.settled(table),
                TableShape::Mothur(wide) | TableShape::Wide(wide) => reader.wide(wide),
                TableShape::Narrow(narrow) => reader.narrow(narrow),
            };
            reader.finish(table, renaming, &source)
        })
    }

    fn from_biom(format: &'static str, table: Community, options: &InputOptions) -> Result<Self> {
        Self::new(format, TableShape::Biom(table), options, Vec::new())
    }

    fn from_grid(
        (mut header, mut grid): (Header, Grid<'_>),
        options: &InputOptions,
        mut warnings: Vec<Warning>,
    ) -> Result<Self> {
        let (format, mut roles) = (grid.description(), Roles::default());
        let is_unsaid = matches!(
            options.table_format,
            None | Some(TableFormat::Mothur | TableFormat::Tsv | TableFormat::Csv)
        );
        if is_unsaid && mothur::is_header(&header.names) {
            let shape = TableShape::Mothur(mothur::read(header, grid, options, &mut warnings)?);
            let orientation = Some((Orientation::SamplesInRows, Evidence::Format));
            return Ok(Self { orientation, ..Self::new("mothur", shape, options, warnings)? });
        }
        let is_bracken = programs::trim_bracken(&mut header, &mut grid, &mut roles)?;
        let head = Columns::new(header, &mut grid, options, &mut roles)?;
        let shape = match !is_bracken && Narrow::suits(&head, &mut grid, options.table_format) {
            true => TableShape::Narrow(Narrow::read(head, grid, options, &mut warnings)?),
            false => TableShape::Wide(Wide::read(head, grid, options.decimal, &mut warnings)?),
        };
        let table = Self::new(format, shape, options, warnings)?;
        let by_format = is_bracken.then_some((Orientation::TaxaInRows, Evidence::Format));
        Ok(Self { orientation: table.orientation.or(by_format), roles, ..table })
    }

    /// Refuses the options that this kind of table has no use for.
    fn new(
        format: &'static str,
        shape: TableShape,
        options: &InputOptions,
        warnings: Vec<Warning>,
    ) -> Result<Self> {
        let (is_text, is_mothur) = (format.ends_with("text"), format == "mothur");
        let is_its_format = options.table_format.is_none_or(|given| match given {
            TableFormat::Wide => matches!(shape, TableShape::Wide(_) | TableShape::Unoriented(_)),
            TableFormat::Long | TableFormat::Phylocom => matches!(shape, TableShape::Narrow(_)),
            TableFormat::Mothur => is_mothur,
            TableFormat::Biom => matches!(shape, TableShape::Biom(_)),
            TableFormat::Tsv | TableFormat::Csv => is_text || is_mothur,
        });
        let has_columns = matches!(shape, TableShape::Wide(_) | TableShape::Narrow(_));
        let (may_be_long, is_shared) =
            (matches!(shape, TableShape::Narrow(_)), matches!(shape, TableShape::Mothur(_)));
        let names_samples = options.sample_column.is_some();
        let misfits = [
            ("table-format", !is_its_format),
            ("sheet", options.sheet.is_some() && format != "workbook" && !is_shared),
            ("label", options.label.is_some() && !is_shared),
            ("orientation", is_shared && options.orientation == Some(Orientation::TaxaInRows)),
            ("sample-column", names_samples && !has_columns),
            (
                "taxon-column",
                options.taxon_column.is_some() && !may_be_long && (names_samples || !has_columns),
            ),
            ("abundance-column", options.abundance_column.is_some() && !may_be_long),
        ];
        if let Some((option, _)) = misfits.into_iter().find(|misfit| misfit.1) {
            let cause = message![
                "this ",
                flag(option),
                " cannot apply to the table, whose format is {format}"
            ];
            return Err(Error::input(cause).advise("leave it out"));
        }
        Ok(Self {
            source: String::new(),
            format,
            shape,
            orientation: options.orientation.map(|given| (given, Evidence::Option)),
            ignored: options.ignore.clone().unwrap_or_default(),
            roles: Roles::default(),
            warnings,
        })
    }

    fn named(name: &str, table: Result<Self>) -> Result<Self> {
        table.map(|table| Self { source: name.into(), ..table }).map_err(|e| e.in_file(name))
    }
}
