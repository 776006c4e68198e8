//! Faith's phylogenetic diversity: the length of the branches that join the taxa, and the root.
//!
//! It has exact moments and an exact distribution on any tree.
//!
//! A sample of r taxa costs O(r). The definition is that of Faith (1992).

use super::by_sample;
use crate::columns::shared::{MOMENTS, P_VALUES, RICHNESS, SES};
use crate::columns::{ColumnSpec, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::lanes::each;
use crate::metrics::sample::{Branches, DistanceIndex, Kernel, Loss, SampleMetric, weighed_cells};
use crate::options::NO_ROOT;
use crate::recursion::EdgeTerm;
use crate::tree::{BinaryTree, Induced};
use crate::{Dataset, Options, Progress, Sink};

const PD: ColumnSpec =
    column("pd", Role::Observed, "The total length of the branches that a sample's taxa span.")
        .called("PD", "Phylogenetic diversity");

/// The command `pd`.
pub const DESCRIPTION: Description = Description {
    name: "pd",
    about: "The same for Faith's phylogenetic diversity",
    help: "Each sample's phylogenetic diversity (Faith's PD), its null and P values.\n\
           PD is the length of the branches that join the sample's taxa and the root.",
    example: "tree.nwk community.tsv --no-root --pool observed",
    run: Run::OnDataset(run),
    options: &[&[NO_ROOT], by_sample::OPTIONS],
    refusals: &[("weighted", ": PD counts each branch once, whatever the abundances")],
    positional: &["no-root", "pool", "null", "p-method", "runs", "seed"],
    layout: by_sample::layout(&[&[RICHNESS, PD], MOMENTS, &[SES], P_VALUES, by_sample::LAST]),
    ..Description::DEFAULT
};

fn run(data: &Dataset, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let metric = Pd { with_root: !options.no_root };
    by_sample::analyse(&metric, data, options, progress, sink)
}

pub(crate) struct Pd {
    pub with_root: bool,
}

impl SampleMetric for Pd {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn least_taxa(&self) -> usize {
        0
    }

    fn divisor(&self, _: &[f64]) -> f64 {
        1.0
    }

    fn edge_term(&self, _: &BinaryTree) -> Option<EdgeTerm> {
        Some(match self.with_root {
            true => |k, _| f64::from(k > 0.0),
            false => |k, r| f64::from(k > 0.0 && k < r),
        })
    }

    fn loss<'a>(&'a self, index: &'a DistanceIndex<'a>) -> Option<Box<dyn Loss + 'a>> {
        Some(Box::new(Branches::new(index, self.with_root)))
    }

    fn total_weight(&self, richness: usize) -> f64 {
        richness as f64
    }

    fn rounding(&self, taxa: f64) -> f64 {
        taxa.sqrt()
    }
}

impl Kernel for Pd {
    /// A clade carries 1 if it holds a taxon, and the length that joins nothing yet: from the node
    /// where its taxa meet to its top.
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
            let ([a, loose_a], [b, loose_b]) =
                (clades[merge.left as usize], clades[merge.right as usize]);
            let [up_a, up_b] = merge.lengths;
            let loose: [f64; L] = each(|i| (loose_a[i] + a[i] * up_a) + (loose_b[i] + b[i] * up_b));
            let both: [f64; L] = each(|i| a[i] * b[i]);
            sum = each(|i| sum[i] + both[i] * loose[i]);
            clades[merge.left as usize] =
                [each(|i| a[i] + b[i] - both[i]), each(|i| (1.0 - both[i]) * loose[i])];
        }
        if self.with_root { each(|i| sum[i] + (clades[0][1][i] + tree.stem)) } else { sum }
    }
}
