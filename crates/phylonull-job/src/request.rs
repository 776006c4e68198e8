//! An analysis with its input and options.

use std::ffi::OsStr;

use phylonull::{Column, Community};
use phylonull_io::{ParsedTree, Source};

use crate::gathered::{Gathered, GatheredValues};
use crate::inputs::{
    Inputs, PairsInput, PoolInput, SheetInput, TableInput, TreeInput, WeightsInput,
};
use crate::plan::Plan;
use crate::{Analysis, Result, Setting};

/// An analysis with its input and options, ready to [`run`](Self::run) or
/// [`collect`](Self::collect).
#[derive(Debug)]
pub struct Request {
    pub(crate) inputs: Inputs,
    pub(crate) plan: Plan,
}

impl Request {
    /// A request with no input yet, and every option at its default.
    pub fn new(analysis: Analysis) -> Self {
        Self { inputs: Inputs::default(), plan: Plan { analysis, ..Plan::default() } }
    }

    /// Sets one of [`SETTINGS`](crate::SETTINGS) from text, as the command line gives it.
    ///
    /// The name has dashes or underscores: `p-method` or `p_method`. A switch takes `true` or
    /// `false` in any letter case, and a list has commas. It is an error if the option is unknown
    /// or cannot apply to this analysis, so forward only what the user gave.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<&mut Self> {
        Setting::named(name)?.apply(&mut self.inputs, &mut self.plan, value.as_ref())?;
        Ok(self)
    }

    /// Reads the tree, trees or distance matrix from a file or text.
    pub fn tree(&mut self, source: Source) -> &mut Self {
        self.inputs.tree = Some(TreeInput::Source(source));
        self
    }

    /// Takes one or more trees, or a distance matrix, from memory.
    pub fn parsed_trees(&mut self, trees: Vec<ParsedTree>) -> &mut Self {
        self.inputs.tree = Some(TreeInput::Parsed(trees));
        self
    }

    /// Reads the table from a file or text.
    pub fn table(&mut self, source: Source) -> &mut Self {
        self.inputs.table = Some(TableInput::Sheet(SheetInput::Source(source)));
        self
    }

    /// Takes the table from a data frame, wide or long, by the same rules as a file.
    pub fn table_columns(&mut self, rows: Option<Vec<String>>, columns: Vec<Column>) -> &mut Self {
        self.inputs.table = Some(TableInput::Sheet(SheetInput::Columns(rows, columns)));
        self
    }

    /// Takes the table from sparse rows. If the tips say that the rows are taxa, it is transposed.
    pub fn table_community(&mut self, table: Community) -> &mut Self {
        self.inputs.table = Some(TableInput::Community(table));
        self
    }

    /// Takes a table in which each row is a sample and each column a taxon, whatever their names.
    #[doc(hidden)]
    pub fn table_of_samples(&mut self, table: Community) -> &mut Self {
        self.inputs.table = Some(TableInput::Samples(table));
        self
    }

    /// Reads the names of `--rename` from a file or text.
    #[doc(hidden)]
    pub fn rename(&mut self, source: Source) -> &mut Self {
        self.inputs.rename = Some(PairsInput(source));
        self
    }

    /// Reads the bins of `--bins` from a file or text.
    #[doc(hidden)]
    pub fn bins(&mut self, source: Source) -> &mut Self {
        self.inputs.bins = Some(PairsInput(source));
        self
    }

    /// Reads the weights of `--taxon-weights` from a file or text.
    #[doc(hidden)]
    pub fn taxon_weights(&mut self, source: Source) -> &mut Self {
        self.inputs.taxon_weights = Some(WeightsInput::Source(source));
        self
    }

    /// Reads the metadata from a file or text.
    pub fn metadata(&mut self, source: Source) -> &mut Self {
        self.inputs.metadata = Some(SheetInput::Source(source));
        self
    }

    /// Takes the metadata from a data frame, with the names of its rows if it has them.
    pub fn metadata_columns(
        &mut self,
        rows: Option<Vec<String>>,
        columns: Vec<Column>,
    ) -> &mut Self {
        self.inputs.metadata = Some(SheetInput::Columns(rows, columns));
        self
    }

    /// Makes these taxa the pool, as `--pool FILE` does.
    pub fn pool_names(&mut self, names: Vec<String>) -> &mut Self {
        self.inputs.pool = Some(PoolInput::Names(names));
        self
    }

    /// The analysis's options, for those that only a front end sets.
    #[doc(hidden)]
    pub fn options_mut(&mut self) -> &mut phylonull::Options {
        &mut self.plan.options
    }

    /// Lets a shard give its plain rows, where the whole is to be a matrix or a summary.
    #[doc(hidden)]
    pub fn as_part(&mut self) -> &mut Self {
        self.plan.is_part = true;
        self
    }

    /// Takes the rows of all such shards, in the order of a whole run, in place of computing them.
    #[doc(hidden)]
    pub fn gathered_rows(&mut self, columns: Vec<(String, GatheredValues)>) -> &mut Self {
        self.inputs.gathered = Some(Gathered(columns));
        self
    }

    /// Asks for the figure of `--plot` as an [`Event`](crate::Event), with no file.
    pub fn draw_figure(&mut self) -> &mut Self {
        self.plan.draws_figure = true;
        self
    }
}
