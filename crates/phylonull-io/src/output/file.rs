//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::{Error, Result, Source};

/// A file being written under a temporary name beside its destination.
///
/// If it is dropped unfinished, the temporary file goes and the destination is as it was.
#[derive(Debug)]
pub struct OutputFile {
    name: String,
    file: File,
    /// The temporary name and the destination. A device or a pipe is written directly.
    staged: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Prepares to write `path`, which must not be one of the `inputs` under any name.
    pub fn create(path: &Path, inputs: &[Source]) -> Result<Self> {
        let name = path.display().to_string();
        let existing = fs::metadata(path).ok();
        let is_special = existing.as_ref().is_some_and(|found| !found.is_file());
        if !is_special
            && inputs.iter().filter_map(Source::location).any(|input| is_same_file(input, path))
        {
            let error = Error::input("it is an input, and would be overwritten");
            return Err(error.in_file(&name).advise("write to another file"));
        }
        let open = || {
            if existing.is_some() {
                // A rename would replace even a file that may not be written.
                let file = File::options().write(true).open(path)?;
                if is_special {
                    return Ok((file, None));
                }
            }
            // The destination of a link is replaced, and the link stays.
            let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let folder = destination.parent().filter(|_| !name.ends_with(std::path::is_separator));
            let folder = folder.ok_or(io::ErrorKind::IsADirectory)?;
            fs::metadata(folder)?;
            let staged = Builder::new()
                .prefix(".phylonull-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path))?;
            let (file, temporary) = staged.into_parts();
            if let Some(existing) = &existing {
                file.set_permissions(existing.permissions())?;
            }
            Ok((file, Some((temporary, destination))))
        };
        let (file, staged) = open().map_err(|error| Error::writing(error).in_file(&name))?;
        Ok(Self { name, file, staged })
    }

    /// Writes the content, and puts the file in its place.
    pub fn finish(mut self, content: &[u8]) -> Result<()> {
        let finish = || {
            self.file.write_all(content)?;
            let Some((temporary, destination)) = self.staged else { return Ok(()) };
            self.file.sync_all()?;
            drop(self.file);
            temporary.persist(destination).map_err(|failure| failure.error)
        };
        finish().map_err(|error| Error::writing(error).in_file(&self.name))
    }

    pub(super) fn append(&mut self, content: &[u8]) -> Result<()> {
        self.file.write_all(content).map_err(|error| Error::writing(error).in_file(&self.name))
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    identity(a).is_some_and(|one| Some(one) == identity(b))
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|one| fs::canonicalize(b).is_ok_and(|other| one == other))
}
