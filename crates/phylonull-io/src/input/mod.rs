//! From a source to its content: gzip and archives are unpacked, and text is decoded.

mod archive;
mod stream;
mod text;

use std::fs::File;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use phylonull::diagnostic::Warning;

pub(crate) use archive::{Workbook, guarded};
pub(crate) use text::{NameDecoder, Text};

use self::archive::Wanted;
use self::stream::{Gunzip, Stream};
use crate::{Encoding, Error, Result};

/// More wrappers than a gzipped file in a gzipped archive needs.
const MOST_WRAPPERS: usize = 4;

/// Where input comes from. Its format is told from its content, never from its name.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    Path(PathBuf),
    Stdin,
    Bytes(Arc<[u8]>),
}

impl Source {
    /// A file.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), origin: Origin::Path(path) }
    }

    /// Standard input, which can be read once.
    pub fn stdin() -> Self {
        Self { name: "standard input".into(), origin: Origin::Stdin }
    }

    /// A command-line argument: `-` for standard input, or else a file.
    pub fn argument(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        if path.as_os_str() == "-" { Self::stdin() } else { Self::path(path) }
    }

    /// The content of a file, in memory, with a name for messages.
    pub fn bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self { name: name.into(), origin: Origin::Bytes(bytes.into()) }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is standard input.
    pub fn is_stdin(&self) -> bool {
        matches!(self.origin, Origin::Stdin)
    }

    /// A path by which the file system knows it.
    pub(crate) fn location(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path) => Some(path),
            Origin::Stdin => Some(Path::new("/dev/stdin")),
            Origin::Bytes(_) => None,
        }
    }

    pub(crate) fn open(&self, encoding: Option<Encoding>) -> Result<Content> {
        self.open_among(encoding, |_| false, &mut Vec::new())
    }

    /// The same, but a zip archive may hold other files beside the one that is `wanted`.
    pub(crate) fn open_among(
        &self,
        encoding: Option<Encoding>,
        wanted: Wanted,
        warnings: &mut Vec<Warning>,
    ) -> Result<Content> {
        let mut stream = Stream::new(match &self.origin {
            Origin::Path(path) => Box::new(File::open(path).map_err(Error::reading)?),
            Origin::Stdin => Box::new(io::stdin()),
            Origin::Bytes(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
        })?;
        for _ in 0..=MOST_WRAPPERS {
            stream = match stream.head() {
                [0x1f, 0x8b, ..] => Stream::new(Box::new(Gunzip::new(stream.into_reader())))?,
                [b'P', b'K', 3, 4, ..] => {
                    match archive::unpack(stream.into_bytes()?, wanted, warnings)? {
                        archive::Unpacked::File(bytes) => {
                            Stream::new(Box::new(Cursor::new(bytes)))?
                        }
                        archive::Unpacked::Workbook(workbook) => {
                            return Ok(Content::Workbook(workbook));
                        }
                    }
                }
                [0x89, b'H', b'D', b'F', ..] => return Ok(Content::Hdf5(stream.into_bytes()?)),
                head => {
                    refuse_foreign(head)?;
                    return Text::new(stream, encoding).map(Content::Text);
                }
            };
        }
        Err(Error::input("it is compressed many times over").advise("unpack it first"))
    }
}

/// What a source holds.
pub(crate) enum Content {
    Text(Text),
    Hdf5(Vec<u8>),
    Workbook(Workbook),
}

/// Names the formats that users may well have, and that we do not read.
fn refuse_foreign(head: &[u8]) -> Result<()> {
    const UNPACK: &str = "unpack it, or compress it with gzip";
    const EXPORT: &str = "write the tree as Newick, and a table as text";
    let (what, remedy) = match head {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            ("an old .xls workbook, or one with a password", "save it as plain .xlsx or as text")
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("compressed with zstd", UNPACK),
        [b'X', b'\n', 0, 0, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', ..] => {
            ("a saved R object", EXPORT)
        }
        [b'P', b'A', b'R', b'1', 0x15, ..] => ("a Parquet file", EXPORT),
        [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            ("a 7z or RAR archive", "unpack it")
        }
        // POSIX's mark, and GNU's.
        _ if matches!(
            head.get(257..264),
            Some([b'u', b's', b't', b'a', b'r', 0, _] | b"ustar  ")
        ) && head.contains(&0) =>
        {
            ("a tar archive", "unpack it")
        }
        _ => return Ok(()),
    };
    Err(Error::input(format!("it is {what}, which cannot be read")).advise(remedy))
}
