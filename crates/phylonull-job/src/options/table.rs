//! Every option: its name, its help, the analyses that take it, and where its value goes.

use phylonull::{Metric, Null, PMethod, Pairs};
use phylonull_io::{
    Decimal, MissingLengths, NegativeLengths, Orientation, Source, TableFormat, Unmatched,
};

use super::Setting;
use crate::Analysis::{self, *};
use crate::request::Sheet;

/// Lists options under their headings, each as
/// `"name" "PLACEHOLDER" in CHOICES, "help", for APPLIES, field = value;`.
macro_rules! settings {
    (|$request:ident, $value:ident| $($heading:literal {$(
        $name:literal $($placeholder:literal)? $(in $choices:expr)?, $help:literal,
        for $applies:expr, $field:expr;
    )+})+) => {
        &[$($(Setting {
            name: $name,
            placeholder: settings!(@first $(Some($placeholder),)? None),
            choices: settings!(@first $($choices,)? &[]),
            heading: $heading,
            help: $help,
            applies: $applies,
            store: |$request, $value| {
                $field;
                Ok(())
            },
        },)+)+]
    };
    (@first $first:expr $(, $rest:expr)?) => { $first };
}

fn always(_: Analysis) -> bool {
    true
}

fn tests_samples(analysis: Analysis) -> bool {
    analysis.has_row_per_sample() || analysis == Report
}

fn simulates(analysis: Analysis) -> bool {
    !matches!(analysis, PathSums | Check)
}

fn joins_tree_and_table(analysis: Analysis) -> bool {
    analysis.takes_tree() && analysis.needs_table()
}

/// Every option, in the order of the help pages.
pub static SETTINGS: &[Setting] = settings! { |request, value|
    "Measure" {
        "weighted", "Weight taxa by abundance; the default is presence",
            for |a| matches!(a, Mpd | Mntd | BetaMpd | BetaMntd | Assembly | Report),
            request.plan.options.weighted = value.switch()?;
        "pairs" "WHICH" in Pairs::NAMES, "The pairs that weighted MPD averages over [default: all]",
            for |a| matches!(a, Mpd | Report),
            request.plan.options.pairs = Some(value.parse()?);
        "metric" "METRIC" in Metric::NAMES, "The measure whose null is described [default: mpd]",
            for |a| a == Moments,
            request.plan.options.metric = value.parse()?;
        "no-root", "Leave the path to the root out of PD",
            for |a| matches!(a, Pd | Moments | Report),
            request.plan.options.no_root = value.switch()?;
        "richness" "LIST", "The rows, such as 2,5,10..20 [default: every richness from 2]",
            for |a| a == Moments,
            request.plan.options.richness = Some(value.richness()?);
        "edges", "Give a row for each edge in place of the totals",
            for |a| a == PathSums,
            request.plan.options.edges = value.switch()?;
        "exclude-conspecifics", "Look past the taxon itself for its nearest neighbour",
            for |a| matches!(a, BetaMntd | Assembly),
            request.plan.options.exclude_conspecifics = value.switch()?;
        "relative", "Raup-Crick on proportions, for samples of uneven depth",
            for |a| matches!(a, RaupCrick | Assembly),
            request.plan.options.relative = value.switch()?;
    }
    "Null model" {
        "pool" "POOL",
            "The taxa that the null draws from: tree, table, observed, or a file that lists them \
             [default: tree]",
            for joins_tree_and_table,
            request.inputs.pool = Some(value.pool()?);
        "null" "MODEL" in Null::NAMES, "What the null shuffles [default: uniform]",
            for tests_samples,
            request.plan.options.null = value.parse()?;
        "iterations" "N",
            "Steps of a swap null for each draw [default: enough to mix the slowest sample]",
            for tests_samples,
            request.plan.options.iterations = Some(value.whole()?);
        "p-method" "METHOD" in PMethod::NAMES,
            "How P values and quantiles are found [default: auto]",
            for |a| tests_samples(a) || matches!(a, Moments | BetaMpd),
            request.plan.options.p_method = value.parse()?;
        "quantiles" "LIST", "Add these quantiles of the null as columns, such as 0.025,0.975",
            for |a| a.has_row_per_sample() || a == Moments,
            request.plan.options.quantiles = value.probabilities()?;
        "runs" "N", "The number of draws wherever a row is simulated",
            for simulates,
            request.plan.options.runs = Some(value.whole()?);
        "seed" "N", "The seed of all draws [default: 1]",
            for simulates,
            request.plan.options.seed = value.whole()?;
    }
    "Groups of samples" {
        "metadata" "FILE", "A table of columns about the samples",
            for Analysis::needs_table,
            request.inputs.metadata = Some(Sheet::Source(Source::argument(value.path()?)));
        "pool-by" "COLUMN", "Let each group draw from the taxa observed in that group",
            for Analysis::needs_table,
            request.plan.pool_by = Some(value.name()?);
        "group-by" "COLUMN", "The groups of summaries and figures; changes no result",
            for Analysis::needs_table,
            request.plan.group_by = Some(value.name()?);
        "within" "COLUMN", "Compare only pairs within a group; changes no result",
            for Analysis::has_row_per_pair,
            request.plan.within = Some(value.name()?);
        "map" "X,Y", "Draw a map from these two columns",
            for |a| a == Report,
            request.plan.map = Some(value.two_names()?);
    }
    "Trees" {
        "trees" "LIST", "The trees to use of a file of several, such as 1,101..200 [default: all]",
            for |a| a.takes_tree() && a != Check,
            request.plan.trees = Some(value.tree_numbers()?);
        "across-trees", "Give each row's median and 95% interval over the trees",
            for |a| a.has_row_per_sample() || matches!(a, BetaMpd | BetaMntd),
            request.plan.across_trees = value.switch()?;
        "missing-lengths" "LENGTH" in MissingLengths::NAMES, "The length of a branch that has none",
            for Analysis::takes_tree,
            request.plan.reading.missing_lengths = Some(value.parse()?);
        "negative-lengths" "RULE" in NegativeLengths::NAMES,
            "What to do with negative branch lengths [default: keep, with a warning]",
            for Analysis::takes_tree,
            request.plan.reading.negative_lengths = Some(value.parse()?);
    }
    "Reading" {
        "unmatched" "RULE" in Unmatched::NAMES,
            "What to do with taxa that the tree lacks [default: drop, unless they are over half]",
            for |a| a.takes_tree() && a.takes_table(),
            request.plan.reading.unmatched = Some(value.parse()?);
        "orientation" "WAY" in Orientation::NAMES, "Which way the table lies [default: detected]",
            for Analysis::takes_table,
            request.plan.reading.orientation = Some(value.parse()?);
        "table-format" "FORMAT" in TableFormat::NAMES,
            "The table's layout or separator [default: detected]",
            for Analysis::takes_table,
            request.plan.reading.table_format = Some(value.parse()?);
        "sheet" "SHEET", "The sheet of a workbook that holds the table, by name or number",
            for Analysis::takes_table,
            request.plan.reading.sheet = Some(value.name()?);
        "label" "LABEL", "The level of a mothur file",
            for Analysis::takes_table,
            request.plan.reading.label = Some(value.name()?);
        "decimal" "MARK" in Decimal::NAMES, "The decimal mark in tables [default: detected]",
            for Analysis::takes_table,
            request.plan.reading.decimal = Some(value.parse()?);
        "encoding" "NAME", "The encoding of text files, such as windows-1252 [default: detected]",
            for always,
            request.plan.reading.encoding = Some(value.parse()?);
    }
    "Output" {
        "output" "FILE", "Write the result there, as .tsv, .csv, .json or .xlsx, optionally .gz",
            for always,
            request.plan.output = Some(value.path()?);
        "plot" "FILE", "Also draw the result, as .svg or .png",
            for |a| !matches!(a, PathSums | Check | Report),
            request.plan.plot = Some(value.path()?);
        "matrix" "COLUMN", "Give this column as a square matrix of samples",
            for Analysis::has_row_per_pair,
            request.plan.matrix = Some(value.name()?);
        "summary", "Give each process's share of the pairs, in each group of --group-by",
            for |a| a == Assembly,
            request.plan.summary = value.switch()?;
    }
    "Running" {
        "shard" "I/N", "Do only the I-th of N parts of the pairs",
            for Analysis::has_row_per_pair,
            request.plan.options.shard = Some(value.parse()?);
        "threads" "N", "The number of threads; changes no result [default: every core]",
            for always,
            request.plan.threads = Some(value.threads()?);
        "quiet", "Leave out the lines on what was read and the progress bar; warnings stay",
            for always,
            request.plan.quiet = value.switch()?;
    }
};
