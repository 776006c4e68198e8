//! The trees of a file, one at a time.

use std::fmt;

use phylonull::diagnostic::Warning;

use super::nexus::{Commands, is_counts};
use super::statements::{Statements, is_nexus};
use super::{ParsedTree, commas, matrix};
use crate::grid::Grid;
use crate::input::{Content, NameDecoder};
use crate::{Error, InputOptions, Result, Source};

/// Streams the trees of a Newick, Nexus or `.qza` file, or gives the one distance matrix in it.
///
/// It yields at least one item, and nothing after an error. Only the text of one tree is held.
pub struct TreeReader {
    name: String,
    /// How many trees have been read or skipped.
    passed: usize,
    state: ReaderState,
}

enum ReaderState {
    TreeText(Box<TreeText>),
    Matrix(ParsedTree),
    Done,
}

struct TreeText {
    statements: Statements,
    commands: Commands,
    /// Where the next tree starts in the current statement, once it is found.
    found: Option<usize>,
    is_at_end: bool,
    options: InputOptions,
    /// What is said of the file, with its first tree that is read.
    warnings: Vec<Warning>,
}

impl TreeReader {
    /// Opens a source. It is an error if there is neither a tree nor a distance matrix in it.
    pub fn open(source: &Source, options: &InputOptions) -> Result<Self> {
        let name = source.name().to_owned();
        let state = ReaderState::open(source, options).map_err(|error| error.in_file(&name))?;
        let mut reader = Self { name, passed: 0, state };
        if !reader.has_more()? {
            let error = Error::input("it holds no tree").in_file(&reader.name);
            return Err(error.advise("give Newick, or Nexus with a TREES block"));
        }
        Ok(reader)
    }

    /// Whether another tree follows. Its text is read, but not parsed.
    pub fn has_more(&mut self) -> Result<bool> {
        match &mut self.state {
            ReaderState::TreeText(trees) => match trees.find() {
                Ok(()) => Ok(trees.found.is_some()),
                Err(error) => Err(self.fail(error)),
            },
            ReaderState::Matrix(_) => Ok(true),
            ReaderState::Done => Ok(false),
        }
    }

    /// Passes over a tree without parsing it. Returns whether there was one.
    pub fn skip_tree(&mut self) -> Result<bool> {
        let has_more = self.has_more()?;
        match &mut self.state {
            ReaderState::TreeText(trees) => trees.found = None,
            state => *state = ReaderState::Done,
        }
        self.passed += usize::from(has_more);
        Ok(has_more)
    }

    fn fail(&mut self, error: Error) -> Error {
        self.state = ReaderState::Done;
        error.in_file(&self.name)
    }
}

impl Iterator for TreeReader {
    type Item = Result<ParsedTree>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.has_more() {
            return Some(Err(error));
        }
        let parsed = match std::mem::replace(&mut self.state, ReaderState::Done) {
            ReaderState::TreeText(mut trees) => {
                let parsed = trees.parse(&self.name)?;
                self.state = ReaderState::TreeText(trees);
                parsed
            }
            ReaderState::Matrix(matrix) => Ok(matrix),
            ReaderState::Done => return None,
        };
        self.passed += 1;
        let number = self.passed;
        Some(parsed.map(|tree| ParsedTree { number, ..tree }).map_err(|error| self.fail(error)))
    }
}

impl fmt::Debug for TreeReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeReader").field("name", &self.name).finish_non_exhaustive()
    }
}

impl ReaderState {
    fn open(source: &Source, options: &InputOptions) -> Result<Self> {
        const SWAPPED: &str = "give the tree first and the table second";
        let mut warnings = Vec::new();
        match source.open_among(options.encoding, is_surely_a_tree, &mut warnings)? {
            Content::Text(text) if looks_like_trees(text.start()) => {
                let (statements, commands) = (Statements::new(text.into_reader()), <_>::default());
                let trees = TreeText {
                    statements,
                    commands,
                    found: None,
                    is_at_end: false,
                    options: options.clone(),
                    warnings,
                };
                Ok(Self::TreeText(Box::new(trees)))
            }
            Content::Text(text) if text.start().starts_with(b"<") => {
                Err(Error::input("it is XML or HTML, which cannot be read")
                    .advise("export the tree as Newick or Nexus"))
            }
            Content::Text(text) if text.start().starts_with(b"{") => {
                Err(Error::input("it is JSON, such as a BIOM table, and no tree").advise(SWAPPED))
            }
            Content::Hdf5(_) => Err(Error::input("it is a BIOM table, not a tree").advise(SWAPPED)),
            content => {
                let grid = Grid::open(content, None, None, &mut warnings)?;
                let matrix = matrix::read(grid, options.decimal, &mut warnings)?;
                Ok(Self::Matrix(ParsedTree {
                    warnings,
                    ..ParsedTree::from_matrix(source.name(), matrix)
                }))
            }
        }
    }
}

impl TreeText {
    fn find(&mut self) -> Result<()> {
        while self.found.is_none() && !self.is_at_end {
            self.statements.advance()?;
            self.is_at_end = !self.statements.current.is_closed;
            self.found = self.commands.obey(&self.statements.current)?;
        }
        Ok(())
    }

    fn parse(&mut self, name: &str) -> Option<Result<ParsedTree>> {
        let (statement, start) = (&self.statements.current, self.found.take()?);
        let format = if self.commands.is_nexus { "Nexus" } else { "Newick" };
        let mut decoder = NameDecoder::default();
        let nodes = commas::parse(
            statement,
            start,
            &self.commands.translation,
            &mut decoder,
            &self.options,
            &mut self.warnings,
        );
        self.warnings.extend(self.commands.doubt.take());
        Some(nodes.and_then(|nodes| ParsedTree::from_nodes(name, format, nodes)).map(|mut tree| {
            tree.warnings.extend(self.warnings.drain(..).chain(decoder.warning()));
            if self.is_at_end {
                tree.warnings.push(Warning::new(
                    "no-semicolon",
                    "the tree lacks its final semicolon, but is balanced",
                ));
            }
            tree
        }))
    }
}

/// The lines that are neither blank nor PHYLIP's counts.
fn lines(start: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.filter(|line| !is_counts(line))
}

/// Whether text that starts so is meant as Newick or Nexus, even if it is faulty.
fn looks_like_trees(start: &[u8]) -> bool {
    let Some(line) = lines(start).find(|line| line[0] != b'#' || is_nexus(line)) else {
        return false;
    };
    let word = line.split(u8::is_ascii_whitespace).next().unwrap_or(line);
    let is = |keyword: &[u8]| word.eq_ignore_ascii_case(keyword);
    match line[0] {
        b'#' | b'(' | b'[' => true,
        _ if is(b"begin") => line.contains(&b';'),
        _ if is(b"tree") || is(b"trees") || is(b"utree") => line.contains(&b'='),
        // A tree that has lost its outer brackets.
        _ => line.ends_with(b";") && line.contains(&b':') && line.contains(&b','),
    }
}

/// The same, where a table is expected. Its names may start with a bracket too, but it has tabs, or
/// too few brackets, to be a tree.
pub(crate) fn is_surely_a_tree(start: &[u8]) -> bool {
    let first = lines(start).find(|line| line[0] != b'#' || is_nexus(line));
    first.filter(|line| !line.contains(&b'\t')).is_some_and(|line| {
        let is_whole = line.ends_with(b";") && line.contains(&b'(') && line.contains(&b',');
        looks_like_trees(line) && (is_nexus(line) || line.starts_with(b"((") || is_whole)
    })
}
