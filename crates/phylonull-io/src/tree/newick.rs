//! Parses one Newick tree in a single pass, with no recursion.

use std::ops::Range;

use super::edges::Nodes;
use super::nexus::Translation;
use super::tokens::Tokens;
use crate::input::NameDecoder;
use crate::wording::{counted, quoted};
use crate::{Error, Result, limits};

/// The bytes that end a run of an unquoted label or a length.
const PUNCTUATION: [bool; 256] = {
    let (mut table, mut index, bytes) = ([false; 256], 0, b"(),:[]\r\n");
    while index < bytes.len() {
        table[bytes[index] as usize] = true;
        index += 1;
    }
    table
};

/// What a pass saw of the decimal mark.
#[derive(Default)]
pub(super) struct Marks {
    /// Whether to read `:0,25` as one length.
    pub joins_commas: bool,
    /// Where the first such length is, and the first such support; and how many there are of both.
    pub first_comma: Option<usize>,
    pub first_support: Option<usize>,
    pub commas: usize,
    pub has_points: bool,
}

/// Parses from the opening bracket to the end of the statement.
pub(super) fn parse(
    tokens: Tokens<'_>,
    translation: &Translation,
    decoder: &mut NameDecoder,
    marks: &mut Marks,
) -> Result<Nodes> {
    let mut parser =
        Parser { tokens, nodes: Nodes::default(), spans: Vec::new(), text: Vec::new(), marks };
    parser.read_nodes()?;
    let Parser { mut nodes, spans, text, .. } = parser;
    // Checking the encoding once is much quicker than checking each label.
    let checked = std::str::from_utf8(&text).ok().filter(|_| translation.is_empty());
    for (node, span) in spans.into_iter().enumerate() {
        let span = span.start as usize..span.end as usize;
        if let Some(label) = checked.and_then(|text| text.get(span.clone())) {
            nodes.labels.push(label);
            continue;
        }
        // The label of an inner node is often a support value, which must not be translated.
        let (label, is_tip) = (&text[span], nodes.parents.get(node + 1) != Some(&(node as u32)));
        nodes.labels.push(&decoder.decode(if is_tip { translation.name(label) } else { label }));
    }
    Ok(nodes)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    nodes: Nodes,
    /// Each node's label in `text`. A clade's label follows its tips', so they wait here.
    spans: Vec<Range<u32>>,
    text: Vec<u8>,
    marks: &'a mut Marks,
}

impl Parser<'_> {
    fn read_nodes(&mut self) -> Result<()> {
        let (mut open, mut depth, mut tips) = (0, 0usize, 0);
        loop {
            while self.tokens.peek() == Some(b'(') {
                open = self.add_node(open);
                depth += 1;
                self.tokens.at += 1;
            }
            let tip = self.add_node(open);
            tips += 1;
            let size = limits::TIPS.check(tips).and(limits::NODES.check(self.spans.len()));
            size.map_err(|error| self.tokens.error(error))?;
            self.read_label_and_length(tip)?;
            while depth > 0 && self.tokens.peek() == Some(b')') {
                self.tokens.at += 1;
                self.read_label_and_length(open)?;
                open = self.nodes.parents[open as usize];
                depth -= 1;
            }
            match (self.tokens.peek(), depth) {
                (None, 0) => return Ok(()),
                (Some(b','), 1..) => self.tokens.at += 1,
                (found, _) => return Err(self.unexpected(found, depth)),
            }
        }
    }

    fn add_node(&mut self, parent: u32) -> u32 {
        self.nodes.parents.push(parent);
        self.nodes.lengths.push(f64::NAN);
        self.spans.push(0..0);
        self.spans.len() as u32 - 1
    }

    fn read_label_and_length(&mut self, node: u32) -> Result<()> {
        let start = self.text.len();
        match self.tokens.peek() {
            Some(b':' | b',' | b')') => {}
            Some(b'\'' | b'"') => self.tokens.quoted(&mut self.text)?,
            _ => {
                self.read_unquoted();
                self.read_support_fraction(node, start);
            }
        }
        limits::NAME.check(self.text.len() - start).map_err(|error| self.tokens.error(error))?;
        self.spans[node as usize] = start as u32..self.text.len() as u32;
        if self.tokens.peek() == Some(b':') {
            self.tokens.at += 1;
            self.nodes.lengths[node as usize] = self.read_length()?;
        }
        Ok(())
    }

    /// With decimal commas, a clade's support may be written `0,95`.
    fn read_support_fraction(&mut self, node: u32, start: usize) {
        let is_clade = (node as usize) < self.spans.len() - 1;
        let (label, rest) = (&self.text[start..], &self.tokens.text[self.tokens.at..]);
        if !is_clade || label.is_empty() || !label.iter().all(u8::is_ascii_digit) {
            return;
        }
        let Some(end) = fraction(rest).filter(|&end| matches!(rest.get(end), Some(b':') | None))
        else {
            return;
        };
        self.marks.first_support.get_or_insert(self.tokens.at);
        self.marks.commas += 1;
        if self.marks.joins_commas {
            self.text.extend_from_slice(&rest[..end]);
            self.tokens.at += end;
        }
    }

    /// The value of a whole number that goes on as `,25`, if those are joined. The other reading is
    /// a tip called 25 that has no length.
    fn read_decimal_comma(&mut self, from: usize) -> Option<f64> {
        let (whole, rest) = self.tokens.text[from..].split_at(self.tokens.at - from);
        if whole.contains(&b'.') {
            self.marks.has_points = true;
            return None;
        }
        let end = fraction(rest)?;
        if !matches!(rest[end..].trim_ascii_start().first(), Some(b',' | b')' | b'[') | None) {
            return None;
        }
        let length = fast_float2::parse([whole, b".", &rest[1..end]].concat()).ok()?;
        self.marks.first_comma.get_or_insert(from);
        self.marks.commas += 1;
        self.tokens.at += if self.marks.joins_commas { end } else { 0 };
        self.marks.joins_commas.then_some(length)
    }

    /// Appends a word to `text`. Spaces in it stay; comments and the breaks of wrapped lines go.
    fn read_unquoted(&mut self) {
        let start = self.text.len();
        loop {
            self.text.extend_from_slice(self.tokens.until(|byte| PUNCTUATION[byte as usize]));
            if self.tokens.peek().is_none_or(|byte| PUNCTUATION[byte as usize]) {
                break;
            }
        }
        self.text.truncate(start + self.text[start..].trim_ascii_end().len());
    }

    fn read_length(&mut self) -> Result<f64> {
        self.tokens.peek();
        let from = self.tokens.at;
        if let Ok((length, used)) = fast_float2::parse_partial::<f64, _>(&self.tokens.text[from..])
            && length.is_finite()
            && matches!(self.tokens.text.get(from + used), Some(b',' | b')'))
        {
            self.tokens.at += used;
            let joined = if self.marks.has_points { None } else { self.read_decimal_comma(from) };
            return Ok(joined.unwrap_or(length));
        }
        let start = self.text.len();
        self.read_unquoted();
        let word = self.text.split_off(start);
        match fast_float2::parse::<f64, _>(&word) {
            Ok(length) if !length.is_infinite() => Ok(length),
            // ape writes NA or NaN for a length that it lacks.
            _ if matches!(&word[..], b"" | b"NA") => Ok(f64::NAN),
            _ if self.tokens.peek().is_none() && !self.tokens.statement.is_closed => Ok(f64::NAN),
            _ => {
                self.tokens.at = from;
                let word = quoted(&String::from_utf8_lossy(&word));
                let error =
                    Error::input(format!("the branch length {word} is not a finite number"));
                Err(self.tokens.error(error.advise(
                    "write it like 0.25, look for a lost comma, and quote names that hold a colon",
                )))
            }
        }
    }

    fn unexpected(&self, found: Option<u8>, depth: usize) -> Error {
        const QUOTE: &str = "look for a lost comma, and put single quotes round names that hold \
                             brackets, commas, colons or semicolons";
        let unclosed = || counted(depth, "bracket is", "brackets are");
        let (cause, remedy) = match (found, depth) {
            (None, _) if !self.tokens.statement.is_closed => (
                format!("the file ends while {} still open", unclosed()),
                "it seems truncated, so copy or export it again",
            ),
            (None, _) => (
                format!("the tree ends at a semicolon while {} still open", unclosed()),
                "balance the brackets, and put single quotes round names that hold a semicolon",
            ),
            (Some(b','), _) => (
                "a comma stands outside all brackets".into(),
                "put brackets round the whole tree, or remove a closing bracket before here",
            ),
            (Some(b')'), _) => ("this bracket closes nothing".into(), "balance the brackets"),
            (Some(b'('), 0) => (
                "a bracket opens after the tree has closed".into(),
                "end each tree with a semicolon",
            ),
            (Some(byte), _) => {
                (format!("{} is out of place", quoted(&String::from_utf8_lossy(&[byte]))), QUOTE)
            }
        };
        self.tokens.error(Error::input(cause).advise(remedy))
    }
}

/// The length of a comma, digits and any exponent at the start of `text`.
fn fraction(text: &[u8]) -> Option<usize> {
    let digits =
        text.strip_prefix(b",").filter(|rest| rest.first().is_some_and(u8::is_ascii_digit))?;
    let (_, used) = fast_float2::parse_partial::<f64, _>(digits).ok()?;
    (!digits[..used].contains(&b'.')).then_some(1 + used)
}
