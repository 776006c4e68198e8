//! Sparse rows of abundances, without names.

/// The taxa that occur in one sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample<'a> {
    /// Their numbers, ascending.
    pub taxa: &'a [u32],
    /// Their abundances, all positive and finite.
    pub abundances: &'a [f64],
}

impl Sample<'_> {
    /// The abundance of a taxon, or 0.
    pub(crate) fn abundance_of(&self, taxon: u32) -> f64 {
        self.taxa.binary_search(&taxon).map_or(0.0, |place| self.abundances[place])
    }

    /// The number of taxa.
    pub fn richness(&self) -> usize {
        self.taxa.len()
    }

    /// Each taxon with its abundance.
    pub fn cells(&self) -> impl Iterator<Item = (u32, f64)> + use<'_> {
        self.taxa.iter().copied().zip(self.abundances.iter().copied())
    }

    /// Each taxon's share of the sample: by abundance if `weighted`, otherwise equal.
    pub(crate) fn shares(&self, weighted: bool) -> Vec<f64> {
        if !weighted {
            return vec![1.0 / self.richness() as f64; self.richness()];
        }
        let total: f64 = self.abundances.iter().sum();
        self.abundances.iter().map(|abundance| abundance / total).collect()
    }
}

/// Samples in compressed rows.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct SparseRows {
    ends: Vec<usize>,
    taxa: Vec<u32>,
    abundances: Vec<f64>,
}

impl SparseRows {
    /// Adds a row from its cells in any order. Repeated taxa add up, and zeros are dropped.
    pub fn push(&mut self, cells: &mut [(u32, f64)]) {
        if !cells.is_sorted_by_key(|cell| cell.0) {
            cells.sort_unstable_by_key(|cell| cell.0);
        }
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            let abundance: f64 = same.iter().map(|cell| cell.1).sum();
            if abundance != 0.0 {
                self.taxa.push(same[0].0);
                self.abundances.push(abundance);
            }
        }
        self.ends.push(self.taxa.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of non-zero cells.
    pub fn cells(&self) -> usize {
        self.taxa.len()
    }

    pub fn get(&self, row: usize) -> Sample<'_> {
        let span = row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row];
        Sample { taxa: &self.taxa[span.clone()], abundances: &self.abundances[span] }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Sample<'_>> {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The same cells with rows and columns exchanged.
    pub fn transposed(&self, columns: usize) -> Self {
        let mut next = vec![0; columns + 1];
        self.taxa.iter().for_each(|&column| next[column as usize + 1] += 1);
        (0..columns).for_each(|column| next[column + 1] += next[column]);
        let (mut taxa, mut abundances) = (vec![0; self.cells()], vec![0.0; self.cells()]);
        for (row, sample) in self.iter().enumerate() {
            for (column, abundance) in sample.cells() {
                let place = &mut next[column as usize];
                (taxa[*place], abundances[*place]) = (row as u32, abundance);
                *place += 1;
            }
        }
        next.pop();
        Self { ends: next, taxa, abundances }
    }

    /// The columns that occur in the chosen rows, ascending, at a cost that follows those rows.
    pub fn occurring(&self, rows: &[usize], columns: usize) -> Vec<u32> {
        let cells = || rows.iter().flat_map(|&row| self.get(row).taxa).copied();
        let count: usize = rows.iter().map(|&row| self.get(row).richness()).sum();
        if count < columns / 16 {
            let mut found: Vec<_> = cells().collect();
            found.sort_unstable();
            found.dedup();
            return found;
        }
        let mut occurs = vec![false; columns];
        cells().for_each(|column| occurs[column as usize] = true);
        (0..columns as u32).filter(|&column| occurs[column as usize]).collect()
    }

    /// The chosen rows, with each column given its new number or dropped.
    pub fn renumbered(&self, rows: &[usize], number: impl Fn(u32) -> Option<u32>) -> Self {
        let (mut renumbered, mut cells) = (Self::default(), Vec::new());
        for &row in rows {
            let sample = self.get(row);
            cells.clear();
            cells.extend(sample.cells().filter_map(|(old, n)| Some((number(old)?, n))));
            renumbered.push(&mut cells);
        }
        renumbered
    }
}
