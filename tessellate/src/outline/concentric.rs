//! Arcs that lie on or very near one circle, cut at the same angles.
//!
//! Flattened each for itself, their chords would cross: a thin wall would get holes, and a cutter that is flush
//! with a curved face would leave slivers of it.

use std::f64::consts::TAU;

use glam::DVec3;
use ifcmesh_kernel::math;
use ifcmesh_kernel::raw::{COINCIDENT, Span};

use crate::epsilon::SNAP;
use crate::mesh::weld::SKEW;
use crate::quality::Quality;

/// Groups that an arc is compared with. Only contrived input has more of them at one key.
const LOOK_BACK: usize = 16;
/// A group is left alone where sharing would multiply its chords by more than this.
const MAX_GROWTH: usize = 8;
/// Arcs are near each other within this many tolerances.
const REACH: f64 = 1.5;
/// How often a group is split at its widest gap, in search of fewer cuts.
const MAX_REGROUPINGS: usize = 8;
/// The sine of the angle between axes that count as parallel: directions written with five digits.
const ALIGNED: f64 = 2e-5;

/// An arc of a circle and the cylinder that it sweeps, or all the arcs of a revolution.
pub(crate) struct SweptArc {
    centre: DVec3,
    /// From the centre to the arc's start; unit.
    start: DVec3,
    /// The arc turns right-handed about this; unit.
    normal: DVec3,
    along: DVec3,
    /// What the number of chords follows from.
    radius: f64,
    /// For a revolution, the radius of each corner of its profile.
    corners: Vec<f64>,
    turn: f64,
    /// Arcs of one owner at one radius follow each other, and need no sharing.
    owner: usize,
}

impl SweptArc {
    /// `None` for any span but an arc of a circle. `along` is the unit direction of its sweep.
    pub fn new(span: &Span, along: DVec3, owner: usize) -> Option<SweptArc> {
        let (&Span::Arc { centre, u, v, from, to }, (radius, turn)) = (span, span.circular()?) else { return None };
        let (start, normal) = ((span.point(0.0) - centre) / radius, u.cross(v).try_normalize()? * (to - from).signum());
        Some(SweptArc { centre, start, normal, along, radius, corners: Vec::new(), turn, owner })
    }

    /// The revolution that this arc is the outermost of. `corners` and `demand` are radii as shares of its own.
    pub fn revolved(self, corners: impl Iterator<Item = f64>, demand: f64) -> SweptArc {
        let corners = corners.map(|share| share * self.radius).collect();
        SweptArc { corners, radius: self.radius * demand, along: self.normal, ..self }
    }

    fn is_revolution(&self) -> bool {
        !self.corners.is_empty()
    }

    fn radii(&self) -> &[f64] {
        if self.is_revolution() { &self.corners } else { std::slice::from_ref(&self.radius) }
    }

    /// The same for coaxial arcs, and rarely for others.
    fn key(&self) -> f64 {
        self.centre.reject_from_normalized(self.along).dot(SKEW)
    }

    /// The least distance between the circles of two arcs about one direction, if it is small against their radii.
    fn gap_to(&self, other: &SweptArc) -> Option<f64> {
        let aligned =
            self.along.cross(other.along).length() <= ALIGNED && self.normal.cross(other.normal).length() <= ALIGNED;
        let apart = (other.centre - self.centre).reject_from_normalized(self.along).length();
        let gaps = self.radii().iter().flat_map(|&own| {
            other.radii().iter().map(move |theirs| apart + (own - theirs).abs()).filter(move |&gap| gap <= own / 4.0)
        });
        gaps.min_by(f64::total_cmp).filter(|_| aligned)
    }

    /// The lower end of this arc as an angle about `leader`, and whether the arc runs from there.
    fn seen_by(&self, leader: &SweptArc) -> (f64, bool) {
        let start = math::atan2(leader.start.cross(self.start).dot(leader.normal), leader.start.dot(self.start));
        let rises = self.normal.dot(leader.normal) > 0.0;
        (if rises { start } else { start - self.turn }.rem_euclid(TAU), rises)
    }
}

/// The arcs that their own even division does not serve, by index, each with its cuts from 0 to 1.
pub(crate) fn shared_cuts(arcs: &[SweptArc], quality: &Quality) -> Vec<(usize, Vec<f64>)> {
    let mut order: Vec<(f64, usize)> = arcs.iter().map(SweptArc::key).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut found = Vec::new();
    for run in order.chunk_by_mut(|a, b| b.0 - a.0 <= 4.0 * REACH * quality.tolerance).filter(|run| run.len() > 1) {
        // A revolution leads its group, as it may meet arcs of several radii.
        run.sort_by_key(|entry| !arcs[entry.1].is_revolution());
        for group in groups(arcs, run.iter().map(|entry| entry.1), quality).iter().filter(|group| is_mixed(arcs, group))
        {
            let cuts = fewest_cuts(arcs, group, quality, MAX_REGROUPINGS).unwrap_or_default();
            found.extend(cuts.into_iter().filter(|(index, cuts)| !is_own_division(&arcs[*index], cuts, quality)));
        }
    }
    found.sort_unstable_by_key(|entry| entry.0);
    found
}

/// Arcs by index, each with its cuts from 0 to 1.
type Cuts = Vec<(usize, Vec<f64>)>;

/// Sorts arcs into groups whose chords could cross at this quality. The first of a group is near all the others.
fn groups(arcs: &[SweptArc], indices: impl Iterator<Item = usize>, quality: &Quality) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for index in indices {
        let near = |group: &&mut Vec<usize>| {
            arcs[group[0]].gap_to(&arcs[index]).is_some_and(|gap| gap <= REACH * quality.tolerance)
        };
        match groups.iter_mut().rev().take(LOOK_BACK).find(near) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    groups
}

/// Whether a group has more in it than one curve's arcs of one radius.
fn is_mixed(arcs: &[SweptArc], group: &[usize]) -> bool {
    let first = &arcs[group[0]];
    group
        .iter()
        .any(|&index| arcs[index].owner != first.owner || (arcs[index].radius - first.radius).abs() > COINCIDENT)
}

/// Cuts that keep a group's chords from crossing. Sharing gives each arc a cut at the ends of all the others. Where
/// they are not flush, flattening each for itself at a tolerance finer than the gap does as well, and may take fewer.
/// Without that choice, a coarser tolerance could give more triangles.
fn fewest_cuts(arcs: &[SweptArc], group: &[usize], quality: &Quality, regroupings: usize) -> Option<Cuts> {
    let even = |&index: &usize| {
        let count = quality.chords(arcs[index].radius, arcs[index].turn).ok()?;
        Some((index, (0..=count).map(|step| step as f64 / count as f64).collect()))
    };
    if !is_mixed(arcs, group) {
        return group.iter().map(even).collect();
    }
    let shared = cut_group(arcs, group, quality);
    let widest = group.iter().filter_map(|&index| arcs[group[0]].gap_to(&arcs[index])).fold(0.0, f64::max);
    if widest <= SNAP || regroupings == 0 {
        return shared;
    }
    let finer = quality.finer(REACH * quality.tolerance / (widest - COINCIDENT));
    let parts = groups(arcs, group.iter().copied(), &finer);
    let apart: Option<Vec<Cuts>> = parts.iter().map(|part| fewest_cuts(arcs, part, &finer, regroupings - 1)).collect();
    let count = |cuts: &Cuts| cuts.iter().map(|entry| entry.1.len()).sum::<usize>();
    [shared, apart.map(|parts| parts.concat())].into_iter().flatten().min_by_key(count)
}

/// Radians within which two cuts on a circle are one.
fn slack(radius: f64, quality: &Quality) -> f64 {
    (quality.snap() / radius).min(quality.angle / 16.0)
}

fn is_own_division(arc: &SweptArc, cuts: &[f64], quality: &Quality) -> bool {
    let count = cuts.len() - 1;
    let is_even =
        |(step, t): (usize, &f64)| (t - step as f64 / count as f64).abs() * arc.turn <= slack(arc.radius, quality);
    !arc.is_revolution() && quality.chords(arc.radius, arc.turn) == Ok(count) && cuts.iter().enumerate().all(is_even)
}

/// Cuts the circle at every arc's ends and evenly between them, and gives each arc the cuts that fall within it.
fn cut_group(arcs: &[SweptArc], group: &[usize], quality: &Quality) -> Option<Cuts> {
    let members = || group.iter().map(|&index| (index, &arcs[index]));
    let (leader, radius) = (&arcs[group[0]], members().map(|(_, arc)| arc.radius).fold(0.0, f64::max));
    let slack = slack(radius, quality);
    let ends_of = |(_, arc): (usize, &SweptArc)| [0.0, arc.turn].map(|turn| (arc.seen_by(leader).0 + turn) % TAU);
    // Ends just short of a whole turn belong with those at its start.
    let mut ends: Vec<f64> =
        members().flat_map(ends_of).map(|end| if end > TAU - slack { end - TAU } else { end }).collect();
    ends.sort_unstable_by(f64::total_cmp);
    let mut corners: Vec<[f64; 2]> =
        ends.chunk_by(|a, b| b - a <= slack).map(|same| [same[0], same[same.len() - 1]]).collect();
    corners.push(corners[0].map(|end| end + TAU));
    let mut angles = Vec::new();
    for pair in corners.windows(2) {
        let (from, to) = (pair[0][0], pair[1][1]);
        let count = quality.chords(radius, to - from).ok()?;
        angles.extend((0..count).map(|step| from + (to - from) * step as f64 / count as f64));
    }
    let (mut changed, mut budget) = (Vec::new(), 0);
    for (_, arc) in members() {
        budget += MAX_GROWTH * (2 + quality.chords(arc.radius, arc.turn).ok()?);
    }
    for (index, arc) in members() {
        let (low, rises) = arc.seen_by(leader);
        let later = &angles[angles.partition_point(|&angle| angle < low)..];
        let onward =
            later.iter().copied().chain([TAU, 2.0 * TAU].iter().flat_map(|lap| angles.iter().map(move |a| a + lap)));
        let within = onward.map(|angle| angle - low).skip_while(|&turn| turn <= 2.0 * slack);
        let within = within.take_while(|&turn| turn < arc.turn - 2.0 * slack).map(|turn| turn / arc.turn);
        let mut cuts: Vec<f64> = [0.0].into_iter().chain(within).chain([1.0]).collect();
        budget = budget.checked_sub(cuts.len())?;
        if !rises {
            cuts = cuts.into_iter().rev().map(|t| 1.0 - t).collect();
        }
        changed.push((index, cuts));
    }
    Some(changed)
}
