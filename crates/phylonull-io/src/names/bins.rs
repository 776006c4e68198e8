//! A file that gives each taxon a bin, such as its family.

use phylonull::diagnostic::Warning;

use super::list::read_chosen_columns;
use crate::error::about;
use crate::wording::quoted;
use crate::{Error, InputOptions, Result, Source, Tips};

/// The columns that `phylonull bins` prints.
const HEADERS: [&str; 2] = ["taxon", "bin"];

const MISSING: [&str; 8] = ["", "NA", "<NA>", "N/A", "#N/A", "NaN", "None", "null"];

/// Reads names with their bins. A header is one more row, whose name matches no tip.
#[doc(hidden)]
pub fn read_bins(
    source: &Source,
    options: &InputOptions,
    warnings: &mut Vec<Warning>,
) -> Result<[Vec<String>; 2]> {
    about(source.name(), warnings, |warnings| {
        let what = "a taxon, and its bin; or head two of them taxon and bin";
        let ([names, bins], places) =
            read_chosen_columns(source, options, (what, &HEADERS), warnings)?;
        let mut seen = foldhash::HashMap::default();
        for ((name, bin), place) in names.iter().zip(&bins).zip(places) {
            if *seen.entry(name).or_insert(bin) != bin {
                let error = Error::input(format!("{} has two bins", quoted(name)));
                return Err(error.advise("give it one, and the bins of one tree").at(place));
            }
        }
        let mut seen = foldhash::HashSet::default();
        let rows = names.iter().zip(bins);
        let kept = rows.filter(|(name, bin)| {
            !MISSING.iter().any(|it| it.eq_ignore_ascii_case(bin.trim())) && seen.insert(*name)
        });
        let (names, bins) = kept.map(|(name, bin)| (name.clone(), bin)).unzip();
        Ok([names, bins])
    })
}

impl Tips {
    /// The bin of each tip. Names that are no tips are passed over, as a list may be of a whole flora.
    #[doc(hidden)]
    pub fn bins_of_tips<'a>(
        &self,
        [names, bins]: &'a [Vec<String>; 2],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<&'a str>>> {
        let mut of_tips = vec![None; self.count()];
        for (tip, bin) in
            self.match_checked("of the names with a bin", names, warnings)?.into_iter().zip(bins)
        {
            tip.into_iter().for_each(|tip| of_tips[tip as usize] = Some(&bin[..]));
        }
        if of_tips.iter().all(Option::is_none) {
            let error = Error::input("no name in its first column is a tip with a bin");
            return Err(error.advise("give a taxon, and then its bin"));
        }
        Ok(of_tips)
    }
}
