//! The processes by bin, and their summaries.

use phylonull_synth::Shape;

use super::*;
use crate::analyses::assembly::process::PROCESSES;
use crate::analyses::bin_assembly::DESCRIPTION;
use crate::description::AnalysisInput;
use crate::options::{ProcessTest, SmallBins};
use crate::testing::{arrangements, assert_close, distances, tree};
use crate::{Groups, analyses};

fn observed(tree: &Tree, rows: &[SampleCells]) -> Dataset {
    dataset(Distances::Tree(Arc::new(tree.clone())), rows.to_vec(), &Pool::Observed)
}

fn rows_of(data: &Dataset, options: &Options) -> Frame {
    DESCRIPTION.collect(AnalysisInput::Dataset(data), options, &Progress::default()).unwrap().0
}

fn summary(data: &Dataset, options: &Options) -> Frame {
    let mut summary =
        (DESCRIPTION.summary.unwrap().start)(data.table().samples(), Some(data), options).unwrap();
    summary.add(&rows_of(data, options));
    summary.finish()
}

fn small_bins() -> Options {
    Options { min_bin_size: Some(5), runs: Some(200), ..Options::default() }
}

#[test]
fn cells_equal_their_definition_over_all_permutations() {
    let (tree, mut rows) = (tree(Shape::Rates, 18, 1), random_rows(9, 18, 9, 5));
    rows.extend([present(0..18), present([0, 7]), present([0, 13])]);
    let names = Vec::from_iter((0..18).map(|tip| Some(["x", "y", "z"][tip / 6])));
    let (data, d, orders) =
        (observed(&tree, &rows).with_bins(&names), distances(&tree), arrangements(6, 6));
    let by = |test| {
        rows_of(
            &data,
            &Options { by_bin: true, test: Some(test), runs: Some(20_000), ..Options::default() },
        )
    };
    let (by_size, by_rank) = (by(ProcessTest::SesRc), by(ProcessTest::Confidence));
    let (mut row, mut notes) = (0, std::collections::HashSet::new());
    for (pair, first) in
        all_pairs(rows.len()).flat_map(|pair| [0, 6, 12].map(|first| (pair, first)))
    {
        let [f, g] = pair.map(|sample| {
            let total: f64 = rows[sample].iter().map(|cell| cell.1).sum();
            let share = |tip: u32| {
                rows[sample].iter().find(|cell| cell.0 == tip).map_or(0.0, |cell| cell.1 / total)
            };
            Vec::from_iter((first..first + 6).map(share))
        });
        let totals = [&f, &g].map(|own| own.iter().sum::<f64>());
        let close = |column, expected: f64| {
            assert_close(9.0 + number(&by_size, column, row), 9.0 + expected, 1e-10)
        };
        close("weight", (totals[0] + totals[1]) / 2.0);
        close("bray_curtis", f.iter().zip(&g).map(|(f, g)| (f - g).abs() / 2.0).sum());

        // A sample that lacks the bin is replaced by the other.
        let [f, g] = [(&f, &g), (&g, &f)]
            .map(|(own, other)| if own.iter().sum::<f64>() > 0.0 { own } else { other });
        let beta_mpd = |order: &[u32]| {
            let tip = |name: usize| (first + order[name]) as usize;
            let sum: f64 =
                (0..36).map(|it| f[it / 6] * g[it % 6] * d[tip(it / 6)][tip(it % 6)]).sum();
            sum / f.iter().sum::<f64>() / g.iter().sum::<f64>()
        };
        let (value, null) =
            (beta_mpd(&[0, 1, 2, 3, 4, 5]), Vec::from_iter(orders.iter().map(|it| beta_mpd(it))));
        let index = crate::moments::Moments::of_values(&null).effect_size(value);
        let is_both = totals[0] * totals[1] > 0.0;
        let expected = match (is_both, value == 0.0) {
            _ if value.is_nan() => "NA",
            (true, true) => PROCESSES[1],
            (true, _) if index > 1.96 => PROCESSES[0],
            _ if index.abs() > 1.96 => PROCESSES[1],
            _ if number(&by_size, "rc_bray", row) > 0.95 => PROCESSES[2],
            _ if number(&by_size, "rc_bray", row) < -0.95 => PROCESSES[3],
            _ => PROCESSES[4],
        };
        assert_eq!(text(&by_size, "process", row), expected, "row {row}");
        if is_both && value > 0.0 {
            close("beta_mpd", value);
            close("beta_nri", index);
            let share = |sign: f64| {
                null.iter().filter(|&&it| sign * (value - it) > 1e-9).count() as f64 / 720.0
            };
            let confidence = number(&by_rank, "beta_mpd_confidence", row);
            assert!((confidence.abs() - share(confidence.signum())).abs() < 0.016, "row {row}");
            assert!(share(confidence.signum()) > share(-confidence.signum()) - 0.03);
            let process = text(&by_rank, "process", row);
            assert_eq!(
                [confidence > 0.975, confidence < -0.975],
                [0, 1].map(|it| process == PROCESSES[it])
            );
        }
        notes.insert(text(&by_size, "note", row));
        row += 1;
    }
    assert_eq!((row, notes.len()), (by_size.rows(), 5), "{notes:?}");
}

#[test]
fn shares_add_up_the_cells_whatever_the_shards_and_threads() {
    let mut rows = random_rows(20, 60, 30, 2);
    rows[4].clear();
    let data = observed(&tree(Shape::Rates, 60, 2), &rows);
    let (pairs, cells) =
        (rows_of(&data, &small_bins()), rows_of(&data, &Options { by_bin: true, ..small_bins() }));
    let bins = cells.rows() / pairs.rows();
    for (pair, process) in (0..pairs.rows()).flat_map(|pair| PROCESSES.map(|it| (pair, it))) {
        let own =
            (pair * bins..(pair + 1) * bins).filter(|&row| text(&cells, "process", row) == process);
        match number(&pairs, process, pair) {
            share if share.is_nan() => assert!(text(&pairs, "note", pair).contains("has no taxa")),
            share => assert_close(
                1.0 + share,
                own.fold(1.0, |sum, row| sum + number(&cells, "weight", row)),
                1e-12,
            ),
        }
    }
    let (mut joined, one_thread) =
        (Frame::default(), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    for shard in ["1/3", "2/3", "3/3"] {
        let options = Options { by_bin: true, shard: shard.parse().ok(), ..small_bins() };
        joined.append(one_thread.install(|| rows_of(&data, &options)));
    }
    assert_eq!(format!("{joined:?}"), format!("{cells:?}"));

    let groups = Some(Groups::new((0..20).map(|sample| ["odd", "even"][sample % 2])));
    let by_group = summary(&data, &Options { groups: groups.clone(), ..small_bins() });
    let by_bin = summary(&data, &Options { groups, by_bin: true, ..small_bins() });
    for row in (0..by_group.rows()).filter(|&row| text(&by_group, "process", row) != "NA") {
        let is_own = |other: &usize| {
            ["group", "process"]
                .iter()
                .all(|it| text(&by_bin, it, *other) == text(&by_group, it, row))
        };
        let sum: f64 =
            (0..by_bin.rows()).filter(is_own).map(|it| number(&by_bin, "contribution", it)).sum();
        assert_close(1.0 + sum, 1.0 + number(&by_group, "share", row), 1e-12);
    }
    assert_eq!(by_group.counts("pairs").unwrap()[4..7], [Some(36), Some(9), Some(45)]);
}

#[test]
fn the_bootstrap_has_the_spread_of_all_resamples() {
    let data = observed(&tree(Shape::Rates, 60, 2), &random_rows(4, 60, 40, 3));
    let (pairs, found) = (
        rows_of(&data, &small_bins()),
        summary(&data, &Options { bootstrap: Some(40_000), ..small_bins() }),
    );
    let resampled = |code: usize| {
        let drawn = [0, 2, 4, 6].map(|shift| code >> shift & 3);
        let places = all_pairs(4).filter_map(|[i, j]| {
            all_pairs(4).position(|it| it == [drawn[i].min(drawn[j]), drawn[i].max(drawn[j])])
        });
        let shares = Vec::from_iter(places.map(|place| number(&pairs, "undominated", place)));
        (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
    };
    let mut all = Vec::from_iter((0..256).filter_map(resampled));
    all.sort_by(f64::total_cmp);
    assert!(all[0] < all[251]);
    assert_close(number(&found, "share_sd", 4), crate::moments::Moments::of_values(&all).sd, 0.02);
    assert_close(number(&found, "share_low", 4), all[6], 1e-9);
    assert_close(number(&found, "share_high", 4), all[245], 1e-9);
}

#[test]
fn dropping_small_bins_is_removing_their_taxa_from_the_table() {
    let (tree, rows) =
        (tree(Shape::Yule, 60, 4), [random_rows(5, 60, 40, 3), vec![present(0..60)]].concat());
    let depth = tree.depths()[tree.tip_nodes()[0] as usize];
    let options =
        Options { small_bins: Some(SmallBins::Drop), bin_span: Some(depth), ..small_bins() };
    let (data, progress) = (observed(&tree, &rows), Progress::default());
    let (bins, warnings) = analyses::bins::DESCRIPTION
        .collect(AnalysisInput::Dataset(&data), &options, &progress)
        .unwrap();
    assert_eq!(warnings[0].kind, "unbinned-taxa");

    let names =
        Vec::from_iter(bins.counts("bin").unwrap().iter().map(|bin| bin.map(|it| it.to_string())));
    let is_kept = |cell: &(u32, f64)| names[cell.0 as usize].is_some();
    let cut = Vec::from_iter(rows.iter().map(|row| row.iter().copied().filter(is_kept).collect()));
    let cut = observed(&tree, &cut).with_bins(&Vec::from_iter(names.iter().map(Option::as_deref)));
    let expected = rows_of(&cut, &Options { runs: options.runs, ..Options::default() });
    assert_eq!(format!("{:?}", rows_of(&data, &options)), format!("{expected:?}"));
}
