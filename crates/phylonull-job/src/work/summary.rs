//! The lines on what was read, and on the pool and null that decide the answer.

use std::collections::HashSet;

use phylonull::diagnostic::{Message, Warning, flag};
use phylonull::wording::{counted, grouped};
use phylonull::{Dataset, Distances, Null, Pool, message};
use phylonull_plot::NullDescription;

use super::study::{PoolChoice, Study, WeightsChoice};
use super::trees::ChosenTrees;
use crate::plan::{ColumnName, Plan};

fn taxa(count: usize) -> String {
    counted(count, "taxon", "taxa")
}

fn matched(data: &Dataset) -> usize {
    data.tip_of_taxon().iter().flatten().count()
}

fn kind(distances: &Distances) -> &'static str {
    if matches!(distances, Distances::Tree(_)) { "tree" } else { "matrix" }
}

pub(super) fn tree(trees: &ChosenTrees, first: &Distances) -> String {
    let size = match first {
        Distances::Tree(tree) => counted(tree.tip_count(), "tip", "tips"),
        Distances::Matrix(matrix) => taxa(matrix.names().len()),
    };
    let which = if trees.has_several { " in the first of several" } else { "" };
    let recognised = match first {
        Distances::Matrix(matrix) if matrix.is_a_tree() => {
            "; these are the distances of a tree, which is used in their place"
        }
        _ => "",
    };
    format!("{}: {}, {size}{which}{recognised}", kind(first), trees.name)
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

pub(super) fn null_description(
    study: &Study,
    data: Option<&Dataset>,
    plan: &Plan,
) -> NullDescription {
    let description = plan.description();
    let model = description.null_model.map_or_else(|| plan.options.null.to_string(), String::from);
    let model = match &study.weights {
        None => model,
        Some(WeightsChoice::Occupancy) => format!("{model}, weighted by occupancy"),
        Some(WeightsChoice::Abundance) => format!("{model}, weighted by total abundance"),
        Some(WeightsChoice::Listed(..)) => format!("{model}, with the weights given"),
    };
    let kind_of_data = if plan.uses_abundances() { "abundance" } else { "presence" };
    NullDescription { model, data: kind_of_data.into(), pool: pool(study, data, plan) }
}

fn pool(study: &Study, data: Option<&Dataset>, plan: &Plan) -> String {
    let observed = match &plan.pool_by {
        Some(ColumnName(column)) => format!("the taxa observed in each {column:?}"),
        None => "the taxa observed in the table".into(),
    };
    // Raup-Crick and the nulls that shuffle the table draw only what occurs in it.
    let Some(data) = data else { return observed };
    if plan.options.null.shuffles_table() && plan.pool_by.is_none() {
        return format!("{observed}, {}", taxa(occurring(data)));
    }
    let sizes = data.pool_sizes();
    let (least, most) = (sizes.iter().min().unwrap_or(&0), sizes.iter().max().unwrap_or(&0));
    let from = if least == most { String::new() } else { format!("{} to ", grouped(*least)) };
    let what = match &study.pool {
        PoolChoice::Unstated | PoolChoice::Ready(Pool::Tree) => {
            format!("the whole {}", kind(data.distances()))
        }
        PoolChoice::Ready(Pool::Table) => "the taxa that the table names".into(),
        PoolChoice::Ready(_) => observed,
        PoolChoice::Listed(..) => "the list given".into(),
    };
    let what = match &study.weights {
        None => what,
        Some(WeightsChoice::Listed(..)) => format!("the taxa with a weight in {what}"),
        Some(_) if plan.pool_by.is_some() => what,
        Some(_) => "the taxa observed in the table".into(),
    };
    format!("{what}, {from}{}", taxa(*most))
}

/// The number of matched taxa that some sample holds.
fn occurring(data: &Dataset) -> usize {
    let (table, tips) = (data.table(), data.tip_of_taxon());
    let taxa = (0..table.samples().len()).flat_map(|sample| table.sample(sample).taxa);
    taxa.filter_map(|&taxon| tips[taxon as usize]).collect::<HashSet<_>>().len()
}

/// The lines on the pool and the null.
pub(super) fn null(study: &Study, data: Option<&Dataset>, plan: &Plan) -> [Message; 2] {
    let null = null_description(study, data, plan);
    let takes_hint = plan.options.null == Null::Uniform && !plan.description().compares_pairs();
    let hint = data.filter(|data| takes_hint && is_pool_in_doubt(study, data)).map(|data| {
        let named = grouped(matched(data));
        message![
            "; the table names only {named}, and ",
            flag("pool").is("table"),
            " draws from those"
        ]
    });
    [
        message!["pool: ", null.pool, hint.unwrap_or_default()],
        message!["null: ", null.model, ", on ", null.data],
    ]
}

/// Whether the default pool holds taxa that the study may never have looked for.
fn is_pool_in_doubt(study: &Study, data: &Dataset) -> bool {
    matches!(study.pool, PoolChoice::Unstated) && matched(data) < data.distances().tip_count()
}

/// The usual workflow for pairs prunes the tree to the table, so the default may surprise.
pub(super) fn pair_pool_warning(study: &Study, data: &Dataset, plan: &Plan) -> Option<Warning> {
    (plan.description().compares_pairs() && plan.has_null() && is_pool_in_doubt(study, data)).then(
        || {
            let (all, source) = (taxa(data.distances().tip_count()), kind(data.distances()));
            let named = grouped(matched(data));
            message![
            "the null draws from all {all} of the {source}, but the table names only {named}; the \
             usual workflow draws from the table's taxa, as ",
            flag("pool").is("table"),
            " does; ",
            flag("pool").is("tree"),
            " keeps the default without this warning"
        ]
        .warning("large-pool")
        },
    )
}
