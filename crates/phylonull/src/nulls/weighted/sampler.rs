//! Exact draws of r tips of unequal odds.
//!
//! The pool is halved again and again, and each part knows the chances of its counts. A draw divides
//! r between the halves, and so on down. It costs O(r log(n/r)), and gives the tips in order.
//!
//! Where many are chosen it is quicker to toss a coin for each tip of the first half, and to keep
//! the outcome in proportion to the chance that the second half holds the rest.

use rand::RngExt;

use crate::random::Generator;
use crate::recursion::Chances;

/// Dividing counts costs as much for one chosen tip as tossing coins does for this many.
const COINS_FOR_A_TIP: f64 = 40.0;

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

pub(super) struct WeightedSampler {
    richness: usize,
    /// The tips, their pairs, and so on up to the whole pool.
    levels: Vec<Vec<Part>>,
    /// Each tip is chosen if a random word is below this.
    thresholds: Vec<u64>,
}

/// One thread's memory.
#[derive(Default)]
pub(super) struct Drawn {
    /// Ascending.
    pub tips: Vec<u32>,
    /// The parts that hold any, with their counts, at two levels.
    parts: [Vec<[u32; 2]>; 2],
}

impl WeightedSampler {
    pub fn new(chances: &Chances) -> Self {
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
        let thresholds =
            chances.of_tips.iter().map(|tip| (tip[1] * 2f64.powi(64)) as u64).collect();
        Self { richness: chances.richness, levels, thresholds }
    }

    pub fn draw(&self, generator: &mut Generator, drawn: &mut Drawn) {
        drawn.tips.clear();
        let (mut level, mut place) = (self.levels.len() - 1, 0);
        while level > 0 && self.toss_first_half(level, place, generator, &mut drawn.tips) {
            (level, place) = (level - 1, 2 * place + 1);
        }
        self.divide_down(level, place, generator, drawn);
    }

    /// Chooses the tips in the first half of a part that holds all those still to be chosen, if coins
    /// are the quicker way.
    fn toss_first_half(
        &self,
        level: usize,
        place: usize,
        generator: &mut Generator,
        tips: &mut Vec<u32>,
    ) -> bool {
        let (whole, before, size) = (&self.levels[level][place], tips.len(), 1 << (level - 1));
        let [first, second, ..] = &self.levels[level - 1][2 * place..] else { return false };
        let (count, best) =
            (self.richness - before, second.chances.iter().copied().fold(0.0, f64::max));
        let share_kept = whole.chances[count - whole.low] / best;
        if COINS_FOR_A_TIP * first.mean * share_kept < size as f64 {
            return false;
        }
        let start = 2 * place * size;
        tips.resize(before + size + 1, 0);
        loop {
            let mut end = before;
            for (tip, &threshold) in (start as u32..).zip(&self.thresholds[start..start + size]) {
                tips[end] = tip;
                end += usize::from(generator.random::<u64>() < threshold);
            }
            let rest =
                (self.richness - second.low).checked_sub(end).and_then(|k| second.chances.get(k));
            if rest.is_some_and(|&chance| generator.random::<f64>() * best < chance) {
                tips.truncate(end);
                return true;
            }
        }
    }

    fn divide_down(
        &self,
        level: usize,
        place: usize,
        generator: &mut Generator,
        drawn: &mut Drawn,
    ) {
        let Drawn { tips, parts: [parts, next] } = drawn;
        parts.clear();
        parts.extend(
            Some([place as u32, (self.richness - tips.len()) as u32]).filter(|part| part[1] > 0),
        );
        for two in self.levels[..=level].windows(2).rev() {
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
        tips.extend(parts.iter().map(|part| part[0]));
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
