//! Stations along a path: directrix sweeps, swept disks and sectioned shapes.
//!
//! The path is cut into legs, one for each smooth span between two stated sections. A leg has a station at each end,
//! and as many between as the tolerance needs. Where two legs meet at a corner, each is pushed along its own
//! direction onto the plane that halves the corner, as a carpenter cuts a mitre:
//!
//! ```text
//!   -----------+        The two end sections then coincide, and become one station.
//!    first    /|        If the guide turns the section at the corner they do not, and
//!   ---------+ |        both stay: a flat band between them, in the mitre's plane,
//!            | | second closes the solid.
//! ```

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, Loft, Span, Steering};
use ifcmesh_kernel::{Curve, Profile, ShapeError, Status};

use super::directrix::Directrix;
use super::engine::sweep;
use super::spacing::Spacing;
use super::station::{Station, Stretch};
use crate::context::Context;
use crate::epsilon::{NEGLIGIBLE, TANGENT};
use crate::mesh::Mesh;
use crate::outline::Sections;
use crate::outline::flatten::{connected, divide};
use crate::outline::ring::is_curved;
use crate::quality::{Quality, Result};

/// The cosine of the sharpest turn that is mitred. At 160° the mitre already reaches out six times the section.
const SHARPEST_MITRE: f64 = -0.94;

/// A frame pushed along `travel` onto the plane through `corner` across `normal`.
fn mitred(frame: DAffine3, travel: DVec3, corner: DVec3, normal: DVec3) -> DAffine3 {
    let push = |vector: DVec3| vector - travel * (vector.dot(normal) / travel.dot(normal));
    let matrix3 = DMat3::from_cols(push(frame.matrix3.x_axis), push(frame.matrix3.y_axis), normal);
    DAffine3 { matrix3, translation: corner + push(frame.translation - corner) }
}

/// The stations of one piece with its last, and the steered frames at its two ends.
struct Leg {
    stations: Vec<Station>,
    ends: [DAffine3; 2],
}

/// Mitres the end of one leg and the start of the next. Returns whether the two stations have become one.
fn join(
    end: &mut Station,
    start: &mut Station,
    [arriving, leaving]: [DAffine3; 2],
    reach: f64,
    quality: &Quality,
) -> bool {
    let (before, after) = (arriving.matrix3.z_axis, leaving.matrix3.z_axis);
    if before.distance(after) < TANGENT && start.stretch == Stretch::Curved && end.stretch != Stretch::Flat {
        start.stretch = Stretch::CurvedOn;
    }
    if before.distance(after) * reach > COINCIDENT && before.dot(after) > SHARPEST_MITRE {
        let normal = (before + after).normalize();
        end.frame = mitred(end.frame, before, arriving.translation, normal);
        start.frame = mitred(start.frame, after, leaving.translation, normal);
    }
    let (a, b) = (end.frame, start.frame);
    let spin = a.matrix3.x_axis.distance(b.matrix3.x_axis).max(a.matrix3.y_axis.distance(b.matrix3.y_axis));
    (end.section - start.section).abs() < NEGLIGIBLE
        && a.translation.distance(b.translation) + spin * reach <= quality.tolerance
}

/// Whether a section that starts along an arc reaches past the arc's centre.
fn folds(span: &Span, station: &Station, sections: &Sections, reach: f64, quality: &Quality) -> bool {
    let (&Span::Arc { centre, u, v, .. }, Some((radius, turn))) = (span, span.circular()) else { return false };
    let outward = || (station.frame.translation - centre).reject_from(u.cross(v)).normalize_or_zero();
    let past = |index: usize| (centre - station.point(sections, index)).dot(outward());
    sections.is_area()
        && reach > radius
        && (0..sections.width).any(|index| past(index) * turn.min(1.0) > quality.tolerance)
}

pub(crate) fn mesh_loft(context: &mut Context, loft: &Loft) -> Result<Mesh> {
    let mut profiles: Vec<&Profile> = loft.stops.iter().map(|stop| &stop.profile).collect();
    if profiles.iter().all(|&profile| profile == profiles[0]) {
        profiles.truncate(1);
    }
    let straight = loft.stops.len() == 1 && loft.path.spans().iter().all(|span| matches!(span, Span::Line(..)));
    let quality =
        context.quality.finer(if !straight && profiles.iter().any(|profile| is_curved(profile)) { 2.0 } else { 1.0 });
    let sections = Sections::new(&profiles, &quality, context)?;
    let (path, mut looped) = match loft.stops.len() {
        1 => connected_path(context, &loft.path)?,
        _ => (loft.path.clone(), false),
    };
    let directrix = Directrix::new(loft, path, looped);
    if directrix.ruling.is_some() {
        context.note(Status::Repaired, "a reference surface misses its directrix, and was rebuilt from it");
    }
    let shift = directrix.stops.iter().map(|stop| stop.1.translation.length()).fold(0.0, f64::max);
    let reach = shift + sections.points.iter().map(|point| point.length_squared()).fold(0.0, f64::max).sqrt();
    let mut stations: Vec<Station> = Vec::new();
    let mut ends: Option<[DAffine3; 2]> = None;
    for piece in directrix.pieces() {
        let mut leg = leg(&directrix, piece, &sections, reach, &quality)?;
        if folds(&directrix.path.curve().spans()[piece.0], &leg.stations[0], &sections, reach, &quality) {
            context.note(
                Status::Degraded,
                "a section is wider than a bend of its directrix allows, so the solid overlaps itself there",
            );
        }
        if let (Some(end), Some([_, arriving])) = (stations.last_mut(), ends) {
            if arriving.matrix3.z_axis.dot(leg.ends[0].matrix3.z_axis) <= SHARPEST_MITRE {
                context.note(Status::Repaired, "a directrix turns back on itself, where it was joined without a mitre");
            }
            if join(end, &mut leg.stations[0], [arriving, leg.ends[0]], reach, &quality) {
                stations.pop();
            }
        }
        ends = Some([ends.map_or(leg.ends[0], |ends| ends[0]), leg.ends[1]]);
        stations.append(&mut leg.stations);
        quality.checked_count(stations.len() as f64 * sections.width as f64)?;
    }
    let (Some([leaving, arriving]), [first, .., last]) = (ends, &mut stations[..]) else {
        return Err(ShapeError::Degenerate("a directrix has no length"));
    };
    if looped && join(last, first, [arriving, leaving], reach, &quality) {
        stations.pop();
    } else if loft.stops.len() > 1 && first.is_where(last, &sections, quality.snap()) && stations.len() > 3 {
        stations.pop();
        looped = true;
    }
    sweep(context, &sections, &stations, looped)
}

/// The path without gaps, and whether it is closed.
fn connected_path(context: &mut Context, path: &Curve) -> Result<(Curve, bool)> {
    let (spans, gap) = connected(path, false, context.quality.tolerance);
    if gap > 0.0 {
        context.note(Status::Repaired, "a gap in a directrix was bridged");
    }
    let snap = context.quality.snap();
    Ok((
        Curve::from_spans(spans.into_owned())?,
        path.start().distance(path.end()) <= snap && path.length() > 4.0 * snap,
    ))
}

fn leg(
    directrix: &Directrix,
    (index, from, to, stop): (usize, f64, f64, usize),
    sections: &Sections,
    reach: f64,
    quality: &Quality,
) -> Result<Leg> {
    let blends = sections.points.len() > sections.width;
    let at = |t: f64| directrix.station(index, from + (to - from) * t, stop, blends);
    let span = directrix.path.curve().spans()[index].slice(from, to);
    let division = divide([&span].into_iter(), reach, quality)?;
    // Along a line or an arc, a section that is only carried neither twists nor bows more than the division allows.
    let carried = directrix.stops.len() == 1
        && directrix.loft.steering == Steering::LeastTwist
        && directrix.unwinding == 0.0
        && !matches!(span, Span::Free { .. });
    quality.checked_count(division.count() as f64 * sections.width as f64)?;
    let mut stations = Vec::with_capacity(division.count() + 1);
    let mut curved = !matches!(span, Span::Line(..));
    if carried {
        stations.extend((0..division.count()).map(|step| at(division.at(step))));
    } else {
        let mut spacing = Spacing::new(sections, quality);
        for step in 0..division.count() {
            curved |= spacing.fill(&at, division.at(step), division.at(step + 1), &mut stations)?;
        }
    }
    stations[0].stretch = if curved { Stretch::Curved } else { Stretch::Flat };
    stations.push(Station { stretch: stations[0].stretch, ..at(1.0) });
    Ok(Leg { stations, ends: [directrix.steered(index, from), directrix.steered(index, to)] })
}
