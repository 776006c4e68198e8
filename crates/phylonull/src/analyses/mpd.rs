//! Mean pairwise distance: Σ nᵢ·nⱼ·dᵢⱼ over pairs of distinct taxa, divided by Σ nᵢ·nⱼ.
//!
//! It has four exact moments always, and an exact distribution for presence data on a tree.
//!
//! A sample of r taxa costs O(r) on a tree. MPD and NRI are those of Webb et al. (2002).

use super::by_sample::{analyse, check};
use crate::arithmetic::near_one;
use crate::data::SquareMatrix;
use crate::lanes::each;
use crate::metrics::sample::{DistanceIndex, Kernel, Loss, RowSums, SampleMetric, weighed_cells};
use crate::recursion::EdgeTerm;
use crate::tree::{BinaryTree, Induced};
use crate::{Dataset, Error, Options, Outcome, Pairs, Progress, Result};

/// Each sample's mean pairwise distance, with its null moments, NRI and P values.
///
/// `ses` is (observed − null mean) / null sd, and `nri` is its negative, so a positive `nri` means
/// that the taxa are closer relatives than chance.
///
/// ```
/// use std::sync::Arc;
/// use phylonull::{Community, Dataset, Distances, Options, Pool, Progress, Tree};
///
/// // ((a:1,b:2):1,c:4);
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let table = Community::new(vec!["plot".into()], vec!["a".into(), "b".into()], [[(0, 5.), (1, 2.)]])?;
/// let tips = vec![Some(0), Some(1)];
/// let data = Dataset::new(Distances::Tree(Arc::new(tree)), Arc::new(table), tips, &Pool::Tree)?;
///
/// let frame = phylonull::mpd(&data, &Options::default(), &Progress::default())?.frame;
/// assert_eq!(frame.numbers("mpd"), Some(&[3.0][..]));
/// assert_eq!(frame.numbers("p_lower"), Some(&[1.0 / 3.0][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn mpd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    check("mpd", &["--weighted", "--pairs"], options)?;
    if options.pairs.is_some() && !options.weighted {
        return Err(Error::Options("--pairs applies only with --weighted".into()));
    }
    let pairs = if options.weighted { options.pairs.unwrap_or_default() } else { Pairs::Taxa };
    if pairs == Pairs::Individuals {
        let is_matched = |taxon: u32| data.tip_of_taxon()[taxon as usize].is_some();
        data.table().require_whole_counts(
            is_matched,
            "--pairs individuals",
            "use --pairs all or taxa",
        )?;
    }
    analyse(&Mpd { pairs }, data, options, progress)
}

pub(crate) struct Mpd {
    /// Which pairs count. Those within a taxon are at distance 0, so they only scale the mean.
    pub pairs: Pairs,
}

impl Mpd {
    pub const OF_TAXA: Self = Self { pairs: Pairs::Taxa };
}

/// The sum of the weights, and of their products over unordered pairs, without cancellation.
fn totals(weights: impl Iterator<Item = f64>) -> (f64, f64) {
    weights.fold((0.0, 0.0), |(total, pairs), weight| (total + weight, pairs + total * weight))
}

impl SampleMetric for Mpd {
    fn name(&self) -> &'static str {
        "mpd"
    }

    fn index_name(&self) -> Option<&'static str> {
        Some("nri")
    }

    fn least_taxa(&self) -> usize {
        2
    }

    fn divisor(&self, weights: &[f64]) -> f64 {
        totals(weights.iter().copied()).1
    }

    fn scale(&self, abundances: &[f64]) -> f64 {
        match self.pairs {
            Pairs::Taxa => 1.0,
            Pairs::All => {
                let (total, pairs) = totals(near_one(abundances));
                2.0 * pairs / (total * total)
            }
            Pairs::Individuals => {
                let (total, pairs) = totals(abundances.iter().copied());
                2.0 * pairs / (total * (total - 1.0))
            }
        }
    }

    fn is_pair_mean(&self) -> bool {
        true
    }

    fn loss<'a>(&'a self, index: &'a DistanceIndex<'a>) -> Option<Box<dyn Loss + 'a>> {
        Some(Box::new(RowSums::new(self, index)))
    }

    fn edge_term(&self, _: &BinaryTree) -> Option<EdgeTerm> {
        Some(|k, r| k * (r - k) / (r * (r - 1.0) / 2.0))
    }
}

impl Kernel for Mpd {
    /// A clade carries its weight, and the weighted sum of its tips' distances to its top.
    #[inline(always)]
    fn on_tree<const L: usize>(
        &self,
        tree: &Induced,
        weights: impl Fn(usize) -> [f64; L],
        cells: &mut Vec<[[f64; L]; 2]>,
    ) -> [f64; L] {
        let clades = weighed_cells(cells, tree.merges.len() + 1, weights);
        let mut sum = [0.0; L];
        for merge in &tree.merges {
            let ([a, to_a], [b, to_b]) =
                (clades[merge.left as usize], clades[merge.right as usize]);
            let to_a: [f64; L] = each(|i| to_a[i] + a[i] * merge.lengths[0]);
            let to_b: [f64; L] = each(|i| to_b[i] + b[i] * merge.lengths[1]);
            sum = each(|i| sum[i] + (to_a[i] * b[i] + to_b[i] * a[i]));
            clades[merge.left as usize] = [each(|i| a[i] + b[i]), each(|i| to_a[i] + to_b[i])];
        }
        sum
    }

    #[inline(always)]
    fn on_matrix<const L: usize>(
        &self,
        square: &SquareMatrix,
        tips: &[u32],
        weights: impl Fn(usize) -> [f64; L],
    ) -> [f64; L] {
        let mut sum = [0.0; L];
        for (place, &tip) in tips.iter().enumerate() {
            let (row, own, mut to_earlier) = (square.row(tip as usize), weights(place), [0.0; L]);
            for (earlier, &other) in tips[..place].iter().enumerate() {
                let (weight, distance) = (weights(earlier), row[other as usize]);
                to_earlier = each(|i| to_earlier[i] + weight[i] * distance);
            }
            sum = each(|i| sum[i] + own[i] * to_earlier[i]);
        }
        sum
    }
}
