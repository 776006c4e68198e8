//! The `note` column of pairs.

use super::schedule::Pair;
use crate::columns::shared::PAIR;
use crate::{Community, Dataset};

/// What there is to say about each sample, in every row that it is part of.
pub(crate) struct SampleNotes(Vec<Option<String>>);

impl SampleNotes {
    pub fn of(data: &Dataset) -> Self {
        Self::new(data.table(), |sample| data.lost_taxa(sample))
    }

    pub fn new(table: &Community, lost_taxa: impl Fn(usize) -> usize) -> Self {
        let note = |sample| match (lost_taxa(sample), table.sample(sample).richness()) {
            (_, 0) => Some("has no taxa".into()),
            (0, _) => None,
            (lost, all) if lost == all => Some(format!("has no matched taxa ({lost} dropped)")),
            (1, _) => Some("lost 1 unmatched taxon".into()),
            (lost, _) => Some(format!("lost {lost} unmatched taxa")),
        };
        Self((0..table.samples().len()).map(note).collect())
    }

    /// Each pair's own notes, and then those of its samples.
    pub fn of_pairs<'a>(
        &self,
        pairs: &[Pair],
        own: impl Iterator<Item: IntoIterator<Item = &'a str>>,
    ) -> impl Iterator<Item = String> {
        pairs.iter().zip(own).map(|(pair, own)| {
            let mut parts: Vec<String> = own.into_iter().map(String::from).collect();
            for (column, &sample) in PAIR.iter().zip(pair) {
                parts.extend(
                    self.0[sample as usize].iter().map(|note| format!("{} {note}", column.name)),
                );
            }
            parts.join("; ")
        })
    }
}
