//! The family of a census's digraph: its vertex sets of weight `W/p`.
//!
//! One vector holds the weights of all subsets of five vertices, and is compared with what each
//! subset of the other vertices leaves to be made up.

use super::edges::Fields;
use super::sieve::Sets;
use super::weights::Weights;
use crate::packed::Packed;
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x32};

/// The vertices whose subsets fill a vector.
const FIVE: usize = 5;

/// For each of five vertices, all ones in the lanes whose subset holds it.
const HOLDS: [[u16; 32]; FIVE] = {
    let (mut holds, mut i) = ([[0; 32]; FIVE], 0);
    while i < 32 * FIVE {
        holds[i / 32][i % 32] = 0xffff * ((i % 32) >> (i / 32) & 1) as u16;
        i += 1;
    }
    holds
};

pub(super) struct Family {
    /// By vertex set: the edges that leave it.
    leaving: Vec<u32>,
    all: u32,
    /// The matches, 32 sets to an entry: the first set above a bit for each.
    found: [u64; 257],
}

impl Family {
    pub(super) fn new(fields: &Fields) -> Self {
        let leaving = (0..1 << fields.n).map(|set| fields.leaving(set) as u32).collect();
        Self { leaving, all: fields.all as u32, found: [0; 257] }
    }

    /// Fills `sets` with the subsets of the first `vertices` vertices that weigh `goal`.
    #[inline(always)]
    pub(super) fn list<S: Simd>(
        &mut self,
        simd: S,
        digraph: Packed,
        (weights, lane): (&Weights, usize),
        (vertices, goal): (usize, u16),
        sets: &mut Sets,
    ) {
        let weight = |v: usize| weights.of[v][lane] as u16;
        let mut sums = [u16x32::splat(simd, 0); 2];
        for v in 0..2 * FIVE {
            if v < vertices {
                sums[v / FIVE] += u16x32::load_array(simd, HOLDS[v % FIVE]) & weight(v);
            }
        }
        let subsets = |first: usize| 1usize << vertices.saturating_sub(first).min(FIVE);
        let lanes = u64::MAX >> (64 - subsets(0));
        let mut entries = 0;
        for top in 0..subsets(2 * FIVE) {
            let left = crate::bits::ones(top as u64)
                .fold(goal, |left, v| left.wrapping_sub(weight(2 * FIVE + v)));
            let wanted = u16x32::splat(simd, left) - sums[1];
            for (middle, &wanted) in wanted.iter().enumerate().take(subsets(FIVE)) {
                let matches = sums[0].simd_eq(wanted).to_bitmask() & lanes;
                self.found[entries % 256] =
                    ((top << FIVE | middle) as u64) << (32 + FIVE) | matches;
                entries += usize::from(matches != 0);
            }
        }
        sets.len = 0;
        if entries == 0 {
            return;
        }
        let [low, high] = target_bits(simd, digraph);
        let mut entry = 0;
        while entry < entries {
            let found = self.found[entry];
            let set = (found >> 32) as usize + found.trailing_zeros() as usize;
            self.found[entry] = found & (found - 1);
            entry += usize::from(self.found[entry] as u32 == 0);
            let missing =
                (low & set as u8 | high & (set >> 8) as u8).simd_eq(0).to_bitmask() as u32;
            sets.push(!missing & self.all, self.leaving[set]);
        }
    }
}

/// For each edge, the low and the high byte of the set that holds just its target.
#[inline(always)]
fn target_bits<S: Simd>(simd: S, digraph: Packed) -> [u8x32<S>; 2] {
    let bytes = u8x16::load_array(simd, digraph.to_le_bytes());
    let (first, second) = (bytes & 15).interleave(bytes >> 4);
    let targets = first.combine(second);
    let low = u8x16::load_array(simd, 0x8040_2010_0804_0201u128.to_le_bytes());
    let high = u8x16::load_array(simd, (0x8040_2010_0804_0201u128 << 64).to_le_bytes());
    [
        u8x32::block_splat(low).swizzle_dyn_within_blocks(targets),
        u8x32::block_splat(high).swizzle_dyn_within_blocks(targets),
    ]
}
