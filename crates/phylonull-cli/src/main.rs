//! The `phylonull` command.

use mimalloc::MiMalloc;
use phylonull_cli::OrExit;

/// With the system's allocator, page faults and `malloc` take half the time of a short run.
#[global_allocator]
static ALLOCATOR: OrExit<MiMalloc> = OrExit(MiMalloc);

fn main() -> std::process::ExitCode {
    phylonull_cli::run(std::env::args_os()).into()
}
