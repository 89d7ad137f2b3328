//! Which spans of profiles correspond in a blend.

use glam::DVec3;
use ifcmesh_kernel::raw::{COINCIDENT, Span};
use ifcmesh_kernel::{Curve, ShapeError, Stationing};

use super::ring::Ring;
use crate::mesh::Bounds;
use crate::planar::signed_area;
use crate::quality::Result;

/// Gives one ring of each profile the same direction and number of spans.
///
/// Rings with equally many spans correspond span by span, as do ones that differ only in their fillets.
/// Others correspond by their share of the length. Returns whether spans of no length were added.
pub(crate) fn match_spans(all: &mut [Vec<Ring>], ring: usize) -> Result<bool> {
    let closed = all[0][ring].closed;
    if all.iter().any(|rings| rings[ring].closed != closed) {
        return Err(ShapeError::Degenerate("an open profile cannot blend into a closed one"));
    }
    for rings in all.iter_mut().filter(|_| closed) {
        if runs_clockwise(&rings[ring].spans) {
            rings[ring].spans = Curve::from_spans(rings[ring].spans.to_vec())?.reversed().spans().to_vec().into();
        }
    }
    if all.iter().all(|rings| rings[ring].spans.len() == all[0][ring].spans.len()) {
        return Ok(false);
    }
    let fullest = all.iter().map(|rings| &rings[ring].spans).max_by_key(|spans| spans.len()).filter(|_| closed);
    match fullest
        .and_then(|fullest| all.iter().map(|rings| padded(&rings[ring].spans, fullest)).collect::<Option<Vec<_>>>())
    {
        Some(padded) => {
            all.iter_mut().zip(padded).for_each(|(rings, spans)| rings[ring].spans = spans.into());
            Ok(true)
        }
        None => match_by_length(all, ring, closed).map(|()| false),
    }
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
fn match_by_length(all: &mut [Vec<Ring>], ring: usize, closed: bool) -> Result<()> {
    let mut measured: Vec<Stationing> = Vec::new();
    for rings in all.iter() {
        let mut curve = Curve::from_spans(rings[ring].spans.to_vec())?;
        if let Some(before) = measured.last().filter(|_| closed) {
            let (own, theirs, end) =
                (extent(curve.spans()), extent(before.curve().spans()), curve.spans().len() as f64);
            let place = (before.curve().start() - theirs.center()) / theirs.size().max(DVec3::splat(COINCIDENT));
            let start = curve.nearest(own.center() + place * own.size());
            curve = curve.between(start, end).then(curve.between(0.0, start));
        }
        measured.push(Stationing::new(curve));
    }
    let breaks = |path: &Stationing| {
        (0..=path.curve().spans().len()).map(|k| path.distance(k as f64) / path.length()).collect::<Vec<_>>()
    };
    let mut shares: Vec<f64> = measured.iter().flat_map(breaks).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|next, kept| *next - *kept < 1e-7);
    for (rings, path) in all.iter_mut().zip(&measured) {
        let piece = |pair: &[f64]| {
            let [from, to] = [pair[0], pair[1]].map(|share| path.position(share * path.length()));
            let index = path.curve().split_position((from + to) / 2.0).0;
            path.curve().spans()[index].slice(from - index as f64, to - index as f64)
        };
        rings[ring].spans = shares.windows(2).map(piece).collect();
    }
    Ok(())
}

fn samples(spans: &[Span]) -> Vec<DVec3> {
    let thirds = |span: &Span| if let Span::Line(..) = span { 1 } else { 3 };
    spans.iter().flat_map(|span| (0..thirds(span)).map(move |k| span.point(f64::from(k) / 3.0))).collect()
}

fn runs_clockwise(spans: &[Span]) -> bool {
    if let [Span::Arc { u, v, from, to, .. }] = spans {
        return u.cross(*v).z * (to - from) < 0.0;
    }
    let points = samples(spans);
    signed_area(points.len(), |index| points[index].truncate()) < 0.0
}

fn extent(spans: &[Span]) -> Bounds {
    spans.iter().flat_map(|span| (0..8).map(|k| span.point(f64::from(k) / 8.0))).collect()
}
