//! Counting synchronizing colorings.
//!
//! Let `w` be positive with `wA = kw`, and `W` its sum. A coloring of a strongly connected digraph
//! fails to synchronize exactly when, for some prime `p`, a nonempty family of vertex sets of
//! weight `W/p` is closed under preimages by every letter. `docs/algorithm.md` has the proof.

mod binary;
mod counter;
mod cubes;
mod edges;
mod family;
mod large;
pub(crate) mod reference;
mod search;
mod sieve;
mod slice;
mod small;
mod targets;
#[cfg(test)]
mod tests;
mod weights;

pub use counter::{Count, Counter, OutOfReach};
pub(crate) use small::{Shortfall, SmallCounter};
