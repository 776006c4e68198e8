//! The taxa that each sample of a pair has to itself, weighted as βMNTD weights them. A pair costs
//! a look at each taxon of its second sample.

use rayon::prelude::*;

use super::BetaMntd;
use crate::Sample;
use crate::metrics::pair::LabelledPool;
use crate::nulls::pooled::Side;
use crate::pairs::schedule::Pair;

/// One thread's memory.
struct Scratch {
    /// For each name, whether the first sample holds it, and with what weight.
    is_held: Vec<bool>,
    weights: Vec<f64>,
    /// The places in the second sample of the taxa that both hold.
    shared: Vec<u32>,
}

pub(super) struct Sides {
    /// All the taxa of each sample.
    wholes: Vec<Side>,
}

impl Sides {
    pub fn new(pool: &LabelledPool, samples: usize) -> Self {
        let whole = |sample| side_of(pool.samples([sample; 2])[0].abundances.iter().copied());
        Self { wholes: (0..samples as u32).map(whole).collect() }
    }

    pub fn of(&self, pool: &LabelledPool, metric: BetaMntd, pairs: &[Pair]) -> Vec<[Side; 2]> {
        let mut found = vec![[Side::default(); 2]; pairs.len()];
        let mut rest = &mut found[..];
        let runs = pairs.chunk_by(|one, next| one[0] == next[0]);
        let runs =
            Vec::from_iter(runs.filter_map(|run| Some((run, rest.split_off_mut(..run.len())?))));
        let scratch = || Scratch {
            is_held: vec![false; pool.names()],
            weights: vec![0.0; pool.names()],
            shared: Vec::new(),
        };
        runs.into_par_iter().for_each_init(scratch, |scratch, (pairs, found)| {
            let [first, _] = pool.samples(pairs[0]);
            for (name, weight) in first.cells() {
                (scratch.is_held[name as usize], scratch.weights[name as usize]) = (true, weight);
            }
            for (&pair, found) in pairs.iter().zip(found) {
                let samples = pool.samples(pair);
                let (sides, factors) =
                    (self.alone(pair, samples, scratch), metric.factors(samples, pool.weighted));
                *found = [0, 1].map(|own| Side {
                    target: samples[1 - own].richness() as u32,
                    taxa: sides[own].taxa,
                    total: sides[own].total * factors[own],
                    squares: sides[own].squares * factors[own].powi(2),
                });
            }
            first.taxa.iter().for_each(|&name| scratch.is_held[name as usize] = false);
        });
        found
    }

    fn alone(&self, pair: Pair, samples: [Sample; 2], scratch: &mut Scratch) -> [Side; 2] {
        let (Scratch { is_held, weights, shared }, second) = (scratch, samples[1]);
        shared.resize(shared.len().max(second.richness()), 0);
        let mut count = 0;
        for (place, &name) in (0..).zip(second.taxa) {
            // The processor cannot guess which taxa are shared.
            shared[count] = place;
            count += usize::from(is_held[name as usize]);
        }
        let places = shared[..count].iter().map(|&place| place as usize);
        let shared = [
            side_of(places.clone().map(|place| weights[second.taxa[place] as usize])),
            side_of(places.map(|place| second.abundances[place])),
        ];
        [0, 1].map(|own| {
            let (whole, shared) = (self.wholes[pair[own] as usize], shared[own]);
            let (total, squares) = (whole.total - shared.total, whole.squares - shared.squares);
            if squares > 1e-6 * whole.squares {
                return Side { taxa: whole.taxa - shared.taxa, total, squares, ..whole };
            }
            // Where shared taxa outweigh the rest, the differences have lost their digits.
            let is_alone =
                |cell: &(u32, f64)| samples[1 - own].taxa.binary_search(&cell.0).is_err();
            side_of(samples[own].cells().filter(is_alone).map(|cell| cell.1))
        })
    }
}

fn side_of(weights: impl Iterator<Item = f64>) -> Side {
    weights.fold(Side::default(), |side, weight| Side {
        taxa: side.taxa + 1,
        total: side.total + weight,
        squares: side.squares + weight * weight,
        ..side
    })
}
