//! Makes a community of a wide table: leaves out what is no data, and checks the rest.

use phylonull::Community;
use phylonull::diagnostic::Warning;

use super::sparse::{bad_abundance, first_repeat, missing_warning};
use super::wide::{Oddities, Wide};
use super::{row_names, totals};
use crate::grid::short_row;
use crate::headers::HeaderRole;
use crate::wording::{counted, listed, quoted};
use crate::{Error, Orientation, Result, Tips};

/// A column of text may hold a number in one cell of this many, as a taxonomy can.
const STRAY_NUMBERS: usize = 20;

pub(super) fn resolve(
    mut wide: Wide,
    tips: Option<&Tips>,
    given: Option<Orientation>,
    warnings: &mut Vec<Warning>,
) -> Result<Community> {
    if wide.places.is_empty() {
        return Err(Error::input("the table has no rows under its header"));
    }
    let (mut names, orientation) = row_names::choose(&mut wide, tips, given, warnings)?;
    let extra = read_other_set_asides(&mut wide, names.column)?;
    let is_by_sample = orientation == Orientation::SamplesInRows;
    let mut columns = abundance_columns(&wide, names.column, is_by_sample, tips, warnings)?;
    let mut rows: Vec<_> = (0..wide.places.len()).collect();

    std::mem::take(&mut wide.numbers).settle(&mut wide.values, warnings)?;
    let cells = |row: usize| {
        let span = row.checked_sub(1).map_or(0, |before| wide.ends[before])..wide.ends[row];
        let stored = wide.columns[span.clone()].iter().zip(&wide.values[span]);
        let (stored, values) = (stored.map(|(&column, &n)| (column as usize, n)), &wide.values);
        extra.iter().map(move |&(column, start)| (column, values[start + row])).chain(stored)
    };
    let margins = [(&mut rows, &names.names[..]), (&mut columns, &wide.header.names[..])];
    totals::leave_out(margins, cells, tips, warnings);
    let table =
        Resolved { wide: &wide, names: &names.names, rows: &rows, columns: &columns, is_by_sample };
    table.check_names()?;
    table.check_cells(warnings)?;
    warnings.extend(wide.decoder.warning());

    let mut numbers = vec![None; wide.roles.len()];
    columns.iter().zip(0..).for_each(|(&column, number)| numbers[column] = Some(number));
    let row_names = rows.iter().map(|&row| std::mem::take(&mut names.names[row])).collect();
    let header = &mut wide.header.names;
    let column_names = columns.iter().map(|&column| std::mem::take(&mut header[column])).collect();
    let numbers = &numbers;
    let kept = |&row: &usize| cells(row).filter_map(move |(column, n)| Some((numbers[column]?, n)));
    let table = Community::new(row_names, column_names, rows.iter().map(kept))?;
    Ok(if is_by_sample { table } else { table.transposed() })
}

/// Gives each such column, and where its values start.
fn read_other_set_asides(wide: &mut Wide, names: Option<usize>) -> Result<Vec<(usize, usize)>> {
    let others = std::mem::take(&mut wide.set_aside).into_iter().filter(|one| Some(one.0) != names);
    others.map(|(column, cells)| Ok((column, wide.read_as_numbers(column, &cells)?))).collect()
}

/// Leaves out the columns of names, text and annotations.
fn abundance_columns(
    wide: &Wide,
    names: Option<usize>,
    are_taxa: bool,
    tips: Option<&Tips>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>> {
    let (header, none) = (&wide.header.names, Oddities::default());
    let odd = |column: usize| wide.oddities[column].as_deref().unwrap_or(&none);
    let mut kept: Vec<_> = (0..header.len()).filter(|&column| Some(column) != names).collect();
    let is_doubtful =
        |column: &usize| wide.roles[*column].is_some() || odd(*column).texts.iter().len() > 0;
    let mut doubtful: Vec<_> = kept.iter().copied().filter(is_doubtful).collect();
    let tips = tips.filter(|_| are_taxa);
    if let Some(tips) = tips {
        let headers: Vec<_> = doubtful.iter().map(|&column| &header[column]).collect();
        let mut matches = tips.matches(&headers).targets.into_iter();
        doubtful.retain(|_| matches.next().flatten().is_none());
    }

    let (mut is_kept, mut left_out) = (vec![true; header.len()], Vec::new());
    for column in doubtful {
        let Oddities { texts: words, blanks, missing, zeros, .. } = odd(column);
        let texts = words.iter().len();
        let numbers = wide.places.len() - blanks - missing - texts;
        is_kept[column] = match wide.roles[column] {
            Some(HeaderRole::RowNumber) if column == 0 || numbers == 0 => false,
            Some(HeaderRole::TaxonAnnotation) => false,
            Some(HeaderRole::SampleAnnotation) if are_taxa || numbers == 0 => false,
            Some(role) if role.is_name() && texts == 0 && column == 1 && wide.header.was_short => {
                let name = quoted(&header[1]);
                return Err(Error::input(format!(
                    "the header is one cell short, yet starts with {name}"
                ))
                .advise("name every column, and quote any cell that holds the separator"));
            }
            // A sample may be called SP or "site". Unlike a column of IDs, it lacks some taxa.
            Some(role) if role.is_name() && (are_taxa || numbers < texts) => false,
            Some(role) if role.is_name() => texts + zeros + blanks > 0 || kept.len() == 1,
            _ if texts == 0 => true,
            _ if tips.is_some() => numbers > texts,
            _ => STRAY_NUMBERS * numbers >= texts || words.iter().all(looks_like_abundance),
        };
        if !is_kept[column] && !header[column].is_empty() && numbers + texts > 0 {
            left_out.push(&header[column]);
        }
    }
    if !left_out.is_empty() {
        let count = counted(left_out.len(), "column is", "columns are");
        warnings.push(Warning::new(
            "columns-left-out",
            format!("{count} left out as holding no abundances: {}", listed(left_out)),
        ));
    }
    kept.retain(|&column| is_kept[column]);
    if kept.is_empty() {
        return Err(Error::input("no column of the table holds abundances").advise(
            "write them as numbers (1 and 0 for presence), and check the separator; \
             if the table is long, head its columns sample, taxon and abundance",
        ));
    }
    Ok(kept)
}

/// Whether text is a mistyped or coded abundance, such as `<5`, `12%`, `1O`, `x` or `TRUE`.
fn looks_like_abundance(text: &str) -> bool {
    const MARKS: [&str; 12] =
        ["x", "o", "r", "t", "f", "true", "false", "yes", "no", "present", "absent", "nd"];
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    (letters <= 1 && !text.starts_with(char::is_alphabetic))
        || MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// The part of a wide table that is data.
struct Resolved<'a> {
    wide: &'a Wide,
    names: &'a [String],
    rows: &'a [usize],
    columns: &'a [usize],
    is_by_sample: bool,
}

impl Resolved<'_> {
    fn sample_and_taxon(&self, row: usize, column: usize) -> (&str, &str) {
        let (row, column) = (&self.names[row], &self.wide.header.names[column]);
        if self.is_by_sample { (row, column) } else { (column, row) }
    }

    fn check_cells(&self, warnings: &mut Vec<Warning>) -> Result<()> {
        let wide = self.wide;
        if let Some((place, length)) = wide.shortest
            && self.columns.last().is_some_and(|&last| last >= length)
        {
            return Err(short_row(place, length, wide.roles.len()));
        }
        let odd = || self.columns.iter().filter_map(|&c| Some((c, wide.oddities[c].as_deref()?)));
        let faults = odd().filter_map(|(column, odd)| Some((odd.first_fault.as_ref()?, column)));
        if let Some(((row, shown), column)) =
            faults.min_by_key(|&(fault, column)| (fault.0, column))
        {
            let (sample, taxon) = self.sample_and_taxon(*row, column);
            let place = format!("{}, column {}", wide.places[*row], column + 1);
            return Err(bad_abundance(sample, taxon, shown).at(place));
        }
        let missing = || odd().filter(|(_, odd)| odd.missing > 0);
        if let Some((row, column)) = missing().map(|(c, odd)| (odd.first_missing_row, c)).min() {
            let (sample, taxon) = self.sample_and_taxon(row, column);
            let count = missing().map(|(_, odd)| odd.missing).sum();
            warnings.push(missing_warning(count, sample, taxon));
        }
        Ok(())
    }

    fn check_names(&self) -> Result<()> {
        let Self { wide, rows, columns, .. } = *self;
        let kinds = if self.is_by_sample { ["sample", "taxon"] } else { ["taxon", "sample"] };
        let row_place = |index: usize| wide.places[rows[index]].to_string();
        let column_place = |index: usize| format!("column {}", columns[index] + 1);
        let margins: [(_, _, &dyn Fn(usize) -> String); 2] =
            [(self.names, rows, &row_place), (&wide.header.names, columns, &column_place)];
        for ((all, kept, place), kind) in margins.into_iter().zip(kinds) {
            if let Some(index) = kept.iter().position(|&index| all[index].is_empty()) {
                let error = Error::input(format!("this {kind} has no name")).at(place(index));
                return Err(error.advise("name it, or remove it"));
            }
            if let Some((first, again)) = first_repeat(kept.len(), |index| &all[kept[index]]) {
                let (name, first) = (quoted(&all[kept[first]]), place(first));
                let cause = format!("the {kind} name {name} is repeated from {first}");
                return Err(Error::input(cause).at(place(again)).advise(
                    "rename or merge the repeats; if the table is long, head its columns \
                     sample, taxon and abundance",
                ));
            }
        }
        Ok(())
    }
}
