//! What a report is made from.

use phylonull::columns::Layout;
use phylonull::{Frame, Groups};

use crate::results::Results;

/// Where each sample lies on a map.
#[derive(Debug, Clone, PartialEq)]
pub struct Coordinates {
    pub(super) names: [String; 2],
    pub(super) points: Vec<[f64; 2]>,
}

impl Coordinates {
    /// Takes the names of the two axes, and each sample's x and y in the table's order.
    /// A sample with NaN is left off the map.
    pub fn new(names: [impl Into<String>; 2], points: Vec<[f64; 2]>) -> Self {
        Self { names: names.map(Into::into), points }
    }
}

/// The null of a run in words, which standard error, the report's head and its methods all use.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct NullDescription {
    /// Such as "uniform".
    pub model: String,
    /// "presence" or "abundance".
    pub data: String,
    /// Such as "the whole tree, 147 taxa".
    pub pool: String,
}

/// What a report shows besides its results. Start from [`ReportInput::default`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReportInput {
    /// The name of the tree's file; empty if it had none.
    pub tree_name: String,
    /// The name of the table's file; empty if it had none.
    pub table_name: String,
    /// What the samples are compared with.
    pub null: NullDescription,
    /// Groups for the figures and the table.
    pub groups: Option<Groups>,
    /// The column of metadata that gave those groups.
    pub group_column: Option<String>,
    /// The samples' places, for a map.
    pub map: Option<Coordinates>,
    /// All the warnings, which the page lists.
    pub warnings: Vec<String>,
}

/// One analysis's part of the page.
pub(super) struct Chapter<'a> {
    pub layout: &'a Layout,
    pub frame: &'a Frame,
    pub results: Results<'a>,
}
