//! Curves to polylines, with as few points as the tolerance and the angle allow.

use std::borrow::Cow;
use std::cell::LazyCell;

use glam::DVec3;
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, Span};
use ifcmesh_kernel::{Curve, math};

use crate::epsilon::{OUTLINE_SNAP, ROUNDING};
use crate::quality::{Quality, Result};

/// Where a span is cut: evenly in its parameter, or at these values between 0 and 1.
#[derive(Clone, Debug)]
pub(crate) enum Division {
    Even(usize),
    At(Vec<f64>),
}

impl Division {
    pub fn count(&self) -> usize {
        match self {
            Division::Even(count) => *count,
            Division::At(cuts) => cuts.len() - 1,
        }
    }

    pub fn at(&self, index: usize) -> f64 {
        match self {
            Division::Even(count) => index as f64 / *count as f64,
            Division::At(cuts) => cuts[index],
        }
    }
}

/// One division that serves each of `spans`, and everything within `reach` of them.
pub(crate) fn divide<'a>(
    spans: impl Iterator<Item = &'a Span> + Clone,
    reach: f64,
    quality: &Quality,
) -> Result<Division> {
    let (mut count, mut widest) = (1, (0.0, 0.0));
    for span in spans.clone() {
        match (span, span.circular()) {
            (Span::Line(..), _) => {}
            (_, Some((radius, turn))) if radius > widest.0 || turn > widest.1 => {
                count = count.max(quality.chords(radius + reach, turn)?);
                widest = (radius, turn);
            }
            (_, Some(_)) => {}
            (_, None) => return divide_freely(&spans.collect::<Vec<_>>(), reach, quality),
        }
    }
    Ok(Division::Even(count))
}

pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    // Adding zero makes a negative zero positive, so that a vector of no length gives no angle.
    math::atan2(a.cross(b).length(), a.dot(b) + 0.0)
}

/// How many chords, as a fraction, a stretch of this length needs that turns by this angle.
pub(crate) fn demand(turn: f64, length: f64, quality: &Quality) -> f64 {
    (turn / quality.angle).max((turn * length / (8.0 * quality.tolerance)).sqrt())
}

/// Spreads chords by the local demand for them, then adds more until each is seen to hold.
fn divide_freely(spans: &[&Span], reach: f64, quality: &Quality) -> Result<Division> {
    const MAX_ROUNDS: usize = 24;
    let samples = if spans.iter().any(|span| matches!(span, Span::Arc { .. })) { 64 } else { 12 };
    let mut demands = vec![ROUNDING; samples];
    for span in spans {
        let sample = |k: usize| span.point_and_tangent(k as f64 / samples as f64);
        let mut before = sample(0);
        for (k, most) in demands.iter_mut().enumerate() {
            let after = sample(k + 1);
            let turn = angle_between(before.1, after.1);
            *most = most.max(demand(turn, before.0.distance(after.0) + turn * reach, quality));
            before = after;
        }
    }
    let mut count = quality.checked_chords(demands.iter().sum())?;
    let mut cuts = spread(&demands, count);
    for round in 0..MAX_ROUNDS {
        // A cusp turns by any angle within one chord, so the angle is only pursued for a while.
        let holds = |pair: &[f64]| spans.iter().all(|span| chord_holds(span, pair[0], pair[1], round < 4, quality));
        if cuts.windows(2).all(holds) {
            break;
        }
        count = quality.checked_chords((count + 1 + count * round / 16) as f64)?;
        cuts = spread(&demands, count);
    }
    Ok(Division::At(cuts))
}

/// Cuts 0..1 into `count` parts of equal demand.
fn spread(demands: &[f64], count: usize) -> Vec<f64> {
    let share = demands.iter().sum::<f64>() / count as f64;
    let (mut cuts, mut passed) = (vec![0.0], 0.0);
    for (index, demand) in demands.iter().enumerate() {
        while cuts.len() < count && cuts.len() as f64 * share <= passed + demand {
            cuts.push((index as f64 + (cuts.len() as f64 * share - passed) / demand) / demands.len() as f64);
        }
        passed += demand;
    }
    cuts.push(1.0);
    cuts
}

fn chord_holds(span: &Span, from: f64, to: f64, mind_angle: bool, quality: &Quality) -> bool {
    /// Cuts come from samples, so they meet the angle only nearly.
    const ANGLE_SLACK: f64 = 1.001;
    let [(start, leaving), (end, arriving)] = [from, to].map(|t| span.point_and_tangent(t));
    let (along, length) = (end - start).normalize_and_length();
    let sag = |t: f64| (span.point(from + (to - from) * t) - start).reject_from_normalized(along).length();
    let gentle = || angle_between(leaving, arriving) <= quality.angle * ANGLE_SLACK;
    [0.5, 0.25, 0.75].into_iter().all(|t| sag(t) <= quality.tolerance)
        && (!mind_angle || length < quality.tolerance || gentle())
}

/// Gives the start of each chord; the span's last point is the next one's first.
#[inline]
pub(crate) fn chord_starts(span: &Span, division: &Division, mut each: impl FnMut(DVec3)) {
    match (span, division) {
        (Span::Line(start, _), Division::Even(1)) => each(*start),
        (&Span::Arc { centre, u, v, from, to }, &Division::Even(count)) => {
            // One turn multiplied up stands in for a sine and cosine at each point, and drifts by 1e-16 a step.
            let (mut at, step) = (math::direction(from), math::direction((to - from) / count as f64));
            for _ in 0..count {
                each(centre + u * at.x + v * at.y);
                at = step.rotate(at);
            }
        }
        _ => (0..division.count()).for_each(|index| each(span.point(division.at(index)))),
    }
}

/// Whether a span is more than a point.
pub(crate) fn has_length(span: &Span) -> bool {
    match span {
        Span::Line(a, b) => a.distance_squared(*b) > COINCIDENT * COINCIDENT,
        Span::Arc { u, v, from, to, .. } => u.length().max(v.length()) * (to - from).abs() > COINCIDENT,
        Span::Free { .. } => span.point(0.0).distance(span.point(0.4)) > COINCIDENT / 2.0,
    }
}

/// Those of a curve's spans that `keep` accepts, with lines across gaps wider than `snap`; where `close`, also across
/// the gap from its end to its start. Also whether any gap was bridged.
pub(crate) fn connected(
    curve: &Curve,
    close: bool,
    snap: f64,
    keep: impl Fn(&Span) -> bool,
) -> (Cow<'_, [Span]>, bool) {
    /// A gap is no rounding where it is more than this share of the curve's length.
    const WIDEST_SHARE: f64 = 0.005;
    let (spans, length) = (curve.spans(), LazyCell::new(|| curve.length()));
    let meet = |a: &Span, b: &Span| {
        let gap = a.point(1.0).distance_squared(b.point(0.0));
        gap <= math::square(OUTLINE_SNAP.min(snap)) || gap <= math::square(snap.min(WIDEST_SHARE * *length))
    };
    let whole = spans.iter().all(&keep) && spans.windows(2).all(|pair| meet(&pair[0], &pair[1]));
    if whole && (!close || meet(&spans[spans.len() - 1], &spans[0])) {
        return (Cow::Borrowed(spans), false);
    }
    let kept: Vec<&Span> = spans.iter().filter(|span| keep(span)).collect();
    let mut joined = Vec::with_capacity(kept.len() + 1);
    for (index, &span) in kept.iter().enumerate() {
        joined.push(span.clone());
        if let Some(next) = kept.get(index + 1).or(kept.first().filter(|_| close)).filter(|next| !meet(span, next)) {
            joined.push(Span::Line(span.point(1.0), next.point(0.0)));
        }
    }
    let bridged = joined.len() > kept.len();
    (Cow::Owned(joined), bridged)
}

/// A curve's points from its start to its end.
pub(crate) fn polyline(curve: &Curve, quality: &Quality) -> Result<Vec<DVec3>> {
    let mut points = Vec::new();
    for span in connected(curve, false, quality.snap(), has_length).0.iter() {
        chord_starts(span, &divide([span].into_iter(), 0.0, quality)?, |point| points.push(point));
        quality.checked_count(points.len() as f64)?;
    }
    points.push(curve.end());
    Ok(points)
}
