//! An analysis, from its arguments to its rows on standard output.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::ArgMatches;
use phylonull_job::{Analysis, Event, Request, RowWriter, SETTINGS, Source};

use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::messages::{Messages, print};

pub(crate) fn analyse(name: &str, matches: &ArgMatches) -> Result<(), Failure> {
    let request = request(name.parse()?, matches)?;
    let (has_output, has_plot) = (output(matches).is_some(), matches.contains_id("plot"));
    let interrupt = Interrupt::watch(has_output || has_plot);
    let mut messages = Messages::new(!matches.get_flag("quiet"));
    let mut stdout = (!has_output).then(|| RowWriter::stdout(&request)).transpose()?;
    let mut failure = None;
    let result = request.run(|event| {
        match show(event, &mut stdout, &mut messages) {
            Ok(()) => {}
            // The figure is still wanted by whoever pipes the rows into `head`.
            Err(Failure::ClosedPipe) if has_plot => stdout = None,
            Err(stop) => failure = Some(stop),
        }
        let is_over = failure.is_some() || interrupt.has_come();
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    messages.remove_bar();
    interrupt.obey();
    failure.map_or(Ok(()), Err)?;
    result?;
    for warning in stdout.map(RowWriter::finish).transpose()?.unwrap_or_default() {
        messages.warn(&warning.message.to_string());
    }
    Ok(())
}

fn request(analysis: Analysis, matches: &ArgMatches) -> Result<Request, Failure> {
    let mut request = Request::new(analysis);
    let source = |name| matches.try_get_one::<PathBuf>(name).ok().flatten().map(Source::argument);
    if let Some(tree) = source("TREE") {
        request.tree(tree);
    }
    if let Some(table) = source("TABLE") {
        request.table(table);
    }
    for setting in SETTINGS {
        let value = match (setting.name, setting.placeholder) {
            ("output", _) => output(matches).cloned(),
            (name, Some(_)) => matches.get_one::<OsString>(name).cloned(),
            (name, None) => matches.get_flag(name).then(|| "true".into()),
        };
        if let Some(value) = value {
            request.set(setting.name, value)?;
        }
    }
    Ok(request)
}

/// The file of `-o`, unless it is `-`, for standard output.
fn output(matches: &ArgMatches) -> Option<&OsString> {
    matches.get_one::<OsString>("output").filter(|&path| path != "-")
}

fn show(
    event: Event,
    stdout: &mut Option<RowWriter>,
    messages: &mut Messages,
) -> Result<(), Failure> {
    match (event, stdout) {
        (Event::Summary(line), _) => messages.line(&line),
        (Event::Warning(warning), _) => messages.warn(&warning),
        (Event::Status(status), _) => messages.show(status),
        (Event::Rows(rows), Some(stdout)) => messages.beside_bar(|| stdout.write(&rows))?,
        (Event::Report(html), Some(_)) => messages.beside_bar(|| print(html.as_bytes()))?,
        _ => {}
    }
    Ok(())
}
