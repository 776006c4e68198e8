//! The shares of the assembly processes, as a stacked bar for each group.

use std::collections::HashMap;

use phylonull::columns::{Layout, Role};
use phylonull::{Frame, Result};

use crate::draw::{
    BLUE, Canvas, Colour, Figure, INK, Key, Label, MARGIN, NamedRows, PAPER_WIDTH, Path, Stroke,
    VERMILION, WHITE, legend,
};
use crate::results::{counts, text};
use crate::words::{counted, grouped};

/// Each process with its label and colour: cool where samples are more alike than by chance, warm
/// where they are less alike.
pub(super) const PROCESSES: [(&str, &str, Colour); 5] = [
    ("homogeneous_selection", "Homogeneous selection", BLUE),
    ("homogenizing_dispersal", "Homogenizing dispersal", "#8ec6ec"),
    ("undominated", "Undominated", "#e3e6ea"),
    ("dispersal_limitation", "Dispersal limitation", "#f4c063"),
    ("variable_selection", "Variable selection", VERMILION),
];
const MOST_NAMED_ROWS: usize = 120;

pub(super) fn process_index(cell: &Option<String>) -> Option<usize> {
    PROCESSES.iter().position(|process| Some(process.0) == cell.as_deref())
}

/// Draws the legend of the processes at the top, and returns where it ends.
pub(super) fn process_legend(canvas: &mut Canvas) -> f64 {
    let keys = PROCESSES.map(|(_, label, colour)| (Key::Area(colour), label.to_owned()));
    [&keys[..3], &keys[3..]].iter().fold(MARGIN - 4.0, |top, keys| legend(canvas, top, keys))
}

/// Draws the summary of `assembly`: the share of each process, stacked for each group.
///
/// A group that has several rows for a process, as from several trees, gets their pooled share.
pub fn shares_figure(layout: &Layout, frame: &Frame) -> Result<Figure> {
    let groups = text(layout, frame, Role::Group)?;
    let processes = text(layout, frame, Role::Process)?;
    let pairs = counts(layout, frame, Role::Count)?;
    let (mut names, mut places, mut tallies) = (Vec::new(), HashMap::new(), Vec::new());
    let mut undefined = 0;
    for ((group, process), pairs) in groups.iter().zip(processes).zip(pairs) {
        let place = *places.entry(group).or_insert_with(|| {
            names.push(group.as_deref().unwrap_or("All pairs"));
            tallies.push([0; PROCESSES.len()]);
            names.len() - 1
        });
        match process_index(process) {
            Some(process) => tallies[place][process] += pairs.unwrap_or(0),
            None => undefined += pairs.unwrap_or(0) as usize,
        }
    }

    let group = |(name, tally): (_, &[u64; PROCESSES.len()])| {
        let pairs = tally.iter().sum();
        GroupShares { name, pairs, shares: tally.map(|own| own as f64 / pairs as f64) }
    };
    let groups: Vec<GroupShares> = names.into_iter().zip(&tallies).map(group).collect();
    let mut canvas = Canvas::new(PAPER_WIDTH);
    let mut bottom = draw_shares(&mut canvas, &groups, "Share of pairs of samples");
    if undefined > 0 {
        let note = format!("Not shown: {} with no defined process.", counted(undefined, "pair"));
        bottom = canvas.note(bottom, &note);
    }
    Ok(canvas.finish(bottom, "The share of each assembly process in each group"))
}

#[derive(Debug, Clone, Copy)]
pub(super) struct GroupShares<'a> {
    pub name: &'a str,
    pub pairs: u64,
    pub shares: [f64; PROCESSES.len()],
}

/// Draws the legend and the bars at the top, and returns where they end.
pub(super) fn draw_shares(canvas: &mut Canvas, groups: &[GroupShares], title: &str) -> f64 {
    let names: Vec<&str> = groups.iter().map(|group| group.name).collect();
    let top = process_legend(canvas) + 20.0;
    let lanes = NamedRows::draw(canvas, top, &names, 34.0, MOST_NAMED_ROWS);
    lanes.describe(canvas, &format!("{} of pairs", counted(names.len(), "set")));
    let (edge, right) = (PAPER_WIDTH - MARGIN, PAPER_WIDTH - MARGIN - 64.0);
    let x = |share: f64| lanes.left + share * (right - lanes.left);
    let (mut bars, mut labels) = (PROCESSES.map(|_| Path::default()), Vec::new());
    for (lane, group) in groups.iter().enumerate() {
        let (y, mut before) = (lanes.middle(lane), 0.0);
        for (process, &share) in group.shares.iter().enumerate().filter(|(_, share)| **share > 0.0)
        {
            bars[process].rectangle([x(before), x(before + share)], lanes.bar(lane, 0.8));
            if x(share) - x(0.0) > 30.0 {
                let colour =
                    if [BLUE, VERMILION].contains(&PROCESSES[process].2) { WHITE } else { INK };
                let label = Label { colour, ..Label::TEXT.centred() };
                labels.push((
                    (x(before + share / 2.0), y),
                    format!("{:.0}%", 100.0 * share),
                    label,
                ));
            }
            before += share;
        }
        labels.push(((edge, y), grouped(group.pairs as usize), Label::TEXT.ending()));
    }
    for (bar, (_, _, colour)) in bars.iter().zip(PROCESSES) {
        canvas.tile(bar, colour);
    }
    if lanes.are_named {
        canvas.text((edge, top - 8.0), "Pairs", Label::QUIET.ending());
        labels.iter().for_each(|(point, text, label)| canvas.text(*point, text, *label));
    }

    let base = lanes.bottom + 6.0;
    let mut axis = Path::through([(x(0.0), base), (x(1.0), base)]);
    for percent in [0, 25, 50, 75, 100] {
        let at = x(f64::from(percent) / 100.0);
        axis.line([(at, base), (at, base + 4.0)]);
        canvas.text((at, base + 14.0), &format!("{percent}%"), Label::QUIET.centred());
    }
    canvas.stroke(&axis, Stroke::AXIS);
    canvas.text((x(0.5), base + 34.0), title, Label::TITLE);
    base + 42.0
}
