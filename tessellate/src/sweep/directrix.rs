//! Where a section stands at each point of a path: square to it, and turned as the sweep's guide says.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{
    COINCIDENT, CurveSpans, Locator, Loft, Span, StationingPositions, Steering, SurfaceParameters,
};
use ifcmesh_kernel::{Curve, Stationing, axes, math};

use super::station::{Station, Stretch};
use crate::epsilon::SNAP;
use crate::outline::Sections;

/// Metres between a path and its reference surface that no rounding explains.
const OFF_SURFACE: f64 = 1e-3;

/// A path runs across a ruling where the cosine between them stays below this.
const ACROSS: f64 = 0.9;

/// A path with all that is needed to stand the section anywhere on it.
pub(super) struct Directrix<'a> {
    loft: &'a Loft,
    pub steering: &'a Steering,
    pub path: Stationing,
    surface: Option<Locator<'a>>,
    /// Where a surface of extrusion misses the path, as some exporters misplace it, the path's own extrusion along
    /// this vector stands in.
    pub ruling: Option<DVec3>,
    /// At the start of each span, the X that the path carries there without twist.
    carried: Vec<DVec3>,
    /// The twist per metre that lets a closed path meet itself.
    pub unwinding: f64,
    /// Each stop's distance, and the angle by which the steered frame is rolled there.
    stops: Vec<(f64, f64)>,
    /// Each stop's frame within the steered and rolled one.
    pub frames: Vec<DAffine3>,
}

/// `x`, which stands across the span at its start, carried to `t` without twist.
fn carry(span: &Span, x: DVec3, t: f64) -> DVec3 {
    let (from, to) = (span.tangent(0.0), span.tangent(t));
    match span {
        Span::Line(..) => x,
        Span::Arc { u, v, .. } => {
            let axis = u.cross(*v).normalize_or_zero();
            axis * x.dot(axis) + to.cross(axis) * x.dot(from.cross(axis))
        }
        Span::Free { .. } => {
            let half_way = span.tangent(t / 2.0);
            turned(turned(x, from, half_way), half_way, to)
        }
    }
}

/// `x`, across `from`, turned by the least rotation that takes `from` to `to`.
fn turned(x: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    (from + to).try_normalize().map_or(x, |mirror| x.reflect(mirror))
}

impl<'a> Directrix<'a> {
    pub fn new(loft: &'a Loft, steering: &'a Steering, path: Curve, looped: bool) -> Directrix<'a> {
        let surface = if let Steering::SurfaceNormal(surface) = steering { Some(Locator::new(surface)) } else { None };
        let misses =
            |locator: &&Locator| path.spans().iter().any(|span| locator.normal_near(span.point(0.5)).0 > OFF_SURFACE);
        let ruling = surface.as_ref().filter(misses).and_then(|locator| locator.surface.ruling());
        let across = |ruling: &DVec3| {
            path.spans()
                .iter()
                .all(|span| [0.0, 0.5, 1.0].iter().all(|&t| span.tangent(t).dot(ruling.normalize()).abs() < ACROSS))
        };
        let ruling = ruling.filter(across);
        let mut directrix = Directrix {
            loft,
            steering,
            path: Stationing::new(path),
            surface,
            ruling,
            carried: Vec::new(),
            unwinding: 0.0,
            stops: Vec::new(),
            frames: Vec::new(),
        };
        let (mut x, mut heading) = (None, DVec3::ZERO);
        let spans = directrix.path.curve().spans().to_vec();
        for (index, span) in spans.iter().enumerate() {
            let start = span.tangent(0.0);
            let first = || axes::first_projected_axis(start, None).unwrap_or(DVec3::X);
            directrix.carried.push(x.map_or_else(first, |x| turned(x, heading, start)));
            if start != DVec3::ZERO {
                (x, heading) = (Some(directrix.steered(index, 1.0).matrix3.x_axis), span.tangent(1.0));
            }
        }
        if let Some(x) = x.filter(|_| looped && *steering == Steering::LeastTwist) {
            let (start, wanted) = (spans[0].tangent(0.0), directrix.carried[0]);
            let arrived = turned(x, heading, start);
            directrix.unwinding =
                math::atan2(arrived.cross(wanted).dot(start), arrived.dot(wanted)) / directrix.path.length();
        }
        directrix.measure_stops();
        directrix
    }

    /// The sections of a spine stand in space, and may roll far against a frame that twists least. That roll is blended
    /// as an angle, since points that ran straight through it would pinch the solid.
    fn measure_stops(&mut self) {
        for stop in &self.loft.stops {
            let (span, t) = self.path.curve().split_position(stop.position);
            let (mut frame, mut roll) = (stop.frame, 0.0);
            if self.loft.absolute {
                frame = self.steered(span, t).inverse() * frame;
                let before = self.stops.last().map_or(0.0, |stop| stop.1);
                roll = before + (roll_of(&frame) - before + PI).rem_euclid(TAU) - PI;
                frame = math::rotation_z(-roll) * frame;
            }
            self.stops.push((self.path.distance(stop.position), roll));
            self.frames.push(frame);
        }
    }

    /// The frame on the path whose Z is the direction of travel.
    pub fn steered(&self, index: usize, t: f64) -> DAffine3 {
        let span = &self.path.curve().spans()[index];
        let (origin, mut z) = (span.point(t), span.tangent(t));
        let (reference, roll) = match (self.steering, &self.surface) {
            (&Steering::Fixed { reference, follows_cant }, _) => {
                (Some(reference), if follows_cant { span.roll(t) } else { 0.0 })
            }
            (&Steering::Track { upright }, _) => {
                z = if upright { z.with_z(0.0).normalize_or(z) } else { z };
                (Some(DVec3::Z.cross(z)), span.roll(t))
            }
            (_, Some(surface)) => {
                (Some(self.ruling.map_or_else(|| surface.normal_near(origin).1, |ruling| z.cross(ruling))), 0.0)
            }
            _ if self.unwinding == 0.0 => (None, 0.0),
            _ => (None, self.unwinding * self.path.distance(index as f64 + t)),
        };
        let guided = reference.and_then(|reference| axes::first_projected_axis(z, Some(reference)));
        let frame = axes::frame(origin, Some(z), Some(guided.unwrap_or_else(|| carry(span, self.carried[index], t))));
        if roll == 0.0 { frame } else { frame * math::rotation_z(roll) }
    }

    /// The station on a span between the stop `stop` and the next.
    pub fn station(&self, index: usize, t: f64, stop: usize, sections: &Sections) -> Station {
        let (from, to) = (self.stops[stop], self.stops[(stop + 1).min(self.stops.len() - 1)]);
        let share = if to.0 > from.0 {
            ((self.path.distance(index as f64 + t) - from.0) / (to.0 - from.0)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let mut frame = self.steered(index, t);
        if self.loft.absolute {
            frame *= math::rotation_z(from.1 + (to.1 - from.1) * share);
        }
        if !sections.skewed {
            frame *= self.frames[0];
        }
        let section = if sections.points.len() > sections.width { stop as f64 + share } else { 0.0 };
        Station { frame, section, stretch: Stretch::CurvedOn }
    }

    /// The parts of the spans between stops: span, first and last `t`, and the stop before.
    pub fn pieces(&self) -> Vec<(usize, f64, f64, usize)> {
        let (stops, spans) = (&self.loft.stops, self.path.curve().spans());
        // A leg as short as the rounding of a station has no direction to speak of, and its mitres would fold.
        let (shortest, mut pieces) = (SNAP.min(self.path.length() / 100.0).max(COINCIDENT), Vec::new());
        for stop in 0..(stops.len() - 1).max(1) {
            let (from, to) =
                (stops[stop].position, stops.get(stop + 1).map_or(spans.len() as f64, |next| next.position));
            for (index, span) in spans.iter().enumerate().take(to.ceil() as usize).skip(from as usize) {
                let (start, end) = ((from - index as f64).max(0.0), (to - index as f64).min(1.0));
                if span.length() * (end - start) > shortest {
                    pieces.push((index, start, end, stop));
                }
            }
        }
        pieces
    }
}

/// The angle by which a frame is turned about Z.
pub(super) fn roll_of(frame: &DAffine3) -> f64 {
    let (x, y) = (frame.matrix3.x_axis, frame.matrix3.y_axis);
    // A frame that faces backwards has one axis mirrored.
    let facing = (x.x * y.y - x.y * y.x).signum();
    math::atan2(x.y * facing - y.x, x.x * facing + y.y)
}
