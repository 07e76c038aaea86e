//! The threads that compute units, in the order of their leases.
//!
//! Every lease that is not cancelled gets an answer, even if the engine panics, so that no run
//! waits for ever on a live worker.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::{io, thread};
use syncolor_engine::{SimdLevel, run_unit};
use syncolor_proto::Malformed;
use syncolor_proto::pb::{self, answer::Outcome, from_worker};
use tokio::sync::mpsc::UnboundedSender;

/// A session's way to its coordinator.
pub(crate) struct Uplink {
    sender: UnboundedSender<pb::FromWorker>,
    cancelled: AtomicBool,
}

impl Uplink {
    pub(crate) fn new(sender: UnboundedSender<pb::FromWorker>) -> Self {
        Self { sender, cancelled: AtomicBool::new(false) }
    }

    /// Sends `message`, unless the stream has ended; the session learns of that by itself.
    pub(crate) fn send(&self, message: from_worker::Message) {
        let _ = self.sender.send(pb::FromWorker { message: Some(message) });
    }

    /// Abandons the session's units, running or queued.
    pub(crate) fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

type Task = (pb::Lease, Arc<Uplink>);

/// The computing threads. They end once the pool is dropped and their units are cancelled.
pub(crate) struct Pool(mpsc::Sender<Task>);

impl Pool {
    pub(crate) fn start(threads: NonZeroUsize, simd: SimdLevel) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let queue = Arc::new(Mutex::new(receiver));
        for index in 0..threads.get() {
            let queue = Arc::clone(&queue);
            let thread = thread::Builder::new().name(format!("count-{index}"));
            thread.spawn(move || serve(&queue, simd))?;
        }
        Ok(Self(sender))
    }

    pub(crate) fn submit(&self, lease: pb::Lease, uplink: &Arc<Uplink>) {
        self.0.send((lease, Arc::clone(uplink))).expect("the threads outlive the pool");
    }
}

fn serve(queue: &Mutex<mpsc::Receiver<Task>>, simd: SimdLevel) {
    // The lock is released when the closure returns, before the unit is computed.
    let next = || queue.lock().ok()?.recv().ok();
    for (lease, uplink) in std::iter::from_fn(next).filter(|(_, uplink)| !uplink.is_cancelled()) {
        let computed = catch_unwind(AssertUnwindSafe(|| compute(&lease, simd, &uplink.cancelled)));
        let outcome = match computed {
            Ok(Ok(tally)) => Outcome::Tally(tally),
            Ok(Err(why)) => Outcome::Failure(why),
            Err(_) => Outcome::Failure("the engine panicked; see the worker's log".into()),
        };
        if !uplink.is_cancelled() {
            let answer = pb::Answer { ticket: lease.ticket, outcome: Some(outcome) };
            uplink.send(from_worker::Message::Answer(answer));
        }
    }
}

fn compute(lease: &pb::Lease, simd: SimdLevel, cancel: &AtomicBool) -> Result<pb::Tally, String> {
    let unreadable = |error: Malformed| format!("the lease is malformed: {error}");
    let job = lease.job.clone().unwrap_or_default().unpack().map_err(unreadable)?;
    let unit = lease.unit.clone().unwrap_or_default().unpack(&job).map_err(unreadable)?;
    let tally = run_unit(&job, &unit, simd, cancel).map_err(|error| error.to_string())?;
    Ok(pb::Tally::pack(&tally))
}
