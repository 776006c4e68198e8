//! The cells of R's matrices, read where they lie.

use savvy::{RealSexp, Result, Sexp, TypedSexp, savvy_err};

/// Reads a table once, in R's order, and gives each row its cells that are not zero.
pub fn add_cells(table: Sexp, rows: &mut [Vec<(u32, f64)>]) -> Result<()> {
    fn keep<T: Copy>(cells: &[T], number: impl Fn(T) -> f64, rows: &mut [Vec<(u32, f64)>]) {
        for (column, cells) in (0..).zip(cells.chunks(rows.len().max(1))) {
            for (row, &cell) in rows.iter_mut().zip(cells) {
                if number(cell) != 0.0 {
                    row.push((column, number(cell)));
                }
            }
        }
    }
    match table.into_typed() {
        TypedSexp::Real(cells) => keep(read_only(&cells), |cell| cell, rows),
        TypedSexp::Integer(cells) => keep(cells.as_slice(), whole_number, rows),
        TypedSexp::Logical(cells) => keep(cells.as_slice_raw(), whole_number, rows),
        _ => return Err(savvy_err!("the table's cells are not numbers")),
    }
    Ok(())
}

pub fn whole_number(cell: i32) -> f64 {
    // The same test as `is_na`, which reads R's variable anew for every cell.
    if cell == i32::MIN { f64::NAN } else { cell.into() }
}

/// savvy asks for the right to write, which makes R copy a matrix that was only given new names.
pub fn read_only(numbers: &RealSexp) -> &[f64] {
    unsafe extern "C" {
        fn REAL_RO(numbers: savvy::ffi::SEXP) -> *const f64;
    }
    if numbers.is_empty() {
        return &[];
    }
    // SAFETY: it is a vector of so many doubles, which R keeps while it is an argument of this call.
    unsafe { std::slice::from_raw_parts(REAL_RO(numbers.inner()), numbers.len()) }
}

/// Whether these are the cells of a `dist` of so many taxa.
pub fn is_triangle(cells: &[f64], size: usize) -> bool {
    2 * cells.len() + size == size * size
}

/// A cell of a lower triangle that is stored column by column.
pub fn in_triangle(triangle: &[f64], size: usize, a: usize, b: usize) -> f64 {
    let (column, row) = (a.min(b), a.max(b));
    if a == b {
        0.0
    } else {
        triangle[column * size - column * (column + 1) / 2 + row - column - 1]
    }
}
