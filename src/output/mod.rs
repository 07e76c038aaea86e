//! Results as they go to standard output.

mod json;
mod paper;
mod table;
mod text;

use std::io::{self, Write};
use syncolor_engine::Summary;

/// The form of a command's results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns, to read
    #[default]
    Table,
    /// One JSON object a line, to process
    Json,
}

/// Writes the results of some jobs, in the order given.
pub(crate) fn write_summaries(
    out: &mut impl Write,
    format: Format,
    summaries: &[Summary],
) -> io::Result<()> {
    match format {
        Format::Table => text::write(out, &paper::tables(summaries)),
        Format::Json => json::write(out, summaries),
    }
}

#[cfg(test)]
mod tests;
