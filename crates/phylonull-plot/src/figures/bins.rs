//! The shares of the processes in each group, and below them each group's bins in the tree's order.

use std::collections::HashMap;

use phylonull::columns::{Layout, Role};
use phylonull::{Frame, Result, Values};

use super::shares::{GroupShares, PROCESSES, draw_shares, process_index};
use crate::draw::{
    Canvas, Figure, Label, MARGIN, MUTED, PAPER_WIDTH, Path, Stroke, TEXT_SIZE, shortened,
    text_width,
};
use crate::results::{counts, numbers, text};
use crate::words::counted;

const MOST_PANELS: usize = 8;
const LEFT: f64 = MARGIN + 76.0;
const RIGHT: f64 = PAPER_WIDTH - MARGIN;
const ABUNDANCE_HEIGHT: f64 = 36.0;
const PROCESS_HEIGHT: f64 = 44.0;

struct Group<'a> {
    total: GroupShares<'a>,
    is_between: bool,
    /// Each bin's name, and what it adds to each process.
    bins: Vec<(String, [f64; PROCESSES.len()])>,
}

/// Draws the rows that `bin-assembly` makes for its figure.
pub fn bins_figure(layout: &Layout, frame: &Frame) -> Result<Figure> {
    let groups = read(layout, frame)?;
    let mut canvas = Canvas::new(PAPER_WIDTH);
    let totals: Vec<GroupShares> = groups.iter().map(|group| group.total).collect();
    let mut bottom = draw_shares(&mut canvas, &totals, "Mean share of a pair's abundance");
    let own: Vec<&Group> = groups.iter().filter(|group| !group.is_between).collect();
    let shown = &own[..own.len().min(MOST_PANELS)];
    let bins = shown.iter().flat_map(|group| &group.bins);
    let heaviest = bins.map(|bin| bin.1.iter().sum()).fold(f64::MIN_POSITIVE, f64::max);
    for group in shown {
        bottom = panel(&mut canvas, bottom + 20.0, group, heaviest);
    }
    if !shown.is_empty() {
        canvas.text(
            ((LEFT + RIGHT) / 2.0, bottom + 14.0),
            "Bins, in the tree's order",
            Label::TITLE,
        );
        bottom += 22.0;
    }
    if own.len() > shown.len() {
        let others = counted(own.len() - shown.len(), "more group");
        bottom = canvas.note(bottom, &format!("Not shown: the bins of {others}."));
    }
    Ok(canvas.finish(bottom, "The share of each assembly process in each group and in each bin"))
}

fn read<'a>(layout: &Layout, frame: &'a Frame) -> Result<Vec<Group<'a>>> {
    let (names, processes) =
        (text(layout, frame, Role::Group)?, text(layout, frame, Role::Process)?);
    let (pairs, sides) =
        (counts(layout, frame, Role::Count)?, counts(layout, frame, Role::Groups)?);
    let bins: Vec<String> = match layout.find(Role::Bin).and_then(|bin| frame.values(bin.name)) {
        Some(Values::Count(bins)) => bins.iter().map(|bin| bin.unwrap_or(0).to_string()).collect(),
        _ => text(layout, frame, Role::Bin)?
            .iter()
            .map(|bin| bin.clone().unwrap_or_default())
            .collect(),
    };
    let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::new());
    for (row, (bin, &share)) in
        bins.into_iter().zip(numbers(layout, frame, Role::Contribution)?).enumerate()
    {
        let place = *places.entry((&names[row], sides[row])).or_insert(groups.len());
        if place == groups.len() {
            let (name, pairs) =
                (names[row].as_deref().unwrap_or_default(), pairs[row].unwrap_or(0));
            let total = GroupShares { name, pairs, shares: Default::default() };
            groups.push(Group { total, is_between: sides[row] == Some(2), bins: Vec::new() });
        }
        let (group, Some(process)) = (&mut groups[place], process_index(&processes[row])) else {
            continue;
        };
        if group.bins.last().is_none_or(|last| last.0 != bin) {
            group.bins.push((bin, Default::default()));
        }
        group.total.shares[process] += share;
        group.bins.last_mut().into_iter().for_each(|last| last.1[process] = share);
    }
    Ok(groups)
}

/// Draws one group below `top`, and returns where it ends.
fn panel(canvas: &mut Canvas, top: f64, group: &Group, heaviest: f64) -> f64 {
    canvas.text((LEFT, top), &shortened(group.total.name, TEXT_SIZE, RIGHT - LEFT), Label::TEXT);
    let (base, pitch) = (top + 10.0 + ABUNDANCE_HEIGHT, (RIGHT - LEFT) / group.bins.len() as f64);
    let (gap, bottom) = (if pitch > 6.0 { 0.5 } else { 0.0 }, base + 3.0 + PROCESS_HEIGHT);
    let (mut weights, mut bars) = (Path::default(), PROCESSES.map(|_| Path::default()));
    for (place, (_, shares)) in group.bins.iter().enumerate() {
        let xs = [LEFT + place as f64 * pitch + gap, LEFT + (place + 1) as f64 * pitch - gap];
        let (weight, mut y) = (shares.iter().sum::<f64>(), bottom);
        weights.rectangle(xs, [base - ABUNDANCE_HEIGHT * weight / heaviest, base]);
        for (bar, share) in bars.iter_mut().zip(shares).filter(|it| *it.1 > 0.0) {
            let above = y - PROCESS_HEIGHT * share / weight;
            bar.rectangle(xs, [above, y]);
            y = above;
        }
    }
    canvas.tile(&weights, MUTED);
    bars.iter().zip(PROCESSES).for_each(|(bar, (_, _, colour))| canvas.tile(bar, colour));
    let (edge, label) = (LEFT - 8.0, Label::QUIET.ending());
    canvas.stroke(
        &Path::through([(LEFT - 4.0, base - ABUNDANCE_HEIGHT), (LEFT - 4.0, base)]),
        Stroke::AXIS,
    );
    canvas.text((edge, base - ABUNDANCE_HEIGHT + 3.0), &format!("{:.1}%", 100.0 * heaviest), label);
    canvas.text((edge, base - 12.0), "Abundance", label);
    canvas.text((edge, bottom - PROCESS_HEIGHT / 2.0), "Processes", label);

    let names: Vec<_> = group.bins.iter().map(|bin| shortened(&bin.0, TEXT_SIZE, 90.0)).collect();
    let widest = names.iter().map(|name| text_width(name, TEXT_SIZE)).fold(0.0, f64::max) + 10.0;
    let steps = (0..8).flat_map(|power| [1, 2, 5].map(|first| first * 10usize.pow(power)));
    let step = steps.into_iter().find(|&step| step as f64 * pitch >= widest).unwrap_or(1);
    for (place, name) in names.iter().enumerate().skip(step - 1).step_by(step) {
        let x = LEFT + (place as f64 + 0.5) * pitch;
        canvas.line((x, bottom), (x, bottom + 3.0), Stroke::AXIS);
        canvas.text(
            (x.min(PAPER_WIDTH - widest / 2.0), bottom + 12.0),
            name,
            Label::QUIET.centred(),
        );
    }
    bottom + 18.0
}
