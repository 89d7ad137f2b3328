//! Holds material layers against their body. Many exporters state a position that the body does not have.

use glam::DVec3;
use ifcmesh_kernel::raw::{CurveSpans, LayerReference, LayerStack};

use crate::epsilon::SNAP;
use crate::mesh::Mesh;
use crate::outline::flatten::polyline;
use crate::quality::Quality;

/// Metres by which a body's faces may miss those of its layers, beyond the sag of its own chords.
const MISS: f64 = 1e-3;
/// A body that is on average more than this many times as thick as its layers lies across them.
const THICKEST: f64 = 1.5;
/// The least share of a body's outline, as seen across its layers, that must be of faces parallel to them.
const LEAST_PARALLEL: f64 = 0.25;
/// The cosines of the angles within which a face is parallel to flat layers, 1°, and a facet to curved ones, 18°.
const PARALLEL_TO_PLANE: f64 = 0.9998;
const PARALLEL_TO_CURVE: f64 = 0.95;

/// What measures distances across the layers.
pub(super) enum Gauge {
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    /// The points of an axis that bends.
    Axis(Vec<DVec3>),
}

impl Gauge {
    fn new(reference: &LayerReference, quality: &Quality) -> Option<Gauge> {
        let axis = match reference {
            &LayerReference::Plane { origin, normal } => return Some(Gauge::Plane { origin, normal }),
            LayerReference::Axis(axis) => axis,
        };
        let mut points: Vec<DVec3> = polyline(axis, quality).ok()?.into_iter().map(|point| point.with_z(0.0)).collect();
        points.dedup();
        let (origin, normal) = (points[0], DVec3::Z.cross(*points.get(1)? - points[0]).normalize());
        let on_line = |point: DVec3| (point - origin).dot(normal).abs() <= SNAP;
        let is_straight = axis.spans().iter().all(|span| on_line(span.point(0.5)) && on_line(span.point(1.0)));
        Some(if is_straight { Gauge::Plane { origin, normal } } else { Gauge::Axis(points) })
    }

    /// A point's distance, the direction in which that grows, and how far the point lies past an end of the axis.
    pub fn measure(&self, point: DVec3) -> (f64, DVec3, f64) {
        let points = match self {
            Gauge::Plane { origin, normal } => return ((point - *origin).dot(*normal), *normal, 0.0),
            Gauge::Axis(points) => points,
        };
        let by_chord = |(index, chord): (usize, &[DVec3])| {
            let ((along, length), arm) = ((chord[1] - chord[0]).normalize_and_length(), point.with_z(0.0) - chord[0]);
            let (left, ahead) = (DVec3::Z.cross(along), arm.dot(along));
            let distance = arm.distance(along * ahead.clamp(0.0, length));
            let past = if index == 0 && ahead < 0.0 {
                -ahead
            } else if index + 2 == points.len() {
                ahead - length
            } else {
                0.0
            };
            let across = if past > 0.0 { arm.dot(left) } else { distance.copysign(arm.dot(left)) };
            (distance, (across, left, past.max(0.0)))
        };
        let nearest = points.windows(2).enumerate().map(by_chord).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or((0.0, DVec3::Y, 0.0), |nearest| nearest.1)
    }

    /// The least and the greatest distance of a body's points.
    pub fn extent(&self, body: &Mesh) -> [f64; 2] {
        let distances = body.positions.iter().map(|&point| self.measure(point).0);
        distances.fold([f64::MAX, f64::MIN], |[low, high], distance| [low.min(distance), high.max(distance)])
    }

    /// Whether a body is a plate along the layers, of no more than about their thickness.
    fn lies_along(&self, body: &Mesh, thickness: f64) -> bool {
        let least = if matches!(self, Gauge::Axis(_)) { PARALLEL_TO_CURVE } else { PARALLEL_TO_PLANE };
        let (mut seen, mut parallel) = (0.0, 0.0);
        for &triangle in &body.triangles {
            let (area, centre) = (body.area_vector(triangle) / 2.0, body.corners(triangle).iter().sum::<DVec3>() / 3.0);
            let shown = area.dot(self.measure(centre).1).abs();
            seen += shown;
            parallel += if shown >= least * area.length() { shown } else { 0.0 };
        }
        parallel >= LEAST_PARALLEL * seen && body.volume() <= THICKEST * thickness * seen / 2.0
    }
}

/// Layers at their place in a body.
pub(super) struct Fit {
    pub gauge: Gauge,
    pub boundaries: Vec<f64>,
    /// They are not where the file says.
    pub moved: bool,
}

/// `None` where the layers have no place in the body.
pub(super) fn fit(body: &Mesh, stack: &LayerStack, quality: &Quality) -> Option<Fit> {
    let (first, last) = (stack.boundaries[0], stack.boundaries[stack.boundaries.len() - 1]);
    let (stated, thickness) = ([first.min(last), first.max(last)], (last - first).abs());
    let gauge = Gauge::new(&stack.reference, quality)?;
    let slack = MISS + if matches!(gauge, Gauge::Axis(_)) { 2.0 * quality.tolerance } else { 0.0 };
    let as_thick = |[low, high]: [f64; 2]| (high - low - thickness).abs() <= slack;
    let moved = |gauge: Gauge, [low, high]: [f64; 2]| {
        // A body on the other side of the reference has the layers of the other sense.
        let sense = if (low + stated[1]).abs() <= slack { -1.0 } else { 1.0 };
        let start = if (last > first) == (sense > 0.0) { low } else { high };
        Fit { gauge, boundaries: stack.boundaries.iter().map(|at| start + sense * (at - first)).collect(), moved: true }
    };
    let extent @ [low, high] = gauge.extent(body);
    if as_thick(extent) && (low - stated[0]).abs() > slack {
        return Some(moved(gauge, extent));
    }
    // A body may reach past its layers, or have lost some to its cuts, so long as one of its faces is theirs.
    let shares_a_face = (low - stated[0]).abs() <= slack || (high - stated[1]).abs() <= slack;
    let overlaps = low.max(stated[0]) < high.min(stated[1]) - slack;
    if as_thick(extent)
        || overlaps && (shares_a_face || low < stated[0] && high > stated[1]) && gauge.lies_along(body, thickness)
    {
        return Some(Fit { gauge, boundaries: stack.boundaries.clone(), moved: false });
    }
    // A sloping slab is often given with level layers. Its largest face shows how they lie.
    let Gauge::Plane { origin, normal } = gauge else { return None };
    let largest = body
        .triangles
        .iter()
        .map(|&triangle| body.area_vector(triangle))
        .max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let tilt = largest.normalize_or_zero().dot(normal);
    let gauge = Gauge::Plane { origin, normal: largest.normalize_or_zero() * tilt.signum() };
    let extent = gauge.extent(body);
    (tilt.abs() > 1.0 - PARALLEL_TO_CURVE && as_thick(extent)).then(|| moved(gauge, extent))
}
