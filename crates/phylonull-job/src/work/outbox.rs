//! The line from the working threads to the caller's.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;

use phylonull::Progress;
use phylonull::wording::counted;

use crate::{Error, Event, Result, Status};

/// Trees after the first add at most this many warnings.
const MOST_LATER_WARNINGS: usize = 10;
/// Warnings that open with the same so many words are of one kind.
const GIST_WORDS: usize = 8;

pub(crate) enum Message {
    Event(Event),
    Done(Result<()>),
}

/// What the caller's thread polls.
#[derive(Default)]
pub(crate) struct Gauge {
    pub progress: Progress,
    /// The number of the tree at hand, or 0 if it is the only one.
    tree: AtomicU64,
}

impl Gauge {
    pub fn status(&self) -> Status {
        Status { fraction: self.progress.fraction(), tree: self.tree() }
    }

    fn tree(&self) -> Option<u64> {
        Some(self.tree.load(Relaxed)).filter(|&number| number > 0)
    }
}

/// Sends events, and keeps a thousand trees from giving a thousand like warnings.
pub(crate) struct Outbox {
    sender: SyncSender<Message>,
    pub gauge: Arc<Gauge>,
    /// The warnings that were sent.
    pub warnings: Vec<String>,
    trees_begun: usize,
    gists: HashSet<String>,
    later_warnings: usize,
    trees_with_warnings_held: HashSet<u64>,
}

impl Outbox {
    pub fn new(sender: SyncSender<Message>, gauge: Arc<Gauge>) -> Self {
        Self {
            sender,
            gauge,
            warnings: Vec::new(),
            trees_begun: 0,
            gists: HashSet::new(),
            later_warnings: 0,
            trees_with_warnings_held: HashSet::new(),
        }
    }

    pub fn send(&self, event: Event) -> Result<()> {
        self.sender.send(Message::Event(event)).map_err(|_| Error::stopped())
    }

    /// What follows is about this tree, which has a number if it is one of several.
    pub fn begin_tree(&mut self, number: Option<u64>) {
        self.gauge.tree.store(number.unwrap_or(0), Relaxed);
        self.trees_begun += 1;
    }

    pub fn is_at_first_tree(&self) -> bool {
        self.trees_begun <= 1
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) -> Result<()> {
        for mut warning in warnings {
            if let Some(number) = self.gauge.tree() {
                let is_new = self.gists.insert(gist(&warning));
                if !self.is_at_first_tree() {
                    if !is_new || self.later_warnings == MOST_LATER_WARNINGS {
                        self.trees_with_warnings_held.insert(number);
                        continue;
                    }
                    self.later_warnings += 1;
                }
                warning = format!("tree {number}: {warning}");
            }
            self.warnings.push(warning.clone());
            self.send(Event::Warning(warning))?;
        }
        Ok(())
    }

    /// Calls a reader, and sends its warnings even if it fails, as they may explain the failure.
    pub fn heed<T, E: Into<Error>>(
        &mut self,
        read: impl FnOnce(&mut Vec<String>) -> Result<T, E>,
    ) -> Result<T> {
        let mut warnings = Vec::new();
        let result = read(&mut warnings);
        self.warn(warnings)?;
        result.map_err(Into::into)
    }

    pub fn close(self, result: Result<()>) {
        // A failure to send means that the caller has gone, and wants to hear no more.
        if let Some(first) = self.trees_with_warnings_held.iter().min() {
            let trees = counted(self.trees_with_warnings_held.len(), "more tree", "more trees");
            let _ = self.send(Event::Warning(format!(
                "warnings like those above are left out for {trees}; \
                 to see one tree's, choose it, as with --trees {first}"
            )));
        }
        let _ = self.sender.send(Message::Done(result));
    }
}

/// How a warning opens, without the numbers and names that differ from tree to tree.
fn gist(warning: &str) -> String {
    let is_plain = |word: &&str| !word.contains(|c: char| c == '\'' || c.is_ascii_digit());
    warning.split(' ').filter(is_plain).take(GIST_WORDS).collect()
}
