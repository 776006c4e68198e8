//! One bin's test of βMPD for a tile's pairs: `beta-mpd --weighted`, with the bin as table and pool.

use crate::analyses::assembly::process::Verdict;
use crate::analyses::beta_mpd::null::{BetaMpd, BetaMpdNulls};
use crate::data::Stratum;
use crate::inference::tails::Tails;
use crate::nulls::permutation::PermutationNull;
use crate::pairs::schedule::{Draws, Pair, Tile};
use crate::{Options, PMethod, Result};

const EFFECT_SIZE_LIMIT: f64 = 1.96;

/// What the tests must give.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request {
    pub is_by_confidence: bool,
    pub wants_indices: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    /// Neither sample holds the bin.
    Absent,
    Tested(Verdict),
    /// Both hold the same one taxon of it.
    SameTaxon,
    /// One lacks it. The other's own mean distance in it may be high or low.
    OneLacks {
        is_unusual: bool,
    },
    Constant,
}

impl Finding {
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Tested(verdict) => verdict,
            Self::SameTaxon | Self::OneLacks { is_unusual: true } => [false, true],
            _ => [false; 2],
        }
    }

    pub fn note(self) -> Option<&'static str> {
        match self {
            Self::Absent => Some("neither sample holds the bin"),
            Self::Tested(_) => None,
            Self::SameTaxon => Some("both samples hold the same one taxon of the bin"),
            Self::OneLacks { is_unusual: true } => {
                Some("one sample lacks the bin, and the other's taxa in it are not random")
            }
            Self::OneLacks { .. } => Some("one sample lacks the bin"),
            Self::Constant => Some("βMPD cannot vary"),
        }
    }
}

/// The draws on each side of an observed value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rank {
    pub below: u64,
    pub above: u64,
    pub runs: u64,
}

impl Rank {
    fn of(tails: Tails, runs: u64) -> Self {
        let beyond =
            |tail: f64| (runs + 1).saturating_sub((tail * (runs + 1) as f64).round() as u64);
        Self { below: beyond(tails.upper), above: beyond(tails.lower), runs }
    }

    pub fn confidence(self) -> f64 {
        let side = if self.below >= self.above { self.below as f64 } else { -(self.above as f64) };
        side / self.runs as f64
    }

    /// Whether the confidence is beyond ±0.975.
    pub fn verdict(self) -> Verdict {
        [self.below, self.above].map(|side| 40 * side > 39 * self.runs)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Indices {
    pub beta_mpd: f64,
    pub beta_nri: f64,
    pub confidence: f64,
}

impl Indices {
    pub const UNDEFINED: Self =
        Self { beta_mpd: f64::NAN, beta_nri: f64::NAN, confidence: f64::NAN };
}

pub(super) struct TreeTests {
    pub findings: Vec<Finding>,
    /// Empty unless they are wanted.
    pub indices: Vec<Indices>,
}

impl TreeTests {
    /// Each pair advances the progress by about one for each run.
    pub fn new(bin: &Stratum, tile: &Tile, request: Request, draws: Draws) -> Result<Self> {
        let taxa = |sample: u32| bin.rows.get(sample as usize).taxa;
        let is_same_taxon = |[a, b]: Pair| taxa(a).len() == 1 && taxa(a) == taxa(b);
        // Where one sample lacks the bin, the other is paired with itself.
        let tested = |&[a, b]: &Pair| match [a, b].map(|sample| !taxa(sample).is_empty()) {
            [true, true] => Some([a, b]),
            [true, false] => Some([a, a]),
            [false, true] => Some([b, b]),
            [false, false] => None,
        };
        let mut pairs: Vec<Pair> =
            tile.pairs.iter().filter_map(tested).filter(|&pair| !is_same_taxon(pair)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        draws.skip(tile.pairs.len().saturating_sub(pairs.len()))?;
        let own = Tile { pairs, ..*tile };
        let results =
            if own.pairs.is_empty() { Vec::new() } else { test(bin, &own, request, draws)? };

        let cell = |pair: &Pair| {
            let Some(paired) = tested(pair) else { return (Finding::Absent, Indices::UNDEFINED) };
            match (own.pairs.binary_search(&paired).map(|place| results[place]), paired == *pair) {
                (Ok(result), true) => result,
                (Err(_), true) => {
                    (Finding::SameTaxon, Indices { beta_mpd: 0.0, ..Indices::UNDEFINED })
                }
                (result, false) => {
                    let is_unusual = result.is_ok_and(|own| own.0.verdict() != [false; 2]);
                    (Finding::OneLacks { is_unusual }, Indices::UNDEFINED)
                }
            }
        };
        let (findings, mut indices): (_, Vec<_>) = tile.pairs.iter().map(cell).unzip();
        if !request.wants_indices {
            indices = Vec::new();
        }
        Ok(Self { findings, indices })
    }
}

fn test(
    bin: &Stratum,
    tile: &Tile,
    request: Request,
    draws: Draws,
) -> Result<Vec<(Finding, Indices)>> {
    let Request { is_by_confidence, wants_indices } = request;
    let null = PermutationNull::new(bin, BetaMpd, true);
    let observed = null.observe(tile, draws.progress)?;
    let mut moments = None;
    if wants_indices || !is_by_confidence {
        let options = Options { weighted: true, p_method: PMethod::None, ..Options::default() };
        let nulls = BetaMpdNulls::new(bin, &options, draws.progress)?;
        moments =
            Some(nulls.map(&tile.pairs, draws.progress, |_, own, _| {
                draws.progress.check().map(|()| own)
            })?);
    }
    let mut drawn = None;
    if wants_indices || is_by_confidence {
        drawn = Some(null.simulate(
            tile,
            &Vec::from_iter(observed.iter().map(|&it| (it, None))),
            draws,
        )?);
    } else {
        draws.skip(tile.pairs.len())?;
    }
    let result = |(place, &beta_mpd): (usize, &f64)| {
        let moments = moments.as_ref().map(|all| all[place]);
        let rank = drawn.as_ref().map(|all| Rank::of(all[place].tails, draws.runs));
        let beta_nri = moments.map_or(f64::NAN, |own| own.effect_size(beta_mpd));
        let verdict = match rank.filter(|_| is_by_confidence) {
            Some(rank) => rank.verdict(),
            None => [beta_nri > EFFECT_SIZE_LIMIT, beta_nri < -EFFECT_SIZE_LIMIT],
        };
        let is_constant = verdict == [false; 2] && moments.is_some_and(|own| own.is_constant());
        let confidence = rank.filter(|_| !is_constant).map_or(f64::NAN, Rank::confidence);
        let finding = if is_constant { Finding::Constant } else { Finding::Tested(verdict) };
        (finding, Indices { beta_mpd, beta_nri, confidence })
    };
    Ok(observed.iter().enumerate().map(result).collect())
}
