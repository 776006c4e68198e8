//! Samples against their richness, over the band of the null that each richness has.

use std::collections::BTreeMap;

use super::marks::Marks;
use crate::draw::{
    BAND, Canvas, Figure, Key, MARGIN, Path, Scale, Stroke, extent, left_axis, left_margin,
    lower_axis,
};
use crate::results::{NORMAL_LIMIT, ResultRow, Results};

/// With fewer richnesses than this, a band between them would be mostly guesswork.
const FEWEST_JOINED: usize = 6;
/// A band that takes less than this share of the axis gets a second, standardised panel.
const THINNEST_BAND: f64 = 0.2;

/// The null of one richness, in the units of a panel.
struct NullAtRichness {
    richness: f64,
    mean: f64,
    band: [f64; 2],
    normal: [f64; 2],
}

/// One way to show the samples: as measured, or standardised.
struct Panel {
    title: String,
    convert: fn(&ResultRow, f64) -> f64,
    nulls: Vec<NullAtRichness>,
    values: [f64; 2],
}

impl Panel {
    fn new(rows: &[&ResultRow], title: String, convert: fn(&ResultRow, f64) -> f64) -> Self {
        let mut by_richness = BTreeMap::<u64, Vec<&ResultRow>>::new();
        for row in rows.iter().filter(|row| convert(row, row.null_mean).is_finite()) {
            by_richness.entry(row.richness).or_default().push(row);
        }
        let null = |(richness, rows): (u64, Vec<&ResultRow>)| {
            // Simulated rows of one richness may differ by noise.
            let average = |value: &dyn Fn(&ResultRow) -> f64| {
                rows.iter().map(|row| convert(row, value(row))).sum::<f64>() / rows.len() as f64
            };
            NullAtRichness {
                richness: richness as f64,
                mean: average(&|row| row.null_mean),
                band: [0, 1].map(|end| average(&|row| row.band[end])),
                normal: [-NORMAL_LIMIT, NORMAL_LIMIT]
                    .map(|z| average(&|row| row.null_mean + z * row.null_sd)),
            }
        };
        let nulls: Vec<NullAtRichness> = by_richness.into_iter().map(null).collect();
        let ends = nulls.iter().flat_map(|null| null.band.into_iter().chain(null.normal));
        let values = extent(rows.iter().map(|row| convert(row, row.value)).chain(ends));
        Self { title, convert, nulls, values }
    }

    /// The share of the axis that the band typically takes.
    fn band_share(&self) -> f64 {
        let widths = self.nulls.iter().map(|null| null.normal[1] - null.normal[0]);
        widths.sum::<f64>() / self.nulls.len() as f64 / (self.values[1] - self.values[0])
    }

    fn draw_nulls(&self, canvas: &mut Canvas, x: &Scale, y: &Scale) {
        let [mut band, mut mean, mut normal] = [(); 3].map(|()| Path::default());
        if self.nulls.len() >= FEWEST_JOINED {
            let along = |value: &dyn Fn(&NullAtRichness) -> f64| -> Vec<_> {
                let points = self.nulls.iter().map(|null| (x.at(null.richness), y.at(value(null))));
                points.filter(|point| point.1.is_finite()).collect()
            };
            let [low, high] = [0, 1].map(|end| along(&|null| null.band[end]));
            band.line(low.into_iter().chain(high.into_iter().rev()));
            mean.line(along(&|null| null.mean));
            for end in [0, 1] {
                normal.line(along(&|null| null.normal[end]));
            }
        } else {
            let gaps =
                self.nulls.windows(2).map(|two| x.at(two[1].richness) - x.at(two[0].richness));
            let half = gaps.fold(36.0, f64::min).max(12.0) * 0.45;
            for null in &self.nulls {
                let sides = [-half, half].map(|side| x.at(null.richness) + side);
                band.rectangle(sides, null.band.map(|end| y.at(end)));
                mean.line(sides.map(|side| (side, y.at(null.mean))));
                for end in null.normal {
                    normal.line(sides.map(|side| (side, y.at(end))));
                }
            }
        }
        canvas.fill(&band, BAND);
        canvas.stroke(&mean, Stroke::NULL_MEAN);
        canvas.stroke(&normal, Stroke::NORMAL_RULE);
    }
}

pub(super) fn by_richness(results: &Results, width: f64) -> Figure {
    let marks = Marks::new(results, width, |row| row.richness > 0 && row.value.is_finite());
    let title = format!("{} ({})", results.metric.title, results.metric.label);
    let measured = Panel::new(&marks.rows, title.clone(), |_, value| value);
    let standardised =
        Panel::new(&marks.rows, "Standardised effect size".into(), ResultRow::standardised);
    let share = measured.band_share();
    let panels = if share < THINNEST_BAND && standardised.band_share() > 1.5 * share {
        vec![(measured, 240.0), (standardised, 200.0)]
    } else {
        vec![(measured, (0.52 * width).max(290.0))]
    };

    let mut canvas = Canvas::new(width);
    let mut keys = marks.null_keys();
    keys.push((Key::Line(Stroke::NULL_MEAN), "Null mean".into()));
    let mut bottom = marks.legend(&mut canvas, &keys, true) - 4.0;
    let below = |(panel, height): &(Panel, f64)| {
        bottom += 20.0 + height;
        Scale::linear(panel.values, [bottom, bottom - height])
    };
    let ys: Vec<Scale> = panels.iter().map(below).collect();
    let across = [left_margin(&ys), width - MARGIN];
    let x = Scale::counts(extent(marks.rows.iter().map(|row| row.richness as f64)), across);
    for (index, ((panel, _), y)) in panels.iter().zip(&ys).enumerate() {
        left_axis(&mut canvas, y, across, &panel.title);
        panel.draw_nulls(&mut canvas, &x, y);
        let title = (index + 1 == panels.len()).then_some("Taxon richness");
        bottom = lower_axis(&mut canvas, &x, y.pixels[0], title);
        marks.draw(&mut canvas, |_, row| {
            (x.at(row.richness as f64), y.at((panel.convert)(row, row.value)))
        });
    }
    let bottom = marks.note(&mut canvas, bottom, true);
    canvas.finish(bottom, &format!("{title} of each sample against its richness"))
}
