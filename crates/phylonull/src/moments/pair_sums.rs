//! Four exact moments of Γ = Σ Wᵢⱼ·d(πᵢ, πⱼ) over i ≠ j, for a uniform permutation π and symmetric
//! W.
//!
//! A pool is prepared once, in O(n) for a tree. Each richness then costs O(1).
//!
//! The expansion is that of the moments of Mantel's (1967) statistic.

use twofloat::TwoFloat;

use super::patterns::{FreeSums, PATTERNS};
use super::power_sums::Centring;
use super::{DistinctSums, Moments, free_sums};
use crate::arithmetic::{NEGLIGIBLE_SD, ONE, ZERO};
use crate::data::{PoolDistances, SquareMatrix};
use crate::tree::{IndexedTree, Induced};
use crate::{Progress, Result};

/// Four pairs have at most this many distinct ends.
const MOST_VERTICES: usize = 8;

/// A pool's distances, reduced to what the first four moments depend on.
#[derive(Debug, Clone)]
pub(crate) struct PairSums {
    centring: Centring,
    expectations: Vec<TwoFloat>,
    /// The expectations added up by order of moment and number of vertices, for equal weights.
    by_vertices: [[TwoFloat; 9]; 4],
    /// Each tip's mean distance to the others, less the mean of all.
    pub tip_effects: Vec<f64>,
}

impl PairSums {
    pub fn new(distances: &PoolDistances, progress: &Progress) -> Result<Self> {
        Self::prepare(distances, true, progress)
    }

    /// On a matrix, skewness and kurtosis are NaN, which saves a product of matrices.
    pub fn for_mean_and_sd(distances: &PoolDistances, progress: &Progress) -> Result<Self> {
        Self::prepare(distances, false, progress)
    }

    fn prepare(distances: &PoolDistances, with_shape: bool, progress: &Progress) -> Result<Self> {
        let tips = distances.tips();
        let (centring, (free, row_sums)): (_, (FreeSums, _)) = match distances {
            _ if tips < 2 => (Centring::new(0.0, 0.0), ([0.0; 20], Vec::new())),
            PoolDistances::Tree(tree) => {
                let (centring, lengths) = Centring::of_tree(tree);
                (centring, free_sums::of_tree(tree, &lengths))
            }
            PoolDistances::Matrix(square) => {
                let centring = centring_of_matrix(square);
                (centring, free_sums::of_matrix(square, centring, with_shape, progress)?)
            }
        };
        let few = (tips < MOST_VERTICES).then(|| centred_distances(distances, centring));
        let (mut expectations, mut by_vertices) = (Vec::new(), [[ZERO; 9]; 4]);
        for pattern in PATTERNS.iter() {
            let vertices = pattern.degrees.len();
            let expectation = if vertices > tips {
                ZERO
            } else {
                let sum = few
                    .as_ref()
                    .map_or_else(|| pattern.distinct_sum(&free), |few| pattern.plain_sum(few));
                let sum = sum * pattern.count;
                (0..vertices).fold(sum, |mean, taken| mean / (tips - taken) as f64)
            };
            by_vertices[pattern.edges.len() - 1][vertices] += expectation;
            expectations.push(expectation);
        }
        let to_mean = centring.unit / (tips as f64 - 1.0);
        let tip_effects = row_sums.into_iter().map(|sum| sum * to_mean).collect();
        Ok(Self { centring, expectations, by_vertices, tip_effects })
    }

    /// The mean distance between two distinct tips.
    pub fn mean_distance(&self) -> f64 {
        self.centring.mean
    }

    /// For each of [`PATTERNS`], its count times the expected product of centred distances along
    /// its edges. E[Γᵏ] is the sum, over the patterns of k edges, of these times the pattern's sum
    /// of W over distinct indices.
    pub fn expectations(&self) -> &[TwoFloat] {
        &self.expectations
    }

    /// The moments of Γ / ΣW, the W-weighted mean distance between distinct taxa, from E[Γᵏ] as
    /// [`expectations`](Self::expectations) gives it.
    pub fn moments(&self, raw: [TwoFloat; 4], total_weight: f64) -> Moments {
        let Centring { mean, size, unit } = self.centring;
        let moments = Moments::from_raw(raw, mean, unit / total_weight, NEGLIGIBLE_SD * size);
        // The centred mean is 0 but for rounding, which should not show between rows.
        Moments { mean, ..moments }
    }

    /// The moments of MPD at a richness from 2 to the number of tips.
    pub fn of_richness(&self, richness: usize) -> Moments {
        let mut falling = [ONE; 9];
        for taken in 0..8 {
            falling[taken + 1] = falling[taken] * richness.saturating_sub(taken) as f64;
        }
        let raw = std::array::from_fn(|order| {
            (2..=2 * order + 2).fold(ZERO, |sum, v| sum + self.by_vertices[order][v] * falling[v])
        });
        self.moments(raw, falling[2].hi())
    }

    /// The moments of the abundance-weighted mean distance between distinct taxa.
    pub fn of_abundances(&self, sums: &DistinctSums) -> Moments {
        let mut raw = [ZERO; 4];
        for (pattern, &expectation) in PATTERNS.iter().zip(&self.expectations) {
            raw[pattern.edges.len() - 1] += expectation * sums.get(&pattern.degrees);
        }
        self.moments(raw, sums.get(&[1, 1]).hi())
    }
}

/// The distances of a pool too small for some patterns. Its free sums are then bound by identities
/// that rounding breaks, and a nearly constant null would lose its digits.
fn centred_distances(distances: &PoolDistances, centring: Centring) -> Vec<Vec<f64>> {
    let (tips, mut induced) = (distances.tips() as u32, Induced::default());
    let mut centred = |a: u32, b: u32| {
        let (low, high) = (a.min(b), a.max(b));
        let distance = match distances {
            PoolDistances::Tree(tree) => {
                IndexedTree::new(tree).induce(&[low, high], &mut induced);
                induced.merges[0].lengths.iter().sum()
            }
            PoolDistances::Matrix(square) => square.row(high as usize)[low as usize],
        };
        (distance - centring.mean) / centring.unit
    };
    (0..tips)
        .map(|a| (0..tips).map(|b| if a == b { 0.0 } else { centred(a, b) }).collect())
        .collect()
}

fn centring_of_matrix(square: &SquareMatrix) -> Centring {
    let pairs = square.size as f64 * (square.size as f64 - 1.0);
    let mean_of = |each: fn(f64) -> f64| {
        let rows = (0..square.size).map(|i| square.row(i).iter().map(|&d| each(d)).sum::<f64>());
        rows.sum::<f64>() / pairs
    };
    Centring::new(mean_of(|d| d), mean_of(f64::abs))
}
