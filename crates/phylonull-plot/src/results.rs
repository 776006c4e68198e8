//! The rows of `mpd`, `mntd` and `pd`, and the verdict on each.

use std::collections::HashMap;

use phylonull::{Dataset, Error, Frame, Groups, Null, Options, PMethod, Result};

/// The level of `p_two_sided` and `q_value` below which a sample is called significant.
pub(crate) const ALPHA: f64 = 0.05;
/// The effect size beyond which the normal rule calls a sample significant.
pub(crate) const NORMAL_LIMIT: f64 = 1.96;

/// What to put in [`Options::quantiles`] for an analysis whose result goes to
/// [`sample_figure`](crate::sample_figure): the two ends of the null's 95% band, or nothing when
/// there are no P values. The analysis then adds the columns `q0.025` and `q0.975`.
pub fn band_quantiles(options: &Options) -> Vec<f64> {
    if options.p_method == PMethod::None { Vec::new() } else { vec![0.025, 0.975] }
}

/// A measure of one sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Mpd,
    Mntd,
    Pd,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Mpd, Self::Mntd, Self::Pd];

    pub fn column(self) -> &'static str {
        ["mpd", "mntd", "pd"][self as usize]
    }

    pub fn acronym(self) -> &'static str {
        ["MPD", "MNTD", "PD"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Mean pairwise distance", "Mean nearest taxon distance", "Phylogenetic diversity"]
            [self as usize]
    }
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
    pub verdict: Significance,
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
        self.verdict != Significance::Untested && self.verdict != by_rule
    }
}

/// A result of `mpd`, `mntd` or `pd`, with what a figure needs to know of its analysis.
pub(crate) struct Results<'a> {
    pub measure: Measure,
    pub rows: Vec<ResultRow>,
    pub samples: &'a [String],
    pub groups: Option<&'a Groups>,
    pub options: &'a Options,
    /// Whether samples of equal richness have the same null.
    pub shares_nulls: bool,
}

impl<'a> Results<'a> {
    pub fn new(
        frame: &Frame,
        data: &'a Dataset,
        options: &'a Options,
        groups: Option<&'a Groups>,
    ) -> Result<Self> {
        let samples = data.table().samples();
        check_groups(groups, samples.len())?;
        let measure = Measure::ALL.into_iter().find(|one| frame.values(one.column()).is_some());
        let measure = measure.ok_or_else(|| lacks("mpd, mntd or pd"))?;
        let names = frame.text("sample").ok_or_else(|| lacks("sample"))?;
        let richness = frame.counts("richness").ok_or_else(|| lacks("richness"))?;
        let (values, ses) = (numbers(frame, measure.column())?, numbers(frame, "ses")?);
        let (means, sds) = (numbers(frame, "null_mean")?, numbers(frame, "null_sd")?);
        let optional = |name| {
            let cells = frame.numbers(name);
            move |row: usize| cells.map_or(f64::NAN, |cells| cells[row])
        };
        let [low, high, p, p_lower, p_upper] =
            ["q0.025", "q0.975", "p_two_sided", "p_lower", "p_upper"].map(optional);
        let verdict = |row: usize| match p(row) {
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
                band: [low(row), high(row)],
                verdict: verdict(row),
            })
        });
        let shares_nulls = !options.weighted
            && options.null == Null::Uniform
            && data.pool_sizes().len() == 1
            // More rows than samples come from several trees.
            && frame.rows() <= samples.len();
        let rows = rows.collect::<Result<_>>()?;
        Ok(Self { measure, rows, samples, groups, options, shares_nulls })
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

pub(crate) fn numbers<'a>(frame: &'a Frame, name: &str) -> Result<&'a [f64]> {
    frame.numbers(name).ok_or_else(|| lacks(name))
}

pub(crate) fn lacks(column: &str) -> Error {
    Error::Options(format!("--plot cannot draw this result, which has no column {column}"))
}
