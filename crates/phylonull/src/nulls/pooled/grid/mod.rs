//! The four functions at any richness, on a tree or a matrix.
//!
//! They are simulated by [`sweeps`] at the [`nodes`] of a grid, and interpolated.

mod lookup;
mod nodes;
mod segments;
mod series;
mod sweeps;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::lookup::{Lookup, Query, Reading};
use self::nodes::{Grid, Node, Stencils};
use self::series::Series;
use self::sweeps::Sweeper;
use super::identity::{Estimate, MARGIN, Part, PooledMoments, Side, doublings_for};
use super::{Search, Setting};
use crate::{Progress, Result};

/// The share of a distance, and of its square, that single precision may lose.
const SINGLE_ROUNDING: f64 = 3e-7;

/// In a pool of up to so many tips, the functions are too ragged to interpolate.
const SMALL_POOL: u32 = 32;

/// The pairs that share their readings.
const CHUNK: usize = 4096;

/// The three parts of a pair's moments: each side's m, v and k, and x. Each has its own level,
/// which doubles the draws, and each may need a node of its own.
#[derive(Debug, Clone, Copy, Default)]
struct Effort {
    levels: [u8; 3],
    is_exact: [bool; 3],
    /// Whether a higher level would be too dear.
    is_spent: [bool; 3],
}

impl Effort {
    /// `None` for a part that has no taxa.
    fn query(self, part: usize, sides: &[Side; 2]) -> Option<Query> {
        let (richnesses, alone) = (sides.map(|it| it.target), sides[0].taxa.min(sides[1].taxa));
        let (taxa, interpolated, node) = match sides.get(part) {
            Some(side) => (side.taxa, Query::Side(side.target), Node::Side(side.target)),
            None => (
                alone,
                Query::Cross { richnesses, alone },
                Node::cross(richnesses[0], richnesses[1], alone),
            ),
        };
        (taxa > 0).then_some(if self.is_exact[part] { Query::Exact(node) } else { interpolated })
    }
}

/// For each node, the number of doublings of its sweeps that some pair waits for.
type Wants = FxHashMap<Node, u8>;

pub(super) struct GridNull<'a> {
    sweeper: Sweeper<'a>,
    grid: Grid,
    stencils: FxHashMap<u32, Stencils>,
    series: FxHashMap<Node, Series>,
}

impl<'a> GridNull<'a> {
    pub fn new(setting: &Setting<'a>) -> Self {
        let (stencils, series) = Default::default();
        let grid = Grid::new(setting.distances.tips() as u32);
        Self { sweeper: Sweeper::new(setting), grid, stencils, series }
    }

    /// The moments of each pair, or `None` where they cannot be had within the bound.
    pub fn moments(
        &mut self,
        setting: &Setting,
        pairs: &[[Side; 2]],
        progress: &Progress,
    ) -> Result<Vec<Option<PooledMoments>>> {
        for side in pairs.iter().flatten() {
            self.stencils.entry(side.target).or_insert_with(|| self.grid.stencils(side.target));
        }
        let first = Effort { is_exact: [self.grid.tips <= SMALL_POOL; 3], ..Effort::default() };
        let mut searches = vec![Search::Open(first); pairs.len()];
        loop {
            let chunks = searches.par_chunks_mut(CHUNK).zip(pairs.par_chunks(CHUNK));
            let wants = chunks.map(|(searches, pairs)| {
                let mut lookup = Lookup::new(self);
                for (state, pair) in searches.iter_mut().zip(pairs) {
                    while let Search::Open(effort) = *state
                        && let Some(next) = step(setting, &mut lookup, pair, effort)
                    {
                        *state = next;
                    }
                }
                lookup.wants
            });
            let wants = wants.reduce(Wants::default, |mut all, more| {
                more.into_iter().for_each(|(node, doublings)| want(&mut all, node, doublings));
                all
            });
            if wants.is_empty() {
                break;
            }
            self.sweeper.extend(&mut self.series, &wants, &setting.rare, progress)?;
        }
        Ok(searches.into_iter().map(Search::found).collect())
    }
}

/// Ends a pair's search, or raises the effort for the part with the largest error; `None` if a node
/// must first have more sweeps.
fn step(
    setting: &Setting,
    lookup: &mut Lookup,
    sides: &[Side; 2],
    mut effort: Effort,
) -> Option<Search<Effort>> {
    let (mut found, mut is_waiting) = ([[Estimate::default(); 3]; 3], false);
    for (part, found) in found.iter_mut().enumerate() {
        match effort.query(part, sides).map(|query| lookup.read(query, effort.levels[part])) {
            None => {}
            Some(Reading::Ready(estimates)) => *found = estimates,
            Some(Reading::Waiting) => is_waiting = true,
            Some(Reading::TooDear) if effort.levels[part] == 0 => return Some(Search::Done(None)),
            Some(Reading::TooDear) => {
                (effort.levels[part], effort.is_spent[part]) = (effort.levels[part] - 1, true);
                return Some(Search::Open(effort));
            }
        }
    }
    if is_waiting {
        return None;
    }
    let functions = [found[0], found[1]];
    let x = with_doubts(found[2][0], sides, &functions, effort.levels[2]);
    let parts = Part::all(sides, &functions, x);
    let mut whole = Part::whole(&parts);
    // Negative lengths cancel, and so round as the longest branch does.
    let size = whole.mean.value
        + (sides[0].total + sides[1].total) * f64::from(setting.has_negative_lengths);
    let squares =
        sides.iter().zip(&functions).map(|(side, [m, ..])| side.squares * m.value.powi(2));
    let rounding = [size, squares.sum()].map(|size| SINGLE_ROUNDING * size);
    whole.mean.bias += rounding[0];
    whole.variance.bias += rounding[1];
    if let Some(moments) = whole.within(setting.bound, setting.unit) {
        return Some(Search::Done(Some(moments)));
    }

    let units = setting.bound.shares([1.0; 2], whole.scale());
    let failing = usize::from(whole.variance.error() * units[1] >= whole.mean.error() * units[0]);
    let share =
        |part: usize, of: fn(Estimate) -> f64| parts[part].errors(of)[failing] * units[failing];
    let (noise, bias) =
        (|part| share(part, |it| MARGIN * it.noise), |part| share(part, |it| it.bias));
    // Pairs seldom share a node of x, so it must be worth its sweeps.
    let can_be_exact = |part: usize| !effort.is_exact[part] && (part < 2 || bias(2) > 0.3);
    // What more effort could take off each part's error.
    let gains = [0, 1, 2].map(|part| {
        noise(part) * f64::from(!effort.is_spent[part]) + bias(part) * f64::from(can_be_exact(part))
    });
    // The sides' errors add up, so x must outweigh them both.
    let worst = if gains[2] > gains[0] + gains[1] { 2 } else { usize::from(gains[1] > gains[0]) };
    let is_stuck = (0..2).any(|it| rounding[it] * units[it] > 0.5)
        || (0..3).any(|part| share(part, Estimate::error) - gains[part] > 0.9);
    if is_stuck || !(gains[worst] > 0.05 && gains[worst].is_finite()) {
        return Some(Search::Done(None));
    } else if can_be_exact(worst) && 2.0 * bias(worst) > gains[worst] {
        effort.is_exact[worst] = true;
    } else {
        effort.levels[worst] += doublings_for(noise(worst));
    }
    Some(Search::Open(effort))
}

fn want(wants: &mut Wants, node: Node, doublings: u8) {
    let most = wants.entry(node).or_default();
    *most = doublings.max(*most);
}

/// The draws of x may have missed the few tips that make the sides vary, so its noise is at least
/// what their variances imply.
fn with_doubts(
    x: Estimate,
    sides: &[Side; 2],
    functions: &[[Estimate; 3]; 2],
    level: u8,
) -> Estimate {
    let spread = |side: usize| {
        let (taxa, [_, v, k]) = (f64::from(sides[side].taxa.max(1)), functions[side]);
        (v.value / taxa + k.value * (1.0 - 1.0 / taxa)).max(0.0)
    };
    let noise = x.noise.max((spread(0) * spread(1) / series::draws(level)).sqrt());
    Estimate { noise, ..x }
}
