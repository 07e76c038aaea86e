//! Knows the formats that we do not read by their first line, and says what to do about each.

const GRAPH6: &str = "graph6 holds undirected graphs; \
                      orient them with nauty's directg, which writes digraph6";
const SPARSE6: &str = "sparse6 holds undirected graphs and is not read; \
                       orient them with nauty's directg, which writes digraph6";
const DISPARSE6: &str = "DiSparse6 is not read; in GAP, \
                         print OutNeighbours(DigraphFromDiSparse6String(s)) and give those lists";

/// What to say of a first line that only another format can have.
pub(super) fn declared(line: &str) -> Option<String> {
    let line = line.trim().to_ascii_lowercase();
    let starts = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let format = match () {
        () if starts(&[">>graph6<<"]) => return Some(GRAPH6.into()),
        () if starts(&[">>sparse6<<"]) => return Some(SPARSE6.into()),
        () if starts(&[">>disparse6<<"]) => return Some(DISPARSE6.into()),
        () if starts(&["<?xml", "<graphml", "<gexf"]) => "XML, such as GraphML or GEXF,",
        () if starts(&["*vertices", "*network"]) => "Pajek's format",
        () if starts(&["%%matrixmarket"]) => "Matrix Market",
        () if line == "graph [" || starts(&["creator \""]) => "GML",
        () => return None,
    };
    Some(format!(
        "{format} is not read; write the digraph as a pair of vertex names a line, or DOT"
    ))
}

/// What to say of a line that could not be read, if it looks like another format's.
pub(super) fn suspected(line: &str) -> Option<String> {
    let line = line.trim();
    let is_packed = |text: &str| !text.is_empty() && text.bytes().all(|b| (63..=126).contains(&b));
    let packed_after = |marks: &[char]| line.strip_prefix(marks).is_some_and(is_packed);
    let message = match () {
        () if packed_after(&[':', ';']) => SPARSE6,
        () if packed_after(&['.']) => DISPARSE6,
        () if packed_after(&['+']) => {
            "this is the digraph6 of early GAP packages, which is not read; \
             in GAP, print the OutNeighbours of the digraph and give those lists"
        }
        () if is_packed(line) && has_graph6_length(line.as_bytes()) => GRAPH6,
        () if is_listing(line) => {
            "this is a listing by nauty's showg or listg; give the digraph6 file that it lists"
        }
        () => return declared(line),
    };
    Some(message.into())
}

/// What to say of a comment that marks another format. That of a complete digraph's adjacency
/// list is all that tells it from a matrix.
pub(super) fn commented(line: &str) -> Option<&'static str> {
    line.starts_with("# GMT ").then_some(
        "this comment marks a networkx adjacency list, which is not read; \
         use write_edgelist, or name --from if it is something else",
    )
}

/// Whether a line is the title that showg puts above each graph.
pub(super) fn is_listing(line: &str) -> bool {
    line.starts_with("Graph ") && line.contains(", order ") || line.starts_with("!Graph ")
}

fn has_graph6_length(line: &[u8]) -> bool {
    let n = usize::from(line[0] - 63);
    let length = 1 + (n * n.saturating_sub(1) / 2).div_ceil(6);
    if n == 63 { line.len() > length } else { line.len() == length }
}
