//! Why a command ended early, and its exit status.

use phylonull_job::{Error, ErrorKind};

pub(crate) const DONE: u8 = 0;

pub(crate) const FAILED: u8 = 1;

pub(crate) const WRONG_CALL: u8 = 2;

/// Why a command ended early.
pub(crate) enum Failure {
    ClosedPipe,
    Error { status: u8, message: String },
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Stopped => return Self::ClosedPipe,
            ErrorKind::Input => WRONG_CALL,
            _ => FAILED,
        };
        Self::Error { status, message: error.to_string() }
    }
}

impl From<phylonull_io::Error> for Failure {
    fn from(error: phylonull_io::Error) -> Self {
        Error::from(error).into()
    }
}
