//! A least-squares fit to the same points in each sweep, with errors from the sweeps' scatter.
//!
//! The first terms make the curve. The others only show how much it misses.

use std::array::from_fn;

use crate::nulls::pooled::identity::Estimate;

/// The coefficients of the curve, and what all the terms together would add to them.
pub(super) type Coefficients<const N: usize> = [[f64; N]; 2];

pub(super) struct Regression<const N: usize> {
    /// What a unit at each point adds.
    influence: Vec<Coefficients<N>>,
}

impl<const N: usize> Regression<N> {
    /// Each point has its terms and its SD.
    pub fn new(points: &[([f64; N], f64)], curve_terms: usize) -> Self {
        let mut influence = vec![[[0.0; N]; 2]; points.len()];
        // By Gram and Schmidt: orthonormal columns, each with the mixture of terms that gives it.
        let mut basis: Vec<(Vec<f64>, [f64; N])> = Vec::new();
        for term in 0..N {
            let mut column: Vec<f64> = points.iter().map(|(terms, sd)| terms[term] / sd).collect();
            let mut mixture: [f64; N] = from_fn(|it| f64::from(it == term));
            for (earlier, its_mixture) in &basis {
                let overlap = -dot(&column, earlier);
                add_times(&mut column, earlier, overlap);
                add_times(&mut mixture, its_mixture, overlap);
            }
            let norm = dot(&column, &column).sqrt();
            column.iter_mut().chain(&mut mixture).for_each(|cell| *cell /= norm);
            for ((own, cell), (_, sd)) in influence.iter_mut().zip(&column).zip(points) {
                add_times(&mut own[usize::from(term >= curve_terms)], &mixture, cell / sd);
            }
            basis.push((column, mixture));
        }
        Self { influence }
    }

    pub fn fit(&self, values: impl Iterator<Item = f64>) -> Coefficients<N> {
        let mut coefficients = [[0.0; N]; 2];
        for (influence, value) in self.influence.iter().zip(values) {
            add_times(coefficients.as_flattened_mut(), influence.as_flattened(), value);
        }
        coefficients
    }
}

/// The mean of the coefficients of some sweeps, and its covariance.
pub(super) struct Curve<const N: usize> {
    means: Coefficients<N>,
    covariances: [[[f64; N]; N]; 2],
}

impl<const N: usize> Curve<N> {
    pub fn of(sweeps: &[Coefficients<N>]) -> Self {
        let (count, mut means) = (sweeps.len() as f64, [[0.0; N]; 2]);
        for own in sweeps {
            add_times(means.as_flattened_mut(), own.as_flattened(), 1.0 / count);
        }
        // A standard error from few sweeps is itself uncertain.
        let weight = (1.0 + 3.0 / count).powi(2) / (count * (count - 1.0));
        let covariance = |half: usize| {
            let mut rows = [[0.0; N]; N];
            for own in sweeps {
                let centred: [f64; N] = from_fn(|term| own[half][term] - means[half][term]);
                for (row, factor) in rows.iter_mut().zip(centred) {
                    add_times(row, &centred, factor * weight);
                }
            }
            rows
        };
        Self { means, covariances: from_fn(covariance) }
    }

    /// The bias is what the other terms add beyond their own noise, and as much again for terms
    /// that were not tried.
    pub fn at(&self, terms: &[f64; N]) -> Estimate {
        let [(value, noise), (misfit, its_noise)] = [0, 1].map(|half| {
            let mut mixed = [0.0; N];
            for (row, &term) in self.covariances[half].iter().zip(terms) {
                add_times(&mut mixed, row, term);
            }
            (dot(&self.means[half], terms), dot(&mixed, terms).max(0.0).sqrt())
        });
        Estimate { value, noise, bias: 2.0 * (misfit.abs() - 1.5 * its_noise).max(0.0) }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline]
fn add_times(sums: &mut [f64], values: &[f64], factor: f64) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * factor);
}
