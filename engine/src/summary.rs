//! A job's result and the statistics of its histogram, derived in exact arithmetic.

use crate::certificate::Certificate;
use crate::job::{Job, factorial};
use crate::tally::Tally;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::ops::RangeInclusive;

/// A job with all that has been counted for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The job.
    pub job: Job,
    /// Its units' tallies, merged.
    pub tally: Tally,
    /// Whether every unit is in the tally.
    pub complete: bool,
}

impl Summary {
    /// How many digraphs have only synchronizing colorings.
    pub fn totally_synchronizing(&self) -> u64 {
        self.tally.bins.get(&self.job.colorings()).map_or(0, |bin| bin.digraphs)
    }

    /// The least number of synchronizing colorings, unless there are no digraphs.
    pub fn min(&self) -> Option<u128> {
        self.tally.bins.keys().next().copied()
    }

    /// The mean number of synchronizing colorings, unless there are no digraphs.
    pub fn mean(&self) -> Option<f64> {
        quotient(self.moment(1), &self.moment(0))
    }

    /// The standard deviation of the population, unless there are no digraphs.
    pub fn std_dev(&self) -> Option<f64> {
        let (count, sum, squares) = (self.moment(0), self.moment(1), self.moment(2));
        quotient(&count * squares - sum.pow(2), &count.pow(2)).map(f64::sqrt)
    }

    /// The maximal runs of multiples of `k!`, within `k!..=(k!)^n`, that no digraph attains.
    /// A result without digraphs has no distribution, and so no gaps.
    pub fn gaps(&self) -> Vec<RangeInclusive<u128>> {
        if self.tally.bins.is_empty() {
            return Vec::new();
        }
        let step = u128::from(factorial(self.job.k()));
        let attained = self.tally.bins.keys().copied();
        let below = std::iter::once(0).chain(attained.clone());
        let above = attained.chain([self.job.colorings() + step]);
        below
            .zip(above)
            .filter(|&(below, above)| above - below > step)
            .map(|(below, above)| below + step..=above - step)
            .collect()
    }

    /// The certificate, if the job is a whole census.
    pub fn certificate(&self) -> Option<Certificate> {
        Certificate::new(&self.job, &self.tally)
    }

    fn moment(&self, power: u32) -> BigUint {
        let bins = self.tally.bins.iter();
        bins.map(|(&value, bin)| BigUint::from(value).pow(power) * bin.digraphs).sum()
    }
}

/// Divides with 256 binary places to spare, so that the only rounding is the last.
fn quotient(numerator: BigUint, denominator: &BigUint) -> Option<f64> {
    if *denominator == BigUint::ZERO {
        return None;
    }
    Some(((numerator << 256u32) / denominator).to_f64()? / 2f64.powi(256))
}
