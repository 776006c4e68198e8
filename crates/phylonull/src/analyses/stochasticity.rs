//! The stochasticity ratios ST, NST and MST (Ning et al. 2019), of any dissimilarity and its null.
//!
//! They cost the null's draws for each group's own pairs. Finding a ceiling costs those of all pairs
//! once more.

use rayon::prelude::*;

use super::pair_groups::groups_or_all;
use crate::arithmetic::quantile;
use crate::columns::shared::{DRAWS, NOTE, NULL_MEAN};
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::diagnostic::flag;
use crate::moments::Moments;
use crate::options::{BY_PAIR, Declaration, RUNS, SEED};
use crate::pairs::schedule::{Draws, Pair, Schedule, Tile};
use crate::{Column, Error, Frame, Groups, Options, Result, Sink, message};

/// The draws that are held in memory at once.
const MOST_DRAWS: u64 = 1 << 24;
const MOST_RUNS: u64 = 1_000_000;

/// Values that differ by less than this share are equal.
const ROUNDING: f64 = 1e-12;

const GROUP: ColumnSpec = column("group", Role::Group, "The group.");
const PAIR_COUNT: ColumnSpec = column("pairs", Role::Count, "The number of its pairs.");
const RATIOS: [ColumnSpec; 3] = [
    column(
        "st",
        Role::Other,
        "How near the dissimilarity is to its null mean; 1 if they are equal.",
    ),
    column("nst", Role::Other, "That, from 0 at its least to 1 at the most that the null reaches."),
    column("mst", Role::Other, "The lesser ratio of the two values' odds, from 0 to 1."),
];
const CEILING: ColumnSpec = column("ceiling", Role::Other, "What dissimilarities are divided by.");
const OBSERVED: ColumnSpec = column("observed", Role::Observed, "The dissimilarity.");

pub(super) const OPTIONS: &[Declaration] = &[BY_PAIR, RUNS, SEED];
pub(super) const BY_GROUP: Layout = Layout {
    row: "group",
    keys: &[GROUP],
    values: &[&[PAIR_COUNT], &RATIOS, &[CEILING, DRAWS, NOTE]],
};
pub(super) const OF_PAIRS: Layout = super::by_pair::layout(&[&[OBSERVED, NULL_MEAN], &RATIOS]);

/// A dissimilarity of pairs, with its null.
pub(super) trait Dissimilarity {
    /// Whether it lies between 0 and 1.
    const IS_BOUNDED: bool;

    fn is_defined(&self, pool: usize, pair: Pair) -> bool;

    /// Of the pairs as observed, and then in each run.
    fn values(&self, tile: &Tile, draws: Draws) -> Result<Vec<f64>>;
}

#[derive(Debug, Clone, Copy)]
struct PairRatios {
    observed: f64,
    null_mean: f64,
    st: f64,
    floor: f64,
    mst: f64,
}

impl PairRatios {
    const UNDEFINED: Self = Self {
        observed: f64::NAN,
        null_mean: f64::NAN,
        st: f64::NAN,
        floor: f64::NAN,
        mst: f64::NAN,
    };

    fn new(observed: f64, null_mean: f64, ceiling: f64) -> Self {
        let (x, e) = (observed / ceiling, null_mean / ceiling);
        let (is_equal, odds) = (are_equal(x, e), x * (1.0 - e) / (e * (1.0 - x)));
        Self {
            observed,
            null_mean,
            st: stochasticity(x, e),
            floor: if x > e && !is_equal { e } else { 1.0 - e },
            mst: if is_equal { 1.0 } else { odds.min(1.0 / odds) },
        }
    }
}

fn are_equal(x: f64, e: f64) -> bool {
    (x - e).abs() <= ROUNDING * e.abs()
}

fn stochasticity(x: f64, e: f64) -> f64 {
    if are_equal(x, e) {
        1.0
    } else if x > e {
        e / x
    } else {
        (1.0 - e) / (1.0 - x)
    }
}

/// Sums over a group's pairs.
#[derive(Debug, Clone, Default)]
struct Totals {
    pairs: u64,
    undefined: u64,
    floor: f64,
    mst: f64,
    /// The greatest of its pools.
    ceiling: f64,
    /// Whether any value differs from its null mean.
    varies: bool,
    /// ST as observed, and then in each run.
    st: Vec<f64>,
}

impl Totals {
    fn mean(&self, sum: f64) -> f64 {
        sum / self.pairs as f64
    }

    /// Gives the NST of an ST.
    fn normaliser(&self) -> impl Fn(f64) -> f64 + use<> {
        let top = self.mean(self.st.iter().copied().fold(f64::NAN, f64::max));
        let floor = self.mean(self.floor);
        let has_room = self.varies && top - floor > ROUNDING;
        move |st| if has_room { (st - floor) / (top - floor) } else { f64::NAN }
    }
}

/// `pools` lists the samples of each pool.
pub(super) fn analyse<D: Dissimilarity>(
    metric: &D,
    (names, pools): (&[String], &[&[usize]]),
    options: &Options,
    draws: Draws,
    sink: Sink,
) -> Result<()> {
    if draws.runs > MOST_RUNS {
        return Err(Error::options(message![flag("runs"), " must be at most {MOST_RUNS} here"]));
    }
    let groups = groups_or_all(names, options.groups.as_ref());
    let schedule = |within: Option<&Groups>| {
        let options = Options { within: within.cloned(), ..Options::default() };
        let mut schedule = Schedule::new(names, pools.iter().copied(), &options)?;
        schedule.band = (MOST_DRAWS / (draws.runs + 1)) as usize;
        schedule.begin(draws, 1);
        Ok::<_, Error>(schedule)
    };
    let ceilings = match D::IS_BOUNDED {
        true => vec![1.0; pools.len()],
        false => ceilings(metric, &schedule(None)?, pools.len(), draws)?,
    };

    let (mut totals, mut rows) = (vec![Totals::default(); groups.names().len()], Vec::new());
    let group_of = |sample: usize| groups.of_sample()[sample] as usize;
    let compute = |tile: &Tile| {
        let found = series(metric, tile, draws)?;
        let ceiling = ceilings[tile.pool];
        let of_pair = |(pair, values): (&Pair, Option<Vec<f64>>)| {
            let own = &mut totals[group_of(pools[tile.pool][pair[0] as usize])];
            let Some(values) = values else {
                own.undefined += 1;
                return PairRatios::UNDEFINED;
            };
            let ratios = PairRatios::new(
                values[0],
                values[1..].iter().sum::<f64>() / draws.runs as f64,
                ceiling,
            );
            (own.pairs, own.floor, own.mst) =
                (own.pairs + 1, own.floor + ratios.floor, own.mst + ratios.mst);
            own.ceiling = own.ceiling.max(ceiling);
            own.varies |= values.iter().any(|&value| !are_equal(value, ratios.null_mean));
            own.st.resize(values.len(), 0.0);
            for (sum, value) in own.st.iter_mut().zip(values) {
                *sum += stochasticity(value / ceiling, ratios.null_mean / ceiling);
            }
            ratios
        };
        Ok(tile.pairs.iter().zip(found).map(of_pair).collect())
    };
    schedule(Some(&groups))?.in_chunks(usize::MAX, compute, |pairs, own: &[PairRatios]| {
        rows.extend(pairs.iter().copied().zip(own.iter().copied()).filter(|_| options.by_pair));
        Ok(())
    })?;
    if !options.by_pair {
        return sink(by_group(&groups, &totals, draws.runs));
    }
    let normalisers: Vec<_> = totals.iter().map(Totals::normaliser).collect();
    let nst = |(pair, own): &(Pair, PairRatios)| normalisers[group_of(pair[0] as usize)](own.st);
    let name = |side: usize| rows.iter().map(move |row| names[row.0[side] as usize].clone());
    let numbers = |column: ColumnSpec, of: fn(&PairRatios) -> f64| {
        column.numbers(rows.iter().map(|row| of(&row.1)))
    };
    sink(Frame::new(vec![
        OF_PAIRS.keys[0].text(name(0)),
        OF_PAIRS.keys[1].text(name(1)),
        numbers(OBSERVED, |own| own.observed),
        numbers(NULL_MEAN, |own| own.null_mean),
        numbers(RATIOS[0], |own| own.st),
        RATIOS[1].numbers(rows.iter().map(nst)),
        numbers(RATIOS[2], |own| own.mst),
    ]))
}

fn by_group(groups: &Groups, totals: &[Totals], runs: u64) -> Frame {
    let st = |own: &Totals| own.mean(own.st.first().copied().unwrap_or(f64::NAN));
    let nst = |own: &Totals| own.normaliser()(st(own));
    let note = |own: &Totals| {
        let notes = [
            (own.pairs == 0, "the group has no pair of samples with taxa"),
            (own.pairs > 0 && own.undefined > 0, "pairs with an empty sample are left out"),
            (own.pairs > 0 && nst(own).is_nan(), "the null leaves ST no room to vary"),
        ];
        Vec::from_iter(notes.iter().filter(|note| note.0).map(|note| note.1)).join("; ")
    };
    let columns: Vec<Column> = vec![
        GROUP.text(groups.names().iter().cloned()),
        PAIR_COUNT.counts(totals.iter().map(|own| own.pairs)),
        RATIOS[0].numbers(totals.iter().map(st)),
        RATIOS[1].numbers(totals.iter().map(nst)),
        RATIOS[2].numbers(totals.iter().map(|own| own.mean(own.mst))),
        CEILING
            .numbers(totals.iter().map(|own| if own.pairs > 0 { own.ceiling } else { f64::NAN })),
        DRAWS.counts(totals.iter().map(|own| (own.pairs > 0).then_some(runs))),
        NOTE.text(totals.iter().map(note)),
    ];
    Frame::new(columns)
}

/// For each pair that has a value: that, and then its draws.
fn series(metric: &impl Dissimilarity, tile: &Tile, draws: Draws) -> Result<Vec<Option<Vec<f64>>>> {
    let is_defined = |place: usize| metric.is_defined(tile.pool, tile.pairs[place]);
    let defined = tile.on_some(is_defined, |tile, _| {
        let (values, pairs) = (metric.values(tile, draws)?, tile.pairs.len());
        if values.iter().any(|&value| value < 0.0) {
            let cause = "the ratios need dissimilarities that are not negative; mend the distances, or give ";
            return Err(Error::data(message![cause, flag("negative-lengths").is("zero")]));
        }
        let own = |place: usize| values[place..].iter().step_by(pairs).copied().collect();
        Ok((0..pairs).into_par_iter().map(own).collect())
    })?;
    draws.skip(tile.pairs.len() - defined.len())?;
    let mut all = vec![None; tile.pairs.len()];
    defined.into_iter().for_each(|(place, values)| all[place] = Some(values));
    Ok(all)
}

/// For each pool, the largest observed value or reach of any pair. A reach is the end of a smoothed
/// density of the draws.
fn ceilings(
    metric: &impl Dissimilarity,
    schedule: &Schedule,
    pools: usize,
    draws: Draws,
) -> Result<Vec<f64>> {
    let of_pair = |values: Option<Vec<f64>>| {
        let Some(mut values) = values else { return [0.0; 2] };
        let (observed, runs) = (values.swap_remove(0), draws.runs as f64);
        values.sort_unstable_by(f64::total_cmp);
        let sd = Moments::of_values(&values).sd * (runs / (runs - 1.0).max(1.0)).sqrt();
        let spread = sd.min((quantile(&values, 0.75) - quantile(&values, 0.25)) / 1.34);
        let largest = values[values.len() - 1];
        [largest, largest + 2.7 * spread * runs.powf(-0.2)].map(|it| it.max(observed))
    };
    let mut most = vec![[0.0; 2]; pools];
    let compute = |tile: &Tile| {
        let found: Vec<_> = series(metric, tile, draws)?.into_par_iter().map(of_pair).collect();
        let most = &mut most[tile.pool];
        Ok(found.iter().map(|own| *most = [0, 1].map(|it| own[it].max(most[it]))).collect())
    };
    schedule.in_chunks(usize::MAX, compute, |_, _: &[()]| Ok(()))?;
    let ceiling = |[largest, reach]: [f64; 2]| {
        if reach == 0.0 || (largest <= 1.0 && reach > 1.0) { 1.0 } else { reach }
    };
    Ok(most.into_iter().map(ceiling).collect())
}
