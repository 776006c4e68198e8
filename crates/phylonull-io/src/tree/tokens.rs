//! The tokens that Newick and Nexus share.

use super::statements::Statement;
use crate::{Error, Result};

/// A place in a statement.
pub(super) struct Tokens<'a> {
    pub statement: &'a Statement,
    pub text: &'a [u8],
    pub at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(statement: &'a Statement, at: usize) -> Self {
        Self { statement, text: &statement.text, at }
    }

    pub fn error(&self, error: Error) -> Error {
        self.statement.locate(error, self.at)
    }

    /// Skips white space and comments, and gives the next byte.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b'[' => self.skip_comment(),
                // 0x1a ends a DOS file.
                b' ' | b'\t'..=b'\r' | 0x1a => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn skip_comment(&mut self) {
        let (start, mut depth) = (self.at, 0usize);
        self.at = self.text.len();
        for bracket in memchr::memchr2_iter(b'[', b']', &self.text[start..]) {
            depth = if self.text[start + bracket] == b'[' { depth + 1 } else { depth - 1 };
            if depth == 0 {
                self.at = start + bracket + 1;
                return;
            }
        }
    }

    /// The bytes up to the first that `stops`.
    #[inline]
    pub fn until(&mut self, stops: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = rest.iter().position(|&byte| stops(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The next word of a Nexus command.
    pub fn word(&mut self) -> Result<Vec<u8>> {
        if let Some(b'\'' | b'"') = self.peek() {
            let mut word = Vec::new();
            return self.quoted(&mut word).map(|()| word);
        }
        Ok(self.until(|byte| byte.is_ascii_whitespace() || b",=[".contains(&byte)).to_vec())
    }

    /// Appends the quoted label that starts here; a doubled quote in it stands for one.
    pub fn quoted(&mut self, label: &mut Vec<u8>) -> Result<()> {
        let quote = self.text[self.at];
        loop {
            let rest = &self.text[self.at + 1..];
            let unclosed = || self.error(Error::input("this quote is never closed"));
            let length = memchr::memchr(quote, rest).ok_or_else(unclosed)?;
            label.extend_from_slice(&rest[..length]);
            self.at += length + 2;
            if self.text.get(self.at) != Some(&quote) {
                return Ok(());
            }
            label.push(quote);
        }
    }
}
