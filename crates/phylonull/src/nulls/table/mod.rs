//! The nulls that shuffle the whole table. Each sample has its own, known only by simulation.
//!
//! Each run costs one shuffle of the table, and one measuring of each sample.

pub(super) mod mixing;
pub(super) mod shuffle;
pub(crate) mod single;
pub(super) mod swaps;

use self::mixing::SampleLists;
use self::shuffle::Shuffle;
use super::NullDistribution;
use super::simulation::{Model, simulate};
use super::tally::StoppingRule;
use crate::data::{SparseRows, Stratum};
use crate::diagnostic::{FlagValue, Warning, flag};
use crate::inference::ties::Rounding;
use crate::metrics::sample::{DistanceIndex, SampleMetric, Workspace};
use crate::random::stream;
use crate::{Options, Progress, Result, Sample, message};

const DEFAULT_RUNS: u64 = 999;

/// Answers one distribution for each of `rows`, which are places in the stratum. Its values include
/// the metric's scale. Returns a warning if `--iterations` is too low to mix the table.
pub(crate) fn answer(
    metric: &dyn SampleMetric,
    (stratum, index): (&Stratum, &DistanceIndex),
    rows: &[usize],
    distributions: &mut [NullDistribution],
    options: &Options,
    progress: &Progress,
) -> Result<Option<Warning>> {
    let shuffle = Shuffle::new(&stratum.rows, index.tips(), options, progress)?;
    let enough_iterations = shuffle.enough_iterations;
    let group = stratum.samples[0] as u64;
    let model = TableNull {
        metric,
        index,
        observed: &stratum.rows,
        shuffle,
        group,
        rows,
        focused: Vec::new(),
        options,
        progress,
    };
    let stopping = StoppingRule { runs: options.runs.unwrap_or(DEFAULT_RUNS), is_flexible: false };
    progress.begin(stopping.runs);
    let rounding = Rounding::of(&stratum.distances);
    for (distribution, &row) in distributions.iter_mut().zip(rows) {
        let scale = metric.scale(stratum.rows.get(row).abundances);
        distribution.allow_for_rounding(metric, &stratum.distances, rounding.times(scale));
    }
    let mut distributions: Vec<&mut NullDistribution> = distributions.iter_mut().collect();
    simulate(model, &mut distributions, stopping, options, progress)?;
    // The default has a quarter to spare.
    let too_few = options.iterations.filter(|&given| given < enough_iterations / 4 * 3);
    Ok(too_few.map(|iterations| {
        message![
            flag("iterations").with(FlagValue::Number(iterations)),
            " is too few to mix this table, so its null stays too near the \
             observed values; about {enough_iterations} are needed"
        ]
        .warning("too-few-iterations")
    }))
}

struct TableNull<'a> {
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    observed: &'a SparseRows,
    shuffle: Shuffle<'a>,
    /// Gives each group of samples its own random streams.
    group: u64,
    rows: &'a [usize],
    focused: Vec<usize>,
    options: &'a Options,
    progress: &'a Progress,
}

impl Model for TableNull<'_> {
    type Workspace = (SampleLists, Workspace);

    fn workspace(&self) -> Self::Workspace {
        Default::default()
    }

    fn focus(&mut self, distributions: &[usize]) {
        self.focused = distributions.iter().map(|&distribution| self.rows[distribution]).collect();
    }

    fn draw(
        &self,
        run: u64,
        (table, workspace): &mut Self::Workspace,
        values: &mut [f64],
    ) -> Result<()> {
        self.shuffle.draw(
            &mut stream(self.options.seed, &[run, self.group]),
            table,
            self.progress,
        )?;
        let mut columns = (Vec::new(), Vec::new());
        for (value, &row) in values.iter_mut().zip(&self.focused) {
            columns.0.clear();
            columns.1.clear();
            columns.extend(table[row].iter().copied());
            let sample = Sample { taxa: &columns.0, abundances: &columns.1 };
            // A sample that is itself this poor cannot be compared with richer draws alone.
            let is_left_out = sample.richness() < 2 && self.observed.get(row).richness() >= 2;
            let mean = workspace.value(self.metric, self.index, sample, self.options.weighted);
            *value =
                if is_left_out { f64::NAN } else { mean * self.metric.scale(sample.abundances) };
        }
        Ok(())
    }
}
