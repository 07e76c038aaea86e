//! The tuned method on the digraphs of a census: weights, family, sieve, and then an exact count
//! of the few that survive.

use super::binary::BinarySlicer;
use super::edges::Fields;
use super::family::Family;
use super::search::{MOST_SETS, Search};
use super::sieve::Sets;
use super::slice::Slicer;
use super::weights::{LANES, PRIMES, Weights};
use crate::bits::ones;
use crate::graph::MAX_N;
use crate::job::factorial;
use crate::packed::{Packed, target, unpack};
use crate::simd::SimdLevel;
use fearless_simd::{Simd, dispatch};

/// For `k = 2`, slicing the pairs is cheaper than searching more sets than this.
const MOST_BINARY_SETS: usize = 8;
/// A search that takes more steps is weighed against slicing.
const QUICK_STEPS: i64 = 2_000;

/// A digraph that is not totally synchronizing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shortfall {
    /// Its place in the batch.
    pub(crate) index: usize,
    /// Its non-synchronizing colorings, over `k!`.
    pub(crate) failing: u64,
}

/// Counts for strongly connected digraphs of one size within the limits of a census.
pub(crate) struct SmallCounter {
    simd: SimdLevel,
    fields: Fields,
    weights: Weights,
    family: Family,
    sets: Sets,
    search: Search,
    binary: BinarySlicer,
}

impl SmallCounter {
    pub(crate) fn new(k: usize, n: usize, simd: SimdLevel) -> Box<Self> {
        let fields = Fields::new(k, n);
        Box::new(Self {
            simd,
            fields,
            weights: Weights::new(),
            family: Family::new(&fields),
            sets: Sets::new(),
            search: Search::new(fields),
            binary: BinarySlicer::default(),
        })
    }

    /// Adds to `found` those of `digraphs` that are not totally synchronizing, in order.
    pub(crate) fn count(&mut self, digraphs: &[Packed], found: &mut Vec<Shortfall>) {
        dispatch!(self.simd.level, simd => {
            for (chunk, some) in digraphs.chunks(LANES).enumerate() {
                let lanes = some.try_into().unwrap_or_else(|_| std::array::from_fn(|i| some[i % some.len()]));
                let verdict = self.weights.compute(simd, self.fields.k, self.fields.n, &lanes);
                for lane in ones((verdict.divisible | verdict.unconfirmed) & ((1 << some.len()) - 1)) {
                    let failing = match verdict.unconfirmed >> lane & 1 {
                        0 => self.failing(simd, lanes[lane], lane),
                        _ => self.slice(simd, lanes[lane]),
                    };
                    if failing != 0 {
                        found.push(Shortfall { index: chunk * LANES + lane, failing });
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn failing<S: Simd>(&mut self, simd: S, digraph: Packed, lane: usize) -> u64 {
        let Fields { k, n, .. } = self.fields;
        let (total, heaviest) = (self.weights.total[lane], self.weights.heaviest[lane]);
        self.search.clear();
        for p in ones(self.weights.primes[lane] as u32).map(|i| PRIMES[i]) {
            // For 2, the sets without the last vertex stand for their complements too.
            let (vertices, least) = if p == 2 { (n - 1, 1) } else { (n, p.into()) };
            let (sets, goal) = (&mut self.sets, total as u16 / p);
            self.family.list(simd, digraph, (&self.weights, lane), (vertices, goal), sets);
            sets.sieve(simd, &self.fields, p == 2, least);
            if sets.len == 0 {
                continue;
            }
            if self.search.sets() + sets.len > if k == 2 { MOST_BINARY_SETS } else { MOST_SETS } {
                return self.slice(simd, digraph);
            }
            self.search.add(&sets.entering[..sets.len], &sets.leaving[..sets.len], p == 2);
        }
        if self.search.sets() == 0 {
            return 0;
        }
        // Two minimal closed subfamilies need a composite rank, and so classes of `W/4` or less.
        let overlapping = 4 * heaviest <= total;
        if let Some(failing) = self.search.run(simd, overlapping, QUICK_STEPS) {
            return failing;
        }
        let steps =
            Slicer::new(&unpack(k, n, digraph)).vectors().saturating_mul((k * n * n) as u64);
        let searched = self.search.run(simd, overlapping, steps.try_into().unwrap_or(i64::MAX));
        searched.unwrap_or_else(|| self.slice(simd, digraph))
    }

    #[inline(never)]
    fn slice<S: Simd>(&mut self, simd: S, digraph: Packed) -> u64 {
        let Fields { k, n, .. } = self.fields;
        simd.vectorize(
            #[inline(always)]
            || {
                if k == 2 {
                    let row =
                        |v: usize| [target(digraph, 2 * v) as u8, target(digraph, 2 * v + 1) as u8];
                    let rows: [[u8; 2]; MAX_N] = std::array::from_fn(row);
                    return self.binary.failing(simd, &rows[..n]);
                }
                let (failing, tried) = Slicer::new(&unpack(k, n, digraph)).run(simd);
                factorial(k).pow(n as u32 - 1) / tried * failing
            },
        )
    }
}
