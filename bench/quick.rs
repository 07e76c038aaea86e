//! The engine alone, on one thread, over an even sample of each of several censuses.
//!
//! Its time, multiplied by the step between its members, projects that of the whole census.

use crate::process::cpu;
use anyhow::Result;
use nix::sys::resource::UsageWho;
use syncolor_engine::{Job, Plan, SimdLevel, Tally, Unit, run_unit};

/// `k`, `n`, and one in how many graphs or degree patterns is taken.
const SAMPLES: [(usize, usize, usize); 9] = [
    (2, 9, 31),
    (2, 10, 701),
    (2, 11, 20_011),
    (3, 7, 151),
    (3, 8, 10_007),
    (4, 6, 101),
    (5, 5, 7),
    (6, 4, 1),
    (6, 5, 53),
];

pub(crate) fn sample(simd: SimdLevel) -> Result<()> {
    println!("k   n  digraphs  ns each  whole census, projected CPU s");
    for (k, n, stride) in SAMPLES {
        let job = Job::census(k, n)?;
        let units = thin(Plan::new(&job, None), stride);
        let (mut tally, before) = (Tally::default(), cpu(UsageWho::RUSAGE_SELF)?);
        for unit in &units {
            tally.merge(&run_unit(&job, unit, simd, &false.into())?);
        }
        let (seconds, digraphs) = (cpu(UsageWho::RUSAGE_SELF)? - before, tally.digraphs());
        let whole = seconds * stride as f64;
        println!("{k}{n:>4}{digraphs:>10}{:>9.0}{whole:>12.1}", seconds * 1e9 / digraphs as f64);
    }
    Ok(())
}

/// Takes every `stride`th of the small graphs, and of the patterns of the large ones.
fn thin(plan: Plan, stride: usize) -> Vec<Unit> {
    let (mut units, mut small, mut seen) = (Vec::new(), Vec::new(), 0);
    let mut taken = || {
        seen += 1;
        seen % stride == stride / 2
    };
    for unit in plan {
        match unit {
            Unit::Graphs(graphs) => small.extend(graphs.into_iter().filter(|_| taken())),
            Unit::Samples(_) => {}
            Unit::Patterns { graph, range } => {
                units.extend(
                    range.filter(|_| taken()).map(|i| Unit::Patterns { graph, range: i..i + 1 }),
                );
            }
        }
    }
    units.push(Unit::Graphs(small));
    units
}
