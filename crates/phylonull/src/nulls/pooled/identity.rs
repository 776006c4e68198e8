//! A pair's null mean and variance from four functions of richness, with their errors.
//!
//! Let D_B(u) be the distance from tip u to the nearest of a random set B of r tips. βMNTD is a
//! weighted sum of D_B over the taxa of A alone, and of D_A over those of B alone. Its moments so
//! follow from the mean m(r) and variance v(r) of D_B(u), its covariance k(r) between two tips, and
//! the covariance x(r_A, r_B, shared) of the two directions.

/// A bound must lie this many standard errors away.
pub(super) const MARGIN: f64 = 3.0;

/// How close the mean and the SD must be, in SDs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bound {
    pub mean: f64,
    pub sd: f64,
}

impl Bound {
    pub fn of(weighted: bool) -> Self {
        if weighted { Self { mean: 0.03, sd: 0.02 } } else { Self { mean: 0.05, sd: 0.03 } }
    }

    /// The shares of the bound that errors of the mean and of the variance take.
    pub(super) fn shares(self, [of_mean, of_variance]: [f64; 2], variance: f64) -> [f64; 2] {
        [of_mean / (self.mean * variance.sqrt()), of_variance / (2.0 * self.sd * variance)]
    }
}

/// The taxa of one sample that the other lacks.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Side {
    /// The richness of the other sample.
    pub target: u32,
    pub taxa: u32,
    /// The sum of their weights, and of the squares of those.
    pub total: f64,
    pub squares: f64,
}

/// The moments of a pair's null, in the unit of the distances.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PooledMoments {
    pub mean: f64,
    pub sd: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Estimate {
    pub value: f64,
    /// Its standard error.
    pub noise: f64,
    /// The most that it may be off besides.
    pub bias: f64,
}

impl Estimate {
    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, noise: self.noise * factor, bias: self.bias * factor }
    }

    /// The sum, if their noise is independent.
    fn plus(self, other: Self) -> Self {
        let noise = (self.noise.powi(2) + other.noise.powi(2)).sqrt();
        Self { value: self.value + other.value, noise, bias: self.bias + other.bias }
    }

    /// The sum, if they may err together.
    fn along_with(self, other: Self) -> Self {
        Self { noise: self.noise + other.noise, ..self.plus(other) }
    }

    pub fn error(self) -> f64 {
        MARGIN * self.noise + self.bias
    }
}

/// A mean and a variance, or what one side or x adds to them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Part {
    pub mean: Estimate,
    pub variance: Estimate,
}

impl Part {
    /// The parts of the two sides, from the m, v and k of each, and that of x.
    pub fn all(sides: &[Side; 2], functions: &[[Estimate; 3]; 2], x: Estimate) -> [Self; 3] {
        let of_side = |side: usize| {
            let (Side { total, squares, .. }, [m, v, k]) = (sides[side], functions[side]);
            let between = k.times((total * total - squares).max(0.0));
            Self { mean: m.times(total), variance: v.times(squares).plus(between) }
        };
        let variance = x.times(2.0 * sides[0].total * sides[1].total);
        [of_side(0), of_side(1), Self { variance, ..Self::default() }]
    }

    /// The sides err together, as they share their draws.
    pub fn whole([first, second, cross]: &[Self; 3]) -> Self {
        Self {
            mean: first.mean.along_with(second.mean),
            variance: first.variance.along_with(second.variance).plus(cross.variance),
        }
    }

    pub fn errors(self, of: impl Fn(Estimate) -> f64) -> [f64; 2] {
        [of(self.mean), of(self.variance)]
    }

    /// The moments, if they keep the bound.
    pub fn within(self, bound: Bound, unit: f64) -> Option<PooledMoments> {
        let variance = self.variance.value;
        let shares = bound.shares(self.errors(Estimate::error), variance);
        // Below this, the squares of the weights may have been lost.
        let is_kept = variance > 1e-280 && shares.iter().all(|share| *share <= 1.0);
        is_kept.then(|| PooledMoments { mean: self.mean.value * unit, sd: variance.sqrt() * unit })
    }

    /// What to judge errors by. A variance that noise has pushed towards 0 says little of how much
    /// more work is needed.
    pub fn scale(self) -> f64 {
        self.variance.value.max(MARGIN * self.variance.noise)
    }
}

/// The doublings of the draws that would bring this share of the bound down to 1.
pub(super) fn doublings_for(share: f64) -> u8 {
    (2.0 * share.log2()).ceil().clamp(1.0, 4.0) as u8
}
