//! Bray-Curtis dissimilarity and its Raup-Crick index.
//!
//! The index is that of Stegen et al. (2013). Its cost is that of the draws.

use super::by_pair::{self, FIXED_NULL, SIMULATES};
use crate::columns::shared::{DRAWS, NOTE};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::{Message, Warning, flag};
use crate::inference::caveats::few_runs_warning;
use crate::nulls::raup_crick::{Region, compare};
use crate::options::{RELATIVE, RUNS, SEED};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule};
use crate::{Community, Error, Groups, Options, Progress, Sink, message};

/// A greater ratio between the totals of two samples gets a warning.
const UNEVEN_DEPTH: f64 = 10.0;

pub(super) const BRAY_CURTIS: ColumnSpec =
    column("bray_curtis", Role::Observed, "The Bray-Curtis dissimilarity.").distance();
pub(super) const RC_BRAY: ColumnSpec = column(
    "rc_bray",
    Role::RankIndex,
    "From -1, more alike than every draw, to 1, less alike than every draw.",
)
.called("Raup-Crick index", "Raup-Crick index");

/// The command `raup-crick`.
pub const DESCRIPTION: Description = Description {
    name: "raup-crick",
    about: "Each pair of samples: Bray-Curtis and its Raup-Crick index",
    help: "Each pair's Bray-Curtis dissimilarity, and its Raup-Crick index from -1 to 1.\n\
           The null draws each sample anew, 999 times unless `runs` says otherwise, with as many \
           taxa and individuals as it has. Taxa are chosen by the number of samples that hold \
           them, and individuals by the taxa's total abundances, which must be whole counts.",
    example: "community.tsv --metadata metadata.tsv --within group",
    run: Run::OnTable(run),
    options: &[&[RELATIVE, RUNS, SEED]],
    refusals: &[
        ("weighted", ", which always uses abundances"),
        ("pool", ", whose pool is the table's taxa"),
        ("null", FIXED_NULL),
        ("iterations", FIXED_NULL),
        ("p-method", SIMULATES),
    ],
    positional: &["relative", "runs", "seed"],
    null_model: Some("Raup-Crick"),
    is_always_weighted: true,
    layout: by_pair::layout(&[&[BRAY_CURTIS, RC_BRAY, DRAWS, NOTE]]),
    ..Description::DEFAULT
};

fn run(
    table: &Community,
    pool_by: Option<&Groups>,
    options: &Options,
    progress: &Progress,
    sink: Sink,
) -> Warnings {
    let samples = table.samples();
    let pools = pools_of(table, pool_by)?;
    let pools = pools.iter().map(|pool| &pool[..]);
    let regions = Region::of_pools(table, pools.clone(), |_| true, options.relative)?;
    let (schedule, draws) =
        (Schedule::new(samples, pools, options)?, Draws::new(options, progress));
    let notes = SampleNotes::new(table, |_| 0);
    schedule.begin(draws, 1);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| compare(&regions[tile.pool], tile, draws),
        |column, pairs, rows| match column.role {
            Role::Observed => column.numbers(rows.iter().map(|row| row.bray_curtis)),
            Role::RankIndex => column.numbers(rows.iter().map(|row| row.index)),
            Role::Runs => {
                column.counts(rows.iter().map(|row| (!row.index.is_nan()).then_some(draws.runs)))
            }
            _ => column.text(notes.of_pairs(pairs, rows.iter().map(|row| row.note))),
        },
    )?;
    Ok(warnings(&regions, draws))
}

/// The samples of each pool.
pub(super) fn pools_of(
    table: &Community,
    pool_by: Option<&Groups>,
) -> crate::Result<Vec<Vec<usize>>> {
    match pool_by {
        None => Ok(vec![(0..table.samples().len()).collect()]),
        Some(groups) if groups.of_sample().len() == table.samples().len() => Ok(groups.members()),
        Some(_) => Err(Error::data(message!["each sample needs one group for ", flag("pool-by")])),
    }
}

pub(super) fn warnings(regions: &[Region], draws: Draws) -> Vec<Warning> {
    let uneven = uneven_totals(regions, message!["rarefy the table or add ", flag("relative")]);
    uneven.into_iter().chain(few_runs_warning(draws.runs)).collect()
}

pub(super) fn uneven_totals(regions: &[Region], remedy: Message) -> Option<Warning> {
    let (least, most) = regions.iter().filter(|region| !region.relative).find_map(|region| {
        let depths = region.depths.iter().copied().filter(|&depth| depth > 0.0);
        let (least, most) = (depths.clone().reduce(f64::min)?, depths.reduce(f64::max)?);
        (most > UNEVEN_DEPTH * least).then_some((least, most))
    })?;
    let cause = message![
        "sample totals run from {least} to {most}, and Bray-Curtis on counts reflects that; if they \
         differ only by effort, "
    ];
    Some(message![cause, remedy].warning("uneven-totals"))
}
