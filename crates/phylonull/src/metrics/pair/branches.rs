//! The length of the branches, up to the root, that two samples share and that each has alone.
//!
//! Sixty-four samples are the bits of a word, so one pass marks the branches of them all. For
//! sixteen of them in lanes and eight of another word, each branch is added to the one of 256 rows
//! that those eight bits name; the rows then give all 128 sums. So n samples cost n²/256 vector steps
//! for each branch.
//!
//! Lengths are whole multiples of 2⁻⁶¹ of the pool's total. Sums are then exact in any order: equal
//! samples differ by exactly 0, and no pair depends on its neighbours in a word.

use std::array::from_fn;
use std::collections::BTreeMap;

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::pool::LabelledPool;
use crate::arithmetic::power_of_two;
use crate::data::PoolDistances;

use crate::pairs::schedule::Tile;
use crate::tree::BinaryTree;

const WORD: usize = 64;
const LANES: usize = 16;

/// A sum for each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([i64; LANES]);

const ZEROS: Row = Row([0; LANES]);

/// The lengths of a pair's branches, in a unit that all three share.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BranchLengths {
    pub shared: f64,
    pub alone: [f64; 2],
}

/// The pairs between two words of samples.
struct WordPair {
    words: [usize; 2],
    /// Each one's place in the tile, and its samples' bits.
    pairs: Vec<(u32, [u8; 2])>,
    /// For each group of lanes, a bit for each byte of the second word that it is paired with.
    wanted: [u8; WORD / LANES],
}

/// The work on a tile's pairs. All threads and runs share it.
pub(crate) struct SharedBranches<'a> {
    tree: &'a BinaryTree,
    lengths: Vec<i64>,
    /// For each word, the names that its samples hold, with a bit for each that does.
    words: Vec<Vec<(u32, u64)>>,
    blocks: Vec<WordPair>,
    level: Level,
}

/// One thread's memory.
pub(crate) struct BranchScratch {
    /// For both words, the samples that use each branch.
    users: [Vec<u64>; 2],
    /// The branches that both some lane and the second word use: their users, and their length.
    common: Vec<(u16, u64, i64)>,
    rows: Vec<Row>,
    /// For each group of lanes, a row for each sample of the second word.
    shared: Vec<Row>,
}

impl<'a> SharedBranches<'a> {
    /// The pool must be that of a tree.
    pub fn new(pool: &'a LabelledPool, tile: &Tile) -> Self {
        let PoolDistances::Tree(tree) = pool.distances else {
            unreachable!("a matrix was refused")
        };
        let unit = power_of_two(tree.lengths.iter().map(|length| length.abs()).sum());
        let whole = |length: &f64| (length / unit * (1u64 << 61) as f64).round() as i64;

        let mut is_used = vec![false; tile.classes.len()];
        tile.pairs.iter().flatten().for_each(|&sample| is_used[sample as usize] = true);
        let mut samples: Vec<_> = (0..is_used.len()).filter(|&sample| is_used[sample]).collect();
        // Only samples of one class are paired, so few words meet.
        samples.sort_by_key(|&sample| tile.classes[sample]);
        let mut seats = vec![0; is_used.len()];
        samples.iter().enumerate().for_each(|(seat, &sample)| seats[sample] = seat);

        let mut holders = vec![0u64; pool.names()];
        let word = |samples: &[usize]| {
            for (bit, &sample) in samples.iter().enumerate() {
                pool.weights
                    .get(sample)
                    .taxa
                    .iter()
                    .for_each(|&name| holders[name as usize] |= 1 << bit);
            }
            (0..).zip(holders.iter_mut().map(std::mem::take)).filter(|name| name.1 != 0).collect()
        };
        let mut blocks = BTreeMap::new();
        for (place, pair) in (0..).zip(&tile.pairs) {
            let seats = pair.map(|sample| seats[sample as usize]);
            let (words, bits) = (seats.map(|seat| seat / WORD), seats.map(|seat| seat % WORD));
            let block = blocks.entry(words).or_insert(WordPair {
                words,
                pairs: Vec::new(),
                wanted: [0; 4],
            });
            block.pairs.push((place, bits.map(|bit| bit as u8)));
            block.wanted[bits[0] / LANES] |= 1 << (bits[1] / 8);
        }
        Self {
            tree,
            lengths: tree.lengths.iter().map(whole).collect(),
            words: samples.chunks(WORD).map(word).collect(),
            blocks: blocks.into_values().collect(),
            level: pool.level,
        }
    }

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    pub fn scratch(&self) -> BranchScratch {
        let users = [(); 2].map(|()| vec![0; self.tree.nodes()]);
        let common = vec![(0, 0, 0); self.tree.nodes()];
        BranchScratch {
            users,
            common,
            rows: vec![ZEROS; 256],
            shared: vec![ZEROS; WORD * WORD / LANES],
        }
    }

    pub fn scratch_bytes(&self) -> usize {
        40 * self.tree.nodes()
    }

    /// Gives `found` the place and the lengths of each pair of a block. `tips` starts with the tip of
    /// each name.
    pub fn measure(
        &self,
        block: usize,
        tips: &[u32],
        scratch: &mut BranchScratch,
        mut found: impl FnMut(usize, BranchLengths),
    ) {
        let block = &self.blocks[block];
        let first = self.mark(block.words[0], tips, &mut scratch.users[0]);
        let second = if block.words[0] == block.words[1] {
            let [users, same] = &mut scratch.users;
            same.copy_from_slice(users);
            first
        } else {
            self.mark(block.words[1], tips, &mut scratch.users[1])
        };
        dispatch!(self.level, simd => add_shared(simd, &self.lengths, block.wanted, scratch));
        for &(place, bits) in &block.pairs {
            let [a, b] = bits.map(usize::from);
            let shared = scratch.shared[a / LANES * WORD + b].0[a % LANES];
            let alone = [first[a], second[b]].map(|own| (own - shared) as f64);
            found(place as usize, BranchLengths { shared: shared as f64, alone });
        }
    }

    /// Marks the branches that each sample of a word uses, and gives their lengths.
    fn mark(&self, word: usize, tips: &[u32], users: &mut [u64]) -> [i64; WORD] {
        users[..self.tree.tips()].fill(0);
        self.words[word]
            .iter()
            .for_each(|&(name, bits)| users[tips[name as usize] as usize] = bits);
        self.tree.merges().for_each(|(node, [a, b])| users[node] = users[a] | users[b]);
        let mut by_byte = [[0; 256]; WORD / 8];
        for (users, length) in users.iter().zip(&self.lengths).filter(|branch| *branch.0 != 0) {
            for (sums, byte) in by_byte.iter_mut().zip(users.to_le_bytes()) {
                sums[usize::from(byte)] += length;
            }
        }
        let mut lengths = [0; WORD];
        for (sums, lengths) in by_byte.iter_mut().zip(lengths.as_chunks_mut().0) {
            *lengths = by_bit(sums, 0, |a, b| a + b);
        }
        lengths
    }
}

/// From a sum for each byte to the sum over the bytes that have each bit. It leaves `sums` at zero.
#[inline(always)]
fn by_bit<T: Copy>(sums: &mut [T], zero: T, add: impl Fn(T, T) -> T) -> [T; 8] {
    let mut totals = [zero; 8];
    for (bit, total) in totals.iter_mut().enumerate().rev() {
        let (without, with) = sums[..2 << bit].split_at_mut(1 << bit);
        for (without, with) in without.iter_mut().zip(with) {
            (*total, *without, *with) = (add(*total, *with), add(*without, *with), zero);
        }
    }
    sums[0] = zero;
    totals
}

/// All ones in the lanes whose bits are set.
static MASKS: [[i64; 8]; 256] = {
    let (mut masks, mut cell) = ([[0; 8]; 256], 0);
    while cell < 8 * 256 {
        masks[cell / 8][cell % 8] = -(((cell / 8) >> (cell % 8) & 1) as i64);
        cell += 1;
    }
    masks
};

#[simd]
fn add_shared<S: Simd>(
    _: S,
    lengths: &[i64],
    wanted: [u8; WORD / LANES],
    scratch: &mut BranchScratch,
) {
    let BranchScratch { users: [first, second], common, rows, shared } = scratch;
    let rows = &mut rows[..256];
    for (group, wanted) in wanted.into_iter().enumerate().filter(|group| group.1 != 0) {
        let mut count = 0;
        for ((&own, &other), &length) in first.iter().zip(second.iter()).zip(lengths) {
            let lanes = (own >> (group * LANES)) as u16;
            common[count] = (lanes, other, length);
            count += usize::from(lanes != 0 && other != 0);
        }
        for byte in (0..8).filter(|byte| wanted >> byte & 1 == 1) {
            for &(lanes, other, length) in &common[..count] {
                let row = &mut rows[usize::from((other >> (8 * byte)) as u8)].0;
                for (half, bits) in row.as_chunks_mut::<8>().0.iter_mut().zip(lanes.to_le_bytes()) {
                    let mask = MASKS[usize::from(bits)];
                    *half = from_fn(|lane| half[lane] + (mask[lane] & length));
                }
            }
            let sums = by_bit(rows, ZEROS, |a, b| Row(from_fn(|lane| a.0[lane] + b.0[lane])));
            shared[group * WORD + 8 * byte..][..8].copy_from_slice(&sums);
        }
    }
}
