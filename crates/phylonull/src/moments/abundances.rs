//! Sums of products of powers of one sample's abundances, over distinct taxa: O(r).
//!
//! Getting them from power sums alone cancels badly when a few taxa dominate. So the heaviest taxa
//! are added one by one, where every term is positive, and power sums serve only the rest.

use std::sync::LazyLock;

use twofloat::TwoFloat;

use crate::arithmetic::{ONE, ZERO, power_of_two};

/// Four pairs have eight ends, so no product has more factors, or a higher degree, than this.
const DEGREE: usize = 8;

/// A list of exponents, and the lists that its sum is built from, as places in [`PRODUCTS`].
struct Product {
    /// Descending.
    exponents: Vec<u8>,
    /// The list without each exponent in turn.
    without: Vec<usize>,
    /// The list with its last exponent added to each of the others in turn.
    merged: Vec<usize>,
}

/// Every list of exponents that add up to at most [`DEGREE`], shorter lists first.
static PRODUCTS: LazyLock<Vec<Product>> = LazyLock::new(|| {
    let mut products = vec![Product { exponents: vec![], without: vec![], merged: vec![] }];
    let mut next = 0;
    while let Some(start) = products.get(next).map(|product| product.exponents.clone()) {
        let room = DEGREE as u8 - start.iter().sum::<u8>();
        for last in 1..=start.last().map_or(room, |&least| least.min(room)) {
            let exponents = [&start[..], &[last]].concat();
            let without = |i: usize| [&exponents[..i], &exponents[i + 1..]].concat();
            let merged = |i: usize| [&start[..i], &[start[i] + last], &start[i + 1..]].concat();
            products.push(Product {
                without: (0..=start.len()).map(|i| place(&products, &without(i))).collect(),
                merged: (0..start.len()).map(|i| place(&products, &merged(i))).collect(),
                exponents,
            });
        }
        next += 1;
    }
    products
});

fn place(products: &[Product], exponents: &[u8]) -> usize {
    let mut buffer = [0; DEGREE];
    let sorted = &mut buffer[..exponents.len()];
    sorted.copy_from_slice(exponents);
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    let place = products.iter().position(|product| product.exponents == sorted);
    place.expect("shorter lists are made first")
}

/// Σ nᵢᵃ·nⱼᵇ·… over distinct taxa i, j, …, for abundances n in some common unit.
pub(crate) struct DistinctSums(Vec<TwoFloat>);

impl DistinctSums {
    /// Takes each abundance, in descending order, with the number of taxa that have it. There are
    /// at least two taxa.
    pub fn new(descending: &[(f64, usize)]) -> Self {
        let each = descending.iter().flat_map(|&(n, taxa)| std::iter::repeat_n(n, taxa));
        let mut heaviest: Vec<f64> = each.take(DEGREE).collect();
        // More dominance than this changes no digit, and its fourth power could overflow.
        heaviest[0] = heaviest[0].min(1e60 * heaviest[1]);
        // The heaviest pair sets the size of the statistic.
        let unit = power_of_two(heaviest[0].sqrt() * heaviest[1].sqrt());
        let powers = |abundance: f64| {
            let mut powers = [ONE; DEGREE + 1];
            (0..DEGREE).for_each(|a| powers[a + 1] = powers[a] * (abundance / unit));
            powers
        };

        let (mut power_sums, mut skipped) = ([ZERO; DEGREE + 1], 0);
        for &(abundance, taxa) in descending {
            let skip = taxa.min(DEGREE - skipped);
            skipped += skip;
            if taxa > skip {
                for (sum, power) in power_sums.iter_mut().zip(powers(abundance)) {
                    *sum += power * (taxa - skip) as f64;
                }
            }
        }
        let mut sums = vec![ONE];
        for Product { exponents, without, merged } in &PRODUCTS[1..] {
            let last = exponents.len() - 1;
            let free = power_sums[usize::from(exponents[last])] * sums[without[last]];
            sums.push(merged.iter().fold(free, |sum, &coinciding| sum - sums[coinciding]));
        }

        for powers in heaviest.into_iter().map(powers) {
            for (index, product) in PRODUCTS.iter().enumerate().rev() {
                for (&exponent, &others) in product.exponents.iter().zip(&product.without) {
                    sums[index] = sums[index] + powers[usize::from(exponent)] * sums[others];
                }
            }
        }
        Self(sums)
    }

    /// The sum with these exponents, in any order.
    pub fn get(&self, exponents: &[u8]) -> TwoFloat {
        self.0[place(&PRODUCTS, exponents)]
    }
}
