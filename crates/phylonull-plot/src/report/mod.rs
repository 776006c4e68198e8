//! The report: one page of HTML that holds its own figures, data, style and script.

mod data;
mod input;
mod outline;
mod prose;

pub use input::{Coordinates, NullDescription, ReportInput};

use std::fmt::Write;

use phylonull::description::ReportContent;
use phylonull::{Dataset, Error, Options, Result};

use self::input::Chapter;
use crate::band_quantiles;
use crate::draw::{Figure, PAPER_WIDTH};
use crate::figures::against_null;
use crate::figures::effects::by_group;
use crate::results::Results;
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

/// The quantiles of each null that the page draws; none if there are no P values.
pub fn report_quantiles(options: &Options) -> Vec<f64> {
    let band = band_quantiles(options);
    if band.is_empty() { band } else { [data::probabilities(), band].concat() }
}

/// Makes a page of results that works offline. A distance matrix gets no picture of a tree.
pub fn report(data: &Dataset, content: &ReportContent, input: &ReportInput) -> Result<String> {
    if input.map.as_ref().is_some_and(|map| map.points.len() != data.table().samples().len()) {
        return Err(Error::Data("each sample needs a place on the map".into()));
    }
    let chapters = content.sections.iter().map(|section| {
        let (layout, frame) = (&section.description.layout, &section.rows);
        let results = Results::new(layout, frame, data, &section.options, input.groups.as_ref())?;
        Ok(Chapter { layout, frame, results })
    });
    let chapters = chapters.collect::<Result<Vec<_>>>()?;

    let html = filled(PAGE, |slot| match slot {
        "style" => STYLE.into(),
        "script" => SCRIPT.into(),
        "version" => env!("CARGO_PKG_VERSION").into(),
        "title" => escaped(&prose::title(input)),
        "finding" => prose::finding(&chapters[0].results),
        "facts" => prose::facts(data, input),
        "summary" => prose::summary(&chapters),
        "warnings" => prose::warnings(input.warnings.iter()),
        "methods" => escaped(&content.methods.join(&input.null.pool)),
        "figures" => figures(&chapters),
        // With no "<" in it, no name can end the script element that holds the data.
        "data" => data::for_script(data, input, &chapters).to_string().replace('<', "\\u003c"),
        _ => unreachable!("the page has no slot {slot}"),
    });
    Ok(html)
}

/// Every figure at both widths, in templates from which the script takes those on show.
fn figures(chapters: &[Chapter]) -> String {
    let mut html = String::new();
    for Chapter { results, .. } in chapters {
        for (layout, width) in [("wide", PAPER_WIDTH), ("narrow", NARROW_WIDTH)] {
            let mut add = |kind: &str, figure: Figure| {
                let id = format!("{}-{kind}-{layout}", results.metric.name);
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
