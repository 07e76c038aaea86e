//! The input as a stream of characters, with line numbers and a bounded look ahead.
//!
//! A fault of the input looks like its end to a parser. The reader asks for [`Text::fault`] after
//! each digraph, so what was parsed from a broken input is never passed on.

use super::ReadError;
use super::decode::Decoder;
use std::io::BufRead;

/// How many bytes a trial may read.
pub(super) const WINDOW: usize = 1 << 20;
/// The longest line of an edge list or a matrix, in bytes.
const MAX_LINE: usize = 1 << 20;

pub(super) struct Text<R> {
    decoder: Decoder<R>,
    /// Whether the decoder has more, or why it has not.
    more: Result<bool, String>,
    fault: Option<ReadError>,
    buffer: String,
    at: usize,
    line: usize,
    /// During a trial, the position at which the text seems to end.
    horizon: Option<usize>,
    reached_horizon: bool,
}

impl<R: BufRead> Text<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            decoder: Decoder::new(input),
            more: Ok(true),
            fault: None,
            buffer: String::new(),
            at: 0,
            line: 1,
            horizon: None,
            reached_horizon: false,
        }
    }

    /// The line of the next character.
    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Why the text ended early, once a parser or a trial has come that far.
    pub(super) fn fault(&mut self) -> Option<ReadError> {
        self.fault.take()
    }

    /// Whether a trial has used up its window.
    pub(super) fn is_at_horizon(&self) -> bool {
        self.horizon.is_some_and(|horizon| self.at >= horizon)
    }

    pub(super) fn peek(&mut self) -> Option<char> {
        if self.is_at_horizon() {
            self.reached_horizon = true;
            return None;
        }
        if self.at == self.buffer.len() {
            self.refill();
        }
        self.buffer[self.at..].chars().next()
    }

    #[cold]
    fn refill(&mut self) {
        if self.horizon.is_none() {
            self.buffer.clear();
            self.at = 0;
        }
        while self.at == self.buffer.len() && self.more == Ok(true) {
            self.more = self.decoder.append(&mut self.buffer);
        }
        if let (Err(why), true) = (&self.more, self.at == self.buffer.len()) {
            self.fault = Some(ReadError::at(self.line, why));
        }
    }

    /// Takes the next character if it is wanted.
    pub(super) fn next_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Option<char> {
        let c = self.peek().filter(|&c| wanted(c))?;
        self.at += c.len_utf8();
        self.line += usize::from(c == '\n');
        Some(c)
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    pub(super) fn skip(&mut self, unwanted: impl Fn(char) -> bool) {
        while self.next_if(&unwanted).is_some() {}
    }

    /// Skips to the end of the line, but not past it.
    pub(super) fn skip_line(&mut self) {
        self.skip(|c| c != '\n');
    }

    /// Skips `#` comments and the characters that are `blank`.
    pub(super) fn skip_comments(&mut self, blank: impl Fn(char) -> bool) {
        self.skip(&blank);
        while self.eat('#') {
            self.skip_line();
            self.skip(&blank);
        }
    }

    /// Takes wanted characters, and stops once it has more than `limit` bytes of them.
    pub(super) fn take(&mut self, limit: usize, wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(c) = self.next_if(|c| taken.len() <= limit && wanted(c)) {
            taken.push(c);
        }
        taken
    }

    /// The next line that is not blank, a comment or an empty spreadsheet row, and its number.
    pub(super) fn content_line(&mut self) -> Result<Option<(usize, String)>, ReadError> {
        while self.peek().is_some() {
            let (number, line) = (self.line, self.take(MAX_LINE, |c| c != '\n'));
            if line.len() > MAX_LINE {
                return Err(ReadError::at(number, "the line is past the limit of 1 MiB"));
            }
            self.eat('\n');
            let is_empty = line.chars().all(super::words::is_separator);
            if !is_empty && !line.trim_start().starts_with('#') {
                return Ok(Some((number, line)));
            }
        }
        Ok(None)
    }

    /// Runs `parse` and puts back what it read. Also tells whether it ran out of its [`WINDOW`].
    pub(super) fn trial<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let (at, line, outer) = (self.at, self.line, self.horizon);
        self.horizon = outer.or(Some(at + WINDOW));
        let reached_before = std::mem::take(&mut self.reached_horizon);
        let outcome = parse(self);
        (self.at, self.line, self.horizon) = (at, line, outer);
        (outcome, std::mem::replace(&mut self.reached_horizon, reached_before))
    }

    /// The start of the rest of the line, which stays unread.
    pub(super) fn glance(&mut self) -> String {
        self.trial(|text| text.take(4096, |c| c != '\n')).0
    }
}
