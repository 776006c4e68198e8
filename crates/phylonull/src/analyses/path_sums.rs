//! The path sums and triple classes of a tree.
//!
//! They are those of Tsirogiannis and Sandel (2014), and cost O(n).

use crate::{Column, EdgeSums, Frame, Options, Outcome, PathSums, Progress, Result, Tree};

/// The totals and triple classes of [`PathSums`] as a table, or with `edges` a row for each edge.
pub fn path_sums(tree: &Tree, options: &Options, progress: &Progress) -> Result<Outcome> {
    options.check("path-sums", &["--edges"])?;
    let columns = if options.edges { edge_columns(tree) } else { total_columns(tree) };
    progress.check()?;
    Ok(Outcome { frame: Frame::new(columns), warnings: Vec::new() })
}

fn total_columns(tree: &Tree) -> Vec<Column> {
    let sums = PathSums::new(tree);
    let names = ["TC".to_owned(), "CB".to_owned()]
        .into_iter()
        .chain(('A'..='H').map(|x| format!("TRS_{x}")));
    let values = [sums.total(), sums.total_of_cubes()].into_iter().chain(sums.triple_classes());
    vec![Column::text("quantity", names), Column::numbers("value", values)]
}

fn edge_columns(tree: &Tree) -> Vec<Column> {
    let edges = PathSums::edges(tree);
    let column = |name, sum: fn(&EdgeSums) -> f64| Column::numbers(name, edges.iter().map(sum));
    vec![
        Column::counts("node", 1..=edges.len() as u64),
        Column::counts("parent", tree.parents()[1..].iter().map(|&parent| u64::from(parent))),
        Column::text("label", tree.labels().iter().skip(1).map(str::to_owned)),
        Column::numbers("length", tree.lengths()[1..].iter().copied()),
        Column::counts("tips", edges.iter().map(|edge| edge.tips as u64)),
        column("tc", |edge| edge.tc),
        column("sq", |edge| edge.sq),
        column("mult", |edge| edge.mult),
        column("sm", |edge| edge.sm.unwrap_or(f64::NAN)),
        column("tc_sub", |edge| edge.tc_sub),
        column("sq_sub", |edge| edge.sq_sub),
        column("pc", |edge| edge.pc),
        column("psq", |edge| edge.psq),
        column("qd", |edge| edge.qd),
    ]
}
