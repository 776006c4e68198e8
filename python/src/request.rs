//! A request that Python fills in and runs.

use std::ffi::OsString;
use std::ops::ControlFlow::{Break, Continue};

use phylonull_job::{Event, Figure, Notice, Request, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::{detached, exception, parts};
use crate::inputs::{self, File, PackedSheet, Sparse};
use crate::rows::{PackedColumn, ReturnedColumn, Rows, unpack};
use crate::trees::PyTrees;

/// An analysis with its input and options. It can be run once.
#[pyclass(name = "Request", module = "phylonull._native")]
pub(crate) struct PyRequest(Option<Request>);

impl PyRequest {
    fn edit(
        &mut self,
        py: Python<'_>,
        change: impl FnOnce(&mut Request) -> Result<&mut Request> + Send,
    ) -> PyResult<()> {
        let request = self.0.as_mut().ok_or_else(used_up)?;
        detached(py, || change(request).map(|_| ()))
    }
}

fn used_up() -> PyErr {
    PyRuntimeError::new_err("the request has been run")
}

#[pymethods]
impl PyRequest {
    #[new]
    fn new(analysis: &str) -> PyResult<Self> {
        Ok(Self(Some(Request::new(analysis.parse().map_err(exception)?))))
    }

    fn set(&mut self, py: Python<'_>, name: &str, value: OsString) -> PyResult<()> {
        self.edit(py, |request| request.set(name, value))
    }

    fn tree_file(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.tree(inputs::source(file))))
    }

    fn trees(&mut self, py: Python<'_>, parts: Vec<Py<PyTrees>>) -> PyResult<()> {
        let trees = parts.iter().flat_map(|part| part.get().0.iter().cloned()).collect();
        self.edit(py, |request| Ok(request.parsed_trees(trees)))
    }

    fn table_file(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.table(inputs::source(file))))
    }

    fn table_sheet(&mut self, py: Python<'_>, sheet: PackedSheet) -> PyResult<()> {
        self.edit(py, |request| {
            let (rows, columns) = inputs::columns(sheet);
            Ok(request.table_columns(rows, columns))
        })
    }

    fn table_sparse(&mut self, py: Python<'_>, table: Sparse) -> PyResult<()> {
        self.edit(py, |request| Ok(request.table_community(inputs::community(table)?)))
    }

    fn table_of_samples(&mut self, py: Python<'_>, table: Sparse) -> PyResult<()> {
        self.edit(py, |request| Ok(request.table_of_samples(inputs::community(table)?)))
    }

    fn metadata_file(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.metadata(inputs::source(file))))
    }

    fn metadata_sheet(&mut self, py: Python<'_>, sheet: PackedSheet) -> PyResult<()> {
        self.edit(py, |request| {
            let (rows, columns) = inputs::columns(sheet);
            Ok(request.metadata_columns(rows, columns))
        })
    }

    fn rename(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.rename(inputs::source(file))))
    }

    fn bins(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.bins(inputs::source(file))))
    }

    fn taxon_weights(&mut self, py: Python<'_>, file: File) -> PyResult<()> {
        self.edit(py, |request| Ok(request.taxon_weights(inputs::source(file))))
    }

    fn pool_names(&mut self, py: Python<'_>, names: Vec<String>) -> PyResult<()> {
        self.edit(py, |request| Ok(request.pool_names(names)))
    }

    fn as_part(&mut self, py: Python<'_>) -> PyResult<()> {
        self.edit(py, |request| Ok(request.as_part()))
    }

    fn gathered_rows(&mut self, py: Python<'_>, columns: Vec<ReturnedColumn>) -> PyResult<()> {
        self.edit(
            py,
            |request| Ok(request.gathered_rows(columns.into_iter().map(unpack).collect())),
        )
    }

    fn draw_figure(&mut self, py: Python<'_>) -> PyResult<()> {
        self.edit(py, |request| Ok(request.draw_figure()))
    }

    /// Returns the columns, and tells `listener` all else as it comes.
    ///
    /// An exception from the listener or from a signal's handler stops the work.
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        listener: Py<PyAny>,
    ) -> PyResult<Vec<PackedColumn<'py>>> {
        let request = self.0.take().ok_or_else(used_up)?;
        let (mut rows, mut raised) = (Rows::default(), None);
        let result = detached(py, || {
            request.stream(|notice| {
                if let Notice::Other(Event::Rows(frame)) = notice {
                    rows.add(frame);
                    return Continue(());
                }
                // There is nothing to attach to while the interpreter shuts down.
                match Python::try_attach(|py| tell(listener.bind(py), notice)) {
                    Some(Ok(())) => Continue(()),
                    outcome => {
                        raised = outcome.and_then(Result::err);
                        Break(())
                    }
                }
            })
        });
        raised.map_or(result, Err)?;
        Ok(rows.pack(py))
    }
}

fn tell(listener: &Bound<'_, PyAny>, notice: Notice) -> PyResult<()> {
    listener.py().check_signals()?;
    match notice {
        Notice::Summary(line) => listener.call_method1("on_summary", (parts(&line),))?,
        Notice::Warning(warning) => {
            listener.call_method1("on_warning", (warning.kind, parts(&warning.message)))?
        }
        Notice::Other(Event::Figure(figure)) => {
            listener.call_method1("on_figure", (PyFigure(figure),))?
        }
        Notice::Other(Event::Report(html)) => listener.call_method1("on_report", (html,))?,
        Notice::Other(Event::Status(at)) => listener.call_method1("on_status", (at.fraction,))?,
        _ => return Ok(()),
    };
    Ok(())
}

/// A finished figure.
#[pyclass(frozen, name = "Figure", module = "phylonull._native")]
pub(crate) struct PyFigure(Figure);

#[pymethods]
impl PyFigure {
    fn svg(&self) -> &str {
        self.0.svg()
    }

    fn png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        detached(py, || Ok(self.0.png()?))
    }
}
