//! A pair's row is the same however the work is divided.

use phylonull_synth::Shape;

use super::raup_crick::raup_crick;
use super::*;
use crate::columns::shared::PAIR;
use crate::columns::{Layout, Role, column};
use crate::pairs::schedule::Schedule;
use crate::testing::tree;
use crate::{Column, Error, Groups, Values, assembly, beta_mntd, beta_mpd};

const SAMPLES: usize = 41;

fn analyses() -> [(PairAnalysis, Options); 6] {
    let with = |change: fn(&mut Options)| Options { runs: Some(70), ..options(change) };
    [
        (beta_mpd, with(|_| ())),
        (beta_mpd, with(|o| o.weighted = true)),
        (beta_mntd, with(|o| o.exclude_conspecifics = true)),
        (raup_crick, with(|_| ())),
        (raup_crick, with(|o| o.relative = true)),
        (assembly, with(|_| ())),
    ]
}

fn data(tips: usize, pool: &Pool) -> Dataset {
    let mut rows = random_rows(SAMPLES, 120, 70, 1);
    (rows[3], rows[9]) = (vec![], rows[8].clone());
    dataset(Distances::Tree(Arc::new(tree(Shape::Rates, tips, 1))), rows, pool)
}

fn groups(count: usize) -> Groups {
    Groups::new((0..SAMPLES).map(|sample| (sample % count).to_string()))
}

/// Each row as text that shows every bit.
fn lines(analysis: PairAnalysis, data: &Dataset, options: &Options) -> Vec<String> {
    let (frame, _) = run(analysis, data, options);
    let cell = |column: &Column, row: usize| match &column.values {
        Values::Text(cells) => format!("{:?} ", cells[row]),
        Values::Count(cells) => format!("{:?} ", cells[row]),
        Values::Number(cells) => format!("{:?} ", cells[row]),
    };
    (0..frame.rows()).map(|row| frame.columns().iter().map(|c| cell(c, row)).collect()).collect()
}

#[test]
fn threads_shards_and_within_change_no_row() {
    let pools = [(120, Pool::Tree), (400, Pool::Tree)];
    for data in pools.map(|(tips, pool)| data(tips, &pool)) {
        for (analysis, options) in analyses() {
            let on_threads = |threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| lines(analysis, &data, &options))
            };
            let whole = on_threads(1);
            assert_eq!(on_threads(3), whole);

            let shard =
                |part| Options { shard: format!("{part}/7").parse().ok(), ..options.clone() };
            let shards: Vec<_> = (1..=7).map(|part| lines(analysis, &data, &shard(part))).collect();
            assert!(shards.iter().all(|shard| shard.len().abs_diff(whole.len() / 7) <= 1));
            assert_eq!(shards.concat(), whole);

            let within = lines(analysis, &data, &Options { within: Some(groups(3)), ..options });
            let kept = all_pairs(SAMPLES).zip(whole).filter(|([a, b], _)| a % 3 == b % 3);
            assert_eq!(within, kept.map(|(_, line)| line).collect::<Vec<_>>());
        }
    }
}

#[test]
fn bands_keep_the_tables_order_across_pools() {
    let data = data(120, &Pool::ByGroup(groups(2)));
    let mut schedule = Schedule::of(&data, &options(|o| o.within = Some(groups(3)))).unwrap();
    schedule.band = 7;
    let mut seen = Vec::new();
    let sink = &mut |frame: Frame| {
        assert!(frame.rows() <= 7);
        let line = |row| ["sample_a", "sample_b", "own"].map(|c| text(&frame, c, row)).join(" ");
        seen.extend((0..frame.rows()).map(line));
        Ok(())
    };
    let name = |pool: usize, pair: &[u32; 2]| {
        pair.map(|place| format!("s{}", data.strata()[pool].samples[place as usize])).join(" ")
    };
    schedule
        .stream(
            &Layout {
                row: "pair",
                keys: PAIR,
                values: const { &[&[column("own", Role::Other, "")]] },
            },
            sink,
            |tile| Ok(tile.pairs.iter().map(|pair| name(tile.pool, pair)).collect()),
            |own, _, rows| own.text(rows.to_vec()),
        )
        .unwrap();
    let kept = all_pairs(SAMPLES).filter(|[a, b]| a % 6 == b % 6);
    assert_eq!(seen, kept.map(|[a, b]| format!("s{a} s{b} s{a} s{b}")).collect::<Vec<_>>());
}

#[test]
fn a_group_with_its_own_pool_is_analysed_as_if_alone() {
    let (tree, rows) = (tree(Shape::Rates, 60, 1), random_rows(8, 60, 12, 2));
    let tree = Distances::Tree(Arc::new(tree));
    let halves = Pool::ByGroup(Groups::new(["a", "a", "a", "a", "b", "b", "b", "b"]));
    let both = dataset(tree.clone(), rows.clone(), &halves);
    let first = dataset(tree, rows[..4].to_vec(), &Pool::Observed);
    for analysis in [beta_mpd, assembly] {
        let rows = lines(analysis, &both, &Options::default());
        assert_eq!(rows.len(), 12);
        assert_eq!(rows[..6], lines(analysis, &first, &Options::default()));
    }
}

#[test]
fn no_pairs_still_give_the_columns_and_empty_samples_a_row() {
    let tree = tree(Shape::Yule, 5, 1);
    for (analysis, options) in analyses() {
        let (none, _) = run(analysis, &on_tree(&tree, &[present([1])]), &options);
        assert!(none.rows() == 0 && none.text("note").is_some());
        let (empty, _) = run(analysis, &on_tree(&tree, &[vec![], vec![]]), &options);
        assert_eq!(text(&empty, "note", 0), "sample_a has no taxa; sample_b has no taxa");
    }
}

#[test]
fn cancelling_or_a_failing_sink_stops_the_analysis() {
    let (data, cancelled) = (data(120, &Pool::Tree), Progress::default());
    cancelled.cancel();
    for (analysis, options) in analyses() {
        assert_eq!(analysis(&data, &options, &cancelled, &mut |_| panic!()), Err(Error::Cancelled));
        let failing = &mut |_| Err(Error::Cancelled);
        assert_eq!(analysis(&data, &options, &Progress::default(), failing), Err(Error::Cancelled));
    }
}
