//! Stations along a path: directrix sweeps, swept disks and sectioned shapes.
//!
//! The path is cut into legs, one for each smooth span between two stated sections. A leg has a station at each end,
//! and as many between as the tolerance needs. Where two legs meet at a corner, each is pushed along its own
//! direction onto the plane that halves the corner, as a carpenter cuts a mitre:
//!
//! ```text
//!   -----------+        The two end sections then coincide, and become one station.
//!    first    /|        If the guide turns the section at the corner they do not, and
//!   ---------+ |        the solid is given in two parts, each with its own cap in the
//!            | | second mitre's plane, for the caller to unite.
//! ```

use std::borrow::Cow;

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, Loft, Span, Steering};
use ifcmesh_kernel::{Curve, NoteKind, Profile, ShapeError, Status, math};

use super::directrix::{Directrix, roll_of};
use super::engine::{Swept, sweep};
use super::folds::{doubles_back, flips, plainly_advances};
use super::spacing::Spacing;
use super::station::{Station, Stretch, finest_under};
use crate::context::Context;
use crate::epsilon::{ROUNDING, SNAP, TANGENT};
use crate::outline::Sections;
use crate::outline::blend::{is_round, pair_with};
use crate::outline::flatten::{connected, divide, has_length};
use crate::outline::ring::is_curved;
use crate::quality::{Quality, Result};

/// The cosine of the sharpest turn that is mitred. At 160° the mitre already reaches out six times the section.
const SHARPEST_MITRE: f64 = -0.94;

/// Metres between two spans of a directrix that count as the rounding of their ends.
const WIDEST_SNAPPED_GAP: f64 = 1e-3;

/// The share of a blend by which two stations may differ and still have one section.
const SAME_SECTION: f64 = 1e-4;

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
    (end.section - start.section).abs() < SAME_SECTION
        && a.translation.distance(b.translation) + spin * reach <= quality.tolerance.max(2.0 * SNAP)
}

/// The stations of a whole path.
#[derive(Default)]
struct Route {
    stations: Vec<Station>,
    /// The stations that lie in one plane with the one before, but do not coincide with it.
    breaks: Vec<usize>,
    looped: bool,
}

pub(crate) fn mesh_loft(context: &mut Context, loft: &Loft) -> Result<Swept> {
    let (path, looped) = match loft.stops.len() {
        1 => connected_path(context, &loft.path)?,
        _ => (loft.path.clone(), false),
    };
    // No guide changes the solid that a circle sweeps, and following one could only twist its facets.
    let unguided = matches!(&loft.stops[..], [only] if only.frame == DAffine3::IDENTITY && is_round(&only.profile))
        && !matches!(loft.steering, Steering::Track { upright: true });
    let directrix = Directrix::new(loft, if unguided { &Steering::LeastTwist } else { &loft.steering }, path, looped);
    if directrix.ruling.is_some() {
        let message = "a reference surface misses its directrix, and was rebuilt from it";
        context.note(NoteKind::SurfaceRebuilt, Status::Repaired, message);
    }
    let (profiles, frames) = paired_sections(context, loft, &directrix.frames)?;
    let profiles: Vec<&Profile> = profiles.iter().map(|profile| &**profile).collect();
    let straight = loft.stops.len() == 1 && loft.path.spans().iter().all(|span| matches!(span, Span::Line(..)));
    let curved_both_ways = !straight && profiles.iter().any(|profile| is_curved(profile));
    let quality =
        finest_under(context.quality, directrix.frames.iter()).finer(if curved_both_ways { 2.0 } else { 1.0 });
    let skewed = |mut sections: Sections| {
        if !frames.is_empty() {
            sections.skew(&frames);
        }
        sections
    };
    let sections = skewed(Sections::new(&profiles, &quality, context)?);
    let offset = if sections.skewed { 0.0 } else { directrix.frames[0].translation.length() };
    let radius = sections.points.iter().map(|point| point.length_squared()).fold(0.0, f64::max).sqrt();
    let Route { stations, breaks, looped } = route(context, &directrix, &sections, offset + radius, looped, &quality)?;
    let bounds: Vec<usize> = [0].into_iter().chain(breaks).chain([stations.len()]).collect();
    let parts = || bounds.windows(2).map(|pair| &stations[pair[0]..pair[1]]);
    // Chords lie within their arcs, so the true section may reach a little further than its points.
    if sections.is_area()
        && !parts().all(|part| plainly_advances(part, &sections, radius + quality.tolerance.min(radius)))
    {
        let judged = skewed(Sections::flatten(&profiles, &Quality::default())?);
        if parts().any(|part| doubles_back(part, &judged)) {
            let message = "a section is wider than a bend of its directrix allows, so the solid overlaps itself there";
            context.note(NoteKind::SelfIntersection, Status::Degraded, message);
            return sweep(context, &sections, &stations, looped).map(Swept::Tangled);
        }
    }
    match bounds.len() {
        2 => sweep(context, &sections, &stations, looped).map(Swept::Whole),
        _ => parts().map(|part| sweep(context, &sections, part, false)).collect::<Result<_>>().map(Swept::Parts),
    }
}

/// The stops' profiles, each made ready to blend from the one before, or just one where all are the same. Also the
/// frames to skew them by, or none where they all stand alike.
fn paired_sections<'a>(
    context: &mut Context,
    loft: &'a Loft,
    frames: &[DAffine3],
) -> Result<(Vec<Cow<'a, Profile>>, Vec<DAffine3>)> {
    let mut profiles: Vec<Cow<Profile>> = loft.stops.iter().map(|stop| Cow::Borrowed(&stop.profile)).collect();
    let mut frames =
        if frames.iter().all(|frame| frame.abs_diff_eq(frames[0], ROUNDING)) { Vec::new() } else { frames.to_vec() };
    // A roll moves from the frame into the profile, where pairing sees it.
    for (profile, frame) in profiles.iter_mut().zip(&mut frames) {
        let roll = roll_of(frame);
        if roll.abs() > TANGENT {
            *profile = Cow::Owned(Profile::clone(profile).transformed(math::rotation_2d(roll))?);
            *frame *= math::rotation_z(-roll);
        }
    }
    if profiles.iter().all(|profile| *profile == profiles[0]) {
        profiles.truncate(1);
    }
    for index in 1..profiles.len() {
        if let Some(paired) = pair_with(context, &profiles[index - 1], &profiles[index]) {
            profiles[index] = Cow::Owned(paired);
        }
    }
    Ok((profiles, frames))
}

/// `reach` is the farthest that a point of a section lies from the path.
fn route(
    context: &mut Context,
    directrix: &Directrix,
    sections: &Sections,
    reach: f64,
    closed: bool,
    quality: &Quality,
) -> Result<Route> {
    let Route { mut stations, mut breaks, mut looped } = Route::default();
    let mut ends: Option<[DAffine3; 2]> = None;
    for piece in directrix.pieces() {
        let mut leg = leg(directrix, piece, sections, reach, quality)?;
        if flips(&leg.stations) {
            let message = "a directrix runs along its reference direction, where the section flips through itself";
            context.note(NoteKind::SelfIntersection, Status::Degraded, message);
        }
        if let (Some(end), Some([_, arriving])) = (stations.last_mut(), ends) {
            let turns_back = arriving.matrix3.z_axis.dot(leg.ends[0].matrix3.z_axis) <= SHARPEST_MITRE;
            if turns_back {
                let message = "a directrix turns back on itself, where it was joined without a mitre";
                context.note(NoteKind::SharpTurn, Status::Repaired, message);
            }
            if join(end, &mut leg.stations[0], [arriving, leg.ends[0]], reach, quality) {
                stations.pop();
            } else if sections.is_area() && (turns_back || end.is_level_with(&leg.stations[0], sections)) {
                breaks.push(stations.len());
            }
        }
        ends = Some([ends.map_or(leg.ends[0], |ends| ends[0]), leg.ends[1]]);
        stations.append(&mut leg.stations);
        quality.checked_count(stations.len() as f64 * sections.width as f64)?;
    }
    let (Some([leaving, arriving]), [first, between @ .., last]) = (ends, &mut stations[..]) else {
        return Err(ShapeError::Degenerate("a directrix has no length"));
    };
    let meet = match closed {
        true => join(last, first, [arriving, leaving], reach, quality),
        false => directrix.frames.len() > 1 && between.len() > 1 && first.is_where(last, sections, SNAP),
    };
    if meet && breaks.is_empty() {
        stations.pop();
        looped = true;
    } else if closed && breaks.is_empty() && sections.is_area() && !between.is_empty() {
        // A ring whose ends differ is two halves, since no boolean unites a solid with itself.
        let middle = stations.len() / 2;
        stations.insert(middle, stations[middle]);
        breaks.push(middle + 1);
    } else if closed && !sections.is_area() {
        looped = true;
    }
    Ok(Route { stations, breaks, looped })
}

/// The path without gaps, and whether it is closed.
fn connected_path(context: &mut Context, path: &Curve) -> Result<(Curve, bool)> {
    let (spans, bridged) = connected(path, false, WIDEST_SNAPPED_GAP, has_length);
    if bridged {
        context.note(NoteKind::GapBridged, Status::Repaired, "a gap in a directrix was bridged");
    }
    Ok((
        Curve::from_spans(spans.into_owned())?,
        path.start().distance(path.end()) <= SNAP && path.length() > 4.0 * SNAP,
    ))
}

fn leg(
    directrix: &Directrix,
    (index, from, to, stop): (usize, f64, f64, usize),
    sections: &Sections,
    reach: f64,
    quality: &Quality,
) -> Result<Leg> {
    let at = |t: f64| directrix.station(index, from + (to - from) * t, stop, sections);
    let span = directrix.path.curve().spans()[index].slice(from, to);
    let division = divide([&span].into_iter(), reach, quality)?;
    // Along a line or an arc, a section that is only carried neither twists nor bows more than the division allows.
    let carried = directrix.frames.len() == 1
        && *directrix.steering == Steering::LeastTwist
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
