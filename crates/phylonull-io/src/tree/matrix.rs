//! A square table of distances, with the taxa along both margins.

use foldhash::HashMap;
use phylonull::DistanceMatrix;
use phylonull::diagnostic::Warning;

use crate::grid::{Cells, Grid, Header, NumberReader, Place, Reading, RowSink};
use crate::input::NameDecoder;
use crate::names::are_alike;
use crate::wording::{counted, quoted};
use crate::{Decimal, Error, Result};

pub(super) fn read(
    (header, grid): (Header, Grid<'_>),
    decimal: Option<Decimal>,
    warnings: &mut Vec<Warning>,
) -> Result<DistanceMatrix> {
    let mut columns: Vec<_> = header.names.into_iter().skip(1).collect();
    columns.truncate(columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    let size = columns.len();
    if size < 2 {
        return Err(neither("it has no brackets, and no header of names".into()));
    }
    if size > DistanceMatrix::MOST_TAXA {
        let most = counted(DistanceMatrix::MOST_TAXA, "taxon", "taxa");
        let width = counted(size, "column", "columns");
        return Err(neither(format!("it has {width}, and a matrix's limit is {most}")));
    }
    let mut rows = MatrixRows {
        column_of: columns.iter().cloned().zip(0..).collect(),
        columns,
        names: Vec::new(),
        order: Vec::new(),
        cells: Vec::new(),
        numbers: NumberReader::new(decimal, grid.is_semicolon_separated()),
        decoder: NameDecoder::default(),
    };
    grid.feed(&mut rows, warnings)?;
    let MatrixRows { names, order, mut cells, numbers, decoder, .. } = rows;
    if names.len() != size {
        return Err(neither(format!("it has {} rows and {size} columns", names.len())));
    }
    warnings.extend(decoder.warning());
    numbers.settle(&mut cells, warnings)?;
    if !order.is_sorted() {
        for row in cells.chunks_mut(size) {
            let written = row.to_vec();
            row.iter_mut().zip(&order).for_each(|(cell, &column)| *cell = written[column]);
        }
    }
    Ok(DistanceMatrix::new(names, cells)?)
}

fn neither(why: String) -> Error {
    Error::input(format!("this is neither a tree nor a square distance matrix: {why}"))
        .advise("give Newick, Nexus or a matrix with names along both margins, before the table")
}

/// Grows with the rows that are really there, whatever the header promises.
struct MatrixRows {
    columns: Vec<String>,
    /// The columns that no row has claimed yet.
    column_of: HashMap<String, usize>,
    names: Vec<String>,
    /// The column of each row's taxon.
    order: Vec<usize>,
    cells: Vec<f64>,
    numbers: NumberReader,
    decoder: NameDecoder,
}

impl RowSink for MatrixRows {
    fn push<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        let name = cells.next().map(|cell| cell.name(&mut self.decoder)).unwrap_or_default();
        // R changes the names in a header, and leaves those of the rows.
        let own = self.columns.get(self.names.len()).filter(|own| are_alike(own, &name));
        let column = self.column_of.remove(&name).or_else(|| self.column_of.remove(own?));
        self.order.push(column.ok_or_else(|| {
            neither(format!("the row {} is repeated, or has no column of its name", quoted(&name)))
        })?);
        for column in &self.columns {
            let reading =
                cells.next().map(|cell| self.numbers.read(&cell, self.cells.len(), place));
            let Some(Reading::Number(distance)) = reading else {
                return Err(Error::input(format!(
                    "the distance matrix has a gap: no number between {} and {}",
                    quoted(&name),
                    quoted(column)
                ))
                .advise("fill both of its triangles, and put 0 on the diagonal"));
            };
            self.cells.push(distance);
        }
        self.names.push(name);
        cells.expect_end(self.columns.len() + 1)
    }
}
