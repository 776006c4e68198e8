//! Which margin of a wide table is the taxa.

use phylonull::diagnostic::{Message, Warning, flag};
use phylonull::{Community, message};

use super::roles::{COLUMN, Evidence, LineKind, ROW};
use crate::Orientation::{SamplesInRows, TaxaInRows};
use crate::headers::HeaderRole;
use crate::names::{is_sequence, looks_like_sample, looks_like_taxon};
use crate::wording::{grouped, listed, quoted};
use crate::{Error, Orientation, Result, Tips};

impl Orientation {
    /// 0 if the taxa are the rows, and 1 if they are the columns.
    pub(super) fn taxa_axis(self) -> usize {
        usize::from(self == SamplesInRows)
    }

    /// What the samples are, and what the taxa.
    pub(super) fn kinds(self) -> [LineKind; 2] {
        if self == SamplesInRows { [ROW, COLUMN] } else { [COLUMN, ROW] }
    }

    fn other(self) -> Self {
        if self == SamplesInRows { TaxaInRows } else { SamplesInRows }
    }
}

fn remedy() -> Message {
    message![
        "give ",
        flag("orientation").is("samples-in-rows"),
        " or ",
        flag("orientation").is("taxa-in-rows")
    ]
}

/// The names round a table.
pub(super) struct Border<'a> {
    pub rows: Vec<&'a str>,
    pub columns: Vec<&'a str>,
    /// The header of the row names.
    pub corner: &'a str,
}

impl<'a> Border<'a> {
    pub fn of(table: &'a Community) -> Self {
        let names = |names: &'a [String]| names.iter().map(String::as_str).collect();
        Self { rows: names(table.samples()), columns: names(table.taxa()), corner: "" }
    }

    fn taxa(&self, way: Orientation) -> &[&'a str] {
        if way == TaxaInRows { &self.rows } else { &self.columns }
    }

    fn by_corner(&self) -> Option<Orientation> {
        match HeaderRole::of(self.corner)? {
            HeaderRole::Sample => Some(SamplesInRows),
            HeaderRole::Taxon => Some(TaxaInRows),
            _ => None,
        }
    }

    /// The way in which most taxa, and few samples, have names of a kind.
    fn by_names(&self, is_of_kind: fn(&str) -> bool) -> Option<Orientation> {
        let share = |way| {
            let names = self.taxa(way);
            names.iter().filter(|name| is_of_kind(name)).count() as f64 / names.len() as f64
        };
        let fits = |&way: &Orientation| share(way) >= 0.6 && share(way.other()) < 0.3;
        [SamplesInRows, TaxaInRows].into_iter().find(fits)
    }

    /// Says that stronger evidence went against the corner.
    fn overruling(&self, way: Orientation, evidence: &str) -> Option<Warning> {
        let (corner, taxa) = (quoted(self.corner), way.kinds()[1].many);
        (self.by_corner()? != way).then(|| {
            message![
                "the {taxa} are taken as the taxa, as they are {evidence}, though the header \
                 {corner} suggests otherwise; ",
                flag("orientation"),
                " settles which way the table lies"
            ]
            .warning("guessed-orientation")
        })
    }
}

/// A BIOM table's rows are its taxa, unless it was made from a table that lay the other way.
pub(super) fn of_biom(
    table: &Community,
    tips: Option<&Tips>,
    warnings: &mut Vec<Warning>,
) -> (Orientation, Evidence) {
    let is_turned = |tips: &Tips| {
        let samples = table.samples();
        table.taxa().iter().all(|taxon| tips.find(taxon).is_none())
            && tips.matches(table.taxa()).count() == 0
            && TipFit { matched: tips.matches(samples).count(), of: samples.len() }.is_good()
            && !are_serial(&samples.iter().map(String::as_str).collect::<Vec<_>>())
    };
    if !tips.is_some_and(is_turned) {
        return (TaxaInRows, Evidence::Format);
    }
    warnings.push(
        message![
            "its samples are tips and its observations are not, so it is transposed; ",
            flag("orientation"),
            " settles which way it lies"
        ]
        .warning("transposed"),
    );
    (SamplesInRows, Evidence::Tips)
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
    border: &Border<'_>,
    tips: Option<&Tips>,
    warnings: &mut Vec<Warning>,
) -> Result<(Orientation, Evidence)> {
    let Some(tips) = tips else { return without_tips(border, warnings) };
    let (hint, taxa) = (border.by_corner(), |way| border.taxa(way));
    let mut by_tips = |way| {
        warnings.extend(border.overruling(way, "tips"));
        Ok((way, Evidence::Tips))
    };
    let ranked = |count: &dyn Fn(&[&str]) -> usize| {
        let fit = |way| (way, TipFit { matched: count(taxa(way)), of: taxa(way).len() });
        let (columns, rows) = (fit(SamplesInRows), fit(TaxaInRows));
        if rows.1.share() > columns.1.share() { (rows, columns.1) } else { (columns, rows.1) }
    };

    // Samples named by numbers can be tips by chance, and hide taxa that match only loosely.
    let exact = |names: &[&str]| names.iter().filter(|name| tips.find(name).is_some()).count();
    let ((way, best), other) = ranked(&exact);
    if best.is_good() && other.matched == 0 && (hint == Some(way) || !are_numbers(taxa(way))) {
        return by_tips(way);
    }
    let ((way, best), other) = ranked(&|names| tips.matches(names).count());
    if best.matched == 0 {
        // Matching will say that nothing fits, with examples.
        let by_names = || border.by_names(looks_like_taxon).unwrap_or(SamplesInRows);
        return Ok(
            hint.map_or_else(|| (by_names(), Evidence::Names), |way| (way, Evidence::Header))
        );
    }
    let is_contested = other.is_good() || other.matched >= best.matched;
    let is_suspect = hint.is_some_and(|hint| hint != way) && are_serial(taxa(way));
    let (rows, columns) = if way == TaxaInRows { (best, other) } else { (other, best) };
    let [rows, columns] =
        [rows, columns].map(|fit| format!("{} of {}", grouped(fit.matched), grouped(fit.of)));
    let finding = format!("{rows} row names and {columns} column names are tips");
    match hint {
        _ if !is_contested && !is_suspect => by_tips(way),
        Some(hint) if is_contested && (hint == way || other.is_good()) => {
            let corner = quoted(border.corner);
            warnings.push(
                message![
                    "{finding}, so the header {corner} decides: the table is read as {hint}; if \
                     that is wrong, give ",
                    flag("orientation")
                ]
                .warning("guessed-orientation"),
            );
            Ok((hint, Evidence::Header))
        }
        _ => {
            Err(Error::ambiguity(format!("{finding}, so either could be the taxa"))
                .advise(remedy()))
        }
    }
}

fn without_tips(
    border: &Border<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<(Orientation, Evidence)> {
    if let Some(way) = border.by_names(is_sequence) {
        warnings.extend(border.overruling(way, "sequences"));
        return Ok((way, Evidence::Names));
    }
    let rows = listed(&border.rows);
    let by_samples = || border.by_names(looks_like_sample).map(Orientation::other);
    let cause = match (border.by_corner(), border.by_names(looks_like_taxon).or_else(by_samples)) {
        (Some(corner), Some(names)) if corner != names => {
            let (corner, what) =
                (quoted(border.corner), if names == TaxaInRows { "taxa" } else { "samples" });
            format!(
                "the names suggest that the rows, {rows}, are {what}, and their header {corner} does not"
            )
        }
        (Some(corner), _) => return Ok((corner, Evidence::Header)),
        (None, _) => format!("nothing tells whether the rows, {rows}, are samples or taxa"),
    };
    Err(Error::ambiguity(cause).advise(remedy()))
}

fn are_numbers(names: &[&str]) -> bool {
    2 * names.iter().filter(|name| name.parse::<u64>().is_ok()).count() >= names.len()
}

/// Whether names look like 1, 2, 3 and so on, with a few gaps.
fn are_serial(names: &[&str]) -> bool {
    names.iter().all(|name| name.parse::<usize>().is_ok_and(|number| number <= 2 * names.len()))
}
