//! Measures the error of each P-value method on hundreds of simulated trees, and holds `auto` to
//! its promise. It takes minutes, so it runs only when asked: `scripts/calibrate [slice]`.

use std::collections::BTreeMap;

use phylonull_synth::{Shape, abundances};
use rand::RngExt;

use super::family::Split;
use super::{Case, Profile, UniformNull, Verdict};
use crate::data::Space;
use crate::metrics::{Measure, Mntd, Mpd, Pd, Ruler};
use crate::pairs::tests::beta_mpd::fitted_and_drawn;
use crate::random::{draw_front, stream};
use crate::testing::tree;
use crate::tree::BinaryTree;
use crate::{Options, PMethod, Progress};

const REFERENCE_RUNS: u64 = 1_000_000;
const POINTS: [f64; 4] = [0.025, 0.975, 0.001, 0.999];

/// The promised error at P = 0.025 and at 0.001.
const PROMISE: [f64; 2] = [0.05, 0.25];

/// Up to this richness every null is simulated for reference, which also checks `exact`.
const ALWAYS_SIMULATED: usize = 30;

/// One metric on one tree.
struct Subject<'a> {
    measure: &'a dyn Measure,
    space: Space,
}

impl Subject<'_> {
    fn answer(&self, questions: &[(Profile, Vec<f64>)], options: Options) -> Vec<Case> {
        let (ruler, progress) = (Ruler::new(&self.space), Progress::default());
        let case = |(profile, values): &(Profile, Vec<f64>)| {
            Case::new(profile.clone(), values.clone(), &options)
        };
        let mut cases: Vec<Case> = questions.iter().map(case).collect();
        let null =
            UniformNull::new(self.measure, &self.space, &ruler, &options, &progress).unwrap();
        null.answer(&mut cases).unwrap();
        cases
    }

    /// The verdicts at the tail points of each null.
    fn verdicts(
        &self,
        nulls: &[(Profile, Vec<f64>)],
        method: PMethod,
        runs: Option<u64>,
    ) -> Vec<Vec<Verdict>> {
        // The reference must not share its draws with what it judges.
        let seed = runs.unwrap_or(1);
        let cases =
            self.answer(nulls, Options { p_method: method, runs, seed, ..Options::default() });
        cases
            .iter()
            .map(|case| case.tests.iter().map(|test| test.verdict.unwrap()).collect())
            .collect()
    }

    /// The nulls that can vary, each with values near its tail points.
    fn with_points(&self, profiles: Vec<Profile>) -> Vec<(Profile, Vec<f64>)> {
        let questions: Vec<_> = profiles.into_iter().map(|profile| (profile, Vec::new())).collect();
        let options = Options {
            runs: Some(10_000),
            seed: 7,
            quantiles: POINTS.to_vec(),
            ..Options::default()
        };
        let cases = self.answer(&questions, options).into_iter();
        let varying = cases.filter(|case| !case.moments.unwrap().is_constant());
        varying.map(|case| (case.profile, case.quantiles.unwrap())).collect()
    }
}

/// Relative errors at P = 0.025 and 0.001, each with the standard error of its reference.
type Errors = [Vec<(f64, f64)>; 2];

fn record(errors: &mut Errors, point: usize, got: Verdict, reference: Verdict) {
    let tail = |verdict: Verdict| [verdict.tails.lower, verdict.tails.upper][point % 2];
    let noise = reference.runs.map_or(0.0, |runs| 1.0 / (tail(reference) * runs as f64).sqrt());
    errors[point / 2].push(((tail(got) / tail(reference) - 1.0).abs(), noise));
}

type Table = BTreeMap<String, Errors>;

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
}

/// Draws whole numbers evenly on a logarithmic scale.
fn sizes(seed: u64) -> impl FnMut(usize, usize) -> usize {
    let mut generator = stream(seed, &[]);
    move |low, high| (low as f64 * (high as f64 / low as f64).powf(generator.random())) as usize
}

impl Trial {
    fn run(self, table: &mut Table) {
        match self {
            Self::Usual(index) => samples(&Shape::ALL, 5000, index, table),
            Self::Deceptive(index) => samples(&Shape::DECEPTIVE, 700, index, table),
            Self::Rich(index) => rich_samples(index, table),
            Self::Pairs(index) => pairs(index, table),
        }
    }
}

fn samples(shapes: &[Shape], most_tips: usize, index: u64, table: &mut Table) {
    let (mut between, shape) = (sizes(index), shapes[index as usize % shapes.len()]);
    let tips = between(60, most_tips);
    let binary = BinaryTree::whole(&tree(shape, tips, index));
    let kind = index as usize / shapes.len() % 5;
    let measure: &dyn Measure = match kind {
        1 => &Pd { with_root: true },
        2 if Mntd.edge_term(&binary).is_some() => &Mntd,
        2 => &Pd { with_root: false },
        _ => &Mpd::OF_TAXA,
    };
    let is_deceptive = Shape::DECEPTIVE.contains(&shape);
    let profile = |place: u64| {
        let richness = match place {
            0..5 => between(2, ALWAYS_SIMULATED),
            9.. if is_deceptive => tips - between(2, tips / 2),
            _ => between(ALWAYS_SIMULATED, tips.min(if kind < 4 { 1000 } else { 300 })),
        };
        let spread = [0.3, 1.0, 2.0, 3.0, 4.0][(index + place) as usize % 5];
        match kind {
            4 => Profile::of_abundances(&abundances(richness, spread, index + place)),
            _ => Profile::Even(richness),
        }
    };
    let subject = Subject { measure, space: Space::Tree(binary) };
    judge(&subject, (0..12).map(profile).collect(), is_deceptive, table);
}

fn rich_samples(index: u64, table: &mut Table) {
    use Shape::{Coalescent, HeavyTailed, LongStem, LongTip, Outgroup, Rates};
    let shape = [Rates, LongTip, HeavyTailed, Coalescent, Outgroup, LongStem][index as usize % 6];
    let mut between = sizes(index);
    let space = Space::Tree(BinaryTree::whole(&tree(shape, between(6000, 20_000), index)));
    let profile = |place: u64| {
        let spread = 1.0 + 0.4 * place as f64;
        Profile::of_abundances(&abundances(between(1000, 3000), spread, index + place))
    };
    judge(&Subject { measure: &Mpd::OF_TAXA, space }, (0..8).map(profile).collect(), true, table);
}

/// `beta-mpd` promises only that the curves which it chooses are accurate.
fn pairs(index: u64, table: &mut Table) {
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
            Verdict { tails: drawn, method: PMethod::Simulate, runs: Some(REFERENCE_RUNS) };
        let errors = table.entry("auto: pearson, for βMPD".into()).or_default();
        record(errors, place % POINTS.len(), Verdict::new(fitted, PMethod::Pearson), reference);
    }
}

fn judge(subject: &Subject, profiles: Vec<Profile>, simulates_all: bool, table: &mut Table) {
    let (nulls, tips) = (subject.with_points(profiles), subject.space.tips());

    // Rich nulls are dear to simulate, so they are compared with `exact` where that converges, and
    // left out where `auto` uses a method that the poorer nulls have already measured.
    let has_families = |case: &Case| match &case.profile {
        Profile::Uneven(weights) => Split::cheapest(weights, tips).is_some(),
        Profile::Even(_) => false,
    };
    let (mut judged, mut references) = (Vec::new(), Vec::new());
    let one_draw = Options { runs: Some(1), ..Options::default() };
    for (null, choice) in nulls.iter().zip(subject.answer(&nulls, one_draw)) {
        let (test, is_rich) =
            (&choice.tests[0], !simulates_all && null.0.richness() > ALWAYS_SIMULATED);
        let converged =
            |exact: &Vec<Verdict>| exact.iter().all(|verdict| verdict.method == PMethod::Exact);
        let exact =
            || subject.verdicts(std::slice::from_ref(null), PMethod::Exact, Some(1)).remove(0);
        let known = (is_rich && matches!(null.0, Profile::Even(_))).then(exact).filter(converged);
        let takes_shortcut =
            test.verdict.unwrap().method == PMethod::Pearson || has_families(&choice);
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
    let mut simulated =
        subject.verdicts(&open, PMethod::Simulate, Some(REFERENCE_RUNS)).into_iter();
    let references: Vec<_> =
        references.into_iter().map(|known| known.or_else(|| simulated.next()).unwrap()).collect();

    for method in [PMethod::Normal, PMethod::SkewNormal, PMethod::Pearson, PMethod::Auto] {
        let cases = subject.answer(&judged, Options { p_method: method, ..Options::default() });
        for (case, reference) in cases.iter().zip(&references) {
            for (point, (test, &reference)) in case.tests.iter().zip(reference).enumerate() {
                let got = test.verdict.unwrap();
                let name = match method {
                    PMethod::Auto if case.profile.richness() >= 1000 && simulates_all => {
                        "auto, for 1,000 to 3,000 weighted taxa".into()
                    }
                    PMethod::Auto if got.runs.is_some() && has_families(case) => {
                        "auto: simulate, in families".into()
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
fn auto_keeps_its_promise_on_hundreds_of_trees() {
    let samples = (0..300).map(Trial::Usual).chain((0..40).map(Trial::Deceptive));
    calibrate(samples.chain((0..6).map(Trial::Rich)).chain((0..28).map(Trial::Pairs)));
}

#[test]
#[ignore = "takes two minutes"]
fn auto_keeps_its_promise_on_a_slice_of_them() {
    let samples = [2, 18, 20, 43]
        .map(Trial::Usual)
        .into_iter()
        .chain([4, 9, 10, 11, 17].map(Trial::Deceptive));
    calibrate(samples.chain([Trial::Pairs(2)]));
}

/// Prints the table of errors, and fails if `auto` breaks its promise.
fn calibrate(trials: impl Iterator<Item = Trial>) {
    let mut table = Table::new();
    trials.for_each(|trial| trial.run(&mut table));
    println!("| Method | P | Points | Within the promise | Median error | Worst error |");
    println!("|---|---|--:|--:|--:|--:|");
    let mut broken = 0;
    for (name, levels) in &mut table {
        for ((errors, level), limit) in levels.iter_mut().zip([0.025, 0.001]).zip(PROMISE) {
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
    assert_eq!(broken, 0, "points beyond the promise by more than the reference's noise");
}
