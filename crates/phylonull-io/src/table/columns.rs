//! What the header and the options say of each column, before any row is read.

use phylonull::diagnostic::flag;
use phylonull::message;

use super::ignore::is_ignored;
use super::roles::{COLUMN, Evidence, Role, Roles};
use crate::grid::{Cell, Grid, Header};
use crate::headers::HeaderRole;
use crate::names::{match_names, nearest};
use crate::wording::{listed, quoted};
use crate::{Error, InputOptions, Result};

/// A header, with the role that each name or an option gives its column.
#[derive(Debug, Clone)]
pub(super) struct Columns {
    pub header: Header,
    pub roles: Vec<Option<HeaderRole>>,
    /// The columns that options name.
    pub samples: Vec<usize>,
    pub taxon: Option<usize>,
    /// `Some(None)` if each row is said to be one individual.
    pub abundance: Option<Option<usize>>,
}

impl Columns {
    pub fn of(header: Header) -> Self {
        let roles = header.names.iter().map(|name| HeaderRole::of(name)).collect();
        Self { header, roles, samples: Vec::new(), taxon: None, abundance: None }
    }

    /// Applies the options. Ignored columns leave the grid, so nothing in them can be a fault.
    pub fn new(
        mut header: Header,
        grid: &mut Grid<'_>,
        options: &InputOptions,
        roles: &mut Roles,
    ) -> Result<Self> {
        // Three cells with a number among them may be the first row of a table with no header.
        let may_be_data = header.names.len() <= 3
            && header.names.iter().any(|name| Cell::from_string(name).is_number());
        if let Some(ignored) = options.ignore.as_ref().filter(|_| !may_be_data) {
            let is_dropped: Vec<_> = header.names.iter().map(|n| is_ignored(n, ignored)).collect();
            for name in grid.drop_columns(&mut header, &is_dropped)? {
                roles.give(COLUMN, &name, Role::Ignored, Evidence::Option);
            }
        }
        let mut columns = Self::of(header);
        for name in options.sample_column.iter().flatten() {
            let column = columns.take("sample-column", name, HeaderRole::Sample)?;
            columns.samples.push(column);
        }
        if let Some(name) = &options.taxon_column {
            columns.taxon = Some(columns.take("taxon-column", name, HeaderRole::Taxon)?);
        }
        columns.abundance = match options.abundance_column.as_deref() {
            None => None,
            Some("none") => Some(None),
            Some(name) => {
                Some(Some(columns.take("abundance-column", name, HeaderRole::Abundance)?))
            }
        };
        Ok(columns)
    }

    /// Finds the column that an option names.
    fn take(&mut self, option: &'static str, name: &str, role: HeaderRole) -> Result<usize> {
        let (names, shown) = (&self.header.names, quoted(name));
        let Some(column) = match_names(&[name], names).targets[0].map(|at| at as usize) else {
            let all = || names.iter().map(String::as_str).filter(|name| !name.is_empty());
            let hint = nearest(name, all()).map(quoted).unwrap_or_default();
            return Err(Error::input(message![flag(option), " names {shown}, which is no column"])
                .advise(format!("the columns are {}, and the nearest is {hint}", listed(all()))));
        };
        if names.iter().filter(|other| **other == names[column]).count() > 1 {
            let error = Error::input(format!("several columns are named {shown}"));
            return Err(error.advise("rename one"));
        }
        if self.is_given(column) {
            return Err(Error::input(message![flag(option), " names {shown}, which has a role"])
                .advise("give each column one role"));
        }
        self.roles[column] = Some(role);
        Ok(column)
    }

    pub fn is_given(&self, column: usize) -> bool {
        self.samples.contains(&column)
            || self.taxon == Some(column)
            || self.abundance == Some(Some(column))
    }

    /// Whether the options can only be those of a long table.
    pub fn are_said_to_be_long(&self) -> bool {
        self.abundance.is_some() || (self.taxon.is_some() && !self.samples.is_empty())
    }

    pub fn has(&self, role: HeaderRole) -> bool {
        self.roles.contains(&Some(role))
    }

    pub fn name(&self, column: usize) -> &str {
        &self.header.names[column]
    }

    /// The header's width without the empty cells that a spreadsheet leaves at its end.
    pub fn width(&self) -> usize {
        self.header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }
}
