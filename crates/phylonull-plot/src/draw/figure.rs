//! A finished figure, as SVG or PNG.

use phylonull::{Error, Result};
use resvg::{tiny_skia, usvg};

/// 180 mm, the width of two columns in most journals.
pub(crate) const PAPER_WIDTH: f64 = 680.0;

const DOTS_PER_INCH: f32 = 300.0;

/// A finished figure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Figure {
    pub(super) svg: String,
}

impl Figure {
    /// The figure as an SVG document, 180 mm wide, with its lettering in outlines.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The figure as a PNG file at 300 dots per inch.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.rasterise().map_err(|cause| Error::Data(format!("cannot draw the PNG: {cause}")))
    }

    fn rasterise(&self) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        // No other font can supply missing letters here, so their boxes are shown.
        let svg = self.svg.replace(INCOMPLETE_OUTLINES, "<g");
        let tree =
            usvg::Tree::from_str(&svg, &usvg::Options::default(), &usvg::Resolvers::default())?;
        let zoom = DOTS_PER_INCH / 96.0;
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|s| (s * zoom) as u32);
        let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or("it is too large")?;
        resvg::render(&tree, tiny_skia::Transform::from_scale(zoom, zoom), &mut pixmap.as_mut());

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
        let unit = png::Unit::Meter;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit,
        }));
        encoder.set_color(png::ColorType::Rgb);
        let opaque = pixmap.pixels().iter().flat_map(|dot| [dot.red(), dot.green(), dot.blue()]);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&opaque.collect::<Vec<u8>>())?;
        writer.finish()?;
        Ok(file)
    }
}

/// Opens the outlines of a label with letters that the font lacks; the reader's fonts set it.
pub(super) const INCOMPLETE_OUTLINES: &str = r#"<g display="none""#;
