//! Exact draws of r tips of unequal odds.
//!
//! The pool is halved again and again, and each part knows the chances of its counts. A draw divides
//! r between the halves, and so on down. It costs O(r log(n/r)), and gives the tips in order.

use rand::RngExt;

use crate::metrics::sample::{DistanceIndex, SampleMetric, Workspace};
use crate::nulls::simulation::Model;
use crate::random::{Generator, stream};
use crate::recursion::Chances;
use crate::{Result, Sample};

/// Counts that are this much less likely than a part's likeliest are never drawn.
const NEVER: f64 = 1e-24;

/// A run of tips, and the chances of its counts from `low` up.
struct Part {
    low: usize,
    chances: Vec<f64>,
    mean: f64,
    variance: f64,
}

impl Part {
    fn and(&self, other: &Self) -> Self {
        let mut chances = vec![0.0; self.chances.len() + other.chances.len() - 1];
        for (count, own) in self.chances.iter().enumerate() {
            chances[count..].iter_mut().zip(&other.chances).for_each(|(sum, x)| *sum += own * x);
        }
        let least = NEVER * chances.iter().copied().fold(0.0, f64::max);
        let first = chances.iter().position(|&chance| chance >= least).unwrap_or(0);
        let last = chances.iter().rposition(|&chance| chance >= least).unwrap_or(0);
        Self {
            low: self.low + other.low + first,
            chances: chances[first..=last].to_vec(),
            mean: self.mean + other.mean,
            variance: self.variance + other.variance,
        }
    }

    fn high(&self) -> usize {
        self.low + self.chances.len() - 1
    }
}

pub(super) struct WeightedDraws<'a> {
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    seed: u64,
    ones: Vec<f64>,
    /// The tips, their pairs, and so on up to the whole pool.
    levels: Vec<Vec<Part>>,
}

impl<'a> WeightedDraws<'a> {
    pub fn new(
        metric: &'a dyn SampleMetric,
        index: &'a DistanceIndex,
        chances: &Chances,
        seed: u64,
    ) -> Self {
        let tip = |&[no, yes]: &[f64; 2]| Part {
            low: 0,
            chances: vec![no, yes],
            mean: yes,
            variance: no * yes,
        };
        let mut levels = vec![chances.of_tips.iter().map(tip).collect::<Vec<_>>()];
        let nothing = Part { low: 0, chances: vec![1.0], mean: 0.0, variance: 0.0 };
        while let Some(parts) = levels.last().filter(|parts| parts.len() > 1) {
            levels.push(
                parts.chunks(2).map(|two| two[0].and(two.get(1).unwrap_or(&nothing))).collect(),
            );
        }
        Self { metric, index, seed, ones: vec![1.0; chances.richness], levels }
    }

    /// Leaves in `parts` the chosen tips, ascending, each with a count of 1.
    fn choose(
        &self,
        generator: &mut Generator,
        parts: &mut Vec<[u32; 2]>,
        next: &mut Vec<[u32; 2]>,
    ) {
        parts.clear();
        parts.push([0, self.ones.len() as u32]);
        for two in self.levels.windows(2).rev() {
            next.clear();
            for &[place, count] in parts.iter() {
                let (whole, halves) = (&two[1][place as usize], &two[0][2 * place as usize..]);
                let first = match halves {
                    [a, b, ..] => divide(count as usize, whole, [a, b], generator) as u32,
                    _ => count,
                };
                next.extend(
                    [[2 * place, first], [2 * place + 1, count - first]]
                        .into_iter()
                        .filter(|half| half[1] > 0),
                );
            }
            std::mem::swap(parts, next);
        }
    }
}

/// How many of a part's tips lie in its first half. The search goes outwards from the likeliest.
#[inline]
fn divide(count: usize, whole: &Part, [a, b]: [&Part; 2], generator: &mut Generator) -> usize {
    let (low, high) = (a.low.max(count.saturating_sub(b.high())), a.high().min(count - b.low));
    if low == high {
        return low;
    }
    let chance = |first: usize| a.chances[first - a.low] * b.chances[count - first - b.low];
    let expected = a.mean + (count as f64 - whole.mean) * a.variance / whole.variance;
    let start = ((expected + 0.5) as usize).clamp(low, high);
    let mut left = generator.random::<f64>() * whole.chances[count - whole.low] - chance(start);
    let (mut down, mut up, mut first) = (start, start, start);
    while left >= 0.0 && (down > low || up < high) {
        if up < high && (up - start <= start - down || down == low) {
            up += 1;
            first = up;
        } else {
            down -= 1;
            first = down;
        }
        left -= chance(first);
    }
    // Only rounding leaves anything over.
    if left < 0.0 { first } else { start }
}

impl Model for WeightedDraws<'_> {
    type Workspace = ([Vec<[u32; 2]>; 2], Vec<u32>, Workspace);

    fn workspace(&self) -> Self::Workspace {
        Default::default()
    }

    fn focus(&mut self, _: &[usize]) {}

    fn draw(&self, run: u64, memory: &mut Self::Workspace, values: &mut [f64]) -> Result<()> {
        let ([parts, next], taxa, workspace) = memory;
        self.choose(&mut stream(self.seed, &[run]), parts, next);
        taxa.clear();
        taxa.extend(parts.iter().map(|part| part[0]));
        values[0] = workspace.value(
            self.metric,
            self.index,
            Sample { taxa, abundances: &self.ones },
            false,
        );
        Ok(())
    }
}
