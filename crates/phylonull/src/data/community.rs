//! The table of which taxa live in which samples.

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Sample, SparseRows};
use crate::diagnostic::Message;
use crate::wording::quoted;
use crate::{Error, Result, message};

/// Above this, sums and products of abundances could overflow.
const LARGEST_ABUNDANCE: f64 = 1e100;

/// An immutable sparse table of samples by taxa.
///
/// Names are unique on each side, and every stored abundance is positive and finite.
#[derive(Debug, Clone, PartialEq)]
pub struct Community {
    samples: Vec<String>,
    taxa: Vec<String>,
    rows: SparseRows,
}

impl Community {
    /// Makes a table from each sample's `(taxon, abundance)` cells, in any order.
    /// Repeated cells add up, and zeros are dropped.
    ///
    /// ```
    /// let names = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
    /// let rows = [vec![(1, 3.0), (0, 1.0)], vec![(1, 0.0)]];
    /// let table = phylonull::Community::new(names(&["north", "south"]), names(&["a", "b"]), rows)?;
    /// assert_eq!(table.sample(0).taxa, [0, 1]);
    /// assert_eq!(table.sample(1).richness(), 0);
    /// # Ok::<(), phylonull::Error>(())
    /// ```
    pub fn new(
        samples: Vec<String>,
        taxa: Vec<String>,
        rows: impl IntoIterator<Item: IntoIterator<Item = (u32, f64)>>,
    ) -> Result<Self> {
        refuse_repeats("sample", &samples)?;
        refuse_repeats("taxon", &taxa)?;
        let misshapen = || Error::Data("the table's cells do not fit its names".into());
        let (mut stored, mut cells) = (SparseRows::default(), Vec::new());
        for row in rows {
            let sample = samples.get(stored.len()).ok_or_else(misshapen)?;
            cells.clear();
            cells.extend(row);
            for &(taxon, abundance) in &cells {
                let taxon = taxa.get(taxon as usize).ok_or_else(misshapen)?;
                if !(0.0..=LARGEST_ABUNDANCE).contains(&abundance) {
                    return Err(Error::Data(format!(
                        "the abundance of {} in sample {} is {abundance:?}; \
                         it must be a number from 0 to {LARGEST_ABUNDANCE:e}",
                        quoted(taxon),
                        quoted(sample)
                    )));
                }
            }
            stored.push(&mut cells);
        }
        if stored.len() != samples.len() {
            return Err(misshapen());
        }
        Ok(Self { samples, taxa, rows: stored })
    }

    /// The same table with samples and taxa exchanged, for input that lay the other way.
    pub fn transposed(self) -> Self {
        Self { rows: self.rows.transposed(self.taxa.len()), samples: self.taxa, taxa: self.samples }
    }

    /// The names of the samples.
    pub fn samples(&self) -> &[String] {
        &self.samples
    }

    /// The names of the taxa, whether they occur or not.
    pub fn taxa(&self) -> &[String] {
        &self.taxa
    }

    /// The cells of one sample.
    pub fn sample(&self, index: usize) -> Sample<'_> {
        self.rows.get(index)
    }

    /// Fails at the first cell of a `used` taxon that is not a whole number, naming `who` needs
    /// that.
    pub(crate) fn require_whole_counts(
        &self,
        used: impl Fn(u32) -> bool,
        who: Message,
        remedy: Message,
    ) -> Result<()> {
        for (name, sample) in self.samples.iter().zip(self.rows.iter()) {
            if let Some((taxon, abundance)) =
                sample.cells().find(|&(t, n)| n.fract() != 0.0 && used(t))
            {
                let (name, taxon) = (quoted(name), quoted(&self.taxa[taxon as usize]));
                let cause =
                    message![" needs whole counts, but sample {name} has {abundance} of {taxon}; "];
                return Err(Error::data(message![who, cause, remedy]));
            }
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> &SparseRows {
        &self.rows
    }
}

pub(super) fn refuse_repeats(kind: &str, names: &[String]) -> Result<()> {
    let mut seen = FxHashSet::with_capacity_and_hasher(names.len(), FxBuildHasher);
    match names.iter().find(|name| !seen.insert(name.as_str())) {
        Some(name) => Err(Error::Data(format!(
            "the {kind} name {} is repeated; rename or merge the repeats",
            quoted(name)
        ))),
        None => Ok(()),
    }
}
