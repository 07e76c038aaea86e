//! A job's list of units. It depends on the job alone, never on the workers, so a unit's number
//! names it in a checkpoint.
//!
//! Units are sized by an estimate of their digraphs. It uses only the four operations on floats,
//! which give the same bits on every machine, and it can affect nothing but the sizes.

use crate::certificate::strongly_connected_automata;
use crate::generate::{Frame, Pattern};
use crate::graph::{ConnectedGraphs, GraphList, MAX_N, SimpleGraph};
use crate::job::{Job, Kind, Method, factorial};
use crate::sample;
use std::collections::{HashMap, VecDeque};
use std::ops::Range;

/// Changes whenever some job's units, or what they stand for, change.
pub const PLAN_VERSION: u32 = 1;

/// About how many units a large job has.
const UNITS: f64 = 30_000.0;
/// The digraphs that make a unit worth its messages and its checkpoint.
const LEAST_TUNED: f64 = 500_000.0;
const LEAST_REFERENCE: f64 = 2_000.0;
/// The same for samples, in nanoseconds.
const LEAST_SAMPLING: u64 = 50_000_000;
/// Setting up a graph costs about as much as this many digraphs.
const PER_GRAPH: f64 = 100.0;
/// Keeps a unit under 1 MiB.
const MOST_GRAPHS: usize = 40_000;

/// A share of a job, whose tally is a function of its content.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unit {
    /// All digraphs over some small graphs.
    Graphs(Vec<SimpleGraph>),
    /// Some of the digraphs over one large graph.
    Patterns {
        /// The graph.
        graph: SimpleGraph,
        /// Which of its orbits of degree patterns.
        range: Range<u32>,
    },
    /// The samples of an experiment that have these numbers.
    Samples(Range<u64>),
}

/// The units of a job, in order. It streams: only the next few are ever in memory.
pub struct Plan(Box<dyn Iterator<Item = Unit> + Send>);

impl Plan {
    /// The plan of `job`. `graphs` is the list that the job names, if it names one.
    ///
    /// # Panics
    ///
    /// If `graphs` is not that list.
    pub fn new(job: &Job, graphs: Option<&GraphList>) -> Self {
        match job.kind() {
            Kind::Census { method, graphs: id } => {
                assert_eq!(id, graphs.map(GraphList::id), "the graphs must be the job's own");
                Self(Box::new(CensusPlan::new(job, method, graphs)))
            }
            Kind::Sample { samples, .. } => {
                let size = (LEAST_SAMPLING / sample::cost(job)).max(samples.div_ceil(UNITS as u64));
                let unit = move |i: u64| Unit::Samples(i * size..samples.min((i + 1) * size));
                Self(Box::new((0..samples.div_ceil(size)).map(unit)))
            }
        }
    }
}

impl Iterator for Plan {
    type Item = Unit;

    fn next(&mut self) -> Option<Unit> {
        self.0.next()
    }
}

struct CensusPlan {
    graphs: Box<dyn Iterator<Item = SimpleGraph> + Send>,
    estimator: Estimator,
    /// The estimated digraphs of a full unit.
    size: f64,
    ready: VecDeque<Unit>,
}

impl CensusPlan {
    fn new(job: &Job, method: Method, graphs: Option<&GraphList>) -> Self {
        let (k, n) = (job.k(), job.n());
        let mut estimator = Estimator::new(k, n);
        let (total, graphs): (f64, Box<dyn Iterator<Item = SimpleGraph> + Send>) = match graphs {
            None => (estimator.census(), Box::new(ConnectedGraphs::new(n, k * n).fuse())),
            Some(list) => {
                let list = list.graphs();
                let total = list.iter().map(|&graph| estimator.graph(graph)).sum();
                (total, Box::new((0..list.len()).map(move |i| list[i])))
            }
        };
        let least = if method == Method::Tuned { LEAST_TUNED } else { LEAST_REFERENCE };
        Self { graphs, estimator, size: (total / UNITS).max(least), ready: VecDeque::new() }
    }

    fn split(&mut self, graph: SimpleGraph, frame: &Frame) {
        let patterns = frame.patterns();
        let (mut start, mut digraphs) = (0, 0.0);
        for (end, pattern) in (1..).zip(&patterns) {
            digraphs += self.estimator.pattern(graph, frame, pattern);
            if digraphs >= self.size || end as usize == patterns.len() {
                self.ready.push_back(Unit::Patterns { graph, range: start..end });
                (start, digraphs) = (end, 0.0);
            }
        }
    }
}

impl Iterator for CensusPlan {
    type Item = Unit;

    fn next(&mut self) -> Option<Unit> {
        let (mut small, mut digraphs) = (Vec::new(), 0.0);
        while self.ready.is_empty() && digraphs < self.size && small.len() < MOST_GRAPHS {
            let Some(graph) = self.graphs.next() else { break };
            let mut estimate = self.estimator.graph(graph);
            if estimate > self.size / 16.0 {
                let Some(frame) = Frame::new(self.estimator.k, self.estimator.n, graph) else {
                    continue;
                };
                estimate /= frame.symmetries() as f64;
                if estimate > 2.0 * self.size {
                    self.split(graph, &frame);
                    continue;
                }
            }
            small.push(graph);
            digraphs += estimate + PER_GRAPH;
        }
        if small.is_empty() { self.ready.pop_front() } else { Some(Unit::Graphs(small)) }
    }
}

/// Estimates digraphs as the ways to choose each vertex's row, times the chance that so many
/// arcs, placed at random, cover every edge, times the chance of being strongly connected.
struct Estimator {
    k: usize,
    n: usize,
    connected: f64,
    /// By the number of vertices of each degree.
    known: HashMap<u64, f64>,
}

impl Estimator {
    fn new(k: usize, n: usize) -> Self {
        let connected =
            strongly_connected_automata(k, n) as f64 / (n as u128).pow((k * n) as u32) as f64;
        Self { k, n, connected, known: HashMap::new() }
    }

    fn census(&self) -> f64 {
        let (k, n) = (self.k, self.n);
        (0..n).fold(self.connected, |product, _| product * choose(n + k - 1, k))
            / factorial(n) as f64
    }

    /// The digraphs over `graph`, as if it had no symmetries.
    fn graph(&mut self, graph: SimpleGraph) -> f64 {
        let degrees = graph.neighbours().map(|set| set.count_ones() as usize);
        let key: u64 = degrees[..self.n].iter().map(|degree| 1 << (4 * degree)).sum();
        let (k, edges) = (self.k, graph.edges());
        *self.known.entry(key).or_insert_with(|| {
            // Ascending degrees make the rounding independent of which graph came first.
            let mut by_arcs = vec![self.connected];
            for degree in
                (1..MAX_N).flat_map(|d| std::iter::repeat_n(d, (key >> (4 * d) & 15) as usize))
            {
                let mut next = vec![0.0; by_arcs.len() + k.min(degree)];
                for (arcs, ways) in by_arcs.iter().enumerate() {
                    (1..=k.min(degree)).for_each(|d| next[arcs + d] += ways * rows(k, degree, d));
                }
                by_arcs = next;
            }
            by_arcs.iter().enumerate().map(|(arcs, ways)| ways * covering(edges, arcs)).sum()
        })
    }

    fn pattern(&self, graph: SimpleGraph, frame: &Frame, pattern: &Pattern) -> f64 {
        let ways: f64 =
            (0..self.n).map(|v| rows(self.k, frame.degree(v), pattern[v].into())).product();
        let arcs = pattern.iter().map(|&d| d as usize).sum();
        self.connected * ways * covering(graph.edges(), arcs)
            / frame.stabilizer(pattern).count() as f64
    }
}

/// The rows of a vertex that points to exactly `targets` of its `degree` neighbours.
fn rows(k: usize, degree: usize, targets: usize) -> f64 {
    choose(degree, targets) * choose(k, targets)
}

fn covering(edges: usize, arcs: usize) -> f64 {
    if arcs < edges {
        return 0.0;
    }
    choose(edges, arcs - edges) * (1u64 << (2 * edges - arcs)) as f64 / choose(2 * edges, arcs)
}

fn choose(n: usize, k: usize) -> f64 {
    static PASCAL: [[u64; 64]; 64] = {
        let (mut table, mut i) = ([[0; 64]; 64], 0);
        while i < 64 * 64 {
            let (n, k) = (i / 64, i % 64);
            table[n][k] = if k == 0 {
                1
            } else if n == 0 {
                0
            } else {
                table[n - 1][k - 1] + table[n - 1][k]
            };
            i += 1;
        }
        table
    };
    PASCAL[n][k] as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use sha2::{Digest, Sha256};

    /// Stored runs name units by number. If this changes, so must [`PLAN_VERSION`].
    #[test]
    fn the_plans_are_those_of_this_version() {
        let mut digest = Sha256::new();
        let reference = Kind::Census { method: Method::Reference, graphs: None };
        let jobs = [(1, 6), (2, 9), (3, 7), (4, 6), (5, 5), (8, 4)].map(|(k, n)| Job::census(k, n));
        let sample = Kind::Sample { samples: 100_000, class: crate::Class::All, seed: 1 };
        for job in jobs
            .into_iter()
            .chain([Job::new(3, 5, reference), Job::new(2, 21, sample)])
            .map(Result::unwrap)
        {
            for unit in Plan::new(&job, None) {
                digest.update(format!("{unit:?}"));
                // A range of patterns means what it does only while their order stays.
                if let Unit::Patterns { graph, range } = unit {
                    let patterns = Frame::new(job.k(), job.n(), graph).unwrap().patterns();
                    digest.update(patterns[range.start as usize..range.end as usize].concat());
                }
            }
        }
        let digest = format!("{:x}", digest.finalize());
        assert_eq!((PLAN_VERSION, &digest[..16]), (1, "a5bf97185e62bbc1"));
    }

    #[test]
    fn small_graphs_are_batched_and_large_ones_split() {
        let units: Vec<_> = Plan::new(&Job::census(2, 8).unwrap(), None).collect();
        assert!(units.len() > 4 && units.iter().all(|unit| matches!(unit, Unit::Graphs(_))));
        assert!(Plan::new(&Job::census(5, 5).unwrap(), None).count() > 100, "there are 21 graphs");
    }
}
