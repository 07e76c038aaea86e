//! Turns Ctrl-C and SIGTERM into a request to stop, so that a command can store its work first.

use crate::failure::Failure;
use tokio::signal::unix::{SignalKind, signal};

/// Catches the signals from now on. The future resolves when the first has come.
pub(crate) fn interruption() -> Result<impl Future<Output = Failure>, Failure> {
    let catch = |kind: SignalKind| {
        let mut stream = signal(kind).map_err(Failure::run)?;
        Ok(async move {
            stream.recv().await;
            Failure::interrupted(kind.as_raw_value() as u8)
        })
    };
    let (interrupt, terminate) = (catch(SignalKind::interrupt())?, catch(SignalKind::terminate())?);
    Ok(async {
        tokio::select! {
            failure = interrupt => failure,
            failure = terminate => failure,
        }
    })
}
