//! A metric's arithmetic on an induced tree or a matrix, for several samples at once.

use crate::data::SquareMatrix;
use crate::lanes::each;
use crate::tree::Induced;

/// The number of samples that a simulation measures at once, on the same tips.
pub(crate) const LANES: usize = 8;

/// The weights of [`LANES`] samples that lie on the first tips of one order.
pub(crate) enum LaneWeights {
    /// 1 up to each sample's richness, which takes no memory to look up.
    Prefixes([f64; LANES]),
    /// On the first tip, the second and so on, and then a row of zeros for the rest.
    ByRank(Vec<[f64; LANES]>),
    /// The same, as places in `rows`. Rare taxa have runs of equal counts, so the distinct rows are
    /// few, and stay in the cache.
    ByRun { places: Vec<u32>, rows: Vec<[f64; LANES]> },
}

impl LaneWeights {
    /// Takes, for each lane, the rank of its first weight and the weights from there on.
    pub fn by_rank<'a>(lanes: impl Iterator<Item = (usize, &'a [f64])> + Clone) -> Self {
        let end = lanes.clone().map(|(first, weights)| first + weights.len()).max();
        let mut rows = vec![[0.0; LANES]; end.unwrap_or(0) + 1];
        for (lane, (first, weights)) in lanes.enumerate() {
            rows[first..].iter_mut().zip(weights).for_each(|(row, &weight)| row[lane] = weight);
        }
        let runs = (0..).zip(rows.chunk_by(|a, b| a == b));
        let places = runs.flat_map(|(place, run)| std::iter::repeat_n(place, run.len())).collect();
        rows.dedup();
        Self::ByRun { places, rows }
    }

    /// The weights by place among tips with these ranks. Unless it is inlined into its kernel, it
    /// goes without the vector instructions.
    #[inline(always)]
    pub fn by_place(&self, ranks: &[u32]) -> impl Fn(usize) -> [f64; LANES] {
        #[inline(always)]
        move |place| self.at(ranks[place])
    }

    #[inline(always)]
    pub fn at(&self, rank: u32) -> [f64; LANES] {
        match self {
            Self::Prefixes(ends) => {
                each(|lane| if f64::from(rank) < ends[lane] { 1.0 } else { 0.0 })
            }
            Self::ByRank(rows) => rows[(rank as usize).min(rows.len() - 1)],
            Self::ByRun { places, rows } => {
                rows[places[(rank as usize).min(places.len() - 1)] as usize]
            }
        }
    }
}

/// A metric's arithmetic, for L samples at once. A weight of 0 means that a taxon is absent.
/// Each gives the metric times its [`SampleMetric::divisor`].
pub(crate) trait Kernel {
    fn on_tree<const L: usize>(
        &self,
        tree: &Induced,
        weights: impl Fn(usize) -> [f64; L],
        cells: &mut Vec<[[f64; L]; 2]>,
    ) -> [f64; L];

    /// A metric of branches has no value on a matrix, and its description takes none.
    fn on_matrix<const L: usize>(
        &self,
        _square: &SquareMatrix,
        _tips: &[u32],
        _weights: impl Fn(usize) -> [f64; L],
    ) -> [f64; L] {
        [f64::NAN; L]
    }
}

/// The first `count` cells of a buffer that only ever grows.
#[inline(always)]
pub(crate) fn first_cells<const L: usize>(
    cells: &mut Vec<[[f64; L]; 2]>,
    count: usize,
) -> &mut [[[f64; L]; 2]] {
    if cells.len() < count {
        cells.resize(count, [[0.0; L]; 2]);
    }
    &mut cells[..count]
}

/// The same, each with the weights of its tip and a row of zeros.
#[inline(always)]
pub(crate) fn weighed_cells<const L: usize>(
    cells: &mut Vec<[[f64; L]; 2]>,
    count: usize,
    weights: impl Fn(usize) -> [f64; L],
) -> &mut [[[f64; L]; 2]] {
    let cells = first_cells(cells, count);
    for (place, cell) in cells.iter_mut().enumerate() {
        *cell = [weights(place), [0.0; L]];
    }
    cells
}
