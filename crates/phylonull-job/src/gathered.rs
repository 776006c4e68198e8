//! Rows that shards have computed, which a last run turns into a matrix or a summary.

use phylonull::columns::shared::TREE;
use phylonull::{Column, Frame, Values};

/// The most rows in one frame.
const CHUNK: usize = 1 << 14;

/// A column in little memory, as pairs repeat a few names millions of times.
#[doc(hidden)]
#[derive(Debug)]
pub enum GatheredValues {
    /// NaN is `NA`.
    Number(Vec<f64>),
    /// A negative one is `NA`.
    Count(Vec<i64>),
    /// Places in the list, or a negative number for `NA`.
    Text(Vec<i32>, Vec<String>),
}

impl GatheredValues {
    fn len(&self) -> usize {
        match self {
            Self::Number(cells) => cells.len(),
            Self::Count(cells) => cells.len(),
            Self::Text(cells, _) => cells.len(),
        }
    }

    fn of_rows(&self, rows: std::ops::Range<usize>) -> Values {
        match self {
            Self::Number(cells) => Values::Number(cells[rows].to_vec()),
            Self::Count(cells) => {
                Values::Count(cells[rows].iter().map(|&n| n.try_into().ok()).collect())
            }
            Self::Text(cells, texts) => {
                let text = |&place: &i32| texts.get(place as usize).cloned();
                Values::Text(cells[rows].iter().map(text).collect())
            }
        }
    }
}

/// Named columns of one length, in the order of a whole run.
#[derive(Debug)]
pub(crate) struct Gathered(pub Vec<(String, GatheredValues)>);

impl Gathered {
    /// The rows of one tree, as the analysis would have sent them.
    pub fn frames(&self, tree: Option<u64>) -> impl Iterator<Item = Frame> {
        let rows = match (self.0.iter().find(|column| column.0 == TREE.name), tree) {
            (Some((_, GatheredValues::Count(trees))), Some(tree)) => {
                let before = |tree: u64| trees.partition_point(|&other| other < tree as i64);
                before(tree)..before(tree + 1)
            }
            _ => 0..self.0.first().map_or(0, |column| column.1.len()),
        };
        // Even no rows have their columns.
        (rows.start..rows.end.max(rows.start + 1)).step_by(CHUNK).map(move |first| {
            let own = self.0.iter().filter(|column| column.0 != TREE.name);
            let column = |(name, values): &(String, GatheredValues)| Column {
                name: name.clone(),
                values: values.of_rows(first..rows.end.min(first + CHUNK)),
            };
            Frame::new(own.map(column).collect())
        })
    }
}
