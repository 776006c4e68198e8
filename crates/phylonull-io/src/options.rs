//! What the user can say about the input, in place of what would be detected.

use std::str::FromStr;

use phylonull::diagnostic::flag;
use phylonull::options::Heading::{Reading, Trees};
use phylonull::options::{OptionText, OptionValue, Scope, ValueForm, declare};
use phylonull::{choice, message, options};

use crate::wording::quoted;
use crate::{Error, Result};

options! {
    /// Options for reading. `None` means detect it, or follow the default rule.
    #[derive(Debug, Clone, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct InputOptions {
        /// `--missing-lengths`: the length of a branch that has none.
        missing_lengths: Option<MissingLengths> = None,
            MISSING_LENGTHS = declare("missing-lengths", Trees,
                "The length of a branch that has none")
                .takes("LENGTH")
                .applies(Scope::Tree);
        /// `--negative-lengths`: what to do with a negative branch length.
        negative_lengths: Option<NegativeLengths> = None,
            NEGATIVE_LENGTHS = declare("negative-lengths", Trees,
                "What to do with negative branch lengths [default: keep, with a warning]")
                .takes("RULE")
                .applies(Scope::Tree);
        /// `--unmatched`: what to do with taxa that are not in the tree.
        unmatched: Option<Unmatched> = None,
            UNMATCHED = declare("unmatched", Reading,
                "What to do with taxa that the tree lacks [default: drop, unless they are over \
                 half]")
                .takes("RULE")
                .applies(Scope::TreeAndTable);
        /// `--orientation`: which way a wide table lies.
        orientation: Option<Orientation> = None,
            ORIENTATION = declare("orientation", Reading,
                "Which way the table lies [default: detected]")
                .takes("WAY")
                .applies(Scope::Table);
        /// `--table-format`: the table's layout or separator.
        table_format: Option<TableFormat> = None,
            TABLE_FORMAT = declare("table-format", Reading,
                "The table's layout or separator [default: detected]")
                .takes("FORMAT")
                .applies(Scope::Table);
        /// `--sample-column`: the columns that name the samples. Several are joined with `_`.
        sample_column: Option<Vec<String>> = None,
            SAMPLE_COLUMN = declare("sample-column", Reading,
                "The table's column of samples; several are joined with _ [default: detected]")
                .takes("NAMES")
                .applies(Scope::Table);
        /// `--taxon-column`: the column that names the taxa.
        taxon_column: Option<String> = None,
            TAXON_COLUMN = declare("taxon-column", Reading,
                "The table's column of taxa [default: detected]")
                .takes("COLUMN")
                .applies(Scope::Table);
        /// `--abundance-column`: a long table's column of abundances, or `none`.
        abundance_column: Option<String> = None,
            ABUNDANCE_COLUMN = declare("abundance-column", Reading,
                "A long table's column of abundances, or none if each row is one individual \
                 [default: detected]")
                .takes("COLUMN")
                .applies(Scope::Table);
        /// `--ignore`: rows and columns of the table to leave out.
        ignore: Option<Vec<String>> = None,
            IGNORE = declare("ignore", Reading, "Rows or columns of the table to leave out")
                .takes("NAMES")
                .applies(Scope::Table);
        /// `--sheet`: the workbook sheet that holds the table, by name or by number from 1.
        sheet: Option<String> = None,
            SHEET = declare("sheet", Reading,
                "The sheet of a workbook that holds the table, by name or number")
                .takes("SHEET")
                .applies(Scope::Table);
        /// `--label`: the level of a mothur `.shared` file.
        label: Option<String> = None,
            LABEL = declare("label", Reading, "The level of a mothur file")
                .takes("LABEL")
                .applies(Scope::Table);
        /// `--decimal`: the decimal mark of numbers in tables, matrices, metadata and trees.
        decimal: Option<Decimal> = None,
            DECIMAL = declare("decimal", Reading, "The decimal mark [default: detected]")
                .takes("MARK")
                .applies(Scope::Always);
        /// `--encoding`: the encoding of text files that are not plainly Unicode.
        encoding: Option<Encoding> = None,
            ENCODING = declare("encoding", Reading,
                "The encoding of text files, such as windows-1252 [default: detected]")
                .takes("NAME")
                .applies(Scope::Always);
    }
}

choice! {
    /// Which way a wide table lies.
    Orientation for "orientation" {
        /// Each row is a sample.
        SamplesInRows = "samples-in-rows",
        /// Each row is a taxon.
        TaxaInRows = "taxa-in-rows",
    }
}

choice! {
    /// The layout or separator of a table.
    TableFormat for "table-format" {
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
    Decimal for "decimal" {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

choice! {
    /// What to do with taxa that are not in the tree. By default they are dropped with a warning,
    /// unless they are more than half of all taxa.
    Unmatched for "unmatched" {
        /// Drop them, however many they are.
        Drop = "drop",
        /// Stop if there is one.
        Error = "error",
    }
}

choice! {
    /// The length of a branch that has none. By default it is 1 if no branch has a length, and
    /// otherwise an error.
    MissingLengths for "missing-lengths" {
        /// 0.
        Zero = "zero",
        /// 1.
        One = "one",
    }
}

choice! {
    /// What to do with a negative branch length. By default it is kept, with a warning.
    NegativeLengths for "negative-lengths" {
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
            Error::input(message![flag("encoding"), format!(" {} is not known", quoted(label))])
                .advise("use a name such as utf-8, windows-1252, macintosh, shift_jis or gbk")
        })
    }
}

impl OptionValue for Encoding {
    const FORM: ValueForm = ValueForm::Text;

    fn parse(text: OptionText) -> phylonull::Result<Self> {
        text.str()?.parse().map_err(|error: Error| phylonull::Error::options(error.message()))
    }
}
