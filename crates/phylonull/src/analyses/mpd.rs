//! Mean pairwise distance: Σ nᵢ·nⱼ·dᵢⱼ over pairs of distinct taxa, divided by Σ nᵢ·nⱼ.
//!
//! It has four exact moments always, and an exact distribution for presence data on a tree.
//!
//! A sample of r taxa costs O(r) on a tree. MPD and NRI are those of Webb et al. (2002).

use super::by_sample;
use crate::arithmetic::near_one;
use crate::columns::shared::{MOMENTS, P_VALUES, RICHNESS, SES};
use crate::columns::{ColumnSpec, Role, column};
use crate::data::SquareMatrix;
use crate::description::{Description, Run, Warnings};
use crate::diagnostic::flag;
use crate::lanes::each;
use crate::metrics::sample::{DistanceIndex, Kernel, Loss, RowSums, SampleMetric, weighed_cells};
use crate::options::{PAIRS, WEIGHTED};
use crate::recursion::EdgeTerm;
use crate::tree::{BinaryTree, Induced};
use crate::{Dataset, Error, Options, Pairs, Progress, Sink, message};

const MPD: ColumnSpec = column(
    "mpd",
    Role::Observed,
    "The mean distance between two taxa of a sample. It responds to the deep splits of the tree.",
)
.called("MPD", "Mean pairwise distance");
const NRI: ColumnSpec = column("nri", Role::NegatedEffectSize, by_sample::NEGATED);

/// The command `mpd`.
pub const DESCRIPTION: Description = Description {
    name: "mpd",
    alias: Some("nri"),
    about: "Each sample's mean pairwise distance, its null moments, NRI and P values",
    help: "Each sample's mean pairwise distance (MPD), its exact null moments, NRI and P values.\n\
           With under two taxa, MPD is NA.",
    example: "tree.nwk community.tsv --plot mpd.svg",
    run: Run::OnDataset(run),
    takes_matrix: true,
    options: &[&[WEIGHTED, PAIRS], by_sample::OPTIONS],
    positional: &["weighted", "pairs", "pool", "null", "p-method", "runs", "seed"],
    layout: by_sample::layout(&[&[RICHNESS, MPD], MOMENTS, &[SES, NRI], P_VALUES, by_sample::LAST]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    if options.pairs.is_some() && !options.weighted {
        return Err(Error::options(message![
            flag("pairs"),
            " applies only with ",
            flag("weighted")
        ]));
    }
    let pairs = if options.weighted { options.pairs.unwrap_or_default() } else { Pairs::Taxa };
    if pairs == Pairs::Individuals {
        let is_matched = |taxon: u32| data.tip_of_taxon()[taxon as usize].is_some();
        data.table().require_whole_counts(
            is_matched,
            message![flag("pairs").is("individuals")],
            message!["use ", flag("pairs").is("all").is("taxa")],
        )?;
    }
    by_sample::analyse(&Mpd { pairs }, data, options, progress, sink)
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
    fn description(&self) -> &'static Description {
        &DESCRIPTION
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

    fn nested_sums(
        &self,
        square: &SquareMatrix,
        tips: &[u32],
        richnesses: &[usize],
        _: &mut Vec<f64>,
        sums: &mut [f64],
    ) -> bool {
        let (mut taken, mut lanes) = (0, [0.0; 4]);
        for (&richness, sum) in richnesses.iter().zip(sums).rev() {
            for place in taken..richness {
                let (row, (fours, rest)) =
                    (square.row(tips[place] as usize), tips[..place].as_chunks::<4>());
                for four in fours {
                    lanes = each(|i| lanes[i] + row[four[i] as usize]);
                }
                lanes[0] += rest.iter().map(|&tip| row[tip as usize]).sum::<f64>();
            }
            (taken, *sum) = (richness, lanes.iter().sum());
        }
        true
    }

    fn edge_term(&self, _: &BinaryTree) -> Option<EdgeTerm> {
        Some(|k, r| k * (r - k) / (r * (r - 1.0) / 2.0))
    }

    /// k·(r − k) is k·(r − 1) − k·(k − 1), and on a dated tree Σ w·k is r times the height.
    fn term_of_any_richness(&self, tree: &BinaryTree) -> Option<(EdgeTerm, f64)> {
        Some((|k, _| k * (1.0 - k), 2.0 * tree.rounding?))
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
