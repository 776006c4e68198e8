//! Matching names between files.

mod list;
mod loose;
mod nearest;
mod tips;

pub use list::read_name_list;
pub(crate) use loose::{are_alike, match_names, near_repeat_warning};
pub(crate) use nearest::nearest;
pub use tips::Tips;
