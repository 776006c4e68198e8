//! The pool of taxa and individuals from which Raup-Crick draws samples.

use super::alias::AliasTable;
use crate::data::SparseRows;
use crate::pairs::schedule::Pair;
use crate::wording::quoted;
use crate::{Community, Error, Result};

/// Sums of two samples' counts are exact in doubles up to this total each.
const DEEPEST: f64 = (1u64 << 52) as f64;

/// The samples of one pool. Its taxa are those that occur, numbered from the commonest down.
pub(crate) struct Region {
    pub relative: bool,
    /// Each sample's total count.
    pub depths: Vec<f64>,
    /// The place in the table of each of its taxa.
    pub columns: Vec<u32>,
    pub(super) rows: SparseRows,
    /// The samples' places in the table, which name their random streams.
    pub(super) samples: Vec<usize>,
    /// The number of samples that hold each taxon.
    pub(super) occupancies: Vec<f64>,
    pub(super) by_occupancy: AliasTable,
    /// Each taxon's total count, or the total of its proportions.
    pub(super) totals: Vec<f64>,
}

impl Region {
    /// Takes the taxa that are `kept`, and refuses the first of their cells that is no whole count.
    pub fn of_pools<'a>(
        table: &Community,
        pools: impl Iterator<Item = &'a [usize]>,
        kept: impl Fn(usize) -> bool,
        relative: bool,
    ) -> Result<Vec<Self>> {
        let remedy = "give the counts as they were before any scaling";
        table.require_whole_counts(
            |taxon| kept(taxon as usize),
            "Raup-Crick".into(),
            remedy.into(),
        )?;
        for (sample, name) in table.rows().iter().zip(table.samples()) {
            let cells = sample.cells().filter(|cell| kept(cell.0 as usize));
            if cells.map(|cell| cell.1).sum::<f64>() > DEEPEST {
                return Err(Error::Data(format!(
                    "sample {} has over {DEEPEST} individuals, more than Raup-Crick can count",
                    quoted(name)
                )));
            }
        }
        let mut numbers = vec![None; table.taxa().len()];
        Ok(pools.map(|samples| Self::new(table, samples, &kept, relative, &mut numbers)).collect())
    }

    fn new(
        table: &Community,
        samples: &[usize],
        kept: impl Fn(usize) -> bool,
        relative: bool,
        numbers: &mut [Option<u32>],
    ) -> Self {
        // What other pools left in `numbers` is of taxa that do not occur here.
        let mut own = table.rows().occurring(samples, numbers.len());
        own.retain(|&taxon| kept(taxon as usize));
        let mut number_in_order = |own: &[u32]| {
            own.iter().zip(0..).for_each(|(&taxon, number)| numbers[taxon as usize] = Some(number));
            table.rows().renumbered(samples, |taxon| numbers[taxon as usize])
        };
        let rows = number_in_order(&own);
        let depths: Vec<f64> = rows.iter().map(|sample| sample.abundances.iter().sum()).collect();
        let mut taxa: Vec<(u32, f64, f64)> = own.iter().map(|&taxon| (taxon, 0.0, 0.0)).collect();
        for (sample, depth) in rows.iter().zip(&depths) {
            for (taxon, count) in sample.cells() {
                let (_, occupancy, total) = &mut taxa[taxon as usize];
                *occupancy += 1.0;
                *total += if relative { count / depth } else { count };
            }
        }
        drop(rows);
        taxa.sort_by(|a, b| b.2.total_cmp(&a.2));
        let (columns, occupancies, totals): (Vec<_>, Vec<_>, Vec<_>) = taxa.into_iter().collect();
        let rows = number_in_order(&columns);
        let by_occupancy = AliasTable::new(&occupancies, rows.cells() as f64);
        let samples = samples.to_vec();
        Self { relative, depths, columns, samples, by_occupancy, rows, occupancies, totals }
    }

    /// Whether neither sample is empty.
    pub fn is_defined(&self, pair: Pair) -> bool {
        pair.iter().all(|&sample| self.depths[sample as usize] > 0.0)
    }

    pub(super) fn taxa(&self) -> usize {
        self.totals.len()
    }
}
