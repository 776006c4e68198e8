//! Makes a community of a long table, which has a row for each record of a taxon in a sample.

use foldhash::HashMap;
use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, message};

use super::ignore::is_ignored;
use super::interpreter::Interpreter;
use super::lines::Kept;
use super::long_layout::LongLayout;
use super::marks::{Mark, MarkSeen};
use super::merges;
use super::narrow::Narrow;
use super::roles::{COLUMN, Evidence, Role, SAMPLE, TAXON};
use super::sparse::{bad_abundance, from_cells, is_abundance, missing_warning};
use super::summaries::is_named_like_summary;
use super::unheaded::layout_of;
use super::wide::Wide;
use crate::grid::{Cell, CodedColumn, Reading, require_calculated};
use crate::headers::{HeaderRole, header_key};
use crate::input::NameDecoder;
use crate::names::near_repeat_warning;
use crate::wording::{counted, quoted};
use crate::{Error, Result};

/// The samples and the taxa of a long table: their distinct names, and each row's.
struct Records<'a> {
    table: &'a Narrow,
    names: [Vec<String>; 2],
    of_row: [Vec<u32>; 2],
    kept: Kept,
}

impl Records<'_> {
    fn rows(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        let is_kept = |axis: usize, row: usize| self.kept[axis][self.of_row[axis][row] as usize];
        (0..self.of_row[0].len()).filter(move |&row| is_kept(0, row) && is_kept(1, row))
    }

    fn sample_and_taxon(&self, row: usize) -> [&str; 2] {
        [0, 1].map(|axis| self.names[axis][self.of_row[axis][row] as usize].as_str())
    }
}

impl Interpreter<'_> {
    pub(super) fn narrow(&mut self, mut table: Narrow) -> Result<Community> {
        let Some(layout) = layout_of(&table, self.tips)? else {
            let mut wide = Wide::new(table.head, table.numbers);
            table.rows.replay(&mut wide)?;
            return self.wide(wide);
        };
        if self.orientation.is_some_and(|given| given.1 == Evidence::Option) {
            return Err(Error::input(message![
                flag("orientation"),
                " cannot apply to a long table"
            ])
            .advise(message!["leave it out, or give ", flag("table-format").is("wide")]));
        }
        let mut used = layout.samples.iter().chain([&layout.taxon]).chain(&layout.abundance);
        used.try_for_each(|&column| table.rows.require(column))?;
        if !layout.has_header {
            table.take_header_as_row()?;
        }
        let unused = self.give_roles(&table, &layout);
        let mut records = self.records(&table, &layout)?;
        let values = self.abundances(&mut records, &layout)?;
        let used = records.rows().map(|row| (row, [0, 1].map(|axis| records.of_row[axis][row])));
        self.warnings.extend(merges::warnings(&table, &layout, &unused, used));

        let Records { names: [samples, taxa], of_row: [sample_of, taxon_of], kept, .. } = records;
        let cells = (0..values.len()).map(|row| (sample_of[row], taxon_of[row], values[row]));
        let table = self.sift(from_cells(samples, taxa, cells)?, kept, 1, [SAMPLE, TAXON])?;
        self.warnings.extend(near_repeat_warning("samples", table.samples()));
        self.warnings.extend(near_repeat_warning("taxa", table.taxa()));
        Ok(table)
    }

    /// Notes each column's role, and warns where only its content gave it. Gives the unused ones.
    fn give_roles(&mut self, table: &Narrow, layout: &LongLayout) -> Vec<usize> {
        let [of_samples, of_taxon, of_abundance] = layout.evidence;
        let mut unused = Vec::new();
        for (column, header) in table.head.header.names.iter().enumerate() {
            let (role, evidence) = match table.head.roles[column] {
                _ if layout.samples.contains(&column) => (Role::Samples, of_samples),
                _ if layout.taxon == column => (Role::Taxa, of_taxon),
                _ if layout.abundance == Some(column) => (Role::Abundances, of_abundance),
                Some(HeaderRole::Status) => (Role::Status, Evidence::Header),
                _ if header.is_empty() => continue,
                _ => {
                    unused.push(column);
                    (Role::Unused, Evidence::Others)
                }
            };
            let name = if layout.has_header { header.clone() } else { (column + 1).to_string() };
            self.roles.give(COLUMN, &name, role, evidence);
        }
        let name = |column: usize| quoted(table.head.name(column));
        if layout.is_assumed {
            let (sample, taxon) = (layout.samples[0] + 1, layout.taxon + 1);
            self.warnings.push(Warning::new("no-header", format!(
                "the table has no header, so column {sample} is taken as the sample and column \
                 {taxon} as the taxon; if that is wrong, head the columns sample, taxon and abundance"
            )));
        }
        let option = || flag("abundance-column");
        self.warnings.extend(match (layout.abundance, of_abundance) {
            (Some(column), Evidence::Numbers) if layout.has_header => Some(
                message![
                    format!(
                        "the column {} is taken as the abundance, as it holds numbers; ",
                        name(column)
                    ),
                    option().is(table.head.name(column)).is("none"),
                    " settles that"
                ]
                .warning("guessed-abundance"),
            ),
            (None, Evidence::Option) | (Some(_), _) => None,
            (None, _) => Some(
                message![
                    "no column is headed as abundances, so each of ",
                    counted(table.rows.places.len(), "row", "rows"),
                    " counts as 1; ",
                    option(),
                    " names one, and ",
                    option().is("none"),
                    " confirms this"
                ]
                .warning("no-abundances"),
            ),
        });
        unused
    }

    fn records<'a>(&mut self, table: &'a Narrow, layout: &LongLayout) -> Result<Records<'a>> {
        let mut decoder = NameDecoder::default();
        let (samples, sample_of) = joined_names(table, &layout.samples, &mut decoder)?;
        let (taxa, taxon_of) = joined_names(table, &[layout.taxon], &mut decoder)?;
        self.warnings.extend(decoder.warning());
        let kept =
            [&samples, &taxa].map(|names| names.iter().map(|name| !name.is_empty()).collect());
        let mut records =
            Records { table, names: [samples, taxa], of_row: [sample_of, taxon_of], kept };
        if records.kept.iter().any(|kept| kept.contains(&false)) {
            self.pass_over_nameless(&mut records, layout)?;
        }
        Ok(records)
    }

    /// A row may lack a name if it is a total, or says that nothing was found or identified.
    fn pass_over_nameless(&mut self, records: &mut Records<'_>, layout: &LongLayout) -> Result<()> {
        let (table, mut unidentified) = (records.table, Vec::new());
        let is_export =
            matches!(&*header_key(table.head.name(layout.taxon)), "scientificname" | "taxonid");
        for (row, &place) in table.rows.places.iter().enumerate() {
            let names = records.sample_and_taxon(row);
            let Some(axis) = names.iter().position(|name| name.is_empty()) else { continue };
            let is_void = |column: usize| {
                let cell = table.column(column).cell(table.column(column).codes[row]);
                matches!(&*cell.name(&mut NameDecoder::default()), "" | "0" | "NA")
            };
            if is_named_like_summary(names[1 - axis]) {
                let (name, line) = (names[1 - axis].to_owned(), records.of_row[1 - axis][row]);
                if std::mem::replace(&mut records.kept[1 - axis][line as usize], false) {
                    self.roles.give([TAXON, SAMPLE][axis], &name, Role::Summary, Evidence::Header);
                }
            } else if axis == 1 && (is_export || layout.abundance.is_some_and(is_void)) {
                unidentified.push(place);
            } else {
                let error =
                    Error::input(format!("this row names no {}", [SAMPLE, TAXON][axis].one));
                return Err(error.at(place).advise("fill the cell, or remove the row"));
            }
        }
        self.warnings.extend(unidentified.first().map(|first| {
            let rows = counted(unidentified.len(), "row", "rows");
            Warning::new(
                "nameless-rows",
                format!("{rows} with no taxon, such as {first}, left out"),
            )
        }));
        Ok(())
    }

    /// Each row's abundance.
    fn abundances(&mut self, records: &mut Records<'_>, layout: &LongLayout) -> Result<Vec<f64>> {
        let table = records.table;
        let status = table.head.roles.iter().position(|&role| role == Some(HeaderRole::Status));
        let status = status.map(|column| {
            let cells = table.column(column);
            (&cells.codes, cells.distinct().map(|cell| Mark::of(&cell)).collect::<Vec<_>>())
        });
        let status = |row: usize| status.as_ref().and_then(|(codes, of)| of[codes[row] as usize]);
        let is_absent = |row: usize| status(row) == Some(Mark::No);
        let rows = 0..table.rows.places.len();
        let Some(column) = layout.abundance.map(|column| table.column(column)) else {
            return Ok(rows.map(|row| f64::from(!is_absent(row))).collect());
        };

        let (mut numbers, mut values, mut kinds) = (table.numbers.clone(), Vec::new(), Vec::new());
        for (cell, row) in column.distinct().zip(column.first_rows()) {
            let (value, kind) = match numbers.read(&cell, values.len(), table.rows.places[row]) {
                Reading::Number(number) if is_abundance(number) => (number, Entry::Number),
                Reading::Blank | Reading::Missing => (0.0, Entry::Unknown),
                _ => match Mark::of(&cell) {
                    Some(mark) => (f64::from(mark.is_presence()), Entry::Mark(mark)),
                    None => (0.0, Entry::Fault),
                },
            };
            values.push(value);
            kinds.push(kind);
        }
        numbers.settle(&mut values, self.warnings)?;
        // A record of presence with no count is still one of presence.
        let kind = |row: usize| match (kinds[column.codes[row] as usize], status(row)) {
            (_, Some(Mark::No)) => Entry::Number,
            (Entry::Unknown, Some(Mark::Yes)) => Entry::Mark(Mark::Yes),
            (kind, _) => kind,
        };
        if kinds.iter().any(|&kind| kind != Entry::Number) {
            self.judge_entries(records, column, kind)?;
            let largest = values.iter().copied().fold(0.0, f64::max);
            self.warnings.extend(self.marks.as_ref().and_then(|seen| seen.doubt(largest)));
        }
        let value = |row: usize| match kind(row) {
            _ if is_absent(row) => 0.0,
            Entry::Mark(Mark::Yes) => 1.0,
            _ => values[column.codes[row] as usize],
        };
        Ok(rows.map(value).collect())
    }

    /// Refuses a bad abundance of a taxon that is used, and tells of marks and gaps.
    fn judge_entries(
        &mut self,
        records: &mut Records<'_>,
        column: &CodedColumn,
        kind: impl Fn(usize) -> Entry,
    ) -> Result<()> {
        let text = |row: usize| column.cell(column.codes[row]).name(&mut NameDecoder::default());
        let faults: Vec<_> = records.rows().filter(|&row| kind(row) == Entry::Fault).collect();
        let matches =
            self.tips.filter(|_| !faults.is_empty()).map(|tips| tips.matches(&records.names[1]));
        for row in faults {
            let ([sample, taxon], line) =
                (records.sample_and_taxon(row), records.of_row[1][row] as usize);
            if !records.kept[1][line]
                || [sample, taxon].iter().any(|name| is_ignored(name, self.ignored))
            {
                continue;
            }
            let is_annotation = || HeaderRole::of(taxon).is_some_and(HeaderRole::is_annotation);
            if !matches.as_ref().map_or_else(is_annotation, |found| found.targets[line].is_none()) {
                return Err(
                    bad_abundance(sample, taxon, &text(row)).at(records.table.rows.places[row])
                );
            }
            self.roles.give(TAXON, taxon, Role::Annotation, Evidence::Numbers);
            records.kept[1][line] = false;
        }
        self.marks = [Mark::Cover, Mark::Yes].into_iter().find_map(|mark| {
            let row = records.rows().find(|&row| kind(row) == Entry::Mark(mark))?;
            let [sample, taxon] = records.sample_and_taxon(row);
            Some(MarkSeen::new(mark, &text(row), sample, taxon))
        });
        let is_gap = |&row: &usize| {
            kind(row) == Entry::Unknown
                || (kind(row) == Entry::Mark(Mark::Dot) && self.marks.is_none())
        };
        let mut gaps = records.rows().filter(is_gap);
        if let Some(row) = gaps.next() {
            let ([sample, taxon], cell) =
                (records.sample_and_taxon(row), column.cell(column.codes[row]));
            let shown = if cell.is_blank() { "an empty cell".into() } else { text(row) };
            let shown = if shown.is_empty() { "NA" } else { &shown };
            let Warning { kind, message } = missing_warning(shown, 1 + gaps.count(), sample, taxon);
            let advice =
                message!["; with ", flag("abundance-column").is("none"), " every row counts"];
            self.warnings.push(message.then(advice).warning(kind));
        }
        Ok(())
    }
}

/// What a cell of the abundances holds.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Number,
    Unknown,
    Mark(Mark),
    Fault,
}

/// The distinct names in some columns, joined by `_`, and each row's. The number 7 and the text `7`
/// are one name.
fn joined_names(
    table: &Narrow,
    columns: &[usize],
    decoder: &mut NameDecoder,
) -> Result<(Vec<String>, Vec<u32>)> {
    let (mut names, mut of_row) = (vec![Vec::new()], vec![0; table.rows.places.len()]);
    for &column in columns {
        let cells = table.column(column);
        let (own, mut longer) = (cells.names(decoder), Vec::new());
        let (mut by_code, mut by_name) = (HashMap::default(), HashMap::default());
        for (row, (name, &code)) in of_row.iter_mut().zip(&cells.codes).enumerate() {
            let key = (*name, code);
            if let Some(&known) = by_code.get(&key) {
                *name = known;
                continue;
            }
            let part = &own[code as usize];
            require_calculated(part).map_err(|error| error.at(table.rows.places[row]))?;
            *name = *by_name.entry((key.0, part)).or_insert_with(|| {
                longer.push([&names[key.0 as usize][..], std::slice::from_ref(part)].concat());
                longer.len() as u32 - 1
            });
            by_code.insert(key, *name);
        }
        names = longer;
    }
    let mut merged = CodedColumn::default();
    for parts in &names {
        let name = if parts.contains(&String::new()) { String::new() } else { parts.join("_") };
        let count = merged.distinct().len();
        merged.push(&Cell::Text(name.as_bytes().into()))?;
        if merged.distinct().len() == count && !name.is_empty() {
            let error = Error::input(format!("two samples would both be called {}", quoted(&name)));
            return Err(error.advise("change the order of the columns that are joined"));
        }
    }
    of_row.iter_mut().for_each(|name| *name = merged.codes[*name as usize]);
    Ok((merged.names(decoder), of_row))
}
