//! βMNTD and βNTI.
//!
//! They are those of Stegen et al. (2012). Each run of the null costs O(n·(t + c)) for n samples
//! with c non-zero cells over t taxa.

use super::by_pair::{self, FIXED_NULL, NOT_NEGATED, SIMULATES};
use super::null_columns::null_column;
use crate::columns::shared::{DRAWS, NOTE, NULL_MEAN, NULL_SD, P_VALUES};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::flag;
use crate::inference::caveats::few_runs_warning;
use crate::metrics::pair::{LabelledPool, NearestSweep, PairMetric, Sweep};
use crate::nulls::permutation::{PermutationNull, Simulated};
use crate::options::{EXCLUDE_CONSPECIFICS, RUNS, SEED, WEIGHTED};
use crate::pairs::lanes::Real;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Dataset, Options, Progress, Result, Sample, Sink, message};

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
           The null permutes the pool's tip labels, 999 times unless `runs` says otherwise. The \
           usual workflow draws from the table's taxa, as `pool = \"table\"` does. The usual βNTI \
           is `weighted`.",
    example: "tree.nwk community.tsv --weighted --pool table",
    run: Run::OnDataset(run),
    takes_matrix: true,
    options: &[&[WEIGHTED, EXCLUDE_CONSPECIFICS, RUNS, SEED]],
    refusals: &[("null", FIXED_NULL), ("iterations", FIXED_NULL), ("p-method", SIMULATES)],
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
    let (pools, notes) = (prepare(data, options, options.weighted), SampleNotes::of(data));
    schedule.begin(draws, 1);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| compare(&pools[tile.pool], tile, draws, !options.observed_only),
        |column, pairs, rows| match column.role {
            Role::Observed => column.numbers(rows.iter().map(|row| row.observed)),
            Role::EffectSize => column.numbers(rows.iter().map(Turnover::index)),
            Role::Note => column.text(notes.of_pairs(pairs, rows.iter().map(|row| row.note))),
            _ => null_column(column, rows.iter().map(|row| Simulated::test(row.null, draws.runs))),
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
    Ok(unweighted.into_iter().chain(few_runs_warning(draws.runs)).collect())
}

#[derive(Debug, Clone, Copy)]
pub(super) struct BetaMntd {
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

/// One pair's βMNTD and its null.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turnover {
    pub observed: f64,
    pub null: Option<Simulated>,
    pub note: Option<&'static str>,
}

impl Turnover {
    /// βNTI.
    pub fn index(&self) -> f64 {
        Simulated::effect_size(self.null, self.observed)
    }
}

pub(super) fn prepare<'a>(
    data: &'a Dataset,
    options: &Options,
    weighted: bool,
) -> Vec<PermutationNull<'a, BetaMntd>> {
    let metric = BetaMntd { excludes_conspecifics: options.exclude_conspecifics };
    data.strata().iter().map(|stratum| PermutationNull::new(stratum, metric, weighted)).collect()
}

pub(super) fn compare(
    permuted: &PermutationNull<BetaMntd>,
    tile: &Tile,
    draws: Draws,
    has_null: bool,
) -> Result<Vec<Turnover>> {
    let defined = tile.on_some(
        |place| permuted.is_defined(tile.pairs[place]),
        |tile, _| {
            let observed = permuted.observe(tile, draws.progress)?;
            let known: Vec<_> = observed.iter().map(|&value| (value, None)).collect();
            let nulls = if has_null { permuted.simulate(tile, &known, draws)? } else { Vec::new() };
            Ok(observed
                .into_iter()
                .enumerate()
                .map(|(place, value)| (value, nulls.get(place).copied()))
                .collect())
        },
    )?;
    draws.skip(tile.pairs.len() - defined.len())?;
    let undefined = |&pair: &[u32; 2]| {
        let [a, b] = permuted.pool.samples(pair);
        let alone = a.taxa == b.taxa && a.richness() > 0;
        let note = alone.then_some("the only taxon of both samples has no other to be near");
        Turnover { observed: f64::NAN, null: None, note }
    };
    let mut rows: Vec<Turnover> = tile.pairs.iter().map(undefined).collect();
    for (place, (observed, null)) in defined {
        let [a, b] = permuted.pool.samples(tile.pairs[place]);
        let note = null.and_then(|null| null.note(observed == 0.0 && a.taxa == b.taxa));
        rows[place] = Turnover { observed, null, note };
    }
    Ok(rows)
}
