//! Reads the digraphs of one input, one at a time.

use super::{FileFormat, NamedDigraph, Names, ReadError};
use crate::digraph::{Digraph, MAX_DEGREE, MAX_VERTICES};
use std::io::{BufRead, Lines};

/// The digraphs of one input.
pub struct DigraphReader<R> {
    lines: Option<Lines<R>>,
    from: Option<FileFormat>,
    words: Vec<String>,
    line: usize,
}

impl<R: BufRead> DigraphReader<R> {
    /// Reads `input` in the format `from`, or else in the one that its content shows.
    pub fn new(input: R, from: Option<FileFormat>) -> Self {
        Self { lines: Some(input.lines()), from, words: Vec::new(), line: 0 }
    }

    fn number(&mut self) -> Result<Option<usize>, ReadError> {
        while self.words.is_empty() {
            let Some(text) = self.lines.as_mut().and_then(Lines::next) else { return Ok(None) };
            let text = text.map_err(|error| ReadError::whole(error.to_string()))?;
            self.words = text.split_whitespace().rev().map(String::from).collect();
            self.line += 1;
        }
        let number = self.words.pop().map(|word| word.parse()).transpose();
        number.map_err(|_| ReadError::at(self.line, "a number was expected"))
    }

    fn digraph(&mut self) -> Result<Option<NamedDigraph>, ReadError> {
        let Some(k) = self.number()? else { return Ok(None) };
        let (line, n) = (self.line, self.number()?.unwrap_or(0));
        if k > MAX_DEGREE || n > MAX_VERTICES || self.from.is_some_and(|f| f != FileFormat::Plain) {
            return Err(ReadError::at(line, "only plain digraphs within the limits are read"));
        }
        let short = || ReadError::at(line, "too few targets");
        let targets = (0..k * n).map(|_| self.number()?.ok_or_else(short));
        let digraph = Digraph::new(k, targets.collect::<Result<Vec<_>, _>>()?);
        let digraph = digraph.map_err(|error| ReadError::at(line, error.to_string()))?;
        Ok(Some(NamedDigraph { digraph, names: Names::From(0), line }))
    }
}

impl<R: BufRead> Iterator for DigraphReader<R> {
    type Item = Result<NamedDigraph, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.digraph().inspect_err(|_| (self.lines, self.words) = (None, Vec::new())).transpose()
    }
}
