//! From a null distribution to P values, for samples and for pairs: the choice of a [`method`], the
//! rule for [`ties`], and the [`caveats`] that a row can carry.

pub(crate) mod caveats;
pub(crate) mod costs;
pub(crate) mod curves;
pub(crate) mod inversion;
pub(crate) mod method;
pub(crate) mod safety;
pub(crate) mod spectrum;
pub(crate) mod tails;
pub(crate) mod ties;
