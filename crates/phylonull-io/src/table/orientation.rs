//! Which margin of a wide table is the taxa.

use phylonull::diagnostic::{Message, Warning, flag};
use phylonull::{Community, message};

use crate::Orientation::{SamplesInRows, TaxaInRows};
use crate::headers::HeaderRole;
use crate::wording::{grouped, listed, quoted};
use crate::{Error, Orientation, Result, Tips};

fn remedy() -> Message {
    message![
        "give ",
        flag("orientation").is("samples-in-rows"),
        " or ",
        flag("orientation").is("taxa-in-rows")
    ]
}

/// The names round a table.
pub(super) struct Margin<'a> {
    pub rows: Vec<&'a str>,
    pub columns: Vec<&'a str>,
    /// The header of the row names.
    pub corner: &'a str,
}

/// Transposes a matrix, if its rows are the taxa.
pub(super) fn orient_rows(
    table: Community,
    tips: Option<&Tips>,
    given: Option<Orientation>,
    warnings: &mut Vec<Warning>,
) -> Result<Community> {
    let [rows, columns] =
        [table.samples(), table.taxa()].map(|names| names.iter().map(String::as_str).collect());
    let margin = Margin { rows, columns, corner: "" };
    let orientation = given.map_or_else(|| decide(&margin, tips, warnings), Ok)?;
    Ok(if orientation == TaxaInRows { table.transposed() } else { table })
}

/// A BIOM table's rows are its taxa, unless it was made from a table that lay the other way.
pub(super) fn orient_biom(
    table: Community,
    tips: Option<&Tips>,
    given: Option<Orientation>,
    warnings: &mut Vec<Warning>,
) -> Community {
    let is_turned = |tips: &Tips| {
        let samples = table.samples();
        table.taxa().iter().all(|taxon| tips.find(taxon).is_none())
            && tips.matches(table.taxa()).count() == 0
            && TipFit { matched: tips.matches(samples).count(), of: samples.len() }.is_good()
            && !are_serial(&samples.iter().map(String::as_str).collect::<Vec<_>>())
    };
    if given.is_none() && tips.is_some_and(is_turned) {
        warnings.push(Warning::new(
            "transposed",
            "its samples are tips and its observations are not, so it is transposed",
        ));
        return table.transposed();
    }
    if given == Some(SamplesInRows) { table.transposed() } else { table }
}

/// How many of a margin's names are tips.
#[derive(Clone, Copy)]
struct TipFit {
    matched: usize,
    of: usize,
}

impl TipFit {
    fn is_good(self) -> bool {
        self.matched > 0 && 2 * self.matched >= self.of
    }

    fn share(self) -> f64 {
        self.matched as f64 / self.of.max(1) as f64
    }
}

pub(super) fn decide(
    margin: &Margin<'_>,
    tips: Option<&Tips>,
    warnings: &mut Vec<Warning>,
) -> Result<Orientation> {
    let hint = match HeaderRole::of(margin.corner) {
        Some(HeaderRole::Sample) => Some(SamplesInRows),
        Some(HeaderRole::Taxon) => Some(TaxaInRows),
        _ => None,
    };
    let Some(tips) = tips else {
        return hint.ok_or_else(|| {
            let rows = listed(&margin.rows);
            Error::ambiguity(format!("nothing tells whether the rows, {rows}, are samples or taxa"))
                .advise(remedy())
        });
    };
    let taxa = |way| if way == TaxaInRows { &margin.rows } else { &margin.columns };
    let ranked = |count: &dyn Fn(&[&str]) -> usize| {
        let fit = |way| (way, TipFit { matched: count(taxa(way)), of: taxa(way).len() });
        let (columns, rows) = (fit(SamplesInRows), fit(TaxaInRows));
        if rows.1.share() > columns.1.share() { (rows, columns.1) } else { (columns, rows.1) }
    };

    // Samples named by numbers can be tips by chance, and hide taxa that match only loosely.
    let exact = |names: &[&str]| names.iter().filter(|name| tips.find(name).is_some()).count();
    let ((way, best), other) = ranked(&exact);
    if best.is_good() && other.matched == 0 && (hint == Some(way) || !are_numbers(taxa(way))) {
        return Ok(way);
    }
    let ((way, best), other) = ranked(&|names| tips.matches(names).count());
    if best.matched == 0 {
        // Matching will say that nothing fits, with examples.
        return Ok(hint.unwrap_or(SamplesInRows));
    }
    let is_contested = other.is_good() || other.matched >= best.matched;
    let is_suspect = hint.is_some_and(|hint| hint != way) && are_serial(taxa(way));
    let (rows, columns) = if way == TaxaInRows { (best, other) } else { (other, best) };
    let [rows, columns] =
        [rows, columns].map(|fit| format!("{} of {}", grouped(fit.matched), grouped(fit.of)));
    let finding = format!("{rows} row names and {columns} column names are tips");
    match hint {
        _ if !is_contested && !is_suspect => Ok(way),
        Some(hint) if is_contested && (hint == way || other.is_good()) => {
            let corner = quoted(margin.corner);
            warnings.push(
                message![
                    "{finding}, so the header {corner} decides: the table is read as {hint}; if \
                     that is wrong, give ",
                    flag("orientation")
                ]
                .warning("guessed-orientation"),
            );
            Ok(hint)
        }
        _ => {
            Err(Error::ambiguity(format!("{finding}, so either could be the taxa"))
                .advise(remedy()))
        }
    }
}

fn are_numbers(names: &[&str]) -> bool {
    2 * names.iter().filter(|name| name.parse::<u64>().is_ok()).count() >= names.len()
}

/// Whether names look like 1, 2, 3 and so on, with a few gaps.
fn are_serial(names: &[&str]) -> bool {
    names.iter().all(|name| name.parse::<usize>().is_ok_and(|number| number <= 2 * names.len()))
}
