//! Weighted draws in constant time, by Walker's alias method.
//!
//! A table is built for every sample in every run and then serves a few draws for each item. So,
//! unlike that of `rand_distr`, this one keeps its memory and takes one random word for a draw.

use std::hint::select_unpredictable;

use rand::Rng;

use crate::random::Generator;

/// A column of unit height for each item: the item's own part, and another item that fills it up.
#[derive(Debug, Default)]
pub(super) struct AliasTable {
    columns: Vec<(f64, u32)>,
    /// The items below the mean weight, and from the far end the others.
    order: Vec<u32>,
}

impl AliasTable {
    /// Takes positive weights, and their sum.
    pub fn fill(&mut self, weights: &[f64], total: f64) {
        let Self { columns, order } = self;
        let to_height = weights.len() as f64 / total;
        columns.clear();
        columns.extend(weights.iter().zip(0..).map(|(weight, item)| (weight * to_height, item)));
        order.resize(weights.len(), 0);
        let (mut short, mut tall) = (0, weights.len());
        for &(height, item) in columns.iter() {
            (order[short], order[tall - 1]) = (item, item);
            short += usize::from(height < 1.0);
            tall -= usize::from(height >= 1.0);
        }
        let (short, tall) = order.split_at(short);
        let (mut short, mut cut_down) = (short.iter().copied(), None);
        for &donor in tall {
            let mut height = columns[donor as usize].0;
            for item in cut_down.take().into_iter().chain(&mut short) {
                columns[item as usize].1 = donor;
                height -= 1.0 - columns[item as usize].0;
                if height < 1.0 {
                    (columns[donor as usize].0, cut_down) = (height, Some(donor));
                    break;
                }
            }
        }
    }

    #[inline(always)]
    pub fn draw(&self, generator: &mut Generator) -> usize {
        // The product's whole part picks the column, and its fraction the level in it.
        let product = u128::from(generator.next_u64()) * self.columns.len() as u128;
        let (item, word) = ((product >> 64) as usize, product as u64);
        let (own, other) = self.columns[item];
        let level = (word >> 11) as f64 / (1u64 << 53) as f64;
        select_unpredictable(level < own, item, other as usize)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;
    use crate::testing::assert_close;

    #[test]
    fn columns_add_up_to_the_weights() {
        let (mut table, generator) = (AliasTable::default(), &mut stream(1, &[]));
        for (items, spread) in [(1, 1.0), (2, 5.0), (300, 20.0), (49, 0.0), (100, 0.1), (7, 2.0)] {
            let weight = |_| 0.1 * (spread * generator.random::<f64>()).exp();
            let weights: Vec<f64> = (0..items).map(weight).collect();
            let total = weights.iter().sum();
            table.fill(&weights, total);
            let mut areas = vec![0.0; items];
            for (item, &(own, other)) in table.columns.iter().enumerate() {
                areas[item] += own.min(1.0);
                areas[other as usize] += 1.0 - own.min(1.0);
            }
            for (area, weight) in areas.iter().zip(weights) {
                assert_close(*area, weight / total * items as f64, 1e-12);
            }
        }
    }
}
