//! Seeded random numbers that stay the same in every release, and confidence intervals.
//!
//! Only ChaCha8's raw output is relied on, which its crate promises never to change.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// One of the independent streams of `seed`.
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(stream);
        Self(generator)
    }

    /// An exactly uniform number in `0..bound`: the high half of a product, drawn again in the
    /// few cases that would favour some values.
    #[inline]
    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }
}

/// The 95% Wilson score interval for a probability, from `successes` in `trials`.
pub fn interval(successes: u64, trials: u64) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let (hits, misses) = (successes as f64, trials.saturating_sub(successes) as f64);
    let spread = Z * (hits * misses / (hits + misses).max(1.0) + Z * Z / 4.0).sqrt();
    let bound = |sign: f64| (hits + Z * Z / 2.0 + sign * spread) / (hits + misses + Z * Z);
    [if hits == 0.0 { 0.0 } else { bound(-1.0) }, if misses == 0.0 { 1.0 } else { bound(1.0) }]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_those_of_the_textbook_formula() {
        let close = |[a, b]: [f64; 2], [c, d]: [f64; 2]| (a - c).abs() + (b - d).abs() < 2e-4;
        assert!(close(interval(50, 100), [0.4038, 0.5962]));
        assert!(close(interval(0, 20), [0.0, 0.1611]));
        assert!(close(interval(20, 20), [0.8389, 1.0]));
        assert_eq!(interval(0, 0), [0.0, 1.0]);
    }
}
