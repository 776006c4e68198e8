//! Unweighted UniFrac with its null, PhyloSor, and the parts due to turnover and nestedness.
//!
//! They are those of Lozupone and Knight (2005), Bryant et al. (2008) and Leprieur et al. (2012). The
//! values, and each run of the null, cost O(t·n²)/256 for n samples and t tips.

use rayon::prelude::*;

use super::by_pair::{self, FIXED_NULL, NOT_NEGATED};
use super::null_columns::null_column;
use crate::columns::shared::{DRAWS, NOTE, NULL_MEAN, NULL_SD, P_VALUES};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::flag;
use crate::inference::caveats::few_runs_warning;
use crate::metrics::pair::{
    BranchLengths, BranchScratch, LabelledPool, PairMetric, Permutation, SharedBranches, Sweep,
};
use crate::nulls::permutation::{PermutationNull, Simulated};
use crate::options::{P_METHOD, RUNS, SEED};
use crate::pairs::lanes::Real;
use crate::pairs::notes::SampleNotes;
use crate::pairs::schedule::{Draws, Schedule, Tile};
use crate::{Dataset, Error, Options, PMethod, Progress, Result, Sample, Sink, message};

const UNIFRAC: ColumnSpec = column(
    "unifrac",
    Role::Observed,
    "The share of the two samples' branches, up to the root, that only one of them uses.",
)
.called("UniFrac", "Unweighted UniFrac")
.distance();
const PHYLOSOR: ColumnSpec = ColumnSpec {
    diagonal: 1.0,
    ..column(
        "phylosor",
        Role::Observed,
        "The length of the shared branches over the mean of the two PDs.",
    )
};
const TURNOVER: ColumnSpec =
    column("turnover", Role::Observed, "The part of UniFrac in which lineages replace each other.")
        .distance();
const NESTEDNESS: ColumnSpec =
    column("nestedness", Role::Observed, "The rest, which is due to the difference in PD.")
        .distance();
const SES: ColumnSpec =
    column("ses", Role::EffectSize, NOT_NEGATED).called("SES of UniFrac", "SES of UniFrac");

/// The command `unifrac`.
pub const DESCRIPTION: Description = Description {
    name: "unifrac",
    about: "Each pair: UniFrac, PhyloSor, and UniFrac's null",
    help: "Each pair's unweighted UniFrac, its turnover and nestedness, and PhyloSor.\n\
           UniFrac's null permutes the pool's tip labels, 999 times unless `runs` says otherwise. \
           With `p_method = \"none\"` there is no null, and the values come at once.",
    example: "tree.nwk community.tsv --p-method none",
    run: Run::OnDataset(run),
    options: &[&[P_METHOD, RUNS, SEED]],
    refusals: &[
        ("null", FIXED_NULL),
        ("iterations", FIXED_NULL),
        ("weighted", ", which uses presence alone"),
    ],
    positional: &["pool", "p-method", "runs", "seed"],
    has_null_without_p: false,
    layout: by_pair::layout(&[
        &[UNIFRAC, PHYLOSOR, TURNOVER, NESTEDNESS, NULL_MEAN, NULL_SD, SES],
        P_VALUES,
        &[DRAWS, NOTE],
    ]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let method = options.p_method;
    if !matches!(method, PMethod::Auto | PMethod::Simulate | PMethod::None) {
        let cause = " does not apply to UniFrac, whose null can only be simulated";
        return Err(Error::options(message![flag("p-method").is(method), cause]));
    }
    let (schedule, mut draws) = (Schedule::of(data, options)?, Draws::new(options, progress));
    let has_null = method != PMethod::None;
    draws.runs = if has_null { draws.runs } else { 1 };
    let pools: Vec<_> =
        data.strata().iter().map(|one| PermutationNull::new(one, UniFrac, false)).collect();
    let notes = SampleNotes::of(data);
    schedule.begin(draws, 1);
    schedule.stream(
        &DESCRIPTION.layout,
        sink,
        |tile| compare(&pools[tile.pool], tile, draws, has_null),
        |column, pairs, rows| {
            let values = |value: fn(BranchLengths) -> f64| {
                column.numbers(rows.iter().map(|row| value(row.lengths)))
            };
            match column.role {
                Role::Observed if column.name == PHYLOSOR.name => values(phylosor),
                Role::Observed if column.name == TURNOVER.name => values(turnover),
                Role::Observed if column.name == NESTEDNESS.name => {
                    values(|it| unifrac(it) - turnover(it))
                }
                Role::Observed => values(unifrac),
                Role::EffectSize => column.numbers(
                    rows.iter().map(|row| Simulated::effect_size(row.null, unifrac(row.lengths))),
                ),
                Role::Note => column.text(notes.of_pairs(pairs, rows.iter().map(|row| row.note))),
                _ => null_column(
                    column,
                    rows.iter().map(|row| Simulated::test(row.null, draws.runs)),
                ),
            }
        },
    )?;
    Ok(few_runs_warning(draws.runs).filter(|_| has_null).into_iter().collect())
}

/// NaN if the whole is 0, which negative lengths allow even where the part is not.
fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { f64::NAN } else { part / whole + 0.0 }
}

fn unifrac(BranchLengths { shared, alone: [b, c] }: BranchLengths) -> f64 {
    share(b + c, shared + (b + c))
}

fn phylosor(BranchLengths { shared, alone: [b, c] }: BranchLengths) -> f64 {
    share(2.0 * shared, 2.0 * shared + (b + c))
}

fn turnover(BranchLengths { shared, alone: [b, c] }: BranchLengths) -> f64 {
    share(2.0 * b.min(c), shared + 2.0 * b.min(c))
}

struct UniFrac;

impl PairMetric for UniFrac {
    fn is_always_zero(&self, [a, b]: [Sample; 2]) -> bool {
        a.taxa == b.taxa
    }

    fn unit(&self, _: &LabelledPool) -> f64 {
        1.0
    }

    /// It is a ratio of two sums, each of which holds a path from the root.
    fn total_weight(&self, _: [Sample; 2], _: bool) -> f64 {
        2.0
    }

    fn sweep<'a, T: Real>(
        &'a self,
        pool: &'a LabelledPool,
        tile: &Tile,
    ) -> impl Sweep<T> + use<'a, T> {
        UniFracSweep(SharedBranches::new(pool, tile))
    }
}

struct UniFracSweep<'a>(SharedBranches<'a>);

impl<T: Real> Sweep<T> for UniFracSweep<'_> {
    type Scratch = BranchScratch;

    fn scratch(&self) -> BranchScratch {
        self.0.scratch()
    }

    fn scratch_bytes(&self) -> usize {
        self.0.scratch_bytes()
    }

    fn blocks(&self) -> usize {
        self.0.blocks()
    }

    fn add_block(
        &self,
        block: usize,
        labels: &Permutation<T>,
        scratch: &mut BranchScratch,
        values: &mut [T],
    ) {
        self.0.measure(block, &labels.tips, scratch, |place, lengths| {
            // Samples that are drawn onto branches of no length do not differ.
            values[place] =
                T::rounded(Some(unifrac(lengths)).filter(|value| !value.is_nan()).unwrap_or(0.0));
        });
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct PairRow {
    /// All 0 if a sample is empty.
    lengths: BranchLengths,
    null: Option<Simulated>,
    note: Option<&'static str>,
}

fn compare(
    permuted: &PermutationNull<UniFrac>,
    tile: &Tile,
    draws: Draws,
    has_null: bool,
) -> Result<Vec<PairRow>> {
    let mut rows = vec![PairRow::default(); tile.pairs.len()];
    let is_defined = |place: usize| permuted.is_defined(tile.pairs[place]);
    for (place, lengths) in
        tile.on_some(is_defined, |tile, _| observe(&permuted.pool, tile, draws.progress))?
    {
        let note = if lengths.alone.into_iter().fold(lengths.shared, f64::min) < 0.0 {
            Some("negative lengths can put these shares outside 0 to 1")
        } else {
            turnover(lengths).is_nan().then_some("a sample's branches have no length")
        };
        rows[place] = PairRow { lengths, null: None, note };
    }
    let nulls = tile.on_some(
        |place| has_null && !unifrac(rows[place].lengths).is_nan(),
        |tile, places| {
            let known: Vec<_> =
                places.iter().map(|&place| (unifrac(rows[place].lengths), None)).collect();
            permuted.simulate(tile, &known, draws)
        },
    )?;
    draws.skip(tile.pairs.len() - nulls.len())?;
    for (place, null) in nulls {
        let [a, b] = permuted.pool.samples(tile.pairs[place]);
        rows[place].note = rows[place].note.or(null.note(a.taxa == b.taxa));
        rows[place].null = Some(null);
    }
    Ok(rows)
}

fn observe(pool: &LabelledPool, tile: &Tile, progress: &Progress) -> Result<Vec<BranchLengths>> {
    let branches = SharedBranches::new(pool, tile);
    let measure = |scratch: &mut BranchScratch, block: usize| {
        let mut found = Vec::new();
        branches.measure(block, &pool.home_tips, scratch, |place, lengths| {
            found.push((place, lengths))
        });
        progress.check().map(|()| found)
    };
    let blocks = (0..branches.blocks()).into_par_iter().map_init(|| branches.scratch(), measure);
    let mut all = vec![BranchLengths::default(); tile.pairs.len()];
    blocks
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .for_each(|(place, own)| all[place] = own);
    Ok(all)
}
