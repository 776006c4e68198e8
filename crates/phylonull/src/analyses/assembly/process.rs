//! The process that βNTI and Raup-Crick point to, by the limits of Stegen et al. (2013).

use crate::columns::{ColumnSpec, Role, column};

const SELECTION_LIMIT: f64 = 2.0;

const DISPERSAL_LIMIT: f64 = 0.95;

pub(super) const PROCESS: ColumnSpec = column("process", Role::Process, "The process of assembly.");

/// The values of the `process` column.
pub(crate) const PROCESSES: [&str; 5] = [
    "variable_selection",
    "homogeneous_selection",
    "dispersal_limitation",
    "homogenizing_dispersal",
    "undominated",
];

pub(crate) fn process(beta_nti: f64, rc_bray: f64) -> Option<&'static str> {
    let tests = [
        beta_nti > SELECTION_LIMIT,
        beta_nti < -SELECTION_LIMIT,
        rc_bray > DISPERSAL_LIMIT,
        rc_bray < -DISPERSAL_LIMIT,
        true,
    ];
    let first = tests.iter().position(|&holds| holds).filter(|_| !beta_nti.is_nan());
    first.map(|place| PROCESSES[place])
}
