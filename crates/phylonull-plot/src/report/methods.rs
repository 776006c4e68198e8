//! The report's paragraph of methods.

use std::collections::BTreeMap;

use phylonull::{Dataset, Distances, Null, Options, PMethod, Pairs};

use super::prose::span;
use super::{ReportInput, Section};
use crate::results::Significance;
use crate::words::{counted, grouped};

/// A paragraph for a paper, in plain text.
pub(super) fn paragraph(
    data: &Dataset,
    options: &Options,
    input: &ReportInput,
    sections: &[Section],
) -> String {
    let mut sentences = vec![measures(data, options), null_model(options, &input.null.pool)];
    let mut effect =
        "Standardised effect sizes are the observed value minus the null mean, divided \
                      by the null standard deviation; NRI and NTI are their negatives."
            .to_owned();
    if options.null == Null::Uniform {
        effect +=
            " The null moments of MPD were computed exactly (see Tsirogiannis and Sandel 2014).";
    }
    sentences.push(effect);
    if options.p_method != PMethod::None {
        let sources =
            |section: &Section| Some((section.results.measure.acronym(), p_sources(section)?));
        let sources: Vec<_> = sections.iter().filter_map(sources).collect();
        for same in sources.chunk_by(|a, b| a.1 == b.1) {
            let measures: Vec<_> = same.iter().map(|(measure, _)| measure.to_string()).collect();
            sentences.push(format!("P values for {} came {}.", listed(&measures), same[0].1));
        }
        sentences.push(
            "A sample was called clustered or overdispersed when its two-sided P value (twice the \
             smaller tail) was below 0.05, and Benjamini-Hochberg q values were computed across \
             samples for each measure."
                .into(),
        );
    }
    let version = env!("CARGO_PKG_VERSION");
    sentences.push(format!("All analyses used phylonull {version} with seed {}.", options.seed));
    sentences.join(" ")
}

fn measures(data: &Dataset, options: &Options) -> String {
    let samples = counted(data.table().samples().len(), "sample");
    let (mpd, mntd) = ("mean pairwise distance (MPD)", "mean nearest taxon distance (MNTD)");
    let tips = grouped(data.distances().tip_count());
    let (what, unweighted) = match data.distances() {
        Distances::Tree(_) => {
            let root = if options.no_root { "without" } else { "including" };
            let pd = format!("Faith's phylogenetic diversity (PD, {root} the path to the root)");
            (format!("{mpd}, {mntd} and {pd} on a tree of {tips} tips"), "; PD was unweighted")
        }
        Distances::Matrix(_) => (format!("{mpd} and {mntd} from distances among {tips} taxa"), ""),
    };
    if !options.weighted {
        return format!("For {samples} we computed {what}, using presence and absence.");
    }
    let pairs = match options.pairs.unwrap_or_default() {
        Pairs::Individuals => "pairs of distinct individuals",
        Pairs::Taxa => "pairs of individuals of distinct taxa",
        _ => "all ordered pairs of individuals, self-pairs included",
    };
    format!(
        "For {samples} we computed {what}. MPD and MNTD were weighted by abundance, with MPD \
         averaged over {pairs}{unweighted}."
    )
}

fn null_model(options: &Options, pool: &str) -> String {
    let steps = options
        .iterations
        .map(|steps| format!(", {} steps for each draw", grouped(steps as usize)));
    let model = match options.null {
        Null::Uniform => "shuffled taxon labels uniformly at random".into(),
        Null::Frequency => "shuffled each taxon's abundances among samples".into(),
        swap => format!(
            "kept each sample's richness and each taxon's frequency ({swap} algorithm{})",
            steps.unwrap_or_default()
        ),
    };
    format!("The null model {model}, and its pool was {pool}.")
}

/// The methods that the rows of one measure really used.
fn p_sources(Section { frame, results }: &Section) -> Option<String> {
    let (methods, runs) = (frame.text("p_method")?, frame.counts("runs")?);
    let mut used = BTreeMap::<&str, Vec<Option<u64>>>::new();
    for ((row, method), runs) in results.rows.iter().zip(methods).zip(runs) {
        if let Some(method) = method.as_deref().filter(|_| row.verdict != Significance::Untested) {
            used.entry(method).or_default().push(*runs);
        }
    }
    let describe = |(method, rows): (&&str, &Vec<Option<u64>>)| {
        let source = match *method {
            "exact" => "the exact null distribution".into(),
            "pearson" => "a Pearson curve fitted to four moments".into(),
            "skew-normal" => "a skew-normal curve fitted to three moments".into(),
            "normal" => "a normal curve".into(),
            "simulate" => format!("{} random draws", span(rows.iter().flatten().copied())),
            other => format!("the {other} method"),
        };
        match used.len() {
            1 => format!("from {source}"),
            _ => format!("from {source} ({})", counted(rows.len(), "sample")),
        }
    };
    let sources: Vec<String> = used.iter().map(describe).collect();
    (!sources.is_empty()).then(|| listed(&sources))
}

/// "a, b and c".
fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
