//! Writing results.

mod file;
mod system;
mod text;
mod xlsx;

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use phylonull::Frame;
use phylonull::diagnostic::Warning;
use rayon::prelude::*;

pub use file::{OutputFile, discard_unfinished};
pub(crate) use text::number_text;

use crate::wording::quoted;
use crate::{Error, Result, Source};
use text::{Dialect, Printer};
use xlsx::Spreadsheet;

/// About how many cells one thread prints at a time.
const BLOCK_CELLS: usize = 1 << 14;

/// How many blocks are printed before they are written, which bounds the text in memory.
const BLOCKS: usize = 64;

/// Writes a result that arrives in chunks of rows, which must all have the same columns.
///
/// Numbers are written in the shortest form that reads back as the same double.
pub struct FrameWriter {
    format: Format,
    target: Target,
    /// `None` until the header is written.
    rows: Option<usize>,
    /// The first name that a spreadsheet would have run.
    guarded: Option<String>,
}

enum Format {
    Text(Dialect),
    Xlsx(Spreadsheet),
}

enum Target {
    Stdout,
    File(OutputFile),
    Gzip(OutputFile, Box<GzEncoder<Vec<u8>>>),
}

impl FrameWriter {
    /// Writes tab-separated text to standard output.
    pub fn stdout() -> Self {
        Self {
            format: Format::Text(Dialect::Tsv),
            target: Target::Stdout,
            rows: None,
            guarded: None,
        }
    }

    /// Writes a file, whose extension is `.tsv` (or `.txt`, `.tab` or none), `.csv`, `.json` or
    /// `.xlsx`, and then perhaps `.gz`. It appears on [`finish`](Self::finish), as an
    /// [`OutputFile`] does.
    pub fn create(path: &Path, inputs: &[Source]) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let unzipped = name.strip_suffix(".gz");
        let file = OutputFile::create(path, inputs)?;
        let format = match unzipped.unwrap_or(&name).rsplit_once('.').map(|parts| parts.1) {
            None | Some("tsv" | "txt" | "tab") => Format::Text(Dialect::Tsv),
            Some("csv") => Format::Text(Dialect::Csv),
            Some("json") => Format::Text(Dialect::Json),
            Some("xlsx") => Format::Xlsx(Spreadsheet::new()),
            Some(other) => {
                let error = Error::input(format!("results cannot be written as {}", quoted(other)));
                let remedy = "end the name with .tsv, .csv, .json or .xlsx, and perhaps .gz";
                return Err(error.in_file(file.name()).advise(remedy));
            }
        };
        let target = match unzipped {
            Some(_) => {
                Target::Gzip(file, Box::new(GzEncoder::new(Vec::new(), Compression::new(2))))
            }
            None => Target::File(file),
        };
        Ok(Self { format, target, ..Self::stdout() })
    }

    /// Refuses, before it is computed, a result that a file of this name could not hold.
    #[doc(hidden)]
    pub fn check_size(path: &Path, rows: u64, columns: u64) -> Result<()> {
        let name = path.to_string_lossy();
        match name.to_lowercase().trim_end_matches(".gz").ends_with(".xlsx") {
            true => xlsx::check_size(rows, columns).map_err(|error| error.in_file(&name)),
            false => Ok(()),
        }
    }

    /// Adds rows; the first call also writes the header. Large chunks are printed on rayon's
    /// current pool.
    pub fn write(&mut self, frame: &Frame) -> Result<()> {
        let before = self.rows.replace(self.rows.unwrap_or(0) + frame.rows());
        let dialect = match &mut self.format {
            Format::Text(dialect) => *dialect,
            Format::Xlsx(sheet) => {
                return sheet.add(frame).map_err(|e| e.in_file(self.target.name()));
            }
        };
        if before.is_none() {
            let mut printer = Printer::new(dialect);
            printer.header(frame);
            self.emit(printer)?;
        }
        let block = BLOCK_CELLS.div_ceil(frame.columns().len().max(1));
        let print = |&start: &usize| {
            let mut printer = Printer::new(dialect);
            let is_first = start + before.unwrap_or(0) == 0;
            printer.rows(frame, start..frame.rows().min(start + block), is_first);
            printer
        };
        for starts in (0..frame.rows()).step_by(block).collect::<Vec<_>>().chunks(BLOCKS) {
            let printers = match starts {
                [only] => vec![print(only)],
                _ => starts.par_iter().map(print).collect(),
            };
            printers.into_iter().try_for_each(|printer| self.emit(printer))?;
        }
        Ok(())
    }

    /// [`Self::finish`], with warnings as data.
    #[doc(hidden)]
    pub fn close(self) -> Result<Vec<Warning>> {
        let end = match self.format {
            Format::Text(Dialect::Json) if self.rows.is_none() => b"[]\n".to_vec(),
            Format::Text(Dialect::Json) => b"\n]\n".to_vec(),
            Format::Text(_) => Vec::new(),
            Format::Xlsx(sheet) => sheet.into_bytes().map_err(|e| e.in_file(self.target.name()))?,
        };
        let mut target = self.target;
        target.append(&end)?;
        match target {
            Target::Stdout => {}
            Target::File(file) => file.finish(&[])?,
            Target::Gzip(file, encoder) => {
                file.finish(&encoder.finish().map_err(Error::writing)?)?
            }
        }
        let warning = |name: String| {
            Warning::new(
                "guarded-formulas",
                format!(
                    "names that a spreadsheet would run as a formula, such as {}, are written with \
                     an apostrophe in front; .tsv, .json and .xlsx keep them as they are",
                    quoted(&name)
                ),
            )
        };
        Ok(self.guarded.into_iter().map(warning).collect())
    }

    fn emit(&mut self, printer: Printer) -> Result<()> {
        self.guarded = self.guarded.take().or(printer.guarded);
        self.target.append(&printer.bytes)
    }
}

impl fmt::Debug for FrameWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameWriter").field("to", &self.target.name()).finish_non_exhaustive()
    }
}

impl Target {
    fn name(&self) -> &str {
        match self {
            Self::Stdout => "standard output",
            Self::File(file) | Self::Gzip(file, _) => file.name(),
        }
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Stdout => {
                let mut stdout = io::stdout().lock();
                let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
                written.map_err(|error| Error::writing(error).in_file(self.name()))
            }
            Self::File(file) => file.append(bytes),
            Self::Gzip(file, encoder) => {
                encoder.write_all(bytes).map_err(Error::writing)?;
                file.append(&std::mem::take(encoder.get_mut()))
            }
        }
    }
}
