//! Distances that the user gives as a square matrix, such as distances between traits.

use super::community::refuse_repeats;
use crate::wording::quoted;
use crate::{Error, Result};

/// Mirrored cells may differ by this share of the largest distance, as rounded text does.
const SYMMETRY_TOLERANCE: f64 = 1e-9;

/// Above this, fourth powers of distances summed over many taxa could overflow.
const LARGEST_DISTANCE: f64 = 1e50;

/// A symmetric matrix of finite distances between named taxa, with zeros on its diagonal.
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceMatrix {
    names: Vec<String>,
    square: SquareMatrix,
}

impl DistanceMatrix {
    /// The most taxa that a matrix may have. One of this size takes 3.2 GB.
    pub const MOST_TAXA: usize = 20_000;

    /// Makes a matrix from its names and its cells, row by row.
    pub fn new(names: Vec<String>, mut cells: Vec<f64>) -> Result<Self> {
        let size = names.len();
        let refuse = |why: String| Err(Error::Data(format!("the distance matrix {why}")));
        if size > Self::MOST_TAXA {
            return refuse(format!("has {size} taxa, over the limit of {}", Self::MOST_TAXA));
        }
        if size == 0 || cells.len() != size * size {
            return refuse(format!("is not square: {size} names and {} cells", cells.len()));
        }
        refuse_repeats("taxon", &names)?;
        let between =
            |i: usize, j: usize| format!("{} and {}", quoted(&names[i]), quoted(&names[j]));
        if let Some(gap) = cells.iter().position(|d| d.is_nan() || d.abs() > LARGEST_DISTANCE) {
            return refuse(format!(
                "has no usable value between {}",
                between(gap / size, gap % size)
            ));
        }
        let slack = SYMMETRY_TOLERANCE * cells.iter().fold(0.0, |largest, d| d.abs().max(largest));
        for i in 0..size {
            let own = std::mem::take(&mut cells[i * size + i]);
            if own.abs() > slack {
                return refuse(format!(
                    "puts {} at {own} from itself, not 0; is it a matrix of similarities?",
                    quoted(&names[i])
                ));
            }
            for j in 0..i {
                let (lower, upper) = (cells[i * size + j], cells[j * size + i]);
                if (lower - upper).abs() > slack {
                    let place = between(j, i);
                    return refuse(format!(
                        "is not symmetric: {upper} and {lower} between {place}"
                    ));
                }
                cells[j * size + i] = lower;
            }
        }
        Ok(Self { names, square: SquareMatrix { size, cells } })
    }

    /// The taxa, in the order of the rows.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The distances among `taxa`, in that order.
    pub(crate) fn among(&self, taxa: &[u32]) -> SquareMatrix {
        let row = |&i: &u32| taxa.iter().map(move |&j| self.square.row(i as usize)[j as usize]);
        let mut cells = Vec::with_capacity(taxa.len() * taxa.len());
        cells.extend(taxa.iter().flat_map(row));
        SquareMatrix { size: taxa.len(), cells }
    }
}

/// The cells of a [`DistanceMatrix`], without names.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SquareMatrix {
    pub size: usize,
    pub cells: Vec<f64>,
}

impl SquareMatrix {
    pub fn row(&self, taxon: usize) -> &[f64] {
        &self.cells[taxon * self.size..][..self.size]
    }
}
