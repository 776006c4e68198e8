//! The standard streams: lines, warnings, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use phylonull_job::Status;

use crate::failure::{FAILED, Failure};

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const STEPS: u64 = 1_000_000;
const WITH_TIME_LEFT: &str = "{msg}{wide_bar} {percent:>3}%, {eta} left";
const WITH_TIME_TAKEN: &str = "{spinner} {msg}{elapsed} so far";

/// Writes a line. With standard error closed there is nobody left to tell of a failure.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(crate) struct Messages {
    /// When the bar is due, if there is to be one.
    bar_due: Option<Instant>,
    bar: Option<ProgressBar>,
    shown: Status,
}

impl Messages {
    pub fn new(wants_bar: bool) -> Self {
        let has_bar = wants_bar && io::stderr().is_terminal();
        let bar_due = has_bar.then(|| Instant::now() + PATIENCE);
        Self { bar_due, bar: None, shown: Status::default() }
    }

    pub fn line(&self, line: &str) {
        self.beside_bar(|| say(line));
    }

    pub fn warn(&self, warning: &str) {
        self.line(&format!("warning: {warning}"));
    }

    /// Lifts the bar while something else is printed.
    pub fn beside_bar<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn show(&mut self, status: Status) {
        if self.bar_due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| ProgressBar::new(STEPS));
        let template = if status.fraction.is_some() { WITH_TIME_LEFT } else { WITH_TIME_TAKEN };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        let is_new_stage = self.shown.fraction.is_none()
            || status.fraction < self.shown.fraction
            || status.tree != self.shown.tree;
        bar.set_position((status.fraction.unwrap_or(0.0) * STEPS as f64) as u64);
        if is_new_stage {
            bar.reset_eta();
        }
        bar.set_message(status.tree.map_or(String::new(), |number| format!("tree {number}: ")));
        bar.tick();
        self.shown = status;
    }

    pub fn remove_bar(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

pub(crate) fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Error { status: FAILED, message: format!("cannot print: {error}") },
    })
}
