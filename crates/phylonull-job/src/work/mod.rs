//! The working threads' part of a run: read, match, analyse each tree, and pass the rows on.

mod figure;
mod outbox;
mod rows;
mod study;
mod summary;
mod trees;

use std::sync::Arc;

use phylonull::{Dataset, Distances, Frame, Options, Outcome, ProcessShares, Progress};
use phylonull_io::Tips;
use phylonull_plot::{Coordinates, ReportInput};

pub(crate) use outbox::{Gauge, Message, Outbox};
use rows::Rows;
use study::{ReadTable, Study};
use trees::{Chosen, Supply, Trees};

use crate::request::{Inputs, Plan, TableInput, TreeInput};
use crate::{Analysis, Error, Event, Request, Result};

/// The name of input that comes from no file.
const IN_MEMORY: &str = "in memory";

/// Does a request that has passed its checks.
pub(crate) fn perform(request: Request, outbox: &mut Outbox) -> Result<()> {
    outbox.warn(request.idle_options())?;
    let Request { mut inputs, plan } = request;
    match (inputs.tree.take(), inputs.table.take()) {
        (Some(tree), table) if plan.analysis == Analysis::Check => {
            check(tree, table, &plan, outbox)
        }
        (Some(tree), None) => on_trees(tree, &plan, outbox),
        (Some(tree), Some(table)) => on_trees_and_table(tree, table, inputs, &plan, outbox),
        (None, Some(table)) => on_table(table, inputs, &plan, outbox),
        (None, None) => unreachable!("every analysis needs a tree or a table"),
    }
}

fn check(
    tree: TreeInput,
    table: Option<TableInput>,
    plan: &Plan,
    outbox: &mut Outbox,
) -> Result<()> {
    let trees = Supply::open(tree, plan)?;
    let table = table.map(|table| ReadTable::new(table, plan)).transpose()?;
    let outcome = phylonull_io::check(trees, table.map(|read| read.table), &plan.reading)?;
    outbox.warn(outcome.warnings)?;
    outbox.send(Event::Rows(outcome.frame))
}

/// `moments` and `path-sums`.
fn on_trees(tree: TreeInput, plan: &Plan, outbox: &mut Outbox) -> Result<()> {
    let (trees, first) = Trees::open(tree, plan)?;
    outbox.send(Event::Summary(summary::tree(&trees, &first.distances)))?;
    let mut rows = Rows::new(plan, None)?;
    for_each_tree(trees, first, outbox, |Chosen { number, distances, .. }, outbox| {
        let Distances::Tree(tree) = distances else { unreachable!("a matrix was refused") };
        let analyse = match plan.analysis {
            Analysis::Moments => phylonull::moments,
            _ => phylonull::path_sums,
        };
        let outcome = analyse(&tree, &plan.options, &outbox.gauge.progress)?;
        outbox.warn(outcome.warnings)?;
        rows.add(outcome.frame, number, outbox)
    })?;
    rows.finish(None, outbox)
}

/// `raup-crick`.
fn on_table(table: TableInput, inputs: Inputs, plan: &Plan, outbox: &mut Outbox) -> Result<()> {
    let study = Study::new(ReadTable::new(table, plan)?, None, inputs, plan, outbox)?;
    describe(&study, None, plan, outbox)?;
    let mut rows = Rows::new(plan, Some(&study))?;
    let (options, gauge) = (rows.options.clone(), Arc::clone(&outbox.gauge));
    let warnings = stream(
        |sink| {
            phylonull::raup_crick(&study.table, study.pool_by(), &options, &gauge.progress, sink)
        },
        |frame| rows.add(frame, None, outbox),
    )?;
    outbox.warn(warnings)?;
    rows.finish(None, outbox)
}

fn on_trees_and_table(
    tree: TreeInput,
    table: TableInput,
    inputs: Inputs,
    plan: &Plan,
    outbox: &mut Outbox,
) -> Result<()> {
    let (opened, table) = rayon::join(
        || {
            Trees::open(tree, plan)
                .map(|(trees, first)| (Tips::new(&first.distances), trees, first))
        },
        || ReadTable::new(table, plan),
    );
    let (tips, trees, first) = opened?;
    let study = Study::new(table?, Some(&tips), inputs, plan, outbox)?;
    outbox.send(Event::Summary(summary::tree(&trees, &first.distances)))?;
    let mut rows = Rows::new(plan, Some(&study))?;
    let (tree_name, mut first_tips, mut last_data) = (trees.name.clone(), Some(tips), None);
    for_each_tree(trees, first, outbox, |Chosen { number, distances, .. }, outbox| {
        let tips = first_tips.take().unwrap_or_else(|| Tips::new(&distances));
        let data = study.join(distances, &tips, plan, outbox)?;
        if outbox.is_at_first_tree() {
            describe(&study, Some(&data), plan, outbox)?;
        }
        outbox.warn(summary::pair_pool_warning(&study, &data, plan))?;
        if plan.is_report() {
            return report(&tree_name, &study, &data, plan, outbox);
        }
        let (options, gauge) = (rows.options.clone(), Arc::clone(&outbox.gauge));
        let warnings = stream(
            |sink| analyse(plan, &study, &data, &options, &gauge.progress, sink),
            |frame| rows.add(frame, number, outbox),
        )?;
        last_data = Some(data);
        outbox.warn(warnings)
    })?;
    rows.finish(last_data.as_ref(), outbox)
}

fn for_each_tree(
    mut trees: Trees,
    first: Chosen,
    outbox: &mut Outbox,
    mut work: impl FnMut(Chosen, &mut Outbox) -> Result<()>,
) -> Result<()> {
    let mut next = Some(first);
    while let Some(mut chosen) = next {
        chosen.begin(outbox)?;
        let number = chosen.number;
        work(chosen, outbox).map_err(|error| error.in_tree(number))?;
        next = trees.next()?;
    }
    Ok(())
}

fn describe(study: &Study, data: Option<&Dataset>, plan: &Plan, outbox: &Outbox) -> Result<()> {
    let mut lines =
        [summary::table(study, data)].into_iter().chain(summary::null(study, data, plan));
    lines.try_for_each(|line| outbox.send(Event::Summary(line)))
}

/// Where the library's analyses put their rows.
type Sink<'a> = &'a mut dyn FnMut(Frame) -> phylonull::Result<()>;

/// Runs an analysis into `take`, whose own error the library's sink cannot carry.
fn stream(
    analysis: impl FnOnce(Sink) -> phylonull::Result<Vec<String>>,
    mut take: impl FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let mut failure = None;
    let warnings = analysis(&mut |frame| {
        take(frame).map_err(|error| {
            failure = Some(error);
            phylonull::Error::Cancelled
        })
    });
    warnings.map_err(|error| failure.unwrap_or(Error::from(error)))
}

/// Analyses the samples on one tree, and returns the warnings.
fn analyse(
    plan: &Plan,
    study: &Study,
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: Sink,
) -> phylonull::Result<Vec<String>> {
    let Outcome { frame, warnings } = match plan.analysis {
        Analysis::Mpd => phylonull::mpd(data, options, progress)?,
        Analysis::Mntd => phylonull::mntd(data, options, progress)?,
        Analysis::Pd => phylonull::pd(data, options, progress)?,
        Analysis::BetaMpd => return phylonull::beta_mpd(data, options, progress, sink),
        Analysis::BetaMntd => return phylonull::beta_mntd(data, options, progress, sink),
        Analysis::Assembly if plan.summary => {
            let mut shares = ProcessShares::new(study.table.samples(), study.pair_groups());
            let warnings = phylonull::assembly(data, options, progress, &mut |pairs| {
                shares.add(&pairs);
                Ok(())
            })?;
            Outcome { frame: shares.finish(), warnings }
        }
        Analysis::Assembly => return phylonull::assembly(data, options, progress, sink),
        other => unreachable!("{other} has no rows from a tree and a table"),
    };
    sink(frame).map(|()| warnings)
}

fn report(
    tree_name: &str,
    study: &Study,
    data: &Dataset,
    plan: &Plan,
    outbox: &mut Outbox,
) -> Result<()> {
    let mut input = ReportInput::default();
    (input.tree_name, input.table_name) = (tree_name.to_owned(), study.name.clone());
    input.null = summary::null_description(study, Some(data), plan);
    (input.groups, input.group_column) = (study.group_by.clone(), plan.group_by.clone());
    input.map = plan.map.clone().zip(study.points.clone()).map(|(by, at)| Coordinates::new(by, at));
    input.warnings = outbox.warnings.clone();
    let report = phylonull_plot::report(data, &plan.options, &input, &outbox.gauge.progress)?;
    outbox.warn(report.warnings)?;
    outbox.send(Event::Report(report.html))
}
