//! From values to pixels, and round values to label an axis with.

use crate::words::grouped;

/// The least and greatest of the finite values; 0 and 1 if there are none.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let ends = finite.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    ends.unwrap_or([0.0, 1.0])
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ScaleKind {
    Linear,
    /// Linear, with ticks on whole numbers only.
    Whole,
    Log,
    /// Linear near 0 and logarithmic far from it, on both sides.
    Asinh,
}

impl ScaleKind {
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Whole => value,
            Self::Log => value.ln(),
            Self::Asinh => (2.0 * value).asinh(),
        }
    }
}

/// Maps a range of values, with a little room at both ends, onto a range of pixels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    kind: ScaleKind,
    /// The ends of the axis, after the transformation.
    ends: [f64; 2],
    /// Where the low and the high end lie.
    pub pixels: [f64; 2],
}

impl Scale {
    pub fn linear(values: [f64; 2], pixels: [f64; 2]) -> Self {
        Self::new(ScaleKind::Linear, values, pixels)
    }

    /// For counts from 1: logarithmic if they span a wide range.
    pub fn counts([low, high]: [f64; 2], pixels: [f64; 2]) -> Self {
        if low >= 1.0 && high >= 8.0 * low {
            Self::new(ScaleKind::Log, [low, high], pixels)
        } else {
            let room = if low == high { 1.0 } else { 0.4 };
            Self::new(ScaleKind::Whole, [low - room, high + room], pixels)
        }
    }

    /// For values that matter near 0 but may reach far: compressed if they pass `limit`.
    pub fn signed(values: [f64; 2], limit: f64, pixels: [f64; 2]) -> Self {
        let reaches_far = values.iter().any(|value| value.abs() > limit);
        Self::new(if reaches_far { ScaleKind::Asinh } else { ScaleKind::Linear }, values, pixels)
    }

    fn new(kind: ScaleKind, values: [f64; 2], pixels: [f64; 2]) -> Self {
        let [low, high] = values.map(|value| kind.forward(value));
        let size = low.abs().max(high.abs());
        let room = if high - low > 1e-9 * size {
            0.04 * (high - low)
        } else if size > 0.0 {
            0.1 * size
        } else {
            1.0
        };
        Self { kind, ends: [low - room, high + room], pixels }
    }

    pub fn at(&self, value: f64) -> f64 {
        let share = (self.kind.forward(value) - self.ends[0]) / (self.ends[1] - self.ends[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// The axis title, with a remark if the scale is not linear.
    pub fn titled(&self, title: &str) -> String {
        match self.kind {
            ScaleKind::Linear | ScaleKind::Whole => title.into(),
            ScaleKind::Log => format!("{title} (log scale)"),
            ScaleKind::Asinh => format!("{title} (asinh scale)"),
        }
    }

    /// The pixels and labels of round values that lie about `spacing` pixels apart or more.
    pub fn ticks(&self, spacing: f64) -> Vec<(f64, String)> {
        let wanted = ((self.pixels[1] - self.pixels[0]).abs() / spacing).max(2.5);
        let (values, step) = match self.kind {
            ScaleKind::Linear => self.even_ticks(wanted, 0.0),
            ScaleKind::Whole => self.even_ticks(wanted, 1.0),
            ScaleKind::Log | ScaleKind::Asinh => (self.decade_ticks(spacing), 1.0),
        };
        values.into_iter().map(|value| (self.at(value), tick_label(value, step))).collect()
    }

    fn even_ticks(&self, wanted: f64, least_step: f64) -> (Vec<f64>, f64) {
        let [low, high] = self.ends;
        let rough = ((high - low) / wanted).max(least_step);
        let decade = 10f64.powf(rough.log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= 0.8 * rough);
        let step = decade * factor.unwrap_or(10.0);
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        if multiples.end() - multiples.start() < 2 && step > least_step && wanted < 20.0 {
            return self.even_ticks(1.3 * wanted, least_step);
        }
        (multiples.take(50).map(|multiple| multiple as f64 * step).collect(), step)
    }

    fn decade_ticks(&self, spacing: f64) -> Vec<f64> {
        let choices: [(&[f64], usize); 6] = [
            (&[1.0, 2.0, 3.0, 5.0, 7.0], 1),
            (&[1.0, 2.0, 5.0], 1),
            (&[1.0, 3.0], 1),
            (&[1.0], 1),
            (&[1.0], 2),
            (&[1.0], 4),
        ];
        let mut values = Vec::new();
        for (factors, stride) in choices {
            let decades = (0..24).step_by(stride).map(|power| 10f64.powi(power));
            let sizes =
                decades.flat_map(|decade| factors.iter().map(move |factor| factor * decade));
            values = sizes.flat_map(|size| [-size, size]).chain([0.0]).collect();
            values
                .retain(|&value| (self.ends[0]..=self.ends[1]).contains(&self.kind.forward(value)));
            let mut places: Vec<f64> = values.iter().map(|&value| self.at(value)).collect();
            places.sort_by(f64::total_cmp);
            if places.windows(2).all(|two| two[1] - two[0] >= 0.6 * spacing) {
                break;
            }
        }
        values
    }
}

/// A multiple of `step`, with just the digits that tell it from its neighbours.
fn tick_label(value: f64, step: f64) -> String {
    let (size, last_digit) = (value.abs(), (step.log10() + 1e-9).floor());
    let digits = if size == 0.0 {
        "0".into()
    } else if !(1e-5..1e8).contains(&size) {
        let decimals = ((size.log10() + 1e-9).floor() - last_digit).max(0.0) as usize;
        let rounded: f64 = format!("{size:.decimals$e}").parse().unwrap_or(size);
        format!("{rounded:e}")
    } else if last_digit >= 0.0 {
        grouped(size.round() as usize)
    } else {
        format!("{size:.*}", -last_digit as usize)
    };
    format!("{}{digits}", if value < 0.0 { "-" } else { "" }).replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale) -> String {
        let mut ticks = scale.ticks(60.0);
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct_at_any_magnitude() {
        let pixels = [0.0, 300.0];
        assert_eq!(labels(Scale::linear([-0.2, 0.6], pixels)), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(labels(Scale::linear([1e-9, 3e-9], pixels)), "1e−9 1.5e−9 2e−9 2.5e−9 3e−9");
        assert_eq!(labels(Scale::linear([0.0, 4e30], pixels)), "0 1e30 2e30 3e30 4e30");
        assert_eq!(labels(Scale::linear([100.0; 2], pixels)), "90 95 100 105 110");
        assert_eq!(labels(Scale::counts([3.0; 2], pixels)), "2 3 4");
        assert_eq!(labels(Scale::counts([2.0, 74529.0], pixels)), "10 100 1,000 10,000 100,000");
        assert_eq!(labels(Scale::signed([-12.0, 150.0], 8.0, pixels)), "−10 −1 0 1 10 100");
    }
}
