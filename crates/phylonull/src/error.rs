//! What can stop an analysis.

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
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;
