//! What was read, and what does not match. The readers do its work.

use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Description, Run};

/// The two columns.
pub const COLUMNS: [ColumnSpec; 2] = [
    column("property", Role::Other, "What is described."),
    column("value", Role::Other, "Its value, as text."),
];

/// The command `check`.
pub const DESCRIPTION: Description = Description {
    name: "check",
    about: "What was read, what does not match, and what may mislead",
    help: "What was read, and what does not match.\n\
           It describes a tree, and a table if there is one, without analysing them. It fails only \
           if they cannot be parsed.",
    example: "tree.nwk community.tsv",
    run: Run::Inspection,
    takes_matrix: true,
    layout: Layout { row: "property", keys: &[COLUMNS[0]], values: &[&[COLUMNS[1]]] },
    ..Description::DEFAULT
};
