//! What a request must hold, and which options exclude each other. All is checked before reading.

use phylonull::columns::Role;
use phylonull::diagnostic::{Flag, FlagValue, Warning, flag};
use phylonull::options::{Scope, ValueForm};
use phylonull::{Null, message};

use crate::error::refuse_if;
use crate::plan::{PLOT, Plan};
use crate::settings::check_applies;
use crate::{Request, Result, shape};

impl Request {
    pub(crate) fn check(&self) -> Result<()> {
        self.check_inputs()?;
        self.check_pool()?;
        self.plan.check_shape()
    }

    /// Options that are allowed, but change nothing in this request.
    pub(crate) fn idle_options(&self) -> Option<Warning> {
        let (plan, description) = (&self.plan, self.plan.description());
        let shows_groups = plan.wants_figure()
            || plan.summary
            || description.is_report()
            || description.layout.find(Role::Group).is_some();
        if plan.group_by.is_some() && !shows_groups {
            Some(
                message![
                    flag("group-by"),
                    " has no effect here, as it groups only figures and summaries; ",
                    flag("pool-by"),
                    " gives each group its own pool"
                ]
                .warning("idle-group-by"),
            )
        } else if self.inputs.metadata.is_some() && plan.metadata_option().is_none() {
            Some(
                message![
                    flag("metadata"),
                    " has no effect until an option such as ",
                    flag("group-by"),
                    " names a column"
                ]
                .warning("idle-metadata"),
            )
        } else {
            None
        }
    }

    fn check_inputs(&self) -> Result<()> {
        let (inputs, analysis) = (&self.inputs, self.plan.description());
        let (has_tree, has_table) = (inputs.tree.is_some(), inputs.table.is_some());
        refuse_if(analysis.takes_tree() && !has_tree, message![analysis.named(), " needs a tree"])?;
        refuse_if(
            !analysis.takes_tree() && has_tree,
            message![analysis.named(), " takes no tree"],
        )?;
        refuse_if(
            analysis.needs_table() && !has_table,
            message![analysis.named(), " needs a table"],
        )?;
        refuse_if(
            !analysis.takes_table() && has_table,
            message![analysis.named(), " takes no table"],
        )?;
        // These can be given without `set`.
        for (option, _) in
            inputs.values().into_iter().chain(self.plan.draws_figure.then(|| (PLOT, String::new())))
        {
            check_applies(&option, self.plan.analysis)?;
        }
        let given = inputs.values().into_iter().chain(self.plan.reading.values());
        let mut about_table =
            given.filter(|one| matches!(one.0.scope, Scope::Table | Scope::TreeAndTable));
        if let Some((option, _)) = about_table.next() {
            refuse_if(
                !has_table,
                message![flag(option.name), " is about the table, and none was given"],
            )?;
        }
        if let Some(option) = self.plan.metadata_option() {
            refuse_if(
                inputs.metadata.is_none(),
                message![
                    option,
                    " names a column of the metadata; give that with ",
                    flag("metadata").with(FlagValue::File)
                ],
            )?;
        }
        refuse_if(
            inputs.sources().iter().filter(|source| source.is_stdin()).count() > 1,
            "only one input can be standard input (-); give the others as files",
        )
    }

    fn check_pool(&self) -> Result<()> {
        let (has_pool, null) = (self.inputs.pool.is_some(), self.plan.options.null);
        refuse_if(
            has_pool && self.plan.pool_by.is_some(),
            message![
                flag("pool"),
                " and ",
                flag("pool-by"),
                " each set the pool; give one of them"
            ],
        )?;
        refuse_if(
            self.inputs.taxon_weights.is_some() && null != Null::FrequencyByRichness,
            message![flag("taxon-weights"), " needs ", flag("null").is(Null::FrequencyByRichness)],
        )?;
        refuse_if(
            has_pool && null.shuffles_table(),
            message![
                flag("pool"),
                " does not apply to ",
                flag("null").is(null),
                ", which shuffles the table and draws from \
                 no pool; leave it out, or shuffle within groups with ",
                flag("pool-by")
            ],
        )
    }
}

impl Plan {
    /// The first option given that names a column of the metadata.
    fn metadata_option(&self) -> Option<Flag> {
        let mut given = self.values().into_iter().map(|value| value.0);
        let found = given.find(|one| matches!(one.form, ValueForm::Column | ValueForm::TwoColumns));
        found.map(|option| flag(option.name))
    }

    fn check_shape(&self) -> Result<()> {
        let needs_every_pair = first_given([
            ("matrix", self.matrix.is_some()),
            ("summary", self.summary),
            ("plot", self.wants_figure()),
        ]);
        if let Some(option) = needs_every_pair {
            refuse_if(
                self.options.shard.is_some() && !self.is_part,
                message![
                    option,
                    " needs every pair, and ",
                    flag("shard"),
                    " does only some; leave one of them out"
                ],
            )?;
        }
        refuse_if(
            self.matrix.is_some() && self.summary,
            message![
                flag("matrix"),
                " and ",
                flag("summary"),
                " are two forms of the result; give one of them"
            ],
        )?;
        refuse_if(
            self.matrix.is_some() && self.options.by_bin,
            message![flag("matrix"), " has one cell for a pair, so leave out ", flag("by-bin")],
        )?;
        refuse_if(
            self.options.bootstrap.is_some() && (!self.summary || self.options.by_bin),
            message![flag("bootstrap"), " is for ", flag("summary"), " without ", flag("by-bin")],
        )?;
        refuse_if(
            self.across_trees && !self.options.quantiles.is_empty(),
            message![
                flag("quantiles"),
                " describes the null on one tree, which ",
                flag("across-trees"),
                " leaves out"
            ],
        )?;
        refuse_if(
            self.plot.is_some() && self.plot == self.output,
            message![
                flag("plot"),
                " and ",
                flag("output"),
                " name the same file; give each its own"
            ],
        )?;
        if let Some(column) = &self.matrix {
            let columns = shape::matrix_columns(self.layout(), self.across_trees);
            let columns: Vec<String> = columns.into_iter().map(|column| column.0).collect();
            refuse_if(
                !columns.contains(column),
                message![
                    flag("matrix"),
                    format!(" takes one of {}, not {column:?}", columns.join(", "))
                ],
            )?;
        }
        Ok(())
    }

    /// Checks what depends on the number of trees, once that is known.
    pub fn check_tree_count(&self, has_several: bool) -> Result<()> {
        let choose = || {
            message![
                "and there are several; choose one, as with ",
                flag("trees").with(FlagValue::Number(1))
            ]
        };
        refuse_if(
            self.across_trees && !has_several,
            message![flag("across-trees"), " needs several trees, and there is only one"],
        )?;
        refuse_if(
            has_several && self.description().is_report(),
            message![self.description().named(), " shows one tree, ", choose()],
        )?;
        refuse_if(
            has_several && self.wants_figure() && self.description().figure_rows.is_some(),
            message![flag("plot"), " shows the bins of one tree, ", choose()],
        )?;
        refuse_if(
            has_several && self.matrix.is_some() && !self.across_trees,
            message![flag("matrix"), " holds the result of one tree, ", choose()],
        )
    }
}

fn first_given<const N: usize>(options: [(&'static str, bool); N]) -> Option<Flag> {
    options.into_iter().find_map(|(option, is_given)| is_given.then(|| flag(option)))
}
