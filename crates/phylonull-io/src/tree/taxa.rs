//! The taxa of a Nexus DATA block, whose numbers a tree may use.

use super::tokens::Tokens;
use crate::Result;

/// What DIMENSIONS and FORMAT say of a MATRIX.
#[derive(Default)]
pub(super) struct MatrixShape {
    pub taxa: Option<usize>,
    pub characters: Option<usize>,
    pub is_interleaved: bool,
    pub is_transposed: bool,
}

impl MatrixShape {
    /// Takes in the rest of a DIMENSIONS or FORMAT command.
    pub fn read(&mut self, tokens: &mut Tokens<'_>) -> Result<()> {
        while tokens.peek().is_some() {
            let (key, mut value) = (tokens.word()?.to_ascii_lowercase(), Vec::new());
            if let Some(b'=' | b',') = tokens.peek() {
                tokens.at += 1;
                value = tokens.word()?.to_ascii_lowercase();
            }
            let number = String::from_utf8_lossy(&value).parse().ok();
            match &key[..] {
                b"ntax" => self.taxa = number,
                b"nchar" => self.characters = number,
                b"interleave" => self.is_interleaved = value != b"no",
                b"transpose" => self.is_transposed = true,
                _ => {}
            }
        }
        Ok(())
    }

    /// The names in a MATRIX command, or none if they do not fit its dimensions.
    pub fn names(&self, tokens: &mut Tokens<'_>) -> Result<Vec<Vec<u8>>> {
        let Some(count) = self.taxa.filter(|_| !self.is_transposed) else { return Ok(Vec::new()) };
        let (start, mut names) = (tokens.at, Vec::new());
        while tokens.peek().is_some() && !(self.is_interleaved && names.len() == count) {
            names.push(tokens.word()?);
            tokens.until(|byte| b"\r\n".contains(&byte));
        }
        if names.len() == count {
            return Ok(names);
        }
        // Rows that are wrapped, or share a line, end after so many characters.
        (tokens.at, names) = (start, Vec::new());
        while tokens.peek().is_some() && self.characters.is_some_and(|count| count > 0) {
            names.push(tokens.word()?);
            for _ in 0..self.characters.unwrap_or(0) {
                match tokens.peek() {
                    Some(b'(' | b'{') => _ = tokens.until(|byte| b")}".contains(&byte)),
                    Some(_) => {}
                    None => return Ok(Vec::new()),
                }
                tokens.at = tokens.text.len().min(tokens.at + 1);
            }
        }
        Ok(if names.len() == count { names } else { Vec::new() })
    }
}
