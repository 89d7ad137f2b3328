//! Polygons with rounded corners.

use glam::DVec3;

use crate::math;
use crate::raw::{PARALLEL, Span};

/// Lines shorter than this many metres, left between two fillets, are dropped.
const NO_LENGTH: f64 = 1e-9;

/// The lines through `corners`, each rounded by its radius. Fillets that would overlap shrink until they meet.
pub(crate) fn round_corners(corners: &[(DVec3, f64)], closed: bool) -> Vec<Span> {
    let mut corners = corners.to_vec();
    corners.dedup_by(|next, kept| next.0.distance(kept.0) < NO_LENGTH);
    let count = corners.len();
    let (before, after) = (|k: usize| (k + count - 1) % count, |k: usize| (k + 1) % count);
    let edges: Vec<(DVec3, f64)> =
        (0..count).map(|k| (corners[after(k)].0 - corners[k].0).normalize_and_length()).collect();
    let turn =
        |k: usize| math::atan2(edges[before(k)].0.cross(edges[k].0).length(), edges[before(k)].0.dot(edges[k].0));
    let wants_fillet = |k: usize| corners[k].1 > 0.0 && math::sin(turn(k)) > PARALLEL;
    let wanted: Vec<f64> =
        (0..count).map(|k| if wants_fillet(k) { corners[k].1 * math::tan(turn(k) / 2.0) } else { 0.0 }).collect();
    let shrink = |k: usize| (edges[k].1 / (wanted[k] + wanted[after(k)])).min(1.0);
    let setback = |k: usize| wanted[k] * shrink(k).min(shrink(before(k)));
    let mut spans = Vec::with_capacity(2 * count);
    for k in 0..if closed { count } else { count - 1 } {
        let (corner, incoming, outgoing) = (corners[k].0, edges[before(k)].0, edges[k].0);
        if setback(k) > NO_LENGTH {
            let radius = setback(k) / math::tan(turn(k) / 2.0);
            let u = (incoming * incoming.dot(outgoing) - outgoing).normalize() * radius;
            spans.push(Span::Arc {
                centre: corner - incoming * setback(k) - u,
                u,
                v: incoming * radius,
                from: 0.0,
                to: turn(k),
            });
        }
        if edges[k].1 - setback(k) - setback(after(k)) > NO_LENGTH {
            spans.push(Span::Line(corner + outgoing * setback(k), corners[after(k)].0 - outgoing * setback(after(k))));
        }
    }
    spans
}
