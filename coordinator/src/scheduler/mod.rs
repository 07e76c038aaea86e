//! Decides which worker computes which unit.
//!
//! A pure state machine: it takes events and the time, and returns actions. It owns no socket,
//! clock or disk, so that faults are tested in virtual time. Only a holder of a unit's lease can
//! settle it, and that closes the unit, so each is settled exactly once. Whatever looks at every
//! worker is done on the tick, and never for a single unit.

mod losses;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

use losses::Losses;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::mem::replace;
use std::time::Duration;

/// The time since the coordinator started.
pub(crate) type Time = Duration;
/// Names a session. A worker that comes back gets a new one.
pub(crate) type WorkerId = u64;
/// Names a worker through all its sessions.
pub(crate) type Process = u64;
/// Names a unit. Tickets ascend in the order in which units are added.
pub(crate) type Ticket = u64;

/// The most workers that hold one unit at a time.
const MAX_COPIES: usize = 3;
/// A unit straggles once its latest lease is as old as the silence limit divided by this.
const STRAGGLING: u32 = 15;

/// What the scheduler wants done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action<U> {
    /// Send this unit to this worker.
    Lease(WorkerId, Ticket, U),
    /// Tell this worker that another has settled the unit.
    Cancel(WorkerId, Ticket),
    /// End this silent worker's session. Its units are already free.
    Evict(WorkerId),
    /// Stop the run: this unit has crashed the workers of these sessions.
    Condemn(U, Vec<WorkerId>),
}

struct Worker {
    process: Option<Process>,
    threads: usize,
    /// In the order of leasing, which is the order of computing: the first `threads` are running.
    leases: VecDeque<Ticket>,
    joined: Time,
    heard: Time,
}

struct Open<U> {
    unit: U,
    holders: Vec<WorkerId>,
    /// When it was last leased.
    leased: Time,
}

/// The open units, of type `U`, and the workers.
pub(crate) struct Scheduler<U> {
    silence: Duration,
    next_ticket: Ticket,
    open: BTreeMap<Ticket, Open<U>>,
    /// The units without a holder, but for the suspects. A freed unit goes before new ones.
    waiting: BTreeSet<Ticket>,
    /// The suspects without a holder.
    detained: BTreeSet<Ticket>,
    /// Whether the last unit has been added.
    ending: bool,
    workers: BTreeMap<WorkerId, Worker>,
    /// The workers with room, the one that holds fewest leases first.
    hungry: BTreeSet<(usize, WorkerId)>,
    losses: Losses,
    actions: VecDeque<Action<U>>,
    last_tick: Time,
    /// Since when the coordinator has been listening without a break.
    awake: Time,
}

impl<U: Clone> Scheduler<U> {
    /// A scheduler that bears a worker's `silence` for so long.
    pub(crate) fn new(silence: Duration) -> Self {
        Self {
            silence,
            next_ticket: 0,
            open: BTreeMap::new(),
            waiting: BTreeSet::new(),
            detained: BTreeSet::new(),
            ending: false,
            workers: BTreeMap::new(),
            hungry: BTreeSet::new(),
            losses: Losses::default(),
            actions: VecDeque::new(),
            last_tick: Time::ZERO,
            awake: Time::ZERO,
        }
    }

    /// Whether a new unit would be the next to be leased.
    pub(crate) fn wants_unit(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(crate) fn on_unit(&mut self, unit: U) {
        self.open.insert(self.next_ticket, Open { unit, holders: Vec::new(), leased: Time::ZERO });
        self.waiting.insert(self.next_ticket);
        self.next_ticket += 1;
    }

    /// No more units will come, so idle threads have nothing better to do than copy stragglers.
    pub(crate) fn on_last_unit(&mut self) {
        self.ending = true;
    }

    /// A worker gets a unit for each thread and as many in reserve, so that no thread waits for
    /// the network.
    pub(crate) fn on_join(
        &mut self,
        id: WorkerId,
        process: Option<Process>,
        threads: usize,
        now: Time,
    ) {
        let worker = Worker { process, threads, leases: VecDeque::new(), joined: now, heard: now };
        self.workers.insert(id, worker);
        self.hungry.insert((0, id));
        if let Some(process) = process {
            self.losses.on_return(process);
        }
        // Here a suspect starts at once. In a reserve it might never, if every unit crashes.
        let due = self.detained.iter().copied().find(|&ticket| {
            self.losses.is_due(ticket, now) && self.losses.verdict(ticket).is_none()
        });
        if let Some(ticket) = due {
            self.detained.remove(&ticket);
            self.lease(id, ticket, now);
        }
    }

    /// Any message from a worker renews all its leases.
    pub(crate) fn on_contact(&mut self, id: WorkerId, now: Time) {
        if let Some(worker) = self.workers.get_mut(&id) {
            worker.heard = now;
        }
    }

    /// The unit that `ticket` names, if it is leased to this worker.
    pub(crate) fn leased(&self, id: WorkerId, ticket: Ticket) -> Option<&U> {
        self.open.get(&ticket).filter(|open| open.holders.contains(&id)).map(|open| &open.unit)
    }

    /// Settles a unit and returns it, unless it is not leased to this worker.
    pub(crate) fn on_answer(&mut self, id: WorkerId, ticket: Ticket) -> Option<U> {
        self.leased(id, ticket)?;
        let Open { unit, holders, .. } = self.open.remove(&ticket)?;
        self.losses.on_settled(ticket);
        for holder in holders {
            self.change_leases(holder, |leases| {
                leases.iter().position(|&held| held == ticket).and_then(|at| leases.remove(at));
            });
            if holder != id {
                self.actions.push_back(Action::Cancel(holder, ticket));
            }
        }
        Some(unit)
    }

    /// Frees the units of a worker whose session has ended for a known reason.
    pub(crate) fn on_leave(&mut self, id: WorkerId) {
        let Some(worker) = self.workers.remove(&id) else { return };
        self.hungry.remove(&(worker.leases.len(), id));
        for ticket in worker.leases {
            let holders = &mut self.open.get_mut(&ticket).expect("a leased unit is open").holders;
            holders.retain(|&holder| holder != id);
            if holders.is_empty() && self.losses.is_suspect(ticket) {
                self.detained.insert(ticket);
            } else if holders.is_empty() {
                self.waiting.insert(ticket);
            }
        }
    }

    /// Frees the units of a worker whose stream has closed without a word. It may have crashed.
    pub(crate) fn on_vanish(&mut self, id: WorkerId, now: Time) {
        if let Some(worker) = self.workers.get(&id) {
            let running = worker.leases.iter().copied().take(worker.threads).collect();
            self.losses.on_loss(id, worker.process, worker.joined..now, running);
            self.on_leave(id);
        }
    }

    /// Does all that the passing of time calls for. It must come several times within the silence
    /// limit: a longer gap means that the coordinator itself was frozen, and could hear nobody.
    pub(crate) fn on_tick(&mut self, now: Time) {
        if now > replace(&mut self.last_tick, now) + self.silence / 2 {
            self.awake = now;
        }
        if now > self.awake + self.silence {
            let deadline = now - self.silence;
            let silent = self.workers.iter().filter(|(_, worker)| worker.heard < deadline);
            for id in Vec::from_iter(silent.map(|(&id, _)| id)) {
                self.on_leave(id);
                self.actions.push_back(Action::Evict(id));
            }
            self.losses.judge_before(deadline);
        }
        self.try_suspects(now);
        if self.ending && self.waiting.is_empty() {
            self.copy_stragglers(now);
        }
    }

    /// When this worker was last heard from.
    pub(crate) fn last_contact(&self, id: WorkerId) -> Option<Time> {
        self.workers.get(&id).map(|worker| worker.heard)
    }

    /// The next thing to do. After any event, call this until it returns `None`.
    pub(crate) fn next_action(&mut self, now: Time) -> Option<Action<U>> {
        if self.actions.is_empty() {
            let &(_, id) = self.hungry.first()?;
            let ticket = self.waiting.pop_first()?;
            self.lease(id, ticket, now);
        }
        self.actions.pop_front()
    }

    fn lease(&mut self, id: WorkerId, ticket: Ticket, now: Time) {
        let open = self.open.get_mut(&ticket).expect("only an open unit is leased");
        open.holders.push(id);
        open.leased = now;
        self.actions.push_back(Action::Lease(id, ticket, open.unit.clone()));
        self.change_leases(id, |leases| leases.push_back(ticket));
    }

    /// Changes a worker's leases, and its place among the hungry with them.
    fn change_leases(&mut self, id: WorkerId, change: impl FnOnce(&mut VecDeque<Ticket>)) {
        let worker = self.workers.get_mut(&id).expect("a worker that has left holds nothing");
        self.hungry.remove(&(worker.leases.len(), id));
        change(&mut worker.leases);
        if worker.leases.len() < 2 * worker.threads {
            self.hungry.insert((worker.leases.len(), id));
        }
    }

    fn holds_suspect(&self, id: WorkerId) -> bool {
        self.workers[&id].leases.iter().any(|&ticket| self.losses.is_suspect(ticket))
    }

    /// Leases the suspects that are due, each to a worker that has no other, so that a unit that
    /// only ran beside the culprit gets to finish.
    fn try_suspects(&mut self, now: Time) {
        if self.detained.is_empty() {
            return;
        }
        // Who has missed three heartbeats may be frozen.
        let fit = self.workers.iter().filter(|&(&id, worker)| {
            now <= worker.heard + self.silence / 3 && !self.holds_suspect(id)
        });
        let mut fit: BTreeSet<_> = fit.map(|(&id, worker)| (worker.leases.len(), id)).collect();
        for ticket in self.detained.clone() {
            if let Some(crashed) = self.losses.verdict(ticket) {
                self.detained.remove(&ticket);
                self.actions.push_back(Action::Condemn(self.open[&ticket].unit.clone(), crashed));
            } else if !self.losses.is_suspect(ticket) {
                self.detained.remove(&ticket);
                self.waiting.insert(ticket);
            } else if self.losses.is_due(ticket, now)
                && let Some((_, id)) = fit.pop_first()
            {
                self.detained.remove(&ticket);
                self.lease(id, ticket, now);
            }
        }
    }

    /// Gives each idle thread a copy of a straggler: those with fewest copies first, and of them
    /// the latest, which are likeliest to be still in someone's reserve.
    fn copy_stragglers(&mut self, now: Time) {
        let is_idle = |worker: &Worker| worker.leases.len() < worker.threads;
        let mut idle: VecDeque<_> =
            self.workers.iter().filter(|(_, worker)| is_idle(worker)).map(|(&id, _)| id).collect();
        if idle.is_empty() {
            return;
        }
        let stragglers = self.open.iter().rev().filter(|&(&ticket, open)| {
            (1..MAX_COPIES).contains(&open.holders.len())
                && now >= open.leased + self.silence / STRAGGLING
                && self.losses.verdict(ticket).is_none()
        });
        let mut stragglers = Vec::from_iter(stragglers.map(|(&ticket, _)| ticket));
        stragglers.sort_by_key(|ticket| self.open[ticket].holders.len());
        for ticket in stragglers {
            let fits = |&id: &WorkerId| {
                self.leased(id, ticket).is_none()
                    && !(self.losses.is_suspect(ticket) && self.holds_suspect(id))
            };
            if let Some(id) = idle.iter().position(fits).and_then(|at| idle.remove(at)) {
                self.lease(id, ticket, now);
                if is_idle(&self.workers[&id]) {
                    idle.push_back(id);
                }
            }
        }
    }
}
