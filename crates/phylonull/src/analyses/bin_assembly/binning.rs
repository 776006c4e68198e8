//! The bins of each pool: cut from the tree, or the user's own.

use std::collections::HashMap;

use crate::analyses::bins::{BIN, OPTIONS};
use crate::bins::Bins;
use crate::data::Stratum;
use crate::diagnostic::{Warning, flag};
use crate::wording::{counted, quoted};
use crate::{Column, Dataset, Error, Options, Result, message};

/// Bins are counted through all the pools, but a user's own keep their names in each.
pub(super) struct Binning<'a> {
    pub pools: Vec<PoolBins>,
    names: Option<&'a [String]>,
    pub warnings: Vec<Warning>,
}

pub(super) struct PoolBins {
    /// For each of the pool's tips, a place in `labels`.
    pub of_tips: Vec<Option<u32>>,
    /// Each bin's number from 0, or the place of its name.
    pub labels: Vec<u32>,
}

impl<'a> Binning<'a> {
    pub fn new(data: &'a Dataset, options: &Options) -> Result<Self> {
        let (own, tree) = (data.own_bins.as_ref(), data.tree()?);
        let mut given = options.values().into_iter().filter(|it| OPTIONS.contains(&it.0));
        if let Some((option, _)) = given.next().filter(|_| own.is_some()) {
            let cause = " cuts the tree, and ";
            let both =
                message![flag(option.name), cause, flag("bins"), " gives bins; leave one out"];
            return Err(Error::options(both));
        }
        let is_by_group = data.strata().len() > 1;
        let (mut pools, mut warnings, mut before) = (Vec::new(), Vec::new(), 0);
        for Stratum { tips, samples, .. } in data.strata() {
            let labels: Vec<Option<u32>> = match own {
                Some(own) => tips.iter().map(|&tip| own.of_tips[tip as usize]).collect(),
                None if tips.is_empty() => Vec::new(),
                // It has no pairs, so its taxa need not fill a bin.
                None if is_by_group && samples.len() == 1 => vec![Some(before); tips.len()],
                None => {
                    let bins =
                        Bins::new(tree, tips, options).map_err(|error| match is_by_group {
                            true => {
                                let first = quoted(&data.table().samples()[samples[0]]);
                                Error::data(message![
                                    "in the group of sample {first}: ",
                                    error.into_message()
                                ])
                            }
                            false => error,
                        })?;
                    warnings.extend(bins.warning.filter(|_| warnings.is_empty()));
                    bins.of_tips.into_iter().map(|bin| Some(before + bin?)).collect()
                }
            };
            pools.push(PoolBins::new(&labels, own.is_some()));
            before += pools[pools.len() - 1].labels.len() as u32;
        }
        if before == 0 {
            return Err(Error::data("no taxon that occurs has a bin"));
        }
        let of_tips = pools.iter().map(|pool| &pool.of_tips[..]);
        warnings.extend(lost_taxa_warning(data.strata().iter().zip(of_tips)));
        Ok(Self { pools, names: own.map(|own| &own.names[..]), warnings })
    }

    pub fn column(&self, labels: impl Iterator<Item = u32>) -> Column {
        match self.names {
            Some(names) => BIN.text(labels.map(|label| names[label as usize].clone())),
            None => BIN.counts(labels.map(|label| u64::from(label) + 1)),
        }
    }

    pub fn names(&self) -> Option<&'a [String]> {
        self.names
    }
}

impl PoolBins {
    /// A user's own bins come in the order of their first tips.
    fn new(of_tips: &[Option<u32>], is_own: bool) -> Self {
        let (mut labels, mut places) = (Vec::new(), HashMap::new());
        labels.extend(of_tips.iter().flatten().filter(|&&label| places.insert(label, 0).is_none()));
        if !is_own {
            labels.sort_unstable();
        }
        places.extend(labels.iter().copied().zip(0..));
        Self {
            of_tips: of_tips.iter().map(|label| Some(places[label.as_ref()?])).collect(),
            labels,
        }
    }
}

/// Takes each pool with the bin of each of its tips.
pub(in crate::analyses) fn lost_taxa_warning<'a>(
    pools: impl IntoIterator<Item = (&'a Stratum, &'a [Option<u32>])>,
) -> Option<Warning> {
    let (mut taxa, mut shares) = (0, Vec::new());
    for (stratum, bins) in pools {
        let is_lost = |tip: u32| bins[tip as usize].is_none();
        taxa += (0..stratum.tips.len() as u32).filter(|&tip| is_lost(tip)).count();
        for sample in stratum.rows.iter().filter(|sample| sample.richness() > 0) {
            let lost: f64 = sample.cells().filter(|cell| is_lost(cell.0)).map(|cell| cell.1).sum();
            shares.push(100.0 * lost / sample.abundances.iter().sum::<f64>());
        }
    }
    let (mean, most) = (
        shares.iter().sum::<f64>() / shares.len() as f64,
        shares.iter().copied().fold(0.0, f64::max),
    );
    (taxa > 0).then(|| {
        let taxa = counted(taxa, "taxon", "taxa");
        message![
            "{taxa} without a bin are left out: {mean:.1}% of a sample's abundance on average, \
             and at most {most:.1}%"
        ]
        .warning("unbinned-taxa")
    })
}
