//! Reading the functions off the nodes, and noting the nodes that lack sweeps.

use rustc_hash::FxHashMap;

use super::nodes::{Node, lagrange};
use super::{GridNull, Wants, want};
use crate::nulls::pooled::identity::Estimate;

/// The share of x that its interpolation may miss.
const CROSS_BIAS: f64 = 0.015;

/// The same where two richnesses add up to this share of the pool, as the least overlap has a kink.
const CROWDED_BIAS: f64 = 0.15;
const CROWDED: f64 = 0.7;

/// What a pair asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Query {
    /// m, v and k, interpolated.
    Side(u32),
    /// x at two richnesses, of which the lesser has `alone` taxa to itself.
    Cross { richnesses: [u32; 2], alone: u32 },
    /// m, v and k, or x, from a node of its own.
    Exact(Node),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Reading {
    /// m, v and k, or x and two zeros.
    Ready([Estimate; 3]),
    Waiting,
    TooDear,
}

pub(super) struct Lookup<'a> {
    null: &'a GridNull<'a>,
    /// Poor samples ask for the same again and again.
    readings: FxHashMap<(Query, u8), Reading>,
    /// The nodes that the present query lacks.
    lacking: Vec<Node>,
    pub wants: Wants,
}

impl<'a> Lookup<'a> {
    pub fn new(null: &'a GridNull<'a>) -> Self {
        let (readings, lacking, wants) = Default::default();
        Self { null, readings, lacking, wants }
    }

    pub fn read(&mut self, query: Query, level: u8) -> Reading {
        if let Some(&reading) = self.readings.get(&(query, level)) {
            return reading;
        }
        self.lacking.clear();
        let found = match query {
            Query::Exact(node) => self.node(node, level),
            Query::Side(richness) => self.side(richness, level),
            Query::Cross { richnesses, alone } => {
                [self.cross(richnesses, alone, level), Estimate::default(), Estimate::default()]
            }
        };
        let doublings = |&node: &Node| Some((node, self.null.sweeper.doublings(node, level)?));
        let reading = match self.lacking.iter().map(doublings).collect::<Option<Vec<_>>>() {
            None => Reading::TooDear,
            Some(lacking) if lacking.is_empty() => Reading::Ready(found),
            Some(lacking) => {
                lacking.into_iter().for_each(|(node, own)| want(&mut self.wants, node, own));
                Reading::Waiting
            }
        };
        self.readings.insert((query, level), reading);
        reading
    }

    fn node(&mut self, node: Node, level: u8) -> [Estimate; 3] {
        let found = self.null.series.get(&node).and_then(|series| series.at(level));
        found.unwrap_or_else(|| {
            self.lacking.push(node);
            Default::default()
        })
    }

    fn side(&mut self, richness: u32, level: u8) -> [Estimate; 3] {
        let mut sums = [Weighted::default(); 3];
        for point in &self.null.stencils[&richness].fine {
            for (sum, estimate) in sums.iter_mut().zip(self.node(Node::Side(point.richness), level))
            {
                sum.add(estimate, point.weight, point.last_term);
            }
        }
        sums.map(Weighted::estimate)
    }

    fn cross(&mut self, [a, b]: [u32; 2], alone: u32, level: u8) -> Estimate {
        let null = self.null;
        let share = f64::from(alone) / f64::from(null.grid.most_alone(a, b));
        let mut sum = Weighted::default();
        for first in &null.stencils[&a].coarse {
            for second in &null.stencils[&b].coarse {
                let (counts, most) = null.grid.overlaps(first.richness, second.richness);
                // x falls about as the geometric mean of the richnesses grows.
                let ratio = f64::from(first.richness) * f64::from(second.richness)
                    / (f64::from(a) * f64::from(b));
                let weight = first.weight * second.weight * ratio.sqrt();
                let places = counts.map(f64::from);
                let places = &places[..(most as usize).min(places.len())];
                for (place, &alone) in counts[..places.len()].iter().enumerate() {
                    let [x, ..] =
                        self.node(Node::cross(first.richness, second.richness, alone), level);
                    sum.add(x, weight * lagrange(places, place, share * f64::from(most)), 0.0);
                }
            }
        }
        let is_crowded = f64::from(a + b) >= CROWDED * f64::from(null.grid.tips);
        Estimate {
            bias: if is_crowded { CROWDED_BIAS } else { CROSS_BIAS } * sum.value.abs(),
            ..sum.estimate()
        }
    }
}

/// An interpolated value. Its nodes share some draws, so their noise is taken as whichever is
/// larger: that of independent nodes, or of nodes that move as one.
#[derive(Debug, Clone, Copy, Default)]
struct Weighted {
    value: f64,
    together: f64,
    apart: f64,
    last_term: f64,
}

impl Weighted {
    fn add(&mut self, estimate: Estimate, weight: f64, last_term: f64) {
        self.value += weight * estimate.value;
        self.together += weight * estimate.noise;
        self.apart += (weight * estimate.noise).powi(2);
        self.last_term += last_term * estimate.value;
    }

    fn estimate(self) -> Estimate {
        let noise = self.together.abs().max(self.apart.sqrt());
        Estimate { value: self.value, noise, bias: self.last_term.abs() }
    }
}
