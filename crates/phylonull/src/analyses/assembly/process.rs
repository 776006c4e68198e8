//! The process that βNTI and Raup-Crick point to, by the limits of Stegen et al. (2013).

use crate::columns::{ColumnSpec, Role, column};
use crate::inference::tails::Tails;

const SELECTION_LIMIT: f64 = 2.0;

const SELECTION_LEVEL: f64 = 0.025;

const DISPERSAL_LIMIT: f64 = 0.95;

pub(crate) const PROCESS: ColumnSpec = column("process", Role::Process, "The process of assembly.");

/// The values of the `process` column.
pub(crate) const PROCESSES: [&str; 5] = [
    "variable_selection",
    "homogeneous_selection",
    "dispersal_limitation",
    "homogenizing_dispersal",
    "undominated",
];

/// Whether a test finds its value too high, and too low.
pub(crate) type Verdict = [bool; 2];

pub(crate) fn by_effect_size(beta_nti: f64) -> Verdict {
    [beta_nti > SELECTION_LIMIT, beta_nti < -SELECTION_LIMIT]
}

pub(super) fn by_confidence(tails: Tails) -> Verdict {
    [tails.upper, tails.lower].map(|p| p <= SELECTION_LEVEL)
}

/// The place in [`PROCESSES`], from the tests on the tree and on the abundances.
pub(crate) fn place_of_process(selection: Verdict, dispersal: Verdict) -> usize {
    [selection, dispersal].as_flattened().iter().position(|&holds| holds).unwrap_or(4)
}

pub(crate) fn by_raup_crick(rc_bray: f64) -> Verdict {
    [rc_bray > DISPERSAL_LIMIT, rc_bray < -DISPERSAL_LIMIT]
}

pub(crate) fn process(selection: Verdict, rc_bray: f64) -> &'static str {
    PROCESSES[place_of_process(selection, by_raup_crick(rc_bray))]
}
