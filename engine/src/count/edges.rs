//! Sets of edges as the bits of a word: vertex `v` owns the field of bits `vk..(v+1)k`.

use num_traits::{PrimInt, WrappingSub};

/// A word with a bit for each edge.
pub(super) trait Edges: PrimInt + WrappingSub {}
impl Edges for u32 {}
impl Edges for u128 {}

/// The constants with which one subtraction looks at every vertex at once.
#[derive(Clone, Copy)]
pub(super) struct Fields<E> {
    pub(super) k: usize,
    pub(super) n: usize,
    /// Every edge.
    pub(super) all: E,
    /// The edges of vertex 0.
    field: E,
    /// The lowest bit of each field.
    lows: E,
    /// The highest bit of each field.
    highs: E,
}

impl<E: Edges> Fields<E> {
    /// Needs a bit for each of the `kn` edges.
    pub(super) fn new(k: usize, n: usize) -> Self {
        let lows = (0..n).fold(E::zero(), |lows, v| lows | E::one() << (k * v));
        let field = (E::one() << k) - E::one();
        Self { k, n, all: lows * field, field, lows, highs: lows << (k - 1) }
    }

    /// The edges that leave the vertices of `set`.
    pub(super) fn leaving(&self, set: u64) -> E {
        crate::bits::ones(set).fold(E::zero(), |edges, v| edges | self.field << (self.k * v))
    }

    /// Whether `edges` holds an edge of every vertex.
    #[inline(always)]
    pub(super) fn covers(&self, edges: E) -> bool {
        (edges.wrapping_sub(&self.lows) & !edges & self.highs).is_zero()
    }

    /// The first of each vertex's edges, in a set that covers every vertex.
    #[inline(always)]
    pub(super) fn firsts(&self, edges: E) -> E {
        edges & !(edges - self.lows)
    }

    /// How many of each vertex's edges are in `edges`.
    #[inline(always)]
    pub(super) fn counts(&self, edges: E) -> impl Iterator<Item = u64> {
        let sums = (0..self.k).fold(E::zero(), |sums, edge| sums + (edges >> edge & self.lows));
        (0..self.n).map(move |v| (sums >> (self.k * v) & self.field).to_u64().unwrap_or(0))
    }
}
