//! Results as named columns, which every front end turns into its own kind of table.

use crate::Result;

/// The cells of one column.
#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// Names and notes; `None` is `NA`.
    Text(Vec<Option<String>>),
    /// Whole numbers; `None` is `NA`.
    Count(Vec<Option<u64>>),
    /// Real numbers; NaN is `NA`.
    Number(Vec<f64>),
}

/// A named column.
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// The header.
    pub name: String,
    /// The cells, one for each row.
    pub values: Values,
}

impl Column {
    /// The number of cells.
    pub fn rows(&self) -> usize {
        match &self.values {
            Values::Text(cells) => cells.len(),
            Values::Count(cells) => cells.len(),
            Values::Number(cells) => cells.len(),
        }
    }

    /// A column of text; the cells are `String` or `Option<String>`.
    pub fn text(name: &str, cells: impl IntoIterator<Item: Into<Option<String>>>) -> Self {
        Self {
            name: name.into(),
            values: Values::Text(cells.into_iter().map(Into::into).collect()),
        }
    }

    /// A column of whole numbers; the cells are `u64` or `Option<u64>`.
    pub fn counts(name: &str, cells: impl IntoIterator<Item: Into<Option<u64>>>) -> Self {
        Self {
            name: name.into(),
            values: Values::Count(cells.into_iter().map(Into::into).collect()),
        }
    }

    /// A column of real numbers, in which NaN is `NA`.
    pub fn numbers(name: &str, cells: impl IntoIterator<Item = f64>) -> Self {
        // Adding zero turns -0 into 0, which is how a reader expects to see it.
        let cells = cells.into_iter().map(|cell| cell + 0.0).collect();
        Self { name: name.into(), values: Values::Number(cells) }
    }
}

/// Columns of equal length.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Frame {
    columns: Vec<Column>,
}

impl Frame {
    /// Puts columns side by side.
    ///
    /// # Panics
    /// If their lengths differ.
    pub fn new(columns: Vec<Column>) -> Self {
        assert!(columns.windows(2).all(|two| two[0].rows() == two[1].rows()));
        Self { columns }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Column::rows)
    }

    /// The columns, in the order in which they are printed.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Takes the columns out.
    pub fn into_columns(self) -> Vec<Column> {
        self.columns
    }

    /// Adds the rows of `more` at the end. A frame with no columns takes those of `more`.
    ///
    /// # Panics
    /// If the two have different columns.
    pub fn append(&mut self, more: Frame) {
        if self.columns.is_empty() {
            *self = more;
            return;
        }
        assert!(self.columns.iter().map(|c| &c.name).eq(more.columns.iter().map(|c| &c.name)));
        for (column, more) in self.columns.iter_mut().zip(more.columns) {
            match (&mut column.values, more.values) {
                (Values::Text(cells), Values::Text(more)) => cells.extend(more),
                (Values::Count(cells), Values::Count(more)) => cells.extend(more),
                (Values::Number(cells), Values::Number(more)) => cells.extend(more),
                _ => panic!("column {} changed its type", column.name),
            }
        }
    }

    /// The cells of the column with this name.
    pub fn values(&self, name: &str) -> Option<&Values> {
        self.columns.iter().find(|column| column.name == name).map(|column| &column.values)
    }

    /// The named column, if it holds real numbers.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let Values::Number(cells) = self.values(name)? { Some(cells) } else { None }
    }

    /// The named column, if it holds whole numbers.
    pub fn counts(&self, name: &str) -> Option<&[Option<u64>]> {
        if let Values::Count(cells) = self.values(name)? { Some(cells) } else { None }
    }

    /// The named column, if it holds text.
    pub fn text(&self, name: &str) -> Option<&[Option<String>]> {
        if let Values::Text(cells) = self.values(name)? { Some(cells) } else { None }
    }
}

/// What an analysis returns.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    /// The result.
    pub frame: Frame,
    /// What the user should know before trusting it, a sentence or two each.
    pub warnings: Vec<String>,
}

/// Receives the rows of a result in order, some at a time.
pub type Sink<'a> = &'a mut dyn FnMut(Frame) -> Result<()>;
