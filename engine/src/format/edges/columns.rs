//! What an edge list's columns, and networkx's edge data, say about the number of edges.

use super::cells::{Cells, split_at};
use crate::format::ReadError;
use crate::format::error::shown;
use crate::format::words::{is_number, whole};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::format) enum Role {
    Source,
    Target,
    Multiplicity,
    /// An automaton's letters: an edge for each.
    Letters,
    /// Tells nothing about the digraph.
    Ignored,
}

pub(in crate::format) fn role(heading: &str) -> Option<Role> {
    let heading: String = heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let stem = ["vertex", "node", "state", "id"].iter().find_map(|end| heading.strip_suffix(end));
    Some(match stem.filter(|stem| !stem.is_empty()).unwrap_or(&heading) {
        "source" | "src" | "from" | "tail" | "origin" | "start" | "current" => Role::Source,
        "target" | "tgt" | "to" | "head" | "destination" | "dest" | "dst" | "end" | "next" => {
            Role::Target
        }
        "multiplicity" | "mult" | "count" => Role::Multiplicity,
        "letter" | "letters" | "symbol" | "input" => Role::Letters,
        "" | "key" | "id" | "index" | "color" | "colour" => Role::Ignored,
        "comment" | "comments" | "note" | "notes" | "remark" | "remarks" => Role::Ignored,
        _ => return None,
    })
}

/// Whether the words of a line show it to be a header.
pub(in crate::format) fn is_header(cells: &Cells) -> bool {
    let has = |wanted| cells.filled().any(|cell| role(cell) == Some(wanted));
    let width = cells.filled().count();
    let unknown = cells.filled().filter(|cell| role(cell).is_none()).count();
    // "Roads from town to town" is a title.
    let is_prose =
        cells.delimiter == ' ' && (unknown > 1 || cells.filled().next().and_then(role).is_none());
    !cells.filled().any(is_number)
        && cells.data.is_none()
        && (has(Role::Source) && has(Role::Target) && !is_prose
            || width == 3 && has(Role::Multiplicity) && (cells.delimiter != ' ' || unknown == 2)
            || width == 3 && has(Role::Letters) && !is_prose && unknown < 2)
}

/// The role of each column.
#[derive(Default)]
pub(super) struct Columns {
    /// Empty without a header.
    roles: Vec<Role>,
    /// Without a header, which cells the first row fills.
    filled: Option<Vec<bool>>,
}

impl Columns {
    pub(super) fn from_header(header: &Cells, line: usize) -> Result<Self, ReadError> {
        let known: Vec<Option<Role>> = header.cells.iter().map(|cell| role(cell)).collect();
        let mut unclaimed =
            [Role::Source, Role::Target].into_iter().filter(|&role| !known.contains(&Some(role)));
        let spare = known.contains(&Some(Role::Multiplicity)).then_some(Role::Ignored);
        let mut roles = Vec::new();
        for (known, heading) in known.iter().zip(&header.cells) {
            let is_new = |role: &Role| *role == Role::Ignored || !roles.contains(role);
            let role = known.or_else(|| unclaimed.next()).or(spare).filter(is_new);
            roles.push(role.ok_or_else(|| unclear(line, &format!("column {}", shown(heading))))?);
        }
        if unclaimed.next().is_some() {
            return Err(ReadError::at(line, "the header needs a source and a target column"));
        }
        Ok(Self { roles, filled: None })
    }

    /// The two ends of a row, and the number of edges between them.
    pub(super) fn edges<'a>(
        &mut self,
        row: &'a Cells,
        line: usize,
    ) -> Result<([&'a str; 2], usize), ReadError> {
        let (ends, mut count) =
            if self.roles.is_empty() { (self.pair(row, line)?, 1) } else { self.named(row, line)? };
        for item in row.data.iter().flat_map(|data| split_at(data, ',')).flatten() {
            if !item.is_empty() {
                let (key, value) = item.split_once(':').unwrap_or(("label", ","));
                count = count.saturating_mul(datum(key, value, line)?);
            }
        }
        Ok((ends, count))
    }

    fn pair<'a>(&mut self, row: &'a Cells, line: usize) -> Result<[&'a str; 2], ReadError> {
        let names: Vec<&str> = row.filled().collect();
        let ends = match names[..] {
            [from, to] => [from, to],
            [_, _, third] => {
                return Err(unclear(line, &format!("the third column, {},", shown(third))));
            }
            [_, _, ..] => {
                let why = format!("an edge is a pair of names, but the line has {}", names.len());
                return Err(ReadError::at(line, why).note(
                    "quote names with spaces, and give adjacency lists as a dictionary: {0: [1, 2]}",
                ));
            }
            _ => {
                let only = shown(names.first().unwrap_or(&""));
                let why = format!("an edge is a pair of names, but the line has only {only}");
                return Err(ReadError::at(line, why));
            }
        };
        // A matrix with blanks for its zeros has two cells a row too, but not the same two.
        let filled: Vec<bool> = row.cells.iter().map(|cell| !cell.is_empty()).collect();
        let is_spacing = row.delimiter == ' ' || row.delimiter == '\t' && !is_number(ends[0]);
        if !is_spacing && *self.filled.get_or_insert_with(|| filled.clone()) != filled {
            return Err(ReadError::at(line, "the empty cells are not those of the other rows"));
        }
        Ok(ends)
    }

    fn named<'a>(&self, row: &'a Cells, line: usize) -> Result<([&'a str; 2], usize), ReadError> {
        if let Some(extra) = row.cells.get(self.roles.len()) {
            return Err(unclear(line, &format!("the column without a heading, {},", shown(extra))));
        }
        let cell = |wanted| {
            let column = self.roles.iter().position(|&role| role == wanted)?;
            Some(row.cells.get(column).map_or("", String::as_str))
        };
        let ends = [Role::Source, Role::Target].map(|end| cell(end).unwrap_or_default());
        if ends.contains(&"") {
            return Err(ReadError::at(line, "the row lacks its source or its target"));
        }
        let count = match cell(Role::Multiplicity) {
            Some(count) => multiplicity(count, line)?,
            None => cell(Role::Letters).map_or(1, letters),
        };
        Ok((ends, count))
    }
}

/// How many edges a label stands for: one for each letter between its commas, and at least one.
pub(in crate::format) fn letters(label: &str) -> usize {
    let set = label.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let mut depth = 0_usize;
    let parts = set.unwrap_or(label).split(|c| {
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        c == ',' && depth == 0
    });
    parts.filter(|part| !part.trim().is_empty()).count().max(1)
}

/// How many edges an item of networkx's edge data makes of one.
pub(in crate::format) fn datum(key: &str, value: &str, line: usize) -> Result<usize, ReadError> {
    let key = key.trim().trim_matches(['\'', '"']);
    let value = value.trim();
    let value = value.strip_prefix("np.").and_then(|v| v.split(['(', ')']).nth(1)).unwrap_or(value);
    let is_label = key == "label" || role(key) == Some(Role::Letters);
    match role(key) {
        Some(Role::Multiplicity) => multiplicity(value, line),
        Some(Role::Ignored) => Ok(1),
        _ if is_label && !value.contains(',') => Ok(1),
        // A weight of 1 is one edge, whatever weights mean.
        _ if whole(value) == Some(1) || !is_label && key != "weight" && !is_number(value) => Ok(1),
        _ => {
            let why = format!("does the edge's {} give a number of parallel edges?", shown(key));
            let how = "If so, give that number as 'multiplicity'; if not, leave the data out";
            Err(ReadError::at(line, format!("{why} {how}")))
        }
    }
}

pub(in crate::format) fn multiplicity(cell: &str, line: usize) -> Result<usize, ReadError> {
    let why = || format!("the multiplicity {} is not a whole number", shown(cell));
    whole(cell).ok_or_else(|| ReadError::at(line, why()))
}

fn unclear(line: usize, column: &str) -> ReadError {
    let how = "If so, use the header source,target,multiplicity; \
               if each row is one edge, use source,target,key";
    ReadError::at(line, format!("is {column} the number of parallel edges? {how}"))
}
