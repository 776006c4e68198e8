//! Zip archives: QIIME 2 artifacts, workbooks, and a zipped file.

use std::io::{self, Cursor, Read, Write};

use phylonull::diagnostic::Warning;
use zip::{CompressionMethod, ZipArchive};

use super::stream::CHUNK;
use crate::wording::{listed, quoted};
use crate::{Error, Result, limits};

const FORMAT: &str = "zip archive";

/// The payloads of `Phylogeny`, `FeatureTable`, `DistanceMatrix` and `ImmutableMetadata`.
const PAYLOADS: [&str; 4] =
    ["tree.nwk", "feature-table.biom", "distance-matrix.tsv", "metadata.tsv"];

pub(super) enum Unpacked {
    File(Vec<u8>),
    Workbook(Workbook),
}

/// Tells from a file's start whether it is of the kind that is wanted.
pub(crate) type Wanted = fn(&[u8]) -> bool;

/// Of several files, the only one that is `wanted` is taken.
pub(super) fn unpack(
    bytes: Vec<u8>,
    wanted: Wanted,
    warnings: &mut Vec<Warning>,
) -> Result<Unpacked> {
    guarded(FORMAT, || {
        let mut archive = Archive::open(&bytes)?;
        if let Some(entry) = archive.find("xl/workbook.xml") {
            // The workbook's parser has no bound of its own, and may stop before a checksum.
            (0..archive.names.len()).try_for_each(|entry| archive.copy(entry, &mut io::sink()))?;
            let settings = String::from_utf8_lossy(&archive.extract(entry)?).replace('\'', "\"");
            let is_on = |on| settings.contains(&format!("fullCalcOnLoad=\"{on}\""));
            let asks_to_recalculate = is_on("1") || is_on("true");
            return Ok(Unpacked::Workbook(Workbook::Xlsx { bytes, asks_to_recalculate }));
        }
        if let (Some(_), Some(content)) = (archive.find("mimetype"), archive.find("content.xml")) {
            return Ok(Unpacked::Workbook(Workbook::Ods(archive.extract(content)?)));
        }
        let payload = archive.payload(wanted, warnings)?;
        archive.extract(payload).map(Unpacked::File)
    })
}

fn damaged(complaint: impl std::fmt::Display) -> Error {
    Error::damaged(FORMAT, complaint)
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut names, mut declared) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(damaged)?;
            let is_usual = [CompressionMethod::STORE, CompressionMethod::DEFLATE]
                .contains(&entry.compression());
            if entry.encrypted() || !is_usual {
                let how = if entry.encrypted() {
                    "with a password"
                } else {
                    "by a rare method, such as bzip2 or LZMA"
                };
                let error = Error::input(format!("this zip archive is packed {how}"));
                return Err(error.advise("unpack it, and give the file in it"));
            }
            names.push(String::from_utf8_lossy(entry.name_raw()).replace('\\', "/"));
            declared = declared.saturating_add(entry.size());
        }
        if declared > limits::HELD.most {
            return Err(limits::HELD.passed());
        }
        Ok(Self { zip, names, allowance: limits::HELD.most })
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|entry| entry.eq_ignore_ascii_case(name))
    }

    /// The entry that holds the data: `UUID/data/FILE` in an artifact, or else the only file,
    /// or the only one that is wanted.
    fn payload(&mut self, wanted: Wanted, warnings: &mut Vec<Warning>) -> Result<usize> {
        let in_artifact = |name: &String| {
            let path = name.split_once('/').and_then(|(_, path)| path.strip_prefix("data/"));
            path.is_some_and(|file| PAYLOADS.contains(&file))
        };
        if let Some(entry) = self.names.iter().position(in_artifact) {
            return Ok(entry);
        }
        if self.names.iter().any(|name| name.ends_with("/metadata.yaml")) {
            return Err(Error::input("this QIIME 2 artifact holds no tree or feature table")
                .advise("give one of type Phylogeny or FeatureTable"));
        }
        let is_file = |&entry: &usize| {
            let name = &self.names[entry];
            !(name.ends_with('/') || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store"))
        };
        let files: Vec<_> = (0..self.names.len()).filter(is_file).collect();
        if let [only] = files[..] {
            return Ok(only);
        }
        let mut fitting = Vec::new();
        for &entry in &files {
            let (file, mut start) = (self.zip.by_index(entry).map_err(damaged)?, Vec::new());
            file.take(CHUNK as u64).read_to_end(&mut start).map_err(damaged)?;
            fitting.extend(wanted(&start).then_some(entry));
        }
        let names = |skipped| {
            listed(files.iter().filter(|&&e| Some(e) != skipped).map(|&e| &self.names[e]))
        };
        let [only] = fitting[..] else {
            return Err(Error::input(format!("this archive holds {}", names(None)))
                .advise("give one file, a .qza, or a workbook saved as .xlsx or .ods"));
        };
        let finding =
            format!("{} is read, and not {}", quoted(&self.names[only]), names(Some(only)));
        warnings.push(Warning::new("other-files", finding));
        Ok(only)
    }

    fn extract(&mut self, entry: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.copy(entry, &mut bytes).map(|()| bytes)
    }

    fn copy(&mut self, entry: usize, sink: &mut impl Write) -> Result<()> {
        let file = self.zip.by_index(entry).map_err(damaged)?;
        let copied = io::copy(&mut file.take(self.allowance + 1), sink);
        let copied = copied.map_err(damaged)?;
        self.allowance = self.allowance.checked_sub(copied).ok_or_else(|| limits::HELD.passed())?;
        Ok(())
    }
}

/// A spreadsheet file whose parts are known to unpack within the limit.
pub(crate) enum Workbook {
    /// The whole archive, and whether it says that its formulas' results are not to be trusted.
    Xlsx { bytes: Vec<u8>, asks_to_recalculate: bool },
    /// Its `content.xml`.
    Ods(Vec<u8>),
}

/// Runs another library's parser, and reports a panic in it as damage to the file.
pub(crate) fn guarded<T>(format: &str, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse))
        .unwrap_or_else(|_| Err(Error::damaged(format, "its structure is inconsistent")))
}
