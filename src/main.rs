//! The `syncolor` command line.

mod output;

use clap::Parser;

/// Counts the synchronizing colorings of digraphs.
#[derive(Parser)]
#[command(version, arg_required_else_help = true)]
struct Cli {}

fn main() {
    Cli::parse();
}
