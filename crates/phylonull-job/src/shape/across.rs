//! `--across-trees`: each row's median and 95% interval over the trees.

use phylonull::columns::shared::{NOTE, TREE};
use phylonull::columns::{Layout, Role};
use phylonull::diagnostic::flag;
use phylonull::{Column, Frame, Values, message};

use crate::Result;
use crate::error::refuse_if;

/// The suffix and the probability of each quantile.
const QUANTILES: [(&str, f64); 3] = [("median", 0.5), ("low", 0.025), ("high", 0.975)];
/// This many values take 4 GB.
const MOST_VALUES: usize = 500_000_000;

/// The columns that summarise one.
pub(super) fn names(column: &str) -> [String; 3] {
    QUANTILES.map(|(suffix, _)| format!("{column}_{suffix}"))
}

/// Gathers results that have the same rows in the same order for every tree.
pub(crate) struct AcrossTrees {
    layout: &'static Layout,
    /// The columns that name each row.
    keys: Frame,
    /// Each summarised column's values, tree after tree.
    measures: Vec<(&'static str, Vec<f64>)>,
    /// Each row's richness while it is the same on all trees. Pairs have none.
    richness: Vec<Option<u64>>,
    /// Each row's first note, and on how many trees it had one.
    notes: Vec<(String, usize)>,
    first_tree: Option<u64>,
    rows_added: usize,
}

impl AcrossTrees {
    pub fn new(layout: &'static Layout) -> Self {
        let summarised = layout.columns().filter(|column| column.role.is_summarised());
        Self {
            layout,
            keys: Frame::default(),
            measures: summarised.map(|column| (column.name, Vec::new())).collect(),
            richness: Vec::new(),
            notes: Vec::new(),
            first_tree: None,
            rows_added: 0,
        }
    }

    /// Takes the next rows, which are all of one tree and have its `tree` column.
    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let tree = frame.counts(TREE.name).and_then(|trees| *trees.first()?);
        let richness = self.layout.counts(frame, Role::Richness).unwrap_or_default();
        self.first_tree = self.first_tree.or(tree);
        if tree == self.first_tree {
            let is_key = |name: &str| self.layout.keys.iter().any(|key| key.name == name);
            let keys = frame.columns().iter().filter(|column| is_key(&column.name));
            self.richness.extend(richness);
            self.keys.append(Frame::new(keys.cloned().collect()));
            self.notes.resize(self.keys.rows(), Default::default());
        }
        let first_row = self.rows_added % self.keys.rows().max(1);
        self.rows_added += frame.rows();
        refuse_if(
            self.rows_added * self.measures.len() > MOST_VALUES,
            message![
                flag("across-trees"),
                " would hold over 4 GB; use fewer ",
                flag("trees"),
                ", or split pairs with ",
                flag("shard")
            ],
        )?;
        for (name, values) in &mut self.measures {
            values.extend(frame.numbers(name).unwrap_or_default());
        }
        for (kept, new) in self.richness.iter_mut().skip(first_row).zip(richness) {
            *kept = kept.filter(|&kept| Some(kept) == *new);
        }
        let notes = self.layout.text(frame, Role::Note).unwrap_or_default();
        for ((first, count), note) in self.notes[first_row..].iter_mut().zip(notes) {
            if let Some(note) = note.as_ref().filter(|note| !note.is_empty()) {
                if *count == 0 {
                    first.clone_from(note);
                }
                *count += 1;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Frame {
        let rows = self.keys.rows();
        let trees = self.rows_added / rows.max(1);
        let mut columns = self.keys.into_columns();
        columns.extend(self.layout.find(Role::Richness).map(|column| column.counts(self.richness)));
        columns.push(Column::counts("trees", vec![trees as u64; rows]));
        for (name, values) in &self.measures {
            let of_row = |row: usize| quantiles(values[row..].iter().step_by(rows).copied());
            let cells: Vec<_> = (0..rows).map(of_row).collect();
            for (which, name) in names(name).into_iter().enumerate() {
                let values = Values::Number(cells.iter().map(|cell| cell[which] + 0.0).collect());
                columns.push(Column { name, values });
            }
        }
        let notes = self.notes.into_iter().map(|(first, count)| match count {
            0 => first,
            _ => format!("{count} of {trees} trees have a note, the first being: {first}"),
        });
        columns.push(NOTE.text(notes));
        Frame::new(columns)
    }
}

/// The quantiles of the values that are not `NA`, interpolated as R and NumPy do by default.
fn quantiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut sorted: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    QUANTILES.map(|(_, probability)| {
        if sorted.is_empty() { f64::NAN } else { phylonull::quantile(&sorted, probability) }
    })
}
