//! Ending a run from outside, without leaving unfinished files.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use unix::Interrupt;
#[cfg(windows)]
pub(crate) use windows::Interrupt;
