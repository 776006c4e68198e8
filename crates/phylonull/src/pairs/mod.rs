//! The division of work among pairs of samples, whatever is measured.
//!
//! [`schedule`] cuts the pairs into tiles and streams their rows. Within a tile, [`blocks`] puts
//! samples in vector [`lanes`], so that one pass over the tree or the taxa serves many pairs.
//!
//! A pair's result depends on its samples, its pool and the seed. It does not depend on the other
//! pairs of its tile, on threads or on the vector instructions.

pub(crate) mod blocks;
pub(crate) mod lanes;
pub(crate) mod notes;
pub(crate) mod schedule;
pub(crate) mod workers;
