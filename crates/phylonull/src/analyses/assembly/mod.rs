//! The process of assembly that βNTI and Raup-Crick point to.
//!
//! The rule is that of Stegen et al. (2013), and its cost that of the two nulls.

pub(crate) mod process;
mod shares;

pub use shares::ProcessShares;

use self::process::{PROCESS, process};
use self::shares::SHARES;
use super::beta_mntd::{BETA_MNTD, BETA_NTI};
use super::by_pair::{FIXED_NULL, SIMULATES};
use super::raup_crick::{BRAY_CURTIS, RC_BRAY, warnings};
use super::{beta_mntd, by_pair};
use crate::columns::Role;
use crate::columns::shared::NOTE;
use crate::description::{Description, Run, Warnings};
use crate::nulls::raup_crick;
use crate::nulls::raup_crick::Region;
use crate::options::{EXCLUDE_CONSPECIFICS, RELATIVE, RUNS, SEED, WEIGHTED};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule};
use crate::{Dataset, Options, Progress, Sink};

/// The command `assembly`.
pub const DESCRIPTION: Description = Description {
    name: "assembly",
    about: "Each pair of samples: the process of assembly, after Stegen et al. (2013)",
    help: "Each pair's process of assembly, from weighted βNTI and Raup-Crick.\n\
           A `beta_nti` above 2 means `variable_selection`, and below -2 `homogeneous_selection`. \
           Otherwise an `rc_bray` above 0.95 means `dispersal_limitation`, and below -0.95 \
           `homogenizing_dispersal`. The rest are `undominated`.\n\
           Abundances must be whole counts. Both nulls make 999 draws unless `runs` says \
           otherwise. `pool` is that of βNTI; the usual workflow takes `\"table\"`.",
    example: "tree.nwk community.tsv --metadata metadata.tsv --group-by group --summary",
    run: Run::OnDataset(run),
    options: &[&[WEIGHTED, EXCLUDE_CONSPECIFICS, RELATIVE, RUNS, SEED]],
    refusals: &[("null", FIXED_NULL), ("iterations", FIXED_NULL), ("p-method", SIMULATES)],
    positional: &["relative", "summary", "pool", "runs", "seed"],
    null_model: Some("uniform and Raup-Crick"),
    is_always_weighted: true,
    layout: by_pair::layout(&[&[BETA_MNTD, BETA_NTI, BRAY_CURTIS, RC_BRAY, PROCESS, NOTE]]),
    summary: Some(SHARES),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let samples = data.strata().iter().map(|stratum| &stratum.samples[..]);
    let is_matched = |taxon: usize| data.tip_of_taxon()[taxon].is_some();
    let regions = Region::of_pools(data.table(), samples, is_matched, options.relative)?;
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let (pools, notes) = (beta_mntd::prepare(data, options, true), SampleNotes::of(data));
    schedule.begin(draws, 2);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| {
            let phylogenetic = beta_mntd::compare(&pools[tile.pool], tile, draws, true)?;
            let taxonomic = raup_crick::compare(&regions[tile.pool], tile, draws)?;
            Ok(phylogenetic.into_iter().zip(taxonomic).collect())
        },
        |column, pairs, rows| match column.role {
            Role::Observed if column.name == BETA_MNTD.name => {
                column.numbers(rows.iter().map(|(nti, _)| nti.observed))
            }
            Role::Observed => column.numbers(rows.iter().map(|(_, rc)| rc.bray_curtis)),
            Role::EffectSize => column.numbers(rows.iter().map(|(nti, _)| nti.index())),
            Role::RankIndex => column.numbers(rows.iter().map(|(_, rc)| rc.index)),
            Role::Process => {
                let processes = rows.iter().map(|(nti, rc)| process(nti.index(), rc.index));
                column.text(processes.map(|name| name.map(String::from)))
            }
            _ => {
                let own = rows.iter().map(|(nti, rc)| nti.note.into_iter().chain(rc.note));
                column.text(notes.of_pairs(pairs, own))
            }
        },
    )?;
    Ok(warnings(&regions, draws))
}
