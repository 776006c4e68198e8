//! Columns about the samples.

use phylonull::diagnostic::Warning;
use phylonull::{Column, Groups};

use crate::error::about;
use crate::grid::{CodedColumn, CodedColumns, Grid, Header, NumberReader, Reading};
use crate::headers::HeaderRole;
use crate::input::{Content, NameDecoder};
use crate::names::{match_names, near_repeat_warning, nearest};
use crate::wording::{counted, listed, quoted};
use crate::{Error, InputOptions, Result, Source, grid};

/// A table with a row for each sample, from which columns are taken in a community's order.
///
/// Its samples are named by the column that best matches the community's, by the rules for taxa.
/// Rows for other samples are ignored.
#[derive(Debug, Clone)]
pub struct Metadata {
    source: String,
    /// A workbook has several, and the first that has the wanted column is used.
    sheets: Vec<MetadataSheet>,
}

#[derive(Debug, Clone)]
struct MetadataSheet {
    header: Vec<String>,
    rows: CodedColumns,
    numbers: NumberReader,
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
                    let sheets = grid::sheets(&workbook)?.into_iter();
                    let read = sheets.map(|sheet| {
                        MetadataSheet::read(sheet.grid(&mut Vec::new())?, options, &mut Vec::new())
                    });
                    let (good, bad): (Vec<_>, Vec<_>) = read.partition(Result::is_ok);
                    if good.is_empty() { bad } else { good }.into_iter().collect::<Result<_>>()?
                }
                content => {
                    let grid = Grid::open(content, None, None, warnings)?;
                    vec![MetadataSheet::read(grid, options, warnings)?]
                }
            };
            Ok(Self { source: source.name().into(), sheets })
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
        Ok(Self { source: name.into(), sheets: vec![sheet.map_err(|e| e.in_file(name))?] })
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
            let (sheet, cells) = self.column(column)?;
            let mut decoder = NameDecoder::default();
            let name = |row: usize| cells.cell(cells.codes[row]).name(&mut decoder);
            let mut names: Vec<_> =
                sheet.rows_of(samples, warnings)?.into_iter().map(name).collect();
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
            let (sheet, cells) = self.column(column)?;
            let (mut reader, mut numbers) = (sheet.numbers.clone(), Vec::new());
            for (sample, row) in samples.iter().zip(sheet.rows_of(samples, warnings)?) {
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

    fn column(&self, name: &str) -> Result<(&MetadataSheet, &CodedColumn)> {
        for sheet in &self.sheets {
            let Some(column) = match_names(&[name], &sheet.header).targets[0] else { continue };
            let header = &sheet.header[column as usize];
            if sheet.header.iter().filter(|other| *other == header).count() > 1 {
                let cause = format!("several columns are named {}", quoted(header));
                return Err(Error::input(cause).advise("rename one"));
            }
            return Ok((sheet, sheet.column(column as usize)));
        }
        let all =
            || self.sheets.iter().flat_map(|sheet| &sheet.header).filter(|name| !name.is_empty());
        let hint = nearest(name, all().map(String::as_str)).map(quoted).unwrap_or_default();
        Err(Error::input(format!("it has no column {}", quoted(name)))
            .advise(format!("its columns are {}, and the nearest is {hint}", listed(all()))))
    }
}

impl MetadataSheet {
    fn read(
        (Header { names: header, .. }, grid): (Header, Grid<'_>),
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let numbers = NumberReader::new(options.decimal, grid.is_semicolon_separated());
        let mut rows = CodedColumns::new(header.iter().map(|_| true));
        grid.feed(&mut rows, warnings)?;
        Ok(Self { header, rows, numbers })
    }

    fn column(&self, column: usize) -> &CodedColumn {
        self.rows.columns[column].as_ref().expect("every column of metadata is wanted")
    }

    /// The row of each sample.
    fn rows_of(&self, samples: &[String], warnings: &mut Vec<Warning>) -> Result<Vec<usize>> {
        let mut decoder = NameDecoder::default();
        let matched = (0..self.header.len()).map(|column| {
            let names = self.column(column).names(&mut decoder);
            (column, match_names(samples, &names), names)
        });
        // Row numbers, or a count of something, can match numbered samples as well by chance.
        let role = |column: usize| HeaderRole::of(&self.header[column]);
        let may_name = |column: usize, names: &[String]| {
            column == 0
                || role(column).is_some_and(HeaderRole::is_name)
                || names.iter().any(|name| name.parse::<f64>().is_err())
        };
        let (column, matches, names) = matched
            .filter(|(column, _, names)| may_name(*column, names))
            .max_by_key(|(column, matches, _)| {
                (
                    matches.count(),
                    role(*column).is_some_and(HeaderRole::is_name)
                        && (*column == 0 || role(0) == Some(HeaderRole::RowNumber)),
                    !column,
                )
            })
            .expect("the first column may always name the samples");

        let lost: Vec<_> =
            samples.iter().zip(&matches.targets).filter(|pair| pair.1.is_none()).collect();
        if let Some((first, _)) = lost.first() {
            let hint = nearest(first, names.iter().map(String::as_str));
            let hint =
                hint.map(|name| format!(" (the nearest to {} is {})", quoted(first), quoted(name)));
            return Err(Error::input(format!(
                "it has no row for {} of the table: {}{}",
                counted(lost.len(), "sample", "samples"),
                listed(lost.iter().map(|pair| pair.0)),
                hint.unwrap_or_default()
            ))
            .advise("add the rows, or mend the names"));
        }
        warnings.extend(matches.warnings("of the table's samples", samples, |code| &names[code]));

        let (cells, mut rows) = (self.column(column), vec![Vec::new(); names.len()]);
        cells.codes.iter().enumerate().for_each(|(row, &code)| rows[code as usize].push(row));
        let row_of = |&code: &u32| {
            let (first, others) = rows[code as usize].split_first().expect("each code has a row");
            let differs = |row: &&usize| {
                self.rows.columns.iter().flatten().any(|one| one.codes[**row] != one.codes[*first])
            };
            let Some(&again) = others.iter().find(differs) else { return Ok(*first) };
            let (name, places) = (quoted(&names[code as usize]), &self.rows.places);
            let cause = format!("the sample {name} is repeated from {}", places[*first]);
            Err(Error::input(cause).at(places[again]).advise("keep one row for each sample"))
        };
        matches.targets.iter().flatten().map(row_of).collect()
    }
}
