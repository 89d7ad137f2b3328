//! From a solid to its mesh.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::Node;
use ifcmesh_kernel::{Curve, Note, Profile, ShapeError, Solid, Status};
use rayon::prelude::*;

use crate::planar::Triangulator;
use crate::section::Sections;
use crate::shell::INSIDE_OUT;
use crate::{Bounds, CutCounts, Cutters, Look, Mesh, Quality, Result, flatten};

/// Meshes solids, reusing its buffers from one to the next, and collects notes on what it mended or left out.
///
/// Large solids are shared out on the current rayon pool.
#[derive(Default)]
pub struct Mesher {
    pub(crate) quality: Quality,
    pub(crate) triangulator: Triangulator,
    pub(crate) counts: CutCounts,
    /// Take every cut to the general engine, to measure the other methods against it.
    pub(crate) general_only: bool,
    notes: Vec<Note>,
    /// The entity that new notes are about.
    source: Option<u64>,
}

impl Mesher {
    /// A mesher for one quality.
    pub fn new(quality: Quality) -> Mesher {
        Mesher { quality, ..Mesher::default() }
    }

    /// The mesh of a solid. It is empty where booleans leave nothing.
    pub fn mesh(&mut self, solid: &Solid) -> Result<Mesh> {
        self.mesh_less(solid, &Cutters::default())
    }

    /// The points of a curve, from its start to its end.
    pub fn polyline(&mut self, curve: &Curve) -> Result<Vec<DVec3>> {
        flatten::polyline(curve, &self.quality)
    }

    /// The notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }

    #[doc(hidden)]
    pub fn set_quality(&mut self, quality: Quality) {
        self.quality = quality;
    }

    #[doc(hidden)]
    pub fn take_counts(&mut self) -> CutCounts {
        std::mem::take(&mut self.counts)
    }

    #[doc(hidden)]
    pub fn with_general_engine_only(self) -> Mesher {
        Mesher { general_only: true, ..self }
    }

    /// `work` on each item, in order. From twice `per_task` items on they are shared out, each task with a
    /// mesher of its own whose notes come back to this one.
    #[doc(hidden)]
    pub fn each<I: Sync, T: Send>(
        &mut self,
        items: &[I],
        per_task: usize,
        work: impl Fn(&mut Mesher, &I) -> T + Sync,
    ) -> Vec<T> {
        if items.len() < 2 * per_task {
            return items.iter().map(|item| work(self, item)).collect();
        }
        let (quality, general_only, source) = (self.quality, self.general_only, self.source);
        let task = |items: &[I]| {
            let mut mesher = Mesher { quality, general_only, source, ..Mesher::default() };
            (items.iter().map(|item| work(&mut mesher, item)).collect::<Vec<T>>(), mesher.notes, mesher.counts)
        };
        let mut results = Vec::with_capacity(items.len());
        for (done, notes, counts) in items.par_chunks(per_task).with_max_len(1).map(task).collect::<Vec<_>>() {
            results.extend(done);
            notes.into_iter().for_each(|note| self.keep(note));
            self.counts += counts;
        }
        results
    }

    pub(crate) fn note(&mut self, status: Status, message: impl Into<String>) {
        self.note_on(None, status, message);
    }

    pub(crate) fn note_on(&mut self, source: Option<u64>, status: Status, message: impl Into<String>) {
        self.keep(Note::new(status, source.or(self.source), message));
    }

    fn keep(&mut self, note: Note) {
        if self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }

    /// `room` is all of space that matters to the caller, which gives a half-space a size.
    pub(crate) fn mesh_within(&mut self, solid: &Solid, room: Option<Bounds>, cutters: &Cutters) -> Result<Mesh> {
        let outer_source = self.source;
        self.source = solid.source().or(outer_source);
        let result = match solid.node() {
            Node::Boolean(first, steps) => self.boolean(first, steps, room, cutters),
            node => self.operand(node, room).map(|mesh| self.subtract(mesh, &[cutters])),
        };
        self.source = outer_source;
        let mut mesh = result?;
        self.quality.afford(mesh.triangles.len() as f64)?;
        mesh.paint(solid.colour());
        Ok(mesh)
    }

    fn operand(&mut self, node: &Node, room: Option<Bounds>) -> Result<Mesh> {
        match node {
            Node::Segments(segments) => self.segments(segments),
            Node::Loft(loft) => self.loft(loft),
            Node::Sheet(profile) => self.sheet(profile),
            Node::Faceted(shells) => self.faceted(shells),
            Node::Curved(brep) => self.curved(brep),
            Node::Hollow(outer, cavities) => {
                let mut mesh = self.mesh(outer)?;
                for cavity in cavities {
                    // A cavity's shell may face either way.
                    let before = self.notes.len();
                    let mut cavity = self.mesh(cavity)?;
                    let own = self.notes.split_off(before);
                    self.notes.extend(own.into_iter().filter(|note| note.message() != INSIDE_OUT));
                    cavity.flip();
                    mesh.append(cavity);
                }
                Ok(mesh)
            }
            Node::HalfSpace(half_space) => self.half_space(
                half_space,
                room.ok_or(ShapeError::Degenerate("a half-space has no end, so it can only cut"))?,
            ),
            Node::Boolean(first, steps) => self.boolean(first, steps, room, &Cutters::default()),
            Node::Placed(transform, solid) => self.placed(*transform, solid, room),
        }
    }

    fn placed(&mut self, transform: DAffine3, solid: &Solid, room: Option<Bounds>) -> Result<Mesh> {
        let quality = self.quality;
        self.quality = quality.under(&transform);
        let result =
            self.mesh_within(solid, room.map(|room| room.transformed(transform.inverse())), &Cutters::default());
        self.quality = quality;
        let mut mesh = result?;
        mesh.transform(transform);
        Ok(mesh)
    }

    fn sheet(&mut self, profile: &Profile) -> Result<Mesh> {
        let quality = self.quality;
        let sections = Sections::new(&[profile], &quality, self)?;
        if !sections.is_area() {
            return Err(ShapeError::Degenerate("an open profile has no area"));
        }
        let mut mesh = Mesh { positions: sections.points, ..Mesh::default() };
        self.triangulator.rings(&mut mesh, &sections.corners, &sections.ends, DVec3::Z);
        mesh.end_surface(Look::default());
        Ok(mesh)
    }
}
