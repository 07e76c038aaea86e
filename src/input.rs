//! The digraphs that a command is given: opens the files, and says where each digraph came from.

use crate::failure::Failure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};
use syncolor_engine::{DigraphReader, FileFormat, NamedDigraph};

/// Where to read digraphs, and what to do about bad ones.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// Files of digraphs; `-` or none for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format of the files [default: found from their content]
    #[arg(long, value_name = "FORMAT", value_parser = file_format(), ignore_case = true)]
    from: Option<FileFormat>,
    /// Report each bad digraph and answer the rest
    #[arg(long)]
    keep_going: bool,
}

/// Parses the value of `--from` or `--to`.
pub(crate) fn file_format() -> impl TypedValueParser<Value = FileFormat> {
    PossibleValuesParser::new(FileFormat::NAMES).try_map(|name| name.parse::<FileFormat>())
}

/// A place in the input. It shows as `file:line`.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    file: String,
    line: Option<usize>,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

impl InputArgs {
    /// Calls `visit` on each digraph as soon as it is read.
    ///
    /// The first failure, of reading or of `visit`, ends it. Under `--keep-going` only a fatal one
    /// does: the others are printed as they come, and the exit code is the highest of them all.
    pub(crate) fn for_each(
        &self,
        mut visit: impl FnMut(&Source, &NamedDigraph) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.files.is_empty() && io::stdin().is_terminal() {
            return Err(Failure::input("name a file of digraphs, pipe some in, or give - to type"));
        }
        let mut worst: Option<Failure> = None;
        let mut settle = |outcome: Result<(), Failure>| {
            let Err(failure) = outcome else { return Ok(()) };
            let failure = failure.after(worst.take());
            if !self.keep_going || failure.is_fatal() {
                return Err(failure);
            }
            worst = Some(failure.printed());
            Ok(())
        };
        let standard_input = [PathBuf::from("-")];
        for path in if self.files.is_empty() { &standard_input[..] } else { &self.files } {
            let (file, input) = open(path);
            let mut source = Source { file, line: None };
            let input = match input {
                Ok(input) => input,
                Err(error) => {
                    settle(Err(Failure::input(format!("{source}: {error}"))))?;
                    continue;
                }
            };
            for read in DigraphReader::new(input, self.from) {
                source.line = read.as_ref().map_or_else(|bad| bad.line(), |good| Some(good.line));
                let read = read.map_err(|error| Failure::input(format!("{source}: {error}")));
                settle(read.and_then(|digraph| visit(&source, &digraph)))?;
            }
        }
        worst.map_or(Ok(()), Err)
    }
}

/// The name to show for a path, and its content.
fn open(path: &Path) -> (String, io::Result<Box<dyn BufRead>>) {
    if path.as_os_str() == "-" {
        return ("<stdin>".into(), Ok(Box::new(io::stdin().lock())));
    }
    (path.display().to_string(), File::open(path).map(|file| Box::new(BufReader::new(file)) as _))
}
