//! One random set of tips in each lane of the kernel of βMNTD, and their distances to each other.
//!
//! A sweep deals the tips into equal parcels, and each lane holds a fixed choice of parcels. Sums
//! over parcels so give every set's distances to every other set, for one addition a tip.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use crate::metrics::pair::{InnerNode, Stem, nearest_to_merges};
use crate::nulls::pooled::STREAM;
use crate::pairs::lanes::{Lanes, Real};
use crate::random::{Generator, draw_front, stream};
use crate::tree::BinaryTree;

type Row = <f32 as Real>::Row;
pub(super) const LANES: usize = <f32 as Real>::LANES;

pub(super) const PARCELS: usize = 256;
/// The parcels of the poorest and of the richest set.
pub(super) const RANGE: [usize; 2] = [12, 150];

/// The share of each lane's parcels that it has in common with others, in turn.
const COMMON_SHARES: [f64; 4] = [0.85, 0.55, 0.3, 0.7];

/// The squares that are added in single precision before their sum goes into a double.
const STRIP: usize = 64;

pub(super) struct Sets {
    parcel_size: usize,
    /// For each parcel a bit for each lane that holds it, and then 0 for the tips that are left.
    holders: Vec<u32>,
    merges: Vec<InnerNode<f32>>,
    stems: Vec<Stem<f32>>,
    level: Level,
}

/// Sums of the standardised distances to each lane's set, from tips outside it.
pub(super) struct Sums {
    /// From the members of each set.
    pub between: [[f64; LANES]; LANES],
    /// From all, and their squares.
    pub totals: [f64; LANES],
    pub squares: [f64; LANES],
}

#[derive(Default)]
pub(super) struct Scratch {
    parcels: Vec<u16>,
    holders: Vec<u32>,
    rows: Vec<Row>,
}

impl Sets {
    pub fn new(tree: &BinaryTree, unit: f64, parcel_size: usize) -> Self {
        let (mut holders, generator) = (vec![0; PARCELS + 1], &mut stream(0, &[STREAM]));
        for lane in 0..LANES {
            let ratio = RANGE[1] as f64 / RANGE[0] as f64;
            let count = RANGE[0] as f64 * ratio.powf(lane as f64 / (LANES - 1) as f64);
            let common = (count * COMMON_SHARES[lane / 2 % COMMON_SHARES.len()]) as usize;
            // Lanes that start at the same end overlap much, and the others little.
            let mut order = Vec::from_iter(0..PARCELS);
            if lane % 2 == 1 {
                order.reverse();
            }
            draw_front(&mut order[common..], count.round() as usize - common, generator);
            order[..count.round() as usize].iter().for_each(|&it| holders[it] |= 1 << lane);
        }
        let (mut merges, mut stems) =
            (Vec::new(), vec![Stem { merge: 0, length: 0.0 }; 2 * tree.tips()]);
        for (merge, (_, children)) in (0..).zip(tree.merges()) {
            // The kernel has a row for nameless tips between those of the tips and of the merges.
            let rows = children.map(|child| (child + usize::from(child >= tree.tips())) as u32);
            let lengths = children.map(|child| (tree.lengths[child] / unit) as f32);
            for (row, length) in rows.into_iter().zip(lengths) {
                stems[row as usize] = Stem { merge, length };
            }
            merges.push(InnerNode { rows, lengths });
        }
        Self { parcel_size, holders, merges, stems, level: Level::new() }
    }

    /// The number of tips that are in both sets.
    pub fn shared(&self, a: usize, b: usize) -> u32 {
        let both = 1 << a | 1 << b;
        (self.holders.iter().filter(|&&bits| bits & both == both).count() * self.parcel_size) as u32
    }

    pub fn scratch_bytes(&self) -> usize {
        self.merges.len() * size_of::<Row>()
    }

    /// `standards` has each lane's mean and SD.
    pub fn sweep(
        &self,
        standards: &[[f64; 2]; LANES],
        generator: &mut Generator,
        Scratch { parcels, holders, rows }: &mut Scratch,
    ) -> Sums {
        let tips = self.merges.len() + 1;
        parcels.clear();
        (0..PARCELS as u16).for_each(|it| parcels.resize(parcels.len() + self.parcel_size, it));
        parcels.resize(tips, PARCELS as u16);
        draw_front(parcels, tips, generator);
        holders.clear();
        holders.extend(parcels.iter().map(|&parcel| self.holders[usize::from(parcel)]).chain([0]));
        rows.resize(tips, f32::ZEROS);
        dispatch!(self.level, s => nearest_to_merges(s, &self.merges, &self.stems, holders, rows));

        let [mut shifts, mut scales] = [f32::ZEROS; 2];
        for (lane, [mean, sd]) in standards.iter().enumerate() {
            (shifts.as_mut()[lane], scales.as_mut()[lane]) = (-mean as f32, (1.0 / sd) as f32);
        }
        dispatch!(self.level, s => sums(s, self, [&shifts, &scales], parcels, rows))
    }
}

#[simd]
fn sums<S: Simd>(
    simd: S,
    sets: &Sets,
    [shifts, scales]: [&Row; 2],
    parcels: &[u16],
    merge_rows: &[Row],
) -> Sums {
    let (zero, shift) = (Lanes::<f32, S>::splat(simd, 0.0), Lanes::load(simd, shifts));
    let mut sums =
        Sums { between: [[0.0; LANES]; LANES], totals: [0.0; LANES], squares: [0.0; LANES] };
    let mut of_parcels = vec![f32::ZEROS; PARCELS + 1];
    for (parcels, stems) in parcels.chunks(STRIP).zip(sets.stems.chunks(STRIP)) {
        let mut squares = zero;
        for (&parcel, stem) in parcels.iter().zip(stems) {
            let (parcel, above) = (usize::from(parcel), &merge_rows[stem.merge as usize]);
            let distance = Lanes::load(simd, above) + Lanes::splat(simd, stem.length);
            let standard = (distance + shift) * Lanes::load(simd, scales);
            let standard = Lanes::choose(simd, sets.holders[parcel], zero, standard);
            squares = squares + standard * standard;
            (Lanes::load(simd, &of_parcels[parcel]) + standard).store(&mut of_parcels[parcel]);
        }
        squares.add_to(&mut sums.squares);
    }
    for (row, &bits) in of_parcels.iter().zip(&sets.holders) {
        let (row, mut bits) = (Lanes::<f32, S>::load(simd, row), bits);
        row.add_to(&mut sums.totals);
        while bits != 0 {
            row.add_to(&mut sums.between[bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, distances, trees, with_lengths};

    #[test]
    fn sums_equal_those_of_each_tips_nearest_member() {
        for tree in trees([270]).step_by(3).map(|tree| with_lengths(&tree, |length| length.abs())) {
            let (d, sets) = (distances(&tree), Sets::new(&BinaryTree::whole(&tree), 2.0, 1));
            let mut scratch = Scratch::default();
            let sums = sets.sweep(&[[-1.0, 0.5]; LANES], &mut stream(1, &[]), &mut scratch);
            let holds = |lane: usize, tip: usize| scratch.holders[tip] >> lane & 1 == 1;
            for lane in 0..LANES {
                let (members, others): (Vec<_>, Vec<_>) = (0..270).partition(|&it| holds(lane, it));
                let nearest = |tip: usize| members.iter().map(|&it| d[tip][it]).reduce(f64::min);
                let standard = |&tip: &usize| nearest(tip).unwrap() + 2.0;
                assert_close(sums.totals[lane], others.iter().map(standard).sum(), 1e-5);
                let squares = others.iter().map(|tip| standard(tip).powi(2));
                assert_close(sums.squares[lane], squares.sum(), 1e-5);
                let from = (7 * lane + 3) % LANES;
                let its_members = others.iter().filter(|&&tip| holds(from, tip));
                assert_close(sums.between[from][lane], its_members.map(standard).sum(), 1e-5);
            }
        }
    }
}
