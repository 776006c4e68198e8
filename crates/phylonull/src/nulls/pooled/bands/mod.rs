//! The four functions for two rich samples on a tree.
//!
//! A band is a tenfold range of richness. In it m and v are exact, from the tips'
//! [`NeighbourRanks`]. k and x, in units of v, are smooth there, and are fitted by [`regression`] to 32
//! random [`sets`] and all their pairs, which one sweep gives.

mod regression;
mod sets;
#[cfg(test)]
mod tests;

use std::array::from_fn;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::regression::{Coefficients, Curve, Regression};
use self::sets::{LANES, PARCELS, RANGE, Scratch, Sets, Sums};
use super::identity::{Estimate, MARGIN, Part, PooledMoments, Side, doublings_for};
use super::{NeighbourRanks, STREAM, Search, Setting};
use crate::data::PoolDistances;
use crate::pairs::workers::Workers;
use crate::random::stream;
use crate::tree::BinaryTree;
use crate::{Progress, Result};

/// The sweeps of level 0. Each level doubles them.
const FIRST_SWEEPS: usize = 32;
/// A band may take so many, or on a small tree visit so many tips.
const MOST_SWEEPS: usize = 4096;
const MOST_VISITS: usize = 1 << 26;

/// The richnesses that a band serves, in parcels. A fit is at its worst at the ends of its range.
const SERVED: [usize; 2] = [13, 128];

/// The poorest set misses all the ranks of neighbours with a chance of e to minus this.
const REACH: usize = 12;
/// The most that those ranks may cost.
const MOST_STEPS: usize = 1 << 30;

/// Below this share of m, the root of v is lost in single precision.
const LEAST_SPREAD: f64 = 1e-3;

/// About so many of a sweep's sets tell of one richness.
const NEAR_SETS: usize = 4;

/// The terms of k and of x, and how many of them make the curve.
const K_TERMS: usize = 6;
const K_CURVE: usize = 4;
const X_TERMS: usize = 14;
const X_CURVE: usize = 8;

/// The bands of a pool, from the richest down. Each is made when a pair first needs it.
pub(super) struct Bands<'a> {
    tree: Option<&'a BinaryTree>,
    parcel_sizes: Vec<usize>,
    bands: Vec<Option<Band>>,
}

impl<'a> Bands<'a> {
    pub fn new(setting: &Setting<'a>) -> Self {
        let tree = match setting.distances {
            PoolDistances::Tree(tree) if !setting.has_negative_lengths => Some(tree),
            _ => None,
        };
        let sizes =
            std::iter::successors(Some(setting.distances.tips() / PARCELS), |it| Some(it / 4));
        let most = tree.map_or(0, |tree| NeighbourRanks::most_ranks(tree, MOST_STEPS));
        let is_usable = |&size: &usize| size >= 2 && tree.is_some_and(|it| ranks(it, size) <= most);
        let parcel_sizes: Vec<usize> = sizes.take_while(is_usable).collect();
        Self { tree, bands: parcel_sizes.iter().map(|_| None).collect(), parcel_sizes }
    }

    /// The moments of the pairs that lie in a band, and keep the bound in the first such.
    pub fn moments(
        &mut self,
        setting: &Setting,
        pairs: &[[Side; 2]],
        progress: &Progress,
    ) -> Result<Vec<Option<PooledMoments>>> {
        let mut found = vec![None; pairs.len()];
        let Some(tree) = self.tree else { return Ok(found) };
        let mut members = vec![Vec::new(); self.bands.len()];
        for (place, pair) in pairs.iter().enumerate() {
            let holds = |size: &usize| {
                let range = SERVED[0] * size..=SERVED[1] * size;
                pair.iter().all(|side| range.contains(&(side.target as usize)))
            };
            if let Some(band) = self.parcel_sizes.iter().position(holds) {
                members[band].push(place);
            }
        }
        for (number, places) in members.iter().enumerate().filter(|band| !band.1.is_empty()) {
            let band = match &mut self.bands[number] {
                Some(band) => band,
                empty => {
                    empty.insert(Band::new(setting, tree, self.parcel_sizes[number], progress)?)
                }
            };
            let pairs: Vec<_> = places.iter().map(|&place| &pairs[place]).collect();
            let moments = band.moments(setting, &pairs, progress)?;
            places.iter().zip(moments).for_each(|(&place, own)| found[place] = own);
        }
        Ok(found)
    }
}

fn ranks(tree: &BinaryTree, parcel_size: usize) -> usize {
    REACH * tree.tips() / (RANGE[0] * parcel_size)
}

/// What is known at one richness.
struct Functions {
    /// Its logarithm, with the band's range as −1 to 1.
    place: f64,
    m: Estimate,
    v: Estimate,
    /// For each level: k, and the part of its noise that the sweeps cannot show.
    k: Vec<(Estimate, f64)>,
}

struct Band {
    parcel_size: usize,
    neighbours: NeighbourRanks,
    design: Option<Design>,
    of_k: Vec<Coefficients<K_TERMS>>,
    of_x: Vec<Coefficients<X_TERMS>>,
    levels: Vec<(Curve<K_TERMS>, Curve<X_TERMS>)>,
    functions: FxHashMap<u32, Functions>,
}

impl Band {
    fn new(
        setting: &Setting,
        tree: &BinaryTree,
        parcel_size: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let neighbours =
            NeighbourRanks::new(tree, ranks(tree, parcel_size), setting.unit, progress)?;
        let design = Design::new(setting, tree, parcel_size, &neighbours);
        let (of_k, of_x, levels, functions) = Default::default();
        Ok(Self { parcel_size, neighbours, design, of_k, of_x, levels, functions })
    }

    fn moments(
        &mut self,
        setting: &Setting,
        pairs: &[&[Side; 2]],
        progress: &Progress,
    ) -> Result<Vec<Option<PooledMoments>>> {
        if self.design.is_none() {
            return Ok(vec![None; pairs.len()]);
        }
        for richness in pairs.iter().copied().flatten().map(|side| side.target) {
            self.functions.entry(richness).or_insert_with(|| {
                let [m, v] = self.neighbours.moments(richness, usize::MAX, setting.diameter);
                Functions { place: place(richness, self.parcel_size), m, v, k: Vec::new() }
            });
        }
        let (mut searches, mut wanted) = (vec![Search::Open(0); pairs.len()], Some(0));
        while let Some(level) = wanted {
            self.extend(setting, level, progress)?;
            let advance = |(search, pair): (&mut Search<u8>, &&[Side; 2])| {
                while let Search::Open(level) = *search {
                    if usize::from(level) >= self.levels.len() {
                        return Some(level);
                    }
                    *search = self.search(setting, pair, level);
                }
                None
            };
            wanted = searches.par_iter_mut().zip(pairs).with_min_len(256).filter_map(advance).max();
        }
        Ok(searches.into_iter().map(Search::found).collect())
    }

    /// Sweeps up to this level, and gives every richness its k there.
    fn extend(&mut self, setting: &Setting, level: u8, progress: &Progress) -> Result<()> {
        let Some(design) = &self.design else { return Ok(()) };
        let (first, end) = (self.of_k.len(), self.of_k.len().max(FIRST_SWEEPS << level));
        self.of_k.resize(end, [[0.0; K_TERMS]; 2]);
        self.of_x.resize(end, [[0.0; X_TERMS]; 2]);
        let tasks = self.of_k.iter_mut().zip(&mut self.of_x).zip(0..).skip(first);
        let mut workers = Workers::new(design.sets.scratch_bytes());
        workers.run(tasks, Scratch::default, |scratch, ((of_k, of_x), sweep)| {
            let place = [STREAM, STREAM - self.parcel_size as u64, sweep];
            let sums =
                design.sets.sweep(&design.standards, &mut stream(setting.seed, &place), scratch);
            (*of_k, *of_x) = design.fit(&sums);
            progress.check()
        })?;
        for sweeps in (self.levels.len()..=level.into()).map(|level| FIRST_SWEEPS << level) {
            self.levels.push((Curve::of(&self.of_k[..sweeps]), Curve::of(&self.of_x[..sweeps])));
        }
        for (&richness, own) in &mut self.functions {
            for (level, (curve, _)) in self.levels.iter().enumerate().skip(own.k.len()) {
                let k = curve.at(&k_terms(own.place)).times(own.v.value / f64::from(richness));
                let sets = (NEAR_SETS * (FIRST_SWEEPS << level)) as f64;
                let unseen = setting.rare.noise(richness, sets)[1];
                own.k.push((Estimate { noise: k.noise.hypot(unseen), ..k }, unseen));
            }
        }
        Ok(())
    }

    /// The moments at this level, or the level to try next.
    fn search(&self, setting: &Setting, sides: &[Side; 2], level: u8) -> Search<u8> {
        let ([a, b], at) = (sides.map(|side| &self.functions[&side.target]), usize::from(level));
        let product = f64::from(sides[0].target) * f64::from(sides[1].target);
        let overlap = f64::from(sides[1].target - sides[0].taxa) / product.sqrt();
        let x = self.levels[at].1.at(&x_terms([a.place, b.place], overlap));
        let mut x = x.times((a.v.value * b.v.value / product).sqrt());
        x.noise = (x.noise.powi(2) + a.k[at].1 * b.k[at].1).sqrt();
        let whole = Part::whole(&Part::all(sides, &[a, b].map(|it| [it.m, it.v, it.k[at].0]), x));
        if let Some(moments) = whole.within(setting.bound, setting.unit) {
            return Search::Done(Some(moments));
        }
        let shares =
            |of: fn(Estimate) -> f64| setting.bound.shares(whole.errors(of), whole.scale());
        let (noise, [of_mean, bias]) = (shares(|it| MARGIN * it.noise)[1], shares(|it| it.bias));
        // A misfit beyond the noise will stay.
        let is_hopeful = of_mean < 1.0 && bias < 1.0 + noise;
        let next = level + doublings_for(noise);
        let most = MOST_SWEEPS.max(MOST_VISITS / setting.distances.tips());
        if is_hopeful && FIRST_SWEEPS << next <= most {
            Search::Open(next)
        } else {
            Search::Done(None)
        }
    }
}

/// A band's sets, and how their sums give k and x.
struct Design {
    sets: Sets,
    /// Each set's m and the root of its v.
    standards: [[f64; 2]; LANES],
    /// What turns each set's sum over pairs of tips into r·k/v.
    k_factors: [f64; LANES],
    /// Two sets, and what turns the product of their sums into x·√(r_A·r_B / (v_A·v_B)).
    x_factors: Vec<([usize; 2], f64)>,
    k: Regression<K_TERMS>,
    x: Regression<X_TERMS>,
}

impl Design {
    /// `None` if the distances vary too little for single precision.
    fn new(
        setting: &Setting,
        tree: &BinaryTree,
        parcel_size: usize,
        neighbours: &NeighbourRanks,
    ) -> Option<Self> {
        let sets = Sets::new(tree, setting.unit, parcel_size);
        let richness: [u32; LANES] = from_fn(|lane| sets.shared(lane, lane));
        let standards = richness.map(|richness| {
            let [m, v] = neighbours.moments(richness, usize::MAX, setting.diameter);
            [m.value, v.value.sqrt()]
        });
        if !standards.iter().all(|&[mean, sd]| sd > LEAST_SPREAD * mean && sd > 1e-12) {
            return None;
        }
        let (places, richness) =
            (richness.map(|it| place(it, parcel_size)), richness.map(f64::from));
        let outside = richness.map(|own| tree.tips() as f64 - own);
        let (mut x_factors, mut x_points) = (Vec::new(), Vec::new());
        for (a, b) in (0..LANES).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (shared, both) = (f64::from(sets.shared(a, b)), (richness[a] * richness[b]).sqrt());
            let alone = (richness[a] - shared) * (richness[b] - shared);
            if alone > 0.0 {
                x_factors.push(([a, b], both / alone));
                x_points
                    .push((x_terms([places[a], places[b]], shared / both), both / alone.sqrt()));
            }
        }
        Some(Self {
            standards,
            k_factors: from_fn(|lane| richness[lane] / (outside[lane] * (outside[lane] - 1.0))),
            x_factors,
            k: Regression::new(&places.map(|place| (k_terms(place), 1.0)), K_CURVE),
            x: Regression::new(&x_points, X_CURVE),
            sets,
        })
    }

    fn fit(&self, sums: &Sums) -> (Coefficients<K_TERMS>, Coefficients<X_TERMS>) {
        let k =
            |lane: usize| (sums.totals[lane].powi(2) - sums.squares[lane]) * self.k_factors[lane];
        let x = |&([a, b], factor): &([usize; 2], f64)| {
            sums.between[a][b] * sums.between[b][a] * factor
        };
        (self.k.fit((0..LANES).map(k)), self.x.fit(self.x_factors.iter().map(x)))
    }
}

fn place(richness: u32, parcel_size: usize) -> f64 {
    let [low, high] = RANGE.map(|parcels| ((parcels * parcel_size) as f64).ln());
    (2.0 * f64::from(richness).ln() - low - high) / (high - low)
}

fn k_terms(place: f64) -> [f64; K_TERMS] {
    from_fn(|power| place.powi(power as i32))
}

/// They are symmetric in the two samples. `t` is the shared taxa over √(r_A·r_B).
#[rustfmt::skip]
fn x_terms([a, b]: [f64; 2], t: f64) -> [f64; X_TERMS] {
    let (u, d) = ((a + b) / 2.0, (a - b).powi(2) / 4.0);
    [
        1.0, u, t, d, u * u, u * t, t * t, t * d,
        u * u * u, u * u * t, u * t * t, t * t * t, u * d, d * d,
    ]
}
