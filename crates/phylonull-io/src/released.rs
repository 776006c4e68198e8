//! The released functions that give warnings as text: views of those that give them as data.

use phylonull::diagnostic::{Warning, texts};
use phylonull::{Community, Distances, Groups, Outcome};

use crate::{
    FrameWriter, InputOptions, Metadata, ParsedTree, Renaming, Result, Source, Table, Tips,
    inspect, read_name_list,
};

fn as_text<T>(warnings: &mut Vec<String>, work: impl FnOnce(&mut Vec<Warning>) -> T) -> T {
    let mut own = Vec::new();
    let result = work(&mut own);
    warnings.extend(texts(own));
    result
}

impl ParsedTree {
    /// Applies the rules for missing and negative lengths, and gives what an analysis takes.
    pub fn accept(self, options: &InputOptions, warnings: &mut Vec<String>) -> Result<Distances> {
        as_text(warnings, |warnings| self.into_distances(options, warnings))
    }
}

impl Table {
    /// Gives the table with its samples as rows.
    ///
    /// The taxa are the margin, or the column of a long table, that matches the tips. With no
    /// tips, the format or the first header cell must tell, or else
    /// [`InputOptions::orientation`]. Where it could be either, that is an error. Marks of
    /// presence, such as `TRUE` or a cover code, become 1, with a warning.
    pub fn orient(self, tips: Option<&Tips>, warnings: &mut Vec<String>) -> Result<Community> {
        let read =
            as_text(warnings, |warnings| self.interpret(tips, &Renaming::default(), warnings))?;
        warnings.extend(
            read.lacks_abundances
                .map(|error| format!("marks are read as 1, and cannot be weighted ({error})")),
        );
        Ok(read.table)
    }
}

impl Tips {
    /// The tip of each taxon of a table, for [`Dataset::new`](phylonull::Dataset::new).
    ///
    /// Names match exactly, or else if they are unique after ignoring outer quotes and spaces,
    /// space against underscore, letter case, Unicode form and R's `make.names`. The rest are
    /// `None`, with a warning or an error as [`InputOptions::unmatched`] says.
    pub fn match_taxa(
        &self,
        table: &Community,
        options: &InputOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Option<u32>>> {
        as_text(warnings, |warnings| self.tips_of_taxa(table, options, warnings))
    }

    /// The tips that a list names, for [`Pool::Tips`](phylonull::Pool::Tips), by the same rules.
    pub fn match_pool(
        &self,
        names: &[String],
        options: &InputOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        as_text(warnings, |warnings| self.tips_of_pool(names, options, warnings))
    }
}

impl Metadata {
    /// Reads separated text or a workbook. QIIME 2's `#q2:` rows and comments are skipped.
    pub fn read(
        source: &Source,
        options: &InputOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        as_text(warnings, |warnings| Self::open(source, options, warnings))
    }

    /// Each sample's group. Samples whose cell is empty form the group `NA`, with a warning.
    pub fn groups(
        &self,
        column: &str,
        samples: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Groups> {
        as_text(warnings, |warnings| self.group_column(column, samples, warnings))
    }

    /// Each sample's number, NaN where its cell is empty or NA.
    pub fn numbers(
        &self,
        column: &str,
        samples: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        as_text(warnings, |warnings| self.number_column(column, samples, warnings))
    }
}

impl FrameWriter {
    /// Completes the output, and gives any warnings about it.
    pub fn finish(self) -> Result<Vec<String>> {
        self.close().map(texts)
    }
}

/// Reads a list of names: one on each line, all on one line, or a column of a table.
///
/// The column is the one with a usual header for taxa, or else the first that is not row numbers.
/// Such a header, blank lines and `#` comments are skipped.
pub fn read_names(
    source: &Source,
    options: &InputOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<String>> {
    as_text(warnings, |warnings| read_name_list(source, options, warnings))
}

/// Describes the first tree, and a table if there is one, in the columns `property` and `value`.
///
/// It fails only if a file cannot be parsed. What would stop an analysis is a warning here.
pub fn check(
    trees: impl IntoIterator<Item = Result<ParsedTree>>,
    table: Option<Table>,
    options: &InputOptions,
) -> Result<Outcome> {
    inspect(trees, table, &Renaming::default(), options)
        .map(|(frame, warnings)| Outcome { frame, warnings: texts(warnings) })
}
