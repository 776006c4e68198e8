//! Measures the error of each P-value method on hundreds of simulated trees, and holds `auto` to
//! the accuracy bound. It takes minutes, so it runs only when asked: `scripts/calibrate [PART]`.

use std::collections::BTreeMap;

use phylonull_synth::{Shape, abundances};
use rand::RngExt;

use super::correlated::Split;
use super::{AbundanceVector, NullDistribution, UniformNull, WeightedNull};
use crate::analyses::mntd::Mntd;
use crate::analyses::mpd::Mpd;
use crate::analyses::pd::Pd;
use crate::analyses::tests::pairs::beta_mpd::fitted_and_drawn;
use crate::data::PoolDistances;
use crate::inference::method::TestResult;
use crate::metrics::sample::{DistanceIndex, SampleMetric};
use crate::random::{draw_front, stream};
use crate::testing::tree;
use crate::tree::BinaryTree;
use crate::{Options, PMethod, Progress};

const REFERENCE_RUNS: u64 = 1_000_000;
const POINTS: [f64; 4] = [0.025, 0.975, 0.001, 0.999];

/// The accuracy bound at P = 0.025 and at 0.001.
const BOUNDS: [f64; 2] = [0.05, 0.25];

/// Up to this richness every null is simulated for reference, which also checks `exact`.
const ALWAYS_SIMULATED: usize = 30;

/// One metric on one tree.
struct Subject<'a> {
    metric: &'a dyn SampleMetric,
    distances: PoolDistances,
    /// Of the tips, unless the null is uniform.
    weights: Option<Vec<f64>>,
}

impl Subject<'_> {
    fn answer(
        &self,
        questions: &[(AbundanceVector, Vec<f64>)],
        options: Options,
    ) -> Vec<NullDistribution> {
        let (index, progress) = (DistanceIndex::new(&self.distances), Progress::default());
        let distribution = |(vector, values): &(AbundanceVector, Vec<f64>)| {
            NullDistribution::new(vector.clone(), values.clone(), &options)
        };
        let mut distributions: Vec<NullDistribution> = questions.iter().map(distribution).collect();
        let (metric, distances) = (self.metric, &self.distances);
        match &self.weights {
            Some(weights) => {
                WeightedNull::new(metric, (distances, &index), weights, &options, &progress)
                    .answer(&mut distributions)
            }
            None => UniformNull::new(metric, distances, &index, &options, &progress)
                .unwrap()
                .answer(&mut distributions),
        }
        .unwrap();
        distributions
    }

    /// The results at the tail points of each null.
    fn results(
        &self,
        nulls: &[(AbundanceVector, Vec<f64>)],
        method: PMethod,
        runs: Option<u64>,
    ) -> Vec<Vec<TestResult>> {
        // The reference must not share its draws with what it judges.
        let seed = runs.unwrap_or(1);
        let distributions =
            self.answer(nulls, Options { p_method: method, runs, seed, ..Options::default() });
        distributions
            .iter()
            .map(|distribution| {
                distribution.tests.iter().map(|test| test.result.unwrap()).collect()
            })
            .collect()
    }

    /// The nulls that can vary, each with values near its tail points.
    fn with_points(&self, vectors: Vec<AbundanceVector>) -> Vec<(AbundanceVector, Vec<f64>)> {
        let questions: Vec<_> = vectors.into_iter().map(|vector| (vector, Vec::new())).collect();
        let options = Options {
            runs: Some(10_000),
            seed: 7,
            quantiles: POINTS.to_vec(),
            ..Options::default()
        };
        let distributions = self.answer(&questions, options).into_iter();
        let varying =
            distributions.filter(|distribution| !distribution.moments.unwrap().is_constant());
        varying
            .map(|distribution| (distribution.abundances, distribution.quantiles.unwrap()))
            .collect()
    }
}

/// Relative errors at P = 0.025 and 0.001, each with the standard error of its reference.
type Errors = [Vec<(f64, f64)>; 2];

fn record(errors: &mut Errors, point: usize, got: TestResult, reference: TestResult) {
    let tail = |result: TestResult| [result.tails.lower, result.tails.upper][point % 2];
    let noise = reference.runs.map_or(0.0, |runs| 1.0 / (tail(reference) * runs as f64).sqrt());
    errors[point / 2].push(((tail(got) / tail(reference) - 1.0).abs(), noise));
}

type ErrorTable = BTreeMap<String, Errors>;

/// One tree and its nulls, by its number within its kind.
#[derive(Debug, Clone, Copy)]
enum Trial {
    /// Any of the usual shapes and metrics.
    Usual(u64),
    /// A shape that is aimed at the shortcuts.
    Deceptive(u64),
    /// Weighted MPD of thousands of taxa.
    Rich(u64),
    /// βMPD.
    Pairs(u64),
    /// The null with taxon weights.
    Weights(u64),
}

/// Draws whole numbers evenly on a logarithmic scale.
fn sizes(seed: u64) -> impl FnMut(usize, usize) -> usize {
    let mut generator = stream(seed, &[]);
    move |low, high| (low as f64 * (high as f64 / low as f64).powf(generator.random())) as usize
}

impl Trial {
    fn run(self, table: &mut ErrorTable) {
        match self {
            Self::Usual(index) => samples(&Shape::ALL, 5000, index, table),
            Self::Deceptive(index) => samples(&Shape::DECEPTIVE, 700, index, table),
            Self::Rich(index) => rich_samples(index, table),
            Self::Pairs(index) => pairs(index, table),
            Self::Weights(index) => taxon_weights(index, table),
        }
    }
}

fn samples(shapes: &[Shape], most_tips: usize, index: u64, table: &mut ErrorTable) {
    let (mut between, shape) = (sizes(index), shapes[index as usize % shapes.len()]);
    let tips = between(60, most_tips);
    let binary = BinaryTree::whole(&tree(shape, tips, index));
    let kind = index as usize / shapes.len() % 5;
    let metric: &dyn SampleMetric = match kind {
        1 => &Pd { with_root: true },
        2 if Mntd.edge_term(&binary).is_some() => &Mntd,
        2 => &Pd { with_root: false },
        _ => &Mpd::OF_TAXA,
    };
    let is_deceptive = Shape::DECEPTIVE.contains(&shape);
    let vector = |place: u64| {
        let richness = match place {
            0..5 => between(2, ALWAYS_SIMULATED),
            9.. if is_deceptive => tips - between(2, tips / 2),
            _ => between(ALWAYS_SIMULATED, tips.min(if kind < 4 { 1000 } else { 300 })),
        };
        let spread = [0.3, 1.0, 2.0, 3.0, 4.0][(index + place) as usize % 5];
        match kind {
            4 => AbundanceVector::of_abundances(&abundances(richness, spread, index + place)),
            _ => AbundanceVector::Even(richness),
        }
    };
    let subject = Subject { metric, distances: PoolDistances::Tree(binary), weights: None };
    judge(&subject, (0..12).map(vector).collect(), is_deceptive, table);
}

fn taxon_weights(index: u64, table: &mut ErrorTable) {
    let shapes = [&Shape::ALL[..], &Shape::DECEPTIVE].concat();
    let (mut between, round) = (sizes(index), index as usize / shapes.len());
    let tips = between(60, 5000);
    let binary = BinaryTree::whole(&tree(shapes[index as usize % shapes.len()], tips, index));
    let metric: &dyn SampleMetric = match round % 3 {
        1 => &Pd { with_root: true },
        2 if Mntd.edge_term(&binary).is_some() => &Mntd,
        2 => &Pd { with_root: false },
        _ => &Mpd::OF_TAXA,
    };
    let mut weights = abundances(tips, [0.5, 1.0, 2.0, 4.0][(index as usize + round) % 4], index);
    // Whole clades are common or rare, or a few taxa are all but certain.
    match (index as usize + round) % 3 {
        0 => weights[..tips / 3].iter_mut().for_each(|weight| *weight *= 30.0),
        1 => weights.iter_mut().step_by(tips / 7).for_each(|weight| *weight *= 1e9),
        _ => {}
    }
    let richness = |place| {
        if place < 3 { between(2, ALWAYS_SIMULATED) } else { between(ALWAYS_SIMULATED, tips) }
    };
    let vectors = (0..9).map(richness).map(AbundanceVector::Even).collect();
    let (subject, mut own) = (
        Subject { metric, distances: PoolDistances::Tree(binary), weights: Some(weights) },
        ErrorTable::new(),
    );
    judge(&subject, vectors, false, &mut own);
    for (name, errors) in own.into_iter().filter(|row| row.0.starts_with("auto")) {
        let all = table.entry(format!("{name}, with taxon weights")).or_default();
        all.iter_mut().zip(errors).for_each(|(all, own)| all.extend(own));
    }
}

fn rich_samples(index: u64, table: &mut ErrorTable) {
    use Shape::{Coalescent, HeavyTailed, LongStem, LongTip, Outgroup, Rates};
    let shape = [Rates, LongTip, HeavyTailed, Coalescent, Outgroup, LongStem][index as usize % 6];
    let mut between = sizes(index);
    let distances =
        PoolDistances::Tree(BinaryTree::whole(&tree(shape, between(6000, 20_000), index)));
    let vector = |place: u64| {
        let spread = 1.0 + 0.4 * place as f64;
        AbundanceVector::of_abundances(&abundances(between(1000, 3000), spread, index + place))
    };
    judge(
        &Subject { metric: &Mpd::OF_TAXA, distances, weights: None },
        (0..8).map(vector).collect(),
        true,
        table,
    );
}

/// In `beta-mpd` the bound covers only the curves that `auto` chooses.
fn pairs(index: u64, table: &mut ErrorTable) {
    let shapes = [&Shape::ALL[..], &Shape::DECEPTIVE].concat();
    let (mut between, round) = (sizes(index), index as usize / shapes.len());
    let tree = tree(shapes[index as usize % shapes.len()], between(400, 1500), index);
    let (mut taxa, generator) =
        (Vec::from_iter(0..tree.tip_count() as u32), &mut stream(index, &[1]));
    let sample = |place: u64| {
        // Drawing from part of the pool makes the samples share taxa.
        let (richness, part) = (between(40, tree.tip_count() / 2), tree.tip_count() * 2 / 3);
        draw_front(&mut taxa[..part], richness, generator);
        let weights = abundances(richness, [0.3, 0.6, 1.0][place as usize % 3], index + place);
        taxa.iter().copied().zip(weights).collect()
    };
    let rows: Vec<_> = (0..7).map(sample).collect();
    let tails = fitted_and_drawn(&tree, &rows, round % 2 == 1, &POINTS, REFERENCE_RUNS);
    for (place, [fitted, drawn]) in tails.into_iter().enumerate() {
        let reference =
            TestResult { tails: drawn, method: PMethod::Simulate, runs: Some(REFERENCE_RUNS) };
        let errors = table.entry("auto: pearson, for βMPD".into()).or_default();
        record(errors, place % POINTS.len(), TestResult::new(fitted, PMethod::Pearson), reference);
    }
}

fn judge(
    subject: &Subject,
    vectors: Vec<AbundanceVector>,
    simulates_all: bool,
    table: &mut ErrorTable,
) {
    let (nulls, tips) = (subject.with_points(vectors), subject.distances.tips());

    // Rich nulls are expensive to simulate, so they are compared with `exact` where that converges,
    // and left out where `auto` uses a method that the poorer nulls have already measured.
    let is_correlated = |distribution: &NullDistribution| match &distribution.abundances {
        AbundanceVector::Uneven(weights) => Split::cheapest(weights, tips).is_some(),
        AbundanceVector::Even(_) => false,
    };
    let (mut judged, mut references) = (Vec::new(), Vec::new());
    let one_draw = Options { runs: Some(1), ..Options::default() };
    for (null, choice) in nulls.iter().zip(subject.answer(&nulls, one_draw)) {
        let (test, is_rich) =
            (&choice.tests[0], !simulates_all && null.0.richness() > ALWAYS_SIMULATED);
        let converged =
            |exact: &Vec<TestResult>| exact.iter().all(|result| result.method == PMethod::Exact);
        let exact =
            || subject.results(std::slice::from_ref(null), PMethod::Exact, Some(1)).remove(0);
        let known =
            (is_rich && matches!(null.0, AbundanceVector::Even(_))).then(exact).filter(converged);
        let takes_shortcut =
            test.result.unwrap().method == PMethod::Pearson || is_correlated(&choice);
        if !is_rich || known.is_some() || takes_shortcut {
            references.push(known);
            judged.push(null.clone());
        }
    }
    let open: Vec<_> = judged
        .iter()
        .zip(&references)
        .filter(|(_, known)| known.is_none())
        .map(|(null, _)| null.clone())
        .collect();
    let mut simulated = subject.results(&open, PMethod::Simulate, Some(REFERENCE_RUNS)).into_iter();
    let references: Vec<_> =
        references.into_iter().map(|known| known.or_else(|| simulated.next()).unwrap()).collect();

    for method in [PMethod::Normal, PMethod::SkewNormal, PMethod::Pearson, PMethod::Auto] {
        let distributions =
            subject.answer(&judged, Options { p_method: method, ..Options::default() });
        for (distribution, reference) in distributions.iter().zip(&references) {
            for (point, (test, &reference)) in distribution.tests.iter().zip(reference).enumerate()
            {
                let got = test.result.unwrap();
                let name = match method {
                    PMethod::Auto
                        if distribution.abundances.richness() >= 1000 && simulates_all =>
                    {
                        "auto, for 1,000 to 3,000 weighted taxa".into()
                    }
                    PMethod::Auto if got.runs.is_some() && is_correlated(distribution) => {
                        "auto: simulate, correlated".into()
                    }
                    PMethod::Auto => format!("auto: {}", got.method),
                    _ => method.to_string(),
                };
                if (got.method, reference.method) != (PMethod::Exact, PMethod::Exact) {
                    record(table.entry(name).or_default(), point, got, reference);
                }
            }
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn auto_keeps_the_accuracy_bound_on_hundreds_of_trees() {
    let samples = (0..300).map(Trial::Usual).chain((0..40).map(Trial::Deceptive));
    calibrate(samples.chain((0..6).map(Trial::Rich)).chain((0..28).map(Trial::Pairs)));
}

#[test]
#[ignore = "takes two minutes"]
fn auto_keeps_the_accuracy_bound_on_a_slice_of_them() {
    let samples = [2, 18, 20, 43]
        .map(Trial::Usual)
        .into_iter()
        .chain([4, 9, 10, 11, 17].map(Trial::Deceptive));
    calibrate(samples.chain([Trial::Pairs(2), Trial::Weights(3), Trial::Weights(18)]));
}

#[test]
#[ignore = "takes minutes"]
fn auto_keeps_the_accuracy_bound_on_trees_with_taxon_weights() {
    calibrate((0..84).map(Trial::Weights));
}

/// Prints the table of errors, and fails if `auto` breaks the accuracy bound.
fn calibrate(trials: impl Iterator<Item = Trial>) {
    let mut table = ErrorTable::new();
    trials.for_each(|trial| trial.run(&mut table));
    println!("| Method | P | Points | Within the bound | Median error | Worst error |");
    println!("|---|---|--:|--:|--:|--:|");
    let mut broken = 0;
    for (name, levels) in &mut table {
        for ((errors, level), limit) in levels.iter_mut().zip([0.025, 0.001]).zip(BOUNDS) {
            // `auto` may have chosen a method at one level alone.
            if errors.is_empty() {
                continue;
            }
            errors.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (points, percent) = (errors.len(), |place: usize| 100.0 * errors[place].0);
            let within = 100.0 * errors.iter().filter(|error| error.0 <= limit).count() as f64
                / points as f64;
            let (median, worst) = (percent(points / 2), percent(points - 1));
            let worst = if worst < 1000.0 { format!("{worst:.1}%") } else { "over 1,000%".into() };
            println!("| {name} | {level} | {points} | {within:.1}% | {median:.1}% | {worst} |");
            if name.starts_with("auto") {
                broken +=
                    errors.iter().filter(|(error, noise)| *error > limit + 2.0 * noise).count();
            }
        }
    }
    assert_eq!(broken, 0, "points beyond the accuracy bound by more than the reference's noise");
}
