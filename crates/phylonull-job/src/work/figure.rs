//! Which figure a result gets, and the rows that are kept for it.

use phylonull::columns::{FigureKind, Layout};
use phylonull::{Dataset, Frame, Options, Result};
use phylonull_plot::{Figure, HeatMap, bins_figure, moments_figure, sample_figure, shares_figure};

use super::study::Study;
use crate::plan::Plan;

pub(super) struct Drawing<'a> {
    layout: &'static Layout,
    study: Option<&'a Study>,
    /// The rows so far, unless they go into a heat map.
    rows: Frame,
    map: Option<HeatMap>,
}

impl<'a> Drawing<'a> {
    pub fn new(plan: &Plan, study: Option<&'a Study>) -> Result<Self> {
        let layout = plan.figure_layout();
        let of_pairs = study.filter(|_| layout.figure() == Some(FigureKind::Pairs));
        let map =
            of_pairs.map(|study| HeatMap::new(layout, study.table.samples(), study.pair_groups()));
        let map =
            map.map(|map| if plan.has_null() { map } else { map?.of_observed() }).transpose()?;
        Ok(Self { layout, study, rows: Frame::default(), map })
    }

    pub fn add(&mut self, more: &Frame) -> Result<()> {
        match &mut self.map {
            Some(map) => map.add(more)?,
            None => self.rows.append(more.clone()),
        }
        Ok(())
    }

    pub fn finish(self, data: Option<&Dataset>, options: &Options) -> Result<Figure> {
        let Self { layout, study, rows, map } = self;
        match (map, layout.figure(), data.zip(study)) {
            (Some(map), ..) => Ok(map.finish()),
            (_, Some(FigureKind::Samples), Some((data, study))) => {
                let groups = study.group_by.as_ref().or(study.pool_by());
                sample_figure(layout, &rows, data, options, groups)
            }
            (_, Some(FigureKind::Shares), _) => shares_figure(layout, &rows),
            (_, Some(FigureKind::Bins), _) => bins_figure(layout, &rows),
            _ => moments_figure(layout, &rows, options),
        }
    }
}
