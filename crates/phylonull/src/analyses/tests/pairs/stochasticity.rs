//! The stochasticity ratios, held against their definitions on the same draws.

use phylonull_synth::Shape;

use super::*;
use crate::analyses::{nst, pnst};
use crate::description::AnalysisInput;
use crate::testing::{assert_close, distances, tree, with_lengths};
use crate::{Groups, Metric, raup_crick};

const RUNS: usize = 41;

#[test]
fn pnst_equals_its_definition() {
    let rows = [random_rows(6, 25, 12, 1), vec![present(0..25)]].concat();
    let groups = Some(Groups::new(["a", "b", "a", "b", "a", "b", "a"]));
    for scale in [0.1, 50.0] {
        let tree = with_lengths(&tree(Shape::Rates, 25, 1), |length| scale * length);
        let mut orders = vec![Vec::from_iter(0..25); RUNS + 1];
        (0..)
            .zip(&mut orders[1..])
            .for_each(|(run, order)| draw_front(order, 25, &mut stream(1, &[run])));
        let d = distances(&tree);
        let series = |[a, b]: [usize; 2]| {
            Vec::from_iter(
                orders
                    .iter()
                    .map(|it| plain(PairDefinition::Nearest, true, &d, it, [&rows[a], &rows[b]])),
            )
        };
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let reach = |values: Vec<f64>| {
            let mut draws = values[1..].to_vec();
            draws.sort_by(f64::total_cmp);
            let squares: f64 = draws.iter().map(|it| (it - mean(&draws)).powi(2)).sum();
            let spread = (squares / 40.0).sqrt().min((draws[30] - draws[10]) / 1.34);
            values[0].max(draws[40] + 2.7 * spread * 41f64.powf(-0.2))
        };
        let ceiling = all_pairs(7).map(series).map(reach).fold(0.0, f64::max);
        let own = all_pairs(7).filter(|[a, b]| a % 2 == 0 && b % 2 == 0).map(series);
        let own =
            Vec::from_iter(own.map(|values| Vec::from_iter(values.iter().map(|it| it / ceiling))));
        let over_pairs = |run: usize, of: fn(f64, f64) -> f64| {
            mean(&Vec::from_iter(own.iter().map(|it| of(it[run], mean(&it[1..])))))
        };
        let st = |x: f64, e: f64| if x > e { e / x } else { (1.0 - e) / (1.0 - x) };
        let top = (0..=RUNS).map(|run| over_pairs(run, st)).fold(0.0, f64::max);
        let floor = over_pairs(0, |x, e| if x > e { e } else { 1.0 - e });
        let mst = over_pairs(0, |x, e| {
            (x * (1.0 - e) / (e * (1.0 - x))).min(e * (1.0 - x) / (x * (1.0 - e)))
        });

        let (data, progress) = (on_tree(&tree, &rows), Progress::default());
        let found = |by_pair| {
            let options = Options {
                by_pair,
                groups: groups.clone(),
                runs: Some(RUNS as u64),
                ..Options::default()
            };
            pnst::DESCRIPTION.collect(AnalysisInput::Dataset(&data), &options, &progress).unwrap().0
        };
        let (by_group, by_pair, observed) = (found(false), found(true), over_pairs(0, st));
        for (column, expected) in [
            ("ceiling", ceiling),
            ("st", observed),
            ("nst", (observed - floor) / (top - floor)),
            ("mst", mst),
        ] {
            assert_close(number(&by_group, column, 0), expected, 1e-9);
        }
        assert_eq!(by_pair.rows(), 6 + 3);
        assert_close(
            number(&by_pair, "nst", 0),
            (st(own[0][0], mean(&own[0][1..])) - floor) / (top - floor),
            1e-9,
        );
    }
}

#[test]
fn nst_measures_bray_curtis_or_ruzicka_in_the_draws_of_raup_crick() {
    let rows = [random_rows(5, 20, 12, 2), vec![Vec::new()]].concat();
    let (data, progress) = (on_tree(&tree(Shape::Yule, 20, 1), &rows), Progress::default());
    let found = |metric, by_pair| {
        let options = Options { metric, by_pair, runs: Some(1), ..Options::default() };
        nst::DESCRIPTION
            .collect(AnalysisInput::Table(data.table(), None), &options, &progress)
            .unwrap()
            .0
    };
    let (bray, ruzicka) = (found(Metric::BrayCurtis, true), found(Metric::Ruzicka, true));
    let one_run = Options { runs: Some(1), ..Options::default() };
    let mut ranks = Frame::default();
    raup_crick(data.table(), None, &one_run, &progress, &mut |rows| {
        ranks.append(rows);
        Ok(())
    })
    .unwrap();
    for (row, [a, b]) in all_pairs(6).enumerate().filter(|pair| pair.1[1] < 5) {
        let sum = |of: fn(f64, f64) -> f64| {
            let [a, b] = [a, b].map(|sample| data.table().sample(sample));
            (0..20).map(|taxon| of(a.abundance_of(taxon), b.abundance_of(taxon))).sum::<f64>()
        };
        assert_close(number(&ruzicka, "observed", row), 1.0 - sum(f64::min) / sum(f64::max), 1e-12);
        let [x, drawn] = ["observed", "null_mean"].map(|column| number(&bray, column, row));
        assert_close(x, number(&ranks, "bray_curtis", row), 1e-12);
        assert_eq!(f64::from(x > drawn) - f64::from(x < drawn), number(&ranks, "rc_bray", row));
        assert_close(number(&ruzicka, "null_mean", row), 2.0 * drawn / (1.0 + drawn), 1e-12);
    }
    let by_group = found(Metric::BrayCurtis, false);
    assert_eq!(by_group.counts("pairs").unwrap(), [Some(10)]);
    assert!(text(&by_group, "note", 0).contains("empty") && number(&bray, "st", 4).is_nan());
}

#[test]
fn pools_keep_their_own_ceilings_and_a_constant_null_has_no_nst() {
    let (tree, rows) = (Arc::new(tree(Shape::Rates, 25, 1)), random_rows(4, 25, 20, 1));
    let found = |rows: Vec<SampleCells>| {
        let groups = Groups::new((0..rows.len()).map(|sample| ["a", "b"][sample / 4]));
        let data =
            dataset(Distances::Tree(Arc::clone(&tree)), rows, &Pool::ByGroup(groups.clone()));
        let options = Options { groups: Some(groups), ..Options::default() };
        pnst::DESCRIPTION
            .collect(AnalysisInput::Dataset(&data), &options, &Progress::default())
            .unwrap()
            .0
    };
    let (alone, both) =
        (found(rows.clone()), found([rows, vec![present([0]), present([24])]].concat()));
    assert_eq!(number(&alone, "nst", 0), number(&both, "nst", 0));
    assert!(number(&both, "nst", 1).is_nan() && text(&both, "note", 1).contains("no room"));
}
