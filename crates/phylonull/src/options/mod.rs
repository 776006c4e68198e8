//! The options of the statistics, and the way in which every crate declares its own.

mod choice;
mod declaration;
mod kinds;
mod value;

pub use declaration::{Declaration, Heading, Scope, declare};
pub use kinds::{Metric, Null, PMethod, Pairs, ProcessTest, Root, Shard, SmallBins};
pub use value::{OptionText, OptionValue, ValueForm, whole};

use self::Heading::{Measure, NullModel, Output, Running};
use crate::diagnostic::{Message, flag};
use crate::{Error, Groups, Result, message, options};

options! {
    /// The choices of an analysis; each field is the command-line option of that name.
    ///
    /// Start from [`Options::default`]. An analysis refuses an option that it cannot honour.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct Options {
        /// Weight taxa by abundance.
        weighted: bool = false,
            WEIGHTED = declare("weighted", Measure,
                "Weight taxa by abundance; the default is presence");
        /// The divisor of weighted MPD.
        pairs: Option<Pairs> = None,
            PAIRS = declare("pairs", Measure,
                "The pairs that weighted MPD averages over [default: all]")
                .takes("WHICH")
                .details("What weighted MPD averages over: `\"all\"` pairs of individuals, each \
                          with itself too (the default, as in picante); pairs of distinct \
                          `\"individuals\"`; or pairs from distinct `\"taxa\"`");
        /// The metric for `moments`.
        metric: Metric = Metric::Mpd,
            METRIC = declare("metric", Measure,
                "The measure [default: mpd, and for nst bray-curtis]")
                .details("The measure whose null is used")
                .takes("METRIC");
        /// Leave the path to the root out of PD.
        no_root: bool = false,
            NO_ROOT = declare("no-root", Measure, "Leave the path to the root out of PD");
        /// The rows of `moments`; by default every richness from 2.
        richness: Option<Vec<usize>> = None,
            RICHNESSES = declare("richness", Measure,
                "The rows, such as 2,5,10..20 [default: every richness from 2]")
                .takes("LIST")
                .details("The numbers of taxa to give rows for. The default is every one from 2");
        /// Make `path_sums` give a row for each edge.
        edges: bool = false,
            EDGES = declare("edges", Measure, "Give a row for each edge in place of the totals");
        /// Make βMNTD look past the taxon itself.
        exclude_conspecifics: bool = false,
            EXCLUDE_CONSPECIFICS = declare("exclude-conspecifics", Measure,
                "Look past the taxon itself for its nearest neighbour");
        /// Raup-Crick on proportions, for uneven depth.
        relative: bool = false,
            RELATIVE = declare("relative", Measure,
                "Raup-Crick on proportions, for samples of uneven depth");
        /// The fewest taxa of a bin.
        #[doc(hidden)]
        min_bin_size: Option<u64> = None,
            MIN_BIN_SIZE = declare("min-bin-size", Measure, "The fewest taxa of a bin [default: 24]")
                .takes("N");
        /// The distance within which relatives stay in one bin.
        #[doc(hidden)]
        bin_span: Option<f64> = None,
            BIN_SPAN = declare("bin-span", Measure,
                "The distance within which relatives stay in one bin [default: 0.2]")
                .takes("LENGTH");
        /// Where the tree is rooted before it is cut into bins.
        #[doc(hidden)]
        root: Option<Root> = None,
            ROOT = declare("root", Measure,
                "The root for cutting bins; auto takes the midpoint of an unrooted tree \
                 [default: auto]")
                .takes("WHERE");
        /// What becomes of bins that are too small.
        #[doc(hidden)]
        small_bins: Option<SmallBins> = None,
            SMALL_BINS = declare("small-bins", Measure,
                "What becomes of bins that are too small [default: merge]")
                .takes("WHAT");
        /// Give rows for each bin.
        #[doc(hidden)]
        by_bin: bool = false,
            BY_BIN = declare("by-bin", Output, "Give rows for each bin");
        /// Give a row for each pair.
        #[doc(hidden)]
        by_pair: bool = false,
            BY_PAIR = declare("by-pair", Output, "Give a row for each pair within a group");
        /// The resamples behind a summary's intervals.
        #[doc(hidden)]
        bootstrap: Option<u64> = None,
            BOOTSTRAP = declare("bootstrap", Output,
                "Add intervals to the summary, from so many resamples of each group's samples")
                .takes("N");
        /// The groups of summaries and figures.
        #[doc(hidden)]
        groups: Option<Groups> = None;
        /// Also send the rows that only the figure needs.
        #[doc(hidden)]
        for_figure: bool = false;
        /// The null model.
        null: Null = Null::Uniform,
            NULL = declare("null", NullModel, "What the null shuffles [default: uniform]")
                .takes("MODEL")
                .details("What the null shuffles. `\"uniform\"`, the default, permutes the pool's \
                          tip labels. `\"frequency\"` shuffles each taxon's abundances among the \
                          samples. `\"frequency-by-richness\"` draws common taxa more often, \
                          by `taxon_weights`. The others keep both margins of presence");
        /// Steps of a swap null for each draw; by default enough to mix the slowest sample.
        iterations: Option<u64> = None,
            ITERATIONS = declare("iterations", NullModel,
                "Steps of a swap null for each draw [default: enough to mix the slowest sample]")
                .takes("N");
        /// How P values and quantiles are found.
        p_method: PMethod = PMethod::Auto,
            P_METHOD = declare("p-method", NullModel,
                "How P values and quantiles are found [default: auto]")
                .takes("METHOD")
                .details("How P values and quantiles are found. `\"auto\"`, the default, takes for \
                          each row the cheapest method that is accurate there");
        /// How a pair is judged to be under selection.
        #[doc(hidden)]
        test: Option<ProcessTest> = None,
            TEST = declare("test", NullModel,
                "What decides on selection: the effect size, or the share of draws beyond the \
                 observed value")
                .takes("TEST");
        /// Probabilities whose null quantiles are added as columns `q0.025` and so on.
        quantiles: Vec<f64> = Vec::new(),
            QUANTILES = declare("quantiles", NullModel,
                "Add these quantiles of the null as columns, such as 0.025,0.975")
                .takes("LIST")
                .details("Probabilities whose null quantiles are added as columns, such as \
                          `q0.025`");
        /// The number of draws wherever a row is simulated.
        runs: Option<u64> = None,
            RUNS = declare("runs", NullModel, "The number of draws wherever a row is simulated")
                .takes("N")
                .details("The number of draws wherever a row is simulated. It forces no simulation")
                .tolerated();
        /// In place of the default number of draws where the accuracy bound does not apply, and
        /// on a matrix that is no tree's, where it is dear to keep.
        #[doc(hidden)]
        rough_runs: Option<u64> = None;
        /// Leave out the null.
        #[doc(hidden)]
        observed_only: bool = false;
        /// The seed of all draws.
        seed: u64 = 1,
            SEED = declare("seed", NullModel, "The seed of all draws [default: 1]")
                .takes("N")
                .tolerated();
        /// Only pairs of samples within one of these groups.
        within: Option<Groups> = None;
        /// Only this part of the pairs.
        shard: Option<Shard> = None,
            SHARD = declare("shard", Running, "Do only the I-th of N parts of the pairs")
                .takes("I/N")
                .details("Do only one part of the pairs: `\"2/10\"` is the second of ten. Give all \
                          parts one `seed`")
                .applies(Scope::Pairs);
    }
}

/// Far more draws than any run could finish; it keeps counts of draws within 32 bits.
const MOST_RUNS: u64 = 1_000_000_000;

const MOST_RESAMPLES: u64 = 100_000;

impl Options {
    pub(crate) fn check_values(&self) -> Result<()> {
        let (refuse, quantiles) =
            (|message: Message| Err(Error::options(message)), &self.quantiles);
        if self.runs.or(self.rough_runs).is_some_and(|runs| !(1..=MOST_RUNS).contains(&runs)) {
            return refuse(message![flag("runs"), " must be from 1 to {MOST_RUNS}"]);
        }
        if self.min_bin_size == Some(0) {
            return refuse(message![flag("min-bin-size"), " must be at least 1"]);
        }
        if self.bootstrap.is_some_and(|resamples| !(2..=MOST_RESAMPLES).contains(&resamples)) {
            return refuse(message![flag("bootstrap"), " must be from 2 to {MOST_RESAMPLES}"]);
        }
        if self.iterations == Some(0) {
            return refuse(message![flag("iterations"), " must be at least 1"]);
        }
        if let Some(wrong) = quantiles.iter().find(|&&p| !(p > 0.0 && p < 1.0)) {
            return refuse(message![
                flag("quantiles"),
                " must lie between 0 and 1, and {wrong} does not"
            ]);
        }
        if self.p_method == PMethod::None && !quantiles.is_empty() {
            return refuse(message![
                "null quantiles need a ",
                flag("p-method"),
                " other than none"
            ]);
        }
        match (1..quantiles.len()).find(|&place| quantiles[..place].contains(&quantiles[place])) {
            Some(place) => {
                refuse(message![flag("quantiles"), format!(" lists {} twice", quantiles[place])])
            }
            None => Ok(()),
        }
    }
}
