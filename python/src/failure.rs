//! Rust's errors and panics as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use phylonull::diagnostic::{Message, Part};
use phylonull_job::{Error, ErrorKind, Result};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    phylonull._native,
    Refusal,
    PyValueError,
    "A wrong call or unusable input, whose one argument is the parts of its message."
);

pub(crate) type Parts = Vec<Vec<String>>;

/// A message as `_messages.spell` takes it.
pub(crate) fn parts(message: &Message) -> Parts {
    message.parts().iter().map(Part::fields).collect()
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => Refusal::new_err((parts(error.message()),)),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// Does work with the interpreter lock released.
///
/// A panic becomes a `RuntimeError`, as PyO3's own exception would pass `except Exception`.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(result) => result.map_err(exception),
        Err(_) => Err(PyRuntimeError::new_err("a fault in phylonull; please report it")),
    }
}
