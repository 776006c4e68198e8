//! Tells a long table from a wide one of few columns, and which of its columns is which.
//!
//! Headers decide if they can, and then the tips. What neither decides is an error.

use phylonull::diagnostic::flag;
use phylonull::message;

use crate::grid::{Cell, CodedColumns, Header, NumberReader};
use crate::headers::{HeaderRole, header_key};
use crate::input::NameDecoder;
use crate::wording::listed;
use crate::{Error, Result, TableFormat, Tips};

/// A table that is long, or might be.
#[derive(Debug, Clone)]
pub(super) struct Narrow {
    pub header: Header,
    pub roles: Vec<Option<HeaderRole>>,
    pub rows: CodedColumns,
    pub format: Option<TableFormat>,
    pub numbers: NumberReader,
}

const PARTS: [HeaderRole; 3] = [HeaderRole::Sample, HeaderRole::Taxon, HeaderRole::Abundance];

/// The columns of a long table.
#[derive(Debug, Clone, Copy)]
pub(super) struct LongLayout {
    pub sample: usize,
    pub taxon: usize,
    /// With none, each row is one individual.
    pub abundance: Option<usize>,
    pub has_header: bool,
    /// With no header, columns of numbers could have been meant the other way round.
    pub is_assumed: bool,
}

/// What is known of one column.
struct Facts<'a> {
    column: usize,
    header: &'a str,
    role: Option<HeaderRole>,
    /// Most of its rows are numbers, so that one bad cell does not make it text.
    is_numeric: bool,
    has_repeats: bool,
    /// The share of its distinct cells that are tips.
    tips: f64,
    header_is_number: bool,
    header_is_tip: bool,
}

/// A guess at the columns of the sample, the taxon and the abundance.
type Order<'a> = [&'a Facts<'a>; 3];

/// Gives `None` for a wide table.
pub(super) fn find(table: &Narrow, tips: Option<&Tips>) -> Result<Option<LongLayout>> {
    let is_forced = matches!(table.format, Some(TableFormat::Long | TableFormat::Phylocom));
    let mut facts: Vec<_> =
        (0..table.roles.len()).filter_map(|c| Facts::of(table, c, tips)).collect();
    let has_row_names = facts.len() > 2 && facts[0].are_row_names(facts.len());
    facts.drain(..usize::from(has_row_names));
    let is_whole = table.rows.columns.iter().all(Option::is_some);
    let layout = match (&facts[..], table.format) {
        ([sample, abundance, taxon], Some(TableFormat::Phylocom)) if is_whole => {
            Some(layout(sample, taxon, Some(abundance), false))
        }
        (_, Some(TableFormat::Phylocom)) => None,
        ([a, b], _) if is_whole => of_two(a, b),
        ([a, b, c], _) if is_whole && named_parts(&facts) < 3 => {
            let may_lack_header = table.header.place.is_some() && !has_row_names;
            let three = Three { facts: [a, b, c], may_lack_header, has_tips: tips.is_some() };
            // Numbered rows may be a wide table's own names.
            let is_wide =
                three.is_wide() || (has_row_names && facts.iter().all(|one| one.is_numeric));
            if is_wide && !is_forced { None } else { three.layout(is_forced)? }
        }
        _ => by_headers(&facts)?,
    };
    if is_forced && layout.is_none() { Err(unclear()) } else { Ok(layout) }
}

fn unclear() -> Error {
    Error::ambiguity("it is not clear which columns hold the samples, the taxa and the abundances")
        .advise(message![
            "head them sample, taxon and abundance, or give ",
            flag("table-format").is("wide").is("phylocom")
        ])
}

fn layout(
    sample: &Facts,
    taxon: &Facts,
    abundance: Option<&Facts>,
    has_header: bool,
) -> LongLayout {
    let abundance = abundance.map(|facts| facts.column);
    LongLayout {
        sample: sample.column,
        taxon: taxon.column,
        abundance,
        has_header,
        is_assumed: false,
    }
}

/// For how many of the three parts there is a column with a usual header.
fn named_parts(facts: &[Facts]) -> usize {
    PARTS.iter().filter(|&&part| facts.iter().any(|one| one.is(part))).count()
}

impl<'a> Facts<'a> {
    /// Gives `None` for a column that was not wanted, or is empty.
    fn of(table: &'a Narrow, column: usize, tips: Option<&Tips>) -> Option<Self> {
        let (cells, header) = (table.rows.columns[column].as_ref()?, &table.header.names[column]);
        if header.is_empty() && cells.distinct().all(|cell| cell.is_blank()) {
            return None;
        }
        let (role, first) = (table.roles[column], Cell::from_string(header));
        let vote = |cell: Cell<'_>| if cell.is_text() { -1i64 } else { 1 };
        let votes: Vec<_> = cells.distinct().map(vote).collect();
        let is_numeric = match cells.codes.len() {
            0 => first.is_number(),
            _ => cells.codes.iter().map(|&code| votes[code as usize]).sum::<i64>() >= 0,
        };
        let share_of_tips = |names: &[String]| {
            tips.map_or(0, |tips| tips.matches(names).count()) as f64 / names.len().max(1) as f64
        };
        // A column whose header gives it another part needs no pass over the tips.
        let names = match role {
            Some(HeaderRole::Abundance | HeaderRole::Sample) => Vec::new(),
            _ => cells.names(&mut NameDecoder::default()),
        };
        Some(Self {
            column,
            header,
            role,
            is_numeric,
            has_repeats: cells.has_repeats() || cells.distinct().any(|cell| cell == first),
            tips: share_of_tips(&names),
            header_is_number: first.is_number(),
            header_is_tip: role.is_none() && share_of_tips(std::slice::from_ref(header)) > 0.0,
        })
    }

    fn is(&self, role: HeaderRole) -> bool {
        self.role == Some(role)
    }

    /// Whether this, the first of `columns`, is what R and pandas put before the real ones.
    fn are_row_names(&self, columns: usize) -> bool {
        let is_spare = self.header.is_empty() || columns > 3;
        self.is(HeaderRole::RowNumber) && self.is_numeric && !self.has_repeats && is_spare
    }
}

/// A table with other columns too must name its three.
fn by_headers(facts: &[Facts]) -> Result<Option<LongLayout>> {
    if named_parts(facts) < 3 {
        return Ok(None);
    }
    let choose = |part: HeaderRole, word: &str| {
        let best = facts.iter().filter(|one| one.is(part)).map(|one| one.tips).fold(0.0, f64::max);
        let fitting: Vec<_> = facts.iter().filter(|one| one.is(part) && one.tips == best).collect();
        let plainest = fitting.iter().find(|one| header_key(one.header) == word);
        match (&fitting[..], plainest) {
            ([one], _) | (_, Some(one)) => Ok(*one),
            ([first, ..], _) if best > 0.0 => Ok(*first),
            _ => {
                let names = listed(fitting.iter().map(|one| one.header));
                Err(Error::ambiguity(format!("any of the columns {names} could be the {word}"))
                    .advise(format!("head one column '{word}'")))
            }
        }
    };
    let (sample, taxon) =
        (choose(HeaderRole::Sample, "sample")?, choose(HeaderRole::Taxon, "taxon")?);
    Ok(Some(layout(sample, taxon, Some(choose(HeaderRole::Abundance, "abundance")?), true)))
}

/// Two columns are a list of occurrences if both hold names.
fn of_two(a: &Facts, b: &Facts) -> Option<LongLayout> {
    let fits = |&(sample, taxon): &(&Facts, &Facts)| {
        let is_taxon = taxon.is(HeaderRole::Taxon) || (taxon.tips >= 0.5 && !taxon.is_numeric);
        let is_sample = match (sample.role, sample.is_numeric) {
            // The only sample of a wide table may be headed "sample" too.
            (Some(HeaderRole::Sample), true) => sample.column < taxon.column || taxon.has_repeats,
            (Some(HeaderRole::Sample), false) => true,
            (None, false) => sample.has_repeats && sample.column < taxon.column,
            _ => false,
        };
        is_taxon && is_sample
    };
    let (sample, taxon) = [(a, b), (b, a)].into_iter().find(fits)?;
    Some(layout(sample, taxon, None, !taxon.header_is_tip))
}

/// Three columns, not all of which have a usual header.
struct Three<'a> {
    facts: Order<'a>,
    may_lack_header: bool,
    has_tips: bool,
}

impl<'a> Three<'a> {
    /// A wide table has each name once in one column, and numbers or annotations in the others.
    fn is_wide(&self) -> bool {
        let has = |role| self.facts.iter().any(|one| one.is(role));
        let has_header = self.facts.iter().any(|one| one.role.is_some_and(HeaderRole::is_name));
        let heads_taxon = |one: &&Facts| {
            one.header_is_tip && one.is_numeric && (has_header || !one.header_is_number)
        };
        let texts: Vec<_> = self.facts.into_iter().filter(|one| !one.is_numeric).collect();
        let names = match texts[..] {
            [] => self.facts[0],
            [names] => names,
            [_, _] => {
                return has(HeaderRole::TaxonAnnotation) || self.facts.iter().any(heads_taxon);
            }
            _ => return true,
        };
        let starts_with_data = self.may_lack_header
            && names.column != self.facts[0].column
            && self.facts.iter().all(|one| one.header_is_number == one.is_numeric);
        let is_long = names.has_repeats
            || starts_with_data
            || (has(HeaderRole::Sample) && has(HeaderRole::Taxon));
        !is_long || self.facts.iter().any(heads_taxon)
    }

    fn has_header(&self, [_, taxon, abundance]: Order<'_>) -> bool {
        let is_data =
            abundance.header_is_number || (taxon.header_is_tip && abundance.role.is_none());
        !(self.may_lack_header && is_data) || taxon.is(HeaderRole::Taxon)
    }

    fn is_phylocom(&self, order: Order<'_>) -> bool {
        let [sample, taxon, abundance] = order.map(|one| one.column);
        !self.has_header(order) && sample < abundance && abundance < taxon
    }

    /// Whether the headers and the content allow an order.
    fn allows(&self, order: Order<'_>) -> bool {
        let [sample, taxon, abundance] = order;
        let is_misnamed = |(one, part): (&&Facts, HeaderRole)| {
            PARTS.iter().any(|&other| other != part && one.is(other))
        };
        // Abundances can be numbered tips by chance, and text cannot.
        let texts = self.facts.iter().filter(|one| !one.is_numeric);
        let best_text = texts.map(|one| one.tips).fold(0.0, f64::max);
        let is_taxon = match (taxon.is_numeric, best_text > 0.0) {
            _ if taxon.is(HeaderRole::Taxon) => true,
            (is_numeric, true) => !is_numeric && taxon.tips == best_text,
            _ if taxon.tips >= 0.5
                || (sample.is(HeaderRole::Sample) && abundance.is(HeaderRole::Abundance)) =>
            {
                true
            }
            (is_numeric, false) => {
                let is_unmatched = self.facts.iter().all(|one| one.tips < 0.5);
                self.is_phylocom(order) && is_unmatched && !(is_numeric && self.has_tips)
            }
        };
        let is_named_well = !self.has_header(order) || !order.iter().zip(PARTS).any(is_misnamed);
        abundance.is_numeric && is_taxon && is_named_well
    }

    fn layout(&self, is_forced: bool) -> Result<Option<LongLayout>> {
        let [a, b, c] = self.facts;
        let orders = [[a, c, b], [a, b, c], [b, a, c], [c, a, b], [b, c, a], [c, b, a]];
        let mut allowed: Vec<_> = orders.into_iter().filter(|&order| self.allows(order)).collect();
        // With no header, the sample comes first if it can.
        let leads = |order: &Order<'_>| order[0].column == a.column && !self.has_header(*order);
        if allowed.iter().any(leads) {
            allowed.retain(leads);
        }
        let order = match allowed[..] {
            [order] => order,
            [order, other] if self.is_phylocom(order) && order[1].tips >= other[1].tips => order,
            // As a wide table it gets a better message, about a repeated name or a lack of matches.
            _ if !is_forced
                && !a.is_numeric
                && b.is_numeric
                && c.is_numeric
                && !b.header_is_number =>
            {
                return Ok(None);
            }
            [] if !is_forced && !a.has_repeats => return Ok(None),
            _ => return Err(unclear()),
        };
        let ([sample, taxon, abundance], has_header) = (order, self.has_header(order));
        // One sample and a column of notes look the same, unless a header or a repeat tells.
        let is_told = taxon.has_repeats
            || sample.is(HeaderRole::Sample)
            || abundance.is(HeaderRole::Abundance);
        if has_header && taxon.column == a.column && !is_told && !is_forced {
            return Err(unclear());
        }
        let is_assumed =
            !has_header && (taxon.is_numeric || (sample.is_numeric && !self.is_phylocom(order)));
        Ok(Some(LongLayout { is_assumed, ..layout(sample, taxon, Some(abundance), has_header) }))
    }
}
