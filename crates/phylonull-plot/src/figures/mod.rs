//! One module for each kind of figure.

mod bins;
pub(crate) mod effects;
mod heat_map;
mod marks;
mod moments;
mod richness;
mod shares;

pub use bins::bins_figure;
pub use heat_map::HeatMap;
pub use moments::moments_figure;
pub use shares::shares_figure;

use phylonull::columns::Layout;
use phylonull::{Dataset, Frame, Groups, Options, Result};

use crate::draw::{Figure, PAPER_WIDTH};
use crate::results::Results;

/// Draws the rows of an analysis of samples, given the data and options that it came from.
///
/// Each sample's value is shown against its richness, over the 95% band of the null if the frame
/// has the columns of [`band_quantiles`](crate::band_quantiles). Where samples of one richness have
/// different nulls, effect sizes are shown by group or by sample instead. That includes a frame
/// that holds the rows of several trees.
pub fn sample_figure(
    layout: &Layout,
    frame: &Frame,
    data: &Dataset,
    options: &Options,
    groups: Option<&Groups>,
) -> Result<Figure> {
    let results = Results::new(layout, frame, data, options, groups)?;
    Ok(match groups {
        Some(groups) if !results.shares_nulls => effects::by_group(&results, groups, PAPER_WIDTH),
        _ => against_null(&results, PAPER_WIDTH),
    })
}

/// Every sample beside the band of its own null.
pub(crate) fn against_null(results: &Results, width: f64) -> Figure {
    if results.shares_nulls {
        richness::by_richness(results, width)
    } else {
        effects::by_sample(results, width)
    }
}
