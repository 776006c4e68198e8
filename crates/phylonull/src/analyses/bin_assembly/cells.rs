//! The cells of one pool: each pair of samples in each bin, with its weight and its process.

use rand::RngExt;
use rayon::prelude::*;

use super::binning::PoolBins;
use super::tree_test::{Finding, Indices, Rank, Request, TreeTests};
use crate::analyses::assembly::process::{by_raup_crick, place_of_process};
use crate::data::{PoolDistances, SparseRows, Stratum};
use crate::nulls::raup_crick::{BinRanks, Region};
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::random::stream;
use crate::tree::BinaryTree;
use crate::{Dataset, Result};

/// Tells the seeds of the bins from the streams of the runs.
const BIN_SEEDS: u64 = u64::MAX - 1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub label: u32,
    /// NaN if a sample is empty.
    pub weight: f64,
    pub indices: Indices,
    pub bray_curtis: f64,
    pub rc_bray: f64,
    pub bray_confidence: f64,
    pub finding: Option<Finding>,
    /// A place in the list of processes.
    pub process: Option<usize>,
}

pub(super) struct BinnedPool<'a> {
    labels: &'a [u32],
    /// Each bin as a pool of its own, with all the samples.
    bins: Vec<Stratum>,
    region: Region,
    /// The bin of each of the region's taxa.
    of_region: Vec<u32>,
    /// For each sample and bin, the share of the one in the other.
    shares: Vec<Vec<f64>>,
    request: Request,
}

impl<'a> BinnedPool<'a> {
    pub fn new(
        data: &Dataset,
        stratum: &Stratum,
        own: &'a PoolBins,
        request: Request,
    ) -> Result<Self> {
        let bin_of_taxon = |taxon: usize| {
            own.of_tips[stratum.tips.binary_search(&data.tip_of_taxon()[taxon]?).ok()?]
        };
        let of_taxa = Vec::from_iter((0..data.tip_of_taxon().len()).map(bin_of_taxon));
        let (samples, is_kept) =
            ([&stratum.samples[..]].into_iter(), |it: usize| of_taxa[it].is_some());
        let region = Region::of_pools(data.table(), samples, is_kept, true)?.remove(0);
        let of_region =
            region.columns.iter().filter_map(|&taxon| of_taxa[taxon as usize]).collect();

        let (mut tips, mut places) = (vec![Vec::new(); own.labels.len()], Vec::new());
        for (&tip, bin) in stratum.tips.iter().zip(&own.of_tips) {
            places.push(bin.map(|bin| (bin as usize, tips[bin as usize].len() as u32)));
            bin.iter().for_each(|&bin| tips[bin as usize].push(tip));
        }
        let mut rows = vec![SparseRows::default(); tips.len()];
        let (mut shares, mut cells) = (Vec::new(), vec![Vec::new(); tips.len()]);
        for (sample, depth) in stratum.rows.iter().zip(&region.depths) {
            for ((bin, place), count) in
                sample.cells().filter_map(|it| Some((places[it.0 as usize]?, it.1)))
            {
                cells[bin].push((place, count));
            }
            shares.push(
                cells
                    .iter()
                    .map(|own| own.iter().fold(0.0, |sum, it| sum + it.1) / depth)
                    .collect(),
            );
            for (rows, cells) in rows.iter_mut().zip(&mut cells) {
                rows.push(cells);
                cells.clear();
            }
        }
        let tree = data.tree()?;
        let bin = |(tips, rows): (Vec<u32>, SparseRows)| {
            let distances = PoolDistances::Tree(BinaryTree::spanning(tree, &tips));
            Stratum { samples: Vec::new(), rows, tips, distances, weights: None }
        };
        let bins = tips.into_iter().zip(rows).map(bin).collect();
        Ok(Self { labels: &own.labels, bins, region, of_region, shares, request })
    }

    /// Each pair and run advances the progress by about twice `most_bins`.
    pub fn test(&self, tile: &Tile, draws: Draws, most_bins: usize) -> Result<TileCells<'_>> {
        let is_defined = |pair: &Pair| self.region.is_defined(*pair);
        let own = Tile { pairs: tile.pairs.iter().copied().filter(is_defined).collect(), ..*tile };
        let mut next = 0..;
        let places =
            tile.pairs.iter().map(|pair| is_defined(pair).then(|| next.next()).flatten()).collect();
        let test = |(bin, &label): (&Stratum, &u32)| {
            let seed = stream(draws.seed, &[BIN_SEEDS, label.into()]).random();
            TreeTests::new(bin, &own, self.request, Draws { seed, ..draws })
        };
        let on_tree = self.bins.par_iter().zip(self.labels).map(test).collect::<Result<_>>()?;
        let (binning, work) = ((&self.of_region[..], self.bins.len()), own.pairs.len() * most_bins);
        let ranks =
            (work > 0).then(|| BinRanks::new(&self.region, binning, &own, draws, work as u64));
        draws.skip(2 * tile.pairs.len() * most_bins - work - own.pairs.len() * self.bins.len())?;
        Ok(TileCells {
            pool: self,
            places,
            pairs: own.pairs,
            on_tree,
            ranks: ranks.transpose()?,
            runs: draws.runs,
        })
    }
}

/// The tests of a tile.
pub(super) struct TileCells<'a> {
    pool: &'a BinnedPool<'a>,
    /// The place of each of its pairs among `pairs`, which have no empty sample.
    places: Vec<Option<usize>>,
    pairs: Vec<Pair>,
    on_tree: Vec<TreeTests>,
    ranks: Option<BinRanks>,
    pub runs: u64,
}

impl TileCells<'_> {
    pub fn is_defined(&self, pair: usize) -> bool {
        self.places[pair].is_some()
    }

    pub fn of_pair(&self, pair: usize) -> impl Iterator<Item = Cell> {
        self.pool.labels.iter().enumerate().map(move |(bin, &label)| {
            let undefined = Cell {
                label,
                weight: f64::NAN,
                indices: Indices::UNDEFINED,
                bray_curtis: f64::NAN,
                rc_bray: f64::NAN,
                bray_confidence: f64::NAN,
                finding: None,
                process: None,
            };
            let Some((place, ranks)) = self.places[pair].zip(self.ranks.as_ref()) else {
                return undefined;
            };
            let (finding, own) = (self.on_tree[bin].findings[place], ranks.get(place, bin));
            let [a, b] = self.pairs[place].map(|sample| self.pool.shares[sample as usize][bin]);
            let cell = Cell {
                weight: (a + b) / 2.0,
                bray_curtis: own.bray_curtis,
                finding: Some(finding),
                ..undefined
            };
            if finding == Finding::Absent {
                return cell;
            }
            let rank = Rank { below: own.below.into(), above: own.above.into(), runs: self.runs };
            let rc_bray = (f64::from(own.below) - f64::from(own.above)) / self.runs as f64;
            let is_by_confidence = self.pool.request.is_by_confidence;
            let dispersal = if is_by_confidence { rank.verdict() } else { by_raup_crick(rc_bray) };
            Cell {
                indices: self.on_tree[bin]
                    .indices
                    .get(place)
                    .copied()
                    .unwrap_or(Indices::UNDEFINED),
                rc_bray,
                bray_confidence: rank.confidence(),
                process: Some(place_of_process(finding.verdict(), dispersal)),
                ..cell
            }
        })
    }
}
