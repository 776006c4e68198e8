//! The cells of one record of separated text.

use std::borrow::Cow;

use super::cell::{Cell, Cells};

/// A whole number of this many digits is exact in a double.
const EXACT_DIGITS: usize = 15;

pub(super) fn separates(byte: u8, separator: u8) -> bool {
    byte == separator || (separator == SPACES && byte == b'\t')
}

pub(super) enum Closing {
    At(usize),
    /// A lone quote stands inside the cell, so the opening one is an ordinary character too.
    Stray,
    Later,
}

/// Finds the end of a quoted cell in the text after its opening quote.
pub(super) fn closing_quote(text: &[u8], separator: u8) -> Closing {
    let mut from = 0;
    while let Some(found) = memchr::memchr(b'"', &text[from..]) {
        let at = from + found;
        let is_escaped = at > 0 && text[at - 1] == b'\\';
        let after = text[at + 1..].iter().find(|&&byte| byte == separator || byte != b' ');
        match after {
            // R's write.table escapes a quote with a backslash.
            _ if is_escaped && separator == SPACES => from = at + 1,
            _ if text.get(at + 1) == Some(&b'"') => from = at + 2,
            None => return Closing::At(at),
            Some(&byte) if separates(byte, separator) => return Closing::At(at),
            Some(_) if is_escaped => from = at + 1,
            Some(_) => return Closing::Stray,
        }
    }
    Closing::Later
}

fn unescaped(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'"') {
        return Cow::Borrowed(text);
    }
    let (mut plain, mut rest) = (Vec::with_capacity(text.len()), text);
    while let [first, after @ ..] = rest {
        let is_pair = matches!(first, b'"' | b'\\') && after.starts_with(b"\"");
        plain.push(if is_pair { b'"' } else { *first });
        rest = &after[usize::from(is_pair)..];
    }
    Cow::Owned(plain)
}

/// The cells of a record, split as they are asked for.
#[derive(Clone)]
pub(super) struct Line<'a> {
    /// `None` after the last cell.
    rest: Option<&'a [u8]>,
    separator: u8,
}

impl<'a> Line<'a> {
    pub fn new(record: &'a [u8], separator: u8) -> Self {
        Self {
            rest: Some(if separator == SPACES { record.trim_ascii() } else { record }),
            separator,
        }
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        let (mut rest, separator) = (self.rest?, self.separator);
        while let [first, after @ ..] = rest
            && (*first == b' ' || (*first == b'\t' && separator == SPACES))
        {
            rest = after;
        }
        let mut quoted = None;
        if let [b'"', inside @ ..] = rest
            && let Closing::At(length) = closing_quote(inside, separator)
        {
            quoted = Some(unescaped(inside[..length].trim_ascii()));
            rest = &inside[length + 1..];
        }
        let end = rest.iter().position(|&byte| separates(byte, separator));
        self.rest = end.map(|end| &rest[end + 1..]);
        let plain = rest[..end.unwrap_or(rest.len())].trim_ascii();
        Some(Cell::Text(quoted.unwrap_or(Cow::Borrowed(plain))))
    }
}

impl<'a> Cells<'a> for Line<'a> {
    #[inline]
    fn take_counts(&mut self, most: usize, mut found: impl FnMut(usize, f64)) -> usize {
        let (Some(mut rest), s) = (self.rest, self.separator) else { return 0 };
        let zeros = u64::from_le_bytes([b'0', s, b'0', s, b'0', s, b'0', s]);
        let mut taken = 0;
        while let Some(word) = rest.first_chunk().filter(|_| taken + 4 < most) {
            let difference = u64::from_le_bytes(*word) ^ zeros;
            if difference == 0 {
                (rest, taken) = (&rest[8..], taken + 4);
                continue;
            }
            let run = difference.trailing_zeros() as usize / 16;
            (rest, taken) = (&rest[2 * run..], taken + run);

            let (mut count, mut digits) = (0, 0);
            while let Some(digit @ b'0'..=b'9') = rest.get(digits).filter(|_| digits < EXACT_DIGITS)
            {
                (count, digits) = (10 * count + i64::from(digit - b'0'), digits + 1);
            }
            rest = match &rest[digits..] {
                [end, after @ ..] if *end == s && digits > 0 => after,
                // As `biom convert` and pandas write counts.
                [b'.', b'0', end, after @ ..] if *end == s && digits > 0 => after,
                _ => break,
            };
            if count != 0 {
                found(taken, count as f64);
            }
            taken += 1;
        }
        self.rest = Some(rest);
        taken
    }
}

/// Stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';
