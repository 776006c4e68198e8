//! Lists the samples whose taxa are closer relatives than chance.
//!
//! `cargo run --example clustered -- examples/tree.nwk examples/community.tsv`

use std::error::Error;

use phylonull_job::{Analysis, Request, Source};

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).map(Source::path);
    let (tree, table) = paths.next().zip(paths.next()).ok_or("give a tree and a table")?;

    let mut request = Request::new(Analysis::Mpd);
    request.tree(tree).table(table).set("pool", "table")?;
    let result = request.collect()?;
    for warning in &result.warnings {
        eprintln!("warning: {warning}");
    }

    let rows = &result.frame;
    let samples = rows.text("sample").ok_or("no samples")?;
    let (nri, q_values) = rows.numbers("nri").zip(rows.numbers("q_value")).ok_or("no tests")?;
    for ((sample, nri), q_value) in samples.iter().flatten().zip(nri).zip(q_values) {
        if *nri > 0.0 && *q_value < 0.05 {
            println!("{sample}\tNRI {nri:.2}\tq {q_value:.1e}");
        }
    }
    Ok(())
}
