//! βMPD and βNRI.
//!
//! βMPD is Phylocom's `comdist` (Webb et al. 2008). A pair's exact moments cost O(r) for its r
//! taxa; draws, where a curve is unsafe, cost what those of βMNTD do.

pub(super) mod null;

use self::null::BetaMpdNulls;
use super::null_columns::{method_column, moment_columns, p_value_columns, runs_column};
use crate::inference::caveats;
use crate::inference::caveats::{Caveat, few_runs_warning};
use crate::inference::method::{FittedCurve, TestResult};
use crate::inference::tails::Tails;
use crate::moments::Moments;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Column, Dataset, Error, Frame, Options, PMethod, Progress, Result};

/// The mean distance between a taxon of one sample and a taxon of another, for each pair of
/// samples, with four exact moments of its null under permutations of the pool's tip labels.
///
/// βNRI takes no draws. By default P values come from a Pearson curve where that is accurate, and
/// from `runs` draws elsewhere.
///
/// The columns are `sample_a sample_b beta_mpd null_mean null_sd null_skewness null_kurtosis
/// beta_nri p_lower p_upper p_two_sided p_method runs note`; rows and warnings come as from
/// [`beta_mntd`](crate::beta_mntd). It honours `weighted`, `p_method`, `within`, `shard`, `runs`
/// and `seed`.
pub fn beta_mpd(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    options.check("beta-mpd", &["--weighted", "--p-method", "--within", "--shard"])?;
    let asked = options.p_method;
    if asked == PMethod::Exact {
        return Err(Error::Options(
            "--p-method exact does not apply to beta-mpd, whose moments alone are exact; \
             use auto or simulate"
                .into(),
        ));
    }
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let pools = data.strata().iter().map(|stratum| BetaMpdNulls::new(stratum, options, progress));
    let (pools, notes) = (pools.collect::<Result<Vec<_>>>()?, SampleNotes::of(data));
    let (mut unsafe_fits, mut simulated) = (0, false);
    schedule.begin(draws, 1);
    schedule.stream(
        sink,
        |tile| {
            let rows = compare(&pools[tile.pool], tile, asked, draws)?;
            unsafe_fits +=
                rows.iter().filter(|row| row.caveats.contains(&Some(Caveat::UnsafeCurve))).count();
            simulated |= rows.iter().any(BetaMpdRow::is_simulated);
            Ok(rows)
        },
        |pairs, rows| {
            let numbers =
                |name, of: fn(&BetaMpdRow) -> f64| Column::numbers(name, rows.iter().map(of));
            let results = rows.iter().map(|row| row.result);
            let mut columns = vec![numbers("beta_mpd", |row| row.observed)];
            columns.extend(moment_columns(rows.iter().map(|row| row.moments)));
            columns.push(numbers("beta_nri", |row| row.moments.effect_size(row.observed)));
            columns.extend(p_value_columns(results.clone()));
            columns.extend([method_column(results.clone()), runs_column(results)]);
            columns.push(notes.column(pairs, rows.iter().map(BetaMpdRow::notes)));
            columns
        },
    )?;
    let unsafe_fits = caveats::unsafe_pairs_warning(unsafe_fits, asked, draws.runs);
    Ok(unsafe_fits.into_iter().chain(few_runs_warning(draws.runs).filter(|_| simulated)).collect())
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
