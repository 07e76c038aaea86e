//! Reads the digraphs of one input, one at a time, with the parser for its format.

use super::detect::detect;
use super::digraph6::Digraph6;
use super::dot::Dot;
use super::lists::{self, Lists};
use super::matrix::Matrix;
use super::plain::{self, Plain};
use super::text::Text;
use super::words::is_separator;
use super::{FileFormat, NamedDigraph, ReadError, edges, foreign};
use std::io::BufRead;

/// The digraphs of one input, in memory that does not grow with their number.
///
/// After a bad digraph it goes on to the next, where the format shows where that starts. An input
/// without any digraph gives one error.
pub struct DigraphReader<R> {
    text: Text<R>,
    state: State,
}

enum State {
    Unopened(Option<FileFormat>),
    Plain(Plain),
    Lists(Lists),
    Edges,
    Matrix,
    Dot(Dot),
    Digraph6(Digraph6),
    Finished,
}

type Read = Result<Option<NamedDigraph>, ReadError>;

impl<R: BufRead> DigraphReader<R> {
    /// Reads `input` in the format `from`, or else in the one that its content shows.
    pub fn new(input: R, from: Option<FileFormat>) -> Self {
        Self { text: Text::new(input), state: State::Unopened(from) }
    }

    fn read(&mut self) -> Read {
        let text = &mut self.text;
        match &mut self.state {
            State::Plain(plain) => plain.next(text),
            State::Lists(lists) => lists.next(text),
            State::Dot(dot) => dot.next(text),
            State::Digraph6(digraph6) => digraph6.next(text),
            once => match std::mem::replace(once, State::Finished) {
                State::Unopened(from) => self.open(from),
                State::Edges => edges::read(text).map(Some),
                State::Matrix => Matrix::read(text)?.digraph().map(Some),
                _ => Ok(None),
            },
        }
    }

    /// Chooses the parser, and reads the first digraph.
    fn open(&mut self, from: Option<FileFormat>) -> Read {
        let text = &mut self.text;
        let no_digraph = || ReadError::whole("there is no digraph in it");
        let first = first_line(text, from.is_none())?.ok_or_else(no_digraph)?;
        let line = text.line();
        if let Some(other) = foreign::declared(&first) {
            return Err(ReadError::at(line, other));
        }
        let (format, note) = from.map_or_else(|| detect(text), |from| Ok((from, None)))?;
        self.state = match format {
            FileFormat::Plain => {
                plain::skip_titles(text);
                State::Plain(Plain::default())
            }
            FileFormat::Edges if !lists::starts(&first) => State::Edges,
            FileFormat::Matrix if !lists::starts(&first) => State::Matrix,
            FileFormat::Dot => State::Dot(Dot::default()),
            FileFormat::Digraph6 => State::Digraph6(Digraph6::default()),
            _ => State::Lists(Lists::new(from)),
        };
        match (self.read(), foreign::suspected(&first), note) {
            (Ok(None), ..) => Err(no_digraph()),
            (Err(_), Some(other), _) if format != FileFormat::Digraph6 => {
                self.state = State::Finished;
                Err(ReadError::at(line, other))
            }
            (Err(error), _, Some(note)) => Err(error.note(note)),
            (read, ..) => read,
        }
    }
}

/// Skips comments, empty rows and Excel's `sep=;`, and shows the start of the line after them.
fn first_line(text: &mut Text<impl BufRead>, detects: bool) -> Result<Option<String>, ReadError> {
    loop {
        text.skip(|c| c == ' ' || c == '\n');
        if text.peek().is_none() {
            return Ok(None);
        }
        let line = text.glance();
        if let Some(other) = foreign::commented(&line).filter(|_| detects) {
            return Err(ReadError::at(text.line(), other));
        }
        let content = line.trim_start_matches(is_separator);
        let is_comment = line.trim_start().starts_with('#') || line.starts_with("// ");
        if is_comment || line.trim_end_matches(is_separator) == "sep=" {
            text.skip_line();
        } else if content.is_empty() {
            text.take(line.len() - 1, |_| true);
        } else {
            return Ok(Some(line.trim().into()));
        }
    }
}

impl<R: BufRead> Iterator for DigraphReader<R> {
    type Item = Result<NamedDigraph, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.read();
        let Some(fault) = self.text.fault() else { return read.transpose() };
        self.state = State::Finished;
        Some(Err(fault))
    }
}
