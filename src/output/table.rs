//! Tables as data: what they say, with nothing about how they look.

/// Rows of cells under headings.
pub(super) struct Table {
    /// What the table shows, where the headings do not say it.
    pub(super) title: Option<String>,
    pub(super) headings: &'static [&'static str],
    /// A cell for each heading.
    pub(super) rows: Vec<Vec<Cell>>,
    /// Sentences that a reader of the rows must see too.
    pub(super) notes: Vec<String>,
}

/// One value of a table.
pub(super) enum Cell {
    /// Decimal digits, perhaps with a point, and no grouping.
    Number(String),
    Text(&'static str),
    /// A statistic of no digraphs.
    Undefined,
}

impl Cell {
    pub(super) fn number(value: impl ToString) -> Self {
        Self::Number(value.to_string())
    }
}
