//! The two ways in: [`Mesher`] for solids built in code, and [`ItemMesher`] for the items of a file.

use glam::DVec3;
use ifcmesh_kernel::{Curve, Note, NoteKind, Solid, Status};

use crate::context::Context;
use crate::counts::CutCounts;
use crate::csg::{Cutters, Item, MeshedItem, finish_open_shells, mesh_item, mesh_less, prepare_cutters};
use crate::mesh::Mesh;
use crate::outline::flatten;
use crate::quality::{Quality, Result};

/// Meshes solids, reusing its buffers from one to the next, and collects notes on what it mended or left out.
///
/// Large solids are shared out on the current rayon pool.
#[derive(Default)]
pub struct Mesher(Context);

impl Mesher {
    /// A mesher for one quality.
    pub fn new(quality: Quality) -> Mesher {
        let mut context = Context::new(quality);
        for warning in quality.warnings() {
            context.note(NoteKind::QualityAdjusted, Status::Exact, warning);
        }
        Mesher(context)
    }

    /// The mesh of a solid. It is empty where booleans leave nothing.
    pub fn mesh(&mut self, solid: &Solid) -> Result<Mesh> {
        mesh_less(&mut self.0, solid, &Cutters::default())
    }

    /// The points of a curve, from its start to its end.
    pub fn polyline(&mut self, curve: &Curve) -> Result<Vec<DVec3>> {
        flatten::polyline(curve, &self.0.quality)
    }

    /// The notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.0.notes)
    }
}

/// Meshes the items of one element after another, less the openings that they share.
#[derive(Default)]
pub struct ItemMesher(Context);

impl ItemMesher {
    /// A mesher for one quality.
    pub fn new(quality: Quality) -> ItemMesher {
        ItemMesher(Context::new(quality))
    }

    /// Takes every cut to the general engine, so that the other methods can be measured against it.
    pub fn with_general_engine_only(self) -> ItemMesher {
        ItemMesher(Context { general_only: true, ..self.0 })
    }

    /// Changes the quality, and keeps the buffers.
    pub fn set_quality(&mut self, quality: Quality) {
        self.0.quality = quality;
    }

    /// Meshes solids to cut with. One that cannot be meshed is noted and left out.
    pub fn cutters(&mut self, solids: Vec<Solid>) -> Cutters {
        prepare_cutters(&mut self.0, solids)
    }

    /// The mesh of a solid with nothing cut from it.
    pub fn mesh(&mut self, solid: &Solid) -> Result<Mesh> {
        mesh_less(&mut self.0, solid, &Cutters::default())
    }

    /// The item with this id less the cutters. An open shell is not cut yet: it may close together with others.
    pub fn mesh_item(&mut self, id: u64, solid: &Solid, cutters: &Cutters) -> Result<MeshedItem> {
        mesh_item(&mut self.0, id, solid, cutters)
    }

    /// Joins those of an element's open shells that close together, and cuts all of them.
    pub fn finish_open_shells(&mut self, shells: Vec<Item>, cutters: &Cutters) -> Vec<Item> {
        finish_open_shells(&mut self.0, shells, cutters)
    }

    /// The notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.0.notes)
    }

    /// The cuts since the last call.
    pub fn take_counts(&mut self) -> CutCounts {
        std::mem::take(&mut self.0.counts)
    }
}
