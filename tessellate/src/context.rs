//! What every step of meshing is handed: the quality, buffers to reuse, and a place for notes.

use glam::DVec3;
use ifcmesh_kernel::{Note, NoteKind, Profile, Status, raw};
use rayon::prelude::*;

use crate::counts::CutCounts;
use crate::mesh::Mesh;
use crate::planar::Triangulator;
use crate::quality::Quality;

#[derive(Default)]
pub(crate) struct Context {
    pub quality: Quality,
    pub triangulator: Triangulator,
    pub last_extrusion: Extrusion,
    pub counts: CutCounts,
    /// Take every cut to the general engine, to measure the other methods against it.
    pub general_only: bool,
    pub notes: Vec<Note>,
    /// The entity that new notes are about.
    pub source: Option<u64>,
}

/// What an extrusion has in common with any other of its profile.
#[derive(Default)]
pub(crate) struct Extrusion {
    pub profile: Option<Profile>,
    pub quality: Quality,
    /// It runs against its profile's normal.
    pub is_backwards: bool,
    pub outline: Vec<DVec3>,
    /// Its mesh, with no points.
    pub faces: Mesh,
}

impl Context {
    pub fn new(quality: Quality) -> Context {
        Context { quality, ..Context::default() }
    }

    /// `work` on each item, in order. From twice `per_task` items on they are shared out, each task with a
    /// context of its own whose notes come back to this one.
    pub fn each<I: Sync, T: Send>(
        &mut self,
        items: &[I],
        per_task: usize,
        work: impl Fn(&mut Context, &I) -> T + Sync,
    ) -> Vec<T> {
        if items.len() < 2 * per_task {
            return items.iter().map(|item| work(self, item)).collect();
        }
        let (quality, general_only, source) = (self.quality, self.general_only, self.source);
        let task = |items: &[I]| {
            let mut own = Context { quality, general_only, source, ..Context::default() };
            (items.iter().map(|item| work(&mut own, item)).collect::<Vec<T>>(), own.notes, own.counts)
        };
        let mut results = Vec::with_capacity(items.len());
        for (done, notes, counts) in items.par_chunks(per_task).with_max_len(1).map(task).collect::<Vec<_>>() {
            results.extend(done);
            notes.into_iter().for_each(|note| self.keep(note));
            self.counts += counts;
        }
        results
    }

    /// Notes something about the solid in hand.
    pub fn note(&mut self, kind: NoteKind, status: Status, message: impl Into<String>) {
        self.note_on(None, kind, status, message);
    }

    /// Notes something about an entity, or else about the solid in hand.
    pub fn note_on(&mut self, source: Option<u64>, kind: NoteKind, status: Status, message: impl Into<String>) {
        self.keep(raw::note(kind, status, source.or(self.source), message));
    }

    fn keep(&mut self, note: Note) {
        if self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }
}
