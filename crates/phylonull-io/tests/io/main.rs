//! The readers and writers, tested through the public API on files made here.

mod containers;
mod damage;
mod fixtures;
mod long_tables;
mod names;
mod output;
mod records;
mod roles;
mod round_trips;
mod trees;
mod wide_tables;
mod workbooks;

use phylonull::{Community, Distances, Tree};
use phylonull_io::{InputOptions, Result, Source, Table, Tips, TreeReader};

/// The tree of most tests.
const TREE: &str = "(((Acer:1,Betula:2):0.5,Carex:1.5):2,(Dryas:6,Erica:3):1);";

/// A tree whose tips are numbers, as Greengenes' are.
const NUMBERED_TREE: &str = "((1:1,2:1,3:1):1,(4:1,101:1):1,(102:1,103:1):1);";

fn source(content: impl AsRef<[u8]>) -> Source {
    Source::bytes("file", content.as_ref().to_vec())
}

fn options(set: impl FnOnce(&mut InputOptions)) -> InputOptions {
    let mut options = InputOptions::default();
    set(&mut options);
    options
}

fn read_trees(
    content: impl AsRef<[u8]>,
    options: &InputOptions,
) -> Result<(Vec<Distances>, String)> {
    let mut warnings = Vec::new();
    let trees = TreeReader::open(&source(content), options)?;
    let trees = trees.map(|tree| tree?.accept(options, &mut warnings)).collect::<Result<_>>()?;
    Ok((trees, warnings.join("\n")))
}

fn as_tree(distances: &Distances) -> Tree {
    let Distances::Tree(tree) = distances else { panic!("expected a tree") };
    Tree::clone(tree)
}

fn tree(content: impl AsRef<[u8]>) -> Tree {
    as_tree(&read_trees(content, &InputOptions::default()).unwrap().0[0])
}

fn tips(newick: &str) -> Tips {
    Tips::new(&Distances::Tree(tree(newick).into()))
}

/// A table as `north: Acer=3 Betula=1; south: Carex=2`, with taxa in alphabetical order.
fn spelled(table: &Community) -> String {
    let sample = |(index, name): (usize, &String)| {
        let cell = |(taxon, n)| format!(" {}={n}", table.taxa()[taxon as usize]);
        let mut cells: Vec<_> = table.sample(index).cells().map(cell).collect();
        cells.sort();
        format!("{name}:{}", cells.concat())
    };
    table.samples().iter().enumerate().map(sample).collect::<Vec<_>>().join("; ")
}

/// The table, spelled out, and its warnings.
fn read_table(
    content: impl AsRef<[u8]>,
    newick: Option<&str>,
    options: &InputOptions,
) -> Result<(String, String)> {
    let mut warnings = Vec::new();
    let table = Table::read(&source(content), options)?;
    let table = table.orient(newick.map(tips).as_ref(), &mut warnings)?;
    Ok((spelled(&table), warnings.join("\n")))
}

fn table(content: impl AsRef<[u8]>) -> Result<(String, String)> {
    read_table(content, Some(TREE), &InputOptions::default())
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "{message:?} lacks {part:?}");
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, parts: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), phylonull_io::ErrorKind::Input, "{error}");
    assert_says(&error.to_string(), parts);
}

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}
