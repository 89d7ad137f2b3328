//! Which spans of profiles correspond in a blend.

use glam::DVec3;
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, Span, StationingPositions};
use ifcmesh_kernel::{Curve, ShapeError, Stationing};

use super::flatten::has_length;
use super::ring::Ring;
use crate::mesh::Bounds;
use crate::planar::signed_area;
use crate::quality::Result;

/// Gives one ring of each profile the same direction and number of spans.
///
/// Rings with equally many spans correspond span by span, with or without their doubled points, as do ones that
/// differ only in their fillets. Others correspond by their share of the length.
/// Returns whether some spans have no length.
pub(crate) fn match_spans(all: &mut [Vec<Ring>], ring: usize) -> Result<bool> {
    let closed = all[0][ring].closed;
    if all.iter().any(|rings| rings[ring].closed != closed) {
        return Err(ShapeError::Degenerate("an open profile cannot blend into a closed one"));
    }
    if closed {
        turn_anticlockwise(all, ring)?;
    }
    let equally_many = |all: &[Vec<Ring>]| all.iter().all(|rings| rings[ring].spans.len() == all[0][ring].spans.len());
    if equally_many(all) {
        return Ok(!all.iter().all(|rings| rings[ring].spans.iter().all(has_length)));
    }
    let is_point = |spans: &[Span]| !spans.iter().any(has_length);
    for rings in all.iter_mut().filter(|rings| !is_point(&rings[ring].spans)) {
        rings[ring].spans.to_mut().retain(has_length);
    }
    // A ring that has shrunk to a point pairs with any other.
    let most = all.iter().map(|rings| rings[ring].spans.len()).max().unwrap_or(0);
    let has_point = all.iter().any(|rings| is_point(&rings[ring].spans));
    for rings in all.iter_mut().filter(|rings| is_point(&rings[ring].spans)) {
        rings[ring].spans = vec![rings[ring].spans[0].clone(); most].into();
    }
    if equally_many(all) {
        return Ok(has_point);
    }
    let fullest = all.iter().map(|rings| &rings[ring].spans).max_by_key(|spans| spans.len()).filter(|_| closed);
    match fullest
        .and_then(|fullest| all.iter().map(|rings| padded(&rings[ring].spans, fullest)).collect::<Option<Vec<_>>>())
    {
        Some(padded) => {
            all.iter_mut().zip(padded).for_each(|(rings, spans)| rings[ring].spans = spans.into());
            Ok(true)
        }
        None => match_by_length(all, ring, closed).map(|()| has_point),
    }
}

/// A ring with no area runs neither way, and so is turned if the nearest one before it is, or else the first.
fn turn_anticlockwise(all: &mut [Vec<Ring>], ring: usize) -> Result<()> {
    let mut clockwise = all.iter().find_map(|rings| runs_clockwise(&rings[ring].spans)).unwrap_or(false);
    for rings in all {
        clockwise = runs_clockwise(&rings[ring].spans).unwrap_or(clockwise);
        if clockwise {
            rings[ring].spans = Curve::from_spans(rings[ring].spans.to_vec())?.reversed().spans().to_vec().into();
        }
    }
    Ok(())
}

/// `spans` with a point for each of `full` that they lack: a fillet of no radius, or a side that its fillets use up.
fn padded(spans: &[Span], full: &[Span]) -> Option<Vec<Span>> {
    /// The cosine of the angle within which two spans head the same way, with room for a flange's slope.
    const SAME_HEADING: f64 = 0.95;
    let alike = |a: &Span, b: &Span| [0.0, 0.5, 1.0].into_iter().all(|t| a.tangent(t).dot(b.tangent(t)) > SAME_HEADING);
    let mut own = spans.iter().peekable();
    let is_arc = |index: usize| matches!(full[index % full.len()], Span::Arc { .. });
    let fill = |index: usize| match own.next_if(|span| alike(span, &full[index])) {
        Some(span) => Some(span.clone()),
        None => {
            let corner = own.peek().map_or(&spans[0], |next| next).point(0.0);
            (is_arc(index) || is_arc(index + 1) || is_arc(index + full.len() - 1)).then_some(Span::Line(corner, corner))
        }
    };
    let filled = (0..full.len()).map(fill).collect::<Option<_>>()?;
    own.peek().is_none().then_some(filled)
}

/// Cuts each ring at the same shares of its length, from starts that lie at the same place in their boxes.
/// Neighbours with equally many spans still correspond span by span: the first of them is measured for all.
fn match_by_length(all: &mut [Vec<Ring>], ring: usize, closed: bool) -> Result<()> {
    /// Shares of a ring's length that differ by less are one cut.
    const SAME_SHARE: f64 = 1e-7;
    let mut groups: Vec<&mut [Vec<Ring>]> =
        all.chunk_by_mut(|a, b| a[ring].spans.len() == b[ring].spans.len()).collect();
    let mut measured: Vec<Stationing> = Vec::new();
    let mut before: Option<Curve> = None;
    for group in &mut groups {
        let first = Curve::from_spans(group[0][ring].spans.to_vec())?;
        let start = before.as_ref().filter(|_| closed).map(|before| like_start(&first, before));
        for (index, rings) in group.iter_mut().enumerate() {
            let whole = Curve::from_spans(rings[ring].spans.to_vec())?;
            let curve = start.map_or_else(|| whole.clone(), |start| started_at(&whole, start));
            rings[ring].spans = curve.spans().to_vec().into();
            if index == 0 {
                measured.push(Stationing::new(curve.clone()));
            }
            before = Some(curve);
        }
    }
    let breaks = |path: &Stationing| {
        (0..=path.curve().spans().len()).map(|k| path.distance(k as f64) / path.length()).collect::<Vec<_>>()
    };
    let mut shares: Vec<f64> = measured.iter().flat_map(breaks).filter(|share| share.is_finite()).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|next, kept| *next - *kept < SAME_SHARE);
    for (group, path) in groups.into_iter().zip(&measured) {
        let cuts: Vec<f64> = shares.iter().map(|share| path.position(share * path.length())).collect();
        for rings in group {
            let piece = |pair: &[f64]| {
                let index = path.curve().split_position((pair[0] + pair[1]) / 2.0).0;
                rings[ring].spans[index].slice(pair[0] - index as f64, pair[1] - index as f64)
            };
            rings[ring].spans = cuts.windows(2).map(piece).collect();
        }
    }
    Ok(())
}

/// The position on a closed curve that lies in its box as the start of `other` does in that one's.
fn like_start(curve: &Curve, other: &Curve) -> f64 {
    let (own, theirs) = (extent(curve.spans()), extent(other.spans()));
    let place = (other.start() - theirs.center()) / theirs.size().max(DVec3::splat(COINCIDENT));
    curve.nearest(own.center() + place * own.size())
}

/// A closed curve from another of its positions, where each span counts one.
pub(super) fn started_at(curve: &Curve, start: f64) -> Curve {
    let end = curve.spans().len() as f64;
    if start <= 0.0 || start >= end { curve.clone() } else { curve.between(start, end).then(curve.between(0.0, start)) }
}

fn samples(spans: &[Span]) -> Vec<DVec3> {
    let thirds = |span: &Span| if let Span::Line(..) = span { 1 } else { 3 };
    spans.iter().flat_map(|span| (0..thirds(span)).map(move |k| span.point(f64::from(k) / 3.0))).collect()
}

/// `None` for a ring with no area.
pub(super) fn runs_clockwise(spans: &[Span]) -> Option<bool> {
    if let [Span::Arc { u, v, from, to, .. }] = spans {
        return Some(u.cross(*v).z * (to - from) < 0.0);
    }
    let points = samples(spans);
    let area = signed_area(points.len(), |index| points[index].truncate());
    (area.abs() > COINCIDENT * points.iter().copied().collect::<Bounds>().size().length()).then_some(area < 0.0)
}

pub(super) fn extent(spans: &[Span]) -> Bounds {
    spans.iter().flat_map(|span| (0..8).map(|k| span.point(f64::from(k) / 8.0))).collect()
}
