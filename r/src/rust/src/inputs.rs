//! R's objects as the input of a request. `R/inputs.R` describes each as a list with a `kind`.

use phylonull_job::{Column, Community, DistanceMatrix, ParsedTree, Request, Source};
use savvy::{
    Error, IntegerSexp, ListSexp, NotAvailableValue, RealSexp, Result, Sexp, StringSexp, TypedSexp,
    savvy_err,
};

/// Gives the request each input that the list has. `samples` is a table as picante takes it.
pub fn add(request: &mut Request, inputs: &ListSexp) -> Result<()> {
    for (role, input) in inputs.iter() {
        let input = Input(input.try_into()?);
        match (role, input.text("kind")?) {
            ("tree", "path") => request.tree(input.source()?),
            ("tree", "edges") => request.parsed_trees(input.trees()?),
            ("tree", "distances") => request.parsed_trees(vec![input.distances()?]),
            ("table", "path") => request.table(input.source()?),
            ("table", "dense") => request.table_community(input.dense()?),
            ("table", "sparse") => request.table_community(input.sparse()?),
            ("table", "frame") => request.table_columns(Some(input.names("rows")?), input.frame()?),
            ("samples", "dense") => request.table_of_samples(input.dense()?),
            ("samples", "sparse") => request.table_of_samples(input.sparse()?),
            ("rename", "text") => request.rename(input.in_memory(role)?),
            ("taxon_weights", "text") => request.taxon_weights(input.in_memory(role)?),
            ("metadata", "path") => request.metadata(input.source()?),
            ("metadata", "frame") => {
                request.metadata_columns(Some(input.names("rows")?), input.frame()?)
            }
            ("pool", "names") => request.pool_names(input.names("names")?),
            (role, kind) => return Err(savvy_err!("`{role}` cannot be given as {kind}")),
        };
    }
    Ok(())
}

struct Input(ListSexp);

impl Input {
    fn field<T: TryFrom<Sexp, Error = Error>>(&self, name: &str) -> Result<T> {
        self.0.get(name).ok_or_else(|| savvy_err!("the input has no {name}"))?.try_into()
    }

    fn text(&self, name: &str) -> Result<&'static str> {
        self.field::<StringSexp>(name)?.iter().next().ok_or(Error::NotScalar)
    }

    fn names(&self, name: &str) -> Result<Vec<String>> {
        Ok(self.field::<StringSexp>(name)?.iter().map(String::from).collect())
    }

    fn source(&self) -> Result<Source> {
        Ok(Source::path(self.text("path")?))
    }

    fn in_memory(&self, role: &str) -> Result<Source> {
        Ok(Source::bytes(format!("`{role}`"), self.text("text")?.into()))
    }

    fn trees(&self) -> Result<Vec<ParsedTree>> {
        let trees: ListSexp = self.field("trees")?;
        trees.iter().map(|(name, tree)| Input(tree.try_into()?).tree(name)).collect()
    }

    /// `edges` holds the parents and then the children, numbered from 1.
    fn tree(&self, name: &str) -> Result<ParsedTree> {
        let (edges, labels): (IntegerSexp, StringSexp) =
            (self.field("edges")?, self.field("labels")?);
        let lengths = self.0.get("lengths").map(RealSexp::try_from).transpose()?;
        let node = |&number: &i32| (number as usize).wrapping_sub(1);
        let (parents, children) = edges.as_slice().split_at(edges.len() / 2);
        let edges: Vec<_> = parents.iter().map(node).zip(children.iter().map(node)).collect();
        let lengths = lengths.as_ref().map(RealSexp::as_slice);
        Ok(ParsedTree::from_edges(name, &edges, lengths, &labels.to_vec())?)
    }

    /// The cells are a square, or the triangle of a `dist`.
    fn distances(&self) -> Result<ParsedTree> {
        let (names, cells) = (self.names("names")?, self.field::<RealSexp>("cells")?);
        let (size, cells) = (names.len(), cells.as_slice());
        // A matrix that is too large is refused by its names, before a copy is made.
        let square = if size > DistanceMatrix::MOST_TAXA {
            Vec::new()
        } else if 2 * cells.len() + size == size * size {
            square_of(cells, size)
        } else {
            cells.to_vec()
        };
        Ok(ParsedTree::from_matrix("the distance matrix", DistanceMatrix::new(names, square)?))
    }

    /// Reads the cells once, in place and in R's order, and keeps those that are not zero.
    fn dense(&self) -> Result<Community> {
        fn keep<T: Copy>(cells: &[T], number: impl Fn(T) -> f64, rows: &mut [Vec<(u32, f64)>]) {
            for (column, cells) in (0..).zip(cells.chunks(rows.len().max(1))) {
                for (row, &cell) in rows.iter_mut().zip(cells) {
                    if number(cell) != 0.0 {
                        row.push((column, number(cell)));
                    }
                }
            }
        }
        self.community(|rows| {
            match self.0.get("cells").map(Sexp::into_typed) {
                Some(TypedSexp::Real(cells)) => keep(cells.as_slice(), |cell| cell, rows),
                Some(TypedSexp::Integer(cells)) => keep(cells.as_slice(), whole_number, rows),
                Some(TypedSexp::Logical(cells)) => keep(cells.as_slice_raw(), whole_number, rows),
                _ => return Err(savvy_err!("the table's cells are not numbers")),
            }
            Ok(())
        })
    }

    /// The compressed columns of a valid `dgCMatrix`.
    fn sparse(&self) -> Result<Community> {
        let (starts, places): (IntegerSexp, IntegerSexp) =
            (self.field("starts")?, self.field("places")?);
        let cells: RealSexp = self.field("cells")?;
        let (places, cells) = (places.as_slice(), cells.as_slice());
        self.community(|rows| {
            for (column, span) in (0..).zip(starts.as_slice().windows(2)) {
                for cell in span[0] as usize..span[1] as usize {
                    rows[places[cell] as usize].push((column, cells[cell]));
                }
            }
            Ok(())
        })
    }

    fn community(
        &self,
        fill: impl FnOnce(&mut [Vec<(u32, f64)>]) -> Result<()>,
    ) -> Result<Community> {
        let (row_names, column_names) = (self.names("rows")?, self.names("columns")?);
        let mut rows = vec![Vec::new(); row_names.len()];
        fill(&mut rows)?;
        Ok(Community::new(row_names, column_names, rows)?)
    }

    fn frame(&self) -> Result<Vec<Column>> {
        let column = |(name, cells): (&str, Sexp)| {
            let whole =
                |cells: &[i32]| Column::numbers(name, cells.iter().map(|&n| whole_number(n)));
            let text = |cell: &str| (!cell.is_na()).then(|| cell.to_owned());
            Ok(match cells.into_typed() {
                TypedSexp::Real(cells) => Column::numbers(name, cells.iter().copied()),
                TypedSexp::Integer(cells) => whole(cells.as_slice()),
                TypedSexp::Logical(cells) => whole(cells.as_slice_raw()),
                TypedSexp::String(cells) => Column::text(name, cells.iter().map(text)),
                _ => return Err(savvy_err!("the column '{name}' holds neither numbers nor text")),
            })
        };
        self.field::<ListSexp>("columns")?.iter().map(column).collect()
    }
}

fn whole_number(cell: i32) -> f64 {
    // The same test as `is_na`, which reads R's variable anew for every cell.
    if cell == i32::MIN { f64::NAN } else { cell.into() }
}

/// Mirrors a lower triangle that is stored column by column.
fn square_of(triangle: &[f64], size: usize) -> Vec<f64> {
    let mut square = vec![0.0; size * size];
    let places = (0..size).flat_map(|column| (column + 1..size).map(move |row| (row, column)));
    for ((row, column), &distance) in places.zip(triangle) {
        square[row * size + column] = distance;
        square[column * size + row] = distance;
    }
    square
}
