//! What to compute. A [`Job`] is always within the limits, so no count of it can overflow.

use crate::digraph::MAX_DEGREE;
use crate::graph::GraphsId;
use std::fmt;

/// How synchronizing colorings are counted. Both methods give the same tally.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Method {
    /// Weights, family, sieve and search.
    #[default]
    Tuned,
    /// Try each distinct automaton.
    Reference,
}

/// Which digraphs a job counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Every primitive digraph, up to isomorphism.
    Census {
        /// How to count.
        method: Method,
        /// If present, only the digraphs over these simple graphs.
        graphs: Option<GraphsId>,
    },
}

/// One histogram to compute. Equal jobs have equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Job {
    k: usize,
    n: usize,
    kind: Kind,
}

/// Why a job is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// `k` is 0 or too large.
    #[error("k must be between 1 and {MAX_DEGREE}, not {0}")]
    Degree(usize),
    /// `n` is 0 or too large for this `k`.
    #[error("n must be between 1 and {limit} for k={k}, not {n}")]
    Vertices {
        /// The out-degree.
        k: usize,
        /// The number of vertices asked for.
        n: usize,
        /// The most that are allowed.
        limit: usize,
    },
}

impl Job {
    /// Checks the limits.
    pub fn new(k: usize, n: usize, kind: Kind) -> Result<Self, JobError> {
        if !(1..=MAX_DEGREE).contains(&k) {
            return Err(JobError::Degree(k));
        }
        let limit = census_limit(k);
        if !(1..=limit).contains(&n) {
            return Err(JobError::Vertices { k, n, limit });
        }
        Ok(Self { k, n, kind })
    }

    /// The whole census by the tuned method.
    pub fn census(k: usize, n: usize) -> Result<Self, JobError> {
        Self::new(k, n, Kind::Census { method: Method::Tuned, graphs: None })
    }

    /// The out-degree.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of vertices.
    pub fn n(&self) -> usize {
        self.n
    }

    /// Which digraphs are counted.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// How many colorings each digraph has: `(k!)^n`.
    pub fn colorings(&self) -> u128 {
        u128::from(factorial(self.k)).pow(self.n as u32)
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "k={} n={}", self.k, self.n)
    }
}

/// The largest `n` of a census. Within it a digraph has at most 32 edges, its weights sum to less
/// than 2^16, labelled automata number less than 2^128 and digraphs less than 2^53.
fn census_limit(k: usize) -> usize {
    match k {
        1 | 2 => 13,
        3 => 9,
        4 => 7,
        _ => 32 / k,
    }
}

pub(crate) fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}
