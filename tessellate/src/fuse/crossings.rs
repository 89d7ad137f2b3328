//! Where grown triangles pass through each other.
//!
//! Two triangles cross in a *segment*. Each of its ends is a *piercing*, where an edge of one passes through the
//! other, or else a corner that they share. Three triangles cross in a *triple point*, which lies on three segments.
//! Each of these is found once and named by its triangles, so that all that meet there agree on it.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use super::grow::{Grown, PER_TASK};
use crate::mesh::box_tree::Branch;
use crate::mesh::half_edges::ends;
use crate::planar::{Projection, Strips};

/// Real buildings have a few segments for each triangle. Past this many, with some to spare, memory would run out.
const SEGMENTS_PER_TRIANGLE: usize = 64;
const SPARE_SEGMENTS: usize = 2_000_000;
/// The same for the pairs of segments within one triangle that come near each other.
const PAIRS_PER_SEGMENT: usize = 256;
const SPARE_PAIRS: usize = 1_000_000;

/// Why there is no union, with the triangles at fault.
#[derive(Debug)]
pub(super) enum Failure {
    Cancelled,
    /// Rounding put crossings in an order that cannot be.
    Inconsistent(Vec<u32>),
    Crowded(Vec<u32>),
}

/// An end of a segment before piercings have numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    /// The lower half-edge of the edge, and the triangle.
    Piercing(u32, u32),
    Corner(u32),
}

pub(super) struct Piercing {
    /// The lower of the edge's two half-edges.
    pub half_edge: u32,
    pub triangle: u32,
    /// How far along that half-edge.
    pub share: f64,
    /// 1 where the half-edge goes into the triangle's solid, and -1 where it comes out.
    pub change: i32,
}

pub(super) struct Segment {
    /// The lower first.
    pub triangles: [u32; 2],
    /// Indices into [`Crossings::points`]. As seen from outside the first triangle, what lies outside the second is on
    /// the left of the way from start to end.
    pub ends: [u32; 2],
}

/// A triple point as one of its segments meets it.
pub(super) struct Passage {
    pub segment: u32,
    pub share: f64,
    pub point: u32,
    /// 1 where the segment goes into the third triangle's solid, and -1 where it comes out.
    pub change: i32,
}

/// Numbers sorted by a key, with where each key's begin.
pub(super) struct Groups {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    /// The members of a key keep their order.
    pub fn new(keys: usize, entries: impl Iterator<Item = (u32, u32)> + Clone) -> Groups {
        let mut starts = vec![0_u32; keys + 2];
        entries.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut members = vec![0; starts[keys + 1] as usize];
        for (key, member) in entries {
            members[starts[key as usize + 1] as usize] = member;
            starts[key as usize + 1] += 1;
        }
        Groups { starts, members }
    }

    fn range(&self, key: u32) -> Range<usize> {
        self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        &self.members[self.range(key)]
    }

    fn sort_each(&mut self, value: impl Fn(u32) -> f64) {
        for key in 0..self.starts.len() as u32 - 2 {
            let range = self.range(key);
            if range.len() > 1 {
                self.members[range].sort_unstable_by(|&a, &b| value(a).total_cmp(&value(b)));
            }
        }
    }
}

pub(super) struct Crossings {
    /// The grown corners, then the piercings, then the triple points.
    pub points: Vec<DVec3>,
    pub piercings: Vec<Piercing>,
    /// In the order of their triangles.
    pub segments: Vec<Segment>,
    /// The triangles of each triple point.
    pub triples: Vec<[u32; 3]>,
    pub passages: Vec<Passage>,
    /// The piercings in their order along each lower half-edge.
    pub on_edge: Groups,
    /// The passages in their order along each segment.
    pub on_segment: Groups,
    /// The segments of each triangle.
    pub in_triangle: Groups,
}

/// Six times the volume between a triangle and a point, positive on its outer side. The sign is exact.
#[inline(always)]
pub(super) fn height([a, b, c]: [DVec3; 3], point: DVec3) -> f64 {
    /// Each term is rounded eight times at most, by half an epsilon, and the sizes' product bounds the terms' sum.
    const ERROR: f64 = 8.0 * f64::EPSILON;
    let (u, v, w) = (b - a, c - a, point - a);
    let (volume, size) = (u.cross(v).dot(w), |arm: DVec3| arm.abs().element_sum());
    if volume.abs() > ERROR * size(u) * size(v) * size(w) { volume } else { exact_height([a, b, c, point]) }
}

#[cold]
fn exact_height(points: [DVec3; 4]) -> f64 {
    let [a, b, c, point] = points.map(|DVec3 { x, y, z }| robust::Coord3D { x, y, z });
    -robust::orient3d(a, b, c, point)
}

/// Whether the line through two points passes within a triangle.
#[inline]
pub(super) fn passes_within(from: DVec3, to: DVec3, [a, b, c]: [DVec3; 3]) -> bool {
    let side = |a: DVec3, b: DVec3| height([from, to, a], b) > 0.0;
    let first = side(a, b);
    first == side(b, c) && first == side(c, a)
}

/// The start and end of the segment in which two triangles cross.
fn segment_between(grown: &Grown, pair: [u32; 2]) -> Option<[End; 2]> {
    let indices = pair.map(|triangle| grown.mesh.triangles[triangle as usize]);
    let shared = [0, 1].map(|own| indices[own].map(|point| indices[1 - own].contains(&point)));
    if shared[0].iter().filter(|&&is_shared| is_shared).count() > 1 {
        return None;
    }
    let corners = pair.map(|triangle| grown.corners(triangle));
    // For each corner that is not shared, whether it lies outside the other triangle's plane.
    let sides = |own: usize| {
        let sides = [0, 1, 2].map(|k| (!shared[own][k]).then(|| height(corners[1 - own], corners[own][k]) > 0.0));
        (sides.contains(&Some(true)) && sides.contains(&Some(false))).then_some(sides)
    };
    let (sides, mut found) = ([sides(0)?, sides(1)?], [None, None]);
    for own in 0..2 {
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            if let (Some(leaves_outside), Some(ends_outside)) = (sides[own][from], sides[own][to])
                && leaves_outside != ends_outside
                && passes_within(corners[own][from], corners[own][to], corners[1 - own])
            {
                // The rim of what lies outside the other triangle turns onto the segment where an edge dives in.
                let half_edge = 3 * pair[own] + from as u32;
                let lower = half_edge.min(grown.twins[half_edge as usize]);
                found[usize::from(leaves_outside == (own == 1))] = Some(End::Piercing(lower, pair[1 - own]));
            }
        }
    }
    let corner = shared[0].iter().position(|&is_shared| is_shared).map(|k| End::Corner(indices[0][k]));
    found[0].or(found[1])?;
    Some([found[0].or(corner)?, found[1].or(corner)?])
}

/// Two triangles that cross, and the ends of their segment.
type Pair = ([u32; 2], [End; 2]);

/// The pairs of triangles that cross, in order.
fn crossing_pairs(grown: &Grown, advance: &(dyn Fn(usize) -> bool + Sync)) -> Result<Vec<Pair>, Failure> {
    let (count, total) = (grown.mesh.triangles.len(), AtomicUsize::new(0));
    let task = |branch: Branch| {
        let mut found: Vec<Pair> = Vec::new();
        grown.tree.pairs(branch, |pair| {
            if found.len() <= SPARE_SEGMENTS {
                found.extend(segment_between(grown, pair).map(|ends| (pair, ends)));
            }
        });
        if let Some((pair, _)) = found.get(SPARE_SEGMENTS) {
            return Err(Failure::Crowded(pair.to_vec()));
        }
        if total.fetch_add(found.len(), Ordering::Relaxed) > SPARE_SEGMENTS + SEGMENTS_PER_TRIANGLE * count {
            return Err(Failure::Crowded(grown.starts.clone()));
        }
        if advance(branch.box_count()) { Ok(found) } else { Err(Failure::Cancelled) }
    };
    let batches: Vec<Result<Vec<_>, Failure>> =
        grown.tree.branches(PER_TASK).into_par_iter().with_max_len(1).map(task).collect();
    // Which batch first passes the limit depends on the threads, so that failure must come before any other.
    if total.into_inner() > SPARE_SEGMENTS + SEGMENTS_PER_TRIANGLE * count {
        return Err(Failure::Crowded(grown.starts.clone()));
    }
    let mut pairs = batches.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    pairs.par_sort_unstable_by_key(|pair| pair.0);
    Ok(pairs)
}

impl Crossings {
    pub fn find(grown: &Grown, advance: &(dyn Fn(usize) -> bool + Sync)) -> Result<Crossings, Failure> {
        let pairs = crossing_pairs(grown, advance)?;
        let mut keys: Vec<End> =
            pairs.iter().flat_map(|pair| pair.1).filter(|end| matches!(end, End::Piercing(..))).collect();
        keys.par_sort_unstable();
        keys.dedup();
        let mut points = grown.points.clone();
        let mut piercings = Vec::with_capacity(keys.len());
        for &key in &keys {
            let End::Piercing(half_edge, triangle) = key else { continue };
            let [from, to] = ends(&grown.mesh, half_edge).map(|point| grown.points[point as usize]);
            let [start, end] = [from, to].map(|point| height(grown.corners(triangle), point));
            let share = start / (start - end);
            points.push(from + (to - from) * share);
            piercings.push(Piercing { half_edge, triangle, share, change: if start > 0.0 { 1 } else { -1 } });
        }
        let number = |end: End| match end {
            End::Corner(point) => point,
            piercing => (grown.points.len() + keys.partition_point(|&key| key < piercing)) as u32,
        };
        let segments: Vec<Segment> = pairs
            .into_par_iter()
            .with_min_len(PER_TASK)
            .map(|(triangles, ends)| Segment { triangles, ends: ends.map(number) })
            .collect();
        let mut on_edge = Groups::new(grown.twins.len(), piercings.iter().map(|piercing| piercing.half_edge).zip(0..));
        on_edge.sort_each(|piercing| piercings[piercing as usize].share);
        let sides =
            segments.iter().zip(0..).flat_map(|(segment, index)| segment.triangles.map(|triangle| (triangle, index)));
        let in_triangle = Groups::new(grown.mesh.triangles.len(), sides);
        let (triples, passages) = triple_points(grown, &segments, &mut points)?;
        let mut on_segment = Groups::new(segments.len(), passages.iter().map(|passage| passage.segment).zip(0..));
        on_segment.sort_each(|passage| passages[passage as usize].share);
        Ok(Crossings { points, piercings, segments, triples, passages, on_edge, on_segment, in_triangle })
    }
}

/// Two segments of one triangle that cross: each with its share there, and the change along the first.
struct Meeting {
    segments: [usize; 2],
    shares: [f64; 2],
    change: i32,
}

/// Each triple point is found in the lowest of its triangles, and added to `points`.
fn triple_points(
    grown: &Grown,
    segments: &[Segment],
    points: &mut Vec<DVec3>,
) -> Result<(Vec<[u32; 3]>, Vec<Passage>), Failure> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for run in segments.chunk_by(|a, b| a.triangles[0] == b.triangles[0]) {
        let start = runs.last().map_or(0, |before| before.end);
        runs.push(start..start + run.len());
    }
    runs.retain(|run| run.len() > 1);
    let found: Vec<_> =
        runs.into_par_iter().with_min_len(PER_TASK / 8).map(|run| meetings(grown, segments, run, points)).collect();
    let (mut triples, mut passages) = (Vec::new(), Vec::new());
    let line = |segment: usize, points: &[DVec3]| segments[segment].ends.map(|end| points[end as usize]);
    for meetings in found {
        for Meeting { segments: [first, second], shares, change } in meetings? {
            let ([own, a], [_, b]) = (segments[first].triangles, segments[second].triangles);
            let third = segments
                .binary_search_by_key(&[a, b], |segment| segment.triangles)
                .map_err(|_| Failure::Inconsistent(vec![b]))?;
            let ([from, to], [start, end]) = (line(first, points), line(third, points));
            let (position, point) = (from + (to - from) * shares[0], points.len() as u32);
            let third_share = (position - start).dot(end - start) / start.distance_squared(end);
            // The three directions are the cross products of the normals, so one determinant gives all the signs.
            let each = [(first, shares[0], change), (second, shares[1], -change), (third, third_share, change)];
            passages.extend(each.map(|(segment, share, change)| Passage {
                segment: segment as u32,
                share,
                point,
                change,
            }));
            points.push(position);
            triples.push([own, a, b]);
        }
    }
    Ok((triples, passages))
}

/// Where the segments of a run, which all have the same lower triangle, cross each other.
fn meetings(grown: &Grown, segments: &[Segment], run: Range<usize>, points: &[DVec3]) -> Result<Vec<Meeting>, Failure> {
    let triangle = segments[run.start].triangles[0];
    let (view, own) = (Projection::along(grown.area_vector(triangle)), &segments[run.clone()]);
    let flat = |segment: &Segment| segment.ends.map(|end| view.project(points[end as usize]).truncate());
    let mut found = Vec::new();
    let strips = Strips::new(own.iter().map(flat).map(|[a, b]| [a.min(b), a.max(b)]).collect());
    let searched = strips.pairs(SPARE_PAIRS + PAIRS_PER_SEGMENT * own.len(), |first, second| {
        if own[first].ends.iter().any(|end| own[second].ends.contains(end)) {
            return;
        }
        let ([a, b], [c, d]) = (flat(&own[first]), flat(&own[second]));
        let [side_a, side_b] = [a, b].map(|point| (d - c).perp_dot(point - c));
        let [side_c, side_d] = [c, d].map(|point| (b - a).perp_dot(point - a));
        if (side_a > 0.0) != (side_b > 0.0) && (side_c > 0.0) != (side_d > 0.0) {
            let shares = [side_a / (side_a - side_b), side_c / (side_c - side_d)];
            found.push(Meeting {
                segments: [run.start + first, run.start + second],
                shares,
                change: if side_a > 0.0 { 1 } else { -1 },
            });
        }
    });
    searched.map(|()| found).ok_or(Failure::Crowded(vec![triangle]))
}
