//! Finds the `--strip` that would make lost names match, where they differ from their tips by a
//! prefix or a suffix.
//!
//! A few examples suggest patterns. Each is then tried on all names, so the one given is known to
//! work.

use super::loose::spelling;

/// How many lost names are looked for among the tips.
const EXAMPLES: usize = 12;

/// More alternatives than these make no readable pattern.
const MOST_ALTERNATIVES: usize = 3;

/// Patterns that may remove what `lost` names and their tips differ by, the narrowest first.
pub(super) fn candidates(lost: &[&str], tips: &[&str]) -> Vec<String> {
    let step = lost.len().div_ceil(EXAMPLES).max(1);
    let lost: Vec<_> = lost.iter().step_by(step).map(|&name| (name, plain(name))).collect();
    let (mut prefixes, mut suffixes, mut best) = (Vec::new(), Vec::new(), vec![None; lost.len()]);
    for tip in tips.iter().filter(|tip| !tip.is_empty()) {
        let plain_tip = plain(tip);
        for ((name, plain_name), best) in lost.iter().zip(&mut best) {
            let found = around(tip, &plain_tip, plain_name)
                .or_else(|| around(name, plain_name, &plain_tip));
            let size = |[prefix, suffix]: &[&str; 2]| prefix.len() + suffix.len();
            *best = [*best, found].into_iter().flatten().min_by_key(size);
        }
    }
    for [prefix, suffix] in best.into_iter().flatten() {
        prefixes.extend((!prefix.is_empty()).then_some(prefix));
        suffixes.extend((!suffix.is_empty()).then_some(suffix));
    }
    let starts = [literal, shape, up_to_last_mark]
        .map(|form| Some(format!("^{}", either(&prefixes, form)?)));
    let ends = [literal, shape, from_a_number, from_a_capital, from_first_mark]
        .map(|form| Some(format!("{}$", either(&suffixes, form)?)));
    let (starts, ends) = (starts.iter().flatten(), ends.iter().flatten());
    let both =
        starts.clone().flat_map(|start| ends.clone().map(move |end| format!("{start}|{end}")));
    let mut patterns: Vec<_> = starts.clone().chain(ends.clone()).cloned().chain(both).collect();
    patterns.dedup();
    patterns
}

/// The name in a spelling that keeps each byte in its place.
fn plain(name: &str) -> String {
    if name.is_ascii() && name.trim_matches(['\'', '"', ' ']).len() == name.len() {
        spelling(name)
    } else {
        name.replace(' ', "_").to_ascii_lowercase()
    }
}

/// What stands before and after the whole words of `part` in a longer name.
fn around<'a>(name: &'a str, plain: &str, part: &str) -> Option<[&'a str; 2]> {
    let start =
        (plain.len() > part.len() && plain.len() == name.len()).then(|| plain.find(part))??;
    let (prefix, suffix) = (&name[..start], &name[start + part.len()..]);
    let is_cut_short =
        prefix.ends_with(char::is_alphanumeric) || suffix.starts_with(char::is_alphanumeric);
    (!is_cut_short).then_some([prefix, suffix])
}

fn either(affixes: &[&str], form: fn(&str) -> String) -> Option<String> {
    let mut forms: Vec<_> = affixes.iter().map(|affix| form(affix)).collect();
    forms.sort();
    forms.dedup();
    match &forms[..] {
        [only] => Some(only.clone()),
        _ => {
            (2..=MOST_ALTERNATIVES).contains(&forms.len()).then(|| format!("({})", forms.join("|")))
        }
    }
}

/// Square brackets, unlike a backslash, mean the same to a shell, Python and R.
fn literal(text: &str) -> String {
    let escaped = |c: char| match c {
        '.' | '|' | '(' | ')' | '*' | '+' | '?' | '{' | '}' | '$' => format!("[{c}]"),
        '[' | ']' | '^' | '\\' | '\'' | '"' => ".".into(),
        _ => c.into(),
    };
    text.chars().map(escaped).collect()
}

/// The same text with any numbers.
fn shape(text: &str) -> String {
    let mut pieces: Vec<_> = text.split(|c: char| c.is_ascii_digit()).map(literal).collect();
    let last = pieces.pop().unwrap_or_default();
    let first = (!pieces.is_empty()).then(|| pieces.remove(0));
    let before = first.into_iter().chain(pieces.into_iter().filter(|piece| !piece.is_empty()));
    before.chain([last]).collect::<Vec<_>>().join("[0-9]+")
}

/// Anything up to the mark that ends a prefix, such as `|` or `s__`.
fn up_to_last_mark(prefix: &str) -> String {
    let length = if prefix.ends_with("__") { 3 } else { 1 };
    let start = prefix.char_indices().rev().nth(length - 1).map_or(0, |found| found.0);
    format!(".*{}", literal(&prefix[start..]))
}

fn first_mark(suffix: &str) -> String {
    literal(&suffix.chars().take(1).collect::<String>())
}

/// From the first word with a digit in it, as a voucher has.
fn from_a_number(suffix: &str) -> String {
    format!("{}[A-Za-z]*[0-9].*", first_mark(suffix))
}

/// From the first word after the genus that has a capital, as an author or a family has.
fn from_a_capital(suffix: &str) -> String {
    format!("{}[A-Z0-9(].*", first_mark(suffix))
}

fn from_first_mark(suffix: &str) -> String {
    format!("{}.*", first_mark(suffix))
}
