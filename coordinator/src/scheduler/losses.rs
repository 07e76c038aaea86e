//! Tells a unit that crashes its workers from one that is only unlucky.
//!
//! A loss is a stream that closed without a goodbye. It counts as a crash, against the units that
//! were running, only if the worker did not come back, as it does after a cut connection, and no
//! other worker was lost with it, as they are in a preemption.

use super::{Process, Ticket, Time, WorkerId};
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::time::Duration;

/// So many crashes condemn a unit.
const CRASHES: usize = 4;
/// Losses this close have a common cause.
const TOGETHER: Duration = Duration::from_secs(1);
/// The longest that a suspect is held back.
const LONGEST_DETENTION: Duration = Duration::from_secs(16);

struct Loss {
    id: WorkerId,
    process: Option<Process>,
    time: Time,
    running: Vec<Ticket>,
    alone: bool,
}

/// What is held against an open unit.
#[derive(Default)]
struct Record {
    losses: u32,
    latest: Time,
    crashed: Vec<WorkerId>,
}

#[derive(Default)]
pub(super) struct Losses {
    /// The losses whose workers may yet come back, oldest first.
    recent: VecDeque<Loss>,
    records: BTreeMap<Ticket, Record>,
}

impl Losses {
    /// The worker of this `session` was lost while `running` these units.
    pub(super) fn on_loss(
        &mut self,
        id: WorkerId,
        process: Option<Process>,
        session: Range<Time>,
        running: Vec<Ticket>,
    ) {
        let time = session.end;
        // A worker that joined after a loss, say to replace the lost one, was not lost with it.
        let since = session.start.max(time.saturating_sub(TOGETHER));
        let mut alone = true;
        for other in self.recent.iter_mut().rev().take_while(|other| other.time >= since) {
            alone = false;
            // Those before one that is marked need no second look.
            if !std::mem::take(&mut other.alone) {
                break;
            }
        }
        for &ticket in &running {
            let record = self.records.entry(ticket).or_default();
            record.losses += 1;
            record.latest = time;
        }
        self.recent.push_back(Loss { id, process, time, running, alone });
    }

    /// This worker is alive, so it did not crash.
    pub(super) fn on_return(&mut self, process: Process) {
        let at = self.recent.iter().position(|loss| loss.process == Some(process));
        for ticket in at.and_then(|at| self.recent.remove(at)).into_iter().flat_map(|l| l.running) {
            self.records.entry(ticket).and_modify(|record| record.losses -= 1);
        }
    }

    pub(super) fn on_settled(&mut self, ticket: Ticket) {
        self.records.remove(&ticket);
    }

    /// Stops waiting for the workers lost before `deadline`.
    pub(super) fn judge_before(&mut self, deadline: Time) {
        let ripe = self.recent.partition_point(|loss| loss.time < deadline);
        for loss in self.recent.drain(..ripe).filter(|loss| loss.alone) {
            for ticket in loss.running {
                self.records.entry(ticket).and_modify(|record| record.crashed.push(loss.id));
            }
        }
    }

    /// Whether the unit was running at more than one loss.
    pub(super) fn is_suspect(&self, ticket: Ticket) -> bool {
        self.records.get(&ticket).is_some_and(|record| record.losses > 1)
    }

    /// Whether a suspect has been held back for long enough. That keeps it from felling a whole
    /// cluster in a moment, and makes its next crash stand alone.
    pub(super) fn is_due(&self, ticket: Ticket, now: Time) -> bool {
        self.records.get(&ticket).is_none_or(|record| {
            let detention = 2 * TOGETHER * record.losses.saturating_sub(1);
            now >= record.latest + detention.min(LONGEST_DETENTION)
        })
    }

    /// The sessions that the unit has crashed, if they are enough to condemn it.
    pub(super) fn verdict(&self, ticket: Ticket) -> Option<Vec<WorkerId>> {
        let crashed = &self.records.get(&ticket)?.crashed;
        (crashed.len() >= CRASHES).then(|| crashed.clone())
    }
}
