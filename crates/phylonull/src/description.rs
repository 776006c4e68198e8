//! All that the command, the figures, Python and R know of an analysis.

use crate::columns::{Layout, Role};
use crate::diagnostic::{Message, Part, Warning, flag};
use crate::frame::Sink;
use crate::options::{BY_BIN, Declaration, NULL, Scope};
use crate::{
    Community, Dataset, Distances, Error, Frame, Groups, Options, Progress, Result, Tree, message,
};

/// One analysis. Start from [`Description::DEFAULT`].
#[derive(Debug, Clone, Copy)]
pub struct Description {
    /// The name of its command.
    pub name: &'static str,
    /// Another name for it.
    pub alias: Option<&'static str>,
    /// What it gives, in a line for the command's list.
    pub about: &'static str,
    /// Python's and R's help: a sentence, and then paragraphs, with code in backticks.
    pub help: &'static str,
    /// The arguments of an example, which uses the files of `phylonull example .`.
    pub example: &'static str,
    /// Its input, and its work.
    pub run: Run,
    /// Whether a distance matrix may stand in for the tree.
    pub takes_matrix: bool,
    /// Whether its pool is always the taxa that occur.
    pub has_fixed_pool: bool,
    /// The options that it takes, beside those that follow from their [`Scope`].
    pub options: &'static [&'static [Declaration]],
    /// The options of which it takes only some words. The first is its default.
    pub choices: &'static [(&'static str, &'static [&'static str])],
    /// Why it does not take an option that a user may expect: the end of the refusal.
    pub refusals: &'static [(&'static str, &'static str)],
    /// The options that R takes by position. Their order never changes.
    pub positional: &'static [&'static str],
    /// Its null model in words, unless `--null` names it.
    pub null_model: Option<&'static str>,
    /// Whether it uses abundances, with or without `--weighted`.
    pub is_always_weighted: bool,
    /// Whether it still describes its null with `--p-method none`.
    pub has_null_without_p: bool,
    /// Its rows.
    pub layout: Layout,
    /// The rows that some options give instead. Of those whose conditions hold, the last counts.
    pub other_layouts: &'static [(&'static [Condition], Layout)],
    /// What `--summary` makes of its rows.
    pub summary: Option<Summary>,
    /// What its figure is drawn from, if not its rows. With `for_figure` it sends these last.
    pub figure_rows: Option<Layout>,
}

/// An option that is given, and the value that it must have, if any.
pub type Condition = (&'static str, Option<&'static str>);

/// The warnings of an analysis whose rows have gone to its sink.
pub type Warnings = Result<Vec<Warning>>;

/// Runs the analyses of a report, and also finds these quantiles of each null.
pub type RunReport = fn(&Dataset, &Options, &[f64], &Progress) -> Result<ReportContent>;

/// What an analysis works on, and how.
#[derive(Debug, Clone, Copy)]
pub enum Run {
    /// Each tree, with no table.
    OnTree(fn(&Tree, &Options, &Progress, Sink) -> Warnings),
    /// Each tree, and the table matched to it if there is one.
    OnTaxa(fn(&Tree, Option<&Dataset>, &Options, Sink) -> Warnings),
    /// A table with the groups of `--pool-by`, and no tree.
    OnTable(fn(&Community, Option<&Groups>, &Options, &Progress, Sink) -> Warnings),
    /// The table matched to each tree.
    OnDataset(fn(&Dataset, &Options, &Progress, Sink) -> Warnings),
    /// The same for one tree, giving a page and not rows.
    Report(RunReport),
    /// The files as they were read, which only the readers can describe.
    Inspection,
}

/// The input of one run of an analysis.
#[derive(Debug, Clone, Copy)]
pub enum AnalysisInput<'a> {
    /// For [`Run::OnTree`].
    Tree(&'a Tree),
    /// For [`Run::OnTable`].
    Table(&'a Community, Option<&'a Groups>),
    /// For [`Run::OnDataset`].
    Dataset(&'a Dataset),
}

/// A shorter form of an analysis's rows.
#[derive(Debug, Clone, Copy)]
pub struct Summary {
    /// Its own rows.
    pub layout: Layout,
    /// Starts one.
    pub start: StartSummary,
}

/// Takes the table's samples, and the table matched to a tree if there is one.
pub type StartSummary = fn(&[String], Option<&Dataset>, &Options) -> Result<Box<dyn Summarise>>;

/// A [`Summary`] in the making.
pub trait Summarise {
    /// Takes the next rows of the analysis.
    fn add(&mut self, rows: &Frame);

    /// Gives the summary's rows.
    fn finish(self: Box<Self>) -> Frame;
}

/// The results that a report shows.
#[derive(Debug)]
pub struct ReportContent {
    /// One for each analysis, the leading one first.
    pub sections: Vec<Section>,
    /// Those of all the analyses.
    pub warnings: Vec<Warning>,
    /// The paragraph of methods, before and after the words for the null model's pool.
    pub methods: [String; 2],
}

/// One analysis's part of a report.
#[derive(Debug)]
pub struct Section {
    /// The analysis.
    pub description: &'static Description,
    /// The options that it ran with.
    pub options: Options,
    /// Its result.
    pub rows: Frame,
}

impl Section {
    /// What its metric is called, such as "MPD".
    pub fn label(&self) -> &'static str {
        self.description.layout.find(Role::Observed).map_or("", |column| column.label)
    }
}

impl Description {
    /// What most descriptions need not say.
    pub const DEFAULT: Self = Self {
        name: "",
        alias: None,
        about: "",
        help: "",
        example: "",
        run: Run::Inspection,
        takes_matrix: false,
        has_fixed_pool: false,
        options: &[],
        choices: &[],
        refusals: &[],
        positional: &[],
        null_model: None,
        is_always_weighted: false,
        has_null_without_p: true,
        layout: Layout { row: "", keys: &[], values: &[] },
        other_layouts: &[],
        summary: None,
        figure_rows: None,
    };

    /// Its name in a message.
    pub fn named(&self) -> Message {
        Part::Analysis(self.name).into()
    }

    /// Whether it needs a tree.
    pub fn takes_tree(&self) -> bool {
        !matches!(self.run, Run::OnTable(_))
    }

    /// Whether it can use a table.
    pub fn takes_table(&self) -> bool {
        !matches!(self.run, Run::OnTree(_))
    }

    /// Whether it cannot do without a table.
    pub fn needs_table(&self) -> bool {
        self.takes_table() && !matches!(self.run, Run::Inspection | Run::OnTaxa(_))
    }

    /// Whether its rows are about pairs of samples.
    pub fn compares_pairs(&self) -> bool {
        self.layout.find(Role::FirstSample).is_some()
    }

    /// Whether it gives a page and not rows.
    pub fn is_report(&self) -> bool {
        matches!(self.run, Run::Report(_))
    }

    /// Whether an option means something to it. Nothing else decides that.
    pub fn takes(&self, option: &Declaration) -> bool {
        let follows = match option.scope {
            Scope::Listed => false,
            Scope::Always => true,
            Scope::Tree => self.takes_tree(),
            Scope::Table => self.takes_table(),
            Scope::TreeAndTable => self.takes_tree() && self.takes_table(),
            Scope::EachTree => self.takes_tree() && !matches!(self.run, Run::Inspection),
            Scope::TestsOnTrees => self.takes_tree() && self.layout.find(Role::PLower).is_some(),
            Scope::Samples => self.needs_table(),
            Scope::Pool => self.takes_tree() && self.needs_table() && !self.has_fixed_pool,
            Scope::Bins => self.takes(&BY_BIN),
            Scope::Nulls => self.takes(&NULL),
            Scope::Pairs => self.compares_pairs(),
            Scope::RowPerPair => self.layout.is_keyed_by(&[Role::FirstSample, Role::SecondSample]),
            Scope::Figure => self.figure_rows.unwrap_or(self.layout).figure().is_some(),
            Scope::Summary => self.summary.is_some(),
            Scope::Report => self.is_report(),
        };
        follows || self.options.iter().copied().flatten().any(|own| own.name == option.name)
    }

    /// The words that it takes for an option, if they are not all of them.
    pub fn own_choices(&self, option: &str) -> Option<&'static [&'static str]> {
        self.choices.iter().find(|own| own.0 == option).map(|own| own.1)
    }

    /// Refuses a word that is another analysis's.
    pub fn check_choice(&self, option: &'static str, word: &str) -> Result<()> {
        match self.own_choices(option).filter(|words| !words.contains(&word)) {
            Some(words) => Err(Error::options(message![
                flag(option).is(word),
                " does not apply to ",
                self.named(),
                format!("; choose from {}", words.join(", "))
            ])),
            None => Ok(()),
        }
    }

    /// Every form of its rows, each with the options that give it.
    pub fn layouts(&'static self) -> Vec<(&'static [Condition], &'static Layout)> {
        let summary =
            self.summary.as_ref().map(|summary| (&[("summary", None)][..], &summary.layout));
        let mut all = vec![(&[][..], &self.layout)];
        all.extend(
            summary
                .into_iter()
                .chain(self.other_layouts.iter().map(|(when, layout)| (*when, layout))),
        );
        all.sort_by_key(|(when, _)| when.contains(&("summary", None)));
        all
    }

    /// Says that an option does not apply to it, and why if that may surprise.
    pub fn refusal(&self, option: &'static str) -> Message {
        let why = self.refusals.iter().find(|refusal| refusal.0 == option);
        message![flag(option), " does not apply to ", self.named(), why.map_or("", |why| why.1)]
    }

    /// Checks the options' values, and refuses any that was set and does not apply.
    pub(crate) fn check(&self, options: &Options) -> Result<()> {
        let (defaults, values) = (Options::default().values(), options.values());
        let given = values.iter().filter(|value| !defaults.contains(value));
        given.clone().try_for_each(|(option, word)| self.check_choice(option.name, word))?;
        let given = given.map(|value| value.0);
        let mut stray = given.filter(|option| !option.is_tolerated && !self.takes(option));
        let within = (options.within.is_some() && !self.compares_pairs()).then_some("within");
        match stray.next().map(|option| option.name).or(within) {
            Some(option) => Err(Error::options(self.refusal(option).then("; leave it out"))),
            None => options.check_values(),
        }
    }

    /// Checks the options and the input, and runs the analysis into `sink`.
    pub fn analyse(
        &self,
        input: AnalysisInput,
        options: &Options,
        progress: &Progress,
        sink: Sink,
    ) -> Warnings {
        self.check(options)?;
        let refuse = |why: &str| Err(Error::data(self.named().then(why)));
        match (self.run, input) {
            (Run::OnTree(run), AnalysisInput::Tree(tree)) => run(tree, options, progress, sink),
            (Run::OnTaxa(run), AnalysisInput::Tree(tree)) => run(tree, None, options, sink),
            (Run::OnTaxa(run), AnalysisInput::Dataset(data)) => {
                run(data.tree()?, Some(data), options, sink)
            }
            (Run::OnTable(run), AnalysisInput::Table(table, groups)) => {
                run(table, groups, options, progress, sink)
            }
            (Run::OnDataset(run), AnalysisInput::Dataset(data)) => match data.distances() {
                Distances::Matrix(_) if !self.takes_matrix => {
                    refuse(" needs a tree, not a distance matrix")
                }
                _ => run(data, options, progress, sink),
            },
            _ => refuse(" gives no rows from this input"),
        }
    }

    /// The same, with all the rows in one frame.
    pub fn collect(
        &self,
        input: AnalysisInput,
        options: &Options,
        progress: &Progress,
    ) -> Result<(Frame, Vec<Warning>)> {
        let mut frame = Frame::default();
        let warnings = self.analyse(input, options, progress, &mut |rows| {
            frame.append(rows);
            Ok(())
        })?;
        Ok((frame, warnings))
    }
}
