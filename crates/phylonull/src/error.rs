//! What can stop an analysis.

use crate::diagnostic::Message;

/// Why an analysis gave no result. Each message names the cause and, where there is one, the
/// remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tree, table, matrix or pool cannot be used.
    #[error("{0}")]
    Data(String),
    /// An option has a wrong value, or cannot apply to this analysis.
    #[error("{0}")]
    Options(String),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("interrupted")]
    Cancelled,
    /// One of the first two, whose message keeps its parts. No released function gives it.
    #[doc(hidden)]
    #[error("{1}")]
    Typed(Fault, Message),
}

/// Which released variant an [`Error::Typed`] stands for.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Data,
    Options,
}

#[doc(hidden)]
impl Error {
    pub fn data(message: impl Into<Message>) -> Self {
        Self::Typed(Fault::Data, message.into())
    }

    pub fn options(message: impl Into<Message>) -> Self {
        Self::Typed(Fault::Options, message.into())
    }

    pub fn into_message(self) -> Message {
        if let Self::Typed(_, message) = self { message } else { self.to_string().into() }
    }

    /// The same as released functions give it.
    pub fn released(self) -> Self {
        match self {
            Self::Typed(Fault::Data, message) => Self::Data(message.to_string()),
            Self::Typed(Fault::Options, message) => Self::Options(message.to_string()),
            other => other,
        }
    }
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;
