//! The richnesses and overlaps that are simulated, and the weights that interpolate between them.

use std::ops::Range;

/// A side is measured in this many lanes, whose sets lie evenly round the order of the tips.
const REPLICATES: u32 = 3;

/// Sweeps of a small pool are cheap, and few of them can understate their own scatter.
const FEWEST_VISITS: u64 = 1 << 16;

/// What is simulated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Node {
    /// m, v and k at this richness.
    Side(u32),
    /// x of two samples, of which the poorer has `alone` taxa to itself.
    Cross { poorer: u32, richer: u32, alone: u32 },
}

/// Places in a random order of a segment's tips. They wrap round its end.
pub(super) struct Lane {
    pub members: Range<u32>,
    /// The tips whose distances to the members are added up.
    pub measured: Range<u32>,
}

impl Node {
    pub fn cross(a: u32, b: u32, alone: u32) -> Self {
        Self::Cross { poorer: a.min(b), richer: a.max(b), alone }
    }

    /// A sweep cuts the pool into 4 to this power segments, each of which gives one draw.
    pub fn depth(self, tips: u32) -> u8 {
        let needed = match self {
            Self::Side(richness) => 6 * u64::from(richness),
            Self::Cross { richer, alone, .. } => u64::from(richer + alone),
        };
        (u64::from(tips) / needed.max(16)).max(1).ilog(4) as u8
    }

    /// The fewest sweeps that show each tip in each role in which it alone could matter.
    pub fn fewest_sweeps(self, tips: u32) -> u64 {
        let segment = u64::from(tips >> (2 * self.depth(tips)));
        match self {
            Self::Side(1) | Self::Cross { poorer: 1, .. } => 8 * segment,
            Self::Side(richness) => 4 * u64::from(tips / (tips - richness)),
            Self::Cross { .. } => 0,
        }
        .max(16)
        .max(FEWEST_VISITS / u64::from(tips))
    }

    pub fn lane_count(self) -> usize {
        if let Self::Side(_) = self { REPLICATES as usize } else { 2 }
    }

    pub fn lanes(self, segment: u32) -> Vec<Lane> {
        match self {
            Self::Side(richness) => {
                let starts = (0..REPLICATES).map(|replicate| replicate * (segment / REPLICATES));
                let lane = |start: u32| Lane {
                    members: start..start + richness,
                    measured: start + richness..start + segment,
                };
                starts.map(lane).collect()
            }
            Self::Cross { poorer, richer, alone } => vec![
                Lane { members: alone..alone + richer, measured: 0..alone },
                Lane { members: 0..poorer, measured: poorer..alone + richer },
            ],
        }
    }
}

/// One node of a stencil.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub richness: u32,
    pub weight: f64,
    /// Its weight less that in a stencil of one point fewer. The difference bounds the error.
    pub last_term: f64,
}

/// The points for one richness: `fine` for its side, and `coarse` for x.
#[derive(Debug, Clone)]
pub(super) struct Stencils {
    pub fine: Vec<Point>,
    pub coarse: Vec<Point>,
}

pub(super) struct Grid {
    pub tips: u32,
    fine: Vec<u32>,
    coarse: Vec<u32>,
}

impl Grid {
    pub fn new(tips: u32) -> Self {
        // Nearer the whole pool, a sweep would measure too few tips.
        let top = tips - (tips / 16).max(2);
        let nodes = |whole: u32, growth: f64, parts: u32| {
            let mut nodes = vec![1];
            while let Some(&last) = nodes.last().filter(|&&last| last < top) {
                let step = if last < whole {
                    1
                } else {
                    ((f64::from(last) * growth) as u32).min(tips / parts).max(1)
                };
                nodes.push(if last + step + step / 2 > top { top } else { last + step });
            }
            nodes
        };
        Self { tips, fine: nodes(8, 0.41, 8), coarse: nodes(4, 1.0, 4) }
    }

    pub fn stencils(&self, richness: u32) -> Stencils {
        Stencils {
            fine: stencil(&self.fine, 6, richness),
            coarse: stencil(&self.coarse, 4, richness),
        }
    }

    /// The most taxa that the poorer of two samples can have to itself.
    pub fn most_alone(&self, a: u32, b: u32) -> u32 {
        a.min(b).min(self.tips - a.max(b))
    }

    /// The numbers of those that are simulated, of which only the first count if the most is under
    /// three; and that most.
    pub fn overlaps(&self, a: u32, b: u32) -> ([u32; 3], u32) {
        let most = self.most_alone(a, b);
        (if most <= 3 { [1, 2, 3] } else { [(most + 2) / 5, (3 * most + 2) / 5, most] }, most)
    }
}

/// A polynomial in the logarithm of richness, through the nearest nodes. A single taxon is no part
/// of the curve, as only there does one long tip move every distance.
fn stencil(nodes: &[u32], points: usize, richness: u32) -> Vec<Point> {
    let above = match nodes.binary_search(&richness) {
        Ok(_) => return vec![Point { richness, weight: 1.0, last_term: 0.0 }],
        Err(above) => above,
    };
    let first = above.saturating_sub(points / 2).min(nodes.len().saturating_sub(points)).max(1);
    let nodes = &nodes[first..nodes.len().min(first + points)];
    let places: Vec<f64> = nodes.iter().map(|&node| f64::from(node).ln()).collect();
    let at = f64::from(richness).ln();
    let skipped = usize::from(at - places[0] > places[places.len() - 1] - at);
    let fewer = skipped..places.len() - 1 + skipped;
    let point = |(place, &richness): (usize, &u32)| {
        let weight = lagrange(&places, place, at);
        let lesser = if fewer.contains(&place) {
            lagrange(&places[fewer.clone()], place - skipped, at)
        } else {
            0.0
        };
        Point { richness, weight, last_term: weight - lesser }
    };
    nodes.iter().enumerate().map(point).collect()
}

/// The weight of one of `places` in the polynomial through them all.
pub(super) fn lagrange(places: &[f64], own: usize, at: f64) -> f64 {
    let others = places.iter().enumerate().filter(|other| other.0 != own);
    let product = |[above, below]: [f64; 2], (_, other): (usize, &f64)| {
        [above * (at - other), below * (places[own] - other)]
    };
    let [above, below] = others.fold([1.0; 2], product);
    above / below
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn stencils_are_exact_for_polynomials_and_cover_every_richness() {
        for tips in [8, 9, 17, 100, 5000] {
            let grid = Grid::new(tips);
            for richness in 1..tips {
                let Stencils { fine, coarse } = grid.stencils(richness);
                for points in [fine, coarse] {
                    let curve = |richness: u32| f64::from(richness).ln().powi(3);
                    let sum: f64 =
                        points.iter().map(|point| point.weight * curve(point.richness)).sum();
                    assert_close(sum, curve(richness), 1e-9);
                    assert!(points.iter().all(|point| point.richness <= tips - 2));
                }
            }
        }
    }
}
