//! The calls that scripts make thousands of times in a loop. They need no request and no thread.

use phylonull::analyses::observed;
use phylonull::{Null, Options, random_table};
use phylonull_job::Analysis;
use savvy::{IntegerSexp, NullSexp, OwnedRealSexp, RealSexp, Result, Sexp, savvy};

use crate::cells::{add_cells, in_triangle, is_triangle, read_only};
use crate::outputs::numbers;

/// The observed values of an analysis, or `NULL` if it takes a request to find or to refuse them.
///
/// `sizes` counts the table's rows and the taxa of `distances`. `places` has the taxon of each
/// column, from 1.
#[savvy]
fn observe(
    analysis: &str,
    table: Sexp,
    distances: RealSexp,
    sizes: IntegerSexp,
    places: IntegerSexp,
    weighted: bool,
    exclude_conspecifics: bool,
) -> Result<Sexp> {
    let ([samples, size], cells) =
        ([0, 1].map(|it| sizes.as_slice()[it] as usize), read_only(&distances));
    let (mut rows, places) = (vec![Vec::new(); samples], places.as_slice());
    add_cells(table, &mut rows)?;
    // Two columns that name one taxon are an error.
    let mut columns = vec![None; size];
    for (column, _) in rows.iter_mut().flatten() {
        let taxon = (places[*column as usize] as usize).wrapping_sub(1);
        if columns.get_mut(taxon).is_none_or(|own| *own.get_or_insert(*column) != *column) {
            return Ok(NullSexp.into());
        }
        *column = taxon as u32;
    }
    let mut options = Options::default();
    (options.weighted, options.exclude_conspecifics) = (weighted, exclude_conspecifics);
    let analysis = analysis.parse::<Analysis>()?.description();
    let values = if cells.len() == size * size {
        observed::on_matrix(analysis, rows, |a, b| cells[a * size + b], &options)
    } else if is_triangle(cells, size) {
        observed::on_matrix(analysis, rows, |a, b| in_triangle(cells, size, a, b), &options)
    } else {
        None
    };
    values.map_or(Ok(NullSexp.into()), |values| numbers(values.into_iter()))
}

/// The cells of a random table with these `sizes`, or the message of why there is none.
#[savvy]
fn randomize(
    table: Sexp,
    sizes: IntegerSexp,
    null: &str,
    iterations: f64,
    seed: i32,
) -> Result<Sexp> {
    let [samples, taxa] = [0, 1].map(|it| sizes.as_slice()[it] as usize);
    let mut rows = vec![Vec::new(); samples];
    add_cells(table, &mut rows)?;
    match random_table(&rows, taxa, null.parse::<Null>()?, iterations as u64, seed as u64) {
        Ok(cells) => {
            let mut table = OwnedRealSexp::new(samples * taxa)?;
            for (sample, taxon, abundance) in cells {
                table[taxon as usize * samples + sample as usize] = abundance;
            }
            table.into()
        }
        Err(error) => error.to_string().try_into(),
    }
}
