//! Where Unix and Windows differ in their files.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// The number of an open stream that a path such as `/dev/fd/1` names.
pub(super) fn descriptor(path: &Path) -> Option<u32> {
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let is_of_streams =
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
    path.file_name()?.to_str()?.parse().ok().filter(|_| is_of_streams)
}

/// Such a stream is written where it stands: a shell may have opened it to append to a log.
#[cfg(unix)]
pub(super) fn open_stream(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;
    Some(match descriptor(path)? {
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    })
}

/// The absolute path of a device such as `NUL`, or of a named pipe, has this prefix.
#[cfg(windows)]
pub(super) fn open_stream(path: &Path) -> Option<io::Result<File>> {
    use std::path::{Component, Prefix};
    let Some(Component::Prefix(prefix)) = path.components().next() else { return None };
    let Prefix::DeviceNS(device) = prefix.kind() else { return None };
    // So has a drive, written the long way.
    let is_drive = device.as_encoded_bytes().ends_with(b":");
    (!is_drive).then(|| File::options().write(true).open(path))
}

/// Fails if the file may not be replaced. On Windows that is so while any program has it open.
pub(super) fn open_existing(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 0);
    options.write(true).open(path)
}

#[cfg(unix)]
pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    // Unlike `same_file`, this opens nothing, and so does not wait on a pipe.
    let identity = |path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    identity(a).is_some_and(|one| Some(one) == identity(b))
}

#[cfg(windows)]
pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b).unwrap_or(false)
}
