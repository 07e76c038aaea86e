//! Runs one unit: generate its digraphs, count their synchronizing colorings, and tally them.

use crate::count::{Shortfall, SmallCounter, reference};
use crate::digraph::Digraph;
use crate::job::{Job, Kind, Method, factorial};
use crate::packed::{Batch, Packed, unpack};
use crate::plan::Unit;
use crate::simd::SimdLevel;
use crate::tally::{Bin, Tally};
use crate::{generate, sample, spot_check};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};

/// A unit's least witness is recounted too, if that takes no more steps than this.
const WITNESS_STEPS: u64 = 50_000;

/// Why a unit has no tally.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UnitError {
    /// The caller asked to stop.
    #[error("the unit was cancelled")]
    Cancelled,
    /// The two methods disagree: a fault in the program or in the machine.
    #[error(
        "spot check failed: {digraph} has {tuned} synchronizing colorings by the tuned method \
         and {reference} by the reference method"
    )]
    SpotCheck {
        /// The digraph.
        digraph: Digraph,
        /// Its count by the tuned method.
        tuned: u128,
        /// Its count by the reference method.
        reference: u128,
    },
}

/// The tally of one unit of `job`. Setting `cancel` makes it return soon.
pub fn run_unit(
    job: &Job,
    unit: &Unit,
    simd: SimdLevel,
    cancel: &AtomicBool,
) -> Result<Tally, UnitError> {
    let (k, n) = (job.k(), job.n());
    let method = match (job.kind(), unit) {
        (Kind::Census { method, .. }, _) => method,
        (Kind::Sample { class, seed, .. }, Unit::Samples(numbers)) => {
            return sample::run(job, (class, seed), numbers.clone(), simd, cancel);
        }
        (Kind::Sample { .. }, _) => return Ok(Tally::default()),
    };
    let mut counter = SmallCounter::new(k, n, simd);
    let mut histogram = Histogram { job, bins: FxHashMap::default(), spot_checks: 0 };
    let mut shortfalls = Vec::new();
    let proceed =
        || if cancel.load(Ordering::Relaxed) { Err(UnitError::Cancelled) } else { Ok(()) };
    generate::digraphs(k, n, unit, simd, &mut |batch| {
        proceed()?;
        shortfalls.clear();
        if method == Method::Tuned {
            counter.count(&batch.digraphs, &mut shortfalls);
            histogram.spot_check(&batch.digraphs, &shortfalls)?;
        } else {
            for (index, &digraph) in batch.digraphs.iter().enumerate() {
                proceed()?;
                let failing = job.colorings() - reference::synchronizing(&unpack(k, n, digraph));
                let failing = (failing / factorial(k)).try_into().expect("a census's counts fit");
                shortfalls.push(Shortfall { index, failing });
            }
        }
        histogram.add(batch, &shortfalls);
        Ok(())
    })?;
    let mut tally = histogram.into_tally();
    if let Some((&synchronizing, bin)) = tally.bins.first_key_value()
        && method == Method::Tuned
        && tally.spot_checks == 0
        && spot_check::steps(&bin.witness) <= WITNESS_STEPS
    {
        spot_check::recount(&bin.witness, synchronizing)?;
        tally.spot_checks += 1;
    }
    Ok(tally)
}

/// Visits the primitive digraphs of a census's unit that have `at_most` so many synchronizing
/// colorings, each with its number of them. An error from `visit` stops it.
pub fn list_unit<E>(
    job: &Job,
    unit: &Unit,
    simd: SimdLevel,
    at_most: u128,
    visit: &mut dyn FnMut(&Digraph, u128) -> Result<(), E>,
) -> Result<(), E> {
    let (k, n) = (job.k(), job.n());
    if !matches!(job.kind(), Kind::Census { .. }) {
        return Ok(());
    }
    let (colorings, renamings) = (job.colorings(), u128::from(factorial(k)));
    let (mut counter, mut shortfalls) = (SmallCounter::new(k, n, simd), Vec::new());
    generate::digraphs(k, n, unit, simd, &mut |batch| {
        shortfalls.clear();
        counter.count(&batch.digraphs, &mut shortfalls);
        let mut shortfalls = shortfalls.iter().peekable();
        for (index, &digraph) in batch.digraphs.iter().enumerate() {
            let failing =
                shortfalls.next_if(|next| next.index == index).map_or(0, |next| next.failing);
            let synchronizing = colorings - u128::from(failing) * renamings;
            if (1..=at_most).contains(&synchronizing) {
                visit(&unpack(k, n, digraph), synchronizing)?;
            }
        }
        Ok(())
    })
}

struct PackedBin {
    digraphs: u64,
    labelled: u128,
    witness: Packed,
}

/// A tally in the making.
struct Histogram<'a> {
    job: &'a Job,
    /// By non-synchronizing colorings over `k!`.
    bins: FxHashMap<u64, PackedBin>,
    spot_checks: u64,
}

impl Histogram<'_> {
    fn synchronizing(&self, failing: u64) -> u128 {
        self.job.colorings() - u128::from(failing) * u128::from(factorial(self.job.k()))
    }

    fn spot_check(
        &mut self,
        digraphs: &[Packed],
        shortfalls: &[Shortfall],
    ) -> Result<(), UnitError> {
        for (index, &digraph) in digraphs.iter().enumerate() {
            let Some(ticket) = spot_check::ticket(digraph) else { continue };
            let digraph = unpack(self.job.k(), self.job.n(), digraph);
            let found = shortfalls.binary_search_by_key(&index, |shortfall| shortfall.index);
            let failing = found.map_or(0, |i| shortfalls[i].failing);
            let synchronizing = self.synchronizing(failing);
            if synchronizing != 0
                && spot_check::wins(ticket, &digraph, spot_check::STEPS_PER_LOOK, failing == 0)
            {
                spot_check::recount(&digraph, synchronizing)?;
                self.spot_checks += 1;
            }
        }
        Ok(())
    }

    /// Takes the shortfalls out of the batch one by one, and adds the rest in bulk.
    fn add(&mut self, batch: &mut Batch, shortfalls: &[Shortfall]) {
        for &Shortfall { index, failing } in shortfalls {
            let witness = std::mem::replace(&mut batch.digraphs[index], Packed::MAX);
            let labelled = std::mem::take(&mut batch.labelled[index]).into();
            self.merge(failing, PackedBin { digraphs: 1, labelled, witness });
        }
        let digraphs = (batch.digraphs.len() - shortfalls.len()) as u64;
        if let Some(&witness) = batch.digraphs.iter().min().filter(|_| digraphs > 0) {
            let labelled = batch.labelled.iter().map(|&labelled| u128::from(labelled)).sum();
            self.merge(0, PackedBin { digraphs, labelled, witness });
        }
    }

    fn merge(&mut self, failing: u64, more: PackedBin) {
        let empty = PackedBin { digraphs: 0, labelled: 0, witness: Packed::MAX };
        let bin = self.bins.entry(failing).or_insert(empty);
        bin.digraphs += more.digraphs;
        bin.labelled += more.labelled;
        bin.witness = bin.witness.min(more.witness);
    }

    /// By the road coloring theorem, the digraphs with no synchronizing coloring are the periodic.
    fn into_tally(self) -> Tally {
        let mut tally = Tally { spot_checks: self.spot_checks, ..Tally::default() };
        for (&failing, &PackedBin { digraphs, labelled, witness }) in &self.bins {
            let witness = unpack(self.job.k(), self.job.n(), witness);
            match self.synchronizing(failing) {
                0 => tally.periodic = labelled,
                synchronizing => tally.add(synchronizing, &Bin { digraphs, labelled, witness }),
            }
        }
        tally
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::Certificate;
    use crate::plan::Plan;

    fn tallies(job: &Job, units: impl IntoIterator<Item = Unit>) -> Vec<Tally> {
        let run = |unit| run_unit(job, &unit, SimdLevel::best(), &false.into()).unwrap();
        units.into_iter().map(run).collect()
    }

    fn merged<'a>(tallies: impl IntoIterator<Item = &'a Tally>) -> Tally {
        let mut total = Tally::default();
        tallies.into_iter().for_each(|tally| total.merge(tally));
        total
    }

    #[test]
    fn the_certificate_fails_when_a_unit_is_lost_or_counted_twice() {
        let job = Job::census(6, 4).unwrap();
        let tallies = tallies(&job, Plan::new(&job, None));
        let holds = |total: Tally| Certificate::new(&job, &total).unwrap().holds();
        assert!(tallies.len() > 1 && holds(merged(&tallies)));
        for (i, tally) in tallies.iter().enumerate() {
            assert_eq!(tally.check(&job), Ok(()));
            assert!(!holds(merged(tallies[..i].iter().chain(&tallies[i + 1..]))));
            assert!(!holds(merged(tallies.iter().chain([tally]))));
        }
    }

    #[test]
    fn bins_do_not_depend_on_the_method_or_on_how_the_work_is_cut() {
        let tuned = Job::census(3, 5).unwrap();
        let reference =
            Job::new(3, 5, Kind::Census { method: Method::Reference, graphs: None }).unwrap();
        let whole = merged(&tallies(&tuned, Plan::new(&tuned, None)));
        let pieces = tallies(&reference, Plan::new(&reference, None));
        assert!(pieces.len() > 30 && whole.spot_checks > 0);
        let pieces = merged(pieces.iter().rev());
        assert_eq!((whole.bins, whole.periodic), (pieces.bins, pieces.periodic));
    }

    #[test]
    fn a_wrong_count_fails_a_spot_check() {
        let job = Job::census(2, 6).unwrap();
        let mut histogram = Histogram { job: &job, bins: FxHashMap::default(), spot_checks: 0 };
        let unit = Plan::new(&job, None).next().unwrap();
        let result = generate::digraphs(2, 6, &unit, SimdLevel::best(), &mut |batch| {
            let wrong = (0..batch.digraphs.len()).map(|index| Shortfall { index, failing: 31 });
            histogram.spot_check(&batch.digraphs, &wrong.collect::<Vec<_>>())
        });
        assert!(matches!(result, Err(UnitError::SpotCheck { tuned: 2, reference: 30.., .. })));
    }

    #[test]
    fn a_cancelled_unit_has_no_tally() {
        let job = Job::census(2, 8).unwrap();
        let unit = Plan::new(&job, None).next().unwrap();
        assert_eq!(
            run_unit(&job, &unit, SimdLevel::best(), &true.into()),
            Err(UnitError::Cancelled)
        );
    }
}
