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

pub use coloring::{Coloring, Estimate, NoColoring};
pub use count::{Count, Counter, OutOfReach};
pub use digraph::{Digraph, DigraphError, MAX_DEGREE, MAX_VERTICES};
pub use families::{Family, FamilyError};
pub use format::{
    DigraphReader, DigraphWriter, FileFormat, NamedDigraph, Names, ReadError, UnknownFormat,
    WriteError,
};
pub use reset_word::{LongResetWord, ResetWord};
pub use simd::{SimdError, SimdLevel};
pub use structure::Structure;

// Public only so that syncolor's own crates can call them. Any release may change them.
#[doc(hidden)]
pub use {
    certificate::Certificate,
    format::write_automaton_dot,
    graph::{Graph6Error, GraphList, GraphsId, SimpleGraph},
    interval::interval,
    job::{Class, Job, JobError, Kind, Method},
    plan::{PLAN_VERSION, Plan, Unit},
    spot_check::count_by_reference,
    summary::{Decimals, Summary},
    tally::{Bin, ImpossibleTally, Tally},
    unit::{UnitError, list_unit, run_unit},
};
