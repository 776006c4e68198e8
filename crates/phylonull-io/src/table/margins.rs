//! Gives each row and column its role: data, an annotation or a summary.
//!
//! The rules know only "beside the samples" and "beside the taxa", never rows or columns. They run
//! from the strongest evidence to the weakest, each on what the others left: an option, a tip's
//! name, the header, text, negative numbers, sums, and last the kind of numbers.

use foldhash::HashMap;

use super::ignore::is_ignored;
use super::lines::{Body, Kept, Tally};
use super::roles::{Evidence, LineKind, Role, Roles};
use super::{programs, summaries};
use crate::Tips;
use crate::headers::HeaderRole;
use crate::names::{looks_like_taxon, numbered_stem};

/// A line of text may hold a number in one cell of this many, as a taxonomy can.
const STRAY_NUMBERS: u32 = 20;

/// How many lines a rule looks at cell by cell. More than these are not the exception.
const MOST_EXAMINED: usize = 32;

/// With fewer cells than this, a line's kind of numbers cannot be told.
const FEWEST_CELLS: u32 = 3;

/// What is known of a table beside its cells.
pub(super) struct Context<'a> {
    pub tips: Option<&'a Tips>,
    pub ignored: &'a [String],
    /// The axis of the taxa.
    pub taxa: usize,
    /// What messages call a line of each axis.
    pub kinds: [LineKind; 2],
}

/// A role that a rule proposes for a line.
pub(super) type Verdict = (usize, Role, Evidence);

/// One margin, as a rule sees it.
pub(super) struct Margin<'a> {
    pub names: &'a [String],
    pub is_kept: &'a [bool],
    pub tallies: &'a [Tally],
    /// The lines that have been left out as summaries.
    pub summaries: &'a [usize],
    pub are_taxa: bool,
    /// Only for the taxa.
    pub tips: Option<&'a Tips>,
    /// How many cells each line has.
    pub length: u32,
    distinct: &'a dyn Fn(usize) -> Vec<f64>,
}

impl Margin<'_> {
    pub fn lines(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.names.len()).filter(|&line| self.is_kept[line])
    }

    /// Whether most lines that hold anything hold marks, which are then the table's data.
    pub fn is_marked(&self) -> bool {
        let tallies = self.lines().map(|line| &self.tallies[line]);
        let marked = tallies.clone().filter(|tally| tally.marks > 0).count();
        marked > tallies.filter(|tally| tally.marks == 0 && tally.filled > 0).count()
    }

    /// Keeps the lines whose names give no reason to take them as data: they look like no taxon,
    /// and are not one of a series such as `p1`, `p2`.
    pub fn retain_oddly_named(&self, verdicts: &mut Vec<Verdict>) {
        verdicts.retain(|verdict| !(self.are_taxa && looks_like_taxon(&self.names[verdict.0])));
        if verdicts.is_empty() {
            return;
        }
        let mut series = HashMap::<&str, usize>::default();
        for stem in self.lines().filter_map(|line| numbered_stem(&self.names[line])) {
            *series.entry(stem).or_default() += 1;
        }
        verdicts.retain(|one| numbered_stem(&self.names[one.0]).is_none_or(|s| series[s] == 1));
    }
}

/// Takes what is no data out of `kept`, and notes why.
pub(super) fn assign(body: &Body<'_>, context: &Context<'_>, kept: &mut Kept, roles: &mut Roles) {
    type Rule = fn(&Margin<'_>) -> Vec<Verdict>;
    const RULES: [Rule; 7] =
        [by_header, by_text, by_sign, unusable, programs::higher_ranks, summaries::find, by_kind];
    leave_out_ignored(body, context, kept, roles);
    let mut tallies = body.tallies(kept);
    let (mut summaries, mut doubts) = ([Vec::new(), Vec::new()], Vec::new());
    // The taxa go first: text beside them must not make an empty sample look like an annotation.
    for (rule, axis) in RULES.iter().flat_map(|r| [(r, context.taxa), (r, 1 - context.taxa)]) {
        let (names, are_taxa) = (body.names[axis], axis == context.taxa);
        let margin = Margin {
            names,
            is_kept: &kept[axis],
            tallies: &tallies[axis],
            summaries: &summaries[axis],
            are_taxa,
            tips: context.tips.filter(|_| are_taxa),
            length: kept[1 - axis].iter().filter(|&&is| is).count() as u32,
            distinct: &|line| body.distinct(axis, line, kept),
        };
        let mut verdicts = rule(&margin);
        if let Some(tips) = margin.tips {
            let judged: Vec<_> = verdicts.iter().map(|verdict| &names[verdict.0]).collect();
            let mut matches = tips.matches(&judged).targets.into_iter();
            // A tip is a taxon, and what is no tip is dropped later, so neither is in doubt.
            verdicts.retain(|&(_, role, evidence)| {
                let is_tip = matches.next().flatten().is_some();
                evidence == Evidence::Format || !(is_tip || role == Role::Doubtful)
            });
        }
        let mut has_changed = false;
        for (line, role, evidence) in verdicts {
            if role == Role::Doubtful {
                doubts.push((axis, line, evidence));
                continue;
            }
            (kept[axis][line], has_changed) = (false, true);
            summaries[axis].extend((role == Role::Summary).then_some(line));
            if role != Role::RowNumbers || tallies[axis][line].filled > 0 {
                roles.give(context.kinds[axis], &shown(names, line), role, evidence);
            }
        }
        if has_changed {
            tallies = body.tallies(kept);
        }
    }
    doubts.sort_by_key(|doubt| (doubt.0, doubt.1));
    doubts.dedup_by_key(|doubt| (doubt.0, doubt.1));
    for (axis, line, evidence) in doubts.into_iter().filter(|doubt| kept[doubt.0][doubt.1]) {
        roles.give(context.kinds[axis], &body.names[axis][line], Role::Doubtful, evidence);
    }
}

fn shown(names: &[String], line: usize) -> String {
    if names[line].is_empty() {
        format!("(no. {}, unnamed)", line + 1)
    } else {
        names[line].clone()
    }
}

pub(super) fn leave_out_ignored(
    body: &Body<'_>,
    context: &Context<'_>,
    kept: &mut Kept,
    roles: &mut Roles,
) {
    for axis in (0..2).filter(|_| !context.ignored.is_empty()) {
        for (name, is_kept) in body.names[axis].iter().zip(&mut kept[axis]) {
            if *is_kept && is_ignored(name, context.ignored) {
                *is_kept = false;
                roles.give(context.kinds[axis], name, Role::Ignored, Evidence::Option);
            }
        }
    }
}

fn by_header(margin: &Margin<'_>) -> Vec<Verdict> {
    let (count, mut examined) = (margin.lines().count(), 0);
    let verdict = |line: usize| {
        let (name, tally) = (&margin.names[line], &margin.tallies[line]);
        let is_short = name.chars().count() <= 2;
        // Unlike a sample called SP or NO, a list of IDs has no gaps and no repeats.
        let mut is_list_of_ids = || {
            examined += 1;
            tally.filled == margin.length
                && examined <= MOST_EXAMINED
                && (margin.distinct)(line).len() == margin.length as usize
        };
        let role = match HeaderRole::of(name)? {
            HeaderRole::RowNumber if name.is_empty() && tally.blanks == margin.length => {
                Role::RowNumbers
            }
            HeaderRole::RowNumber => {
                let is_counter = tally.most == f64::from(margin.length) && tally.fractions == 0;
                (count > 1 && is_counter && is_list_of_ids()).then_some(Role::Annotation)?
            }
            HeaderRole::TaxonAnnotation | HeaderRole::Status => Role::Annotation,
            _ if count == 1 => return None,
            HeaderRole::Summary => Role::Summary,
            HeaderRole::Abundance if is_short => return None,
            _ if margin.are_taxa => Role::Annotation,
            HeaderRole::SampleAnnotation if is_short => return None,
            HeaderRole::SampleAnnotation | HeaderRole::Abundance => Role::Doubtful,
            HeaderRole::Design => return None,
            HeaderRole::Sample if tally.filled == margin.length => Role::Annotation,
            _ => is_list_of_ids().then_some(Role::Annotation)?,
        };
        Some((line, role, Evidence::Header))
    };
    margin.lines().filter_map(verdict).collect()
}

fn by_text(margin: &Margin<'_>) -> Vec<Verdict> {
    let is_marked = margin.is_marked();
    let is_text = |&line: &usize| {
        let Tally { blanks, marks, answers, texts, words, .. } = margin.tallies[line];
        let is_data = if is_marked { marks } else { marks - answers } > texts;
        let texts = if is_data { texts } else { texts + marks };
        let is_one_bad_cell = margin.length == 1 && !margin.are_taxa;
        words > 0 && STRAY_NUMBERS * (margin.length - blanks - texts) < texts && !is_one_bad_cell
    };
    margin.lines().filter(is_text).map(|line| (line, Role::Annotation, Evidence::Text)).collect()
}

/// A covariate may be negative. One negative number in a line of counts is a fault instead, and so
/// is a table that is negative all over.
fn by_sign(margin: &Margin<'_>) -> Vec<Verdict> {
    let negative: Vec<_> =
        margin.lines().filter(|&line| margin.tallies[line].least < 0.0).collect();
    let count = margin.lines().count();
    if negative.is_empty() || (2 * negative.len() >= count && margin.tips.is_none()) {
        return Vec::new();
    }
    let whole = margin.lines().filter(|&line| margin.tallies[line].fractions == 0).count();
    let is_covariate = |&line: &usize| {
        let Tally { filled, fractions, .. } = margin.tallies[line];
        let is_fractional = 2 * fractions > filled && whole + negative.len() >= count;
        2 * filled > margin.length
            && (is_fractional || (margin.distinct)(line).get(1).is_some_and(|&next| next < 0.0))
    };
    let lines = negative.iter().copied().take(MOST_EXAMINED).filter(is_covariate);
    lines.map(|line| (line, Role::Annotation, Evidence::Numbers)).collect()
}

/// What is no tip is never used, so a bad cell in it is no reason to stop.
fn unusable(margin: &Margin<'_>) -> Vec<Verdict> {
    if margin.tips.is_none() {
        return Vec::new();
    }
    let is_marked = margin.is_marked();
    let verdict = |line: usize| match margin.tallies[line] {
        Tally { texts: 1.., .. } => Some((line, Role::Annotation, Evidence::Text)),
        Tally { out_of_range: 1.., .. } => Some((line, Role::Annotation, Evidence::Numbers)),
        Tally { answers: 1.., .. } if !is_marked => Some((line, Role::Annotation, Evidence::Text)),
        _ => None,
    };
    margin.lines().filter_map(verdict).collect()
}

/// Lines that are never zero, and whose numbers are unlike those of all the lines that are.
fn by_kind(margin: &Margin<'_>) -> Vec<Verdict> {
    let (tallies, length) = (margin.tallies, margin.length);
    let is_full = |&line: &usize| tallies[line].filled == length && tallies[line].marks == 0;
    let full = margin.lines().filter(is_full);
    let mut verdicts: Vec<_> = full.map(|line| (line, Role::Doubtful, Evidence::Numbers)).collect();
    margin.retain_oddly_named(&mut verdicts);
    let is_suspect = |line: &usize| verdicts.binary_search_by_key(line, |one| one.0).is_ok();
    let rest = margin.lines().filter(|line| !is_suspect(line)).map(|line| &tallies[line]);
    let rest: Vec<_> = rest.filter(|tally| tally.filled > 0).collect();
    if length < FEWEST_CELLS || rest.len() < verdicts.len().max(2) {
        return Vec::new();
    }
    let are_whole = rest.iter().all(|tally| tally.fractions == 0);
    let most = rest.iter().map(|tally| tally.most).fold(0.0, f64::max);
    let fullest = rest.iter().map(|tally| tally.filled).max().unwrap_or(0);
    let judged = |(line, _, evidence): Verdict| {
        let Tally { fractions, least, most: own_most, .. } = tallies[line];
        let are_years =
            fractions == 0 && least >= 1800.0 && own_most <= 2100.0 && most < least / 2.0;
        let has_fractions = are_whole && fractions > 0;
        let are_measures = has_fractions && 2 * fractions > length;
        let role = match margin.are_taxa {
            true if are_years || are_measures => Role::Annotation,
            // One taxon may well dominate everywhere, but a sample always has rare taxa.
            true => (has_fractions || least > 3.0 * most || (most == 1.0 && least > 1.0))
                .then_some(Role::Doubtful)?,
            false => {
                let is_alone_full = length >= 20 && 10 * fullest <= 7 * length;
                let are_classes = || {
                    let is_sparse = fullest < length && least > 1.0;
                    is_sparse && 3 * (margin.distinct)(line).len() <= length as usize
                };
                let is_unlike = has_fractions || least > most || is_alone_full || are_classes();
                is_unlike.then_some(Role::Doubtful)?
            }
        };
        Some((line, role, evidence))
    };
    verdicts.into_iter().take(MOST_EXAMINED).filter_map(judged).collect()
}
