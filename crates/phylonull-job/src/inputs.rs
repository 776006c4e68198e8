//! What a request reads.

use std::path::{Path, PathBuf};

use phylonull::options::Heading::{Groups, Measure, NullModel, Reading};
use phylonull::options::{OptionText, OptionValue, Scope, ValueForm, declare};
use phylonull::{Column, Community, Pool, options};
use phylonull_io::{ParsedTree, Source};

use crate::gathered::Gathered;

/// The name of input that comes from no file.
pub(crate) const IN_MEMORY: &str = "in memory";

options! {
    /// What is read, and used up in reading.
    #[derive(Debug)]
    pub(crate) struct Inputs {
        tree: Option<TreeInput> = None;
        table: Option<TableInput> = None;
        /// These stand in for the analysis.
        gathered: Option<Gathered> = None;
        pool: Option<PoolInput> = None,
            POOL = declare("pool", NullModel,
                "The taxa that the null draws from: tree, table, observed, or a file that lists \
                 them [default: tree]")
                .takes("POOL")
                .details("The taxa that the null draws from: `\"tree\"` (every tip, the default), \
                          `\"table\"` (those that the table names), `\"observed\"` (those that \
                          occur), their names, or a file that lists them. The root stays where it \
                          was")
                .applies(Scope::Pool);
        taxon_weights: Option<WeightsInput> = None,
            TAXON_WEIGHTS = declare("taxon-weights", NullModel,
                "The weights of frequency-by-richness: occupancy, abundance, or a file of names and \
                 weights [default: occupancy]")
                .takes("WEIGHTS")
                .details("How likely each taxon is under the null `\"frequency-by-richness\"`: by its \
                          `\"occupancy\"` (the default) or total `\"abundance\"` in the table, or by a \
                          file of names and weights, a Python dict or Series, or a named R vector")
                .applies(Scope::Nulls);
        bins: Option<PairsInput> = None,
            BINS = declare("bins", Measure, "Your own bins: a file of two columns, a taxon and its bin")
                .takes("FILE")
                .details("Your own bins, such as families: a file or data frame of a taxon and its \
                          bin, or such pairs as a Python dict or Series, or a named R vector")
                .applies(Scope::Bins);
        metadata: Option<SheetInput> = None,
            METADATA = declare("metadata", Groups, "A table of columns about the samples")
                .takes("FILE")
                .details("Columns about the samples: a data frame or a path, with the samples as \
                          the names of its rows or in a column")
                .applies(Scope::Samples);
        strip: Option<String> = None,
            STRIP = declare("strip", Reading,
                "A regular expression for text to remove from tips and taxa before matching")
                .takes("REGEX")
                .applies(Scope::Table);
        rename: Option<PairsInput> = None,
            RENAME = declare("rename", Reading,
                "A file of two columns: a name in the table, and its tip")
                .takes("FILE")
                .details("New names for taxa of the table: a file of two columns, a name and its \
                          tip, or such pairs as a Python dict or a named R vector")
                .applies(Scope::Table);
    }
}

#[derive(Debug)]
pub(crate) enum TreeInput {
    Source(Source),
    Parsed(Vec<ParsedTree>),
}

/// Cells in rows and columns.
#[derive(Debug)]
pub(crate) enum SheetInput {
    Source(Source),
    Columns(Option<Vec<String>>, Vec<Column>),
}

#[derive(Debug)]
pub(crate) enum TableInput {
    Sheet(SheetInput),
    Community(Community),
    /// Its rows are the samples, and all of it is data.
    Samples(Community),
}

#[derive(Debug)]
pub(crate) enum PoolInput {
    Keyword(Pool),
    Source(Source),
    Names(Vec<String>),
}

impl OptionValue for SheetInput {
    const FORM: ValueForm = ValueForm::Metadata;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        Ok(Self::Source(Source::argument(PathBuf::parse(text)?)))
    }
}

/// Two columns of names.
#[derive(Debug)]
pub(crate) struct PairsInput(pub Source);

impl OptionValue for PairsInput {
    const FORM: ValueForm = ValueForm::Renaming;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        Ok(Self(Source::argument(PathBuf::parse(text)?)))
    }
}

#[derive(Debug)]
pub(crate) enum WeightsInput {
    Occupancy,
    Abundance,
    Source(Source),
}

impl OptionValue for WeightsInput {
    const FORM: ValueForm = ValueForm::Weights(&["occupancy", "abundance"]);

    fn parse(given: OptionText) -> phylonull::Result<Self> {
        Ok(match given.text.to_str() {
            Some("occupancy") => Self::Occupancy,
            Some("abundance") => Self::Abundance,
            _ if given.text == "-" || Path::new(given.text).exists() => {
                Self::Source(Source::argument(given.text))
            }
            _ => return Err(given.wrong("occupancy, abundance or a file that exists")),
        })
    }
}

impl OptionValue for PoolInput {
    const FORM: ValueForm = ValueForm::Pool(&["tree", "table", "observed"]);

    fn parse(given: OptionText) -> phylonull::Result<Self> {
        Ok(match given.text.to_str() {
            Some("tree") => Self::Keyword(Pool::Tree),
            Some("table") => Self::Keyword(Pool::Table),
            Some("observed") => Self::Keyword(Pool::Observed),
            _ if given.text == "-" || Path::new(given.text).exists() => {
                Self::Source(Source::argument(given.text))
            }
            _ => return Err(given.wrong("tree, table, observed or a file that exists")),
        })
    }
}

impl Inputs {
    /// The inputs that are files or text.
    pub fn sources(&self) -> Vec<Source> {
        let mut sources = Vec::new();
        if let Some(TreeInput::Source(source)) = &self.tree {
            sources.push(source.clone());
        }
        if let Some(TableInput::Sheet(SheetInput::Source(source))) = &self.table {
            sources.push(source.clone());
        }
        if let Some(SheetInput::Source(source)) = &self.metadata {
            sources.push(source.clone());
        }
        if let Some(PoolInput::Source(source)) = &self.pool {
            sources.push(source.clone());
        }
        if let Some(WeightsInput::Source(source)) = &self.taxon_weights {
            sources.push(source.clone());
        }
        sources.extend(self.rename.iter().chain(&self.bins).map(|input| input.0.clone()));
        sources
    }
}
