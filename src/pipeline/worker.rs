//! Does jobs: decodes their items, meshes and cuts them, and makes a shape of them.

use std::sync::Arc;

use glam::DVec3;
use ifcmesh_ifc::{Document, Layering, MaterialLayer, Part, Reader};
use ifcmesh_kernel::{ShapeError, Solid, raw};
use ifcmesh_tessellate::{CutCounts, Cutters, Item, ItemMesher, MeshSurfaces, MeshedItem, Mesher, QualityRules};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::job::{Done, Finish, Job, Shading, failure, mean_weight};
use super::likeness::Likeness;
use super::twins::{Claims, Work};
use crate::instance::{ItemRange, LayerRange};
use crate::{Mesh, Note, NoteKind, Quality, Shape, Status};

/// In test builds, decoding the item with this id panics.
#[cfg(test)]
pub(super) const PANICKING_ITEM: u64 = 666_666_666;
/// A shape shares out its items where they make two tasks. A task has this many items, or this weight.
const ITEMS_PER_TASK: usize = 24;
const WEIGHT_PER_TASK: usize = 8 << 10;
/// Items go through in waves, so that a shape past the limit is refused before it fills the memory.
const ITEMS_PER_WAVE: (usize, usize) = (8, 192);
const WEIGHT_PER_WAVE: usize = 4 << 20;

/// What one thread keeps from one job to the next.
pub(super) struct Worker<'a> {
    document: &'a Document,
    /// `None` where equal shapes are not looked for.
    claims: Option<&'a Claims>,
    reader: Reader<'a>,
    mesher: ItemMesher,
    quality: Quality,
    /// Of the job in hand. They outlast a panic, since other jobs may rely on this one's claim.
    likeness: Option<Likeness>,
    reading_notes: Vec<Note>,
    pub counts: CutCounts,
}

/// Items decoded and meshed so far.
#[derive(Default)]
struct Gathered {
    /// Not meshed yet, each with its id.
    solids: Vec<(u64, Solid)>,
    items: Vec<Item>,
    /// Not cut yet, since they may close together.
    open_shells: Vec<Item>,
    /// Where the items are sliced: each layer, with the index of its first item.
    layers: Vec<(MaterialLayer, usize)>,
    triangles: usize,
    notes: Vec<Note>,
}

impl Gathered {
    fn absorb(&mut self, other: Gathered) {
        self.solids.extend(other.solids);
        self.items.extend(other.items);
        self.open_shells.extend(other.open_shells);
        self.triangles += other.triangles;
        self.notes.extend(other.notes);
    }

    /// The items and a line as one shape. Its number is given later.
    fn into_shape(self, polyline: Vec<DVec3>, job: &Job, shading: Shading) -> Done {
        let Gathered { items, mut notes, layers, .. } = self;
        let (failed, mut ranges) = (items.is_empty() && polyline.is_empty(), Vec::with_capacity(items.len()));
        let mut mesh =
            if items.len() > 1 { Mesh::with_room_for(items.iter().map(|item| &item.mesh)) } else { Mesh::default() };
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
            let (mut shape, shift) = Shape::new(0, mesh, polyline, ranges);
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
        Done { shape, items: None, notes, failed }
    }
}

impl<'a> Worker<'a> {
    pub fn new(document: &'a Document, claims: Option<&'a Claims>) -> Worker<'a> {
        let (mesher, quality, likeness, reading_notes, counts) = Default::default();
        Worker { document, claims, reader: document.reader(), mesher, quality, likeness, reading_notes, counts }
    }

    pub fn run(&mut self, job: &Job, shading: Shading) -> Work {
        let meshed = raw::contained(|| self.mesh(job, shading)).unwrap_or_else(|note| {
            (self.reader, self.mesher) = (self.document.reader(), ItemMesher::default());
            Some(Done::failure(note))
        });
        Work { meshed, likeness: self.likeness.take(), reading_notes: std::mem::take(&mut self.reading_notes) }
    }

    /// `None` where another job has claimed the same shape.
    fn mesh(&mut self, job: &Job, shading: Shading) -> Option<Done> {
        let made = match job {
            Job::Solids { parts, cutters, quality, finish } => {
                self.set_quality(*quality);
                let all = self.solids(parts, cutters, finish.layering.is_none()).transpose()?;
                all.map(|all| (self.finish(all, finish), Vec::new()))
            }
            Job::Point(point) => Ok((Gathered::default(), vec![*point])),
            Job::Curve(curve, quality, _) => {
                Mesher::new(*quality).polyline(curve).map(|points| (Gathered::default(), points))
            }
        };
        Some(match made {
            Ok((all, polyline)) => all.into_shape(polyline, job, shading),
            Err(error) => Done::failure(raw::note(error.note_kind(), Status::Failed, None, error.to_string())),
        })
    }

    fn set_quality(&mut self, quality: Quality) {
        self.quality = quality;
        self.mesher.set_quality(quality);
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

    /// `None` where the shape `may_be_shared`, and another job has claimed it.
    fn solids(
        &mut self,
        parts: &[Part],
        cutters: &[Part],
        may_be_shared: bool,
    ) -> Result<Option<Gathered>, ShapeError> {
        self.reader.begin();
        let (mut all, mut cutting_solids) = (Gathered::default(), self.decode_cutters(cutters));
        let items: Vec<(&Part, u64)> = with_parts(parts).collect();
        let weight = if items.len() > 1 { mean_weight(items.iter().map(|item| item.1), self.document) } else { 0 };
        let per_task = (WEIGHT_PER_TASK / weight.max(1)).clamp(1, ITEMS_PER_TASK);
        let per_wave = (WEIGHT_PER_WAVE / weight.max(1)).clamp(ITEMS_PER_WAVE.0, ITEMS_PER_WAVE.1);
        let mut cutters = Cutters::default();
        for wave in items.chunks(per_wave) {
            self.share_out(wave, per_task, &mut all, |worker, &(part, item), all| worker.decode(part, item, all));
            let solids = std::mem::take(&mut all.solids);
            if may_be_shared && wave.len() == items.len() && self.is_claimed(&solids, &cutting_solids) {
                return Ok(None);
            }
            if !cutting_solids.is_empty() {
                cutters = self.mesher.cutters(std::mem::take(&mut cutting_solids));
                self.collect_notes(&mut all.notes);
            }
            self.share_out(solids, per_task, &mut all, |worker, (item, solid), all| {
                worker.mesh_item(item, solid, &cutters, all)
            });
            self.quality.check_triangles(all.triangles as u64)?;
        }
        if !all.open_shells.is_empty() {
            all.items.extend(self.mesher.finish_open_shells(std::mem::take(&mut all.open_shells), &cutters));
            self.collect_notes(&mut all.notes);
            // The file is not to blame for a shell that meshing left open.
            let ours = all.notes.iter().filter(|note| note.kind() == NoteKind::OpenAfterMeshing);
            let ours: FxHashSet<Option<u64>> = ours.map(Note::entity).collect();
            all.notes.retain(|note| note.kind() != NoteKind::OpenInFile || !ours.contains(&note.entity()));
        }
        self.counts += self.mesher.take_counts();
        Ok(Some(all))
    }

    /// Claims the shape that these solids will make. Returns whether another job has done so before.
    fn is_claimed(&mut self, solids: &[(u64, Solid)], cutters: &[Solid]) -> bool {
        let Some(claims) = self.claims else { return false };
        self.likeness = Likeness::of(solids, cutters, self.quality, self.document, &claims.hashers);
        self.likeness.as_ref().is_some_and(|likeness| !claims.claim(likeness.key))
    }

    /// Does `work` on each input, in order. Where they make several tasks, each has a worker of its own.
    fn share_out<I: Send, Inputs>(
        &mut self,
        inputs: Inputs,
        per_task: usize,
        all: &mut Gathered,
        work: impl Fn(&mut Worker<'a>, I, &mut Gathered) + Sync,
    ) where
        Inputs: IntoIterator<Item = I, IntoIter: ExactSizeIterator>,
    {
        let inputs = inputs.into_iter();
        if inputs.len() < 2 * per_task {
            return inputs.for_each(|input| work(self, input, all));
        }
        let (document, quality) = (self.document, self.quality);
        let task = |inputs: Vec<I>| {
            let (mut worker, mut own) = (Worker::new(document, None), Gathered::default());
            worker.set_quality(quality);
            inputs.into_iter().for_each(|input| work(&mut worker, input, &mut own));
            (own, worker.reading_notes, worker.mesher.take_counts())
        };
        let tasks = Vec::from_iter(inputs).into_par_iter().chunks(per_task).with_max_len(1);
        for (own, reading_notes, counts) in tasks.map(task).collect::<Vec<_>>() {
            all.absorb(own);
            self.reading_notes.extend(reading_notes);
            self.counts += counts;
        }
    }

    fn refusal(&self, item: u64, error: &ShapeError) -> Note {
        raw::note(
            error.note_kind(),
            Status::Failed,
            Some(item),
            format!("{}: {error}", self.document.kind(item).name()),
        )
    }

    fn decode_cutters(&mut self, parts: &[Part]) -> Vec<Solid> {
        let mut solids: Vec<Solid> = Vec::with_capacity(parts.len());
        for (part, item) in with_parts(parts) {
            let solid = self.reader.solid(item).map_err(|fault| failure(&fault));
            match solid.and_then(|solid| solid.transformed(part.transform).map_err(|error| self.refusal(item, &error)))
            {
                Ok(solid) => solids.push(solid),
                Err(note) => self.reading_notes.push(raw::note(
                    note.kind(),
                    Status::Degraded,
                    note.entity(),
                    format!("{} (an opening was left out)", note.message()),
                )),
            }
        }
        self.reading_notes.append(&mut self.reader.take_notes());
        solids
    }

    fn decode(&mut self, part: &Part, item: u64, all: &mut Gathered) {
        #[cfg(test)]
        assert_ne!(item, PANICKING_ITEM);
        let solid = self.reader.item(item).map_err(|fault| failure(&fault)).and_then(|solid| {
            let coloured = part.colour.into_iter().fold(solid, Solid::coloured);
            coloured.transformed(part.transform).map_err(|error| self.refusal(item, &error))
        });
        self.reading_notes.append(&mut self.reader.take_notes());
        match solid {
            Ok(solid) => all.solids.push((item, solid)),
            Err(note) => self.reading_notes.push(note),
        }
    }

    fn mesh_item(&mut self, item: u64, solid: Solid, cutters: &Cutters, all: &mut Gathered) {
        if self.quality.check_triangles(all.triangles as u64).is_err() {
            return;
        }
        let meshed = self.mesher.mesh_item(item, solid, cutters);
        self.collect_notes(&mut all.notes);
        let (list, item) = match meshed {
            Ok(MeshedItem::Done(item)) => (&mut all.items, item),
            Ok(MeshedItem::OpenShell(item)) => (&mut all.open_shells, item),
            Err(error) => return all.notes.push(self.refusal(item, &error)),
        };
        all.triangles += item.mesh.triangles().len();
        list.push(item);
    }

    fn collect_notes(&mut self, notes: &mut Vec<Note>) {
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

fn with_parts(parts: &[Part]) -> impl Iterator<Item = (&Part, u64)> {
    parts.iter().flat_map(|part| part.items.iter().map(move |&item| (part, item)))
}
