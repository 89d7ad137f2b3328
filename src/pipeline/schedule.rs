//! Plans every element in parallel, and finds the shapes that elements share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DMat3};
use ifcmesh_ifc::{ConnectionShape, Document, Fault, Identity, Kind, Layering, Line, Part, Plan, Reader};
use ifcmesh_kernel::math;
use ifcmesh_kernel::raw::contained;
use ifcmesh_tessellate::QualityRules;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::job::{Finish, Job, failure};
use super::trial::TrialMesher;
use crate::palette::default_colour;
use crate::{Colour, Container, End, Error, ErrorKind, Fuse, Note, Options, Quality, Result, Skipped};

/// No real spatial structure is this deep, so it only ends a cycle.
pub(super) const DEEPEST_STRUCTURE: usize = 32;
/// The elements of a task have one reader, and share what it remembers. So a large file has larger tasks.
const ELEMENTS_PER_TASK: (usize, usize) = (48, 256);
const USUAL_TASKS: usize = 32;

/// Axes whose angle has a larger cosine than this are not square to each other by rounding alone.
const SHEAR_COSINE: f64 = 1e-6;

/// One shape of an element, by the index of its job.
pub(super) struct Use {
    pub job: usize,
    pub transform: DAffine3,
    pub colour: Colour,
    pub end: Option<End>,
}

pub(super) struct Planned {
    pub identity: Identity,
    pub container: Option<Arc<Container>>,
    pub ends: [Option<u64>; 2],
    pub notes: Vec<Note>,
    pub uses: Vec<Use>,
    /// How many jobs this element and those before it need.
    pub jobs_needed: usize,
}

/// Elements in order, and their jobs in the order of first use.
#[derive(Default)]
pub(super) struct Schedule {
    pub elements: Vec<Planned>,
    pub jobs: Vec<Job>,
    /// For each job, how many instances use it.
    pub use_counts: Vec<usize>,
    pub skipped: Vec<Skipped>,
}

/// What makes two shapes the same: their items, and the power of two that they are enlarged by.
type Key = (Arc<[u64]>, i32);

/// What a use needs meshed, before equal ones are merged.
enum Want {
    Shared(Key),
    /// Several parts that are fused into one shape, which elements with the very same parts share.
    Assembly(Vec<Part>),
    Own(Job),
}

struct Draft {
    planned: Planned,
    container: Option<u64>,
    wants: Vec<Want>,
}

pub(crate) fn is_sheared(axes: DMat3) -> bool {
    let skew = |a: glam::DVec3, b: glam::DVec3| {
        math::square(a.dot(b)) > math::square(SHEAR_COSINE) * a.length_squared() * b.length_squared()
    };
    skew(axes.x_axis, axes.y_axis) || skew(axes.y_axis, axes.z_axis) || skew(axes.z_axis, axes.x_axis)
}

fn finish_of(options: &Options) -> Finish {
    Finish { fuse: options.fusing() == Some(Fuse::Element), fill: options.fill, layering: None }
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

/// A product's plan, with the bodies of these projections among its parts.
fn plan_with(
    document: &Document,
    reader: &mut Reader,
    id: u64,
    projections: &[u64],
    options: &Options,
) -> std::result::Result<Plan, Fault> {
    let mut plan = reader.chosen_plan(id, options.choice(), &TrialMesher(document))?;
    for &projection in projections {
        let own = reader.chosen_plan(projection, options.choice(), &TrialMesher(document))?;
        let into_host = plan.placement.inverse() * own.placement;
        let moved = |part: Part| Part { transform: into_host * part.transform, ..part };
        plan.parts.extend(own.parts.into_iter().map(moved));
        plan.cutters.extend(own.cutters.into_iter().map(moved));
    }
    Ok(plan)
}

fn want_of(shape: ConnectionShape, quality: Quality, tag: Option<String>) -> Want {
    match shape {
        ConnectionShape::Point(point) => Want::Own(Job::Point(point)),
        ConnectionShape::Curve(curve) => Want::Own(Job::Curve(curve, quality, tag)),
        ConnectionShape::Item(id) => Want::Shared(([id].into(), 0)),
    }
}

impl Draft {
    fn add(&mut self, want: Want, transform: DAffine3, colour: Option<Colour>, end: Option<End>) {
        let colour = colour.unwrap_or_else(|| default_colour(self.planned.identity.kind));
        self.planned.uses.push(Use { job: 0, transform, colour, end });
        self.wants.push(want);
    }

    fn add_body(&mut self, plan: Plan, layering: Option<Layering>, options: &Options) {
        let (quality, finish) = (options.quality, Finish { layering: layering.map(Box::new), ..finish_of(options) });
        // Every element's plan is held at once, and most have one shape.
        let shapes = if plan.cutters.is_empty() { plan.parts.len() } else { 1 };
        self.planned.uses.reserve_exact(shapes);
        self.wants.reserve_exact(shapes);
        if !plan.cutters.is_empty() || finish.layering.is_some() {
            let job = Job::Solids { parts: plan.parts, cutters: plan.cutters, quality, finish };
            return self.add(Want::Own(job), plan.placement, None, None);
        }
        if plan.parts.len() > 1 && finish.fuse {
            return self.add(Want::Assembly(plan.parts), plan.placement, None, None);
        }
        for part in plan.parts {
            let (colour, transform) = (part.colour, plan.placement * part.transform);
            if is_sheared(part.transform.matrix3) {
                self.add(
                    Want::Own(Job::Solids { parts: vec![part], cutters: Vec::new(), quality, finish: finish.clone() }),
                    plan.placement,
                    colour,
                    None,
                );
            } else {
                let stretch = quality.get_tolerance() / quality.under(&part.transform).get_tolerance();
                let power = if stretch == 1.0 { 0 } else { math::log2(stretch).ceil() as i32 };
                self.add(Want::Shared((part.items, power)), transform, colour, None);
            }
        }
    }

    fn add_lines(&mut self, lines: Vec<Line>, placement: DAffine3, quality: Quality) {
        for Line { shape, colour, tag } in lines {
            self.add(want_of(shape, quality, tag), placement, colour, None);
        }
    }

    fn add_connection(&mut self, shapes: [Option<(ConnectionShape, DAffine3)>; 2], quality: Quality) {
        for (shape, end) in shapes.into_iter().zip([End::Relating, End::Related]) {
            let Some((shape, frame)) = shape else { continue };
            self.add(want_of(shape, quality, None), frame, None, Some(end));
        }
    }
}

/// `None` for a product with no body.
fn draft<'a>(
    document: &'a Document,
    reader: &mut Reader<'a>,
    id: u64,
    projections: &[u64],
    options: &Options,
) -> Option<Draft> {
    let ends = if options.connections { document.ends(id) } else { [None; 2] };
    let empty = |notes: Vec<Note>| {
        let planned =
            Planned { identity: document.identity(id), container: None, ends, notes, uses: Vec::new(), jobs_needed: 0 };
        Draft { planned, container: document.container(ends[0].unwrap_or(id)), wants: Vec::new() }
    };
    let read = contained(|| match options.connections {
        true => reader.connection(id).map(|shapes| (Default::default(), shapes)),
        false => plan_with(document, reader, id, projections, options).map(|plan| (plan, [None, None])),
    });
    let body = read.as_ref().ok().and_then(|read| read.as_ref().ok()).map(|read| &read.0.parts);
    let slices = options.layers && options.choice().other_representation().is_none();
    let layering = body.filter(|body| slices && !body.is_empty()).and_then(|body| reader.layering(id, body));
    let notes = reader.take_notes();
    match read.and_then(|read| read.map_err(|fault| failure(&fault))) {
        Ok((plan, [None, None]))
            if plan.parts.is_empty()
                && plan.lines.is_empty()
                && notes.iter().all(|note| note.status() < crate::Status::Degraded) =>
        {
            None
        }
        Ok((mut plan, shapes)) => {
            let mut draft = empty(notes);
            draft.add_lines(std::mem::take(&mut plan.lines), plan.placement, options.quality);
            draft.add_body(plan, layering, options);
            draft.add_connection(shapes, options.quality);
            Some(draft)
        }
        Err(note) => Some(empty(vec![note])),
    }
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
            let (mut drafts, mut skipped) = (Vec::with_capacity(ids.len()), Vec::with_capacity(ids.len()));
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
            // Fresh memory is dear, and this leaves the spare room to the next task.
            drafts.shrink_to_fit();
            skipped.shrink_to_fit();
            (drafts, skipped)
        };
        let per_task = (ids.len() / USUAL_TASKS).clamp(ELEMENTS_PER_TASK.0, ELEMENTS_PER_TASK.1);
        let (drafts, skipped): (Vec<Vec<Draft>>, Vec<Vec<Skipped>>) =
            ids.par_chunks(per_task).with_max_len(1).map(task).unzip();
        if spent.into_inner() > limit {
            let message = format!("the file's nested maps expand to more than the limit of {limit} instances");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let count = drafts.iter().map(Vec::len).sum();
        let mut schedule = Schedule {
            elements: Vec::with_capacity(count),
            jobs: Vec::with_capacity(count),
            use_counts: Vec::with_capacity(count),
            skipped: Vec::with_capacity(skipped.iter().map(Vec::len).sum()),
        };
        schedule.skipped.extend(skipped.into_iter().flatten());
        let mut shared: FxHashMap<Key, usize> = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let (mut containers, mut assemblies) = (FxHashMap::default(), FxHashMap::default());
        for Draft { mut planned, container: holder, wants } in drafts.into_iter().flatten() {
            for (usage, want) in planned.uses.iter_mut().zip(wants) {
                let mut add = |job: Job| {
                    schedule.jobs.push(job);
                    schedule.use_counts.push(0);
                    schedule.jobs.len() - 1
                };
                usage.job = match want {
                    Want::Own(job) => add(job),
                    Want::Assembly(parts) => *assemblies.entry(assembly_key(&parts)).or_insert_with(|| {
                        add(Job::Solids {
                            parts,
                            cutters: Vec::new(),
                            quality: options.quality,
                            finish: finish_of(options),
                        })
                    }),
                    Want::Shared(key) => *shared.entry(key).or_insert_with_key(|(items, power)| {
                        let quality =
                            options.quality.under(&DAffine3::from_scale(glam::DVec3::splat(math::powi(2.0, *power))));
                        add(Job::Solids {
                            parts: vec![Part { items: items.clone(), transform: DAffine3::IDENTITY, colour: None }],
                            cutters: Vec::new(),
                            quality,
                            finish: finish_of(options),
                        })
                    }),
                };
                schedule.use_counts[usage.job] += 1;
            }
            planned.container = holder.map(|id| container(document, id, 0, &mut containers));
            planned.jobs_needed = schedule.jobs.len();
            schedule.elements.push(planned);
        }
        Ok(schedule)
    }
}
