//! Draws of weighted MPD in families, for samples with a long tail of rare taxa.
//!
//! The draws of a family share the tips of the rare taxa, which are most of the work and little of
//! the variance. Each deals the heaviest taxa anew. Every draw is a true draw of the null, and the
//! tally measures what their likeness costs in precision.
//!
//! Of a family's random order, place `FAMILY·j + k` takes the j-th heaviest taxon of draw k, and the
//! rare taxa follow. So a sample's draws do not depend on the other samples.

use super::block::{Block, complete_values};
use super::deck::{Deck, Hand};
use super::simulation::{Model, Sharing};
use crate::Result;
use crate::lanes::each;
use crate::metrics::{LANES, LaneWeights, Measure, Mpd, Ruler, Workspace};
use crate::p_values::safety::PairEffects;
use crate::random::stream;

/// A P value near 0.001 is seen in eight families of a full run, even if all their draws are alike.
const FAMILY: usize = 40;

/// The correlation between two draws' being beyond P = 0.025, over the share of the variance that
/// they have in common.
const CORRELATION: f64 = 0.15;

/// What a heavy taxon costs in each draw, in units of a taxon that is dealt once.
const HEAVY_COST: f64 = 2.0;

/// A sample's weights, descending, and how many of them each draw deals anew.
#[derive(Debug, Clone)]
pub(super) struct Split {
    weights: Vec<f64>,
    pub heavy: usize,
}

impl Split {
    /// The cheapest split for a given precision, if it beats independent draws.
    pub fn cheapest(weights: &[f64], tips: usize) -> Option<Self> {
        let total: f64 = weights.iter().sum();
        let variances = weights.iter().map(|weight| (weight * (total - weight)).powi(2));
        let whole: f64 = variances.clone().sum();
        let (mut shared, mut best) = (whole, (weights.len() as f64, None));
        let most = (tips - weights.len()) / (FAMILY - 1);
        for (heavy, variance) in (1..=most).zip(variances) {
            shared -= variance;
            let draws = 1.0 + (FAMILY - 1) as f64 * CORRELATION * shared / whole;
            let cost = draws * draw_cost(weights.len(), heavy);
            if cost < best.0 {
                best = (cost, Some(heavy));
            }
        }
        best.1.map(|heavy| Self { weights: weights.to_vec(), heavy })
    }
}

/// The cost of one draw of a family; an independent draw costs its richness.
fn draw_cost(richness: usize, heavy: usize) -> f64 {
    HEAVY_COST * heavy as f64 + (richness - heavy) as f64 / FAMILY as f64
}

pub(super) struct Families<'a> {
    ruler: &'a Ruler<'a>,
    effects: &'a PairEffects,
    seed: u64,
    /// Those with the most heavy taxa first.
    cases: Vec<Split>,
    blocks: Vec<SplitBlock>,
}

/// Up to [`LANES`] cases.
struct SplitBlock {
    /// The number of tips that this block and the later ones take of a family.
    reach: usize,
    /// By rank within one draw, with the divisors of the whole samples.
    heavy: Block,
    /// By rank in the family's order.
    rare: LaneWeights,
}

impl SplitBlock {
    /// Takes the first of these cases.
    fn new(cases: &[&Split]) -> Self {
        let reaches = cases.iter().map(|case| (FAMILY - 1) * case.heavy + case.weights.len());
        let cases = &cases[..cases.len().min(LANES)];
        let heavy = cases.iter().map(|case| (0, &case.weights[..case.heavy]));
        let rare = cases.iter().map(|case| (FAMILY * case.heavy, &case.weights[case.heavy..]));
        Self {
            reach: reaches.max().unwrap_or(0),
            heavy: Block {
                richness: cases[0].heavy,
                weights: LaneWeights::by_rank(heavy),
                divisors: cases.iter().map(|case| Mpd::OF_TAXA.divisor(&case.weights)).collect(),
            },
            rare: LaneWeights::by_rank(rare),
        }
    }
}

/// One thread's memory.
pub(super) struct Memory {
    deck: Deck,
    family: Hand,
    /// The place in `family` of each rank.
    places: Vec<u32>,
    /// The heavy taxa of each draw.
    draws: [Hand; FAMILY],
    workspace: Workspace,
}

impl<'a> Families<'a> {
    pub fn new(ruler: &'a Ruler, effects: &'a PairEffects, cases: Vec<Split>, seed: u64) -> Self {
        Self { ruler, effects, seed, cases, blocks: Vec::new() }
    }

    fn deal(&self, number: u64, Memory { deck, family, draws, .. }: &mut Memory) {
        deck.deal(self.blocks[0].reach, &mut stream(self.seed, &[number]), family);
        for draw in draws.iter_mut() {
            draw.tips.clear();
            draw.ranks.clear();
        }
        for (&tip, &rank) in family.tips.iter().zip(&family.ranks) {
            if (rank as usize) < FAMILY * self.blocks[0].heavy.richness {
                draws[rank as usize % FAMILY].tips.push(tip);
                draws[rank as usize % FAMILY].ranks.push(rank / FAMILY as u32);
            }
        }
    }

    /// Writes each draw's sum over the pairs that have a rare taxon.
    fn sum_with_rare(&self, memory: &mut Memory, values: &mut [f64]) {
        let (Memory { family, places, workspace, .. }, cases) = (memory, values.len() / FAMILY);
        for (first, block) in (0..).step_by(LANES).zip(&self.blocks) {
            if first == 0 || family.shorten(block.reach) {
                workspace.place(self.ruler, &family.tips);
                places.resize(family.ranks.len(), 0);
                (0..).zip(&family.ranks).for_each(|(place, &rank)| places[rank as usize] = place);
            }
            let Hand { tips, ranks } = family;
            let field = workspace.field(self.ruler, tips, ranks, &block.rare);
            let mut sums = [field.pair_sum; FAMILY];
            for (rank, places) in (0..block.heavy.richness as u32).zip(places.chunks(FAMILY)) {
                let weights = block.heavy.weights.at(rank);
                for (sum, &place) in sums.iter_mut().zip(places) {
                    let to_rare = field.at(place);
                    *sum = each(|lane| sum[lane] + weights[lane] * to_rare[lane]);
                }
            }
            for (values, sums) in values.chunks_mut(cases).zip(sums) {
                values[first..].iter_mut().zip(sums).for_each(|(value, sum)| *value = sum);
            }
        }
    }
}

impl Model for Families<'_> {
    const FAMILY: usize = FAMILY;
    type Workspace = Memory;

    fn workspace(&self) -> Memory {
        Memory {
            deck: Deck::new(self.ruler.tips()),
            family: Hand::default(),
            draws: std::array::from_fn(|_| Hand::default()),
            places: Vec::new(),
            workspace: Workspace::default(),
        }
    }

    fn focus(&mut self, cases: &[usize]) {
        let cases: Vec<_> = cases.iter().map(|&case| &self.cases[case]).collect();
        self.blocks =
            (0..cases.len()).step_by(LANES).map(|first| SplitBlock::new(&cases[first..])).collect();
    }

    fn sharing(&self, case: usize) -> Sharing {
        let Split { weights, heavy } = &self.cases[case];
        let (total, divisor) = (weights.iter().sum::<f64>(), Mpd::OF_TAXA.divisor(weights));
        let heaviest = weights.get(*heavy).copied().unwrap_or(0.0);
        let step = |furthest: f64| {
            heaviest * ((total - heaviest) * furthest + heaviest * self.effects.of_pair) / divisor
        };
        Sharing {
            saving: weights.len() as f64 / draw_cost(weights.len(), *heavy),
            longest_step: self.effects.of_tips.furthest.map(step),
        }
    }

    fn draw(&self, number: u64, memory: &mut Memory, values: &mut [f64]) -> Result<()> {
        self.deal(number, memory);
        self.sum_with_rare(memory, values);
        let (Memory { draws, workspace, .. }, cases) = (memory, values.len() / FAMILY);
        for (hand, values) in draws.iter_mut().zip(values.chunks_mut(cases)) {
            let heavy = self.blocks.iter().map(|block| &block.heavy);
            complete_values(&Mpd::OF_TAXA, self.ruler, heavy, hand, workspace, values);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use phylonull_synth::abundances;

    use super::*;
    use crate::Distances;
    use crate::data::Space;
    use crate::metrics::tests::plain_mpd;
    use crate::moments::PairSums;
    use crate::random::draw_front;
    use crate::testing::{assert_close, matrix, trees};
    use crate::tree::BinaryTree;

    #[test]
    fn each_draw_is_the_mpd_of_its_own_deal() {
        const TIPS: u32 = 170;
        let split = |case: usize| {
            let mut weights = abundances(4 + 5 * case, 3.0, case as u64);
            weights.sort_by(|a, b| b.total_cmp(a));
            Split { weights, heavy: 3 - case / 4 }
        };
        let cases: Vec<Split> = (0..10).map(split).collect();
        let mut order: Vec<u32> = (0..TIPS).collect();
        draw_front(&mut order, TIPS as usize, &mut stream(3, &[7]));
        for tree in trees([TIPS as usize]) {
            let Distances::Matrix(matrix) = matrix(&tree) else { unreachable!() };
            let square = matrix.among(&Vec::from_iter(0..TIPS));
            for space in [Space::Tree(BinaryTree::whole(&tree)), Space::Matrix(square)] {
                let (ruler, mut values) = (Ruler::new(&space), vec![0.0; FAMILY * cases.len()]);
                let effects =
                    PairEffects::new(&space, &PairSums::new(&space, &Default::default()).unwrap());
                let mut families = Families::new(&ruler, &effects, cases.clone(), 3);
                families.focus(&Vec::from_iter(0..cases.len()));
                families.draw(7, &mut families.workspace(), &mut values).unwrap();
                for draw in [0, 17, FAMILY - 1] {
                    for (Split { weights, heavy }, &got) in
                        cases.iter().zip(&values[draw * cases.len()..])
                    {
                        let (own, rare) = order.split_at(FAMILY * heavy);
                        let tips = own[draw..].iter().step_by(FAMILY).chain(rare);
                        let tips: Vec<u32> = tips.take(weights.len()).copied().collect();
                        assert_close(got, plain_mpd(&tree, &tips, weights), 1e-11);
                    }
                }
            }
        }
    }
}
