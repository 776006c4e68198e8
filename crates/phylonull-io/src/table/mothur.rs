//! mothur's `.shared` file: `label`, `Group`, `numOtus`, then the counts, for one or more labels.

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::columns::Columns;
use super::wide::Wide;
use crate::grid::{Cell, Cells, Grid, Header, NumberReader, Place, RowSink};
use crate::input::NameDecoder;
use crate::wording::{listed, quoted};
use crate::{Error, InputOptions, Result};

pub(super) fn is_header(names: &[String]) -> bool {
    matches!(names, [label, group, count, ..] if label.eq_ignore_ascii_case("label")
        && group.eq_ignore_ascii_case("group")
        && count.to_ascii_lowercase().starts_with("num"))
}

/// Reads the rows of one label: the one asked for, or else the first.
pub(super) fn read(
    header: Header,
    grid: Grid<'_>,
    options: &InputOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Wide> {
    let mut level = Level {
        header,
        numbers: NumberReader::new(options.decimal, false),
        wanted: options.label.clone(),
        labels: Vec::new(),
        table: None,
    };
    grid.feed(&mut level, warnings)?;
    level.labels.dedup();
    let Level { wanted, labels, table, .. } = level;
    let (wanted, all) = (quoted(&wanted.unwrap_or_default()), listed(&labels));
    if options.label.is_none() && labels.len() > 1 {
        warnings.push(
            message!["of the labels {all}, only {wanted} is read; choose with ", flag("label")]
                .warning("other-labels"),
        );
    }
    table.ok_or_else(|| match labels.is_empty() {
        true => Error::input("the table has no rows under its header"),
        false => Error::input(format!("it has no label {wanted}")).advise(message![
            "give ",
            flag("label"),
            " one of {all}"
        ]),
    })
}

struct Level {
    header: Header,
    numbers: NumberReader,
    wanted: Option<String>,
    labels: Vec<String>,
    table: Option<Wide>,
}

impl RowSink for Level {
    fn push<'a>(&mut self, place: Place, mut cells: impl Cells<'a>) -> Result<()> {
        let mut decoder = NameDecoder::default();
        let [label, group, count] = [(); 3].map(|()| cells.next().unwrap_or(Cell::BLANK));
        let (label, count) = (label.name(&mut decoder), count.name(&mut decoder));
        let is_wanted = *self.wanted.get_or_insert_with(|| label.clone()) == label;
        self.labels.push(label);
        // A coarser level has fewer OTUs than the header, which is that of the finest.
        let named = self.header.names.len() - 3;
        let count =
            count.parse().ok().filter(|&count: &usize| count <= named).ok_or_else(|| {
                let cause = format!("numOtus is {}, and the header names {named}", quoted(&count));
                Error::input(cause).advise("see if the file is cut short or was edited")
            })?;
        if !is_wanted {
            return Ok(());
        }
        let table = self.table.get_or_insert_with(|| {
            let mut header = self.header.clone();
            header.names.truncate(3 + count);
            header.names.splice(..3, ["sample".to_owned()]);
            Wide::new(Columns::of(header), self.numbers.clone())
        });
        table.push(place, Named { name: Some(group), counts: cells })
    }
}

/// A row with its name put back in front.
#[derive(Clone)]
struct Named<'a, C> {
    name: Option<Cell<'a>>,
    counts: C,
}

impl<'a, C: Cells<'a>> Iterator for Named<'a, C> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        self.name.take().or_else(|| self.counts.next())
    }
}

impl<'a, C: Cells<'a>> Cells<'a> for Named<'a, C> {
    fn take_counts(&mut self, most: usize, found: impl FnMut(usize, f64)) -> usize {
        if self.name.is_some() { 0 } else { self.counts.take_counts(most, found) }
    }
}
