//! One sheet of a workbook, as runs of equal cells.

use std::ops::Range;

use phylonull::diagnostic::Warning;

use super::cell::{Cell, Row};
use super::place::Place;
use crate::{Result, limits};

/// The size of a sheet in Excel and LibreOffice.
pub(super) const ROWS: u32 = 1 << 20;

pub(super) const COLUMNS: u32 = 1 << 14;

pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// In order of row, and none is blank.
    pub(super) runs: Vec<CellRun>,
    /// The rows and columns of each merged cell.
    pub(super) merges: Vec<[Range<u32>; 2]>,
    /// What is said if this sheet is used.
    pub(super) warnings: Vec<Warning>,
}

impl Sheet {
    pub(super) fn new(name: String, is_hidden: bool) -> Self {
        Self { name, is_hidden, runs: Vec::new(), merges: Vec::new(), warnings: Vec::new() }
    }

    /// The rows that are not blank, all equally long.
    pub(super) fn into_rows<'a>(
        mut self,
        warnings: &mut Vec<Warning>,
    ) -> Result<impl Iterator<Item = Row<'a>> + use<'a>> {
        let width = self.runs.iter().map(|run| run.columns.end).max().unwrap_or(0) as usize;
        let same_row = |a: &CellRun, b: &CellRun| a.rows == b.rows;
        let height: usize = self.runs.chunk_by(same_row).map(|row| row[0].rows.len()).sum();
        limits::SHEET.check(width.saturating_mul(height))?;
        warnings.append(&mut self.warnings);
        let mut waiting = self.merged_cells(warnings).into_iter().peekable();
        let mut runs = self.runs.into_iter().peekable();
        let distinct_rows = std::iter::from_fn(move || {
            let (rows, mut cells) = (runs.peek()?.rows.clone(), vec![Cell::BLANK; width]);
            while let Some(CellRun { columns, cell, .. }) = runs.next_if(|run| run.rows == rows) {
                cells[columns.start as usize..columns.end as usize].fill(cell);
            }
            Some(rows.map(move |row| (row, cells.clone())))
        });
        let mut open = Vec::<CellRun>::new();
        Ok(distinct_rows.flatten().map(move |(row, mut cells)| {
            open.extend(std::iter::from_fn(|| waiting.next_if(|merged| merged.rows.start <= row)));
            open.retain(|merged| row < merged.rows.end);
            open.iter()
                .for_each(|merged| cells[merged.columns.start as usize] = merged.cell.clone());
            (Place::Row(row + 1), cells)
        }))
    }

    /// The merged cells, from the top. One that spans rows belongs to each of them. One that spans
    /// columns stays in the first, or a title would pass for a header.
    fn merged_cells(&self, warnings: &mut Vec<Warning>) -> Vec<CellRun> {
        let with_value = |[rows, columns]: &[Range<u32>; 2]| {
            let from = self.runs.partition_point(|run| run.rows.end <= rows.start);
            let mut in_row =
                self.runs[from..].iter().take_while(|run| run.rows.start <= rows.start);
            let cell = in_row.find(|run| run.columns.contains(&columns.start))?.cell.clone();
            Some(CellRun { rows: rows.clone(), columns: columns.clone(), cell })
        };
        let mut merged: Vec<_> = self.merges.iter().filter_map(with_value).collect();
        merged.sort_by_key(|run| run.rows.start);
        warnings.extend(merged.iter().find(|run| run.cell.is_number()).map(|run| {
            let (shown, row, column) = (run.cell.shown(), run.rows.start + 1, run.columns.start + 1);
            Warning::new("merged-cells", format!(
                "a merged cell with a number, such as {shown} at row {row}, column {column}, counts \
                 for each of its rows and for its first column; unmerge it if that is wrong"
            ))
        }));
        merged
    }
}

/// Equal cells side by side, in a row that may itself be repeated.
pub(super) struct CellRun {
    pub rows: Range<u32>,
    pub columns: Range<u32>,
    pub cell: Cell<'static>,
}
