//! The `phylonull` command as a function, so that the Python package can install it too.

mod analyse;
mod arguments;
mod example;
mod failure;
mod interrupt;
mod manual;
mod memory;
mod messages;

use std::ffi::OsString;

#[doc(hidden)]
pub use memory::OrExit;

use crate::failure::{DONE, Failure, WRONG_CALL};
use crate::messages::print;

/// Runs a command line, whose first item is the program's name, and returns the exit status.
///
/// It acts as the whole process: it writes to standard output and error, and on Ctrl-C it removes
/// unfinished files and ends the process by that signal.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    let matches = match arguments::command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(message) => {
            // Help that a closed pipe cut short is no failure.
            let _ = message.print();
            return if message.use_stderr() { WRONG_CALL } else { DONE };
        }
    };
    let result = match matches.subcommand().expect("a command is required") {
        ("example", matches) => example::write(matches),
        ("completions", matches) => print(&manual::completions(matches)),
        ("man", _) => print(&manual::man_page()),
        (name, matches) => analyse::analyse(name, matches),
    };
    match result {
        Ok(()) | Err(Failure::ClosedPipe) => DONE,
        Err(Failure::Error { status, message }) => {
            messages::say(format_args!("error: {message}"));
            status
        }
    }
}
