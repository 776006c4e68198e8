//! Records and cells of separated text, with RFC 4180 quoting and any line end.
//!
//! Runs of zeros are the bulk of most tables, and are passed eight bytes at a time.

use std::io::{BufRead, Cursor, Read};

use super::header::{SAMPLE_ROWS, SampleSize};
use super::line::{Closing, Line, SPACES, closing_quote, separates};
use super::{Place, separator};
use crate::{Error, Result, limits};

struct Lines {
    reader: Box<dyn BufRead + Send>,
    number: u32,
}

impl Lines {
    /// Appends the next line without its end, and says whether there was one.
    fn read(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        let start = line.len();
        self.number = self.number.checked_add(1).ok_or_else(|| limits::CELLS.passed())?;
        loop {
            let chunk = self.reader.fill_buf().map_err(Error::reading)?;
            if chunk.is_empty() {
                // 0x1a ends a DOS file.
                line.pop_if(|last| *last == 0x1a);
                return Ok(line.len() > start);
            }
            let end = memchr::memchr2(b'\n', b'\r', chunk);
            let (length, is_return) =
                end.map_or((chunk.len(), false), |at| (at, chunk[at] == b'\r'));
            line.extend_from_slice(&chunk[..length]);
            limits::LINE.check(line.len()).map_err(|error| error.at(Place::Line(self.number)))?;
            self.reader.consume(length + usize::from(end.is_some()));
            if is_return && self.reader.fill_buf().map_err(Error::reading)?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Reads one record at a time into one buffer.
pub(super) struct Records {
    lines: Lines,
    pub separator: u8,
    /// The last one read.
    pub record: Vec<u8>,
}

impl Records {
    pub fn open(reader: Box<dyn BufRead + Send>, mut separator: Option<u8>) -> Result<Self> {
        let mut lines = Lines { reader, number: 0 };
        let (mut seen, mut sample, mut size) = (Vec::new(), Vec::new(), SampleSize::default());
        let mut line = Vec::new();
        while !size.is_enough() && lines.read(&mut line)? {
            let text = line.trim_ascii();
            // Excel's way to declare a separator.
            if let (1, [b's', b'e', b'p', b'=', declared]) = (lines.number, &line[..]) {
                separator.get_or_insert(*declared);
            } else {
                let is_comment = text.is_empty() || text.starts_with(b"#");
                size.add(line.len() / 2, is_comment);
                seen.extend_from_slice(&line);
                limits::LINE.check(seen.len() / 4)?;
                if !is_comment || !text.is_empty() && !text.starts_with(b"# ") {
                    sample.push(seen.len() - line.len()..seen.len());
                }
            }
            seen.push(b'\n');
            line.clear();
        }
        sample.drain(..sample.len().saturating_sub(2 * SAMPLE_ROWS));
        let sample: Vec<_> = sample.into_iter().map(|span| &seen[span]).collect();
        let separator = separator.unwrap_or_else(|| separator::detect(&sample));
        let reader = Box::new(Cursor::new(seen).chain(lines.reader));
        Ok(Self { lines: Lines { reader, number: 0 }, separator, record: line })
    }

    pub fn next_record(&mut self) -> Result<Option<(Place, Line<'_>)>> {
        self.record.clear();
        if !self.lines.read(&mut self.record)? {
            return Ok(None);
        }
        let place = Place::Line(self.lines.number);
        if !self.record.starts_with(b"#") {
            self.close_quotes().map_err(|error| error.at(place))?;
        }
        Ok(Some((place, Line::new(&self.record, self.separator))))
    }

    /// Reads on for as long as a quoted cell is open.
    fn close_quotes(&mut self) -> Result<()> {
        let separator = self.separator;
        let stray = || {
            Error::input("a quote opens a cell here and is not closed")
                .advise("close or remove it, or see if the file is cut short")
        };
        let mut from = 0;
        while let Some(found) = memchr::memchr(b'"', &self.record[from..]) {
            let open = from + found;
            let before = self.record[..open].iter().rfind(|&&b| b == separator || b != b' ');
            from = open + 1;
            if before.is_some_and(|&byte| !separates(byte, separator)) {
                continue;
            }
            let first_line = self.record.len();
            loop {
                match closing_quote(&self.record[from..], separator) {
                    Closing::At(length) => from += length + 1,
                    Closing::Stray if self.record.len() == first_line => from = open + 1,
                    Closing::Stray => return Err(stray()),
                    Closing::Later => {
                        from = self.record.len();
                        self.record.push(b'\n');
                        let is_modest = limits::NAME.check(from - open).is_ok();
                        if is_modest && self.lines.read(&mut self.record)? {
                            continue;
                        }
                        return Err(stray());
                    }
                }
                break;
            }
            // Two stray quotes would swallow the rows between them, which hold many separators.
            let count = |text: &[u8]| memchr::memchr_iter(separator, text).count();
            if self.record.len() > first_line && separator != SPACES {
                let inside = count(&self.record[open..from]);
                if inside > 0 && 2 * inside >= count(&self.record) {
                    return Err(stray());
                }
            }
        }
        Ok(())
    }
}
