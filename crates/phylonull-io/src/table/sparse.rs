//! What every table's reader ends with: names checked, and cells checked and put in rows.

use std::hash::BuildHasher;

use hashbrown::hash_table::{Entry, HashTable};
use phylonull::diagnostic::{Warning, flag};
use phylonull::{Community, message};

use super::lines::{Body, Kept};
use crate::grid::require_calculated;
use crate::wording::{counted, quoted};
use crate::{Error, Result};

/// The first of `count` names that repeats an earlier one: the earlier index, and its own.
pub(super) fn first_repeat<'a>(
    count: usize,
    name: impl Fn(usize) -> &'a str,
) -> Option<(usize, usize)> {
    let (mut seen, hasher) =
        (HashTable::with_capacity(count), foldhash::fast::RandomState::default());
    let hash = |&index: &u32| hasher.hash_one(name(index as usize));
    (0..count as u32).find_map(|index| {
        match seen.entry(hash(&index), |&other| name(other as usize) == name(index as usize), hash)
        {
            Entry::Occupied(earlier) => return Some((*earlier.get() as usize, index as usize)),
            Entry::Vacant(slot) => slot.insert(index),
        };
        None
    })
}

pub(super) fn is_abundance(number: f64) -> bool {
    (0.0..f64::INFINITY).contains(&number)
}

/// The error for a cell that is negative, infinite or no number.
pub(super) fn bad_abundance(sample: &str, taxon: &str, text: &str) -> Error {
    require_calculated(text).err().unwrap_or_else(|| {
        let [sample, taxon, text] = [sample, taxon, text].map(quoted);
        Error::input(format!(
            "the abundance of {taxon} in sample {sample} is {text}, which is not a finite number \
             from 0 up"
        ))
        .advise(message![
            "mend the cell (an empty one counts as 0), or leave out what is no data with ",
            flag("ignore")
        ])
    })
}

/// The rows and columns that are kept, with the rows as the samples.
pub(super) fn kept_part(body: &Body<'_>, kept: &Kept) -> Result<Community> {
    let lines = |axis: usize| (0..kept[axis].len()).filter(move |&line| kept[axis][line]);
    let mut numbers = vec![None; kept[1].len()];
    lines(1).zip(0..).for_each(|(column, number)| numbers[column] = Some(number));
    let [rows, columns] =
        [0, 1].map(|axis| lines(axis).map(|line| body.names[axis][line].clone()).collect());
    let numbers = &numbers;
    let cells = |row| body.cells(row).filter_map(move |(column, n)| Some((numbers[column]?, n)));
    Ok(Community::new(rows, columns, lines(0).map(cells))?)
}

/// Makes a table from `(sample, taxon, abundance)` cells, whose indices must be in range.
pub(super) fn from_cells(
    samples: Vec<String>,
    taxa: Vec<String>,
    cells: impl Iterator<Item = (u32, u32, f64)>,
) -> Result<Community> {
    let mut rows = vec![Vec::new(); samples.len()];
    for (sample, taxon, abundance) in cells.filter(|cell| cell.2 != 0.0) {
        rows[sample as usize].push((taxon, abundance));
    }
    Ok(Community::new(samples, taxa, rows)?)
}

/// Of cells that hold something else in place of a number, as it is `shown`.
pub(super) fn missing_warning(shown: &str, count: usize, sample: &str, taxon: &str) -> Warning {
    let (count, sample, taxon) = (counted(count, "cell", "cells"), quoted(sample), quoted(taxon));
    Warning::new(
        "missing-cells",
        format!("{shown} counts as 0 in {count}, such as that of {taxon} in sample {sample}"),
    )
}
