//! What can go wrong in reading and writing.

use std::{fmt, io};

use phylonull::diagnostic::{Message, Warning};
use phylonull::message;

use crate::wording::{printable, shortened};

/// Whose fault an [`Error`] is, which decides a program's exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Unusable input or a wrong call.
    Input,
    /// Anything else, such as a full disk.
    System,
    /// Whoever was reading the output has stopped.
    ClosedPipe,
}

/// A failure, with its file, place, cause and remedy. It displays them all on one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<String>,
    cause: Message,
    remedy: Option<Message>,
    /// The file was parsed, but can be read in more than one way.
    is_ambiguity: bool,
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What it displays, in parts.
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        let Details { file, place, cause, remedy, .. } = &*self.0;
        let mut message = match (file, place) {
            (Some(file), Some(place)) => message!["{file}, {place}: ", cause.clone()],
            (Some(either), None) | (None, Some(either)) => message!["{either}: ", cause.clone()],
            (None, None) => cause.clone(),
        };
        if let Some(remedy) = remedy {
            message = message![message, "; ", remedy.clone()];
        }
        message
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        let cause = cause.into();
        let (file, place, remedy) = (None, None, None);
        Self(Box::new(Details { kind, file, place, cause, remedy, is_ambiguity: false }))
    }

    pub(crate) fn input(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn ambiguity(cause: impl Into<Message>) -> Self {
        let mut error = Self::input(cause);
        error.0.is_ambiguity = true;
        error
    }

    pub(crate) fn is_ambiguity(&self) -> bool {
        self.0.is_ambiguity
    }

    /// Another library's complaint about a file, which may quote the file.
    pub(crate) fn damaged(format: &str, complaint: impl fmt::Display) -> Self {
        let complaint = shortened(&complaint.to_string(), 200);
        Self::input(format!("the {format} is damaged or cut short ({complaint})"))
            .advise("copy or export it again")
    }

    /// Names the file, unless one is named already. Errors in matching names have none.
    #[must_use]
    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| printable(name));
        self
    }

    /// Names the place, unless one is named already.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn advise(mut self, remedy: impl Into<Message>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// A failure to read. Our own decoders pass an [`Error`] through `io::Read` inside one.
    pub(crate) fn reading(error: io::Error) -> Self {
        error.downcast::<Self>().unwrap_or_else(|error| Self::from_system("read", &error))
    }

    pub(crate) fn writing(error: io::Error) -> Self {
        Self::from_system("written", &error)
    }

    fn from_system(done: &str, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        /// Windows' `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
        const IN_USE: [Option<i32>; 2] = [Some(32), Some(33)];
        if cfg!(windows) && IN_USE.contains(&error.raw_os_error()) {
            return Self::input(format!("cannot be {done} while another program has it open"))
                .advise("close it there");
        }
        let kind = match error.kind() {
            BrokenPipe => ErrorKind::ClosedPipe,
            NotFound | PermissionDenied | IsADirectory | NotADirectory | InvalidFilename
            | InvalidInput | ReadOnlyFilesystem => ErrorKind::Input,
            _ => ErrorKind::System,
        };
        let failure = Self::new(kind, format!("cannot be {done}: {error}"));
        if kind == ErrorKind::Input { failure.advise("check the path") } else { failure }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<phylonull::Error> for Error {
    fn from(error: phylonull::Error) -> Self {
        let is_cancelled = error == phylonull::Error::Cancelled;
        let kind = if is_cancelled { ErrorKind::System } else { ErrorKind::Input };
        Self::new(kind, error.into_message())
    }
}

/// Does some work on one file, and puts the file's name on its warnings and its error.
pub(crate) fn about<T>(
    file: &str,
    warnings: &mut Vec<Warning>,
    work: impl FnOnce(&mut Vec<Warning>) -> Result<T>,
) -> Result<T> {
    let mut own = Vec::new();
    let result = work(&mut own);
    warnings.extend(own.into_iter().map(|warning| warning.about(printable(file))));
    result.map_err(|error| error.in_file(file))
}
