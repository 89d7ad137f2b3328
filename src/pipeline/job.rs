//! The meshing of one distinct shape.

use std::sync::Arc;

use glam::DVec3;
use ifcmesh_ifc::{Document, Fault, Layering, MaterialLayer, Part, Reader};
use ifcmesh_kernel::{Curve, ShapeError, Solid, raw};
use ifcmesh_tessellate::{CutCounts, Cutters, Item, ItemMesher, MeshSurfaces, MeshedItem, Mesher, QualityRules};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::instance::{ItemRange, LayerRange};
use crate::{Mesh, Note, NoteKind, Quality, Shape, Status};

/// In test builds, meshing the item with this id panics.
#[cfg(test)]
pub(super) const PANICKING_ITEM: u64 = 666_666_666;
/// A shape with at least twice this many items shares them out.
const ITEMS_PER_TASK: usize = 24;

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

pub(super) struct Done {
    /// With the shift that puts it in its place. `None` where nothing is left of it.
    pub shape: Option<(Arc<Shape>, DVec3)>,
    pub notes: Vec<Note>,
    /// No item could be meshed.
    pub failed: bool,
}

impl Job {
    /// A guess at the work, to start the largest first.
    pub fn weight(&self, document: &Document) -> usize {
        /// Items that are looked at; the rest are taken to be like them.
        const SAMPLE: usize = 4;
        /// A cut costs about as much as reading this many bytes of a list of faces.
        const PER_CUT: usize = 200;
        let Job::Solids { parts, cutters, .. } = self else { return 0 };
        let of_part = |part: &Part| {
            part.items.iter().take(SAMPLE).map(|&item| document.weight(item)).sum::<usize>()
                * part.items.len().div_ceil(SAMPLE)
        };
        parts.iter().map(of_part).sum::<usize>() + cutters.len() * PER_CUT
    }
}

pub(super) fn failure(fault: &Fault) -> Note {
    raw::note(fault.kind(), Status::Failed, Some(fault.entity()), fault.message())
}

/// What one thread keeps from one job to the next.
pub(super) struct Worker<'a> {
    document: &'a Document,
    reader: Reader<'a>,
    mesher: ItemMesher,
    pub counts: CutCounts,
}

/// Items meshed so far.
#[derive(Default)]
struct Gathered {
    items: Vec<Item>,
    /// Not cut yet, since they may close together.
    open_shells: Vec<Item>,
    /// Where the items are sliced: each layer, with the index of its first item.
    layers: Vec<(MaterialLayer, usize)>,
    triangles: usize,
    notes: Vec<Note>,
}

impl<'a> Worker<'a> {
    pub fn new(document: &'a Document) -> Worker<'a> {
        Worker { document, reader: document.reader(), mesher: ItemMesher::default(), counts: CutCounts::default() }
    }

    pub fn run(&mut self, id: usize, job: &Job, shading: Shading) -> Done {
        raw::contained(|| self.mesh(id, job, shading)).unwrap_or_else(|note| {
            *self = Worker { counts: self.counts, ..Worker::new(self.document) };
            Done { shape: None, notes: vec![note], failed: true }
        })
    }

    fn mesh(&mut self, id: usize, job: &Job, shading: Shading) -> Done {
        let made = match job {
            Job::Solids { parts, cutters, quality, finish } => {
                self.solids(parts, cutters, *quality).map(|all| (self.finish(all, finish), Vec::new()))
            }
            Job::Point(point) => Ok((Gathered::default(), vec![*point])),
            Job::Curve(curve, quality, _) => {
                Mesher::new(*quality).polyline(curve).map(|points| (Gathered::default(), points))
            }
        };
        let (Gathered { items, mut notes, layers, .. }, polyline) = match made {
            Ok(made) => made,
            Err(error) => {
                return Done {
                    shape: None,
                    notes: vec![raw::note(error.note_kind(), Status::Failed, None, error.to_string())],
                    failed: true,
                };
            }
        };
        let (mut mesh, failed) = (Mesh::default(), items.is_empty() && polyline.is_empty());
        let mut ranges = Vec::with_capacity(items.len());
        for Item { id, joined, mesh: own, closed } in items {
            let start = mesh.triangles().len();
            mesh.append(own);
            ranges.push(ItemRange { id, joined, triangles: start..mesh.triangles().len(), closed });
        }
        // A flat item is trim on a solid. Where there is no solid, the body has lost its thickness.
        let is_trim = |note: &&Note| note.kind() == NoteKind::NoVolume && note.status() == Status::Repaired;
        if let Some(entity) = notes.iter().find(is_trim).filter(|_| mesh.has_no_volume()).map(Note::entity) {
            notes.insert(0, raw::note(NoteKind::NoVolume, Status::Degraded, entity, "the body has no volume at all"));
        }
        let shape = (!mesh.is_empty() || !polyline.is_empty()).then(|| {
            let (mut shape, shift) = Shape::new(id, mesh, polyline, ranges);
            let ends = layers.iter().skip(1).map(|layer| layer.1).chain([shape.items.len()]);
            shape.layers = layers
                .iter()
                .zip(ends)
                .map(|((layer, start), end)| LayerRange { layer: layer.clone(), items: *start..end })
                .collect();
            if layers.len() <= 1 && matches!(job, Job::Solids { finish, .. } if finish.fuse) {
                shape.mark_fused();
            }
            if let Job::Curve(_, _, tag) = job {
                shape.tag.clone_from(tag);
            }
            match shading {
                Shading::Eager => _ = shape.buffers(),
                Shading::ForFiles if !shape.is_lone_triangles => _ = shape.buffers().fingerprint(),
                _ => {}
            }
            (Arc::new(shape), shift)
        });
        Done { shape, notes, failed }
    }

    fn finish(&mut self, mut all: Gathered, finish: &Finish) -> Gathered {
        if finish.fuse {
            all.items = self.mesher.fuse(all.items, finish.fill);
        }
        if let Some(Layering { source, layers, stack }) = finish.layering.as_deref().filter(|_| !all.items.is_empty()) {
            let sliced = match layers.len() {
                1 => Some(vec![std::mem::take(&mut all.items)]),
                _ => self.mesher.slice(&all.items, stack, *source).inspect(|_| all.items.clear()),
            };
            for (layer, mut items) in layers.iter().zip(sliced.unwrap_or_default()) {
                if let Some(colour) = layer.colour {
                    items.iter_mut().for_each(|item| item.mesh.repaint(colour));
                }
                all.layers.push((layer.clone(), all.items.len()));
                all.items.append(&mut items);
            }
        }
        self.collect_notes(&mut all.notes);
        all
    }

    fn solids(&mut self, parts: &[Part], cutters: &[Part], quality: Quality) -> Result<Gathered, ShapeError> {
        self.reader.begin();
        self.mesher.set_quality(quality);
        let mut all = Gathered::default();
        let cutters = self.cutters(cutters, &mut all.notes);
        let items: Vec<(&Part, u64)> =
            parts.iter().flat_map(|part| part.items.iter().map(move |&item| (part, item))).collect();
        if items.len() < 2 * ITEMS_PER_TASK {
            self.gather(&items, &cutters, quality, &mut all);
        } else {
            // A few tasks at a time, so that a shape past the limit is refused before it fills the memory.
            for wave in items.chunks(8 * ITEMS_PER_TASK) {
                let task = |items: &[(&Part, u64)]| {
                    let (mut worker, mut own) = (Worker::new(self.document), Gathered::default());
                    worker.mesher.set_quality(quality);
                    worker.gather(items, &cutters, quality, &mut own);
                    (own, worker.counts)
                };
                for (own, counts) in wave.par_chunks(ITEMS_PER_TASK).with_max_len(1).map(task).collect::<Vec<_>>() {
                    all.items.extend(own.items);
                    all.open_shells.extend(own.open_shells);
                    all.triangles += own.triangles;
                    all.notes.extend(own.notes);
                    self.counts += counts;
                }
                quality.check_triangles(all.triangles as u64)?;
            }
        }
        quality.check_triangles(all.triangles as u64)?;
        if !all.open_shells.is_empty() {
            all.items.extend(self.mesher.finish_open_shells(std::mem::take(&mut all.open_shells), &cutters));
            self.collect_notes(&mut all.notes);
            self.counts += self.mesher.take_counts();
            // The file is not to blame for a shell that meshing left open.
            let ours = all.notes.iter().filter(|note| note.kind() == NoteKind::OpenAfterMeshing);
            let ours: FxHashSet<Option<u64>> = ours.map(Note::entity).collect();
            all.notes.retain(|note| note.kind() != NoteKind::OpenInFile || !ours.contains(&note.entity()));
        }
        Ok(all)
    }

    fn refusal(&self, item: u64, error: &ShapeError) -> Note {
        raw::note(
            error.note_kind(),
            Status::Failed,
            Some(item),
            format!("{}: {error}", self.document.kind(item).name()),
        )
    }

    fn cutters(&mut self, parts: &[Part], notes: &mut Vec<Note>) -> Cutters {
        if parts.is_empty() {
            return Cutters::default();
        }
        let mut solids: Vec<Solid> = Vec::new();
        for (part, &item) in parts.iter().flat_map(|part| part.items.iter().map(move |item| (part, item))) {
            let solid = self.reader.solid(item).map_err(|fault| failure(&fault));
            match solid.and_then(|solid| solid.transformed(part.transform).map_err(|error| self.refusal(item, &error)))
            {
                Ok(solid) => solids.push(solid),
                Err(note) => notes.push(raw::note(
                    note.kind(),
                    Status::Degraded,
                    note.entity(),
                    format!("{} (an opening was left out)", note.message()),
                )),
            }
        }
        let cutters = self.mesher.cutters(solids);
        self.collect_notes(notes);
        cutters
    }

    fn gather(&mut self, items: &[(&Part, u64)], cutters: &Cutters, quality: Quality, all: &mut Gathered) {
        for &(part, item) in items {
            #[cfg(test)]
            assert_ne!(item, PANICKING_ITEM);
            let mesh = self.reader.item(item).map_err(|fault| failure(&fault)).and_then(|solid| {
                let solid = part.colour.into_iter().fold(solid, Solid::coloured).transformed(part.transform);
                solid
                    .and_then(|solid| self.mesher.mesh_item(item, solid, cutters))
                    .map_err(|error| self.refusal(item, &error))
            });
            self.collect_notes(&mut all.notes);
            match mesh {
                Ok(MeshedItem::Done(item)) => {
                    all.triangles += item.mesh.triangles().len();
                    all.items.push(item);
                }
                Ok(MeshedItem::OpenShell(item)) => {
                    all.triangles += item.mesh.triangles().len();
                    all.open_shells.push(item);
                }
                Err(note) => all.notes.push(note),
            }
            if quality.check_triangles(all.triangles as u64).is_err() {
                break;
            }
        }
        self.counts += self.mesher.take_counts();
    }

    fn collect_notes(&mut self, notes: &mut Vec<Note>) {
        notes.append(&mut self.reader.take_notes());
        let typed = |note: Note| match note.entity() {
            Some(id) => raw::note(
                note.kind(),
                note.status(),
                Some(id),
                format!("{}: {}", self.document.kind(id).name(), note.message()),
            ),
            None => note,
        };
        notes.extend(self.mesher.take_notes().into_iter().map(typed));
    }
}
