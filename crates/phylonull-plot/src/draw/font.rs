//! Lettering in the Inter typeface, measured and outlined here so that no system font matters.

use std::{fmt::Write, sync::LazyLock};

use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};
use ttf_parser::{Face, GlyphId, OutlineBuilder, Tag};

use crate::words::printable;

static FACE: LazyLock<Face<'static>> = LazyLock::new(|| {
    Face::parse(damascene_fonts_inter::INTER_VARIABLE, 0).expect("the embedded font is valid")
});

/// A line of text set in glyphs, in the font's own units.
pub(super) struct TextLine {
    /// Each glyph and its distance from the start.
    pub glyphs: Vec<(u16, i64)>,
    pub width: i64,
}

impl TextLine {
    pub fn new(text: &str) -> Self {
        let (mut glyphs, mut width, mut previous) = (Vec::new(), 0, None);
        for character in text.chars().map(printable) {
            let glyph = FACE.glyph_index(character).unwrap_or_default();
            width += i64::from(previous.and_then(|left| kerning(left, glyph)).unwrap_or(0));
            if character != ' ' {
                glyphs.push((glyph.0, width));
            }
            // A character that the font lacks is most often a square ideograph.
            let advance = FACE.glyph_hor_advance(glyph).filter(|_| glyph.0 != 0);
            width += i64::from(advance.unwrap_or(FACE.units_per_em()));
            previous = Some(glyph);
        }
        Self { glyphs, width }
    }

    /// Whether the font has every character.
    pub fn is_complete(&self) -> bool {
        self.glyphs.iter().all(|&(glyph, _)| glyph != 0)
    }
}

/// Pixels for each unit of the font, at a size in pixels.
pub(super) fn unit(size: f64) -> f64 {
    size / f64::from(FACE.units_per_em())
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    TextLine::new(text).width as f64 * unit(size)
}

/// The text, cut in the middle if it is wider than `room`: names often differ only at their ends.
pub(crate) fn shortened(text: &str, size: f64, room: f64) -> String {
    const LONGEST: usize = 120;
    let letters: Vec<char> = text.chars().collect();
    if letters.len() <= LONGEST && text_width(text, size) <= room {
        return text.into();
    }
    let keeping = |kept: usize| -> String {
        let (head, tail) = (&letters[..kept - kept / 3], &letters[letters.len() - kept / 3..]);
        head.iter().chain(&['…']).chain(tail).collect()
    };
    let mut cuts = (1..letters.len().min(LONGEST)).rev().map(keeping);
    cuts.find(|cut| text_width(cut, size) <= room).unwrap_or_else(|| "…".into())
}

/// The path data of a glyph, with y running down.
pub(super) fn outline(glyph: u16) -> String {
    let mut pen = Pen(String::new());
    FACE.outline_glyph(GlyphId(glyph), &mut pen);
    pen.0
}

fn kerning(left: GlyphId, right: GlyphId) -> Option<i16> {
    let table = FACE.tables().gpos?;
    let feature = table.features.into_iter().find(|one| one.tag == Tag::from_bytes(b"kern"))?;
    let lookups = feature.lookup_indices.into_iter().filter_map(|index| table.lookups.get(index));
    lookups.flat_map(|lookup| lookup.subtables.into_iter()).find_map(|subtable| {
        let PositioningSubtable::Pair(pairs) = subtable else { return None };
        let covered = pairs.coverage().get(left)?;
        let (first, _) = match pairs {
            PairAdjustment::Format1 { sets, .. } => sets.get(covered)?.get(right)?,
            PairAdjustment::Format2 { classes, matrix, .. } => {
                matrix.get((classes.0.get(left), classes.1.get(right)))?
            }
        };
        Some(first.x_advance)
    })
}

struct Pen(String);

impl Pen {
    fn step(&mut self, command: char, points: &[(f32, f32)]) {
        for (index, (x, y)) in points.iter().enumerate() {
            let lead = if index == 0 { command } else { ' ' };
            let _ = write!(self.0, "{lead}{} {}", x.round() as i32, -y.round() as i32);
        }
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.step('M', &[(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step('L', &[(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step('Q', &[(x1, y1), (x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step('C', &[(x1, y1), (x2, y2), (x, y)]);
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
