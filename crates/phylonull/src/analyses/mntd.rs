//! Mean nearest taxon distance: the weighted mean, over taxa, of the distance to the nearest other.
//!
//! It has exact moments and an exact distribution for presence data on an ultrametric tree.
//!
//! A sample of r taxa costs O(r) on a tree. MNTD and NTI are those of Webb et al. (2002).

use super::by_sample;
use crate::columns::shared::{MOMENTS, P_VALUES, RICHNESS, SES};
use crate::columns::{ColumnSpec, Role, column};
use crate::data::SquareMatrix;
use crate::description::{Description, Run, Warnings};
use crate::lanes::{each, smaller};
use crate::metrics::sample::{DistanceIndex, Kernel, Loss, Neighbours, SampleMetric, first_cells};
use crate::options::WEIGHTED;
use crate::recursion::EdgeTerm;
use crate::tree::{BinaryTree, Induced};
use crate::{Dataset, Options, Progress, Sink};

const MNTD: ColumnSpec = column(
    "mntd",
    Role::Observed,
    "The mean distance from each taxon to its closest relative in the sample. It responds to the \
     splits near the tips.",
)
.called("MNTD", "Mean nearest taxon distance");
const NTI: ColumnSpec = column("nti", Role::NegatedEffectSize, by_sample::NEGATED);

/// The command `mntd`.
pub const DESCRIPTION: Description = Description {
    name: "mntd",
    alias: Some("nti"),
    about: "The same for the mean nearest taxon distance and NTI",
    help: "Each sample's mean nearest taxon distance (MNTD), its null, NTI and P values.\n\
           Presence data on a dated tree has exact moments; otherwise they are estimated, \
           and the P values simulated. With under two taxa, MNTD is NA.",
    example: "tree.nwk community.tsv --weighted -o nti.csv",
    run: Run::OnDataset(run),
    takes_matrix: true,
    options: &[&[WEIGHTED], by_sample::OPTIONS],
    positional: &["weighted", "pool", "null", "p-method", "runs", "seed"],
    layout: by_sample::layout(&[
        &[RICHNESS, MNTD],
        MOMENTS,
        &[SES, NTI],
        P_VALUES,
        by_sample::LAST,
    ]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    by_sample::analyse(&Mntd, data, options, progress, sink)
}

pub(crate) struct Mntd;

impl SampleMetric for Mntd {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn least_taxa(&self) -> usize {
        2
    }

    fn is_nearest_mean(&self) -> bool {
        true
    }

    fn divisor(&self, weights: &[f64]) -> f64 {
        weights.iter().sum()
    }

    /// On a dated tree a taxon's nearest neighbour is twice as far as the branches that it has to
    /// itself.
    fn edge_term(&self, tree: &BinaryTree) -> Option<EdgeTerm> {
        let rounding = tree.rounding?;
        let is_dated = tree.edges().all(|edge| tree.lengths[edge] >= -rounding);
        is_dated.then_some(|k, r| if k == 1.0 { 2.0 / r } else { 0.0 })
    }

    /// The way down to the neighbour can differ from the way up by the range of the tips' depths,
    /// and a further neighbour can gain by negative lengths.
    fn edge_term_error(&self, tree: &BinaryTree) -> f64 {
        let mut gains = vec![0.0; tree.nodes()];
        for (node, children) in tree.merges() {
            let gain = |child: usize| f64::max(0.0, gains[child] - tree.lengths[child]);
            gains[node] = gain(children[0]).max(gain(children[1]));
        }
        tree.rounding.unwrap_or(0.0) + 2.0 * gains.into_iter().fold(0.0, f64::max)
    }

    fn loss<'a>(&'a self, index: &'a DistanceIndex<'a>) -> Option<Box<dyn Loss + 'a>> {
        Some(Box::new(Neighbours::new(index)))
    }

    fn nested_sums(
        &self,
        square: &SquareMatrix,
        tips: &[u32],
        richnesses: &[usize],
        nearest: &mut Vec<f64>,
        sums: &mut [f64],
    ) -> bool {
        nearest.clear();
        for (&richness, sum) in richnesses.iter().zip(sums).rev() {
            for &tip in &tips[nearest.len()..richness] {
                let (row, mut own) = (square.row(tip as usize), f64::INFINITY);
                for (least, &earlier) in nearest.iter_mut().zip(tips) {
                    let distance = row[earlier as usize];
                    (*least, own) = (smaller(*least, distance), smaller(own, distance));
                }
                nearest.push(own);
            }
            *sum = nearest.iter().sum();
        }
        true
    }

    fn rounding(&self, taxa: f64) -> f64 {
        2.0 / taxa.sqrt()
    }
}

/// 0 where a taxon is present, and infinitely far where it is not.
#[inline(always)]
fn nearest_within<const L: usize>(weights: [f64; L]) -> [f64; L] {
    each(|i| if weights[i] > 0.0 { 0.0 } else { f64::INFINITY })
}

impl Kernel for Mntd {
    /// Going up, a clade carries the distance to its nearest taxon; going down, the distance to the
    /// nearest outside it. Neither pass assumes that lengths are positive.
    #[inline(always)]
    fn on_tree<const L: usize>(
        &self,
        tree: &Induced,
        weights: impl Fn(usize) -> [f64; L],
        cells: &mut Vec<[[f64; L]; 2]>,
    ) -> [f64; L] {
        let clades = first_cells(cells, tree.merges.len() + 1);
        for (place, clade) in clades.iter_mut().enumerate() {
            clade[0] = nearest_within(weights(place));
        }
        for merge in &tree.merges {
            let (a, b) = (clades[merge.left as usize][0], clades[merge.right as usize][0]);
            let (a, b) = (each(|i| a[i] + merge.lengths[0]), each(|i| b[i] + merge.lengths[1]));
            clades[merge.left as usize][0] = each(|i| smaller(a[i], b[i]));
            // The right clade's cell is free until the way down.
            clades[merge.right as usize] = [a, b];
        }
        clades[0][0] = [f64::INFINITY; L];
        for merge in tree.merges.iter().rev() {
            let (outside, [a, b]) = (clades[merge.left as usize][0], clades[merge.right as usize]);
            clades[merge.left as usize][0] = each(|i| smaller(outside[i], b[i]) + merge.lengths[0]);
            clades[merge.right as usize][0] =
                each(|i| smaller(outside[i], a[i]) + merge.lengths[1]);
        }
        let mut sum = [0.0; L];
        for (place, [nearest, _]) in clades.iter().enumerate() {
            let weight = weights(place);
            sum = each(|i| sum[i] + weight[i] * nearest[i]);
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
            let (row, own, mut nearest) =
                (square.row(tip as usize), weights(place), [f64::INFINITY; L]);
            for (other_place, &other) in tips.iter().enumerate() {
                if other != tip {
                    let (within, distance) =
                        (nearest_within(weights(other_place)), row[other as usize]);
                    nearest = each(|i| smaller(nearest[i], within[i] + distance));
                }
            }
            sum = each(|i| sum[i] + own[i] * nearest[i]);
        }
        sum
    }
}
