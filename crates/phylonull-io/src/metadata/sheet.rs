//! One table of metadata, and which of its rows is each sample's.

use std::cmp::Reverse;

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use crate::grid::{CodedColumn, CodedColumns, Grid, Header, NumberReader, Sheet};
use crate::headers::HeaderRole;
use crate::input::NameDecoder;
use crate::names::{Matches, match_names, nearest};
use crate::wording::{counted, listed, quoted};
use crate::{Error, InputOptions, Result};

#[derive(Debug, Clone)]
pub(super) struct MetadataSheet {
    pub header: Vec<String>,
    pub rows: CodedColumns,
    pub numbers: NumberReader,
    /// Its name in a workbook.
    name: String,
    is_hidden: bool,
    /// What is said only if this sheet is used.
    held_back: Vec<Warning>,
}

/// A column that could name the samples.
struct IdColumn {
    column: usize,
    /// Its distinct cells.
    names: Vec<String>,
    matches: Matches,
    /// The first row of each sample that it names.
    rows: Vec<Option<usize>>,
    standing: Standing,
}

/// How much a column's header and place say for it, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// Row numbers as R and pandas write them, or any column after the first.
    None,
    First,
    Headed,
    /// First, or first after row numbers, and headed as names.
    Plain,
}

impl MetadataSheet {
    pub fn read(
        (Header { names: header, .. }, grid): (Header, Grid<'_>),
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let numbers = NumberReader::new(options.decimal, grid.is_semicolon_separated());
        let mut rows = CodedColumns::new(header.iter().map(|_| true));
        grid.feed(&mut rows, warnings)?;
        let (name, held_back) = Default::default();
        Ok(Self { header, rows, numbers, name, is_hidden: false, held_back })
    }

    pub fn of_workbook(sheet: Sheet, options: &InputOptions) -> Result<Self> {
        let (name, is_hidden, mut held_back) = (sheet.name.clone(), sheet.is_hidden, Vec::new());
        let read = Self::read(sheet.grid(&mut held_back)?, options, &mut held_back)?;
        Ok(Self { name, is_hidden, held_back, ..read })
    }

    pub fn column(&self, column: usize) -> &CodedColumn {
        self.rows.columns[column].as_ref().expect("every column of metadata is wanted")
    }

    /// What to say when a column is taken from this sheet, which `others` have too.
    pub fn warnings<'a>(
        &self,
        column: &str,
        others: impl Iterator<Item = &'a Self>,
    ) -> Vec<Warning> {
        let (column, name) = (quoted(column), quoted(&self.name));
        let others: Vec<_> =
            others.filter(|other| !other.is_hidden).map(|other| &other.name).collect();
        let finding = match (self.is_hidden, &others[..]) {
            (true, _) => Some(format!("{column} is read from the sheet {name}, which is hidden")),
            (_, [_, ..]) => Some(format!(
                "{column} is read from the sheet {name}, and not from {}; put the right one first",
                listed(others)
            )),
            _ => None,
        };
        let own = finding.map(|finding| Warning::new("other-sheets", finding));
        self.held_back.iter().cloned().chain(own).collect()
    }

    /// The row of each sample. `wanted` is the column that is asked for.
    pub fn rows_of(
        &self,
        samples: &[String],
        id: Option<usize>,
        wanted: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<usize>> {
        let IdColumn { column, names, matches, .. } = match id {
            Some(id) => self.id_column(id, samples),
            None => self.likeliest_id(samples, wanted, warnings)?,
        };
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
            .advise(message![
                "add the rows, mend the names, or choose their column with ",
                flag("metadata-id")
            ]));
        }
        warnings.extend(matches.warnings("of the table's samples", samples, |code| &names[code]));
        self.only_rows(column, &names, &matches)
    }

    /// Refuses a sample that has two rows that differ.
    fn only_rows(&self, column: usize, names: &[String], matches: &Matches) -> Result<Vec<usize>> {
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

    fn id_column(&self, column: usize, samples: &[String]) -> IdColumn {
        let (cells, role) =
            (self.column(column), |column: usize| HeaderRole::of(&self.header[column]));
        let names = cells.names(&mut NameDecoder::default());
        let (matches, first_rows) = (match_names(samples, &names), cells.first_rows());
        let rows = matches.targets.iter().map(|code| Some(first_rows[(*code)? as usize])).collect();
        // A subset of a data frame keeps its old row numbers, in any order.
        let are_numbers = || names.iter().all(|name| name.parse::<u64>().is_ok());
        let is_counter = || (1..).zip(&names).all(|(number, name)| name.parse() == Ok(number));
        let standing = match role(column) {
            Some(HeaderRole::Identifier) if column == 0 && is_counter() => Standing::First,
            Some(own)
                if own.is_name()
                    && column <= usize::from(role(0) == Some(HeaderRole::RowNumber)) =>
            {
                Standing::Plain
            }
            Some(own) if own.is_name() => Standing::Headed,
            Some(HeaderRole::RowNumber) if are_numbers() => Standing::None,
            _ if column == 0 => Standing::First,
            _ => Standing::None,
        };
        IdColumn { column, names, matches, rows, standing }
    }

    /// The column that names most samples. Numbered samples can match row numbers, or any other
    /// numbering, by chance; so a rival that would give them other rows is never passed over silently.
    fn likeliest_id(
        &self,
        samples: &[String],
        wanted: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<IdColumn> {
        let may_name = |one: &IdColumn| {
            let is_measure =
                HeaderRole::of(&self.header[one.column]).is_some_and(HeaderRole::is_annotation);
            one.column == 0
                || one.standing >= Standing::Headed
                || one.names.iter().any(|name| name.parse::<f64>().is_err())
                || (one.column != wanted
                    && !is_measure
                    && self.only_rows(one.column, &one.names, &one.matches).is_ok())
        };
        let all = (0..self.header.len()).map(|column| self.id_column(column, samples));
        let mut all: Vec<_> = all.filter(may_name).collect();
        all.sort_by_key(|one| (Reverse(one.matches.count()), Reverse(one.standing)));
        let best = all.remove(0);
        let is_numbered = best.names.iter().all(|name| name.parse::<u64>().is_ok());
        let is_rival = |other: &&IdColumn| {
            let differs = other.rows.iter().zip(&best.rows).any(|(a, b)| a.is_some() && a != b);
            let is_close = 2 * other.matches.count() > samples.len()
                && !self.column(other.column).has_repeats();
            let is_outranked = match best.standing {
                Standing::Plain => other.standing < Standing::Plain,
                Standing::Headed => other.standing == Standing::None,
                _ => false,
            };
            // Its names may be the samples' in another form, as `03` or `P3` is.
            let is_likelier = other.standing >= Standing::Headed
                && is_numbered
                && best.standing < Standing::Headed
                && other.rows != best.rows
                && !self.column(other.column).has_repeats();
            is_likelier || (differs && is_close && !is_outranked)
        };
        let shown = |one: &IdColumn| match &*self.header[one.column] {
            "" => "the row names".to_owned(),
            header => quoted(header),
        };
        let Some(rival) =
            all.iter().find(is_rival).filter(|_| best.matches.count() == samples.len())
        else {
            return Ok(best);
        };
        let (own, other) = (shown(&best), shown(rival));
        if rival.matches.count() == samples.len() && rival.standing == best.standing {
            let cause = format!("{own} and {other} both name the samples, in different orders");
            return Err(
                Error::ambiguity(cause).advise(message!["choose with ", flag("metadata-id")])
            );
        }
        warnings.push(
            message![
                "the samples are found by {own}, though {other} may be their names; ",
                flag("metadata-id"),
                " settles that"
            ]
            .warning("guessed-metadata-id"),
        );
        Ok(best)
    }
}
