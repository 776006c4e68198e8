//! βMNTD and βNTI.
//!
//! They are those of Stegen et al. (2012). Each run of the null costs O(n·(t + c)) for n samples
//! with c non-zero cells over t taxa.

use super::null_columns::{p_value_columns, runs_column};
use crate::inference::caveats::few_runs_warning;
use crate::inference::method::TestResult;
use crate::metrics::pair::{LabelledPool, NearestSweep, PairMetric, Sweep};
use crate::nulls::permutation::{PermutationNull, Simulated};
use crate::pairs::lanes::Real;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Column, Dataset, Frame, Options, Progress, Result, Sample};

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
            let result = |null: Simulated| TestResult::simulated(null.tails, draws.runs);
            let results = rows.iter().map(|row| row.null.map(result));
            let mut columns = vec![
                Column::numbers("beta_mntd", rows.iter().map(|row| row.observed)),
                null("null_mean", |null| null.mean),
                null("null_sd", |null| null.sd),
                Column::numbers("beta_nti", rows.iter().map(Turnover::index)),
            ];
            columns.extend(p_value_columns(results.clone()));
            columns.push(runs_column(results));
            columns.push(notes.column(pairs, rows.iter().map(|row| row.note)));
            columns
        },
    )?;
    let mut samples = data.strata().iter().flat_map(|stratum| stratum.rows.iter());
    let has_counts = samples.any(|s| s.abundances.iter().any(|&n| n != s.abundances[0]));
    let unweighted = (has_counts && !options.weighted).then(|| {
        "the table has abundances, but only presence was used; the usual βNTI, and that of \
         assembly, is weighted: add --weighted for it"
            .to_owned()
    });
    Ok(unweighted.into_iter().chain(few_runs_warning(draws.runs)).collect())
}

#[derive(Debug, Clone, Copy)]
pub(super) struct BetaMntd {
    pub excludes_conspecifics: bool,
}

impl BetaMntd {
    /// What the sum over the taxa of each sample is multiplied by.
    fn factors(self, [a, b]: [Sample; 2], weighted: bool) -> [f64; 2] {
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
        let varying = self.null.filter(|null| null.sd > 0.0);
        varying.map_or(f64::NAN, |null| (self.observed - null.mean) / null.sd)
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
) -> Result<Vec<Turnover>> {
    let defined = tile.on_some(
        |place| permuted.is_defined(tile.pairs[place]),
        |tile, _| {
            let observed = permuted.observe(tile, draws.progress)?;
            let known: Vec<_> = observed.iter().map(|&value| (value, None)).collect();
            Ok(observed.into_iter().zip(permuted.simulate(tile, &known, draws)?).collect())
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
        let note = if null.sd > 0.0 {
            None
        } else if null.sd.is_nan() {
            Some("one run gives no standard deviation")
        } else if observed == 0.0 && a.taxa == b.taxa {
            Some("the samples hold the same taxa, so the null cannot vary")
        } else {
            Some("the null did not vary")
        };
        rows[place] = Turnover { observed, null: Some(null), note };
    }
    Ok(rows)
}
