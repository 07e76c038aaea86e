//! The built binary, end to end. The modules share one test binary, so that it is linked once.

mod census;
mod common;
mod usage;
