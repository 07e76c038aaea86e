//! What the binary says about itself.

use crate::common::Sandbox;
use std::process::Command;

#[test]
fn the_version_is_the_package_s() {
    let stdout = Sandbox::new().succeed(&["--version"]);
    assert_eq!(stdout.trim(), concat!("syncolor ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn bash_completes_commands_options_and_values() {
    let script = Sandbox::new().succeed(&["completions", "bash"]);
    for (typed, expected) in
        [("ver", "verify"), ("worker --gi", "--give-up"), ("run --format la", "latex")]
    {
        let press_tab = format!(
            r#"{script}
            COMP_WORDS=(syncolor {typed})
            COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _syncolor syncolor "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        let output = Command::new("bash").args(["-c", &press_tab]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), expected, "after {typed}");
    }
}

#[test]
fn zsh_and_fish_get_scripts_of_their_own() {
    let sandbox = Sandbox::new();
    assert!(sandbox.succeed(&["completions", "zsh"]).starts_with("#compdef syncolor"));
    assert!(sandbox.succeed(&["completions", "fish"]).contains("complete -c syncolor"));
}
