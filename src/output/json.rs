//! The JSON form of a result, which `docs/formats.md` describes. Users' scripts read it, so a field
//! may be added but never renamed, removed or given another type.

use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::num::ParseIntError;
use syncolor_engine::{self as engine, Summary};

/// Writes one object a line.
pub(super) fn write(out: &mut impl Write, summaries: &[Summary]) -> io::Result<()> {
    for summary in summaries {
        writeln!(out, "{}", serde_json::to_string(&Record::new(summary))?)?;
    }
    Ok(())
}

#[derive(Serialize, Deserialize)]
struct Record {
    kind: Kind,
    k: usize,
    n: usize,
    complete: bool,
    graphs: Option<u64>,
    digraphs: u64,
    totally_synchronizing: u64,
    colorings: Exact,
    min: Option<Exact>,
    mean: Option<f64>,
    std_dev: Option<f64>,
    gaps: Vec<[Exact; 2]>,
    histogram: Vec<Bin>,
    certificate: Option<Certificate>,
    method: Method,
    spot_checks: u64,
    #[serde(flatten)]
    experiment: Option<Experiment>,
}

/// What a random experiment adds.
#[derive(Serialize, Deserialize)]
struct Experiment {
    /// How many were asked for; `digraphs` is fewer until the job is complete.
    samples: u64,
    class: Class,
    seed: Exact,
    interval: [f64; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Class {
    Primitive,
    All,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Census,
    Sample,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Method {
    Tuned,
    Reference,
}

#[derive(Serialize, Deserialize)]
struct Bin {
    synchronizing: Exact,
    digraphs: u64,
    labelled: Exact,
    witness: Vec<Vec<u16>>,
}

#[derive(Serialize, Deserialize)]
struct Certificate {
    expected: Exact,
    found: Exact,
    periodic: Exact,
    ok: bool,
}

/// A count that can pass 2^53. It is written as a string, which no reader rounds.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Exact(u128);

impl From<Exact> for String {
    fn from(exact: Exact) -> Self {
        exact.0.to_string()
    }
}

impl TryFrom<String> for Exact {
    type Error = ParseIntError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        digits.parse().map(Self)
    }
}

impl Record {
    fn new(summary: &Summary) -> Self {
        let Summary { job, tally, complete } = summary;
        let (kind, method, graphs, experiment) = match job.kind() {
            engine::Kind::Census { method, graphs } => (Kind::Census, method, graphs, None),
            engine::Kind::Sample { samples, class, seed } => {
                let class = match class {
                    engine::Class::Primitive => Class::Primitive,
                    engine::Class::All => Class::All,
                };
                let interval = engine::interval(summary.totally_synchronizing(), tally.digraphs());
                let experiment = Experiment { samples, class, seed: Exact(seed.into()), interval };
                (Kind::Sample, engine::Method::Tuned, None, Some(experiment))
            }
        };
        let histogram = tally.bins.iter().map(|(&synchronizing, bin)| Bin {
            synchronizing: Exact(synchronizing),
            digraphs: bin.digraphs,
            labelled: Exact(bin.labelled),
            witness: bin.witness.rows().map(<[u16]>::to_vec).collect(),
        });
        Self {
            kind,
            k: job.k(),
            n: job.n(),
            complete: *complete,
            graphs: graphs.map(|id| id.count),
            digraphs: tally.digraphs(),
            totally_synchronizing: summary.totally_synchronizing(),
            colorings: Exact(job.colorings()),
            min: summary.min().map(Exact),
            mean: summary.mean(),
            std_dev: summary.std_dev(),
            gaps: summary.gaps().iter().map(|gap| [*gap.start(), *gap.end()].map(Exact)).collect(),
            histogram: histogram.collect(),
            certificate: summary.certificate().map(|certificate| Certificate {
                expected: Exact(certificate.expected),
                found: Exact(certificate.found),
                periodic: Exact(certificate.periodic),
                ok: certificate.holds(),
            }),
            method: match method {
                engine::Method::Tuned => Method::Tuned,
                engine::Method::Reference => Method::Reference,
            },
            spot_checks: tally.spot_checks,
            experiment,
        }
    }
}
