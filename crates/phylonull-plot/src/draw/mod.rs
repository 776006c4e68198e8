//! The drawing kit: an SVG canvas with type, marks, axes and legends. Lengths are CSS pixels.

mod axes;
mod canvas;
mod figure;
mod font;
mod legend;
mod scale;
mod style;

pub(crate) use axes::{NamedRows, left_axis, left_margin, lower_axis};
pub(crate) use canvas::{Canvas, Label, MARGIN, Path};
pub use figure::Figure;
pub(crate) use figure::PAPER_WIDTH;
pub(crate) use font::{shortened, text_width};
pub(crate) use legend::{Key, legend};
pub(crate) use scale::{Scale, extent};
pub(crate) use style::{
    BAND, BLUE, Colour, GREY, INK, MUTED, Mark, MarkShape, Stroke, TEXT_SIZE, VERMILION, WHITE,
};
