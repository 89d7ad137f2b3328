//! The meshing of one distinct shape.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use glam::DVec3;
use ifcmesh_ifc::{Document, Fault, Part, Reader};
use ifcmesh_kernel::{Curve, ShapeError, Solid};
use ifcmesh_tessellate::{CutCounts, Cutters, ItemMesher, Mesher};
use rayon::prelude::*;

use super::Shading;
use crate::{Mesh, Note, Quality, Shape, Status};

/// A shape with at least twice this many items shares them out.
const ITEMS_PER_TASK: usize = 24;

pub(super) enum Job {
    Solids { parts: Vec<Part>, cutters: Vec<Part>, quality: Quality },
    Curve(Curve, Quality),
    Point(DVec3),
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
    Note::new(Status::Failed, Some(fault.entity()), fault.message())
}

/// Runs `work`, and makes a note of a panic in it, so that a fault in a dependency costs one element.
pub(super) fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Note> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Note::new(Status::Failed, None, format!("internal error, please report it: {}", text.unwrap_or("unknown")))
    })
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
    mesh: Mesh,
    notes: Vec<Note>,
    meshed: usize,
}

impl<'a> Worker<'a> {
    pub fn new(document: &'a Document) -> Worker<'a> {
        Worker { document, reader: document.reader(), mesher: ItemMesher::default(), counts: CutCounts::default() }
    }

    pub fn run(&mut self, id: usize, job: &Job, shading: Shading) -> Done {
        contained(|| self.mesh(id, job, shading)).unwrap_or_else(|note| {
            *self = Worker { counts: self.counts, ..Worker::new(self.document) };
            Done { shape: None, notes: vec![note], failed: true }
        })
    }

    fn mesh(&mut self, id: usize, job: &Job, shading: Shading) -> Done {
        let (Gathered { mesh, notes, meshed }, polyline) = match job {
            Job::Solids { parts, cutters, quality } => (self.solids(parts, cutters, *quality), Vec::new()),
            Job::Point(point) => (Gathered { meshed: 1, ..Gathered::default() }, vec![*point]),
            Job::Curve(curve, quality) => match Mesher::new(*quality).polyline(curve) {
                Ok(points) => (Gathered { meshed: 1, ..Gathered::default() }, points),
                Err(error) => (
                    Gathered { notes: vec![Note::new(Status::Failed, None, error.to_string())], ..Gathered::default() },
                    Vec::new(),
                ),
            },
        };
        let shape = (!mesh.is_empty() || !polyline.is_empty()).then(|| {
            let (shape, shift) = Shape::new(id, mesh, polyline);
            if shading == Shading::Eager {
                shape.buffers();
            }
            (Arc::new(shape), shift)
        });
        Done { shape, notes, failed: meshed == 0 }
    }

    fn solids(&mut self, parts: &[Part], cutters: &[Part], quality: Quality) -> Gathered {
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
                    all.mesh.append(own.mesh);
                    all.notes.extend(own.notes);
                    all.meshed += own.meshed;
                    self.counts += counts;
                }
                if quality.afford(all.mesh.triangles().len() as f64).is_err() {
                    break;
                }
            }
        }
        match quality.afford(all.mesh.triangles().len() as f64) {
            Ok(_) => all,
            Err(error) => {
                Gathered { notes: vec![Note::new(Status::Failed, None, error.to_string())], ..Gathered::default() }
            }
        }
    }

    fn refusal(&self, item: u64, error: &ShapeError) -> Note {
        Note::new(Status::Failed, Some(item), format!("{}: {error}", self.document.kind(item).name()))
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
                Err(note) => notes.push(Note::new(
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
            assert_ne!(item, super::tests::PANICKING_ITEM);
            let mesh = self.reader.item(item).map_err(|fault| failure(&fault)).and_then(|solid| {
                let solid = part.colour.into_iter().fold(solid, Solid::coloured).transformed(part.transform);
                solid
                    .and_then(|solid| self.mesher.mesh_less(&solid, cutters))
                    .map_err(|error| self.refusal(item, &error))
            });
            self.collect_notes(&mut all.notes);
            match mesh {
                Ok(mesh) => {
                    all.mesh.append(mesh);
                    all.meshed += 1;
                }
                Err(note) => all.notes.push(note),
            }
            if quality.afford(all.mesh.triangles().len() as f64).is_err() {
                break;
            }
        }
        self.counts += self.mesher.take_counts();
    }

    fn collect_notes(&mut self, notes: &mut Vec<Note>) {
        notes.append(&mut self.reader.take_notes());
        let typed = |note: Note| match note.entity() {
            Some(id) => {
                Note::new(note.status(), Some(id), format!("{}: {}", self.document.kind(id).name(), note.message()))
            }
            None => note,
        };
        notes.extend(self.mesher.take_notes().into_iter().map(typed));
    }
}
