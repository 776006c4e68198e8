//! Correlated draws of weighted MPD, for samples with a long tail of rare taxa.
//!
//! The draws of a *cluster* share the tips of the rare taxa, which are most of the work and little
//! of the variance. Each places the h heaviest taxa anew, so a draw of r taxa costs O(h + r /
//! `CLUSTER`). Every draw is a true draw of the null, and the tally measures what their likeness
//! costs in precision: the design effect of cluster sampling (Kish 1965).
//!
//! Of a cluster's random order, place `CLUSTER·j + k` takes the j-th heaviest taxon of draw k, and
//! the rare taxa follow. So a sample's draws do not depend on the other samples.

use super::block::{LaneBlock, complete_values};
use super::simulation::Model;
use super::subset::{RandomSubset, SubsetSampler};
use super::tally::Sharing;
use crate::Result;
use crate::inference::safety::PairEffects;
use crate::lanes::each;
use crate::metrics::sample::{DistanceIndex, LANES, LaneWeights, SampleMetric, Workspace};
use crate::random::stream;

/// A P value near 0.001 is seen in eight clusters of a full run, even if all their draws are alike.
const CLUSTER: usize = 40;

/// The correlation between two draws' being beyond P = 0.025, over the share of the variance that
/// they have in common.
const CORRELATION: f64 = 0.15;

/// What a heavy taxon costs in each draw, in units of a taxon that is placed once.
const HEAVY_COST: f64 = 2.0;

/// A sample's weights, descending, and how many of them each draw places anew.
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
        let most = (tips - weights.len()) / (CLUSTER - 1);
        for (heavy, variance) in (1..=most).zip(variances) {
            shared -= variance;
            let draws = 1.0 + (CLUSTER - 1) as f64 * CORRELATION * shared / whole;
            let cost = draws * draw_cost(weights.len(), heavy);
            if cost < best.0 {
                best = (cost, Some(heavy));
            }
        }
        best.1.map(|heavy| Self { weights: weights.to_vec(), heavy })
    }
}

/// The cost of one draw of a cluster; an independent draw costs its richness.
fn draw_cost(richness: usize, heavy: usize) -> f64 {
    HEAVY_COST * heavy as f64 + (richness - heavy) as f64 / CLUSTER as f64
}

pub(super) struct CorrelatedDraws<'a> {
    /// A mean over pairs.
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    effects: &'a PairEffects,
    seed: u64,
    /// Those with the most heavy taxa first.
    distributions: Vec<Split>,
    blocks: Vec<SplitBlock>,
}

/// Up to [`LANES`] distributions.
struct SplitBlock {
    /// The number of tips that this block and the later ones take of a cluster.
    reach: usize,
    /// By rank within one draw, with the divisors of the whole samples.
    heavy: LaneBlock,
    /// By rank in the cluster's order.
    rare: LaneWeights,
}

impl SplitBlock {
    /// Takes the first of these distributions.
    fn new(metric: &dyn SampleMetric, distributions: &[&Split]) -> Self {
        let reaches = distributions
            .iter()
            .map(|distribution| (CLUSTER - 1) * distribution.heavy + distribution.weights.len());
        let distributions = &distributions[..distributions.len().min(LANES)];
        let heavy = distributions
            .iter()
            .map(|distribution| (0, &distribution.weights[..distribution.heavy]));
        let rare = distributions.iter().map(|distribution| {
            (CLUSTER * distribution.heavy, &distribution.weights[distribution.heavy..])
        });
        Self {
            reach: reaches.max().unwrap_or(0),
            heavy: LaneBlock {
                richness: distributions[0].heavy,
                weights: LaneWeights::by_rank(heavy),
                divisors: distributions
                    .iter()
                    .map(|distribution| metric.divisor(&distribution.weights))
                    .collect(),
            },
            rare: LaneWeights::by_rank(rare),
        }
    }
}

/// One thread's memory.
pub(super) struct Memory {
    sampler: SubsetSampler,
    cluster: RandomSubset,
    /// The place in `cluster` of each rank.
    places: Vec<u32>,
    /// The heavy taxa of all draws, and of each.
    heavy: RandomSubset,
    draws: [RandomSubset; CLUSTER],
    workspace: Workspace,
}

impl<'a> CorrelatedDraws<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        index: &'a DistanceIndex,
        effects: &'a PairEffects,
        distributions: Vec<Split>,
        seed: u64,
    ) -> Self {
        Self { metric, index, effects, seed, distributions, blocks: Vec::new() }
    }

    fn draw_subset(&self, number: u64, memory: &mut Memory) {
        let Memory { sampler, cluster, heavy, draws, .. } = memory;
        sampler.draw_subset(self.blocks[0].reach, &mut stream(self.seed, &[number]), cluster);
        heavy.tips.clone_from(&cluster.tips);
        heavy.ranks.clone_from(&cluster.ranks);
        heavy.keep_first(CLUSTER * self.blocks[0].heavy.richness);
        for draw in draws.iter_mut() {
            draw.tips.clear();
            draw.ranks.clear();
        }
        for (&tip, &rank) in heavy.tips.iter().zip(&heavy.ranks) {
            draws[rank as usize % CLUSTER].tips.push(tip);
            draws[rank as usize % CLUSTER].ranks.push(rank / CLUSTER as u32);
        }
    }

    /// Writes each draw's sum over the pairs that have a rare taxon.
    fn sum_with_rare(&self, memory: &mut Memory, values: &mut [f64]) {
        let (Memory { cluster, places, workspace, .. }, distributions) =
            (memory, values.len() / CLUSTER);
        for (first, block) in (0..).step_by(LANES).zip(&self.blocks) {
            if first == 0 || cluster.shorten(block.reach) {
                workspace.place(self.index, &cluster.tips);
                places.resize(cluster.ranks.len(), 0);
                (0..).zip(&cluster.ranks).for_each(|(place, &rank)| places[rank as usize] = place);
            }
            let RandomSubset { tips, ranks } = cluster;
            let to_sample = workspace.distance_sums(self.index, tips, ranks, &block.rare);
            let mut sums = [to_sample.pair_sum; CLUSTER];
            for (rank, places) in (0..block.heavy.richness as u32).zip(places.chunks(CLUSTER)) {
                let weights = block.heavy.weights.at(rank);
                for (sum, &place) in sums.iter_mut().zip(places) {
                    let to_rare = to_sample.at(place);
                    *sum = each(|lane| sum[lane] + weights[lane] * to_rare[lane]);
                }
            }
            for (values, sums) in values.chunks_mut(distributions).zip(sums) {
                values[first..].iter_mut().zip(sums).for_each(|(value, sum)| *value = sum);
            }
        }
    }
}

impl Model for CorrelatedDraws<'_> {
    const CLUSTER: usize = CLUSTER;
    type Workspace = Memory;

    fn workspace(&self) -> Memory {
        Memory {
            sampler: SubsetSampler::new(self.index.tips()),
            cluster: RandomSubset::default(),
            heavy: RandomSubset::default(),
            draws: std::array::from_fn(|_| RandomSubset::default()),
            places: Vec::new(),
            workspace: Workspace::default(),
        }
    }

    fn focus(&mut self, distributions: &[usize]) {
        let distributions: Vec<_> =
            distributions.iter().map(|&distribution| &self.distributions[distribution]).collect();
        self.blocks = (0..distributions.len())
            .step_by(LANES)
            .map(|first| SplitBlock::new(self.metric, &distributions[first..]))
            .collect();
    }

    fn sharing(&self, distribution: usize) -> Sharing {
        let Split { weights, heavy } = &self.distributions[distribution];
        let (total, divisor) = (weights.iter().sum::<f64>(), self.metric.divisor(weights));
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
        self.draw_subset(number, memory);
        self.sum_with_rare(memory, values);
        let (Memory { draws, workspace, .. }, distributions) = (memory, values.len() / CLUSTER);
        for (subset, values) in draws.iter_mut().zip(values.chunks_mut(distributions)) {
            let heavy = self.blocks.iter().map(|block| &block.heavy);
            complete_values(self.metric, self.index, heavy, subset, workspace, values);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use phylonull_synth::abundances;

    use super::*;
    use crate::Distances;
    use crate::analyses::mpd::Mpd;
    use crate::data::PoolDistances;
    use crate::metrics::sample::tests::plain_mpd;
    use crate::moments::PairSums;
    use crate::random::draw_front;
    use crate::testing::{assert_close, matrix, trees};
    use crate::tree::BinaryTree;

    #[test]
    fn each_draw_is_the_mpd_of_its_own_permutation() {
        const TIPS: u32 = 170;
        let split = |distribution: usize| {
            let mut weights = abundances(4 + 5 * distribution, 3.0, distribution as u64);
            weights.sort_by(|a, b| b.total_cmp(a));
            Split { weights, heavy: 3 - distribution / 4 }
        };
        let distributions: Vec<Split> = (0..10).map(split).collect();
        let mut order: Vec<u32> = (0..TIPS).collect();
        draw_front(&mut order, TIPS as usize, &mut stream(3, &[7]));
        for tree in trees([TIPS as usize]) {
            let Distances::Matrix(matrix) = matrix(&tree) else { unreachable!() };
            let square = matrix.among(&Vec::from_iter(0..TIPS));
            for distances in [PoolDistances::Tree(BinaryTree::whole(&tree)), square] {
                let (index, mut values) =
                    (DistanceIndex::new(&distances), vec![0.0; CLUSTER * distributions.len()]);
                let effects = PairEffects::new(
                    &distances,
                    &PairSums::new(&distances, &Default::default()).unwrap(),
                );
                let mut clusters =
                    CorrelatedDraws::new(&Mpd::OF_TAXA, &index, &effects, distributions.clone(), 3);
                clusters.focus(&Vec::from_iter(0..distributions.len()));
                clusters.draw(7, &mut clusters.workspace(), &mut values).unwrap();
                for draw in [0, 17, CLUSTER - 1] {
                    for (Split { weights, heavy }, &got) in
                        distributions.iter().zip(&values[draw * distributions.len()..])
                    {
                        let (own, rare) = order.split_at(CLUSTER * heavy);
                        let tips = own[draw..].iter().step_by(CLUSTER).chain(rare);
                        let tips: Vec<u32> = tips.take(weights.len()).copied().collect();
                        assert_close(got, plain_mpd(&tree, &tips, weights), 1e-11);
                    }
                }
            }
        }
    }
}
