//! The sieve: drops the sets that no closed subfamily can hold.
//!
//! An edge *agrees* with "`T` is the preimage of `S`" if it leaves `T` exactly when it enters
//! `S`. A letter takes one edge of every vertex, so `T` is a candidate only if each vertex has an
//! agreeing edge. Every edge gets some letter, so `S` stays only while each edge agrees with a
//! live candidate. For `p = 2` a set stands for its complement as well.

use super::edges::Fields;
use crate::bits::ones;
use fearless_simd::prelude::*;
use fearless_simd::u32x8;

const LANES: usize = 8;
/// By Sperner's theorem 13 vertices have at most 1,716 sets of one weight.
const CAPACITY: usize = 2048;

/// Vertex sets, each as the edges that enter it and the edges that leave it.
#[repr(align(64))]
pub(super) struct Sets {
    pub(super) entering: [u32; CAPACITY],
    pub(super) leaving: [u32; CAPACITY],
    pub(super) len: usize,
}

impl Sets {
    pub(super) fn new() -> Self {
        Self { entering: [0; CAPACITY], leaving: [0; CAPACITY], len: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, entering: u32, leaving: u32) {
        self.entering[self.len % CAPACITY] = entering;
        self.leaving[self.len % CAPACITY] = leaving;
        self.len += 1;
    }

    /// Drops sets until all that are left stay, or none is left if fewer than `least` would be.
    #[inline(always)]
    pub(super) fn sieve<S: Simd>(
        &mut self,
        simd: S,
        fields: &Fields,
        complements: bool,
        least: usize,
    ) {
        let mut stay = [0u8; CAPACITY / LANES];
        while self.len >= least {
            let before = self.len;
            let chunks = before.div_ceil(LANES);
            for (chunk, stay) in stay[..chunks].iter_mut().enumerate() {
                *stay = self.staying(simd, fields, complements, chunk * LANES);
            }
            stay[chunks - 1] &= u8::MAX >> (chunks * LANES - before);
            self.len = 0;
            for (chunk, &stay) in stay[..chunks].iter().enumerate() {
                for set in ones(stay).map(|lane| chunk * LANES + lane) {
                    self.push(self.entering[set], self.leaving[set]);
                }
            }
            if self.len == before {
                return;
            }
        }
        self.len = 0;
    }

    /// Which of the eight sets from `first` on have enough candidates.
    #[inline(always)]
    fn staying<S: Simd>(&self, simd: S, fields: &Fields, complements: bool, first: usize) -> u8 {
        let (all, highs) = (fields.all as u32, fields.highs as u32);
        let entering = u32x8::from_slice(simd, &self.entering[first..][..LANES]);
        // One bit for each vertex whose edges all enter the set, or all miss it.
        let forced = !(((entering ^ entering >> 1) & (all & !highs)) + (all & !highs)) & highs;
        // A candidate differs from `entering` on none of those, and a complement on all.
        let opposite = if complements { forced } else { !forced };
        let zero = u32x8::splat(simd, 0);
        let mut agreeing = zero;
        for &leaving in &self.leaving[..self.len] {
            let differing = entering ^ leaving;
            let clashes = differing & forced;
            agreeing |= clashes.simd_eq(0).select(!differing, zero);
            agreeing |= clashes.simd_eq(opposite).select(differing, zero);
        }
        (agreeing & all).simd_eq(all).to_bitmask() as u8
    }
}
