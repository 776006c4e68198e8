//! BIOM 2.0 and 2.1: HDF5 that holds the table compressed by sample, under `sample/matrix`.

use hdf5_pure::{Dataset, File, FormatError, Layout, VlenStringReadOptions};
use phylonull::Community;

use crate::input::guarded;
use crate::{Error, Result, limits};

const FORMAT: &str = "BIOM file";

/// Deflate cannot expand its input by more than 1,032 times.
const GREATEST_EXPANSION: u64 = 1100;

/// A chunk of this size is let through however little of it is used.
const MODEST_CHUNK: u64 = 1 << 24;

fn damaged(complaint: impl std::fmt::Display) -> Error {
    Error::damaged(FORMAT, complaint)
}

/// The library's failure. HDF5 2.0 brought versions of its structures that it does not know.
fn unread(error: hdf5_pure::Error) -> Error {
    use FormatError::{InvalidLayoutVersion, UnsupportedVersion};
    match error {
        hdf5_pure::Error::Format(InvalidLayoutVersion(5..=6) | UnsupportedVersion(4..=5)) => {
            Error::input("this BIOM file is in a newer version of HDF5 than can be read")
                .advise("convert it with `biom convert -i FILE -o table.tsv --to-tsv`")
        }
        _ => damaged(error),
    }
}

pub(super) fn read(bytes: Vec<u8>) -> Result<Community> {
    let (samples, taxa, ends, indices, values) = guarded(FORMAT, || {
        let biom =
            Hdf5Biom { size: bytes.len() as u64, file: File::from_bytes(bytes).map_err(unread)? };
        Ok((
            biom.names("sample/ids")?,
            biom.names("observation/ids")?,
            biom.dataset("sample/matrix/indptr")?.read_i64().map_err(unread)?,
            biom.dataset("sample/matrix/indices")?.read_i64().map_err(unread)?,
            biom.dataset("sample/matrix/data")?.read_f64().map_err(unread)?,
        ))
    })?;
    let is_consistent = ends.len() == samples.len() + 1
        && ends[0] == 0
        && ends.is_sorted()
        && [indices.len(), values.len()].map(|count| count as i64) == [ends[samples.len()]; 2]
        && indices.iter().all(|index| (0..taxa.len() as i64).contains(index));
    if !is_consistent {
        return Err(damaged("its cells do not fit its names"));
    }
    let row =
        |span: &[i64]| (span[0] as usize..span[1] as usize).map(|i| (indices[i] as u32, values[i]));
    Ok(Community::new(samples, taxa, ends.windows(2).map(row))?)
}

struct Hdf5Biom {
    file: File,
    size: u64,
}

impl Hdf5Biom {
    /// Opens a list, having made sure that the file could hold as much as it declares.
    fn dataset(&self, path: &str) -> Result<Dataset> {
        let dataset = self.file.dataset(path).map_err(|_| {
            Error::input(format!("this HDF5 file is damaged, or no BIOM table: it lacks {path}"))
        })?;
        let [length] = dataset.shape().map_err(unread)?[..] else {
            return Err(damaged(format_args!("{path} is not a list")));
        };
        let width = dataset.element_size().map_err(unread)?;
        let bytes = length.saturating_mul(width);
        let is_stored = match dataset.layout().map_err(unread)? {
            _ if length == 0 => true,
            Layout::Compact { size } | Layout::Contiguous { address: Some(_), size } => {
                bytes <= size.min(self.size)
            }
            Layout::Chunked { chunk_shape, .. } => {
                let most = self.size.saturating_mul(GREATEST_EXPANSION);
                // A chunk that is not there would be read as zeros.
                matches!(chunk_shape[..], [chunk] if chunk > 0 && bytes <= most
                    && chunk.saturating_mul(width) <= most.clamp(MODEST_CHUNK, limits::HELD.most)
                    && dataset.chunks().map_err(unread)?.len() as u64 == length.div_ceil(chunk))
            }
            _ => false,
        };
        if !is_stored {
            return Err(damaged(format_args!("{path} declares more than is stored")));
        }
        limits::HELD.check(length.saturating_mul(width.max(8)) as usize).map(|()| dataset)
    }

    fn names(&self, path: &str) -> Result<Vec<String>> {
        let dataset = self.dataset(path)?;
        let count = dataset.shape().map_err(unread)?[0] as usize;
        limits::NAMES.check(count)?;
        // Names of varying length point into a heap, and all could point to one long string.
        let names = match dataset.vlen_string_payload_size() {
            _ if count == 0 => Ok(Vec::new()),
            Ok(size) if size > self.size => return Err(damaged("its names are longer than it is")),
            Ok(_) => dataset.read_vlen_strings(VlenStringReadOptions::default()),
            Err(_) => dataset.read_string(),
        };
        names.map_err(unread)
    }
}
