//! Draws of the uniform null for presence samples that hold nearly the whole pool.
//!
//! A run orders the pool at random, and every sample lacks the first tips of that order.
//!
//! A draw that lacks m tips costs about O(m).

use super::simulation::Model;
use super::subset::{RandomSubset, SubsetSampler};
use crate::Result;
use crate::metrics::sample::{Complement, Workspace};
use crate::random::stream;

pub(super) struct NearlyFull<'a> {
    complement: &'a Complement<'a>,
    tips: usize,
    seed: u64,
    /// How many tips each distribution lacks, descending, with its divisor.
    distributions: Vec<(usize, f64)>,
    focused: Vec<(usize, f64)>,
}

impl<'a> NearlyFull<'a> {
    /// Takes the richnesses in ascending order.
    pub fn new(complement: &'a Complement, tips: usize, richnesses: Vec<usize>, seed: u64) -> Self {
        let distribution = |richness: usize| (tips - richness, complement.divisor(tips - richness));
        let distributions: Vec<_> = richnesses.into_iter().map(distribution).collect();
        Self { complement, tips, seed, focused: distributions.clone(), distributions }
    }
}

impl Model for NearlyFull<'_> {
    type Workspace = (SubsetSampler, RandomSubset, Workspace);

    fn workspace(&self) -> Self::Workspace {
        (SubsetSampler::new(self.tips), RandomSubset::default(), Workspace::default())
    }

    fn focus(&mut self, distributions: &[usize]) {
        self.focused =
            distributions.iter().map(|&distribution| self.distributions[distribution]).collect();
    }

    fn draw(&self, run: u64, memory: &mut Self::Workspace, values: &mut [f64]) -> Result<()> {
        let (sampler, subset, workspace) = memory;
        sampler.draw_subset(self.focused[0].0, &mut stream(self.seed, &[run]), subset);
        for (value, &(lacking, divisor)) in values.iter_mut().zip(&self.focused) {
            subset.keep_first(lacking);
            *value = self.complement.value(&subset.tips, divisor, workspace);
        }
        Ok(())
    }
}
