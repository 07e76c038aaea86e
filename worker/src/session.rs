//! One stream to a coordinator: leases come down, answers and heartbeats go up.
//!
//! Heartbeats are sent from here and not from the computing threads, so a long unit is never taken
//! for a dead worker.

use crate::Config;
use crate::pool::{Pool, Uplink};
use std::sync::Arc;
use syncolor_engine::PLAN_VERSION;
use syncolor_proto::pb::{self, from_worker, to_worker};
use syncolor_proto::{Access, HEARTBEAT, PROTOCOL_VERSION, connect, printable};
use tokio::sync::mpsc;
use tokio::time::{Instant, MissedTickBehavior, interval_at};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status};

/// How a session ended.
pub(crate) enum Ending {
    /// Every job is complete.
    Finished,
    /// The coordinator would only refuse another session.
    Dismissed(String),
    /// The session never began.
    Unreachable(String),
    /// The session began and was cut off.
    Lost(String),
}

/// Cancels the session's units however it ends, even by being dropped.
struct CancelOnDrop(Arc<Uplink>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Works for the coordinator of `access` for as long as the stream lasts.
pub(crate) async fn attend(access: &Access, config: &Config, pool: &Pool) -> Ending {
    let mut client = match connect(access).await {
        Ok(client) => client,
        Err(error) => return Ending::Unreachable(error.to_string()),
    };
    let (sender, upward) = mpsc::unbounded_channel();
    let CancelOnDrop(uplink) = &CancelOnDrop(Arc::new(Uplink::new(sender)));
    uplink.send(from_worker::Message::Hello(pb::Hello {
        protocol_version: PROTOCOL_VERSION,
        plan_version: PLAN_VERSION,
        name: config.name.clone(),
        threads: config.threads.get() as u32,
        simd: config.simd.to_string(),
    }));
    let mut downward = match client.work(UnboundedReceiverStream::new(upward)).await {
        Ok(response) => response.into_inner(),
        Err(status) => return dismissed_or(&status, Ending::Unreachable),
    };
    tracing::debug!("working as {} on {} threads, {}", config.name, config.threads, config.simd);

    let mut heartbeats = interval_at(Instant::now() + HEARTBEAT, HEARTBEAT);
    heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        tokio::select! {
            _ = heartbeats.tick() => uplink.send(from_worker::Message::Heartbeat(pb::Heartbeat {})),
            received = downward.message() => match received {
                Ok(Some(pb::ToWorker { message })) => match message {
                    Some(to_worker::Message::Lease(lease)) => pool.submit(lease, uplink),
                    Some(to_worker::Message::Finished(_)) => return Ending::Finished,
                    // A message added without a new protocol version is one that may be ignored.
                    None => {}
                },
                Ok(None) => return Ending::Lost("the coordinator closed the stream".into()),
                Err(status) => return dismissed_or(&status, Ending::Lost),
            },
        }
    }
}

/// A coordinator dismisses with these codes, and no fault of the network gives one of them.
fn dismissed_or(status: &Status, otherwise: fn(String) -> Ending) -> Ending {
    let why = printable(status.message());
    match status.code() {
        Code::Unauthenticated
        | Code::FailedPrecondition
        | Code::InvalidArgument
        | Code::Aborted => Ending::Dismissed(why),
        _ => otherwise(why),
    }
}
