//! Plans every element in parallel, and finds the shapes that elements share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use ifcmesh_ifc::{Document, Kind, Part};
use ifcmesh_kernel::math;
use ifcmesh_tessellate::QualityRules;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Drafts, Key, Planned, Want, finish_of};
use super::in_order::in_order;
use super::job::Job;
use crate::{Colour, Container, Error, ErrorKind, Fuse, Options, Result, Skipped};

/// No real spatial structure is this deep, so it only ends a cycle.
pub(super) const DEEPEST_STRUCTURE: usize = 32;
/// The elements of a task have one reader, and share what it remembers. So a large file has larger tasks.
const ELEMENTS_PER_TASK: (usize, usize) = (32, 256);
const USUAL_TASKS: usize = 32;
/// A task adds to the shared count of instances once it has this many. To do so for each element would stall the cores.
const MOST_UNREPORTED: usize = 1024;

/// Elements in order, and their jobs in the order of first use.
#[derive(Default)]
pub(super) struct Schedule {
    pub elements: Vec<Planned>,
    pub jobs: Vec<Job>,
    /// For each job, the index of the last element that uses it.
    pub last_users: Vec<usize>,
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
        let projections = projections_by_host(document, ids, options);
        let fused_in: FxHashSet<u64> = projections.values().flatten().copied().collect();
        let task = |ids: &[u64]| {
            let (mut reader, mut drafts) = (document.reader(), Drafts::with_room_for(ids.len()));
            let (mut known, mut unreported) = (spent.load(Ordering::Relaxed), 0);
            for &id in ids.iter().filter(|id| !fused_in.contains(id)) {
                if known + unreported > limit {
                    break;
                }
                let first_want = drafts.wants.len();
                if !drafts.add(document, &mut reader, id, projections.get(&id).map_or(&[], Vec::as_slice), options)
                    && !options.connections
                    && let Some(reason) = reader.why_nothing_chosen(id, options.choice())
                {
                    drafts.skipped.push(Skipped { identity: document.identity(id), reason, file: None });
                }
                unreported += drafts.wants[first_want..].iter().map(Want::instances).sum::<usize>();
                if unreported > MOST_UNREPORTED {
                    known = spent.fetch_add(unreported, Ordering::Relaxed) + std::mem::take(&mut unreported);
                }
            }
            spent.fetch_add(unreported, Ordering::Relaxed);
            drafts
        };
        let per_task = (ids.len() / USUAL_TASKS).clamp(ELEMENTS_PER_TASK.0, ELEMENTS_PER_TASK.1);
        let (mut merger, tasks) = (Merger::new(document, options, ids.len()), Vec::from_iter(ids.chunks(per_task)));
        in_order(tasks.len(), |index| task(tasks[index]), |drafts| merger.add(drafts));
        if spent.into_inner() > limit {
            let message = format!("the file's nested maps expand to more than the limit of {limit} instances");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(merger.finish())
    }
}

/// Makes room for `more` members. A list that has grown long gets room for `most` more at once, since each copy leaves
/// memory unused. Many stay short: few shapes may serve all elements.
fn make_room<T>(list: &mut Vec<T>, more: usize, most: usize) {
    const SHORT: usize = 256;
    if list.len() + more > list.capacity().max(SHORT) {
        list.reserve(most);
    }
}

/// Makes a schedule of drafts, in which equal wants have one job.
struct Merger<'a> {
    document: &'a Document,
    options: &'a Options,
    schedule: Schedule,
    /// At most this many elements are still to come.
    left: usize,
    skipped: Vec<Vec<Skipped>>,
    shared: FxHashMap<Key, usize>,
    assemblies: FxHashMap<Vec<PartKey>, usize>,
    containers: FxHashMap<u64, Arc<Container>>,
}

impl<'a> Merger<'a> {
    fn new(document: &'a Document, options: &'a Options, count: usize) -> Merger<'a> {
        let (schedule, skipped, shared, assemblies, containers) = Default::default();
        Merger { document, options, schedule, left: count, skipped, shared, assemblies, containers }
    }

    fn finish(self) -> Schedule {
        let mut skipped = Vec::with_capacity(self.skipped.iter().map(Vec::len).sum());
        self.skipped.into_iter().for_each(|part| skipped.extend(part));
        Schedule { skipped, ..self.schedule }
    }

    fn add(&mut self, Drafts { elements, wants, skipped }: Drafts) {
        make_room(&mut self.schedule.elements, elements.len(), self.left);
        make_room(&mut self.schedule.jobs, elements.len(), self.left);
        self.left -= elements.len() + skipped.len();
        let mut wants = wants.into_iter();
        for (mut planned, holder) in elements {
            for (usage, want) in planned.uses.iter_mut().zip(&mut wants) {
                usage.job = self.job_for(want);
                self.schedule.last_users[usage.job] = self.schedule.elements.len();
            }
            planned.container = holder.map(|id| container(self.document, id, 0, &mut self.containers));
            planned.jobs_needed = self.schedule.jobs.len();
            self.schedule.elements.push(planned);
        }
        self.skipped.push(skipped);
    }

    fn job_for(&mut self, want: Want) -> usize {
        let (Schedule { jobs, last_users, .. }, options) = (&mut self.schedule, self.options);
        let mut add = |job: Job| {
            jobs.push(job);
            last_users.push(0);
            jobs.len() - 1
        };
        let uncut = |parts, quality| Job::Solids { parts, cutters: Vec::new(), quality, finish: finish_of(options) };
        match want {
            Want::Own(job) => add(job),
            Want::Assembly(parts) => {
                *self.assemblies.entry(assembly_key(&parts)).or_insert_with(|| add(uncut(parts, options.quality)))
            }
            Want::Shared(key) => *self.shared.entry(key).or_insert_with_key(|Key { items, power, .. }| {
                let scale = DAffine3::from_scale(glam::DVec3::splat(math::powi(2.0, *power)));
                let part = Part { items: items.clone(), transform: DAffine3::IDENTITY, colour: None };
                add(uncut(vec![part], options.quality.under(&scale)))
            }),
        }
    }
}
