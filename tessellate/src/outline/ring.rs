//! The curves of a profile, each as a chain of spans with no gap.

use std::borrow::Cow;

use ifcmesh_kernel::raw::{CurveSpans, ProfileRegions, Span};
use ifcmesh_kernel::{Curve, Profile};

use super::flatten::{connected, has_length};

/// Metres between two spans of an outline that count as the rounding of their ends.
const WIDEST_SNAPPED_GAP: f64 = 5e-4;

/// One curve of a profile.
pub(crate) struct Ring<'a> {
    pub spans: Cow<'a, [Span]>,
    pub is_hole: bool,
    pub closed: bool,
}

/// Whether any curve of a profile is other than straight.
pub(crate) fn is_curved(profile: &Profile) -> bool {
    curves(profile).any(|(curve, _)| curve.spans().iter().any(|span| !matches!(span, Span::Line(..))))
}

pub(crate) fn curves(profile: &Profile) -> impl Iterator<Item = (&Curve, bool)> {
    profile
        .regions()
        .iter()
        .flat_map(|region| [(&region.outline, false)].into_iter().chain(region.holes.iter().map(|hole| (hole, true))))
}

/// The curves of a profile, and whether a gap in them was bridged. Where `blended`, a point that is given twice stays
/// as a span of no length, since it may be there to pair with a span of another profile.
pub(crate) fn rings(profile: &Profile, blended: bool) -> (Vec<Ring<'_>>, bool) {
    let (mut rings, mut bridged) = (Vec::with_capacity(1), false);
    for (curve, is_hole) in curves(profile) {
        let closed = profile.is_area() || curve.is_closed();
        let (spans, gap) = match profile.is_simple() {
            true => (curve.spans().into(), false),
            false => connected(curve, closed, WIDEST_SNAPPED_GAP, |span| blended || has_length(span)),
        };
        bridged |= gap;
        rings.extend((!spans.is_empty()).then_some(Ring { spans, is_hole, closed }));
    }
    (rings, bridged)
}
