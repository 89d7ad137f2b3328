//! Gives the round faces of extrusions and revolutions the same facets wherever two operands share a circle.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, Motion, Node, ProfileRegions, SolidTree, Span, SweptSegment};
use ifcmesh_kernel::{Profile, Solid};

use crate::outline::concentric::{SweptArc, shared_cuts};
use crate::outline::ring::{curves, is_curved};
use crate::quality::Quality;

/// Spans of a revolved profile whose radii are compared with other operands'.
const MAX_CORNERS: usize = 64;

/// Whether the segments are all extruded or all revolved, with no taper or morph.
fn are_plain(segments: &[SweptSegment]) -> bool {
    let motion = |segment: &SweptSegment| std::mem::discriminant(&segment.motion);
    segments.iter().all(|segment| segment.end_profile.is_none() && motion(segment) == motion(&segments[0]))
}

fn revolution(segment: &SweptSegment, frame: &DAffine3, owner: usize) -> Option<SweptArc> {
    /// A curved profile takes half the tolerance, and may reach a little past the points that are looked at.
    const CURVED_DEMAND: f64 = 2.2;
    let Motion::About { origin, axis, start, angle } = segment.motion else { return None };
    let spans = || curves(&segment.profile).flat_map(|(curve, _)| curve.spans());
    let arm = |point: DVec3| (point - origin).reject_from_normalized(axis);
    let arms = spans().flat_map(|span| (0..=8).map(|k| arm(span.point(f64::from(k) / 8.0))));
    let u = arms.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let mut outermost = Span::Arc { centre: origin, u, v: axis.cross(u), from: start, to: start + angle };
    outermost.transform(&(*frame * segment.frame));
    let corners = spans().take(MAX_CORNERS).map(|span| arm(span.point(0.0)).length() / u.length());
    let demand = if is_curved(&segment.profile) { CURVED_DEMAND } else { 1.0 };
    Some(SweptArc::new(&outermost, axis, owner)?.revolved(corners, demand))
}

/// The arcs of a tree. `places` has, for each, how many arcs and revolutions of any kind come before it.
#[derive(Default)]
struct ArcsOfTree {
    arcs: Vec<SweptArc>,
    places: Vec<usize>,
    seen: usize,
}

impl ArcsOfTree {
    fn in_solid(&mut self, solid: &Solid, frame: &DAffine3) {
        match solid.node() {
            Node::Segments(segments) if are_plain(segments) => {
                let owner = self.seen;
                for segment in segments {
                    match segment.motion {
                        Motion::Along(along) => self.in_profile(&segment.profile, || *frame * segment.frame, along),
                        Motion::About { .. } => self.add(revolution(segment, frame, owner)),
                    }
                }
            }
            Node::HalfSpace(half_space) => {
                half_space.bound.iter().for_each(|(profile, own)| self.in_profile(profile, || *frame * *own, DVec3::Z))
            }
            Node::Placed(transform, inner) => self.in_solid(inner, &(*frame * *transform)),
            Node::Boolean(first, steps) => [&**first]
                .into_iter()
                .chain(steps.iter().map(|step| &step.1))
                .for_each(|each| self.in_solid(each, frame)),
            _ => {}
        }
    }

    fn in_profile(&mut self, profile: &Profile, frame: impl Fn() -> DAffine3, along: DVec3) {
        let owner = self.seen;
        for span in curves(profile).flat_map(|(curve, _)| curve.spans()).filter(|span| matches!(span, Span::Arc { .. }))
        {
            let (mut span, frame) = (span.clone(), frame());
            span.transform(&frame);
            self.add(SweptArc::new(&span, frame.transform_vector3(along).normalize(), owner));
        }
    }

    fn add(&mut self, arc: Option<SweptArc>) {
        if let Some(arc) = arc {
            self.arcs.push(arc);
            self.places.push(self.seen);
        }
        self.seen += 1;
    }
}

/// Walks a tree in the order of [`ArcsOfTree`], and splits each arc or revolution at the cuts that `next` gives for it.
fn split(solid: &Solid, next: &mut impl FnMut() -> Option<Vec<f64>>) -> Solid {
    let mut node = match solid.node() {
        node @ (Node::Segments(_) | Node::HalfSpace(_) | Node::Placed(..) | Node::Boolean(..)) => node.clone(),
        _ => return solid.clone(),
    };
    match &mut node {
        Node::Segments(segments) if are_plain(segments) => {
            for segment in segments {
                match segment.motion {
                    Motion::Along(_) => segment.profile.split_arcs(&mut *next),
                    Motion::About { .. } => segment.cuts = next().unwrap_or_default(),
                }
            }
        }
        Node::HalfSpace(half_space) => half_space.bound.iter_mut().for_each(|bound| bound.0.split_arcs(&mut *next)),
        Node::Placed(_, inner) => **inner = split(inner, next),
        Node::Boolean(first, steps) => [&mut **first]
            .into_iter()
            .chain(steps.iter_mut().map(|step| &mut step.1))
            .for_each(|each| *each = split(each, next)),
        _ => {}
    }
    solid.with_node(node)
}

/// The host and its cutters with shared cylinders split into the same chords. `None` where nothing needs it.
pub(super) fn share_facets(host: &Solid, cutters: &[Solid], quality: &Quality) -> Option<(Solid, Vec<Solid>)> {
    let mut inner = host;
    while let Node::Placed(_, placed) = inner.node() {
        inner = placed;
    }
    if cutters.is_empty() && !matches!(inner.node(), Node::Boolean(..)) {
        return None;
    }
    let mut found = ArcsOfTree::default();
    found.in_solid(host, &DAffine3::IDENTITY);
    if found.arcs.is_empty() {
        return None;
    }
    cutters.iter().for_each(|cutter| found.in_solid(cutter, &DAffine3::IDENTITY));
    let mut changes = shared_cuts(&found.arcs, quality).into_iter().peekable();
    changes.peek()?;
    let mut places = 0..;
    let mut next = || {
        let place = places.next()?;
        changes.next_if(|change| found.places[change.0] == place).map(|change| change.1)
    };
    Some((split(host, &mut next), cutters.iter().map(|cutter| split(cutter, &mut next)).collect()))
}
