//! Stations along a path: directrix sweeps, swept disks and sectioned shapes.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, Locator, Loft, Span, Steering};
use ifcmesh_kernel::{Curve, Profile, ShapeError, Stationing, Status, axes};

use super::spacing::Spacing;
use super::{Station, Stretch};
use crate::flatten::{connected, divide};
use crate::section::{Sections, TANGENT, is_curved};
use crate::{Mesh, Mesher, Quality, Result};

/// The cosine of the sharpest turn that is mitred. At 160° the mitre already reaches out six times the section.
const SHARPEST_MITRE: f64 = -0.94;

/// Metres between a path and its reference surface that no rounding explains.
const OFF_SURFACE: f64 = 1e-3;

/// A path with all that is needed to stand the section anywhere on it.
struct Rail<'a> {
    loft: &'a Loft,
    path: Stationing,
    surface: Option<Locator<'a>>,
    /// Where a surface of extrusion misses the path, as some exporters misplace it, the path's own extrusion along
    /// this vector stands in.
    ruling: Option<DVec3>,
    /// At the start of each span, the X that the path carries there without twist.
    carried: Vec<DVec3>,
    /// The twist per metre that lets a closed path meet itself.
    unwinding: f64,
    /// Each stop's distance, and its frame within the steered one.
    stops: Vec<(f64, DAffine3)>,
}

/// `x`, which stands across the span at its start, carried to `t` without twist.
fn carry(span: &Span, x: DVec3, t: f64) -> DVec3 {
    let (from, to) = (span.tangent(0.0), span.tangent(t));
    match span {
        Span::Line(..) => x,
        Span::Arc { u, v, .. } => {
            let axis = u.cross(*v).normalize_or_zero();
            axis * x.dot(axis) + to.cross(axis) * x.dot(from.cross(axis))
        }
        Span::Free { .. } => {
            let half_way = span.tangent(t / 2.0);
            turned(turned(x, from, half_way), half_way, to)
        }
    }
}

/// `x`, across `from`, turned by the least rotation that takes `from` to `to`.
fn turned(x: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    (from + to).try_normalize().map_or(x, |mirror| x.reflect(mirror))
}

impl<'a> Rail<'a> {
    fn new(loft: &'a Loft, path: Curve, looped: bool) -> Rail<'a> {
        let surface =
            if let Steering::SurfaceNormal(surface) = &loft.steering { Some(Locator::new(surface)) } else { None };
        let misses =
            |locator: &&Locator| path.spans().iter().any(|span| locator.normal_near(span.point(0.5)).0 > OFF_SURFACE);
        let ruling = surface.as_ref().filter(misses).and_then(|locator| locator.surface.ruling());
        let across = |ruling: &DVec3| {
            path.spans()
                .iter()
                .all(|span| [0.0, 0.5, 1.0].iter().all(|&t| span.tangent(t).dot(ruling.normalize()).abs() < 0.9))
        };
        let ruling = ruling.filter(across);
        let mut rail = Rail {
            loft,
            path: Stationing::new(path),
            surface,
            ruling,
            carried: Vec::new(),
            unwinding: 0.0,
            stops: Vec::new(),
        };
        let (mut x, mut heading) = (None, DVec3::ZERO);
        let spans = rail.path.curve().spans().to_vec();
        for (index, span) in spans.iter().enumerate() {
            let start = span.tangent(0.0);
            let first = || axes::first_projected_axis(start, None).unwrap_or(DVec3::X);
            rail.carried.push(x.map_or_else(first, |x| turned(x, heading, start)));
            if start != DVec3::ZERO {
                (x, heading) = (Some(rail.steered(index, 1.0).matrix3.x_axis), span.tangent(1.0));
            }
        }
        if let Some(x) = x.filter(|_| looped && loft.steering == Steering::LeastTwist) {
            let (start, wanted) = (spans[0].tangent(0.0), rail.carried[0]);
            let arrived = turned(x, heading, start);
            rail.unwinding = arrived.cross(wanted).dot(start).atan2(arrived.dot(wanted)) / rail.path.length();
        }
        let stops = loft.stops.iter().map(|stop| {
            let (span, t) = rail.path.curve().split_position(stop.position);
            (
                rail.path.distance(stop.position),
                if loft.absolute { rail.steered(span, t).inverse() * stop.frame } else { stop.frame },
            )
        });
        rail.stops = stops.collect();
        rail
    }

    /// The frame on the path whose Z is the direction of travel.
    fn steered(&self, index: usize, t: f64) -> DAffine3 {
        let span = &self.path.curve().spans()[index];
        let (origin, mut z) = (span.point(t), span.tangent(t));
        let (reference, roll) = match (&self.loft.steering, &self.surface) {
            (&Steering::Fixed { reference, follows_cant }, _) => {
                (Some(reference), if follows_cant { span.roll(t) } else { 0.0 })
            }
            (&Steering::Track { upright }, _) => {
                z = if upright { z.with_z(0.0).normalize_or(z) } else { z };
                (Some(DVec3::Z.cross(z)), span.roll(t))
            }
            (_, Some(surface)) => {
                (Some(self.ruling.map_or_else(|| surface.normal_near(origin).1, |ruling| z.cross(ruling))), 0.0)
            }
            _ if self.unwinding == 0.0 => (None, 0.0),
            _ => (None, self.unwinding * self.path.distance(index as f64 + t)),
        };
        let guided = reference.and_then(|reference| axes::first_projected_axis(z, Some(reference)));
        let frame = axes::frame(origin, Some(z), Some(guided.unwrap_or_else(|| carry(span, self.carried[index], t))));
        if roll == 0.0 { frame } else { frame * DAffine3::from_rotation_z(roll) }
    }

    /// The station on a span between the stop `stop` and the next.
    fn station(&self, index: usize, t: f64, stop: usize, blends: bool) -> Station {
        let (from, to) = (self.stops[stop], self.stops[(stop + 1).min(self.stops.len() - 1)]);
        let share = if to.0 > from.0 {
            ((self.path.distance(index as f64 + t) - from.0) / (to.0 - from.0)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let local = if from.1 == to.1 { from.1 } else { blend_frames(from.1, to.1, share) };
        let section = if blends { stop as f64 + share } else { 0.0 };
        Station { frame: self.steered(index, t) * local, section, stretch: Stretch::CurvedOn }
    }

    /// The parts of the spans between stops: span, first and last `t`, and the stop before.
    fn pieces(&self) -> Vec<(usize, f64, f64, usize)> {
        let (stops, spans) = (&self.loft.stops, self.path.curve().spans());
        let mut pieces = Vec::new();
        for stop in 0..(stops.len() - 1).max(1) {
            let (from, to) =
                (stops[stop].position, stops.get(stop + 1).map_or(spans.len() as f64, |next| next.position));
            for (index, span) in spans.iter().enumerate().take(to.ceil() as usize).skip(from as usize) {
                let (start, end) = ((from - index as f64).max(0.0), (to - index as f64).min(1.0));
                if span.length() * (end - start) > COINCIDENT {
                    pieces.push((index, start, end, stop));
                }
            }
        }
        pieces
    }
}

fn blend_frames(from: DAffine3, to: DAffine3, share: f64) -> DAffine3 {
    let ((scale, turn, shift), end): ((DVec3, DQuat, DVec3), _) =
        (from.to_scale_rotation_translation(), to.to_scale_rotation_translation());
    DAffine3::from_scale_rotation_translation(
        scale.lerp(end.0, share),
        turn.slerp(end.1, share),
        shift.lerp(end.2, share),
    )
}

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
    (end.section - start.section).abs() < 1e-6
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

impl Mesher {
    pub(crate) fn loft(&mut self, loft: &Loft) -> Result<Mesh> {
        let mut profiles: Vec<&Profile> = loft.stops.iter().map(|stop| &stop.profile).collect();
        if profiles.iter().all(|&profile| profile == profiles[0]) {
            profiles.truncate(1);
        }
        let straight = loft.stops.len() == 1 && loft.path.spans().iter().all(|span| matches!(span, Span::Line(..)));
        let quality =
            self.quality.finer(if !straight && profiles.iter().any(|profile| is_curved(profile)) { 2.0 } else { 1.0 });
        let sections = Sections::new(&profiles, &quality, self)?;
        let (path, mut looped) = match loft.stops.len() {
            1 => self.directrix(&loft.path)?,
            _ => (loft.path.clone(), false),
        };
        let rail = Rail::new(loft, path, looped);
        if rail.ruling.is_some() {
            self.note(Status::Repaired, "a reference surface misses its directrix, and was rebuilt from it");
        }
        let shift = rail.stops.iter().map(|stop| stop.1.translation.length()).fold(0.0, f64::max);
        let reach = shift + sections.points.iter().map(|point| point.length_squared()).fold(0.0, f64::max).sqrt();
        let mut stations: Vec<Station> = Vec::new();
        let mut ends: Option<[DAffine3; 2]> = None;
        for piece in rail.pieces() {
            let mut leg = leg(&rail, piece, &sections, reach, &quality)?;
            if folds(&rail.path.curve().spans()[piece.0], &leg.stations[0], &sections, reach, &quality) {
                self.note(
                    Status::Degraded,
                    "a section is wider than a bend of its directrix allows, so the solid overlaps itself there",
                );
            }
            if let (Some(end), Some([_, arriving])) = (stations.last_mut(), ends) {
                if arriving.matrix3.z_axis.dot(leg.ends[0].matrix3.z_axis) <= SHARPEST_MITRE {
                    self.note(
                        Status::Repaired,
                        "a directrix turns back on itself, where it was joined without a mitre",
                    );
                }
                if join(end, &mut leg.stations[0], [arriving, leg.ends[0]], reach, &quality) {
                    stations.pop();
                }
            }
            ends = Some([ends.map_or(leg.ends[0], |ends| ends[0]), leg.ends[1]]);
            stations.append(&mut leg.stations);
            quality.afford(stations.len() as f64 * sections.width as f64)?;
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
        self.sweep(&sections, &stations, looped)
    }

    /// The path without gaps, and whether it is closed.
    fn directrix(&mut self, path: &Curve) -> Result<(Curve, bool)> {
        let (spans, gap) = connected(path, false, self.quality.tolerance);
        if gap > 0.0 {
            self.note(Status::Repaired, "a gap in a directrix was bridged");
        }
        let snap = self.quality.snap();
        Ok((
            Curve::from_spans(spans.into_owned())?,
            path.start().distance(path.end()) <= snap && path.length() > 4.0 * snap,
        ))
    }
}

fn leg(
    rail: &Rail,
    (index, from, to, stop): (usize, f64, f64, usize),
    sections: &Sections,
    reach: f64,
    quality: &Quality,
) -> Result<Leg> {
    let blends = sections.points.len() > sections.width;
    let at = |t: f64| rail.station(index, from + (to - from) * t, stop, blends);
    let span = rail.path.curve().spans()[index].slice(from, to);
    let division = divide([&span].into_iter(), reach, quality)?;
    // Along a line or an arc, a section that is only carried neither twists nor bows more than the division allows.
    let carried = rail.stops.len() == 1
        && rail.loft.steering == Steering::LeastTwist
        && rail.unwinding == 0.0
        && !matches!(span, Span::Free { .. });
    quality.afford(division.count() as f64 * sections.width as f64)?;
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
    Ok(Leg { stations, ends: [rail.steered(index, from), rail.steered(index, to)] })
}
