//! `syncolor report`: the paper's tables, plots and the evidence on its conjectures, from any mix of
//! state directories and JSON results.

use crate::failure::Failure;
use crate::output::{Format, write_report};
use crate::{console, grid, plots, results};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use syncolor_coordinator::Archive;
use syncolor_engine::{Kind, Summary};
use syncolor_proto::{Access, connect, fetch_results};
use tokio::time::timeout;

const PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  syncolor report results/*.json --brief
  syncolor report census --format latex --plots plots")]
pub(crate) struct Args {
    /// State directories, live or not, or files of JSON results; - is standard input
    #[arg(value_name = "DIR|FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Leave out each job's histogram
    #[arg(long)]
    brief: bool,
    /// Also draw SVG plots, into this directory
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
}

pub(crate) async fn execute(args: Args) -> Result<(), Failure> {
    console::log(tracing::Level::INFO);
    let mut summaries = Vec::new();
    for path in &args.inputs {
        summaries.extend(if path.is_dir() {
            read_state(path).await?
        } else {
            results::read(path)?
        });
    }
    let summaries = distinct(summaries)?;
    if let Some(dir) = &args.plots {
        plots::write(dir, &summaries)?;
    }
    let mut out = io::BufWriter::new(io::stdout().lock());
    let written =
        write_report(&mut out, args.format, &summaries, args.brief).and_then(|()| out.flush());
    summaries.iter().filter(|summary| summary.complete).try_for_each(grid::check_certificate)?;
    written.map_err(Failure::output)
}

/// The jobs of a directory: from its store, or from the coordinator that holds it.
async fn read_state(dir: &Path) -> Result<Vec<Summary>, Failure> {
    let archive = match Archive::read(dir) {
        Ok(archive) => archive,
        Err(_) => match ask_coordinator(dir).await {
            Some(summaries) => return Ok(summaries),
            // It may have ended meanwhile.
            None => Archive::read(dir).map_err(Failure::input)?,
        },
    };
    if let lost @ 1.. = archive.lost_records() {
        tracing::warn!(
            "{}: {lost} damaged records are left out; resuming computes them again",
            dir.display()
        );
    }
    Ok(archive.summaries())
}

async fn ask_coordinator(dir: &Path) -> Option<Vec<Summary>> {
    let access = Access::read(&dir.join("access.json")).ok()?;
    let mut client = connect(&access).await.ok()?;
    timeout(PATIENCE, fetch_results(&mut client)).await.ok()?.ok()
}

/// Sorts the results, and keeps the fullest of those for one job. Complete ones must agree.
fn distinct(mut summaries: Vec<Summary>) -> Result<Vec<Summary>, Failure> {
    let class = |summary: &Summary| match summary.job.kind() {
        Kind::Census { .. } => None,
        Kind::Sample { class, .. } => Some(class),
    };
    summaries
        .sort_by_key(|s| (class(s), s.job, !s.complete, std::cmp::Reverse(s.tally.digraphs())));
    let counts = |summary: &Summary| -> Vec<_> {
        summary.tally.bins.iter().map(|(&value, bin)| (value, bin.digraphs, bin.labelled)).collect()
    };
    let mut kept: Vec<Summary> = Vec::new();
    for summary in summaries {
        // JSON does not say which graphs were given, so two such results may be of different jobs.
        let nameless = matches!(summary.job.kind(), Kind::Census { graphs: Some(_), .. });
        match kept.last().filter(|last| last.job == summary.job) {
            Some(last) if counts(last) == counts(&summary) => {}
            Some(_) if !nameless && !summary.complete => {}
            Some(_) if !nameless => {
                let why = format!("two results for {} differ; check each with verify", summary.job);
                return Err(Failure::run(why));
            }
            _ => kept.push(summary),
        }
    }
    Ok(kept)
}
