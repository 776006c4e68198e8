//! The words for each reason that a P value needs care.

use std::collections::BTreeMap;

use crate::PMethod;
use crate::nulls::{Caveat, FEWEST_ACCURATE_RUNS};

pub(crate) const CONSTANT_NULL: &str = "the null cannot vary";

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
pub(super) fn warnings(
    caveats: impl Iterator<Item = Caveat>,
    rows: usize,
    method: PMethod,
) -> Vec<String> {
    let mut counts = BTreeMap::new();
    caveats.for_each(|caveat| *counts.entry(caveat).or_insert(0) += 1);
    let warning = |(caveat, count): (Caveat, usize)| {
        let some = format!("{count} of {rows} rows");
        Some(match caveat {
            Caveat::UnsafeCurve => format!(
                "--p-method {method} is unsafe for {some}, whose null may be far from that curve; \
                 --p-method auto uses no curve there"
            ),
            Caveat::Unconverged => format!(
                "the exact series did not converge for {some}, as happens where the null has few \
                 distinct values; they were simulated instead"
            ),
            Caveat::CoarseDates => format!(
                "the tree is dated, but its lengths are rounded too coarsely for the exact null of \
                 {some}, whose moments come from draws instead; more decimals would make them exact"
            ),
            Caveat::FewRuns => format!(
                "{some} were simulated with too few draws to be within 5% at P = 0.025; leave out \
                 --runs, or give at least {FEWEST_ACCURATE_RUNS}"
            ),
            Caveat::TooSkewed | Caveat::BeyondCurve | Caveat::NoDraws => return None,
        })
    };
    counts.into_iter().filter_map(warning).collect()
}
