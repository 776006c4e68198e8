//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tempfile::{Builder, TempPath};

use super::system::{descriptor, is_same_file, open_existing, open_stream};
use crate::{Error, Result, Source};

/// More links in a row than a file system follows.
const MOST_LINKS: usize = 40;

/// On Windows a virus scanner or an indexer holds a file for a moment, and no rename works meanwhile.
const RENAME_RETRIES: usize = if cfg!(windows) { 20 } else { 0 };
const RENAME_PAUSE: Duration = Duration::from_millis(100);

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
                let file = open_existing(path)?;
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

    /// Writes the content, and puts the file in its place. If that place cannot be had after all,
    /// the error names another file that holds the content.
    pub fn finish(mut self, content: &[u8]) -> Result<()> {
        self.append(content)?;
        let Self { name, file, staged } = self;
        let Some((temporary, destination)) = staged else { return Ok(()) };
        file.sync_all().map_err(|error| Error::writing(error).in_file(&name))?;
        drop(file);
        put_in_place(temporary, &destination).map_err(|error| error.in_file(&name))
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

fn put_in_place(temporary: TempPath, destination: &Path) -> Result<()> {
    let mut result = temporary.persist(destination);
    for pause in [RENAME_PAUSE; RENAME_RETRIES] {
        result = result.or_else(|failure| {
            std::thread::sleep(pause);
            failure.path.persist(destination)
        });
    }
    let Err(failure) = result else { return Ok(()) };
    let (error, name) =
        (Error::writing(failure.error), destination.file_name().unwrap_or_default());
    let spare = |number: u32| destination.with_file_name(format!("new{number}-{}", name.display()));
    // Hours of work must not go because the last result was opened meanwhile.
    let spare = (1..1000).map(spare).find(|path| path.symlink_metadata().is_err());
    Err(match spare.filter(|spare| failure.path.persist_noclobber(spare).is_ok()) {
        Some(spare) => error.advise(format!("the result is in {} instead", spare.display())),
        None => error,
    })
}
