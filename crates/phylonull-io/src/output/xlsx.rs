//! Rows as an Excel workbook, in which names are text cells whatever they look like.

use phylonull::{Frame, Values};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError};

use crate::{Error, Result};

/// The sheet so far. It is held in memory, which Excel's limit on rows bounds.
pub(super) struct Spreadsheet {
    sheet: Box<Worksheet>,
    rows: u32,
}

fn refusal(error: XlsxError) -> Error {
    let why = match error {
        XlsxError::RowColumnLimitError => "a sheet has 1,048,576 rows and 16,384 columns".into(),
        other => other.to_string(),
    };
    Error::input(format!("the result does not fit a workbook: {why}")).advise("write .tsv or .csv")
}

/// Refuses a result of so many rows and columns, beside its header, if a sheet cannot hold it.
pub(super) fn check_size(rows: u64, columns: u64) -> Result<()> {
    match rows < 1 << 20 && columns <= 1 << 14 {
        true => Ok(()),
        false => Err(refusal(XlsxError::RowColumnLimitError)),
    }
}

impl Spreadsheet {
    pub fn new() -> Self {
        Self { sheet: Box::new(Worksheet::new()), rows: 0 }
    }

    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let first = self.rows.max(1);
        for (index, column) in frame.columns().iter().enumerate() {
            let index = u16::try_from(index).unwrap_or(u16::MAX);
            self.sheet.write_string(0, index, &column.name).map_err(refusal)?;
            for (row, place) in (0..frame.rows()).zip(first..) {
                // NA is an empty cell, which a spreadsheet's functions pass over.
                match &column.values {
                    Values::Text(cells) => {
                        cells[row].as_ref().map(|text| self.sheet.write_string(place, index, text))
                    }
                    Values::Count(cells) => {
                        cells[row].map(|count| self.sheet.write_number(place, index, count as f64))
                    }
                    Values::Number(cells) => (!cells[row].is_nan())
                        .then(|| self.sheet.write_number(place, index, cells[row])),
                }
                .transpose()
                .map_err(refusal)?;
            }
        }
        self.rows = first + frame.rows() as u32;
        Ok(())
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.sheet.set_freeze_panes(1, 0).map_err(refusal)?;
        // A fixed date, so that the same result is the same bytes.
        let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(refusal)?;
        let mut workbook = Workbook::new();
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
        workbook.push_worksheet(*self.sheet);
        workbook.save_to_buffer().map_err(refusal)
    }
}
