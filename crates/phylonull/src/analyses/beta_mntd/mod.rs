//! βMNTD and βNTI.
//!
//! They are those of Stegen et al. (2012). The observed values cost O(n·(t + c)) for n samples with
//! c non-zero cells over t taxa, and so does each run behind the P values. The null's mean and SD
//! are pooled over all pairs.

pub(crate) mod null;
mod sides;

use self::null::{Turnover, TurnoverNull};
use super::by_pair::{self, FIXED_NULL, NOT_NEGATED};
use super::null_columns::null_column;
use crate::columns::shared::{DRAWS, NOTE, NULL_MEAN, NULL_SD, P_VALUES};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::flag;
use crate::inference::caveats::few_runs_warning;
use crate::metrics::pair::{LabelledPool, NearestSweep, PairMetric, Sweep};
use crate::options::{EXCLUDE_CONSPECIFICS, P_METHOD, RUNS, SEED, WEIGHTED};
use crate::pairs::lanes::Real;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Dataset, Options, PMethod, Progress, Sample, Sink, message};

pub(super) const BETA_MNTD: ColumnSpec = column(
    "beta_mntd",
    Role::Observed,
    "The mean distance from each taxon to the nearest of the other sample.",
)
.distance();
pub(super) const BETA_NTI: ColumnSpec =
    column("beta_nti", Role::EffectSize, NOT_NEGATED).called("βNTI", "βNTI");

/// The command `beta-mntd`.
pub const DESCRIPTION: Description = Description {
    name: "beta-mntd",
    alias: Some("bnti"),
    about: "Each pair of samples: βMNTD and βNTI",
    help: "Each pair's mean distance to the other sample's nearest taxon (βMNTD), and βNTI.\n\
           The null permutes the pool's tip labels. Its mean and SD are estimated once for all \
           pairs, to 2% of the SD with abundances and 3% with presence. P values take 999 \
           permutations unless `runs` says otherwise; `p_method = \"none\"` leaves them out, and \
           `\"simulate\"` takes the mean and SD from them too, as the published method does.\n\
           The usual workflow draws from the table's taxa, as `pool = \"table\"` does. The usual \
           βNTI is `weighted`.",
    example: "tree.nwk community.tsv --weighted --pool table",
    run: Run::OnDataset(run),
    takes_matrix: true,
    options: &[&[WEIGHTED, EXCLUDE_CONSPECIFICS, P_METHOD, RUNS, SEED]],
    refusals: &[("null", FIXED_NULL), ("iterations", FIXED_NULL)],
    positional: &["weighted", "exclude-conspecifics", "pool", "runs", "seed"],
    layout: by_pair::layout(&[
        &[BETA_MNTD, NULL_MEAN, NULL_SD, BETA_NTI],
        P_VALUES,
        &[DRAWS, NOTE],
    ]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let mut pools = TurnoverNull::of_pools(data, options, options.weighted)?;
    let (notes, mut is_permuted) = (SampleNotes::of(data), options.p_method != PMethod::None);
    schedule.begin(draws, 1);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| {
            let rows = pools[tile.pool].compare(tile, draws)?;
            is_permuted |= rows.iter().any(|row| row.result.is_some());
            Ok(rows)
        },
        |column, pairs, rows| match column.role {
            Role::Observed => column.numbers(rows.iter().map(|row| row.observed)),
            Role::EffectSize => column.numbers(rows.iter().map(Turnover::index)),
            Role::Note => column.text(notes.of_pairs(pairs, rows.iter().map(Turnover::notes))),
            _ => null_column(column, rows.iter().map(|row| (row.moments, row.result))),
        },
    )?;
    let mut samples = data.strata().iter().flat_map(|stratum| stratum.rows.iter());
    let has_counts = samples.any(|s| s.abundances.iter().any(|&n| n != s.abundances[0]));
    let unweighted = (has_counts && !options.weighted && !options.observed_only).then(|| {
        message![
            "the table has abundances, but only presence was used; the usual βNTI, and that of \
             assembly, is weighted: add ",
            flag("weighted"),
            " for it"
        ]
        .warning("unused-abundances")
    });
    let few_runs = few_runs_warning(draws.runs).filter(|_| is_permuted);
    Ok([unweighted, TurnoverNull::warning(&pools), few_runs].into_iter().flatten().collect())
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct BetaMntd {
    pub excludes_conspecifics: bool,
}

impl BetaMntd {
    /// What the sum over the taxa of each sample is multiplied by.
    pub(super) fn factors(self, [a, b]: [Sample; 2], weighted: bool) -> [f64; 2] {
        // The weight of the taxa that have a neighbour in the other sample.
        let kept = [(a, b), (b, a)].map(|(own, other)| match other.taxa {
            &[only] if self.excludes_conspecifics => {
                own.cells().filter(|cell| cell.0 != only).map(|cell| cell.1).sum()
            }
            _ if weighted => 1.0,
            _ => own.richness() as f64,
        });
        if weighted { kept.map(|kept| 0.5 / kept) } else { [1.0 / (kept[0] + kept[1]); 2] }
    }
}

impl PairMetric for BetaMntd {
    fn is_defined(&self, [a, b]: [Sample; 2]) -> bool {
        !(self.excludes_conspecifics && a.richness() == 1 && a.taxa == b.taxa)
    }

    fn is_always_zero(&self, [a, b]: [Sample; 2]) -> bool {
        !self.excludes_conspecifics && a.taxa == b.taxa
    }

    fn total_weight(&self, [a, b]: [Sample; 2], weighted: bool) -> f64 {
        if self.excludes_conspecifics {
            return 1.0;
        }
        let unshared = |own: Sample, other: Sample| -> f64 {
            own.cells().filter(|cell| other.abundance_of(cell.0) == 0.0).map(|cell| cell.1).sum()
        };
        let factors = self.factors([a, b], weighted);
        factors[0] * unshared(a, b) + factors[1] * unshared(b, a)
    }

    fn sweep<'a, T: Real>(
        &'a self,
        pool: &'a LabelledPool,
        tile: &Tile,
    ) -> impl Sweep<T> + use<'a, T> {
        let factors = |samples: [Sample; 2]| self.factors(samples, pool.weighted);
        NearestSweep::new(pool, tile, self.excludes_conspecifics, factors)
    }
}
