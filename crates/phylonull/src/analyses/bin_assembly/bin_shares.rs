//! Each bin's processes over a group's pairs.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::WEIGHT;
use super::binning::Binning;
use super::group_shares::PAIR_COUNT;
use crate::analyses::assembly::process::{PROCESS, PROCESSES};
use crate::analyses::bins::BIN;
use crate::analyses::pair_groups::{GROUP, GroupKey, PairGroups};
use crate::columns::{ColumnSpec, Layout, Role, column};
use crate::description::Summarise;
use crate::pairs::schedule::Pair;
use crate::{Dataset, Frame, Options, Values};

const TAXA: ColumnSpec = column("taxa", Role::Richness, "The number of taxa in the bin.");
const TOP_TAXON: ColumnSpec =
    column("top_taxon", Role::Other, "The one with the greatest mean share of all the samples.");
const SHARE: ColumnSpec = column("share", Role::Share, "The process's share of the bin's weight.");
const CONTRIBUTION: ColumnSpec = column(
    "contribution",
    Role::Contribution,
    "What the bin adds to the group's share of the process.",
);
const GROUP_COUNT: ColumnSpec =
    column("groups", Role::Groups, "2 for the pairs between two groups.");

const VALUES: &[ColumnSpec] = &[TAXA, TOP_TAXON, WEIGHT, PROCESS, SHARE, CONTRIBUTION];
pub(super) const BIN_SHARES: Layout =
    Layout { row: "group, bin and process", keys: &[GROUP, BIN], values: &[VALUES] };
pub(super) const FIGURE_ROWS: Layout =
    Layout { values: &[VALUES, &[PAIR_COUNT, GROUP_COUNT]], ..BIN_SHARES };

struct Bin {
    label: u32,
    /// If it is the user's own.
    name: Option<String>,
    taxa: usize,
    top_taxon: String,
}

#[derive(Default)]
struct Totals {
    pairs: u64,
    last: Option<Pair>,
    /// For each bin that the group's pool has, the weight of each process.
    weights: Vec<Option<[f64; PROCESSES.len()]>>,
}

pub(super) struct BinShares {
    groups: PairGroups,
    /// In the tree's order, pool by pool.
    bins: Vec<Bin>,
    places: HashMap<u32, usize>,
    labels_of_names: HashMap<String, u32>,
    totals: BTreeMap<GroupKey, Totals>,
}

impl BinShares {
    pub fn new(data: &Dataset, binning: &Binning, options: &Options) -> Self {
        let (names, mut abundances) = (data.taxon_names(), vec![0.0; data.distances().tip_count()]);
        let (mut places, mut members) = (HashMap::new(), Vec::<(u32, BTreeSet<usize>)>::new());
        for (stratum, pool) in data.strata().iter().zip(&binning.pools) {
            for sample in stratum.rows.iter() {
                for (&tip, share) in sample.taxa.iter().zip(sample.shares(true)) {
                    abundances[stratum.tips[tip as usize] as usize] += share;
                }
            }
            for &label in &pool.labels {
                if *places.entry(label).or_insert(members.len()) == members.len() {
                    members.push((label, BTreeSet::new()));
                }
            }
            for (&tip, bin) in stratum.tips.iter().zip(&pool.of_tips) {
                if let Some(bin) = bin {
                    members[places[&pool.labels[*bin as usize]]].1.insert(tip as usize);
                }
            }
        }
        let bin = |(label, tips): (u32, BTreeSet<usize>)| {
            let top = tips.iter().rev().max_by(|&&a, &&b| abundances[a].total_cmp(&abundances[b]));
            let name = binning.names().map(|names| names[label as usize].clone());
            Bin {
                label,
                name,
                taxa: tips.len(),
                top_taxon: top.map_or("", |&tip| names[tip]).into(),
            }
        };
        let bins: Vec<Bin> = members.into_iter().map(bin).collect();
        Self {
            groups: PairGroups::new(data.table().samples(), options.groups.as_ref()),
            labels_of_names: bins
                .iter()
                .filter_map(|bin| Some((bin.name.clone()?, bin.label)))
                .collect(),
            bins,
            places,
            totals: BTreeMap::new(),
        }
    }

    /// A pair's cells come together.
    pub fn add_cell(&mut self, pair: Pair, label: u32, weight: f64, process: Option<usize>) {
        let Some(&place) = self.places.get(&label) else { return };
        let own = self.totals.entry(self.groups.key(pair)).or_default();
        own.pairs += u64::from(own.last.replace(pair) != Some(pair));
        own.weights.resize(self.bins.len(), None);
        let weights = own.weights[place].get_or_insert_default();
        process.into_iter().for_each(|process| weights[process] += weight);
    }

    pub fn rows(&self, layout: &Layout) -> Frame {
        let mut rows = Vec::new();
        for (&key, own) in &self.totals {
            for (bin, weights) in self.bins.iter().zip(&own.weights) {
                let Some(weights) = weights else { continue };
                let total: f64 = weights.iter().sum();
                rows.extend(
                    PROCESSES.iter().zip(weights).map(|it| (key, bin, own.pairs, total, it)),
                );
            }
        }
        let rows = || rows.iter();
        let column = |column: &ColumnSpec| match column.role {
            Role::Group => column.text(rows().map(|row| self.groups.name(row.0))),
            Role::Bin if self.labels_of_names.is_empty() => {
                column.counts(rows().map(|row| u64::from(row.1.label) + 1))
            }
            Role::Bin => column.text(rows().map(|row| row.1.name.clone())),
            Role::Richness => column.counts(rows().map(|row| row.1.taxa as u64)),
            Role::Weight => column.numbers(rows().map(|row| row.3 / row.2 as f64)),
            Role::Process => column.text(rows().map(|row| (*row.4.0).to_owned())),
            Role::Share => column.numbers(rows().map(|row| row.4.1 / row.3)),
            Role::Contribution => column.numbers(rows().map(|row| row.4.1 / row.2 as f64)),
            Role::Count => column.counts(rows().map(|row| row.2)),
            Role::Groups => column.counts(rows().map(|row| 1 + u64::from(row.0.is_between))),
            _ => column.text(rows().map(|row| row.1.top_taxon.clone())),
        };
        Frame::new(layout.columns().map(column).collect())
    }
}

impl Summarise for BinShares {
    fn add(&mut self, rows: &Frame) {
        let Some((weights, processes)) = rows.numbers(WEIGHT.name).zip(rows.text(PROCESS.name))
        else {
            return;
        };
        for (row, pair) in self.groups.pairs(rows).into_iter().filter(|it| !weights[it.0].is_nan())
        {
            let label = match rows.values(BIN.name) {
                Some(Values::Count(numbers)) => numbers[row].map(|number| number as u32 - 1),
                Some(Values::Text(names)) => {
                    names[row].as_ref().and_then(|name| self.labels_of_names.get(name).copied())
                }
                _ => None,
            };
            let process =
                PROCESSES.iter().position(|&name| processes[row].as_deref() == Some(name));
            label.into_iter().for_each(|label| self.add_cell(pair, label, weights[row], process));
        }
    }

    fn finish(self: Box<Self>) -> Frame {
        self.rows(&BIN_SHARES)
    }
}
