//! The line from the working threads to the caller's.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;

use phylonull::diagnostic::{FlagValue, Warning, flag};
use phylonull::wording::counted;
use phylonull::{Progress, message};

use crate::{Error, Event, Notice, Result, Status};

/// ChosenTrees after the first add at most this many warnings.
const MOST_LATER_WARNINGS: usize = 10;

pub(crate) enum Dispatch {
    Notice(Notice),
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
pub(crate) struct EventSender {
    sender: SyncSender<Dispatch>,
    pub gauge: Arc<Gauge>,
    /// The warnings that were sent.
    pub warnings: Vec<Warning>,
    trees_begun: usize,
    kinds: HashSet<&'static str>,
    later_warnings: usize,
    trees_with_warnings_held: HashSet<u64>,
}

impl EventSender {
    pub fn new(sender: SyncSender<Dispatch>, gauge: Arc<Gauge>) -> Self {
        Self {
            sender,
            gauge,
            warnings: Vec::new(),
            trees_begun: 0,
            kinds: HashSet::new(),
            later_warnings: 0,
            trees_with_warnings_held: HashSet::new(),
        }
    }

    pub fn send(&self, event: Event) -> Result<()> {
        self.tell(Notice::Other(event))
    }

    pub fn tell(&self, notice: Notice) -> Result<()> {
        self.sender.send(Dispatch::Notice(notice)).map_err(|_| Error::stopped())
    }

    /// What follows is about this tree, which has a number if it is one of several.
    pub fn begin_tree(&mut self, number: Option<u64>) {
        self.gauge.tree.store(number.unwrap_or(0), Relaxed);
        self.trees_begun += 1;
    }

    pub fn is_at_first_tree(&self) -> bool {
        self.trees_begun <= 1
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) -> Result<()> {
        for mut warning in warnings {
            if let Some(number) = self.gauge.tree() {
                let is_new = self.kinds.insert(warning.kind);
                if !self.is_at_first_tree() {
                    if !is_new || self.later_warnings == MOST_LATER_WARNINGS {
                        self.trees_with_warnings_held.insert(number);
                        continue;
                    }
                    self.later_warnings += 1;
                }
                warning = warning.about(format_args!("tree {number}"));
            }
            self.warnings.push(warning.clone());
            self.tell(Notice::Warning(warning))?;
        }
        Ok(())
    }

    /// Calls a reader, and sends its warnings even if it fails, as they may explain the failure.
    pub fn forward_warnings<T, E: Into<Error>>(
        &mut self,
        read: impl FnOnce(&mut Vec<Warning>) -> Result<T, E>,
    ) -> Result<T> {
        let mut warnings = Vec::new();
        let result = read(&mut warnings);
        self.warn(warnings)?;
        result.map_err(Into::into)
    }

    pub fn close(self, result: Result<()>) {
        // A failure to send means that the caller has gone, and wants to hear no more.
        if let Some(&first) = self.trees_with_warnings_held.iter().min() {
            let trees = counted(self.trees_with_warnings_held.len(), "more tree", "more trees");
            let _ = self.tell(Notice::Warning(
                message![
                    "warnings like those above are left out for {trees}; to see one tree's, choose \
                     it, as with ",
                    flag("trees").with(FlagValue::Number(first))
                ]
                .warning("more-trees"),
            ));
        }
        let _ = self.sender.send(Dispatch::Done(result));
    }
}
