//! The columns of results, each with its role, so that nothing downstream has to know their names.

use crate::{Column, Frame};

/// What a column is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The number of the tree, where there are several.
    Tree,
    /// The sample.
    Sample,
    /// The earlier sample of a pair.
    FirstSample,
    /// The later one.
    SecondSample,
    /// A group of samples, or of pairs.
    Group,
    /// How many groups that is.
    Groups,
    /// A bin of related taxa.
    Bin,
    /// The number of taxa.
    Richness,
    /// The observed value of a metric.
    Observed,
    /// The null's mean.
    NullMean,
    /// Its standard deviation.
    NullSd,
    /// Its skewness.
    NullSkewness,
    /// Its excess kurtosis.
    NullKurtosis,
    /// The observed value in standard deviations from the null's mean.
    EffectSize,
    /// The negative of that.
    NegatedEffectSize,
    /// Its rank among the draws, from −1 to 1.
    RankIndex,
    /// P(null ≤ observed).
    PLower,
    /// P(null ≥ observed).
    PUpper,
    /// Twice the smaller of the two.
    PTwoSided,
    /// That, adjusted for the number of tests.
    QValue,
    /// How the P values were found.
    Method,
    /// The number of draws.
    Runs,
    /// A process of assembly.
    Process,
    /// The number of rows that a summary counts.
    Count,
    /// Their share of the group's.
    Share,
    /// A bin's share of the abundance.
    Weight,
    /// What a bin adds to a group's share.
    Contribution,
    /// Why a value is `NA` or needs care.
    Note,
    /// Anything that is only passed on: a taxon, a sum.
    Other,
}

impl Role {
    /// Whether `--across-trees` gives its median and interval. The null's description gets none.
    pub fn is_summarised(self) -> bool {
        use Role::*;
        matches!(self, Observed | EffectSize | NegatedEffectSize | PLower | PUpper | PTwoSided)
    }
}

/// One column of a result.
#[derive(Debug, Clone, Copy)]
pub struct ColumnSpec {
    /// Its header.
    pub name: &'static str,
    /// What it is for.
    pub role: Role,
    /// What it holds, for help pages.
    pub help: &'static str,
    /// What figures call it, such as "MPD".
    pub label: &'static str,
    /// The same in full, such as "Mean pairwise distance".
    pub title: &'static str,
    /// Its value between a sample and itself, for the diagonal of `--matrix`. NaN is `NA`.
    pub diagonal: f64,
}

/// A column that no figure names, with no value on a diagonal.
pub const fn column(name: &'static str, role: Role, help: &'static str) -> ColumnSpec {
    ColumnSpec { name, role, help, label: name, title: name, diagonal: f64::NAN }
}

impl ColumnSpec {
    /// Sets what figures call it, in short and in full.
    pub const fn called(self, label: &'static str, title: &'static str) -> Self {
        Self { label, title, ..self }
    }

    /// Gives it a diagonal of zeros, which readers of distance matrices demand.
    pub const fn distance(self) -> Self {
        Self { diagonal: 0.0, ..self }
    }

    /// The column with these real numbers.
    pub fn numbers(&self, cells: impl IntoIterator<Item = f64>) -> Column {
        Column::numbers(self.name, cells)
    }

    /// The column with these whole numbers.
    pub fn counts(&self, cells: impl IntoIterator<Item: Into<Option<u64>>>) -> Column {
        Column::counts(self.name, cells)
    }

    /// The column with this text.
    pub fn text(&self, cells: impl IntoIterator<Item: Into<Option<String>>>) -> Column {
        Column::text(self.name, cells)
    }
}

/// The name of the column that holds a quantile of the null.
pub fn quantile_name(probability: f64) -> String {
    format!("q{probability}")
}

/// The columns of one kind of row.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// What there is a row for, such as "pair of samples".
    pub row: &'static str,
    /// The columns that tell the rows apart. They come first.
    pub keys: &'static [ColumnSpec],
    /// The rest, in runs that analyses can share.
    pub values: &'static [&'static [ColumnSpec]],
}

/// The figures of `--plot`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FigureKind {
    /// Each sample against its null.
    Samples,
    /// The null's shape against richness.
    Moments,
    /// A heat map of pairs.
    Pairs,
    /// The shares of the processes in each group.
    Shares,
    /// Those, and the processes of each bin.
    Bins,
}

impl Layout {
    /// Every column, in order.
    pub fn columns(&self) -> impl Iterator<Item = &'static ColumnSpec> + Clone + use<> {
        self.keys.iter().chain(self.values.iter().copied().flatten())
    }

    /// The first column with this role.
    pub fn find(&self, role: Role) -> Option<&'static ColumnSpec> {
        self.columns().find(|column| column.role == role)
    }

    /// That column's numbers in a result.
    pub fn numbers<'a>(&self, rows: &'a Frame, role: Role) -> Option<&'a [f64]> {
        rows.numbers(self.find(role)?.name)
    }

    /// That column's whole numbers in a result.
    pub fn counts<'a>(&self, rows: &'a Frame, role: Role) -> Option<&'a [Option<u64>]> {
        rows.counts(self.find(role)?.name)
    }

    /// That column's text in a result.
    pub fn text<'a>(&self, rows: &'a Frame, role: Role) -> Option<&'a [Option<String>]> {
        rows.text(self.find(role)?.name)
    }

    /// Whether its keys have just these roles.
    pub fn is_keyed_by(&self, roles: &[Role]) -> bool {
        self.keys.iter().map(|key| &key.role).eq(roles)
    }

    /// The figure that its columns allow.
    pub fn figure(&self) -> Option<FigureKind> {
        use Role::*;
        let has = |role| self.find(role).is_some();
        if self.is_keyed_by(&[Sample]) && has(EffectSize) {
            Some(FigureKind::Samples)
        } else if self.is_keyed_by(&[Richness]) && has(NullSd) {
            Some(FigureKind::Moments)
        } else if self.is_keyed_by(&[FirstSample, SecondSample]) {
            self.index_of_pairs().map(|_| FigureKind::Pairs)
        } else if self.is_keyed_by(&[Group, Bin]) {
            Some(FigureKind::Bins)
        } else {
            self.is_keyed_by(&[Group, Process]).then_some(FigureKind::Shares)
        }
    }

    /// The column that a heat map shows.
    pub fn index_of_pairs(&self) -> Option<&'static ColumnSpec> {
        [Role::Process, Role::EffectSize, Role::RankIndex].into_iter().find_map(|r| self.find(r))
    }
}

/// The columns that several analyses have.
#[allow(missing_docs, reason = "each holds its own help")]
pub mod shared {
    use super::Role::*;
    use super::{ColumnSpec, column};

    pub const TREE: ColumnSpec = column("tree", Tree, "The tree's number, if there are several.");
    pub const SAMPLE: ColumnSpec = column("sample", Sample, "The sample.");
    pub const PAIR: &[ColumnSpec] = &[
        column("sample_a", FirstSample, "The sample that comes first in the table."),
        column("sample_b", SecondSample, "The other sample."),
    ];
    pub const RICHNESS: ColumnSpec = column("richness", Richness, "The number of taxa.");
    pub const NULL_MEAN: ColumnSpec = column("null_mean", NullMean, "The mean of the null.");
    pub const NULL_SD: ColumnSpec = column("null_sd", NullSd, "Its standard deviation.");
    pub const MOMENTS: &[ColumnSpec] = &[
        NULL_MEAN,
        NULL_SD,
        column("null_skewness", NullSkewness, "Its skewness."),
        column("null_kurtosis", NullKurtosis, "Its kurtosis, less the normal's 3."),
    ];
    pub const SES: ColumnSpec = column("ses", EffectSize, "(observed - `null_mean`) / `null_sd`.");
    pub const P_VALUES: &[ColumnSpec] = &[
        column("p_lower", PLower, "The chance of a value so low. A tie counts in both tails."),
        column("p_upper", PUpper, "The chance of a value so high."),
        column("p_two_sided", PTwoSided, "Twice the smaller of the two."),
    ];
    pub const Q_VALUE: ColumnSpec =
        column("q_value", QValue, "Its Benjamini-Hochberg adjustment over the samples.");
    pub const METHOD: ColumnSpec = column("p_method", Method, "The method that the row used.");
    pub const DRAWS: ColumnSpec = column("runs", Runs, "The number of draws, if it simulated.");
    pub const NOTE: ColumnSpec = column("note", Note, "Why a value is NA or needs care.");
}
