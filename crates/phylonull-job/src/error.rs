//! Why a request gave no result.

use phylonull::diagnostic::Message;
use phylonull::message;

/// What kind of failure an [`Error`] is, which decides an exit status or an exception's class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A wrong call or unusable input.
    Input,
    /// Anything else, such as a full disk.
    System,
    /// Whoever was taking the result stopped.
    Stopped,
}

/// A failure, whose message gives the file, place, cause and remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Message,
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What it displays, in parts.
    #[doc(hidden)]
    pub fn message(&self) -> &Message {
        &self.message
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    pub(crate) fn system(message: String) -> Self {
        Self { kind: ErrorKind::System, message: message.into() }
    }

    pub(crate) fn stopped() -> Self {
        phylonull::Error::Cancelled.into()
    }

    /// Says which of several trees it is about.
    pub(crate) fn in_tree(self, number: Option<u64>) -> Self {
        match number {
            Some(number) => Self { message: message!["tree {number}: ", self.message], ..self },
            None => self,
        }
    }
}

impl From<phylonull::Error> for Error {
    fn from(error: phylonull::Error) -> Self {
        let is_cancelled = error == phylonull::Error::Cancelled;
        let kind = if is_cancelled { ErrorKind::Stopped } else { ErrorKind::Input };
        Self { kind, message: error.into_message() }
    }
}

impl From<phylonull_io::Error> for Error {
    fn from(error: phylonull_io::Error) -> Self {
        let kind = match error.kind() {
            phylonull_io::ErrorKind::Input => ErrorKind::Input,
            phylonull_io::ErrorKind::ClosedPipe => ErrorKind::Stopped,
            _ => ErrorKind::System,
        };
        Self { kind, message: error.message() }
    }
}

/// Fails with this message if `is_wrong`.
pub(crate) fn refuse_if(is_wrong: bool, message: impl Into<Message>) -> Result<()> {
    if is_wrong { Err(Error::input(message)) } else { Ok(()) }
}
