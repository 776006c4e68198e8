//! Standardised effect sizes, which can be compared where the samples' nulls differ.

use phylonull::Groups;

use super::marks::{Marks, measure_name};
use crate::draw::{
    BAND, Canvas, Figure, INK, Key, Label, MARGIN, NamedRows, Path, Scale, Stroke, extent,
    lower_axis,
};
use crate::results::{NORMAL_LIMIT, ResultRow, Results};
use crate::words::{counted, grouped};

const MOST_NAMED_ROWS: usize = 60;
const MEDIAN: Stroke = Stroke::solid(INK, 2.0);
/// Unnamed rows are too thin to see, so this many stripes show the mean of their bands.
const MOST_STRIPES: usize = 240;

/// A row for each sample, with the band of that sample's own null.
pub(super) fn by_sample(results: &Results, width: f64) -> Figure {
    let marks = Marks::new(results, width, |row| row.ses.is_finite());
    let mut members = vec![Vec::new(); results.samples.len()];
    for row in &marks.rows {
        members[row.sample].push(*row);
    }
    members.retain(|rows| !rows.is_empty());
    let key = |rows: &[&ResultRow]| (results.group(rows[0]), median(rows));
    members.sort_by(|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    let mut place = vec![0; results.samples.len()];
    for (index, rows) in members.iter().enumerate() {
        place[rows[0].sample] = index;
    }

    let mut canvas = Canvas::new(width);
    let top = marks.legend(&mut canvas, &marks.null_keys(), true) + 16.0;
    let names: Vec<&str> = members.iter().map(|rows| &*results.samples[rows[0].sample]).collect();
    let lanes = NamedRows::draw(&mut canvas, top, &names, 28.0, MOST_NAMED_ROWS);
    let order = if results.groups.is_some() { "group and effect size" } else { "effect size" };
    lanes.describe(&mut canvas, &format!("{}, by {order}", counted(names.len(), "sample")));

    let band = |row: &ResultRow| row.band.map(|end| row.standardised(end));
    let values = marks.rows.iter().flat_map(|row| band(row).into_iter().chain([row.ses]));
    let x = effect_scale(values, [lanes.left, width - MARGIN]);
    guides(&mut canvas, &lanes, names.len(), &x);
    let (mut bands, per_stripe) = (Path::default(), members.len().div_ceil(MOST_STRIPES).max(1));
    for (stripe, samples) in members.chunks(per_stripe).enumerate() {
        let rows = samples.concat();
        let mean =
            |end: usize| rows.iter().map(|row| band(row)[end]).sum::<f64>() / rows.len() as f64;
        let (first, last) = (stripe * per_stripe, stripe * per_stripe + samples.len() - 1);
        let ys = [lanes.bar(first, 0.7)[0], lanes.bar(last, 0.7)[1]];
        bands.rectangle([0, 1].map(|end| x.at(mean(end))), ys);
    }
    canvas.fill(&bands, BAND);
    let bottom = effect_axis(&mut canvas, results, &x, [top, lanes.bottom + 6.0]);
    marks.draw(&mut canvas, |_, row| (x.at(row.ses), lanes.middle(place[row.sample])));
    let bottom = marks.note(&mut canvas, bottom, true);
    canvas.finish(bottom, &format!("Effect size of {} in each sample", measure_name(results)))
}

/// A strip of samples for each group, with its median and its count of significant samples.
pub(crate) fn by_group(results: &Results, groups: &Groups, width: f64) -> Figure {
    let marks = Marks::new(results, width, |row| row.ses.is_finite());
    let mut members = vec![Vec::new(); groups.names().len()];
    for row in &marks.rows {
        members[results.group(row)].push(*row);
    }

    let mut canvas = Canvas::new(width);
    let keys = [
        (Key::Line(MEDIAN), "Median".into()),
        (Key::Line(Stroke::NORMAL_RULE), "Normal rule: ±1.96".into()),
    ];
    let top = marks.legend(&mut canvas, &keys, false) + 22.0;
    let names: Vec<&str> = groups.names().iter().map(String::as_str).collect();
    let lanes = NamedRows::draw(&mut canvas, top, &names, 64.0, MOST_NAMED_ROWS);
    lanes.describe(&mut canvas, &counted(names.len(), "group"));

    let mut right = width - MARGIN;
    if lanes.are_named && !crate::band_quantiles(results.options).is_empty() {
        canvas.text((right, top - 8.0), "P < 0.05", Label::QUIET.ending());
        for (group, rows) in members.iter().enumerate() {
            let significant = rows.iter().filter(|row| row.significance.is_significant()).count();
            let text = format!("{} of {}", grouped(significant), grouped(rows.len()));
            canvas.text((right, lanes.middle(group)), &text, Label::TEXT.ending());
        }
        right -= if marks.rows.len() < 1000 { 64.0 } else { 88.0 };
    }
    let x = effect_scale(marks.rows.iter().map(|row| row.ses), [lanes.left, right]);
    guides(&mut canvas, &lanes, names.len(), &x);
    let bottom = effect_axis(&mut canvas, results, &x, [top, lanes.bottom + 6.0]);

    // Steps of the golden ratio, taken in order of effect size, keep neighbours apart.
    let mut order: Vec<usize> = (0..marks.rows.len()).collect();
    order.sort_by(|&a, &b| marks.rows[a].ses.total_cmp(&marks.rows[b].ses));
    let (mut offsets, mut steps) = (vec![0.0; order.len()], vec![0.5; names.len()]);
    for index in order {
        let group = results.group(marks.rows[index]);
        let spread = (members[group].len() as f64 / 12.0).min(1.0) * 0.62 * lanes.pitch;
        offsets[index] = (steps[group] - 0.5) * spread;
        steps[group] = (steps[group] + 0.618_034_f64).fract();
    }
    marks.draw(&mut canvas, |index, row| {
        (x.at(row.ses), lanes.middle(results.group(row)) + offsets[index])
    });
    let mut medians = Path::default();
    for (group, rows) in members.iter().enumerate().filter(|(_, rows)| rows.len() > 1) {
        medians.line(lanes.bar(group, 0.76).map(|y| (x.at(median(rows)), y)));
    }
    canvas.stroke(&medians, MEDIAN);
    let bottom = marks.note(&mut canvas, bottom, false);
    canvas.finish(bottom, &format!("Effect sizes of {} in each group", measure_name(results)))
}

fn median(rows: &[&ResultRow]) -> f64 {
    let mut sizes: Vec<f64> = rows.iter().map(|row| row.ses).collect();
    sizes.sort_by(f64::total_cmp);
    f64::midpoint(sizes[(sizes.len() - 1) / 2], sizes[sizes.len() / 2])
}

fn effect_scale(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Scale {
    Scale::linear(extent(values.chain([-2.5, 2.5])), pixels)
}

/// Faint lines that lead the eye from each name to its marks.
fn guides(canvas: &mut Canvas, lanes: &NamedRows, count: usize, x: &Scale) {
    let mut path = Path::default();
    for lane in (0..count).filter(|_| lanes.are_named) {
        path.line(x.pixels.map(|end| (end, lanes.middle(lane))));
    }
    canvas.stroke(&path, Stroke::GRID);
}

/// Draws the axis, zero and the normal rule, and returns where they end.
fn effect_axis(canvas: &mut Canvas, results: &Results, x: &Scale, [top, bottom]: [f64; 2]) -> f64 {
    let rule = Stroke::NORMAL_RULE;
    for (at, stroke) in [(0.0, Stroke::NULL_MEAN), (-NORMAL_LIMIT, rule), (NORMAL_LIMIT, rule)] {
        canvas.line((x.at(at), top), (x.at(at), bottom), stroke);
    }
    let title = format!("Standardised effect size of {}", measure_name(results));
    let bottom = lower_axis(canvas, x, bottom, Some(&title));
    // The hints share the title's line where there is room.
    let roomy = x.pixels[1] - x.pixels[0] > 480.0;
    let y = if roomy { bottom - 8.0 } else { bottom + 9.0 };
    canvas.text((x.pixels[0], y), "← clustered", Label::QUIET);
    canvas.text((x.pixels[1], y), "overdispersed →", Label::QUIET.ending());
    y + 8.0
}
