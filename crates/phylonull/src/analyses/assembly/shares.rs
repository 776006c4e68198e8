//! The share of each process of assembly in each group of samples.

use std::collections::{BTreeMap, HashMap};

use super::process::{PROCESS, PROCESSES};
use crate::columns::shared::PAIR;
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::{Summarise, Summary};
use crate::{Frame, Groups};

const GROUP: ColumnSpec = column("group", Role::Group, "The group, or two groups as `A vs B`.");
const PAIR_COUNT: ColumnSpec =
    column("pairs", Role::Count, "The number of pairs with that process.");
const SHARE: ColumnSpec = column("share", Role::Share, "Their share of those that have a process.");

pub(super) const SHARES: Summary = Summary {
    layout: Layout {
        row: "group and process",
        keys: &[GROUP, PROCESS],
        values: &[&[PAIR_COUNT, SHARE]],
    },
    start: |samples, groups| Box::new(ProcessShares::new(samples, groups)),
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
    groups: Vec<String>,
    group_of: HashMap<String, usize>,
    /// The pairs of each process and then of none, keyed so that a group's own pairs come first.
    counts: BTreeMap<(bool, usize, usize), [u64; PROCESSES.len() + 1]>,
}

impl ProcessShares {
    /// Takes the table's sample names and their groups. Without groups there is one, `all`.
    pub fn new(samples: &[String], groups: Option<&Groups>) -> Self {
        let everyone = Groups::new(samples.iter().map(|_| "all"));
        let groups = groups.unwrap_or(&everyone);
        let numbers = groups.of_sample().iter().map(|&group| group as usize);
        Self {
            groups: groups.names().to_vec(),
            group_of: samples.iter().cloned().zip(numbers).collect(),
            counts: BTreeMap::new(),
        }
    }

    /// Counts some rows of `assembly`. Rows of other analyses or of unknown samples are not
    /// counted.
    pub fn add(&mut self, rows: &Frame) {
        let columns = [PAIR[0], PAIR[1], PROCESS].map(|column| rows.text(column.name));
        let [Some(first), Some(second), Some(processes)] = columns else { return };
        for ((a, b), process) in first.iter().zip(second).zip(processes) {
            let group = |sample: &Option<String>| self.group_of.get(sample.as_ref()?).copied();
            let Some((a, b)) = group(a).zip(group(b)) else { continue };
            let place = PROCESSES.iter().position(|&name| process.as_deref() == Some(name));
            let counts = self.counts.entry((a != b, a.min(b), a.max(b))).or_default();
            counts[place.unwrap_or(PROCESSES.len())] += 1;
        }
    }

    /// The columns `group process pairs share`: five rows for each group's own pairs, and then
    /// for the pairs between two groups, as `A vs B`.
    ///
    /// Pairs with no process get a sixth row, and count in no share.
    pub fn finish(self) -> Frame {
        let mut rows = Vec::new();
        for (&(between, a, b), counts) in &self.counts {
            let (a, b) = (&self.groups[a], &self.groups[b]);
            let group = if between { format!("{a} vs {b}") } else { a.clone() };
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
