//! The built binary, end to end. The modules share one test binary, so that it is linked once.

mod census;
mod cluster;
mod common;
mod graphs;
mod process;
mod puppet;
mod refusals;
mod resume;
mod samples;
mod trust;
mod usage;
