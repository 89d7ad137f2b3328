//! Makes a profile ready to be blended from another, and tells whether that blend passes through itself.
//!
//! A blend joins the n-th curve of one profile to the n-th of the other, from start to start. But holes are a set with
//! no order, and the start of a circle is no corner of it. Taken as they are written, they would cross or twist.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, ProfileRegions, Region, Span};
use ifcmesh_kernel::{Curve, NoteKind, Profile, Status, math};

use super::pairing::{extent, match_spans, runs_clockwise, started_at};
use super::ring::{curves, rings};
use crate::context::Context;
use crate::epsilon::{NEGLIGIBLE, OUTLINE_SNAP};
use crate::mesh::edges::{ring_edges, split};
use crate::planar::{Arrangement, Edge, is_convex, signed_area};

/// Chords of a whole turn in the samples that judge a blend. They are fixed, so that no verdict follows the tolerance.
const CHORDS_PER_TURN: f64 = 48.0;
/// The part of a blend that is clear of its ends, where it may close to an edge or a point.
const INSIDE: std::ops::Range<f64> = 0.001..0.999;
/// More curves than this keep their order, and a ring of more spans its start: the search takes the square of them.
const MAX_SEARCHED: usize = 512;

/// `profile` with its curves ordered and started to suit `from`, if they are not. Notes any guess, and any fold.
pub(crate) fn pair_with(context: &mut Context, from: &Profile, profile: &Profile) -> Option<Profile> {
    let count = |profile: &Profile| curves(profile).count();
    if !from.is_area() && !curves(from).all(|(curve, _)| curve.is_closed())
        || count(from) != count(profile)
        || is_scaled_copy(from, profile)
    {
        return None;
    }
    // The start of a rectangle or a trapezium is ours, so a file's own polygon cannot have been written to suit it.
    let (by_place, mut restarted) = (from.is_simple() != profile.is_simple(), false);
    let mut pair = |ours: &Curve, theirs: &Curve| {
        aligned_conic(ours, theirs).unwrap_or_else(|| {
            let better = (by_place || folds(&Profile::new(ours.clone()), &Profile::new(theirs.clone())))
                .then(|| least_twisted(ours, theirs));
            restarted |= matches!(better, Some(Some(_)));
            better.flatten().unwrap_or_else(|| theirs.clone())
        })
    };
    let outlines =
        |profile: &Profile| profile.regions().iter().map(|region| centre(&region.outline)).collect::<Vec<_>>();
    let mut regions = Vec::with_capacity(profile.regions().len());
    for (ours, index) in from.regions().iter().zip(nearest_order(&outlines(from), &outlines(profile))) {
        let theirs = &profile.regions()[index];
        if ours.holes.len() != theirs.holes.len() {
            return None;
        }
        let outline = pair(&ours.outline, &theirs.outline);
        let carry = motion(&ours.outline, &outline);
        let expected: Vec<DVec2> = ours.holes.iter().map(|hole| carry(centre(hole))).collect();
        let order = nearest_order(&expected, &theirs.holes.iter().map(centre).collect::<Vec<_>>());
        let holes = ours.holes.iter().zip(order).map(|(hole, index)| pair(hole, &theirs.holes[index])).collect();
        regions.push(Region { outline, holes });
    }
    let paired = profile.rearranged(regions);
    if restarted {
        let message = "blended outlines start at different corners, and were paired by where those lie";
        context.note(NoteKind::BlendPaired, Status::Repaired, message);
    }
    if from.is_area() && folds(from, &paired) {
        context.note(NoteKind::SelfIntersection, Status::Degraded, "a blend twists or folds through itself");
    }
    (paired != *profile).then_some(paired)
}

/// Whether one profile is the other enlarged and moved, as in a taper.
fn is_scaled_copy(from: &Profile, to: &Profile) -> bool {
    let (ours, theirs) = (&from.regions()[0].outline.spans()[0], &to.regions()[0].outline.spans()[0]);
    let (origin, image) = (ours.point(0.0), theirs.point(0.0));
    let scale = theirs.point(0.4).distance(image) / ours.point(0.4).distance(origin);
    let follows = |(a, b): (&Span, &Span)| {
        [0.0, 0.4, 0.7]
            .iter()
            .all(|&t| (image + (a.point(t) - origin) * scale).distance_squared(b.point(t)) < COINCIDENT * COINCIDENT)
    };
    curves(from)
        .zip(curves(to))
        .all(|((a, _), (b, _))| a.spans().len() == b.spans().len() && a.spans().iter().zip(b.spans()).all(follows))
}

fn centre(curve: &Curve) -> DVec2 {
    extent(curve.spans()).center().truncate()
}

/// The turn, scale and shift that carry one outline most nearly onto its partner, as a function of a point.
fn motion(from: &Curve, to: &Curve) -> impl Fn(DVec2) -> DVec2 + use<> {
    let (origin, image) = (centre(from), centre(to));
    let mut factor = DVec2::X * (extent(to.spans()).size().length() / extent(from.spans()).size().length());
    if from.spans().len() == to.spans().len() && runs_clockwise(from.spans()) == runs_clockwise(to.spans()) {
        // Least squares, with points as complex numbers.
        let arms = from
            .spans()
            .iter()
            .zip(to.spans())
            .map(|(a, b)| (a.point(0.0).truncate() - origin, b.point(0.0).truncate() - image));
        let turns: DVec2 = arms.clone().map(|(a, b)| DVec2::new(a.dot(b), a.perp_dot(b))).sum();
        factor = turns / arms.map(|(a, _)| a.length_squared()).sum::<f64>();
    }
    move |point| image + factor.rotate(point - origin)
}

/// For each wanted point, the index of a given one: the nearest pairs first, unless the given order does as well.
fn nearest_order(wanted: &[DVec2], given: &[DVec2]) -> Vec<usize> {
    let as_given: Vec<usize> = (0..given.len()).collect();
    if wanted.len() != given.len() || !(2..=MAX_SEARCHED).contains(&given.len()) {
        return as_given;
    }
    let mut pairs: Vec<(f64, usize, usize)> = (0..given.len())
        .flat_map(|a| (0..given.len()).map(move |b| (wanted[a].distance_squared(given[b]), a, b)))
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut order, mut taken) = (vec![None; given.len()], vec![false; given.len()]);
    for (_, a, b) in pairs {
        if order[a].is_none() && !taken[b] {
            (order[a], taken[b]) = (Some(b), true);
        }
    }
    let order: Vec<usize> = order.into_iter().flatten().collect();
    let cost =
        |order: &[usize]| wanted.iter().zip(order).map(|(point, &b)| point.distance_squared(given[b])).sum::<f64>();
    if cost(&order) < cost(&as_given) - NEGLIGIBLE { order } else { as_given }
}

/// The centre and radius of a closed curve whose spans are all arcs of one circle.
fn as_circle(curve: &Curve) -> Option<(DVec3, f64)> {
    let circle =
        |span: &Span| if let Span::Arc { centre, .. } = span { Some((*centre, span.circular()?.0)) } else { None };
    let (centre, radius) = circle(&curve.spans()[0])?;
    let on_it =
        |span: &Span| circle(span).is_some_and(|own| own.0.distance(centre) + (own.1 - radius).abs() < OUTLINE_SNAP);
    (curve.spans().iter().all(on_it) && curve.start().distance(curve.end()) < OUTLINE_SNAP).then_some((centre, radius))
}

/// A circle that starts and is divided as `from` is, where that is a circle or an ellipse; or an ellipse that starts
/// as the circle `from` does.
fn aligned_conic(from: &Curve, to: &Curve) -> Option<Curve> {
    let as_ellipse = |curve: &Curve| match *curve.spans() {
        [Span::Arc { centre, u, v, .. }] if curve.is_closed() => Some((centre, u, v)),
        _ => None,
    };
    let origin = as_circle(from).map(|circle| circle.0).or(as_ellipse(from).map(|ellipse| ellipse.0))?;
    let towards = (from.start() - origin).try_normalize()?;
    let (centre, u, v) = match as_circle(to) {
        Some((centre, radius)) => (centre, DVec3::X * radius, DVec3::Y * radius),
        None => as_ellipse(to).filter(|_| as_circle(from).is_some())?,
    };
    let mut angle = math::atan2(towards.dot(v.normalize()), towards.dot(u.normalize()));
    let sense = if runs_clockwise(from.spans())? == (u.cross(v).z < 0.0) { 1.0 } else { -1.0 };
    let arc = |span: &Span| {
        let start = angle;
        angle += sense * span.circular().map_or(TAU, |(_, turn)| turn);
        Span::Arc { centre, u, v, from: start, to: angle }
    };
    Curve::from_spans(from.spans().iter().map(arc).collect()).ok()
}

/// `to` from the corner at which its spans head most as those of `from` do, unless it starts there.
fn least_twisted(from: &Curve, to: &Curve) -> Option<Curve> {
    let count = from.spans().len();
    if count != to.spans().len() || count > MAX_SEARCHED || !to.is_closed() {
        return None;
    }
    let opposed = runs_clockwise(from.spans())? != runs_clockwise(to.spans())?;
    let to = if opposed { to.clone().reversed() } else { to.clone() };
    let headings = |curve: &Curve| curve.spans().iter().map(|span| span.tangent(0.5)).collect::<Vec<_>>();
    let (ours, theirs) = (headings(from), headings(&to));
    let agreement = |start: usize| (0..count).map(|k| ours[k].dot(theirs[(k + start) % count])).sum::<f64>();
    let best = (0..count).max_by(|&a, &b| agreement(a).total_cmp(&agreement(b)))?;
    (agreement(best) > agreement(0) + NEGLIGIBLE).then(|| started_at(&to, best as f64))
}

/// Whether a section on the way between two profiles crosses itself, or shrinks to nothing and opens again.
fn folds(from: &Profile, to: &Profile) -> bool {
    let Some((pairs, ends)) = paired_samples(from, to) else { return false };
    let area = |ring: &[[DVec2; 2]], t: f64| signed_area(ring.len(), |index| ring[index][0].lerp(ring[index][1], t));
    let collapses = |ring: &[[DVec2; 2]]| {
        // The area is a parabola in t, so three values give its lowest point.
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|t| area(ring, t));
        let (square, linear) = (2.0 * (start + end - 2.0 * middle), 4.0 * middle - 3.0 * start - end);
        let lowest = -linear / (2.0 * square);
        square > 0.0 && INSIDE.contains(&lowest) && area(ring, lowest) < NEGLIGIBLE * start.max(end)
    };
    let crosses = |t: f64| {
        let point = |index: usize| pairs[index][0].lerp(pairs[index][1], t);
        if ends.len() == 1 && is_convex(pairs.len(), point) {
            return false;
        }
        let indices: Vec<u32> = (0..pairs.len() as u32).collect();
        let edges =
            split(&indices, &ends).flat_map(ring_edges).map(|[from, to]| Edge { from, to, source: 0 }).collect();
        let points = (0..pairs.len()).map(|index| point(index).extend(0.0)).collect();
        Arrangement::new(points, edges, OUTLINE_SNAP).is_none_or(|plane| plane.crossed)
    };
    split(&pairs, &ends).any(collapses) || [0.5, 0.25, 0.75].into_iter().any(crosses)
}

/// The points that a blend joins, ring after ring, and where each ring ends.
fn paired_samples(from: &Profile, to: &Profile) -> Option<(Vec<[DVec2; 2]>, Vec<u32>)> {
    let mut both = [rings(from, true).0, rings(to, true).0];
    let (mut pairs, mut ends) = (Vec::new(), Vec::new());
    for ring in 0..both[0].len().min(both[1].len()) {
        match_spans(&mut both, ring).ok()?;
        for (a, b) in both[0][ring].spans.iter().zip(both[1][ring].spans.iter()) {
            let count = sample_count(a).max(sample_count(b));
            pairs.extend((0..count).map(|k| [a, b].map(|span| span.point(k as f64 / count as f64).truncate())));
        }
        ends.push(pairs.len() as u32);
    }
    Some((pairs, ends))
}

/// How many points stand for a span where a fault is looked for.
pub(crate) fn sample_count(span: &Span) -> usize {
    const ON_A_SPLINE: usize = 8;
    match span {
        Span::Line(..) => 1,
        Span::Arc { from, to, .. } => ((to - from).abs() / TAU * CHORDS_PER_TURN - NEGLIGIBLE).ceil().max(1.0) as usize,
        Span::Free { .. } => ON_A_SPLINE,
    }
}

/// Whether all of a profile's curves are circles about its origin, so that no turn changes it.
pub(crate) fn is_round(profile: &Profile) -> bool {
    curves(profile).all(|(curve, _)| as_circle(curve).is_some_and(|(centre, _)| centre.length() < COINCIDENT))
}
