//! Results as they go to standard output. Each kind of result is laid out as JSON or as tables, and
//! a renderer gives the tables their look.

mod colorings;
mod counts;
mod csv;
mod evidence;
mod json;
mod latex;
mod markdown;
mod paper;
mod status;
mod structure;
mod table;
mod text;

pub(crate) use colorings::ColoringWriter;
pub(crate) use counts::CountWriter;
pub(crate) use json::Record;
pub(crate) use paper::describe_job;
pub(crate) use status::write_status;
pub(crate) use structure::describe_structure;

use serde::Serialize;
use std::io::{self, Write};
use syncolor_engine::Summary;
use table::{Renderer, Table};

/// The form of a command's results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns, to read
    #[default]
    Table,
    /// One JSON object a line, to process
    Json,
    /// Comma-separated values under one header
    Csv,
    /// Markdown tables
    Markdown,
    /// LaTeX tabulars
    Latex,
}

impl Format {
    /// What renders this format's tables. JSON has none.
    fn renderer(self) -> Option<Box<dyn Renderer>> {
        match self {
            Self::Table => Some(Box::<text::Text>::default()),
            Self::Json => None,
            Self::Csv => Some(Box::new(csv::Csv)),
            Self::Markdown => Some(Box::new(markdown::Markdown)),
            Self::Latex => Some(Box::new(latex::Latex)),
        }
    }

    /// The tables in this format, unless it is JSON.
    fn render(self, tables: &[Table]) -> Option<String> {
        if self == Self::Csv && tables.len() > 1 {
            return Some(csv::joined(tables));
        }
        let mut renderer = self.renderer()?;
        Some(Vec::from_iter(tables.iter().map(|table| renderer.whole(table))).join("\n"))
    }
}

/// Writes the results of some jobs, in the order given.
pub(crate) fn write_summaries(
    out: &mut impl Write,
    format: Format,
    summaries: &[Summary],
) -> io::Result<()> {
    match format.render(&paper::tables(summaries)) {
        Some(text) => out.write_all(text.as_bytes()),
        None => json::write(out, summaries),
    }
}

/// Writes the overviews, the evidence on the conjectures and, unless `brief`, every histogram.
pub(crate) fn write_report(
    out: &mut impl Write,
    format: Format,
    summaries: &[Summary],
    brief: bool,
) -> io::Result<()> {
    let mut tables = paper::overviews(summaries);
    tables.extend(evidence::tables(summaries));
    let shown = summaries.iter().filter(|summary| !brief && !summary.tally.bins.is_empty());
    tables.extend(shown.map(|summary| paper::named_histogram(summary, format == Format::Csv)));
    match format.render(&tables) {
        Some(text) => out.write_all(text.as_bytes()),
        None => json::write(out, summaries),
    }
}

fn write_json_line(out: &mut impl Write, object: &impl Serialize) -> io::Result<()> {
    out.write_all((serde_json::to_string(object)? + "\n").as_bytes())
}

#[cfg(test)]
mod tests;
