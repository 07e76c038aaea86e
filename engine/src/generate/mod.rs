//! From simple graphs to strongly connected digraphs, one for each isomorphism class.
//!
//! This is the paper's Algorithm 1, with isomorphs dropped at every stage. Isomorphic digraphs
//! share a simple graph and an orbit of degree patterns, so units never need to compare notes.

mod canset;
mod frame;
mod multiply;
mod orbits;
mod orient;

pub(crate) use frame::{Frame, Pattern};

use crate::packed::Batch;
use crate::plan::Unit;
use crate::simd::SimdLevel;
use fearless_simd::dispatch;
use multiply::Multiplier;
use orbits::Orbits;
use orient::{Orienter, is_strongly_connected};

/// A batch is handed over once it has this many digraphs.
const BATCH: usize = 512;

/// Gives `sink` the digraphs of `unit`, in batches. It may change them, and stop by an error.
pub(crate) fn digraphs<E>(
    k: usize,
    n: usize,
    unit: &Unit,
    simd: SimdLevel,
    sink: &mut dyn FnMut(&mut Batch) -> Result<(), E>,
) -> Result<(), E> {
    let (graphs, range) = match unit {
        Unit::Graphs(graphs) => (&graphs[..], 0..usize::MAX),
        Unit::Patterns { graph, range } => {
            (std::slice::from_ref(graph), range.start as usize..range.end as usize)
        }
    };
    let mut orienter = Orienter::default();
    let mut orbits = Orbits::new();
    let mut multiplier = Multiplier::new(k, n);
    let (mut batch, mut skeletons, mut symmetries) = (Batch::default(), Vec::new(), Vec::new());
    let mut flush = |batch: &mut Batch| {
        if batch.digraphs.len() >= BATCH {
            sink(batch)?;
            batch.digraphs.clear();
            batch.labelled.clear();
        }
        Ok(())
    };
    dispatch!(simd.level, _ => {
        for frame in graphs.iter().filter_map(|&graph| Frame::new(k, n, graph)) {
            orienter.load(&frame);
            orbits.load(&frame, &orienter);
            for pattern in frame.patterns().iter().take(range.end).skip(range.start) {
                orienter.start(&frame, pattern);
                orbits.start(&frame, pattern);
                while orienter.next(pattern, &mut skeletons) {
                    for &arcs in &skeletons {
                        let skeleton = orienter.skeleton(arcs);
                        if is_strongly_connected(n, &skeleton) && orbits.keep(&frame, arcs, &mut symmetries) {
                            multiplier.multiply(&skeleton, &symmetries, &mut batch, &mut flush)?;
                        }
                    }
                }
            }
        }
        Ok(())
    })?;
    sink(&mut batch)
}
