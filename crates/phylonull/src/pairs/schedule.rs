//! Which pairs an analysis does, in what pieces, and how their rows reach the caller.

use std::collections::HashMap;
use std::ops::Range;

use crate::columns::{ColumnSpec, Layout, Role};
use crate::diagnostic::flag;
use crate::{Column, Dataset, Error, Frame, Options, Progress, Result, Sink, message};

/// The pairs held in memory at once. All pairs of 1,000 samples fit. A power of two would put a
/// pair's draws in the same set of the cache.
const BAND: usize = 500_000;

/// The most rows in one frame.
const CHUNK: usize = 1 << 14;

const DEFAULT_RUNS: u64 = 999;

/// Two samples, the earlier first.
pub(crate) type Pair = [u32; 2];

/// Pairs that share a pool. Samples are numbered by their places among those of the pool.
#[derive(Debug, Clone)]
pub(crate) struct Tile<'a> {
    pub pool: usize,
    pub pairs: Vec<Pair>,
    /// A number for each sample of the pool; only samples with the same one are ever paired.
    pub classes: &'a [u32],
}

impl Tile<'_> {
    /// Runs `work` on the pairs whose places are `wanted`, and gives each result with its place.
    pub fn on_some<R>(
        &self,
        wanted: impl Fn(usize) -> bool,
        work: impl FnOnce(&Self, &[usize]) -> Result<Vec<R>>,
    ) -> Result<Vec<(usize, R)>> {
        let places: Vec<usize> = (0..self.pairs.len()).filter(|&place| wanted(place)).collect();
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let pairs = places.iter().map(|&place| self.pairs[place]).collect();
        let results = work(&Self { pairs, ..*self }, &places)?;
        Ok(places.into_iter().zip(results).collect())
    }
}

/// The random draws that an analysis was asked for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Draws<'a> {
    pub runs: u64,
    pub seed: u64,
    /// Each null model advances it by one for each pair and run.
    pub progress: &'a Progress,
}

impl<'a> Draws<'a> {
    pub fn new(options: &Options, progress: &'a Progress) -> Self {
        Self { runs: options.runs.unwrap_or(DEFAULT_RUNS), seed: options.seed, progress }
    }

    /// Counts pairs that need no draws as done.
    pub fn skip(&self, pairs: usize) -> Result<()> {
        self.progress.advance(pairs as u64 * self.runs)
    }
}

/// The pairs of an analysis, in the table's order.
#[derive(Debug)]
pub(crate) struct Schedule<'a> {
    names: &'a [String],
    /// Each sample's pool, and its place among that pool's samples.
    homes: Vec<(usize, u32)>,
    /// For each pool, the class of each of its samples.
    classes: Vec<Vec<u32>>,
    /// The samples of each class, ascending. A class is a pool's part of a `--within` group.
    members: Vec<Vec<u32>>,
    /// This shard's part of the list of all pairs.
    part: Range<u64>,
    pub band: usize,
}

impl<'a> Schedule<'a> {
    /// `pools` lists the samples of each pool, ascending.
    pub fn new<'p>(
        names: &'a [String],
        pools: impl IntoIterator<Item = &'p [usize]>,
        options: &Options,
    ) -> Result<Self> {
        let within = options.within.as_ref().map(|groups| groups.of_sample());
        if within.is_some_and(|groups| groups.len() != names.len()) {
            return Err(Error::data(message!["each sample needs one group for ", flag("within")]));
        }
        let mut homes = vec![(0, 0); names.len()];
        let (mut classes, mut members) = (Vec::new(), Vec::<Vec<u32>>::new());
        for (pool, samples) in pools.into_iter().enumerate() {
            let (mut class_of_group, mut of_pool) = (HashMap::new(), Vec::new());
            for (place, &sample) in samples.iter().enumerate() {
                let group = within.map(|groups| groups[sample]);
                let class = *class_of_group.entry(group).or_insert_with(|| {
                    members.push(Vec::new());
                    members.len() - 1
                });
                members[class].push(sample as u32);
                of_pool.push(class as u32);
                homes[sample] = (pool, place as u32);
            }
            classes.push(of_pool);
        }
        let sizes = members.iter().map(|class| class.len() as u128);
        let pairs: u128 = sizes.map(|size| size * (size - 1) / 2).sum();
        let (part, parts) = options.shard.map_or((1, 1), |shard| (shard.part, shard.parts));
        let end_of = |part: u64| (pairs * u128::from(part) / u128::from(parts)) as u64;
        let part = end_of(part - 1)..end_of(part);
        Ok(Self { names, homes, classes, members, part, band: BAND })
    }

    /// The pairs within each pool of a dataset.
    pub fn of(data: &'a Dataset, options: &Options) -> Result<Self> {
        let pools = data.strata().iter().map(|stratum| &stratum.samples[..]);
        Self::new(data.table().samples(), pools, options)
    }

    /// Starts the count of progress, for an analysis with this many null models.
    pub fn begin(&self, draws: Draws, nulls: u64) {
        draws.progress.begin((self.part.end - self.part.start).saturating_mul(draws.runs * nulls));
    }

    /// Computes a row for each pair, and sends them on with the samples' names in front.
    ///
    /// `column` makes each of the layout's other columns. It gets the samples by their places in
    /// the table.
    pub fn stream<R>(
        &self,
        layout: &Layout,
        sink: Sink,
        compute: impl FnMut(&Tile) -> Result<Vec<R>>,
        column: impl Fn(&ColumnSpec, &[Pair], &[R]) -> Column,
    ) -> Result<()> {
        self.in_chunks(CHUNK, compute, |pairs, rows| {
            let names =
                |side: usize| pairs.iter().map(move |p| self.names[p[side] as usize].clone());
            let each = |spec: &ColumnSpec| match spec.role {
                Role::FirstSample => spec.text(names(0)),
                Role::SecondSample => spec.text(names(1)),
                _ => column(spec, pairs, rows),
            };
            sink(Frame::new(layout.columns().map(each).collect()))
        })
    }

    /// Computes a row for each pair, and gives `send` up to `size` of them at a time, in order. It
    /// is called at least once.
    pub fn in_chunks<R>(
        &self,
        size: usize,
        mut compute: impl FnMut(&Tile) -> Result<Vec<R>>,
        mut send: impl FnMut(&[Pair], &[R]) -> Result<()>,
    ) -> Result<()> {
        if self.part.is_empty() {
            return send(&[], &[]);
        }
        let mut pairs = self.pairs();
        loop {
            let band: Vec<Pair> = pairs.by_ref().take(self.band).collect();
            if band.is_empty() {
                return Ok(());
            }
            let mut results = Vec::with_capacity(self.classes.len());
            for tile in self.tiles(&band) {
                let rows = if tile.pairs.is_empty() { Vec::new() } else { compute(&tile)? };
                results.push(rows.into_iter());
            }
            for chunk in band.chunks(size) {
                let pools = chunk.iter().map(|&[a, _]| self.homes[a as usize].0);
                send(chunk, &pools.filter_map(|pool| results[pool].next()).collect::<Vec<_>>())?;
            }
        }
    }

    fn pairs(&self) -> impl Iterator<Item = Pair> {
        let mut to_skip = self.part.start;
        let with_later = (0..self.names.len() as u32).flat_map(move |a| {
            let (pool, place) = self.homes[a as usize];
            let class = &self.members[self.classes[pool][place as usize] as usize];
            let later = &class[class.partition_point(|&b| b <= a)..];
            let skipped = to_skip.min(later.len() as u64);
            to_skip -= skipped;
            later[skipped as usize..].iter().map(move |&b| [a, b])
        });
        with_later.zip(self.part.clone()).map(|(pair, _)| pair)
    }

    fn tiles(&self, band: &[Pair]) -> Vec<Tile<'_>> {
        let pools = self.classes.iter().enumerate();
        let mut tiles: Vec<_> =
            pools.map(|(pool, classes)| Tile { pool, pairs: Vec::new(), classes }).collect();
        for pair in band {
            let [(pool, a), (_, b)] = pair.map(|sample| self.homes[sample as usize]);
            tiles[pool].pairs.push([a, b]);
        }
        tiles
    }
}
