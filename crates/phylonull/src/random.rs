//! Random streams that depend on a seed and a place in the work, never on a thread.

use rand::{RngExt, SeedableRng};

/// A named generator, so that a seed gives the same draws on every platform.
pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The stream for one piece of work, such as `[run]` or `[run, sample]`.
pub(crate) fn stream(seed: u64, place: &[u64]) -> Generator {
    place.iter().fold(Generator::seed_from_u64(seed), |mut outer, &index| {
        Generator::seed_from_u64(outer.random::<u64>() ^ index)
    })
}

/// Moves a uniform draw of `count` items, in uniform order, to the front.
pub(crate) fn draw_front<T>(items: &mut [T], count: usize, generator: &mut Generator) {
    let len = items.len() as u32;
    for place in 0..count as u32 {
        items.swap(place as usize, generator.random_range(place..len) as usize);
    }
}

/// A mark for each of many items, by which a draw of distinct ones is sorted in linear time.
pub(crate) struct Marks(Vec<u8>);

impl Marks {
    pub fn new(items: usize) -> Self {
        Self(vec![0; items.next_multiple_of(64)])
    }

    /// Marks an item, and says whether it was new.
    #[inline(always)]
    pub fn insert(&mut self, item: u32) -> bool {
        std::mem::replace(&mut self.0[item as usize], 1) == 0
    }

    pub fn contains(&self, item: u32) -> bool {
        self.0[item as usize] != 0
    }

    /// Sorts the marked items, all of which are given, and clears their marks.
    pub fn sort(&mut self, items: &mut [u32]) {
        /// Moves the lowest bit of each byte into the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        if self.0.len() > 128 * items.len() {
            items.iter().for_each(|&item| self.0[item as usize] = 0);
            return items.sort_unstable();
        }
        let mut taken = 0;
        for (first, marks) in (0..).step_by(64).zip(self.0.as_chunks_mut::<64>().0) {
            let bytes = marks.as_chunks::<8>().0;
            let mut bits = u64::from_le_bytes(std::array::from_fn(|place| {
                (u64::from_le_bytes(bytes[place]).wrapping_mul(GATHER) >> 56) as u8
            }));
            *marks = [0; 64];
            while bits != 0 {
                items[taken] = first + bits.trailing_zeros();
                (taken, bits) = (taken + 1, bits & (bits - 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_sort_few_items_and_many() {
        let (mut marks, mut items) = (Marks::new(1000), Vec::from_iter(0..1000));
        for count in [1000, 3, 0, 400, 9] {
            draw_front(&mut items, count, &mut stream(1, &[count as u64]));
            let (mut got, mut want) = (items[..count].to_vec(), items[..count].to_vec());
            assert!(got.iter().all(|&item| marks.insert(item) && !marks.insert(item)));
            marks.sort(&mut got);
            want.sort_unstable();
            assert_eq!(got, want);
        }
    }
}
