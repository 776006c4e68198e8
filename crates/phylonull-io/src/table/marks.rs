//! Marks that stand for presence or absence in place of a number.

use phylonull::diagnostic::Warning;
use phylonull::message;

use crate::Error;
use crate::grid::Cell;
use crate::headers::is_among;
use crate::wording::quoted;

const YES: [&str; 12] =
    ["x", "×", "✓", "true", "t", "yes", "present", "detected", "wahr", "vrai", "verdadero", "ja"];
const NO: [&str; 10] = [
    "false",
    "f",
    "no",
    "absent",
    "notdetected",
    "falsch",
    "faux",
    "falso",
    "nein",
    "not detected",
];
const COVER_CODES: [&str; 10] = ["r", "+", "(+)", "rr", "tr", "1a", "1b", "2m", "2a", "2b"];
const DOTS: [&str; 4] = [".", "-", "–", "·"];

/// Braun-Blanquet's scale ends at 5, and Domin's at 10.
const HIGHEST_CLASS: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Yes,
    No,
    /// A class of cover that is not written as a number.
    Cover,
    /// What a printed table has for none.
    Dot,
}

impl Mark {
    pub fn of(cell: &Cell<'_>) -> Option<Self> {
        let Cell::Text(text) = cell else { return None };
        let text = std::str::from_utf8(text).ok()?;
        let lists = [(Self::Dot, &DOTS[..]), (Self::No, &NO), (Self::Yes, &YES)];
        let mut lists = lists.into_iter().chain([(Self::Cover, &COVER_CODES[..])]);
        lists.find(|(_, list)| is_among(text, list)).map(|found| found.0)
    }

    pub fn is_presence(self) -> bool {
        matches!(self, Self::Yes | Self::Cover)
    }
}

/// A cell that shows that a table holds presence alone.
#[derive(Debug, Clone)]
pub(super) struct MarkSeen {
    mark: Mark,
    example: String,
}

impl MarkSeen {
    pub fn new(mark: Mark, text: &str, sample: &str, taxon: &str) -> Self {
        let [text, sample, taxon] = [text, sample, taxon].map(quoted);
        Self { mark, example: format!("{text} for {taxon} in sample {sample}") }
    }

    /// What an analysis of abundances says to such a table.
    pub fn refusal(&self) -> Error {
        let example = &self.example;
        match self.mark {
            Mark::Cover => Error::input(format!(
                "abundances are needed, and it holds cover codes, as of Braun-Blanquet: {example}"
            ))
            .advise("turn every class, numbered ones too, into its percent cover"),
            _ => Error::input(format!("abundances are needed, and it marks presence: {example}"))
                .advise("write numbers, or analyse presence"),
        }
    }

    /// Among counts, a mark may as well mean that nobody looked.
    pub fn doubt(&self, largest_number: f64) -> Option<Warning> {
        let most = if self.mark == Mark::Cover { HIGHEST_CLASS } else { 1.0 };
        (largest_number > most).then(|| {
            message!["marks among the numbers count as presence, such as ", self.example.clone()]
                .warning("marks-among-numbers")
        })
    }
}
