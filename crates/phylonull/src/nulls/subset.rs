//! The first tips of a random order of the pool, sorted as induced trees need them.
//!
//! A subset of r tips costs O(r log r) at most, by a partial Fisher-Yates shuffle.

use crate::random::{Generator, Marks, draw_front};

/// Ascending tips, each with its place in the random order.
#[derive(Debug, Clone, Default)]
pub(super) struct RandomSubset {
    pub tips: Vec<u32>,
    pub ranks: Vec<u32>,
}

impl RandomSubset {
    /// Keeps the first `count` tips of the order if they are at most half, and says if it did. A
    /// smaller tree costs a few blocks' worth of measuring to build.
    pub fn shorten(&mut self, count: usize) -> bool {
        let is_worth_it = 2 * count <= self.tips.len();
        if is_worth_it {
            self.keep_first(count);
        }
        is_worth_it
    }

    pub fn keep_first(&mut self, count: usize) {
        let mut kept = 0;
        for place in 0..self.tips.len() {
            (self.tips[kept], self.ranks[kept]) = (self.tips[place], self.ranks[place]);
            kept += usize::from((self.ranks[place] as usize) < count);
        }
        self.tips.truncate(kept);
        self.ranks.truncate(kept);
    }
}

pub(super) struct SubsetSampler {
    /// Every tip; in ascending order between draws.
    pool: Vec<u32>,
    /// For sorting: a mark and a rank for each tip of the pool.
    drawn: Marks,
    rank_of: Vec<u32>,
}

impl SubsetSampler {
    pub fn new(tips: usize) -> Self {
        Self { pool: (0..tips as u32).collect(), drawn: Marks::new(tips), rank_of: vec![0; tips] }
    }

    /// Fills `subset` with `count` tips. A smaller subset from the same generator is its beginning.
    pub fn draw_subset(
        &mut self,
        count: usize,
        generator: &mut Generator,
        subset: &mut RandomSubset,
    ) {
        let (Self { pool, drawn, rank_of }, RandomSubset { tips, ranks }) = (self, subset);
        draw_front(pool, count, generator);
        tips.clear();
        tips.extend(&pool[..count]);
        for (rank, &tip) in (0..).zip(&*tips) {
            rank_of[tip as usize] = rank;
            drawn.insert(tip);
        }
        drawn.sort(tips);
        ranks.clear();
        ranks.extend(tips.iter().map(|&tip| rank_of[tip as usize]));
        // Only the front and the places of the drawn tips have changed.
        (0..count as u32).chain(tips.iter().copied()).for_each(|tip| pool[tip as usize] = tip);
    }
}
