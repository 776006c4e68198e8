//! The tables of Bracken and MetaPhlAn, in which most columns or rows repeat the others.

use foldhash::HashSet;

use super::margins::{Margin, Verdict};
use super::roles::{COLUMN, Evidence, Role, Roles};
use crate::Result;
use crate::grid::{Grid, Header};
use crate::names::is_lineage;

/// If this is Bracken's report, or its table of several, keeps the names and the read counts.
pub(super) fn trim_bracken(
    header: &mut Header,
    grid: &mut Grid<'_>,
    roles: &mut Roles,
) -> Result<bool> {
    let is_counts = |name: &String| name.ends_with("_num") || name == "new_est_reads";
    let [name, id, level, rest @ ..] = &header.names[..] else { return Ok(false) };
    if [name, id, level] != ["name", "taxonomy_id", "taxonomy_lvl"] || !rest.iter().any(is_counts) {
        return Ok(false);
    }
    let is_dropped = [false, false, true].into_iter().chain(rest.iter().map(|n| !is_counts(n)));
    for name in grid.drop_columns(header, &is_dropped.collect::<Vec<_>>())? {
        roles.give(COLUMN, &name, Role::Annotation, Evidence::Format);
    }
    for ending in ["_num", ".bracken"] {
        if header.names[2..].iter().all(|name| name.len() > ending.len() && name.ends_with(ending))
        {
            header.names[2..].iter_mut().for_each(|name| name.truncate(name.len() - ending.len()));
        }
    }
    Ok(true)
}

/// MetaPhlAn gives every rank of a lineage its row. One rank is kept: the deepest that has tips.
pub(super) fn higher_ranks(margin: &Margin<'_>) -> Vec<Verdict> {
    let name = |line: usize| margin.names[line].as_str();
    let lineages = margin.lines().map(name).filter(|name| margin.are_taxa && is_lineage(name));
    let parents: HashSet<_> =
        lineages.flat_map(|name| name.match_indices('|').map(|(end, _)| &name[..end])).collect();
    if parents.is_empty() || !margin.lines().any(|line| parents.contains(name(line))) {
        return Vec::new();
    }
    let rank = |line: usize| name(line).matches('|').count();
    let deepest = margin.lines().map(rank).max().unwrap_or(0);
    let matched = margin.tips.and_then(|tips| {
        let matches = tips.matches(margin.names).targets;
        margin.lines().filter(|&line| matches[line].is_some()).map(rank).max()
    });
    let others = margin.lines().filter(|&line| rank(line) != matched.unwrap_or(deepest));
    others.map(|line| (line, Role::Summary, Evidence::Format)).collect()
}
