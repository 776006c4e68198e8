//! The process of assembly that βNTI and Raup-Crick point to.
//!
//! The rule is that of Stegen et al. (2013), and its cost that of the two nulls.

pub(super) mod process;
mod shares;

pub use shares::ProcessShares;

use self::process::process;

use super::beta_mntd;
use super::raup_crick::warnings;
use crate::nulls::raup_crick;
use crate::nulls::raup_crick::Region;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule};
use crate::{Column, Dataset, Distances, Error, Frame, Options, Progress, Result};

/// The process of community assembly, after Stegen et al. (2013), for each pair of samples.
///
/// Weighted βNTI beyond ±2 means selection; otherwise a Raup-Crick index beyond ±0.95 means
/// dispersal. Both use the matched taxa, whose abundances must be whole counts.
///
/// The columns are `sample_a sample_b beta_mntd beta_nti bray_curtis rc_bray process note`; rows
/// and warnings come as from [`beta_mntd`](crate::beta_mntd). It honours `exclude_conspecifics`,
/// `relative`, `within`, `shard`, `runs` and `seed`, and is always weighted.
pub fn assembly(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let accepted = ["--weighted", "--exclude-conspecifics", "--relative", "--within", "--shard"];
    options.check("assembly", &accepted)?;
    if let Distances::Matrix(_) = data.distances() {
        return Err(Error::Data("assembly needs a tree, not a distance matrix".into()));
    }
    let samples = data.strata().iter().map(|stratum| &stratum.samples[..]);
    let is_matched = |taxon: usize| data.tip_of_taxon()[taxon].is_some();
    let regions = Region::of_pools(data.table(), samples, is_matched, options.relative)?;
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let (pools, notes) = (beta_mntd::prepare(data, options, true), SampleNotes::of(data));
    schedule.begin(draws, 2);
    schedule.stream(
        sink,
        |tile| {
            let phylogenetic = beta_mntd::compare(&pools[tile.pool], tile, draws)?;
            let taxonomic = raup_crick::compare(&regions[tile.pool], tile, draws)?;
            Ok(phylogenetic.into_iter().zip(taxonomic).collect())
        },
        |pairs, rows| {
            let processes = rows.iter().map(|(nti, rc)| process(nti.index(), rc.index));
            vec![
                Column::numbers("beta_mntd", rows.iter().map(|(nti, _)| nti.observed)),
                Column::numbers("beta_nti", rows.iter().map(|(nti, _)| nti.index())),
                Column::numbers("bray_curtis", rows.iter().map(|(_, rc)| rc.bray_curtis)),
                Column::numbers("rc_bray", rows.iter().map(|(_, rc)| rc.index)),
                Column::text("process", processes.map(|name| name.map(String::from))),
                notes.column(
                    pairs,
                    rows.iter().map(|(nti, rc)| nti.note.into_iter().chain(rc.note)),
                ),
            ]
        },
    )?;
    Ok(warnings(&regions, draws))
}
