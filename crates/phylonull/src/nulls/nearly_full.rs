//! Draws of the uniform null for presence samples that hold nearly the whole pool.
//!
//! A run orders the pool at random, and every sample lacks the first tips of that order.

use super::deck::{Deck, Hand};
use super::simulation::Model;
use crate::Result;
use crate::metrics::{Complement, Workspace};
use crate::random::stream;

pub(super) struct NearlyFull<'a> {
    complement: &'a Complement<'a>,
    tips: usize,
    seed: u64,
    /// How many tips each case lacks, descending, with its divisor.
    cases: Vec<(usize, f64)>,
    focused: Vec<(usize, f64)>,
}

impl<'a> NearlyFull<'a> {
    /// Takes the richnesses in ascending order.
    pub fn new(complement: &'a Complement, tips: usize, richnesses: Vec<usize>, seed: u64) -> Self {
        let case = |richness: usize| (tips - richness, complement.divisor(tips - richness));
        let cases: Vec<_> = richnesses.into_iter().map(case).collect();
        Self { complement, tips, seed, focused: cases.clone(), cases }
    }
}

impl Model for NearlyFull<'_> {
    type Workspace = (Deck, Hand, Workspace);

    fn workspace(&self) -> Self::Workspace {
        (Deck::new(self.tips), Hand::default(), Workspace::default())
    }

    fn focus(&mut self, cases: &[usize]) {
        self.focused = cases.iter().map(|&case| self.cases[case]).collect();
    }

    fn draw(&self, run: u64, memory: &mut Self::Workspace, values: &mut [f64]) -> Result<()> {
        let (deck, hand, workspace) = memory;
        deck.deal(self.focused[0].0, &mut stream(self.seed, &[run]), hand);
        for (value, &(lacking, divisor)) in values.iter_mut().zip(&self.focused) {
            hand.keep_first(lacking);
            *value = self.complement.value(&hand.tips, divisor, workspace);
        }
        Ok(())
    }
}
