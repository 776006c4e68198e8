//! The tuples of `_plain.py`, as input for a request. Arrays are little-endian bytes.

use std::collections::HashMap;
use std::path::PathBuf;

use phylonull_io::InputOptions;
use phylonull_job::{Column, Community, Result, Source};
use pyo3::pybacked::PyBackedBytes;

/// A path; or a name, with the content.
pub(crate) type File = (PathBuf, Option<PyBackedBytes>);

/// A tree's labels, parents and lengths. The root comes first, and has only a label.
pub(crate) type PackedNodes = (Vec<String>, PyBackedBytes, PyBackedBytes);

/// The names of taxa, and their distances row by row.
pub(crate) type Matrix = (Vec<String>, PyBackedBytes);

/// Compressed lines of a matrix: where each starts, and each cell's place and value.
pub(crate) type PackedCells = (PyBackedBytes, PyBackedBytes, PyBackedBytes);

/// A data frame: its height, its row and column names, its columns of text by their places, and a
/// line for each other column.
pub(crate) type PackedSheet =
    (usize, Option<Vec<String>>, Vec<String>, HashMap<usize, Vec<Option<String>>>, PackedCells);

/// A sparse table: the names of its lines and of their places, its cells, and whether the lines
/// are its columns.
pub(crate) type Sparse = (Vec<String>, Vec<String>, PackedCells, bool);

pub(crate) fn reading(encoding: Option<String>) -> Result<InputOptions> {
    let mut options = InputOptions::default();
    options.encoding = encoding.map(|name| name.parse()).transpose()?;
    Ok(options)
}

pub(crate) fn source((path, content): File) -> Source {
    match content {
        Some(content) => Source::bytes(path.to_string_lossy(), content.to_vec()),
        None => Source::path(path),
    }
}

pub(crate) fn columns(sheet: PackedSheet) -> (Option<Vec<String>>, Vec<Column>) {
    let (height, row_names, names, mut texts, numbers) = sheet;
    let mut lines = lines(&numbers);
    let column = |(place, name): (usize, &String)| match texts.remove(&place) {
        Some(cells) => Column::text(name, cells),
        None => {
            let mut cells = vec![0.0; height];
            lines.next().into_iter().flatten().for_each(|(row, n)| cells[row as usize] = n);
            Column::numbers(name, cells)
        }
    };
    (row_names, names.iter().enumerate().map(column).collect())
}

pub(crate) fn community((line_names, place_names, cells, is_turned): Sparse) -> Result<Community> {
    let table = Community::new(line_names, place_names, lines(&cells))?;
    Ok(if is_turned { table.transposed() } else { table })
}

pub(crate) fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number))
}

pub(crate) fn places(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&place| u32::from_le_bytes(place))
}

fn lines(cells: &PackedCells) -> impl Iterator<Item = impl Iterator<Item = (u32, f64)>> {
    let (starts, all_places, values) = cells;
    starts.as_chunks().0.windows(2).map(move |ends| {
        let [start, end] = [ends[0], ends[1]].map(|end| u64::from_le_bytes(end) as usize);
        places(&all_places[4 * start..4 * end]).zip(numbers(&values[8 * start..8 * end]))
    })
}
