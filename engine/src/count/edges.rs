//! Sets of edges as the bits of a word: vertex `v` owns the field of bits `vk..(v+1)k`.

/// The constants with which one subtraction looks at every vertex at once.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    pub(super) k: usize,
    pub(super) n: usize,
    /// The lowest bit of each field.
    pub(super) lows: u64,
    /// The highest bit of each field.
    pub(super) highs: u64,
    /// Every edge.
    pub(super) all: u64,
}

impl Fields {
    /// Needs `kn` to be at most 64.
    pub(super) fn new(k: usize, n: usize) -> Self {
        let lows = (0..n).map(|v| 1 << (k * v)).sum();
        Self { k, n, lows, highs: lows << (k - 1), all: u64::MAX >> (64 - k * n) }
    }

    /// The edges that leave the vertices of `set`.
    pub(super) fn leaving(&self, set: u64) -> u64 {
        crate::bits::ones(set).map(|v| ((1 << self.k) - 1) << (self.k * v)).sum()
    }

    /// Whether `edges` holds an edge of every vertex.
    #[inline(always)]
    pub(super) fn covers(&self, edges: u64) -> bool {
        edges.wrapping_sub(self.lows) & !edges & self.highs == 0
    }

    /// The first of each vertex's edges, in a set that covers every vertex.
    #[inline(always)]
    pub(super) fn firsts(&self, edges: u64) -> u64 {
        edges & !(edges - self.lows)
    }

    /// How many of `vertex`'s edges are in `edges`.
    #[inline(always)]
    pub(super) fn count(&self, edges: u64, vertex: usize) -> u64 {
        (edges >> (self.k * vertex) & ((1 << self.k) - 1)).count_ones().into()
    }
}
