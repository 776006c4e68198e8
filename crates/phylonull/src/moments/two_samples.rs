//! Four exact moments of βMPD = Σ fᵢ·gⱼ·d(i, j), from two samples' power sums Σ fᵃ·gᵇ.
//!
//! Each edge of a pattern takes f at one end and g at the other, so a moment is a fixed mix of
//! sums, over distinct taxa, of products of such powers. Those follow from the power sums by
//! inclusion and exclusion. Doubles are tried first, with a bound on what they lose; where that is
//! too much, double-doubles are used, and the taxon that weighs most in both samples is kept out
//! of all subtractions.
//!
//! A pair of samples with r taxa costs O(r). It extends the expansion of
//! [`PairSums`](super::PairSums).

use std::collections::{BTreeMap, HashMap};
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use twofloat::TwoFloat;

use super::patterns::PATTERNS;
use super::{Moments, PairSums};
use crate::arithmetic::{ZERO, power_of_two};

/// The power fᵃ·gᵇ is numbered `SIDE·a + b`, so multiplying powers adds their numbers.
const SIDE: usize = 5;
const POWERS: usize = SIDE * SIDE;
const F: usize = SIDE;
const G: usize = 1;

/// Doubles serve if a moment's terms are at most this many times its size, which keeps ten digits.
const MOST_CANCELLATION: f64 = 1e5;

/// Taxa with the same weights in two samples; a weight is 0 where they are absent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Taxa {
    pub f: f64,
    pub g: f64,
    pub count: f64,
}

/// A descending list of powers, and the shorter lists that its sum is built from.
struct PairProduct {
    powers: Vec<usize>,
    /// The list without each power in turn.
    without: Vec<usize>,
    /// The list with its last power multiplied into each of the others in turn.
    merged: Vec<usize>,
}

type ProductPlaces = HashMap<Vec<usize>, usize>;

/// Every list of degree at most four in f and in g, shorter lists first, and the place of each.
static PRODUCTS: LazyLock<(Vec<PairProduct>, ProductPlaces)> = LazyLock::new(|| {
    let mut products = vec![PairProduct { powers: vec![], without: vec![], merged: vec![] }];
    let mut places = HashMap::from([(vec![], 0)]);
    let mut next = 0;
    while let Some(start) = products.get(next).map(|product| product.powers.clone()) {
        let used: usize = start.iter().sum();
        let fits = |power: &usize| used % SIDE + power % SIDE < SIDE && used + power < POWERS;
        for last in (1..=start.last().copied().unwrap_or(POWERS)).filter(fits) {
            let powers = [&start[..], &[last]].concat();
            let changed = |list: &[usize], at: usize, to: &[usize]| {
                places[&descending([&list[..at], to, &list[at + 1..]].concat())]
            };
            let without = (0..powers.len()).map(|at| changed(&powers, at, &[])).collect();
            let merged = (0..start.len()).map(|at| changed(&start, at, &[start[at] + last]));
            products.push(PairProduct {
                powers: powers.clone(),
                without,
                merged: merged.collect(),
            });
            places.insert(powers, products.len() - 1);
        }
        next += 1;
    }
    (products, places)
});

fn descending(mut powers: Vec<usize>) -> Vec<usize> {
    powers.sort_unstable_by(|a, b| b.cmp(a));
    powers
}

/// A pool's distances, folded into the coefficients of each moment.
pub(crate) struct TwoSampleMoments {
    pub pool: PairSums,
    /// For each order, places in [`PRODUCTS`] with their coefficients.
    terms: [Vec<(usize, TwoFloat)>; 4],
    /// The place of Σ fᵢ·gⱼ over distinct taxa.
    apart: usize,
}

impl TwoSampleMoments {
    pub fn new(pool: PairSums) -> Self {
        let places = &PRODUCTS.1;
        let mut terms: [BTreeMap<usize, TwoFloat>; 4] = Default::default();
        for (pattern, &expectation) in PATTERNS.iter().zip(pool.expectations()) {
            let orientations = 1 << pattern.edges.len();
            for orientation in 0..orientations {
                let mut powers = vec![0; pattern.degrees.len()];
                for (index, edge) in pattern.edges.iter().enumerate() {
                    let flip = orientation >> index & 1;
                    powers[usize::from(edge[flip])] += F;
                    powers[usize::from(edge[1 - flip])] += G;
                }
                let term = terms[pattern.edges.len() - 1].entry(places[&descending(powers)]);
                *term.or_insert(ZERO) += expectation / orientations as f64;
            }
        }
        let terms = terms.map(|terms| terms.into_iter().collect());
        Self { pool, terms, apart: places[&vec![F, G]] }
    }

    /// The moments for two samples that are not empty. Their weights should be of about unit sum.
    pub fn of(&self, taxa: &[Taxa]) -> Moments {
        self.in_doubles(taxa).unwrap_or_else(|| self.in_double_doubles(taxa))
    }

    fn in_doubles(&self, taxa: &[Taxa]) -> Option<Moments> {
        let power_sums = power_sums::<f64>(taxa.iter().copied());
        let sums = distinct_sums(&power_sums.map(Bounded::from));
        let raw = self.terms.each_ref().map(|terms| {
            let terms = terms.iter().map(|&(place, times)| Bounded::from(times.hi()) * sums[place]);
            terms.fold(Bounded::from(0.0), Add::add)
        });
        let sd = raw[1].value.sqrt();
        let is_sound =
            |order: i32| raw[order as usize - 1].size < MOST_CANCELLATION * sd.powi(order);
        (2..=4).all(is_sound).then(|| {
            let (apart, all) = (sums[self.apart].value, power_sums[F] * power_sums[G]);
            self.pool.moments(raw.map(|raw| raw.value.into()), apart).scaled(apart / all)
        })
    }

    fn in_double_doubles(&self, taxa: &[Taxa]) -> Moments {
        let shared = |place: &usize| taxa[*place].f * taxa[*place].g;
        let top = (0..taxa.len()).max_by(|a, b| shared(a).total_cmp(&shared(b))).unwrap_or(0);
        let rest = taxa
            .iter()
            .enumerate()
            .map(|(place, &taxa)| Taxa { count: taxa.count - f64::from(place == top), ..taxa });
        let rest = rest.filter(|taxa| taxa.count > 0.0);
        let Taxa { f, g, .. } = taxa[top];
        let (rest_f, rest_g) =
            rest.clone().fold((0.0, 0.0), |(f, g), t| (f + t.f * t.count, g + t.g * t.count));
        if rest_f + rest_g == 0.0 {
            return Moments::constant(0.0);
        }
        // In this unit the statistic is near 1, however little the other taxa weigh.
        let unit = power_of_two((f * rest_g + g * rest_f + rest_f * rest_g).sqrt());
        let scaled = |taxa: Taxa| Taxa { f: taxa.f / unit, g: taxa.g / unit, ..taxa };
        let others = distinct_sums(&power_sums::<TwoFloat>(rest.map(scaled)));
        let own = power_sums::<TwoFloat>([scaled(Taxa { f, g, count: 1.0 })].into_iter());
        let with_top = |place: usize| {
            let PairProduct { powers, without, .. } = &PRODUCTS.0[place];
            let terms = powers.iter().zip(without).map(|(&power, &rest)| own[power] * others[rest]);
            terms.fold(others[place], Add::add)
        };
        let raw = self.terms.each_ref().map(|terms| {
            terms.iter().fold(ZERO, |sum, &(place, times)| sum + times * with_top(place))
        });
        let (apart, all) = (with_top(self.apart).hi(), (f + rest_f) * (g + rest_g));
        self.pool.moments(raw, apart).scaled(apart * unit * unit / all)
    }
}

trait Number: Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl Number for f64 {}
impl Number for TwoFloat {}
impl Number for Bounded {}

fn power_sums<N: Number>(taxa: impl Iterator<Item = Taxa>) -> [N; POWERS] {
    let powers = |first: f64, base: f64| {
        let mut powers = [N::from(first); SIDE];
        (1..SIDE).for_each(|degree| powers[degree] = powers[degree - 1] * N::from(base));
        powers
    };
    let mut sums = [N::from(0.0); POWERS];
    for Taxa { f, g, count } in taxa {
        let of_g = powers(1.0, g);
        for (sums, of_f) in sums.chunks_exact_mut(SIDE).zip(powers(count, f)) {
            sums.iter_mut().zip(of_g).for_each(|(sum, of_g)| *sum = *sum + of_f * of_g);
        }
    }
    sums
}

/// The sum of each of [`PRODUCTS`] over distinct taxa: let its last taxon be any, and take away
/// the cases in which it is one of the others.
fn distinct_sums<N: Number>(power_sums: &[N; POWERS]) -> Vec<N> {
    let mut sums = Vec::with_capacity(PRODUCTS.0.len());
    sums.push(N::from(1.0));
    for PairProduct { powers, without, merged } in &PRODUCTS.0[1..] {
        let any = power_sums[powers[merged.len()]] * sums[without[merged.len()]];
        sums.push(merged.iter().fold(any, |sum, &place| sum - sums[place]));
    }
    sums
}

/// A double, and what it would be had none of its terms cancelled.
#[derive(Debug, Clone, Copy)]
struct Bounded {
    value: f64,
    size: f64,
}

impl From<f64> for Bounded {
    fn from(value: f64) -> Self {
        Self { value, size: value.abs() }
    }
}

macro_rules! operation {
    ($name:ident, $method:ident, $on_sizes:ident) => {
        impl $name for Bounded {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self {
                    value: self.value.$method(other.value),
                    size: self.size.$on_sizes(other.size),
                }
            }
        }
    };
}

operation!(Add, add, add);
operation!(Sub, sub, add);
operation!(Mul, mul, mul);
