//! Lays results out as the paper's tables. Whatever is not a whole census with a certificate that
//! holds says so twice: in its own row, which may be copied alone, and in a note.

use super::table::{Cell, Table};
use syncolor_engine::{Decimals, Kind, Summary};

/// A row for each job and, if there is just one and it has digraphs, its histogram and its gaps.
pub(super) fn tables(summaries: &[Summary]) -> Vec<Table> {
    let mut overview = overview(summaries);
    match summaries {
        [only] if !only.tally.bins.is_empty() => {
            let checks = only.tally.spot_checks;
            overview.notes.push(format!("Spot checks by the reference method: {checks}."));
            vec![overview, histogram(only), gaps(only)]
        }
        _ => vec![overview],
    }
}

/// The paper's Tables 2 and 1, side by side.
fn overview(summaries: &[Summary]) -> Table {
    Table {
        title: None,
        headings: &[
            "k",
            "n",
            "digraphs",
            "totally sync.",
            "fraction",
            "min",
            "min ratio",
            "mean",
            "mean ratio",
            "std dev",
            "certificate",
        ],
        rows: summaries.iter().map(overview_row).collect(),
        notes: summaries.iter().flat_map(caveats).collect(),
    }
}

fn overview_row(summary: &Summary) -> Vec<Cell> {
    let decimals = summary.decimals();
    let decimal = |pick: fn(&Decimals) -> &String| {
        decimals.as_ref().map(pick).map_or(Cell::Undefined, Cell::number)
    };
    vec![
        Cell::number(summary.job.k()),
        Cell::number(summary.job.n()),
        Cell::number(summary.tally.digraphs()),
        Cell::number(summary.totally_synchronizing()),
        decimal(|decimals| &decimals.fraction),
        summary.min().map_or(Cell::Undefined, Cell::number),
        decimal(|decimals| &decimals.min_ratio),
        decimal(|decimals| &decimals.mean),
        decimal(|decimals| &decimals.mean_ratio),
        decimal(|decimals| &decimals.std_dev),
        Cell::text(match summary.certificate() {
            _ if !summary.complete => "unfinished",
            None => "none: given graphs only",
            Some(certificate) if certificate.holds() => "holds",
            Some(_) => "FAILS",
        }),
    ]
}

fn caveats(summary: &Summary) -> Vec<String> {
    let job = summary.job;
    let mut notes = Vec::new();
    if let Kind::Census { graphs: Some(graphs), .. } = job.kind() {
        let given = counted(graphs.count, "given graph");
        notes.push(format!("{job} is not a whole census: it has only the digraphs over {given}."));
    }
    if !summary.complete {
        notes.push(format!("{job} is unfinished: these are the digraphs counted so far."));
    } else if let Some(failed) = summary.certificate().filter(|certificate| !certificate.holds()) {
        notes.push(format!(
            "{job} is wrong: its digraphs stand for {} labelled automata, but there are {}.",
            failed.found, failed.expected
        ));
    }
    notes
}

/// The paper's Table 3, without its zeros.
fn histogram(summary: &Summary) -> Table {
    let bins = summary.tally.bins.iter();
    Table {
        title: Some(format!("Histogram{}", scope(summary))),
        headings: &["synchronizing colorings", "digraphs"],
        rows: bins
            .map(|(value, bin)| vec![Cell::number(value), Cell::number(bin.digraphs)])
            .collect(),
        notes: Vec::new(),
    }
}

fn gaps(summary: &Summary) -> Table {
    let gaps = summary.gaps();
    Table {
        title: Some(counted(gaps.len() as u64, "gap") + scope(summary)),
        headings: &["from", "to"],
        rows: gaps
            .iter()
            .map(|gap| vec![Cell::number(gap.start()), Cell::number(gap.end())])
            .collect(),
        notes: Vec::new(),
    }
}

/// What a title must add so as not to pass for a whole census's.
fn scope(summary: &Summary) -> &'static str {
    match summary.job.kind() {
        _ if !summary.complete => " so far",
        Kind::Census { graphs: Some(_), .. } => " over the given graphs",
        Kind::Census { graphs: None, .. } => "",
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
