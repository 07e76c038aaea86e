//! Decides which worker computes which unit.
//!
//! A pure state machine: it takes events and the time, and returns actions. It owns no socket,
//! clock or disk, so that faults are tested in virtual time. An open unit is always either waiting
//! or leased to one worker, and only that worker can settle it, so each is settled exactly once.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;
use syncolor_proto::SILENCE;

/// The time since the coordinator started.
pub(crate) type Time = Duration;
/// Names a session. A worker that comes back gets a new one.
pub(crate) type WorkerId = u64;
/// Names a unit. Tickets ascend in the order in which units are added.
pub(crate) type Ticket = u64;

/// What the scheduler wants done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action<U> {
    /// Send this unit to this worker.
    Lease(WorkerId, Ticket, U),
    /// End this silent worker's session. Its units are already free.
    Evict(WorkerId),
}

struct Worker<U> {
    capacity: usize,
    leases: BTreeMap<Ticket, U>,
    heard: Time,
}

/// The open units, of type `U`, and the workers.
pub(crate) struct Scheduler<U> {
    next_ticket: Ticket,
    /// Served lowest first, so that a freed unit goes before new ones.
    waiting: BTreeMap<Ticket, U>,
    workers: BTreeMap<WorkerId, Worker<U>>,
    /// The workers with room, the one that holds fewest leases first.
    hungry: BTreeSet<(usize, WorkerId)>,
    evicted: VecDeque<WorkerId>,
}

impl<U: Clone> Scheduler<U> {
    pub(crate) fn new() -> Self {
        Self {
            next_ticket: 0,
            waiting: BTreeMap::new(),
            workers: BTreeMap::new(),
            hungry: BTreeSet::new(),
            evicted: VecDeque::new(),
        }
    }

    /// Whether a new unit would be the next to be leased.
    pub(crate) fn wants_unit(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(crate) fn on_unit(&mut self, unit: U) {
        self.waiting.insert(self.next_ticket, unit);
        self.next_ticket += 1;
    }

    /// A worker gets a unit for each thread and as many in reserve, so that no thread waits for
    /// the network.
    pub(crate) fn on_join(&mut self, id: WorkerId, threads: usize, now: Time) {
        let worker = Worker { capacity: 2 * threads, leases: BTreeMap::new(), heard: now };
        self.workers.insert(id, worker);
        self.hungry.insert((0, id));
    }

    /// Any message from a worker renews all its leases.
    pub(crate) fn on_contact(&mut self, id: WorkerId, now: Time) {
        if let Some(worker) = self.workers.get_mut(&id) {
            worker.heard = now;
        }
    }

    /// The unit that `ticket` names, if it is leased to this worker.
    pub(crate) fn leased(&self, id: WorkerId, ticket: Ticket) -> Option<&U> {
        self.workers.get(&id)?.leases.get(&ticket)
    }

    /// Settles a unit and returns it, unless it is not leased to this worker.
    pub(crate) fn on_answer(&mut self, id: WorkerId, ticket: Ticket) -> Option<U> {
        let leases = &mut self.workers.get_mut(&id)?.leases;
        let unit = leases.remove(&ticket)?;
        self.hungry.remove(&(leases.len() + 1, id));
        self.hungry.insert((leases.len(), id));
        Some(unit)
    }

    /// Frees the units of a worker whose session has ended.
    pub(crate) fn on_leave(&mut self, id: WorkerId) {
        if let Some(worker) = self.workers.remove(&id) {
            self.hungry.remove(&(worker.leases.len(), id));
            self.waiting.extend(worker.leases);
        }
    }

    /// Frees the units of the workers that have been silent for too long.
    pub(crate) fn on_tick(&mut self, now: Time) {
        let silent = self.workers.iter().filter(|(_, worker)| now > worker.heard + SILENCE);
        for id in silent.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.on_leave(id);
            self.evicted.push_back(id);
        }
    }

    /// When this worker was last heard from.
    pub(crate) fn last_contact(&self, id: WorkerId) -> Option<Time> {
        self.workers.get(&id).map(|worker| worker.heard)
    }

    /// The next thing to do. After any event, call this until it returns `None`.
    pub(crate) fn next_action(&mut self) -> Option<Action<U>> {
        if let Some(id) = self.evicted.pop_front() {
            return Some(Action::Evict(id));
        }
        let unit = self.waiting.first_entry()?;
        let (held, id) = self.hungry.pop_first()?;
        let (ticket, unit) = unit.remove_entry();
        let worker = self.workers.get_mut(&id).expect("a worker that leaves stops being hungry");
        worker.leases.insert(ticket, unit.clone());
        if held + 1 < worker.capacity {
            self.hungry.insert((held + 1, id));
        }
        Some(Action::Lease(id, ticket, unit))
    }
}

#[cfg(test)]
mod tests {
    use super::Action::{Evict, Lease};
    use super::*;
    use proptest::prelude::*;
    use syncolor_proto::HEARTBEAT;

    /// A scheduler whose units are their own tickets.
    fn with_units(count: u64) -> Scheduler<u64> {
        let mut scheduler = Scheduler::new();
        (0..count).for_each(|unit| scheduler.on_unit(unit));
        scheduler
    }

    fn actions(scheduler: &mut Scheduler<u64>) -> Vec<Action<u64>> {
        std::iter::from_fn(|| scheduler.next_action()).collect()
    }

    #[test]
    fn workers_share_the_units_and_each_holds_a_reserve() {
        let mut scheduler = with_units(9);
        scheduler.on_join(7, 1, Time::ZERO);
        scheduler.on_join(8, 1, Time::ZERO);
        let expected = [Lease(7, 0, 0), Lease(8, 1, 1), Lease(7, 2, 2), Lease(8, 3, 3)];
        assert_eq!(actions(&mut scheduler), expected);
        assert_eq!(scheduler.on_answer(8, 1), Some(1));
        assert_eq!(actions(&mut scheduler), [Lease(8, 4, 4)]);
    }

    #[test]
    fn a_closed_stream_frees_its_units_at_once_and_they_go_first() {
        let mut scheduler = with_units(5);
        scheduler.on_join(7, 1, Time::ZERO);
        actions(&mut scheduler);
        scheduler.on_leave(7);
        scheduler.on_join(8, 1, Time::ZERO);
        assert_eq!(actions(&mut scheduler), [Lease(8, 0, 0), Lease(8, 1, 1)]);
    }

    #[test]
    fn silence_frees_a_unit_and_the_late_answer_is_ignored() {
        let mut scheduler = with_units(1);
        scheduler.on_join(7, 1, Time::ZERO);
        actions(&mut scheduler);
        scheduler.on_join(8, 1, SILENCE);
        scheduler.on_tick(SILENCE);
        assert_eq!(actions(&mut scheduler), []);
        scheduler.on_tick(SILENCE + HEARTBEAT);
        assert_eq!(actions(&mut scheduler), [Evict(7), Lease(8, 0, 0)]);
        assert_eq!(scheduler.on_answer(7, 0), None);
        assert_eq!(scheduler.on_answer(8, 0), Some(0));
        assert_eq!(scheduler.on_answer(8, 0), None);
    }

    #[test]
    fn a_long_unit_on_a_live_worker_keeps_its_lease() {
        let mut scheduler = with_units(1);
        scheduler.on_join(7, 1, Time::ZERO);
        actions(&mut scheduler);
        for beat in 1..10_000 {
            scheduler.on_tick(HEARTBEAT * beat);
            scheduler.on_contact(7, HEARTBEAT * beat);
            assert_eq!(actions(&mut scheduler), []);
        }
        assert_eq!(scheduler.on_answer(7, 0), Some(0));
    }

    proptest! {
        /// Answers are drawn from every lease ever made, so many are stale or repeated.
        #[test]
        fn every_unit_is_settled_once_through_any_faults(
            steps in prop::collection::vec((0..8, any::<prop::sample::Index>()), 0..300),
        ) {
            const UNITS: u64 = 40;
            let mut scheduler = with_units(UNITS);
            let (mut now, mut joined) = (Time::ZERO, 0);
            let (mut leases, mut settled) = (Vec::new(), Vec::new());
            for (step, pick) in steps {
                let someone = pick.index(joined as usize + 1) as WorkerId;
                match step {
                    0 => {
                        joined += 1;
                        scheduler.on_join(joined, 1 + pick.index(3), now);
                    }
                    1 => scheduler.on_leave(someone),
                    2 => scheduler.on_contact(someone, now),
                    3 => {
                        now += SILENCE / 4;
                        scheduler.on_tick(now);
                    }
                    _ if leases.is_empty() => {}
                    _ => {
                        let &(id, ticket) = pick.get(&leases);
                        settled.extend(scheduler.on_answer(id, ticket));
                    }
                }
                for action in actions(&mut scheduler) {
                    if let Lease(id, ticket, _) = action {
                        leases.push((id, ticket));
                    }
                }
            }

            // All fall silent, and one sound worker does what is left.
            now += SILENCE * 2;
            scheduler.on_tick(now);
            scheduler.on_join(joined + 1, 1, now);
            while let Some(action) = scheduler.next_action() {
                if let Lease(id, ticket, _) = action {
                    settled.extend(scheduler.on_answer(id, ticket));
                }
            }
            settled.sort_unstable();
            prop_assert_eq!(settled, Vec::from_iter(0..UNITS));
        }
    }
}
