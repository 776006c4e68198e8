pub(crate) mod pairs;
mod samples;
mod taxon_weights;
