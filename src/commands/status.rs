//! `syncolor status`: asks a live coordinator how far its jobs are and who works on them.

use crate::failure::Failure;
use crate::output::{Format, write_status};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;
use syncolor_proto::{Access, connect, pb};

const PATIENCE: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The access.json in the run's state directory
    #[arg(long, value_name = "FILE")]
    access: PathBuf,
    /// The form of the status
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) async fn execute(args: Args) -> Result<(), Failure> {
    let status = ask(&args.access).await?;
    write_status(&mut io::stdout().lock(), args.format, &status).map_err(Failure::output)
}

async fn ask(path: &Path) -> Result<pb::StatusReply, Failure> {
    let access = Access::read(path).map_err(Failure::input)?;
    if access.finished {
        let why = "no coordinator is running: its jobs are complete";
        return Err(Failure::run(why).note("repeat the run's command to print the results"));
    }
    let absent = |why: String| {
        Failure::run(format!("no coordinator is running at {why}"))
            .note("repeat the run's command to resume it")
    };
    let mut client = connect(&access).await.map_err(|error| absent(error.to_string()))?;
    match tokio::time::timeout(PATIENCE, client.status(pb::StatusRequest {})).await {
        Ok(Ok(reply)) => Ok(reply.into_inner()),
        Ok(Err(status)) => Err(Failure::run(format!("no status was given: {}", status.message()))),
        Err(_) => Err(Failure::run("the coordinator does not answer")),
    }
}
