//! An edge list: a pair of vertex names a line, perhaps under titles and a header.
//!
//! A header in known words says which column is which. Without one, a line at the top is skipped
//! only if it cannot be an edge: nothing else mentions its words, so its target has no way out.

mod cells;
mod columns;

pub(super) use cells::Cells;
pub(super) use columns::{Role, datum, is_header, letters, multiplicity, role};

use super::assemble::Builder;
use super::text::Text;
use super::words::{MAX_TITLES, is_number, is_numbers};
use super::{NamedDigraph, ReadError};
use columns::Columns;
use std::io::BufRead;

struct Line {
    number: usize,
    content: String,
    cells: Cells,
}

fn next_line(
    text: &mut Text<impl BufRead>,
    delimiter: Option<char>,
) -> Result<Option<Line>, ReadError> {
    let Some((number, content)) = text.content_line()? else { return Ok(None) };
    Ok(Some(Line { number, cells: Cells::split_preferring(delimiter, &content, number)?, content }))
}

/// The lines that may be titles or a header, and at least the first that may not.
fn top(text: &mut Text<impl BufRead>) -> Result<Vec<Line>, ReadError> {
    let mut top = Vec::new();
    while let Some(line) = next_line(text, None)? {
        let is_data = is_numbers(&line.content) || line.cells.filled().all(is_number);
        let is_last = top.len() == MAX_TITLES || is_data;
        top.push(line);
        if is_last {
            break;
        }
    }
    Ok(top)
}

/// Where the header is, unless the line's words are vertices: `head tail` may be an edge.
fn header(top: &[Line]) -> Option<usize> {
    let at = top.iter().position(|line| is_header(&line.cells))?;
    let others = || top.iter().enumerate().filter(|&(i, _)| i != at).map(|(_, line)| &line.cells);
    let is_vertex = |word| {
        others().any(|cells| {
            let is_edge = cells.cells.len() == 2 && cells.cells != top[at].cells.cells;
            is_edge && cells.delimiter == top[at].cells.delimiter && cells.cells[0] == word
        })
    };
    let cells = &top[at].cells.cells;
    (cells.len() > 2 || !is_vertex(cells[1].as_str())).then_some(at)
}

/// Whether the text starts with an edge list's header, perhaps under titles.
pub(super) fn has_header(text: &mut Text<impl BufRead>) -> bool {
    top(text).is_ok_and(|top| header(&top).is_some())
}

/// Reads all the text.
pub(super) fn read(text: &mut Text<impl BufRead>) -> Result<NamedDigraph, ReadError> {
    let mut top = top(text)?;
    let header = header(&top);
    let delimiter = header.map(|at| top[at].cells.delimiter);
    let mut list = List { builder: Builder::default(), columns: Columns::default() };
    if let Some(at) = header {
        list.columns = Columns::from_header(&top[at].cells, top[at].number)?;
        for row in &mut top[at + 1..] {
            row.cells = Cells::split_preferring(delimiter, &row.content, row.number)?;
        }
    }
    // The top is added last, since it takes all the other names to tell a title from an edge.
    let rest = list.add_rest(text, delimiter);
    let skipped = header.map_or_else(|| list.titles(&top), |at| at + 1);
    let (titles, edges) = top.split_at(skipped);
    edges.iter().try_for_each(|line| list.columns.edges(&line.cells, line.number).map(drop))?;
    rest?;
    edges.iter().try_for_each(|line| list.add(line))?;
    for title in titles.iter().take(header.unwrap_or(0)) {
        if title.cells.filled().take(2).filter(|word| list.builder.has(word)).count() == 2 {
            return Err(ReadError::at(title.number, "this edge is above the header"));
        }
    }
    let line = edges.first().or(titles.last()).map_or(1, |line| line.number);
    let may_be_header =
        header.is_none() && edges.first().is_some_and(|first| !first.cells.filled().any(is_number));
    list.builder.finish(line).map_err(|error| match error.line() == Some(line) && may_be_header {
        true => error.note("if this line is a header, call the columns source and target"),
        false => error,
    })
}

struct List {
    builder: Builder,
    columns: Columns,
}

impl List {
    fn add(&mut self, line: &Line) -> Result<(), ReadError> {
        let (ends, count) = self.columns.edges(&line.cells, line.number)?;
        self.builder.edges(ends, count, line.number)
    }

    fn add_rest(
        &mut self,
        text: &mut Text<impl BufRead>,
        delimiter: Option<char>,
    ) -> Result<(), ReadError> {
        while let Some(line) = next_line(text, delimiter)? {
            self.add(&line)?;
        }
        Ok(())
    }

    /// How many lines of the top are titles, or a header in words that we do not know.
    fn titles(&self, top: &[Line]) -> usize {
        let Some((last, above)) = top.split_last() else { return 0 };
        let is_numbered = last.cells.filled().all(is_number);
        let mut has_header = false;
        for (at, line) in above.iter().enumerate() {
            let words: Vec<&str> = line.cells.filled().take(2).collect();
            let below = top[at + 1..].iter().filter(|line| line.cells.filled().count() == 2);
            let mut names = self.builder.names().chain(below.flat_map(|line| line.cells.filled()));
            let is_pair = line.cells.filled().count() == 2;
            let is_like_data = is_pair && line.cells.delimiter == last.cells.delimiter;
            let is_edge = line.cells.data.is_some()
                || is_pair && (words[0] == words[1] || words[0].contains('='))
                || is_like_data && has_header && !is_numbered
                || names.any(|name| words.iter().any(|word| is_akin(word, name)));
            if is_edge {
                return at;
            }
            has_header |= is_like_data;
        }
        // Lines of which none is an edge are better reported from the first.
        if last.cells.filled().count() == 2 { above.len() } else { 0 }
    }
}

/// Whether a word is this name, or looks like one of its kind: `q7` and `q0`, or `x` and `a`.
fn is_akin(word: &str, name: &str) -> bool {
    let stem = |text| str::trim_end_matches(text, |c: char| c.is_ascii_digit());
    let is_letter = |text: &str| text.chars().count() == 1 && !is_number(text);
    stem(word) == stem(name) || is_letter(word) && is_letter(name) && !matches!(word, "u" | "v")
}
