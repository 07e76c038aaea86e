//! Generates digraphs and counts their synchronizing colorings.

mod automaton;
mod bits;
mod certificate;
mod coloring;
mod count;
mod decimal;
mod digraph;
mod experiment;
mod families;
mod format;
mod generate;
mod graph;
mod interval;
mod job;
mod orders;
mod packed;
mod plan;
mod random;
mod reset_word;
mod simd;
mod spot_check;
mod structure;
mod summary;
mod tally;
#[cfg(test)]
mod testing;
mod unit;

pub use certificate::Certificate;
pub use coloring::{Coloring, Estimate, NoColoring};
pub use count::{Count, Counter, OutOfReach};
pub use digraph::{Digraph, DigraphError, MAX_DEGREE, MAX_VERTICES};
pub use families::{Family, FamilyError};
pub use format::{
    DigraphReader, DigraphWriter, FileFormat, NamedDigraph, Names, ReadError, UnknownFormat,
    WriteError, write_automaton_dot,
};
pub use graph::{Graph6Error, GraphList, GraphsId, SimpleGraph};
pub use interval::interval;
pub use job::{Class, Job, JobError, Kind, Method};
pub use plan::{PLAN_VERSION, Plan, Unit};
pub use reset_word::{LongResetWord, ResetWord};
pub use simd::{SimdError, SimdLevel};
pub use spot_check::count_by_reference;
pub use structure::Structure;
pub use summary::{Decimals, Summary};
pub use tally::{Bin, ImpossibleTally, Tally};
pub use unit::{UnitError, list_unit, run_unit};
