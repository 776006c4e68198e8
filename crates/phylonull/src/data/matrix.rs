//! Distances that the user gives as a square matrix, such as distances between traits.

use std::borrow::Cow;

use super::PoolDistances;
use super::community::refuse_repeats;
use crate::tree::{BinaryTree, RecoveredTree};
use crate::wording::quoted;
use crate::{Error, Result};

/// Mirrored cells may differ by this share of their size plus the mean distance, as those of
/// rounded text and of single precision do.
const SYMMETRY_TOLERANCE: f64 = 1e-5;

/// They may always differ by this share of the largest distance, and the diagonal from 0.
const NEGLIGIBLE: f64 = 1e-9;

/// Above this, fourth powers of distances summed over many taxa could overflow.
const LARGEST_DISTANCE: f64 = 1e50;

/// A symmetric matrix of finite distances between named taxa, with zeros on its diagonal.
///
/// If they are the distances of a tree, to 1 part in a million, the analyses use that tree.
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceMatrix {
    names: Vec<String>,
    form: Form,
}

#[derive(Debug, Clone, PartialEq)]
enum Form {
    Cells(SquareMatrix),
    Tree(RecoveredTree),
}

impl DistanceMatrix {
    /// The most taxa that a matrix may have. One of this size takes 3.2 GB.
    pub const MOST_TAXA: usize = 20_000;

    /// Makes a matrix from its names and its cells, row by row. NaN or infinity on the diagonal
    /// is 0.
    pub fn new(names: Vec<String>, cells: Vec<f64>) -> Result<Self> {
        Self::of_cells(names, cells.into())
    }

    /// The same. The distances of a tree are not copied.
    #[doc(hidden)]
    pub fn of_cells(names: Vec<String>, cells: Cow<[f64]>) -> Result<Self> {
        let size = names.len();
        let refusal = |why: String| Error::Data(format!("the distance matrix {why}"));
        if size > Self::MOST_TAXA {
            return Err(refusal(format!("has {size} taxa, over the limit of {}", Self::MOST_TAXA)));
        }
        if size == 0 || cells.len() != size * size {
            return Err(refusal(format!("is not square: {size} names and {} cells", cells.len())));
        }
        refuse_repeats("taxon", &names)?;
        let is_plain = cells.iter().step_by(size + 1).all(|&own| own == 0.0 || is_blank(own));
        if let Some(tree) = is_plain.then(|| RecoveredTree::of(&cells, size)).flatten() {
            return Ok(Self { names, form: Form::Tree(tree) });
        }
        let square = SquareMatrix::checked(size, cells.into_owned(), |taxon| quoted(&names[taxon]));
        let square = square.map_err(refusal)?;
        // Two halves that differ by rounding may have a mean that fits.
        let tree = RecoveredTree::of(&square.cells, size);
        Ok(Self { names, form: tree.map_or(Form::Cells(square), Form::Tree) })
    }

    /// A matrix that stays one, whatever its cells.
    #[cfg(test)]
    pub(crate) fn unrecognised(names: Vec<String>, cells: Vec<f64>) -> Self {
        let square = SquareMatrix::checked(names.len(), cells, |_| String::new()).unwrap();
        Self { names, form: Form::Cells(square) }
    }

    /// The taxa, in the order of the rows.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether the analyses use a tree in its place.
    #[doc(hidden)]
    pub fn is_a_tree(&self) -> bool {
        matches!(self.form, Form::Tree(_))
    }

    /// Puts ascending taxa in the order that [`Self::among`] needs.
    pub(crate) fn arrange(&self, taxa: &mut [u32]) {
        if let Form::Tree(recovered) = &self.form {
            taxa.sort_unstable_by_key(|&taxon| recovered.tips[taxon as usize]);
        }
    }

    /// The distances among `taxa`, in that order.
    pub(crate) fn among(&self, taxa: &[u32]) -> PoolDistances {
        match &self.form {
            Form::Tree(RecoveredTree { tree, tips, misfit }) => {
                let tips: Vec<u32> = taxa.iter().map(|&taxon| tips[taxon as usize]).collect();
                PoolDistances::Tree(BinaryTree {
                    misfit: *misfit,
                    ..BinaryTree::spanning(tree, &tips)
                })
            }
            Form::Cells(square) => {
                let cells = cells_among(taxa, |a, b| square.row(a)[b]);
                PoolDistances::Matrix(SquareMatrix { size: taxa.len(), cells })
            }
        }
    }
}

/// Scripts put these on the diagonal, so that a row's least distance is to another taxon.
fn is_blank(own: f64) -> bool {
    own.is_nan() || own == f64::INFINITY
}

/// The square of `cell` among `taxa`, row by row.
pub(crate) fn cells_among(taxa: &[u32], cell: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut cells = Vec::with_capacity(taxa.len() * taxa.len());
    for &row in taxa {
        cells.extend(taxa.iter().map(|&column| cell(row as usize, column as usize)));
    }
    cells
}

/// The cells of a [`DistanceMatrix`], without names.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SquareMatrix {
    pub size: usize,
    pub cells: Vec<f64>,
}

impl SquareMatrix {
    /// Gives mirrored cells their mean, or says what is wrong with the matrix.
    pub fn checked(
        size: usize,
        mut cells: Vec<f64>,
        name: impl Fn(usize) -> String,
    ) -> std::result::Result<Self, String> {
        /// Mirrored cells are visited in squares of this side, which stay in the cache.
        const SIDE: usize = 32;
        let between = |i: usize, j: usize| format!("{} and {}", name(i), name(j));
        cells.iter_mut().step_by(size + 1).filter(|own| is_blank(**own)).for_each(|own| *own = 0.0);
        let (mut largest, mut total) = (0.0, 0.0);
        for (place, cell) in cells.iter().map(|cell| cell.abs()).enumerate() {
            if cell.is_nan() || cell > LARGEST_DISTANCE {
                return Err(format!(
                    "has no usable value between {}",
                    between(place / size, place % size)
                ));
            }
            (largest, total) = (if cell > largest { cell } else { largest }, total + cell);
        }
        let (slack, mean) = (NEGLIGIBLE * largest, total / cells.len() as f64);
        for i in 0..size {
            let own = std::mem::take(&mut cells[i * size + i]);
            if own.abs() > slack {
                let name = name(i);
                return Err(format!(
                    "puts {name} at {own} from itself, not 0; is it a matrix of similarities?"
                ));
            }
        }
        for left in (0..size).step_by(SIDE) {
            for i in left..size {
                for j in left..i.min(left + SIDE) {
                    let (lower, upper) = (cells[i * size + j], cells[j * size + i]);
                    if (lower - upper).abs() > slack + SYMMETRY_TOLERANCE * (lower.abs() + mean) {
                        let place = between(j, i);
                        return Err(format!(
                            "is not symmetric: {upper} and {lower} between {place}"
                        ));
                    }
                    [cells[i * size + j], cells[j * size + i]] = [(lower + upper) / 2.0; 2];
                }
            }
        }
        Ok(Self { size, cells })
    }

    pub fn row(&self, taxon: usize) -> &[f64] {
        &self.cells[taxon * self.size..][..self.size]
    }
}
