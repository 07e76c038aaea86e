//! Orienting: each edge becomes →, ← or ↔ so as to fit a degree pattern. The outcome is a
//! skeleton, a digraph without its loops and multiplicities.
//!
//! Vertices choose their targets in turn. All partial skeletons advance together, so that the
//! inner loop has no branch to mispredict.

use super::frame::{Frame, Pattern};
use crate::bits::ones;
use crate::graph::MAX_N;

/// A set of arcs. Each vertex owns a run of bits, one for each neighbour; there are at most 54.
pub(super) type Arcs = u64;

/// Each vertex's targets, as a set of bits.
pub(super) type Skeleton = [u16; 16];

/// How many partial skeletons advance together. It bounds the memory, whatever the graph.
const FRONTIER: usize = 512;

/// `Partial::counters` has four bits for each vertex, which count the neighbours that do not
/// point to it, and from this bit up it counts the ↔ edges.
const DOUBLED: u32 = 56;
/// Each counter starts so high that passing its limit sets one of these bits.
const OVERFLOW: u64 = 0x8008_8888_8888_8888;

#[derive(Clone, Copy, Default)]
struct Partial {
    arcs: Arcs,
    counters: u64,
}

/// One way for a vertex to choose its targets.
#[derive(Clone, Copy)]
struct Choice {
    arcs: Arcs,
    /// The arcs from the earlier neighbours that it leaves out, which must be present.
    needs: Arcs,
    /// The arcs from the earlier neighbours that it points to.
    doubles: Arcs,
    /// One in the counter of each neighbour that it leaves out.
    misses: u64,
}

#[derive(Default)]
pub(super) struct Orienter {
    n: usize,
    /// Where each vertex's run of arcs starts.
    first_arc: [usize; MAX_N + 1],
    /// By vertex and number of targets.
    choices: [[Vec<Choice>; MAX_N]; MAX_N],
    /// By vertex and the bits of its run.
    targets: [Vec<u16>; MAX_N],
    /// By the number of vertices that have chosen.
    frontiers: [Vec<Partial>; MAX_N + 1],
}

impl Orienter {
    /// Lists the choices of the vertices of a new graph.
    pub(super) fn load(&mut self, frame: &Frame) {
        self.n = frame.n;
        for v in 0..frame.n {
            self.first_arc[v + 1] = self.first_arc[v] + frame.degree(v);
        }
        for v in 0..frame.n {
            self.choices[v].iter_mut().for_each(Vec::clear);
            self.targets[v].resize(1 << frame.degree(v), 0);
            let mut none = Choice { arcs: 0, needs: 0, doubles: 0, misses: 0 };
            for u in ones(frame.neighbours[v]) {
                none.needs |= Arcs::from(u < v) << self.arc(frame, u, v);
                none.misses += 1 << (4 * u);
            }
            self.choices[v][0].push(none);
            for u in ones(frame.neighbours[v]) {
                let arc = 1 << self.arc(frame, v, u);
                let back = Arcs::from(u < v) << self.arc(frame, u, v);
                for size in (0..frame.k.min(frame.degree(v))).rev() {
                    for i in 0..self.choices[v][size].len() {
                        let Choice { arcs, needs, doubles, misses } = self.choices[v][size][i];
                        let run = |arcs: Arcs| (arcs >> self.first_arc[v]) as usize;
                        self.targets[v][run(arcs | arc)] = self.targets[v][run(arcs)] | 1 << u;
                        self.choices[v][size + 1].push(Choice {
                            arcs: arcs | arc,
                            needs: needs & !back,
                            doubles: doubles | back,
                            misses: misses - (1 << (4 * u)),
                        });
                    }
                }
            }
        }
    }

    /// The bit of the arc from `from` to its neighbour `to`.
    pub(super) fn arc(&self, frame: &Frame, from: usize, to: usize) -> usize {
        self.first_arc[from] + (frame.neighbours[from] & ((1 << to) - 1)).count_ones() as usize
    }

    /// Starts on the skeletons that fit `pattern`.
    #[inline(always)]
    pub(super) fn start(&mut self, frame: &Frame, pattern: &Pattern) {
        // A vertex must point to each neighbour that does not point to it, and one must.
        let limit = |v: usize| u64::from(pattern[v]).min(frame.degree(v).saturating_sub(1) as u64);
        let arcs: u64 = pattern.iter().map(|&d| u64::from(d)).sum();
        let doubled = arcs - frame.edges as u64;
        let counters = (0..self.n).map(|v| (7 - limit(v)) << (4 * v)).sum::<u64>();
        self.frontiers.iter_mut().for_each(Vec::clear);
        self.frontiers[0]
            .push(Partial { arcs: 0, counters: counters | (127 - doubled) << DOUBLED });
    }

    /// Replaces `found` with some more of the skeletons, and tells whether there were any.
    #[inline(always)]
    pub(super) fn next(&mut self, pattern: &Pattern, found: &mut Vec<Arcs>) -> bool {
        let Some(mut vertex) = self.frontiers[..self.n].iter().rposition(|f| !f.is_empty()) else {
            return false;
        };
        while vertex < self.n {
            let (before, after) = self.frontiers.split_at_mut(vertex + 1);
            let (from, to) = (&mut before[vertex], &mut after[0]);
            let rest = from.len().saturating_sub(FRONTIER);
            advance(&from[rest..], &self.choices[vertex][pattern[vertex] as usize], to);
            from.truncate(rest);
            vertex += 1;
        }
        found.clear();
        found.extend(self.frontiers[self.n].drain(..).map(|partial| partial.arcs));
        true
    }

    #[inline(always)]
    pub(super) fn skeleton(&self, arcs: Arcs) -> Skeleton {
        let mut skeleton = [0; 16];
        for v in 0..self.n {
            let targets = &self.targets[v];
            skeleton[v] = targets[(arcs >> self.first_arc[v]) as usize & (targets.len() - 1)];
        }
        skeleton
    }
}

#[inline(always)]
fn advance(from: &[Partial], choices: &[Choice], to: &mut Vec<Partial>) {
    to.resize(from.len() * choices.len(), Partial::default());
    let mut kept = 0;
    for choice in choices {
        for partial in from {
            let doubled = u64::from((partial.arcs & choice.doubles).count_ones());
            let counters = partial.counters + choice.misses + (doubled << DOUBLED);
            to[kept] = Partial { arcs: partial.arcs | choice.arcs, counters };
            kept += usize::from(choice.needs & !partial.arcs | counters & OVERFLOW == 0);
        }
    }
    to.truncate(kept);
}

/// Warshall's closure, on four rows to a word.
#[inline(always)]
pub(super) fn is_strongly_connected(n: usize, skeleton: &Skeleton) -> bool {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let row = |v: usize| u64::from(skeleton[v] | 1 << v) << (16 * (v % 4));
    let mut words: [u64; 4] = std::array::from_fn(|i| (4 * i..4 * i + 4).map(row).sum());
    for via in 0..MAX_N {
        if via < n {
            let reach = words[via / 4] >> (16 * (via % 4)) & 0xffff;
            words = words.map(|word| word | ((word >> via & EACH) * reach));
        }
    }
    // Vertex 0 reaches every vertex, and every vertex reaches it.
    let reaching: u32 = words.iter().map(|word| (word & EACH).count_ones()).sum();
    words[0] & 0xffff == (1 << n) - 1 && reaching as usize == n
}
