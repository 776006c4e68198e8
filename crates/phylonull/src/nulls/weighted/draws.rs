//! Simulation of one richness. Unlike the uniform null's, its draws can serve no other.

use super::sampler::{Drawn, WeightedSampler};
use crate::metrics::sample::{DistanceIndex, LANES, LaneWeights, SampleMetric, Workspace};
use crate::nulls::simulation::Model;
use crate::random::stream;
use crate::recursion::Chances;
use crate::{Result, Sample};

/// From one tip in so many, draws are measured in lanes on the whole tree, and not each on its own.
const DENSE: usize = 16;

pub(super) struct WeightedDraws<'a> {
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    sampler: WeightedSampler,
    seed: u64,
    ones: Vec<f64>,
    /// Every tip, if the draws are dense.
    pool: Option<Vec<u32>>,
}

pub(super) struct Memory {
    drawn: Drawn,
    workspace: Workspace,
    presence: Vec<[f64; LANES]>,
    /// The first run in the lanes, and their values.
    batch: Option<(u64, [f64; LANES])>,
}

impl<'a> WeightedDraws<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        index: &'a DistanceIndex,
        chances: &Chances,
        seed: u64,
    ) -> Self {
        let is_dense =
            matches!(index, DistanceIndex::Tree(_)) && DENSE * chances.richness >= index.tips();
        let (sampler, ones) = (WeightedSampler::new(chances), vec![1.0; chances.richness]);
        Self {
            metric,
            index,
            sampler,
            seed,
            ones,
            pool: is_dense.then(|| (0..index.tips() as u32).collect()),
        }
    }

    fn in_lanes(&self, first: u64, pool: &[u32], memory: &mut Memory) -> [f64; LANES] {
        let mut presence = std::mem::take(&mut memory.presence);
        presence.clear();
        presence.resize(pool.len(), [0.0; LANES]);
        for (lane, run) in (first..).take(LANES).enumerate() {
            self.sampler.draw(&mut stream(self.seed, &[run]), &mut memory.drawn);
            memory.drawn.tips.iter().for_each(|&tip| presence[tip as usize][lane] = 1.0);
        }
        let (weights, divisor) = (LaneWeights::ByRank(presence), self.metric.divisor(&self.ones));
        let sums = self.metric.lanes(self.index, pool, pool, &weights, &mut memory.workspace);
        if let LaneWeights::ByRank(presence) = weights {
            memory.presence = presence;
        }
        sums.map(|sum| sum / divisor)
    }
}

impl Model for WeightedDraws<'_> {
    type Workspace = Memory;

    fn workspace(&self) -> Memory {
        let mut workspace = Workspace::default();
        self.pool.iter().for_each(|pool| workspace.place(self.index, pool));
        Memory { drawn: Drawn::default(), workspace, presence: Vec::new(), batch: None }
    }

    fn focus(&mut self, _: &[usize]) {}

    fn draw(&self, run: u64, memory: &mut Memory, values: &mut [f64]) -> Result<()> {
        let Some(pool) = &self.pool else {
            self.sampler.draw(&mut stream(self.seed, &[run]), &mut memory.drawn);
            let sample = Sample { taxa: &memory.drawn.tips, abundances: &self.ones };
            values[0] = memory.workspace.value(self.metric, self.index, sample, false);
            return Ok(());
        };
        let first = run - run % LANES as u64;
        let known = memory.batch.filter(|batch| batch.0 == first);
        let batch = known.unwrap_or_else(|| (first, self.in_lanes(first, pool, memory)));
        (values[0], memory.batch) = (batch.1[(run - first) as usize], Some(batch));
        Ok(())
    }
}
