//! Each taxon's phylogenetic bin.

use crate::bins::Bins;
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::options::{BIN_SPAN, Declaration, MIN_BIN_SIZE, ROOT, SMALL_BINS};
use crate::{Dataset, Error, Frame, Options, Sink, Tree};

const TAXON: ColumnSpec = column("taxon", Role::Other, "The taxon, in the tree's order.");
pub(super) const BIN: ColumnSpec = column("bin", Role::Bin, "The bin.");
const STRICT_BIN: ColumnSpec =
    column("strict_bin", Role::Other, "Its bin before the small ones were merged.");

/// The options that decide the bins.
pub(super) const OPTIONS: &[Declaration] = &[MIN_BIN_SIZE, BIN_SPAN, ROOT, SMALL_BINS];

/// The command `bins`.
pub const DESCRIPTION: Description = Description {
    name: "bins",
    about: "Each taxon's bin of close relatives, as iCAMP makes them",
    help: "Each taxon's phylogenetic bin, as in iCAMP.\n\
           The tree is cut so that relatives within `bin_span` stay together, and bins of under \
           `min_bin_size` taxa are merged with their neighbours. With a table, only the taxa that \
           occur are binned.",
    example: "tree.nwk community.tsv --bin-span 40 --min-bin-size 12",
    run: Run::OnTaxa(run),
    has_fixed_pool: true,
    options: &[OPTIONS],
    positional: &["min-bin-size", "bin-span"],
    layout: Layout { row: "taxon", keys: &[TAXON], values: &[&[BIN, STRICT_BIN]] },
    ..Description::DEFAULT
};

fn run(tree: &Tree, data: Option<&Dataset>, options: &Options, sink: Sink) -> Warnings {
    let all = Vec::from_iter(0..tree.tip_count() as u32);
    let tips = data.map_or(&all, |data| &data.strata()[0].tips);
    if tips.is_empty() {
        return Err(Error::data("no taxon of the tree occurs in the table"));
    }
    let bins = Bins::new(tree, tips, options)?;
    let names = data.map(Dataset::taxon_names);
    let name =
        |&tip: &u32| names.as_ref().map_or(tree.tip_name(tip as usize), |it| it[tip as usize]);
    sink(Frame::new(vec![
        TAXON.text(tips.iter().map(|tip| name(tip).to_owned())),
        BIN.counts(bins.of_tips.iter().map(|bin| bin.map(|bin| u64::from(bin) + 1))),
        STRICT_BIN.counts(bins.strict.iter().map(|&bin| u64::from(bin) + 1)),
    ]))?;
    let lost = data.and_then(|data| {
        super::bin_assembly::lost_taxa_warning([(&data.strata()[0], &bins.of_tips[..])])
    });
    Ok(bins.warning.into_iter().chain(lost).collect())
}
