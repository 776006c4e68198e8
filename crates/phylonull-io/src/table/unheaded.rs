//! The layout of a table of two or three columns whose headers are unusual, or are data.

use super::long_layout::{Facts, LongLayout, by_headers, unclear};
use super::narrow::Narrow;
use super::roles::Evidence;
use crate::headers::HeaderRole;
use crate::{Result, TableFormat, Tips};

const PARTS: [HeaderRole; 3] = [HeaderRole::Sample, HeaderRole::Taxon, HeaderRole::Abundance];

/// A guess at the columns of the sample, the taxon and the abundance.
type Order<'a> = [&'a Facts<'a>; 3];

/// The layout of any narrow table. Gives `None` for a wide one.
pub(super) fn layout_of(table: &Narrow, tips: Option<&Tips>) -> Result<Option<LongLayout>> {
    let ((facts, has_row_names), head) = (Facts::of_all(table, tips), &table.head);
    let is_forced = table.must_be_long();
    let has_options = head.taxon.is_some() || head.abundance.is_some() || !head.samples.is_empty();
    let is_headed = has_options || (head.has(HeaderRole::Sample) && head.has(HeaderRole::Taxon));
    let layout = match (&facts[..], table.format) {
        ([sample, abundance, taxon], Some(TableFormat::Phylocom)) if !has_options => {
            let layout = layout(sample, taxon, Some(abundance), false);
            Some(LongLayout { evidence: [Evidence::Option; 3], ..layout })
        }
        (_, Some(TableFormat::Phylocom)) => None,
        ([a, b], _) if !is_forced || !has_options => of_two(a, b),
        ([a, b, c], _) if !is_headed => {
            let may_lack_header = head.header.place.is_some() && !has_row_names;
            let three = Three { facts: [a, b, c], may_lack_header, has_tips: tips.is_some() };
            // Numbered rows may be a wide table's own names.
            let is_wide =
                three.is_wide() || (has_row_names && facts.iter().all(|one| one.is_numeric));
            match is_wide && !is_forced {
                true if three.may_be_records() => by_headers(table, &facts)?,
                true => None,
                false => {
                    three.layout(is_forced).or_else(|unclear| match three.may_be_records() {
                        true => by_headers(table, &facts)?.map(Some).ok_or(unclear),
                        false => Err(unclear),
                    })?
                }
            }
        }
        _ => by_headers(table, &facts)?,
    };
    if is_forced && layout.is_none() { Err(unclear()) } else { Ok(layout) }
}

fn layout(
    sample: &Facts,
    taxon: &Facts,
    abundance: Option<&Facts>,
    has_header: bool,
) -> LongLayout {
    let evidence = |facts: Option<&Facts>, part, otherwise| match facts {
        Some(facts) if !(has_header && facts.is(part)) => otherwise,
        _ => Evidence::Header,
    };
    let of_taxon = if taxon.tips() > 0.0 { Evidence::Tips } else { Evidence::Position };
    LongLayout {
        samples: vec![sample.column],
        taxon: taxon.column,
        abundance: abundance.map(|facts| facts.column),
        evidence: [
            evidence(Some(sample), HeaderRole::Sample, Evidence::Position),
            evidence(Some(taxon), HeaderRole::Taxon, of_taxon),
            evidence(abundance, HeaderRole::Abundance, Evidence::Numbers),
        ],
        has_header,
        is_assumed: false,
    }
}

/// Two columns are a list of occurrences if both hold names.
fn of_two(a: &Facts, b: &Facts) -> Option<LongLayout> {
    let fits = |&(sample, taxon): &(&Facts, &Facts)| {
        let is_taxon = taxon.is(HeaderRole::Taxon) || (taxon.tips() >= 0.5 && !taxon.is_numeric);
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

    /// Whether it may list sightings, with a third column such as a year.
    fn may_be_records(&self) -> bool {
        let is_no_count = |one: &&Facts| {
            !one.header_is_number && !one.is(HeaderRole::Abundance) && !one.may_count()
        };
        let texts = self.facts.iter().filter(|one| !one.is_numeric);
        self.facts.iter().all(is_no_count)
            && texts
                .clone()
                .all(|one| one.has_repeats || one.role.is_some_and(HeaderRole::is_annotation))
            && texts.count() > 0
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
        let best_text = texts.map(|one| one.tips()).fold(0.0, f64::max);
        let is_taxon = match (taxon.is_numeric, best_text > 0.0) {
            _ if taxon.is(HeaderRole::Taxon) => true,
            (is_numeric, true) => !is_numeric && taxon.tips() == best_text,
            _ if taxon.tips() >= 0.5
                || (sample.is(HeaderRole::Sample) && abundance.is(HeaderRole::Abundance)) =>
            {
                true
            }
            (is_numeric, false) => {
                let is_unmatched = self.facts.iter().all(|one| one.tips() < 0.5);
                self.is_phylocom(order) && is_unmatched && !(is_numeric && self.has_tips)
            }
        };
        let is_named_well = !self.has_header(order) || !order.iter().zip(PARTS).any(is_misnamed);
        let may_count =
            !self.has_header(order) || abundance.is(HeaderRole::Abundance) || abundance.may_count();
        abundance.is_numeric && may_count && is_taxon && is_named_well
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
            [order, other] if self.is_phylocom(order) && order[1].tips() >= other[1].tips() => {
                order
            }
            // As a wide table it gets a better message, about a repeated name or a lack of matches.
            _ if !is_forced
                && !a.is_numeric
                && b.is_numeric
                && c.is_numeric
                && !b.header_is_number =>
            {
                return if self.may_be_records() { Err(unclear()) } else { Ok(None) };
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
