//! What is measured: the trait and the kernels for the metrics of one [`sample`], and for those of
//! a [`pair`]. Each metric itself stands beside its description, in `analyses`.

pub(crate) mod pair;
pub(crate) mod sample;
