pub(crate) mod pairs;
mod samples;
