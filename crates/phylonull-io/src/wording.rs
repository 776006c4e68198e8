//! Pieces of messages about files, beside those that all the crates share.

pub(crate) use phylonull::wording::{counted, grouped, printable, quoted, shortened};

/// How many names a message lists.
pub(crate) const EXAMPLES: usize = 5;

/// The first few names, and how many more there are.
pub(crate) fn listed(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    listed_up_to(names, EXAMPLES)
}

pub(crate) fn listed_up_to(names: impl IntoIterator<Item: AsRef<str>>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(most).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more)),
    }
}

/// A share as a percentage that is never rounded to 0 or 100.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        p if p > 0.0 && p < 0.1 => "under 0.1%".into(),
        p if p > 99.9 && p < 100.0 => "over 99.9%".into(),
        p => format!("{p:.1}%"),
    }
}
