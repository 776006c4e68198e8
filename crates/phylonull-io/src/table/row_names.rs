//! Decides which column of a wide table names its rows, and whether those are samples or taxa.

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::interpreter::Interpreter;
use super::lines::Oddity;
use super::orientation::{self, Border};
use super::roles::{COLUMN, Evidence, Role};
use super::sparse::first_repeat;
use super::wide::Wide;
use crate::headers::HeaderRole;
use crate::wording::quoted;
use crate::{Error, Orientation, Result, Tips};

/// More columns of names and taxonomy than a table has; each may cost a pass over the tips.
const MOST_CANDIDATES: usize = 32;

/// A column that could name the rows, or several that an option joins.
pub(super) struct RowNames {
    /// None if the rows are only numbered.
    pub columns: Vec<usize>,
    pub names: Vec<String>,
    is_numeric: bool,
}

impl RowNames {
    fn is_unique(&self) -> bool {
        first_repeat(self.names.len(), |row| &self.names[row]).is_none()
    }

    fn header<'a>(&self, wide: &'a Wide) -> &'a str {
        self.columns.first().map_or("", |&column| wide.head.name(column))
    }

    fn role(&self, wide: &Wide) -> Option<HeaderRole> {
        wide.head.roles[*self.columns.first()?]
    }

    /// Whether it is the row numbers that R and pandas write.
    fn is_counter(&self, wide: &Wide) -> bool {
        let counts_from =
            |from: usize| (from..).zip(&self.names).all(|(n, name)| name.parse() == Ok(n));
        self.role(wide) == Some(HeaderRole::RowNumber) && (counts_from(0) || counts_from(1))
    }
}

pub(super) fn choose(
    wide: &mut Wide,
    reader: &mut Interpreter<'_>,
) -> Result<(RowNames, Orientation)> {
    let (chosen, orientation, evidence) = match given_names(wide, reader)? {
        Some(given) => given,
        None => detect(wide, reader)?,
    };
    let role = if orientation == Orientation::TaxaInRows { Role::Taxa } else { Role::Samples };
    for &column in &chosen.columns {
        reader.roles.give(COLUMN, wide.head.name(column), role, evidence);
    }
    Ok((chosen, orientation))
}

/// The names in the columns that `--sample-column` or `--taxon-column` gives.
fn given_names(
    wide: &mut Wide,
    reader: &mut Interpreter<'_>,
) -> Result<Option<(RowNames, Orientation, Evidence)>> {
    let (columns, orientation, option) = match wide.head.taxon {
        Some(column) => (vec![column], Orientation::TaxaInRows, "taxon-column"),
        None if wide.head.samples.is_empty() => return Ok(None),
        None => (wide.head.samples.clone(), Orientation::SamplesInRows, "sample-column"),
    };
    if reader.orientation.is_some_and(|given| given.0 != orientation) {
        let cause =
            message![flag(option), " names the rows, and ", flag("orientation"), " disagrees"];
        return Err(Error::input(cause).advise("give one of them"));
    }
    let asides = columns.iter().filter_map(|&c| wide.set_aside.iter().position(|one| one.0 == c));
    let parts: Vec<_> =
        asides.collect::<Vec<_>>().into_iter().map(|at| set_aside(wide, at)).collect();
    let joined = |row: usize| {
        let parts: Vec<_> = parts.iter().map(|part| part.names[row].as_str()).collect();
        if parts.iter().all(|part| part.is_empty()) { String::new() } else { parts.join("_") }
    };
    let names = (0..wide.places.len()).map(joined).collect();
    reader.roles.give_margins(orientation.kinds(), Evidence::Option);
    Ok(Some((RowNames { columns, names, is_numeric: false }, orientation, Evidence::Option)))
}

fn detect(
    wide: &mut Wide,
    reader: &mut Interpreter<'_>,
) -> Result<(RowNames, Orientation, Evidence)> {
    let (mut candidates, tips) = (candidates(wide), reader.tips);
    let header = &wide.head.header.names;
    let may_be_taxon = candidates[0].is_numeric && wide.head.roles[0].is_none();
    let first_is_taxon =
        may_be_taxon && tips.is_some_and(|tips| tips.matches(&header[..1]).count() > 0);
    let usual = usual_choice(wide, &candidates, first_is_taxon).unwrap_or_else(|| {
        let names = (1..=wide.places.len()).map(|row| row.to_string()).collect();
        candidates.push(RowNames { columns: Vec::new(), names, is_numeric: true });
        candidates.len() - 1
    });
    let as_taxa = tips.map_or(usual, |tips| best_match(wide, &candidates, usual, tips));

    let orientation = reader.orient(|warnings| {
        let (usual, as_taxa) = (&candidates[usual], &candidates[as_taxa]);
        let is_data = |column: &usize| {
            !(header[*column].is_empty()
                || usual.columns.contains(column)
                || as_taxa.columns.contains(column))
        };
        let columns = (0..header.len()).filter(is_data).map(|c| header[c].as_str()).collect();
        let rows = as_taxa.columns.iter().flat_map(|_| &as_taxa.names).map(String::as_str);
        // The corner says nothing of the rows' other names.
        let corner = if as_taxa.role(wide) == Some(HeaderRole::Taxon) && !as_taxa.is_numeric {
            as_taxa
        } else {
            usual
        };
        let border = Border { rows: rows.collect(), columns, corner: corner.header(wide) };
        orientation::decide(&border, tips, warnings)
    })?;
    let is_by_taxon = orientation == Orientation::TaxaInRows;
    let chosen = candidates.swap_remove(if is_by_taxon { as_taxa } else { usual });
    if let Some(tips) = tips.filter(|_| is_by_taxon && wide.head.header.place.is_some()) {
        require_header(wide, &chosen, tips)?;
    }
    if wide.head.header.may_be_short && chosen.columns == [0] {
        reader.warnings.push(short_header(&header[0], tips)?);
    }
    let option = flag(if is_by_taxon { "taxon-column" } else { "sample-column" });
    match chosen.columns[..] {
        [] => reader.warnings.push(
            message![
                "no column names the rows, so they are numbered from 1; ",
                option,
                " names one"
            ]
            .warning("numbered-rows"),
        ),
        [column] if column > 0 && !header[0].is_empty() => {
            let (name, first) = (quoted(chosen.header(wide)), quoted(&header[0]));
            reader.warnings.push(
                message![
                    "the rows are named by the column {name}, not by {first}; ",
                    option,
                    " settles that"
                ]
                .warning("name-column"),
            );
        }
        _ => {}
    }
    let evidence = match chosen.role(wide) {
        _ if is_by_taxon && as_taxa != usual => Evidence::Tips,
        Some(role) if role.is_name() => Evidence::Header,
        _ if chosen.columns == [0] => Evidence::Position,
        _ => Evidence::Text,
    };
    Ok((chosen, orientation, evidence))
}

/// Rows that end with a separator look like those under R's short header.
fn short_header(corner: &str, tips: Option<&Tips>) -> Result<Warning> {
    const REMEDY: &str = "start the header with an empty cell";
    let is_tip = tips.is_some_and(|tips| tips.matches(&[corner]).count() > 0);
    let corner = quoted(corner);
    if is_tip {
        let cause = format!("the taxon {corner} stands above the names of the rows");
        return Err(Error::input(cause).advise(REMEDY));
    }
    let finding = format!(
        "each row ends with an empty cell beyond the header, and {corner} is taken to head the \
         names; if it belongs to the next column, {REMEDY}"
    );
    Ok(Warning::new("shifted-header", finding))
}

fn set_aside(wide: &mut Wide, index: usize) -> RowNames {
    let (column, cells) = &wide.set_aside[index];
    let mut names = cells.names(&mut wide.decoder);
    if cells.has_repeats() {
        names = cells.codes.iter().map(|&code| names[code as usize].clone()).collect();
    }
    let is_numeric = cells.distinct().all(|cell| !cell.is_text());
    RowNames { columns: vec![*column], names, is_numeric }
}

/// The first column, those with a header for names, and those that are text in every row.
fn candidates(wide: &mut Wide) -> Vec<RowNames> {
    let asides = 0..wide.set_aside.len().min(MOST_CANDIDATES);
    let mut candidates: Vec<_> = asides.map(|index| set_aside(wide, index)).collect();
    let texts = wide.odd.iter().filter(|run| run.oddity == Oddity::Text);
    let in_first_row = texts.clone().take_while(|run| run.row == 0).take(MOST_CANDIDATES);
    for column in in_first_row.map(|run| run.columns.start) {
        let own = texts.clone().filter(|run| run.columns.start == column);
        let names: Vec<_> = own.map(|run| wide.texts.get(run.text as usize).to_owned()).collect();
        if names.len() == wide.places.len() {
            candidates.push(RowNames { columns: vec![column as usize], names, is_numeric: false });
        }
    }
    candidates
}

/// The candidate that names the rows if the tips have no say: the first column, unless that is
/// plainly something else. There is none if every column is a taxon.
fn usual_choice(wide: &Wide, candidates: &[RowNames], first_is_taxon: bool) -> Option<usize> {
    let (first, role) = (&candidates[0], wide.head.roles[0]);
    let is_plain_text = !first.is_numeric && !role.is_some_and(HeaderRole::is_annotation);
    if role.is_some_and(HeaderRole::is_name) || (is_plain_text && first.is_unique()) {
        return Some(0);
    }
    let is_counter = first.is_counter(wide);
    let other =
        |fits: &dyn Fn(&RowNames) -> bool| (1..candidates.len()).find(|&i| fits(&candidates[i]));
    let is_named = |one: &RowNames| one.role(wide).is_some_and(HeaderRole::is_name);
    let is_unnamed_text =
        |one: &RowNames| !one.is_numeric && one.role(wide).is_none() && one.is_unique();
    // Names after a counter are taken even if they repeat, because that must be an error.
    other(&|one| is_counter && one.columns == [1] && (is_named(one) || is_unnamed_text(one)))
        .or_else(|| {
            // Under R's short header, a column of numbers may have its neighbour's name.
            let is_trusted =
                |one: &RowNames| !one.is_numeric || !wide.head.header.was_short || is_counter;
            let may_replace =
                |one: &RowNames| !is_plain_text || one.role(wide) == Some(HeaderRole::Sample);
            other(&|one| is_named(one) && is_trusted(one) && may_replace(one) && one.is_unique())
        })
        .or_else(|| if first_is_taxon { other(&is_unnamed_text) } else { Some(0) })
}

/// The candidate in which most names are tips.
fn best_match(wide: &Wide, candidates: &[RowNames], usual: usize, tips: &Tips) -> usize {
    let is_mostly_tips = |names: &[String]| {
        2 * names.iter().filter(|name| tips.find(name).is_some()).count() > names.len()
    };
    let is_settled = || {
        let usual = &candidates[usual];
        is_mostly_tips(&wide.head.header.names)
            || (!usual.is_counter(wide) && is_mostly_tips(&usual.names))
    };
    if candidates.len() == 1 || is_settled() {
        return usual;
    }
    let matched = |(index, one): (usize, &RowNames)| {
        // Row numbers and abundances can be numbered tips by chance.
        let is_chance =
            one.is_numeric && (one.is_counter(wide) || (index != usual && !one.is_unique()));
        let count = if is_chance { 0 } else { tips.matches(&one.names).count() };
        (count, index == usual, std::cmp::Reverse(index))
    };
    candidates.iter().enumerate().map(matched).max().map_or(usual, |best| best.2.0)
}

/// Refuses a table whose first row is a taxon with its abundances.
fn require_header(wide: &Wide, taxa: &RowNames, tips: &Tips) -> Result<()> {
    let corner = taxa.header(wide);
    let mut others = wide.head.header.names.iter().filter(|name| *name != corner);
    if !corner.is_empty()
        && others.any(|name| name.parse::<f64>().is_ok())
        && tips.matches(&[corner]).count() > 0
    {
        let cause =
            format!("the table has no header: its first row is the taxon {}", quoted(corner));
        return Err(Error::input(cause).advise("add a row that names the samples"));
    }
    Ok(())
}
