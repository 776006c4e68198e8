//! Matching names between files.

mod affix;
mod bins;
mod list;
mod looks;
mod loose;
mod nearest;
mod renaming;
mod tips;

pub use bins::read_bins;
pub use list::{read_name_list, read_weights};
pub(crate) use looks::{is_sequence, looks_like_sample, looks_like_taxon, numbered_stem};
pub(crate) use loose::{
    Matches, are_alike, is_lineage, is_spelled_like, match_names, near_repeat_warning,
};
pub(crate) use nearest::nearest;
pub use renaming::Renaming;
pub use tips::Tips;
