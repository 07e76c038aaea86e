//! How a command fails: with one line on standard error, and an exit code that tells why.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use syncolor_proto::printable;

/// Why a command did not succeed.
#[derive(Debug)]
pub(crate) struct Failure {
    code: u8,
    message: String,
}

impl Failure {
    /// The command could not do its work. Exit 1.
    pub(crate) fn run(why: impl Display) -> Self {
        Self { code: 1, message: format!("error: {why}") }
    }

    /// The arguments or the input are bad, and nothing was changed. Exit 2.
    pub(crate) fn input(why: impl Display) -> Self {
        Self { code: 2, message: format!("error: {why}") }
    }

    /// The signal of this number stopped the command. Exit 128 plus the number.
    pub(crate) fn interrupted(signal: u8) -> Self {
        Self { code: 128 + signal, message: "interrupted".into() }
    }

    /// Adds something that the user should know.
    pub(crate) fn note(self, note: impl Display) -> Self {
        Self { message: format!("{}; {note}", self.message), ..self }
    }

    /// Prints the line and returns the exit code.
    pub(crate) fn report(self) -> ExitCode {
        // With standard error gone, the code is all that is left to tell.
        let _ = writeln!(io::stderr(), "{}", printable(&self.message));
        ExitCode::from(self.code)
    }
}
