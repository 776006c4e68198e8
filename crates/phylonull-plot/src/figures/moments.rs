//! The spread and shape of the null against richness.

use phylonull::columns::shared::TREE;
use phylonull::columns::{Layout, Role};
use phylonull::{Frame, Options, Result};

use crate::draw::{
    BLUE, Canvas, Figure, Key, MARGIN, Mark, MarkShape, PAPER_WIDTH, Path, Scale, Stroke, extent,
    left_axis, left_margin, legend, lower_axis,
};
use crate::results::{counts, numbers};

const PANEL_HEIGHT: f64 = 170.0;
/// Skewness and kurtosis beyond this would flatten the rest of a linear axis.
const LARGEST_LINEAR_SHAPE: f64 = 8.0;
const MOST_DOTS: usize = 40;

/// Draws the result of `moments`: standard deviation, skewness and kurtosis against richness.
///
/// A frame with a `tree` column gets a line for each tree.
pub fn moments_figure(layout: &Layout, frame: &Frame, options: &Options) -> Result<Figure> {
    let richness = counts(layout, frame, Role::Richness)?;
    let richness = |row: usize| richness[row].unwrap_or(0);
    let trees = frame.counts(TREE.name);
    let tree = |row: usize| trees.and_then(|trees| trees[row]);
    let mut order: Vec<usize> = (0..frame.rows()).collect();
    order.sort_by_key(|&row| (tree(row), richness(row)));
    let lines: Vec<&[usize]> = order.chunk_by(|&a, &b| tree(a) == tree(b)).collect();
    let stroke = Stroke::solid(BLUE, if lines.len() > 1 { 0.5 } else { 1.8 });

    let mut canvas = Canvas::new(PAPER_WIDTH);
    let name = format!("Null distribution of {}", options.metric.to_string().to_uppercase());
    let keys = [
        (Key::Line(stroke), name.clone()),
        (Key::Line(Stroke::NORMAL_RULE), "A normal distribution".into()),
    ];
    let mut bottom = legend(&mut canvas, MARGIN - 4.0, &keys) - 8.0;
    let mut panels = Vec::new();
    for (role, title, is_shape) in [
        (Role::NullSd, "Standard deviation", false),
        (Role::NullSkewness, "Skewness", true),
        (Role::NullKurtosis, "Excess kurtosis", true),
    ] {
        let values = numbers(layout, frame, role)?;
        bottom += 20.0 + PANEL_HEIGHT;
        let limit = if is_shape { LARGEST_LINEAR_SHAPE } else { f64::INFINITY };
        let range = extent(values.iter().copied().chain([0.0]));
        let y = Scale::signed(range, limit, [bottom, bottom - PANEL_HEIGHT]);
        panels.push((values, title, is_shape, y));
    }

    let across = [left_margin(panels.iter().map(|panel| &panel.3)), PAPER_WIDTH - MARGIN];
    let x = Scale::counts(extent(order.iter().map(|&row| richness(row) as f64)), across);
    for (index, &(values, title, is_shape, y)) in panels.iter().enumerate() {
        left_axis(&mut canvas, &y, across, title);
        if is_shape {
            canvas.line((across[0], y.at(0.0)), (across[1], y.at(0.0)), Stroke::NORMAL_RULE);
        }
        let title = (index + 1 == panels.len()).then_some("Taxon richness");
        bottom = lower_axis(&mut canvas, &x, y.pixels[0], title);
        for rows in &lines {
            let points = rows.iter().map(|&row| (x.at(richness(row) as f64), y.at(values[row])));
            let points = thinned(points.filter(|point| point.1.is_finite()).collect());
            if order.len() <= MOST_DOTS || points.len() == 1 {
                let dot = Mark { radius: 2.4, ..Mark::new(MarkShape::Circle, BLUE, true) };
                canvas.marks(dot, points.iter().map(|&(x, y)| (x, y, None)));
            }
            canvas.stroke(&Path::through(points), stroke);
        }
    }
    Ok(canvas.finish(bottom, &format!("{name}: its spread and shape against richness")))
}

/// Keeps the first, lowest, highest and last point of each column of pixels, which looks the same.
fn thinned(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let ends = extent(column.iter().map(|point| point.1));
        let [low, high] = ends.map(|end| column.iter().position(|p| p.1 == end).unwrap_or(0));
        let mut places = vec![0, low.min(high), low.max(high), column.len() - 1];
        places.dedup();
        kept.extend(places.into_iter().map(|place| column[place]));
    }
    kept
}
