//! Each sample's metric, tested against its null.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::{caveats, check_quantiles, moment_columns, quantile_columns};
use crate::data::Stratum;
use crate::metrics::{Measure, Mntd, Mpd, Pd, Ruler, Workspace};
use crate::moments::Moments;
use crate::nulls::{Case, Caveat, Profile, UniformNull, Verdict, table};
use crate::p_values::{Tails, q_values};
use crate::wording::quoted;
use crate::{
    Column, Dataset, Distances, Error, Frame, Null, Options, Outcome, PMethod, Pairs, Progress,
    Result,
};

/// Each sample's mean pairwise distance, with its null moments, NRI and P values.
///
/// `ses` is (observed − null mean) / null sd, and `nri` is its negative, so a positive `nri` means
/// that the taxa are closer relatives than chance.
///
/// ```
/// use std::sync::Arc;
/// use phylonull::{Community, Dataset, Distances, Options, Pool, Progress, Tree};
///
/// // ((a:1,b:2):1,c:4);
/// let labels = ["", "", "a", "b", "c"].into_iter().collect();
/// let tree = Tree::new(vec![0, 0, 1, 1, 0], vec![0., 1., 1., 2., 4.], labels)?;
/// let table = Community::new(vec!["plot".into()], vec!["a".into(), "b".into()], [[(0, 5.), (1, 2.)]])?;
/// let tips = vec![Some(0), Some(1)];
/// let data = Dataset::new(Distances::Tree(Arc::new(tree)), Arc::new(table), tips, &Pool::Tree)?;
///
/// let frame = phylonull::mpd(&data, &Options::default(), &Progress::default())?.frame;
/// assert_eq!(frame.numbers("mpd"), Some(&[3.0][..]));
/// assert_eq!(frame.numbers("p_lower"), Some(&[1.0 / 3.0][..]));
/// # Ok::<(), phylonull::Error>(())
/// ```
pub fn mpd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    check("mpd", &["--weighted", "--pairs"], options)?;
    if options.pairs.is_some() && !options.weighted {
        return Err(Error::Options("--pairs applies only with --weighted".into()));
    }
    let pairs = if options.weighted { options.pairs.unwrap_or_default() } else { Pairs::Taxa };
    if pairs == Pairs::Individuals {
        let is_matched = |taxon: u32| data.tip_of_taxon()[taxon as usize].is_some();
        data.table().require_whole_counts(
            is_matched,
            "--pairs individuals",
            "use --pairs all or taxa",
        )?;
    }
    analyse(&Mpd { pairs }, data, options, progress)
}

/// Each sample's mean nearest taxon distance, with its null moments, NTI and P values.
///
/// Presence data on an ultrametric tree has exact moments; otherwise they are those of the draws.
pub fn mntd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    check("mntd", &["--weighted"], options)?;
    analyse(&Mntd, data, options, progress)
}

/// Each sample's phylogenetic diversity (Faith's PD), with its null moments and P values.
pub fn pd(data: &Dataset, options: &Options, progress: &Progress) -> Result<Outcome> {
    if options.weighted {
        return Err(Error::Options(
            "--weighted does not apply to pd, which counts each branch once whatever the abundances".into(),
        ));
    }
    check("pd", &["--no-root"], options)?;
    if matches!(data.distances(), Distances::Matrix(_)) {
        return Err(Error::Data("pd needs a tree, not a distance matrix".into()));
    }
    analyse(&Pd { with_root: !options.no_root }, data, options, progress)
}

fn check(analysis: &str, own: &[&str], options: &Options) -> Result<()> {
    options.check(
        analysis,
        &[own, &["--null", "--iterations", "--p-method", "--quantiles"]].concat(),
    )?;
    check_quantiles(options)?;
    let (null, is_exact) = (options.null, options.p_method == PMethod::Exact);
    Err(Error::Options(
        if options.iterations.is_some() && matches!(null, Null::Uniform | Null::Frequency) {
            format!("--iterations counts swaps or trades, and --null {null} makes none")
        } else if is_exact && null != Null::Uniform {
            format!("--p-method exact needs --null uniform; --null {null} can only be simulated")
        } else if is_exact && options.weighted {
            "--p-method exact needs presence data; with --weighted use auto or simulate".into()
        } else {
            return Ok(());
        },
    ))
}

/// What is known about one sample.
#[derive(Debug, Clone)]
struct Row {
    richness: usize,
    value: f64,
    moments: Moments,
    verdict: Option<Verdict>,
    quantiles: Vec<f64>,
    caveats: Vec<Caveat>,
    holds_whole_pool: bool,
}

impl Row {
    const UNKNOWN: Self = Self {
        richness: 0,
        value: f64::NAN,
        moments: Moments::UNDEFINED,
        verdict: None,
        quantiles: Vec::new(),
        caveats: Vec::new(),
        holds_whole_pool: false,
    };

    /// Takes the answers to one test of a case, whose values are the row's divided by `scale`.
    fn take(&mut self, case: &Case, test: usize, scale: f64) {
        self.moments = case.moments.unwrap_or(Moments::UNDEFINED).scaled(scale);
        self.verdict = case.tests[test].verdict;
        self.caveats.clone_from(&case.tests[test].caveats);
        self.quantiles = case.quantiles.iter().flatten().map(|quantile| quantile * scale).collect();
    }

    fn tails(&self) -> Tails {
        self.verdict.map_or(Tails::UNDEFINED, |verdict| verdict.tails)
    }

    fn note(&self, lost_taxa: usize) -> String {
        let mut notes: Vec<String> = Vec::new();
        match self.richness {
            0 => notes.push("no taxa".into()),
            1 => notes.push("only one taxon".into()),
            _ if self.holds_whole_pool => notes.push("holds every taxon of the pool".into()),
            _ => {}
        }
        if self.moments.is_constant() {
            notes.push(caveats::CONSTANT_NULL.into());
        }
        notes.extend(self.caveats.iter().map(|&caveat| caveats::note(caveat).to_owned()));
        match lost_taxa {
            0 => {}
            1 => notes.push("1 unmatched taxon dropped".into()),
            _ => notes.push(format!("{lost_taxa} unmatched taxa dropped")),
        }
        notes.join("; ")
    }
}

fn analyse(
    measure: &dyn Measure,
    data: &Dataset,
    options: &Options,
    progress: &Progress,
) -> Result<Outcome> {
    let (mut rows, mut warnings) = (vec![Row::UNKNOWN; data.table().samples().len()], Vec::new());
    for stratum in data.strata().iter().filter(|stratum| !stratum.samples.is_empty()) {
        let (own, warning) =
            rows_of(measure, stratum, options, progress).map_err(|error| match error {
                Error::Data(why) if data.strata().len() > 1 => {
                    let sample = quoted(&data.table().samples()[stratum.samples[0]]);
                    Error::Data(format!("in the group of sample {sample}, {why}"))
                }
                other => other,
            })?;
        stratum.samples.iter().zip(own).for_each(|(&sample, row)| rows[sample] = row);
        warnings.extend(warning);
    }
    let all_caveats = rows.iter().flat_map(|row| row.caveats.iter().copied());
    warnings.extend(caveats::warnings(all_caveats, rows.len(), options.p_method));
    Ok(Outcome { frame: frame_of(measure, data, &rows, options), warnings })
}

/// The rows of the samples that share a pool, and any warning about their null.
fn rows_of(
    measure: &dyn Measure,
    stratum: &Stratum,
    options: &Options,
    progress: &Progress,
) -> Result<(Vec<Row>, Option<String>)> {
    let (samples, ruler) = (&stratum.rows, Ruler::new(&stratum.space));
    let observe = |workspace: &mut Workspace, place: usize| {
        progress.check()?;
        let sample = samples.get(place);
        let value = workspace.value(measure, &ruler, sample, options.weighted);
        Ok((value, measure.scale(sample.abundances)))
    };
    let places = (0..samples.len()).into_par_iter();
    let observed: Vec<(f64, f64)> =
        places.map_init(Workspace::default, observe).collect::<Result<_>>()?;
    let row = |(sample, (value, scale)): (crate::Sample, &(f64, f64))| {
        let (richness, value) = (sample.richness(), value * scale);
        Row { richness, value, holds_whole_pool: richness == ruler.tips(), ..Row::UNKNOWN }
    };
    let mut rows: Vec<Row> = samples.iter().zip(&observed).map(row).collect();
    let defined: Vec<usize> =
        (0..rows.len()).filter(|&place| !rows[place].value.is_nan()).collect();

    if options.null != Null::Uniform {
        let case = |&place: &usize| {
            Case::new(Profile::Even(rows[place].richness), [rows[place].value], options)
        };
        let mut cases: Vec<Case> = defined.iter().map(case).collect();
        let warning =
            table::answer(measure, (stratum, &ruler), &defined, &mut cases, options, progress)?;
        defined.iter().zip(&cases).for_each(|(&place, case)| rows[place].take(case, 0, 1.0));
        return Ok((rows, warning));
    }

    // Samples with the same weights share a null.
    let profile = |place: usize| match samples.get(place) {
        sample if options.weighted => (Profile::of_abundances(sample.abundances), place),
        sample => (Profile::Even(sample.richness()), place),
    };
    let mut profiles: Vec<(Profile, usize)> = defined.into_par_iter().map(profile).collect();
    profiles.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    let alike = || profiles.chunk_by(|a, b| a.0 == b.0);
    let case = |alike: &[(Profile, usize)]| {
        Case::new(alike[0].0.clone(), alike.iter().map(|&(_, place)| observed[place].0), options)
    };
    let mut cases: Vec<Case> = alike().map(case).collect();
    UniformNull::new(measure, &stratum.space, &ruler, options, progress)?.answer(&mut cases)?;
    for (case, alike) in cases.iter().zip(alike()) {
        for (test, &(_, place)) in alike.iter().enumerate() {
            rows[place].take(case, test, observed[place].1);
        }
    }
    Ok((rows, None))
}

fn frame_of(measure: &dyn Measure, data: &Dataset, rows: &[Row], options: &Options) -> Frame {
    let effect_sizes = rows.iter().map(|row| row.moments.effect_size(row.value));
    let two_sided: Vec<f64> = rows.iter().map(|row| row.tails().two_sided()).collect();
    let mut columns = vec![
        Column::text("sample", data.table().samples().iter().cloned()),
        Column::counts("richness", rows.iter().map(|row| row.richness as u64)),
        Column::numbers(measure.name(), rows.iter().map(|row| row.value)),
    ];
    columns.extend(moment_columns(rows.iter().map(|row| row.moments)));
    columns.push(Column::numbers("ses", effect_sizes.clone()));
    columns.extend(
        measure.index_name().map(|name| Column::numbers(name, effect_sizes.map(|ses| -ses))),
    );
    columns.extend([
        Column::numbers("p_lower", rows.iter().map(|row| row.tails().lower)),
        Column::numbers("p_upper", rows.iter().map(|row| row.tails().upper)),
        Column::numbers("p_two_sided", two_sided.iter().copied()),
        Column::numbers("q_value", q_values(&two_sided)),
        Column::text("p_method", rows.iter().map(|row| Some(row.verdict?.method.to_string()))),
        Column::counts("runs", rows.iter().map(|row| row.verdict?.runs)),
        Column::text(
            "note",
            rows.iter().enumerate().map(|(sample, row)| row.note(data.lost_taxa(sample))),
        ),
    ]);
    columns.extend(quantile_columns(options, rows.iter().map(|row| &row.quantiles[..])));
    Frame::new(columns)
}
