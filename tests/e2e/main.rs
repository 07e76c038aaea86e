//! The built binary, end to end. The modules share one test binary, so that it is linked once.

mod census;
mod claims;
mod cluster;
mod color;
mod common;
mod count;
mod digraphs;
mod disk;
mod family;
mod faults;
mod files;
mod graphs;
mod list;
mod monitoring;
mod process;
mod proxy;
mod puppet;
mod refusals;
mod resume;
mod samples;
mod security;
mod stranger;
mod trust;
mod usage;
mod verify;
