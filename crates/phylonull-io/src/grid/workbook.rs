//! The sheets of a workbook, held as the cells that are really there.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::cell::UNCALCULATED;
use super::sheet::{COLUMNS, CellRun, ROWS, Sheet};
use super::{Cell, ods};
use crate::input::{Workbook, guarded};
use crate::wording::{listed, quoted};
use crate::{Error, Result};

pub(crate) fn sheets(workbook: &Workbook) -> Result<Vec<Sheet>> {
    match workbook {
        Workbook::Xlsx { bytes, asks_to_recalculate } => guarded("workbook", || {
            xlsx_sheets(bytes, *asks_to_recalculate)
                .map_err(|error| Error::damaged("workbook", error))
        }),
        Workbook::Ods(content) => ods::sheets(content),
    }
}

fn xlsx_sheets(bytes: &[u8], asks_to_recalculate: bool) -> Result<Vec<Sheet>, calamine::XlsxError> {
    let mut book = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    for listed in book.sheets_metadata().to_vec() {
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        let mut sheet = Sheet::new(listed.name, listed.visible != SheetVisible::Visible);
        // Cell by cell, because the library's ranges are as large as the sheet says it is.
        let (mut reader, mut formulas) = (book.worksheet_cells_reader(&sheet.name)?, Vec::new());
        while let Some(found) = reader.next_cell_with_formula_metadata()? {
            let ((row, column), mut cell) = (found.pos, xlsx_cell(&found.value));
            if row >= ROWS || column >= COLUMNS {
                return Err(calamine::XlsxError::Unexpected("a cell lies outside the sheet"));
            }
            match (&found.formula, &found.value) {
                (Some(_), DataRef::Empty) => cell = Cell::from_string(UNCALCULATED),
                (Some(_), _) if asks_to_recalculate && !cell.is_blank() => {
                    formulas.push(sheet.runs.len())
                }
                _ => {}
            }
            if !cell.is_blank() {
                sheet.runs.push(CellRun { rows: row..row + 1, columns: column..column + 1, cell });
            }
        }
        drop(reader);
        distrust_zeros(&mut sheet, &formulas);
        sheet.runs.sort_by_key(|run| run.rows.start);
        let merges = book.merge_cells_by_sheet_name(&sheet.name)?.into_iter();
        let span = |first: u32, last: u32| first..last.saturating_add(1);
        sheet.merges =
            merges.map(|m| [span(m.start.0, m.end.0), span(m.start.1, m.end.1)]).collect();
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// XlsxWriter stores 0 for a formula, unless the script gave its result, and asks for a
/// recalculation. `formulas` are the runs of a workbook that asks so.
fn distrust_zeros(sheet: &mut Sheet, formulas: &[usize]) {
    let is_zero = |run: &&usize| sheet.runs[**run].cell == Cell::Number(0.0);
    let zeros: Vec<_> = formulas.iter().filter(is_zero).collect();
    if zeros.len() == formulas.len() {
        formulas.iter().for_each(|&run| sheet.runs[run].cell = Cell::from_string(UNCALCULATED));
    } else if let Some(CellRun { rows, columns, .. }) = zeros.first().map(|&&run| &sheet.runs[run])
    {
        let finding = format!(
            "formulas such as that at row {}, column {} are stored as 0, and may never have been \
             calculated; to be sure, recalculate the workbook in a spreadsheet program and save it",
            rows.start + 1,
            columns.start + 1
        );
        sheet.warnings.push(Warning::new("doubtful-formulas", finding));
    }
}

fn xlsx_cell(value: &DataRef<'_>) -> Cell<'static> {
    match value {
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::SharedString(text) => Cell::from_string(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::from_string(text)
        }
        DataRef::Bool(truth) => Cell::from_string(if *truth { "TRUE" } else { "FALSE" }),
        // A date is text, so that its serial number can never pass for an abundance.
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let text = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            Cell::from_string(text.trim_end_matches(" 00:00:00"))
        }
        DataRef::Error(error) => Cell::from_string(&error.to_string()),
        DataRef::Empty => Cell::BLANK,
    }
}

/// The sheet that was asked for, or else the first visible one with numbers in it.
pub(super) fn choose(
    mut sheets: Vec<Sheet>,
    wanted: Option<&str>,
    warnings: &mut Vec<Warning>,
) -> Result<Sheet> {
    if let Some(wanted) = wanted {
        let position = |is: &dyn Fn(&str) -> bool| sheets.iter().position(|sheet| is(&sheet.name));
        let index = position(&|name| name == wanted)
            .or_else(|| position(&|name| name.trim().to_lowercase() == wanted.to_lowercase()))
            .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < sheets.len()));
        return index.map(|index| sheets.swap_remove(index)).ok_or_else(|| {
            let names = listed(sheets.iter().map(|sheet| &sheet.name));
            Error::input(format!("it has no sheet {}", quoted(wanted))).advise(message![
                "give ",
                flag("sheet"),
                " one of {names}"
            ])
        });
    }
    sheets.retain(|sheet| !sheet.runs.is_empty());
    let has_numbers =
        |sheet: &Sheet| sheet.runs.iter().filter(|run| run.cell.is_number()).nth(2).is_some();
    sheets.sort_by_cached_key(|sheet| (sheet.is_hidden, !has_numbers(sheet)));
    let mut sheets = sheets.into_iter();
    let chosen = sheets.next().ok_or_else(|| Error::input("the workbook is empty"))?;
    if chosen.is_hidden {
        let finding = format!("the sheet {} is read, though it is hidden; ", quoted(&chosen.name));
        warnings.push(message![finding, flag("sheet"), " confirms that"].warning("other-sheets"));
    } else if sheets.len() > 0 {
        let (chosen, others) = (quoted(&chosen.name), listed(sheets.map(|sheet| sheet.name)));
        warnings.push(
            message![
                "sheet {chosen} is read, and not {others}; ",
                flag("sheet"),
                " chooses that of the table"
            ]
            .warning("other-sheets"),
        );
    }
    Ok(chosen)
}
