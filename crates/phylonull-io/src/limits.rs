//! Bounds on input, all far above real data, past which a file is refused before it fills memory.

use crate::wording::grouped;
use crate::{Error, Result};

/// A bound, with what it counts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub most: u64,
    what: &'static str,
}

pub(crate) const TIPS: Limit = Limit { most: 20_000_000, what: "tips in a tree" };
pub(crate) const NODES: Limit = Limit { most: 60_000_000, what: "nodes in a tree" };
pub(crate) const NESTING: Limit = Limit { most: 20_000_000, what: "levels of nesting" };
pub(crate) const NAME: Limit = Limit { most: 1_000_000, what: "bytes in a name or cell" };
pub(crate) const TREE_TEXT: Limit = Limit { most: 2_000_000_000, what: "bytes in one tree" };
pub(crate) const LINE: Limit = Limit { most: 500_000_000, what: "bytes in a line" };
pub(crate) const NAMES: Limit = Limit { most: 20_000_000, what: "samples or taxa in a table" };
pub(crate) const CELLS: Limit = Limit { most: 1_000_000_000, what: "non-zero cells in a table" };
pub(crate) const SHEET: Limit = Limit { most: 200_000_000, what: "cells in a sheet" };
pub(crate) const STREAMED: Limit = Limit { most: 64_000_000_000, what: "bytes once decompressed" };
pub(crate) const HELD: Limit =
    Limit { most: 2_000_000_000, what: "bytes in an unpacked archive, workbook or BIOM file" };

impl Limit {
    #[inline]
    pub fn check(self, count: usize) -> Result<(), Error> {
        if count as u64 > self.most { Err(self.passed()) } else { Ok(()) }
    }

    #[cold]
    pub fn passed(self) -> Error {
        Error::input(format!(
            "this passes the limit of {} {}",
            grouped(self.most as usize),
            self.what
        ))
    }
}
