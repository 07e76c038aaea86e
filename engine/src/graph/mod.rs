//! Simple graphs: generating them, and reading them from graph6.

/// The most vertices of a simple graph.
pub(crate) const MAX_N: usize = 13;

/// An undirected graph without loops or parallel edges, on at most 13 vertices.
///
/// It does not hold its number of vertices, which is its job's `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SimpleGraph(u128);

impl SimpleGraph {
    /// The graph whose edge `{u, v}`, with `u < v`, is bit `v(v-1)/2 + u`, unless an edge lies
    /// past `n` vertices.
    pub fn from_bits(n: usize, bits: u128) -> Option<Self> {
        ((1..=MAX_N).contains(&n) && bits >> (n * (n - 1) / 2) == 0).then_some(Self(bits))
    }

    /// The edges, as [`SimpleGraph::from_bits`] takes them.
    pub fn bits(self) -> u128 {
        self.0
    }

    pub(crate) fn edges(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Each vertex's neighbours, as a set of bits.
    pub(crate) fn neighbours(self) -> [u16; MAX_N] {
        let mut neighbours = [0; MAX_N];
        for v in 1..MAX_N {
            neighbours[v] = (self.0 >> (v * (v - 1) / 2)) as u16 & ((1 << v) - 1);
            for u in crate::bits::ones(neighbours[v]) {
                neighbours[u] |= 1 << v;
            }
        }
        neighbours
    }
}

/// Identifies a list of graphs within a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GraphsId {
    /// How many graphs were given.
    pub count: u64,
    /// The SHA-256 of the graphs in their order, whatever the file's header and line ends.
    pub digest: [u8; 32],
}
