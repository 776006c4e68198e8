//! The weights of taxa, for the null in which common ones are likelier.

use super::{Dataset, Stratum};
use crate::diagnostic::flag;
use crate::wording::quoted;
use crate::{Error, Result, message};

/// Beyond this ratio of two weights, their odds could overflow.
const WIDEST_RATIO: f64 = 1e50;

/// Where the weights come from.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub enum TaxonWeights<'a> {
    /// The number of the pool's samples that hold the taxon.
    Occupancy,
    /// Its total in them.
    Abundance,
    /// A finite number from 0 up for each tip.
    OfTips(&'a [f64]),
}

impl Dataset {
    /// Gives each pool its weights. Tips of weight 0 leave it, and it is an error if one occurs.
    #[doc(hidden)]
    pub fn with_weights(mut self, source: TaxonWeights<'_>) -> Result<Self> {
        self.weighted_by = Some(match source {
            TaxonWeights::Occupancy => "the number of samples that hold it",
            TaxonWeights::Abundance => "its total abundance",
            TaxonWeights::OfTips(_) => "a weight that was given for it",
        });
        let mut places = vec![None; self.distances().tip_count()];
        for stratum in std::mem::take(&mut self.strata) {
            let weights = self.weights_of(&stratum, source)?;
            let kept = stratum.tips.iter().zip(&weights).filter(|tip| *tip.1 > 0.0);
            let (tips, weights): (Vec<u32>, Vec<f64>) = kept.unzip();
            let stratum = match tips.len() == stratum.tips.len() {
                true => stratum,
                false => self.stratum(tips, stratum.samples, &mut places)?,
            };
            self.strata.push(Stratum { weights: Some(weights), ..stratum });
        }
        Ok(self)
    }

    /// One for each tip of the pool, the largest being 1.
    fn weights_of(&self, stratum: &Stratum, source: TaxonWeights<'_>) -> Result<Vec<f64>> {
        let mut weights = match source {
            TaxonWeights::OfTips(all) => {
                stratum.tips.iter().map(|&tip| all[tip as usize]).collect()
            }
            _ => vec![0.0; stratum.tips.len()],
        };
        let name = |place: usize| quoted(self.distances().tip_name(stratum.tips[place] as usize));
        for (&sample, cells) in stratum.samples.iter().zip(stratum.rows.iter()) {
            for (place, abundance) in cells.cells().map(|(place, n)| (place as usize, n)) {
                match source {
                    TaxonWeights::Occupancy => weights[place] += 1.0,
                    TaxonWeights::Abundance => weights[place] += abundance,
                    TaxonWeights::OfTips(_) if weights[place] > 0.0 => {}
                    TaxonWeights::OfTips(_) => {
                        let (sample, taxon) =
                            (quoted(&self.table().samples()[sample]), name(place));
                        return Err(Error::data(message![
                            "sample {sample} holds {taxon}, whose weight is 0 or not given, so the \
                             null could never draw it; give it a weight in ",
                            flag("taxon-weights")
                        ]));
                    }
                }
            }
        }
        let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        if let Some(place) = weights.iter().position(|&w| w > 0.0 && w < largest / WIDEST_RATIO) {
            let taxon = name(place);
            let cause =
                format!("the weight of {taxon} is over {WIDEST_RATIO:e} times below the largest");
            return Err(Error::data(message![
                cause,
                "; give less extreme ",
                flag("taxon-weights")
            ]));
        }
        Ok(weights.into_iter().map(|weight| weight / largest).collect())
    }
}
