//! βMPD and βNRI.

mod moments;
mod null;

use self::null::{BetaMpdNulls, FittedCurve};
use super::notes::{SampleNotes, few_runs_warning};
use super::schedule::{Draws, Schedule, Tile};
use crate::analyses::{caveats, moment_columns};
use crate::moments::Moments;
use crate::nulls::Caveat;
use crate::p_values::Tails;
use crate::p_values::curves::SKEW_NORMAL_LIMIT;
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
            unsafe_fits += rows.iter().filter(|row| row.is_unsafe).count();
            simulated |= rows.iter().any(BetaMpdRow::is_simulated);
            Ok(rows)
        },
        |pairs, rows| {
            let numbers =
                |name, of: fn(&BetaMpdRow) -> f64| Column::numbers(name, rows.iter().map(of));
            let runs = rows.iter().map(|row| row.is_simulated().then_some(draws.runs));
            let mut columns = vec![numbers("beta_mpd", |row| row.observed)];
            columns.extend(moment_columns(rows.iter().map(|row| row.moments)));
            columns.extend([
                numbers("beta_nri", |row| row.moments.effect_size(row.observed)),
                numbers("p_lower", |row| row.tails.lower),
                numbers("p_upper", |row| row.tails.upper),
                numbers("p_two_sided", |row| row.tails.two_sided()),
                Column::text("p_method", rows.iter().map(|row| row.method.map(|m| m.to_string()))),
                Column::counts("runs", runs),
                notes.column(pairs, rows.iter().map(BetaMpdRow::notes)),
            ]);
            columns
        },
    )?;
    let unsafe_fits = (unsafe_fits > 0).then(|| {
        format!(
            "--p-method {asked} is unsafe for {unsafe_fits} of the rows, as their notes say; \
             --p-method auto simulates those, with {} draws unless --runs gives more",
            draws.runs
        )
    });
    Ok(unsafe_fits.into_iter().chain(few_runs_warning(draws).filter(|_| simulated)).collect())
}

#[derive(Debug, Clone, Copy)]
struct BetaMpdRow {
    observed: f64,
    moments: Moments,
    tails: Tails,
    method: Option<PMethod>,
    is_unsafe: bool,
    is_beyond_curve: bool,
}

impl BetaMpdRow {
    const UNDEFINED: Self = Self {
        observed: f64::NAN,
        moments: Moments::UNDEFINED,
        tails: Tails::UNDEFINED,
        method: None,
        is_unsafe: false,
        is_beyond_curve: false,
    };

    /// A row that is to be simulated has no P values yet.
    fn new(observed: f64, moments: Moments, fit: Option<FittedCurve>, asked: PMethod) -> Self {
        let z = moments.effect_size(observed);
        let (method, (tails, is_beyond_curve)) = match fit {
            _ if asked == PMethod::None => (asked, (Tails::UNDEFINED, false)),
            _ if moments.is_constant() => (PMethod::Exact, (Tails::CERTAIN, false)),
            Some(fit) => (fit.method, fit.curve.p_values(z, fit.method == asked)),
            None => (PMethod::Simulate, (Tails::UNDEFINED, false)),
        };
        let is_unsafe = fit.is_some_and(|fit| !fit.is_safe);
        Self { observed, moments, tails, method: Some(method), is_unsafe, is_beyond_curve }
    }

    fn is_simulated(&self) -> bool {
        self.method == Some(PMethod::Simulate)
    }

    fn notes(&self) -> impl Iterator<Item = &'static str> + use<> {
        let Moments { sd, skewness, kurtosis, .. } = self.moments;
        let is_clamped =
            self.method == Some(PMethod::SkewNormal) && skewness.abs() > SKEW_NORMAL_LIMIT;
        let has_overflowed = self.method.is_some() && sd != 0.0 && !kurtosis.is_finite();
        let notes = [
            (sd == 0.0, caveats::CONSTANT_NULL),
            (has_overflowed, "the abundances are too unequal for the moments to be computed"),
            (self.is_unsafe, caveats::note(Caveat::UnsafeCurve)),
            (self.is_beyond_curve, caveats::note(Caveat::BeyondCurve)),
            (is_clamped, caveats::note(Caveat::TooSkewed)),
        ];
        notes.into_iter().filter_map(|(holds, note)| holds.then_some(note))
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
        |place| pool.relabelling.is_defined(tile.pairs[place]),
        |tile, _| {
            let observed = pool.relabelling.observe(tile, draws.progress)?;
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
            pool.relabelling.simulate(tile, &places.iter().map(known).collect::<Vec<_>>(), draws)
        },
    )?;
    simulated.into_iter().for_each(|(place, null)| rows[place].tails = null.tails);
    Ok(rows)
}
