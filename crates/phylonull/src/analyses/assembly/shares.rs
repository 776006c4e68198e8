//! The share of each process of assembly in each group of samples.

use std::collections::BTreeMap;

use super::process::{PROCESS, PROCESSES};
use crate::analyses::pair_groups::{GROUP, GroupKey, PairGroups};
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Summarise, Summary};
use crate::{Frame, Groups};

const PAIR_COUNT: ColumnSpec =
    column("pairs", Role::Count, "The number of pairs with that process.");
const SHARE: ColumnSpec = column("share", Role::Share, "Their share of those that have a process.");

pub(super) const SHARES: Summary = Summary {
    layout: Layout {
        row: "group and process",
        keys: &[GROUP, PROCESS],
        values: &[&[PAIR_COUNT, SHARE]],
    },
    start: |samples, _, options| Ok(Box::new(ProcessShares::new(samples, options.groups.as_ref()))),
};

impl Summarise for ProcessShares {
    fn add(&mut self, rows: &Frame) {
        self.add(rows);
    }

    fn finish(self: Box<Self>) -> Frame {
        (*self).finish()
    }
}

/// Counts the rows of [`assembly`](crate::assembly) by group and process.
///
/// ```
/// use phylonull::{Column, Frame, ProcessShares};
/// let text = |name, cell: &str| Column::text(name, [cell.to_owned()]);
/// let rows = vec![text("sample_a", "a"), text("sample_b", "b"), text("process", "undominated")];
/// let mut shares = ProcessShares::new(&["a".into(), "b".into()], None);
/// shares.add(&Frame::new(rows));
/// assert_eq!(shares.finish().numbers("share").unwrap(), [0.0, 0.0, 0.0, 0.0, 1.0]);
/// ```
#[derive(Debug, Clone)]
pub struct ProcessShares {
    groups: PairGroups,
    /// The pairs of each process and then of none.
    counts: BTreeMap<GroupKey, [u64; PROCESSES.len() + 1]>,
}

impl ProcessShares {
    /// Takes the table's sample names and their groups. Without groups there is one, `all`.
    pub fn new(samples: &[String], groups: Option<&Groups>) -> Self {
        Self { groups: PairGroups::new(samples, groups), counts: BTreeMap::new() }
    }

    /// Counts some rows of `assembly`. Rows of other analyses or of unknown samples are not
    /// counted.
    pub fn add(&mut self, rows: &Frame) {
        let Some(processes) = rows.text(PROCESS.name) else { return };
        for (row, pair) in self.groups.pairs(rows) {
            let place = PROCESSES.iter().position(|&name| processes[row].as_deref() == Some(name));
            let counts = self.counts.entry(self.groups.key(pair)).or_default();
            counts[place.unwrap_or(PROCESSES.len())] += 1;
        }
    }

    /// The columns `group process pairs share`: five rows for each group's own pairs, and then
    /// for the pairs between two groups, as `A vs B`.
    ///
    /// Pairs with no process get a sixth row, and count in no share.
    pub fn finish(self) -> Frame {
        let mut rows = Vec::new();
        for (&key, counts) in &self.counts {
            let group = self.groups.name(key);
            let [known @ .., unknown] = *counts;
            let total = known.iter().sum::<u64>() as f64;
            for (process, pairs) in PROCESSES.into_iter().zip(known) {
                rows.push((group.clone(), Some(process), pairs, pairs as f64 / total));
            }
            if unknown > 0 {
                rows.push((group, None, unknown, f64::NAN));
            }
        }
        Frame::new(vec![
            GROUP.text(rows.iter().map(|row| row.0.clone())),
            PROCESS.text(rows.iter().map(|row| row.1.map(String::from))),
            PAIR_COUNT.counts(rows.iter().map(|row| row.2)),
            SHARE.numbers(rows.iter().map(|row| row.3)),
        ])
    }
}
