//! Columns about the samples.

mod sheet;

use phylonull::diagnostic::Warning;
use phylonull::{Column, Groups};

use self::sheet::MetadataSheet;
use crate::error::about;
use crate::grid::{CodedColumn, Grid, Reading, require_calculated};
use crate::input::{Content, NameDecoder};
use crate::names::{match_names, near_repeat_warning, nearest};
use crate::wording::{listed, quoted};
use crate::{Error, InputOptions, Result, Source, grid};

/// A table with a row for each sample, from which columns are taken in a community's order.
///
/// Its samples are named by the column that best matches the community's, by the rules for taxa.
/// Rows for other samples are ignored.
#[derive(Debug, Clone)]
pub struct Metadata {
    source: String,
    /// A workbook has several, the hidden ones last. The first that has the wanted column is used.
    sheets: Vec<MetadataSheet>,
    /// The column of `--metadata-id`.
    id: Option<String>,
}

impl Metadata {
    /// [`Self::read`], with warnings as data.
    #[doc(hidden)]
    pub fn open(
        source: &Source,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        about(source.name(), warnings, |warnings| {
            let sheets = match source.open(options.encoding)? {
                Content::Workbook(workbook) => {
                    let mut sheets = grid::sheets(&workbook)?;
                    sheets.sort_by_key(|sheet| sheet.is_hidden);
                    let read = sheets.into_iter().map(|it| MetadataSheet::of_workbook(it, options));
                    let (good, bad): (Vec<_>, Vec<_>) = read.partition(Result::is_ok);
                    if good.is_empty() { bad } else { good }.into_iter().collect::<Result<_>>()?
                }
                content => {
                    let grid = Grid::open(content, None, None, warnings)?;
                    vec![MetadataSheet::read(grid, options, warnings)?]
                }
            };
            Ok(Self { source: source.name().into(), sheets, id: None })
        })
    }

    /// Takes a data frame. `name` is for messages.
    pub fn from_columns(
        name: &str,
        row_names: Option<Vec<String>>,
        columns: Vec<Column>,
    ) -> Result<Self> {
        let sheet = Grid::from_frame(row_names.as_deref(), &columns)
            .and_then(|grid| MetadataSheet::read(grid, &InputOptions::default(), &mut Vec::new()));
        Ok(Self {
            source: name.into(),
            sheets: vec![sheet.map_err(|e| e.in_file(name))?],
            id: None,
        })
    }

    /// Says which column names the samples.
    #[doc(hidden)]
    #[must_use]
    pub fn with_id(self, id: Option<String>) -> Self {
        Self { id, ..self }
    }

    /// [`Self::groups`], with warnings as data.
    #[doc(hidden)]
    pub fn group_column(
        &self,
        column: &str,
        samples: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<Groups> {
        about(&self.source, warnings, |warnings| {
            let (sheet, cells, rows) = self.column(column, samples, warnings)?;
            let mut decoder = NameDecoder::default();
            let name = |row: usize| cells.cell(cells.codes[row]).name(&mut decoder);
            let mut names: Vec<_> = rows.iter().copied().map(name).collect();
            for (name, &row) in names.iter().zip(&rows) {
                require_calculated(name).map_err(|error| error.at(sheet.rows.places[row]))?;
            }
            warnings.extend(decoder.warning());
            let empty: Vec<_> =
                (0..names.len()).filter(|&sample| names[sample].is_empty()).collect();
            if !empty.is_empty() {
                let (column, samples) =
                    (quoted(column), listed(empty.iter().map(|&i| &samples[i])));
                warnings.push(Warning::new(
                    "empty-group",
                    format!("{column} is empty for {samples}, which form the group NA"),
                ));
            }
            empty.into_iter().for_each(|sample| names[sample] = "NA".into());
            let groups = Groups::new(names);
            warnings.extend(near_repeat_warning("groups", groups.names()));
            Ok(groups)
        })
    }

    /// [`Self::numbers`], with warnings as data.
    #[doc(hidden)]
    pub fn number_column(
        &self,
        column: &str,
        samples: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        about(&self.source, warnings, |warnings| {
            let (sheet, cells, rows) = self.column(column, samples, warnings)?;
            let (mut reader, mut numbers) = (sheet.numbers.clone(), Vec::new());
            for (sample, row) in samples.iter().zip(rows) {
                let (cell, place) = (cells.cell(cells.codes[row]), sheet.rows.places[row]);
                numbers.push(match reader.read(&cell, numbers.len(), place) {
                    Reading::Number(number) if number.is_finite() => number,
                    Reading::Blank | Reading::Missing => f64::NAN,
                    _ => {
                        let (column, sample, cell) = (quoted(column), quoted(sample), cell.shown());
                        let cause = format!("{column} of sample {sample} is {cell}, not a number");
                        return Err(Error::input(cause)
                            .at(place)
                            .advise("write a plain number, or NA"));
                    }
                });
            }
            reader.settle(&mut numbers, warnings).map(|()| numbers)
        })
    }

    /// The sheet that has a column, its cells, and the row of each sample.
    fn column(
        &self,
        name: &str,
        samples: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<(&MetadataSheet, &CodedColumn, Vec<usize>)> {
        let (sheet, column) = find(name, &self.sheets)?;
        let has_it = |other: &&MetadataSheet| match_names(&[name], &other.header).count() > 0;
        let others = self.sheets.iter().filter(has_it).skip(1);
        warnings.extend(sheet.warnings(name, others));
        let id = self.id.as_ref().map(|id| find(id, std::slice::from_ref(sheet))).transpose()?;
        let rows = sheet.rows_of(samples, id.map(|found| found.1), column, warnings)?;
        Ok((sheet, sheet.column(column), rows))
    }
}

fn find<'a>(name: &str, sheets: &'a [MetadataSheet]) -> Result<(&'a MetadataSheet, usize)> {
    for sheet in sheets {
        let Some(column) = match_names(&[name], &sheet.header).targets[0] else { continue };
        let header = &sheet.header[column as usize];
        if sheet.header.iter().filter(|other| *other == header).count() > 1 {
            let cause = format!("several columns are named {}", quoted(header));
            return Err(Error::input(cause).advise("rename one"));
        }
        return Ok((sheet, column as usize));
    }
    let all = || sheets.iter().flat_map(|sheet| &sheet.header).filter(|name| !name.is_empty());
    let hint = nearest(name, all().map(String::as_str)).map(quoted).unwrap_or_default();
    Err(Error::input(format!("it has no column {}", quoted(name)))
        .advise(format!("its columns are {}, and the nearest is {hint}", listed(all()))))
}
