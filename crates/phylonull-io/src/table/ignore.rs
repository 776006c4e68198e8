//! The names that `--ignore` and the options for columns give.

use phylonull::diagnostic::flag;
use phylonull::message;

use crate::names::{is_spelled_like, nearest};
use crate::wording::quoted;
use crate::{Error, Result};

/// Where a name stands in a list that was cut at commas, which the name may hold too.
pub(super) fn place_in(name: &str, list: &[String]) -> Option<std::ops::Range<usize>> {
    let count = name.split(',').count();
    let is_it = |pieces: &[String]| name.split(',').zip(pieces).all(|(a, b)| is_spelled_like(a, b));
    list.windows(count).position(is_it).map(|start| start..start + count)
}

pub(super) fn is_ignored(name: &str, ignored: &[String]) -> bool {
    place_in(name, ignored).is_some()
}

/// Refuses a name to ignore that is none of those `found`: it is likely mistyped.
pub(super) fn require_found<'a>(
    ignored: &[String],
    found: impl Iterator<Item = &'a str>,
    others: impl Iterator<Item = &'a str>,
) -> Result<()> {
    let mut is_found = vec![false; ignored.len()];
    found.filter_map(|name| place_in(name, ignored)).for_each(|at| is_found[at].fill(true));
    let is_lost = |&at: &usize| !is_found[at] && !is_ignored(&ignored[at], &ignored[..at]);
    let Some(lost) = (0..ignored.len()).find(is_lost).map(|at| &ignored[at]) else { return Ok(()) };
    let cause = format!(" names {}, which is no row or column of the table", quoted(lost));
    let error = Error::input(message![flag("ignore"), cause]);
    Err(match nearest(lost, others) {
        Some(name) => error.advise(format!("the nearest is {}", quoted(name))),
        None => error,
    })
}
