//! Digraphs in brackets: out-neighbour lists, dictionaries, nested matrices and lists of edges.
//!
//! Nested lists may be numbered from 0 or from 1, or be a matrix. One reading holds for a whole
//! file, so each digraph narrows the choice, and one that leaves it open waits for those after it.

mod lexer;
mod parser;
mod readings;

use super::text::{Text, WINDOW};
use super::{FileFormat, NamedDigraph, ReadError};
use FileFormat::{Edges, Lists0, Lists1, Matrix};
use parser::{Form, Parsed, Parser};
use std::collections::VecDeque;
use std::io::BufRead;

/// Whether a line starts with brackets, perhaps after `name =` or `name(`.
pub(super) fn starts(line: &str) -> bool {
    let is_name = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut rest = line;
    if let Some((name, value)) = line.split_once('=')
        && name.trim_end_matches([':', ' ']).chars().all(is_name)
    {
        rest = value.trim_start();
        if rest.is_empty() {
            return true;
        }
    }
    if let Some(arguments) = rest.trim_start_matches(is_name).strip_prefix('(')
        && arguments.trim_start().starts_with(['[', '{'])
    {
        return true;
    }
    // `(0,1) (1,0)` and `{a,b} {b}` are edges between names that have brackets.
    let Some(inside) = rest.strip_prefix(['[', '{', '(']) else { return false };
    let Some((group, after)) = inside.split_once([']', '}', ')']) else { return true };
    let after = after.trim_start_matches(super::words::is_separator);
    group.contains(['[', '{', '(']) || after.is_empty() || after.starts_with('#')
}

pub(super) struct Lists {
    parser: Parser,
    /// The readings that the digraphs so far have left open.
    open: Vec<FileFormat>,
    /// Whether those digraphs, and not the user, ruled a reading out.
    narrowed: bool,
    /// What was parsed ahead in order to choose a reading.
    ahead: VecDeque<Result<Parsed, ReadError>>,
    looked_ahead: bool,
}

impl Lists {
    pub(super) fn new(from: Option<FileFormat>) -> Self {
        let open = match from {
            None => vec![Lists0, Lists1, Matrix, Edges],
            Some(FileFormat::Lists) => vec![Lists0, Lists1],
            Some(format) => vec![format],
        };
        let (parser, ahead) = Default::default();
        Self { parser, open, narrowed: false, ahead, looked_ahead: false }
    }

    pub(super) fn next(
        &mut self,
        text: &mut Text<impl BufRead>,
    ) -> Result<Option<NamedDigraph>, ReadError> {
        let next = self.ahead.pop_front().or_else(|| self.parser.next(text).transpose());
        let Some(parsed) = next.transpose()? else { return Ok(None) };
        if let Form::Dictionary(entries) = &parsed.value.form {
            return readings::dictionary(entries, parsed.value.line).map(Some);
        }
        let mut fits = self.narrow(&parsed);
        if differ(&fits) && !std::mem::replace(&mut self.looked_ahead, true) {
            self.look_ahead(text);
            fits.retain(|(format, _)| self.open.contains(format));
        }
        if differ(&fits) {
            let formats: Vec<FileFormat> = fits.iter().map(|(format, _)| *format).collect();
            return Err(ReadError::ambiguous(parsed.value.line, &formats));
        }
        match fits.into_iter().next() {
            Some((format, read)) if format != Edges => Ok(Some(read)),
            // This asks about a third item, which `narrow` passed over.
            Some(_) => readings::nested(&parsed.value, Edges).map(Some),
            None => self.likeliest(&parsed).map(Some),
        }
    }

    /// The open readings under which this is a digraph. If there are any, only they stay open.
    fn narrow(&mut self, parsed: &Parsed) -> Vec<(FileFormat, NamedDigraph)> {
        let is_only = self.open.len() == 1 && !self.narrowed;
        let read = |&format: &FileFormat| {
            let read = match format {
                _ if !is_only && parsed.declared.is_some_and(|only| only != format) => return None,
                Edges if !is_only && !readings::are_tuples(&parsed.value) => return None,
                Edges => readings::pairs(&parsed.value),
                _ => readings::nested(&parsed.value, format),
            };
            Some((format, read.ok()?))
        };
        let fits: Vec<_> = self.open.iter().filter_map(read).collect();
        if (1..self.open.len()).contains(&fits.len()) {
            self.open = fits.iter().map(|(format, _)| *format).collect();
            self.narrowed = true;
        }
        fits
    }

    fn look_ahead(&mut self, text: &mut Text<impl BufRead>) {
        // A value takes some four bytes of text.
        let mut room = WINDOW / 4;
        while self.open.len() > 1 && room > 0 {
            let Some(next) = self.parser.next(text).transpose() else { break };
            room = room.saturating_sub(next.as_ref().map_or(0, |parsed| parsed.size) + 1);
            if let Ok(parsed) = &next {
                self.narrow(parsed);
            }
            self.ahead.push_back(next);
        }
    }

    /// The error of lists that fit no open reading.
    fn likeliest(&self, parsed: &Parsed) -> Result<NamedDigraph, ReadError> {
        let likeliest = parsed.declared.unwrap_or_else(|| readings::likeliest(&parsed.value));
        if self.open.contains(&likeliest) {
            return readings::nested(&parsed.value, likeliest);
        }
        let format = self.open[0];
        let conflict = ReadError::at(parsed.value.line, format!("this is marked as {likeliest}"));
        let error = readings::nested(&parsed.value, format).err().unwrap_or(conflict);
        let why = if self.narrowed { "like the digraphs before it" } else { "as --from says" };
        Err(error.note(format!("it is read as {format}, {why}")))
    }
}

fn differ(fits: &[(FileFormat, NamedDigraph)]) -> bool {
    fits.windows(2).any(|pair| pair[0].1.digraph != pair[1].1.digraph)
}
