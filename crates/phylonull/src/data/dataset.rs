//! A table matched to a tree, and the pools that its null models draw from.

use std::sync::Arc;

use super::{Community, DistanceMatrix, Groups, SparseRows, SquareMatrix};
use crate::arithmetic::power_of_two;
use crate::diagnostic::flag;
use crate::tree::BinaryTree;
use crate::wording::quoted;
use crate::{Error, Result, Tree, message};

/// Where distances between taxa come from. The rows of a matrix play the part of tips.
#[derive(Debug, Clone)]
pub enum Distances {
    /// Along the branches of a tree.
    Tree(Arc<Tree>),
    /// From a square matrix.
    Matrix(Arc<DistanceMatrix>),
}

impl Distances {
    /// The number of tips.
    pub fn tip_count(&self) -> usize {
        match self {
            Self::Tree(tree) => tree.tip_count(),
            Self::Matrix(matrix) => matrix.names().len(),
        }
    }

    /// The name of a tip.
    pub fn tip_name(&self, tip: usize) -> &str {
        match self {
            Self::Tree(tree) => tree.tip_name(tip),
            Self::Matrix(matrix) => &matrix.names()[tip],
        }
    }
}

/// The taxa that a null model draws from. The root of the tree stays where it was.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Pool {
    /// Every tip.
    #[default]
    Tree,
    /// The tips that the table names, whether they occur or not.
    Table,
    /// The tips that occur in some sample.
    Observed,
    /// These tips.
    Tips(Vec<u32>),
    /// For each group, the tips that occur in its samples.
    ByGroup(Groups),
}

/// The distances among the tips of one pool.
#[derive(Debug, Clone)]
pub(crate) enum PoolDistances {
    Tree(BinaryTree),
    Matrix(SquareMatrix),
}

impl PoolDistances {
    pub fn tips(&self) -> usize {
        match self {
            Self::Tree(tree) => tree.tips(),
            Self::Matrix(square) => square.size,
        }
    }

    /// The branches that can lie between two tips, or the cells.
    fn lengths(&self) -> &[f64] {
        match self {
            Self::Tree(tree) => &tree.lengths[tree.edges()],
            Self::Matrix(square) => &square.cells,
        }
    }

    /// A power of two near the longest of those. The kernels of pairs work in this unit.
    pub fn unit(&self) -> f64 {
        power_of_two(self.lengths().iter().fold(0.0, |most, length| length.abs().max(most)))
    }

    pub fn has_negative_lengths(&self) -> bool {
        self.lengths().iter().any(|&length| length < 0.0)
    }

    /// The furthest that the distance between two distinct tips lies from `mean`.
    pub fn furthest_from(&self, mean: f64) -> f64 {
        let [least, most] = self.range();
        (mean - least).max(most - mean).max(0.0)
    }

    /// The least and the greatest distance between two distinct tips.
    pub fn range(&self) -> [f64; 2] {
        let mut range = [f64::INFINITY, f64::NEG_INFINITY];
        let mut widen = |low: f64, high: f64| range = [range[0].min(low), range[1].max(high)];
        match self {
            Self::Tree(tree) => {
                // From each node to its nearest and its furthest tip.
                let mut reach = vec![[0.0; 2]; tree.nodes()];
                for (node, children) in tree.merges() {
                    let [a, b] = children.map(|c| reach[c].map(|way: f64| way + tree.lengths[c]));
                    widen(a[0] + b[0], a[1] + b[1]);
                    reach[node] = [a[0].min(b[0]), a[1].max(b[1])];
                }
            }
            Self::Matrix(square) => {
                let distances = (0..square.size).flat_map(|tip| &square.row(tip)[..tip]);
                distances.for_each(|&distance| widen(distance, distance));
            }
        }
        range
    }
}

/// The samples that share a pool.
#[derive(Debug, Clone)]
pub(crate) struct Stratum {
    /// Their places in the table, ascending.
    pub samples: Vec<usize>,
    /// Their cells in the same order, with taxa numbered as the tips of `distances`.
    pub rows: SparseRows,
    /// The tip of the whole tree that each tip of `distances` is.
    pub tips: Vec<u32>,
    pub distances: PoolDistances,
    /// Of each of those tips, for the null that has weights.
    pub weights: Option<Vec<f64>>,
}

/// A table whose taxa are matched to tips, divided by pool: the input of every analysis of samples.
#[derive(Debug, Clone)]
pub struct Dataset {
    distances: Distances,
    table: Arc<Community>,
    tip_of_taxon: Vec<Option<u32>>,
    pub(super) strata: Vec<Stratum>,
    /// What a taxon's weight is, in words.
    pub(crate) weighted_by: Option<&'static str>,
    pub(crate) own_bins: Option<OwnBins>,
}

/// The bins that a user gave.
#[derive(Debug, Clone)]
pub(crate) struct OwnBins {
    pub names: Vec<String>,
    /// For each tip of the whole tree, a place in `names`.
    pub of_tips: Vec<Option<u32>>,
}

impl Dataset {
    /// Joins a table to a tree or matrix.
    ///
    /// `tip_of_taxon` gives the tip of each taxon of the table. Taxa with `None` are dropped, and
    /// each row's `note` counts them. It is an error if none is left, if two taxa share a tip, or
    /// if a sample holds a taxon outside the pool.
    pub fn new(
        distances: Distances,
        table: Arc<Community>,
        tip_of_taxon: Vec<Option<u32>>,
        pool: &Pool,
    ) -> Result<Self> {
        Self::join(distances, table, tip_of_taxon, pool).map_err(Error::released)
    }

    /// The same, with errors whose messages keep their parts.
    #[doc(hidden)]
    pub fn join(
        distances: Distances,
        table: Arc<Community>,
        tip_of_taxon: Vec<Option<u32>>,
        pool: &Pool,
    ) -> Result<Self> {
        let mut data = Self {
            distances,
            table,
            tip_of_taxon,
            strata: Vec::new(),
            weighted_by: None,
            own_bins: None,
        };
        data.check_matches()?;
        let everyone: Vec<usize> = (0..data.table.samples().len()).collect();
        let pools = match pool {
            Pool::Tree => vec![((0..data.distances.tip_count() as u32).collect(), everyone)],
            Pool::Table => vec![(data.tip_of_taxon.iter().flatten().copied().collect(), everyone)],
            Pool::Observed => vec![(data.observed_tips(&everyone), everyone)],
            Pool::Tips(tips) => vec![(tips.clone(), everyone)],
            Pool::ByGroup(groups) if groups.of_sample().len() == everyone.len() => {
                let members = groups.members().into_iter();
                members.map(|samples| (data.observed_tips(&samples), samples)).collect()
            }
            Pool::ByGroup(_) => return Err(Error::Data("each sample needs one group".into())),
        };
        let mut places = vec![None; data.distances.tip_count()];
        let strata =
            pools.into_iter().map(|(tips, samples)| data.stratum(tips, samples, &mut places));
        data.strata = strata.collect::<Result<_>>()?;
        Ok(data)
    }

    /// The tree or matrix.
    pub fn distances(&self) -> &Distances {
        &self.distances
    }

    /// The table as it was given, with any unmatched taxa.
    pub fn table(&self) -> &Community {
        &self.table
    }

    /// The tip of each taxon of the table.
    pub fn tip_of_taxon(&self) -> &[Option<u32>] {
        &self.tip_of_taxon
    }

    /// The number of taxa in the pool, or in each group's pool.
    pub fn pool_sizes(&self) -> Vec<usize> {
        self.strata.iter().map(|stratum| stratum.tips.len()).collect()
    }

    /// Gives each tip of the tree the name of its bin, or none.
    #[doc(hidden)]
    pub fn with_bins(self, of_tips: &[Option<&str>]) -> Self {
        let groups = Groups::new(of_tips.iter().flatten());
        let mut numbers = groups.of_sample().iter().copied();
        let of_tips = of_tips.iter().map(|name| name.and_then(|_| numbers.next())).collect();
        Self { own_bins: Some(OwnBins { names: groups.names().to_vec(), of_tips }), ..self }
    }

    pub(crate) fn tree(&self) -> Result<&Tree> {
        match &self.distances {
            Distances::Tree(tree) => Ok(tree),
            Distances::Matrix(_) => {
                Err(Error::Data("bins need a tree, not a distance matrix".into()))
            }
        }
    }

    /// For each tip, the table's name for it, or nothing.
    pub(crate) fn taxon_names(&self) -> Vec<&str> {
        let mut names = vec![""; self.distances.tip_count()];
        for (tip, name) in self.tip_of_taxon.iter().zip(self.table.taxa()) {
            tip.iter().for_each(|&tip| names[tip as usize] = name);
        }
        names
    }

    pub(crate) fn strata(&self) -> &[Stratum] {
        &self.strata
    }

    /// How many taxa of a sample have no tip.
    pub(crate) fn lost_taxa(&self, sample: usize) -> usize {
        let taxa = self.table.sample(sample).taxa.iter();
        taxa.filter(|&&taxon| self.tip_of_taxon[taxon as usize].is_none()).count()
    }

    fn check_matches(&self) -> Result<()> {
        let (taxa, tips) = (self.table.taxa(), self.distances.tip_count());
        let matched = || self.tip_of_taxon.iter().zip(taxa).filter_map(|(t, n)| Some(((*t)?, n)));
        if self.tip_of_taxon.len() != taxa.len() || matched().any(|(tip, _)| tip as usize >= tips) {
            return Err(Error::Data("the matches do not fit the table and the tree".into()));
        }
        if matched().next().is_none() {
            return Err(Error::Data("no taxon of the table is a tip of the tree".into()));
        }
        let mut claims = vec![None; tips];
        for (tip, name) in matched() {
            if let Some(other) = claims[tip as usize].replace(name) {
                let (other, name) = (quoted(other), quoted(name));
                return Err(Error::Data(format!("the taxa {other} and {name} are the same tip")));
            }
        }
        Ok(())
    }

    fn observed_tips(&self, samples: &[usize]) -> Vec<u32> {
        let taxa = self.table.rows().occurring(samples, self.tip_of_taxon.len());
        taxa.into_iter().filter_map(|taxon| self.tip_of_taxon[taxon as usize]).collect()
    }

    /// `places` has a `None` for each tip, and is left so, as each group must cost only its own taxa.
    pub(super) fn stratum(
        &self,
        mut tips: Vec<u32>,
        samples: Vec<usize>,
        places: &mut [Option<u32>],
    ) -> Result<Stratum> {
        tips.sort_unstable();
        tips.dedup();
        if let Some(tip) = tips.last().filter(|&&tip| tip as usize >= places.len()) {
            return Err(Error::Data(format!("the pool names tip {tip}, which does not exist")));
        }
        if let Distances::Matrix(matrix) = &self.distances {
            matrix.arrange(&mut tips);
        }
        (0..).zip(&tips).for_each(|(place, &tip)| places[tip as usize] = Some(place));
        let number = |taxon: u32| places[self.tip_of_taxon[taxon as usize]? as usize];
        let is_outside =
            |taxon: u32| self.tip_of_taxon[taxon as usize].is_some() && number(taxon).is_none();
        for &sample in &samples {
            if let Some(&taxon) = self.table.sample(sample).taxa.iter().find(|&&t| is_outside(t)) {
                return Err(Error::data(message![
                    format!(
                        "sample {} holds {}, which is not in the pool; add it to the ",
                        quoted(&self.table.samples()[sample]),
                        quoted(&self.table.taxa()[taxon as usize])
                    ),
                    flag("pool"),
                    " list"
                ]));
            }
        }
        // A pool of empty samples is never drawn from, so any tip can stand for it.
        let spanned = if tips.is_empty() { &[0][..] } else { &tips };
        let distances = match &self.distances {
            Distances::Tree(tree) => PoolDistances::Tree(BinaryTree::spanning(tree, spanned)),
            Distances::Matrix(matrix) => matrix.among(spanned),
        };
        let rows = self.table.rows().renumbered(&samples, number);
        tips.iter().for_each(|&tip| places[tip as usize] = None);
        Ok(Stratum { rows, samples, tips, distances, weights: None })
    }
}
