//! The count recursion: expectations of any statistic Σ w·g(k) over edges of length w with k of the
//! r chosen tips below them.
//!
//! Each tip is chosen on its own, with probability r/s or with its own [`Chances`]. A clade carries a polynomial whose
//! coefficient k is E[exp(τ·T); k tips chosen], where T is the clade's part of the statistic.
//! Merging clades multiplies polynomials, an edge multiplies coefficient k by exp(τ·w·g(k)), and
//! coefficient r at the root conditions on the richness. What τ is, is up to the [`Exponential`].
//! Only counts that can occur are kept, so a pass costs O(n) times their number. For the moments
//! of rich samples, [`circle`] saves that factor. Where g does not depend on r, the root's other
//! coefficients serve other richnesses.
//!
//! The method is our own; `docs/method.md` derives it.

mod chances;
mod circle;
mod exponentials;
mod moments;
#[cfg(test)]
mod tests;

use self::exponentials::{Exponential, Growth, Waves};
use crate::arithmetic::ZERO;
use crate::lanes::each;
use crate::random::{draw_front, stream};
use crate::tree::BinaryTree;
pub(crate) use chances::Chances;
pub(crate) use exponentials::{FREQUENCIES, RATES};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

/// g(k, r), with g(0, r) = 0.
pub(crate) type EdgeTerm = fn(f64, f64) -> f64;

/// The most probability that all edges together may drop when taking a distribution.
const DROPPED_FROM_DISTRIBUTION: f64 = 1e-8;

/// The same when looking for a step that could show in a P value of 0.001.
const DROPPED_FROM_STEPS: f64 = 1e-5;

/// How the tips are chosen.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Choice<'a> {
    /// So many, all equally likely.
    Uniform(usize),
    Weighted(&'a Chances),
}

impl Choice<'_> {
    fn richness(self) -> usize {
        match self {
            Self::Uniform(richness) => richness,
            Self::Weighted(chances) => chances.richness,
        }
    }
}

/// The counts that a clade can hold, and how g behaves over them.
#[derive(Debug, Clone, Copy, Default)]
struct Band {
    low: u32,
    high: u32,
    mean: f64,
    /// g at a count that needs no factor: none for a tip, and otherwise the highest.
    base: f64,
    variance: f64,
    /// What one more tip anywhere adds to g on average, by the regression of g on k.
    drift: f64,
}

impl Band {
    /// The place of each clade size that occurs, and the bands.
    fn of_each_size(tree: &BinaryTree, terms: &[f64], rare: f64) -> (Vec<u32>, Vec<Self>) {
        const UNSEEN: u32 = u32::MAX;
        let (mut places, mut bands) = (vec![UNSEEN; tree.tips() + 1], Vec::new());
        for size in tree.sizes.iter().map(|&size| size as usize) {
            if places[size] == UNSEEN {
                places[size] = bands.len() as u32;
                bands.push(Self::new(size, tree.tips(), terms, rare));
            }
        }
        (places, bands)
    }

    /// From the hypergeometric probabilities, outwards from their mode; `terms` is g at each count.
    fn new(size: usize, tips: usize, terms: &[f64], rare: f64) -> Self {
        let richness = terms.len() - 1;
        let (least, most) = ((size + richness).saturating_sub(tips), size.min(richness));
        let mode = ((size + 1) * (richness + 1) / (tips + 2)).clamp(least, most);
        let next_over_this = |k: usize| {
            let others = (k + 1 + tips - size - richness) as f64;
            (size - k) as f64 * (richness - k) as f64 / ((k + 1) as f64 * others)
        };
        let mut sums = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let mut keep = |count: usize, chance: f64| {
            let (k, g) = (count as f64 - mode as f64, terms[count] - terms[mode]);
            if chance >= rare {
                sums.iter_mut()
                    .zip([1.0, k, g, k * k, k * g, g * g])
                    .for_each(|(sum, x)| *sum += chance * x);
            }
            (chance >= rare).then_some(chance)
        };
        let (mut low, mut high, mut chance) = (mode, mode, 1.0);
        while high < most
            && let Some(next) = keep(high + 1, chance * next_over_this(high))
        {
            (high, chance) = (high + 1, next);
        }
        chance = 1.0;
        while low > least
            && let Some(next) = keep(low - 1, chance / next_over_this(low - 1))
        {
            (low, chance) = (low - 1, next);
        }
        let [_, k, g, kk, kg, gg] = sums.map(|sum| sum / sums[0]);
        let slope = if high > low { (kg - k * g) / (kk - k * k) } else { 0.0 };
        Self {
            low: low as u32,
            high: high as u32,
            mean: terms[mode] + g,
            base: if size > 1 { terms[high] } else { 0.0 },
            variance: gg - g * g,
            drift: slope * size as f64 / tips as f64,
        }
    }
}

/// The recursion for one statistic at one richness, from 1 to one less than the number of tips.
pub(crate) struct Recursion<'a> {
    tree: &'a BinaryTree,
    /// g at each count from 0 to r.
    terms: Vec<f64>,
    choice: Choice<'a>,
    /// The place in `bands` of each clade size that occurs. With weights, each node has its own.
    band_of_size: Vec<u32>,
    bands: Vec<Band>,
    /// The sum of the edges' means, on which each edge is centred.
    mean: f64,
    /// By how much the true mean exceeds that. With weights the edges' means are estimates.
    offset: f64,
    /// The sum of the edges' bases, less `mean`.
    base: f64,
    /// What one more tip adds on average. Taking it off each chosen tip changes nothing once there
    /// are r of them, but keeps every coefficient near the size of the answer.
    drift: f64,
    /// The standard deviation if the edges were independent: the size that rounding is relative to.
    spread: f64,
}

impl<'a> Recursion<'a> {
    /// A recursion that is fine enough for [`Self::growth`] and [`Self::waves`].
    pub fn for_distribution(tree: &'a BinaryTree, term: EdgeTerm, choice: Choice<'a>) -> Self {
        Self::new(tree, term, choice, DROPPED_FROM_DISTRIBUTION / tree.nodes() as f64)
    }

    /// Makes those two measure from the true mean, which a weighted choice needs to be told.
    pub fn centred_on(self, mean: f64) -> Self {
        Self { offset: mean - self.mean, ..self }
    }

    /// Makes a uniform choice serve every richness from that of `poorest` up to its own. Both must
    /// have one tree, and one g that does not depend on the richness.
    pub fn down_to(mut self, poorest: &Self) -> Self {
        self.bands.iter_mut().zip(&poorest.bands).for_each(|(band, own)| band.low = own.low);
        self
    }

    /// The place of a poorer choice's richness among those served.
    pub fn place_of(&self, poorer: &Self) -> usize {
        poorer.choice.richness() - self.band(self.tree.root()).low as usize
    }

    /// How far the mean of a poorer choice lies above the value from which [`Self::growth`] measures
    /// it, and above that from which [`Self::waves`] does.
    pub fn offsets_of(&self, poorer: &Self) -> [f64; 2] {
        let fewer = (self.choice.richness() - poorer.choice.richness()) as f64;
        [poorer.mean - self.mean + fewer * self.drift, poorer.mean - self.mean]
    }

    fn new(tree: &'a BinaryTree, term: EdgeTerm, choice: Choice<'a>, rare: f64) -> Self {
        let richness = choice.richness();
        let terms: Vec<f64> = (0..=richness).map(|k| term(k as f64, richness as f64)).collect();
        let (band_of_size, bands) = match choice {
            Choice::Uniform(_) => Band::of_each_size(tree, &terms, rare),
            Choice::Weighted(chances) => (Vec::new(), chances.bands(tree, term, rare)),
        };
        let [mean, offset, base, drift, spread] = [0.0; 5];
        let recursion =
            Self { tree, terms, choice, band_of_size, bands, mean, offset, base, drift, spread };
        let (mut mean, mut base, mut drift, mut variance) = (ZERO, ZERO, 0.0, 0.0);
        for (node, &length) in tree.lengths.iter().enumerate() {
            let band = recursion.band(node);
            mean += length * band.mean;
            base += length * band.base;
            drift += length * band.drift;
            variance += length * length * band.variance;
        }
        let (mean, base) = (mean.hi(), (base - mean).hi());
        Self { mean, base, drift, spread: variance.sqrt(), ..recursion }
    }

    /// The most by which one taxon can add more or less than an average one, whichever others
    /// are chosen. A small clade on a long stem shows here, though a typical sample hides it.
    pub fn longest_step(tree: &'a BinaryTree, term: EdgeTerm, choice: Choice<'a>) -> f64 {
        let recursion = Self::new(tree, term, choice, DROPPED_FROM_STEPS / tree.nodes() as f64);
        let steps_within = |band: &Band| {
            let counts = band.low as usize..=(band.high.max(1) as usize);
            let steps = recursion.terms[counts].windows(2).map(|two| two[1] - two[0]);
            steps.map(|step| [step; 2]).reduce(widest).unwrap_or([0.0; 2])
        };
        let steps: Vec<[f64; 2]> = recursion.bands.iter().map(steps_within).collect();
        // The least and the most that a tip can add on its way up to the top of each node's branch.
        let mut paths = vec![[0.0; 2]; tree.nodes()];
        for node in 0..tree.nodes() {
            let children = node.checked_sub(tree.tips()).map(|inner| tree.children[inner]);
            let [low, high] =
                children.map_or([0.0; 2], |[a, b]| widest(paths[a as usize], paths[b as usize]));
            let [a, b] = steps[recursion.place_of_band(node)].map(|step| step * tree.lengths[node]);
            paths[node] = [low + a.min(b), high + a.max(b)];
        }
        let [low, high] = paths[tree.root()];
        (high - recursion.drift).max(recursion.drift - low)
    }

    /// E[exp(∓rate·(T − mean)); r tips are chosen] at each rate, for each richness that it serves.
    /// A value may overflow.
    pub fn growth(&self, rates: [f64; RATES]) -> Vec<[[f64; RATES]; 2]> {
        let values = self.run(&Growth { rates }).into_iter();
        values.map(|values| measured_from(self.offset, rates, values)).collect()
    }

    /// The real and imaginary parts of E[exp(2πi·f·(T − mean)); r tips are chosen] at each
    /// frequency, for each richness that it serves.
    pub fn waves(&self, frequencies: [f64; FREQUENCIES]) -> Vec<[[f64; FREQUENCIES]; 2]> {
        self.run(&Waves { frequencies })
    }

    fn run<E: Exponential>(&self, exponential: &E) -> Vec<E::Plain> {
        dispatch!(Level::new(), simd => pass(simd, self, exponential))
    }

    #[inline(always)]
    fn place_of_band(&self, node: usize) -> usize {
        self.band_of_size.get(self.tree.sizes[node] as usize).map_or(node, |&place| place as usize)
    }

    #[inline(always)]
    fn band(&self, node: usize) -> &Band {
        &self.bands[self.place_of_band(node)]
    }

    /// That a tip is not chosen, and that it is.
    #[inline(always)]
    fn chances(&self, tip: usize) -> [f64; 2] {
        match self.choice {
            Choice::Uniform(richness) => {
                let chance = richness as f64 / self.tree.tips() as f64;
                [1.0 - chance, chance]
            }
            Choice::Weighted(chances) => chances.of_tips[tip],
        }
    }

    /// Of the number of chosen tips, before the richness is fixed.
    fn count_variance(&self) -> f64 {
        match self.choice {
            Choice::Uniform(richness) => richness as f64 * self.chances(0)[0],
            Choice::Weighted(chances) => chances.variance,
        }
    }
}

/// Values of [`Recursion::growth`], measured from a point that lies higher by `offset`.
pub(crate) fn measured_from(
    offset: f64,
    rates: [f64; RATES],
    [down, up]: [[f64; RATES]; 2],
) -> [[f64; RATES]; 2] {
    let shifted = |values: [f64; RATES], by: f64| each(|i| values[i] * (rates[i] * by).exp());
    [shifted(down, offset), shifted(up, -offset)]
}

/// The range that holds two ranges.
fn widest(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

#[simd]
fn pass<S: Simd, E: Exponential>(simd: S, recursion: &Recursion, exponential: &E) -> Vec<E::Plain> {
    let Recursion { tree, terms, .. } = recursion;
    let origin = |band: &Band| if E::NEEDS_CENTRING { band.mean } else { band.base };
    let drift = if E::NEEDS_CENTRING { recursion.drift } else { 0.0 };
    // The waiting clades' coefficients end to end, and for each its start and its lowest count.
    let (mut stack, mut clades) = (Vec::<E::Value<S>>::new(), Vec::<(usize, usize)>::new());
    let (mut product, one) = (Vec::new(), exponential.of(simd, 0.0, 1.0));
    for (node, [large, small]) in tree.merges() {
        // A tip is never the larger child of an inner node, so the order on the stack holds.
        for tip in [large, small] {
            if tip < tree.tips() {
                clades.push((stack.len(), 0));
                let ([no, chance], tip_origin) =
                    (recursion.chances(tip), origin(recursion.band(tip)));
                for (k, probability) in [(0, no), (1, chance)] {
                    let part =
                        tree.lengths[tip] * (terms[k] - tip_origin) - drift * (k as f64 - chance);
                    stack.push(if part == 0.0 {
                        exponential.constant(simd, probability)
                    } else {
                        exponential.of(simd, part, probability)
                    });
                }
            }
        }
        let below = clades.len() - 2;
        let ((start, a_low), (middle, b_low)) = (clades[below], clades[below + 1]);
        let (a, b) = stack[start..].split_at(middle - start);
        let (band, length, least) = (recursion.band(node), tree.lengths[node], a_low + b_low);
        let low = least.max(band.low as usize);
        let high = (least + a.len() + b.len() - 2).min(band.high as usize);

        product.clear();
        let (mut last_part, mut factor) = (0.0, one);
        for (count, term) in (low..).zip(&terms[low..=high]) {
            let sum = count - least;
            let (first, last) = ((sum + 1).saturating_sub(a.len()), sum.min(b.len() - 1));
            let mut value = E::convolve(simd, &a[sum - last..sum - first + 1], &b[first..last + 1]);
            let part = length * (term - origin(band));
            if part != 0.0 {
                if part != last_part {
                    (last_part, factor) = (part, exponential.of(simd, part, 1.0));
                }
                value = E::convolve(simd, &[value], &[factor]);
            }
            product.push(value);
        }
        stack.truncate(start + product.len());
        stack[start..].copy_from_slice(&product);
        clades.truncate(below);
        clades.push((start, low));
    }
    if !E::NEEDS_CENTRING {
        let centring = [exponential.of(simd, recursion.base - recursion.offset, 1.0)];
        for value in &mut stack {
            *value = E::convolve(simd, &[*value], &centring);
        }
    }
    stack.into_iter().map(E::plain).collect()
}

/// What each tip adds to the statistic of a typical sample of this richness, or would add to it.
pub(crate) fn tip_effects(tree: &BinaryTree, term: EdgeTerm, choice: Choice) -> Vec<f64> {
    let (richness, mut counts) = (choice.richness(), vec![0.0; tree.nodes()]);
    let sample = match choice {
        Choice::Weighted(chances) => chances.typical_sample(),
        Choice::Uniform(_) => {
            // The user's seed must not decide which method a row gets.
            let mut tips: Vec<u32> = (0..tree.tips() as u32).collect();
            draw_front(&mut tips, richness, &mut stream(0, &[]));
            tips[..richness].to_vec()
        }
    };
    sample.into_iter().for_each(|tip| counts[tip as usize] = 1.0);
    tree.merges().for_each(|(node, [a, b])| counts[node] = counts[a] + counts[b]);

    // From the root down, the effects of one tip more and of one tip fewer.
    let (mut paths, r) = (vec![[0.0; 2]; tree.nodes()], richness as f64);
    for (node, children) in tree.merges().rev() {
        for child in children {
            let (k, [more, fewer]) = (counts[child], paths[node]);
            let step = |from: f64| tree.lengths[child] * (term(from + 1.0, r) - term(from, r));
            paths[child] = [more + step(k), fewer + step(k - 1.0)];
        }
    }
    (0..tree.tips()).map(|tip| paths[tip][counts[tip] as usize]).collect()
}
