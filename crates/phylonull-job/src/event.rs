//! What a running request tells its caller.

use phylonull::Frame;
use phylonull::diagnostic::{Message, Warning};
use phylonull_plot::Figure;

/// One piece of a result, or of news about it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A line on what was read and how it is analysed, such as `pool: every tip, 300 taxa`.
    Summary(String),
    /// What the user should know before trusting the result.
    Warning(String),
    /// The next rows of the result. All analyses but the report give these at least once.
    Rows(Frame),
    /// The figure, if one was asked for.
    Figure(Figure),
    /// The report, as HTML.
    Report(String),
    /// How far the work is. It comes about twenty times a second, and once more before any file
    /// is saved.
    Status(Status),
}

/// An [`Event`] whose words are still data, for a front end to spell in its own way.
#[derive(Debug)]
pub enum Notice {
    /// [`Event::Summary`].
    Summary(Message),
    /// [`Event::Warning`].
    Warning(Warning),
    /// Any other.
    Other(Event),
}

impl From<Notice> for Event {
    fn from(notice: Notice) -> Self {
        match notice {
            Notice::Summary(line) => Self::Summary(line.to_string()),
            Notice::Warning(warning) => Self::Warning(warning.message.to_string()),
            Notice::Other(event) => event,
        }
    }
}

/// How far the work is.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// The share of the current stage that is done, once a long stage has begun. It starts again
    /// from 0 with each stage and each tree.
    pub fraction: Option<f64>,
    /// The number of the tree at hand, if there are several.
    pub tree: Option<u64>,
}

/// A whole result in memory.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Collected {
    /// All rows. The report has none.
    pub frame: Frame,
    /// The lines on what was read and how it was analysed.
    pub summary: Vec<String>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// The figure, if one was asked for.
    pub figure: Option<Figure>,
    /// The report, as HTML.
    pub report: Option<String>,
}

impl Collected {
    /// Keeps an event. A [`Status`] is of no later use, and is dropped.
    pub fn add(&mut self, event: Event) {
        match event {
            Event::Summary(line) => self.summary.push(line),
            Event::Warning(warning) => self.warnings.push(warning),
            Event::Rows(rows) => self.frame.append(rows),
            Event::Figure(figure) => self.figure = Some(figure),
            Event::Report(html) => self.report = Some(html),
            Event::Status(_) => {}
        }
    }
}
