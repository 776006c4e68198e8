//! Rough costs of the methods, from which `auto` takes the cheapest that keeps the accuracy bound.
//!
//! They are in nanoseconds on one core, and are constants so that the choice is the same on every
//! machine. Only their ratios matter.

use crate::PMethod;
use crate::metrics::sample::is_nearly_full;

/// Exact values have no noise and reach deeper tails, which is worth this much more work.
const WORTH_OF_EXACTNESS: f64 = 5e8;

/// Whether to measure every subset. `auto` does when that costs less than simulating.
pub(crate) fn should_enumerate(method: PMethod, tips: usize, richness: usize) -> bool {
    let subsets = subsets(tips, richness);
    let is_affordable = method == PMethod::Exact
        && subsets <= 2e7
        && subsets * tips_measured(tips, richness) as f64 <= 1e9;
    subsets <= ACCURATE_RUNS as f64 || is_affordable
}

/// The tips that measuring a presence sample visits, or their worth.
fn tips_measured(tips: usize, richness: usize) -> usize {
    if is_nearly_full(tips, richness) { 2 * (tips - richness) } else { richness }
}

/// One term of the characteristic function.
fn term_cost(tips: usize, richness: usize) -> f64 {
    let chosen = richness.min(tips - richness) as f64;
    tips as f64 * (12.0 + 200.0 * (chosen / tips as f64).sqrt())
}

/// A full simulation of this many distributions, none richer than `richness`.
fn simulation_cost(richness: usize, distributions: usize) -> f64 {
    ACCURATE_RUNS as f64 * richness as f64 * (30.0 + 0.4 * distributions as f64)
}

/// The most terms that an inversion may take before it gives way to simulation.
pub(crate) fn most_terms(method: PMethod, tips: usize, richness: usize) -> usize {
    let simulation = simulation_cost(tips_measured(tips, richness), 1);
    let cost_of_simulating = (simulation / term_cost(tips, richness)) as usize;
    cost_of_simulating.clamp(if method == PMethod::Exact { 4096 } else { 256 }, 4096)
}

fn inversion_cost(tips: usize, richness: usize) -> f64 {
    (96.0 + 2000.0 / richness.min(tips - richness) as f64) * term_cost(tips, richness)
}

/// Whether a richness is far cheaper to simulate than to invert, even on its own.
pub(crate) fn is_cheaper_to_simulate(tips: usize, richness: usize) -> bool {
    let simulation = simulation_cost(tips_measured(tips, richness), 1);
    simulation + WORTH_OF_EXACTNESS < inversion_cost(tips, richness)
}

/// How many of these ascending richnesses to simulate rather than invert. One simulation serves
/// them all for little more than the price of the richest, whereas each needs its own inversion.
pub(crate) fn count_to_simulate(tips: usize, richnesses: &[usize]) -> usize {
    let inversion = |&richness: &usize| inversion_cost(tips, richness);
    let mut inverting: f64 = richnesses.iter().map(inversion).sum();
    let mut best = (inverting - WORTH_OF_EXACTNESS, 0);
    for (count, richness) in (1..).zip(richnesses) {
        inverting -= inversion(richness);
        let cost = simulation_cost(*richness, count) + inverting;
        if cost < best.0 {
            best = (cost, count);
        }
    }
    best.1
}

/// The number of ways to choose `richness` of the tips; infinite if it is beyond all use.
fn subsets(tips: usize, richness: usize) -> f64 {
    let chosen = richness.min(tips - richness);
    if chosen > 32 {
        return f64::INFINITY;
    }
    (0..chosen).fold(1.0, |ways, taken| ways * (tips - taken) as f64 / (taken + 1) as f64)
}

/// The fewest draws that keep the accuracy bound.
pub(crate) const FEWEST_ACCURATE_RUNS: u64 = 200_000;

/// The default where the accuracy bound applies: its limits are then 4.5 standard errors away.
pub(crate) const ACCURATE_RUNS: u64 = 320_000;

/// The default for a metric with no exact moments, to which the accuracy bound does not apply.
pub(crate) const PLAIN_RUNS: u64 = 9_999;
