//! Trees saved with decimal commas, in which `:0,25` is also a length of 0 and a tip called 25.

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::edges::Nodes;
use super::newick::{self, Marks};
use super::nexus::Translation;
use super::statements::Statement;
use super::tokens::Tokens;
use crate::input::NameDecoder;
use crate::{Decimal, Error, InputOptions, Result};

/// Parses the tree at `start`, with the decimal mark that it needs.
pub(super) fn parse(
    statement: &Statement,
    start: usize,
    translation: &Translation,
    decoder: &mut NameDecoder,
    options: &InputOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Nodes> {
    let mut read = |joins_commas| {
        let mut marks = Marks { joins_commas, ..Marks::default() };
        (newick::parse(Tokens::new(statement, start), translation, decoder, &mut marks), marks)
    };
    let (with_points, marks) = read(false);
    let Some(first) = marks.first_comma.filter(|_| !marks.has_points).or(marks.first_support)
    else {
        return with_points;
    };
    match options.decimal {
        Some(Decimal::Point) => return with_points,
        Some(Decimal::Comma) => return read(true).0,
        None => {}
    }
    // Whoever says what a missing length is may expect some.
    let is_plain = |nodes: &Nodes| {
        marks.commas > 1
            && options.missing_lengths.is_none()
            && !nodes.lengths[1..].iter().any(|x| x.is_nan())
    };
    let Some(nodes) = read(true).0.ok().filter(is_plain) else {
        let error = Error::ambiguity(
            "this may be a number with a decimal comma, or a branch that has no length",
        );
        let remedy =
            message!["give ", flag("decimal").is("comma"), " or ", flag("decimal").is("point")];
        return Err(statement.locate(error.advise(remedy), first));
    };
    warnings.push(
        message![
            "its numbers are read with decimal commas; ",
            flag("decimal").is("comma"),
            " confirms that"
        ]
        .warning("decimal-commas"),
    );
    Ok(nodes)
}
