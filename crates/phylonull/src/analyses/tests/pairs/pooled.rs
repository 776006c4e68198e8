//! The pooled moments of βMNTD, held against many plain permutations.

use phylonull_synth::{Shape, abundances};

use super::*;
use crate::moments::Moments;
use crate::nulls::pooled::Bound;
use crate::testing::{matrix, tree, with_lengths};
use crate::{PMethod, assembly, beta_mntd};

/// From one taxon to all but one. Each draws on the first names, so that overlaps differ.
fn samples(tips: usize, seed: u64) -> Vec<SampleCells> {
    let shares = [0.01, 0.03, 0.07, 0.12, 0.13, 0.3, 0.45, 0.5, 0.8, 0.95];
    let richnesses = [1, 2, 5, tips - 1]
        .into_iter()
        .chain(shares.map(|share| (share * tips as f64).ceil() as usize));
    let generator = &mut stream(seed, &[1]);
    let sample = |(place, richness): (usize, usize)| {
        let reach = [tips, 3 * richness, richness + richness / 2][place % 3].min(tips);
        let mut names = Vec::from_iter(0..reach as u32);
        draw_front(&mut names, richness, generator);
        let counts = abundances(richness, [0.5, 1.5, 3.0][place / 3 % 3], seed + place as u64);
        names.into_iter().zip(counts).collect()
    };
    richnesses.enumerate().map(sample).collect()
}

/// The errors of a pair's mean and SD, in SDs.
#[derive(Debug, Clone, Copy)]
struct Errors {
    sizes: [f64; 2],
    /// The standard errors of the reference.
    noise: [f64; 2],
}

impl Errors {
    fn are_within(&self, bound: Bound, standard_errors: f64) -> bool {
        let bounds = [bound.mean, bound.sd];
        (0..2).all(|it| self.sizes[it] <= bounds[it] + standard_errors * self.noise[it])
    }
}

/// For each pair whose null varies; `None` if it was permuted.
fn errors(data: &Dataset, weighted: bool, runs: u64, seed: u64) -> Vec<Option<Errors>> {
    const PARTS: u64 = 10;
    let rows = |p_method, runs, seed| {
        run(beta_mntd, data, &Options { weighted, p_method, runs, seed, ..Options::default() }).0
    };
    let pooled = rows(PMethod::None, None, seed);
    let parts =
        Vec::from_iter((0..PARTS).map(|part| rows(PMethod::Simulate, Some(runs / PARTS), part)));
    let reference = |column: &str, power: i32, row: usize| {
        Moments::of_values(&Vec::from_iter(
            parts.iter().map(|it| number(it, column, row).powi(power)),
        ))
    };
    let of_row = |row: usize| {
        let (mean, variance) = (reference("null_mean", 1, row), reference("null_sd", 2, row));
        let (sd, root) = (variance.mean.sqrt(), (PARTS as f64 - 1.0).sqrt());
        let error = |column, expected: f64| (number(&pooled, column, row) - expected).abs() / sd;
        let is_permuted = pooled.counts("runs").unwrap()[row].is_some();
        assert_eq!(is_permuted, text(&pooled, "note", row).contains("those of the draws"));
        (!is_permuted).then(|| Errors {
            sizes: [error("null_mean", mean.mean), error("null_sd", sd)],
            noise: [mean.sd / sd / root, variance.sd / variance.mean / 2.0 / root],
        })
    };
    (0..pooled.rows()).filter(|&row| reference("null_sd", 1, row).mean > 0.0).map(of_row).collect()
}

#[test]
fn pooled_moments_keep_their_bound_on_trees_and_matrices() {
    let mut node = 0;
    let dented = with_lengths(&tree(Shape::Star, 30, 3), |&length| {
        node += 1;
        if node == 5 { -0.1 * length } else { length }
    });
    let on = |tree| Distances::Tree(Arc::new(tree));
    let pools = [
        (on(tree(Shape::Rates, 70, 1)), true),
        (on(tree(Shape::Coalescent, 40, 1)), false),
        (on(tree(Shape::Yule, 520, 1)), false),
        (on(dented), true),
        (matrix(&tree(Shape::Rates, 24, 2)), false),
    ];
    for (distances, weighted) in pools {
        let rows = samples(distances.tip_count(), 1);
        let (errors, bound) = (
            errors(&dataset(distances, rows, &Pool::Tree), weighted, 100_000, 1),
            Bound::of(weighted),
        );
        assert!(errors.iter().flatten().count() * 10 >= errors.len() * 9);
        errors.iter().flatten().for_each(|own| assert!(own.are_within(bound, 2.0), "{own:?}"));
    }
}

#[test]
fn samples_that_fill_a_pool_of_close_sisters_keep_the_bound() {
    let (mut parents, mut lengths) = (vec![0], vec![0.0]);
    for stem in (1..).step_by(3).take(50) {
        parents.extend([0, stem, stem]);
        lengths.extend([1.0, 0.001, 0.001]);
    }
    let names = Vec::from_iter((0..parents.len()).map(|node| format!("t{node}")));
    let labels = names.iter().map(String::as_str).collect();
    let data =
        on_tree(&Tree::new(parents, lengths, labels).unwrap(), &[0..15, 15..85].map(present));
    for seed in 1..4 {
        let errors = errors(&data, false, 100_000, seed)[0].unwrap();
        assert!(errors.are_within(Bound::of(false), 0.0), "{errors:?}");
    }
}

#[test]
fn rows_that_cannot_be_pooled_are_permuted_and_say_so() {
    let rows = random_rows(3, 6, 3, 1);
    let negative = with_lengths(&tree(Shape::Rates, 20, 1), |length| length - 1.0);
    let cases = [
        (tree(Shape::Rates, 6, 1), false, "tiny"),
        (negative, false, "negative"),
        (tree(Shape::Rates, 20, 1), true, "conspecifics"),
    ];
    for (tree, exclude_conspecifics, why) in cases {
        let rows = |p_method| {
            run(
                beta_mntd,
                &on_tree(&tree, &rows),
                &Options { p_method, exclude_conspecifics, ..Options::default() },
            )
            .0
        };
        let (none, plain) = (rows(PMethod::None), rows(PMethod::Simulate));
        assert_eq!(none.numbers("beta_nti"), plain.numbers("beta_nti"));
        assert_eq!(none.counts("runs").unwrap(), [Some(999); 3]);
        assert!(text(&none, "note", 0).contains(why) && number(&none, "p_lower", 0).is_nan());
        assert_eq!(text(&plain, "note", 0), "");
    }
}

#[test]
fn p_values_and_moments_each_have_one_source_whatever_the_method() {
    let data = on_tree(&tree(Shape::Rates, 60, 1), &random_rows(5, 60, 20, 2));
    let options = |p_method| Options { weighted: true, p_method, ..Options::default() };
    let [auto, none, plain] = [PMethod::Auto, PMethod::None, PMethod::Simulate]
        .map(|method| run(beta_mntd, &data, &options(method)).0);
    assert_eq!(auto.numbers("beta_nti"), none.numbers("beta_nti"));
    assert_eq!(auto.numbers("p_lower"), plain.numbers("p_lower"));
    assert_eq!(none.counts("runs").unwrap(), [None; 10]);
    for (method, rows) in [(PMethod::Auto, &auto), (PMethod::Simulate, &plain)] {
        assert_eq!(
            run(assembly, &data, &options(method)).0.numbers("beta_nti"),
            rows.numbers("beta_nti")
        );
    }
}

#[test]
#[ignore = "takes minutes"]
fn pooled_moments_keep_the_accuracy_bound_on_awkward_trees() {
    println!(
        "| Data | Pairs | Pooled | Within the bound | Mean: median, worst | SD: median, worst |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for (weighted, name) in [(true, "abundances"), (false, "presence")] {
        let (mut all, bound) = (Vec::new(), Bound::of(weighted));
        let shapes = || Shape::ALL.into_iter().chain(Shape::DECEPTIVE);
        let trees = [12, 70, 600].into_iter().flat_map(|tips| shapes().map(move |it| (it, tips)));
        for (seed, (shape, tips)) in (1..).zip(trees) {
            let tree = with_lengths(&tree(shape, tips, seed), |length| length.abs());
            let data = on_tree(&tree, &samples(tree.tip_count(), seed));
            all.extend(errors(&data, weighted, 500_000, seed));
        }
        let pooled: Vec<Errors> = all.iter().flatten().copied().collect();
        let share = |standard_errors| {
            let within = pooled.iter().filter(|own| own.are_within(bound, standard_errors));
            100.0 * within.count() as f64 / pooled.len() as f64
        };
        let [[mean, worst_mean], [sd, worst_sd]] = [0, 1].map(|it| {
            let mut errors = Vec::from_iter(pooled.iter().map(|own| own.sizes[it]));
            errors.sort_by(f64::total_cmp);
            [errors[errors.len() / 2], errors[errors.len() - 1]].map(|size| size * [1.0, 100.0][it])
        });
        let (pairs, within) = (all.len(), share(0.0));
        let pooled = 100.0 * pooled.len() as f64 / pairs as f64;
        println!(
            "| {name} | {pairs} | {pooled:.1}% | {within:.1}% | {mean:.3}, {worst_mean:.3} SD \
             | {sd:.1}%, {worst_sd:.1}% |"
        );
        assert!(share(2.0) >= 99.7, "{}% allowing for the reference's noise", share(2.0));
    }
}
