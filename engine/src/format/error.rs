//! Why some text is not a digraph, and where.

/// Why a digraph could not be read. It shows the cause alone: the caller knows the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    line: Option<usize>,
    message: String,
}

impl ReadError {
    /// The line at fault, counted from 1, unless the fault is the whole input's.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    pub(super) fn whole(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }
}
