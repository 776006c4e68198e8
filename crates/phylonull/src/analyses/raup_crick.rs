//! Bray-Curtis dissimilarity and its Raup-Crick index.
//!
//! The index is that of Stegen et al. (2013). Its cost is that of the draws.

use crate::inference::caveats::few_runs_warning;
use crate::nulls::raup_crick::{Region, compare};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule};
use crate::{Column, Community, Error, Frame, Groups, Options, Progress, Result};

/// A greater ratio between the totals of two samples gets a warning.
const UNEVEN_DEPTH: f64 = 10.0;

/// The Bray-Curtis dissimilarity of each pair of samples, and its Raup-Crick index from −1 to 1.
///
/// The null draws each sample anew: as many taxa, weighted by the number of samples that hold
/// them; one individual for each; and the other individuals in proportion to the taxa's totals.
/// With `pool_by`, each group draws from its own samples' taxa, and pairs are within groups.
/// Abundances must be whole counts.
///
/// The columns are `sample_a sample_b bray_curtis rc_bray runs note`; rows and warnings come as
/// from [`beta_mntd`](crate::beta_mntd). It honours `relative`, `within`, `shard`, `runs` and
/// `seed`.
///
/// ```
/// # use phylonull::{Community, Frame, Options, Progress};
/// let names = |names: [&str; 2]| names.map(String::from).to_vec();
/// let counts = [[(0, 3.), (1, 1.)], [(0, 1.), (1, 3.)]];
/// let table = Community::new(names(["north", "south"]), names(["a", "b"]), counts)?;
/// let (options, progress, mut rows) = (Options::default(), Progress::default(), Frame::default());
/// phylonull::raup_crick(&table, None, &options, &progress, &mut |chunk| Ok(rows.append(chunk)))?;
/// assert_eq!(rows.numbers("bray_curtis"), Some(&[0.5][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn raup_crick(
    table: &Community,
    pool_by: Option<&Groups>,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    options.check("raup-crick", &["--relative", "--within", "--shard"])?;
    let samples = table.samples();
    let pools = match pool_by {
        None => vec![(0..samples.len()).collect()],
        Some(groups) if groups.of_sample().len() == samples.len() => groups.members(),
        Some(_) => return Err(Error::Data("each sample needs one group for --pool-by".into())),
    };
    let pools = pools.iter().map(|pool| &pool[..]);
    let regions = Region::of_pools(table, pools.clone(), |_| true, options.relative)?;
    let (schedule, draws) =
        (Schedule::new(samples, pools, options)?, Draws::new(options, progress));
    let notes = SampleNotes::new(table, |_| 0);
    schedule.begin(draws, 1);
    schedule.stream(
        sink,
        |tile| compare(&regions[tile.pool], tile, draws),
        |pairs, rows| {
            let runs = rows.iter().map(|row| (!row.index.is_nan()).then_some(draws.runs));
            vec![
                Column::numbers("bray_curtis", rows.iter().map(|row| row.bray_curtis)),
                Column::numbers("rc_bray", rows.iter().map(|row| row.index)),
                Column::counts("runs", runs),
                notes.column(pairs, rows.iter().map(|row| row.note)),
            ]
        },
    )?;
    Ok(warnings(&regions, draws))
}

pub(super) fn warnings(regions: &[Region], draws: Draws) -> Vec<String> {
    let uneven = regions.iter().filter(|region| !region.relative).find_map(|region| {
        let depths = region.depths.iter().copied().filter(|&depth| depth > 0.0);
        let (least, most) = (depths.clone().reduce(f64::min)?, depths.reduce(f64::max)?);
        (most > UNEVEN_DEPTH * least).then(|| {
            format!(
                "sample totals run from {least} to {most}, and Bray-Curtis on counts reflects \
                 that; if they differ only by effort, rarefy the table or add --relative"
            )
        })
    });
    uneven.into_iter().chain(few_runs_warning(draws.runs)).collect()
}
