//! `phylonull._native`: plain Python values in and out of [`phylonull_job`].
//!
//! It knows no Python library. The package turns their objects into the tuples of [`inputs`], and
//! the columns of [`rows`] into a data frame. `_native.pyi` gives the types.

mod failure;
mod inputs;
mod request;
mod rows;
mod trees;

use std::alloc::System;

use phylonull_cli::OrExit;
use pyo3::prelude::*;

/// The package installs the command too, and Rust's own answer to a full memory is to abort.
#[global_allocator]
static ALLOCATOR: OrExit<System> = OrExit(System);

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use phylonull::options::ValueForm;
    use phylonull_io::OutputFile;
    use phylonull_job::{SETTINGS, Setting};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::failure::Refusal;
    use crate::failure::{Parts, detached, parts};
    use crate::inputs::{self, File};
    #[pymodule_export]
    use crate::request::{PyFigure, PyRequest};
    #[pymodule_export]
    use crate::trees::PyTrees;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const EXAMPLE: (&str, &str, &str) = (
        include_str!("../../crates/phylonull-cli/example/tree.nwk"),
        include_str!("../../crates/phylonull-cli/example/community.tsv"),
        include_str!("../../crates/phylonull-cli/example/metadata.tsv"),
    );

    type Text = &'static str;

    /// Each option's name, its placeholder, and the words that it takes beside a path.
    #[pyfunction]
    fn settings() -> Vec<(Text, Option<Text>, Vec<Text>, bool)> {
        let describe = |setting: &Setting| {
            let form = setting.declaration().form;
            let keywords = if let ValueForm::Pool(words) | ValueForm::Weights(words) = form {
                words
            } else {
                &[]
            };
            let reads_metadata = matches!(form, ValueForm::Column | ValueForm::TwoColumns);
            (setting.name, setting.placeholder, keywords.to_vec(), reads_metadata)
        };
        SETTINGS.iter().map(describe).collect()
    }

    /// The names in a pool's file, and the warnings about it.
    #[pyfunction]
    fn read_names(
        py: Python<'_>,
        file: File,
        encoding: Option<String>,
    ) -> PyResult<(Vec<String>, Vec<Parts>)> {
        detached(py, || {
            let (options, mut warnings) = (inputs::reading(encoding)?, Vec::new());
            let names =
                phylonull_io::read_name_list(&inputs::source(file), &options, &mut warnings)?;
            Ok((names, warnings.iter().map(|warning| parts(&warning.message)).collect()))
        })
    }

    /// Writes a file that appears whole or not at all.
    #[pyfunction]
    fn save(py: Python<'_>, path: PathBuf, content: &[u8]) -> PyResult<()> {
        detached(py, || Ok(OutputFile::create(&path, &[])?.finish(content)?))
    }

    /// Runs a command line as the whole process, and returns the exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        detached(py, || Ok(phylonull_cli::run(arguments)))
    }
}
