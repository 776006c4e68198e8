//! The process of assembly that βNTI and Raup-Crick point to.
//!
//! The rule is that of Stegen et al. (2013), and its cost that of the two nulls.

pub(crate) mod process;
mod shares;

pub use shares::ProcessShares;

use self::process::{PROCESS, Verdict, by_confidence, by_effect_size, process};
use self::shares::SHARES;
use super::beta_mntd::null::{Turnover, TurnoverNull};
use super::beta_mntd::{BETA_MNTD, BETA_NTI};
use super::by_pair::{self, FIXED_NULL};
use super::null_columns::null_column;
use super::raup_crick::{BRAY_CURTIS, RC_BRAY, warnings};
use crate::columns::shared::{NOTE, P_VALUES};
use crate::columns::{ColumnSpec, Layout, Role};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::{Warning, flag};
use crate::nulls::raup_crick;
use crate::nulls::raup_crick::Region;
use crate::options::{
    EXCLUDE_CONSPECIFICS, P_METHOD, ProcessTest, RELATIVE, RUNS, SEED, TEST, WEIGHTED,
};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule};
use crate::wording::grouped;
use crate::{Dataset, Error, Options, PMethod, Progress, Sink, message};

/// The two tests may differ for this share of the pairs without a warning.
const FEW_DIFFERENCES: f64 = 0.05;

const COLUMNS: &[ColumnSpec] = &[BETA_MNTD, BETA_NTI, BRAY_CURTIS, RC_BRAY, PROCESS, NOTE];
const WITH_TAILS: Layout = by_pair::layout(&[COLUMNS, P_VALUES.split_at(2).0]);

/// The command `assembly`.
pub const DESCRIPTION: Description = Description {
    name: "assembly",
    about: "Each pair of samples: the process of assembly, after Stegen et al. (2013)",
    help: "Each pair's process of assembly, from weighted βNTI and Raup-Crick.\n\
           A `beta_nti` above 2 means `variable_selection`, and below -2 `homogeneous_selection`. \
           Otherwise an `rc_bray` above 0.95 means `dispersal_limitation`, and below -0.95 \
           `homogenizing_dispersal`. The rest are `undominated`. The null is skewed, so ±2 finds too \
           few close pairs; `test = \"confidence\"` calls selection where a P value of βMNTD is at \
           most 0.025.\n\
           Abundances must be whole counts. Both nulls make 999 draws unless `runs` says \
           otherwise. `pool` is that of βNTI; the usual workflow takes `\"table\"`.",
    example: "tree.nwk community.tsv --metadata metadata.tsv --group-by group --summary",
    run: Run::OnDataset(run),
    options: &[&[WEIGHTED, EXCLUDE_CONSPECIFICS, RELATIVE, P_METHOD, TEST, RUNS, SEED]],
    refusals: &[("null", FIXED_NULL), ("iterations", FIXED_NULL)],
    positional: &["relative", "summary", "pool", "runs", "seed"],
    null_model: Some("uniform and Raup-Crick"),
    is_always_weighted: true,
    layout: by_pair::layout(&[COLUMNS]),
    other_layouts: &[(&[(TEST.name, Some("confidence"))], WITH_TAILS)],
    summary: Some(SHARES),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let is_by_confidence = options.test == Some(ProcessTest::Confidence);
    if is_by_confidence && options.p_method == PMethod::None {
        let cause = " needs the P values that ";
        return Err(Error::options(message![
            flag("test").is("confidence"),
            cause,
            flag("p-method").is("none"),
            " leaves out"
        ]));
    }
    let mut pools = TurnoverNull::of_pools(data, options, true)?;
    let samples = data.strata().iter().map(|stratum| &stratum.samples[..]);
    let is_matched = |taxon: usize| data.tip_of_taxon()[taxon].is_some();
    let regions = Region::of_pools(data.table(), samples, is_matched, options.relative)?;
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let (notes, mut judged, mut differing) = (SampleNotes::of(data), 0, 0);
    schedule.begin(draws, 2);
    schedule.stream(
        if is_by_confidence { &WITH_TAILS } else { &DESCRIPTION.layout },
        sink,
        |tile| {
            let phylogenetic = pools[tile.pool].compare(tile, draws)?;
            for [by_size, by_p] in phylogenetic.iter().filter_map(verdicts) {
                (judged, differing) = (judged + 1, differing + usize::from(by_size != by_p));
            }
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
            Role::Process => column.text(rows.iter().map(|(nti, rc)| {
                Some(process(verdicts(nti)?[usize::from(is_by_confidence)], rc.index).to_owned())
            })),
            Role::Note => {
                let own = rows.iter().map(|(nti, rc)| nti.notes().chain(rc.note));
                column.text(notes.of_pairs(pairs, own))
            }
            _ => null_column(column, rows.iter().map(|(nti, _)| (nti.moments, nti.result))),
        },
    )?;
    let is_in_doubt =
        options.test.is_none() && options.p_method != PMethod::None && can_confide(draws);
    let lopsided = is_in_doubt && differing as f64 > FEW_DIFFERENCES * judged as f64;
    let mut all = warnings(&regions, draws);
    all.extend(TurnoverNull::warning(&pools));
    all.extend(lopsided.then(|| lopsided_warning(differing, judged)));
    all.extend((is_by_confidence && !can_confide(draws)).then(|| {
        message![flag("test").is("confidence"), " can find no selection with so few ", flag("runs")]
            .warning("no-confidence")
    }));
    Ok(all)
}

/// By the effect size and by the P values, if the pair has a βNTI.
fn verdicts(row: &Turnover) -> Option<[Verdict; 2]> {
    let by_p = row.result.map_or([false; 2], |result| by_confidence(result.tails));
    (!row.index().is_nan()).then(|| [by_effect_size(row.index()), by_p])
}

/// Whether a P value can be as small as 0.025.
fn can_confide(draws: Draws) -> bool {
    draws.runs >= 39
}

fn lopsided_warning(differing: usize, judged: usize) -> Warning {
    message![
        format!(
            "the null of βMNTD is skewed, so ±2 and its P values judge selection differently for {} of {} pairs; ",
            grouped(differing),
            grouped(judged)
        ),
        flag("test").is("confidence"),
        " goes by the P values, and ",
        flag("test").is("ses-rc"),
        " keeps ±2 without this warning"
    ]
    .warning("lopsided-test")
}
