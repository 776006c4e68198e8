//! A node's estimates after each doubling of its sweeps, with standard errors from their scatter.

use super::nodes::Node;
use crate::nulls::pooled::identity::Estimate;

/// The draws of level 0, as a power of two.
pub(super) const FIRST_DRAWS: u8 = 4;

/// The fewest draws behind a node's estimate at this level.
pub(super) fn draws(level: u8) -> f64 {
    2f64.powi((FIRST_DRAWS + level).into())
}

/// The means of one sweep. Of a side: D, D², and the product of D at two tips. Of a cross: the two
/// directions' D, and their product.
pub(super) type SweepMeans = [f64; 3];

#[derive(Debug, Clone)]
pub(super) struct Series {
    node: Node,
    /// The doublings of its sweeps that level 0 would take, which may be negative, and the fewest.
    doublings: (i32, i32),
    pub sweeps: u64,
    /// Sums are of the differences from the first sweep, so that they keep their digits.
    origin: SweepMeans,
    sums: [f64; 3],
    products: [[f64; 3]; 3],
    estimates: Vec<[Estimate; 3]>,
}

impl Series {
    pub fn new(node: Node, tips: u32) -> Self {
        let fewest = node.fewest_sweeps(tips).next_power_of_two().ilog2() as i32;
        let doublings = (i32::from(FIRST_DRAWS) - 2 * i32::from(node.depth(tips)), fewest);
        let (sweeps, origin, sums, products, estimates) = Default::default();
        Self { node, doublings, sweeps, origin, sums, products, estimates }
    }

    /// A level takes two to this power sweeps.
    pub fn doublings(&self, level: u8) -> u8 {
        (self.doublings.0 + i32::from(level)).max(self.doublings.1) as u8
    }

    /// m, v and k, or x and two zeros; or `None` if the level takes more sweeps.
    pub fn at(&self, level: u8) -> Option<[Estimate; 3]> {
        self.estimates.get(usize::from(self.doublings(level))).copied()
    }

    /// `unseen` gives, for a number of sweeps, the noise of v and k that their scatter cannot show.
    pub fn add(&mut self, means: SweepMeans, unseen: impl Fn(u64) -> [f64; 2]) {
        if self.sweeps == 0 {
            self.origin = means;
        }
        let shifted = [0, 1, 2].map(|mean| means[mean] - self.origin[mean]);
        for (row, own) in shifted.into_iter().enumerate() {
            self.sums[row] += own;
            (0..3).for_each(|column| self.products[row][column] += own * shifted[column]);
        }
        self.sweeps += 1;
        if self.sweeps.is_power_of_two() {
            self.estimates.push(self.estimate(unseen(self.sweeps)));
        }
    }

    fn estimate(&self, unseen: [f64; 2]) -> [Estimate; 3] {
        let sweeps = self.sweeps as f64;
        let [a, b, c] = [0, 1, 2].map(|mean| self.origin[mean] + self.sums[mean] / sweeps);
        // Of two of those means.
        let covariance = |row: usize, column: usize| {
            (self.products[row][column] - self.sums[row] * self.sums[column] / sweeps)
                / (sweeps * (sweeps - 1.0))
        };
        let estimate = |value: f64, slopes: [f64; 3], unseen: f64| {
            let cells = (0..9)
                .map(|cell| slopes[cell / 3] * slopes[cell % 3] * covariance(cell / 3, cell % 3));
            // A standard error from few sweeps is itself uncertain.
            let noise = cells.sum::<f64>().max(0.0).sqrt() * (1.0 + 3.0 / sweeps);
            Estimate { value, noise: noise.hypot(unseen), bias: 0.0 }
        };
        match self.node {
            Node::Side(_) => {
                let square = a * a - covariance(0, 0);
                [
                    estimate(a, [1.0, 0.0, 0.0], 0.0),
                    estimate(b - square, [-2.0 * a, 1.0, 0.0], unseen[0]),
                    estimate(c - square, [-2.0 * a, 0.0, 1.0], unseen[1]),
                ]
            }
            Node::Cross { .. } => {
                let x = estimate(c - a * b + covariance(0, 1), [-b, -a, 1.0], 0.0);
                [x, Estimate::default(), Estimate::default()]
            }
        }
    }
}
