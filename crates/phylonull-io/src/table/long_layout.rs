//! Tells a long table from a wide one, and which of its columns is which.
//!
//! Options decide first, then headers, then the tips. What none decides is an error.

use std::cell::OnceCell;

use phylonull::diagnostic::{Message, flag};
use phylonull::message;

use super::marks::Mark;
use super::narrow::Narrow;
use super::roles::Evidence;
use crate::grid::{Cell, CodedColumn, NumberReader, Place, Reading};
use crate::headers::{HeaderRole, header_key};
use crate::input::NameDecoder;
use crate::wording::{listed, quoted};
use crate::{Error, Result, Tips};

/// The columns of a long table.
#[derive(Debug, Clone)]
pub(super) struct LongLayout {
    pub samples: Vec<usize>,
    pub taxon: usize,
    /// With none, each row is one individual.
    pub abundance: Option<usize>,
    /// For the samples, the taxon and the abundance.
    pub evidence: [Evidence; 3],
    pub has_header: bool,
    /// With no header, columns of numbers could have been meant the other way round.
    pub is_assumed: bool,
}

/// What is known of one column.
pub(super) struct Facts<'a> {
    pub column: usize,
    pub header: &'a str,
    pub role: Option<HeaderRole>,
    /// Most of its rows are numbers or marks, so that one bad cell does not make it text.
    pub is_numeric: bool,
    pub has_repeats: bool,
    pub header_is_number: bool,
    pub header_is_tip: bool,
    cells: &'a CodedColumn,
    tips: Option<&'a Tips>,
    share_of_tips: OnceCell<f64>,
}

impl<'a> Facts<'a> {
    /// Those of each column that is held and not empty, but for R's row names.
    pub fn of_all(table: &'a Narrow, tips: Option<&'a Tips>) -> (Vec<Self>, bool) {
        let names = &table.head.header.names;
        let matches = tips.map(|tips| tips.matches(names).targets);
        let of = |column: usize| {
            let (cells, header) = (table.rows.columns[column].as_ref()?, &names[column]);
            let is_spare = header.is_empty() || (names.len() > 4 && !table.head.is_given(column));
            if is_spare && cells.distinct().all(|cell| cell.is_blank()) {
                return None;
            }
            let (role, first) = (table.head.roles[column], Cell::from_string(header));
            Some(Self {
                column,
                header,
                role,
                is_numeric: if cells.codes.is_empty() {
                    first.is_number()
                } else {
                    is_numeric(cells, role)
                },
                has_repeats: cells.has_repeats() || cells.distinct().any(|cell| cell == first),
                header_is_number: first.is_number(),
                header_is_tip: role.is_none()
                    && matches.as_ref().is_some_and(|m| m[column].is_some()),
                cells,
                tips,
                share_of_tips: OnceCell::new(),
            })
        };
        let mut facts: Vec<_> = (0..names.len()).filter_map(of).collect();
        let has_row_names = facts.len() > 2 && facts[0].are_row_names(facts.len());
        facts.drain(..usize::from(has_row_names));
        (facts, has_row_names)
    }

    pub fn is(&self, role: HeaderRole) -> bool {
        self.role == Some(role)
    }

    /// The share of its distinct cells that are tips. It costs a pass over the tips.
    pub fn tips(&self) -> f64 {
        let share = || {
            let tips = self
                .tips
                .filter(|_| !self.is(HeaderRole::Abundance) && !self.is(HeaderRole::Sample))?;
            let names = self.cells.names(&mut NameDecoder::default());
            Some(tips.matches(&names).count() as f64 / names.len().max(1) as f64)
        };
        *self.share_of_tips.get_or_init(|| share().unwrap_or(0.0))
    }

    /// Whether it could be the abundances, though its header does not say so.
    pub fn may_count(&self) -> bool {
        let is_year = |number: f64| (1800.0..=2100.0).contains(&number) && number.fract() == 0.0;
        let are_years = self.cells.codes.len() > 1
            && self.numbers().next().is_some()
            && self.numbers().all(is_year);
        let is_free = matches!(self.role, None | Some(HeaderRole::RowNumber | HeaderRole::Summary))
            || matches!(&*header_key(self.header), "mass" | "weight" | "size" | "stem");
        let is_id = ["id", "ID", "Id"].iter().any(|ending| self.header.ends_with(ending));
        self.is_numeric && is_free && !is_id && !are_years
    }

    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.cells.distinct().filter_map(|cell| {
            match NumberReader::default().read(&cell, 0, Place::Row(0)) {
                Reading::Number(number) => Some(number),
                _ => None,
            }
        })
    }

    /// Whether this, the first of `columns`, is what R and pandas put before the real ones.
    fn are_row_names(&self, columns: usize) -> bool {
        let is_spare = self.header.is_empty() || columns > 3;
        self.is(HeaderRole::RowNumber) && self.is_numeric && !self.has_repeats && is_spare
    }

    /// Whether rows that agree in this column agree in the other.
    fn determines(&self, other: &Self) -> bool {
        let first = self.cells.first_rows();
        let (own, other) = (&self.cells.codes, &other.cells.codes);
        (0..own.len()).all(|row| other[row] == other[first[own[row] as usize]])
    }

    fn rank(&self) -> usize {
        HeaderRole::ranked(self.header).map_or(usize::MAX, |found| found.1)
    }
}

fn is_numeric(cells: &CodedColumn, role: Option<HeaderRole>) -> bool {
    let is_word = |cell: &Cell<'_>| cell.is_text() && !cell.starts_with(b"=");
    let votes: Vec<_> =
        cells.distinct().map(|cell| if is_word(&cell) { -1i64 } else { 1 }).collect();
    let are_marks = || {
        // One letter may be a name, unless it is the only one.
        let is_letter = |cell: Cell<'_>| matches!(&cell, Cell::Text(t) if t.len() == 1 && t[0].is_ascii_alphabetic());
        let is_telling = role == Some(HeaderRole::Abundance) || !cells.distinct().all(is_letter);
        !role.is_some_and(HeaderRole::is_name)
            && is_telling
            && cells.distinct().all(|cell| !cell.is_text() || Mark::of(&cell).is_some())
    };
    cells.codes.iter().map(|&code| votes[code as usize]).sum::<i64>() >= 0 || are_marks()
}

pub(super) fn advice_if_long() -> Message {
    message![
        "if the table is long, name its columns with ",
        flag("sample-column"),
        ", ",
        flag("taxon-column"),
        " and ",
        flag("abundance-column")
    ]
}

pub(super) fn unclear() -> Error {
    Error::ambiguity("it is not clear which columns hold the samples, the taxa and the abundances")
        .advise(message![
            advice_if_long(),
            "; or give ",
            flag("table-format").is("wide").is("phylocom")
        ])
}

fn undecided(rivals: &[&Facts<'_>], what: &str, option: &'static str) -> Error {
    let names = listed(rivals.iter().map(|one| one.header));
    Error::ambiguity(format!("any of the columns {names} could be the {what}"))
        .advise(message!["choose with ", flag(option)])
}

/// The layout of a table with a header. Gives `None` for a wide table.
pub(super) fn by_headers(table: &Narrow, facts: &[Facts<'_>]) -> Result<Option<LongLayout>> {
    let (head, is_forced) = (&table.head, table.must_be_long());
    let Some((taxon, of_taxon)) = taxon_column(facts, head.taxon)? else { return Ok(None) };
    let others = |role: HeaderRole| -> Vec<_> {
        let is_free = |one: &&Facts| one.column != taxon.column && !head.is_given(one.column);
        facts.iter().filter(is_free).filter(|one| one.is(role)).collect()
    };
    let (samples, abundances) = (others(HeaderRole::Sample), others(HeaderRole::Abundance));
    let given: Vec<_> = facts.iter().filter(|one| head.samples.contains(&one.column)).collect();
    let unnamed = facts.iter().filter(|one| one.column != taxon.column && one.may_count());
    let unnamed: Vec<_> = unnamed.collect();
    if !is_forced {
        let named = if given.is_empty() { &samples } else { &given };
        match is_wide(facts, taxon, named, !abundances.is_empty(), unnamed.len()) {
            Some(true) => return Ok(None),
            Some(false) => {}
            None => return Err(unclear()),
        }
    }

    let (samples, of_samples) = match &samples[..] {
        _ if !given.is_empty() => (head.samples.clone(), Evidence::Option),
        [] => (vec![only_other(facts, taxon, table)?], Evidence::Position),
        rivals => (vec![sample_column(rivals)?.column], Evidence::Header),
    };
    let unnamed: Vec<_> =
        unnamed.into_iter().filter(|one| !samples.contains(&one.column)).collect();
    let (abundance, of_abundance) = match (head.abundance, &abundances[..], &unnamed[..]) {
        (Some(given), ..) => (given, Evidence::Option),
        (_, [_, ..], _) => (Some(abundance_column(&abundances)?.column), Evidence::Header),
        (_, _, [only]) if facts.len() == samples.len() + 2 => {
            (Some(only.column), Evidence::Numbers)
        }
        _ => (refuse_unnamed_counts(&unnamed).map(|()| None)?, Evidence::Header),
    };
    Ok(Some(LongLayout {
        samples,
        taxon: taxon.column,
        abundance,
        evidence: [of_samples, of_taxon, of_abundance],
        has_header: true,
        is_assumed: false,
    }))
}

/// A wide table has a row for each sample or for each taxon, and columns of numbers with no role.
/// Gives `None` if both readings fit.
fn is_wide(
    facts: &[Facts<'_>],
    taxon: &Facts<'_>,
    samples: &[&Facts<'_>],
    has_abundance: bool,
    unnamed: usize,
) -> Option<bool> {
    if facts.iter().any(|one| one.header_is_tip && one.is_numeric) && taxon.tips() < 0.5 {
        return Some(true);
    }
    let Some(sample) = samples.first() else { return Some(!taxon.has_repeats) };
    // Beside names of one kind, "Species" or "Plots" may head a count of them.
    let counts_taxa =
        taxon.is_numeric && taxon.tips() < 0.5 && (!sample.has_repeats || samples.len() > 1);
    let counts_samples = sample.is_numeric && !taxon.has_repeats;
    let has_own_rows = !taxon.has_repeats || samples.iter().any(|one| !one.has_repeats);
    Some(match unnamed {
        2.. => counts_taxa || counts_samples || (has_own_rows && !has_abundance),
        _ if has_abundance || !has_own_rows => false,
        0 => counts_samples && taxon.column < sample.column,
        _ if facts.len() == 3 => false,
        _ => return None,
    })
}

fn taxon_column<'a>(
    facts: &'a [Facts<'a>],
    given: Option<usize>,
) -> Result<Option<(&'a Facts<'a>, Evidence)>> {
    if let Some(given) = facts.iter().find(|one| Some(one.column) == given) {
        return Ok(Some((given, Evidence::Option)));
    }
    let best = |columns: &[&'a Facts<'a>]| {
        columns.iter().copied().rev().max_by(|a, b| a.tips().total_cmp(&b.tips()))
    };
    let headed: Vec<_> = facts.iter().filter(|one| one.is(HeaderRole::Taxon)).collect();
    if let [only] = headed[..]
        && only.tips() >= 0.5
    {
        return Ok(Some((only, Evidence::Header)));
    }
    // Other numbers can be numbered tips by chance.
    let texts = facts.iter().filter(|one| !one.is_numeric && !one.is(HeaderRole::Taxon));
    let by_header = best(&headed).filter(|one| one.tips() > 0.0);
    let by_tips = || best(&texts.collect::<Vec<_>>()).filter(|one| one.tips() >= 0.5);
    if let Some(found) = by_header.filter(|one| one.tips() >= 0.5).or_else(by_tips).or(by_header) {
        return Ok(Some((found, Evidence::Tips)));
    }
    let Some(&first) = headed.first() else { return Ok(None) };
    let are_alike = headed.iter().all(|one| one.determines(first) && first.determines(one));
    let chosen = headed.iter().find(|one| header_key(one.header) == "taxon").copied();
    match chosen.or(are_alike.then_some(first)) {
        Some(chosen) => Ok(Some((chosen, Evidence::Header))),
        // They may be a wide table's names and a sample called SP.
        None if !first.has_repeats => Ok(None),
        None => Err(undecided(&headed, "taxon", "taxon-column")),
    }
}

/// The likeliest column that lies within all the others, as plots do within sites.
fn sample_column<'a>(rivals: &[&'a Facts<'a>]) -> Result<&'a Facts<'a>> {
    let mut ranked = rivals.to_vec();
    ranked.sort_by_key(|one| one.rank());
    let last = HeaderRole::ranked("plots").map_or(0, |found| found.1).max(ranked[0].rank());
    let is_finest = |one: &&Facts| {
        header_key(one.header) == "sample" || rivals.iter().all(|other| one.determines(other))
    };
    if let Some(found) = ranked.into_iter().filter(|one| one.rank() <= last).find(is_finest) {
        return Ok(found);
    }
    let all: Vec<_> = rivals.iter().map(|one| one.header).collect();
    Err(undecided(rivals, "sample", "sample-column").advise(message![
        "choose with ",
        flag("sample-column"),
        ", or join them, as with ",
        flag("sample-column").is(all.join(","))
    ]))
}

/// The samples' column of a table that names none, if there is no choice.
fn only_other(facts: &[Facts<'_>], taxon: &Facts<'_>, table: &Narrow) -> Result<usize> {
    let is_free = |one: &&Facts| {
        let is_measure = one.is(HeaderRole::Abundance) || one.is(HeaderRole::TaxonAnnotation);
        one.column != taxon.column && !table.head.is_given(one.column) && !is_measure
    };
    let free: Vec<_> = facts.iter().filter(is_free).collect();
    let unnamed: Vec<_> =
        free.iter().copied().filter(|one| one.role.is_none() && !one.is_numeric).collect();
    match (&free[..], &unnamed[..]) {
        ([only], _) => Ok(only.column),
        (_, [only]) if facts.len() == 3 => Ok(only.column),
        ([], _) => Err(unclear()),
        _ => Err(undecided(&free, "sample", "sample-column")),
    }
}

fn abundance_column<'a>(rivals: &[&'a Facts<'a>]) -> Result<&'a Facts<'a>> {
    let is = |one: &Facts, key: &str| header_key(one.header) == key;
    let mut rivals = rivals.to_vec();
    if rivals.iter().any(|one| one.is_numeric && !is(one, "presence")) {
        rivals.retain(|one| one.is_numeric && !is(one, "presence"));
    }
    let first = rivals[0];
    let are_equal =
        |one: &&Facts| one.cells.codes == first.cells.codes && one.numbers().eq(first.numbers());
    let plainest = rivals.iter().copied().find(|one| is(one, "abundance"));
    let chosen = plainest.or(rivals.iter().all(are_equal).then_some(first));
    chosen.ok_or_else(|| undecided(&rivals, "abundance", "abundance-column"))
}

/// If unnamed counts have zeros, taking each row as an individual would change even presence.
fn refuse_unnamed_counts(unnamed: &[&Facts<'_>]) -> Result<()> {
    let has_zeros = |one: &&&Facts| {
        let is_zero: Vec<_> = one
            .cells
            .distinct()
            .map(|cell| {
                Mark::of(&cell) == Some(Mark::No)
                    || matches!(&*cell.name(&mut NameDecoder::default()), "0" | "0.0")
            })
            .collect();
        10 * one.cells.codes.iter().filter(|&&code| is_zero[code as usize]).count()
            > one.cells.codes.len()
    };
    let is_coordinate = |one: &&&Facts| matches!(&*header_key(one.header), "x" | "y" | "gx" | "gy");
    let Some(found) = unnamed.iter().filter(|one| !is_coordinate(one)).find(has_zeros) else {
        return Ok(());
    };
    let cause =
        format!("the column {} may hold the abundances, and has absences", quoted(found.header));
    Err(Error::ambiguity(cause)
        .advise(message!["give ", flag("abundance-column").is(found.header).is("none")]))
}
