//! The binary, run as a user runs it.

mod bins;
mod calls;
mod docs;
mod files;
mod names;
mod pairs;
mod pools;
mod sandbox;
mod trees;
