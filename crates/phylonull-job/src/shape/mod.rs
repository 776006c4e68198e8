//! Other forms of a result: one row for all trees, and one column as a square matrix.

mod across;
mod square;

pub(crate) use across::AcrossTrees;
pub(crate) use square::PairMatrix;

use phylonull::columns::Layout;

/// The columns that `--matrix` takes, each with its diagonal. A wrong one is refused before a long
/// run.
pub(crate) fn matrix_columns(layout: &Layout, is_across_trees: bool) -> Vec<(String, f64)> {
    let mut columns = Vec::new();
    for column in layout.values.iter().copied().flatten() {
        if !is_across_trees {
            columns.push((column.name.into(), column.diagonal));
        } else if column.role.is_summarised() {
            columns.extend(across::names(column.name).map(|name| (name, column.diagonal)));
        }
    }
    columns
}
