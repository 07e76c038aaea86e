//! The checks of `verify` on one job, and what they find: its totals here, its `witnesses`, and an
//! `audit` of its units.

pub(crate) mod audit;
pub(crate) mod witnesses;

use crate::failure::Failure;
use std::cmp::Ordering;
use std::fmt::Display;
use std::io::{self, Write};
use syncolor_coordinator::Archive;
use syncolor_engine::{Job, Kind, Method, Summary};
use syncolor_proto::printable;

/// How many items of a list a line shows.
const MOST_LISTED: usize = 10;

/// What has been checked of a job, and what is wrong with it.
#[derive(Default)]
pub(crate) struct Findings {
    checked: Vec<String>,
    faults: Vec<String>,
}

impl Findings {
    /// Prints each fault as an error and the verdict as a result. Fails if there are faults.
    pub(crate) fn tell(self, input: &str, job: &Job) -> Result<(), Failure> {
        let subject = format!("{input}: {}", describe(job));
        let errors = self.faults.iter().map(|fault| Failure::run(format!("{subject}: {fault}")));
        let failure = errors.map(Failure::printed).reduce(|first, _| first);
        let verdict = if failure.is_some() { "FAILS" } else { "ok" };
        let said = say(&format!("{subject}: {verdict}: {}", self.checked.join("; ")));
        failure.map_or(said, Err)
    }
}

/// Writes a line to standard output.
pub(crate) fn say(line: &str) -> Result<(), Failure> {
    writeln!(io::stdout(), "{}", printable(line)).map_err(Failure::output)
}

/// The first few of `items`, and how many more there are.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = impl Display>) -> String {
    let more = items.len().saturating_sub(MOST_LISTED);
    let list = Vec::from_iter(items.take(MOST_LISTED).map(|item| item.to_string())).join(", ");
    match more {
        0 if list.is_empty() => "none".into(),
        0 => list,
        _ => format!("{list} and {more} more"),
    }
}

/// Tells a job from the others that a directory may hold.
fn describe(job: &Job) -> String {
    match job.kind() {
        Kind::Census { method, graphs } => {
            let graphs = graphs.map_or(String::new(), |id| format!(" over {} graphs", id.count));
            format!("{job}{graphs}{}", if method == Method::Tuned { "" } else { " (reference)" })
        }
        Kind::Sample { samples, class, seed } => {
            format!("{job} ({samples} samples of class {class}, seed {seed})")
        }
    }
}

/// Checks the histogram's sums against what they must be: the certificate, the number of samples,
/// and the stored result.
pub(crate) fn totals(summary: &Summary, archive: Option<&Archive>, findings: &mut Findings) {
    let Summary { job, tally, complete } = summary;
    let progress = if *complete { "complete" } else { "incomplete" };
    findings.checked.push(match archive {
        Some(archive) => format!("{progress}, {} sound units", archive.units(job).count()),
        None => progress.into(),
    });
    if archive.is_some_and(|archive| archive.is_contradictory(job)) {
        findings.faults.push("its stored result is not the sum of its stored units".into());
    }
    if let Err(why) = tally.check(job) {
        findings.faults.push(format!("its histogram is impossible: {why}"));
    }
    let is_amiss = |order: Ordering| order.is_gt() || (*complete && order.is_lt());
    match (summary.certificate(), job.kind()) {
        (Some(certificate), _) if is_amiss(certificate.found.cmp(&certificate.expected)) => {
            findings.faults.push(format!(
                "the certificate fails: it stands for {} labelled automata, not {}",
                certificate.found, certificate.expected
            ));
        }
        (Some(_), _) if *complete => findings.checked.push("the certificate holds".into()),
        (_, Kind::Sample { samples, .. }) if is_amiss(tally.digraphs().cmp(&samples)) => {
            findings.faults.push(format!("it holds {} samples, not {samples}", tally.digraphs()));
        }
        _ => findings.checked.push("no certificate".into()),
    }
}
