//! Tips that are chosen on their own with unequal chances, and the counts that a clade then holds.
//!
//! Scaling every tip's odds by one factor leaves the null unchanged, so they are scaled until the
//! richness is the expected count, to the last digits that a mean needs. All of it costs O(n).

use super::{Band, EdgeTerm};
use crate::tree::BinaryTree;

/// For one richness, from 1 to one less than the number of tips.
#[derive(Debug, Clone)]
pub(crate) struct Chances {
    pub richness: usize,
    /// That each tip is not chosen, and that it is. Neither is taken from the other, as either may be
    /// tiny.
    pub of_tips: Vec<[f64; 2]>,
    /// Of the number of chosen tips.
    pub variance: f64,
}

impl Chances {
    pub fn new(odds: &[f64], richness: usize) -> Self {
        let of_tip = |odds: f64| [1.0, odds].map(|part| part / (1.0 + odds));
        let (least, most) = odds.iter().fold((f64::MAX, 0f64), |(a, b), &x| (a.min(x), b.max(x)));
        let even = richness as f64 / (odds.len() - richness) as f64;
        // Newton's method on the logarithm of the factor, kept within a bracket.
        let (mut low, mut high) = ((even / most).ln(), (even / least).ln());
        let mut log = (even * odds.len() as f64 / odds.iter().sum::<f64>()).ln();
        for step in 0..200 {
            // The likely tips count as whole, less their chance of being left out.
            let (mut likely, mut gained, mut lost, mut variance) = (0, 0.0, 0.0, 0.0);
            let factor = log.exp();
            for [no, yes] in odds.iter().map(|&own| of_tip(factor * own)) {
                variance += no * yes;
                if yes > no { (likely, lost) = (likely + 1, lost + no) } else { gained += yes }
            }
            let excess = (likely as f64 - richness as f64) + (gained - lost);
            if excess.abs() <= 1e-13 * variance || high - low <= 1e-13 {
                break;
            }
            *(if excess < 0.0 { &mut low } else { &mut high }) = log;
            let next = log - excess / variance;
            let is_quick = step < 12 || (next - log).abs() < 0.5;
            log = if is_quick && next > low && next < high { next } else { 0.5 * (low + high) };
        }
        let factor = log.exp();
        let of_tips: Vec<_> = odds.iter().map(|&own| of_tip(factor * own)).collect();
        Self { richness, variance: of_tips.iter().map(|[no, yes]| no * yes).sum(), of_tips }
    }

    /// A sample in which every clade has about its expected count.
    pub fn typical_sample(&self) -> Vec<u32> {
        let mut sum = 0.5f64;
        let is_taken = |&tip: &u32| {
            let before = sum.floor();
            sum += self.of_tips[tip as usize][1];
            sum.floor() > before
        };
        (0..self.of_tips.len() as u32).filter(is_taken).collect()
    }

    /// The band of each node. Counts that are less likely than `rare` lie outside it.
    pub(super) fn bands(&self, tree: &BinaryTree, term: EdgeTerm, rare: f64) -> Vec<Band> {
        let mut inside = vec![Count::NONE; tree.nodes()];
        for (count, &[no, yes]) in inside.iter_mut().zip(&self.of_tips) {
            *count = Count { mean: yes, variance: no * yes, few: [no, yes] };
        }
        tree.merges().for_each(|(node, [a, b])| inside[node] = inside[a].and(inside[b]));
        let mut outside = vec![Count::NONE; tree.nodes()];
        for (node, [a, b]) in tree.merges().rev() {
            (outside[a], outside[b]) = (outside[node].and(inside[b]), outside[node].and(inside[a]));
        }
        // Where few tips are in doubt, all that varies is itself rare.
        let mut reach = Reach::new(rare * self.variance.min(1.0));
        let (r, tips) = (self.richness as f64, tree.tips() as f64);
        let band = |node: usize| {
            let (own, others, size) = (inside[node], outside[node], f64::from(tree.sizes[node]));
            let [near, far] = [own, others].map(|count| reach.of(count.variance));
            let low = (own.mean - near).max(r - others.mean - far).max(r + size - tips).max(0.0);
            let high = (own.mean + near).min(r - others.mean + far).min(size).min(r);
            let (low, high) = (low.ceil(), high.floor());
            // The side that varies less is the one that the richness hardly constrains.
            let Trend { mean, slope, variance } = match own.variance <= others.variance {
                true => own.trend(self.variance, |k| term(k, r)),
                false => others.trend(self.variance, |k| term(r - k, r)).mirrored(),
            };
            let (base, drift) = (
                if size > 1.0 { term(high, r) } else { 0.0 },
                slope * own.variance / self.variance,
            );
            Band { low: low as u32, high: high as u32, mean, base, variance, drift }
        };
        (0..tree.nodes()).map(band).collect()
    }
}

/// The number of chosen tips among some, before the richness is fixed.
#[derive(Debug, Clone, Copy)]
struct Count {
    mean: f64,
    variance: f64,
    /// The chances of none and of one.
    few: [f64; 2],
}

/// How a function of a count behaves. It only centres the recursion, so it need not be exact.
struct Trend {
    mean: f64,
    slope: f64,
    variance: f64,
}

impl Trend {
    fn mirrored(self) -> Self {
        Self { slope: -self.slope, ..self }
    }
}

impl Count {
    const NONE: Self = Self { mean: 0.0, variance: 0.0, few: [1.0, 0.0] };

    fn and(self, other: Self) -> Self {
        // Numbers below the normal range are slow.
        let flushed = |chance: f64| if chance < 1e-150 { 0.0 } else { chance };
        let ([a0, a1], [b0, b1]) = (self.few, other.few);
        let few = [a0 * b0, a0 * b1 + a1 * b0].map(flushed);
        Self { mean: self.mean + other.mean, variance: self.variance + other.variance, few }
    }

    /// From five counts that have the same chances of none and of one, mean and variance.
    fn trend(self, total_variance: f64, g: impl Fn(f64) -> f64) -> Trend {
        let Self { mean, variance, few: [none, one] } = self;
        let step = (3.0 * variance).sqrt().ceil().max(1.0);
        let middle = mean.round().max(2.0 + step);
        let rest = |power: i32, all: f64| {
            all - none * (-middle / step).powi(power) - one * ((1.0 - middle) / step).powi(power)
        };
        let offset = (mean - middle) / step;
        let [mass, first, second] =
            [rest(0, 1.0), rest(1, offset), rest(2, variance / (step * step) + offset * offset)];
        let points = [
            (0.0, none),
            (1.0, one),
            (middle - step, 0.5 * (second - first)),
            (middle, mass - second),
            (middle + step, 0.5 * (second + first)),
        ];
        // Measured from g at the mean, which is all that is left if the count cannot vary.
        let (floor, part) = (mean.floor(), mean - mean.floor());
        let (at_floor, rise) = (g(floor), g(floor + 1.0) - g(floor));
        let (origin, mut sums) = (at_floor + part * rise, [0.0; 3]);
        for (count, chance) in points {
            let (k, g) = (count - mean, g(count) - origin);
            sums = [sums[0] + chance * g, sums[1] + chance * k * g, sums[2] + chance * g * g];
        }
        if variance < 1e-9 {
            // Rounding would swamp the chances of the other counts.
            return Trend {
                mean: origin,
                slope: rise,
                variance: rise * rise * variance * total_variance.min(1.0),
            };
        }
        let freedom = 1.0 - variance / total_variance;
        let spread = (sums[2] - sums[0] * sums[0]).max(0.0) * freedom * total_variance.min(1.0);
        Trend { mean: origin + sums[0] * freedom, slope: sums[1] / variance, variance: spread }
    }
}

/// How far from its mean a count can be, by Bennett's inequality, for variances rounded upwards.
struct Reach {
    log_rare: f64,
    known: Vec<f64>,
}

impl Reach {
    /// Eight steps for each doubling of the variance.
    const SHIFT: u32 = 49;
    const LEAST_VARIANCE: f64 = 1e-120;

    fn new(rare: f64) -> Self {
        Self { log_rare: -rare.ln(), known: Vec::new() }
    }

    fn of(&mut self, variance: f64) -> f64 {
        let first = Self::LEAST_VARIANCE.to_bits() >> Self::SHIFT;
        let step = variance.max(Self::LEAST_VARIANCE).to_bits() >> Self::SHIFT;
        let place = (step - first) as usize;
        if self.known.len() <= place {
            self.known.resize(place + 1, 0.0);
        }
        if self.known[place] == 0.0 {
            // Newton's method falls to the root from Bernstein's wider bound.
            let (v, target) = (f64::from_bits((step + 1) << Self::SHIFT), self.log_rare);
            let mut t = target / 3.0 + (target * target / 9.0 + 2.0 * v * target).sqrt();
            for _ in 0..4 {
                let slope = (t / v).ln_1p();
                t -= ((v + t) * slope - t - target) / slope;
            }
            self.known[place] = t.max(1.0 + 1e-3);
        }
        self.known[place]
    }
}
