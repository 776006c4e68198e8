//! The path sums and triple classes of a tree.
//!
//! They are those of Tsirogiannis and Sandel (2014), and cost O(n).

use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Description, Run, Warnings};
use crate::options::EDGES;
use crate::{Column, EdgeSums, Frame, Options, PathSums, Progress, Sink, Tree};

const QUANTITY: ColumnSpec = column("quantity", Role::Other, "`TC`, `CB`, or a class of triples.");
const VALUE: ColumnSpec = column("value", Role::Other, "Its sum.");
const NODE: ColumnSpec =
    column("node", Role::Other, "The node below the edge, numbered in preorder from 0.");
const OF_EDGE: [ColumnSpec; 4] = [
    column("parent", Role::Other, "The node above it."),
    column("label", Role::Other, "The label of the node below."),
    column("length", Role::Other, "The edge's length."),
    column("tips", Role::Other, "The number of tips below it."),
];
const SUMS: [ColumnSpec; 9] = [
    sum("tc"),
    sum("sq"),
    sum("mult"),
    sum("sm"),
    sum("tc_sub"),
    sum("sq_sub"),
    sum("pc"),
    sum("psq"),
    sum("qd"),
];

const fn sum(name: &'static str) -> ColumnSpec {
    column(name, Role::Other, "The edge's sums of these names in Tsirogiannis and Sandel (2014).")
}

/// The command `path-sums`.
pub const DESCRIPTION: Description = Description {
    name: "path-sums",
    about: "The path sums and triple classes behind the exact skewness",
    help: "The sums over a tree's paths from which the moments of MPD follow.",
    example: "tree.nwk --edges",
    run: Run::OnTree(run),
    options: &[&[EDGES]],
    positional: &["edges"],
    layout: Layout { row: "sum", keys: &[QUANTITY], values: &[&[VALUE]] },
    other_layouts: &[(
        &[(EDGES.name, None)],
        Layout { row: "edge", keys: &[NODE], values: &[&OF_EDGE, &SUMS] },
    )],
    ..Description::DEFAULT
};

fn run(tree: &Tree, options: &Options, progress: &Progress, sink: Sink) -> Warnings {
    let columns = if options.edges { edge_columns(tree) } else { total_columns(tree) };
    progress.check()?;
    sink(Frame::new(columns)).map(|()| Vec::new())
}

fn total_columns(tree: &Tree) -> Vec<Column> {
    let sums = PathSums::new(tree);
    let names = ["TC".to_owned(), "CB".to_owned()]
        .into_iter()
        .chain(('A'..='H').map(|x| format!("TRS_{x}")));
    let values = [sums.total(), sums.total_of_cubes()].into_iter().chain(sums.triple_classes());
    vec![QUANTITY.text(names), VALUE.numbers(values)]
}

fn edge_columns(tree: &Tree) -> Vec<Column> {
    let edges = PathSums::edges(tree);
    let [parent, label, length, tips] = OF_EDGE;
    let mut columns = vec![
        NODE.counts(1..=edges.len() as u64),
        parent.counts(tree.parents()[1..].iter().map(|&parent| u64::from(parent))),
        label.text(tree.labels().iter().skip(1).map(str::to_owned)),
        length.numbers(tree.lengths()[1..].iter().copied()),
        tips.counts(edges.iter().map(|edge| edge.tips as u64)),
    ];
    let sums = |edge: &EdgeSums| {
        let EdgeSums { tc, sq, mult, sm, tc_sub, sq_sub, pc, psq, qd, .. } = *edge;
        [tc, sq, mult, sm.unwrap_or(f64::NAN), tc_sub, sq_sub, pc, psq, qd]
    };
    let places = SUMS.iter().enumerate();
    columns.extend(places.map(|(place, sum)| sum.numbers(edges.iter().map(|e| sums(e)[place]))));
    columns
}
