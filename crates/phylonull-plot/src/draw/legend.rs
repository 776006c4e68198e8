//! A legend whose entries flow across the figure like words.

use super::style::{Colour, MUTED, Mark, Stroke, TEXT_SIZE};
use super::{Canvas, Label, MARGIN, shortened, text_width};

const LINE_HEIGHT: f64 = 18.0;

/// The picture of an entry.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Key {
    Mark(Mark),
    /// A ring around a dot.
    Ringed(Mark),
    Area(Colour),
    Line(Stroke),
}

/// Draws the entries below `top`, starting a new line, and returns where they end.
pub(crate) fn legend(canvas: &mut Canvas, top: f64, entries: &[(Key, String)]) -> f64 {
    let (mut x, mut bottom) = (f64::INFINITY, top);
    for (key, text) in entries {
        let key_width = if let Key::Line(_) = key { 18.0 } else { 12.0 };
        let text = shortened(text, TEXT_SIZE, 280.0);
        let width = key_width + 6.0 + text_width(&text, TEXT_SIZE);
        if x + width > canvas.width - MARGIN {
            (x, bottom) = (MARGIN, bottom + LINE_HEIGHT);
        }
        let y = bottom - LINE_HEIGHT / 2.0;
        match *key {
            Key::Mark(mark) => canvas.marks(mark, [(x + key_width / 2.0, y, None)]),
            Key::Ringed(ring) => {
                for mark in [ring, Mark { radius: 2.4, filled: true, colour: MUTED, ..ring }] {
                    canvas.marks(mark, [(x + key_width / 2.0, y, None)]);
                }
            }
            Key::Area(colour) => canvas.rectangle([x, x + key_width], [y - 6.0, y + 6.0], colour),
            Key::Line(stroke) => canvas.line((x, y), (x + key_width, y), stroke),
        }
        canvas.text((x + key_width + 6.0, y), &text, Label::TEXT);
        x += width + 16.0;
    }
    bottom
}
