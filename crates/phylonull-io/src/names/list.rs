//! A file that lists taxa, such as a species pool.

use phylonull::diagnostic::Warning;

use crate::error::about;
use crate::grid::{CodedColumns, Grid, Header};
use crate::headers::HeaderRole;
use crate::input::{Content, NameDecoder};
use crate::{Error, InputOptions, Result, Source, limits};

/// [`read_names`](crate::read_names), with warnings as data.
#[doc(hidden)]
pub fn read_name_list(
    source: &Source,
    options: &InputOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<String>> {
    about(source.name(), warnings, |warnings| {
        let mut decoder = NameDecoder::default();
        let mut names = match source.open(options.encoding)? {
            Content::Text(text) => from_text(text.into_bytes()?, &mut decoder, warnings)?,
            content => {
                from_grid(Grid::open(content, None, None, warnings)?, &mut decoder, warnings)?
            }
        };
        // R's write.csv calls the column of a vector x.
        if names.first().is_some_and(|first| {
            is_header(first) || (first == "x" && names[1..].iter().all(|name| name.len() > 1))
        }) {
            names.remove(0);
        }
        warnings.extend(decoder.warning());
        if names.is_empty() { Err(Error::input("it lists no names")) } else { Ok(names) }
    })
}

fn is_header(name: &str) -> bool {
    matches!(HeaderRole::of(name), Some(HeaderRole::Taxon | HeaderRole::Identifier))
}

fn from_text(
    bytes: Vec<u8>,
    decoder: &mut NameDecoder,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<String>> {
    let lines = bytes.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    let is_everywhere = |separator: &u8| lines.clone().all(|line| line.contains(separator));
    if let Some(separator) = [b'\t', b','].into_iter().find(is_everywhere)
        && lines.clone().next().is_some()
    {
        let content = Source::bytes("", bytes).open(None)?;
        return from_grid(Grid::open(content, Some(separator), None, warnings)?, decoder, warnings);
    }
    let name = |line: &[u8]| {
        limits::NAME.check(line.len())?;
        let unquoted = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\""));
        Ok(decoder.decode(unquoted.unwrap_or(line)).into_owned())
    };
    limits::NAMES.check(lines.clone().count())?;
    lines.map(name).collect()
}

fn from_grid(
    (Header { names: header, .. }, grid): (Header, Grid<'_>),
    decoder: &mut NameDecoder,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<String>> {
    let named = header.iter().position(|name| HeaderRole::of(name) == Some(HeaderRole::Taxon));
    let chosen = named.or_else(|| header.iter().position(|name| !name.is_empty())).unwrap_or(0);
    let mut rows = CodedColumns::new((0..header.len()).map(|column| column == chosen));
    grid.feed(&mut rows, warnings)?;
    let mut names = header;
    if let Some(column) = rows.columns[chosen].as_ref().filter(|_| !rows.places.is_empty()) {
        names = [names.swap_remove(chosen)].into_iter().chain(column.names(decoder)).collect();
    }
    names.retain(|name| !name.is_empty());
    Ok(names)
}
