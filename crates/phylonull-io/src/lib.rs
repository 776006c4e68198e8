//! Readers, name matching and writers for [`phylonull`].
//!
//! A tree and a table are parsed apart, so they can be read at the same time. The tips then tell
//! which way the table lies, and which tip each taxon is.
//!
//! ```
//! use phylonull_io::{InputOptions, Source, Table, Tips, TreeReader};
//!
//! let (options, mut warnings) = (InputOptions::default(), Vec::new());
//! let newick = Source::bytes("tree", b"((a:1,b:2):1,c:4);".to_vec());
//! let csv = Source::bytes("table", b",north,south\nc,1,0\na,5,2\n".to_vec());
//!
//! let tree = TreeReader::open(&newick, &options)?.next().unwrap()?;
//! let tips = Tips::new(&tree.accept(&options, &mut warnings)?);
//! let table = Table::read(&csv, &options)?.orient(Some(&tips), &mut warnings)?;
//! assert_eq!(table.samples(), ["north", "south"]);
//! assert_eq!(tips.match_taxa(&table, &options, &mut warnings)?, [Some(2), Some(0)]);
//! # Ok::<(), phylonull_io::Error>(())
//! ```

mod check;
mod error;
mod grid;
mod headers;
mod input;
mod limits;
mod metadata;
mod names;
mod options;
mod output;
mod released;

mod table;
mod tree;
mod wording;

#[doc(hidden)]
pub use check::inspect;
pub use error::{Error, ErrorKind, Result};
pub use input::Source;
pub use metadata::Metadata;
pub use names::Tips;
#[doc(hidden)]
pub use names::{Renaming, read_bins, read_name_list, read_weights};
pub use options::{
    Decimal, Encoding, InputOptions, MissingLengths, NegativeLengths, Orientation, TableFormat,
    Unmatched,
};
#[doc(hidden)]
pub use output::discard_unfinished;
pub use output::{FrameWriter, OutputFile};
pub use released::{check, read_names};
#[doc(hidden)]
pub use table::Interpreted;
pub use table::Table;
pub use tree::{ParsedTree, TreeReader};
