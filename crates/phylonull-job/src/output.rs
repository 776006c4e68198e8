//! Where a result is written: standard output, and the files of `--output` and `--plot`.

use std::path::Path;

use phylonull::diagnostic::{Warning, flag};
use phylonull::{Frame, message};
use phylonull_io::{FrameWriter, OutputFile};
use rayon::ThreadPool;

use crate::error::refuse_if;
use crate::plan::Plan;
use crate::threads::thread_pool;
use crate::{Event, Request, Result};

/// More threads than these would only wait for the disk or the pipe.
const MOST_WRITING_THREADS: usize = 4;

/// Writes the rows of a result, within the request's limit on threads.
#[derive(Debug)]
pub struct RowWriter {
    writer: FrameWriter,
    /// Not the analysis's own, which may all be waiting for these rows to be taken.
    threads: ThreadPool,
}

impl RowWriter {
    /// Writes tab-separated text to standard output.
    pub fn stdout(request: &Request) -> Result<Self> {
        Self::new(FrameWriter::stdout(), &request.plan)
    }

    fn new(writer: FrameWriter, plan: &Plan) -> Result<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads =
            plan.threads.map_or_else(cores, |threads| threads.0).min(MOST_WRITING_THREADS);
        Ok(Self { writer, threads: thread_pool(threads)? })
    }

    /// Writes the next rows. A closed pipe is [`ErrorKind::Stopped`](crate::ErrorKind).
    pub fn write(&mut self, rows: &Frame) -> Result<()> {
        Ok(self.threads.install(|| self.writer.write(rows))?)
    }

    /// Completes the output, and returns any warnings about it.
    pub fn finish(self) -> Result<Vec<Warning>> {
        Ok(self.threads.install(|| self.writer.close())?)
    }
}

/// The output files. They are opened first, so that a wrong path fails before a long run.
#[derive(Default)]
pub(crate) struct Files {
    rows: Option<RowWriter>,
    /// The figure or the report, with its bytes once they have come.
    picture: Option<(OutputFile, Vec<u8>)>,
    is_png: bool,
}

impl Files {
    pub fn create(request: &Request) -> Result<Self> {
        let (plan, inputs, mut files) = (&request.plan, request.inputs.sources(), Self::default());
        if let Some(path) = &plan.plot {
            files.is_png = ends_with(path, "png");
            refuse_if(
                !files.is_png && !ends_with(path, "svg"),
                message![flag("plot"), " takes a name that ends in .svg or .png, not {path:?}"],
            )?;
            files.picture = Some((OutputFile::create(path, &inputs)?, Vec::new()));
        }
        match &plan.output {
            Some(path) if plan.description().is_report() => {
                refuse_if(
                    !ends_with(path, "html") && !ends_with(path, "htm"),
                    format!("the report needs a name that ends in .html, not {path:?}"),
                )?;
                files.picture = Some((OutputFile::create(path, &inputs)?, Vec::new()));
            }
            Some(path) => {
                files.rows = Some(RowWriter::new(FrameWriter::create(path, &inputs)?, plan)?)
            }
            None => {}
        }
        Ok(files)
    }

    pub fn take(&mut self, event: &Event) -> Result<()> {
        match (event, &mut self.rows, &mut self.picture) {
            (Event::Rows(rows), Some(writer), _) => writer.write(rows)?,
            (Event::Figure(figure), _, Some((_, bytes))) => {
                *bytes = if self.is_png { figure.png()? } else { figure.svg().into() };
            }
            (Event::Report(html), _, Some((_, bytes))) => *bytes = html.as_str().into(),
            _ => {}
        }
        Ok(())
    }

    /// Puts the files in their places, and returns the writer's warnings.
    pub fn save(self) -> Result<Vec<Warning>> {
        let warnings = self.rows.map(RowWriter::finish).transpose()?;
        if let Some((file, bytes)) = self.picture {
            file.finish(&bytes)?;
        }
        Ok(warnings.unwrap_or_default())
    }
}

fn ends_with(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
