//! The work of meshing one shape, and what comes of it.

use std::sync::Arc;

use glam::DVec3;
use ifcmesh_ifc::{Document, Fault, Layering, Part};
use ifcmesh_kernel::{Curve, raw};

use crate::instance::ItemRange;
use crate::{Note, Quality, Shape, Status};

/// Whether the f32 buffers are made along with the mesh, on the same thread, or only when asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shading {
    Eager,
    /// Eager and with fingerprints, but for the shapes that a GLB needs no buffers for.
    ForFiles,
    Lazy,
}

pub(super) enum Job {
    Solids {
        parts: Vec<Part>,
        cutters: Vec<Part>,
        quality: Quality,
        finish: Finish,
    },
    /// With the tag of a grid axis.
    Curve(Curve, Quality, Option<String>),
    Point(DVec3),
}

/// What is done with a shape's items once they are meshed.
#[derive(Clone, Default)]
pub(super) struct Finish {
    pub fuse: bool,
    pub fill: bool,
    pub layering: Option<Box<Layering>>,
}

#[derive(Default)]
pub(super) struct Done {
    /// With the shift that puts it in its place. `None` where nothing is left of it.
    pub shape: Option<(Arc<Shape>, DVec3)>,
    /// Where the shape was made from equal items of another job, those of this one.
    pub items: Option<Arc<[ItemRange]>>,
    pub notes: Vec<Note>,
    /// No item could be meshed.
    pub failed: bool,
}

impl Done {
    pub fn failure(note: Note) -> Done {
        Done { notes: vec![note], failed: true, ..Done::default() }
    }
}

/// What is left of a job that has been taken.
impl Default for Job {
    fn default() -> Job {
        Job::Point(DVec3::ZERO)
    }
}

impl Job {
    /// A guess at the work, to start the largest first.
    pub fn weight(&self, document: &Document) -> usize {
        /// A cut costs about as much as reading this many bytes of a list of faces.
        const PER_CUT: usize = 200;
        let Job::Solids { parts, cutters, .. } = self else { return 0 };
        let of_part = |part: &Part| mean_weight(part.items.iter().copied(), document).saturating_mul(part.items.len());
        parts.iter().map(of_part).fold(cutters.len() * PER_CUT, usize::saturating_add)
    }
}

/// The [weight](Document::weight) of one of these items, from a few of them.
pub(super) fn mean_weight(items: impl ExactSizeIterator<Item = u64>, document: &Document) -> usize {
    const SAMPLES: usize = 4;
    let stride = items.len().div_ceil(SAMPLES).max(1);
    let samples = items.step_by(stride);
    let count = samples.len().max(1);
    samples.map(|item| document.weight(item)).sum::<usize>() / count
}

pub(super) fn failure(fault: &Fault) -> Note {
    raw::note(fault.kind(), Status::Failed, Some(fault.entity()), fault.message())
}
