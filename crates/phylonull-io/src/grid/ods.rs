//! The cells of an OpenDocument spreadsheet.
//!
//! The format says "this cell, n times" and "this row, n times". calamine allocates what such
//! counts declare, gigabytes for a file of a few hundred bytes, so they are kept as runs here.

use quick_xml::events::{BytesStart, Event};

use super::Cell;
use super::sheet::{COLUMNS, CellRun, ROWS, Sheet};
use crate::{Error, Result, limits};

fn damaged(complaint: impl std::fmt::Display) -> Error {
    Error::damaged("workbook", complaint)
}

pub(super) fn sheets(content: &[u8]) -> Result<Vec<Sheet>> {
    let mut reader = quick_xml::Reader::from_str(std::str::from_utf8(content).map_err(damaged)?);
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut rows, mut columns) = (Vec::<Sheet>::new(), 0..0, 0..0);
    let (mut text, mut value, mut text_bytes) = (String::new(), None, 0usize);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "table" => {
                    let name = attribute(&tag, "name")?.unwrap_or_default();
                    sheets.push(Sheet { name, is_hidden: false, runs: Vec::new() });
                    rows = 0..0;
                }
                "table-row" => {
                    rows = following(&rows, &tag, "number-rows-repeated")?;
                    columns = 0..0;
                }
                "table-cell" | "covered-table-cell" => {
                    columns = following(&columns, &tag, "number-columns-repeated")?;
                    value = typed_value(&tag)?;
                    text.clear();
                }
                "annotation" => _ = reader.read_to_end(tag.name()).map_err(damaged)?,
                "p" | "s" | "tab" | "line-break" => text.push(' '),
                _ => {}
            },
            Event::Text(more) => text.push_str(&more),
            Event::GeneralRef(entity) => {
                text.push_str(
                    &quick_xml::escape::unescape(&format!("&{};", &*entity)).map_err(damaged)?,
                );
            }
            Event::End(tag) if tag.local_name().as_ref() == "table-cell" => {
                let cell = value.take().unwrap_or_else(|| Cell::from_string(&text));
                let Some(sheet) = sheets.last_mut().filter(|_| !cell.is_blank()) else { continue };
                if rows.end > ROWS || columns.end > COLUMNS {
                    return Err(damaged("a cell lies outside the sheet"));
                }
                let copies = rows.len().saturating_mul(columns.len());
                text_bytes = text_bytes.saturating_add(text.len().saturating_mul(copies));
                limits::HELD.check(text_bytes)?;
                sheet.runs.push(CellRun { rows: rows.clone(), columns: columns.clone(), cell });
            }
            Event::End(tag) if tag.local_name().as_ref() == "spreadsheet" => return Ok(sheets),
            Event::Eof => return Err(damaged("it holds no whole spreadsheet")),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().as_ref() == name {
            let value = quick_xml::escape::unescape(&attribute.value).map_err(damaged)?;
            return Ok(Some(value.into_owned()));
        }
    }
    Ok(None)
}

/// The rows or columns that an element covers, after those of the one before it.
fn following(
    before: &std::ops::Range<u32>,
    tag: &BytesStart<'_>,
    repeats: &str,
) -> Result<std::ops::Range<u32>> {
    let count = attribute(tag, repeats)?.map_or(Ok(1), |count| count.parse()).map_err(damaged)?;
    Ok(before.end..before.end.saturating_add(count))
}

/// The value behind a number or date, whose text is only how it is shown.
fn typed_value(tag: &BytesStart<'_>) -> Result<Option<Cell<'static>>> {
    Ok(match attribute(tag, "value-type")?.as_deref() {
        Some("float" | "percentage" | "currency") => {
            let value = attribute(tag, "value")?.unwrap_or_default();
            Some(Cell::Number(value.parse().map_err(damaged)?))
        }
        Some("date") => attribute(tag, "date-value")?.map(|date| Cell::from_string(&date)),
        _ => None,
    })
}
