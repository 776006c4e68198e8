//! The values of the options that take a word, and of `--shard`.

use std::str::FromStr;

use super::value::{OptionText, OptionValue, ValueForm};
use crate::diagnostic::flag;
use crate::wording::quoted;
use crate::{Error, Result, choice, message};

choice! {
    /// How P values are found.
    #[derive(Default)]
    PMethod for "p-method" {
        /// For each row, the cheapest method that is accurate there.
        #[default]
        Auto = "auto",
        /// Enumeration, or inversion of the exact characteristic function.
        Exact = "exact",
        /// Seeded random draws.
        Simulate = "simulate",
        /// The Pearson curve through four exact moments.
        Pearson = "pearson",
        /// The skew-normal curve through three exact moments.
        SkewNormal = "skew-normal",
        /// The normal curve through two exact moments.
        Normal = "normal",
        /// No P values.
        None = "none",
    }
}

choice! {
    /// How a pair is judged to be under selection.
    #[doc(hidden)]
    ProcessTest for "test" {
        /// By the effect size.
        SesRc = "ses-rc",
        /// By the share of the draws beyond the observed value.
        Confidence = "confidence",
    }
}

choice! {
    /// What the null model shuffles.
    #[derive(Default)]
    Null for "null" {
        /// Permutes the pool's tip labels at random.
        #[default]
        Uniform = "uniform",
        /// Shuffles each taxon's abundances among the samples.
        Frequency = "frequency",
        /// Keeps both margins of presence, counting successful 2×2 swaps.
        IndependentSwap = "independent-swap",
        /// Keeps both margins of presence, counting attempted 2×2 swaps.
        TrialSwap = "trial-swap",
        /// Keeps both margins of presence, trading taxa between two samples at a time.
        Curveball = "curveball",
        /// Draws as many taxa as the sample holds, the common ones more often. Their weights are
        /// the numbers of samples that hold them.
        FrequencyByRichness = "frequency-by-richness",
    }
}

choice! {
    /// What weighted MPD divides Σ nᵢ·nⱼ·dᵢⱼ by, with N individuals in all.
    #[derive(Default)]
    Pairs for "pairs" {
        /// N²: all ordered pairs, as picante does.
        #[default]
        All = "all",
        /// N(N − 1): pairs of distinct individuals. It needs whole counts.
        Individuals = "individuals",
        /// N² − Σnᵢ²: pairs of individuals of distinct taxa.
        Taxa = "taxa",
    }
}

choice! {
    /// The measure whose null `moments` describes.
    #[derive(Default)]
    Metric for "metric" {
        /// Mean pairwise distance.
        #[default]
        Mpd = "mpd",
        /// Faith's phylogenetic diversity.
        Pd = "pd",
        /// The Bray-Curtis dissimilarity, for `nst`.
        #[doc(hidden)]
        BrayCurtis = "bray-curtis",
        /// The Ružička dissimilarity, for `nst`.
        #[doc(hidden)]
        Ruzicka = "ruzicka",
    }
}

choice! {
    /// Where the tree is rooted before it is cut into bins.
    #[doc(hidden)]
    #[derive(Default)]
    Root for "root" {
        /// At the midpoint, unless the root has two children.
        #[default]
        Auto = "auto",
        /// At the taxa's common ancestor.
        Keep = "keep",
        /// At the middle of the longest path.
        Midpoint = "midpoint",
    }
}

choice! {
    /// What becomes of bins that are too small.
    #[doc(hidden)]
    SmallBins for "small-bins" {
        /// They join their neighbours.
        Merge = "merge",
        /// Their taxa are left out.
        Drop = "drop",
    }
}

/// One of several equal parts of a pair analysis, written `I/N` with I counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) part: u64,
    pub(crate) parts: u64,
}

impl Null {
    /// Whether it shuffles the table, and so draws from no pool.
    #[doc(hidden)]
    pub fn shuffles_table(self) -> bool {
        !matches!(self, Self::Uniform | Self::FrequencyByRichness)
    }
}

impl Shard {
    /// How many parts there are.
    #[doc(hidden)]
    pub fn parts(self) -> u64 {
        self.parts
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(OptionText { option: "shard", text: text.as_ref() }).map_err(Error::released)
    }
}

impl OptionValue for Shard {
    const FORM: ValueForm = ValueForm::Shard;

    fn parse(text: OptionText) -> Result<Self> {
        let text = text.str()?;
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let numbers = text.split_once('/').and_then(|(i, n)| number(i).zip(number(n)));
        match numbers {
            Some((part, parts)) if (1..=parts).contains(&part) => Ok(Self { part, parts }),
            _ => Err(Error::options(message![
                flag("shard"),
                format!(" takes I/N with I from 1 to N, such as 2/10, not {}", quoted(text))
            ])),
        }
    }
}
