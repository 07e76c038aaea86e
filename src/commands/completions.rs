//! `syncolor completions`: prints a shell's completion script, made from the arguments' definitions.

use crate::failure::Failure;
use clap_complete::aot::{Bash, Fish, Zsh, generate};
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  syncolor completions bash > ~/.local/share/bash-completion/completions/syncolor
  syncolor completions fish > ~/.config/fish/completions/syncolor.fish")]
pub(crate) struct Args {
    /// The shell that will read the script
    #[arg(value_enum)]
    shell: Shell,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Shell {
    Bash,
    Zsh,
    Fish,
}

pub(crate) fn execute(args: Args, mut program: clap::Command) -> Result<(), Failure> {
    // `generate` panics if it cannot write, so it is not given standard output.
    let (name, mut script) = (program.get_name().to_owned(), Vec::new());
    match args.shell {
        Shell::Bash => generate(Bash, &mut program, name, &mut script),
        Shell::Zsh => generate(Zsh, &mut program, name, &mut script),
        Shell::Fish => generate(Fish, &mut program, name, &mut script),
    }
    io::stdout().write_all(&script).map_err(Failure::output)
}
