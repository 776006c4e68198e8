//! Makes a community of a wide table: has its roles given, and checks the cells that are data.

use phylonull::Community;
use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::interpreter::Interpreter;
use super::lines::{Body, Kept, OddRun, Oddity};
use super::long_layout::advice_if_long;
use super::margins;
use super::marks::{Mark, MarkSeen};
use super::roles::{COLUMN, Evidence, ROW, Role};
use super::row_names;
use super::sparse::{bad_abundance, first_repeat, kept_part, missing_warning};
use super::wide::Wide;
use crate::grid::{require_calculated, short_row};
use crate::headers::HeaderRole;
use crate::wording::quoted;
use crate::{Error, Orientation, Result};

impl Interpreter<'_> {
    pub(super) fn wide(&mut self, mut wide: Wide) -> Result<Community> {
        if wide.places.is_empty() {
            return Err(Error::input("the table has no rows under its header"));
        }
        let (names, orientation) = row_names::choose(&mut wide, self)?;
        let mut kept = [vec![true; wide.places.len()], vec![true; wide.head.roles.len()]];
        names.columns.iter().for_each(|&column| kept[1][column] = false);
        if kept[1][0] && wide.head.roles[0] == Some(HeaderRole::RowNumber) {
            kept[1][0] = false;
            self.roles.give(COLUMN, wide.head.name(0), Role::RowNumbers, Evidence::Header);
        }
        refuse_shifted_header(&wide, &kept[1])?;
        wide.finish(&kept[1], self.warnings)?;

        let (body, taxa) = (wide.body(&names.names), orientation.taxa_axis());
        margins::assign(&body, &self.context(taxa, [ROW, COLUMN]), &mut kept, &mut self.roles);
        let data = Data { wide: &wide, body, kept, taxa };
        if !data.kept[1].contains(&true) {
            return Err(Error::input("no column of the table holds abundances").advise(message![
                "write them as numbers, and check the separator; ",
                advice_if_long()
            ]));
        }
        data.check_names()?;
        data.check_cells(self.tips.is_some())?;
        self.marks = data.marks(self.warnings);
        self.warnings.extend(wide.decoder.warning());
        let table = kept_part(&data.body, &data.kept)?;
        Ok(if orientation == Orientation::TaxaInRows { table.transposed() } else { table })
    }
}

/// Under R's short header, a first name that heads numbers belongs over the row names.
fn refuse_shifted_header(wide: &Wide, is_kept: &[bool]) -> Result<()> {
    let second = wide.set_aside.get(1).filter(|aside| aside.0 == 1 && is_kept[1]);
    if wide.head.header.was_short && second.is_some_and(|s| s.1.distinct().all(|c| !c.is_text())) {
        let name = quoted(wide.head.name(1));
        return Err(Error::input(format!("the header is one cell short, yet starts with {name}"))
            .advise("name every column, and quote any cell that holds the separator"));
    }
    Ok(())
}

/// The part of a wide table that is data.
struct Data<'a> {
    wide: &'a Wide,
    body: Body<'a>,
    kept: Kept,
    /// Their axis.
    taxa: usize,
}

impl Data<'_> {
    fn sample_and_taxon(&self, run: &OddRun, column: usize) -> (&str, &str) {
        let names = [&self.body.names[0][run.row as usize], &self.body.names[1][column]];
        (names[1 - self.taxa], names[self.taxa])
    }

    fn place(&self, axis: usize, line: usize) -> String {
        match axis {
            0 => self.wide.places[line].to_string(),
            _ => format!("column {}", self.wide.head.header.number(line)),
        }
    }

    /// The first kept cell that is odd in some way, and how many are.
    fn first(&self, is: impl Fn(Oddity) -> bool) -> Option<((&OddRun, usize), usize)> {
        let cells = self.body.odd_cells(&self.kept).filter(|cell| is(cell.0.oddity));
        let (mut first, mut count) = (None::<(&OddRun, usize)>, 0);
        for (run, column) in cells {
            count += 1;
            if first.is_none_or(|(first, at)| (run.row, column) < (first.row, at)) {
                first = Some((run, column));
            }
        }
        Some((first?, count))
    }

    fn check_cells(&self, has_tips: bool) -> Result<()> {
        if let Some((place, length)) = self.wide.shortest
            && self.kept[1][length..].contains(&true)
        {
            return Err(short_row(place, length, self.kept[1].len()));
        }
        if let Some(((run, column), _)) =
            self.first(|o| matches!(o, Oddity::Text | Oddity::OutOfRange))
        {
            let (sample, taxon) = self.sample_and_taxon(run, column);
            let place = format!("{}, {}", self.place(0, run.row as usize), self.place(1, column));
            return Err(bad_abundance(sample, taxon, self.body.text(run)).at(place));
        }
        self.refuse_flags(has_tips)
    }

    /// Among lines of numbers, one of `TRUE` and `FALSE` may as well say which taxa are native.
    fn refuse_flags(&self, has_tips: bool) -> Result<()> {
        if self.first(|oddity| matches!(oddity, Oddity::Mark(Mark::Yes | Mark::No))).is_none() {
            return Ok(());
        }
        let tallies = self.body.tallies(&self.kept);
        for axis in (0..2).filter(|&axis| axis != self.taxa || !has_tips) {
            let length = self.kept[1 - axis].iter().filter(|&&is| is).count() as u32;
            let tallies = &tallies[axis];
            let of_numbers = tallies.iter().filter(|one| one.marks == 0 && one.filled > 0).count();
            let is_flag = |&line: &usize| {
                tallies[line].answers > 0 && tallies[line].answers + tallies[line].blanks == length
            };
            let flags: Vec<_> = (0..tallies.len()).filter(is_flag).collect();
            if let Some(&line) = flags.first().filter(|_| flags.len() <= of_numbers) {
                let name = quoted(&self.body.names[axis][line]);
                let cause = format!("{name} holds marks such as 'x' where the rest hold numbers");
                return Err(Error::ambiguity(cause).at(self.place(axis, line)).advise(message![
                    "write them as 1 and 0 if they are data, or else name it in ",
                    flag("ignore")
                ]));
            }
        }
        Ok(())
    }

    /// Tells of the cells that are read as 0 or 1.
    fn marks(&self, warnings: &mut Vec<Warning>) -> Option<MarkSeen> {
        let seen = [Mark::Cover, Mark::Yes].into_iter().find_map(|mark| {
            let ((run, column), _) = self.first(|oddity| oddity == Oddity::Mark(mark))?;
            let (sample, taxon) = self.sample_and_taxon(run, column);
            Some(MarkSeen::new(mark, self.body.text(run), sample, taxon))
        });
        let unknown = [Oddity::Missing, Oddity::Mark(Mark::Dot), Oddity::Mark(Mark::No)];
        for &oddity in &unknown[..if seen.is_some() { 1 } else { 3 }] {
            if let Some(((run, column), count)) = self.first(|other| other == oddity) {
                let (sample, taxon) = self.sample_and_taxon(run, column);
                let shown = if oddity == Oddity::Missing {
                    "NA".into()
                } else {
                    quoted(self.body.text(run))
                };
                warnings.push(missing_warning(&shown, count, sample, taxon));
            }
        }
        let seen = seen?;
        let tallies = &self.body.tallies(&self.kept)[0];
        warnings.extend(seen.doubt(tallies.iter().map(|tally| tally.most).fold(0.0, f64::max)));
        Some(seen)
    }

    fn check_names(&self) -> Result<()> {
        for axis in 0..2 {
            let (all, kind) =
                (self.body.names[axis], if axis == self.taxa { "taxon" } else { "sample" });
            let kept: Vec<_> = (0..all.len()).filter(|&line| self.kept[axis][line]).collect();
            for &line in &kept {
                require_calculated(&all[line]).map_err(|error| error.at(self.place(axis, line)))?;
                if all[line].is_empty() {
                    let error = Error::input(format!("this {kind} has no name"));
                    return Err(error.at(self.place(axis, line)).advise("name it, or remove it"));
                }
            }
            if let Some((first, again)) = first_repeat(kept.len(), |index| &all[kept[index]]) {
                let (name, first) = (quoted(&all[kept[first]]), self.place(axis, kept[first]));
                let cause = format!("the {kind} name {name} is repeated from {first}");
                return Err(Error::input(cause)
                    .at(self.place(axis, kept[again]))
                    .advise(message!["rename or merge the repeats; ", advice_if_long()]));
            }
        }
        Ok(())
    }
}
