//! An adjacency matrix as rows of multiplicities, with or without names above and beside them.

use super::assemble::{Row, regular};
use super::edges::{Cells, is_header};
use super::error::{counted, shown};
use super::text::Text;
use super::words::{MAX_TITLES, is_number, is_numbers, is_title, whole, words};
use super::{MAX_NAME, NamedDigraph, Names, ReadError};
use crate::digraph::MAX_VERTICES;
use std::collections::HashMap;
use std::io::BufRead;

/// A square matrix, whose rows may yet differ in their sums.
pub(super) struct Matrix {
    rows: Vec<Row>,
    names: Names,
    line: usize,
}

impl Matrix {
    /// Reads all the text.
    pub(super) fn read(text: &mut Text<impl BufRead>) -> Result<Self, ReadError> {
        let (above, (start, first)) = first_row(text)?;
        let has_numbering = is_numbering(&Vec::from_iter(words(&first).map_while(whole)));
        let how = "if the first line numbers the columns, remove it and any numbers of the rows, \
                   as pandas' to_csv(header=False, index=False) does";
        let read = Self::from_first_row(text, above, (start, first));
        read.map_err(|error| if has_numbering { error.note(how) } else { error })
    }

    fn from_first_row(
        text: &mut Text<impl BufRead>,
        above: Option<Line>,
        (start, first): Line,
    ) -> Result<Self, ReadError> {
        let labelled = !is_numbers(&first);
        let n = entries(start, &first, labelled)?.1.len();
        if n > MAX_VERTICES {
            return Err(ReadError::too_many_vertices(start));
        }
        let names = column_names(above, n, labelled)?;
        let places: HashMap<_, _> = (0..n).map(|vertex| (names.get(vertex), vertex)).collect();
        let mut rows: Vec<Option<Row>> = (0..n).map(|_| None).collect();
        let (mut next, mut count) = (Some((start, first)), 0);
        while let Some((line, content)) = next {
            let fail = |why: String| ReadError::at(line, why);
            if count == n {
                let columns = counted(n, "column");
                let why = format!("the matrix has more rows than its {columns}");
                return Err(fail(why).note("a file of rows holds one digraph"));
            }
            let (label, entries) = entries(line, &content, labelled)?;
            let vertex = label.map_or(Ok(count), |label| {
                let place = places.get(label.as_str()).filter(|&&vertex| rows[vertex].is_none());
                let why = || fail(format!("row {} has no column of its own", shown(&label)));
                place.copied().ok_or_else(why)
            })?;
            let cells = entries.iter().map(String::as_str).enumerate();
            rows[vertex] = Some(row(cells, entries.len(), n, &names.get(vertex), line)?);
            (next, count) = (text.content_line()?, count + 1);
        }
        if count < n {
            let (rows, columns) = (counted(count, "row"), counted(n, "column"));
            return Err(ReadError::at(start, format!("the matrix has {columns} but {rows}")));
        }
        Ok(Self { rows: rows.into_iter().flatten().collect(), names, line: start })
    }

    pub(super) fn digraph(self) -> Result<NamedDigraph, ReadError> {
        regular(&self.rows, self.names, self.line)
    }
}

/// A vertex's edges from its `length` entries, given by column. Zeros may be left out.
pub(super) fn row<'a>(
    entries: impl Iterator<Item = (usize, &'a str)>,
    length: usize,
    n: usize,
    vertex: &str,
    line: usize,
) -> Result<Row, ReadError> {
    let fail = |why| ReadError::at(line, format!("the row of vertex {} {why}", shown(vertex)));
    if length != n {
        return Err(fail(format!("has {}, not {n}", counted(length, "number"))));
    }
    let mut row = Row::new(line);
    for (target, entry) in entries {
        let why = || fail(format!("has {}, which is not a number of edges", shown(entry)));
        if !row.add(target, whole(entry).ok_or_else(why)?) {
            return Err(ReadError::too_many_edges(line, vertex));
        }
    }
    Ok(row)
}

/// Whether a first line counts up from 0 or 1, like the headings of columns and unlike an edge.
pub(super) fn is_numbering(line: &[usize]) -> bool {
    line.len() > 2 && line[0] <= 1 && line.iter().copied().eq(line[0]..line[0] + line.len())
}

type Line = (usize, String);

/// The last line of text above the first row, if any, and that row.
fn first_row(text: &mut Text<impl BufRead>) -> Result<(Option<Line>, Line), ReadError> {
    let mut above: Option<Line> = None;
    for _ in 0..=MAX_TITLES {
        let Some((line, content)) = text.content_line()? else { break };
        let cells = Cells::split(&content, line)?;
        if is_header(&cells) {
            return Err(ReadError::at(line, "this is the header of an edge list, not of a matrix"));
        }
        let filled: Vec<&str> = cells.filled().collect();
        let heads = above.as_ref().map(|(line, above)| Cells::split(above, *line)).transpose()?;
        let is_labelled = filled.len() > 1
            && filled[1..].iter().all(|cell| is_number(cell))
            && heads.is_some_and(|heads| heads.filled().any(|head| head == filled[0]));
        if is_labelled || is_numbers(&content) {
            return Ok((above, (line, content)));
        }
        if !is_title(&content) && filled.iter().any(|cell| is_number(cell)) {
            return Err(ReadError::at(line, "a row of a matrix holds only whole numbers"));
        }
        above = Some((line, content));
    }
    Err(ReadError::at(above.map_or(1, |(line, _)| line), "no row of numbers follows"))
}

/// A row's label, if rows have them, and its entries.
fn entries(
    line: usize,
    content: &str,
    labelled: bool,
) -> Result<(Option<String>, Vec<String>), ReadError> {
    if !labelled {
        return Ok((None, words(content).map(String::from).collect()));
    }
    let cells = Cells::split(content, line)?;
    let mut filled = cells.filled().map(String::from);
    Ok((filled.next(), filled.collect()))
}

/// The names in the line above the matrix, unless it is a title.
fn column_names(above: Option<Line>, n: usize, labelled: bool) -> Result<Names, ReadError> {
    let Some((line, content)) = above else { return Ok(Names::From(0)) };
    let mut names: Vec<String> = Cells::split(&content, line)?.filled().map(String::from).collect();
    if labelled && names.len() == n + 1 {
        names.remove(0);
    }
    if names.iter().any(|name| name.len() > MAX_NAME) {
        return Err(ReadError::long_name(line));
    }
    let distinct: std::collections::HashSet<&String> = names.iter().collect();
    match names.len() == n && distinct.len() == n {
        true => Ok(Names::Given(names)),
        false if labelled => Err(ReadError::at(line, format!("{n} different names expected"))),
        false => Ok(Names::From(0)),
    }
}
