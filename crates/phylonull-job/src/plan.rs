//! What is done with the input: the analysis, and the options of every layer.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use phylonull::columns::Layout;
use phylonull::description::{Condition, Description};
use phylonull::options::Heading::{Groups, Output, Running, Trees};
use phylonull::options::{OptionText, OptionValue, SEED, Scope, ValueForm, declare, whole};
use phylonull::{Options, PMethod, options};
use phylonull_io::InputOptions;

use crate::Analysis;

const MOST_THREADS: u64 = 1024;

options! {
    #[derive(Debug)]
    pub(crate) struct Plan {
        analysis: Analysis = Analysis::ALL[0];
        options: Options = Options::default();
        reading: InputOptions = InputOptions::default();
        /// Whether the figure is wanted, with a file or without.
        draws_figure: bool = false;
        /// It gives plain rows, to which a later run gives the form that was asked for.
        is_part: bool = false;
        metadata_id: Option<ColumnName> = None,
            METADATA_ID = declare("metadata-id", Groups,
                "The metadata's column of sample names [default: detected]")
                .takes("COLUMN")
                .applies(Scope::Samples);
        pool_by: Option<ColumnName> = None,
            POOL_BY = declare("pool-by", Groups,
                "Let each group draw from the taxa observed in that group")
                .takes("COLUMN")
                .details("A column of `metadata`. Each group draws from the taxa observed in that \
                          group")
                .applies(Scope::Samples);
        group_by: Option<ColumnName> = None,
            GROUP_BY = declare("group-by", Groups,
                "The groups of summaries, figures and stochasticity ratios")
                .takes("COLUMN")
                .details("A column of `metadata`, whose groups divide summaries and figures")
                .applies(Scope::Samples);
        within: Option<ColumnName> = None,
            WITHIN = declare("within", Groups,
                "Compare only pairs within a group; changes no result")
                .takes("COLUMN")
                .details("A column of `metadata`. Only pairs within a group are compared")
                .applies(Scope::Pairs);
        map: Option<[String; 2]> = None,
            MAP = declare("map", Groups, "Draw a map from these two columns")
                .takes("X,Y")
                .details("Two columns of `metadata`, from which to draw a map")
                .applies(Scope::Report);
        trees: Option<Ranges> = None,
            TREES = declare("trees", Trees,
                "The trees to use of a file of several, such as 1,101..200 [default: all]")
                .takes("LIST")
                .details("The trees to use of several, numbered from 1. The default is all")
                .applies(Scope::EachTree);
        across_trees: bool = false,
            ACROSS_TREES = declare("across-trees", Trees,
                "Give each row's median and 95% interval over the trees")
                .applies(Scope::TestsOnTrees);
        output: Option<PathBuf> = None,
            OUTPUT = declare("output", Output,
                "Write the result there, as .tsv, .csv, .json or .xlsx, optionally .gz")
                .takes("FILE")
                .details("Also write the result there: rows as .tsv, .csv, .json or .xlsx, \
                          optionally .gz, and a page as .html")
                .applies(Scope::Always);
        plot: Option<PathBuf> = None,
            PLOT = declare("plot", Output, "Also draw the result, as .svg or .png")
                .takes("FILE")
                .applies(Scope::Figure);
        matrix: Option<String> = None,
            MATRIX = declare("matrix", Output, "Give this column as a square matrix of samples")
                .takes("COLUMN")
                .applies(Scope::RowPerPair);
        summary: bool = false,
            SUMMARY = declare("summary", Output,
                "Give each process's share in each group of --group-by")
                .details("Give each process's share in each group of `group_by`")
                .applies(Scope::Summary);
        threads: Option<Threads> = None,
            THREADS = declare("threads", Running,
                "The number of threads; changes no result [default: every core]")
                .takes("N")
                .applies(Scope::Always);
        quiet: bool = false,
            QUIET = declare("quiet", Running,
                "Leave out the lines on what was read and the progress bar; warnings stay")
                .applies(Scope::Always);
    }
}

impl Plan {
    pub fn description(&self) -> &'static Description {
        self.analysis.description()
    }

    pub fn uses_abundances(&self) -> bool {
        self.options.weighted || self.description().is_always_weighted
    }

    pub fn has_null(&self) -> bool {
        let description = self.description();
        description.takes(&SEED)
            && (self.options.p_method != PMethod::None || description.has_null_without_p)
    }

    pub fn wants_figure(&self) -> bool {
        self.draws_figure || self.plot.is_some()
    }

    /// The rows that reach the figure.
    pub fn figure_layout(&self) -> &'static Layout {
        self.description().figure_rows.as_ref().unwrap_or(self.layout())
    }

    /// The rows that reach the caller.
    pub fn layout(&self) -> &'static Layout {
        let description = self.description();
        let given = [self.options.values(), self.values()].concat();
        let holds = |&(name, value): &Condition| {
            given.iter().any(|set| set.0.name == name && value.is_none_or(|value| set.1 == value))
        };
        let layouts = description.layouts().into_iter();
        layouts
            .rev()
            .find(|(when, _)| when.iter().all(holds))
            .map_or(&description.layout, |found| found.1)
    }
}

/// The name of a column of the metadata.
#[derive(Debug)]
pub(crate) struct ColumnName(pub String);

impl OptionValue for ColumnName {
    const FORM: ValueForm = ValueForm::Column;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        String::parse(text).map(Self)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Threads(pub usize);

impl OptionValue for Threads {
    const FORM: ValueForm = ValueForm::Whole;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        let threads = whole(text.str()?).filter(|threads| (1..=MOST_THREADS).contains(threads));
        let wrong = || text.wrong(&format!("a number from 1 to {MOST_THREADS}"));
        Ok(Self(threads.ok_or_else(wrong)? as usize))
    }
}

/// The numbers of some trees.
#[derive(Debug, Clone)]
pub(crate) struct Ranges(Vec<RangeInclusive<u64>>);

impl Ranges {
    pub fn contains(&self, number: u64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }

    pub fn last(&self) -> u64 {
        self.0.iter().map(|range| *range.end()).max().unwrap_or(0)
    }

    /// How many numbers it holds, once each.
    pub fn count(&self) -> u64 {
        let mut ranges = self.0.clone();
        ranges.sort_by_key(|range| *range.start());
        let add = |(count, last): (u64, u64), range: RangeInclusive<u64>| {
            (
                count + range.end().saturating_sub(last.max(range.start() - 1)),
                last.max(*range.end()),
            )
        };
        ranges.into_iter().fold((0, 0), add).0
    }

    pub fn has_several(&self) -> bool {
        let last = self.last();
        self.0.iter().any(|range| *range.start() < last)
    }
}

impl OptionValue for Ranges {
    const FORM: ValueForm = ValueForm::Numbers;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        let ranges = Self(text.ranges()?);
        if ranges.contains(0) { Err(text.wrong("numbers from 1")) } else { Ok(ranges) }
    }
}
