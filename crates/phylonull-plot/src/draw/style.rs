//! Colours, lines and marks. The colours differ in lightness as well as hue, for colour-blind
//! readers, and a shape or a fill carries the same meaning wherever it can.

pub(crate) type Colour = &'static str;

pub(crate) const INK: Colour = "#1f2933";
pub(crate) const MUTED: Colour = "#59636e";
pub(crate) const GREY: Colour = "#7d8791";
pub(crate) const BAND: Colour = "#dde3e9";
pub(crate) const WHITE: Colour = "#ffffff";
pub(crate) const BLUE: Colour = "#0072b2";
pub(crate) const VERMILION: Colour = "#d55e00";

/// Blue and vermilion are left to the verdicts, which a report shows on the same page.
const GROUP_COLOURS: [Colour; 7] =
    ["#009e73", "#4b3795", "#dc9600", "#cc79a7", "#56b4e9", "#882255", "#4a4a4a"];
const GROUP_SHAPES: [MarkShape; 5] =
    [MarkShape::Circle, MarkShape::Square, MarkShape::Up, MarkShape::Diamond, MarkShape::Down];

/// Sizes of type: 9 and 8.25 points in print.
pub(crate) const TITLE_SIZE: f64 = 12.0;
pub(crate) const TEXT_SIZE: f64 = 11.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashed: bool,
}

impl Stroke {
    pub const AXIS: Self = Self::solid(MUTED, 0.8);
    pub const GRID: Self = Self::solid("#eef1f4", 0.8);
    pub const NULL_MEAN: Self = Self::solid("#9aa5b0", 1.0);
    pub const NORMAL_RULE: Self = Self { colour: INK, width: 1.0, dashed: true };

    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashed: false }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MarkShape {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
}

impl MarkShape {
    /// Path data around the origin, of about the visual weight of a circle of this radius.
    pub(super) fn outline(self, radius: f64) -> String {
        let corners: &[(f64, f64)] = match self {
            Self::Circle => {
                let arc = format!("A{radius:.2} {radius:.2} 0 0 0");
                return format!("M{radius:.2} 0{arc} -{radius:.2} 0{arc} {radius:.2} 0Z");
            }
            Self::Square => &[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88)],
            Self::Up => &[(0.0, -1.3), (1.15, 0.72), (-1.15, 0.72)],
            Self::Diamond => &[(0.0, -1.22), (1.22, 0.0), (0.0, 1.22), (-1.22, 0.0)],
            Self::Down => &[(0.0, 1.3), (1.15, -0.72), (-1.15, -0.72)],
        };
        let corners = corners.iter().map(|(x, y)| format!("{:.2} {:.2}", x * radius, y * radius));
        format!("M{}Z", corners.collect::<Vec<_>>().join("L"))
    }
}

/// How a point is drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    pub shape: MarkShape,
    pub colour: Colour,
    pub filled: bool,
    pub radius: f64,
}

impl Mark {
    pub const fn new(shape: MarkShape, colour: Colour, filled: bool) -> Self {
        Self { shape, colour, filled, radius: 3.6 }
    }

    /// The filled mark of a group; colours and shapes together repeat only after 35 groups.
    pub fn of_group(group: usize) -> Self {
        let shape = GROUP_SHAPES[group % GROUP_SHAPES.len()];
        Self::new(shape, GROUP_COLOURS[group % GROUP_COLOURS.len()], true)
    }
}
