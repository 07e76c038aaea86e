//! The worker: takes units from a coordinator, runs the engine on threads and sends tallies back.
//!
//! It keeps nothing between sessions. When one ends, its units are cancelled here and leased anew
//! there, and the worker rereads the access file to find the coordinator again.

mod pool;
mod session;

use pool::Pool;
use session::Ending;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;
use syncolor_engine::SimdLevel;
use syncolor_proto::{Access, AccessError};
use tokio::time::{Instant, sleep};

const FIRST_PAUSE: Duration = Duration::from_millis(25);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// How long a new worker doubts an access file that says "finished": a coordinator started
/// together with it, for more jobs in the same directory, may be about to replace the file.
const DOUBT: Duration = Duration::from_secs(5);

/// How a worker runs.
#[derive(Clone, Debug)]
pub struct Config {
    /// The coordinator's access file, which need not exist yet.
    pub access: PathBuf,
    /// The name under which its tallies are stored.
    pub name: String,
    /// How many units it computes at once.
    pub threads: NonZeroUsize,
    /// The vector instructions to count with.
    pub simd: SimdLevel,
    /// How long to go on without a coordinator.
    pub give_up: Duration,
}

/// Why a worker stopped before the work was done.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The access file is unusable, and waiting would not help.
    #[error(transparent)]
    Access(AccessError),
    /// The threads could not be started.
    #[error("cannot start the worker's threads: {0}")]
    Threads(std::io::Error),
    /// The coordinator does not want this worker, or the run has failed.
    #[error("the coordinator dismissed this worker: {0}")]
    Dismissed(String),
    /// No coordinator answered in time.
    #[error("gave up after {} s without a coordinator: {why}", .after.as_secs())]
    GaveUp {
        /// The time allowed.
        after: Duration,
        /// What went wrong last.
        why: String,
    },
}

/// Works until every job of the coordinator is complete. Dropping the future stops the work.
pub async fn run(config: &Config) -> Result<(), Error> {
    let pool = Pool::start(config.threads, config.simd).map_err(Error::Threads)?;
    let mut outage = Outage::begin();
    let mut doubt = DOUBT.min(config.give_up);
    loop {
        let why = match Access::read(&config.access) {
            Err(error) if error.may_pass() => error.to_string(),
            Err(error) => return Err(Error::Access(error)),
            Ok(access) if access.finished => {
                if outage.since.elapsed() >= doubt {
                    return Ok(());
                }
                outage.pause().await;
                continue;
            }
            Ok(access) => {
                doubt = Duration::ZERO;
                match session::attend(&access, config, &pool).await {
                    Ending::Finished => return Ok(()),
                    Ending::Dismissed(why) => return Err(Error::Dismissed(why)),
                    Ending::Unreachable(why) => why,
                    Ending::Lost(why) => {
                        outage = Outage::begin();
                        why
                    }
                }
            }
        };
        if outage.since.elapsed() >= config.give_up {
            return Err(Error::GaveUp { after: config.give_up, why });
        }
        // One line an outage keeps the log short.
        if !std::mem::replace(&mut outage.logged, true) {
            tracing::debug!("waiting for a coordinator: {why}");
        }
        outage.pause().await;
    }
}

/// A time without a coordinator.
struct Outage {
    since: Instant,
    next_pause: Duration,
    logged: bool,
}

impl Outage {
    fn begin() -> Self {
        Self { since: Instant::now(), next_pause: FIRST_PAUSE, logged: false }
    }

    async fn pause(&mut self) {
        sleep(self.next_pause).await;
        self.next_pause = LONGEST_PAUSE.min(self.next_pause * 2);
    }
}
