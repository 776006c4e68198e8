//! βMPD's exact moments, and its P values.

use phylonull_synth::Shape;

use super::*;
use crate::analyses::beta_mpd::null::BetaMpd;
use crate::inference::curves::Curve;
use crate::inference::tails::Tails;
use crate::moments::Moments;
use crate::nulls::permutation::PermutationNull;
use crate::pairs::schedule::{Draws, Tile};
use crate::testing::{arrangements, assert_close, assert_moments, distances, matrix, tree, trees};
use crate::{Error, PMethod, beta_mpd};

/// For each pair that `auto` fits a curve to, the tails of the curve and of `runs` draws at each
/// of the curve's quantiles.
pub fn fitted_and_drawn(
    tree: &Tree,
    rows: &[SampleCells],
    weighted: bool,
    quantiles: &[f64],
    runs: u64,
) -> Vec<[Tails; 2]> {
    let data = on_tree(tree, rows);
    let (frame, _) = run(beta_mpd, &data, &options(|o| (o.weighted, o.runs) = (weighted, Some(1))));
    let (mut pairs, mut known, mut fitted) = (Vec::new(), Vec::new(), Vec::new());
    for (row, pair) in all_pairs(rows.len())
        .enumerate()
        .filter(|&(row, _)| text(&frame, "p_method", row) == "pearson")
    {
        let [mean, sd, skewness, kurtosis] =
            ["null_mean", "null_sd", "null_skewness", "null_kurtosis"]
                .map(|name| number(&frame, name, row));
        let curve = Curve::through(PMethod::Pearson, &Moments { mean, sd, skewness, kurtosis });
        for &lower in quantiles {
            pairs.push(pair.map(|sample| sample as u32));
            known.push((mean + sd * curve.quantile(lower), Some(sd)));
            fitted.push(Tails { lower, upper: 1.0 - lower });
        }
    }
    if pairs.is_empty() {
        return Vec::new();
    }
    let tile = Tile { pool: 0, pairs, classes: &vec![0; rows.len()] };
    let draws = Draws { runs, seed: 1, progress: &Progress::default() };
    let drawn =
        PermutationNull::new(&data.strata()[0], BetaMpd, weighted).simulate(&tile, &known, draws);
    fitted.into_iter().zip(drawn.unwrap()).map(|(fitted, drawn)| [fitted, drawn.tails]).collect()
}

fn assert_all_relabellings(tree: &Tree, data: &Dataset, rows: &[SampleCells], weighted: bool) {
    let options = options(|o| (o.weighted, o.p_method) = (weighted, PMethod::None));
    let (frame, _) = run(beta_mpd, data, &options);
    let (distances, permutations) =
        (distances(tree), arrangements(tree.tip_count(), tree.tip_count()));
    for (row, pair) in all_pairs(rows.len()).enumerate() {
        let pair = pair.map(|sample| &rows[sample]);
        let value = |tips: &Vec<u32>| plain(PairDefinition::Mean, weighted, &distances, tips, pair);
        let values: Vec<f64> = permutations.iter().map(value).collect();
        let [observed, mean, sd, skewness, kurtosis] =
            ["beta_mpd", "null_mean", "null_sd", "null_skewness", "null_kurtosis"]
                .map(|name| number(&frame, name, row));
        // A dominant taxon makes all values tiny.
        let size = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
        let size = if size > 0.0 { size } else { 1.0 };
        assert_close(observed / size, values[0] / size, 1e-13);
        let values: Vec<f64> = values.iter().map(|value| value / size).collect();
        assert_moments(Moments { mean, sd, skewness, kurtosis }.scaled(1.0 / size), &values);
    }
}

#[test]
fn moments_equal_those_of_all_relabellings() {
    let larger = [Shape::Awkward, Shape::HeavyTailed].map(|shape| tree(shape, 8, 1));
    for (seed, tree) in (0..).zip(trees(2..=6).chain(larger).chain([single_tip()])) {
        let rows = random_rows(3, tree.tip_count(), 8, seed);
        for weighted in [false, true] {
            assert_all_relabellings(&tree, &on_tree(&tree, &rows), &rows, weighted);
        }
    }
}

#[test]
fn a_matrix_has_the_moments_of_all_relabellings() {
    let (tree, rows) = (tree(Shape::Awkward, 6, 2), random_rows(4, 6, 5, 1));
    assert_all_relabellings(&tree, &dataset(matrix(&tree), rows.clone(), &Pool::Tree), &rows, true);
}

#[test]
fn moments_keep_their_digits_when_taxa_dominate_or_are_nearly_even() {
    for heavy in [1e3f64, 1e9, 1e15, 1e80] {
        let tree = tree(Shape::Rates, 6, 3);
        let rows = [
            vec![(0, heavy), (1, 2.0), (2, 1.0)],
            vec![(0, 3.0 * heavy), (2, 5.0), (4, 1.0)],
            vec![(0, heavy)],
            vec![(0, heavy), (1, heavy.sqrt()), (5, 1.0)],
            vec![(0, 1.0), (3, heavy), (4, 2.0)],
            vec![(0, heavy), (3, heavy), (4, 2.0)],
        ];
        assert_all_relabellings(&tree, &on_tree(&tree, &rows), &rows, true);
    }
    for tips in [6, 8] {
        let row = |step| (0..tips).map(|i| (i, f64::from(10_000 + i * step % 7))).collect();
        let (tree, rows) = (tree(Shape::Rates, tips as usize, 3), [0, 1, 3, 0].map(row));
        assert_all_relabellings(&tree, &on_tree(&tree, &rows), &rows, true);
    }
}

#[test]
fn auto_fits_only_where_draws_agree() {
    let (mut fitted, mut simulated) = (0, 0);
    for shape in [Shape::Rates, Shape::Outgroup] {
        let data = on_tree(&tree(shape, 1000, 1), &random_rows(9, 1000, 200, 2));
        let (auto, warnings) = run(beta_mpd, &data, &Options::default());
        let many = options(|o| (o.p_method, o.runs) = (PMethod::Simulate, Some(20_000)));
        let (drawn, _) = run(beta_mpd, &data, &many);
        assert!(warnings.is_empty());
        for row in 0..auto.rows() {
            let runs = auto.counts("runs").unwrap()[row];
            assert_eq!(text(&auto, "p_method", row), runs.map_or("pearson", |_| "simulate"));
            *(if runs.is_some() { &mut simulated } else { &mut fitted }) += 1;
            let (got, want) = (number(&auto, "p_lower", row), number(&drawn, "p_lower", row));
            let noise = (want * (1.0 - want) / runs.unwrap_or(20_000) as f64).sqrt();
            assert!((got - want).abs() <= 4.0 * noise + 0.003, "{shape:?} {row}: {got} {want}");
        }
    }
    assert!(fitted >= 10 && simulated >= 10, "{fitted} {simulated}");
}

#[test]
fn a_curve_asked_for_by_name_warns_where_it_is_unsafe() {
    let data = on_tree(&tree(Shape::Outgroup, 200, 1), &[present([0, 1]), present([50])]);
    let with = |method| options(|o| o.p_method = method);
    let (frame, warnings) = run(beta_mpd, &data, &with(PMethod::SkewNormal));
    assert_eq!(text(&frame, "p_method", 0), "skew-normal");
    assert!(
        text(&frame, "note", 0).contains("may be far") && warnings[0].contains("1 of the rows")
    );
    assert!(number(&run(beta_mpd, &data, &with(PMethod::None)).0, "p_two_sided", 0).is_nan());
    let exact = beta_mpd(&data, &with(PMethod::Exact), &Progress::default(), &mut |_| Ok(()));
    assert!(matches!(exact, Err(Error::Options(_))));
}
