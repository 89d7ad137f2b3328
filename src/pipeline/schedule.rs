//! Plans every element in parallel, and finds the shapes that elements share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use ifcmesh_ifc::{Document, Kind, Part};
use ifcmesh_kernel::math;
use ifcmesh_tessellate::QualityRules;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Key, Planned, Want, draft, finish_of};
use super::job::Job;
use crate::{Colour, Container, Error, ErrorKind, Fuse, Options, Result, Skipped};

/// No real spatial structure is this deep, so it only ends a cycle.
pub(super) const DEEPEST_STRUCTURE: usize = 32;
/// The elements of a task have one reader, and share what it remembers. So a large file has larger tasks.
const ELEMENTS_PER_TASK: (usize, usize) = (48, 256);
const USUAL_TASKS: usize = 32;
/// Elements are planned in slices with this many tasks for each thread.
const TASKS_PER_THREAD: usize = 4;

/// Elements in order, and their jobs in the order of first use.
#[derive(Default)]
pub(super) struct Schedule {
    pub elements: Vec<Planned>,
    pub jobs: Vec<Job>,
    /// For each job, how many instances use it.
    pub use_counts: Vec<usize>,
    pub skipped: Vec<Skipped>,
}

/// A part's items, the bits of its transform, and its colour.
type PartKey = (Arc<[u64]>, [u64; 12], Option<Colour>);

fn assembly_key(parts: &[Part]) -> Vec<PartKey> {
    parts
        .iter()
        .map(|part| (part.items.clone(), part.transform.to_cols_array().map(f64::to_bits), part.colour))
        .collect()
}

/// The selected projections of each selected host, where they are fused with it.
fn projections_by_host(document: &Document, ids: &[u64], options: &Options) -> FxHashMap<u64, Vec<u64>> {
    let mut by_host: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
    let is_projection = |id: u64| document.kind(id).is_a(Kind::FeatureElementAddition);
    if options.fusing() == Some(Fuse::Element) {
        for &id in ids.iter().filter(|&&id| is_projection(id)) {
            let is_meshed = |&host: &u64| {
                !is_projection(host) && ids.binary_search(&host).is_ok() && document.reader().has_body(host)
            };
            if let Some(host) = document.host(id).filter(is_meshed) {
                by_host.entry(host).or_default().push(id);
            }
        }
    }
    by_host
}

fn container(document: &Document, id: u64, depth: usize, known: &mut FxHashMap<u64, Arc<Container>>) -> Arc<Container> {
    if let Some(found) = known.get(&id) {
        return found.clone();
    }
    let parent = document
        .container(id)
        .filter(|_| depth < DEEPEST_STRUCTURE)
        .map(|parent| container(document, parent, depth + 1, known))
        // Known containers add to the depth too, and a long chain would overflow the stack when it is dropped.
        .filter(|parent| std::iter::successors(Some(&**parent), |it| it.parent()).count() <= DEEPEST_STRUCTURE);
    known.entry(id).or_insert_with(|| Arc::new(Container { identity: document.identity(id), parent })).clone()
}

impl Schedule {
    pub fn new(document: &Document, ids: &[u64], options: &Options) -> Result<Schedule> {
        // Each element may be within its own limit, and all of them together still fill the memory.
        let (limit, spent) = (document.instance_limit(), AtomicUsize::new(0));
        let count = |draft: &Draft| {
            let parts = |want: &Want| match want {
                Want::Own(Job::Solids { parts, cutters, .. }) => parts.len() + cutters.len(),
                Want::Assembly(parts) => parts.len(),
                _ => 1,
            };
            spent.fetch_add(draft.wants.iter().map(parts).sum(), Ordering::Relaxed);
        };
        let projections = projections_by_host(document, ids, options);
        let fused_in: FxHashSet<u64> = projections.values().flatten().copied().collect();
        let task = |ids: &[u64]| {
            let mut reader = document.reader();
            let (mut drafts, mut skipped) = (Vec::with_capacity(ids.len()), Vec::new());
            let ids = ids.iter().take_while(|_| spent.load(Ordering::Relaxed) <= limit);
            for &id in ids.filter(|id| !fused_in.contains(id)) {
                if let Some(draft) =
                    draft(document, &mut reader, id, projections.get(&id).map_or(&[], Vec::as_slice), options)
                {
                    count(&draft);
                    drafts.push(draft);
                } else if !options.connections
                    && let Some(reason) = reader.why_nothing_chosen(id, options.choice())
                {
                    skipped.push(Skipped { identity: document.identity(id), reason, file: None });
                }
            }
            (drafts, skipped)
        };
        let per_task = (ids.len() / USUAL_TASKS).clamp(ELEMENTS_PER_TASK.0, ELEMENTS_PER_TASK.1);
        let (mut merger, mut drafted) = (Merger::new(document, options, ids.len()), Vec::new());
        // One slice is merged while the next is planned, so drafts never pile up.
        for slice in ids.chunks(per_task * TASKS_PER_THREAD * rayon::current_num_threads()) {
            let plan_next = || slice.par_chunks(per_task).with_max_len(1).map(task).collect();
            ((), drafted) = rayon::join(|| merger.add_all(drafted), plan_next);
        }
        if spent.into_inner() > limit {
            let message = format!("the file's nested maps expand to more than the limit of {limit} instances");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        merger.add_all(drafted);
        Ok(merger.schedule)
    }
}

/// Makes a schedule of drafts, in which equal wants have one job.
struct Merger<'a> {
    document: &'a Document,
    options: &'a Options,
    schedule: Schedule,
    shared: FxHashMap<Key, usize>,
    assemblies: FxHashMap<Vec<PartKey>, usize>,
    containers: FxHashMap<u64, Arc<Container>>,
}

impl<'a> Merger<'a> {
    fn new(document: &'a Document, options: &'a Options, count: usize) -> Merger<'a> {
        let schedule = Schedule {
            elements: Vec::with_capacity(count),
            jobs: Vec::with_capacity(count),
            use_counts: Vec::with_capacity(count),
            skipped: Vec::new(),
        };
        let (shared, assemblies, containers) = Default::default();
        Merger { document, options, schedule, shared, assemblies, containers }
    }

    fn add_all(&mut self, tasks: Vec<(Vec<Draft>, Vec<Skipped>)>) {
        for (drafts, skipped) in tasks {
            drafts.into_iter().for_each(|draft| self.add(draft));
            self.schedule.skipped.extend(skipped);
        }
    }

    fn add(&mut self, Draft { mut planned, container: holder, wants }: Draft) {
        for (usage, want) in planned.uses.iter_mut().zip(wants) {
            usage.job = self.job_for(want);
            self.schedule.use_counts[usage.job] += 1;
        }
        planned.container = holder.map(|id| container(self.document, id, 0, &mut self.containers));
        planned.jobs_needed = self.schedule.jobs.len();
        self.schedule.elements.push(planned);
    }

    fn job_for(&mut self, want: Want) -> usize {
        let (Schedule { jobs, use_counts, .. }, options) = (&mut self.schedule, self.options);
        let mut add = |job: Job| {
            jobs.push(job);
            use_counts.push(0);
            jobs.len() - 1
        };
        let uncut = |parts, quality| Job::Solids { parts, cutters: Vec::new(), quality, finish: finish_of(options) };
        match want {
            Want::Own(job) => add(job),
            Want::Assembly(parts) => {
                *self.assemblies.entry(assembly_key(&parts)).or_insert_with(|| add(uncut(parts, options.quality)))
            }
            Want::Shared(key) => *self.shared.entry(key).or_insert_with_key(|(items, power)| {
                let scale = DAffine3::from_scale(glam::DVec3::splat(math::powi(2.0, *power)));
                let part = Part { items: items.clone(), transform: DAffine3::IDENTITY, colour: None };
                add(uncut(vec![part], options.quality.under(&scale)))
            }),
        }
    }
}
