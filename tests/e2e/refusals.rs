//! Bad arguments and unusable state directories: one line, exit 2, and nothing changed.

use crate::common::Sandbox;
use crate::process::{JOB, Process, snapshot};
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

#[test]
fn bad_jobs_are_refused_before_any_state_is_made() {
    let sandbox = Sandbox::new();
    for (job, text) in [
        ("-k 0 -n 3", "k must be between 1 and 16, not 0"),
        ("-k 17 -n 1", "not 17"),
        ("-k -1 -n 3", "invalid value '-1'"),
        ("-k 2 -n 0", "n must be between 1 and"),
        ("-k 2 -n 0..3", "not 0"),
        ("-k 2 -n 2..4000000000", "for k=2, not 4000000000"),
        ("-k 8 -n 5", "for k=8, not 5"),
        ("-k 2 -n 99999999999999999999999", "expected a number"),
        ("-k 2 -n 8..2", "the range runs backwards; try 2..8"),
        ("-k 2 -n 2..", "a range such as 2..8"),
        ("-k 2", "-n <N>"),
        ("-k 2 -n 3 --method fast", "tuned, reference"),
    ] {
        sandbox.start(&format!("run {job}")).refusal(text);
        sandbox
            .start(&format!("coordinator {job} --state state --listen 127.0.0.1:0"))
            .refusal(text);
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 0);
}

#[test]
fn bad_options_are_refused_before_any_state_is_made() {
    let sandbox = Sandbox::new();
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let coordinator = "coordinator -k 2 -n 3 --state state --listen";
    sandbox.start(&format!("{coordinator} {}", taken.local_addr().unwrap())).refusal("in use");
    sandbox.start(&format!("{coordinator} 127.0.0.1")).refusal("cannot listen on 127.0.0.1");
    sandbox.start(&format!("{coordinator} 127.0.0.1:0 --advertise a:b")).refusal("advertise");
    sandbox.start("run -k 2 -n 3 --threads 0").refusal("--threads");
    for line in ["run -k 2 -n 3", "worker --access access.json"] {
        Process::start(sandbox.line(line).env("SYNCOLOR_SIMD", "mmx")).refusal("SYNCOLOR_SIMD");
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 0);
}

#[test]
fn a_file_that_is_no_access_file_is_refused() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("notes"), "{}").unwrap();
    for command in ["worker", "status"] {
        sandbox.start(&format!("{command} --access notes")).refusal("notes is not an access file");
        sandbox.start(&format!("{command} --access .")).refusal("cannot read the access file .");
    }
    sandbox.start("status --access absent").refusal("cannot read the access file absent");
}

/// Expects the directory `state` to be refused with `text`, and to stay as it is.
fn assert_state_refused(sandbox: &Sandbox, text: &str) {
    let before = snapshot(&sandbox.path("state"));
    sandbox.start("run -k 2 -n 3 --state state").refusal(text);
    assert_eq!(snapshot(&sandbox.path("state")), before);
}

#[test]
fn a_directory_in_use_is_refused() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator(JOB);
    assert_state_refused(&sandbox, "the state directory state is in use");
}

#[test]
fn a_directory_that_is_not_ours_is_refused() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("state")).unwrap();
    fs::write(sandbox.path("state/thesis.tex"), "precious").unwrap();
    assert_state_refused(&sandbox, "is not syncolor's: it holds \"thesis.tex\"");
    fs::write(sandbox.path("state/syncolor.json"), "[").unwrap();
    assert_state_refused(&sandbox, "syncolor.json is damaged");
}

#[test]
fn a_directory_of_another_version_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.start("run -k 2 -n 2 --state state").success();
    let path = sandbox.path("state/syncolor.json");
    let sound: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    for field in ["format", "plan"] {
        let mut manifest = sound.clone();
        manifest[field] = 999.into();
        fs::write(&path, manifest.to_string()).unwrap();
        assert_state_refused(&sandbox, &format!("has {field} version 999"));
    }
}

#[test]
fn a_path_that_cannot_be_a_directory_is_refused() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("file"), "precious").unwrap();
    sandbox.start("run -k 2 -n 3 --state file").refusal("file is not a directory");
    sandbox.start("run -k 2 -n 3 --state file/below").refusal("file/below cannot be used");
    assert_eq!(fs::read(sandbox.path("file")).unwrap(), b"precious");
}

#[test]
fn an_unwritable_directory_is_refused() {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("state")).unwrap();
    fs::set_permissions(sandbox.path("state"), Permissions::from_mode(0o555)).unwrap();
    let mut command = sandbox.line("");
    if rustix::process::geteuid().is_root() {
        // Root can write anywhere, so another user runs a copy that is within its reach. `cp` makes
        // it, since a file that this process had open for writing could be too busy to execute.
        let copy = sandbox.path("syncolor");
        assert!(
            Command::new("cp").arg(command.get_program()).arg(&copy).status().unwrap().success()
        );
        for path in [&copy, &sandbox.path("")] {
            fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
        }
        command = Command::new(copy);
        command.current_dir(sandbox.path("")).uid(NOBODY).gid(NOBODY);
    }
    command.args(["run", "-k", "2", "-n", "3", "--state", "state"]);
    Process::start(&mut command).refusal("state cannot be used: Permission denied");
    assert!(snapshot(&sandbox.path("state")).is_empty());
}
