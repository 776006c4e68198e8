//! Curves through the first two, three or four moments of a standardised null.
//!
//! They are the normal, the skew-normal of Azzalini (1985) and the system of Pearson (1895).
//! Fitting one, and each tail area, costs a quadrature of at most 125 points on each side.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, PI};
use std::sync::LazyLock;

use special::{Beta, Error as _};

use super::tails::{FLOOR, Tails, solve_quantile};
use crate::PMethod;
use crate::moments::Moments;

/// Just short of the half-normal's skewness, which no skew-normal curve reaches.
pub(crate) const SKEW_NORMAL_LIMIT: f64 = 0.995;

/// A distribution with mean 0 and standard deviation 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Curve(Form);

#[derive(Debug, Clone, Copy)]
enum Form {
    Normal,
    /// A density with one mode, whose tails are integrated; `area` is its integral.
    Bell {
        density: Density,
        mode: f64,
        ends: [f64; 2],
        area: f64,
    },
    /// A beta variable, for the Pearson curves that do not fall smoothly to their ends. It is 0
    /// at `start`, and 1 at `root` (type I) or at infinity (type VI, whose `root` is behind it).
    Beta {
        start: f64,
        root: f64,
        shapes: [f64; 2],
    },
}

#[derive(Debug, Clone, Copy)]
enum Density {
    SkewNormal {
        location: f64,
        scale: f64,
        slant: f64,
    },
    /// Π (1 − z/root)^power: Pearson's types I, II and VI, with III and V as limits.
    RealRoots {
        roots: [f64; 2],
        powers: [f64; 2],
    },
    /// Pearson's types IV and VII, where b₀ + b₁z + b₂z² has no real root.
    ComplexRoots {
        b: [f64; 3],
        root_of_discriminant: f64,
    },
}

impl Density {
    /// The density up to a constant factor.
    fn at(&self, z: f64) -> f64 {
        match *self {
            Self::SkewNormal { location, scale, slant } => {
                let x = (z - location) / scale;
                (-0.5 * x * x).exp() * normal_below(slant * x)
            }
            Self::RealRoots { roots, powers } => {
                let log = |i: usize| powers[i] * (-z / roots[i]).max(-1.0).ln_1p();
                // At a root the logarithms can be infinite in both directions; the limit is 0.
                (log(0) + log(1)).exp().max(0.0)
            }
            Self::ComplexRoots { b: [b0, b1, b2], root_of_discriminant: root } => {
                let log = (z * (b1 + b2 * z) / b0).ln_1p() / (2.0 * b2);
                let angle = (root * z).atan2(2.0 * b0 + b1 * z);
                (-log - b1 * (2.0 - 1.0 / b2) / root * angle).exp()
            }
        }
    }

    /// The integral from `start` to `end`, over which the density falls; `end` may be infinite.
    fn integral(&self, start: f64, end: f64) -> f64 {
        /// The exp-sinh rule: places and weights for an integral from 0 to infinity.
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
            const STEP: f64 = 1.0 / 20.0;
            let node = |t: f64| {
                let place = (FRAC_PI_2 * t.sinh()).exp();
                (place, STEP * FRAC_PI_2 * t.cosh() * place)
            };
            (-68..=56).map(|index| node(f64::from(index) * STEP)).collect()
        });
        let reach = (end - start).abs();
        let (scale, mut sum) = (reach.min(1.0 / start.abs().max(1.0)), 0.0);
        for &(place, weight) in RULE.iter() {
            // The squeeze maps infinity to `end`.
            let squeeze = 1.0 / (1.0 + scale * place / reach);
            let z = start + (scale * place * squeeze).copysign(end - start);
            let term = weight * scale * squeeze * squeeze * self.at(z);
            sum += term;
            if place > 1.0 && term <= 1e-17 * sum {
                break;
            }
        }
        sum
    }
}

impl Curve {
    const NORMAL: Self = Self(Form::Normal);

    /// The curve of a method through the moments; Pearson's unless another is named.
    pub fn through(method: PMethod, moments: &Moments) -> Self {
        match method {
            PMethod::Normal => Self::NORMAL,
            PMethod::SkewNormal => Self::skew_normal(moments.skewness),
            _ => Self::pearson(moments.skewness, moments.kurtosis),
        }
    }

    /// The skew-normal curve with this skewness, or the nearest that exists.
    fn skew_normal(skewness: f64) -> Self {
        let skewness = skewness.clamp(-SKEW_NORMAL_LIMIT, SKEW_NORMAL_LIMIT);
        let shift = (2.0 * skewness / (4.0 - PI)).cbrt();
        let scale = shift.hypot(1.0);
        let delta = shift / scale / FRAC_2_PI.sqrt();
        let slant = delta / (1.0 - delta * delta).sqrt();
        // Near enough to the mode that the density falls on the steep side.
        let mode = -0.5 * skewness - 0.5 * scale * (-2.0 * PI / slant.abs()).exp().copysign(slant);
        let density = Density::SkewNormal { location: -shift, scale, slant };
        Self::bell(density, mode, [f64::NEG_INFINITY, f64::INFINITY])
    }

    /// The member of Pearson's family with this skewness and excess kurtosis.
    ///
    /// Its density f solves f′/f = −(z + b₁) / (b₀ + b₁z + b₂z²). The types that lie on a line
    /// (normal, gamma, inverse gamma) are taken as limits, by stepping just off it.
    fn pearson(skewness: f64, kurtosis: f64) -> Self {
        let squared = skewness * skewness;
        // Only a two-point null reaches the lower bound.
        let kurtosis = kurtosis.max(squared - 2.0 + 1e-6);
        let past_gamma = 2.0 * kurtosis - 3.0 * squared;
        let past_gamma = past_gamma.abs().max(1e-10 + 1e-5 * squared).copysign(past_gamma);
        let kurtosis = (past_gamma + 3.0 * squared) / 2.0;
        // The coefficients before division by `divisor`, which is 0 for the uniform curve.
        let divisor = 10.0 * kurtosis + 12.0 - 12.0 * squared;
        let c = [4.0 * kurtosis + 12.0 - 3.0 * squared, skewness * (kurtosis + 6.0), past_gamma];
        let (discriminant, least) = (c[1] * c[1] - 4.0 * c[0] * c[2], 1e-12 * c[1] * c[1]);
        if discriminant < -least {
            let density = Density::ComplexRoots {
                b: c.map(|c| c / divisor),
                root_of_discriminant: (-discriminant).sqrt() / divisor,
            };
            return Self::bell(density, -c[1] / divisor, [f64::NEG_INFINITY, f64::INFINITY]);
        }
        let half_sum = -0.5 * (c[1] + discriminant.max(least).sqrt().copysign(c[1]));
        let (near, far) = (c[0] / half_sum, half_sum / c[2]);
        let power = |own: f64, other: f64| -(divisor * own + c[1]) / (c[2] * (own - other));
        let powers = [power(near, far), power(far, near)];
        let is_bounded = past_gamma < 0.0;
        if powers[0] < 1.0 {
            let second = if is_bounded { powers[1] + 1.0 } else { divisor / c[2] - 1.0 };
            return Self(Form::Beta { start: near, root: far, shapes: [powers[0] + 1.0, second] });
        }
        let other_end = if is_bounded { far } else { f64::INFINITY.copysign(-near) };
        let ends = [near.min(other_end), near.max(other_end)];
        Self::bell(Density::RealRoots { roots: [near, far], powers }, -c[1] / divisor, ends)
    }

    fn bell(density: Density, mode: f64, ends: [f64; 2]) -> Self {
        let area = density.integral(mode, ends[0]) + density.integral(mode, ends[1]);
        Self(Form::Bell { density, mode, ends, area })
    }

    /// The areas below and above `z`. The smaller keeps its digits however small it is.
    fn tails(&self, z: f64) -> Tails {
        match self.0 {
            Form::Normal => Tails { lower: normal_below(z), upper: normal_below(-z) },
            Form::Bell { density, mode, ends: [low, high], area } => {
                let beyond =
                    |end| if z > low && z < high { density.integral(z, end) / area } else { 0.0 };
                if z < mode {
                    let lower = beyond(low);
                    Tails { lower, upper: 1.0 - lower }
                } else {
                    let upper = beyond(high);
                    Tails { lower: 1.0 - upper, upper }
                }
            }
            Form::Beta { start, root, shapes: [p, q] } => {
                let z = if start < 0.0 { z.max(start) } else { z.min(start) };
                let x = (z - start) / if root * start < 0.0 { root - start } else { z - root };
                let (x, log_beta) = (x.clamp(0.0, 1.0), p.ln_beta(q));
                let (near, far) = (x.inc_beta(p, q, log_beta), (1.0 - x).inc_beta(q, p, log_beta));
                let (lower, upper) = if start < 0.0 { (near, far) } else { (far, near) };
                Tails { lower, upper }
            }
        }
    }

    /// The P values to report, and whether the user must be told that `z` is beyond the curve's
    /// end. A curve that `is_named` by the user is reported as it is, short of 0.
    pub fn p_values(&self, z: f64, is_named: bool) -> (Tails, bool) {
        let is_beyond = is_named && self.excludes(z);
        let floor = if is_named && !is_beyond { f64::MIN_POSITIVE } else { FLOOR };
        (self.tails(z).at_least(floor), is_beyond)
    }

    fn excludes(&self, z: f64) -> bool {
        match self.0 {
            Form::Normal => false,
            Form::Bell { ends: [low, high], .. } => z <= low || z >= high,
            Form::Beta { start, root, .. } => z / start >= 1.0 || z / root >= 1.0,
        }
    }

    /// The point with this share of the area below it.
    pub fn quantile(&self, probability: f64) -> f64 {
        solve_quantile(probability, |z| self.tails(z))
    }
}

fn normal_below(z: f64) -> f64 {
    0.5 * (-z * FRAC_1_SQRT_2).compl_error()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    /// E[zᵏ] = ∫ k·zᵏ⁻¹·P(beyond z) on each side, by the midpoint rule on z = sinh(u).
    fn moments_of(curve: Curve) -> [f64; 4] {
        let mut moments = [0.0; 4];
        for step in -3000..3000 {
            let u = (f64::from(step) + 0.5) * 0.0025;
            let (z, tails) = (u.sinh(), curve.tails(u.sinh()));
            let beyond = if z < 0.0 { -tails.lower } else { tails.upper };
            for (power, moment) in (0..).zip(&mut moments) {
                *moment += f64::from(power + 1) * z.powi(power) * beyond * u.cosh() * 0.0025;
            }
        }
        moments
    }

    #[test]
    fn pearson_curves_of_every_type_have_their_moments() {
        let types = [
            (0.0, 0.0),
            (1e-4, -3e-7),
            (0.3, -0.2),
            (-0.2, -1.5),
            (0.0, -1.2),
            (0.5, 0.375),
            (0.3, 1.0),
            (4.0 * 18f64.sqrt() / 17.0, 534.0 / 272.0),
            (-1.0, 1.7),
            (3.0, 15.0),
            (-3.0, 9.0),
            (0.0, 1.0),
        ];
        for (skewness, kurtosis) in types {
            let got = moments_of(Curve::pearson(skewness, kurtosis));
            let want = [0.0, 1.0, skewness, kurtosis + 3.0];
            (0..4).for_each(|order| assert_close(got[order], want[order], 1e-3));
        }
    }

    #[test]
    fn skew_normal_curves_have_their_moments() {
        for skewness in [0.0, 0.01, -0.4, 0.9, 2.0] {
            let got = moments_of(Curve::skew_normal(skewness));
            let want = [0.0, 1.0, skewness.min(SKEW_NORMAL_LIMIT)];
            (0..3).for_each(|order| assert_close(got[order], want[order], 1e-4));
        }
    }

    #[test]
    fn far_tails_match_closed_forms() {
        for z in [0.3, 2.0, 9.0] {
            let normal = Curve::NORMAL.tails(z).upper;
            assert_close(Curve::skew_normal(0.0).tails(z).upper / normal, 1.0, 1e-8);
            assert_close(Curve::pearson(0.0, 0.0).tails(-z).lower / normal, 1.0, 1e-6);
            // The exponential, and the skew-normal of slant 1, whose distribution function is Φ².
            assert_close(Curve::pearson(2.0, 6.0).tails(z).upper / (-1.0 - z).exp(), 1.0, 1e-4);
            let shift = (1.0 / (PI - 1.0)).sqrt();
            let curve = Curve::skew_normal((4.0 - PI) / 2.0 * shift.powi(3));
            let want = normal_below((shift - z) / shift.hypot(1.0)).powi(2);
            assert_close(curve.tails(-z).lower / want, 1.0, 1e-7);
        }
    }

    #[test]
    fn quantiles_invert_tails() {
        for curve in [Curve::NORMAL, Curve::skew_normal(0.7), Curve::pearson(-1.0, 0.5)] {
            for probability in [1e-6, 0.025, 0.5, 0.975] {
                let lower = curve.tails(curve.quantile(probability)).lower;
                assert_close(lower / probability, 1.0, 1e-7);
            }
        }
    }
}
