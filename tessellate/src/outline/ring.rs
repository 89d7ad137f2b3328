//! The curves of a profile, each as a chain of spans with no gap.

use std::borrow::Cow;

use ifcmesh_kernel::raw::Span;
use ifcmesh_kernel::{Curve, Profile};

use super::flatten::connected;
use crate::quality::Quality;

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

/// The curves of a profile, and the widest gap that was bridged in them.
pub(crate) fn rings<'a>(profile: &'a Profile, quality: &Quality) -> (Vec<Ring<'a>>, f64) {
    let mut widest = 0.0_f64;
    let ring = |(curve, is_hole): (&'a Curve, bool)| {
        let closed = profile.is_area() || curve.is_closed();
        let (spans, gap) = if profile.is_simple() {
            (curve.spans().into(), 0.0)
        } else {
            connected(curve, closed, quality.tolerance / 2.0)
        };
        widest = widest.max(gap);
        Ring { spans, is_hole, closed }
    };
    (curves(profile).map(ring).filter(|ring| !ring.spans.is_empty()).collect(), widest)
}
