//! One pair's null of βMPD: its exact moments, and the curve that may stand for it.
//!
//! It costs O(r) for the r taxa of the two samples, and with presence data pairs of equal counts
//! share the work.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use crate::arithmetic::power_of_two;
use crate::data::Stratum;
use crate::inference::method::FittedCurve;
use crate::inference::safety::{PairEffects, Steps, is_safe};
use crate::metrics::pair::{LabelledPool, MeanSweep, PairMetric, Sweep};
use crate::moments::{Moments, PairSums, Taxa, TwoSampleMoments};
use crate::nulls::permutation::PermutationNull;
use crate::pairs::lanes::Real;
use crate::pairs::schedule::{Pair, Tile};
use crate::{Options, Progress, Result, Sample};

#[derive(Debug, Clone, Copy)]
pub(crate) struct BetaMpd;

/// What the sum over the pairs of taxa is multiplied by.
fn factor([a, b]: [Sample; 2], weighted: bool) -> f64 {
    if weighted { 1.0 } else { 1.0 / (a.richness() as f64 * b.richness() as f64) }
}

impl PairMetric for BetaMpd {
    fn total_weight(&self, [a, b]: [Sample; 2], weighted: bool) -> f64 {
        let shared: f64 = a.cells().map(|(name, f)| f * b.abundance_of(name)).sum();
        (1.0 - factor([a, b], weighted) * shared).max(0.0)
    }

    fn sweep<'a, T: Real>(
        &'a self,
        pool: &'a LabelledPool,
        tile: &Tile,
    ) -> impl Sweep<T> + use<'a, T> {
        MeanSweep::new(pool, tile, |samples| factor(samples, pool.weighted))
    }
}

/// What the pairs of one pool share.
pub(crate) struct BetaMpdNulls<'a> {
    pub permuted: PermutationNull<'a, BetaMpd>,
    stratum: &'a Stratum,
    options: &'a Options,
    moments: TwoSampleMoments,
    effects: PairEffects,
    /// For each sample, a power of two near 1 / its total weight. It costs the weights no digits.
    scales: Vec<f64>,
}

impl<'a> BetaMpdNulls<'a> {
    pub fn new(stratum: &'a Stratum, options: &'a Options, progress: &Progress) -> Result<Self> {
        let sums = PairSums::new(&stratum.distances, progress)?;
        let scale = |sample: Sample| 1.0 / power_of_two(sample.abundances.iter().sum());
        Ok(Self {
            permuted: PermutationNull::new(stratum, BetaMpd, options.weighted),
            stratum,
            options,
            effects: PairEffects::new(&stratum.distances, &sums),
            moments: TwoSampleMoments::new(sums),
            scales: stratum.rows.iter().map(scale).collect(),
        })
    }

    /// Gives `each` the place of every pair with its null. No sample may be empty.
    pub fn map<R: Send>(
        &self,
        pairs: &[Pair],
        progress: &Progress,
        each: impl Fn(usize, Moments, Option<FittedCurve>) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        if self.options.weighted {
            let row = |taxa: &mut Vec<Taxa>, (place, &pair)| {
                self.list_taxa(pair, taxa);
                let (moments, fit) = self.null(taxa)?;
                each(place, moments, fit)
            };
            return pairs.par_iter().enumerate().map_init(Vec::new, row).collect();
        }
        // With presence alone, pairs with the same three counts share a null.
        let counts = pairs.par_iter().map(|&pair| progress.check().map(|()| self.count_taxa(pair)));
        let counts: Vec<[u32; 3]> = counts.collect::<Result<_>>()?;
        let mut distinct = counts.clone();
        distinct.par_sort_unstable();
        distinct.dedup();
        let null = |counts: [u32; 3]| {
            let kinds = [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].into_iter().zip(counts);
            let taxa = kinds.map(|((f, g), count)| Taxa { f, g, count: count.into() });
            let taxa: Vec<Taxa> = taxa.filter(|taxa| taxa.count > 0.0).collect();
            progress.check()?;
            Ok((counts, self.null(&taxa)?))
        };
        let nulls: HashMap<_, _> = distinct.into_par_iter().map(null).collect::<Result<_>>()?;
        let row = |(place, counts)| each(place, nulls[counts].0, nulls[counts].1);
        counts.par_iter().enumerate().map(row).collect()
    }

    /// The numbers of taxa in the first sample only, the second only, and both.
    fn count_taxa(&self, pair: Pair) -> [u32; 3] {
        let [a, b] = pair.map(|sample| self.stratum.rows.get(sample as usize).taxa);
        let (mut i, mut j, mut both) = (0, 0, 0);
        while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
            both += u32::from(x == y);
            i += usize::from(x <= y);
            j += usize::from(y <= x);
        }
        [a.len() as u32 - both, b.len() as u32 - both, both]
    }

    fn list_taxa(&self, pair: Pair, taxa: &mut Vec<Taxa>) {
        let [a, b] = pair.map(|sample| self.stratum.rows.get(sample as usize));
        let [scale_a, scale_b] = pair.map(|sample| self.scales[sample as usize]);
        let one = |f: f64, g: f64| Taxa { f: f * scale_a, g: g * scale_b, count: 1.0 };
        let (mut i, mut j) = (0, 0);
        taxa.clear();
        while let (Some(x), Some(y)) = (a.taxa.get(i), b.taxa.get(j)) {
            let (in_a, in_b) = (usize::from(x <= y), usize::from(y <= x));
            taxa.push(one([0.0, a.abundances[i]][in_a], [0.0, b.abundances[j]][in_b]));
            (i, j) = (i + in_a, j + in_b);
        }
        taxa.extend(a.abundances[i..].iter().map(|&f| one(f, 0.0)));
        taxa.extend(b.abundances[j..].iter().map(|&g| one(0.0, g)));
    }

    fn null(&self, taxa: &[Taxa]) -> Result<(Moments, Option<FittedCurve>)> {
        let moments = self.moments.of(taxa);
        if moments.is_constant() || self.varies_by_rounding(&moments, taxa) {
            return Ok((Moments::constant(moments.mean), None));
        }
        if !moments.kurtosis.is_finite() {
            return Ok((moments, None));
        }
        let steps = || (self.steps(taxa), self.longest_pair_step(taxa));
        let is_safe = |curve| Ok(is_safe(curve, &moments, steps));
        Ok((moments, FittedCurve::choose(self.options.p_method, &moments, is_safe)?))
    }

    /// Whether the SD is no more than the rounding of a dated tree's tips would give.
    fn varies_by_rounding(&self, moments: &Moments, taxa: &[Taxa]) -> bool {
        let of_one_tip = self.permuted.rounding_sd(self.moments.pool.mean_distance());
        moments.sd <= 2.0 * of_one_tip && {
            let tips = self.stratum.distances.tips() as f64;
            let mean = reaches(taxa).map(|(reach, count)| reach * count).sum::<f64>() / tips;
            let absent = tips - taxa.iter().map(|taxa| taxa.count).sum::<f64>();
            let all = reaches(taxa).chain([(0.0, absent)]);
            let squares: f64 = all.map(|(reach, count)| count * (reach - mean).powi(2)).sum();
            moments.sd <= of_one_tip * squares.sqrt()
        }
    }

    /// The most that one pair of taxa can move βMPD; each may be in both samples.
    fn longest_pair_step(&self, taxa: &[Taxa]) -> f64 {
        let largest_share = |weight: fn(&Taxa) -> f64| {
            let total: f64 = taxa.iter().map(|taxa| weight(taxa) * taxa.count).sum();
            taxa.iter().map(weight).fold(0.0, f64::max) / total
        };
        2.0 * largest_share(|taxa| taxa.f) * largest_share(|taxa| taxa.g) * self.effects.of_pair
    }

    fn steps(&self, taxa: &[Taxa]) -> Steps<'_> {
        let mut weights: Vec<(f64, f64)> = reaches(taxa).collect();
        let drawn: f64 = taxa.iter().map(|taxa| taxa.count).sum();
        let undrawn = 1.0 - drawn / self.stratum.distances.tips() as f64;
        weights.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let together = |same: &[(f64, f64)]| {
            (same[0].0, undrawn * same.iter().map(|weight| weight.1).sum::<f64>())
        };
        let weights = weights.chunk_by(|a, b| a.0 == b.0).map(together).collect();
        Steps { effects: Cow::Borrowed(&self.effects.of_tips), weights }
    }
}

/// The share of βMPD's pairs that join a taxon to another, with the number of such taxa.
fn reaches(taxa: &[Taxa]) -> impl Iterator<Item = (f64, f64)> {
    let (all_f, all_g) =
        taxa.iter().fold((0.0, 0.0), |(f, g), t| (f + t.f * t.count, g + t.g * t.count));
    taxa.iter().map(move |&Taxa { f, g, count }| {
        ((f * (all_g - g) + g * (all_f - f)) / (all_f * all_g), count)
    })
}
