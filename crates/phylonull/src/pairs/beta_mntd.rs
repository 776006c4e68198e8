//! βMNTD and βNTI.

use super::notes::{SampleNotes, few_runs_warning};
use super::relabel::{Measure, Relabelling, Simulated};
use super::schedule::{Draws, Schedule, Tile};
use crate::{Column, Dataset, Frame, Options, Progress, Result};

/// The mean distance from each taxon of a sample to the nearest taxon of another, for each pair
/// of samples, and how it stands against permutations of the pool's tip labels.
///
/// The columns are `sample_a sample_b beta_mntd null_mean null_sd beta_nti p_lower p_upper
/// p_two_sided runs note`. `sink` gets the rows in the table's order, in at least one frame, and
/// stops the analysis by failing. The warnings are returned.
///
/// It honours `weighted`, `exclude_conspecifics`, `within`, `shard`, `runs` and `seed`.
///
/// ```
/// # use std::sync::Arc;
/// # use phylonull::{Community, Dataset, Distances, Frame, Options, Pool, Progress, Tree};
/// // ((a:1,b:2):1,c:4); with a in one sample and b in the other.
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let names = |names: [&str; 2]| names.map(String::from).to_vec();
/// let table = Community::new(names(["north", "south"]), names(["a", "b"]), [[(0, 5.)], [(1, 2.)]])?;
/// let tips = vec![Some(0), Some(1)];
/// let data = Dataset::new(Distances::Tree(Arc::new(tree)), Arc::new(table), tips, &Pool::Tree)?;
///
/// let (mut options, mut rows) = (Options::default(), Frame::default());
/// options.weighted = true;
/// phylonull::beta_mntd(&data, &options, &Progress::default(), &mut |chunk| Ok(rows.append(chunk)))?;
/// assert_eq!(rows.numbers("beta_mntd"), Some(&[3.0][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn beta_mntd(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    options.check("beta-mntd", &["--weighted", "--exclude-conspecifics", "--within", "--shard"])?;
    let (schedule, draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let (pools, notes) = (prepare(data, options, options.weighted), SampleNotes::of(data));
    schedule.begin(draws, 1);
    schedule.stream(
        sink,
        |tile| compare(&pools[tile.pool], tile, draws),
        |pairs, rows| {
            let null = |name, value: fn(Simulated) -> f64| {
                Column::numbers(name, rows.iter().map(|row| row.null.map_or(f64::NAN, value)))
            };
            vec![
                Column::numbers("beta_mntd", rows.iter().map(|row| row.observed)),
                null("null_mean", |null| null.mean),
                null("null_sd", |null| null.sd),
                Column::numbers("beta_nti", rows.iter().map(Turnover::index)),
                null("p_lower", |null| null.tails.lower),
                null("p_upper", |null| null.tails.upper),
                null("p_two_sided", |null| null.tails.two_sided()),
                Column::counts("runs", rows.iter().map(|row| row.null.map(|_| draws.runs))),
                notes.column(pairs, rows.iter().map(|row| row.note)),
            ]
        },
    )?;
    let mut samples = data.strata().iter().flat_map(|stratum| stratum.rows.iter());
    let has_counts = samples.any(|s| s.abundances.iter().any(|&n| n != s.abundances[0]));
    let unweighted = (has_counts && !options.weighted).then(|| {
        "the table has abundances, but only presence was used; the usual βNTI, and that of \
         assembly, is weighted: add --weighted for it"
            .to_owned()
    });
    Ok(unweighted.into_iter().chain(few_runs_warning(draws)).collect())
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
        let varying = self.null.filter(|null| null.sd > 0.0);
        varying.map_or(f64::NAN, |null| (self.observed - null.mean) / null.sd)
    }
}

pub(super) fn prepare<'a>(
    data: &'a Dataset,
    options: &Options,
    weighted: bool,
) -> Vec<Relabelling<'a>> {
    let measure =
        if options.exclude_conspecifics { Measure::NearestOther } else { Measure::Nearest };
    data.strata().iter().map(|stratum| Relabelling::new(stratum, measure, weighted)).collect()
}

pub(super) fn compare(pool: &Relabelling, tile: &Tile, draws: Draws) -> Result<Vec<Turnover>> {
    let defined = tile.on_some(
        |place| pool.is_defined(tile.pairs[place]),
        |tile, _| {
            let observed = pool.observe(tile, draws.progress)?;
            let known: Vec<_> = observed.iter().map(|&value| (value, None)).collect();
            Ok(observed.into_iter().zip(pool.simulate(tile, &known, draws)?).collect())
        },
    )?;
    draws.skip(tile.pairs.len() - defined.len())?;
    let undefined = |&pair: &[u32; 2]| {
        let alone = pool.have_same_taxa(pair) && !pool.is_empty(pair[0]);
        let note = alone.then_some("the only taxon of both samples has no other to be near");
        Turnover { observed: f64::NAN, null: None, note }
    };
    let mut rows: Vec<Turnover> = tile.pairs.iter().map(undefined).collect();
    for (place, (observed, null)) in defined {
        let note = if null.sd > 0.0 {
            None
        } else if null.sd.is_nan() {
            Some("one run gives no standard deviation")
        } else if observed == 0.0 && pool.have_same_taxa(tile.pairs[place]) {
            Some("the samples hold the same taxa, so the null cannot vary")
        } else {
            Some("the null did not vary")
        };
        rows[place] = Turnover { observed, null: Some(null), note };
    }
    Ok(rows)
}
