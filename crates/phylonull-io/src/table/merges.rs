//! Rows of a long table that were taken together, though they differ in a column that is not used.

use foldhash::HashMap;
use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::long_layout::LongLayout;
use super::narrow::Narrow;
use crate::headers::{HeaderRole, header_key};
use crate::wording::{listed, quoted};

/// A row, and the first row of its sample, of its taxon, and of both.
#[derive(Clone, Copy)]
struct Firsts {
    row: usize,
    of_sample: usize,
    of_taxon: usize,
    of_both: usize,
}

/// `records` gives each row that is used, with its sample and taxon.
pub(super) fn warnings(
    table: &Narrow,
    layout: &LongLayout,
    unused: &[usize],
    records: impl Iterator<Item = (usize, [u32; 2])>,
) -> Vec<Warning> {
    let (mut samples, mut taxa, mut cells) =
        (HashMap::default(), HashMap::default(), HashMap::default());
    let firsts = records.filter(|_| !unused.is_empty()).map(|(row, [sample, taxon])| Firsts {
        row,
        of_sample: *samples.entry(sample).or_insert(row),
        of_taxon: *taxa.entry(taxon).or_insert(row),
        of_both: *cells.entry((sample, taxon)).or_insert(row),
    });
    let (firsts, head): (Vec<_>, _) = (firsts.collect(), &table.head);
    let varies = |column: usize, within: fn(&Firsts) -> usize| {
        let cells = table.rows.columns[column].as_ref();
        cells.is_some_and(|it| firsts.iter().any(|one| it.codes[one.row] != it.codes[within(one)]))
    };
    let is_about_samples = |column: usize| {
        use HeaderRole::{Design, Sample, SampleAnnotation};
        matches!(head.roles[column], Some(Design | Sample | SampleAnnotation))
    };
    let could_divide_samples = |&column: &usize| {
        let Some(cells) = &table.rows.columns[column] else { return false };
        // A few values that do not follow the taxon may be blocks under any name.
        let has_classes =
            2 * cells.distinct().len() <= firsts.len() && varies(column, |one| one.of_taxon);
        match head.roles[column] {
            Some(HeaderRole::TaxonAnnotation) => false,
            _ if is_about_samples(column) || has_classes => varies(column, |one| one.of_sample),
            // A column with no repeats only numbers the records.
            _ => cells.has_repeats() && varies(column, |one| one.of_both),
        }
    };
    let mut differing: Vec<_> = unused.iter().copied().filter(could_divide_samples).collect();
    differing.sort_by_key(|&column| !is_about_samples(column));
    let of_samples = differing.first().map(|&likeliest| {
        let mut joined = [&layout.samples[..], &[likeliest]].concat();
        joined.sort_unstable();
        let joined: Vec<_> = joined.into_iter().map(|column| head.name(column)).collect();
        let differing = listed(differing.iter().map(|&column| head.name(column)));
        message![
            "rows that differ in {differing} are merged into one sample; to keep them apart, give ",
            flag("sample-column").is(joined.join(","))
        ]
        .warning("merged-rows")
    });
    let is_genus = |&&column: &&usize| {
        header_key(head.name(column)) == "genus" && varies(column, |one| one.of_taxon)
    };
    let of_taxa = unused.iter().find(is_genus).map(|&genus| {
        let (genus, taxon) = (quoted(head.name(genus)), quoted(head.name(layout.taxon)));
        let finding = format!("rows that differ in {genus} are merged into one taxon; if {taxon} holds epithets, join the two in one column");
        Warning::new("merged-genera", finding)
    });
    of_samples.into_iter().chain(of_taxa).collect()
}
