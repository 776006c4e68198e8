//! Ctrl-C, Ctrl-Break and a closed window. Windows tells of them on a thread of their own, where
//! files may be removed at once; the C library's signals would miss the last.

use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

pub(crate) struct Interrupt;

/// `STATUS_CONTROL_C_EXIT`, by which a batch file knows to stop too.
const INTERRUPTED: i32 = 0xC000_013A_u32.cast_signed();

extern "system" fn discard_and_exit(_event: u32) -> i32 {
    phylonull_io::discard_unfinished();
    std::process::exit(INTERRUPTED)
}

impl Interrupt {
    #[allow(unsafe_code, reason = "the standard library has no wrapper for it")]
    pub fn watch(_has_files: bool) -> Self {
        // SAFETY: the handler is a plain function, which may run on any thread at any time.
        unsafe { SetConsoleCtrlHandler(Some(discard_and_exit), 1) };
        Self
    }

    pub fn has_come(&self) -> bool {
        false
    }

    pub fn obey(self) {}
}
