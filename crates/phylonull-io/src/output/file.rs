//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::{Builder, TempPath};

use crate::{Error, Result, Source};

/// More links in a row than a file system follows.
const MOST_LINKS: usize = 40;

/// The temporary files of this process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes them, for a process that must end with no time to drop anything.
#[doc(hidden)]
pub fn discard_unfinished() {
    if let Ok(paths) = UNFINISHED.try_lock() {
        paths.iter().for_each(|path| _ = fs::remove_file(path));
    }
}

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
            let destination = link_target(path)?;
            if let Some(stream) = open_stream(&destination) {
                return Ok((stream?, None));
            }
            if existing.is_some() {
                // A rename would replace even a file that may not be written.
                let file = File::options().write(true).open(path)?;
                if is_special {
                    return Ok((file, None));
                }
            }
            let folder = destination.parent().filter(|_| !name.ends_with(std::path::is_separator));
            let folder = folder.ok_or(io::ErrorKind::IsADirectory)?;
            fs::metadata(folder)?;
            let staged = Builder::new()
                .prefix(".phylonull-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path))?;
            let (file, temporary) = staged.into_parts();
            let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
            unfinished.retain(|path| path.exists());
            unfinished.push(temporary.to_path_buf());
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

/// Where a path leads, whether anything is there yet or not. That is replaced, and a link stays.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Some(target) = fs::read_link(&path).ok().filter(|_| descriptor(&path).is_none()) else {
            return Ok(path);
        };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::new(io::ErrorKind::InvalidInput, "it is a circle of links"))
}

/// The number of an open stream that a path such as `/dev/fd/1` names.
fn descriptor(path: &Path) -> Option<u32> {
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let is_of_streams =
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
    path.file_name()?.to_str()?.parse().ok().filter(|_| is_of_streams)
}

/// Such a stream is written where it stands: a shell may have opened it to append to a log.
#[cfg(unix)]
fn open_stream(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;
    Some(match descriptor(path)? {
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    })
}

#[cfg(not(unix))]
fn open_stream(_: &Path) -> Option<io::Result<File>> {
    None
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
