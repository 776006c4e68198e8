//! Presence samples that lack only a few of the pool's tips, measured by what they lack.
//!
//! After one pass over the pool, a sample that lacks m tips costs about O(m).

mod mntd;
mod mpd;
mod pd;

pub(crate) use mntd::Neighbours;
pub(crate) use mpd::RowSums;
pub(crate) use pd::Branches;

use super::metric::Loss;
use super::{DistanceIndex, SampleMetric, Workspace};
use crate::Sample;

/// A difference this much smaller than its terms has lost too many digits.
const MOST_CANCELLATION: f64 = 16.0;

/// Whether a sample is cheaper to measure by the tips that it lacks.
pub(crate) fn is_nearly_full(tips: usize, richness: usize) -> bool {
    richness < tips && 8 * (tips - richness) <= richness
}

pub(crate) struct Complement<'a> {
    metric: &'a dyn SampleMetric,
    index: &'a DistanceIndex<'a>,
    loss: Option<Box<dyn Loss + 'a>>,
    /// The metric of the whole pool, times its divisor.
    whole: f64,
}

impl<'a> Complement<'a> {
    pub fn new(metric: &'a dyn SampleMetric, index: &'a DistanceIndex<'a>) -> Self {
        let mut complement = Self { metric, index, loss: metric.loss(index), whole: 0.0 };
        complement.whole =
            complement.plain_value(&[], &mut Workspace::default()) * complement.divisor(0);
        complement
    }

    /// The metric's divisor when so many tips are missing.
    pub fn divisor(&self, missing: usize) -> f64 {
        self.metric.divisor(&vec![1.0; self.index.tips() - missing])
    }

    /// The metric of all the tips but these, which are ascending.
    pub fn value(&self, missing: &[u32], divisor: f64, workspace: &mut Workspace) -> f64 {
        match self.loss.as_ref().map(|loss| self.whole - loss.of(missing, workspace)) {
            Some(sum) if MOST_CANCELLATION * sum.abs() >= self.whole.abs() => sum / divisor,
            _ => self.plain_value(missing, workspace),
        }
    }

    fn plain_value(&self, missing: &[u32], workspace: &mut Workspace) -> f64 {
        let tips = 0..self.index.tips() as u32;
        let taxa: Vec<u32> = tips.filter(|tip| missing.binary_search(tip).is_err()).collect();
        let sample = Sample { taxa: &taxa, abundances: &vec![1.0; taxa.len()] };
        workspace.value(self.metric, self.index, sample, false)
    }
}
