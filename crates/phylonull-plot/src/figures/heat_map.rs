//! Pairs of samples as a square of coloured cells.

use std::ops::Range;

use phylonull::columns::{ColumnSpec, Layout, Role};
use phylonull::{Frame, Groups, Result};

use super::shares::{PROCESSES, process_index, process_legend};
use crate::draw::{
    Canvas, Colour, Figure, INK, Label, MARGIN, PAPER_WIDTH, Path, Stroke, TEXT_SIZE, shortened,
    text_width,
};
use crate::results::{Places, check_groups, lacks, numbers, text};
use crate::words::counted;

/// With more samples than this, evenly spaced ones are shown. Means of blocks of pairs would shrink
/// towards 0, and hide the share of pairs that passes the threshold.
const MOST_CELLS: usize = 180;
const MOST_NAMED_SAMPLES: usize = 42;
const MOST_NAMED_GROUPS: usize = 40;
const LONGEST_NAME: f64 = 120.0;

/// The classes that a column is shown in. They are fixed, so that figures can be compared, and the
/// neutral one holds what the usual threshold calls chance.
#[derive(Debug)]
struct ColourScale {
    /// The positive limits of the classes.
    limits: &'static [f64],
    /// If these are enough for it, negative limits mirror those.
    colours: &'static [Colour],
}

const Z_LIMITS: [f64; 5] = [2.0, 3.0, 5.0, 10.0, 20.0];
const Z_COLOURS: [Colour; 11] = [
    "#0a2f52", "#0b5591", "#3485bf", "#76b0d8", "#b9d7ec", "#ededed", "#fbd3ab", "#f3a560",
    "#de7320", "#ad4a00", "#6e2c00",
];
const Z_SCALE: ColourScale = ColourScale { limits: &Z_LIMITS, colours: &Z_COLOURS };
const RANK_SCALE: ColourScale = ColourScale {
    limits: &[0.5, 0.95],
    colours: &["#1f6fae", "#c9e0f0", "#ededed", "#fbdfc2", "#d96a14"],
};

const DISTANCE_SCALE: ColourScale = ColourScale {
    limits: &[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    colours: &[
        "#f6f1ea", "#fbe6cf", "#fbd3ab", "#f8bd84", "#f3a560", "#ea8b3c", "#de7320", "#c65e0c",
        "#a24500", "#6e2c00",
    ],
};

impl ColourScale {
    fn mirrored(&self) -> &'static [f64] {
        if self.colours.len() > 2 * self.limits.len() { self.limits } else { &[] }
    }

    fn class(&self, value: f64) -> usize {
        let below = self.mirrored().iter().filter(|&&limit| value >= -limit).count();
        below + self.limits.iter().filter(|&&limit| value > limit).count()
    }

    /// Draws the classes at the top, and returns where they end.
    fn legend(&self, canvas: &mut Canvas, title: &str, [left, right]: [f64; 2]) -> f64 {
        let (step, top) = (if self.colours.len() > 5 { 28.0 } else { 44.0 }, MARGIN + 20.0);
        let half = step * self.colours.len() as f64 / 2.0;
        let middle = f64::midpoint(left, right).max(MARGIN + half + 70.0);
        let x = |class: usize| middle - half + step * class as f64;
        canvas.text((middle, top - 12.0), title, Label::TITLE);
        for (class, colour) in self.colours.iter().enumerate() {
            canvas.rectangle([x(class) + 0.5, x(class + 1) - 0.5], [top, top + 10.0], colour);
        }
        let lower = self.mirrored().iter().rev().map(|limit| format!("−{limit}"));
        for (class, text) in lower.chain(self.limits.iter().map(f64::to_string)).enumerate() {
            let label = Label { size: 10.0, ..Label::QUIET.centred() };
            canvas.text((x(class + 1), top + 20.0), &text, label);
        }
        canvas.text((middle - half - 8.0, top + 5.0), "more alike", Label::QUIET.ending());
        canvas.text((middle + half + 8.0, top + 5.0), "less alike", Label::QUIET);
        top + 26.0
    }
}

/// The rows of one pair.
#[derive(Debug, Clone, Default)]
struct PairCell {
    rows: u64,
    sum: f64,
    processes: [u64; PROCESSES.len()],
}

/// A heat map of a pair analysis, which takes the rows as they stream in.
///
/// It shows the process if the rows have one, or else their index. Its memory
/// and the size of its figure are bounded: of many samples it shows an evenly spaced selection.
/// A pair that comes several times, as from several trees, gets its mean or its commonest process.
#[derive(Debug, Clone)]
pub struct HeatMap {
    layout: Layout,
    shown: &'static ColumnSpec,
    places: Places,
    /// The row and column of each sample that is shown.
    slots: Vec<Option<usize>>,
    side: usize,
    /// The names to print, each with its slots.
    samples: Vec<(String, Range<usize>)>,
    groups: Vec<(String, Range<usize>)>,
    /// The upper triangle of the square, row by row.
    cells: Vec<PairCell>,
    /// How the cells are coloured, unless they hold processes.
    scale: Option<&'static ColourScale>,
}

impl HeatMap {
    /// Starts a map of these samples, in the order of their groups and then of the table.
    pub fn new(layout: &Layout, samples: &[String], groups: Option<&Groups>) -> Result<Self> {
        let shown = layout.index_of_pairs().ok_or_else(|| lacks(layout, Role::EffectSize))?;
        check_groups(groups, samples.len())?;
        let group = |sample: usize| groups.map_or(0, |groups| groups.of_sample()[sample] as usize);
        let mut order: Vec<usize> = (0..samples.len()).collect();
        order.sort_by_key(|&sample| group(sample));
        let names = groups.map(Groups::names).filter(|names| names.len() <= MOST_NAMED_GROUPS);
        let stride = samples.len().div_ceil(MOST_CELLS).max(1);
        let (mut slots, mut side, mut groups) = (vec![None; samples.len()], 0, Vec::new());
        // Each named group has at least one sample on show.
        for members in order.chunk_by(|&a, &b| names.is_none() || group(a) == group(b)) {
            let start = side;
            for &sample in members.iter().step_by(stride) {
                slots[sample] = Some(side);
                side += 1;
            }
            groups.extend(names.map(|names| (names[group(members[0])].clone(), start..side)));
        }
        let named = order.iter().enumerate().filter(|_| samples.len() <= MOST_NAMED_SAMPLES);
        Ok(Self {
            places: Places::new(samples),
            samples: named
                .map(|(slot, &sample)| (samples[sample].clone(), slot..slot + 1))
                .collect(),
            cells: vec![PairCell::default(); side * side],
            slots,
            side,
            groups,
            layout: *layout,
            shown,
            scale: match shown.role {
                Role::Process => None,
                Role::RankIndex => Some(&RANK_SCALE),
                _ => Some(&Z_SCALE),
            },
        })
    }

    /// Shows the observed value, a distance from 0 to 1, for a result that has no null.
    pub fn of_observed(self) -> Result<Self> {
        let shown =
            self.layout.find(Role::Observed).ok_or_else(|| lacks(&self.layout, Role::Observed))?;
        Ok(Self { shown, scale: Some(&DISTANCE_SCALE), ..self })
    }

    /// Takes a chunk of rows.
    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let (layout, role) = (&self.layout, self.shown.role);
        let first = text(layout, frame, Role::FirstSample)?;
        let second = text(layout, frame, Role::SecondSample)?;
        let (processes, values) = match self.scale {
            None => (Some(text(layout, frame, role)?), None),
            Some(_) => (None, Some(numbers(layout, frame, role)?)),
        };
        for (row, (a, b)) in first.iter().zip(second).enumerate() {
            let Some(a) = self.slots[self.places.of(a)?] else { continue };
            let Some(b) = self.slots[self.places.of(b)?] else { continue };
            let cell = &mut self.cells[a.min(b) * self.side + a.max(b)];
            if let Some(process) = processes.and_then(|cells| process_index(&cells[row])) {
                cell.processes[process] += 1;
                cell.rows += 1;
            } else if let Some(value) = values.map(|cells| cells[row]).filter(|v| v.is_finite()) {
                cell.sum += value;
                cell.rows += 1;
            }
        }
        Ok(())
    }

    /// Draws the rows that were added.
    pub fn finish(self) -> Figure {
        let mut canvas = Canvas::new(PAPER_WIDTH);
        let beside = if self.samples.is_empty() { &self.groups } else { &self.samples };
        let left = MARGIN + longest(beside) + 8.0;
        let pitch = ((PAPER_WIDTH - MARGIN - left) / self.side.max(1) as f64).min(56.0);
        let length = pitch * self.side as f64;
        let left = left.max((PAPER_WIDTH - length) / 2.0);
        let mut top = 12.0
            + match self.scale {
                Some(scale) => scale.legend(&mut canvas, self.shown.title, [left, left + length]),
                None => process_legend(&mut canvas),
            };
        let x = |slot: usize| left + pitch * slot as f64;
        top += across(&mut canvas, &self.groups, x, top, true);
        let y = |slot: usize| top + pitch * slot as f64;

        self.draw_cells(&mut canvas, x, y);
        let mut borders = Path::default();
        borders.rectangle([x(0), x(self.side)], [y(0), y(self.side)]);
        for (_, slots) in self.groups.iter().skip(1) {
            borders.line([(x(slots.start), y(0)), (x(slots.start), y(self.side))]);
            borders.line([(x(0), y(slots.start)), (x(self.side), y(slots.start))]);
        }
        canvas.stroke(&borders, Stroke::solid(INK, 0.8));
        for (name, at) in spaced(beside, y) {
            canvas.text((left - 8.0, at), &name, Label::TEXT.ending());
        }
        let bottom = y(self.side) + across(&mut canvas, &self.samples, x, y(self.side), false);

        let mut samples = counted(self.slots.len(), "sample");
        if self.side < self.slots.len() {
            samples = format!("{} evenly spaced of {samples}", self.side);
        }
        let bottom = canvas.note(bottom, &format!("{samples}. White cells have no value."));
        let shown = self.scale.map_or("The assembly process", |_| self.shown.title);
        canvas.finish(bottom, &format!("{shown} of each pair of samples"))
    }

    /// Draws one path for each colour, in which neighbouring cells of a row are merged.
    fn draw_cells(&self, canvas: &mut Canvas, x: impl Fn(usize) -> f64, y: impl Fn(usize) -> f64) {
        let of_processes = PROCESSES.map(|process| process.2);
        let colours = self.scale.map_or(&of_processes[..], |scale| scale.colours);
        let class = |a: usize, b: usize| {
            let cell = Some(&self.cells[a.min(b) * self.side + a.max(b)]).filter(|c| c.rows > 0)?;
            match self.scale {
                Some(scale) => Some(scale.class(cell.sum / cell.rows as f64)),
                None => (0..PROCESSES.len()).max_by_key(|&process| cell.processes[process]),
            }
        };
        let mut paths: Vec<Path> = colours.iter().map(|_| Path::default()).collect();
        for row in 0..self.side {
            let classes: Vec<_> = (0..self.side).map(|column| class(row, column)).collect();
            let mut column = 0;
            for run in classes.chunk_by(|a, b| a == b) {
                if let Some(class) = run[0] {
                    paths[class]
                        .rectangle([x(column), x(column + run.len())], [y(row), y(row + 1)]);
                }
                column += run.len();
            }
        }
        paths.iter().zip(colours).for_each(|(path, colour)| canvas.tile(path, colour));
    }
}

fn longest(names: &[(String, Range<usize>)]) -> f64 {
    names.iter().map(|(name, _)| text_width(name, TEXT_SIZE).min(LONGEST_NAME)).fold(0.0, f64::max)
}

/// Each name and the middle of its slots, without the names that would touch the one before.
fn spaced(names: &[(String, Range<usize>)], at: impl Fn(usize) -> f64) -> Vec<(String, f64)> {
    let mut kept: Vec<(String, f64)> = Vec::new();
    for (name, slots) in names {
        let middle = f64::midpoint(at(slots.start), at(slots.end));
        if kept.last().is_none_or(|last| middle - last.1 >= TEXT_SIZE) {
            kept.push((shortened(name, TEXT_SIZE, LONGEST_NAME), middle));
        }
    }
    kept
}

/// Draws names of columns below `top`, upright if they all fit, and returns the height they take.
fn across(
    canvas: &mut Canvas,
    names: &[(String, Range<usize>)],
    x: impl Fn(usize) -> f64,
    top: f64,
    is_above: bool,
) -> f64 {
    if names.is_empty() {
        return 0.0;
    }
    let room = |slots: &Range<usize>| x(slots.end) - x(slots.start) - 4.0;
    let fit = names.iter().all(|(name, slots)| text_width(name, TEXT_SIZE) <= room(slots));
    let height = if fit { 20.0 } else { longest(names) + 8.0 };
    let (y, label) = match (fit, is_above) {
        (true, _) => (top + 10.0, Label::TEXT.centred()),
        (false, true) => (top + height - 6.0, Label::TEXT.upwards()),
        (false, false) => (top + 6.0, Label::TEXT.ending().upwards()),
    };
    for (name, at) in spaced(names, &x) {
        canvas.text((at, y), &name, label);
    }
    height
}
