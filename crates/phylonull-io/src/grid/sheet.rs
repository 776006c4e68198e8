//! One sheet of a workbook, as runs of equal cells.

use super::cell::Cell;

/// The size of a sheet in Excel and LibreOffice.
pub(super) const ROWS: u32 = 1 << 20;

pub(super) const COLUMNS: u32 = 1 << 14;

pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// In order of row, and none is blank.
    pub(super) runs: Vec<CellRun>,
}

/// Equal cells side by side, in a row that may itself be repeated.
pub(super) struct CellRun {
    pub rows: std::ops::Range<u32>,
    pub columns: std::ops::Range<u32>,
    pub cell: Cell<'static>,
}
