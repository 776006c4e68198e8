//! What the analyses with a row for each pair of samples share.

use crate::columns::shared::PAIR;
use crate::columns::{ColumnSpec, Layout};

/// The end of the refusal of `--null` and `--iterations`.
pub(super) const FIXED_NULL: &str = ", whose null is fixed";

/// The end of the refusal of `--p-method`.
pub(super) const SIMULATES: &str = ", which always simulates";

/// The end of the refusal of `--pool`.
pub(super) const OBSERVED_POOL: &str = ", whose pool is the taxa that occur";

/// The help of an effect size.
pub(super) const NOT_NEGATED: &str = "(observed - the null's mean) / its standard deviation. It is \
                                      not negated, so positive means more turnover than chance.";

pub(super) const fn layout(values: &'static [&'static [ColumnSpec]]) -> Layout {
    Layout { row: "pair of samples", keys: PAIR, values }
}
