//! The weights of sixteen digraphs at once: for each vertex, the spanning trees towards it.
//!
//! They satisfy `wA = kw`. Subtraction-free (GTH) elimination finds them in floats, and that
//! equation is then confirmed in integers, so no float decides anything.

use crate::graph::MAX_N;
use crate::packed::Packed;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};

pub(super) const LANES: usize = 16;
pub(super) const PRIMES: [u16; 6] = [2, 3, 5, 7, 11, 13];

/// Everything is indexed by lane last.
#[repr(align(64))]
pub(super) struct Weights {
    pub(super) of: [[i32; LANES]; MAX_N],
    pub(super) total: [i32; LANES],
    pub(super) heaviest: [i32; LANES],
    /// Bit `i` tells whether the vertices might split into `PRIMES[i]` parts of equal weight.
    pub(super) primes: [i32; LANES],
    edges: [[[i32; LANES]; MAX_N]; MAX_N],
    rates: [[[f32; LANES]; MAX_N]; MAX_N],
}

/// Sets of lanes.
pub(super) struct Verdict {
    /// Those with a prime to try.
    pub(super) divisible: u64,
    /// Those whose weights are not confirmed, and mean nothing.
    pub(super) unconfirmed: u64,
}

impl Weights {
    pub(super) fn new() -> Self {
        let zero = [0; LANES];
        Self {
            of: [zero; MAX_N],
            total: zero,
            heaviest: zero,
            primes: zero,
            edges: [[zero; MAX_N]; MAX_N],
            rates: [[[0.0; LANES]; MAX_N]; MAX_N],
        }
    }

    #[inline(always)]
    pub(super) fn compute<S: Simd>(
        &mut self,
        simd: S,
        k: usize,
        n: usize,
        digraphs: &[Packed; LANES],
    ) -> Verdict {
        assert!(n <= MAX_N);
        self.load(simd, k, n, digraphs);
        self.eliminate(simd, n);
        let unconfirmed = self.confirm(simd, k, n);
        Verdict { divisible: self.find_primes(simd, n), unconfirmed }
    }

    /// Fills in the adjacency matrices.
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, k: usize, n: usize, digraphs: &[Packed; LANES]) {
        let mut words = [[0u32; LANES]; 4];
        for (lane, digraph) in digraphs.iter().enumerate() {
            for (i, word) in words.iter_mut().enumerate() {
                word[lane] = (digraph >> (32 * i)) as u32;
            }
        }
        // A row's multiplicities fit side by side in one lane, each in `1 << log` bits.
        let log = (k.ilog2() + 1).next_power_of_two().ilog2();
        for v in 0..n {
            let mut row = u32x16::splat(simd, 0);
            for edge in k * v..k * (v + 1) {
                let target =
                    u32x16::load_array(simd, words[edge / 8 % 4]) >> (4 * (edge as u32 % 8)) & 15;
                row += u32x16::splat(simd, 1) << (target << log);
            }
            for t in 0..n {
                let edges = (row & ((1 << (1 << log)) - 1)).cast_signed();
                self.edges[v][t] = *edges;
                self.rates[v][t] = *edges.to_float::<f32x16<S>>();
                row >>= 1 << log;
            }
        }
    }

    /// Removes the vertices from the last down, and then brings them back with their weights.
    /// The product of the pivots is the weight of vertex 0.
    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, n: usize) {
        let load = |lanes: [f32; LANES]| f32x16::load_array(simd, lanes);
        let mut trees = f32x16::splat(simd, 1.0);
        for last in (1..n).rev() {
            let (rows, rest) = self.rates.split_at_mut(last);
            let leaving = &rest[0][..last];
            let mut pivot = f32x16::splat(simd, 0.0);
            for &rate in leaving {
                pivot += load(rate);
            }
            trees *= pivot;
            let inverse = pivot.recip();
            for row in rows {
                let share = load(row[last]) * inverse;
                row[last] = *share;
                for (rate, &onward) in row.iter_mut().zip(leaving) {
                    *rate = *share.mul_add(load(onward), load(*rate));
                }
            }
        }
        let mut weights = [trees; MAX_N];
        for v in 0..n {
            if v > 0 {
                weights[v] = f32x16::splat(simd, 0.0);
            }
            for u in 0..v {
                weights[v] = weights[u].mul_add(load(self.rates[u][v]), weights[v]);
            }
            self.of[v] = *(weights[v] + 0.5).to_int::<i32x16<S>>();
        }
    }

    /// The lanes whose weights are not a positive solution of `wA = kw` with a sum below 2^16.
    #[inline(always)]
    fn confirm<S: Simd>(&mut self, simd: S, k: usize, n: usize) -> u64 {
        let load = |lanes: [i32; LANES]| i32x16::load_array(simd, lanes);
        let zero = i32x16::splat(simd, 0);
        let (mut wrong, mut total, mut heaviest) = (zero, zero, zero);
        for t in 0..n {
            let weight = load(self.of[t]);
            let mut inflow = zero;
            for v in 0..n {
                inflow += load(self.of[v]) * load(self.edges[v][t]);
            }
            wrong |= (inflow ^ (weight * k as i32)) | (weight - 1) >> 16;
            total += weight;
            heaviest = heaviest.max(weight);
        }
        (self.total, self.heaviest) = (*total, *heaviest);
        (wrong | total >> 16).simd_ne(0).to_bitmask()
    }

    #[inline(always)]
    fn find_primes<S: Simd>(&mut self, simd: S, n: usize) -> u64 {
        let load = |lanes: [i32; LANES]| i32x16::load_array(simd, lanes);
        let (total, heaviest, zero) =
            (load(self.total), load(self.heaviest), i32x16::splat(simd, 0));
        // Half the total must be a multiple of every power of two that divides all the weights.
        let mut any = zero;
        for &weight in &self.of[..n] {
            any |= load(weight);
        }
        let halves = (total & any & -any).simd_eq(0) & (heaviest + heaviest).simd_le(total);
        let mut primes = halves.select(i32x16::splat(simd, 1), zero);
        for (i, p) in PRIMES.map(u32::from).into_iter().enumerate().skip(1) {
            if p as usize <= n {
                // With `m` the ceiling of 2^32/p, `xm` wraps to less than `m` just for multiples.
                let m = u32::MAX / p + 1;
                let divides = (total.cast_unsigned() * m).simd_lt(m);
                let fits = (heaviest * p as i32).simd_le(total);
                primes |= (divides & fits).select(i32x16::splat(simd, 1 << i), zero);
            }
        }
        self.primes = *primes;
        primes.simd_ne(0).to_bitmask()
    }
}
