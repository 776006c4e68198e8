//! Where a row is in its file.

use std::fmt;

/// Where a row is, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Line(u32),
    Row(u32),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
        }
    }
}
