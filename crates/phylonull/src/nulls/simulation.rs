//! P values, quantiles and moments from seeded draws.
//!
//! Draws are made in waves on all threads, and each case then takes its own in the order of their
//! runs. As a run's randomness depends on its number alone, threads cannot change a result.

use rayon::prelude::*;

use super::Case;
use super::tally::Tally;
use crate::{Options, Progress, Result};

/// The fewest draws that keep the accuracy promise.
pub(crate) const PROMISED_RUNS: u64 = 200_000;

/// The default where the promise applies: its limits are then 4.5 standard errors away.
pub(super) const ACCURATE_RUNS: u64 = 320_000;

/// The draws for quantiles that stand beside P values.
const QUANTILE_RUNS: u64 = 20_000;

/// The independent draws, or the families, between two looks at the tallies.
const WAVE: u64 = 1000;
const WAVE_OF_FAMILIES: u64 = 100;

/// A null model that can be drawn from.
pub(super) trait Model: Sync {
    /// How many draws it makes at once. Those of one family may be alike; families are independent.
    const FAMILY: usize = 1;

    /// One thread's memory.
    type Workspace: Send;

    fn workspace(&self) -> Self::Workspace;

    /// Limits later draws to these cases, which are ascending and fewer each time.
    fn focus(&mut self, cases: &[usize]);

    /// What the draws of a family have in common for this case.
    fn sharing(&self, _case: usize) -> Sharing {
        Sharing { saving: 1.0, longest_step: [0.0; 2] }
    }

    /// Writes one value for each case in focus, draw after draw of the family with this number.
    /// NaN leaves a draw out of that case's null.
    fn draw(&self, number: u64, workspace: &mut Self::Workspace, values: &mut [f64]) -> Result<()>;
}

/// What a case gains and risks by drawing in families.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sharing {
    /// How many draws cost as much as one independent draw. A case that needs more of them for the
    /// same precision is left open.
    pub saving: f64,
    /// The most that one shared taxon can move all of them, down and up.
    pub longest_step: [f64; 2],
}

/// How long to simulate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Length {
    pub runs: u64,
    /// Whether a row takes as few or as many draws as give it the precision of `runs` independent
    /// ones at P = 0.025. Families need that.
    pub is_flexible: bool,
}

impl Length {
    /// How many draws a case keeps for its quantiles. Beside P values they only draw a figure.
    /// Families keep none, as nothing measures what their likeness costs a quantile.
    pub fn kept<M: Model>(self, case: &Case) -> u64 {
        match case.quantiles {
            _ if M::FAMILY > 1 => 0,
            Some(_) => 0,
            None if case.tests.is_empty() => self.runs,
            None => self.runs.min(QUANTILE_RUNS),
        }
    }

    /// About how many draws it comes to, for the count of progress.
    pub fn expected<M: Model>(self) -> u64 {
        if M::FAMILY > 1 { 2 * self.runs } else { self.runs }
    }
}

/// Answers what is open in the cases, which are the model's in the same order.
pub(super) fn simulate<M: Model>(
    mut model: M,
    cases: &mut [&mut Case],
    length: Length,
    options: &Options,
    progress: &Progress,
) -> Result<()> {
    let (family, expected) = (M::FAMILY as u64, length.expected::<M>());
    let mut tallies = Vec::new();
    for (place, case) in cases.iter_mut().enumerate() {
        let keep = length.kept::<M>(case) as usize;
        tallies.push((place, Tally::new(case, M::FAMILY, model.sharing(place), keep)));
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
            if family > 1 { WAVE_OF_FAMILIES * family } else { WAVE.min(length.runs - done) };
        let (size, part) = (M::FAMILY * focused, (wave / family).div_ceil(workspaces.len() as u64));
        values.resize(wave as usize * focused, 0.0);
        let parts = values.par_chunks_mut(part as usize * size).zip(&mut workspaces).enumerate();
        parts.try_for_each(|(index, (values, workspace))| {
            let first = done / family + index as u64 * part;
            for (number, values) in (first..).zip(values.chunks_mut(size)) {
                model.draw(number, workspace, values)?;
                // Threads that counted each draw would fight over the counter.
                let counts = number % 8 == 7 && done < expected;
                if counts { progress.advance(8 * family) } else { progress.check() }?;
            }
            Ok(())
        })?;
        done += wave;
        tallies.par_iter_mut().enumerate().for_each(|(column, (_, tally))| {
            let draws = values[column..].iter().step_by(focused).filter(|value| !value.is_nan());
            tally.add(&draws.copied().collect::<Vec<_>>());
            tally.settle(done, length, options);
        });
        tallies.retain(|(_, tally)| tally.is_open());
    }
    progress.advance(expected.saturating_sub(done))
}
