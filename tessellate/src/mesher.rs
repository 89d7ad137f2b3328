//! The two ways in: [`Mesher`] for solids built in code, and [`ItemMesher`] for the items of a file.

use glam::DVec3;
use ifcmesh_kernel::raw::LayerStack;
use ifcmesh_kernel::{Curve, Note, NoteKind, Solid, Status};

use crate::context::Context;
use crate::counts::CutCounts;
use crate::csg::{Cutters, Item, MeshedItem, finish_open_shells, mesh_and_cut, mesh_item, prepare_cutters, slice};
use crate::fuse::fuse;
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
        mesh_and_cut(&mut self.0, solid, &Cutters::default())
    }

    /// The union of any number of solids, as a slicer wants it: each edge has two triangles, and no face is inside.
    ///
    /// Faces within 0.05 mm of each other are flush. The work grows with the contacts, not with the square of the
    /// solids' number. An open surface is left out, and a solid that cannot be united is kept as it is; each gets a note.
    ///
    /// ```
    /// use glam::{DAffine3, DVec3};
    /// use ifcmesh_kernel::Solid;
    ///
    /// let brick = |k: u8| Solid::block(DVec3::ONE)?.transformed(DAffine3::from_translation(DVec3::X * f64::from(k)));
    /// let row = ifcmesh_tessellate::Mesher::default().union(&(0..10).map(brick).collect::<Result<Vec<_>, _>>()?)?;
    /// assert!((row.volume() - 10.0).abs() < 1e-9 && (row.area() - 42.0).abs() < 1e-9);
    /// # Ok::<(), ifcmesh_kernel::ShapeError>(())
    /// ```
    pub fn union(&mut self, solids: &[Solid]) -> Result<Mesh> {
        const SOLIDS_PER_TASK: usize = 16;
        let meshes =
            self.0.each(solids, SOLIDS_PER_TASK, |context, solid| mesh_and_cut(context, solid, &Cutters::default()));
        let fused =
            fuse(meshes.into_iter().collect::<Result<_>>()?, &self.0.quality, false, &|_| true).unwrap_or_default();
        for (index, _) in fused.open {
            self.0.note(
                NoteKind::OpenLeftOut,
                Status::Degraded,
                format!("the solid at index {index} is open, and was left out"),
            );
        }
        for index in fused.not_united {
            self.0.note(
                NoteKind::NotUnited,
                Status::Degraded,
                format!("the solid at index {index} could not be united"),
            );
        }
        self.0.quality.checked_count(fused.mesh.triangles.len() as f64)?;
        Ok(fused.mesh)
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
        mesh_and_cut(&mut self.0, solid, &Cutters::default())
    }

    /// The item with this id less the cutters. An open shell is not cut yet: it may close together with others.
    pub fn mesh_item(&mut self, id: u64, solid: Solid, cutters: &Cutters) -> Result<MeshedItem> {
        mesh_item(&mut self.0, id, solid, cutters)
    }

    /// Joins those of an element's open shells that close together, and cuts all of them.
    pub fn finish_open_shells(&mut self, shells: Vec<Item>, cutters: &Cutters) -> Vec<Item> {
        finish_open_shells(&mut self.0, shells, cutters)
    }

    /// For each of several layers, what each of an element's items has in it. `None` where the body must stay whole.
    /// Notes are about `source`.
    pub fn slice(&mut self, items: &[Item], stack: &LayerStack, source: u64) -> Option<Vec<Vec<Item>>> {
        slice(&mut self.0, items, stack, source)
    }

    /// Unites an element's closed items into one, which comes first. Where `fill`, its voids go.
    pub fn fuse(&mut self, items: Vec<Item>, fill: bool) -> Vec<Item> {
        let (closed, mut items): (Vec<Item>, Vec<Item>) = items.into_iter().partition(|item| item.closed);
        let Some(id) = closed.first().map(|item| item.id) else { return items };
        let ids: Vec<u64> = closed.iter().map(|item| item.id).collect();
        let joined =
            closed.iter().flat_map(|item| [&item.id].into_iter().chain(&item.joined)).skip(1).copied().collect();
        let meshes = closed.into_iter().map(|item| item.mesh).collect();
        let fused = fuse(meshes, &self.0.quality, fill, &|_| true).unwrap_or_default();
        for index in fused.not_united {
            let message = "it could not be united with the other items, and overlaps them";
            self.0.note_on(Some(ids[index]), NoteKind::NotUnited, Status::Degraded, message);
        }
        items.insert(0, Item { id, joined, mesh: fused.mesh, closed: true });
        items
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
