//! The way from a parsed table of any kind to a community, with the role of all that is in it.

use phylonull::Community;
use phylonull::diagnostic::Warning;

use super::ignore;
use super::lines::{Body, Kept};
use super::margins::{self, Context};
use super::marks::MarkSeen;
use super::orientation::{self, Border};
use super::roles::{COLUMN, Evidence, LineKind, ROW, Role, Roles, SAMPLE, TAXON};
use super::sparse::kept_part;
use crate::{Error, Orientation, Renaming, Result, Tips};

/// A table with its samples as rows, and how it came to be read so.
#[doc(hidden)]
#[derive(Debug)]
pub struct Interpreted {
    /// A mark of presence is 1 in it.
    pub table: Community,
    /// If it holds such marks, what an analysis of abundances must say.
    pub lacks_abundances: Option<Error>,
    pub(crate) roles: Roles,
}

/// What is known of a table while its rows and columns are given their roles.
pub(super) struct Interpreter<'a> {
    pub tips: Option<&'a Tips>,
    /// If an option or the format settles it.
    pub orientation: Option<(Orientation, Evidence)>,
    pub ignored: &'a [String],
    pub roles: Roles,
    pub marks: Option<MarkSeen>,
    pub warnings: &'a mut Vec<Warning>,
}

impl Interpreter<'_> {
    /// Which way the table lies: as it is settled, or else as `detect` finds.
    pub fn orient(
        &mut self,
        detect: impl FnOnce(&mut Vec<Warning>) -> Result<(Orientation, Evidence)>,
    ) -> Result<Orientation> {
        let (way, evidence) = self.orientation.map_or_else(|| detect(self.warnings), Ok)?;
        self.roles.give_margins(way.kinds(), evidence);
        Ok(way)
    }

    /// A matrix whose rows may be the samples or the taxa.
    pub fn matrix(&mut self, rows: Community) -> Result<Community> {
        let tips = self.tips;
        let way =
            self.orient(|warnings| orientation::decide(&Border::of(&rows), tips, warnings))?;
        let kept = all_of(&rows);
        let table = self.sift(rows, kept, way.taxa_axis(), [ROW, COLUMN])?;
        Ok(if way == Orientation::TaxaInRows { table.transposed() } else { table })
    }

    pub fn biom(&mut self, table: Community) -> Result<Community> {
        let tips = self.tips;
        let way = self.orient(|warnings| Ok(orientation::of_biom(&table, tips, warnings)))?;
        self.settled(if way == Orientation::SamplesInRows { table.transposed() } else { table })
    }

    /// A table whose format leaves no room for annotations.
    pub fn settled(&mut self, table: Community) -> Result<Community> {
        let (mut kept, context) = (all_of(&table), self.context(1, [SAMPLE, TAXON]));
        margins::leave_out_ignored(&Body::of(&table), &context, &mut kept, &mut self.roles);
        keeping(table, &kept)
    }

    /// Takes the annotations and summaries out of a table of numbers. `taxa` is their axis.
    pub fn sift(
        &mut self,
        table: Community,
        mut kept: Kept,
        taxa: usize,
        kinds: [LineKind; 2],
    ) -> Result<Community> {
        margins::assign(&Body::of(&table), &self.context(taxa, kinds), &mut kept, &mut self.roles);
        keeping(table, &kept)
    }

    pub fn finish(
        self,
        table: Result<Community>,
        renaming: &Renaming,
        source: &str,
    ) -> Result<Interpreted> {
        // What was left out often explains an error.
        self.warnings.extend(self.roles.warnings());
        let table = table?;
        let others = table.samples().iter().chain(table.taxa()).map(String::as_str);
        let left_out =
            [Role::Annotation, Role::Summary, Role::Unused].map(|role| self.roles.names(role));
        let others = left_out.into_iter().flatten().chain(others);
        ignore::require_found(self.ignored, self.roles.names(Role::Ignored), others)?;
        if table.samples().is_empty() || table.taxa().is_empty() {
            let lacking = if table.samples().is_empty() { "samples" } else { "taxa" };
            let error = Error::input(format!("the table has no {lacking}"));
            return Err(error.advise("write abundances as numbers, or presence as 1 and 0"));
        }
        Ok(Interpreted {
            table: renaming.merge_taxa(table, self.warnings)?,
            lacks_abundances: self.marks.map(|seen| seen.refusal().in_file(source)),
            roles: self.roles,
        })
    }
}

impl<'a> Interpreter<'a> {
    pub fn context(&self, taxa: usize, kinds: [LineKind; 2]) -> Context<'a> {
        Context { tips: self.tips, ignored: self.ignored, taxa, kinds }
    }
}

fn all_of(table: &Community) -> Kept {
    [table.samples(), table.taxa()].map(|names| vec![true; names.len()])
}

fn keeping(table: Community, kept: &Kept) -> Result<Community> {
    if kept.iter().flatten().all(|&is| is) { Ok(table) } else { kept_part(&Body::of(&table), kept) }
}
