//! Runs a [`Request`] for R, and hands each piece of the result to an R function.
//!
//! R is entered only on the calling thread. The work goes on in threads that hold no R object.

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must unwind, or it would end the R session");

mod cells;
mod direct;
mod inputs;
mod outputs;

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};

use phylonull_job::Request;
use savvy::{Error, FunctionSexp, ListSexp, Result, Sexp, StringSexp, savvy};

/// Runs an analysis, calling `take(kind, value)` for each event and for its failure. Gives the
/// message of any other fault, or `NULL`.
///
/// `options` is named. `columns` are those that R wants, or none if it wants all.
#[savvy]
fn run(
    analysis: &str,
    inputs: ListSexp,
    options: StringSexp,
    columns: StringSexp,
    take: FunctionSexp,
) -> Result<Sexp> {
    let outcome = without_panics(|| {
        let mut request = Request::new(analysis.parse()?);
        for (name, value) in options.get_names().unwrap_or_default().iter().zip(options.iter()) {
            if let Err(refusal) = request.set(name, value) {
                return outputs::fail(&refusal, &take);
            }
        }
        inputs::add(&mut request, &inputs)?;
        stream(request, &columns.to_vec(), &take)
    });
    match outcome {
        Ok(()) => Ok(savvy::NullSexp.into()),
        Err(jump @ Error::Aborted(_)) => Err(jump),
        Err(error) => error.to_string().try_into(),
    }
}

/// An interrupt or an error in `take` stops the work, and R resumes it once Rust has cleaned up.
fn stream(request: Request, columns: &[&str], take: &FunctionSexp) -> Result<()> {
    let mut jump = None;
    let outcome = request.stream(|notice| match outputs::pass(notice, columns, take) {
        Ok(()) => ControlFlow::Continue(()),
        Err(error) => {
            jump = Some(error);
            ControlFlow::Break(())
        }
    });
    jump.map_or_else(|| outcome.or_else(|error| outputs::fail(&error, take)), Err)
}

/// Turns a panic, on this thread or one that `work` starts, into an error that describes it.
fn without_panics(work: impl FnOnce() -> Result<()>) -> Result<()> {
    let first = Arc::new(OnceLock::new());
    let shared = Arc::clone(&first);
    // savvy's hook prints through R, which other threads must not enter. It restores the usual one.
    panic::set_hook(Box::new(move |panic| _ = shared.set(panic.to_string())));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    let fault = || {
        let what = first.get().map_or("it panicked", String::as_str);
        Error::new(format!("a fault in phylonull, which we ask you to report: {what}"))
    };
    outcome.unwrap_or_else(|_| Err(fault()))
}
