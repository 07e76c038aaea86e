//! Renders tables as aligned plain text.

use super::table::{Cell, Table};
use std::io::{self, Write};

/// Writes the tables with a blank line between them.
pub(super) fn write(out: &mut impl Write, tables: &[Table]) -> io::Result<()> {
    let blocks: Vec<_> = tables.iter().map(render).collect();
    out.write_all(blocks.join("\n").as_bytes())
}

fn render(table: &Table) -> String {
    let mut lines = Vec::from_iter(table.title.clone());
    if !table.rows.is_empty() {
        lines.extend(grid(table));
    }
    if !table.notes.is_empty() {
        lines.push(String::new());
        lines.extend_from_slice(&table.notes);
    }
    lines.join("\n") + "\n"
}

/// The headings and the rows, with every column aligned to the right.
fn grid(table: &Table) -> Vec<String> {
    let headings = table.headings.iter().map(|&heading| heading.to_owned()).collect();
    let cells = table.rows.iter().map(|row| row.iter().map(cell).collect());
    let rows: Vec<Vec<String>> = std::iter::once(headings).chain(cells).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..table.headings.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).map(|(text, &width)| format!("{text:>width$}"));
        padded.collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Number(digits) => grouped(digits),
        Cell::Text(text) => (*text).to_owned(),
        Cell::Undefined => "-".to_owned(),
    }
}

/// With commas between the thousands.
fn grouped(number: &str) -> String {
    let mut text = number.to_owned();
    let point = number.find('.').unwrap_or(number.len());
    for at in (1..point).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}
