//! mothur's compressed count table: a sequence, its total, and a `group,count` for each group
//! that holds it.

use std::io::BufRead;

use foldhash::HashMap;
use phylonull::Community;
use phylonull::diagnostic::Warning;

use super::sparse::from_cells;
use crate::grid::Place;
use crate::input::{NameDecoder, Text};
use crate::wording::quoted;
use crate::{Error, Result, limits};

const HEADER: &[u8] = b"Representative_Sequence\ttotal";

/// Its comments say so, or else its first cell does, as `2,100` is no count.
pub(super) fn is_compressed(start: &[u8]) -> bool {
    let mut lines = start.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    let first_cell = |line: &[u8]| {
        line.split(|&byte| byte == b'\t').nth(2).is_some_and(|cell| cell.contains(&b','))
    };
    start.starts_with(b"#Compressed Format")
        || (lines.next().is_some_and(|line| line.starts_with(HEADER))
            && lines.next().is_some_and(first_cell))
}

pub(super) fn read(text: Text, warnings: &mut Vec<Warning>) -> Result<Community> {
    let mut table = CountTable::default();
    for (line, number) in text.into_reader().split(b'\n').zip(1..) {
        let line = line.map_err(Error::reading)?;
        table.take(line.trim_ascii()).map_err(|error| error.at(Place::Line(number)))?;
    }
    warnings.extend(table.decoder.warning());
    from_cells(table.samples.unwrap_or_default(), table.taxa, table.cells.into_iter())
}

#[derive(Default)]
struct CountTable {
    /// The number of each group, from the comment that lists them.
    numbers: HashMap<String, u32>,
    /// The sample that each number stands for, once the header is read.
    sample_of: HashMap<u32, u32>,
    samples: Option<Vec<String>>,
    taxa: Vec<String>,
    cells: Vec<(u32, u32, f64)>,
    decoder: NameDecoder,
}

impl CountTable {
    fn take(&mut self, line: &[u8]) -> Result<()> {
        limits::LINE.check(line.len())?;
        let line = self.decoder.decode(line);
        if let Some(comment) = line.strip_prefix('#') {
            let groups = comment.split('\t').filter_map(|group| group.split_once(','));
            self.numbers
                .extend(groups.filter_map(|(n, name)| Some((name.into(), n.parse().ok()?))));
            return Ok(());
        }
        let mut cells = line.split('\t');
        let (Some(name), total) = (cells.next().filter(|name| !name.is_empty()), cells.next())
        else {
            return Ok(());
        };
        if self.samples.is_none() {
            let samples: Vec<_> = cells.map(str::to_owned).collect();
            let number = |(name, at)| (self.numbers.get(name).map_or(at + 1, |&n| n), at);
            self.sample_of = samples.iter().zip(0..).map(number).collect();
            self.samples = Some(samples);
            return Ok(());
        }
        let (taxon, mut sum) = (self.taxa.len() as u32, 0.0);
        for cell in cells {
            let parsed = cell.split_once(',').and_then(|(group, count)| {
                Some((
                    *self.sample_of.get(&group.parse().ok()?)?,
                    count.parse::<u64>().ok()? as f64,
                ))
            });
            let (sample, count) = parsed.ok_or_else(|| {
                Error::input(format!("{} is not a group's number and a count", quoted(cell)))
                    .advise("see if this mothur count table was edited")
            })?;
            self.cells.push((sample, taxon, count));
            sum += count;
        }
        if total.and_then(|total| total.parse().ok()) != Some(sum) {
            let cause = format!("the counts of {} do not add up to its total", quoted(name));
            return Err(Error::input(cause).advise("see if the file is cut short or was edited"));
        }
        self.taxa.push(name.to_owned());
        limits::NAMES.check(self.taxa.len()).and(limits::CELLS.check(self.cells.len()))
    }
}
