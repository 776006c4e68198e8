//! Running out of memory as an ordinary failure. Rust would abort, and leave unfinished files.

#![allow(unsafe_code, reason = "an allocator can be written in no other way")]

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crate::failure::FAILED;

const MESSAGE: &str = "error: there is not enough memory for this input; allow more, or use fewer \
                       threads, samples or tips\n";

/// An allocator that, when its own fails, removes unfinished files, says why, and exits.
#[doc(hidden)]
#[derive(Debug)]
pub struct OrExit<A>(pub A);

// SAFETY: each call is passed on as it is, and its result is returned as it is or not at all.
unsafe impl<A: GlobalAlloc> GlobalAlloc for OrExit<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { self.0.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.0.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

/// Nothing here may allocate, or wait for a lock that an allocating thread holds.
#[cold]
fn give_up() -> ! {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    if HAS_BEGUN.swap(true, SeqCst) {
        // The first thread to fail ends the process before this does.
        std::thread::sleep(Duration::from_secs(2));
    } else {
        // SAFETY: the pointer and the length are those of a static string.
        unsafe { libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len() as _) };
        phylonull_io::discard_unfinished();
    }
    signal_hook::low_level::exit(FAILED.into())
}
