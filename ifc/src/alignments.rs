//! What the readers of a document have worked out about its alignments.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ifcmesh_kernel::{Note, Stationing};
use rustc_hash::FxHashMap;

/// A measured curve, and the notes that reading it gave.
pub(crate) type NotedPath = (Arc<Stationing>, Vec<Note>);

/// How a linear placement means its stated axes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// In the curve's frame, except that a stated `Axis` of (0,0,1) is plumb.
    Relative,
    /// In the coordinate system that the curve lies in.
    Absolute,
    /// In the curve's frame with its slope and cant, whatever the `Axis`. Only a stored position shows this.
    Tilted,
    /// In the curve's frame without its slope and cant. Only a stored position shows this.
    Upright,
}

/// What is known of a file's alignments, shared by all threads. Nothing is worked out until it is needed.
#[derive(Default)]
pub(crate) struct Alignments {
    /// By the curve's id. Thousands of placements may share one.
    paths: Mutex<FxHashMap<u64, NotedPath>>,
    /// How the file's linear placements mean their axes, where they show it.
    pub reading: OnceLock<Option<Reading>>,
    /// The ids of the linear placements that store a position, by the id of their curve.
    pub stored_positions: OnceLock<FxHashMap<u64, Vec<u64>>>,
}

impl Alignments {
    pub fn paths(&self) -> MutexGuard<'_, FxHashMap<u64, NotedPath>> {
        self.paths.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
