//! The way from an analysis's rows to the caller: past the figure, and into the form asked for.

use phylonull::columns::shared::TREE;
use phylonull::columns::{FigureKind, Layout, quantile_name};
use phylonull::diagnostic::Warning;
use phylonull::{Dataset, Frame, Options};

use super::EventSender;
use super::figure::Drawing;
use super::study::Study;
use crate::plan::Plan;
use crate::shape::{AcrossTrees, PairMatrix, matrix_columns};
use crate::{Event, Notice, Result};

pub(super) struct RowStream<'a> {
    /// The options to analyse with: the user's, with groups and whatever the figure needs.
    pub options: Options,
    /// Columns that only the figure asked for.
    hidden: Vec<String>,
    /// If the figure has rows of its own.
    figure_rows: Option<Layout>,
    drawing: Option<Drawing<'a>>,
    across: Option<AcrossTrees>,
    square: Option<PairMatrix<'a>>,
    /// Whether there should be pairs, and none has come yet.
    lacks_pairs: bool,
}

impl<'a> RowStream<'a> {
    pub fn new(plan: &Plan, study: Option<&'a Study>) -> Result<Self> {
        let (mut options, mut hidden) = (plan.options.clone(), Vec::new());
        let layout = plan.layout();
        options.within = study.and_then(|study| study.within.clone());
        options.groups = study.and_then(Study::pair_groups).cloned();
        let figure_rows = plan.description().figure_rows.filter(|_| plan.wants_figure());
        options.for_figure = figure_rows.is_some();
        if plan.wants_figure() && layout.figure() == Some(FigureKind::Samples) {
            for quantile in phylonull_plot::band_quantiles(&options) {
                if !options.quantiles.contains(&quantile) {
                    options.quantiles.push(quantile);
                    hidden.push(quantile_name(quantile));
                }
            }
        }
        let mut columns = matrix_columns(layout, plan.across_trees).into_iter();
        let square = columns.find(|column| plan.matrix.as_ref() == Some(&column.0)).zip(study);
        let square =
            square.map(|(column, study)| PairMatrix::new(layout, column, study.table.samples()));
        Ok(Self {
            options,
            hidden,
            figure_rows,
            drawing: plan.wants_figure().then(|| Drawing::new(plan, study)).transpose()?,
            across: plan.across_trees.then(|| AcrossTrees::new(layout)),
            square: square.transpose()?,
            lacks_pairs: plan.description().compares_pairs() && plan.options.shard.is_none(),
        })
    }

    /// Gives the figure the rows that are its own, and returns any others.
    pub fn sift(&mut self, frame: Frame) -> phylonull::Result<Option<Frame>> {
        let names = frame.columns().iter().map(|column| &column.name[..]);
        match self.figure_rows.zip(self.drawing.as_mut()) {
            Some((layout, drawing)) if layout.columns().map(|column| column.name).eq(names) => {
                drawing.add(&frame).map(|()| None)
            }
            _ => Ok(Some(frame)),
        }
    }

    /// Takes the next rows, with the number of their tree if there is a `tree` column.
    pub fn add(&mut self, frame: Frame, tree: Option<u64>, events: &EventSender) -> Result<()> {
        self.lacks_pairs &= frame.rows() == 0;
        let numbers = tree.map(|number| TREE.counts(vec![number; frame.rows()]));
        let frame = Frame::new(numbers.into_iter().chain(frame.into_columns()).collect());
        if let Some(drawing) = self.drawing.as_mut().filter(|_| self.figure_rows.is_none()) {
            drawing.add(&frame)?;
        }
        let mut columns = frame.into_columns();
        columns.retain(|column| !self.hidden.contains(&column.name));
        match &mut self.across {
            Some(across) => across.add(&Frame::new(columns)),
            None => self.pass_on(Frame::new(columns), events),
        }
    }

    fn pass_on(&mut self, frame: Frame, events: &EventSender) -> Result<()> {
        match &mut self.square {
            Some(square) => square.add(&frame),
            None => events.send(Event::Rows(frame)),
        }
    }

    /// Sends what had to wait for the last row. `data` is that of any tree.
    pub fn finish(mut self, data: Option<&Dataset>, events: &EventSender) -> Result<()> {
        if self.lacks_pairs {
            let why = "there are no pairs to compare: the table, or each group, has one sample";
            events.tell(Notice::Warning(Warning::new("no-pairs", why)))?;
        }
        if let Some(across) = self.across.take() {
            self.pass_on(across.finish(), events)?;
        }
        if let Some(square) = &self.square {
            square.chunks().try_for_each(|rows| events.send(Event::Rows(rows)))?;
        }
        match self.drawing {
            Some(drawing) => events.send(Event::Figure(drawing.finish(data, &self.options)?)),
            None => Ok(()),
        }
    }
}
