//! One sample, drawn anew from its region in O(richness) at any depth.

use fearless_simd::{Level, dispatch};
use rand::RngExt;
use rand_distr::{Binomial, Distribution, Exp1};

use super::poisson::{self, LANES, LARGEST_MEAN};
use super::region::Region;
use crate::random::{Generator, Marks, stream};

/// A taxon that expects more individuals is common, and takes a binomial draw of its own.
const COMMON: f64 = 0.75 * LARGEST_MEAN;

/// Poisson counts aim so many standard deviations under their total, which they must not pass.
const MARGIN: f64 = 1.5;

/// Placing one individual takes about as long as this many Poisson counts.
const INDIVIDUAL_COST: f64 = 4.0;

pub(super) struct RegionSampler<'a> {
    region: &'a Region,
    marks: Marks,
    /// The taxa of the last sample drawn, ascending, and so the commonest first.
    chosen: Vec<u32>,
    /// Their totals in the region, and their counts beyond the first individual.
    weights: Vec<f64>,
    counts: Vec<f64>,
    /// Each one's weight together with that of all after it.
    remaining: Vec<f64>,
}

impl<'a> RegionSampler<'a> {
    pub fn new(region: &'a Region) -> Self {
        let (chosen, weights, counts, remaining) = Default::default();
        Self { region, marks: Marks::new(region.taxa()), chosen, weights, counts, remaining }
    }

    /// The taxa of a sample in one run, ascending, with their counts.
    pub fn draw(&mut self, seed: u64, run: u64, sample: usize) -> impl Iterator<Item = (u32, f64)> {
        let region = self.region;
        let generator = &mut stream(seed, &[run, region.samples[sample] as u64]);
        let richness = region.rows.get(sample).richness();
        self.choose_taxa(richness, generator);
        self.share_out(region.depths[sample] as u64 - richness as u64, generator);
        self.chosen.iter().zip(&self.counts).map(|(&taxon, &count)| (taxon, count + 1.0))
    }

    /// Draws with replacement and ignores repeats, which is quick until few taxa are left.
    /// The rest then go by a race of exponential clocks, which has the same law.
    fn choose_taxa(&mut self, richness: usize, generator: &mut Generator) {
        let Region { by_occupancy, occupancies, .. } = self.region;
        self.chosen.resize(richness, 0);
        let (chosen, marks) = (&mut self.chosen[..], &mut self.marks);
        let (mut found, mut tries) = (0, 8 * occupancies.len());
        while found < richness && tries > 0 {
            // Fetching a batch first lets its cache misses overlap.
            let mut batch = [0; 32];
            let batch = &mut batch[..(richness - found).min(32)];
            batch.fill_with(|| by_occupancy.draw(generator));
            for &taxon in &*batch {
                chosen[found] = taxon;
                found += usize::from(marks.insert(taxon));
            }
            tries = tries.saturating_sub(batch.len());
        }
        if found < richness {
            let left = (0..).zip(occupancies).filter(|&(taxon, _)| !marks.contains(taxon));
            let clock = |(taxon, rate)| (generator.sample::<f64, _>(Exp1) / rate, taxon);
            let mut clocks: Vec<(f64, u32)> = left.map(clock).collect();
            clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (place, (_, taxon)) in chosen[found..].iter_mut().zip(clocks) {
                *place = taxon;
                marks.insert(taxon);
            }
        }
        marks.sort(chosen);
    }

    /// Shares `rest` individuals among the chosen taxa by their weights, as a multinomial does.
    fn share_out(&mut self, mut rest: u64, generator: &mut Generator) {
        let Self { region, chosen, weights, counts, remaining, .. } = self;
        counts.clear();
        counts.resize(chosen.len() + LANES, 0.0);
        if rest == 0 {
            return;
        }
        weights.clear();
        weights.extend(chosen.iter().map(|&taxon| region.totals[taxon as usize]));
        remaining.resize(weights.len(), 0.0);
        let mut total = 0.0;
        for (remaining, weight) in remaining.iter_mut().zip(&*weights).rev() {
            total += weight;
            *remaining = total;
        }
        let common = weights.partition_point(|weight| weight * rest as f64 >= COMMON * total);
        for place in 0..common {
            let binomial = Binomial::new(rest, weights[place] / remaining[place]);
            let drawn = binomial.map_or(rest, |binomial| binomial.sample(generator).min(rest));
            counts[place] = drawn as f64;
            rest -= drawn;
        }
        if rest > 0 {
            weights.resize(common + (weights.len() - common).next_multiple_of(LANES), 0.0);
            let counts = &mut counts[common..weights.len()];
            share_among_rare(rest, &weights[common..], &remaining[common..], generator, counts);
        }
    }
}

/// Independent Poisson counts are multinomial given their sum, whatever that is. So they place most
/// individuals, and the others follow one at a time. `weights` and `counts` fill whole lanes.
fn share_among_rare(
    individuals: u64,
    weights: &[f64],
    remaining: &[f64],
    generator: &mut Generator,
    counts: &mut [f64],
) {
    let all = individuals as f64;
    let (aim, mut placed) = (all - MARGIN * all.sqrt(), 0.0);
    if aim * INDIVIDUAL_COST > weights.len() as f64 {
        let rate = (aim / remaining[0]).min(LARGEST_MEAN / weights[0]);
        let (weights, counts) = (weights.as_chunks().0, counts.as_chunks_mut().0);
        placed = f64::INFINITY;
        while placed > all {
            placed =
                dispatch!(Level::new(), s => poisson::draw(s, rate, weights, generator, counts));
        }
    }
    for _ in placed as u64..individuals {
        let level = generator.random::<f64>() * remaining[0];
        counts[remaining[1..].partition_point(|&weight| weight > level)] += 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Community;

    /// With the whole region in the sample, every count has a known binomial law.
    #[test]
    fn counts_have_the_means_and_variances_of_a_multinomial() {
        const RUNS: u64 = 20_000;
        let names = |count: usize| (0..count).map(|it| it.to_string()).collect();
        for scale in [0.002, 0.1, 1.0, 1e7] {
            let count = |taxon: u32| (scale * 900.0 * 0.7f64.powi(taxon as i32 * 8 % 21)).ceil();
            let row = Vec::from_iter((0..21).map(|taxon| (taxon, count(taxon))));
            let table = Community::new(names(1), names(21), [row]).unwrap();
            let regions =
                Region::of_pools(&table, [&[0][..]].into_iter(), |_| true, false).unwrap();
            let (region, mut sampler) = (&regions[0], RegionSampler::new(&regions[0]));
            let (depth, mut sums) = (region.depths[0], [[0.0; 2]; 21]);
            for run in 0..RUNS {
                let cells = Vec::from_iter(sampler.draw(1, run, 0));
                assert_eq!(cells.iter().map(|cell| cell.1).sum::<f64>(), depth);
                for (taxon, count) in cells {
                    let share = region.totals[taxon as usize] / depth;
                    let mean = (depth - 21.0) * share;
                    let z = (count - 1.0 - mean) / (mean * (1.0 - share)).sqrt();
                    let [first, second] = sums[taxon as usize];
                    sums[taxon as usize] = [first + z, second + z * z];
                }
            }
            for ([first, second], total) in sums.into_iter().zip(&region.totals) {
                let (runs, mean) = (RUNS as f64, (depth - 21.0) * total / depth);
                assert!((first / runs).abs() < 4.5 / runs.sqrt(), "{scale}");
                let noise = ((2.0 + 1.0 / mean) / runs).sqrt();
                assert!((second / runs - 1.0).abs() < 4.5 * noise, "{scale}");
            }
        }
    }
}
