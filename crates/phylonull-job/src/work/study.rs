//! The table with its groups and pool: all the input that is the same for every tree.

use std::sync::Arc;

use phylonull::diagnostic::Warning;
use phylonull::{Community, Dataset, Distances, Groups, Null, Pool, TaxonWeights};
use phylonull_io::{Metadata, Renaming, Table, Tips, read_bins, read_name_list, read_weights};

use super::EventSender;
use crate::Result;
use crate::gathered::Gathered;
use crate::inputs::{
    IN_MEMORY, Inputs, PairsInput, PoolInput, SheetInput, TableInput, WeightsInput,
};
use crate::plan::{ColumnName, Plan};

/// What errors call a table that comes from no file.
const TABLE: &str = "the table";

/// A table that is parsed, but whose orientation is not yet known.
pub(super) struct ReadTable {
    name: String,
    pub table: Table,
}

impl ReadTable {
    pub fn new(input: TableInput, plan: &Plan) -> Result<Self> {
        let (mut name, reading) = (IN_MEMORY.to_owned(), &plan.reading);
        let table = match input {
            TableInput::Sheet(SheetInput::Source(source)) => {
                name = source.name().to_owned();
                Table::read(&source, reading)
            }
            TableInput::Sheet(SheetInput::Columns(rows, columns)) => {
                Table::from_columns(TABLE, rows, columns, reading)
            }
            TableInput::Community(table) => Table::from_community(TABLE, table, reading),
            TableInput::Samples(table) => Table::from_samples(TABLE, table, reading),
        }?;
        Ok(Self { name, table })
    }
}

/// The pool that the user chose.
pub(super) enum PoolChoice {
    Unstated,
    Ready(Pool),
    /// Names, which each tree numbers in its own way, and the file that listed them.
    Listed(Vec<String>, Option<String>),
}

/// The weights of the null that has them.
pub(super) enum WeightsChoice {
    Occupancy,
    Abundance,
    /// Names with their weights, and the file that listed them.
    Listed(Vec<String>, Vec<f64>, String),
}

pub(super) struct Study {
    /// What messages call the table.
    pub name: String,
    pub table: Arc<Community>,
    pub pool: PoolChoice,
    pub weights: Option<WeightsChoice>,
    /// Names with their bins, and the file that listed them.
    bins: Option<([Vec<String>; 2], String)>,
    pub group_by: Option<Groups>,
    pub within: Option<Groups>,
    /// Each sample's place on the map.
    pub points: Option<Vec<[f64; 2]>>,
    pub gathered: Option<Gathered>,
}

impl Study {
    /// Orients the table by the tips of the first tree, and reads the metadata and the pool.
    pub fn new(
        ReadTable { name, table }: ReadTable,
        tips: Option<&Tips>,
        renaming: &Renaming,
        inputs: Inputs,
        plan: &Plan,
        events: &mut EventSender,
    ) -> Result<Self> {
        events.forward_warnings(|warnings| -> Result<_> {
            let read = table.interpret(tips, renaming, warnings)?;
            let weights = match inputs.taxon_weights {
                _ if plan.options.null != Null::FrequencyByRichness => None,
                None | Some(WeightsInput::Occupancy) => Some(WeightsChoice::Occupancy),
                Some(WeightsInput::Abundance) => Some(WeightsChoice::Abundance),
                Some(WeightsInput::Source(source)) => {
                    let (names, weights) = read_weights(&source, tips, &plan.reading, warnings)?;
                    Some(WeightsChoice::Listed(names, weights, source.name().to_owned()))
                }
            };
            let uses_abundances =
                plan.uses_abundances() || matches!(weights, Some(WeightsChoice::Abundance));
            if let Some(refusal) = read.lacks_abundances.filter(|_| uses_abundances) {
                return Err(refusal.into());
            }
            let table = Arc::new(read.table);
            let pool = match inputs.pool {
                None if plan.description().has_fixed_pool => PoolChoice::Ready(Pool::Observed),
                None => PoolChoice::Unstated,
                Some(PoolInput::Keyword(pool)) => PoolChoice::Ready(pool),
                Some(PoolInput::Names(names)) => PoolChoice::Listed(names, None),
                Some(PoolInput::Source(source)) => {
                    let names = read_name_list(&source, &plan.reading, warnings)?;
                    PoolChoice::Listed(names, Some(source.name().to_owned()))
                }
            };
            let bins = match inputs.bins {
                Some(PairsInput(source)) => {
                    Some((read_bins(&source, &plan.reading, warnings)?, source.name().to_owned()))
                }
                None => None,
            };
            let mut study = Self {
                name,
                table,
                pool,
                weights,
                bins,
                group_by: None,
                within: None,
                points: None,
                gathered: inputs.gathered,
            };
            if let Some(sheet) = inputs.metadata {
                study.read_metadata(sheet, plan, warnings)?;
            }
            Ok(study)
        })
    }

    fn read_metadata(
        &mut self,
        sheet: SheetInput,
        plan: &Plan,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let metadata = match sheet {
            SheetInput::Source(source) => Metadata::open(&source, &plan.reading, warnings),
            SheetInput::Columns(rows, columns) => {
                Metadata::from_columns("the metadata", rows, columns)
            }
        }?
        .with_id(plan.metadata_id.as_ref().map(|column| column.0.clone()));
        let samples = self.table.samples();
        let mut groups = |column: &Option<ColumnName>| {
            column
                .as_ref()
                .map(|column| metadata.group_column(&column.0, samples, warnings))
                .transpose()
        };
        if let Some(groups) = groups(&plan.pool_by)? {
            self.pool = PoolChoice::Ready(Pool::ByGroup(groups));
        }
        (self.group_by, self.within) = (groups(&plan.group_by)?, groups(&plan.within)?);
        if let Some([x, y]) = &plan.map {
            let x = metadata.number_column(x, samples, warnings)?;
            let y = metadata.number_column(y, samples, warnings)?;
            self.points = Some(x.into_iter().zip(y).map(Into::into).collect());
        }
        // Each column asked for repeats what is amiss with the samples' names.
        let mut told = Vec::new();
        warnings.retain(|one| {
            !told.contains(one) && {
                told.push(one.clone());
                true
            }
        });
        Ok(())
    }

    /// The groups of `--pool-by`.
    pub fn pool_by(&self) -> Option<&Groups> {
        if let PoolChoice::Ready(Pool::ByGroup(groups)) = &self.pool { Some(groups) } else { None }
    }

    /// The groups that divide the pairs, for a summary or a figure of them.
    pub fn pair_groups(&self) -> Option<&Groups> {
        self.group_by.as_ref().or(self.within.as_ref()).or(self.pool_by())
    }

    /// Matches the table and the pool to one tree.
    pub fn join(
        &self,
        distances: Distances,
        tips: &Tips,
        plan: &Plan,
        events: &mut EventSender,
    ) -> Result<Dataset> {
        events.forward_warnings(|warnings| -> Result<_> {
            let matches = tips.tips_of_taxa(&self.table, &plan.reading, warnings);
            let file = if self.name == IN_MEMORY { TABLE } else { &self.name };
            let tip_of_taxon = matches.map_err(|error| error.in_file(file))?;
            let pool = match &self.pool {
                PoolChoice::Unstated => Pool::Tree,
                PoolChoice::Ready(pool) => pool.clone(),
                PoolChoice::Listed(names, file) => {
                    let (matches, file) =
                        (tips.tips_of_pool(names, &plan.reading, warnings), file.as_deref());
                    Pool::Tips(matches.map_err(|error| error.in_file(file.unwrap_or("the pool")))?)
                }
            };
            let mut data = Dataset::join(distances, Arc::clone(&self.table), tip_of_taxon, &pool)?;
            if let Some((bins, file)) = &self.bins {
                let of_tips = tips.bins_of_tips(bins, warnings);
                data = data.with_bins(&of_tips.map_err(|error| error.in_file(file))?);
            }
            Ok(match &self.weights {
                None => data,
                Some(WeightsChoice::Occupancy) => data.with_weights(TaxonWeights::Occupancy)?,
                Some(WeightsChoice::Abundance) => data.with_weights(TaxonWeights::Abundance)?,
                Some(WeightsChoice::Listed(names, weights, file)) => {
                    let of_tips = tips.weights_of_tips(names, weights, &plan.reading, warnings);
                    data.with_weights(TaxonWeights::OfTips(
                        &of_tips.map_err(|error| error.in_file(file))?,
                    ))?
                }
            })
        })
    }
}
