//! What every table's reader ends with: names checked, and cells checked and put in rows.

use std::hash::BuildHasher;

use hashbrown::hash_table::{Entry, HashTable};
use phylonull::Community;
use phylonull::diagnostic::Warning;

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

/// The error for a cell that is negative, infinite or no number. `shown` is quoted already.
pub(super) fn bad_abundance(sample: &str, taxon: &str, shown: &str) -> Error {
    let (sample, taxon) = (quoted(sample), quoted(taxon));
    Error::input(format!(
        "the abundance of {taxon} in sample {sample} is {shown}, which is not a finite number \
         from 0 up"
    ))
    .advise("mend the cell (an empty one counts as 0), or remove a row or column that is no data")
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

pub(super) fn missing_warning(count: usize, sample: &str, taxon: &str) -> Warning {
    let (count, sample, taxon) = (counted(count, "cell", "cells"), quoted(sample), quoted(taxon));
    Warning::new(
        "missing-cells",
        format!("NA counts as 0 in {count}, such as that of {taxon} in sample {sample}"),
    )
}
