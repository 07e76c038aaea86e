//! `report`: its inputs, its tables, the evidence on the conjectures, and its plots.

use crate::common::Sandbox;
use crate::process::JOB;
use crate::puppet::Puppet;
use rustix::process::Signal;
use serde_json::{Value, json};
use std::fs;

/// A sandbox with `k=2, n=2..6` in `state`, `k=3, n=2..3` in `three.json`, and an experiment.
fn with_results() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.start("run -k 2 -n 2..6 --state state").success();
    for (file, job) in
        [("three.json", "-k 3 -n 2..3"), ("random.json", "-k 2 -n 5..6 --samples 3000")]
    {
        fs::write(sandbox.path(file), sandbox.start(&format!("run {job} --format json")).success())
            .unwrap();
    }
    sandbox
}

/// The lines of a table, with single spaces between the cells.
fn squeezed(text: &str) -> String {
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}

#[test]
fn directories_and_files_make_one_report() {
    let sandbox = with_results();
    let report =
        squeezed(&sandbox.start("report random.json three.json state three.json").success());
    for expected in [
        "2 6 19,064 14,973 0.785 30 0.469 63.139 0.987 2.381 holds\n3 2 5 3 0.600 24",
        "n k=2 k=3\n2 1/2 2/3\n3 1/2 2/3\n4 1/2 -\n5 1/2 -\n6 15/32 -\n",
        "G30, of ratio 15/32, is met at k=2 n=6",
        "No other digraph",
        "n k=2 k=3\n2 0 2\n3 1 4\n4 1 -\n5 1 -\n6 2 -\n\nThe number of gaps never falls",
        "(censuses)\nn k=2 k=3\n2 0.500 0.600\n3 0.500 0.741\n",
        "(random primitive digraphs)\nn k=2\n5 0.",
        "Histogram of k=3 n=2\nsynchronizing colorings digraphs\n24 2\n36 3\n",
    ] {
        assert_eq!(report.matches(expected).count(), 1, "{expected}\nin\n{report}");
    }
    assert!(!sandbox.start("report state --brief").success().contains("Histogram"));
}

#[test]
fn every_format_has_the_figures() {
    let sandbox = with_results();
    let report =
        |format: &str| sandbox.start(&format!("report three.json --format {format}")).success();
    assert_eq!(report("json"), fs::read_to_string(sandbox.path("three.json")).unwrap());
    assert!(report("markdown").contains("| 3 | 3 | 85 | 63 | 0.741 | 144 |"));
    assert!(report("latex").contains("3 & 3 & 85 & 63 & 0.741 & 144 &"));
    let csv = report("csv");
    assert!(csv.contains("\n3,3,85,63,0.741,144,") && csv.contains("\n3,2,2,,"), "{csv}");
}

#[test]
fn a_live_run_and_an_unfinished_one_are_partial() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.coordinator(JOB);
    let mut puppet = Puppet::join(&sandbox);
    puppet.work(2);
    let status = sandbox.status_when("state", |jobs| jobs[0]["units_done"] == 2);
    let live = sandbox.start("report state --format json").success();
    let result: Value = serde_json::from_str(&live).unwrap();
    assert_eq!([&result["complete"], &result["digraphs"]], [&json!(false), &status[0]["digraphs"]]);

    coordinator.signal(Signal::KILL);
    assert_eq!(sandbox.start("report state --format json").success(), live);
    let table = sandbox.start("report state --plots plots").success();
    assert!(table.contains("k=2 n=6 is partial") && !table.contains("Conjecture 3"), "{table}");
    let plot = fs::read_to_string(sandbox.path("plots/histogram-k2-n6-reference.svg")).unwrap();
    assert!(plot.contains("(partial)") && !sandbox.path("plots/fractions.svg").exists());

    fs::write(sandbox.path("partial.json"), live).unwrap();
    let whole = sandbox.start(&format!("run {JOB} --state state")).success();
    assert_eq!(sandbox.start("report partial.json state --format json").success(), whole);
}

#[test]
fn a_counterexample_is_shown_and_results_that_differ_fail() {
    let sandbox = Sandbox::new();
    let genuine = sandbox.start("run -k 2 -n 3 --samples 1 --format json").success();
    let mut forged: Value = serde_json::from_str(&genuine).unwrap();
    forged["histogram"][0]["synchronizing"] = json!("2");
    let figures = json!({"min": "2", "mean": 2.0, "totally_synchronizing": 0, "gaps": [["4", "8"]],
        "interval": syncolor_engine::interval(0, 1)});
    forged.as_object_mut().unwrap().extend(figures.as_object().unwrap().clone());
    fs::write(sandbox.path("genuine.json"), genuine).unwrap();
    fs::write(sandbox.path("forged.json"), forged.to_string()).unwrap();

    let report = sandbox.start("report forged.json").success();
    assert!(report.contains("REFUTED at k=2 n=3") && report.contains("is 1/4."), "{report}");
    sandbox
        .start("report genuine.json forged.json")
        .exit()
        .assert(1, "two results for k=2 n=3 differ");
}

#[test]
fn there_is_a_plot_for_each_job_with_digraphs() {
    let sandbox = with_results();
    sandbox.start("run -k 1 -n 1..2 --state state").success();
    sandbox.start("run -k 16 -n 2 --state state").success();
    sandbox.start("report state three.json random.json --plots plots").success();
    assert_eq!(fs::read_dir(sandbox.path("plots")).unwrap().count(), 11 + 1);
    let fractions = fs::read_to_string(sandbox.path("plots/fractions.svg")).unwrap();
    for text in ["k = 16", "censuses", "random primitive digraphs", "95% confidence interval"] {
        assert!(fractions.contains(text), "{text}");
    }
    // The key, and the two gaps of this census.
    let histogram = fs::read_to_string(sandbox.path("plots/histogram-k2-n6.svg")).unwrap();
    assert_eq!(histogram.matches("#FDDBB4").count(), 3);
}

#[test]
fn the_legend_hides_no_point_and_no_axis_shows_a_negative_share() {
    let sandbox = with_results();
    sandbox.start("run -k 1 -n 1..6 --samples 50 --class all --state falling").success();
    sandbox.start("report falling --plots plots").success();
    let read = |name| fs::read_to_string(sandbox.path(name)).unwrap();
    let fractions = read("plots/fractions.svg");
    let boxes = fractions.lines().filter(|line| line.starts_with("<rect")).map(|line| {
        let values = line.split('"').skip(1).step_by(2);
        Vec::from_iter(values.take(4).map(|value| value.parse::<i32>().unwrap()))
    });
    // After the background, each point is a square, drawn twice. Then comes the legend.
    let boxes = Vec::from_iter(boxes.skip(1));
    let (points, legend) = (&boxes[..12], &boxes[12]);
    assert!(legend[2] > 500, "{legend:?}");
    for point in points {
        let is_clear = point[0] + point[2] < legend[0] || point[1] + point[3] < legend[1];
        assert!(is_clear, "{point:?} is under {legend:?}");
    }
    for svg in [fractions, read("plots/histogram-k1-n3-all.svg")] {
        assert!(svg.contains("\n1.0") && !svg.contains("\n-"), "{svg}");
    }
}

#[test]
fn what_is_not_a_result_is_refused() {
    let sandbox = with_results();
    fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.start("report empty").refusal("is not syncolor's");
    sandbox.start("report missing.json").refusal("missing.json");
    sandbox.start("report state --plots three.json").refusal("three.json");
}
