//! Meshes equal shapes once. Many exporters repeat a shape in new records, where they could have mapped it.
//!
//! Each job decodes its solids, and claims their key. The first to do so meshes them, and its twins stop there. Which
//! job that is depends on the threads, so nothing may show it: afterwards the shapes are numbered in the order of the
//! jobs, and each job gets notes and items that name its own records.
//!
//! A shape is remembered until a whole window has passed without it, so memory does not grow with the file.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::quality::RandomState;
use ifcmesh_kernel::raw::note;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::job::Done;
use super::likeness::{Key, Likeness};
use crate::Note;
use crate::instance::ItemRange;

/// Sets with a lock each, so that many threads seldom meet.
const SHARDS: usize = 16;
/// After a window with this many distinct shapes and hardly a twin, the search rests for some windows.
const FEWEST_TO_JUDGE_BY: usize = 512;
const SHAPES_PER_TWIN: usize = 50;
const WINDOWS_OF_REST: usize = 7;

/// What a worker made of a job.
#[derive(Default)]
pub(super) struct Work {
    /// `None` for a twin.
    pub meshed: Option<Done>,
    pub likeness: Option<Likeness>,
    /// These are the job's own, even if its shape is another's.
    pub reading_notes: Vec<Note>,
}

impl Work {
    /// For a job that has no twin.
    pub fn into_done(self) -> Done {
        let mut done = self.meshed.unwrap_or_default();
        done.notes.extend(self.reading_notes);
        done
    }
}

#[derive(Default)]
struct Shard {
    this_window: FxHashSet<Key>,
    last_window: FxHashSet<Key>,
    twins: usize,
}

/// The keys of the shapes that some job has taken on.
#[derive(Default)]
pub(super) struct Claims {
    pub hashers: [RandomState; 2],
    shards: [Mutex<Shard>; SHARDS],
    windows_of_rest: usize,
}

impl Claims {
    /// Returns whether the caller is the first, and so has to mesh it.
    pub fn claim(&self, key: Key) -> bool {
        let mut shard = self.shards[key[0] as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        let is_first = shard.this_window.insert(key) && !shard.last_window.contains(&key);
        shard.twins += usize::from(!is_first);
        is_first
    }

    /// Starts a window. `None` where it is not worth looking for twins in it.
    pub fn next_window(&mut self) -> Option<&Claims> {
        let (mut shapes, mut twins) = (0, 0);
        for shard in &mut self.shards {
            let shard = shard.get_mut().unwrap_or_else(PoisonError::into_inner);
            (shapes, twins) = (shapes + shard.this_window.len(), twins + std::mem::take(&mut shard.twins));
            std::mem::swap(&mut shard.this_window, &mut shard.last_window);
            shard.this_window.clear();
        }
        let is_in_vain = shapes >= FEWEST_TO_JUDGE_BY && twins * SHAPES_PER_TWIN < shapes;
        self.windows_of_rest = if is_in_vain { WINDOWS_OF_REST } else { self.windows_of_rest.saturating_sub(1) };
        (self.windows_of_rest == 0).then_some(self)
    }
}

/// A shape as the job that claimed it made it.
struct Original {
    done: Done,
    sources: Vec<u64>,
    is_numbered: bool,
}

impl Original {
    /// The same for a job with these sources. The job that made it has none left.
    fn renamed(&self, sources: &[u64], mut notes: Vec<Note>) -> Done {
        let Done { shape, failed, .. } = &self.done;
        let rename = |id: u64| self.sources.iter().zip(sources).find(|pair| *pair.0 == id).map_or(id, |pair| *pair.1);
        let item = |item: &ItemRange| ItemRange {
            id: rename(item.id),
            joined: item.joined.iter().copied().map(rename).collect(),
            triangles: item.triangles.clone(),
            closed: item.closed,
        };
        let items =
            shape.as_ref().filter(|_| !sources.is_empty()).map(|shape| shape.0.items.iter().map(item).collect());
        let own = |it: &Note| note(it.kind(), it.status(), it.entity().map(rename), it.message());
        notes.extend(self.done.notes.iter().map(own));
        Done { shape: shape.clone(), items, notes, failed: *failed }
    }
}

/// Numbers the shapes, and hands twins theirs. It remembers the same keys as [`Claims`], one window later.
#[derive(Default)]
pub(super) struct Originals {
    first_number: usize,
    /// Of distinct shapes so far.
    pub count: usize,
    last_window: FxHashMap<Key, Original>,
}

impl Originals {
    pub fn new(first_number: usize) -> Originals {
        Originals { first_number, ..Originals::default() }
    }

    fn number(&mut self, done: &mut Done) {
        if let Some((shape, _)) = &mut done.shape {
            Arc::get_mut(shape).expect("a shape is numbered before it is shared").id =
                self.first_number.wrapping_add(self.count);
        }
        self.count += 1;
    }

    /// Appends what came of each job of a window. Part of the work is shared out, with `per_task` jobs to a task.
    pub fn settle(&mut self, mut window: Vec<Work>, all: &mut Vec<Option<Box<Done>>>, per_task: usize) {
        let made = window.iter().filter(|work| work.likeness.is_some() && work.meshed.is_some()).count();
        let mut originals = FxHashMap::with_capacity_and_hasher(made, Default::default());
        for work in &mut window {
            if let Some(Likeness { key, sources }) = &mut work.likeness
                && let Some(done) = work.meshed.take()
            {
                originals.insert(*key, Original { done, sources: std::mem::take(sources), is_numbered: false });
            }
        }
        for work in &mut window {
            let Some(Likeness { key, .. }) = &work.likeness else {
                self.number(work.meshed.get_or_insert_default());
                continue;
            };
            let earlier =
                || self.last_window.remove(key).expect("a twin's shape was claimed in its window or the last");
            let original = originals.entry(*key).or_insert_with(earlier);
            if !std::mem::replace(&mut original.is_numbered, true) {
                self.number(&mut original.done);
            }
        }
        let done = |work: Work| match &work.likeness {
            Some(Likeness { key, sources }) => originals[key].renamed(sources, work.reading_notes),
            None => work.into_done(),
        };
        all.par_extend(window.into_par_iter().with_min_len(per_task).map(|work| Some(Box::new(done(work)))));
        self.last_window = originals;
    }

    /// For when no window will follow.
    pub fn forget(&mut self) {
        self.last_window = FxHashMap::default();
    }
}
