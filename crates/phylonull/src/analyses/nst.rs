//! The stochasticity ratios of Bray-Curtis or Ružička, under the null of
//! Raup-Crick.

use super::raup_crick::pools_of;
use super::stochasticity::{self, BY_GROUP, Dissimilarity, OF_PAIRS};
use crate::description::{Description, Run, Warnings};
use crate::inference::caveats::few_runs_warning;
use crate::nulls::raup_crick::{Region, dissimilarities};
use crate::options::{BY_PAIR, METRIC};
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::{Community, Groups, Metric, Options, Progress, Result, Sink};

/// The command `nst`.
pub const DESCRIPTION: Description = Description {
    name: "nst",
    about: "Each group's normalised stochasticity ratio, from Bray-Curtis",
    help: "Each group's stochasticity ratios ST, NST and MST, from Bray-Curtis or Ružička.\n\
           An NST above 0.5 is read as mostly stochastic assembly. The null is that of Raup-Crick \
           on counts, with 999 draws unless `runs` says otherwise. `group_by` gives the groups, \
           and only their own pairs count.",
    example: "community.tsv --metadata metadata.tsv --group-by group",
    run: Run::OnTable(run),
    options: &[&[METRIC], stochasticity::OPTIONS],
    choices: &[(METRIC.name, &["bray-curtis", "ruzicka"])],
    refusals: super::raup_crick::DESCRIPTION.refusals,
    positional: &["metric", "by-pair", "runs", "seed"],
    null_model: Some("Raup-Crick"),
    is_always_weighted: true,
    layout: BY_GROUP,
    other_layouts: &[(&[(BY_PAIR.name, None)], OF_PAIRS)],
    ..Description::DEFAULT
};

struct Taxonomic {
    regions: Vec<Region>,
    is_ruzicka: bool,
}

impl Dissimilarity for Taxonomic {
    const IS_BOUNDED: bool = true;

    fn is_defined(&self, pool: usize, pair: Pair) -> bool {
        self.regions[pool].is_defined(pair)
    }

    fn values(&self, tile: &Tile, draws: Draws) -> Result<Vec<f64>> {
        let mut values = dissimilarities(&self.regions[tile.pool], tile, draws)?;
        if self.is_ruzicka {
            values.iter_mut().for_each(|value| *value = 2.0 * *value / (1.0 + *value));
        }
        Ok(values)
    }
}

fn run(
    table: &Community,
    pool_by: Option<&Groups>,
    options: &Options,
    progress: &Progress,
    sink: Sink,
) -> Warnings {
    let (pools, draws) = (pools_of(table, pool_by)?, Draws::new(options, progress));
    let pools: Vec<&[usize]> = pools.iter().map(|pool| &pool[..]).collect();
    let regions = Region::of_pools(table, pools.iter().copied(), |_| true, false)?;
    let metric = Taxonomic { regions, is_ruzicka: options.metric == Metric::Ruzicka };
    stochasticity::analyse(&metric, (table.samples(), &pools), options, draws, sink)?;
    let uneven = super::raup_crick::uneven_totals(&metric.regions, "rarefy the table".into());
    Ok(uneven.into_iter().chain(few_runs_warning(draws.runs)).collect())
}
