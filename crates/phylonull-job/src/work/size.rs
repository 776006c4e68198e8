//! How large a result will be, so that a workbook that cannot hold it is refused before the wait.

use std::collections::HashMap;

use phylonull::Groups;
use phylonull_io::FrameWriter;

use super::study::Study;
use crate::Result;
use crate::plan::Plan;

/// `trees` is how many trees there are at least.
pub(super) fn check(study: &Study, trees: u64, plan: &Plan) -> Result<()> {
    let Some(path) = plan.output.as_ref().filter(|_| !plan.summary) else { return Ok(()) };
    let samples = study.table.samples().len() as u64;
    let (rows, columns) = match plan.description().compares_pairs() {
        true if plan.matrix.is_some() => (samples, samples + 1),
        true => (pairs(study) / plan.options.shard.map_or(1, |shard| shard.parts()), 0),
        false => (samples, 0),
    };
    let repeats = if plan.across_trees { 1 } else { trees };
    Ok(FrameWriter::check_size(path, rows.saturating_mul(repeats), columns)?)
}

fn pairs(study: &Study) -> u64 {
    let mut sizes = HashMap::<_, u64>::new();
    for sample in 0..study.table.samples().len() {
        let group = |groups: Option<&Groups>| groups.map(|groups| groups.of_sample()[sample]);
        *sizes.entry([group(study.pool_by()), group(study.within.as_ref())]).or_default() += 1;
    }
    sizes.into_values().map(|size| size * (size - 1) / 2).sum()
}
