//! Weighted draws in constant time, by Walker's alias method.
//!
//! Unlike that of `rand_distr`, this table takes one random word for a draw, and no branch.

use std::hint::select_unpredictable;

use rand::Rng;

use crate::random::Generator;

/// The height of a column.
const FULL: f64 = (1u64 << 32) as f64;

/// A column for each item: the item's own part, and another item that fills it up.
#[derive(Debug)]
pub(super) struct AliasTable {
    columns: Vec<(u32, u32)>,
}

impl AliasTable {
    /// Takes positive weights, and their sum.
    pub fn new(weights: &[f64], total: f64) -> Self {
        let rounded = |(own, other): (f64, u32)| ((own * FULL).round() as u32, other);
        Self { columns: exact_columns(weights, total).into_iter().map(rounded).collect() }
    }

    #[inline(always)]
    pub fn draw(&self, generator: &mut Generator) -> u32 {
        // The product's whole part picks the column, and its fraction the level in it.
        let product = u128::from(generator.next_u64()) * self.columns.len() as u128;
        let (item, level) = ((product >> 64) as u32, (product >> 32) as u32);
        let (own, other) = self.columns[item as usize];
        select_unpredictable(level < own, item, other)
    }
}

/// The columns, of height 1, before they are rounded to save memory.
fn exact_columns(weights: &[f64], total: f64) -> Vec<(f64, u32)> {
    let to_height = weights.len() as f64 / total;
    let mut columns: Vec<(f64, u32)> =
        weights.iter().zip(0..).map(|(weight, item)| (weight * to_height, item)).collect();
    let (short, tall): (Vec<u32>, Vec<u32>) =
        (0..weights.len() as u32).partition(|&item| columns[item as usize].0 < 1.0);
    let (mut short, mut cut_down) = (short.into_iter(), None);
    for donor in tall {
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
    columns
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;
    use crate::testing::assert_close;

    #[test]
    fn columns_add_up_to_the_weights() {
        let generator = &mut stream(1, &[]);
        for (items, spread) in [(1, 1.0), (2, 5.0), (300, 20.0), (49, 0.0), (100, 0.1), (7, 2.0)] {
            let weight = |_| 0.1 * (spread * generator.random::<f64>()).exp();
            let weights: Vec<f64> = (0..items).map(weight).collect();
            let total = weights.iter().sum();
            let (exact, table) = (exact_columns(&weights, total), AliasTable::new(&weights, total));
            let mut areas = vec![0.0; items];
            for (item, &(own, other)) in exact.iter().enumerate() {
                areas[item] += own.min(1.0);
                areas[other as usize] += 1.0 - own.min(1.0);
                let (rounded, its_other) = table.columns[item];
                assert!((f64::from(rounded) - own.min(1.0) * FULL).abs() <= 1.0);
                assert_eq!(its_other, other);
            }
            for (area, weight) in areas.iter().zip(weights) {
                assert_close(*area, weight / total * items as f64, 1e-12);
            }
        }
    }
}
