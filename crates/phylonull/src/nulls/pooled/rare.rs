//! What draws may never have seen: a clade on a long stem that a sample nearly always reaches.
//!
//! When a sample does miss it, all its tips are far at once. That can be much of the variance and
//! yet leave no trace in the scatter of the draws, so it is worked out from the clades' sizes.
//! It costs one pass over a tree, or the sorting of some rows of a matrix.

use crate::data::PoolDistances;

/// A miss that is expected this often shows in the scatter.
const SEEN: f64 = 8.0;

const MOST_ROWS: usize = 512;

pub(super) struct RareMisses {
    tips: f64,
    /// For each size of clade, the sum of the fourth powers of the jumps when one is missed.
    jumps: Vec<(f64, f64)>,
}

impl RareMisses {
    pub fn new(distances: &PoolDistances, unit: f64) -> Self {
        let tips = distances.tips();
        let mut jumps = vec![0.0; tips];
        match distances {
            PoolDistances::Tree(tree) => {
                for edge in tree.edges() {
                    let (size, jump) = (tree.sizes[edge] as usize, 2.0 * tree.lengths[edge] / unit);
                    [size, tips - size].into_iter().for_each(|side| jumps[side] += jump.powi(4));
                }
            }
            PoolDistances::Matrix(square) => {
                let step = tips.div_ceil(MOST_ROWS);
                for taxon in (0..tips).step_by(step) {
                    let mut row = square.row(taxon).to_vec();
                    row.sort_unstable_by(f64::total_cmp);
                    // Each taxon of a cluster finds the same gap.
                    for (size, two) in (1..).zip(row.windows(2)) {
                        jumps[size] +=
                            ((two[1] - two[0]) / unit).powi(4) * step as f64 / size as f64;
                    }
                }
            }
        }
        let jumps = (0..).map(f64::from).zip(jumps).filter(|clade| clade.1 > 0.0).collect();
        Self { tips: tips as f64, jumps }
    }

    /// The standard errors that they add to v and k, after so many random sets of this richness.
    pub fn noise(&self, richness: u32, sets: f64) -> [f64; 2] {
        let (richness, mut squares) = (f64::from(richness), [0.0; 2]);
        let outside = self.tips - richness;
        for &(size, jumps) in self.jumps.iter().take_while(|clade| clade.0 <= outside) {
            let chance = (size * (outside / self.tips).ln())
                .min(richness * (-size / self.tips).ln_1p())
                .exp();
            if chance * sets < SEEN {
                // At worst its whole share is missed; but that is a bound, and no standard error.
                let doubt = jumps * (chance * chance).min(chance / sets) / 4.0;
                let share = size / outside;
                squares[0] += doubt * share.powi(2);
                squares[1] += doubt * (share * (size - 1.0) / outside).powi(2);
            }
            if chance < 1e-30 {
                break;
            }
        }
        squares.map(f64::sqrt)
    }
}
