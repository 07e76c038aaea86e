//! nauty's digraph6: `&`, the number of vertices, and the adjacency matrix at six bits a character.

use super::assemble::{Row, regular};
use super::text::Text;
use super::words::is_separator;
use super::{NamedDigraph, Names, ReadError, foreign};
use crate::digraph::MAX_VERTICES;
use std::io::BufRead;

const HEADER: &str = ">>digraph6<<";

/// Whether a line starts a digraph6 file, and is not an edge between names that start with `&`.
pub(super) fn starts(line: &str) -> bool {
    let mut words = line.split(|c| c != '|' && is_separator(c)).filter(|word| !word.is_empty());
    line.starts_with(HEADER)
        || line.starts_with('&') && words.nth(1).is_none_or(|word| word.starts_with('#'))
}

/// Reads a line at a time, without holding it.
#[derive(Default)]
pub(super) struct Digraph6 {
    /// Whether the rest of a bad line is still to be skipped.
    lost: bool,
}

impl Digraph6 {
    pub(super) fn next(
        &mut self,
        text: &mut Text<impl BufRead>,
    ) -> Result<Option<NamedDigraph>, ReadError> {
        if std::mem::take(&mut self.lost) {
            text.skip_line();
        }
        text.skip_comments(char::is_whitespace);
        while text.peek() == Some('>') && text.glance().starts_with(HEADER) {
            text.take(HEADER.len() - 1, |_| true);
            text.skip_comments(char::is_whitespace);
        }
        text.peek().map(|_| digraph(text).inspect_err(|_| self.lost = true)).transpose()
    }
}

fn digraph(text: &mut Text<impl BufRead>) -> Result<NamedDigraph, ReadError> {
    let line = text.line();
    if !text.eat('&') {
        let other = foreign::suspected(&text.glance());
        return Err(ReadError::at(line, other.unwrap_or("a digraph6 line starts with &".into())));
    }
    let n = order(text)?.ok_or(ReadError::at(line, "the line has no number of vertices"))?;
    if n > MAX_VERTICES {
        return Err(ReadError::too_many_vertices(line));
    }
    let misfit = |how| ReadError::at(line, format!("line {line} is too {how} for {n} vertices"));
    let mut rows: Vec<Row> = (0..n).map(|_| Row::new(line)).collect();
    for start in (0..n * n).step_by(6) {
        let bits = six_bits(text)?.ok_or_else(|| misfit("short"))?;
        for bit in (0..6).filter(|i| bits & (32 >> i) != 0).map(|i| start + i) {
            if !rows.get_mut(bit / n).ok_or_else(|| misfit("long"))?.add(bit % n, 1) {
                return Err(ReadError::too_many_edges(line, &(bit / n).to_string()));
            }
        }
    }
    text.skip_comments(|c| c != '\n' && c != '|' && is_separator(c));
    if text.peek().is_some_and(|c| c != '\n') {
        return Err(misfit("long"));
    }
    regular(&rows, Names::From(0), line)
}

/// The number of vertices: one character, or `~` and three, or `~~` and six.
fn order(text: &mut Text<impl BufRead>) -> Result<Option<usize>, ReadError> {
    let length = if !text.eat('~') {
        1
    } else if !text.eat('~') {
        3
    } else {
        6
    };
    let mut n: usize = 0;
    for _ in 0..length {
        let Some(bits) = six_bits(text)? else { return Ok(None) };
        n = n.saturating_mul(64).saturating_add(bits);
    }
    Ok(Some(n))
}

fn six_bits(text: &mut Text<impl BufRead>) -> Result<Option<usize>, ReadError> {
    match text.next_if(|c| !c.is_whitespace()) {
        Some(c @ '?'..='~') => Ok(Some(c as usize - 63)),
        Some(c) => Err(ReadError::at(text.line(), format!("{c:?} cannot occur in digraph6"))),
        None => Ok(None),
    }
}
