//! Finds the format of a text from its start.
//!
//! DOT, digraph6 and brackets show in the syntax. Plain, edges and matrix rows can all be lines of
//! numbers, so each is tried, and one is taken only if no other gives a different digraph.

use super::edges::{self, Cells};
use super::matrix::{Matrix, is_numbering};
use super::plain::{self, Plain};
use super::text::{Text, WINDOW};
use super::words::{is_number, is_numbers, whole, words};
use super::{FileFormat, ReadError, digraph6, dot, lists};
use crate::digraph::{Digraph, MAX_DEGREE};
use std::io::BufRead;

/// A format, and if it is only the likeliest of some that all fail, a note for its error.
type Choice = (FileFormat, Option<String>);

/// Chooses a format. All that has brackets is [`FileFormat::Lists`].
pub(super) fn detect<R: BufRead>(text: &mut Text<R>) -> Result<Choice, ReadError> {
    let first = text.glance();
    let first = first.trim_start();
    let by_syntax = match () {
        () if digraph6::starts(first) => FileFormat::Digraph6,
        () if lists::starts(first) => FileFormat::Lists,
        () if text.trial(dot::starts).0 => FileFormat::Dot,
        () if text.trial(edges::has_header).0 => FileFormat::Edges,
        () => return by_trial(text),
    };
    Ok((by_syntax, None))
}

fn by_trial<R: BufRead>(text: &mut Text<R>) -> Result<Choice, ReadError> {
    let shape = text.trial(Shape::of).0;
    // Deciding here answers a slow pipe's first digraph as soon as it comes.
    if shape.first.len() == 2
        && shape.is_ragged_numbers
        && (1..=MAX_DEGREE).contains(&shape.first[0])
    {
        return Ok((FileFormat::Plain, None));
    }
    let (matrix, matrix_is_cut) = text.trial(Matrix::read);
    let is_square = matrix.is_ok();
    let (edges, edges_are_cut) = text.trial(edges::read);
    let (plain, plain_is_cut) = text.trial(Plain::check);
    let trials = [
        (FileFormat::Plain, plain.ok(), plain_is_cut),
        (FileFormat::Edges, edges.ok().map(|read| Some(read.digraph)), edges_are_cut),
        (
            FileFormat::Matrix,
            matrix.and_then(Matrix::digraph).ok().map(|read| Some(read.digraph)),
            matrix_is_cut,
        ),
    ];
    // A reading that ran out of window has met no fault so far, and its digraph is not known.
    let (formats, digraphs): (Vec<FileFormat>, Vec<Option<Digraph>>) = trials
        .into_iter()
        .filter_map(|(format, read, is_cut)| Some((format, if is_cut { None } else { read? })))
        .filter(|(format, _)| *format == FileFormat::Plain || !shape.is_one_long_line)
        .unzip();
    if digraphs.windows(2).any(|pair| pair[0].is_none() || pair[0] != pair[1]) {
        return Err(ReadError::ambiguous(text.line(), &formats));
    }
    Ok(formats.first().map_or_else(|| likeliest(text, &shape, is_square), |&only| (only, None)))
}

/// The format whose error says the most about a text that fits none.
fn likeliest<R: BufRead>(text: &mut Text<R>, shape: &Shape, is_square: bool) -> Choice {
    let read_as =
        |format| (format, Some(format!("it is read as {format}, unless --from is given")));
    let width = shape.width.filter(|_| shape.lines > 1);
    match shape.first[..] {
        _ if is_numbering(&shape.first) && shape.is_ragged_numbers => read_as(FileFormat::Matrix),
        [k, n, ref targets @ ..] if k > 0 && k.checked_mul(n) == Some(targets.len()) => {
            (FileFormat::Plain, None)
        }
        [k, _] if shape.width == Some(2) && (1..=MAX_DEGREE).contains(&k) && shape.is_numbers => {
            let (error, _) = text.trial(|text| {
                plain::skip_titles(text);
                let mut plain = Plain::default();
                std::iter::from_fn(|| plain.next(text).transpose()).find_map(Result::err)
            });
            let note = |error| format!("that is as edges, and with --from plain, {error}");
            (FileFormat::Edges, error.map(note))
        }
        _ if shape.width == Some(2) => (FileFormat::Edges, None),
        _ if is_square && shape.lines > 1 => read_as(FileFormat::Matrix),
        _ if width == Some(3) => (FileFormat::Edges, None),
        _ if width.is_some() && shape.is_numbers => read_as(FileFormat::Matrix),
        [_, _, ..] if !shape.has_data => read_as(FileFormat::Plain),
        _ => (FileFormat::Edges, None),
    }
}

/// What the lines under any titles look like, up to the first that breaks their pattern.
#[derive(Default)]
struct Shape {
    /// The whole numbers that the first line starts with.
    first: Vec<usize>,
    lines: usize,
    /// How many cells each line has, if all have as many.
    width: Option<usize>,
    is_numbers: bool,
    /// Whether they are lines of numbers, but not of one length.
    is_ragged_numbers: bool,
    /// Whether a line has networkx's edge data.
    has_data: bool,
    /// Whether the first line is too long to be an edge or a row.
    is_one_long_line: bool,
}

impl Shape {
    fn of(text: &mut Text<impl BufRead>) -> Self {
        plain::skip_titles(text);
        let mut shape = Self { is_numbers: true, ..Self::default() };
        while let Ok(Some((number, line))) = text.content_line() {
            let mut width = words(&line).count();
            if !is_numbers(&line) {
                let Ok(cells) = Cells::split(&line, number) else { break };
                shape.has_data |= line.contains('{');
                shape.is_numbers = false;
                width = cells.filled().count();
            }
            shape.lines += 1;
            if shape.lines == 1 {
                shape.first = words(&line).map_while(whole).collect();
                shape.is_one_long_line =
                    line.len() > WINDOW / 2 && words(&line).next().is_some_and(is_number);
                shape.width = Some(width);
            } else if shape.width != Some(width) {
                // The window may end in the middle of a line.
                if text.is_at_horizon() {
                    break;
                }
                (shape.width, shape.is_ragged_numbers) = (None, shape.is_numbers);
                break;
            }
        }
        shape
    }
}
