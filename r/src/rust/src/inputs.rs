//! R's objects as the input of a request. `R/inputs.R` describes each as a list with a `kind`.

use phylonull_job::{Column, Community, DistanceMatrix, ParsedTree, Request, Source};
use savvy::{
    Error, IntegerSexp, ListSexp, NotAvailableValue, NullSexp, RealSexp, Result, Sexp, StringSexp,
    TypedSexp, savvy_err,
};

use crate::cells::{add_cells, in_triangle, is_triangle, read_only, whole_number};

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
            ("bins", "text") => request.bins(input.in_memory(role)?),
            ("rename", "text") => request.rename(input.in_memory(role)?),
            ("taxon_weights", "text") => request.taxon_weights(input.in_memory(role)?),
            ("metadata", "path") => request.metadata(input.source()?),
            ("metadata", "frame") => {
                request.metadata_columns(Some(input.names("rows")?), input.frame()?)
            }
            ("picante", "settings") => input.settle(request)?,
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

    /// What picante's calls need that is no option of the command.
    fn settle<'a>(&self, request: &'a mut Request) -> Result<&'a mut Request> {
        let runs = self.0.get("rough_runs").map(f64::try_from).transpose()?;
        request.options_mut().rough_runs = runs.map(|runs| runs as u64);
        request.options_mut().observed_only = self.0.get("observed_only").is_some();
        Ok(request)
    }

    /// The cells are a square, or the triangle of a `dist`.
    fn distances(&self) -> Result<ParsedTree> {
        let (names, cells) = (self.names("names")?, self.field::<RealSexp>("cells")?);
        let (size, cells) = (names.len(), read_only(&cells));
        // A matrix that is too large is refused by its names, before a copy is made.
        let square = if size <= DistanceMatrix::MOST_TAXA && is_triangle(cells, size) {
            let row = |a| (0..size).map(move |b| in_triangle(cells, size, a, b));
            let mut square = Vec::with_capacity(size * size);
            (0..size).for_each(|a| square.extend(row(a)));
            square.into()
        } else {
            cells.into()
        };
        Ok(ParsedTree::from_matrix("the distance matrix", DistanceMatrix::of_cells(names, square)?))
    }

    fn dense(&self) -> Result<Community> {
        self.community(|rows| add_cells(self.0.get("cells").unwrap_or(NullSexp.into()), rows))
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
