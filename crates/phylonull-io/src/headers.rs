//! The usual names of rows and columns, and what they say about them.

use std::sync::LazyLock;

use foldhash::HashMap;

/// What a name says that its row or column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeaderRole {
    Sample,
    Taxon,
    /// Names of either kind.
    Identifier,
    Abundance,
    /// Whether a record is one of presence or of absence.
    Status,
    RowNumber,
    /// A total, a mean or the like of other rows or columns.
    Summary,
    /// Facts about a taxon or an individual, which may be numbers but are no abundances.
    TaxonAnnotation,
    /// The same about a sample.
    SampleAnnotation,
    /// A part of the study's design, or another word that a sample itself may well be called.
    Design,
}

/// Each role's words, as [`header_key`] gives them. Of samples and abundances, the earlier word is
/// the likelier where a table has both.
const WORDS: [(HeaderRole, &str); 10] = [
    (
        HeaderRole::Sample,
        "sample samples event plotobservation releve relevé plot plots community communities \
         assemblage quadrat cell gridcell grid grids station transect site sites location \
         namedlocation locality fläche aufnahme parcela placette",
    ),
    (
        HeaderRole::Taxon,
        "taxon taxa species sp spp otu otus asv asvs zotu sv esv feature features observation tip \
         tips tiplabel scientific binomial organism genome clade representativesequence \
         art especie espèce",
    ),
    (HeaderRole::Identifier, "id name names rowname rownames"),
    (
        HeaderRole::Abundance,
        "abundance abundances abund count counts individualcount organismquantity reads cover \
         coverage biomass individuals frequency freq value density number quantity n presence \
         stems basalarea anzahl deckung abundancia cobertura abondance recouvrement",
    ),
    (HeaderRole::Status, "occurrencestatus"),
    (HeaderRole::RowNumber, "index row no nr"),
    (
        HeaderRole::Summary,
        "total totals grandtotal subtotal rowtotal columntotal rowsum rowsums colsum colsums \
         totalreads totalcount totalcounts totalabundance totalcover gesamt gesamtergebnis somme \
         totaal totale mean average median stdev stddev variance mittelwert moyenne",
    ),
    (
        HeaderRole::TaxonAnnotation,
        "taxonomy lineage consensuslineage domain kingdom phylum class order family genus taxid \
         ncbitaxid taxonomyid cladetaxid additionalspecies confidence consensus identity pident \
         evalue bitscore sequence length seqlength prevalence constancy fidelity layer stratum \
         schicht strate height dbh diameter girth gbh sla seedmass bodymass bodysize trait tag \
         note notes comment comments remarks description",
    ),
    (
        HeaderRole::SampleAnnotation,
        "date eventdate year jahr latitude longitude decimallatitude decimallongitude lat lon \
         easting northing elevation elev altitude depth ph temp temperature precipitation rainfall \
         moisture salinity conductivity aspect area plotsize plotarea richness speciesrichness \
         nspecies shannon simpson",
    ),
    (
        HeaderRole::Design,
        "block bloque subplot treatment replicate rep group day month week time visit census observer long \
         slope age size mass weight stem",
    ),
];

/// Words that stand beside a measure's name and leave it what it is, as in `X.cover` and `dbh_cm`.
const QUALIFIERS: [&str; 24] = [
    "x",
    "n",
    "mean",
    "percent",
    "percentage",
    "pct",
    "perc",
    "relative",
    "rel",
    "no",
    "num",
    "number",
    "of",
    "m",
    "cm",
    "mm",
    "km",
    "ha",
    "g",
    "kg",
    "mg",
    "c",
    "deg",
    "asl",
];

/// Longer names are no usual ones.
const LONGEST: usize = 28;

/// Each word's role, and its place among that role's words.
static VOCABULARY: LazyLock<HashMap<&str, (HeaderRole, usize)>> = LazyLock::new(|| {
    let entries = |(role, words): (HeaderRole, &'static str)| {
        words.split(' ').enumerate().map(move |(rank, word)| (word, (role, rank)))
    };
    WORDS.into_iter().flat_map(entries).collect()
});

/// A header in lower case, with only its letters and digits.
pub(crate) fn header_key(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The runs of letters in a name, cut also where a capital follows a small letter.
pub(crate) fn words(name: &str) -> impl Iterator<Item = &str> {
    let mut rest = name;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !c.is_alphabetic());
        let mut was_small = false;
        let end = rest.find(|c: char| {
            let is_hump = std::mem::replace(&mut was_small, c.is_lowercase()) && c.is_uppercase();
            is_hump || !c.is_alphabetic()
        });
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after;
        (!word.is_empty()).then_some(word)
    })
}

/// Whether a word is one of these, in any letter case.
pub(crate) fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|one| one.eq_ignore_ascii_case(word))
}

impl HeaderRole {
    pub fn of(header: &str) -> Option<Self> {
        Self::ranked(header).map(|found| found.0)
    }

    /// With a number that is lower for the likelier of two headers of one role.
    pub fn ranked(header: &str) -> Option<(Self, usize)> {
        // Most names in a wide table are of samples and taxa, which this passes over quickly.
        if header.len() > LONGEST || header.ends_with(|c: char| c.is_ascii_digit()) {
            return matches!(header, "Unnamed: 0" | "...1").then_some((Self::RowNumber, 0));
        }
        let (key, find) = (header_key(header), |key: &str| VOCABULARY.get(key).copied());
        let of_names = || {
            let suffixes = ["id", "ids", "name", "names", "code", "number", "no", "nr"];
            let stems = suffixes.iter().filter_map(|suffix| find(key.strip_suffix(suffix)?));
            stems.into_iter().find(|found| found.0.is_name() || found.0 == Self::Design)
        };
        let of_measure = || {
            // In `Area C` the letter is no unit.
            let is_label = |word: &str| {
                word.len() == 1 && header.ends_with(word) && header.ends_with(char::is_uppercase)
            };
            let mut own =
                words(header).filter(|word| !is_among(word, &QUALIFIERS) || is_label(word));
            let word = own.next().filter(|word| word.len() > 1 && own.next().is_none())?;
            let is_plain = !header.contains(|c: char| c.is_ascii_digit()) || header.contains('(');
            find(&word.to_lowercase()).filter(|found| is_plain && found.0.is_measure())
        };
        let nameless = key.is_empty().then_some((Self::RowNumber, 0));
        nameless.or_else(|| find(&key)).or_else(of_names).or_else(of_measure)
    }

    fn is_measure(self) -> bool {
        matches!(self, Self::Abundance | Self::TaxonAnnotation | Self::SampleAnnotation)
    }

    pub fn is_annotation(self) -> bool {
        matches!(self, Self::TaxonAnnotation | Self::SampleAnnotation | Self::Design)
    }

    /// Whether the column names the rows.
    pub fn is_name(self) -> bool {
        matches!(self, Self::Sample | Self::Taxon | Self::Identifier)
    }
}
