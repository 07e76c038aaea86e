//! Digraph files: six formats, told apart by their content, read as a stream and written back.
//!
//! Bytes go through `decode` to `text`, `detect` picks a format's parser, and every parser that
//! can meet an irregular digraph ends in `assemble`. Where the text could mean two different
//! digraphs, the result is an error that asks which.

mod assemble;
mod decode;
mod detect;
mod digraph6;
mod dot;
mod edges;
mod error;
mod foreign;
mod lists;
mod matrix;
mod named;
mod plain;
mod reader;
#[cfg(test)]
mod tests;
mod text;
mod words;
mod write;

pub use error::ReadError;
pub use named::{NamedDigraph, Names};
pub use reader::DigraphReader;
pub use write::{DigraphWriter, WriteError, write_automaton_dot};

use std::fmt;
use std::str::FromStr;

/// The longest name of a vertex, in bytes.
const MAX_NAME: usize = 1024;

/// A way to write digraphs as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// `K N`, then `N·K` 0-based targets.
    Plain,
    /// Out-neighbour lists, numbered from 0 or from 1, or a dictionary. Written from 0.
    Lists,
    /// Out-neighbour lists numbered from 0.
    Lists0,
    /// Out-neighbour lists numbered from 1.
    Lists1,
    /// A pair of vertex names a line.
    Edges,
    /// The adjacency matrix of multiplicities.
    Matrix,
    /// Graphviz's language.
    Dot,
    /// nauty's format, which has no parallel edges.
    Digraph6,
}

impl FileFormat {
    /// What the formats are called on the command line, in the order of the variants.
    pub const NAMES: &[&str] =
        &["plain", "lists", "lists0", "lists1", "edges", "matrix", "dot", "digraph6"];

    const ALL: [Self; 8] = [
        Self::Plain,
        Self::Lists,
        Self::Lists0,
        Self::Lists1,
        Self::Edges,
        Self::Matrix,
        Self::Dot,
        Self::Digraph6,
    ];
}

impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}

/// A name that is none of [`FileFormat::NAMES`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formats are {}", FileFormat::NAMES.join(", "))]
#[non_exhaustive]
pub struct UnknownFormat;

impl FromStr for FileFormat {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let named = |format: &Self| Self::NAMES[*format as usize].eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(named).ok_or(UnknownFormat)
    }
}
