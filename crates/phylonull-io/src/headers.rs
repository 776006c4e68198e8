//! The usual names of columns, and what they say about the column.

/// What a header says that its column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeaderRole {
    Sample,
    Taxon,
    /// Names of either kind.
    Identifier,
    Abundance,
    RowNumber,
    Total,
    /// Facts about a taxon, which may be numbers but are no abundances.
    TaxonAnnotation,
    /// The same about a sample. A sample itself may have such a name.
    SampleAnnotation,
}

/// A header in lower case, with only its letters and digits.
pub(crate) fn header_key(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl HeaderRole {
    pub fn of(header: &str) -> Option<Self> {
        // Most headers of a wide table are names, which this passes over quickly.
        if header.len() > 24 || header.ends_with(|c: char| c.is_ascii_digit()) {
            return matches!(header, "Unnamed: 0" | "...1").then_some(Self::RowNumber);
        }
        let key = header_key(header);
        let stem = ["id", "ids", "name", "names", "code", "number", "no"]
            .iter()
            .find_map(|suffix| key.strip_suffix(suffix).filter(|stem| !stem.is_empty()));
        Self::of_key(&key).or_else(|| Self::of_key(stem?).filter(|role| role.is_name()))
    }

    fn of_key(key: &str) -> Option<Self> {
        Some(match key {
            "sample" | "samples" | "site" | "sites" | "plot" | "plots" | "community"
            | "communities" | "quadrat" | "station" | "releve" | "relevé" | "assemblage"
            | "location" | "locality" | "transect" | "cell" | "grid" | "grids" | "gridcell" => {
                Self::Sample
            }
            "taxon" | "taxa" | "species" | "sp" | "spp" | "otu" | "otus" | "asv" | "asvs"
            | "zotu" | "sv" | "esv" | "feature" | "features" | "observation" | "tip" | "tips"
            | "tiplabel" | "scientific" | "binomial" | "organism" | "genome" => Self::Taxon,
            "id" | "name" | "names" | "rowname" | "rownames" => Self::Identifier,
            "abundance" | "abundances" | "abund" | "count" | "counts" | "reads" | "cover"
            | "biomass" | "individuals" | "frequency" | "freq" | "value" | "presence"
            | "density" | "number" | "quantity" | "relativeabundance" | "relabund" | "n" => {
                Self::Abundance
            }
            "" | "index" | "row" | "no" | "nr" => Self::RowNumber,
            "total" | "totals" | "sum" | "sums" | "grandtotal" | "subtotal" | "rowtotal"
            | "columntotal" | "rowsum" | "rowsums" | "colsum" | "colsums" | "totalreads"
            | "totalcount" | "totalcounts" | "totalabundance" | "gesamt" | "summe" | "suma"
            | "somme" | "totaal" | "totale" => Self::Total,
            "taxonomy" | "lineage" | "consensuslineage" | "domain" | "kingdom" | "phylum"
            | "class" | "order" | "family" | "genus" | "taxid" | "ncbitaxid" | "taxonomyid"
            | "confidence" | "consensus" | "identity" | "pident" | "evalue" | "bitscore"
            | "sequence" | "length" | "seqlength" | "prevalence" | "mean" | "average" | "note"
            | "notes" | "comment" | "comments" | "remarks" | "description" => Self::TaxonAnnotation,
            "date" | "year" | "month" | "day" | "latitude" | "longitude" | "lat" | "lon"
            | "long" | "elevation" | "altitude" | "depth" | "ph" | "temperature" | "richness"
            | "group" | "treatment" | "replicate" => Self::SampleAnnotation,
            _ => return None,
        })
    }

    pub fn is_annotation(self) -> bool {
        matches!(self, Self::TaxonAnnotation | Self::SampleAnnotation)
    }

    /// Whether the column names the rows.
    pub fn is_name(self) -> bool {
        matches!(self, Self::Sample | Self::Taxon | Self::Identifier)
    }
}
