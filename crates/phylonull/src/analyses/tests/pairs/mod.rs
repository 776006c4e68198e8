//! The analyses of pairs, held against their plain definitions.

mod beta_mntd;
pub mod beta_mpd;
mod bins;
mod pooled;
mod raup_crick;
mod schedule;
mod stochasticity;
mod unifrac;

use std::sync::Arc;

use rand::RngExt;

use crate::arithmetic::ZERO;
use crate::random::{draw_front, stream};
use crate::testing::dataset;
use crate::{Dataset, Distances, Frame, Options, Pool, Progress, Result, Sink, Tree};

type SampleCells = Vec<(u32, f64)>;
type PairAnalysis = fn(&Dataset, &Options, &Progress, Sink) -> Result<Vec<String>>;

/// All rows of an analysis, and its warnings.
fn run(analysis: PairAnalysis, data: &Dataset, options: &Options) -> (Frame, Vec<String>) {
    let (mut all, progress) = (Frame::default(), Progress::default());
    let warnings = analysis(data, options, &progress, &mut |rows| {
        all.append(rows);
        Ok(())
    });
    let warnings = warnings.unwrap();
    assert_eq!(progress.fraction(), (all.rows() > 0).then_some(1.0));
    (all, warnings)
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn on_tree(tree: &Tree, rows: &[SampleCells]) -> Dataset {
    dataset(Distances::Tree(Arc::new(tree.clone())), rows.to_vec(), &Pool::Tree)
}

/// Samples of 1 to `most` of the first `taxa` taxa, with skewed whole counts.
fn random_rows(samples: usize, taxa: usize, most: usize, seed: u64) -> Vec<SampleCells> {
    let generator = &mut stream(seed, &[]);
    let mut all: Vec<u32> = (0..taxa as u32).collect();
    let mut row = |_| {
        let richness = generator.random_range(1..=most.min(taxa) as u32) as usize;
        draw_front(&mut all, richness, generator);
        let cell = |&taxon: &u32| (taxon, generator.random_range(0.0..4.0f64).exp().floor());
        all[..richness].iter().map(cell).collect()
    };
    (0..samples).map(&mut row).collect()
}

fn single_tip() -> Tree {
    Tree::new(vec![0, 0], vec![0.0, 1.0], ["", "t0"].into_iter().collect()).unwrap()
}

fn present(taxa: impl IntoIterator<Item = u32>) -> SampleCells {
    taxa.into_iter().map(|taxon| (taxon, 1.0)).collect()
}

fn all_pairs(samples: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..samples).flat_map(move |a| (a + 1..samples).map(move |b| [a, b]))
}

fn number(frame: &Frame, column: &str, row: usize) -> f64 {
    frame.numbers(column).unwrap()[row]
}

fn text<'a>(frame: &'a Frame, column: &str, row: usize) -> &'a str {
    frame.text(column).unwrap()[row].as_deref().unwrap_or("NA")
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum PairDefinition {
    Nearest,
    NearestOther,
    Mean,
}

/// A metric straight from its definition, when taxon i sits on tip `tips[i]`.
fn plain(
    definition: PairDefinition,
    weighted: bool,
    distances: &[Vec<f64>],
    tips: &[u32],
    [a, b]: [&SampleCells; 2],
) -> f64 {
    let weight = |count: f64| if weighted { count } else { 1.0 };
    let d = |i: u32, j: u32| distances[tips[i as usize] as usize][tips[j as usize] as usize];
    let mean = |terms: &[(f64, f64)]| {
        let total: f64 = terms.iter().map(|term| term.0).sum();
        terms.iter().fold(ZERO, |sum, term| sum + term.0 * term.1).hi() / total
    };
    if definition == PairDefinition::Mean {
        let with = |&(i, f): &(u32, f64)| b.iter().map(move |&(j, g)| (weight(f * g), d(i, j)));
        return mean(&a.iter().flat_map(with).collect::<Vec<_>>());
    }
    let [there, back] = [(a, b), (b, a)].map(|(own, other)| {
        let nearest = |&(i, count): &(u32, f64)| {
            let others =
                other.iter().filter(|cell| definition == PairDefinition::Nearest || cell.0 != i);
            Some((weight(count), others.map(|cell| d(i, cell.0)).reduce(f64::min)?))
        };
        own.iter().filter_map(nearest).collect::<Vec<_>>()
    });
    if weighted { (mean(&there) + mean(&back)) / 2.0 } else { mean(&[there, back].concat()) }
}
