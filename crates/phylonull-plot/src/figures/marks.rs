//! How samples are marked, and the legend and note that explain it, in every figure of samples.

use std::collections::BTreeMap;

use crate::draw::{
    BAND, BLUE, Canvas, GREY, INK, Key, MARGIN, MUTED, Mark, MarkShape, Stroke, VERMILION, legend,
};
use crate::results::{ResultRow, Results, Significance};
use crate::words::{counted, grouped};

/// More groups than this cannot be told apart by their marks.
const MOST_COLOURED_GROUPS: usize = 21;
const RING: Mark = Mark { radius: 6.4, ..Mark::new(MarkShape::Circle, INK, false) };

/// The samples that a figure shows.
pub(super) struct Marks<'a> {
    results: &'a Results<'a>,
    pub rows: Vec<&'a ResultRow>,
    /// The groups' names, if marks tell groups; otherwise they tell verdicts.
    groups: Option<&'a [String]>,
    radius: f64,
}

impl<'a> Marks<'a> {
    pub fn new(results: &'a Results, width: f64, is_shown: impl Fn(&ResultRow) -> bool) -> Self {
        let rows: Vec<&ResultRow> = results.rows.iter().filter(|row| is_shown(row)).collect();
        let names = results.groups.map(|groups| groups.names());
        let groups = names.filter(|names| names.len() <= MOST_COLOURED_GROUPS);
        let radius = (3.6 * (0.12 * width / rows.len() as f64).powf(0.2)).clamp(1.5, 3.6);
        Self { results, rows, groups, radius }
    }

    fn mark(&self, significance: Significance, group: usize) -> Mark {
        match (self.groups, significance) {
            (Some(_), _) => Mark { filled: significance.is_significant(), ..Mark::of_group(group) },
            (None, Significance::Clustered) => Mark::new(MarkShape::Circle, BLUE, true),
            (None, Significance::Overdispersed) => Mark::new(MarkShape::Diamond, VERMILION, true),
            (None, _) => Mark::new(MarkShape::Circle, GREY, false),
        }
    }

    /// Draws each row where `place` puts it, given its index and the row. NaN leaves it out.
    pub fn draw(&self, canvas: &mut Canvas, place: impl Fn(usize, &ResultRow) -> (f64, f64)) {
        let (mut layers, mut rings) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            let (x, y) = place(index, row);
            if x.is_finite() && y.is_finite() {
                let group = self.groups.map_or(0, |_| self.results.group(row));
                layers.entry((row.significance, group)).or_default().push((x, y, Some(row.sample)));
                rings.extend(row.is_misjudged().then_some((x, y, None)));
            }
        }
        for ((significance, group), points) in layers {
            canvas.marks(Mark { radius: self.radius, ..self.mark(significance, group) }, points);
        }
        canvas.marks(Mark { radius: self.radius * 1.85, ..RING }, rings);
    }

    /// The keys of the null's band, if it is known, and of the normal rule.
    pub fn null_keys(&self) -> Vec<(Key, String)> {
        let band = match self.results.fitted_curve() {
            Some(curve) => format!("95% of the fitted {curve} curve"),
            None => "True 95% band of the null".into(),
        };
        let has_band = self.rows.iter().any(|row| row.band[0].is_finite());
        let mut keys = Vec::from_iter(has_band.then_some((Key::Area(BAND), band)));
        keys.push((Key::Line(Stroke::NORMAL_RULE), "Normal rule: mean ± 1.96 SD".into()));
        keys
    }

    /// Draws the legend at the top, after the figure's own keys, and returns where it ends.
    pub fn legend(&self, canvas: &mut Canvas, own: &[(Key, String)], name_groups: bool) -> f64 {
        let count =
            |test: &dyn Fn(&ResultRow) -> bool| self.rows.iter().filter(|row| test(row)).count();
        let of = |significance| count(&|row| row.significance == significance);
        let (clustered, overdispersed) =
            (of(Significance::Clustered), of(Significance::Overdispersed));
        let mut keys = Vec::new();
        let mut add = |key, text: &str, count: usize| {
            if count > 0 {
                keys.push((key, format!("{text} ({})", grouped(count))));
            }
        };
        if self.groups.is_some() {
            add(
                Key::Mark(Mark::new(MarkShape::Circle, MUTED, true)),
                "P < 0.05",
                clustered + overdispersed,
            );
        } else {
            add(Key::Mark(self.mark(Significance::Clustered, 0)), "Clustered", clustered);
            add(
                Key::Mark(self.mark(Significance::Overdispersed, 0)),
                "Overdispersed",
                overdispersed,
            );
        }
        add(
            Key::Mark(Mark::new(MarkShape::Circle, GREY, false)),
            "Not significant",
            of(Significance::NotSignificant),
        );
        add(
            Key::Mark(Mark::new(MarkShape::Circle, GREY, false)),
            "Not tested",
            of(Significance::Untested),
        );
        add(Key::Ringed(RING), "Normal rule disagrees", count(&ResultRow::is_misjudged));

        let names = self.groups.filter(|_| name_groups).unwrap_or_default().iter().enumerate();
        let groups: Vec<_> =
            names.map(|(group, name)| (Key::Mark(Mark::of_group(group)), name.clone())).collect();
        [own, &keys, &groups].iter().fold(MARGIN - 4.0, |top, keys| legend(canvas, top, keys))
    }

    /// Says below `top` what the marks leave unsaid, and returns where that ends.
    pub fn note(&self, canvas: &mut Canvas, top: f64, name_groups: bool) -> f64 {
        let mut note = String::new();
        let significant = self.rows.iter().any(|row| row.significance.is_significant());
        if significant && self.groups.is_none() {
            note += "Filled marks have two-sided P < 0.05. ";
        }
        let trees = self.results.rows.len() / self.results.samples.len().max(1);
        if trees > 1 {
            note += &format!("Each sample has a mark for each of {}. ", counted(trees, "tree"));
        }
        let hidden = self.results.rows.len() - self.rows.len();
        if hidden > 0 {
            let hidden = counted(hidden, if trees > 1 { "mark" } else { "sample" });
            note += &format!("Not shown: {hidden} with no defined value. ");
        }
        if let Some(groups) = self.results.groups.filter(|_| name_groups && self.groups.is_none()) {
            note +=
                &format!("The {} are too many to colour.", counted(groups.names().len(), "group"));
        }
        canvas.note(top, &note)
    }
}

/// "MPD" or "weighted MPD".
pub(super) fn measure_name(results: &Results) -> String {
    let weighted = if results.options.weighted { "weighted " } else { "" };
    format!("{weighted}{}", results.metric.label)
}
