//! A file that lists taxa, such as a species pool, perhaps each with a weight or a new name.

use phylonull::diagnostic::Warning;

use crate::error::about;
use crate::grid::{Cell, CodedColumns, Grid, Header, NumberReader, Place, Reading};
use crate::headers::HeaderRole;
use crate::input::{Content, NameDecoder};
use crate::wording::{counted, quoted};
use crate::{Error, InputOptions, Result, Source, Tips, limits};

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

/// The cells of both columns, with those of any header, and each row's place. `what` they hold is for
/// messages.
pub(super) fn read_two_columns(
    source: &Source,
    options: &InputOptions,
    what: &str,
    warnings: &mut Vec<Warning>,
) -> Result<([Vec<String>; 2], Vec<Place>)> {
    read_chosen_columns(source, options, (what, &[]), warnings)
}

/// The same, but a file with more columns will do if two have these headers.
pub(super) fn read_chosen_columns(
    source: &Source,
    options: &InputOptions,
    (what, headers): (&str, &[&str]),
    warnings: &mut Vec<Warning>,
) -> Result<([Vec<String>; 2], Vec<Place>)> {
    let (header, grid) = Grid::open(source.open(options.encoding)?, None, None, warnings)?;
    // R leaves row names unheaded. They are the names, or of three columns only row numbers.
    let is_used = |&column: &usize| header.names.len() == 2 || !header.names[column].is_empty();
    let place =
        |wanted: &&str| header.names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let headed = headers.iter().map(place).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty());
    let used = headed.unwrap_or_else(|| (0..header.names.len()).filter(is_used).collect());
    let [first, second] = used[..] else {
        return Err(Error::input(format!("it has {}", counted(used.len(), "column", "columns")))
            .advise(format!("give two, with tabs or commas between: {what}")));
    };
    let mut rows = CodedColumns::new((0..header.names.len()).map(|column| used.contains(&column)));
    grid.feed(&mut rows, warnings)?;
    let mut decoder = NameDecoder::default();
    let columns = [first, second].map(|column| {
        let cells = rows.columns[column].as_ref().expect("both columns are wanted");
        let names = cells.names(&mut decoder);
        let own = cells.codes.iter().map(|&code| names[code as usize].clone());
        [header.names[column].clone()].into_iter().chain(own).collect()
    });
    warnings.extend(decoder.warning());
    Ok((columns, header.place.into_iter().chain(rows.places).collect()))
}

/// Reads two columns, of a name and its weight, with a header or without.
#[doc(hidden)]
pub fn read_weights(
    source: &Source,
    tips: Option<&Tips>,
    options: &InputOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<String>, Vec<f64>)> {
    about(source.name(), warnings, |warnings| {
        let ([mut names, cells], places) =
            read_two_columns(source, options, "a name, and its weight", warnings)?;
        // A tip beside text is a mistyped weight. pandas heads an unnamed Series with 0.
        let is_tip = !is_header(&names[0]) && tips.is_some_and(|tips| tips.has(&names[0]));
        let has_text = Cell::from_string(&cells[0]).is_text();
        let headers = usize::from((has_text && !is_tip) || names[0].is_empty());
        let (mut numbers, mut weights, mut seen) =
            (NumberReader::new(options.decimal, false), Vec::new(), foldhash::HashSet::default());
        for ((name, cell), place) in names.iter().zip(&cells).zip(places).skip(headers) {
            let (name, is_new) = (quoted(name), seen.insert(name));
            let error = match numbers.read(&Cell::from_string(cell), weights.len(), place) {
                _ if !is_new => {
                    Error::input(format!("{name} is repeated")).advise("give it one weight")
                }
                Reading::Number(weight) if (0.0..=1e100).contains(&weight) => {
                    weights.push(weight);
                    continue;
                }
                _ => Error::input(format!("the weight of {name} is {}", quoted(cell)))
                    .advise("give a number from 0 to 1e100"),
            };
            return Err(error.at(place));
        }
        numbers.settle(&mut weights, warnings)?;
        if weights.is_empty() {
            Err(Error::input("it lists no weights"))
        } else {
            Ok((names.split_off(headers), weights))
        }
    })
}
