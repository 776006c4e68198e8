//! The report: one page of HTML that holds its own figures, data, style and script.

mod data;
mod methods;
mod outline;
mod prose;

use std::fmt::Write;

use phylonull::{Dataset, Distances, Error, Frame, Groups, Options, Progress, Result};

use crate::band_quantiles;
use crate::draw::{Figure, PAPER_WIDTH};
use crate::figures::{against_null, effects::by_group};
use crate::results::{Measure, Results, check_groups};
use crate::words::escaped;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// The files share one scope, and each uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("page/common.js"),
    include_str!("page/figures.js"),
    include_str!("page/map.js"),
    include_str!("page/table.js"),
    include_str!("page/null.js"),
    include_str!("page/tree.js"),
    include_str!("page/sample.js"),
    include_str!("page/main.js"),
);
/// Figures are laid out again for a phone, since shrinking them would shrink their type.
const NARROW_WIDTH: f64 = 360.0;

/// Where each sample lies on a map.
#[derive(Debug, Clone, PartialEq)]
pub struct Coordinates {
    names: [String; 2],
    points: Vec<[f64; 2]>,
}

impl Coordinates {
    /// Takes the names of the two axes, and each sample's x and y in the table's order.
    /// A sample with NaN is left off the map.
    pub fn new(names: [impl Into<String>; 2], points: Vec<[f64; 2]>) -> Self {
        Self { names: names.map(Into::into), points }
    }
}

/// The null of a run in words, which standard error, the report's head and its methods all use.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct NullDescription {
    /// Such as "uniform".
    pub model: String,
    /// "presence" or "abundance".
    pub data: String,
    /// Such as "the whole tree, 147 taxa".
    pub pool: String,
}

/// What a report shows besides its results. Start from [`ReportInput::default`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReportInput {
    /// The name of the tree's file; empty if it had none.
    pub tree_name: String,
    /// The name of the table's file; empty if it had none.
    pub table_name: String,
    /// What the samples are compared with.
    pub null: NullDescription,
    /// Groups for the figures and the table.
    pub groups: Option<Groups>,
    /// The column of metadata that gave those groups.
    pub group_column: Option<String>,
    /// The samples' places, for a map.
    pub map: Option<Coordinates>,
    /// Warnings about the input, which the page lists.
    pub warnings: Vec<String>,
}

/// What [`report`] returns.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The whole page.
    pub html: String,
    /// The warnings of the analyses. The page lists them after those about the input.
    pub warnings: Vec<String>,
}

/// One measure's part of the report.
struct Section<'a> {
    frame: &'a Frame,
    results: Results<'a>,
}

/// Runs `mpd`, `mntd` and `pd`, and makes a page of their results that works offline.
///
/// Each analysis takes the options that concern it, so PD stays unweighted in a weighted report.
/// A distance matrix has no PD and no picture of the tree.
pub fn report(
    data: &Dataset,
    options: &Options,
    input: &ReportInput,
    progress: &Progress,
) -> Result<Report> {
    let has_tree = matches!(data.distances(), Distances::Tree(_));
    check(data, options, input, has_tree)?;
    let mut analyses = Vec::new();
    let mut warnings: Vec<(Vec<&str>, String)> = Vec::new();
    for measure in Measure::ALL.into_iter().filter(|&one| has_tree || one != Measure::Pd) {
        let options = options_of(measure, options);
        let analysis = match measure {
            Measure::Mpd => phylonull::mpd,
            Measure::Mntd => phylonull::mntd,
            Measure::Pd => phylonull::pd,
        };
        let outcome = analysis(data, &options, progress)?;
        for warning in outcome.warnings {
            match warnings.iter_mut().find(|(_, seen)| *seen == warning) {
                Some((measures, _)) => measures.push(measure.acronym()),
                None => warnings.push((vec![measure.acronym()], warning)),
            }
        }
        analyses.push((outcome.frame, options));
    }
    let warnings: Vec<String> = warnings
        .iter()
        .map(|(measures, text)| format!("{}: {text}", measures.join(", ")))
        .collect();
    let sections = analyses.iter().map(|(frame, options)| {
        Ok(Section { frame, results: Results::new(frame, data, options, input.groups.as_ref())? })
    });
    let sections = sections.collect::<Result<Vec<_>>>()?;

    let html = filled(PAGE, |slot| match slot {
        "style" => STYLE.into(),
        "script" => SCRIPT.into(),
        "version" => env!("CARGO_PKG_VERSION").into(),
        "title" => escaped(&prose::title(input)),
        "finding" => prose::finding(&sections[0].results),
        "facts" => prose::facts(data, input),
        "summary" => prose::summary(&sections),
        "warnings" => prose::warnings(input.warnings.iter().chain(&warnings)),
        "methods" => escaped(&methods::paragraph(data, options, input, &sections)),
        "figures" => figures(&sections),
        // With no "<" in it, no name can end the script element that holds the data.
        "data" => data::for_script(data, input, &sections).to_string().replace('<', "\\u003c"),
        _ => unreachable!("the page has no slot {slot}"),
    });
    Ok(Report { html, warnings })
}

fn check(data: &Dataset, options: &Options, input: &ReportInput, has_tree: bool) -> Result<()> {
    let samples = data.table().samples().len();
    check_groups(input.groups.as_ref(), samples)?;
    let refuse = |message: &str| Err(Error::Options(message.into()));
    if !options.quantiles.is_empty() {
        return refuse("--quantiles does not apply to report; leave it out");
    }
    if options.no_root && !has_tree {
        return refuse("--no-root concerns PD, which needs a tree and not a matrix; leave it out");
    }
    match &input.map {
        Some(map) if map.points.len() != samples => refuse("--map needs a place for each sample"),
        Some(map) if !map.points.iter().any(|point| point.iter().all(|x| x.is_finite())) => {
            refuse("--map found no sample with both coordinates")
        }
        _ => Ok(()),
    }
}

fn options_of(measure: Measure, given: &Options) -> Options {
    let mut options = given.clone();
    options.weighted &= measure != Measure::Pd;
    options.no_root &= measure == Measure::Pd;
    options.pairs = given.pairs.filter(|_| measure == Measure::Mpd);
    if !band_quantiles(given).is_empty() {
        options.quantiles = data::probabilities();
        options.quantiles.extend(band_quantiles(given));
    }
    options
}

/// Every figure at both widths, in templates from which the script takes those on show.
fn figures(sections: &[Section]) -> String {
    let mut html = String::new();
    for Section { results, .. } in sections {
        for (layout, width) in [("wide", PAPER_WIDTH), ("narrow", NARROW_WIDTH)] {
            let mut add = |kind: &str, figure: Figure| {
                let id = format!("{}-{kind}-{layout}", results.measure.column());
                let _ = writeln!(html, r#"<template id="{id}">{}</template>"#, figure.svg());
            };
            add("samples", against_null(results, width));
            if let Some(groups) = results.groups {
                add("groups", by_group(results, groups, width));
            }
        }
    }
    html
}

/// Fills each `{{slot}}` in one pass, so that nothing filled in is taken for a slot.
fn filled(template: &str, content: impl Fn(&str) -> String) -> String {
    let pieces = template.split("{{").map(|piece| match piece.split_once("}}") {
        Some((slot, rest)) => content(slot) + rest,
        None => piece.into(),
    });
    pieces.collect()
}
