//! The words for each reason that a P value needs care.

use std::collections::BTreeMap;

use super::costs::FEWEST_ACCURATE_RUNS;
use crate::diagnostic::{FlagValue, Warning, flag};
use crate::{PMethod, message};

pub(crate) const CONSTANT_NULL: &str = "the null cannot vary";

/// The note of a sample that differs from a value which has nearly all the probability.
pub(crate) const NEARLY_CONSTANT_NULL: &str = "the null varies too seldom to give an effect size";

/// What a row's `note` says.
pub(crate) fn note(caveat: Caveat) -> &'static str {
    match caveat {
        Caveat::UnsafeCurve => "the fitted curve may be far from the true null",
        Caveat::TooSkewed => "too skewed for a skew-normal curve, so the nearest was used",
        Caveat::BeyondCurve => "beyond the end of the fitted curve",
        Caveat::Unconverged => "simulated, as the exact series did not converge",
        Caveat::CoarseDates => "simulated, as the tree's lengths are rounded too coarsely",
        Caveat::FewRuns => "too few runs for an accurate P value",
        Caveat::NoDraws => "no draw had two taxa",
    }
}

/// One warning for each kind of caveat, which counts the rows that have it.
pub(crate) fn warnings(
    caveats: impl Iterator<Item = Caveat>,
    rows: usize,
    method: PMethod,
) -> Vec<Warning> {
    let mut counts = BTreeMap::new();
    caveats.for_each(|caveat| *counts.entry(caveat).or_insert(0) += 1);
    let warning = |(caveat, count): (Caveat, usize)| {
        let some = format!("{count} of {rows} rows");
        Some(match caveat {
            Caveat::UnsafeCurve => message![
                flag("p-method").is(method),
                " is unsafe for {some}, whose null may be far from that curve; ",
                flag("p-method").is("auto"),
                " uses no curve there"
            ]
            .warning("unsafe-curve"),
            Caveat::Unconverged => Warning::new(
                "unconverged",
                format!(
                    "the exact series did not converge for {some}, as happens where the null has \
                     few distinct values; they were simulated instead"
                ),
            ),
            Caveat::CoarseDates => Warning::new(
                "coarse-dates",
                format!(
                    "the tree is dated, but its lengths are rounded too coarsely for the exact \
                     null of {some}, whose moments come from draws instead; more decimals would \
                     make them exact"
                ),
            ),
            Caveat::FewRuns => message![
                "{some} were simulated with too few draws to be within 5% at P = 0.025; ",
                flag("runs").with(FlagValue::AtLeast(FEWEST_ACCURATE_RUNS)),
            ]
            .warning("too-few-runs"),
            Caveat::TooSkewed | Caveat::BeyondCurve | Caveat::NoDraws => return None,
        })
    };
    counts.into_iter().filter_map(warning).collect()
}

/// Why a P value needs care.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Caveat {
    /// A curve was asked for by name where it may break the accuracy bound.
    UnsafeCurve,
    /// The skewness is beyond any skew-normal curve.
    TooSkewed,
    /// The observed value lies where the fitted curve has no mass.
    BeyondCurve,
    /// `exact` was asked for and did not converge.
    Unconverged,
    /// The rounding of a dated tree is too coarse for exact moments.
    CoarseDates,
    /// `--runs` is too low for the accuracy bound.
    FewRuns,
    /// Every draw of a table null had under two taxa.
    NoDraws,
}

/// Below this many runs, standard deviations and tails of the draws are mostly noise.
const FEW_RUNS: u64 = 99;

pub(crate) fn few_runs_warning(runs: u64) -> Option<Warning> {
    (runs < FEW_RUNS).then(|| {
        message![
            flag("runs").with(FlagValue::Number(runs)),
            " is too few to trust what comes from the draws; 999 is usual"
        ]
        .warning("too-few-runs")
    })
}

/// For the pairs whose named curve is unsafe. Their draws are too few for the accuracy bound.
pub(crate) fn unsafe_pairs_warning(pairs: usize, method: PMethod, runs: u64) -> Option<Warning> {
    (pairs > 0).then(|| {
        message![
            flag("p-method").is(method),
            " is unsafe for {pairs} of the rows, as their notes say; ",
            flag("p-method").is("auto"),
            " simulates those, with {runs} draws unless ",
            flag("runs"),
            " gives more"
        ]
        .warning("unsafe-curve")
    })
}
