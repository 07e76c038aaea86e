//! The task that owns the scheduler and the ledger, and gives them the clock, streams and disk.
//!
//! A worker gets its next unit as soon as its answer is in, and never waits for a commit. Answers
//! are committed in groups, so a kill loses at most the last moments of work.

use crate::Error;
use crate::ledger::Ledger;
use crate::planner::{Planned, Task};
use crate::scheduler::{Action, Scheduler, Time, WorkerId};
use crate::store::Record;
use crate::writer::Writer;
use std::collections::BTreeMap;
use std::pin::pin;
use std::time::Duration;
use syncolor_engine::Summary;
use syncolor_proto::pb::{self, answer::Outcome, to_worker};
use syncolor_proto::{SILENCE, printable};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, MissedTickBehavior, interval_at};
use tonic::Status;

/// How often answers are committed and silent workers looked for.
const TICK: Duration = Duration::from_millis(500);
/// A backlog of this many bytes is committed without waiting for the tick.
const FULL_GROUP: usize = 4 << 20;
/// At this backlog the disk is not keeping up, and no new units are handed out.
const MAX_BACKLOG: usize = 32 << 20;

/// The downward half of a worker's stream. It holds no more than the worker's leases.
pub(crate) type Downlink = mpsc::UnboundedSender<Result<pb::ToWorker, Status>>;

/// What the service tells the driver.
pub(crate) enum Event {
    Joined(WorkerId, pb::Hello, Downlink),
    Heartbeat(WorkerId),
    Answered(WorkerId, pb::Answer),
    Left(WorkerId),
    Status(oneshot::Sender<pb::StatusReply>),
}

/// Asks a running coordinator how far it is.
#[derive(Clone)]
pub struct Monitor(mpsc::Sender<Event>);

impl Monitor {
    pub(crate) fn new(events: mpsc::Sender<Event>) -> Self {
        Self(events)
    }

    /// The jobs and the workers, or `None` once the coordinator has stopped.
    pub async fn status(&self) -> Option<pb::StatusReply> {
        let (sender, reply) = oneshot::channel();
        self.0.send(Event::Status(sender)).await.ok()?;
        reply.await.ok()
    }
}

struct Session {
    hello: pb::Hello,
    downlink: Downlink,
    units_done: u64,
}

impl Session {
    /// Sends `message`, unless the stream is closed; then [`Event::Left`] is on its way.
    fn send(&self, message: Result<to_worker::Message, Status>) {
        let _ = self.downlink.send(message.map(|message| pb::ToWorker { message: Some(message) }));
    }
}

pub(crate) struct Driver {
    scheduler: Scheduler<Task>,
    ledger: Ledger,
    sessions: BTreeMap<WorkerId, Session>,
    events: mpsc::Receiver<Event>,
    plans: mpsc::Receiver<Planned>,
    writer: Writer,
    started: Instant,
}

impl Driver {
    pub(crate) fn new(
        ledger: Ledger,
        events: mpsc::Receiver<Event>,
        plans: mpsc::Receiver<Planned>,
        writer: Writer,
    ) -> Self {
        let (scheduler, sessions) = (Scheduler::new(), BTreeMap::new());
        Self { scheduler, ledger, sessions, events, plans, writer, started: Instant::now() }
    }

    /// Runs to the end or to `stop`, stores what has come in, and tells the workers.
    pub(crate) async fn run(
        mut self,
        stop: impl Future<Output = ()>,
    ) -> Result<Vec<Summary>, Error> {
        let outcome = match self.serve(stop).await {
            // After a failed sync, a later one that succeeds proves nothing.
            Err(error @ Error::Store(..)) => Err(error),
            served => served.and(self.commit_all().await),
        };
        let farewell = match &outcome {
            Ok(()) if self.ledger.is_complete() => {
                Ok(to_worker::Message::Finished(pb::Finished {}))
            }
            Err(error @ Error::Unit { .. }) => Err(Status::aborted(error.to_string())),
            _ => Err(Status::unavailable("the coordinator has stopped")),
        };
        self.sessions.values().for_each(|session| session.send(farewell.clone()));
        self.writer.close();
        outcome.map(|()| self.ledger.into_summaries())
    }

    async fn serve(&mut self, stop: impl Future<Output = ()>) -> Result<(), Error> {
        let mut stop = pin!(stop);
        let mut ticks = interval_at(self.started + TICK, TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !self.ledger.is_answered() {
            let wants_unit = self.scheduler.wants_unit()
                && self.ledger.is_planning()
                && self.ledger.backlog() < MAX_BACKLOG;
            tokio::select! {
                () = &mut stop => break,
                Some(event) = self.events.recv() => self.on_event(event)?,
                planned = self.plans.recv(), if wants_unit => {
                    self.on_planned(planned.ok_or(Error::Thread("planner"))?)?;
                }
                committed = self.writer.committed(), if self.writer.is_busy() => {
                    committed?;
                    self.ledger.on_commit(self.now());
                }
                _ = ticks.tick() => {
                    self.scheduler.on_tick(self.now());
                    self.begin_commit();
                }
            }
            self.act();
            if self.ledger.backlog() >= FULL_GROUP {
                self.begin_commit();
            }
        }
        Ok(())
    }

    fn now(&self) -> Time {
        self.started.elapsed()
    }

    fn on_planned(&mut self, planned: Planned) -> Result<(), Error> {
        match planned {
            Planned::Size(index, units) => self.ledger.on_size(index, units),
            Planned::Unit(task) => {
                self.ledger.on_unit(task.index);
                self.scheduler.on_unit(task);
            }
            Planned::End(index) => self.ledger.on_plan_end(index),
            Planned::Failed(error) => return Err(error),
        }
        Ok(())
    }

    fn on_event(&mut self, event: Event) -> Result<(), Error> {
        match event {
            Event::Joined(id, hello, downlink) => {
                let pb::Hello { name, threads, simd, .. } = &hello;
                tracing::debug!("worker {name} joined with {threads} threads, {simd}");
                self.scheduler.on_join(id, *threads as usize, self.now());
                self.sessions.insert(id, Session { hello, downlink, units_done: 0 });
            }
            Event::Heartbeat(id) => self.scheduler.on_contact(id, self.now()),
            Event::Answered(id, answer) => {
                self.scheduler.on_contact(id, self.now());
                self.on_answer(id, answer)?;
            }
            Event::Left(id) => {
                self.scheduler.on_leave(id);
                if let Some(session) = self.sessions.remove(&id) {
                    tracing::debug!("worker {} left", session.hello.name);
                }
            }
            Event::Status(reply) => drop(reply.send(self.status())),
        }
        Ok(())
    }

    fn on_answer(&mut self, id: WorkerId, answer: pb::Answer) -> Result<(), Error> {
        let (Some(session), Some(task)) =
            (self.sessions.get_mut(&id), self.scheduler.leased(id, answer.ticket))
        else {
            return Ok(());
        };
        let (job, unit, worker) = (self.ledger.job(task.index), task.number, &session.hello.name);
        let checked = match answer.outcome {
            Some(Outcome::Tally(message)) => {
                message.unpack(&job).map(|tally| (tally, message)).map_err(|why| why.to_string())
            }
            Some(Outcome::Failure(why)) => {
                let (worker, why) = (worker.clone(), printable(&why));
                return Err(Error::Unit { job: Box::new(job), unit, worker, why });
            }
            None => Err("it is missing".into()),
        };
        match checked {
            Ok((tally, message)) => {
                if let Some(task) = self.scheduler.on_answer(id, answer.ticket) {
                    let record = Record::unit(&job, unit, task.digest, worker, message);
                    self.ledger.on_tally(task.index, &tally, record);
                    session.units_done += 1;
                }
            }
            Err(why) => {
                let why = format!("its tally for unit {unit} of {job} is impossible: {why}");
                self.drop_worker(id, Status::invalid_argument(why));
            }
        }
        Ok(())
    }

    /// Carries out what the scheduler wants.
    fn act(&mut self) {
        while let Some(action) = self.scheduler.next_action() {
            match action {
                Action::Lease(id, ticket, task) => {
                    let job = Some(pb::Job::pack(&self.ledger.job(task.index)));
                    let lease = pb::Lease { ticket, job, unit: Some(task.unit) };
                    self.sessions[&id].send(Ok(to_worker::Message::Lease(lease)));
                }
                Action::Evict(id) => {
                    let why = format!("the coordinator heard nothing for {} s", SILENCE.as_secs());
                    self.drop_worker(id, Status::unavailable(why));
                }
            }
        }
    }

    fn drop_worker(&mut self, id: WorkerId, why: Status) {
        self.scheduler.on_leave(id);
        if let Some(session) = self.sessions.remove(&id) {
            tracing::warn!("dropped worker {}: {}", session.hello.name, why.message());
            session.send(Err(why));
        }
    }

    /// Hands the fresh answers to the writer, if there are any and it is free.
    fn begin_commit(&mut self) {
        if !self.writer.is_busy() {
            let group = self.ledger.seal();
            if !group.is_empty() {
                self.writer.begin(group);
            }
        }
    }

    async fn commit_all(&mut self) -> Result<(), Error> {
        self.begin_commit();
        while self.writer.is_busy() {
            self.writer.committed().await?;
            self.ledger.on_commit(self.now());
            self.begin_commit();
        }
        Ok(())
    }

    fn status(&self) -> pb::StatusReply {
        let now = self.now();
        let workers = self.sessions.iter().filter_map(|(&id, session)| {
            Some(pb::WorkerStatus {
                name: session.hello.name.clone(),
                threads: session.hello.threads,
                simd: session.hello.simd.clone(),
                units_done: session.units_done,
                seconds_since_contact: (now - self.scheduler.last_contact(id)?).as_secs_f64(),
            })
        });
        pb::StatusReply { jobs: self.ledger.status(now), workers: workers.collect() }
    }
}
