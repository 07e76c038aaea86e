//! Digraph files, as `count` reads them.

use crate::common::Sandbox;
use serde_json::Value;
use std::fs;

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/inputs");

/// The exit code, the ratios and the lines of standard error of `count`.
fn count(sandbox: &Sandbox, args: &[&str]) -> (i32, Vec<String>, Vec<String>) {
    let mut command = sandbox.command(&["count", "--format", "json"]);
    if let Ok(input) = fs::File::open(sandbox.path("stdin")) {
        command.stdin(input);
    }
    let output = command.args(args).output().unwrap();
    let lines = |bytes| Vec::from_iter(String::from_utf8(bytes).unwrap().lines().map(String::from));
    let ratio = |line: String| {
        serde_json::from_str::<Value>(&line).unwrap()["ratio"].as_str().unwrap().to_owned()
    };
    let ratios = lines(output.stdout).into_iter().map(ratio).collect();
    (output.status.code().unwrap(), ratios, lines(output.stderr))
}

/// How the cause that `expected.tsv` gives for a file is worded, after the file's name.
fn wording(file: &str) -> &str {
    match file {
        "strict.dot" => ":1: vertex 1 has 1 outgoing edge, the other has 2; strict merges",
        "undirected.dot" => ":1: the graph is undirected",
        "truncated.d6" => ":1: line 1 is too short for 6 vertices",
        "undirected.g6" => ":1: graph6 holds undirected graphs",
        "irregular.edges" => ":7: vertex \"c\" has 3 outgoing edges, the others have 2",
        "ambiguous.json" => {
            ":1: this reads as lists numbered from 0 or as lists numbered from 1 or as a matrix"
        }
        "short.txt" => ":1: 8 targets expected, 7 found",
        "huge-header.txt" => ":1: the digraph is past the limit of 10000 vertices",
        "empty.txt" => ": there is no digraph",
        _ => panic!("no wording for {file}"),
    }
}

#[test]
fn every_example_gives_its_answer() {
    let sandbox = Sandbox::new();
    let table = fs::read_to_string(format!("{INPUTS}/expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), fs::read_dir(INPUTS).unwrap().count());
    for (file, expected) in table.lines().skip(1).map(|row| row.split_once('\t').unwrap()) {
        let (code, ratios, errors) = count(&sandbox, &[&format!("{INPUTS}/{file}")]);
        if expected.starts_with("error") {
            assert_eq!((code, ratios.len(), errors.len()), (2, 0, 1), "{file}");
            assert!(errors[0].contains(&format!("{file}{}", wording(file))), "{errors:?}");
        } else {
            assert_eq!((code, ratios.join(" ")), (0, expected.into()), "{file}: {errors:?}");
        }
    }
}

#[test]
fn from_settles_an_ambiguous_file() {
    let (sandbox, file) = (Sandbox::new(), format!("{INPUTS}/ambiguous.json"));
    assert_eq!(count(&sandbox, &["--from", "matrix", &file]).1, ["1/2"]);
    assert_eq!(count(&sandbox, &["--from", "lists0", &file]).1, ["1"]);
    assert_eq!(count(&sandbox, &["--from", "lists", &file]).0, 2);
}

#[test]
fn keep_going_answers_the_rest_and_exits_2() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("some"), "2 2\n0 1 0 1\n2 2\n0 1 0 9\n2 2\n0 1 0 0\n").unwrap();
    fs::write(sandbox.path("stdin"), "{'\x1b[2J': []}\n{0: [1], 1: [0]}").unwrap();
    let bad = "error: some:4: vertex 1 has an edge to 9, but the vertices are 0 to 1";

    let (code, ratios, errors) = count(&sandbox, &["some", "missing", "-"]);
    assert_eq!((code, ratios, errors), (2, vec!["1/2".into()], vec![bad.into()]));

    let (code, ratios, errors) = count(&sandbox, &["--keep-going", "some", "missing", ".", "-"]);
    assert_eq!((code, ratios.join(" "), errors.len()), (2, "1/2 1 0".into(), 4));
    let starts =
        [bad, "error: missing: ", "error: .:1: cannot", r#"error: <stdin>:1: vertex "\u{1b}"#];
    assert!(errors.iter().zip(starts).all(|(error, start)| error.starts_with(start)), "{errors:?}");
}
