//! The report's paragraph of methods.

use std::collections::BTreeMap;

use crate::columns::Role;
use crate::description::Section;
use crate::wording::{counted, grouped};
use crate::{Dataset, Distances, Null, Options, PMethod, Pairs};

/// A paragraph for a paper, in plain text, before and after the words for the pool.
pub(super) fn around_pool(data: &Dataset, options: &Options, sections: &[Section]) -> [String; 2] {
    let mut sentences = Vec::new();
    let mut effect =
        "Standardised effect sizes are the observed value minus the null mean, divided by the null \
         standard deviation; NRI and NTI are their negatives."
            .to_owned();
    let has_tree = matches!(data.distances(), Distances::Tree(_));
    if options.null == Null::Uniform || (has_tree && !options.null.shuffles_table()) {
        let source =
            if options.null == Null::Uniform { " (see Tsirogiannis and Sandel 2014)" } else { "" };
        effect += &format!(" The null moments of MPD were computed exactly{source}.");
    }
    sentences.push(effect);
    if options.p_method != PMethod::None {
        let sources = |section: &Section| Some((section.label(), p_sources(section)?));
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
    let before = format!(
        "{} The null model {}, and its pool was ",
        measures(data, options),
        null_model(data, options)
    );
    [before, format!(". {}", sentences.join(" "))]
}

fn measures(data: &Dataset, options: &Options) -> String {
    let samples = counted(data.table().samples().len(), "sample", "samples");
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
        Pairs::All => "all ordered pairs of individuals, self-pairs included",
    };
    format!(
        "For {samples} we computed {what}. MPD and MNTD were weighted by abundance, with MPD \
         averaged over {pairs}{unweighted}."
    )
}

fn null_model(data: &Dataset, options: &Options) -> String {
    let steps = options
        .iterations
        .map(|steps| format!(", {} steps for each draw", grouped(steps as usize)));
    match options.null {
        Null::Uniform => "shuffled taxon labels uniformly at random".into(),
        Null::Frequency => "shuffled each taxon's abundances among samples".into(),
        Null::FrequencyByRichness => format!(
            "took each taxon with a probability in proportion to {}, given the sample's richness \
             (frequency by richness)",
            data.weighted_by.unwrap_or("the number of samples that hold it")
        ),
        swap => format!(
            "kept each sample's richness and each taxon's frequency ({swap} algorithm{})",
            steps.unwrap_or_default()
        ),
    }
}

/// The methods that the rows of one measure really used.
fn p_sources(Section { description, rows, .. }: &Section) -> Option<String> {
    let layout = description.layout;
    let (methods, runs) = (layout.text(rows, Role::Method)?, layout.counts(rows, Role::Runs)?);
    let (p, ses) =
        (layout.numbers(rows, Role::PTwoSided)?, layout.numbers(rows, Role::EffectSize)?);
    let mut used = BTreeMap::<&str, Vec<Option<u64>>>::new();
    for row in (0..rows.rows()).filter(|&row| !p[row].is_nan() && !ses[row].is_nan()) {
        if let Some(method) = &methods[row] {
            used.entry(method).or_default().push(runs[row]);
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
            _ => format!("from {source} ({})", counted(rows.len(), "sample", "samples")),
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

/// "a to b", or one number if all are equal.
fn span(numbers: impl Iterator<Item = u64> + Clone) -> String {
    let [least, most] =
        [numbers.clone().min(), numbers.max()].map(|end| grouped(end.unwrap_or(0) as usize));
    if least == most { least } else { format!("{least} to {most}") }
}
