//! Figures of phylonull's results, and a report that holds them.
//!
//! A [`Figure`] is SVG text or PNG bytes, and needs no font on the reader's system. Ask
//! `phylonull-job` for one, or for the report; the functions here that draw them are its own, and
//! may change in any release.

mod draw;
mod figures;
mod report;
mod results;
mod words;

pub use draw::Figure;
#[doc(hidden)]
pub use figures::{HeatMap, bins_figure, moments_figure, sample_figure, shares_figure};
#[doc(hidden)]
pub use report::{Coordinates, NullDescription, ReportInput, report, report_quantiles};
#[doc(hidden)]
pub use results::band_quantiles;
