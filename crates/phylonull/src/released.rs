//! The released functions: views of the descriptions, with errors and warnings as text.

use crate::description::{AnalysisInput, Description};
use crate::diagnostic::texts;
use crate::{
    Community, Dataset, Error, Frame, Groups, Options, Outcome, Progress, Result, Tree, analyses,
};

fn collected(
    description: &Description,
    input: AnalysisInput,
    options: &Options,
    progress: &Progress,
) -> Result<Outcome> {
    let (frame, warnings) =
        description.collect(input, options, progress).map_err(Error::released)?;
    Ok(Outcome { frame, warnings: texts(warnings) })
}

/// Each sample's mean pairwise distance, with its null moments, NRI and P values.
///
/// `ses` is (observed − null mean) / null sd, and `nri` is its negative, so a positive `nri` means
/// that the taxa are closer relatives than chance.
///
/// ```
/// use std::sync::Arc;
/// use phylonull::{Community, Dataset, Distances, Options, Pool, Progress, Tree};
///
/// // ((a:1,b:2):1,c:4);
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let table = Community::new(vec!["plot".into()], vec!["a".into(), "b".into()], [[(0, 5.), (1, 2.)]])?;
/// let tips = vec![Some(0), Some(1)];
/// let data = Dataset::new(Distances::Tree(Arc::new(tree)), Arc::new(table), tips, &Pool::Tree)?;
///
/// let frame = phylonull::mpd(&data, &Options::default(), &Progress::default())?.frame;
/// assert_eq!(frame.numbers("mpd"), Some(&[3.0][..]));
/// assert_eq!(frame.numbers("p_lower"), Some(&[1.0 / 3.0][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn mpd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    collected(&analyses::mpd::DESCRIPTION, AnalysisInput::Dataset(data), options, progress)
}

/// Each sample's mean nearest taxon distance, with its null moments, NTI and P values.
///
/// Presence data on an ultrametric tree has exact moments; otherwise they are those of the draws.
pub fn mntd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    collected(&analyses::mntd::DESCRIPTION, AnalysisInput::Dataset(data), options, progress)
}

/// Each sample's phylogenetic diversity (Faith's PD), with its null moments and P values.
pub fn pd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    collected(&analyses::pd::DESCRIPTION, AnalysisInput::Dataset(data), options, progress)
}

/// The exact mean, standard deviation, skewness and excess kurtosis of the uniform null at each
/// richness, and any quantiles.
///
/// For MPD the tree is prepared in O(n), and each richness then costs O(1). For PD each richness
/// costs a pass over the tree.
///
/// ```
/// # use phylonull::{Options, Progress, Tree};
/// // ((a:1,b:2):1,c:4);
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let frame = phylonull::moments(&tree, &Options::default(), &Progress::default())?.frame;
/// assert_eq!(frame.numbers("null_mean"), Some(&[16.0 / 3.0; 2][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn moments(tree: &Tree, options: &Options, progress: &Progress) -> Result<Outcome> {
    collected(&analyses::moments::DESCRIPTION, AnalysisInput::Tree(tree), options, progress)
}

/// The totals and triple classes of [`PathSums`](crate::PathSums) as a table, or with `edges` a row
/// for each edge.
pub fn path_sums(tree: &Tree, options: &Options, progress: &Progress) -> Result<Outcome> {
    collected(&analyses::path_sums::DESCRIPTION, AnalysisInput::Tree(tree), options, progress)
}

/// The mean distance between a taxon of one sample and a taxon of another, for each pair of
/// samples, with four exact moments of its null under permutations of the pool's tip labels.
///
/// βNRI takes no draws. By default P values come from a Pearson curve where that is accurate, and
/// from `runs` draws elsewhere.
///
/// The columns are `sample_a sample_b beta_mpd null_mean null_sd null_skewness null_kurtosis
/// beta_nri p_lower p_upper p_two_sided p_method runs note`; rows and warnings come as from
/// [`beta_mntd`](crate::beta_mntd). It honours `weighted`, `p_method`, `within`, `shard`, `runs`
/// and `seed`.
pub fn beta_mpd(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let input = AnalysisInput::Dataset(data);
    analyses::beta_mpd::DESCRIPTION
        .analyse(input, options, progress, sink)
        .map(texts)
        .map_err(Error::released)
}

/// The mean distance from each taxon of a sample to the nearest taxon of another, for each pair
/// of samples, and how it stands against permutations of the pool's tip labels.
///
/// The columns are `sample_a sample_b beta_mntd null_mean null_sd beta_nti p_lower p_upper
/// p_two_sided runs note`. `sink` gets the rows in the table's order, in at least one frame, and
/// stops the analysis by failing. The warnings are returned.
///
/// It honours `weighted`, `exclude_conspecifics`, `p_method`, `within`, `shard`, `runs` and `seed`.
///
/// ```
/// # use std::sync::Arc;
/// # use phylonull::{Community, Dataset, Distances, Frame, Options, Pool, Progress, Tree};
/// // ((a:1,b:2):1,c:4); with a in one sample and b in the other.
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let names = |names: [&str; 2]| names.map(String::from).to_vec();
/// let table = Community::new(names(["north", "south"]), names(["a", "b"]), [[(0, 5.)], [(1, 2.)]])?;
/// let tips = vec![Some(0), Some(1)];
/// let data = Dataset::new(Distances::Tree(Arc::new(tree)), Arc::new(table), tips, &Pool::Tree)?;
///
/// let (mut options, mut rows) = (Options::default(), Frame::default());
/// options.weighted = true;
/// phylonull::beta_mntd(&data, &options, &Progress::default(), &mut |chunk| Ok(rows.append(chunk)))?;
/// assert_eq!(rows.numbers("beta_mntd"), Some(&[3.0][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn beta_mntd(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let input = AnalysisInput::Dataset(data);
    analyses::beta_mntd::DESCRIPTION
        .analyse(input, options, progress, sink)
        .map(texts)
        .map_err(Error::released)
}

/// The Bray-Curtis dissimilarity of each pair of samples, and its Raup-Crick index from −1 to 1.
///
/// The null draws each sample anew: as many taxa, weighted by the number of samples that hold
/// them; one individual for each; and the other individuals in proportion to the taxa's totals.
/// With `pool_by`, each group draws from its own samples' taxa, and pairs are within groups.
/// Abundances must be whole counts.
///
/// The columns are `sample_a sample_b bray_curtis rc_bray runs note`; rows and warnings come as
/// from [`beta_mntd`](crate::beta_mntd). It honours `relative`, `within`, `shard`, `runs` and
/// `seed`.
///
/// ```
/// # use phylonull::{Community, Frame, Options, Progress};
/// let names = |names: [&str; 2]| names.map(String::from).to_vec();
/// let counts = [[(0, 3.), (1, 1.)], [(0, 1.), (1, 3.)]];
/// let table = Community::new(names(["north", "south"]), names(["a", "b"]), counts)?;
/// let (options, progress, mut rows) = (Options::default(), Progress::default(), Frame::default());
/// phylonull::raup_crick(&table, None, &options, &progress, &mut |chunk| Ok(rows.append(chunk)))?;
/// assert_eq!(rows.numbers("bray_curtis"), Some(&[0.5][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn raup_crick(
    table: &Community,
    pool_by: Option<&Groups>,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let input = AnalysisInput::Table(table, pool_by);
    analyses::raup_crick::DESCRIPTION
        .analyse(input, options, progress, sink)
        .map(texts)
        .map_err(Error::released)
}

/// The process of community assembly, after Stegen et al. (2013), for each pair of samples.
///
/// Weighted βNTI beyond ±2 means selection; otherwise a Raup-Crick index beyond ±0.95 means
/// dispersal. Both use the matched taxa, whose abundances must be whole counts.
///
/// The columns are `sample_a sample_b beta_mntd beta_nti bray_curtis rc_bray process note`; rows
/// and warnings come as from [`beta_mntd`](crate::beta_mntd). It honours `exclude_conspecifics`,
/// `relative`, `within`, `shard`, `runs` and `seed`, and is always weighted.
pub fn assembly(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<Vec<String>> {
    let input = AnalysisInput::Dataset(data);
    analyses::assembly::DESCRIPTION
        .analyse(input, options, progress, sink)
        .map(texts)
        .map_err(Error::released)
}
