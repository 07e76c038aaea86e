//! Lays out the status of a live run: its jobs, and its workers.

use super::table::{Cell, Table};
use super::{Format, write_json_line};
use crate::progress::describe;
use serde::Serialize;
use std::io::{self, Write};
use syncolor_proto::pb;

pub(crate) fn write_status(
    out: &mut impl Write,
    format: Format,
    status: &pb::StatusReply,
) -> io::Result<()> {
    if format == Format::Table {
        return write_text(out, status);
    }
    match format.render(&[jobs(status), workers(status)]) {
        Some(text) => out.write_all(text.as_bytes()),
        None => write_json(out, status),
    }
}

fn jobs(status: &pb::StatusReply) -> Table {
    let whole = |value: Option<f64>| value.map_or(Cell::Undefined, |v| Cell::number(v.ceil()));
    let row = |job: &pb::JobStatus| {
        vec![
            Cell::number(job.k),
            Cell::number(job.n),
            // Rounded down, so that an unfinished job never looks whole.
            Cell::Number(format!("{:.3}", (job.progress * 1000.0).floor() / 1000.0)),
            Cell::number(job.units_done),
            Cell::number(job.digraphs),
            whole(job.digraphs_per_second),
            whole(job.eta_seconds),
        ]
    };
    Table {
        title: Some("Jobs".into()),
        headings: &["k", "n", "progress", "units", "digraphs", "per second", "seconds left"],
        rows: status.jobs.iter().map(row).collect(),
        notes: Vec::new(),
    }
}

fn workers(status: &pb::StatusReply) -> Table {
    let row = |worker: &pb::WorkerStatus| {
        vec![
            Cell::text(&worker.name),
            Cell::number(worker.threads),
            Cell::text(&worker.simd),
            Cell::number(worker.units_done),
            Cell::number(worker.seconds_since_contact.round()),
        ]
    };
    Table {
        title: Some(if status.workers.is_empty() { "No workers" } else { "Workers" }.into()),
        headings: &["worker", "threads", "vectors", "units", "seconds since contact"],
        rows: status.workers.iter().map(row).collect(),
        notes: Vec::new(),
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
        write_json_line(out, &json)?;
    }
    Ok(())
}
