//! The digraph that a parsed value stands for, under each format that it may be in.

use super::parser::{Form, List, Value};
use crate::digraph::{MAX_DEGREE, MAX_VERTICES};
use crate::format::assemble::{Builder, Row, regular};
use crate::format::edges::datum;
use crate::format::error::shown;
use crate::format::words::whole;
use crate::format::{FileFormat, NamedDigraph, Names, ReadError, matrix};
use std::collections::HashSet;

type Read = Result<NamedDigraph, ReadError>;

/// Reads nested lists as `lists0`, `lists1`, `matrix` or `edges`.
pub(super) fn nested(value: &Value, format: FileFormat) -> Read {
    let rows = rows(value)?;
    if format == FileFormat::Edges {
        return edges(&rows, value.line, false);
    }
    let n = rows.len();
    if n > MAX_VERTICES {
        return Err(ReadError::too_many_vertices(value.line));
    }
    let first = usize::from(format == FileFormat::Lists1);
    // A square array of decimals is a matrix, as numpy prints one.
    let is_square = rows.iter().all(|(_, row)| row.length == n);
    let number = |entry: &str| if is_square { entry.parse().ok() } else { whole(entry) };
    let rows = rows.iter().zip(first..).map(|(&(line, list), vertex)| {
        let vertex = vertex.to_string();
        let entries = atoms(list, &vertex)?.into_iter();
        if format == FileFormat::Matrix {
            return matrix::row(entries, list.length, n, &vertex, line);
        }
        if list.length > MAX_DEGREE {
            return Err(ReadError::too_many_edges(line, &vertex));
        }
        let targets = entries.map(|(_, entry)| {
            let target = number(entry).and_then(|target| target.checked_sub(first));
            target.filter(|&target| target < n).ok_or_else(|| {
                let (entry, last) = (shown(entry), first + n - 1);
                let why = format!("an edge to {entry}, but the vertices are {first} to {last}");
                ReadError::at(line, format!("vertex {vertex} has {why}"))
            })
        });
        Ok(Row { targets: targets.collect::<Result<_, _>>()?, line })
    });
    regular(&rows.collect::<Result<Vec<_>, _>>()?, Names::From(first), value.line)
}

/// The format whose error says the most about lists that fit none.
pub(super) fn likeliest(value: &Value) -> FileFormat {
    let rows = rows(value).unwrap_or_default();
    let entries = || rows.iter().flat_map(|(_, row)| row.values()).filter_map(Value::atom);
    let is_square = rows.iter().all(|(_, row)| row.length == rows.len());
    if are_tuples(value) {
        FileFormat::Edges
    } else if is_square && (rows.len() > MAX_DEGREE || entries().any(|e| e.contains('.'))) {
        FileFormat::Matrix
    } else if entries().any(|e| e == rows.len().to_string()) && entries().all(|e| e != "0") {
        FileFormat::Lists1
    } else {
        FileFormat::Lists0
    }
}

/// Whether the rows are pairs or triples in round brackets, as networkx and Sage print edges.
pub(super) fn are_tuples(value: &Value) -> bool {
    let is_tuple = |(_, row): &(usize, &List)| row.bracket == '(' && (2..=3).contains(&row.length);
    rows(value).is_ok_and(|rows| !rows.is_empty() && rows.iter().all(is_tuple))
}

/// The digraph of the tuples' first two items, whatever a third may mean.
pub(super) fn pairs(value: &Value) -> Read {
    edges(&rows(value)?, value.line, true)
}

/// Each inner list and its line.
fn rows(value: &Value) -> Result<Vec<(usize, &List)>, ReadError> {
    let not_list = |at: &Value| ReadError::at(at.line, "a list was expected for each vertex");
    let outer = value.list().ok_or_else(|| not_list(value))?;
    if outer.items.len() < outer.length {
        return Err(not_list(value));
    }
    outer.values().map(|row| Ok((row.line, row.list().ok_or_else(|| not_list(row))?))).collect()
}

fn atoms<'a>(list: &'a List, vertex: &str) -> Result<Vec<(usize, &'a str)>, ReadError> {
    let nested = |item: &Value| {
        ReadError::at(item.line, format!("the list of vertex {} holds a list", shown(vertex)))
    };
    list.items
        .iter()
        .map(|(at, item)| Ok((*at, item.atom().ok_or_else(|| nested(item))?)))
        .collect()
}

fn edges(rows: &[(usize, &List)], start: usize, any_third: bool) -> Read {
    let mut builder = Builder::default();
    for &(line, row) in rows {
        let items: Vec<&Value> = row.values().collect();
        let end = |at: usize| items.get(at).and_then(|item| item.atom());
        let (Some(from), Some(to), ..=3) = (end(0), end(1), row.length) else {
            return Err(ReadError::at(line, "an edge is a pair of names"));
        };
        let count = match items.get(2).filter(|_| !any_third).map(|third| &third.form) {
            None => 1,
            Some(Form::Atom(label)) if label == "None" => 1,
            Some(Form::Dictionary(data)) => multiplicity(data, line)?,
            Some(_) => {
                let why = "is the third item of an edge the number of parallel edges? \
                           Give pairs alone, repeated for parallel edges";
                return Err(ReadError::at(line, why));
            }
        };
        builder.edges([from, to], count, line)?;
    }
    builder.finish(start)
}

/// Reads a dictionary from each vertex to its out-neighbours, or networkx's dictionary of those.
pub(super) fn dictionary(entries: &[(String, Value)], line: usize) -> Read {
    if entries.iter().any(|(key, value)| key == "directed" && value.atom().is_some()) {
        let why = "node-link JSON is not read; print networkx.to_dict_of_dicts of the digraph";
        return Err(ReadError::at(line, why));
    }
    let mut builder = Builder::default();
    for (vertex, value) in entries {
        if builder.has(vertex) {
            return Err(ReadError::at(value.line, format!("vertex {} comes twice", shown(vertex))));
        }
        builder.vertex(vertex, value.line)?;
    }
    for (vertex, value) in entries {
        let fail = |why| ReadError::at(value.line, format!("vertex {} {why}", shown(vertex)));
        let targets = match &value.form {
            Form::List(list) if list.length > MAX_DEGREE => {
                return Err(ReadError::too_many_edges(value.line, vertex));
            }
            Form::List(list) => atoms(list, vertex)?.into_iter().map(|(_, to)| (to, 1)).collect(),
            Form::Dictionary(neighbours) => neighbour_counts(neighbours)?,
            Form::Atom(atom) => return Err(fail(format!("has {}, not a list", shown(atom)))),
        };
        for (to, count) in targets {
            if !builder.has(to) {
                return Err(fail(format!("has an edge to {}, which has no list", shown(to))));
            }
            builder.edges([vertex, to], count, value.line)?;
        }
    }
    builder.finish(line)
}

/// The number of edges to each neighbour, from its edge data or from a multigraph's keys.
fn neighbour_counts(neighbours: &[(String, Value)]) -> Result<Vec<(&str, usize)>, ReadError> {
    let mut seen = HashSet::new();
    let counts = neighbours.iter().map(|(to, value)| {
        let (Form::Dictionary(data), true) = (&value.form, seen.insert(to)) else {
            let why = format!("is {} a neighbour or a letter, and what is its value?", shown(to));
            let how = "Give each vertex a list of targets, repeated for parallel edges";
            return Err(ReadError::at(value.line, format!("{why} {how}")));
        };
        let keyed = data.iter().map(|(_, edge)| match &edge.form {
            Form::Dictionary(data) => Some(multiplicity(data, edge.line)),
            _ => None,
        });
        let count = match keyed.collect::<Option<Result<Vec<_>, _>>>() {
            Some(counts) if !data.is_empty() => counts?.into_iter().fold(0, usize::saturating_add),
            _ => multiplicity(data, value.line)?,
        };
        Ok((to.as_str(), count))
    });
    counts.collect()
}

fn multiplicity(data: &[(String, Value)], line: usize) -> Result<usize, ReadError> {
    data.iter().try_fold(1_usize, |count, (key, value)| {
        Ok(count.saturating_mul(datum(key, value.atom().unwrap_or(","), line)?))
    })
}
