//! The mean share of each process over a group's pairs, and its bootstrap over samples.

use std::collections::BTreeMap;

use rand::RngExt;
use rayon::prelude::*;

use super::SHARES;
use crate::analyses::assembly::process::{PROCESS, PROCESSES};
use crate::analyses::pair_groups::{GROUP, GroupKey, PairGroups};
use crate::arithmetic::quantile;
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::Summarise;
use crate::moments::Moments;
use crate::pairs::schedule::Pair;
use crate::random::stream;
use crate::{Frame, Options};

/// Tells the bootstrap's streams from those of the runs.
const RESAMPLES: u64 = u64::MAX - 2;

/// A group of fewer pairs gets no interval.
const FEWEST_PAIRS: u64 = 3;

pub(super) const PAIR_COUNT: ColumnSpec =
    column("pairs", Role::Count, "The group's number of pairs.");
const SHARE: ColumnSpec = column("share", Role::Share, "The mean of their shares.");
const SPREAD: &str = "Its SD and 95% interval, when the samples are drawn anew with replacement.";
const SPREADS: [ColumnSpec; 3] = [
    column("share_sd", Role::Other, SPREAD),
    column("share_low", Role::Other, SPREAD),
    column("share_high", Role::Other, SPREAD),
];

pub(super) const GROUP_SHARES: Layout =
    Layout { row: "group and process", keys: &[GROUP, PROCESS], values: &[&[PAIR_COUNT, SHARE]] };
pub(super) const BOOTSTRAPPED: Layout =
    Layout { values: &[&[PAIR_COUNT, SHARE], &SPREADS], ..GROUP_SHARES };

type Shares = [f64; PROCESSES.len()];

#[derive(Default)]
struct Totals {
    pairs: u64,
    undefined: u64,
    sums: Shares,
    /// Only for a bootstrap.
    kept: Vec<(Pair, Shares)>,
}

pub(super) struct GroupShares {
    groups: PairGroups,
    totals: BTreeMap<GroupKey, Totals>,
    resamples: Option<u64>,
    seed: u64,
}

impl GroupShares {
    pub fn new(samples: &[String], options: &Options) -> Self {
        let groups = PairGroups::new(samples, options.groups.as_ref());
        Self { groups, totals: BTreeMap::new(), resamples: options.bootstrap, seed: options.seed }
    }

    /// For each resample, each group's shares; NaN where it has no pair of distinct samples.
    fn bootstrap(&self, resamples: u64) -> Vec<Vec<Shares>> {
        // A sample with no pair, such as an empty one, is no part of its group.
        let mut members = BTreeMap::<_, Vec<u32>>::new();
        for &sample in self.totals.values().flat_map(|own| &own.kept).flat_map(|it| &it.0) {
            let own = members.entry(self.groups.key([sample; 2])).or_default();
            if let Err(place) = own.binary_search(&sample) {
                own.insert(place, sample);
            }
        }
        let resample = |number: u64| {
            let generator = &mut stream(self.seed, &[RESAMPLES, number]);
            let mut copies = vec![0.0; self.groups.samples()];
            for own in members.values() {
                for _ in own {
                    copies[own[generator.random_range(0..own.len() as u32) as usize] as usize] +=
                        1.0;
                }
            }
            let mean = |own: &Totals| {
                let (mut sums, mut total) = (Shares::default(), 0.0);
                for ([a, b], shares) in &own.kept {
                    let weight = copies[*a as usize] * copies[*b as usize];
                    sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += weight * share);
                    total += weight;
                }
                sums.map(|sum| sum / total)
            };
            self.totals.values().map(mean).collect()
        };
        (0..resamples).into_par_iter().map(resample).collect()
    }
}

impl Summarise for GroupShares {
    fn add(&mut self, rows: &Frame) {
        let Some(columns) =
            SHARES.iter().map(|it| rows.numbers(it.name)).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        for (row, pair) in self.groups.pairs(rows) {
            let own = self.totals.entry(self.groups.key(pair)).or_default();
            let shares: Shares = std::array::from_fn(|process| columns[process][row]);
            if shares[0].is_nan() {
                own.undefined += 1;
                continue;
            }
            own.pairs += 1;
            own.sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
            own.kept.extend(self.resamples.map(|_| (pair, shares)));
        }
    }

    fn finish(self: Box<Self>) -> Frame {
        let (resampled, mut rows) = (self.bootstrap(self.resamples.unwrap_or(0)), Vec::new());
        for (place, (&key, own)) in self.totals.iter().enumerate() {
            for (process, name) in PROCESSES.into_iter().enumerate() {
                let values = resampled.iter().map(|groups| groups[place][process]);
                let spread = spread(
                    values.filter(|share| own.pairs >= FEWEST_PAIRS && !share.is_nan()).collect(),
                );
                rows.push((
                    key,
                    Some(name),
                    own.pairs,
                    own.sums[process] / own.pairs as f64,
                    spread,
                ));
            }
            if own.undefined > 0 {
                rows.push((key, None, own.undefined, f64::NAN, [f64::NAN; 3]));
            }
        }
        let mut columns = vec![
            GROUP.text(rows.iter().map(|row| self.groups.name(row.0))),
            PROCESS.text(rows.iter().map(|row| row.1.map(String::from))),
            PAIR_COUNT.counts(rows.iter().map(|row| row.2)),
            SHARE.numbers(rows.iter().map(|row| row.3)),
        ];
        if self.resamples.is_some() {
            columns.extend((0..3).map(|it| SPREADS[it].numbers(rows.iter().map(|row| row.4[it]))));
        }
        Frame::new(columns)
    }
}

fn spread(mut values: Vec<f64>) -> [f64; 3] {
    let count = values.len() as f64;
    if values.len() < 2 {
        return [f64::NAN; 3];
    }
    values.sort_unstable_by(f64::total_cmp);
    let sd = Moments::of_values(&values).sd * (count / (count - 1.0)).sqrt();
    [sd, quantile(&values, 0.025), quantile(&values, 0.975)]
}
