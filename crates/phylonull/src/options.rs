//! The options of all analyses, and the rule that none is silently ignored.

use std::str::FromStr;

use crate::wording::quoted;
use crate::{Error, Groups, Result, choice};

choice! {
    /// How P values are found.
    #[derive(Default)]
    PMethod for "--p-method" {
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
    /// What the null model shuffles.
    #[derive(Default)]
    Null for "--null" {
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
    }
}

choice! {
    /// What weighted MPD divides Σ nᵢ·nⱼ·dᵢⱼ by, with N individuals in all.
    #[derive(Default)]
    Pairs for "--pairs" {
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
    Metric for "--metric" {
        /// Mean pairwise distance.
        #[default]
        Mpd = "mpd",
        /// Faith's phylogenetic diversity.
        Pd = "pd",
    }
}

/// One of several equal parts of a pair analysis, written `I/N` with I counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) part: u64,
    pub(crate) parts: u64,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let numbers = text.split_once('/').and_then(|(i, n)| number(i).zip(number(n)));
        match numbers {
            Some((part, parts)) if (1..=parts).contains(&part) => Ok(Self { part, parts }),
            _ => Err(Error::Options(format!(
                "--shard takes I/N with I from 1 to N, such as 2/10, not {}",
                quoted(text)
            ))),
        }
    }
}

/// The choices of an analysis; each field is the command-line option of that name.
///
/// Start from [`Options::default`]. An analysis refuses an option that it cannot honour.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Weight taxa by abundance.
    pub weighted: bool,
    /// The divisor of weighted MPD.
    pub pairs: Option<Pairs>,
    /// Leave the path to the root out of PD.
    pub no_root: bool,
    /// The null model.
    pub null: Null,
    /// Steps of a swap null for each draw; by default enough to mix the slowest sample.
    pub iterations: Option<u64>,
    /// How P values and quantiles are found.
    pub p_method: PMethod,
    /// The number of draws wherever a row is simulated.
    pub runs: Option<u64>,
    /// The seed of all draws.
    pub seed: u64,
    /// Probabilities whose null quantiles are added as columns `q0.025` and so on.
    pub quantiles: Vec<f64>,
    /// The measure for `moments`.
    pub metric: Metric,
    /// The rows of `moments`; by default every richness from 2.
    pub richness: Option<Vec<usize>>,
    /// Make `path_sums` give a row for each edge.
    pub edges: bool,
    /// Make βMNTD look past the taxon itself.
    pub exclude_conspecifics: bool,
    /// Raup-Crick on proportions, for uneven depth.
    pub relative: bool,
    /// Only pairs of samples within one of these groups.
    pub within: Option<Groups>,
    /// Only this part of the pairs.
    pub shard: Option<Shard>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            weighted: false,
            pairs: None,
            no_root: false,
            null: Null::default(),
            iterations: None,
            p_method: PMethod::default(),
            runs: None,
            seed: 1,
            quantiles: Vec::new(),
            metric: Metric::default(),
            richness: None,
            edges: false,
            exclude_conspecifics: false,
            relative: false,
            within: None,
            shard: None,
        }
    }
}

/// Far more draws than any run could finish; it keeps counts of draws within 32 bits.
const MOST_RUNS: u64 = 1_000_000_000;

impl Options {
    /// Checks the values, and refuses any option that was set and is not among `accepted`.
    ///
    /// `--runs` and `--seed` are accepted everywhere.
    pub(crate) fn check(&self, analysis: &str, accepted: &[&str]) -> Result<()> {
        let given = [
            ("--weighted", self.weighted),
            ("--pairs", self.pairs.is_some()),
            ("--no-root", self.no_root),
            ("--null", self.null != Null::default()),
            ("--iterations", self.iterations.is_some()),
            ("--p-method", self.p_method != PMethod::default()),
            ("--quantiles", !self.quantiles.is_empty()),
            ("--metric", self.metric != Metric::default()),
            ("--richness", self.richness.is_some()),
            ("--edges", self.edges),
            ("--exclude-conspecifics", self.exclude_conspecifics),
            ("--relative", self.relative),
            ("--within", self.within.is_some()),
            ("--shard", self.shard.is_some()),
        ];
        let refuse = |message: String| Err(Error::Options(message));
        if let Some((flag, _)) = given.iter().find(|(flag, set)| *set && !accepted.contains(flag)) {
            return refuse(format!("{flag} does not apply to {analysis}; leave it out"));
        }
        if self.runs.is_some_and(|runs| !(1..=MOST_RUNS).contains(&runs)) {
            return refuse(format!("--runs must be from 1 to {MOST_RUNS}"));
        }
        if self.iterations == Some(0) {
            return refuse("--iterations must be at least 1".into());
        }
        if let Some(wrong) = self.quantiles.iter().find(|&&p| !(p > 0.0 && p < 1.0)) {
            return refuse(format!("--quantiles must lie between 0 and 1, and {wrong} does not"));
        }
        Ok(())
    }
}
