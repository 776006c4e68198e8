//! The cells of an OpenDocument spreadsheet.
//!
//! The format says "this cell, n times" and "this row, n times". calamine allocates what such
//! counts declare, gigabytes for a file of a few hundred bytes, so they are kept as runs here.

use quick_xml::events::{BytesStart, Event};

use super::Cell;
use super::cell::UNCALCULATED;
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
    let mut is_formula = false;
    // The style that is being read, and those that hide a sheet.
    let (mut style, mut hidden) = (None, Vec::new());
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "table" => {
                    let name = attribute(&tag, "name")?.unwrap_or_default();
                    let is_hidden =
                        attribute(&tag, "style-name")?.is_some_and(|s| hidden.contains(&s));
                    sheets.push(Sheet::new(name, is_hidden));
                    rows = 0..0;
                }
                "style" => style = attribute(&tag, "name")?,
                "table-properties" if attribute(&tag, "display")?.as_deref() == Some("false") => {
                    hidden.extend(style.take())
                }
                "table-row" => {
                    rows = following(&rows, &tag, "number-rows-repeated")?;
                    columns = 0..0;
                }
                "table-cell" | "covered-table-cell" => {
                    columns = following(&columns, &tag, "number-columns-repeated")?;
                    value = typed_value(&tag)?;
                    text.clear();
                    let merged_rows = following(&(0..rows.start), &tag, "number-rows-spanned")?;
                    let merged = [
                        merged_rows,
                        following(&(0..columns.start), &tag, "number-columns-spanned")?,
                    ];
                    if let Some(sheet) =
                        sheets.last_mut().filter(|_| merged.iter().any(|span| span.len() > 1))
                    {
                        // Equal neighbours that are merged alike are one element.
                        let each = columns
                            .clone()
                            .take(COLUMNS as usize)
                            .map(|at| [merged[0].clone(), at..at + 1]);
                        sheet.merges.extend(each);
                        limits::NAMES.check(sheet.merges.len())?;
                    }
                    is_formula = attribute(&tag, "formula")?.is_some()
                        && attribute(&tag, "value-type")?.is_none();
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
                // LibreOffice gives a result that is empty text no type either, but a paragraph.
                let shown = if is_formula && text.is_empty() { UNCALCULATED } else { &text };
                let cell = value.take().unwrap_or_else(|| Cell::from_string(shown));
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
