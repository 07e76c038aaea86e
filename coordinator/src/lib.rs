//! The coordinator: plans jobs, leases their units to workers and stores the tallies.
//!
//! The `scheduler` decides who computes what and the `ledger` keeps the totals; both are pure. The
//! `driver` is the one task that owns them. It hears from the `planner` thread and the gRPC
//! `service`, and hands groups of records to the `writer` thread, which alone touches the `store`.
//!
//! This crate's Rust items are internal to the `syncolor` binary, and any release may change them.
//! The interfaces to rely on are the command line and `grid.proto`.

mod archive;
mod claim;
mod driver;
mod error;
mod gate;
mod ledger;
mod listener;
mod manifest;
mod pace;
mod planner;
mod roster;
mod router;
mod scheduler;
mod service;
mod state;
mod store;
mod writer;

pub use archive::Archive;
pub use driver::Monitor;
pub use error::Error;
pub use listener::Listener;
pub use state::{StateDir, StateError};
pub use store::StoredUnit;

use driver::{Driver, Event};
use ledger::Ledger;
use planner::Order;
use service::Server;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::{fs, io};
use syncolor_engine::{GraphList, Job, Summary};
use syncolor_proto::Access;
use tokio::sync::mpsc;
use writer::Writer;

/// How many messages from workers may await the driver before their streams are held back.
const EVENT_QUEUE: usize = 256;

/// A job, with what is needed to plan it.
#[derive(Clone)]
pub struct Request {
    /// The job.
    pub job: Job,
    /// The simple graphs that the job names by their id, if it does.
    pub graphs: Option<Graphs>,
}

/// The simple graphs of a job.
#[derive(Clone)]
pub struct Graphs {
    /// The graphs.
    pub list: GraphList,
    /// The absolute path of their file, unless they came through a pipe.
    pub file: Option<PathBuf>,
}

/// How a coordinator runs, whatever its jobs.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How long it and a worker bear each other's silence, if not for the usual time.
    pub silence_seconds: Option<NonZeroU32>,
    /// The shell command that starts it again, for `status` to show once it is gone.
    pub resume: Option<String>,
}

/// A coordinator whose access file is written and which is ready to [`run`](Self::run).
pub struct Coordinator<'a> {
    state: &'a StateDir,
    driver: Driver,
    monitor: Monitor,
    server: Server,
    resume: Option<String>,
}

impl<'a> Coordinator<'a> {
    /// Loads what `state` holds of the jobs, and starts to plan the rest and to accept workers.
    /// It must be called within a tokio runtime.
    pub fn start(
        state: &'a StateDir,
        requests: &[Request],
        listener: Listener,
        Options { silence_seconds, resume }: Options,
    ) -> Result<Self, Error> {
        let (store, mut contents) = state.open_store()?;
        let mut ledger = Ledger::default();
        let mut orders = Vec::new();
        for (index, request) in requests.iter().enumerate() {
            let stored = contents.jobs.remove(&request.job).unwrap_or_default();
            let complete = stored.is_complete();
            ledger.open(request.job, stored.totals, complete);
            if !complete {
                let digests = stored.units.iter().map(|(&number, unit)| (number, unit.digest()));
                orders.push(Order { index, request: request.clone(), stored: digests.collect() });
            }
        }

        let (events, inbox) = mpsc::channel::<Event>(EVENT_QUEUE);
        let monitor = Monitor::new(events.clone());
        let (server, access) = Server::start(listener, events)?;
        let access = Access { silence_seconds, resume, ..access };
        let driver = Driver::new(
            access.silence(),
            ledger,
            inbox,
            planner::start(orders)?,
            Writer::start(store)?,
        );
        publish(state, &access)?;
        tracing::debug!(
            "listening on {}; workers join with: syncolor worker --access {}",
            access.addresses.join(", "),
            state.access_path().display()
        );
        Ok(Self { state, driver, monitor, server, resume: access.resume })
    }

    /// A way to ask how far the run is.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }

    /// Runs until every job is complete or `stop` resolves, and returns the jobs' summaries in the
    /// order of the requests. Every tally received is stored first, unless the store has failed.
    pub async fn run(self, stop: impl Future<Output = ()>) -> Result<Vec<Summary>, Error> {
        let stop = async {
            tokio::select! {
                () = stop => {}
                () = self.state.claim.lost() => {}
            }
        };
        let outcome = self.driver.run(stop).await;
        let outcome = outcome.and_then(|summaries| self.state.check_held().map(|()| summaries));
        if outcome.as_ref().is_ok_and(|summaries| summaries.iter().all(|job| job.complete)) {
            // This only spares late workers a wait, so failing at it must not cost the result.
            let note = Access { finished: true, resume: self.resume, ..Access::default() };
            if let Err(error) = publish(self.state, &note) {
                tracing::warn!("{error}");
            }
        }
        self.server.stop().await;
        outcome
    }
}

fn publish(state: &StateDir, access: &Access) -> Result<(), Error> {
    state.check_held()?;
    let path = state.access_path();
    access.write(&path).map_err(|error| Error::Access(path, error))
}

/// The numbers that follow `prefix` in the names in `dir`, ascending.
fn numbered(dir: &Path, prefix: &str) -> io::Result<Vec<u64>> {
    let mut numbers = Vec::new();
    for entry in fs::read_dir(dir)? {
        let name = entry?.file_name();
        let digits = name.to_str().and_then(|name| name.strip_prefix(prefix)).unwrap_or_default();
        numbers.extend(digits.parse().ok().filter(|number: &u64| number.to_string() == digits));
    }
    numbers.sort_unstable();
    Ok(numbers)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
