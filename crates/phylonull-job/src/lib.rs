//! One request in, one result out: the layer that the command line, Python and R all call.
//!
//! It reads the input, settles the pool, runs an analysis of [`phylonull`] on each tree, and
//! reshapes, draws and saves the result. Options are set by their command-line names, so a front
//! end forwards them without listing them again.
//!
//! ```
//! use phylonull_job::{Analysis, Request, Source};
//!
//! let mut request = Request::new(Analysis::Mpd);
//! request.tree(Source::bytes("tree", b"((a:1,b:1):1,(c:1,d:1):1);".to_vec()));
//! request.table(Source::bytes("table", b"site,a,b,c\nnorth,1,1,0\nsouth,1,0,1\n".to_vec()));
//! request.set("pool", "table")?.set("p_method", "none")?;
//! let result = request.collect()?;
//! assert_eq!(result.frame.numbers("mpd").unwrap(), [2.0, 4.0]);
//! # Ok::<(), phylonull_job::Error>(())
//! ```
//!
//! [`Request::run`] streams the same result as [`Event`]s. They arrive on the calling thread while
//! the work goes on in others, so a front end can show progress and look for interrupts there.

mod analysis;
mod error;
mod event;
mod gathered;
mod inputs;
mod output;
mod plan;
mod request;
mod rules;
mod run;
mod settings;
mod shape;
mod threads;
mod work;

pub use analysis::Analysis;
pub use error::{Error, ErrorKind, Result};
#[doc(hidden)]
pub use event::Notice;
pub use event::{Collected, Event, Status};
#[doc(hidden)]
pub use gathered::GatheredValues;
#[doc(hidden)]
pub use output::RowWriter;
pub use phylonull::{Column, Community, DistanceMatrix, Frame, Values};
pub use phylonull_io::{ParsedTree, Source};
pub use phylonull_plot::Figure;
pub use request::Request;
pub use settings::{SETTINGS, Setting};
