//! The family of a large digraph: which primes can have one, and its sets by meeting in the middle.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// Listing takes time and memory in proportion to 2^(n/2).
pub(super) const MOST_VERTICES: usize = 44;

/// Up to here, any family is too cheap to be worth ruling out by residues.
const FEW_VERTICES: usize = 18;

/// The numbers of parts of equal weight that the vertices might split into, from 2 up.
pub(super) fn splits(weights: &[BigUint]) -> Vec<u32> {
    let total: BigUint = weights.iter().sum();
    let most = weights.iter().max().and_then(|heaviest| (&total / heaviest).to_u32()).unwrap_or(0);
    let mut splits: Vec<u32> = (2..=most).filter(|&parts| (&total % parts).is_zero()).collect();
    if weights.len() > FEW_VERTICES {
        splits.retain(|&parts| !is_short_of_residues(weights, &(&total / parts), parts));
    }
    splits
}

/// A part whose weight is not a multiple of `m` needs a vertex whose weight is not. The moduli
/// tried are the small ones and some of the weights. This settles the Černý digraph, which has
/// billions of sets but only one vertex of odd weight.
fn is_short_of_residues(weights: &[BigUint], part: &BigUint, parts: u32) -> bool {
    let moduli =
        (2..=16u32).map(BigUint::from).chain(weights.iter().step_by(weights.len() / 16).cloned());
    moduli.filter(|m| !part.is_multiple_of(m)).any(|m| {
        weights.iter().filter(|weight| !weight.is_multiple_of(&m)).nth(parts as usize - 1).is_none()
    })
}

/// A number modulo 2^64.
pub(super) fn residue(number: &BigUint) -> u64 {
    number.iter_u64_digits().next().unwrap_or(0)
}

/// The subset sums of the lower half of the vertices in a hash table, and those of the upper half.
///
/// Sums wrap, so huge weights may add a stray set to a family. That is harmless: any closed family
/// of nonempty proper subsets rules out a reset word.
pub(super) struct Halves {
    lower: Vec<u64>,
    upper: Vec<u64>,
    /// By hash, and then by subset: one more than the next subset of the lower half to look at.
    heads: Vec<u32>,
    next: Vec<u32>,
}

impl Halves {
    pub(super) fn new(weights: &[BigUint]) -> Self {
        let (lower, upper) = weights.split_at((weights.len() - 1) / 2);
        let (lower, upper) = (subset_sums(lower), subset_sums(upper));
        let mut heads = vec![0; lower.len() * if lower.len() < 1 << 16 { 8 } else { 2 }];
        let chain = |(subset, &sum)| {
            let slot = slot(sum, heads.len());
            std::mem::replace(&mut heads[slot], subset)
        };
        let next = (1..).zip(&lower).map(chain).collect();
        Self { lower, upper, heads, next }
    }

    /// The nonempty proper subsets that weigh `goal`, unless there are more than `most`. With
    /// `halved`, only those without the last vertex.
    pub(super) fn list(&self, goal: u64, halved: bool, most: usize) -> Option<Vec<u64>> {
        let (shift, everything) =
            (self.lower.len().ilog2(), (self.lower.len() * self.upper.len() - 1) as u64);
        let mut sets = Vec::new();
        for (upper, sum) in (0..).zip(&self.upper[..self.upper.len() >> u32::from(halved)]) {
            let wanted = goal.wrapping_sub(*sum);
            let mut link = self.heads[slot(wanted, self.heads.len())];
            while let Some(lower) = link.checked_sub(1) {
                let set = upper << shift | u64::from(lower);
                if self.lower[lower as usize] == wanted && set != 0 && set != everything {
                    sets.push(set);
                }
                link = self.next[lower as usize];
            }
            if sets.len() > most {
                return None;
            }
        }
        Some(sets)
    }
}

fn slot(sum: u64, slots: usize) -> usize {
    (sum.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (slots - 1)
}

fn subset_sums(weights: &[BigUint]) -> Vec<u64> {
    let mut sums = vec![0u64; 1 << weights.len()];
    for (v, weight) in weights.iter().map(residue).enumerate() {
        let (without, with) = sums.split_at_mut(1 << v);
        with.iter_mut().zip(without).for_each(|(sum, rest)| *sum = rest.wrapping_add(weight));
    }
    sums
}
