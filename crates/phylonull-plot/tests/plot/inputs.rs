//! Small inputs with a known story and names that invite trouble.

use std::sync::Arc;

use phylonull::description::Run;
use phylonull::{
    Community, Dataset, DistanceMatrix, Distances, Groups, Options, Pool, Progress, Result, Tree,
    analyses,
};
use phylonull_plot::{Coordinates, ReportInput, report, report_quantiles};

pub const AWKWARD: [&str; 6] =
    ["</script>", "<b>&", "=cmd()", "a,\"b\"", "{{script}}<!--", "<img src=x>森林"];
pub const SAMPLES: usize = 24;
const TIPS: u32 = 66;

fn taxa() -> Vec<String> {
    let name =
        |tip: usize| AWKWARD.get(tip).map_or(format!("taxon {tip}"), |name| name.to_string());
    (0..TIPS as usize).map(name).collect()
}

/// Eight clades of eight tips, and two distant tips that skew the null.
pub fn tree() -> Tree {
    let (mut parents, mut lengths, mut labels) = (vec![0], vec![0.0], vec![String::new()]);
    let mut clade = 0;
    for (tip, name) in taxa().into_iter().enumerate() {
        if tip % 8 == 0 {
            clade = parents.len() as u32;
            parents.push(0);
            lengths.push(if tip < 64 { 4.0 + 0.13 * tip as f64 / 8.0 } else { 60.0 });
            labels.push(String::new());
        }
        parents.push(clade);
        lengths.push(1.0 + (tip as f64 * 0.618).fract());
        labels.push(name);
    }
    Tree::new(parents, lengths, labels.iter().map(String::as_str).collect()).unwrap()
}

/// Samples take turns: neighbouring tips, scattered tips, and scattered tips with the distant two.
fn turns() -> Vec<Vec<u32>> {
    let sample = |index: u32| {
        let (richness, step) = (4 + index / 3, if index.is_multiple_of(3) { 1 } else { 11 });
        let mut tips: Vec<u32> = (0..richness).map(|place| place * step % 64).collect();
        if index % 3 == 2 {
            tips[..2].copy_from_slice(&[64, 65]);
        }
        tips
    };
    (0..SAMPLES as u32).map(sample).collect()
}

fn joined(distances: Distances, samples: &[Vec<u32>]) -> Dataset {
    let name =
        |index: usize| AWKWARD.get(index).map_or(format!("s{index}"), |name| name.to_string());
    let rows = samples.iter().map(|tips| tips.iter().map(|&tip| (tip, f64::from(1 + tip % 3))));
    let table = Community::new((0..samples.len()).map(name).collect(), taxa(), rows).unwrap();
    Dataset::new(distances, Arc::new(table), (0..TIPS).map(Some).collect(), &Pool::Tree).unwrap()
}

pub fn dataset_of(samples: &[Vec<u32>]) -> Dataset {
    joined(Distances::Tree(Arc::new(tree())), samples)
}

pub fn dataset() -> Dataset {
    dataset_of(&turns())
}

pub fn matrix_dataset() -> Dataset {
    let cells = (0..TIPS).flat_map(|a| (0..TIPS).map(move |b| f64::from(a.abs_diff(b))));
    let matrix = DistanceMatrix::new(taxa(), cells.collect()).unwrap();
    joined(Distances::Matrix(Arc::new(matrix)), &turns())
}

pub fn groups() -> Groups {
    Groups::new((0..SAMPLES).map(|sample| AWKWARD[sample % 3]))
}

/// Everything that a report can show, with an awkward name in each place that takes one.
pub fn full_input() -> ReportInput {
    let mut points: Vec<_> = (0..SAMPLES).map(|at| [at as f64, (at * at % 17) as f64]).collect();
    points[9][0] = f64::NAN;
    let mut input = ReportInput::default();
    input.tree_name = AWKWARD[5].into();
    input.table_name = format!("folder/<b>{}", AWKWARD[4]);
    input.null.pool = AWKWARD[5].into();
    input.groups = Some(groups());
    input.group_column = Some(AWKWARD[1].into());
    input.map = Some(Coordinates::new([AWKWARD[0], AWKWARD[5]], points));
    input.warnings = AWKWARD.map(String::from).into();
    input
}

/// The report as the job layer makes it.
pub fn page(data: &Dataset, options: &Options, input: &ReportInput) -> Result<String> {
    let Run::Report(run) = analyses::report::DESCRIPTION.run else { unreachable!() };
    let content = run(data, options, &report_quantiles(options), &Progress::default())?;
    report(data, &content, input)
}
