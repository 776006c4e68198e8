//! A random order of the pool, cut into equal segments, and the tree that joins each.

use std::ops::Range;

use crate::metrics::pair::{InnerNode, Stem};
use crate::random::{Generator, draw_front};
use crate::tree::{Gap, IndexedTree, Induced};

#[derive(Default)]
pub(super) struct Segments {
    size: usize,
    /// Each tip's place in the order.
    order: Vec<u32>,
    /// For each segment, where its next tip goes.
    ends: Vec<usize>,
    /// Segment by segment: the ascending tips, their places in it, and the gap after each.
    tips: Vec<u32>,
    places: Vec<u32>,
    gaps: Vec<Gap>,
}

/// A segment's tree, as the kernel of βMNTD takes it.
#[derive(Default)]
pub(super) struct Joined {
    pub merges: Vec<InnerNode<f32>>,
    pub stems: Vec<Stem<f32>>,
    induced: Induced,
    /// The row of the clade that starts at each tip.
    clades: Vec<u32>,
}

impl Segments {
    /// The tips are visited in the tree's order, so that finding their ancestors stays in the cache.
    pub fn deal(
        &mut self,
        [tips, count]: [usize; 2],
        index: Option<&IndexedTree>,
        generator: &mut Generator,
    ) {
        let is_dealt = count == 1 && self.size == tips;
        self.size = tips / count;
        self.order.clear();
        self.order.extend(0..tips as u32);
        draw_front(&mut self.order, tips, generator);
        if is_dealt {
            return self.places.clone_from(&self.order);
        }
        self.ends.clear();
        self.ends.extend((0..count).map(|segment| segment * self.size));
        self.tips.resize(tips, 0);
        self.places.resize(tips, 0);
        self.gaps.resize(tips, Gap::default());
        let (gap, size) = (index.map(IndexedTree::gap_finder), self.size as u32);
        for (tip, &place) in (0..).zip(&self.order) {
            let segment = (place / size) as usize;
            let Some(end) = self.ends.get_mut(segment) else { continue };
            (self.tips[*end], self.places[*end]) = (tip, place % size);
            if let Some(gap) = gap.filter(|_| *end > segment * self.size) {
                self.gaps[*end - 1] = gap(self.tips[*end - 1], tip);
            }
            *end += 1;
        }
    }

    fn range(&self, segment: usize) -> Range<usize> {
        segment * self.size..(segment + 1) * self.size
    }

    pub fn tips(&self, segment: usize) -> &[u32] {
        &self.tips[self.range(segment)]
    }

    pub fn places(&self, segment: usize) -> &[u32] {
        &self.places[self.range(segment)]
    }

    pub fn join(&self, segment: usize, index: &IndexedTree, unit: f64, joined: &mut Joined) {
        let (Joined { merges, stems, induced, clades }, size) = (joined, self.size);
        if size == self.order.len() && clades.len() == size {
            return;
        }
        let gaps = self.gaps[self.range(segment)][..size - 1].iter().copied();
        index.induce_from(self.tips(segment), gaps, induced);
        clades.clear();
        clades.extend(0..size as u32);
        merges.clear();
        stems.resize(2 * size, Stem { merge: 0, length: 0.0 });
        for (merge, both) in (0..).zip(&induced.merges) {
            let rows = [both.left, both.right].map(|clade| clades[clade as usize]);
            let lengths = both.lengths.map(|length| (length / unit) as f32);
            for (row, length) in rows.into_iter().zip(lengths) {
                stems[row as usize] = Stem { merge, length };
            }
            merges.push(InnerNode { rows, lengths });
            clades[both.left as usize] = (size + merges.len()) as u32;
        }
    }
}
