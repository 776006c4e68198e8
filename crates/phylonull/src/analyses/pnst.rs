//! The stochasticity ratios of weighted βMNTD, when tip labels are permuted.

use super::beta_mntd::BetaMntd;
use super::by_pair::{FIXED_NULL, OBSERVED_POOL, SIMULATES};
use super::stochasticity::{self, BY_GROUP, Dissimilarity, OF_PAIRS};
use crate::description::{Description, Run, Warnings};
use crate::inference::caveats::few_runs_warning;
use crate::nulls::permutation::PermutationNull;
use crate::options::BY_PAIR;
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::{Dataset, Options, Progress, Result, Sink};

/// The command `pnst`.
pub const DESCRIPTION: Description = Description {
    name: "pnst",
    about: "The same from βMNTD",
    help: "Each group's phylogenetic stochasticity ratios ST, NST and MST, from weighted βMNTD.\n\
           The null permutes the labels of the taxa that occur, 999 times unless `runs` says \
           otherwise. `group_by` gives the groups, and only their own pairs count.",
    example: "tree.nwk community.tsv --metadata metadata.tsv --group-by group",
    run: Run::OnDataset(run),
    takes_matrix: true,
    has_fixed_pool: true,
    options: &[stochasticity::OPTIONS],
    refusals: &[
        ("weighted", ", which always uses abundances"),
        ("pool", OBSERVED_POOL),
        ("null", FIXED_NULL),
        ("iterations", FIXED_NULL),
        ("p-method", SIMULATES),
    ],
    positional: &["by-pair", "runs", "seed"],
    is_always_weighted: true,
    layout: BY_GROUP,
    other_layouts: &[(&[(BY_PAIR.name, None)], OF_PAIRS)],
    ..Description::DEFAULT
};

impl Dissimilarity for Vec<PermutationNull<'_, BetaMntd>> {
    const IS_BOUNDED: bool = false;

    fn is_defined(&self, pool: usize, pair: Pair) -> bool {
        self[pool].is_defined(pair)
    }

    fn values(&self, tile: &Tile, draws: Draws) -> Result<Vec<f64>> {
        self[tile.pool].values(tile, draws)
    }
}

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let (metric, draws) =
        (BetaMntd { excludes_conspecifics: false }, Draws::new(options, progress));
    let nulls: Vec<_> =
        data.strata().iter().map(|it| PermutationNull::new(it, metric, true)).collect();
    let pools: Vec<_> = data.strata().iter().map(|stratum| &stratum.samples[..]).collect();
    stochasticity::analyse(&nulls, (data.table().samples(), &pools), options, draws, sink)?;
    Ok(few_runs_warning(draws.runs).into_iter().collect())
}
