//! Observed values straight from a caller's matrix, for the small calls that scripts make in loops.
//!
//! It reads only the cells among the taxa that the samples use, and starts no thread. It gives way
//! to the full analysis, by `None`, where those cells are faulty or the work is large.

use super::beta_mntd::BetaMntd;
use super::mntd::Mntd;
use super::mpd::Mpd;
use super::{beta_mntd, beta_mpd, mntd, mpd};
use crate::data::{SparseRows, SquareMatrix, cells_among};
use crate::description::Description;
use crate::lanes::smaller;
use crate::metrics::pair::PairMetric;
use crate::metrics::sample::{DistanceIndex, SampleMetric, Workspace};
use crate::{Options, Pairs, Sample};

/// The most cells to visit, which takes some tenths of a second.
const MOST_WORK: usize = 100_000_000;

/// The observed column of an analysis. `samples` number their taxa as the rows of `cell`, which
/// gives a distance.
pub fn on_matrix(
    analysis: &Description,
    samples: Vec<Vec<(u32, f64)>>,
    cell: impl Fn(usize, usize) -> f64,
    options: &Options,
) -> Option<Vec<f64>> {
    let mut rows = SparseRows::default();
    for mut sample in samples {
        sample.iter().all(|(_, abundance)| (1e-100..1e100).contains(abundance)).then_some(())?;
        rows.push(&mut sample);
    }
    let among = |taxa: &[u32]| {
        SquareMatrix::checked(taxa.len(), cells_among(taxa, &cell), |_| String::new()).ok()
    };
    let is = |other: Description| other.name == analysis.name;
    if is(mpd::DESCRIPTION) {
        let pairs = if options.weighted { options.pairs.unwrap_or_default() } else { Pairs::Taxa };
        of_samples(&Mpd { pairs }, &rows, among, options.weighted)
    } else if is(mntd::DESCRIPTION) {
        of_samples(&Mntd, &rows, among, options.weighted)
    } else if is(beta_mpd::DESCRIPTION) {
        of_pairs(None, &rows, among, options.weighted)
    } else if is(beta_mntd::DESCRIPTION) {
        let metric = BetaMntd { excludes_conspecifics: options.exclude_conspecifics };
        of_pairs(Some(metric), &rows, among, options.weighted)
    } else {
        None
    }
}

fn of_samples(
    metric: &dyn SampleMetric,
    rows: &SparseRows,
    among: impl Fn(&[u32]) -> Option<SquareMatrix>,
    weighted: bool,
) -> Option<Vec<f64>> {
    (rows.iter().map(|sample| sample.richness().pow(2)).sum::<usize>() <= MOST_WORK)
        .then_some(())?;
    let mut workspace = Workspace::default();
    let value = |sample: Sample| {
        let (square, taxa) = (among(sample.taxa)?, Vec::from_iter(0..sample.richness() as u32));
        let (index, sample) = (DistanceIndex::Matrix(&square), Sample { taxa: &taxa, ..sample });
        Some(workspace.value(metric, &index, sample, weighted) * metric.scale(sample.abundances))
    };
    rows.iter().map(value).collect()
}

/// βMNTD, or without it βMPD, in the order of the pairs' rows.
fn of_pairs(
    nearest: Option<BetaMntd>,
    rows: &SparseRows,
    among: impl Fn(&[u32]) -> Option<SquareMatrix>,
    weighted: bool,
) -> Option<Vec<f64>> {
    let mut used: Vec<u32> = rows.iter().flat_map(|sample| sample.taxa).copied().collect();
    used.sort_unstable();
    used.dedup();
    let work = (used.len() + rows.len()).saturating_mul(rows.cells() + rows.len());
    (work <= MOST_WORK).then_some(())?;
    let (square, mut weights) = (among(&used)?, SparseRows::default());
    for sample in rows.iter() {
        let places =
            sample.taxa.iter().map(|taxon| used.partition_point(|other| other < taxon) as u32);
        let is_counted = nearest.is_some() && !weighted;
        let shares =
            if is_counted { vec![1.0; sample.richness()] } else { sample.shares(weighted) };
        weights.push(&mut places.zip(shares).collect::<Vec<_>>());
    }
    // For each two samples, the weighted sum of the second's distances to the first.
    let sums_to = |sample: Sample| -> Vec<f64> {
        let distances = distances_to(sample, &square, nearest);
        let sum =
            |other: Sample| other.cells().map(|(taxon, w)| w * distances[taxon as usize]).sum();
        weights.iter().map(sum).collect()
    };
    let sums: Vec<Vec<f64>> = weights.iter().map(sums_to).collect();
    let value = |(a, b): (usize, usize)| {
        let samples = [a, b].map(|sample| weights.get(sample));
        match nearest {
            _ if samples.iter().any(|sample| sample.richness() == 0) => f64::NAN,
            None => sums[a][b],
            Some(metric) if !metric.is_defined(samples) => f64::NAN,
            Some(metric) => {
                let factors = metric.factors(samples, weighted);
                factors[0] * sums[b][a] + factors[1] * sums[a][b]
            }
        }
    };
    Some(
        (0..rows.len()).flat_map(|a| (a + 1..rows.len()).map(move |b| (a, b))).map(value).collect(),
    )
}

/// Each taxon's distance to the nearest of a sample, or 0 if it has none; or its mean distance.
fn distances_to(sample: Sample, square: &SquareMatrix, nearest: Option<BetaMntd>) -> Vec<f64> {
    let mut found = vec![if nearest.is_some() { f64::INFINITY } else { 0.0 }; square.size];
    for (taxon, weight) in sample.cells().map(|(taxon, weight)| (taxon as usize, weight)) {
        let (without_itself, cells) = (found[taxon], found.iter_mut().zip(square.row(taxon)));
        match nearest {
            Some(_) => cells.for_each(|(least, &distance)| *least = smaller(distance, *least)),
            None => cells.for_each(|(sum, distance)| *sum += weight * distance),
        }
        if nearest.is_some_and(|metric| metric.excludes_conspecifics) {
            found[taxon] = without_itself;
        }
    }
    found.into_iter().map(|distance| if distance.is_finite() { distance } else { 0.0 }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::columns::Role;
    use crate::description::AnalysisInput;
    use crate::testing::{assert_close, dataset, distances, matrix, trees};
    use crate::{Pool, Progress};

    #[test]
    fn the_values_are_those_of_the_full_analyses() {
        let rows = vec![
            vec![(0, 2.0), (3, 1.0), (4, 9.0), (11, 0.5)],
            vec![],
            vec![(3, 4.0)],
            vec![(3, 1.0)],
            vec![(7, 1.0), (3, 6.0), (9, 3.0)],
        ];
        let analyses = [mpd::DESCRIPTION, mntd::DESCRIPTION, beta_mpd::DESCRIPTION];
        let calls = analyses.iter().map(|one| (one, false));
        let calls = calls.chain([false, true].map(|past| (&beta_mntd::DESCRIPTION, past)));
        for (tree, weighted) in trees([14]).zip([false, true].into_iter().cycle()) {
            let (mut square, data) =
                (distances(&tree), dataset(matrix(&tree), rows.clone(), &Pool::Tree));
            square[1].fill(f64::NAN);
            for (analysis, exclude_conspecifics) in calls.clone() {
                let options = Options {
                    weighted,
                    exclude_conspecifics,
                    observed_only: true,
                    ..Options::default()
                };
                let input = AnalysisInput::Dataset(&data);
                let (frame, _) = analysis.collect(input, &options, &Progress::default()).unwrap();
                let want = analysis.layout.numbers(&frame, Role::Observed).unwrap();
                let got = on_matrix(analysis, rows.clone(), |a, b| square[a][b], &options).unwrap();
                assert_eq!(got.len(), want.len());
                for (&got, &want) in
                    got.iter().zip(want).filter(|(a, b)| !(a.is_nan() && b.is_nan()))
                {
                    assert_close(got, want, 1e-12);
                }
                let faulty = vec![vec![(1, 1.0), (2, 1.0)]; 2];
                assert_eq!(on_matrix(analysis, faulty, |a, b| square[a][b], &options), None);
            }
        }
    }
}
