//! The cells under a table's names, summed up alike for each row and each column.
//!
//! Roles are given from these tallies alone, so a table and its transpose get the same.

use std::ops::Range;

use phylonull::{Community, Labels};

use super::marks::Mark;
use super::sparse::is_abundance;

/// What a cell is that is no abundance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Oddity {
    Blank,
    Missing,
    Mark(Mark),
    Text,
    /// A negative or infinite number.
    OutOfRange,
}

/// Neighbours in a row that are odd in one way. Runs keep a table of `NA` or `FALSE` sparse.
#[derive(Debug, Clone)]
pub(super) struct OddRun {
    pub row: u32,
    pub columns: Range<u32>,
    pub oddity: Oddity,
    /// Which of the table's texts its first cell holds, unless that is blank or missing.
    pub text: u32,
}

/// One flag for each row, and one for each column.
pub(super) type Kept = [Vec<bool>; 2];

type SparseRow<'a> = (&'a [u32], &'a [f64]);

/// A table's cells. Axis 0 is the rows and axis 1 the columns.
pub(super) struct Body<'a> {
    pub names: [&'a [String]; 2],
    /// A row's columns and numbers that are not zero. A mark of presence is 1.
    pub row: Box<dyn Fn(usize) -> SparseRow<'a> + 'a>,
    pub odd: &'a [OddRun],
    pub texts: Option<&'a Labels>,
}

/// What one row or column holds, where it crosses the lines that are kept.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    /// Numbers other than zero, with the marks of presence.
    pub filled: u32,
    pub fractions: u32,
    /// Empty cells and `NA`.
    pub blanks: u32,
    pub marks: u32,
    /// The marks that say yes or no.
    pub answers: u32,
    pub texts: u32,
    /// The texts that are no mistyped numbers.
    pub words: u32,
    pub out_of_range: u32,
    /// Of the numbers other than zero.
    pub least: f64,
    pub most: f64,
    /// Two sums with unrelated weights. Lines whose sums add up do so cell by cell.
    pub sums: [f64; 2],
}

impl Tally {
    #[inline]
    fn add(&mut self, number: f64, weights: [f64; 2]) {
        self.least = if self.filled == 0 { number } else { self.least.min(number) };
        self.most = self.most.max(number);
        self.filled += 1;
        self.fractions += u32::from(number != number as i64 as f64);
        if is_abundance(number) {
            self.sums = [0, 1].map(|which| self.sums[which] + number * weights[which]);
        }
    }

    fn add_odd(&mut self, oddity: Oddity, is_word: bool) {
        match oddity {
            Oddity::Blank | Oddity::Missing | Oddity::Mark(Mark::Dot) => self.blanks += 1,
            Oddity::Mark(mark) => {
                self.marks += 1;
                self.answers += u32::from(mark != Mark::Cover);
            }
            Oddity::Text => {
                self.texts += 1;
                self.words += u32::from(is_word);
            }
            Oddity::OutOfRange => self.out_of_range += 1,
        }
    }
}

impl<'a> Body<'a> {
    /// Its samples are the rows.
    pub fn of(table: &'a Community) -> Self {
        let row = |row| (table.sample(row).taxa, table.sample(row).abundances);
        Self { names: [table.samples(), table.taxa()], row: Box::new(row), odd: &[], texts: None }
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let (columns, numbers) = (self.row)(row);
        columns.iter().zip(numbers).map(|(&column, &number)| (column as usize, number))
    }

    pub fn text(&self, run: &OddRun) -> &'a str {
        self.texts.map_or("", |texts| texts.get(run.text as usize))
    }

    /// Each odd cell that is kept, with its column.
    pub fn odd_cells(&self, kept: &Kept) -> impl Iterator<Item = (&'a OddRun, usize)> + Clone {
        let runs = self.odd.iter().filter(|run| kept[0][run.row as usize]);
        let cells = runs.flat_map(|run| run.columns.clone().map(move |at| (run, at as usize)));
        cells.filter(|cell| kept[1][cell.1])
    }

    pub fn tallies(&self, kept: &Kept) -> [Vec<Tally>; 2] {
        let [mut rows, mut columns] = self.names.map(|names| vec![Tally::default(); names.len()]);
        let across: Vec<_> = (0..columns.len()).map(weights).collect();
        for (row, tally) in rows.iter_mut().enumerate().filter(|row| kept[0][row.0]) {
            let along = weights(row);
            for (column, number) in self.cells(row).filter(|cell| kept[1][cell.0]) {
                tally.add(number, across[column]);
                columns[column].add(number, along);
            }
        }
        for (run, column) in self.odd_cells(kept) {
            let is_word = run.oddity == Oddity::Text && !is_mistyped_number(self.text(run));
            rows[run.row as usize].add_odd(run.oddity, is_word);
            columns[column].add_odd(run.oddity, is_word);
        }
        [rows, columns]
    }

    /// The distinct numbers of one line other than zero, ascending. A column costs a pass over the
    /// table.
    pub fn distinct(&self, axis: usize, line: usize, kept: &Kept) -> Vec<f64> {
        let rows = if axis == 0 { line..line + 1 } else { 0..self.names[0].len() };
        let cells = rows.filter(|&row| kept[0][row]).flat_map(|row| self.cells(row));
        let own = cells.filter(|cell| if axis == 0 { kept[1][cell.0] } else { cell.0 == line });
        let mut numbers: Vec<_> = own.map(|cell| cell.1).collect();
        numbers.sort_unstable_by(f64::total_cmp);
        numbers.dedup();
        numbers
    }
}

/// Two fixed weights from 0.05 to 1, scattered by a multiplicative hash.
fn weights(line: usize) -> [f64; 2] {
    let mixed = (line as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    [mixed >> 32, mixed ^ mixed >> 32].map(|bits| 0.05 + 0.95 * f64::from(bits as u32) / 4.3e9)
}

/// Whether text was meant as an abundance, such as `<5`, `12%`, `1O`, a formula, or the date
/// that a spreadsheet makes of `1-2`.
fn is_mistyped_number(text: &str) -> bool {
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    (letters <= 1 && !text.starts_with(char::is_alphabetic))
        || text.starts_with('=')
        || ["o", "nd", "n.d."].iter().any(|word| word.eq_ignore_ascii_case(text))
}
