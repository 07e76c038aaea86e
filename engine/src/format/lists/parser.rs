//! Parses nested lists and dictionaries into values, one digraph's worth at a time.

use super::lexer::{Kind, Token, token};
use crate::digraph::{MAX_DEGREE, MAX_VERTICES};
use crate::format::error::shown;
use crate::format::text::Text;
use crate::format::words::whole;
use crate::format::{FileFormat, ReadError};
use std::collections::VecDeque;
use std::io::BufRead;

const MAX_DEPTH: usize = 16;
/// The longest list is that of a digraph's edges.
const MAX_LENGTH: usize = MAX_VERTICES * MAX_DEGREE;
/// Enough for the wordiest form of the largest digraph.
const MAX_VALUES: usize = 8 * MAX_LENGTH;

pub(super) struct Value {
    pub(super) line: usize,
    pub(super) form: Form,
}

pub(super) enum Form {
    Atom(String),
    List(List),
    Dictionary(Vec<(String, Value)>),
}

pub(super) struct List {
    pub(super) bracket: char,
    pub(super) length: usize,
    /// The items and their positions, but for zeros past [`MAX_DEGREE`]: large matrices are sparse.
    pub(super) items: Vec<(usize, Value)>,
}

impl List {
    fn new(bracket: char) -> Self {
        Self { bracket, length: 0, items: Vec::new() }
    }

    /// Adds an item, and tells whether it takes room.
    fn push(&mut self, item: Value) -> bool {
        let is_kept = self.length < MAX_DEGREE || item.atom().and_then(whole) != Some(0);
        if is_kept {
            self.items.push((self.length, item));
        }
        self.length += 1;
        is_kept
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.items.iter().map(|(_, value)| value)
    }
}

impl Value {
    pub(super) fn atom(&self) -> Option<&str> {
        if let Form::Atom(text) = &self.form { Some(text) } else { None }
    }

    pub(super) fn list(&self) -> Option<&List> {
        if let Form::List(list) = &self.form { Some(list) } else { None }
    }
}

/// What should be one digraph.
pub(super) struct Parsed {
    pub(super) value: Value,
    /// The format that its wrapping declares, as `Matrix(...)` does.
    pub(super) declared: Option<FileFormat>,
    /// How many values it holds.
    pub(super) size: usize,
}

#[derive(Default)]
pub(super) struct Parser {
    ahead: VecDeque<Token>,
    /// The line of the open bracket of a list of digraphs.
    outer: Option<usize>,
    /// Whether the rest of something malformed is still to be skipped.
    lost: bool,
}

impl Parser {
    pub(super) fn next(
        &mut self,
        text: &mut Text<impl BufRead>,
    ) -> Result<Option<Parsed>, ReadError> {
        let mut scan = Scan { parser: self, text, size: 0, declared: None, has_commas: false };
        if std::mem::take(&mut scan.parser.lost) {
            while scan.peek(0).kind != Kind::End && !scan.starts_afresh() {
                scan.take();
            }
        }
        let value = scan.digraph().inspect_err(|_| scan.parser.lost = true)?;
        Ok(value.map(|value| Parsed { value, declared: scan.declared, size: scan.size }))
    }
}

struct Scan<'a, R> {
    parser: &'a mut Parser,
    text: &'a mut Text<R>,
    size: usize,
    declared: Option<FileFormat>,
    has_commas: bool,
}

impl<R: BufRead> Scan<'_, R> {
    fn peek(&mut self, at: usize) -> &Token {
        while self.parser.ahead.len() <= at {
            self.parser.ahead.push_back(token(self.text));
        }
        &self.parser.ahead[at]
    }

    fn take(&mut self) -> Token {
        self.parser.ahead.pop_front().unwrap_or_else(|| token(self.text))
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        self.peek(0).kind == *kind && self.parser.ahead.pop_front().is_some()
    }

    fn opens(&mut self, at: usize) -> bool {
        matches!(self.peek(at).kind, Kind::Open(_))
    }

    /// Whether nested lists or a dictionary start here.
    fn opens_digraph(&mut self, at: usize) -> bool {
        self.opens(at)
            && (self.opens(at + 1)
                || self.peek(at).kind == Kind::Open('{')
                    && self.peek(at + 2).kind == Kind::Mark(':'))
    }

    fn starts_afresh(&mut self) -> bool {
        self.peek(0).at_margin && self.opens_digraph(0)
    }

    fn digraph(&mut self) -> Result<Option<Value>, ReadError> {
        loop {
            let Token { kind, line, .. } = self.peek(0).clone();
            match kind {
                Kind::End => return self.parser.outer.take().map(unclosed).map_or(Ok(None), Err),
                Kind::Mark(',' | ';') => {}
                Kind::Word(_) if self.peek(1).kind == Kind::Mark('=') => drop(self.take()),
                Kind::Close(_) if self.parser.outer.take().is_some() => {}
                Kind::Open(_) if self.parser.outer.is_none() && self.opens_digraph(1) => {
                    self.parser.outer = Some(line);
                }
                Kind::Open('[') if !self.opens(1) => return self.bare_rows(line).map(Some),
                _ => return self.value(0).map(Some),
            }
            self.take();
        }
    }

    /// Rows with no brackets around them all. Without commas, that is how Sage prints a matrix.
    fn bare_rows(&mut self, line: usize) -> Result<Value, ReadError> {
        let mut rows = List::new('[');
        while self.peek(0).kind == Kind::Open('[') && !self.opens(1) {
            let row = self.value(1)?;
            self.push(&mut rows, row)?;
        }
        if !self.has_commas && rows.values().all(|row| row.list().is_some_and(|r| r.length > 1)) {
            self.declared = Some(FileFormat::Matrix);
        }
        Ok(Value { line, form: Form::List(rows) })
    }

    fn value(&mut self, depth: usize) -> Result<Value, ReadError> {
        let Token { kind, line, .. } = self.take();
        if depth > MAX_DEPTH {
            let why = format!("brackets are nested past the limit of {MAX_DEPTH}");
            return Err(ReadError::at(line, why));
        }
        let misplaced = |what: &str| Err(ReadError::at(line, format!("{what} is out of place")));
        let form = match kind {
            Kind::Word(name) if self.eat(&Kind::Open('(')) => return self.call(&name, line, depth),
            Kind::Word(word) | Kind::Quoted(word) if depth == 0 => return misplaced(&shown(&word)),
            Kind::Word(word) | Kind::Quoted(word) => Form::Atom(word),
            Kind::Open('{') if self.is_dictionary() => self.dictionary(line, depth)?,
            Kind::Open(bracket) => Form::List(self.list(bracket, line, depth)?),
            Kind::Close(c) | Kind::Mark(c) => return misplaced(&format!("\"{c}\"")),
            Kind::Range => return misplaced("\"..\""),
            Kind::Bad(error) => return Err(error),
            Kind::End => return Err(ReadError::at(line, "the input ends too soon")),
        };
        Ok(Value { line, form })
    }

    fn is_dictionary(&mut self) -> bool {
        self.peek(0).kind == Kind::Close('}') || self.peek(1).kind == Kind::Mark(':')
    }

    /// Whether another item follows. Takes the comma before it, or else the closing bracket.
    fn has_item(&mut self, bracket: char, line: usize) -> Result<bool, ReadError> {
        let closing = match bracket {
            '[' => ']',
            '(' => ')',
            _ => '}',
        };
        let has_comma = self.eat(&Kind::Mark(','));
        self.has_commas |= has_comma;
        if self.peek(0).kind == Kind::End || !has_comma && self.starts_afresh() {
            return Err(unclosed(line));
        }
        Ok(!self.eat(&Kind::Close(closing)))
    }

    fn count(&mut self, line: usize, length: usize, takes_room: bool) -> Result<(), ReadError> {
        self.size += usize::from(takes_room);
        if length > MAX_LENGTH || self.size > MAX_VALUES {
            let limits = format!("{MAX_VERTICES} vertices of {MAX_DEGREE} edges each");
            return Err(ReadError::at(line, format!("the lists are past the limit of {limits}")));
        }
        Ok(())
    }

    fn push(&mut self, list: &mut List, item: Value) -> Result<(), ReadError> {
        let (line, takes_room) = (item.line, list.push(item));
        self.count(line, list.length, takes_room)
    }

    fn list(&mut self, bracket: char, line: usize, depth: usize) -> Result<List, ReadError> {
        let mut list = List::new(bracket);
        if self.peek(0).kind == Kind::Mark(',') {
            return Err(ReadError::at(line, "a list starts with a comma"));
        }
        while self.has_item(bracket, line)? {
            if !self.eat(&Kind::Range) {
                let item = self.value(depth + 1)?;
                self.push(&mut list, item)?;
                continue;
            }
            let last = self.value(depth + 1)?;
            let bounds: Option<Vec<usize>> =
                list.values().chain([&last]).map(|bound| whole(bound.atom()?)).collect();
            for number in range(&bounds.unwrap_or_default(), line)? {
                self.push(&mut list, Value { line, form: Form::Atom(number.to_string()) })?;
            }
        }
        Ok(list)
    }

    fn dictionary(&mut self, line: usize, depth: usize) -> Result<Form, ReadError> {
        let mut entries = Vec::new();
        while self.has_item('{', line)? {
            let key = self.value(depth + 1)?;
            let (Form::Atom(name), true) = (key.form, self.eat(&Kind::Mark(':'))) else {
                return Err(ReadError::at(key.line, "a name and a colon were expected"));
            };
            entries.push((name, self.value(depth + 1)?));
            self.count(key.line, entries.len(), true)?;
        }
        Ok(Form::Dictionary(entries))
    }

    /// The argument of a wrapper such as `array(...)`. Keyword arguments are skipped.
    fn call(&mut self, name: &str, line: usize, depth: usize) -> Result<Value, ReadError> {
        let refused = || {
            let why = format!("{} is not read with these arguments", shown(&format!("{name}(")));
            ReadError::at(line, why).note("give the out-neighbour lists alone")
        };
        self.declared = match name.rsplit('.').next().unwrap_or(name) {
            "array" | "int32" | "int64" | "float64" | "str_" => self.declared,
            "matrix" | "Matrix" => Some(FileFormat::Matrix),
            "Digraph" => Some(FileFormat::Lists1),
            view if view.starts_with("Out") && view.ends_with("View") => Some(FileFormat::Edges),
            _ => return Err(refused()),
        };
        let argument = self.value(depth + 1)?;
        while self.has_item('(', line)? {
            self.take();
            if !self.eat(&Kind::Mark('=')) {
                return Err(refused());
            }
            self.value(depth + 1)?;
        }
        Ok(argument)
    }
}

/// The numbers that GAP's `[first .. last]` or `[first, second .. last]` leaves unwritten.
fn range(bounds: &[usize], line: usize) -> Result<Vec<usize>, ReadError> {
    let bounds: Vec<isize> = bounds.iter().map(|&b| b.min(2 * MAX_VERTICES) as isize).collect();
    let (from, step, last) = match bounds[..] {
        [first, last] => (first, 1, last),
        [first, second, last] => (second, second - first, last),
        _ => (0, 0, 0),
    };
    if step == 0 || (last - from) % step != 0 || (last - from) / step < 0 {
        return Err(ReadError::at(line, "the range is malformed"));
    }
    Ok((1..=(last - from) / step).map(|i| (from + i * step) as usize).collect())
}

fn unclosed(line: usize) -> ReadError {
    ReadError::at(line, "a bracket opened on this line is never closed")
}
