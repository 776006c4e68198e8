//! Each pair's βMNTD and its null: pooled moments where they keep their bound, and permutations for
//! the P values and for the other pairs.

use super::BetaMntd;
use super::sides::Sides;
use crate::diagnostic::{Warning, flag};
use crate::inference::method::TestResult;
use crate::inference::tails::Tails;
use crate::moments::Moments;
use crate::nulls::permutation::{PermutationNull, Simulated};
use crate::nulls::pooled::{Bound, PooledMoments, PooledNull};
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::wording::counted;
use crate::{Dataset, Error, Options, PMethod, Progress, Result, message};

const NOT_POOLED: &str =
    "the mean and SD are those of the draws, as pooling was not precise enough";
const PAST_ITSELF: &str = "the mean and SD are those of the draws, as conspecifics are excluded";

/// One pair's βMNTD and its null.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Turnover {
    pub observed: f64,
    pub moments: Moments,
    /// If there were permutations, or the P values need none.
    pub result: Option<TestResult>,
    notes: [Option<&'static str>; 2],
}

impl Turnover {
    const UNDEFINED: Self =
        Self { observed: f64::NAN, moments: Moments::UNDEFINED, result: None, notes: [None; 2] };

    /// βNTI.
    pub fn index(&self) -> f64 {
        let Moments { mean, sd, .. } = self.moments;
        if sd > 0.0 { (self.observed - mean) / sd } else { f64::NAN }
    }

    pub fn notes(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.notes.into_iter().flatten()
    }
}

pub(crate) struct TurnoverNull<'a> {
    permuted: PermutationNull<'a, BetaMntd>,
    /// Or the note of why not, unless the user asked for that.
    pooled: std::result::Result<PooledNull<'a>, Option<&'static str>>,
    sides: Sides,
    metric: BetaMntd,
    options: &'a Options,
    /// The pairs so far for which pooling was not precise enough.
    unpooled: usize,
}

impl<'a> TurnoverNull<'a> {
    pub fn of_pools(data: &'a Dataset, options: &'a Options, weighted: bool) -> Result<Vec<Self>> {
        let method = options.p_method;
        if !matches!(method, PMethod::Auto | PMethod::Simulate | PMethod::None) {
            return Err(Error::options(message![
                flag("p-method").is(method),
                " does not apply to βMNTD, whose P values can only be simulated; use ",
                flag("p-method").is("auto").is("simulate").is("none")
            ]));
        }
        let metric = BetaMntd { excludes_conspecifics: options.exclude_conspecifics };
        let null = |stratum: &'a crate::data::Stratum| {
            let pooled = if method == PMethod::Simulate || options.observed_only {
                Err(None)
            } else if metric.excludes_conspecifics {
                Err(Some(PAST_ITSELF))
            } else {
                PooledNull::new(&stratum.distances, Bound::of(weighted), options.seed).map_err(Some)
            };
            let permuted = PermutationNull::new(stratum, metric, weighted);
            Self {
                sides: Sides::new(&permuted.pool, stratum.samples.len()),
                permuted,
                pooled,
                metric,
                options,
                unpooled: 0,
            }
        };
        Ok(data.strata().iter().map(null).collect())
    }

    /// Tells of the permuted pairs, as a matrix or a summary has no notes.
    pub fn warning(pools: &[Self]) -> Option<Warning> {
        let pairs: usize = pools.iter().map(|pool| pool.unpooled).sum();
        (pairs > 0).then(|| {
            let pairs = counted(pairs, "pair", "pairs");
            message![
                "for {pairs} the null's mean and SD could not be pooled precisely, and are those \
                 of the permutations; more ",
                flag("runs"),
                " make them better"
            ]
            .warning("not-pooled")
        })
    }

    pub fn compare(&mut self, tile: &Tile, draws: Draws) -> Result<Vec<Turnover>> {
        let undefined = |&pair: &Pair| {
            let [a, b] = self.permuted.pool.samples(pair);
            let is_alone = a.taxa == b.taxa && a.richness() > 0;
            let note = is_alone.then_some("the only taxon of both samples has no other to be near");
            Turnover { notes: [note, None], ..Turnover::UNDEFINED }
        };
        let mut rows: Vec<Turnover> = tile.pairs.iter().map(undefined).collect();
        let is_defined: Vec<bool> =
            tile.pairs.iter().map(|&pair| self.permuted.is_defined(pair)).collect();
        let defined =
            tile.on_some(|place| is_defined[place], |tile, _| self.of_defined(tile, draws))?;
        draws.skip(rows.len() - defined.len())?;
        defined.into_iter().for_each(|(place, row)| rows[place] = row);
        Ok(rows)
    }

    fn of_defined(&mut self, tile: &Tile, draws: Draws) -> Result<Vec<Turnover>> {
        let observed = self.permuted.observe(tile, draws.progress)?;
        let row = |observed: f64| Turnover { observed, ..Turnover::UNDEFINED };
        let mut rows: Vec<Turnover> = observed.into_iter().map(row).collect();
        if self.options.observed_only {
            return draws.skip(rows.len()).map(|()| rows);
        }
        self.pool_moments(tile, &mut rows, draws.progress)?;
        let has_p = self.options.p_method != PMethod::None;
        let nulls = tile.on_some(
            |place| has_p || rows[place].moments.sd.is_nan(),
            |tile, places| {
                let known: Vec<_> =
                    places.iter().map(|&place| (rows[place].observed, None)).collect();
                self.permuted.simulate(tile, &known, draws)
            },
        )?;
        draws.skip(rows.len() - nulls.len())?;
        let why = self.pooled.as_ref().err().copied().unwrap_or(Some(NOT_POOLED));
        for (place, null) in nulls {
            let ([a, b], row) = (self.permuted.pool.samples(tile.pairs[place]), &mut rows[place]);
            let tails = if has_p { null.tails } else { Tails::UNDEFINED };
            row.result = Some(TestResult::simulated(tails, draws.runs));
            if row.moments.sd.is_nan() {
                self.unpooled += usize::from(self.pooled.is_ok() && null.sd > 0.0);
                row.moments = Simulated::test(Some(null), draws.runs).0;
                let is_always_zero = row.observed == 0.0 && a.taxa == b.taxa;
                row.notes = [null.note(is_always_zero), why.filter(|_| null.sd != 0.0)];
            }
        }
        Ok(rows)
    }

    /// Gives their moments to the rows that can have pooled ones.
    fn pool_moments(
        &mut self,
        tile: &Tile,
        rows: &mut [Turnover],
        progress: &Progress,
    ) -> Result<()> {
        let Ok(pooled) = &mut self.pooled else { return Ok(()) };
        let sides = self.sides.of(&self.permuted.pool, self.metric, &tile.pairs);
        for ((row, sides), moments) in
            rows.iter_mut().zip(&sides).zip(pooled.moments(&sides, progress)?)
        {
            if sides.iter().all(|side| side.taxa == 0) {
                row.moments = Moments::constant(0.0);
                row.notes[0] = Some(Simulated::ALWAYS_ZERO);
            } else if let Some(PooledMoments { mean, sd }) = moments
                && sd > 10.0 * self.permuted.rounding_sd(mean)
            {
                row.moments = Moments { mean, sd, ..Moments::UNDEFINED };
            }
        }
        Ok(())
    }
}
