//! Ctrl-C, a closed terminal and a scheduler's signals, put off until unfinished files are removed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::{consts, flag, low_level};

const SIGNALS: [i32; 4] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGXCPU];

/// `nohup` has the process ignore SIGHUP, and a handler would undo that.
#[allow(unsafe_code, reason = "no safe wrapper reads a signal's action without setting it")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    signal == consts::SIGHUP
        && unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
}

pub(crate) struct Interrupt {
    /// The signal that came, or 0.
    signal: Arc<AtomicUsize>,
    ends_at_once: Arc<AtomicBool>,
}

impl Interrupt {
    /// With no files to remove, and on a second signal, the process ends at once.
    pub fn watch(has_files: bool) -> Self {
        let interrupt =
            Self { signal: Arc::default(), ends_at_once: Arc::new(AtomicBool::new(!has_files)) };
        for signal in SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)) {
            // Where a handler cannot be set, the signal keeps its default, which ends the process.
            let _ = flag::register_conditional_default(signal, Arc::clone(&interrupt.ends_at_once));
            let _ = flag::register(signal, Arc::clone(&interrupt.ends_at_once));
            let _ = flag::register_usize(signal, Arc::clone(&interrupt.signal), signal as usize);
        }
        interrupt
    }

    pub fn has_come(&self) -> bool {
        self.signal.load(SeqCst) != 0
    }

    /// Ends the process by the signal, if one came, so that a shell stops its loop or script too.
    pub fn obey(self) {
        self.ends_at_once.store(true, SeqCst);
        if self.has_come() {
            let signal = self.signal.load(SeqCst) as i32;
            let _ = low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    }
}
