//! Threads that each need large working memory.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Result;

/// The working memory of all threads together, in bytes. Threads that would pass it stay idle.
const BUDGET: usize = 900 << 20;

/// The working memory of each thread, made when it is first needed and kept between rounds.
pub(crate) struct Workers<W>(Vec<Option<W>>);

impl<W: Send> Workers<W> {
    pub fn new(bytes_each: usize) -> Self {
        let count = (BUDGET / bytes_each.max(1)).clamp(1, rayon::current_num_threads());
        Self((0..count).map(|_| None).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Does every task, in no fixed order.
    pub fn run<Task>(
        &mut self,
        tasks: impl Iterator<Item = Task> + Send,
        make: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, Task) -> Result<()> + Sync,
    ) -> Result<()> {
        let tasks = Mutex::new(tasks);
        let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        self.0.par_iter_mut().with_max_len(1).try_for_each(|worker| {
            std::iter::from_fn(next)
                .try_for_each(|task| work(worker.get_or_insert_with(&make), task))
        })
    }

    pub fn finish(self) -> impl Iterator<Item = W> {
        self.0.into_iter().flatten()
    }
}
