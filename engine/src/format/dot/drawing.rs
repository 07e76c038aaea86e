//! The nodes and edges of a DOT graph, and the digraph that they draw.
//!
//! The two differ: an edge labelled `a,b` is two edges, and the marker at the loose end of an
//! automaton's start or end arrow is not a vertex.

use crate::digraph::{MAX_DEGREE, MAX_VERTICES};
use crate::format::assemble::Builder;
use crate::format::edges::{Role, letters, multiplicity, role};
use crate::format::error::shown;
use crate::format::{MAX_NAME, NamedDigraph, ReadError};
use std::collections::HashMap;

/// Every vertex may have a start marker and an end marker.
const MAX_NODES: usize = 3 * MAX_VERTICES;
const MAX_EDGES: usize = (MAX_DEGREE + 2) * MAX_VERTICES;

/// The attributes that bear on the digraph, where they are set.
#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// How many letters the label has; 0 if it is blank.
    letters: Option<usize>,
    /// The same for an `xlabel`, or for an attribute that is named like a column of letters.
    other_letters: Option<usize>,
    /// An edge's `multiplicity`; `Some(None)` if it is blank, as Graphviz writes one that is unset.
    multiplicity: Option<Option<usize>>,
    shape: Option<Shape>,
    invisible: Option<bool>,
    /// Whether an edge is drawn with an arrow at its tail.
    backward: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Point,
    Borderless,
    Other,
}

impl Look {
    pub(super) fn set(
        &mut self,
        attribute: &str,
        value: &str,
        line: usize,
    ) -> Result<(), ReadError> {
        let filled = Some(value.trim()).filter(|value| !value.is_empty());
        match attribute {
            "label" => self.letters = Some(filled.map_or(0, letters)),
            "style" => self.invisible = Some(value.contains("invis")),
            "dir" => self.backward = Some(matches!(value, "back" | "both")),
            "shape" => {
                self.shape = Some(match value {
                    "point" => Shape::Point,
                    "none" | "plain" | "plaintext" => Shape::Borderless,
                    _ => Shape::Other,
                });
            }
            _ if attribute == "xlabel" || role(attribute) == Some(Role::Letters) => {
                self.other_letters = Some(filled.map_or(0, letters));
            }
            _ if role(attribute) == Some(Role::Multiplicity) => {
                self.multiplicity =
                    Some(filled.map(|count| multiplicity(count, line)).transpose()?);
            }
            _ => {}
        }
        Ok(())
    }

    /// How many parallel edges an edge with this look stands for.
    fn edges(self) -> usize {
        let letters = self.letters.filter(|&count| count > 0).or(self.other_letters);
        self.multiplicity.flatten().unwrap_or(letters.unwrap_or(1).max(1))
    }

    /// These attributes, and the defaults for those that are not set.
    pub(super) fn over(self, defaults: Self) -> Self {
        Self {
            letters: self.letters.or(defaults.letters),
            other_letters: self.other_letters.or(defaults.other_letters),
            multiplicity: self.multiplicity.or(defaults.multiplicity),
            shape: self.shape.or(defaults.shape),
            invisible: self.invisible.or(defaults.invisible),
            backward: self.backward.or(defaults.backward),
        }
    }
}

struct Node {
    name: String,
    look: Look,
    line: usize,
}

impl Node {
    fn is_invisible(&self) -> bool {
        let is_blank = self.look.letters.map_or(self.name.trim().is_empty(), |count| count == 0);
        self.look.invisible == Some(true) || is_blank && self.look.shape == Some(Shape::Borderless)
    }

    /// Whether it lacks the outline that a state has.
    fn is_faint(&self) -> bool {
        self.is_invisible() || self.look.shape.is_some_and(|shape| shape != Shape::Other)
    }
}

struct Edge {
    ends: [usize; 2],
    look: Look,
    line: usize,
}

#[derive(Default)]
pub(super) struct Drawing {
    pub(super) strict: bool,
    nodes: Vec<Node>,
    index: HashMap<String, usize>,
    edges: Vec<Edge>,
    /// The edges that a later statement can name again: by a key, or in a strict graph.
    known: HashMap<([usize; 2], String), usize>,
    /// The first edge that was named again.
    merged: Option<[usize; 2]>,
}

impl Drawing {
    /// Finds a node, or makes it with the defaults in force.
    pub(super) fn node(
        &mut self,
        name: String,
        defaults: Look,
        line: usize,
    ) -> Result<usize, ReadError> {
        if let Some(&known) = self.index.get(&name) {
            return Ok(known);
        }
        if name.len() > MAX_NAME {
            return Err(ReadError::long_name(line));
        }
        if self.nodes.len() == MAX_NODES {
            return Err(ReadError::too_many_vertices(line));
        }
        self.index.insert(name.clone(), self.nodes.len());
        self.nodes.push(Node { name, look: defaults, line });
        Ok(self.nodes.len() - 1)
    }

    pub(super) fn restyle(&mut self, node: usize, look: Look) {
        self.nodes[node].look = look.over(self.nodes[node].look);
    }

    /// Adds an edge, or restyles the one that Graphviz takes to be the same.
    pub(super) fn edge(
        &mut self,
        ends: [usize; 2],
        key: Option<&str>,
        [look, defaults]: [Look; 2],
        line: usize,
    ) -> Result<(), ReadError> {
        if let Some(key) = if self.strict { Some("") } else { key } {
            let known = *self.known.entry((ends, key.into())).or_insert(self.edges.len());
            if let Some(edge) = self.edges.get_mut(known) {
                edge.look = look.over(edge.look);
                self.merged.get_or_insert(ends);
                return Ok(());
            }
        }
        if self.edges.len() == MAX_EDGES {
            let limits = format!("{MAX_VERTICES} vertices of {MAX_DEGREE} edges each");
            return Err(ReadError::at(line, format!("the edges are past the limit of {limits}")));
        }
        self.edges.push(Edge { ends, look: look.over(defaults), line });
        Ok(())
    }

    /// The digraph that is drawn. Invisible edges may be meant, or only steer the layout.
    pub(super) fn digraph(&self, line: usize) -> Result<NamedDigraph, ReadError> {
        let visible = self.build(false, line);
        let Some(hidden) = self.edges.iter().find(|edge| edge.look.invisible == Some(true)) else {
            return visible;
        };
        match (visible, self.build(true, line)) {
            (Ok(visible), Ok(all)) if visible.digraph != all.digraph => {
                let why = "do the invisible edges count? Remove them, or their style";
                Err(ReadError::at(hidden.line, why))
            }
            (Err(_), Ok(all)) => Ok(all),
            (visible, _) => visible,
        }
    }

    fn build(&self, with_invisible: bool, line: usize) -> Result<NamedDigraph, ReadError> {
        let counts = |edge: &&Edge| with_invisible || edge.look.invisible != Some(true);
        let edges = self.edges.iter().filter(counts);
        let is_marker = self.markers(edges.clone());
        let mut builder = Builder::default();
        for (node, _) in self.nodes.iter().zip(&is_marker).filter(|(_, is_marker)| !**is_marker) {
            builder.vertex(&node.name, node.line)?;
        }
        for edge in edges.filter(|edge| !edge.ends.iter().any(|&end| is_marker[end])) {
            if edge.look.backward == Some(true) {
                let arrow = self.arrow(edge.ends);
                let why = format!("which way does {arrow} go, with its dir=back or dir=both?");
                return Err(ReadError::at(edge.line, format!("{why} Write each edge forwards")));
            }
            let ends = edge.ends.map(|end| self.nodes[end].name.as_str());
            builder.edges(ends, edge.look.edges(), edge.line)?;
        }
        builder.finish(line).map_err(|error| match self.merged.map(|ends| self.arrow(ends)) {
            Some(arrow) if self.strict => {
                error.note(format!("strict merges parallel edges, such as {arrow}: remove it"))
            }
            Some(arrow) => error.note(format!("edges with one key are merged, such as {arrow}")),
            None => error,
        })
    }

    /// Which nodes are markers: edges only leave them or only enter, and they look unlike states.
    fn markers<'a>(&self, edges: impl Iterator<Item = &'a Edge>) -> Vec<bool> {
        let mut degrees = vec![[0_usize; 2]; self.nodes.len()];
        for edge in edges {
            degrees[edge.ends[0]][0] += edge.look.edges().min(MAX_DEGREE);
            degrees[edge.ends[1]][1] += 1;
        }
        let nodes = || self.nodes.iter().zip(&degrees);
        let states_differ = nodes().all(|(node, degrees)| degrees.contains(&0) || !node.is_faint());
        let is_marker = |(node, &[leaving, entering]): (&Node, &[usize; 2])| {
            let is_slight = node.look.shape == Some(Shape::Point) || leaving + entering == 1;
            (leaving == 0 || entering == 0)
                && (node.is_invisible() || node.is_faint() && states_differ && is_slight)
        };
        nodes().map(is_marker).collect()
    }

    fn arrow(&self, ends: [usize; 2]) -> String {
        ends.map(|end| shown(&self.nodes[end].name)).join(" -> ")
    }
}
