//! βMPD and βNRI.
//!
//! βMPD is Phylocom's `comdist` (Webb et al. 2008). A pair's exact moments cost O(r) for its r
//! taxa; draws, where a curve is unsafe, cost what those of βMNTD do.

pub(crate) mod null;

use self::null::{BetaMpd, BetaMpdNulls};
use super::by_pair::{self, FIXED_NULL, NOT_NEGATED};
use super::null_columns::null_column;
use crate::columns::shared::{DRAWS, METHOD, MOMENTS, NOTE, P_VALUES};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::flag;
use crate::inference::caveats;
use crate::inference::caveats::{Caveat, few_runs_warning};
use crate::inference::method::{FittedCurve, TestResult};
use crate::inference::tails::Tails;
use crate::moments::Moments;
use crate::nulls::permutation::PermutationNull;
use crate::options::{P_METHOD, RUNS, SEED, WEIGHTED};
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Dataset, Error, Options, PMethod, Progress, Result, Sink, message};

pub(super) const BETA_MPD: ColumnSpec = column(
    "beta_mpd",
    Role::Observed,
    "The mean distance between a taxon of one sample and a taxon of the other.",
)
.distance();
pub(super) const BETA_NRI: ColumnSpec =
    column("beta_nri", Role::EffectSize, NOT_NEGATED).called("βNRI", "βNRI");

/// The command `beta-mpd`.
pub const DESCRIPTION: Description = Description {
    name: "beta-mpd",
    alias: Some("bnri"),
    about: "Each pair of samples: βMPD and βNRI",
    help: "Each pair's mean distance between samples (βMPD), its exact null moments and βNRI.\n\
           The null permutes the pool's tip labels. The usual workflow draws from the table's \
           taxa, as `pool = \"table\"` does. Only P values may need draws, 999 by default, and \
           `p_method = \"none\"` takes none.",
    example: "tree.nwk community.tsv --pool table --matrix beta_nri",
    run: Run::OnDataset(run),
    takes_matrix: true,
    options: &[&[WEIGHTED, P_METHOD, RUNS, SEED]],
    refusals: &[("null", FIXED_NULL), ("iterations", FIXED_NULL)],
    positional: &["weighted", "pool", "p-method", "runs", "seed"],
    layout: by_pair::layout(&[&[BETA_MPD], MOMENTS, &[BETA_NRI], P_VALUES, &[METHOD, DRAWS, NOTE]]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let asked = options.p_method;
    if asked == PMethod::Exact {
        return Err(Error::options(message![
            flag("p-method").is("exact"),
            " does not apply to ",
            DESCRIPTION.named(),
            ", whose moments alone are exact; \
             use auto or simulate"
        ]));
    }
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    if options.observed_only {
        return observe(data, options, &schedule, progress, sink);
    }
    let pools = data.strata().iter().map(|stratum| BetaMpdNulls::new(stratum, options, progress));
    let (pools, notes) = (pools.collect::<Result<Vec<_>>>()?, SampleNotes::of(data));
    let (mut unsafe_fits, mut simulated) = (0, false);
    schedule.begin(draws, 1);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| {
            let rows = compare(&pools[tile.pool], tile, asked, draws)?;
            unsafe_fits +=
                rows.iter().filter(|row| row.caveats.contains(&Some(Caveat::UnsafeCurve))).count();
            simulated |= rows.iter().any(BetaMpdRow::is_simulated);
            Ok(rows)
        },
        |column, pairs, rows| match column.role {
            Role::Observed => column.numbers(rows.iter().map(|row| row.observed)),
            Role::EffectSize => {
                column.numbers(rows.iter().map(|row| row.moments.effect_size(row.observed)))
            }
            Role::Note => column.text(notes.of_pairs(pairs, rows.iter().map(BetaMpdRow::notes))),
            _ => null_column(column, rows.iter().map(|row| (row.moments, row.result))),
        },
    )?;
    let unsafe_fits = caveats::unsafe_pairs_warning(unsafe_fits, asked, draws.runs);
    Ok(unsafe_fits.into_iter().chain(few_runs_warning(draws.runs).filter(|_| simulated)).collect())
}

/// The rows without their null, whose moments cost O(s³) on a matrix.
fn observe(
    data: &Dataset,
    options: &Options,
    schedule: &Schedule,
    progress: &Progress,
    sink: Sink,
) -> Warnings {
    let pool = |stratum| PermutationNull::new(stratum, BetaMpd, options.weighted);
    let pools: Vec<_> = data.strata().iter().map(pool).collect();
    let values = |tile: &Tile| {
        let (pool, mut values) = (&pools[tile.pool], vec![f64::NAN; tile.pairs.len()]);
        let is_defined = |place: usize| pool.is_defined(tile.pairs[place]);
        let defined = tile.on_some(is_defined, |tile, _| pool.observe(tile, progress))?;
        defined.into_iter().for_each(|(place, value)| values[place] = value);
        Ok(values)
    };
    let layout = by_pair::layout(&[&[BETA_MPD]]);
    schedule.stream(&layout, sink, values, |column, _, values| {
        column.numbers(values.iter().copied())
    })?;
    Ok(Vec::new())
}

#[derive(Debug, Clone, Copy)]
struct BetaMpdRow {
    observed: f64,
    moments: Moments,
    result: Option<TestResult>,
    caveats: [Option<Caveat>; 3],
}

impl BetaMpdRow {
    const UNDEFINED: Self =
        Self { observed: f64::NAN, moments: Moments::UNDEFINED, result: None, caveats: [None; 3] };

    /// A row that is to be simulated has no P values yet.
    fn new(observed: f64, moments: Moments, fit: Option<FittedCurve>, asked: PMethod) -> Self {
        let (result, caveats) = match (TestResult::trivial(asked, &moments), fit) {
            (Some(result), _) => (result, [None; 3]),
            (None, Some(fit)) => {
                let (result, own) = fit.test(moments.effect_size(observed));
                (result, [fit.caveats[0], fit.caveats[1], own])
            }
            (None, None) => (TestResult::new(Tails::UNDEFINED, PMethod::Simulate), [None; 3]),
        };
        Self { observed, moments, result: Some(result), caveats }
    }

    fn is_simulated(&self) -> bool {
        self.result.is_some_and(|result| result.method == PMethod::Simulate)
    }

    fn notes(&self) -> impl Iterator<Item = &'static str> + use<> {
        let Moments { sd, kurtosis, .. } = self.moments;
        let of_moments = match self.result {
            _ if sd == 0.0 => Some(caveats::CONSTANT_NULL),
            Some(_) if !kurtosis.is_finite() => {
                Some("the abundances are too unequal for the moments to be computed")
            }
            _ => None,
        };
        of_moments.into_iter().chain(self.caveats.into_iter().flatten().map(caveats::note))
    }
}

fn compare(
    pool: &BetaMpdNulls,
    tile: &Tile,
    asked: PMethod,
    draws: Draws,
) -> Result<Vec<BetaMpdRow>> {
    let mut rows = vec![BetaMpdRow::UNDEFINED; tile.pairs.len()];
    let defined = tile.on_some(
        |place| pool.permuted.is_defined(tile.pairs[place]),
        |tile, _| {
            let observed = pool.permuted.observe(tile, draws.progress)?;
            pool.map(&tile.pairs, draws.progress, |place, moments, fit| {
                let row = BetaMpdRow::new(observed[place], moments, fit, asked);
                draws.skip(usize::from(!row.is_simulated())).map(|()| row)
            })
        },
    )?;
    draws.skip(rows.len() - defined.len())?;
    defined.into_iter().for_each(|(place, row)| rows[place] = row);
    let simulated = tile.on_some(
        |place| rows[place].is_simulated(),
        |tile, places| {
            let known = |&place: &usize| (rows[place].observed, Some(rows[place].moments.sd));
            pool.permuted.simulate(tile, &places.iter().map(known).collect::<Vec<_>>(), draws)
        },
    )?;
    for (place, null) in simulated {
        rows[place].result = Some(TestResult::simulated(null.tails, draws.runs));
    }
    Ok(rows)
}
