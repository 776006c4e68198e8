//! What the user can say about the input, in place of what would be detected.

use std::str::FromStr;

use phylonull::choice;

use crate::wording::quoted;
use crate::{Error, Result};

/// Options for reading. `None` means detect it, or follow the default rule.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputOptions {
    /// `--orientation`: which way a wide table lies.
    pub orientation: Option<Orientation>,
    /// `--table-format`: the table's layout or separator.
    pub table_format: Option<TableFormat>,
    /// `--sheet`: the workbook sheet that holds the table, by name or by number from 1.
    pub sheet: Option<String>,
    /// `--label`: the level of a mothur `.shared` file.
    pub label: Option<String>,
    /// `--encoding`: the encoding of text files that are not plainly Unicode.
    pub encoding: Option<Encoding>,
    /// `--decimal`: the decimal mark of numbers in tables, matrices and metadata.
    pub decimal: Option<Decimal>,
    /// `--unmatched`: what to do with taxa that are not in the tree.
    pub unmatched: Option<Unmatched>,
    /// `--missing-lengths`: the length of a branch that has none.
    pub missing_lengths: Option<MissingLengths>,
    /// `--negative-lengths`: what to do with a negative branch length.
    pub negative_lengths: Option<NegativeLengths>,
}

choice! {
    /// Which way a wide table lies.
    Orientation for "--orientation" {
        /// Each row is a sample.
        SamplesInRows = "samples-in-rows",
        /// Each row is a taxon.
        TaxaInRows = "taxa-in-rows",
    }
}

choice! {
    /// The layout or separator of a table.
    TableFormat for "--table-format" {
        /// Samples along one margin and taxa along the other.
        Wide = "wide",
        /// A row for each sample and taxon.
        Long = "long",
        /// No header, and the columns sample, abundance, taxon.
        Phylocom = "phylocom",
        /// A mothur `.shared` file.
        Mothur = "mothur",
        /// BIOM 1 (JSON) or 2 (HDF5).
        Biom = "biom",
        /// Text separated by tabs, in any layout.
        Tsv = "tsv",
        /// Text separated by commas, in any layout.
        Csv = "csv",
    }
}

choice! {
    /// The decimal mark. The other mark may then stand between thousands.
    Decimal for "--decimal" {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

choice! {
    /// What to do with taxa that are not in the tree. By default they are dropped with a warning,
    /// unless they are more than half of all taxa.
    Unmatched for "--unmatched" {
        /// Drop them, however many they are.
        Drop = "drop",
        /// Stop if there is one.
        Error = "error",
    }
}

choice! {
    /// The length of a branch that has none. By default it is 1 if no branch has a length, and
    /// otherwise an error.
    MissingLengths for "--missing-lengths" {
        /// 0.
        Zero = "zero",
        /// 1.
        One = "one",
    }
}

choice! {
    /// What to do with a negative branch length. By default it is kept, with a warning.
    NegativeLengths for "--negative-lengths" {
        /// Keep it.
        Keep = "keep",
        /// Make it 0.
        Zero = "zero",
    }
}

/// A text encoding, parsed from a label of the WHATWG Encoding Standard such as `windows-1250`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        // Python and R spell some labels their own way.
        let bare = label.to_ascii_lowercase().replace(['-', '_'], "");
        let usual = match bare.as_str() {
            "macroman" => "macintosh",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "utf8sig" | "utf8bom" => "utf-8",
            bare => bare,
        };
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known(label).or_else(|| known(usual)).map(Self).ok_or_else(|| {
            Error::input(format!("--encoding {} is not known", quoted(label)))
                .advise("use a name such as utf-8, windows-1252, macintosh, shift_jis or gbk")
        })
    }
}
