//! A result's rows, gathered as arrays that NumPy can take over.

use std::collections::HashMap;

use phylonull_job::{Frame, GatheredValues, Values};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

/// A column's name, its NumPy type, its cells, and the texts that they number.
pub(crate) type PackedColumn<'py> = (String, &'static str, Bound<'py, PyByteArray>, Vec<String>);

/// The same, on its way back.
pub(crate) type ReturnedColumn = (String, String, PyBackedBytes, Vec<String>);

pub(crate) fn unpack((name, dtype, cells, texts): ReturnedColumn) -> (String, GatheredValues) {
    fn read<const N: usize, T>(cells: &[u8], number: fn([u8; N]) -> T) -> Vec<T> {
        cells.as_chunks().0.iter().copied().map(number).collect()
    }
    let values = match &*dtype {
        "float64" => GatheredValues::Number(read(&cells, f64::from_ne_bytes)),
        "int64" => GatheredValues::Count(read(&cells, i64::from_ne_bytes)),
        _ => GatheredValues::Text(read(&cells, i32::from_ne_bytes), texts),
    };
    (name, values)
}

/// What stands for `NA` among counts and the numbers of texts.
const MISSING: i32 = -1;

#[derive(Default)]
pub(crate) struct Rows(Vec<GrowingColumn>);

#[derive(Default)]
struct GrowingColumn {
    name: String,
    dtype: &'static str,
    cells: Vec<u8>,
    /// Each text is kept once, as pairs repeat their samples' names millions of times.
    texts: HashMap<String, i32>,
}

impl Rows {
    pub fn add(&mut self, frame: Frame) {
        self.0.resize_with(frame.columns().len(), GrowingColumn::default);
        for (column, more) in self.0.iter_mut().zip(frame.into_columns()) {
            column.name = more.name;
            column.add(more.values);
        }
    }

    pub fn pack(self, py: Python<'_>) -> Vec<PackedColumn<'_>> {
        let pack = |column: GrowingColumn| {
            let mut texts = vec![String::new(); column.texts.len()];
            column.texts.into_iter().for_each(|(text, number)| texts[number as usize] = text);
            (column.name, column.dtype, PyByteArray::new(py, &column.cells), texts)
        };
        self.0.into_iter().map(pack).collect()
    }
}

impl GrowingColumn {
    fn add(&mut self, values: Values) {
        match values {
            Values::Number(numbers) => {
                self.dtype = "float64";
                self.cells.extend(numbers.into_iter().flat_map(f64::to_ne_bytes));
            }
            Values::Count(counts) => {
                self.dtype = "int64";
                let signed = |count: Option<u64>| count.map_or(MISSING.into(), |n| n as i64);
                self.cells.extend(counts.into_iter().map(signed).flat_map(i64::to_ne_bytes));
            }
            Values::Text(texts) => {
                self.dtype = "int32";
                for text in texts {
                    let next = self.texts.len() as i32;
                    let number = text.map(|text| *self.texts.entry(text).or_insert(next));
                    self.cells.extend(number.unwrap_or(MISSING).to_ne_bytes());
                }
            }
        }
    }
}
