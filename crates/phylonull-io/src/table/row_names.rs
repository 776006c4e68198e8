//! Decides which column of a wide table names its rows, and whether those are samples or taxa.

use phylonull::diagnostic::Warning;

use super::orientation;
use super::orientation::Margin;
use super::sparse::first_repeat;
use super::wide::Wide;
use crate::headers::HeaderRole;
use crate::wording::quoted;
use crate::{Error, Orientation, Result, Tips};

/// More columns of names and taxonomy than a table has; each may cost a pass over the tips.
const MOST_CANDIDATES: usize = 32;

/// A column that could name the rows.
pub(super) struct RowNames {
    /// `None` if the rows are only numbered.
    pub column: Option<usize>,
    pub names: Vec<String>,
    is_numeric: bool,
}

impl RowNames {
    fn is_unique(&self) -> bool {
        first_repeat(self.names.len(), |row| &self.names[row]).is_none()
    }

    fn header<'a>(&self, wide: &'a Wide) -> &'a str {
        self.column.map_or("", |column| &wide.header.names[column])
    }

    fn role(&self, wide: &Wide) -> Option<HeaderRole> {
        wide.roles[self.column?]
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
    tips: Option<&Tips>,
    given: Option<Orientation>,
    warnings: &mut Vec<Warning>,
) -> Result<(RowNames, Orientation)> {
    let mut candidates = candidates(wide);
    let header = &wide.header.names;
    let may_be_taxon = candidates[0].is_numeric && wide.roles[0].is_none();
    let first_is_taxon =
        may_be_taxon && tips.is_some_and(|tips| tips.matches(&header[..1]).count() > 0);
    let usual = usual_choice(wide, &candidates, first_is_taxon).unwrap_or_else(|| {
        let names = (1..=wide.places.len()).map(|row| row.to_string()).collect();
        candidates.push(RowNames { column: None, names, is_numeric: true });
        candidates.len() - 1
    });
    let as_taxa = tips.map_or(usual, |tips| best_match(wide, &candidates, usual, tips));

    let orientation = given.map_or_else(
        || {
            let (usual, as_taxa) = (&candidates[usual], &candidates[as_taxa]);
            let is_data = |&column: &usize| {
                !header[column].is_empty()
                    && ![usual.column, as_taxa.column].contains(&Some(column))
            };
            let columns = (0..header.len()).filter(is_data).map(|c| header[c].as_str()).collect();
            let rows = as_taxa.column.iter().flat_map(|_| &as_taxa.names).map(String::as_str);
            let margin = Margin { rows: rows.collect(), columns, corner: usual.header(wide) };
            orientation::decide(&margin, tips, warnings)
        },
        Ok,
    )?;
    let is_by_taxon = orientation == Orientation::TaxaInRows;
    let chosen = candidates.swap_remove(if is_by_taxon { as_taxa } else { usual });
    if let Some(tips) = tips.filter(|_| is_by_taxon && wide.header.place.is_some()) {
        require_header(wide, &chosen, tips)?;
    }
    if wide.header.may_be_short && chosen.column == Some(0) {
        const REMEDY: &str = "start the header with an empty cell";
        let corner = quoted(&header[0]);
        if tips.is_some_and(|tips| tips.matches(&header[..1]).count() > 0) {
            let cause = format!("the taxon {corner} stands above the names of the rows");
            return Err(Error::input(cause).advise(REMEDY));
        }
        warnings.push(Warning::new(
            "shifted-header",
            format!(
                "each row ends with an empty cell beyond the header, and {corner} is taken to head \
                 the names; if it belongs to the next column, {REMEDY}"
            ),
        ));
    }
    match chosen.column {
        None => warnings.push(Warning::new(
            "numbered-rows",
            "no column names the rows, so they are numbered from 1",
        )),
        Some(1..) if !header[0].is_empty() => {
            let (name, first) = (quoted(chosen.header(wide)), quoted(&header[0]));
            warnings.push(Warning::new(
                "name-column",
                format!("the rows are named by the column {name}, not by {first}"),
            ));
        }
        Some(_) => {}
    }
    Ok((chosen, orientation))
}

/// The first column, those with a header for names, and those that are text in every row.
fn candidates(wide: &mut Wide) -> Vec<RowNames> {
    let mut candidates = Vec::new();
    for (column, cells) in wide.set_aside.iter().take(MOST_CANDIDATES) {
        let mut names = cells.names(&mut wide.decoder);
        if cells.has_repeats() {
            names = cells.codes.iter().map(|&code| names[code as usize].clone()).collect();
        }
        let is_numeric = cells.distinct().all(|cell| !cell.is_text());
        candidates.push(RowNames { column: Some(*column), names, is_numeric });
    }
    let texts = (0..).zip(&wide.oddities).filter_map(|(c, odd)| Some((c, &odd.as_ref()?.texts)));
    let whole = texts.filter(|(_, texts)| texts.iter().len() == wide.places.len());
    for (column, texts) in whole.take(MOST_CANDIDATES) {
        let names = texts.iter().map(str::to_owned).collect();
        candidates.push(RowNames { column: Some(column), names, is_numeric: false });
    }
    candidates
}

/// The candidate that names the rows if the tips have no say: the first column, unless that is
/// plainly something else. There is none if every column is a taxon.
fn usual_choice(wide: &Wide, candidates: &[RowNames], first_is_taxon: bool) -> Option<usize> {
    let (first, role) = (&candidates[0], wide.roles[0]);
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
    other(&|one| is_counter && one.column == Some(1) && (is_named(one) || is_unnamed_text(one)))
        .or_else(|| {
            // Under R's short header, a column of numbers may have its neighbour's name.
            let is_trusted =
                |one: &RowNames| !one.is_numeric || !wide.header.was_short || is_counter;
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
        is_mostly_tips(&wide.header.names)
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
    let mut others = wide.header.names.iter().filter(|name| *name != corner);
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
