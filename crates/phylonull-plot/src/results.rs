//! The rows of an analysis of samples, and what the test says of each.

use std::collections::HashMap;

use phylonull::columns::{ColumnSpec, Layout, Role, quantile_name};
use phylonull::diagnostic::flag;
use phylonull::{Dataset, Error, Frame, Groups, Options, PMethod, Result, message};

/// The level of `p_two_sided` and `q_value` below which a sample is called significant.
pub(crate) const ALPHA: f64 = 0.05;
/// The effect size beyond which the normal rule calls a sample significant.
pub(crate) const NORMAL_LIMIT: f64 = 1.96;

/// The probabilities at the ends of the band that figures draw.
const BAND: [f64; 2] = [0.025, 0.975];

/// What to put in [`Options::quantiles`] for an analysis whose result goes to
/// [`sample_figure`](crate::sample_figure): the two ends of the null's 95% band, or nothing when
/// there are no P values.
pub fn band_quantiles(options: &Options) -> Vec<f64> {
    if options.p_method == PMethod::None { Vec::new() } else { BAND.into() }
}

/// What a test says of a sample, in the order in which marks are painted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Significance {
    /// There is no P value, or the null cannot vary.
    Untested,
    NotSignificant,
    Clustered,
    Overdispersed,
}

impl Significance {
    pub fn is_significant(self) -> bool {
        matches!(self, Self::Clustered | Self::Overdispersed)
    }
}

/// One row of a result; NaN is `NA`.
#[derive(Debug, Clone)]
pub(crate) struct ResultRow {
    /// The sample's place in the table.
    pub sample: usize,
    pub richness: u64,
    pub value: f64,
    pub null_mean: f64,
    pub null_sd: f64,
    pub ses: f64,
    /// The ends of the central 95% of the null.
    pub band: [f64; 2],
    pub significance: Significance,
}

impl ResultRow {
    /// A value of the measure in standard deviations from the null's mean.
    pub fn standardised(&self, value: f64) -> f64 {
        if self.null_sd > 0.0 { (value - self.null_mean) / self.null_sd } else { f64::NAN }
    }

    /// Whether the ±1.96 rule gives another verdict than the P value does.
    pub fn is_misjudged(&self) -> bool {
        let by_rule = match self.ses {
            ses if ses < -NORMAL_LIMIT => Significance::Clustered,
            ses if ses > NORMAL_LIMIT => Significance::Overdispersed,
            _ => Significance::NotSignificant,
        };
        self.significance != Significance::Untested && self.significance != by_rule
    }
}

/// The rows of an analysis of samples, with what a figure needs to know of its analysis.
pub(crate) struct Results<'a> {
    /// The column of the observed values.
    pub metric: &'static ColumnSpec,
    pub rows: Vec<ResultRow>,
    pub samples: &'a [String],
    pub groups: Option<&'a Groups>,
    pub options: &'a Options,
    /// Whether samples of equal richness have the same null.
    pub shares_nulls: bool,
}

impl<'a> Results<'a> {
    pub fn new(
        layout: &Layout,
        frame: &Frame,
        data: &'a Dataset,
        options: &'a Options,
        groups: Option<&'a Groups>,
    ) -> Result<Self> {
        let samples = data.table().samples();
        check_groups(groups, samples.len())?;
        let metric = layout.find(Role::Observed).ok_or_else(|| lacks(layout, Role::Observed))?;
        let (names, richness) =
            (text(layout, frame, Role::Sample)?, counts(layout, frame, Role::Richness)?);
        let numbers = |role| numbers(layout, frame, role);
        let (values, ses) = (numbers(Role::Observed)?, numbers(Role::EffectSize)?);
        let (means, sds) = (numbers(Role::NullMean)?, numbers(Role::NullSd)?);
        let cell =
            |cells: Option<&'_ [f64]>, row: usize| cells.map_or(f64::NAN, |cells| cells[row]);
        let band = BAND.map(|end| frame.numbers(&quantile_name(end)));
        let [p, p_lower, p_upper] = [Role::PTwoSided, Role::PLower, Role::PUpper].map(|role| {
            let cells = layout.numbers(frame, role);
            move |row| cell(cells, row)
        });
        let significance = |row: usize| match p(row) {
            p if p.is_nan() || ses[row].is_nan() => Significance::Untested,
            p if p >= ALPHA => Significance::NotSignificant,
            _ if p_lower(row) < p_upper(row) => Significance::Clustered,
            _ => Significance::Overdispersed,
        };
        let places = Places::new(samples);
        let rows = (0..frame.rows()).map(|row| {
            Ok(ResultRow {
                sample: places.of(&names[row])?,
                richness: richness[row].unwrap_or(0),
                value: values[row],
                null_mean: means[row],
                null_sd: sds[row],
                ses: ses[row],
                band: band.map(|cells| cell(cells, row)),
                significance: significance(row),
            })
        });
        let shares_nulls = !options.weighted
            && !options.null.shuffles_table()
            && data.pool_sizes().len() == 1
            // More rows than samples come from several trees.
            && frame.rows() <= samples.len();
        let rows = rows.collect::<Result<_>>()?;
        Ok(Self { metric, rows, samples, groups, options, shares_nulls })
    }

    /// The group of a row, or 0 without groups.
    pub fn group(&self, row: &ResultRow) -> usize {
        self.groups.map_or(0, |groups| groups.of_sample()[row.sample] as usize)
    }

    /// The curve that stands in for the null, if the user asked for one by name.
    pub fn fitted_curve(&self) -> Option<&'static str> {
        match self.options.p_method {
            PMethod::Pearson => Some("Pearson"),
            PMethod::SkewNormal => Some("skew-normal"),
            PMethod::Normal => Some("normal"),
            _ => None,
        }
    }
}

/// Finds samples by name.
#[derive(Debug, Clone)]
pub(crate) struct Places(HashMap<String, usize>);

impl Places {
    pub fn new(samples: &[String]) -> Self {
        Self(samples.iter().cloned().zip(0..).collect())
    }

    pub fn of(&self, name: &Option<String>) -> Result<usize> {
        let place = name.as_ref().and_then(|name| self.0.get(name)).copied();
        place.ok_or_else(|| Error::Data("the result names a sample that the table lacks".into()))
    }
}

pub(crate) fn check_groups(groups: Option<&Groups>, samples: usize) -> Result<()> {
    match groups {
        Some(groups) if groups.of_sample().len() != samples => {
            Err(Error::Data("each sample needs one group".into()))
        }
        _ => Ok(()),
    }
}

pub(crate) fn numbers<'a>(layout: &Layout, frame: &'a Frame, role: Role) -> Result<&'a [f64]> {
    layout.numbers(frame, role).ok_or_else(|| lacks(layout, role))
}

pub(crate) fn counts<'a>(
    layout: &Layout,
    frame: &'a Frame,
    role: Role,
) -> Result<&'a [Option<u64>]> {
    layout.counts(frame, role).ok_or_else(|| lacks(layout, role))
}

pub(crate) fn text<'a>(
    layout: &Layout,
    frame: &'a Frame,
    role: Role,
) -> Result<&'a [Option<String>]> {
    layout.text(frame, role).ok_or_else(|| lacks(layout, role))
}

pub(crate) fn lacks(layout: &Layout, role: Role) -> Error {
    let column =
        layout.find(role).map_or_else(|| format!("for {role:?}"), |column| column.name.into());
    Error::options(message![flag("plot"), " cannot draw this result, which has no column {column}"])
}
