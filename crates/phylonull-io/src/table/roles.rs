//! The role of each row and column, the evidence for it, and what is said of both.

use phylonull::diagnostic::{Message, Warning, flag};
use phylonull::message;

use crate::wording::{listed, listed_up_to, quoted};

/// How many names of rows or columns one warning gives. `check` gives all.
const MOST_NAMED: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Samples,
    Taxa,
    Abundances,
    /// Whether each record is of presence.
    Status,
    RowNumbers,
    Annotation,
    Summary,
    Ignored,
    /// A column of a long table beside those that are read.
    Unused,
    /// It is kept as a sample or a taxon, but may be an annotation or a summary.
    Doubtful,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Option,
    Format,
    Tips,
    Header,
    /// What the names look like.
    Names,
    Text,
    /// Numbers of another kind than the rest.
    Numbers,
    /// It is the sum or the mean of others.
    Arithmetic,
    Position,
    /// The roles of the other columns.
    Others,
}

impl Evidence {
    fn phrase(self) -> &'static str {
        match self {
            Self::Option => "an option",
            Self::Format => "the format",
            Self::Tips => "the tips",
            Self::Header => "the header",
            Self::Names => "the look of the names",
            Self::Text => "the text in it",
            Self::Numbers => "the kind of numbers in it",
            Self::Arithmetic => "the sums of the others",
            Self::Position => "its place",
            Self::Others => "the roles of the others",
        }
    }
}

/// A row or a column, or in a long table all the rows of a sample or a taxon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct LineKind {
    pub one: &'static str,
    pub many: &'static str,
}

pub(super) const ROW: LineKind = LineKind { one: "row", many: "rows" };
pub(super) const COLUMN: LineKind = LineKind { one: "column", many: "columns" };
pub(super) const SAMPLE: LineKind = LineKind { one: "sample", many: "samples" };
pub(super) const TAXON: LineKind = LineKind { one: "taxon", many: "taxa" };

#[derive(Debug, Clone)]
struct Finding {
    kind: LineKind,
    /// `None` for all the lines of that kind of which nothing else is said.
    name: Option<String>,
    role: Role,
    evidence: Evidence,
}

/// Every role that was given in one table.
#[derive(Debug, Clone, Default)]
pub(crate) struct Roles(Vec<Finding>);

impl Roles {
    pub(super) fn give(&mut self, kind: LineKind, name: &str, role: Role, evidence: Evidence) {
        self.0.push(Finding { kind, name: Some(name.to_owned()), role, evidence });
    }

    /// Says which of the rows and the columns are the samples.
    pub(super) fn give_margins(&mut self, [samples, taxa]: [LineKind; 2], evidence: Evidence) {
        let margins = [(samples, Role::Samples), (taxa, Role::Taxa)];
        let findings = margins.map(|(kind, role)| Finding { kind, name: None, role, evidence });
        self.0.splice(..0, findings);
    }

    /// The names that have a role.
    pub(super) fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |one| one.role == role).filter_map(|one| one.name.as_deref())
    }

    /// Each role as a property and its value, for `check`.
    pub fn properties(&self) -> impl Iterator<Item = (String, String)> {
        self.0.iter().map(|Finding { kind, name, role, evidence }| {
            let what = match (role, name) {
                (Role::Samples, None) => "samples",
                (Role::Taxa, None) => "taxa",
                (Role::Samples, _) => "names of samples",
                (Role::Taxa, _) => "names of taxa",
                (Role::Abundances, _) => "abundances",
                (Role::Status, _) => "presence or absence",
                (Role::RowNumbers, _) => "row numbers, left out",
                (Role::Annotation, _) => "annotation, left out",
                (Role::Summary, _) => "summary, left out",
                (Role::Ignored | Role::Unused, _) => "left out",
                (Role::Doubtful, _) => "kept, but in doubt",
            };
            let line = name.as_ref().map(|name| format!("{} {}", kind.one, quoted(name)));
            let line = line.unwrap_or_else(|| kind.many.into());
            (format!("role of {line}"), format!("{what}, by {}", evidence.phrase()))
        })
    }

    /// Names all that was left out unasked, and all that is kept in doubt.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let mut groups: Vec<(&Finding, Vec<&str>)> = Vec::new();
        for one in &self.0 {
            let key = |one: &Finding| (one.kind, one.role, one.evidence);
            let Some(name) = &one.name else { continue };
            match groups.iter_mut().find(|group| key(group.0) == key(one)) {
                Some(group) => group.1.push(name),
                None => groups.push((one, vec![name])),
            }
        }
        groups.into_iter().filter_map(|(first, names)| first.warning(&names, self)).collect()
    }
}

impl Finding {
    /// What is said of this line and the others like it.
    fn warning(&self, names: &[&str], all: &Roles) -> Option<Warning> {
        let (kind, is, it) = match names {
            [_] => (self.kind.one, "is", "it"),
            _ => (self.kind.many, "are", "them"),
        };
        let lines = format!("the {kind} {} {is}", listed_up_to(names, MOST_NAMED));
        let evidence = self.evidence.phrase().replace(" it", &format!(" {it}"));
        let left_out = |what: &str| -> Message {
            let finding = format!("{lines} left out as {what}, by {evidence}");
            match self.evidence {
                Evidence::Format => finding.into(),
                _ => message![finding, "; ", flag("ignore"), " confirms that"],
            }
        };
        Some(match self.role {
            Role::Annotation => left_out("annotation").warning("annotation-left-out"),
            Role::Summary => left_out("a summary").warning("summary-left-out"),
            Role::Unused => {
                let [samples, taxa] =
                    [Role::Samples, Role::Taxa].map(|role| listed(all.names(role)));
                message![
                    "the table is read as long, with samples from {samples} and taxa from {taxa}, \
                     and {lines} left out; ",
                    flag("ignore"),
                    " confirms that, and ",
                    flag("sample-column"),
                    ", ",
                    flag("taxon-column"),
                    " and ",
                    flag("abundance-column"),
                    " choose others"
                ]
                .warning("unused-columns")
            }
            Role::Doubtful => {
                let doubt = match self.evidence {
                    Evidence::Arithmetic => "the sum of the others nearby",
                    Evidence::Numbers => "of another kind of numbers than the rest",
                    _ => "named like an annotation or a summary",
                };
                message!["{lines} {doubt}, yet kept as data; ", flag("ignore"), " leaves {it} out"]
                    .warning("doubtful-role")
            }
            _ => return None,
        })
    }
}
