//! PyTrees that are parsed once, for any number of requests.

use phylonull::Distances;
use phylonull_io::{InputOptions, MissingLengths, TreeReader};
use phylonull_job::{DistanceMatrix, ParsedTree};
use pyo3::prelude::*;

use crate::failure::detached;
use crate::inputs::{self, File, Matrix, PackedNodes};

/// One or more trees, or a distance matrix.
#[pyclass(frozen, name = "Trees", module = "phylonull._native")]
pub(crate) struct PyTrees(pub Vec<ParsedTree>);

#[pymethods]
impl PyTrees {
    #[staticmethod]
    fn read(py: Python<'_>, file: File, encoding: Option<String>) -> PyResult<Self> {
        detached(py, || {
            let reader = TreeReader::open(&inputs::source(file), &inputs::reading(encoding)?)?;
            Ok(Self(reader.collect::<Result<_, _>>()?))
        })
    }

    #[staticmethod]
    fn from_nodes(py: Python<'_>, nodes: PackedNodes) -> PyResult<Self> {
        let (labels, parents, lengths) = nodes;
        detached(py, || {
            let edges: Vec<_> = inputs::places(&parents).map(|p| p as usize).zip(1..).collect();
            let lengths: Vec<_> = inputs::numbers(&lengths).collect();
            Ok(Self(vec![ParsedTree::from_edges("the tree", &edges, Some(&lengths), &labels)?]))
        })
    }

    #[staticmethod]
    fn from_matrix(py: Python<'_>, matrix: Matrix) -> PyResult<Self> {
        let (names, cells) = matrix;
        detached(py, || {
            let matrix = DistanceMatrix::new(names, inputs::numbers(&cells).collect())?;
            Ok(Self(vec![ParsedTree::from_matrix("the matrix", matrix)]))
        })
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// Those of the first tree.
    fn tip_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        detached(py, || {
            let accept = |missing_lengths| {
                let mut options = InputOptions::default();
                options.missing_lengths = missing_lengths;
                self.0[0].clone().accept(&options, &mut Vec::new())
            };
            // Missing lengths are for an analysis to refuse.
            Ok(match accept(None).or_else(|_| accept(Some(MissingLengths::Zero)))? {
                Distances::Matrix(matrix) => matrix.names().to_vec(),
                Distances::Tree(tree) => {
                    (0..tree.tip_count()).map(|tip| tree.tip_name(tip).to_owned()).collect()
                }
            })
        })
    }
}
