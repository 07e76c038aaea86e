//! The scheduler's rules, one at a time.

use super::Action::{Cancel, Condemn, Evict, Lease};
use super::*;
use syncolor_proto::SILENCE;

const TICK: Duration = Duration::from_millis(500);

/// A scheduler whose units are their own tickets, and its clock.
struct Bench {
    scheduler: Scheduler<u64>,
    now: Time,
}

impl Bench {
    fn with_units(count: u64) -> Self {
        let mut scheduler = Scheduler::new(SILENCE);
        (0..count).for_each(|unit| scheduler.on_unit(unit));
        Self { scheduler, now: Time::ZERO }
    }

    fn actions(&mut self) -> Vec<Action<u64>> {
        std::iter::from_fn(|| self.scheduler.next_action(self.now)).collect()
    }

    /// A new worker of one thread joins.
    fn join(&mut self, id: WorkerId) -> Vec<Action<u64>> {
        self.scheduler.on_join(id, Some(id), 1, self.now);
        self.actions()
    }

    /// Lets time pass, in which only the `live` workers are heard.
    fn pass(&mut self, span: Duration, live: &[WorkerId]) -> Vec<Action<u64>> {
        let (end, mut actions) = (self.now + span, Vec::new());
        while self.now < end {
            self.now += TICK;
            live.iter().for_each(|&id| self.scheduler.on_contact(id, self.now));
            self.scheduler.on_tick(self.now);
            actions.extend(self.actions());
        }
        actions
    }

    /// Ten times a worker takes the one unit and `end` befalls it. Whose crashes condemn the unit?
    fn verdict_after(end: fn(&mut Scheduler<u64>, WorkerId, Time)) -> Option<Vec<WorkerId>> {
        let mut bench = Self::with_units(1);
        for id in 0..10 {
            let mut actions = bench.join(id);
            actions.extend(bench.pass(SILENCE, &[id]));
            assert_eq!(actions.first().map(|action| matches!(action, Lease(..))), Some(true));
            end(&mut bench.scheduler, id, bench.now);
            if let [Condemn(0, crashed)] = &bench.pass(SILENCE * 2, &[])[..] {
                return Some(crashed.clone());
            }
        }
        None
    }
}

#[test]
fn workers_share_the_units_and_each_holds_a_reserve() {
    let mut bench = Bench::with_units(9);
    bench.scheduler.on_join(7, None, 1, Time::ZERO);
    assert_eq!(bench.join(8), [Lease(7, 0, 0), Lease(8, 1, 1), Lease(7, 2, 2), Lease(8, 3, 3)]);
    assert_eq!(bench.scheduler.on_answer(8, 1), Some(1));
    assert_eq!(bench.actions(), [Lease(8, 4, 4)]);
}

#[test]
fn a_closed_stream_frees_its_units_at_once_and_they_go_first() {
    let mut bench = Bench::with_units(5);
    bench.join(7);
    bench.scheduler.on_vanish(7, bench.now);
    assert_eq!(bench.join(8), [Lease(8, 0, 0), Lease(8, 1, 1)]);
}

#[test]
fn silence_frees_a_unit_and_the_late_answer_is_ignored() {
    let mut bench = Bench::with_units(1);
    bench.join(7);
    bench.join(8);
    assert_eq!(bench.pass(SILENCE, &[8]), []);
    assert_eq!(bench.pass(TICK, &[8]), [Evict(7), Lease(8, 0, 0)]);
    assert_eq!(bench.scheduler.on_answer(7, 0), None);
    assert_eq!(bench.scheduler.on_answer(8, 0), Some(0));
    assert_eq!(bench.scheduler.on_answer(8, 0), None);
}

#[test]
fn a_long_unit_on_a_live_worker_keeps_its_lease() {
    let mut bench = Bench::with_units(1);
    bench.join(7);
    assert_eq!(bench.pass(SILENCE * 1000, &[7]), []);
    assert_eq!(bench.scheduler.on_answer(7, 0), Some(0));
}

#[test]
fn a_coordinator_that_was_frozen_listens_before_it_evicts() {
    let mut bench = Bench::with_units(0);
    bench.join(7);
    bench.join(8);
    bench.now += SILENCE * 100;
    assert_eq!(bench.pass(SILENCE / 2, &[]), []);
    assert_eq!(bench.pass(SILENCE, &[8]), [Evict(7)]);
}

#[test]
fn near_the_end_stragglers_are_copied_and_the_losers_cancelled() {
    let mut bench = Bench::with_units(1);
    let all = [1, 2, 3, 4];
    all.iter().for_each(|&id| drop(bench.join(id)));
    assert_eq!(bench.pass(SILENCE, &all), []);
    bench.scheduler.on_last_unit();
    assert_eq!(bench.pass(SILENCE, &all), [Lease(2, 0, 0), Lease(3, 0, 0)]);
    assert_eq!(bench.scheduler.on_answer(2, 0), Some(0));
    assert_eq!(bench.actions(), [Cancel(1, 0), Cancel(3, 0)]);
    assert_eq!(bench.scheduler.on_answer(1, 0), None);
}

#[test]
fn four_crashes_condemn_a_unit() {
    assert_eq!(Bench::verdict_after(Scheduler::on_vanish), Some(vec![0, 1, 2, 3]));
}

#[test]
fn a_goodbye_or_silence_is_no_crash() {
    assert_eq!(Bench::verdict_after(|scheduler, id, _| scheduler.on_leave(id)), None);
    assert_eq!(Bench::verdict_after(|_, _, _| {}), None);
}

#[test]
fn a_cut_connection_is_no_crash() {
    let cut = |scheduler: &mut Scheduler<u64>, id, now| {
        scheduler.on_vanish(id, now);
        scheduler.on_join(100, Some(id), 1, now);
        scheduler.on_leave(100);
    };
    assert_eq!(Bench::verdict_after(cut), None);
}

#[test]
fn workers_that_die_together_did_not_crash() {
    let preempt = |scheduler: &mut Scheduler<u64>, id, now| {
        scheduler.on_join(100, None, 1, now);
        scheduler.on_vanish(id, now);
        scheduler.on_vanish(100, now);
    };
    assert_eq!(Bench::verdict_after(preempt), None);
}

#[test]
fn a_unit_in_reserve_is_not_blamed() {
    let mut bench = Bench::with_units(2);
    bench.join(7);
    bench.scheduler.on_vanish(7, bench.now);
    assert_eq!(bench.join(8), [Lease(8, 0, 0), Lease(8, 1, 1)]);
    bench.scheduler.on_vanish(8, bench.now);
    assert_eq!(bench.join(9), [Lease(9, 1, 1)], "only the running unit is held back");
}

#[test]
fn a_unit_is_condemned_even_if_all_crash_and_workers_restart_at_once() {
    let mut bench = Bench::with_units(1000);
    let condemned = (0..100).any(|id| {
        // Each starts just after the last has died, and so was not lost with it.
        bench.now += Duration::from_millis(10);
        bench.join(id);
        let actions = bench.pass(TICK, &[id]);
        bench.scheduler.on_vanish(id, bench.now);
        actions.iter().any(|action| matches!(action, Condemn(..)))
    });
    assert!(condemned);
}
