//! P values, quantiles and moments from seeded draws.
//!
//! Draws are made in waves on all threads, and each distribution then takes its own in the order of
//! their runs. As a run's randomness depends on its number alone, threads cannot change a result.
//!
//! The observed value counts as one more draw, as Phipson and Smyth (2010) advise. Memory does not
//! grow with the runs, but for the draws that quantiles keep.

use rayon::prelude::*;

use super::NullDistribution;
use super::tally::{SampleTally, Sharing, StoppingRule};
use crate::{Options, Progress, Result};

/// The draws for quantiles that stand beside P values.
const QUANTILE_RUNS: u64 = 20_000;

/// The independent draws, or the clusters, between two looks at the tallies.
const WAVE: u64 = 1000;
const WAVE_OF_CLUSTERS: u64 = 100;

/// A null model that can be drawn from.
pub(super) trait Model: Sync {
    /// How many draws it makes at once. Those of one cluster may be alike; clusters are
    /// independent.
    const CLUSTER: usize = 1;

    /// One thread's memory.
    type Workspace: Send;

    fn workspace(&self) -> Self::Workspace;

    /// Limits later draws to these distributions, which are ascending and fewer each time.
    fn focus(&mut self, distributions: &[usize]);

    /// What the draws of a cluster have in common for this distribution.
    fn sharing(&self, _case: usize) -> Sharing {
        Sharing { saving: 1.0, longest_step: [0.0; 2] }
    }

    /// Writes one value for each distribution in focus, draw after draw of the cluster with this
    /// number. NaN leaves a draw out of that distribution.
    fn draw(&self, number: u64, workspace: &mut Self::Workspace, values: &mut [f64]) -> Result<()>;
}

impl StoppingRule {
    /// How many draws a distribution keeps for its quantiles. Beside P values they only draw a
    /// figure. Correlated draws keep none, as nothing measures what their likeness costs a
    /// quantile.
    pub fn kept<M: Model>(self, distribution: &NullDistribution) -> u64 {
        match distribution.quantiles {
            _ if M::CLUSTER > 1 => 0,
            Some(_) => 0,
            None if distribution.tests.is_empty() => self.runs,
            None => self.runs.min(QUANTILE_RUNS),
        }
    }

    /// About how many draws it comes to, for the count of progress.
    pub fn expected<M: Model>(self) -> u64 {
        if M::CLUSTER > 1 { 2 * self.runs } else { self.runs }
    }
}

/// Answers what is open in the distributions, which are the model's in the same order.
pub(super) fn simulate<M: Model>(
    mut model: M,
    distributions: &mut [&mut NullDistribution],
    stopping: StoppingRule,
    options: &Options,
    progress: &Progress,
) -> Result<()> {
    let (cluster, expected) = (M::CLUSTER as u64, stopping.expected::<M>());
    let mut tallies = Vec::new();
    for (place, distribution) in distributions.iter_mut().enumerate() {
        let keep = stopping.kept::<M>(distribution) as usize;
        tallies
            .push((place, SampleTally::new(distribution, M::CLUSTER, model.sharing(place), keep)));
    }
    let mut workspaces: Vec<_> =
        (0..rayon::current_num_threads()).map(|_| model.workspace()).collect();
    let (mut values, mut done, mut focused) = (Vec::new(), 0, 0);
    while !tallies.is_empty() {
        if focused != tallies.len() {
            model.focus(&tallies.iter().map(|(place, _)| *place).collect::<Vec<_>>());
            focused = tallies.len();
        }
        let wave =
            if cluster > 1 { WAVE_OF_CLUSTERS * cluster } else { WAVE.min(stopping.runs - done) };
        let (size, part) =
            (M::CLUSTER * focused, (wave / cluster).div_ceil(workspaces.len() as u64));
        values.resize(wave as usize * focused, 0.0);
        let parts = values.par_chunks_mut(part as usize * size).zip(&mut workspaces).enumerate();
        parts.try_for_each(|(index, (values, workspace))| {
            let first = done / cluster + index as u64 * part;
            for (number, values) in (first..).zip(values.chunks_mut(size)) {
                model.draw(number, workspace, values)?;
                // Threads that counted each draw would fight over the counter.
                let counts = number % 8 == 7 && done < expected;
                if counts { progress.advance(8 * cluster) } else { progress.check() }?;
            }
            Ok(())
        })?;
        done += wave;
        tallies.par_iter_mut().enumerate().for_each(|(column, (_, tally))| {
            let draws = values[column..].iter().step_by(focused).filter(|value| !value.is_nan());
            tally.add(&draws.copied().collect::<Vec<_>>());
            tally.settle(done, stopping, options);
        });
        tallies.retain(|(_, tally)| tally.is_open());
    }
    progress.advance(expected.saturating_sub(done))
}
