//! Runs every `console` block of the README and the docs, and compares the output.
//!
//! A block holds commands after `$ `, each followed by what it prints. A line `...` stands for any
//! lines. Standard error comes first, and may be left out as a whole. Each page runs in a folder of
//! its own that holds `examples/`. With `PHYLONULL_UPDATE_DOCS=1`, blocks that differ are rewritten.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::sandbox::{binary, copy_example, repository};

const OMITTED: &str = "...";
/// The last digits of a number depend on the system's mathematical library.
const TOLERANCE: f64 = 1e-6;
const ROUNDING_NOISE: f64 = 1e-12;

#[test]
fn console_blocks_show_real_output() {
    let may_update = env::var_os("PHYLONULL_UPDATE_DOCS").is_some();
    let mut faults = Vec::new();
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let mut stale = Vec::new();
        let fresh = refresh(&page, &mut stale);
        if may_update && !stale.is_empty() {
            fs::write(&path, fresh).unwrap();
        } else {
            faults.extend(stale.iter().map(|fault| format!("{}: {fault}", path.display())));
        }
    }
    assert!(faults.is_empty(), "{}\nPHYLONULL_UPDATE_DOCS=1 rewrites them", faults.join("\n"));
}

#[test]
fn the_comparison_allows_only_rounding_and_omissions() {
    assert!(fits(&["a1  0.30000001", "...", "z"], &["a1\t0.3", "b", "c", "z"]));
    assert!(!fits(&["a1 0.301", "..."], &["a1 0.3", "b"]));
    assert!(!fits(&["...", "b"], &["a", "b", "c"]));
    assert!(!fits(&["a"], &["a", "b"]) && !fits(&["a"], &["a b"]));
    assert_eq!(
        refill(&["a 1", "...", "c 1", "..."], &["a 2", "b 2", "c 2", "d 2"]),
        ["a 2", "...", "c 2", "..."]
    );
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([repository().join("README.md")]);
    pages.filter(|path| path.is_file() && path.extension() == Some("md".as_ref())).collect()
}

/// The page with the real output in each block. What differed is added to `stale`.
fn refresh(page: &str, stale: &mut Vec<String>) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("examples")).unwrap();
    copy_example(&folder.path().join("examples"));
    let (mut lines, mut fresh, mut is_in_block) = (page.lines().peekable(), String::new(), false);
    while let Some(line) = lines.next() {
        fresh += &format!("{line}\n");
        if line.starts_with("```") {
            is_in_block = line == "```console";
        }
        let Some(command) = line.strip_prefix("$ ").filter(|_| is_in_block) else { continue };
        let mut command = command.to_owned();
        while command.ends_with(['\\', '|']) {
            let more = lines.next().unwrap();
            command += &format!("\n{more}");
            fresh += &format!("{more}\n");
        }
        let is_output = |line: &&str| !line.starts_with("$ ") && !line.starts_with("```");
        let mut shown: Vec<_> = std::iter::from_fn(|| lines.next_if(is_output)).collect();
        let [errors, rows] = run(&command, folder.path());
        let both: Vec<_> = errors.lines().chain(rows.lines()).collect();
        let rows: Vec<_> = rows.lines().collect();
        let has_failed = errors.lines().any(|line| line.starts_with("error: "));
        if !fits(&shown, &both) && (has_failed || !fits(&shown, &rows)) {
            let is_message =
                |line: &&str| errors.lines().any(|own| first_word(own) == first_word(line));
            shown = refill(
                &shown,
                if has_failed || shown.iter().any(is_message) { &both } else { &rows },
            );
            stale.push(format!("$ {command}\nprints\n{}", shown.join("\n")));
        }
        fresh.extend(shown.iter().map(|line| format!("{line}\n")));
    }
    fresh
}

/// Standard error and standard output.
fn run(command: &str, folder: &Path) -> [String; 2] {
    let path = env::var("PATH").unwrap_or_default();
    let path = format!("{}:{path}", binary().parent().unwrap().display());
    let mut shell = Command::new("bash");
    shell.args(["-c", command]).current_dir(folder).env("PATH", path).env("LC_ALL", "C");
    let output = shell.output().unwrap();
    let [errors, rows] =
        [output.stderr, output.stdout].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success() || errors.contains("error: "), "$ {command}\n{errors}");
    [errors, rows]
}

fn fits(shown: &[&str], real: &[&str]) -> bool {
    match (shown, real) {
        ([OMITTED, rest @ ..], _) => (0..=real.len()).any(|skipped| fits(rest, &real[skipped..])),
        ([line, shown @ ..], [own, real @ ..]) => is_same_line(line, own) && fits(shown, real),
        _ => shown.is_empty() && real.is_empty(),
    }
}

fn is_same_line(shown: &str, real: &str) -> bool {
    let is_same_word = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= TOLERANCE * b.abs() + ROUNDING_NOISE,
        _ => a == b,
    };
    words(shown).count() == words(real).count() && words(shown).zip(words(real)).all(is_same_word)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

fn first_word(line: &str) -> Option<&str> {
    words(line).next()
}

/// The real lines, with the omissions of those shown. Each run of shown lines keeps its length,
/// and starts at the real line that opens most like it.
fn refill<'a>(shown: &[&str], real: &[&'a str]) -> Vec<&'a str> {
    let runs: Vec<_> = shown.split(|&line| line == OMITTED).collect();
    let [first, middle @ .., last] = &runs[..] else { return real.to_vec() };
    let (mut lines, mut rest) = (Vec::new(), real);
    let mut keep = |rest: &mut &[&'a str], start: usize, count: usize| {
        let end = rest.len().min(start + count);
        lines.extend(&rest[start..end]);
        lines.push(OMITTED);
        *rest = &rest[end..];
    };
    keep(&mut rest, 0, first.len());
    for run in middle.iter().filter(|run| !run.is_empty()) {
        let likeness =
            |line: &str| words(line).zip(words(run[0])).take_while(|(a, b)| a == b).count();
        let start = (0..rest.len()).rev().max_by_key(|&place| likeness(rest[place]));
        keep(&mut rest, start.unwrap_or(0), run.len());
    }
    lines.extend(&rest[rest.len().saturating_sub(last.len())..]);
    lines
}
