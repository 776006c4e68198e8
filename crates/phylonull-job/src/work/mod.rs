//! The working threads' part of a run: read, match, analyse each tree, and pass the rows on.

mod figure;
mod rows;
mod sender;
mod size;
mod study;
mod summary;
mod trees;

use phylonull::description::{AnalysisInput, Run, RunReport};
use phylonull::diagnostic::{flag, texts};
use phylonull::{Dataset, Distances, message};
use phylonull_io::{Renaming, Tips};
use phylonull_plot::{Coordinates, ReportInput, report_quantiles};

use self::rows::RowStream;
use self::study::{ReadTable, Study};
use self::trees::{Chosen, ChosenTrees, Supply};
use crate::error::refuse_if;
use crate::inputs::{Inputs, TableInput, TreeInput};
use crate::plan::Plan;
use crate::{Error, Event, Notice, Request, Result};
pub(crate) use sender::{Dispatch, EventSender, Gauge};

/// Does a request that has passed its checks.
pub(crate) fn perform(request: Request, events: &mut EventSender) -> Result<()> {
    events.warn(request.idle_options())?;
    let Request { mut inputs, mut plan } = request;
    if plan.is_part {
        (plan.matrix, plan.summary, plan.across_trees) = (None, false, false);
    }
    let (strip, list) = (inputs.strip.as_deref(), inputs.rename.as_ref().map(|input| &input.0));
    let renaming = &events.forward_warnings(|w| Renaming::new(strip, list, &plan.reading, w))?;
    match (inputs.tree.take(), inputs.table.take()) {
        (Some(tree), table) if matches!(plan.description().run, Run::Inspection) => {
            inspect(tree, table, renaming, &plan, events)
        }
        (Some(tree), None) => on_trees(tree, &plan, events),
        (Some(tree), Some(table)) => {
            on_trees_and_table(tree, table, renaming, inputs, &plan, events)
        }
        (None, Some(table)) => on_table(table, renaming, inputs, &plan, events),
        (None, None) => Ok(()),
    }
}

fn inspect(
    tree: TreeInput,
    table: Option<TableInput>,
    renaming: &Renaming,
    plan: &Plan,
    events: &mut EventSender,
) -> Result<()> {
    let trees = Supply::open(tree, plan)?;
    let table = table.map(|table| ReadTable::new(table, plan)).transpose()?;
    let (rows, warnings) =
        phylonull_io::inspect(trees, table.map(|read| read.table), renaming, &plan.reading)?;
    events.warn(warnings)?;
    events.send(Event::Rows(rows))
}

fn on_trees(tree: TreeInput, plan: &Plan, events: &mut EventSender) -> Result<()> {
    let (trees, first) = ChosenTrees::open(tree, plan)?;
    events.tell(Notice::Summary(summary::tree(&trees, &first.distances).into()))?;
    let mut rows = RowStream::new(plan, None)?;
    for_each_tree(trees, first, events, |Chosen { number, distances, .. }, events| {
        let Distances::Tree(tree) = distances else { unreachable!("a matrix was refused") };
        // These rows come all at once, so their warnings go before them.
        let (input, progress) = (AnalysisInput::Tree(&tree), &events.gauge.progress);
        let (frame, warnings) = plan.description().collect(input, &plan.options, progress)?;
        events.warn(warnings)?;
        rows.add(frame, number, events)
    })?;
    rows.finish(None, events)
}

fn on_table(
    table: TableInput,
    renaming: &Renaming,
    inputs: Inputs,
    plan: &Plan,
    events: &mut EventSender,
) -> Result<()> {
    let study = Study::new(ReadTable::new(table, plan)?, None, renaming, inputs, plan, events)?;
    size::check(&study, 1, plan)?;
    describe(&study, None, plan, events)?;
    let mut rows = RowStream::new(plan, Some(&study))?;
    let input = AnalysisInput::Table(&study.table, study.pool_by());
    analyse(input, None, &study, plan, &mut rows, events)?;
    rows.finish(None, events)
}

fn on_trees_and_table(
    tree: TreeInput,
    table: TableInput,
    renaming: &Renaming,
    inputs: Inputs,
    plan: &Plan,
    events: &mut EventSender,
) -> Result<()> {
    let (opened, table) = rayon::join(
        || {
            ChosenTrees::open(tree, plan)
                .map(|(trees, first)| (Tips::renamed(&first.distances, renaming), trees, first))
        },
        || ReadTable::new(table, plan),
    );
    let (tips, trees, first) = opened?;
    let tips = tips.map_err(|error| error.in_file(&trees.name))?;
    let study = Study::new(table?, Some(&tips), renaming, inputs, plan, events)?;
    size::check(&study, trees.least_count(), plan)?;
    events.tell(Notice::Summary(summary::tree(&trees, &first.distances).into()))?;
    let mut rows = RowStream::new(plan, Some(&study))?;
    let (tree_name, mut first_tips, mut last_data) = (trees.name.clone(), Some(tips), None);
    for_each_tree(trees, first, events, |Chosen { number, distances, .. }, events| {
        let tips = first_tips.take().map_or_else(|| Tips::renamed(&distances, renaming), Ok)?;
        let data = study.join(distances, &tips, plan, events)?;
        if events.is_at_first_tree() {
            describe(&study, Some(&data), plan, events)?;
        }
        events.warn(summary::pair_pool_warning(&study, &data, plan))?;
        if let Run::Report(run) = plan.description().run {
            return report(run, &tree_name, &study, &data, plan, events);
        }
        let data = last_data.insert(data);
        analyse(AnalysisInput::Dataset(data), number, &study, plan, &mut rows, events)
    })?;
    rows.finish(last_data.as_ref(), events)
}

fn for_each_tree(
    mut trees: ChosenTrees,
    first: Chosen,
    events: &mut EventSender,
    mut work: impl FnMut(Chosen, &mut EventSender) -> Result<()>,
) -> Result<()> {
    let mut next = Some(first);
    while let Some(mut chosen) = next {
        chosen.begin(events)?;
        let number = chosen.number;
        work(chosen, events).map_err(|error| error.in_tree(number))?;
        next = trees.next()?;
    }
    Ok(())
}

fn describe(
    study: &Study,
    data: Option<&Dataset>,
    plan: &Plan,
    events: &EventSender,
) -> Result<()> {
    let null = plan.has_null().then(|| summary::null(study, data, plan));
    let mut lines =
        [summary::table(study, data).into()].into_iter().chain(null.into_iter().flatten());
    lines.try_for_each(|line| events.tell(Notice::Summary(line)))
}

/// Runs the analysis once into `rows`, by way of its summary if that was asked for.
fn analyse(
    input: AnalysisInput,
    tree: Option<u64>,
    study: &Study,
    plan: &Plan,
    rows: &mut RowStream,
    events: &mut EventSender,
) -> Result<()> {
    let (description, options) = (plan.description(), rows.options.clone());
    let summary = description.summary.filter(|_| plan.summary);
    let data = if let AnalysisInput::Dataset(data) = input { Some(data) } else { None };
    let summary = summary.map(|summary| (summary.start)(study.table.samples(), data, &options));
    let mut summary = summary.transpose()?;
    // The library's sink cannot carry this crate's errors.
    let mut failure = None;
    let mut sink = |frame| {
        let Some(frame) = rows.sift(frame)? else { return Ok(()) };
        match &mut summary {
            Some(summary) => summary.add(&frame),
            None => failure = rows.add(frame, tree, events).err(),
        }
        if failure.is_some() { Err(phylonull::Error::Cancelled) } else { Ok(()) }
    };
    let warnings = match &study.gathered {
        Some(gathered) => gathered.frames(tree).try_for_each(sink).map(|()| Vec::new()),
        None => description.analyse(input, &options, &events.gauge.progress, &mut sink),
    };
    let warnings = warnings.map_err(|error| failure.unwrap_or(Error::from(error)))?;
    if let Some(summary) = summary {
        rows.add(summary.finish(), tree, events)?;
    }
    events.warn(warnings)
}

fn report(
    run: RunReport,
    tree_name: &str,
    study: &Study,
    data: &Dataset,
    plan: &Plan,
    events: &mut EventSender,
) -> Result<()> {
    let is_placed = |point: &[f64; 2]| point.iter().all(|x| x.is_finite());
    refuse_if(
        study.points.as_ref().is_some_and(|points| !points.iter().any(is_placed)),
        message![flag("map"), " found no sample with both coordinates"],
    )?;
    let quantiles = report_quantiles(&plan.options);
    let content = run(data, &plan.options, &quantiles, &events.gauge.progress)?;
    let mut input = ReportInput::default();
    (input.tree_name, input.table_name) = (tree_name.to_owned(), study.name.clone());
    input.null = summary::null_description(study, Some(data), plan);
    input.groups.clone_from(&study.group_by);
    input.group_column = plan.group_by.as_ref().map(|column| column.0.clone());
    input.map = plan.map.clone().zip(study.points.clone()).map(|(by, at)| Coordinates::new(by, at));
    input.warnings = texts(events.warnings.iter().chain(&content.warnings).cloned());
    let page = phylonull_plot::report(data, &content, &input)?;
    events.warn(content.warnings)?;
    events.send(Event::Report(page))
}
