//! Generates digraphs and counts their synchronizing colorings.

mod bits;
mod certificate;
mod decimal;
mod digraph;
mod graph;
mod job;
mod summary;
mod tally;

pub use certificate::Certificate;
pub use digraph::{Digraph, DigraphError, MAX_DEGREE, MAX_VERTICES};
pub use graph::{Graph6Error, GraphList, GraphsId, SimpleGraph};
pub use job::{Job, JobError, Kind, Method};
pub use summary::{Decimals, Summary};
pub use tally::{Bin, ImpossibleTally, Tally};
