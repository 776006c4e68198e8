//! Rows as TSV, CSV or JSON.

use std::ops::Range;

use phylonull::{Frame, Values};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Tsv,
    Csv,
    /// A list with an object for each row.
    Json,
}

/// The shortest text that reads back as the same double.
pub(crate) fn number_text(number: f64) -> String {
    shortest(&mut zmij::Buffer::new(), number).to_owned()
}

fn shortest(buffer: &mut zmij::Buffer, number: f64) -> &str {
    match number {
        f64::INFINITY => "Inf",
        f64::NEG_INFINITY => "-Inf",
        _ if number.is_nan() => "NA",
        _ => {
            let text = buffer.format_finite(number);
            // The test is on the value, because reading the text back at once stalls the processor.
            if number == number as i64 as f64 {
                text.strip_suffix(".0").unwrap_or(text)
            } else {
                text
            }
        }
    }
}

/// Text being made, and the first name in it that had to be guarded.
pub(super) struct Printer {
    dialect: Dialect,
    pub bytes: Vec<u8>,
    pub guarded: Option<String>,
}

impl Printer {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, bytes: Vec::new(), guarded: None }
    }

    fn separator(&self) -> u8 {
        if self.dialect == Dialect::Tsv { b'\t' } else { b',' }
    }

    pub fn header(&mut self, frame: &Frame) {
        if self.dialect == Dialect::Json {
            return self.bytes.push(b'[');
        }
        for (index, column) in frame.columns().iter().enumerate() {
            if index > 0 {
                self.bytes.push(self.separator());
            }
            self.text(&column.name);
        }
        self.bytes.push(b'\n');
    }

    /// `is_first` says that no row has been written before these.
    pub fn rows(&mut self, frame: &Frame, rows: Range<usize>, mut is_first: bool) {
        let (is_json, separator) = (self.dialect == Dialect::Json, self.separator());
        let (mut real, mut whole) = (zmij::Buffer::new(), itoa::Buffer::new());
        let missing = if is_json { "null" } else { "NA" };
        for row in rows {
            if is_json {
                self.push(if std::mem::take(&mut is_first) { "\n{" } else { ",\n{" });
            }
            for (index, column) in frame.columns().iter().enumerate() {
                if index > 0 {
                    self.bytes.push(separator);
                }
                if is_json {
                    self.text(&column.name);
                    self.bytes.push(b':');
                }
                match &column.values {
                    Values::Number(cells) if is_json && !cells[row].is_finite() => {
                        self.push(missing)
                    }
                    Values::Number(cells) => self.push(shortest(&mut real, cells[row])),
                    Values::Count(cells) => {
                        self.push(cells[row].map_or(missing, |n| whole.format(n)))
                    }
                    Values::Text(cells) => match &cells[row] {
                        Some(text) => self.text(text),
                        None => self.push(missing),
                    },
                }
            }
            self.bytes.push(if is_json { b'}' } else { b'\n' });
        }
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn text(&mut self, text: &str) {
        let holds = |special: &[u8]| text.bytes().any(|byte| special.contains(&byte));
        match self.dialect {
            Dialect::Json => {
                serde_json::to_writer(&mut self.bytes, text).expect("a vector takes any text")
            }
            Dialect::Csv if is_formula(text) => {
                self.guarded.get_or_insert_with(|| text.to_owned());
                self.quoted("'", text);
            }
            // Where the decimal mark is a comma, a spreadsheet splits at semicolons.
            Dialect::Csv if holds(b",;\"\t\r\n") => self.quoted("", text),
            Dialect::Tsv if holds(b"\"\t\r\n") => self.quoted("", text),
            _ => self.push(text),
        }
    }

    fn quoted(&mut self, guard: &str, text: &str) {
        ["\"", guard, &text.replace('"', "\"\""), "\""].iter().for_each(|part| self.push(part));
    }
}

/// Whether a spreadsheet would run this cell. A signed number is harmless.
fn is_formula(text: &str) -> bool {
    let is_number = || text.parse::<f64>().is_ok_and(f64::is_finite);
    text.starts_with(['\t', '\r'])
        || (text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            && !is_number())
}
