//! Plans one element: where its shapes go, and what each needs meshed.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use glam::{DAffine3, DMat3};
use ifcmesh_ifc::{ConnectionShape, Document, Fault, Identity, Layering, Line, Part, Plan, Reader};
use ifcmesh_kernel::math;
use ifcmesh_kernel::raw::contained;
use ifcmesh_tessellate::QualityRules;
use rustc_hash::FxBuildHasher;

use super::job::{Finish, Job, failure};
use super::trial::TrialMesher;
use crate::palette::default_colour;
use crate::{Colour, Container, End, Fuse, Note, Options, Quality, Skipped, Status};

/// Axes whose angle has a larger cosine than this are not square to each other by rounding alone.
const SHEAR_COSINE: f64 = 1e-6;

/// One shape of an element, by the index of its job.
pub(super) struct Use {
    pub job: usize,
    pub transform: DAffine3,
    pub colour: Colour,
    pub end: Option<End>,
}

#[derive(Default)]
pub(super) struct Planned {
    pub identity: Identity,
    pub container: Option<Arc<Container>>,
    pub ends: [Option<u64>; 2],
    pub notes: Vec<Note>,
    pub uses: Vec<Use>,
    /// How many jobs this element and those before it need.
    pub jobs_needed: usize,
}

/// What makes two shapes the same: their items, and the power of two that they are enlarged by.
#[derive(PartialEq, Eq)]
pub(super) struct Key {
    /// Made while the items are in the cache, and by many threads.
    hash: u64,
    pub items: Arc<[u64]>,
    pub power: i32,
}

impl Key {
    fn new(items: Arc<[u64]>, power: i32) -> Key {
        Key { hash: FxBuildHasher.hash_one((&items, power)), items, power }
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// What a use needs meshed, before equal ones are merged.
pub(super) enum Want {
    Shared(Key),
    /// Several parts that are fused into one shape, which elements with the very same parts share.
    Assembly(Vec<Part>),
    Own(Job),
}

impl Want {
    /// What it counts as against the file's limit on instances.
    pub fn instances(&self) -> usize {
        match self {
            Want::Own(Job::Solids { parts, cutters, .. }) => parts.len() + cutters.len(),
            Want::Assembly(parts) => parts.len(),
            _ => 1,
        }
    }
}

/// What planning gave for a run of elements.
pub(super) struct Drafts {
    /// Each with the id of its container.
    pub elements: Vec<(Planned, Option<u64>)>,
    /// One for each use of each element, in order.
    pub wants: Vec<Want>,
    pub skipped: Vec<Skipped>,
}

/// The element in hand.
struct Draft<'a> {
    planned: &'a mut Planned,
    wants: &'a mut Vec<Want>,
}

pub(crate) fn is_sheared(axes: DMat3) -> bool {
    let skew = |a: glam::DVec3, b: glam::DVec3| {
        math::square(a.dot(b)) > math::square(SHEAR_COSINE) * a.length_squared() * b.length_squared()
    };
    skew(axes.x_axis, axes.y_axis) || skew(axes.y_axis, axes.z_axis) || skew(axes.z_axis, axes.x_axis)
}

pub(super) fn finish_of(options: &Options) -> Finish {
    Finish { fuse: options.fusing() == Some(Fuse::Element), fill: options.fill, layering: None }
}

/// A product's plan, with the bodies of these projections among its parts.
fn plan_with(
    document: &Document,
    reader: &mut Reader,
    id: u64,
    projections: &[u64],
    options: &Options,
) -> Result<Plan, Fault> {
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
        ConnectionShape::Item(id) => Want::Shared(Key::new([id].into(), 0)),
    }
}

impl Draft<'_> {
    fn add(&mut self, want: Want, transform: DAffine3, colour: Option<Colour>, end: Option<End>) {
        let colour = colour.unwrap_or_else(|| default_colour(self.planned.identity.kind));
        self.planned.uses.push(Use { job: 0, transform, colour, end });
        self.wants.push(want);
    }

    fn add_body(&mut self, plan: Plan, layering: Option<Box<Layering>>, options: &Options) {
        let (quality, finish) = (options.quality, Finish { layering, ..finish_of(options) });
        // Every element's uses are held at once, and most have one shape.
        let shapes = if plan.cutters.is_empty() { plan.parts.len() } else { 1 };
        self.planned.uses.reserve_exact(shapes);
        if !plan.cutters.is_empty() || finish.layering.is_some() {
            let job = Job::Solids { parts: plan.parts, cutters: plan.cutters, quality, finish };
            return self.add(Want::Own(job), plan.placement, None, None);
        }
        if plan.parts.len() > 1 && finish.fuse {
            return self.add(Want::Assembly(plan.parts), plan.placement, None, None);
        }
        for part in plan.parts {
            let (colour, transform) = (part.colour, plan.placement * part.transform);
            if part.transform.matrix3 == DMat3::IDENTITY {
                self.add(Want::Shared(Key::new(part.items, 0)), transform, colour, None);
            } else if is_sheared(part.transform.matrix3) {
                self.add(
                    Want::Own(Job::Solids { parts: vec![part], cutters: Vec::new(), quality, finish: finish.clone() }),
                    plan.placement,
                    colour,
                    None,
                );
            } else {
                let stretch = quality.get_tolerance() / quality.under(&part.transform).get_tolerance();
                let power = if stretch == 1.0 { 0 } else { math::log2(stretch).ceil() as i32 };
                self.add(Want::Shared(Key::new(part.items, power)), transform, colour, None);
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

impl Drafts {
    pub fn with_room_for(count: usize) -> Drafts {
        Drafts { elements: Vec::with_capacity(count), wants: Vec::with_capacity(count), skipped: Vec::new() }
    }

    /// Plans an element. Returns false for a product with no body.
    pub fn add<'a>(
        &mut self,
        document: &'a Document,
        reader: &mut Reader<'a>,
        id: u64,
        projections: &[u64],
        options: &Options,
    ) -> bool {
        let (mut plan, mut shapes) = (Plan::default(), [None, None]);
        let read = contained(|| match options.connections {
            true => reader.connection(id).map(|found| shapes = found),
            false => plan_with(document, reader, id, projections, options).map(|found| plan = found),
        });
        let slices = options.layers && options.choice().other_representation().is_none() && !plan.parts.is_empty();
        let layering = if slices { reader.layering(id, &plan.parts).map(Box::new) } else { None };
        let mut notes = reader.take_notes();
        if let Err(note) = read.and_then(|read| read.map_err(|fault| failure(&fault))) {
            notes = vec![note];
        }
        let is_empty = plan.parts.is_empty() && plan.lines.is_empty() && shapes.iter().all(Option::is_none);
        if is_empty && notes.iter().all(|note| note.status() < Status::Degraded) {
            return false;
        }
        let (identity, ends) = (document.identity(id), if options.connections { document.ends(id) } else { [None; 2] });
        let planned = Planned { identity, container: None, ends, notes, uses: Vec::new(), jobs_needed: 0 };
        let (planned, _) = self.elements.push_mut((planned, document.container(ends[0].unwrap_or(id))));
        let mut draft = Draft { planned, wants: &mut self.wants };
        draft.add_lines(std::mem::take(&mut plan.lines), plan.placement, options.quality);
        draft.add_body(plan, layering, options);
        if options.connections {
            draft.add_connection(shapes, options.quality);
        }
        true
    }
}
