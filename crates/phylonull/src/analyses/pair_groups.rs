//! The groups into which summaries divide pairs of samples: each group's own, and `A vs B`.

use std::collections::HashMap;

use crate::columns::shared::PAIR;
use crate::columns::{ColumnSpec, Role, column};
use crate::pairs::schedule::Pair;
use crate::{Frame, Groups};

pub(super) const GROUP: ColumnSpec =
    column("group", Role::Group, "The group, or two groups as `A vs B`.");

/// In their order, a group's own pairs come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupKey {
    pub is_between: bool,
    groups: [u32; 2],
}

#[derive(Debug, Clone)]
pub(super) struct PairGroups {
    groups: Groups,
    places: HashMap<String, u32>,
}

/// Without groups there is one, `all`.
pub(super) fn groups_or_all(samples: &[String], groups: Option<&Groups>) -> Groups {
    groups.cloned().unwrap_or_else(|| Groups::new(samples.iter().map(|_| "all")))
}

impl PairGroups {
    pub fn new(samples: &[String], groups: Option<&Groups>) -> Self {
        let groups = groups_or_all(samples, groups);
        let places = samples.iter().cloned().zip(0..groups.of_sample().len() as u32).collect();
        Self { groups, places }
    }

    pub fn samples(&self) -> usize {
        self.groups.of_sample().len()
    }

    /// The rows that name two known samples, each with its pair.
    pub fn pairs(&self, rows: &Frame) -> Vec<(usize, Pair)> {
        let [Some(first), Some(second)] = [0, 1].map(|side| rows.text(PAIR[side].name)) else {
            return Vec::new();
        };
        let place = |sample: &Option<String>| self.places.get(sample.as_ref()?).copied();
        let pairs = first.iter().zip(second).enumerate();
        pairs.filter_map(|(row, (a, b))| Some((row, [place(a)?, place(b)?]))).collect()
    }

    pub fn key(&self, pair: Pair) -> GroupKey {
        let [a, b] = pair.map(|sample| self.groups.of_sample()[sample as usize]);
        GroupKey { is_between: a != b, groups: [a.min(b), a.max(b)] }
    }

    pub fn name(&self, key: GroupKey) -> String {
        let [a, b] = key.groups.map(|group| &self.groups.names()[group as usize]);
        if key.is_between { format!("{a} vs {b}") } else { a.clone() }
    }
}
