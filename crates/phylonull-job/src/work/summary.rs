//! The lines on what was read, and on the pool and null that decide the answer.

use phylonull::wording::{counted, grouped};
use phylonull::{Dataset, Distances, Null, Pool};

use super::study::{PoolChoice, Study};
use super::trees::Trees;
use crate::Analysis;
use crate::request::Plan;

fn taxa(count: usize) -> String {
    counted(count, "taxon", "taxa")
}

fn matched(data: &Dataset) -> usize {
    data.tip_of_taxon().iter().flatten().count()
}

fn kind(distances: &Distances) -> &'static str {
    if matches!(distances, Distances::Tree(_)) { "tree" } else { "matrix" }
}

pub(super) fn tree(trees: &Trees, first: &Distances) -> String {
    let size = match first {
        Distances::Tree(tree) => counted(tree.tip_count(), "tip", "tips"),
        Distances::Matrix(matrix) => taxa(matrix.names().len()),
    };
    let which = if trees.has_several { " in the first of several" } else { "" };
    format!("{}: {}, {size}{which}", kind(first), trees.name)
}

pub(super) fn table(study: &Study, data: Option<&Dataset>) -> String {
    let (samples, named) = (study.table.samples().len(), study.table.taxa().len());
    let matches = data.map_or(String::new(), |data| {
        let share = if matched(data) == named { "all".into() } else { grouped(matched(data)) };
        format!(", {share} of them in the {}", kind(data.distances()))
    });
    let samples = counted(samples, "sample", "samples");
    format!("table: {}, {samples}, {}{matches}", study.name, taxa(named))
}

pub(super) fn pool(study: &Study, data: Option<&Dataset>, plan: &Plan) -> String {
    let by_group = plan.pool_by.as_ref().map(|by| format!("the taxa observed in each {by:?}"));
    let observed = "the taxa observed in the table";
    // Raup-Crick and the nulls that shuffle the table draw only what occurs in it.
    let Some(data) = data.filter(|_| plan.options.null == Null::Uniform) else {
        return format!("pool: {}", by_group.as_deref().unwrap_or(observed));
    };
    let sizes = data.pool_sizes();
    let (least, most) = (sizes.iter().min().unwrap_or(&0), sizes.iter().max().unwrap_or(&0));
    let from = if least == most { String::new() } else { format!("{} to ", grouped(*least)) };
    let what = match &study.pool {
        PoolChoice::Unstated | PoolChoice::Ready(Pool::Tree) => {
            format!("the whole {}", kind(data.distances()))
        }
        PoolChoice::Ready(Pool::Table) => "the taxa that the table names".into(),
        PoolChoice::Ready(_) => by_group.unwrap_or(observed.into()),
        PoolChoice::Listed(..) => "the list given".into(),
    };
    let hint = if is_pool_in_doubt(study, data) && !plan.analysis.has_row_per_pair() {
        format!(
            "; the table names only {}, and --pool table draws from those",
            grouped(matched(data))
        )
    } else {
        String::new()
    };
    format!("pool: {what}, {from}{}{hint}", taxa(*most))
}

/// Whether the default pool holds taxa that the study may never have looked for.
fn is_pool_in_doubt(study: &Study, data: &Dataset) -> bool {
    matches!(study.pool, PoolChoice::Unstated) && matched(data) < data.distances().tip_count()
}

/// The usual workflow for pairs prunes the tree to the table, so the default may surprise.
pub(super) fn pair_pool_warning(study: &Study, data: &Dataset, plan: &Plan) -> Option<String> {
    (plan.analysis.has_row_per_pair() && is_pool_in_doubt(study, data)).then(|| {
        format!(
            "the null draws from all {} of the {}, but the table names only {}; the usual workflow \
             draws from the table's taxa, as --pool table does; --pool tree keeps the default \
             without this warning",
            taxa(data.distances().tip_count()),
            kind(data.distances()),
            grouped(matched(data))
        )
    })
}

pub(super) fn null(plan: &Plan) -> String {
    let model = match plan.analysis {
        Analysis::RaupCrick => "Raup-Crick".into(),
        Analysis::Assembly => "uniform and Raup-Crick".into(),
        _ => plan.options.null.to_string(),
    };
    let is_weighted = plan.options.weighted || plan.analysis.is_always_weighted();
    format!("null: {model}, on {}", if is_weighted { "abundance" } else { "presence" })
}
