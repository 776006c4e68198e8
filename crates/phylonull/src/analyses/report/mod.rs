//! The analyses that the report shows. The plot crate makes the page.

mod methods;

use super::{mntd, mpd, pd};
use crate::description::{AnalysisInput, Description, ReportContent, Run, Section};
use crate::diagnostic::{Warning, flag};
use crate::options::{ITERATIONS, NO_ROOT, NULL, P_METHOD, PAIRS, RUNS, SEED, WEIGHTED};
use crate::{Dataset, Distances, Error, Options, Progress, Result, message};

/// The command `report`.
pub const DESCRIPTION: Description = Description {
    name: "report",
    about: "One page of figures and results, which works offline",
    help: "One self-contained page of MPD, MNTD and PD: figures, results and methods.\n\
           It shows one tree. `weighted` applies to MPD and MNTD, and PD stays unweighted. A \
           matrix of distances has no PD.",
    example: "tree.nwk community.tsv --metadata metadata.tsv --group-by group -o report.html",
    run: Run::Report(run),
    takes_matrix: true,
    options: &[&[WEIGHTED, PAIRS, NO_ROOT, NULL, ITERATIONS, P_METHOD, RUNS, SEED]],
    positional: &["output", "weighted"],
    ..Description::DEFAULT
};

const SECTIONS: [&Description; 3] = [&mpd::DESCRIPTION, &mntd::DESCRIPTION, &pd::DESCRIPTION];

/// Each analysis takes the options that concern it. A distance matrix gets those that take one.
fn run(
    data: &Dataset,
    given: &Options,
    quantiles: &[f64],
    progress: &Progress,
) -> Result<ReportContent> {
    DESCRIPTION.check(given)?;
    let has_tree = matches!(data.distances(), Distances::Tree(_));
    if given.no_root && !has_tree {
        return Err(Error::options(message![
            flag("no-root"),
            " concerns PD, which needs a tree and not a matrix; leave it out"
        ]));
    }
    let (mut sections, mut warnings) = (Vec::new(), Vec::<(Vec<&str>, Warning)>::new());
    for description in SECTIONS.into_iter().filter(|one| has_tree || one.takes_matrix) {
        let mut options = Options { quantiles: quantiles.to_vec(), ..given.clone() };
        options.retain(|option| description.takes(option));
        let (rows, own) = description.collect(AnalysisInput::Dataset(data), &options, progress)?;
        let section = Section { description, options, rows };
        for warning in own {
            match warnings.iter_mut().find(|(_, seen)| *seen == warning) {
                Some((metrics, _)) => metrics.push(section.label()),
                None => warnings.push((vec![section.label()], warning)),
            }
        }
        sections.push(section);
    }
    let warnings = warnings.into_iter().map(|(metrics, warning)| warning.about(metrics.join(", ")));
    let methods = methods::around_pool(data, given, &sections);
    Ok(ReportContent { sections, warnings: warnings.collect(), methods })
}
