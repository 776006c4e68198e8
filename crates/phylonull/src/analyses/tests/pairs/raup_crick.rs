//! Raup-Crick, and the processes of assembly.

use phylonull_synth::Shape;

use super::*;
use crate::analyses::assembly::process::{by_effect_size, process};
use crate::random::Generator;
use crate::testing::{assert_close, tree};
use crate::{Column, Community, Groups, ProcessShares, assembly, beta_mntd};

pub(super) fn raup_crick(
    data: &Dataset,
    options: &Options,
    progress: &Progress,
    sink: Sink,
) -> Result<Vec<String>> {
    crate::raup_crick(data.table(), None, options, progress, sink)
}

fn pick(weights: &[f64], generator: &mut Generator) -> usize {
    let mut left = generator.random::<f64>() * weights.iter().sum::<f64>();
    let passes = |&weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(passes).unwrap()
}

/// Every sample of a dense table drawn anew, one taxon and one individual at a time.
fn plain_draw(table: &[Vec<f64>], relative: bool, generator: &mut Generator) -> Vec<Vec<f64>> {
    let taxa = 0..table[0].len();
    let total = |of: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        let cell = |row: &Vec<f64>, taxon: usize| of(row[taxon], row.iter().sum());
        taxa.clone().map(|taxon| table.iter().map(|row| cell(row, taxon)).sum()).collect()
    };
    let occupancies = total(&|count, _| f64::from(count > 0.0));
    let abundances = total(&|count, depth| if relative { count / depth } else { count });
    let draw = |row: &Vec<f64>| {
        let (mut left, mut drawn) = (occupancies.clone(), vec![0.0; row.len()]);
        for _ in row.iter().filter(|&&count| count > 0.0) {
            let taxon = pick(&left, generator);
            (left[taxon], drawn[taxon]) = (0.0, 1.0);
        }
        let weights: Vec<f64> = drawn.iter().zip(&abundances).map(|(one, n)| one * n).collect();
        let rest = row.iter().sum::<f64>() - drawn.iter().sum::<f64>();
        (0..rest as usize).for_each(|_| drawn[pick(&weights, generator)] += 1.0);
        drawn
    };
    table.iter().map(draw).collect()
}

fn bray_curtis(table: &[Vec<f64>], pair: [usize; 2], relative: bool) -> f64 {
    let [a, b] = pair.map(|sample| {
        let whole = if relative { table[sample].iter().sum() } else { 1.0 };
        table[sample].iter().map(move |count| count / whole)
    });
    let apart: f64 = a.clone().zip(b.clone()).map(|(x, y)| (x - y).abs()).sum();
    apart / a.chain(b).sum::<f64>()
}

fn dense(rows: &[SampleCells], taxa: usize) -> Vec<Vec<f64>> {
    let count = |row: &SampleCells, taxon| row.iter().find(|c| c.0 == taxon).map_or(0.0, |c| c.1);
    rows.iter().map(|row| (0..taxa as u32).map(|taxon| count(row, taxon)).collect()).collect()
}

#[test]
fn the_index_agrees_with_a_plain_implementation() {
    const RUNS: u64 = 10_000;
    // Shallow and deep samples, and one that needs nearly every taxon, take all ways of drawing.
    let rows = [
        vec![(0, 2.0), (1, 1.0), (2, 1.0)],
        vec![(0, 3.0), (1, 4.0), (3, 1.0)],
        vec![(0, 40.0), (1, 30.0), (4, 9.0)],
        vec![(0, 61.0), (1, 35.0), (2, 8.0), (4, 6.0)],
        present(0..7),
        vec![(0, 2.0), (7, 1.0)],
        present([1]),
    ];
    let (data, table) = (on_tree(&tree(Shape::Yule, 9, 1), &rows), dense(&rows, 9));
    for relative in [false, true] {
        let options = options(|o| (o.relative, o.runs) = (relative, Some(RUNS)));
        let (frame, warnings) = run(raup_crick, &data, &options);
        assert_eq!(warnings.iter().any(|warning| warning.contains("--relative")), !relative);
        let generator = &mut stream(7, &[]);
        let draws: Vec<_> = (0..RUNS).map(|_| plain_draw(&table, relative, generator)).collect();
        for (row, pair) in all_pairs(rows.len()).enumerate() {
            let observed = bray_curtis(&table, pair, relative);
            assert_close(number(&frame, "bray_curtis", row), observed, 1e-14);
            let gaps = draws.iter().map(|draw| observed - bray_curtis(draw, pair, relative));
            let index = gaps.filter(|gap| gap.abs() > 1e-12).map(f64::signum).sum::<f64>();
            let (got, want) = (number(&frame, "rc_bray", row), index / RUNS as f64);
            let noise = (2.0 * (1.0 - want * want) / RUNS as f64).sqrt();
            assert!((got - want).abs() <= 4.0 * noise + 1e-3, "{pair:?}: {got} is not {want}");
        }
    }
}

#[test]
fn bray_curtis_is_exact_across_blocks_and_stretches_and_at_any_depth() {
    for (factor, taxa, richness) in [(1.0, 30, 12), (1e12 + 1.0, 30, 12), (1.0, 2500, 400)] {
        let mut rows = random_rows(40, taxa, richness, 1);
        rows.iter_mut().flatten().for_each(|cell| cell.1 *= factor);
        let data = on_tree(&tree(Shape::Yule, taxa, 1), &rows);
        let (frame, _) = run(raup_crick, &data, &options(|o| o.runs = Some(5)));
        let table = dense(&rows, taxa);
        for (row, pair) in all_pairs(rows.len()).enumerate() {
            assert_eq!(number(&frame, "bray_curtis", row), bray_curtis(&table, pair, false));
        }
    }
}

#[test]
fn the_first_fraction_is_refused_before_any_row() {
    let rows = [present([0]), vec![(0, 2.0), (1, 0.5), (2, 0.25)]];
    let data = on_tree(&tree(Shape::Yule, 3, 1), &rows);
    for analysis in [raup_crick, assembly] {
        let refused = analysis(&data, &Options::default(), &Progress::default(), &mut |_| panic!());
        assert!(refused.unwrap_err().to_string().contains("'s1' has 0.5 of 't1'"));
    }
}

#[test]
fn assembly_joins_the_two_analyses() {
    let mut rows = random_rows(6, 40, 15, 3);
    rows.extend([rows[0].clone(), vec![]]);
    let table = on_tree(&tree(Shape::Rates, 40, 1), &rows);
    // The tree's order of taxa must not reach Raup-Crick's draws.
    let (shared, tips) = (Arc::new(table.table().clone()), (0..40).rev().map(Some).collect());
    let data = Dataset::new(table.distances().clone(), shared, tips, &Pool::Tree).unwrap();
    let (frame, _) = run(assembly, &data, &Options::default());
    let (nti, _) = run(beta_mntd, &data, &options(|o| o.weighted = true));
    let (rc, _) = run(raup_crick, &data, &Options::default());
    let sources = [("beta_mntd", &nti), ("beta_nti", &nti), ("bray_curtis", &rc), ("rc_bray", &rc)];
    for (name, source) in sources {
        assert_eq!(format!("{:?}", frame.values(name)), format!("{:?}", source.values(name)));
    }
    let unknown = (0..frame.rows()).filter(|&row| text(&frame, "process", row) == "NA");
    assert_eq!(unknown.inspect(|&row| assert_ne!(text(&frame, "note", row), "")).count(), 1 + 7);
}

#[test]
fn assembly_drops_and_notes_unmatched_taxa() {
    let names = |names: &str| names.split(' ').map(String::from).collect();
    let rows = [vec![(0, 3.0), (2, 0.5)], vec![(0, 1.0), (1, 2.0)], vec![(2, 1.0)]];
    let table = Arc::new(Community::new(names("a b c"), names("x y z"), rows).unwrap());
    let tree = Distances::Tree(Arc::new(tree(Shape::Rates, 9, 1)));
    let data = Dataset::new(tree, table, vec![Some(0), Some(3), None], &Pool::Tree).unwrap();
    let (frame, _) = run(assembly, &data, &Options::default());
    assert_close(number(&frame, "bray_curtis", 0), 4.0 / 6.0, 1e-15);
    assert_eq!(text(&frame, "note", 0), "sample_a lost 1 unmatched taxon");
    assert_eq!(text(&frame, "note", 2), "sample_b has no matched taxa (1 dropped)");
}

#[test]
fn processes_follow_the_thresholds() {
    let cases = [
        (2.1, -1.0, Some("variable_selection")),
        (-2.1, 1.0, Some("homogeneous_selection")),
        (2.0, 0.96, Some("dispersal_limitation")),
        (-2.0, -0.96, Some("homogenizing_dispersal")),
        (0.0, 0.95, Some("undominated")),
        (0.0, -0.95, Some("undominated")),
    ];
    cases
        .into_iter()
        .for_each(|(nti, rc, want)| assert_eq!(Some(process(by_effect_size(nti), rc)), want));
}

#[test]
fn shares_are_by_group_and_leave_out_unknown_processes() {
    let samples = ["a", "b", "c", "d"].map(String::from);
    let mut shares = ProcessShares::new(&samples, Some(&Groups::new(["wet", "dry", "wet", "wet"])));
    let (selection, drift) = (Some("variable_selection"), Some("undominated"));
    for (pair, process) in all_pairs(4).zip([selection, drift, None, drift, drift, selection]) {
        shares.add(&Frame::new(vec![
            Column::text("sample_a", [samples[pair[0]].clone()]),
            Column::text("sample_b", [samples[pair[1]].clone()]),
            Column::text("process", [process.map(String::from)]),
        ]));
    }
    let frame = shares.finish();
    assert_eq!([5, 6].map(|row| text(&frame, "group", row)), ["wet", "wet vs dry"]);
    assert_eq!(frame.counts("pairs").unwrap(), [1, 0, 0, 0, 1, 1, 1, 0, 0, 0, 2].map(Some));
    assert_eq!([0, 4, 10].map(|row| number(&frame, "share", row)), [0.5, 0.5, 2.0 / 3.0]);
    assert!(text(&frame, "process", 5) == "NA" && number(&frame, "share", 5).is_nan());
}
