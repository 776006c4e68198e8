//! The data that the page's script reads.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use phylonull::columns::quantile_name;
use phylonull::{Dataset, Distances, Values};
use serde_json::{Value, json};

use super::input::Chapter;
use super::outline::Outline;
use super::{ReportInput, prose};
use crate::results::Significance;

const QUANTILE_STEPS: u32 = 128;
/// Quantiles are sent as whole numbers: the steps between them, in this many parts of an SD.
const PARTS_OF_SD: f64 = 1000.0;
const LISTED_TAXA: usize = 24;

/// The probabilities whose quantiles outline a null: fine enough for several modes and point
/// masses, and finest in the tails, where an even grid would leave long flat steps.
pub(super) fn probabilities() -> Vec<f64> {
    let angles =
        (1..QUANTILE_STEPS).map(|step| FRAC_PI_2 * f64::from(step) / f64::from(QUANTILE_STEPS));
    angles.map(|angle| (angle.sin().powi(2) * 1e5).round() / 1e5).collect()
}

pub(super) fn for_script(data: &Dataset, input: &ReportInput, chapters: &[Chapter]) -> Value {
    let groups = input.groups.as_ref().map(|groups| {
        let column = input.group_column.as_deref().unwrap_or("Group");
        json!({ "column": column, "names": groups.names(), "ofSample": groups.of_sample() })
    });
    let weighted = chapters[0].results.options.weighted;
    let samples = 0..data.table().samples().len();
    let tree = match data.distances() {
        Distances::Tree(tree) => {
            let tips = |sample| matched(data, sample).map(|(_, tip, _)| tip).collect();
            Outline::new(tree).for_script(samples.map(tips))
        }
        Distances::Matrix(_) => Value::Null,
    };
    json!({
        "samples": data.table().samples(),
        "groups": groups,
        "map": input.map.as_ref().map(|map| json!({ "names": map.names, "points": map.points })),
        "tree": tree,
        "taxa": leading_taxa(data),
        "probabilities": probabilities(),
        "partsOfSd": PARTS_OF_SD,
        "measures": chapters.iter().map(|section| measure(section, weighted)).collect::<Vec<_>>(),
    })
}

/// The taxon, tip and abundance of each of a sample's taxa that has a tip.
fn matched(data: &Dataset, sample: usize) -> impl Iterator<Item = (usize, u32, f64)> {
    let cells = data.table().sample(sample);
    cells.taxa.iter().zip(cells.abundances).filter_map(|(&taxon, &abundance)| {
        Some((taxon as usize, data.tip_of_taxon()[taxon as usize]?, abundance))
    })
}

/// The most abundant taxa of each sample, as indices into one list of names.
fn leading_taxa(data: &Dataset) -> Value {
    let (mut names, mut numbers) = (Vec::new(), HashMap::new());
    let list = |sample| {
        let mut taxa: Vec<_> = matched(data, sample).collect();
        taxa.sort_by(|a, b| b.2.total_cmp(&a.2));
        let number = |&(taxon, _, _): &(usize, u32, f64)| {
            *numbers.entry(taxon).or_insert_with(|| {
                names.push(&data.table().taxa()[taxon]);
                names.len() - 1
            })
        };
        taxa.iter().take(LISTED_TAXA).map(number).collect::<Vec<_>>()
    };
    let lists: Vec<_> = (0..data.table().samples().len()).map(list).collect();
    json!({ "names": names, "ofSample": lists })
}

fn measure(Chapter { layout, frame, results }: &Chapter, is_weighted_report: bool) -> Value {
    let own = |name: &str| layout.values.iter().copied().flatten().any(|own| own.name == name);
    let printed = frame.columns().iter().filter(|column| own(&column.name));
    let columns = printed.map(|column| match &column.values {
        Values::Text(cells) => json!([column.name, cells]),
        Values::Count(cells) => json!([column.name, cells]),
        Values::Number(cells) => json!([column.name, cells]),
    });

    let names = probabilities().into_iter().map(quantile_name);
    let quantiles: Vec<&[f64]> = names.filter_map(|name| frame.numbers(&name)).collect();
    let (mut nulls, mut numbers) = (Vec::new(), HashMap::new());
    let null_of_sample = results.rows.iter().enumerate().map(|(index, row)| {
        let in_parts = |value: f64| {
            let parts = row.standardised(value) * PARTS_OF_SD;
            parts.is_finite().then_some(parts.round() as i64)
        };
        let band = [in_parts(row.band[0])?, in_parts(row.band[1])?];
        let mut before = 0;
        let steps = quantiles.iter().map(|column| {
            let parts = in_parts(column[index])?;
            Some(parts - std::mem::replace(&mut before, parts))
        });
        let null = (band, steps.collect::<Option<Vec<_>>>()?);
        Some(*numbers.entry(null).or_insert_with_key(|(band, steps)| {
            nulls.push(json!({ "band": band, "steps": steps }));
            nulls.len() - 1
        }))
    });
    let null_of_sample: Vec<Option<usize>> = null_of_sample.collect();

    let verdicts = results.rows.iter().map(|row| match row.significance {
        Significance::Untested => "untested",
        Significance::NotSignificant => "neither",
        Significance::Clustered => "clustered",
        Significance::Overdispersed => "overdispersed",
    });
    json!({
        "column": results.metric.name,
        "acronym": results.metric.label,
        "title": results.metric.title,
        "weighting": prose::weighting(results, is_weighted_report),
        "meaning": results.metric.help,
        "caption": prose::caption(results),
        "columns": columns.collect::<Vec<_>>(),
        "verdicts": verdicts.collect::<Vec<_>>(),
        "misjudged": results.rows.iter().map(|row| u8::from(row.is_misjudged())).collect::<Vec<_>>(),
        "nulls": nulls,
        "nullOfSample": null_of_sample,
    })
}
