//! P values as the two tails of a null, their adjustment for many tests, and quantiles from them.
//!
//! The adjustment is that of Benjamini and Hochberg (1995), in O(m log m) for m values.

/// The least P value that a fit chosen by `auto`, or an inversion, can vouch for.
pub(crate) const FLOOR: f64 = 1e-7;

/// P(null ≤ observed) and P(null ≥ observed); a tie counts in both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tails {
    pub lower: f64,
    pub upper: f64,
}

impl Tails {
    pub const UNDEFINED: Self = Self { lower: f64::NAN, upper: f64::NAN };

    /// Those of a null that cannot vary.
    pub const CERTAIN: Self = Self { lower: 1.0, upper: 1.0 };

    /// From the numbers of draws at most and at least the observed value, which counts as one more.
    pub fn simulated(at_most: u64, at_least: u64, runs: u64) -> Self {
        let share = |draws: u64| (draws + 1) as f64 / (runs + 1) as f64;
        Self { lower: share(at_most), upper: share(at_least) }
    }

    pub fn at_least(self, floor: f64) -> Self {
        Self { lower: self.lower.clamp(floor, 1.0), upper: self.upper.clamp(floor, 1.0) }
    }

    pub fn smaller(self) -> f64 {
        self.lower.min(self.upper)
    }

    pub fn two_sided(self) -> f64 {
        (2.0 * self.smaller()).clamp(0.0, 1.0)
    }
}

/// Benjamini and Hochberg's adjustment, over the values that are not NaN.
pub(crate) fn q_values(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).filter(|&i| !p_values[i].is_nan()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut q_values, mut least) = (vec![f64::NAN; p_values.len()], 1f64);
    for (rank, &row) in order.iter().enumerate().rev() {
        least = least.min(p_values[row] * (order.len() as f64 / (rank + 1) as f64));
        q_values[row] = least;
    }
    q_values
}

/// The standardised value with this `probability` below it, for continuous `tails`.
pub(super) fn solve_quantile(probability: f64, tails: impl Fn(f64) -> Tails) -> f64 {
    // On the scale of log odds most nulls are nearly straight, so the secant method is quick.
    let log_odds = (probability / (1.0 - probability)).ln();
    let miss = |z: f64| {
        let Tails { lower, upper } = tails(z).at_least(f64::MIN_POSITIVE);
        (lower / upper).ln() - log_odds
    };
    // Cantelli's inequality brackets the answer.
    let (mut low, mut high) = (-(-0.5 * log_odds).exp(), (0.5 * log_odds).exp());
    let (mut z, mut before) = ((log_odds / 1.8).clamp(low, high), None);
    for step in 0..200 {
        let error = miss(z);
        if error.abs() < 1e-9 || high - low < 1e-13 {
            break;
        }
        *(if error < 0.0 { &mut low } else { &mut high }) = z;
        let slope = before.map_or(2.0, |(last_z, last_error)| (error - last_error) / (z - last_z));
        let next = z - error / slope;
        before = Some((z, error));
        z = if step < 20 && next > low && next < high { next } else { 0.5 * (low + high) };
    }
    z
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn q_values_are_monotone_and_skip_missing_values() {
        let q = q_values(&[0.04, f64::NAN, 0.01, 0.03, 0.8]);
        assert!(q[1].is_nan());
        for (row, want) in [(0, 0.16 / 3.0), (2, 0.04), (3, 0.16 / 3.0), (4, 0.8)] {
            crate::testing::assert_close(q[row], want, 1e-15);
        }
    }
}
