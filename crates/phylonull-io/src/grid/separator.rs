//! Tells what separates the cells of a text table.

use std::cmp::Reverse;

use super::line::{Line, SPACES};

/// Only this much of a line is looked at.
const SAMPLE_BYTES: usize = 4096;

pub(super) fn description(separator: u8) -> &'static str {
    match separator {
        b'\t' => "tab-separated text",
        b',' => "comma-separated text",
        b';' => "semicolon-separated text",
        SPACES => "space-separated text",
        _ => "text",
    }
}

/// Chooses from the first lines that are neither blank nor comments.
///
/// Names hold spaces, taxonomies semicolons and numbers commas, but none of them tabs. Among the
/// rest, the right separator is the one that frees the most numbers and splits the most lines.
pub(super) fn detect(lines: &[&[u8]]) -> u8 {
    let has_tab = |line: &&&[u8]| {
        let (line, mut is_quoted) = (line.trim_ascii(), false);
        memchr::memchr2_iter(b'\t', b'"', line).any(|at| {
            is_quoted ^= line[at] == b'"';
            line[at] == b'\t' && !is_quoted
        })
    };
    let with_tabs = lines.iter().filter(has_tab).count();
    if 2 * with_tabs > lines.len() {
        return b'\t';
    }
    let scores = [b',', b'|', b';', b'\t'].map(|separator| (score(lines, separator), separator));
    let candidates = scores.into_iter().filter(|&(score, separator)| {
        score.split >= lines.len().min(2) && (separator != b'\t' || with_tabs > 0)
    });
    let best = candidates.max_by_key(|(score, _)| {
        (score.even, score.split, Reverse(score.stray_quotes), score.numbers, score.width)
    });
    let spaces = score(lines, SPACES);
    // Text separated by spaces may have a comma or a semicolon in most of its lines too.
    let spaces_beat = |best: Score| {
        let splits_all = spaces.even == lines.len();
        (splits_all
            && (spaces.stray_quotes < best.stray_quotes || spaces.numbers > 2 * best.numbers))
            || (best.split < lines.len()
                && (spaces.numbers > best.numbers + best.split / 2
                    || (splits_all && 2 * spaces.numbers > best.numbers)))
    };
    match best {
        Some((best, separator)) if separator == b'\t' || !spaces_beat(best) => separator,
        _ if 2 * spaces.split > lines.len() => SPACES,
        _ => b'\t',
    }
}

#[derive(Clone, Copy, Default)]
struct Score {
    /// How many lines have the usual number of cells.
    even: usize,
    /// How many lines have several cells.
    split: usize,
    numbers: usize,
    width: usize,
    /// How many cells start with a quote that does not enclose them.
    stray_quotes: usize,
}

fn score(lines: &[&[u8]], separator: u8) -> Score {
    let (mut score, mut widths) = (Score::default(), Vec::new());
    for line in lines {
        let width = Line::new(line, separator).count();
        if width > 1 {
            let start = Line::new(&line[..line.len().min(SAMPLE_BYTES)], separator);
            for cell in start {
                score.numbers += usize::from(cell.is_number());
                score.stray_quotes += usize::from(cell.starts_with(b"\""));
            }
            widths.push(width);
        }
    }
    // R's header is one cell short.
    if let [header, row, ..] = &mut widths[..]
        && *header + 1 == *row
    {
        *header += 1;
    }
    let share = |width: &usize| (widths.iter().filter(|other| *other == width).count(), *width);
    (score.even, score.width) = widths.iter().map(share).max().unwrap_or_default();
    Score { split: widths.len(), ..score }
}
