//! Zip archives: QIIME 2 artifacts, workbooks, and a single zipped file.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use crate::wording::listed;
use crate::{Error, Result, limits};

const FORMAT: &str = "zip archive";

/// The payloads of `Phylogeny`, `FeatureTable`, `DistanceMatrix` and `ImmutableMetadata`.
const PAYLOADS: [&str; 4] =
    ["tree.nwk", "feature-table.biom", "distance-matrix.tsv", "metadata.tsv"];

pub(super) enum Unpacked {
    File(Vec<u8>),
    Workbook(Workbook),
}

pub(super) fn unpack(bytes: Vec<u8>) -> Result<Unpacked> {
    guarded(FORMAT, || {
        let mut archive = Archive::open(&bytes)?;
        if archive.find("xl/workbook.xml").is_some() {
            // The workbook's parser has no bound of its own, and may stop before a checksum.
            (0..archive.names.len()).try_for_each(|entry| archive.copy(entry, &mut io::sink()))?;
            return Ok(Unpacked::Workbook(Workbook::Xlsx(bytes)));
        }
        if let (Some(_), Some(content)) = (archive.find("mimetype"), archive.find("content.xml")) {
            return Ok(Unpacked::Workbook(Workbook::Ods(archive.extract(content)?)));
        }
        archive.extract(archive.payload()?).map(Unpacked::File)
    })
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|e| Error::damaged(FORMAT, e))?;
        let (mut names, mut declared) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(|e| Error::damaged(FORMAT, e))?;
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

    /// The entry that holds the data: `UUID/data/FILE` in an artifact, or else the only file.
    fn payload(&self) -> Result<usize> {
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
        match (0..self.names.len()).filter(is_file).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => Err(Error::input(format!("this archive holds {}", listed(&self.names)))
                .advise("give one file, a .qza, or a workbook saved as .xlsx or .ods")),
        }
    }

    fn extract(&mut self, entry: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.copy(entry, &mut bytes).map(|()| bytes)
    }

    fn copy(&mut self, entry: usize, sink: &mut impl Write) -> Result<()> {
        let file = self.zip.by_index(entry).map_err(|e| Error::damaged(FORMAT, e))?;
        let copied = io::copy(&mut file.take(self.allowance + 1), sink);
        let copied = copied.map_err(|e| Error::damaged(FORMAT, e))?;
        self.allowance = self.allowance.checked_sub(copied).ok_or_else(|| limits::HELD.passed())?;
        Ok(())
    }
}

/// A spreadsheet file whose parts are known to unpack within the limit.
pub(crate) enum Workbook {
    /// The whole archive.
    Xlsx(Vec<u8>),
    /// Its `content.xml`.
    Ods(Vec<u8>),
}

/// Runs another library's parser, and reports a panic in it as damage to the file.
pub(crate) fn guarded<T>(format: &str, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse))
        .unwrap_or_else(|_| Err(Error::damaged(format, "its structure is inconsistent")))
}
