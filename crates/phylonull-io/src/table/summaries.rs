//! The totals, subtotals and means that a spreadsheet adds, which are neither samples nor taxa.
//!
//! A line that is named like one and adds up is left out. With only one of the two it is in doubt.

use std::ops::Range;

use super::margins::{Margin, Verdict};
use super::roles::{Evidence, Role};
use crate::headers::{is_among, words};

const TOTALS: [&str; 12] = [
    "total", "totals", "subtotal", "sum", "sums", "summe", "suma", "somme", "totaal", "totale",
    "gesamt", "ergebnis",
];
const MEANS: [&str; 6] = ["mean", "means", "average", "avg", "mittelwert", "moyenne"];

/// These may be places too, so they count only after a mean.
const SPREADS: [&str; 9] = ["sd", "se", "sem", "std", "var", "cv", "min", "max", "n"];

/// How far off a total of rounded fractions may be, and a rounded mean.
const ROUNDED_TOTAL: f64 = 0.01;
const ROUNDED_MEAN: f64 = 0.1;
const EXACT: f64 = 1e-10;

/// With fewer cells than this, one line can be the sum of others by chance.
const FEWEST_SUMMED: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Total,
    Mean,
    /// No name, or `All`: nothing is amiss if it does not add up.
    Faint,
}

fn hint(name: &str) -> Option<Hint> {
    let of_word = |word| match word {
        _ if is_among(word, &TOTALS) => Some(Hint::Total),
        _ => is_among(word, &MEANS).then_some(Hint::Mean),
    };
    let is_faint = name.is_empty() || name.eq_ignore_ascii_case("all");
    words(name).find_map(of_word).or(is_faint.then_some(Hint::Faint))
}

/// Whether a name, such as `Forest total`, could be a summary's.
pub(super) fn is_named_like_summary(name: &str) -> bool {
    matches!(hint(name), Some(Hint::Total | Hint::Mean))
}

/// Running sums over the lines that are not named like summaries.
struct PlainLines {
    lines: Vec<usize>,
    /// The two weighted sums, and the number of cells that are not zero, before each line.
    before: Vec<([f64; 2], u64)>,
}

impl PlainLines {
    fn new(margin: &Margin<'_>, lines: Vec<usize>) -> Self {
        let mut before = vec![([0.0; 2], 0)];
        for (place, tally) in lines.iter().map(|&line| &margin.tallies[line]).enumerate() {
            let ([a, b], filled) = before[place];
            before.push(([a + tally.sums[0], b + tally.sums[1]], filled + u64::from(tally.filled)));
        }
        Self { lines, before }
    }

    /// How many of them stand before a line.
    fn place(&self, line: usize) -> usize {
        self.lines.partition_point(|&plain| plain < line)
    }

    fn add_up_to(&self, run: &Range<usize>, sums: [f64; 2], tolerance: f64) -> bool {
        let (start, end) = (self.before[run.start].0, self.before[run.end].0);
        let agrees = |which: usize| {
            let error = (end[which] - start[which] - sums[which]).abs();
            error <= tolerance * sums[which] + 1e-14 * end[which]
        };
        sums[0] > 0.0 && agrees(0) && agrees(1)
    }

    /// A run that ends at `end` or starts at `start`, and has these sums.
    fn run_of(&self, [end, start]: [usize; 2], sums: [f64; 2], error: f64) -> Option<Range<usize>> {
        let reaching = |sum: f64| self.before.partition_point(|before| before.0[0] < sum);
        let from = reaching(self.before[end].0[0] - sums[0] * (1.0 + error)).min(end);
        let to = reaching(self.before[start].0[0] + sums[0] * (1.0 - error));
        let runs = [from..end, start..to.clamp(start, self.lines.len())];
        runs.into_iter().find(|run| self.add_up_to(run, sums, error))
    }
}

pub(super) fn find(margin: &Margin<'_>) -> Vec<Verdict> {
    let is_tip = |line: usize| margin.tips.is_some_and(|t| t.find(&margin.names[line]).is_some());
    let hinted = margin.lines().filter_map(|line| Some((line, hint(&margin.names[line])?)));
    let mut hinted: Vec<_> = hinted.filter(|one| !is_tip(one.0)).collect();
    if 3 * hinted.len() > 2 * margin.lines().count() {
        // Such as samples of "total DNA".
        hinted.clear();
    }
    let is_plain = |line: &usize| hinted.binary_search_by_key(line, |one| one.0).is_err();
    let plain = PlainLines::new(margin, margin.lines().filter(is_plain).collect());
    let (mut doubts, mut verdicts): (Vec<_>, Vec<_>) =
        named(margin, &hinted, &plain).into_iter().partition(|one| one.1 == Role::Doubtful);
    margin.retain_oddly_named(&mut doubts);
    verdicts.append(&mut doubts);
    verdicts.extend(spreads(margin, &verdicts));
    // Tips leave no doubt about the taxa.
    if margin.tips.is_none() {
        verdicts.extend(unnamed(margin, &plain));
    }
    verdicts
}

fn named(margin: &Margin<'_>, hinted: &[(usize, Hint)], plain: &PlainLines) -> Vec<Verdict> {
    let breaks = hinted.iter().map(|one| one.0).chain(margin.summaries.iter().copied());
    let all = plain.lines.len();
    let mut breaks: Vec<_> = breaks.map(|line| plain.place(line)).chain([0, all]).collect();
    breaks.sort_unstable();
    breaks.dedup();
    let verdict = |&(line, hint): &(usize, Hint)| {
        let (tally, place) = (&margin.tallies[line], plain.place(line));
        let own = breaks.partition_point(|&other| other < place);
        let after = breaks.get(own + 1).map_or(all, |&next| next);
        let groups = [breaks[own.saturating_sub(1)]..place, place..after, 0..all];
        let error = if tally.fractions == 0 { EXACT } else { ROUNDED_TOTAL };
        let is_mean_of = |run: &Range<usize>| {
            plain.add_up_to(run, tally.sums.map(|sum| sum * run.len() as f64), ROUNDED_MEAN)
        };
        // "Sum" alone may be a season, and equal to its neighbour by chance.
        let fewest = if words(&margin.names[line]).count() > 1 { 1 } else { 2 };
        let is_total = || {
            let groups =
                groups.iter().filter(|run| plain.add_up_to(run, tally.sums, ROUNDED_TOTAL));
            let exact = groups.cloned().chain(plain.run_of([place; 2], tally.sums, error));
            exact.into_iter().any(|run| run.len() >= fewest)
        };
        match hint {
            Hint::Mean if groups.iter().any(is_mean_of) => Some(Role::Summary),
            Hint::Total | Hint::Faint if is_total() => Some(Role::Summary),
            Hint::Faint => None,
            _ => return Some((line, Role::Doubtful, Evidence::Header)),
        }
        .map(|role| (line, role, Evidence::Arithmetic))
    };
    hinted.iter().filter_map(verdict).collect()
}

/// The lines such as `SD` that follow a mean.
fn spreads(margin: &Margin<'_>, found: &[Verdict]) -> Vec<Verdict> {
    let found = found.iter().filter(|one| one.1 == Role::Summary).map(|one| one.0);
    let means = found.chain(margin.summaries.iter().copied());
    let means = means.filter(|&line| hint(&margin.names[line]) == Some(Hint::Mean));
    let is_spread = |&line: &usize| {
        !margin.is_kept[line] || words(&margin.names[line]).any(|word| is_among(word, &SPREADS))
    };
    let after = means.flat_map(|mean| (mean + 1..margin.names.len()).take(5).take_while(is_spread));
    let mut after: Vec<_> = after.filter(|&line| margin.is_kept[line]).collect();
    after.sort_unstable();
    after.dedup();
    after.into_iter().map(|line| (line, Role::Summary, Evidence::Header)).collect()
}

/// Lines under any name that are exactly the sum of their neighbours, as a pivot table's groups are.
fn unnamed(margin: &Margin<'_>, plain: &PlainLines) -> Vec<Verdict> {
    let adds_up = |&(place, &line): &(usize, &usize)| {
        let tally = &margin.tallies[line];
        let run = || plain.run_of([place, place + 1], tally.sums, EXACT);
        tally.filled >= FEWEST_SUMMED
            && run().is_some_and(|run| {
                // Poor samples are often the union of two others, but seldom their sum.
                let cells = plain.before[run.end].1 - plain.before[run.start].1;
                let is_of_all = run.len() + 1 == plain.lines.len();
                let least_overlap =
                    if tally.most > 4.0 && tally.filled > FEWEST_SUMMED { 1 } else { 2 };
                cells >= u64::from(tally.filled) + least_overlap || (is_of_all && run.len() >= 3)
            })
    };
    let lines = plain.lines.iter().enumerate().filter(adds_up);
    let mut verdicts =
        lines.map(|(_, &line)| (line, Role::Doubtful, Evidence::Arithmetic)).collect();
    margin.retain_oddly_named(&mut verdicts);
    verdicts
}
