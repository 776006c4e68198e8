//! The phylogenetic bins of iCAMP (Ning et al. 2020), with no distance matrix.
//!
//! The tree is pruned and [`rooted`], cut at a depth, and its small parts are [`merged`]. Each step
//! is a pass or two over the tree, so s tips cost O(s).

mod merged;
mod rooted;
#[cfg(test)]
mod tests;

use self::rooted::RootedTree;
use crate::diagnostic::{Warning, flag};
use crate::options::SmallBins;
use crate::{Error, Options, Result, Tree, message};

const MIN_SIZE: u64 = 24;
const SPAN: f64 = 0.2;

/// On a tree whose longest path is this many default spans, lengths are in another unit.
const TOO_MANY_SPANS: f64 = 100.0;

/// The bins of some tips, counted from 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bins {
    /// `None` for a tip that is dropped.
    pub of_tips: Vec<Option<u32>>,
    pub strict: Vec<u32>,
    pub warning: Option<Warning>,
}

impl Bins {
    /// `tips` are ascending, and at least one.
    pub fn new(tree: &Tree, tips: &[u32], options: &Options) -> Result<Self> {
        let (min_size, span) =
            (options.min_bin_size.unwrap_or(MIN_SIZE), options.bin_span.unwrap_or(SPAN));
        let (rooted, longest) = RootedTree::new(tree, tips, options.root.unwrap_or_default());
        let merges = options.small_bins != Some(SmallBins::Drop);
        let (of_tips, strict) = merged::bins(&rooted, (longest - span) / 2.0, min_size, merges);
        if of_tips.iter().all(Option::is_none) {
            let lower = message![" of {min_size}; lower ", flag("min-bin-size")];
            return Err(Error::data(match merges {
                true => {
                    message![format!("there are too few taxa ({}) for one bin", tips.len()), lower]
                }
                false => {
                    message!["no strict bin reaches a size", lower, ", or raise ", flag("bin-span")]
                }
            }));
        }
        let is_odd = longest > TOO_MANY_SPANS * SPAN || (longest <= SPAN && tips.len() > 1);
        let warning = (options.bin_span.is_none() && is_odd).then(|| {
            message![
                "bins span {SPAN} by default, which suits substitutions per site, but this tree's \
                 longest path is {longest:.3}; give ",
                flag("bin-span"),
                " in the tree's unit, as the distance up to which relatives have similar niches"
            ]
            .warning("bin-span")
        });
        Ok(Self { of_tips, strict, warning })
    }
}
