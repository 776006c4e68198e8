//! The nulls that shuffle the table.

use std::collections::HashMap;
use std::sync::Arc;

use phylonull_synth::Shape;
use rand::RngExt;

use crate::data::SparseRows;
use crate::moments::Moments;
use crate::nulls::table::mixing::{FreeCells, SampleLists};
use crate::nulls::table::shuffle::Shuffle;
use crate::random::stream;
use crate::testing::*;
use crate::{Distances, Null, Options, Pool, Progress};

const SWAP_NULLS: [Null; 3] = [Null::IndependentSwap, Null::TrialSwap, Null::Curveball];

type Presence = Vec<Vec<u32>>;

fn under(null: Null, iterations: Option<u64>) -> Options {
    Options { null, iterations, ..Options::default() }
}

fn draws(observed: &SparseRows, taxa: usize, options: &Options, count: u64) -> Vec<SampleLists> {
    let progress = Progress::default();
    let shuffle = Shuffle::new(observed, taxa, options, &progress).unwrap();
    let draw = |run| {
        let mut table = SampleLists::new();
        shuffle.draw(&mut stream(1, &[run]), &mut table, &progress).unwrap();
        table
    };
    (0..count).map(draw).collect()
}

fn rows(samples: &[&[u32]], spacing: u32) -> SparseRows {
    let mut rows = SparseRows::default();
    for (sample, taxa) in (1..).zip(samples) {
        rows.push(
            &mut taxa
                .iter()
                .map(|&taxon| (taxon * spacing, f64::from(10 * taxon + sample)))
                .collect::<Vec<_>>(),
        );
    }
    rows
}

/// How often each presence table comes up, after checking that abundances stay with their taxa.
fn visits(null: Null, observed: &SparseRows, taxa: usize, count: u64) -> HashMap<Presence, f64> {
    let sorted = |mut cells: Vec<(u32, f64)>| {
        cells.sort_by(|a, b| a.1.total_cmp(&b.1));
        cells
    };
    let cells =
        sorted(observed.iter().flat_map(|sample| sample.cells().collect::<Vec<_>>()).collect());
    let mut visits = HashMap::new();
    for table in draws(observed, taxa, &under(null, Some(120)), count) {
        assert_eq!(sorted(table.concat()), cells);
        assert!(table.iter().all(|row| row.is_sorted_by(|a, b| a.0 < b.0)));
        let presence = table.iter().map(|row| row.iter().map(|cell| cell.0).collect()).collect();
        *visits.entry(presence).or_default() += 1.0;
    }
    visits
}

const SMALL: [&[u32]; 4] = [&[0, 1, 2], &[0, 3], &[0, 1], &[2]];

/// Every presence table with the margins of these samples, on up to four taxa.
fn tables_like(samples: &[&[u32]]) -> Vec<Presence> {
    let frequencies = |table: &[Vec<u32>]| {
        [0, 1, 2, 3].map(|taxon| table.iter().filter(|row| row.contains(&taxon)).count())
    };
    let mut tables = vec![Vec::new()];
    for sample in samples {
        let longer = |start: Presence| {
            subsets(4, sample.len()).into_iter().map(move |row| [start.clone(), vec![row]].concat())
        };
        tables = tables.into_iter().flat_map(longer).collect();
    }
    let wanted = frequencies(&samples.iter().map(|row| row.to_vec()).collect::<Vec<_>>());
    tables.retain(|table| frequencies(table) == wanted);
    tables
}

#[track_caller]
fn assert_as_often(visits: &HashMap<Presence, f64>, tables: usize, weight: fn(&Presence) -> f64) {
    let for_each_weight = visits.values().sum::<f64>() / visits.keys().map(weight).sum::<f64>();
    let term = |(table, seen): (&Presence, &f64)| {
        let expected = for_each_weight * weight(table);
        (seen - expected).powi(2) / expected
    };
    let (chi_square, freedom): (f64, _) = (visits.iter().map(term).sum(), tables as f64 - 1.0);
    assert_eq!(visits.len(), tables);
    assert!(chi_square < freedom + 4.0 * (2.0 * freedom).sqrt(), "χ² is {chi_square}");
}

#[test]
fn trial_swap_and_curveball_visit_every_table_with_the_margins_equally_often() {
    // Wide spacing makes the table sparse, which the swaps store differently.
    for (null, spacing) in [(Null::TrialSwap, 1), (Null::TrialSwap, 1000), (Null::Curveball, 1)] {
        let visits = visits(null, &rows(&SMALL, spacing), 4 * spacing as usize, 20_000);
        assert_as_often(&visits, tables_like(&SMALL).len(), |_| 1.0);
    }
}

#[test]
fn independent_swap_visits_each_table_as_often_as_it_has_swaps() {
    let swaps = |table: &Presence| {
        let own = |a: &Vec<u32>, b: &Vec<u32>| a.iter().filter(|taxon| !b.contains(taxon)).count();
        table.iter().flat_map(|a| table.iter().map(|b| own(a, b) * own(b, a))).sum::<usize>() as f64
    };
    // On the last two, an even number of swaps reaches only half of the tables.
    for samples in [&SMALL[..], &[&[0, 1, 2], &[0, 1, 3]], &[&[0], &[1], &[2]]] {
        let visits = visits(Null::IndependentSwap, &rows(samples, 1), 4, 40_000);
        assert_as_often(&visits, tables_like(samples).len(), swaps);
    }
}

#[test]
fn frequency_shuffles_each_taxon_on_its_own() {
    assert_as_often(&visits(Null::Frequency, &rows(&SMALL, 1), 4, 40_000), 4 * 6 * 6 * 4, |_| 1.0);
}

#[test]
fn a_table_that_cannot_be_swapped_is_refused() {
    let nested = rows(&[&[1], &[0, 1, 2], &[], &[1, 2]], 1);
    for null in SWAP_NULLS {
        let error = Shuffle::new(&nested, 3, &under(null, None), &Progress::default()).err();
        assert!(error.unwrap().to_string().contains("no swap is possible"));
    }
}

#[test]
fn free_cells_are_those_that_differ_between_tables_with_the_margins() {
    let generator = &mut stream(4, &[]);
    for _ in 0..150 {
        let mut sample = |_| {
            let level: f64 = generator.random();
            (0..4)
                .filter(|&t| 0.5 * generator.random::<f64>() + 0.15 * f64::from(t) < level)
                .collect()
        };
        let samples: Presence = (0..5).map(&mut sample).collect();
        let samples: Vec<&[u32]> = samples.iter().map(Vec::as_slice).collect();
        let (free, tables) = (FreeCells::new(&rows(&samples, 1), 4), tables_like(&samples));
        for (sample, taxon) in (0..5).flat_map(|sample| (0..4).map(move |taxon| (sample, taxon))) {
            let holders = tables.iter().filter(|table| table[sample].contains(&taxon)).count();
            assert_eq!(free.contains(sample as u32, taxon), holders % tables.len() != 0);
        }
    }
}

/// Tables whose first sample mixes far more slowly than an average one.
fn slow_tables() -> [Presence; 3] {
    let poor = |first: u32| (0..30).map(move |sample| vec![first + sample % 20]);
    let two_rich = [(0..60).collect(), (60..120).collect()].into_iter().chain(poor(120));
    let nearly_full = [(1..20).collect()].into_iter().chain(poor(0));
    let rich = (0..12).map(|sample| {
        // All but the first hold taxon 0.
        (0..40)
            .filter(|&taxon| if taxon == 0 { sample > 0 } else { (taxon + sample) % 3 > 0 })
            .collect()
    });
    [two_rich.collect(), nearly_full.collect(), [vec![0]].into_iter().chain(rich).collect()]
}

#[test]
fn the_default_mixes_the_slowest_sample() {
    const DRAWS: u64 = 600;
    for (samples, null) in
        slow_tables().iter().flat_map(|table| SWAP_NULLS.map(|null| (table, null)))
    {
        let observed = rows(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), 1);
        let kept = |iterations| {
            let kept =
                |table: &SampleLists| table[0].iter().filter(|c| samples[0].contains(&c.0)).count();
            let draws = draws(&observed, 140, &under(null, iterations), DRAWS);
            Moments::of_values(&draws.iter().map(|table| kept(table) as f64).collect::<Vec<_>>())
        };
        let shuffle = Shuffle::new(&observed, 140, &under(null, None), &Progress::default());
        let (default, long) = (kept(None), kept(Some(5 * shuffle.unwrap().enough_iterations)));
        let noise = long.sd.hypot(default.sd) / (DRAWS as f64).sqrt();
        assert!((default.mean - long.mean).abs() <= 4.0 * noise, "{null}: {default:?} {long:?}");
        assert!(default.sd <= 1.2 * long.sd + 0.05, "{null}: {default:?} {long:?}");
    }
}

#[test]
fn iterations_that_suit_an_average_sample_but_not_the_slowest_are_warned_of() {
    let [samples, ..] = slow_tables();
    let cells = samples.iter().map(|row| row.iter().map(|&taxon| (taxon, 1.0)).collect()).collect();
    let data = dataset(Distances::Tree(Arc::new(tree(Shape::Yule, 140, 1))), cells, &Pool::Tree);
    for (iterations, warnings) in [(Some(2000), 1), (Some(20_000), 0), (None, 0)] {
        let options = Options { runs: Some(9), ..under(Null::Curveball, iterations) };
        let outcome = crate::mpd(&data, &options, &Progress::default()).unwrap();
        assert_eq!(outcome.warnings.len(), warnings);
    }
}

#[test]
fn permuted_abundances_end_where_a_long_chain_takes_them() {
    const DRAWS: u64 = 3000;
    // The first sample and the first taxon are fixed, and the second taxon is nearly so.
    let observed = rows(&[&[0, 1, 2, 3], &[0, 1, 2], &[0, 1, 3], &[0, 1], &[0, 1], &[0, 2]], 1);
    for null in SWAP_NULLS {
        let shares = |options: &Options| {
            let mut shares = HashMap::new();
            for table in draws(&observed, 4, options, DRAWS) {
                for (sample, row) in table.iter().enumerate() {
                    for cell in row {
                        *shares.entry((sample, cell.1 as u32)).or_insert(0.0) += 1.0 / DRAWS as f64;
                    }
                }
            }
            shares
        };
        let permuted = shares(&Options { weighted: true, ..under(null, None) });
        let carried = shares(&under(null, Some(3000)));
        assert_eq!(permuted.len(), carried.len());
        carried.iter().for_each(|(cell, share)| assert!((permuted[cell] - share).abs() < 0.05));
    }
}
