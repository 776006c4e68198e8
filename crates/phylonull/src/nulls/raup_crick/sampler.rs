//! One sample, drawn anew from its region in O(richness) at any depth.

use rand::RngExt;
use rand_distr::{Binomial, Distribution, Exp1};

use super::alias::AliasTable;
use super::region::Region;
use crate::random::{Generator, stream};

/// One binomial takes about as long as drawing this many single individuals.
const BINOMIAL_COST: f64 = 40.0;

pub(super) struct RegionSampler<'a> {
    region: &'a Region,
    is_chosen: Vec<bool>,
    /// The taxa of the last sample drawn, with their totals in the region and their counts.
    chosen: Vec<u32>,
    weights: Vec<f64>,
    counts: Vec<u64>,
    common: Vec<u32>,
    /// For each common taxon, its weight together with that of all before it.
    running_weights: Vec<f64>,
    rare: AliasTable,
}

impl<'a> RegionSampler<'a> {
    pub fn new(region: &'a Region) -> Self {
        Self {
            region,
            is_chosen: vec![false; region.taxa()],
            chosen: Vec::new(),
            weights: Vec::new(),
            counts: Vec::new(),
            common: Vec::new(),
            running_weights: Vec::new(),
            rare: AliasTable::default(),
        }
    }

    /// The taxa and counts of a sample in one run, in no particular order.
    pub fn draw(&mut self, seed: u64, run: u64, sample: usize) -> impl Iterator<Item = (u32, f64)> {
        let region = self.region;
        let generator = &mut stream(seed, &[run, region.samples[sample] as u64]);
        let richness = region.rows.get(sample).richness();
        self.choose_taxa(richness, generator);
        self.share_out(region.depths[sample] as u64 - richness as u64, generator);
        self.chosen.iter().zip(&self.counts).map(|(&taxon, &count)| (taxon, count as i64 as f64))
    }

    /// Draws with replacement and ignores repeats, which is quick until few taxa are left.
    /// The rest then go by a race of exponential clocks, which has the same law.
    fn choose_taxa(&mut self, richness: usize, generator: &mut Generator) {
        let Region { by_occupancy, occupancies, .. } = self.region;
        self.chosen.resize(richness, 0);
        let (chosen, is_chosen) = (&mut self.chosen[..], &mut self.is_chosen[..]);
        let (mut found, mut tries) = (0, 8 * is_chosen.len());
        while found < richness && tries > 0 {
            // Fetching a batch first lets its cache misses overlap.
            let mut batch = [0; 32];
            let batch = &mut batch[..(richness - found).min(32)];
            batch.fill_with(|| by_occupancy.draw(generator) as u32);
            for &taxon in &*batch {
                chosen[found] = taxon;
                found += usize::from(!std::mem::replace(&mut is_chosen[taxon as usize], true));
            }
            tries = tries.saturating_sub(batch.len());
        }
        if found < richness {
            let left = (0..).zip(occupancies).filter(|&(taxon, _)| !is_chosen[taxon as usize]);
            let clock = |(taxon, rate)| (generator.sample::<f64, _>(Exp1) / rate, taxon);
            let mut clocks: Vec<(f64, u32)> = left.map(clock).collect();
            clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
            chosen[found..].iter_mut().zip(clocks).for_each(|(place, clock)| *place = clock.1);
        }
        chosen.iter().for_each(|&taxon| is_chosen[taxon as usize] = false);
    }

    /// Gives each chosen taxon one individual and its part of the `rest`: common taxa by
    /// conditional binomials, and rare ones an individual at a time.
    fn share_out(&mut self, mut rest: u64, generator: &mut Generator) {
        let Self { region, chosen, weights, counts, common, running_weights, rare, .. } = self;
        counts.clear();
        counts.resize(chosen.len(), 1);
        if rest == 0 {
            return;
        }
        let weight = |&taxon: &u32| region.totals[taxon as usize];
        let least_common = BINOMIAL_COST * chosen.iter().map(weight).sum::<f64>() / rest as f64;
        let (mut rare_taxa, mut common_taxa) = (0, 0);
        common.resize(chosen.len(), 0);
        for place in 0..chosen.len() {
            let taxon = chosen[place];
            let is_rare = weight(&taxon) < least_common;
            (chosen[rare_taxa], common[common_taxa]) = (taxon, taxon);
            rare_taxa += usize::from(is_rare);
            common_taxa += usize::from(!is_rare);
        }
        chosen[rare_taxa..].copy_from_slice(&common[..common_taxa]);
        weights.clear();
        weights.extend(chosen.iter().map(weight));
        let (rare_weights, common_weights) = weights.split_at(rare_taxa);
        let (rare_counts, common_counts) = counts.split_at_mut(rare_taxa);
        let rare_weight: f64 = rare_weights.iter().sum();

        let mut running = rare_weight;
        running_weights.clear();
        running_weights.extend(common_weights.iter().map(|weight| {
            running += weight;
            running
        }));
        let common = common_weights.iter().zip(running_weights.iter()).zip(common_counts);
        for ((weight, running), count) in common.rev() {
            let binomial = Binomial::new(rest, weight / running);
            let drawn = binomial.map_or(rest, |binomial| binomial.sample(generator).min(rest));
            *count += drawn;
            rest -= drawn;
        }

        rare.fill(rare_weights, rare_weight);
        (0..rest).for_each(|_| rare_counts[rare.draw(generator)] += 1);
    }
}
