//! Axes of numbers and of names.

use super::style::{Stroke, TEXT_SIZE};
use super::{Canvas, Label, MARGIN, Path, Scale, shortened, text_width};

const TICK: f64 = 4.0;
const VERTICAL_SPACING: f64 = 38.0;

/// Where the plotting area must begin for the labels of these vertical scales to fit.
pub(crate) fn left_margin<'a>(scales: impl IntoIterator<Item = &'a Scale>) -> f64 {
    let ticks = scales.into_iter().flat_map(|scale| scale.ticks(VERTICAL_SPACING));
    MARGIN + 30.0 + ticks.map(|(_, label)| text_width(&label, TEXT_SIZE)).fold(0.0, f64::max)
}

/// Draws a vertical axis and its grid lines, which reach across `[left, right]`.
pub(crate) fn left_axis(canvas: &mut Canvas, y: &Scale, [left, right]: [f64; 2], title: &str) {
    let mut axis = Path::through(y.pixels.map(|end| (left, end)));
    let mut grid = Path::default();
    for (at, label) in y.ticks(VERTICAL_SPACING) {
        axis.line([(left - TICK, at), (left, at)]);
        grid.line([(left, at), (right, at)]);
        canvas.text((left - TICK - 4.0, at), &label, Label::QUIET.ending());
    }
    canvas.stroke(&grid, Stroke::GRID);
    canvas.stroke(&axis, Stroke::AXIS);
    let middle = f64::midpoint(y.pixels[0], y.pixels[1]);
    canvas.text((MARGIN + 6.0, middle), &y.titled(title), Label::TITLE.upwards());
}

/// Draws a horizontal axis at `top`, labelled only if it has a title, and returns where it ends.
pub(crate) fn lower_axis(canvas: &mut Canvas, x: &Scale, top: f64, title: Option<&str>) -> f64 {
    let mut axis = Path::through(x.pixels.map(|end| (end, top)));
    let widths = x.ticks(62.0).into_iter().map(|(_, label)| text_width(&label, TEXT_SIZE));
    for (at, label) in x.ticks(widths.map(|width| 1.9 * width).fold(62.0, f64::max)) {
        axis.line([(at, top), (at, top + TICK)]);
        if title.is_some() {
            let at = at.min(canvas.width - 1.0 - text_width(&label, TEXT_SIZE) / 2.0);
            canvas.text((at, top + 14.0), &label, Label::QUIET.centred());
        }
    }
    canvas.stroke(&axis, Stroke::AXIS);
    let Some(title) = title.map(|title| x.titled(title)) else { return top + TICK };
    let half = text_width(&title, Label::TITLE.size) / 2.0;
    let middle = f64::midpoint(x.pixels[0], x.pixels[1]).min(canvas.width - MARGIN - half);
    canvas.text((middle, top + 34.0), &title, Label::TITLE);
    top + 42.0
}

/// Equal rows, each named at its left unless there are too many to read.
pub(crate) struct NamedRows {
    top: f64,
    pub pitch: f64,
    pub bottom: f64,
    /// Where the names end and the plotting area begins.
    pub left: f64,
    pub are_named: bool,
}

impl NamedRows {
    /// Draws the names below `top`, in rows at most `widest` apart, if there are at most `most`.
    pub fn draw(canvas: &mut Canvas, top: f64, names: &[&str], widest: f64, most: usize) -> Self {
        let (count, are_named) = (names.len().max(1) as f64, names.len() <= most);
        let pitch = if are_named { (440.0 / count).clamp(14.0, widest) } else { 480.0 / count };
        let bottom = top + pitch * count;
        let mut rows = Self { top, pitch, bottom, left: MARGIN + 20.0, are_named };
        if are_named {
            let room = 0.27 * canvas.width;
            let names: Vec<_> = names.iter().map(|name| shortened(name, TEXT_SIZE, room)).collect();
            let longest = names.iter().map(|name| text_width(name, TEXT_SIZE)).fold(0.0, f64::max);
            rows.left = MARGIN + longest + 10.0;
            for (row, name) in names.iter().enumerate() {
                canvas.text((rows.left - 10.0, rows.middle(row)), name, Label::TEXT.ending());
            }
        }
        rows
    }

    /// Says what the rows are, where they are too many to name.
    pub fn describe(&self, canvas: &mut Canvas, description: &str) {
        if !self.are_named {
            let middle = f64::midpoint(self.top, self.bottom);
            canvas.text((MARGIN + 6.0, middle), description, Label::TITLE.upwards());
        }
    }

    pub fn middle(&self, row: usize) -> f64 {
        self.top + (row as f64 + 0.5) * self.pitch
    }

    /// The top and bottom of a bar that takes this share of its row, or all of an unnamed row.
    pub fn bar(&self, row: usize, share: f64) -> [f64; 2] {
        let half = self.pitch * if self.are_named { share } else { 1.0 } / 2.0;
        [self.middle(row) - half, self.middle(row) + half]
    }
}
