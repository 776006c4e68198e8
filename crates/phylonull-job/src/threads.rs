//! Pools of threads.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// A pool of so many threads, or of one for each core if 0.
///
/// Rayon's global pool is never used: it would hang in a process that R or Python has forked.
pub(crate) fn thread_pool(threads: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::system(format!("cannot start threads: {error}")))
}
