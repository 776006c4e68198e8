//! The chosen trees of the input, one at a time.

use phylonull::diagnostic::{Warning, flag};
use phylonull::wording::counted;
use phylonull::{Distances, message};
use phylonull_io::{ParsedTree, TreeReader};

use super::EventSender;
use crate::error::refuse_if;
use crate::inputs::{IN_MEMORY, TreeInput};
use crate::plan::{Plan, Ranges};
use crate::{Error, Result};

/// Every tree of the input.
pub(super) enum Supply {
    Reader(Box<TreeReader>),
    Memory(std::vec::IntoIter<ParsedTree>),
}

impl Supply {
    pub fn open(input: TreeInput, plan: &Plan) -> Result<Self> {
        Ok(match input {
            TreeInput::Source(source) => {
                Self::Reader(Box::new(TreeReader::open(&source, &plan.reading)?))
            }
            TreeInput::Parsed(trees) => {
                refuse_if(trees.is_empty(), "the list of trees is empty")?;
                Self::Memory(trees.into_iter())
            }
        })
    }

    fn has_more(&mut self) -> Result<bool> {
        match self {
            Self::Reader(reader) => Ok(reader.has_more()?),
            Self::Memory(trees) => Ok(trees.len() > 0),
        }
    }

    fn pass_over(&mut self) -> Result<bool> {
        match self {
            Self::Reader(reader) => Ok(reader.skip_tree()?),
            Self::Memory(trees) => Ok(trees.next().is_some()),
        }
    }
}

impl Iterator for Supply {
    type Item = phylonull_io::Result<ParsedTree>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Reader(reader) => reader.next(),
            Self::Memory(trees) => trees.next().map(Ok),
        }
    }
}

/// A tree or matrix that an analysis can take.
pub(super) struct Chosen {
    /// What the `tree` column says of it, if there is that column.
    pub number: Option<u64>,
    pub distances: Distances,
    warnings: Vec<Warning>,
}

impl Chosen {
    /// Makes it the tree that warnings and progress are about.
    pub fn begin(&mut self, events: &mut EventSender) -> Result<()> {
        events.gauge.progress.check()?;
        events.begin_tree(self.number);
        events.warn(self.warnings.drain(..))
    }
}

/// The trees that `--trees` chooses, in the order of the input.
pub(super) struct ChosenTrees<'a> {
    /// What messages call the input.
    pub name: String,
    pub has_several: bool,
    plan: &'a Plan,
    supply: Supply,
    passed: u64,
}

impl<'a> ChosenTrees<'a> {
    /// Opens the input and reads the first chosen tree.
    pub fn open(input: TreeInput, plan: &'a Plan) -> Result<(Self, Chosen)> {
        let name = match &input {
            TreeInput::Source(source) => source.name().to_owned(),
            TreeInput::Parsed(_) => IN_MEMORY.to_owned(),
        };
        let supply = Supply::open(input, plan)?;
        let mut trees = Self { name, has_several: false, plan, supply, passed: 0 };
        let mut first = trees.next()?.ok_or_else(|| trees.too_few())?;
        trees.has_several = match &plan.trees {
            Some(chosen) => chosen.has_several(),
            None => trees.supply.has_more()?,
        };
        if plan.trees.is_none() && !trees.has_several {
            first.number = None;
        }
        plan.check_tree_count(trees.has_several)?;
        Ok((trees, first))
    }

    pub fn next(&mut self) -> Result<Option<Chosen>> {
        if let Some(chosen) = &self.plan.trees {
            if self.passed >= chosen.last() {
                return Ok(None);
            }
            while !chosen.contains(self.passed + 1) && self.supply.pass_over()? {
                self.passed += 1;
            }
        }
        let Some(tree) = self.supply.next().transpose()? else {
            return if self.plan.trees.is_some() { Err(self.too_few()) } else { Ok(None) };
        };
        self.passed += 1;
        let (analysis, mut warnings) = (self.plan.description(), Vec::new());
        let distances = tree.into_distances(&self.plan.reading, &mut warnings)?;
        refuse_if(
            matches!(distances, Distances::Matrix(_)) && !analysis.takes_matrix,
            message![
                format!("{}: ", self.name),
                analysis.named(),
                " needs a tree, and this is a distance matrix"
            ],
        )?;
        Ok(Some(Chosen { number: Some(self.passed), distances, warnings }))
    }

    /// How many there are at least. A file's trees are not counted before they are read.
    pub fn least_count(&self) -> u64 {
        match (&self.plan.trees, &self.supply) {
            (Some(chosen), _) => chosen.count(),
            (None, Supply::Memory(rest)) => 1 + rest.len() as u64,
            (None, Supply::Reader(_)) => 1 + u64::from(self.has_several),
        }
    }

    fn too_few(&self) -> Error {
        let last = self.plan.trees.as_ref().map_or(1, Ranges::last);
        let held = counted(self.passed as usize, "tree", "trees");
        Error::input(message![
            format!("{}: ", self.name),
            flag("trees"),
            " asks for tree {last}, but it holds {held}"
        ])
    }
}
