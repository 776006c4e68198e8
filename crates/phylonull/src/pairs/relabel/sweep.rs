//! One permutation's value for every pair of a tile.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use super::permutation::Permutation;
use super::plan::{BlockStrips, Strip, Strips};
use super::{Measure, Relabelling, fields};
use crate::data::PoolDistances;
use crate::pairs::lanes::{Lanes, Real};
use crate::pairs::schedule::Tile;

/// What all threads and runs share.
pub(super) struct Sweep<'a, T> {
    of: &'a Relabelling<'a>,
    plan: Strips<T>,
    /// Whether [`fields::nearest_to_merges`] applies.
    takes_short_way: bool,
}

/// One thread's working memory.
pub(super) struct Scratch<T: Real> {
    pub permutation: Permutation<T>,
    rows: Vec<T::Row>,
    holders: Vec<u32>,
    /// The block that `holders` describes.
    held: Option<usize>,
    matrix_field: Vec<f64>,
    sums: Vec<f64>,
}

impl<'a, T: Real> Sweep<'a, T> {
    pub fn new(of: &'a Relabelling, tile: &Tile) -> Self {
        let has_branches =
            matches!(of.pool.distances, PoolDistances::Tree(_)) && of.pool.names() > 1;
        let is_plain = of.measure == Measure::Nearest && !of.pool.has_negative_lengths;
        Self { of, plan: Strips::new(of, tile), takes_short_way: has_branches && is_plain }
    }

    pub fn blocks(&self) -> usize {
        self.plan.blocks.len()
    }

    /// The rows that come before those of the merges.
    fn name_rows(&self) -> usize {
        let all = self.of.pool.names() + 1;
        if self.takes_short_way { all.min(self.plan.window) } else { all }
    }

    fn scratch_rows(&self) -> usize {
        let for_each_merge = if self.of.measure == Measure::Mean { 2 } else { 1 };
        self.name_rows() + for_each_merge * self.of.pool.merges()
    }

    pub fn scratch_bytes(&self) -> usize {
        const PERMUTATION_BYTES_PER_TIP: usize = 64;
        self.scratch_rows() * size_of::<T::Row>()
            + PERMUTATION_BYTES_PER_TIP * self.of.pool.distances.tips()
    }

    pub fn scratch(&self) -> Scratch<T> {
        Scratch {
            permutation: Permutation::observed(&self.of.pool),
            rows: vec![T::ZEROS; self.scratch_rows()],
            holders: vec![0; self.of.pool.names() + 1],
            held: None,
            matrix_field: Vec::new(),
            sums: Vec::new(),
        }
    }

    /// Adds one block's terms, under the scratch's permutation, to the value of each pair.
    pub fn add_block(&self, index: usize, scratch: &mut Scratch<T>, values: &mut [T]) {
        let (level, Strips { window, cells, blocks }) = (self.of.level, &self.plan);
        let BlockStrips { block, strips, factors, .. } = &blocks[index];
        self.find_fields(index, scratch);
        let Scratch { permutation, rows, holders, sums, .. } = scratch;
        let (name_rows, merge_rows) = rows.split_at_mut(self.name_rows());
        sums.clear();
        sums.resize(block.partners.len() * T::LANES, 0.0);
        for strips in strips.chunk_by(|a, b| a.window == b.window) {
            let start = strips[0].window as usize * window;
            let names = start..self.of.pool.names().min(start + window);
            let fields = if self.takes_short_way {
                let (stems, holders) = (&permutation.stems[names.clone()], &holders[names]);
                dispatch!(level, s => fields::nearest_to_names(s, stems, holders, merge_rows, name_rows));
                &name_rows[..]
            } else {
                &name_rows[names]
            };
            dispatch!(level, simd => sum_strips(simd, strips, cells, fields, sums));
        }
        for (wanted, factor) in block.wanted.iter().zip(factors) {
            values[wanted.pair as usize] += T::rounded(factor * sums[wanted.sum as usize]);
        }
    }

    fn find_fields(&self, index: usize, scratch: &mut Scratch<T>) {
        let Relabelling { measure, level, ref pool, ref weights, .. } = *self.of;
        let Scratch { permutation, rows, holders, held, matrix_field: field, .. } = scratch;
        let plan = &self.plan.blocks[index];
        let members = plan.block.members.iter().map(|&sample| weights.get(sample as usize));
        let (merges, stems, leaves) =
            (&permutation.merges[..], &permutation.stems[..], holders.len());
        if held.replace(index) != Some(index) {
            holders.fill(0);
            plan.holders.iter().for_each(|&(name, bits)| holders[name as usize] = bits);
        }
        match (pool.distances, measure) {
            (PoolDistances::Matrix(square), _) => {
                for (lane, sample) in members.clone().enumerate() {
                    let tips = &permutation.tips[..pool.names()];
                    dispatch!(level, s => fields::in_matrix(s, measure, square, tips, sample, field));
                    for (row, &tip) in rows.iter_mut().zip(tips) {
                        row.as_mut()[lane] = T::rounded(field[tip as usize] / pool.unit);
                    }
                }
            }
            _ if self.takes_short_way => {
                let rows = &mut rows[self.name_rows()..];
                dispatch!(level, s => fields::nearest_to_merges(s, merges, stems, holders, rows));
            }
            (_, Measure::Nearest) => {
                dispatch!(level, s => fields::nearest::<_, T, false>(s, merges, holders, rows));
            }
            (_, Measure::NearestOther) => {
                dispatch!(level, s => fields::nearest::<_, T, true>(s, merges, holders, rows));
            }
            (_, Measure::Mean) => {
                rows[..leaves].fill(T::ZEROS);
                for &(name, lane, weight) in &plan.weights {
                    rows[name as usize].as_mut()[lane as usize] = weight;
                }
                dispatch!(level, s => fields::summed(s, merges, leaves, rows));
            }
        }
        // A sample's only taxon has no neighbour in it, and is left out of its partners' sums.
        for (lane, sample) in members.enumerate().filter(|_| measure == Measure::NearestOther) {
            if let &[only] = sample.taxa {
                rows[only as usize].as_mut()[lane] = T::ZERO;
            }
        }
    }
}

#[simd]
fn sum_strips<S: Simd, T: Real>(
    simd: S,
    strips: &[Strip],
    cells: &[(u32, T)],
    rows: &[T::Row],
    sums: &mut [f64],
) {
    for strip in strips {
        // Two chains of additions hide their latency.
        let (mut even, mut odd) = (Lanes::splat(simd, T::ZERO), Lanes::splat(simd, T::ZERO));
        let (twos, last) = cells[strip.cells.clone()].as_chunks();
        for &[first, second] in twos {
            even = even + term(simd, first, rows);
            odd = odd + term(simd, second, rows);
        }
        if let &[last] = last {
            even = even + term(simd, last, rows);
        }
        (even + odd).add_to(&mut sums[strip.partner as usize * T::LANES..]);
    }
}

#[inline(always)]
fn term<S: Simd, T: Real>(simd: S, (name, weight): (u32, T), rows: &[T::Row]) -> Lanes<T, S> {
    Lanes::load(simd, &rows[name as usize]) * Lanes::splat(simd, weight)
}
