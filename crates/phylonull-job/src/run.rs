//! The calling thread's part of a run: it starts the work, passes events on and saves the files.
//!
//! As it does nothing else, it can stop at once and remove what is unfinished, even while the work
//! waits for input.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use crate::output::Files;
use crate::threads::thread_pool;
use crate::work::{Dispatch, EventSender, Gauge};
use crate::{Collected, Error, Event, Notice, Request, Result, work};

const TICK: Duration = Duration::from_millis(50);
/// How far the work may run ahead of a slow reader, in messages.
const BACKLOG: usize = 4;

impl Request {
    /// Runs the request, and gives each [`Event`] to `sink` on this thread.
    ///
    /// If `sink` breaks, this returns at once with [`ErrorKind::Stopped`](crate::ErrorKind), and
    /// the other threads end soon after. The files of `output` and `plot` appear only on success;
    /// `sink` gets what goes into them as well.
    pub fn run(self, mut sink: impl FnMut(Event) -> ControlFlow<()>) -> Result<()> {
        self.stream(|notice| sink(notice.into()))
    }

    /// The same, with messages as data.
    #[doc(hidden)]
    pub fn stream(self, mut sink: impl FnMut(Notice) -> ControlFlow<()>) -> Result<()> {
        self.check()?;
        let mut files = Files::create(&self)?;
        let is_quiet = self.plan.quiet;
        let mut tell = |notice| match notice {
            Notice::Summary(_) if is_quiet => Ok(()),
            notice => sink(notice).continue_value().ok_or_else(Error::stopped),
        };
        let work = Work::start(self)?;
        let mut next_tick = Instant::now() + TICK;
        loop {
            match work.messages.recv_timeout(next_tick.saturating_duration_since(Instant::now())) {
                Ok(Dispatch::Notice(notice)) => {
                    if let Notice::Other(event) = &notice {
                        files.take(event)?;
                    }
                    tell(notice)?;
                }
                Ok(Dispatch::Done(result)) => break result?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(bug()),
            }
            if Instant::now() >= next_tick {
                tell(Notice::Other(Event::Status(work.gauge.status())))?;
                next_tick = Instant::now() + TICK;
            }
        }
        tell(Notice::Other(Event::Status(work.gauge.status())))?;
        files.save()?.into_iter().try_for_each(|warning| tell(Notice::Warning(warning)))
    }

    /// Runs the request, and keeps the whole result.
    pub fn collect(self) -> Result<Collected> {
        let mut collected = Collected::default();
        self.run(|event| {
            collected.add(event);
            ControlFlow::Continue(())
        })?;
        Ok(collected)
    }
}

fn bug() -> Error {
    Error::system("the analysis failed through a fault in phylonull; please report it".into())
}

/// Work on other threads, which is cancelled when this is dropped.
struct Work {
    messages: Receiver<Dispatch>,
    gauge: Arc<Gauge>,
}

impl Work {
    fn start(request: Request) -> Result<Self> {
        let threads = thread_pool(request.plan.threads.map_or(0, |threads| threads.0))?;
        let (sender, messages) = sync_channel(BACKLOG);
        let gauge = Arc::<Gauge>::default();
        let mut events = EventSender::new(sender, Arc::clone(&gauge));
        threads.spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work::perform(request, &mut events)));
            events.close(result.unwrap_or_else(|_| Err(bug())));
        });
        Ok(Self { messages, gauge })
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        self.gauge.progress.cancel();
    }
}
