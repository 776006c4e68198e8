//! Independent draws of the uniform null, shared between samples.
//!
//! A run orders the pool at random, and every sample puts its taxa, heaviest first, on the first
//! tips of that order. The samples then differ only in their weights, so they are measured in
//! vector lanes on one induced tree, which shrinks as the richness falls.

use super::Profile;
use super::block::{Block, complete_values};
use super::deck::{Deck, Hand};
use super::simulation::Model;
use crate::Result;
use crate::lanes::each;
use crate::metrics::{LANES, LaneWeights, Measure, Ruler, Workspace};
use crate::random::stream;

pub(super) struct Deal<'a> {
    measure: &'a dyn Measure,
    ruler: &'a Ruler<'a>,
    seed: u64,
    /// The richest first.
    cases: Vec<Profile>,
    blocks: Vec<Block>,
}

/// The block of up to [`LANES`] cases, the richest first.
fn block(measure: &dyn Measure, cases: &[&Profile]) -> Block {
    let lanes: Vec<Vec<f64>> = cases.iter().map(|profile| profile.weights()).collect();
    let weights = if cases.iter().all(|profile| matches!(profile, Profile::Even(_))) {
        LaneWeights::Prefixes(each(|lane| lanes.get(lane).map_or(0, Vec::len) as f64))
    } else {
        LaneWeights::by_rank(lanes.iter().map(|weights| (0, &weights[..])))
    };
    let divisors = lanes.iter().map(|weights| measure.divisor(weights)).collect();
    Block { richness: lanes[0].len(), weights, divisors }
}

impl<'a> Deal<'a> {
    pub fn new(measure: &'a dyn Measure, ruler: &'a Ruler, cases: Vec<Profile>, seed: u64) -> Self {
        Self { measure, ruler, seed, cases, blocks: Vec::new() }
    }
}

impl Model for Deal<'_> {
    type Workspace = (Deck, Hand, Workspace);

    fn workspace(&self) -> Self::Workspace {
        (Deck::new(self.ruler.tips()), Hand::default(), Workspace::default())
    }

    fn focus(&mut self, cases: &[usize]) {
        let cases: Vec<_> = cases.iter().map(|&case| &self.cases[case]).collect();
        self.blocks = cases.chunks(LANES).map(|cases| block(self.measure, cases)).collect();
    }

    fn draw(&self, run: u64, memory: &mut Self::Workspace, values: &mut [f64]) -> Result<()> {
        let (deck, hand, workspace) = memory;
        deck.deal(self.blocks[0].richness, &mut stream(self.seed, &[run]), hand);
        values.fill(0.0);
        complete_values(self.measure, self.ruler, &self.blocks, hand, workspace, values);
        Ok(())
    }
}
