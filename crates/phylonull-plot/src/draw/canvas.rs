//! An SVG document under construction. It is drawn from the top down, so its height comes last.

use std::{collections::BTreeMap, fmt::Write};

use super::figure::INCOMPLETE_OUTLINES;
use super::font::TextLine;
use super::style::{Colour, INK, MUTED, Mark, Stroke, TEXT_SIZE, TITLE_SIZE, WHITE};
use super::{Figure, font, text_width};
use crate::words::escaped;

/// The clear space around a figure.
pub(crate) const MARGIN: f64 = 10.0;

/// Path data. Points that are not finite break the line.
#[derive(Debug, Default)]
pub(crate) struct Path(String);

impl Path {
    pub fn through(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut path = Self::default();
        path.line(points);
        path
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        let mut command = 'M';
        for (x, y) in points {
            if x.is_finite() && y.is_finite() {
                let _ = write!(self.0, "{command}{} {}", tidy(x), tidy(y));
                command = 'L';
            } else {
                command = 'M';
            }
        }
    }

    pub fn rectangle(&mut self, [left, right]: [f64; 2], [top, bottom]: [f64; 2]) {
        if [left, right, top, bottom].iter().all(|edge| edge.is_finite()) {
            let [left, right, top, bottom] = [left, right, top, bottom].map(tidy);
            let _ = write!(self.0, "M{left} {top}H{right}V{bottom}H{left}Z");
        }
    }
}

/// A tenth of a pixel is finer than print resolves.
fn tidy(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}

/// How a line of text is set. It is centred on its point across the direction of reading.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    pub size: f64,
    pub colour: Colour,
    /// The share of the text's width that comes before the point.
    pub anchor: f64,
    /// Whether it reads upwards.
    pub is_rotated: bool,
}

impl Label {
    pub const TEXT: Self = Self { size: TEXT_SIZE, colour: INK, anchor: 0.0, is_rotated: false };
    pub const QUIET: Self = Self { colour: MUTED, ..Self::TEXT };
    pub const TITLE: Self = Self { size: TITLE_SIZE, anchor: 0.5, ..Self::TEXT };

    pub const fn centred(self) -> Self {
        Self { anchor: 0.5, ..self }
    }

    pub const fn ending(self) -> Self {
        Self { anchor: 1.0, ..self }
    }

    pub const fn upwards(self) -> Self {
        Self { is_rotated: true, ..self }
    }
}

pub(crate) struct Canvas {
    pub width: f64,
    body: String,
    /// Outlines by id. An id always means the same outline, so figures can share a page.
    outlines: BTreeMap<String, String>,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, body: String::new(), outlines: BTreeMap::new() }
    }

    pub fn fill(&mut self, path: &Path, colour: Colour) {
        self.path(path, &format!(r#"fill="{colour}""#));
    }

    /// Fills rectangles that abut, without the seams that smoothing would leave between them.
    pub fn tile(&mut self, path: &Path, colour: Colour) {
        self.path(path, &format!(r#"fill="{colour}" shape-rendering="crispEdges""#));
    }

    pub fn rectangle(&mut self, xs: [f64; 2], ys: [f64; 2], colour: Colour) {
        let mut path = Path::default();
        path.rectangle(xs, ys);
        self.fill(&path, colour);
    }

    pub fn stroke(&mut self, path: &Path, Stroke { colour, width, dashed }: Stroke) {
        let dashes = if dashed { r#" stroke-dasharray="4 3""# } else { "" };
        self.path(
            path,
            &format!(r#"fill="none" stroke="{colour}" stroke-width="{width}"{dashes}"#),
        );
    }

    pub fn line(&mut self, from: (f64, f64), to: (f64, f64), stroke: Stroke) {
        self.stroke(&Path::through([from, to]), stroke);
    }

    fn path(&mut self, path: &Path, paint: &str) {
        if !path.0.is_empty() {
            let _ = writeln!(self.body, r#"<path {paint} d="{}"/>"#, path.0);
        }
    }

    /// Draws a mark at each point. A point's sample, if it has one, is kept for the report's
    /// script.
    pub fn marks(
        &mut self,
        mark: Mark,
        points: impl IntoIterator<Item = (f64, f64, Option<usize>)>,
    ) {
        let Mark { shape, colour, filled, radius } = mark;
        let id = format!("m{}-{:.0}", shape as u8, radius * 10.0);
        self.outlines.entry(id.clone()).or_insert_with(|| shape.outline(tidy(radius)));
        let line = tidy((radius / 3.2).clamp(0.6, 1.1));
        let fill = if filled { colour } else { "none" };
        let _ = write!(self.body, r#"<g fill="{fill}" fill-opacity=".8" stroke="{colour}""#);
        let _ = write!(self.body, r#" stroke-width="{line}">"#);
        for (x, y, sample) in points {
            let _ =
                write!(self.body, r##"<use xlink:href="#{id}" x="{}" y="{}""##, tidy(x), tidy(y));
            if let Some(sample) = sample {
                let _ = write!(self.body, r#" data-sample="{sample}""#);
            }
            self.body.push_str("/>");
        }
        self.body.push_str("</g>\n");
    }

    /// Draws text as outlines, over the same text unpainted, which can be searched and read aloud.
    pub fn text(&mut self, (x, y): (f64, f64), text: &str, label: Label) {
        let Label { size, colour, anchor, is_rotated } = label;
        let (line, unit) = (TextLine::new(text), font::unit(size));
        let width = line.width as f64 * unit;
        let (start, baseline) = (tidy(-anchor * width), tidy(0.36 * size));
        let rotation = if is_rotated { " rotate(-90)" } else { "" };
        let (paint, opening) =
            if line.is_complete() { ("none", "<g") } else { (colour, INCOMPLETE_OUTLINES) };
        let _ = write!(
            self.body,
            r#"<g transform="translate({} {}){rotation} translate({start} {baseline})"><text fill="{paint}" font-size="{size}" textLength="{}">{}</text>{opening} fill="{colour}" transform="scale({unit:.6})">"#,
            tidy(x),
            tidy(y),
            tidy(width),
            escaped(text),
        );
        for (glyph, offset) in line.glyphs {
            self.outlines.entry(format!("g{glyph}")).or_insert_with(|| font::outline(glyph));
            let _ = write!(self.body, r##"<use xlink:href="#g{glyph}" x="{offset}"/>"##);
        }
        self.body.push_str("</g></g>\n");
    }

    /// Sets a remark across the figure below `top`, and returns where it ends.
    pub fn note(&mut self, mut top: f64, text: &str) -> f64 {
        let mut lines: Vec<String> = Vec::new();
        let fits = |line: &str| text_width(line, TEXT_SIZE) <= self.width - 2.0 * MARGIN;
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
                _ => lines.push(word.into()),
            }
        }
        top += if lines.is_empty() { 0.0 } else { 5.0 };
        for line in lines {
            top += 15.0;
            self.text((MARGIN, top - 3.0), &line, Label::QUIET);
        }
        top
    }

    /// Ends the figure below `bottom`. The description is what a screen reader says of it.
    pub fn finish(self, bottom: f64, description: &str) -> Figure {
        let (width, height) = (self.width, (bottom + MARGIN).ceil());
        let mut svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{}" font-family="Inter, Helvetica, Arial, sans-serif" stroke-linejoin="round">"#,
            escaped(description)
        );
        svg.push_str("\n<defs>\n");
        for (id, outline) in &self.outlines {
            let _ = writeln!(svg, r#"<path id="{id}" d="{outline}"/>"#);
        }
        let _ = writeln!(svg, r#"</defs><rect width="{width}" height="{height}" fill="{WHITE}"/>"#);
        Figure { svg: svg + &self.body + "</svg>\n" }
    }
}
