//! Stations for extruded and revolved segments, plain, tapered or morphed.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, Motion, ProfileRegions, SweptSegment};
use ifcmesh_kernel::{Curve, NoteKind, Profile, Status, math};
use rayon::prelude::*;

use super::engine::{Swept, sweep};
use super::extrusion::extrude;
use super::spacing::Spacing;
use super::station::{Station, Stretch, finest_under};
use crate::context::Context;
use crate::epsilon::{OVERLAP, SNAP};
use crate::outline::blend::{pair_with, sample_count};
use crate::outline::flatten::angle_between;
use crate::outline::ring::{curves, is_curved};
use crate::outline::{NO_AREA, Sections};
use crate::quality::{Quality, Result};

/// Segments in one task.
pub(crate) const SEGMENTS_PER_TASK: usize = 16;
/// The share of a segment over which its direction of travel is measured.
const STEP_AHEAD: f64 = 1e-3;
/// Radians short of a whole turn that still close a ring: 2π written with five digits.
const WHOLE_TURN_SLACK: f64 = 1e-4;

fn frame_at(segment: &SweptSegment, t: f64) -> DAffine3 {
    match segment.motion {
        Motion::Along(vector) => DAffine3 { translation: segment.frame.transform_point3(vector * t), ..segment.frame },
        Motion::About { origin, axis, start, angle } => {
            let turn = math::rotation(axis, start + angle * t);
            segment.frame * DAffine3 { translation: origin - turn.matrix3 * origin, ..turn }
        }
    }
}

fn last_profile(segment: &SweptSegment) -> &Profile {
    segment.end_profile.as_ref().unwrap_or(&segment.profile)
}

/// Whether `next` starts with the very section that `segment` ends with, and goes on the same way.
fn continues(segment: &SweptSegment, next: &SweptSegment, snap: f64) -> bool {
    let (end, start) = (frame_at(segment, 1.0), frame_at(next, 0.0));
    let (mut ours, mut theirs) = (curves(last_profile(segment)), curves(&next.profile));
    let alike = ours.by_ref().all(|(a, _)| {
        theirs.next().is_some_and(|(b, _)| {
            let meet = |t: f64| {
                a.spans()
                    .iter()
                    .zip(b.spans())
                    .all(|(a, b)| end.transform_point3(a.point(t)).distance(start.transform_point3(b.point(t))) <= snap)
            };
            a.spans().len() == b.spans().len() && [0.0, 0.3, 0.7].into_iter().all(meet)
        })
    });
    let side = |segment: &SweptSegment, t: f64| {
        let outline = segment.profile.regions()[0].outline.spans();
        let inside =
            outline.iter().map(|span| span.point(0.0) + span.point(0.5)).sum::<DVec3>() / (2 * outline.len()) as f64;
        (frame_at(segment, t + STEP_AHEAD).transform_point3(inside) - frame_at(segment, t).transform_point3(inside))
            .dot(end.matrix3.z_axis)
    };
    alike
        && theirs.next().is_none()
        && end.matrix3.z_axis.dot(start.matrix3.z_axis) > 0.0
        && side(segment, 1.0) * side(next, 0.0) > 0.0
}

/// The angle that a run turns through, where all of it turns about one axis.
fn joint_turn(run: &[SweptSegment], snap: f64) -> Option<f64> {
    let turn = |segment: &SweptSegment| match segment.motion {
        Motion::About { origin, axis, angle, .. } => Some((
            segment.frame.transform_point3(origin),
            segment.frame.transform_vector3(axis).normalize(),
            angle.abs(),
        )),
        Motion::Along(_) => None,
    };
    let (origin, axis, _) = turn(&run[0])?;
    let on_axis = |point: DVec3| (point - origin).reject_from_normalized(axis).length() <= snap;
    run.iter()
        .map(|segment| turn(segment).filter(|&(at, along, _)| on_axis(at) && on_axis(at + along)).map(|own| own.2))
        .sum()
}

/// Stations in stretches of about half a turn, each starting with the last station of the one before.
fn half_turns(stations: &[Station]) -> Vec<&[Station]> {
    let (mut parts, mut start, mut turned) = (Vec::new(), 0, 0.0);
    for end in 1..stations.len() {
        turned += angle_between(stations[end - 1].normal(), stations[end].normal());
        if turned >= PI || end + 1 == stations.len() {
            parts.push(&stations[start..=end]);
            (start, turned) = (end, 0.0);
        }
    }
    parts
}

/// The least and greatest distance of points from the axis of a revolution.
fn radii(segment: &SweptSegment, points: &[DVec3]) -> Option<(f64, f64)> {
    let Motion::About { origin, axis, .. } = segment.motion else { return None };
    let squares = points.iter().map(|&point| (point - origin).reject_from_normalized(axis).length_squared());
    let (least, greatest) =
        squares.fold((f64::MAX, 0.0_f64), |(least, greatest), square| (least.min(square), greatest.max(square)));
    Some((least.sqrt(), greatest.sqrt()))
}

/// Whether a revolved segment, in its first and last section together, has area on both sides of its axis.
fn crosses_axis(segment: &SweptSegment) -> bool {
    let Motion::About { origin, axis, .. } = segment.motion else { return false };
    let spans = || {
        [&segment.profile].into_iter().chain(&segment.end_profile).flat_map(curves).flat_map(|(curve, _)| curve.spans())
    };
    let reaches = |side: f64| {
        spans().any(|span| {
            let count = sample_count(span);
            (0..=count).any(|k| axis.cross(span.point(k as f64 / count as f64) - origin).z * side > OVERLAP)
        })
    };
    segment.profile.is_area() && reaches(1.0) && reaches(-1.0)
}

/// Appends the stations of one segment, without its last. `range` gives its first and last section.
fn add_stations(
    stations: &mut Vec<Station>,
    segment: &SweptSegment,
    range: [usize; 2],
    sections: &Sections,
    quality: &Quality,
) -> Result<()> {
    let section = |t: f64| range[0] as f64 + (range[1] - range[0]) as f64 * t;
    let at = |t: f64| Station { frame: frame_at(segment, t), section: section(t), stretch: Stretch::CurvedOn };
    let points = &sections.points[range[0] * sections.width..(range[1] + 1) * sections.width];
    let (count, mut curved) = match (segment.motion, radii(segment, points)) {
        _ if !segment.cuts.is_empty() => (segment.cuts.len() - 1, true),
        (Motion::About { angle, .. }, Some((_, radius))) => (quality.chords(radius, angle.abs())?, true),
        _ => (1, false),
    };
    quality.checked_count(count as f64 * sections.width as f64)?;
    let t = |step: usize| segment.cuts.get(step).copied().unwrap_or(step as f64 / count as f64);
    let first = stations.len();
    stations.reserve(count + 1);
    if range[0] == range[1] {
        stations.extend((0..count).map(|step| at(t(step))));
    } else {
        let mut spacing = Spacing::new(sections, quality);
        for step in 0..count {
            curved |= spacing.fill(&at, t(step), t(step + 1), stations)?;
        }
    }
    stations[first].stretch = if curved { Stretch::Curved } else { Stretch::Flat };
    Ok(())
}

/// The segments with each end profile made ready to blend into.
pub(crate) fn pair_blends<'a>(context: &mut Context, segments: &'a [SweptSegment]) -> Cow<'a, [SweptSegment]> {
    let mut paired = Cow::Borrowed(segments);
    if segments.iter().any(|segment| segment.end_profile.is_some()) {
        let pair = |context: &mut Context, segment: &SweptSegment| {
            pair_with(context, &segment.profile, segment.end_profile.as_ref()?)
        };
        for (index, end) in
            context.each(segments, SEGMENTS_PER_TASK, pair).into_iter().enumerate().filter(|entry| entry.1.is_some())
        {
            paired.to_mut()[index].end_profile = end;
        }
    }
    paired
}

/// The stretches of segments whose sections match, each of which can be swept as one.
pub(crate) fn runs(segments: &[SweptSegment], snap: f64) -> Vec<&[SweptSegment]> {
    let joined: Vec<bool> = segments
        .par_windows(2)
        .with_min_len(SEGMENTS_PER_TASK)
        .with_max_len(SEGMENTS_PER_TASK)
        .map(|pair| continues(&pair[0], &pair[1], snap))
        .collect();
    let (mut runs, mut start) = (Vec::new(), 0);
    for end in (1..=segments.len()).filter(|&end| joined.get(end - 1) != Some(&true)) {
        runs.push(&segments[start..end]);
        start = end;
    }
    runs
}

/// Revolves the parts of a profile on the two sides of its axis each for itself.
fn both_sides(context: &mut Context, segment: &SweptSegment, origin: DVec3, axis: DVec3) -> Result<Swept> {
    let sections = Sections::flatten(&[&segment.profile], &context.quality)?;
    let reach = 2.0 * sections.points.iter().map(|point| point.distance(origin)).fold(0.0, f64::max);
    let halves = [1.0, -1.0].map(|side| {
        let (along, across) = (axis * reach, DVec3::Z.cross(axis) * reach * side);
        let other_side =
            Curve::polyline(&[-along, along, along + across, across - along, -along].map(|arm| origin + arm))?;
        let mut half = segment.clone();
        half.profile = half.profile.with_hole(other_side);
        // The outline that is cut here is ours, so its untangling is no fault of the file.
        sweep_as_it_stands(&mut Context::new(context.quality), &[half], false)
    });
    context.note(
        NoteKind::OutlineUntangled,
        Status::Repaired,
        "a revolved profile crosses its axis, and was swept on each side",
    );
    let mut parts = Vec::new();
    for half in halves {
        match half {
            Ok(Swept::Whole(mesh) | Swept::Tangled(mesh)) => parts.push(mesh),
            Ok(Swept::Parts(meshes)) => parts.extend(meshes),
            // Coarse chords may not reach the side that their arc reaches.
            Err(error) if error == NO_AREA => {}
            Err(error) => return Err(error),
        }
    }
    Ok(Swept::Parts(parts))
}

/// Sweeps segments whose sections match.
pub(crate) fn sweep_run(context: &mut Context, run: &[SweptSegment]) -> Result<Swept> {
    if let [SweptSegment { profile, frame, motion: Motion::Along(vector), end_profile: None, cuts, .. }] = run
        && cuts.is_empty()
    {
        return extrude(context, profile, *frame, *vector).map(Swept::Whole);
    }
    let tangled = run.iter().any(crosses_axis);
    if tangled {
        if let [only] = run
            && let (None, [_], Motion::About { origin, axis, .. }) =
                (&only.end_profile, only.profile.regions(), only.motion)
            && axis.z.abs() + origin.z.abs() < COINCIDENT
        {
            return both_sides(context, only, origin, axis);
        }
        let message = "a revolved profile crosses its axis, so part of the solid is inside out";
        context.note(NoteKind::SelfIntersection, Status::Degraded, message);
    }
    sweep_as_it_stands(context, run, tangled)
}

fn sweep_as_it_stands(context: &mut Context, run: &[SweptSegment], tangled: bool) -> Result<Swept> {
    // A segment starts with the section that the one before ends with, but in its own coordinates.
    let mut profiles: Vec<&Profile> = Vec::with_capacity(2 * run.len());
    let mut ranges = Vec::with_capacity(run.len());
    for segment in run {
        if profiles.last() != Some(&&segment.profile) {
            profiles.push(&segment.profile);
        }
        let first = profiles.len() - 1;
        profiles.extend(segment.end_profile.as_ref().filter(|&end| *end != segment.profile));
        ranges.push([first, profiles.len() - 1]);
    }
    let may_bend =
        |segment: &SweptSegment| segment.end_profile.is_some() || matches!(segment.motion, Motion::About { .. });
    let curved_both_ways = run.iter().any(may_bend) && profiles.iter().any(|profile| is_curved(profile));
    let quality = finest_under(context.quality, run.iter().map(|segment| &segment.frame)).finer(if curved_both_ways {
        2.0
    } else {
        1.0
    });
    let sections = Sections::new(&profiles, &quality, context)?;
    let (first, last) = (&run[0], &run[run.len() - 1]);
    let stations_of = |(segments, ranges): (&[SweptSegment], &[[usize; 2]])| {
        let (mut stations, mut each) = (Vec::new(), segments.iter().zip(ranges));
        each.try_for_each(|(segment, &range)| add_stations(&mut stations, segment, range, &sections, &quality))?;
        Ok(stations)
    };
    let mut stations = if run.len() <= SEGMENTS_PER_TASK {
        stations_of((run, &ranges))?
    } else {
        let tasks = run.par_chunks(SEGMENTS_PER_TASK).zip(ranges.par_chunks(SEGMENTS_PER_TASK));
        tasks.with_max_len(1).map(stations_of).collect::<Result<Vec<_>>>()?.concat()
    };
    let turn = joint_turn(run, SNAP).unwrap_or(0.0);
    let looped = match (run, first.motion) {
        ([_], Motion::About { angle, .. }) if profiles.len() == 1 => angle.abs() > TAU - WHOLE_TURN_SLACK,
        _ => stations.len() > 2 && turn < TAU + PI && continues(last, first, SNAP),
    };
    if !looped {
        stations.push(Station {
            frame: frame_at(last, 1.0),
            section: (profiles.len() - 1) as f64,
            stretch: Stretch::Flat,
        });
    }

    let on_axis = |(segment, range): (&SweptSegment, &[usize; 2])| {
        range.iter().any(|&index| radii(segment, sections.of(index)).is_some_and(|(least, _)| least < COINCIDENT))
    };
    let touches_axis = run.iter().zip(&ranges).any(on_axis);
    let mut sweep_through = |stations: &[Station]| {
        let mut mesh = sweep(context, &sections, stations, looped)?;
        if touches_axis {
            mesh.weld(2.0 * COINCIDENT);
        }
        Ok(mesh)
    };
    if looped || tangled || turn <= TAU - WHOLE_TURN_SLACK || !sections.is_area() {
        return sweep_through(&stations).map(if tangled { Swept::Tangled } else { Swept::Whole });
    }
    // It comes round to its own start, or runs past it, and so would have faces inside.
    half_turns(&stations).into_iter().map(sweep_through).collect::<Result<_>>().map(Swept::Parts)
}
