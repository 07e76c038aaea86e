//! Slicing the pairs for `k = 2`: the pair-merging fixpoint with one coloring to a bit.
//!
//! A coloring is a bit for each vertex, which tells whether its two edges are swapped. Where
//! two vertices' bits are equal the letters pair their edges straight, and otherwise crosswise.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

/// A vector holds every setting of this many bits.
const INNER: usize = 8;

/// For each of those bits, the colorings that set it.
const SETTING: [[u64; 4]; INNER] = [
    [0xaaaa_aaaa_aaaa_aaaa; 4],
    [0xcccc_cccc_cccc_cccc; 4],
    [0xf0f0_f0f0_f0f0_f0f0; 4],
    [0xff00_ff00_ff00_ff00; 4],
    [0xffff_0000_ffff_0000; 4],
    [0xffff_ffff_0000_0000; 4],
    [0, !0, 0, !0],
    [0, 0, !0, !0],
];

/// Its buffers serve one digraph after another.
#[derive(Default)]
pub(super) struct BinarySlicer {
    /// For each vertex, the colorings that swap its edges.
    swapped: Vec<[u64; 4]>,
    /// For each ordered pair, the colorings under which it is known to merge.
    merged: Vec<[u64; 4]>,
}

impl BinarySlicer {
    /// The non-synchronizing colorings, over 2, of a digraph on at most 64 vertices.
    #[inline(always)]
    pub(super) fn failing<S: Simd>(&mut self, simd: S, rows: &[[u8; 2]]) -> u64 {
        let n = rows.len();
        let choosing = (0..n).fold(0u64, |set, v| set | u64::from(rows[v][0] != rows[v][1]) << v);
        let free = choosing & choosing.wrapping_sub(1);
        let bits = free.count_ones() as usize;
        self.swapped.clear();
        self.swapped.resize(n, [0; 4]);
        let mut failing = 0;
        for outer in 0..1u64 << bits.saturating_sub(INNER) {
            for (bit, v) in crate::bits::ones(free).enumerate() {
                let fixed = || [(outer >> (bit - INNER) & 1).wrapping_neg(); 4];
                self.swapped[v] = SETTING.get(bit).copied().unwrap_or_else(fixed);
            }
            failing += self.failing_in_vector(simd, rows);
        }
        // With few bits the vector repeats itself, and each bit not tried doubles the count.
        failing >> INNER.saturating_sub(bits) << (n - 1 - bits)
    }

    #[inline(always)]
    fn failing_in_vector<S: Simd>(&mut self, simd: S, rows: &[[u8; 2]]) -> u64 {
        let n = rows.len();
        let load = |words: [u64; 4]| u64x4::load_array(simd, words);
        self.merged.clear();
        self.merged.resize(n * n, [0; 4]);
        let (merged, swapped) = (&mut self.merged[..], &self.swapped[..n]);
        for p in 0..n {
            merged[p * n + p] = [!0; 4];
        }
        loop {
            let (mut changed, mut all) = (load([0; 4]), load([!0; 4]));
            for p in 1..n {
                let [p0, p1] = [rows[p][0] as usize * n, rows[p][1] as usize * n];
                for q in 0..p {
                    let [q0, q1] = [rows[q][0] as usize, rows[q][1] as usize];
                    let straight = load(merged[p0 + q0]) | load(merged[p1 + q1]);
                    let crosswise = load(merged[p0 + q1]) | load(merged[p1 + q0]);
                    let crossed = load(swapped[p]) ^ load(swapped[q]);
                    let now = straight & !crossed | crosswise & crossed;
                    changed |= now ^ load(merged[p * n + q]);
                    all &= now;
                    (merged[p * n + q], merged[q * n + p]) = (*now, *now);
                }
            }
            if changed.simd_eq(0).all_true() || all.simd_eq(!0).all_true() {
                return all.iter().map(|word| u64::from(word.count_zeros())).sum();
            }
        }
    }
}
