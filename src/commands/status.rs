//! `syncolor status`: asks a live coordinator how far its jobs are and who works on them.

use crate::failure::Failure;
use crate::output::Format;
use crate::progress::describe;
use serde::Serialize;
use std::io::{self, Write};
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
    let mut out = io::stdout().lock();
    let written = match args.format {
        Format::Table => write_text(&mut out, &status),
        Format::Json => write_json(&mut out, &status),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::run(format!("cannot write the status: {error}")))
        }
        _ => Ok(()),
    }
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

fn write_text(out: &mut impl Write, status: &pb::StatusReply) -> io::Result<()> {
    for job in &status.jobs {
        writeln!(out, "{}", describe(job))?;
    }
    let Some(longest) = status.workers.iter().map(|worker| worker.name.chars().count()).max()
    else {
        return writeln!(out, "\nNo worker is connected.");
    };
    let width = longest.max("worker".len());
    writeln!(out, "\n{:width$}  threads   vectors    units  last contact", "worker")?;
    for pb::WorkerStatus { name, threads, simd, units_done, seconds_since_contact } in
        &status.workers
    {
        let contact = format!("{seconds_since_contact:.0}s ago");
        writeln!(out, "{name:width$}  {threads:7}  {simd:>8}  {units_done:7}  {contact:>12}")?;
    }
    Ok(())
}

#[derive(Serialize)]
struct JobJson<'a> {
    k: u32,
    n: u32,
    complete: bool,
    progress: f64,
    units_done: u64,
    digraphs: u64,
    digraphs_per_second: Option<f64>,
    eta_seconds: Option<f64>,
    workers: &'a [WorkerJson<'a>],
}

#[derive(Serialize)]
struct WorkerJson<'a> {
    name: &'a str,
    threads: u32,
    simd: &'a str,
    units_done: u64,
    seconds_since_contact: f64,
}

fn write_json(out: &mut impl Write, status: &pb::StatusReply) -> io::Result<()> {
    let workers = status.workers.iter().map(|worker| WorkerJson {
        name: &worker.name,
        threads: worker.threads,
        simd: &worker.simd,
        units_done: worker.units_done,
        seconds_since_contact: worker.seconds_since_contact,
    });
    let workers: Vec<_> = workers.collect();
    for job in &status.jobs {
        let json = JobJson {
            k: job.k,
            n: job.n,
            complete: job.complete,
            progress: job.progress,
            units_done: job.units_done,
            digraphs: job.digraphs,
            digraphs_per_second: job.digraphs_per_second,
            eta_seconds: job.eta_seconds,
            workers: &workers,
        };
        writeln!(out, "{}", serde_json::to_string(&json)?)?;
    }
    Ok(())
}
