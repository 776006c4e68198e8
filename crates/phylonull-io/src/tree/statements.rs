//! Cuts Newick or Nexus text at its semicolons, so that only one tree is in memory at a time.

use std::io::BufRead;

use crate::wording::printable;
use crate::{Error, Result, limits};

/// How many bytes an error shows on each side of its place.
const WINDOW: usize = 24;

/// The text between two semicolons.
#[derive(Default)]
pub(super) struct Statement {
    pub text: Vec<u8>,
    /// Whether a semicolon ended it, and not the end of the file.
    pub is_closed: bool,
    start: Position,
}

/// How many lines, and bytes of the current line, come before a place.
#[derive(Default, Clone, Copy)]
struct Position {
    lines: usize,
    columns: usize,
}

impl Position {
    fn after(self, text: &[u8]) -> Self {
        let Some(last) = memchr::memrchr2(b'\n', b'\r', text) else {
            return Self { columns: self.columns + text.len(), ..self };
        };
        let breaks = count(text, b'\n').max(count(text, b'\r'));
        Self { lines: self.lines + breaks, columns: text.len() - last - 1 }
    }
}

pub(super) fn is_nexus(text: &[u8]) -> bool {
    text.get(..6).is_some_and(|word| word.eq_ignore_ascii_case(b"#nexus"))
}

fn count(text: &[u8], byte: u8) -> usize {
    memchr::memchr_iter(byte, text).count()
}

impl Statement {
    /// Gives an error the line and column of an offset, and the text around it.
    pub fn locate(&self, error: Error, offset: usize) -> Error {
        let Position { lines, columns } = self.start.after(&self.text[..offset]);
        let around = offset.saturating_sub(WINDOW)..self.text.len().min(offset + WINDOW);
        let window = printable(String::from_utf8_lossy(&self.text[around]).trim());
        error.at(format_args!("line {}, column {}, near \"{window}\"", lines + 1, columns + 1))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum ScanState {
    /// Before the first word, where a line may be a `#` comment.
    Start,
    Remark,
    Plain,
    Quoted(u8),
    /// Just past a quote, which closes the label unless another follows.
    Unquoted(u8),
    Comment {
        depth: usize,
    },
}

/// Reads one statement after another.
pub(super) struct Statements {
    reader: Box<dyn BufRead + Send>,
    next_start: Position,
    pub current: Statement,
}

impl Statements {
    pub fn new(reader: Box<dyn BufRead + Send>) -> Self {
        Self { reader, next_start: Position::default(), current: Statement::default() }
    }

    /// Reads the next statement into `current`. At the end of the file it is not closed.
    pub fn advance(&mut self) -> Result<()> {
        let current = &mut self.current;
        current.text.clear();
        (current.start, current.is_closed) = (self.next_start, false);
        let (mut scanner, mut size) =
            (Scanner { state: ScanState::Start, opened: 0 }, Size::default());
        while !current.is_closed {
            let chunk = self.reader.fill_buf().map_err(Error::reading)?;
            if chunk.is_empty() {
                return scanner.finish(current);
            }
            let end = scanner.find_end(&current.text, chunk);
            let taken = &chunk[..end.unwrap_or(chunk.len())];
            current.text.extend_from_slice(taken);
            current.is_closed = end.is_some();
            size.add(taken, scanner.state)
                .and(limits::TREE_TEXT.check(current.text.len()))
                .map_err(|error| current.locate(error, current.text.len()))?;
            let used = taken.len() + usize::from(current.is_closed);
            self.reader.consume(used);
        }
        self.next_start = current.start.after(&current.text).after(b";");
        Ok(())
    }
}

struct Scanner {
    state: ScanState,
    /// Where the current quote or comment began.
    opened: usize,
}

impl Scanner {
    /// The first semicolon outside quotes and comments in `chunk`, which follows `before`.
    fn find_end(&mut self, before: &[u8], chunk: &[u8]) -> Option<usize> {
        let mut at = 0;
        while at < chunk.len() {
            let rest = &chunk[at..];
            match self.state {
                ScanState::Start => match rest {
                    _ if is_nexus(rest) => at += "#nexu".len(),
                    [b'#', ..] => self.state = ScanState::Remark,
                    _ if rest[0].is_ascii_whitespace() => {}
                    _ => {
                        self.state = ScanState::Plain;
                        continue;
                    }
                },
                ScanState::Remark => {
                    at += memchr::memchr2(b'\n', b'\r', rest)?;
                    self.state = ScanState::Start;
                }
                ScanState::Plain => {
                    at += next_significant(rest)?;
                    // A quote inside a word, as in O'Brien, is an ordinary character.
                    let previous = chunk[..at].last().or(before.last()).unwrap_or(&b' ');
                    match chunk[at] {
                        b';' => return Some(at),
                        b'[' => self.state = ScanState::Comment { depth: 1 },
                        quote if b"(),=] \t\r\n".contains(previous) => {
                            self.state = ScanState::Quoted(quote);
                        }
                        _ => {}
                    }
                    self.opened = before.len() + at;
                }
                ScanState::Quoted(quote) => {
                    at += memchr::memchr(quote, rest)?;
                    self.state = ScanState::Unquoted(quote);
                }
                ScanState::Unquoted(quote) if rest[0] == quote => {
                    self.state = ScanState::Quoted(quote)
                }
                ScanState::Unquoted(_) => {
                    self.state = ScanState::Plain;
                    continue;
                }
                ScanState::Comment { depth } => {
                    at += memchr::memchr2(b'[', b']', rest)?;
                    self.state = match (chunk[at], depth) {
                        (b'[', _) => ScanState::Comment { depth: depth + 1 },
                        (_, 1) => ScanState::Plain,
                        _ => ScanState::Comment { depth: depth - 1 },
                    };
                }
            }
            at += 1;
        }
        None
    }

    fn finish(&self, statement: &Statement) -> Result<()> {
        let what = match self.state {
            ScanState::Quoted(_) => "quote",
            ScanState::Comment { .. } => "comment",
            _ => return Ok(()),
        };
        let error = Error::input(format!("this {what} is never closed"));
        Err(statement
            .locate(error.advise("close it, or see if the file is cut short"), self.opened))
    }
}

/// The first semicolon, comment or quote. Short blocks keep the second search from running ahead.
fn next_significant(text: &[u8]) -> Option<usize> {
    const BLOCK: usize = 256;
    text.chunks(BLOCK).enumerate().find_map(|(index, block)| {
        let found = memchr::memchr3(b';', b'[', b'\'', block);
        let double_quote = memchr::memchr(b'"', &block[..found.unwrap_or(block.len())]);
        Some(index * BLOCK + double_quote.or(found)?)
    })
}

/// Rough counts that refuse an oversized tree before all of its text is in memory.
#[derive(Default)]
struct Size {
    opened: usize,
    closed: usize,
    /// Bytes since the last chunk that had any punctuation.
    unbroken: usize,
}

impl Size {
    fn add(&mut self, chunk: &[u8], state: ScanState) -> Result<()> {
        self.opened += count(chunk, b'(');
        self.closed += count(chunk, b')');
        let is_label = self.opened > self.closed
            && !matches!(state, ScanState::Comment { .. })
            && memchr::memchr3(b'(', b')', b',', chunk).is_none();
        self.unbroken = if is_label { self.unbroken + chunk.len() } else { 0 };
        limits::NESTING.check(self.opened.saturating_sub(self.closed))?;
        limits::NAME.check(self.unbroken)
    }
}
