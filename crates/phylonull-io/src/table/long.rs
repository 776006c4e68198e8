//! Long tables, with a row for each sample and taxon.

use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, message};

use super::long_layout::{LongLayout, Narrow};
use super::sparse::{bad_abundance, from_cells, is_abundance, missing_warning};
use super::totals::is_named_total;
use super::wide::Wide;
use super::{long_layout, margins};
use crate::grid::{
    Cell, CodedColumn, CodedColumns, Grid, Header, Listed, NumberReader, Reading, RowSink,
};
use crate::headers::HeaderRole;
use crate::input::NameDecoder;
use crate::names::near_repeat_warning;
use crate::wording::{counted, listed, quoted};
use crate::{Error, InputOptions, Orientation, Result, TableFormat, Tips};

/// Three columns and R's row names.
const MOST_UNNAMED_COLUMNS: usize = 4;

/// The header's width without the empty cells that a spreadsheet leaves at its end.
fn width(header: &Header) -> usize {
    header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
}

impl Narrow {
    pub fn suits(header: &Header, format: Option<TableFormat>) -> bool {
        let has = |role| header.names.iter().any(|name| HeaderRole::of(name) == Some(role));
        let has_row_numbers = HeaderRole::of(&header.names[0]) == Some(HeaderRole::RowNumber);
        match format {
            Some(TableFormat::Wide) => false,
            Some(TableFormat::Long | TableFormat::Phylocom) => true,
            _ => {
                width(header) < MOST_UNNAMED_COLUMNS + usize::from(has_row_numbers)
                    || [HeaderRole::Abundance, HeaderRole::Taxon, HeaderRole::Sample]
                        .into_iter()
                        .all(has)
            }
        }
    }

    pub fn read(
        header: Header,
        grid: Grid<'_>,
        options: &InputOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let roles: Vec<_> = header.names.iter().map(|name| HeaderRole::of(name)).collect();
        let is_wanted = |role: &Option<HeaderRole>| {
            width(&header) <= MOST_UNNAMED_COLUMNS
                || matches!(
                    role,
                    Some(HeaderRole::Sample | HeaderRole::Taxon | HeaderRole::Abundance)
                )
        };
        let mut rows = CodedColumns::new(roles.iter().map(is_wanted));
        let numbers = NumberReader::new(options.decimal, grid.is_semicolon_separated());
        grid.feed(&mut rows, warnings)?;
        Ok(Self { header, roles, rows, format: options.table_format, numbers })
    }

    /// A column that was wanted.
    fn column(&self, column: usize) -> &CodedColumn {
        self.rows.columns[column].as_ref().expect("only wanted columns are given a part")
    }

    pub fn resolve(
        mut self,
        tips: Option<&Tips>,
        given: Option<Orientation>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Community> {
        let Some(layout) = long_layout::find(&self, tips)? else {
            let mut wide = Wide::new(self.header, self.numbers);
            self.rows.replay(&mut wide)?;
            return margins::resolve(wide, tips, given, warnings);
        };
        if given.is_some() {
            return Err(Error::input(message![
                flag("orientation"),
                " cannot apply to a long table"
            ])
            .advise(message!["leave it out, or give ", flag("table-format").is("wide")]));
        }
        let LongLayout { sample, taxon, abundance, has_header, is_assumed } = layout;
        let used = [Some(sample), Some(taxon), abundance];
        used.into_iter().flatten().try_for_each(|column| self.rows.require(column))?;
        if has_header {
            warnings.extend(self.unused_columns(layout));
        } else {
            self.take_header_as_row()?;
        }
        if is_assumed {
            warnings.push(Warning::new("no-header", format!(
                "the table has no header, so column {} is taken as the sample and column {} as the \
                 taxon; if that is wrong, head the columns sample, taxon and abundance",
                sample + 1,
                taxon + 1
            )));
        }
        self.leave_out_totals(layout, tips, warnings);
        self.gather(layout, warnings)
    }

    fn unused_columns(&self, layout: LongLayout) -> Option<Warning> {
        let (names, used) =
            (&self.header.names, [Some(layout.sample), Some(layout.taxon), layout.abundance]);
        let is_unused =
            |&column: &usize| !used.contains(&Some(column)) && !names[column].is_empty();
        let mut unused = (0..names.len()).filter(is_unused).map(|c| &names[c]).peekable();
        unused.peek()?;
        Some(Warning::new(
            "unused-columns",
            format!(
                "the table is read as long, with samples from {} and taxa from {}; rows of one \
                 sample and taxon add up, whatever they hold in {}",
                quoted(&names[layout.sample]),
                quoted(&names[layout.taxon]),
                listed(unused)
            ),
        ))
    }

    fn take_header_as_row(&mut self) -> Result<()> {
        let mut rows = CodedColumns::new(self.rows.columns.iter().map(Option::is_some));
        let cells: Vec<_> = self.header.names.iter().map(|name| Cell::from_string(name)).collect();
        self.header.place.map(|place| rows.push(place, Listed(&cells))).transpose()?;
        self.rows.replay(&mut rows)?;
        self.rows = rows;
        Ok(())
    }

    fn leave_out_totals(
        &mut self,
        layout: LongLayout,
        tips: Option<&Tips>,
        warnings: &mut Vec<Warning>,
    ) {
        for column in [layout.sample, layout.taxon] {
            let cells = self.column(column);
            let is_total = |name: &String| {
                is_named_total(name) && tips.is_none_or(|tips| tips.find(name).is_none())
            };
            let names = cells.names(&mut NameDecoder::default());
            let Some(total) = names.iter().find(|name| is_total(name)) else { continue };
            warnings.push(Warning::new(
                "total-left-out",
                format!("the rows of {} are left out as totals", quoted(total)),
            ));
            let is_kept: Vec<_> =
                cells.codes.iter().map(|&code| !is_total(&names[code as usize])).collect();
            self.rows.retain(&is_kept);
        }
    }

    fn gather(&self, layout: LongLayout, warnings: &mut Vec<Warning>) -> Result<Community> {
        let mut decoder = NameDecoder::default();
        let (samples, sample_of) = self.names(layout.sample, "sample", &mut decoder)?;
        let (taxa, taxon_of) = self.names(layout.taxon, "taxon", &mut decoder)?;
        warnings.extend(decoder.warning());
        warnings.extend(near_repeat_warning("samples", &samples));
        warnings.extend(near_repeat_warning("taxa", &taxa));
        let cells = sample_of.iter().zip(&taxon_of).map(|(&sample, &taxon)| (sample, taxon));
        let Some(column) = layout.abundance.map(|column| self.column(column)) else {
            warnings.push(Warning::new(
                "no-abundances",
                format!(
                    "there is no column of abundances, so each of {} counts as 1",
                    counted(sample_of.len(), "row", "rows")
                ),
            ));
            return from_cells(samples, taxa, cells.map(|(sample, taxon)| (sample, taxon, 1.0)));
        };
        let names =
            |row: usize| (&*samples[sample_of[row] as usize], &*taxa[taxon_of[row] as usize]);
        let values = self.abundances(column, names, warnings)?;
        let values = column.codes.iter().map(|&code| values[code as usize]);
        from_cells(samples, taxa, cells.zip(values).map(|((sample, taxon), n)| (sample, taxon, n)))
    }

    /// The value of each distinct cell. `names` gives a row's sample and taxon, for messages.
    fn abundances<'a>(
        &self,
        column: &CodedColumn,
        names: impl Fn(usize) -> (&'a str, &'a str),
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        let (mut numbers, mut values, mut is_missing) =
            (self.numbers.clone(), Vec::new(), Vec::new());
        for (cell, row) in column.distinct().zip(column.first_rows()) {
            let reading = numbers.read(&cell, values.len(), self.rows.places[row]);
            is_missing.push(reading == Reading::Missing);
            values.push(match reading {
                Reading::Number(number) if is_abundance(number) => number,
                Reading::Blank | Reading::Missing => 0.0,
                _ => {
                    let (sample, taxon) = names(row);
                    return Err(
                        bad_abundance(sample, taxon, &cell.shown()).at(self.rows.places[row])
                    );
                }
            });
        }
        let mut missing =
            (0..column.codes.len()).filter(|&row| is_missing[column.codes[row] as usize]);
        if let Some((sample, taxon)) = missing.next().map(names) {
            warnings.push(missing_warning(1 + missing.count(), sample, taxon));
        }
        numbers.settle(&mut values, warnings).map(|()| values)
    }

    /// The distinct names in a column, and each row's. The number 7 and the text `7` are one name.
    fn names(
        &self,
        column: usize,
        kind: &str,
        decoder: &mut NameDecoder,
    ) -> Result<(Vec<String>, Vec<u32>)> {
        let (column, mut merged) = (self.column(column), CodedColumn::default());
        for (name, row) in column.names(decoder).iter().zip(column.first_rows()) {
            if name.is_empty() {
                let error = Error::input(format!("this row names no {kind}"));
                return Err(error
                    .at(self.rows.places[row])
                    .advise("fill the cell, or remove the row"));
            }
            merged.push(&Cell::Text(name.as_bytes().into()))?;
        }
        let codes = column.codes.iter().map(|&code| merged.codes[code as usize]).collect();
        Ok((merged.names(decoder), codes))
    }
}
