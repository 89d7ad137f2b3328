//! Closes a face's loops into polygons in the UV plane, adding the seams and poles that the file left out.
//!
//! On a surface that closes on itself, a loop may go once round. In UV it is then no polygon but a path, which ends
//! one period from its start. The wall of a pipe has two such paths, and nothing that joins them:
//!
//! ```text
//!   v   d <------------- c    the second path, walked backwards
//!   ^   |                ^
//!   |   | seam    o hole | the same seam, one period on
//!   |   v                |
//!   |   a -------------> b    the first path; a and b are one point of the mesh
//!   +--> u
//! ```
//!
//! We cut the band open along a new seam, placed clear of the holes. Both sides of the seam use the same points of the
//! mesh, so the face stays closed there. The other cases are brought to this one:
//!
//! - One path, as on a dome: the pole is the second path. It is a whole line in UV, and one point in the mesh.
//! - No path and no outline, as on a whole sphere or torus, perhaps with holes: both paths are made, at the two poles,
//!   or along one parallel that clears the first hole and is used twice.
//!
//! Loops that do not go round are polygons already. The largest is the outline, unless it runs the way of a hole.

use glam::DVec2;

use super::chart::{Chart, Path, UvPoint, with};
use crate::epsilon::{NEGLIGIBLE, ROUNDING};
use crate::mesh::Mesh;
use crate::planar::signed_area;
use crate::quality::{Quality, Result};

/// Places that are tried for an end of a new seam.
const SEAM_TRIES: usize = 64;

/// Polygons in the parameter plane, the outline first.
pub(super) struct Domain {
    pub rings: Vec<Vec<UvPoint>>,
    /// The face looks against the surface's normal.
    pub reversed: bool,
}

fn area(points: &[UvPoint]) -> f64 {
    signed_area(points.len(), |index| points[index].uv)
}

pub(super) fn extent(points: &[UvPoint]) -> [DVec2; 2] {
    points.iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(point.uv), high.max(point.uv)])
}

fn middle(points: &[UvPoint]) -> DVec2 {
    extent(points).iter().sum::<DVec2>() / 2.0
}

fn shift(points: &mut [UvPoint], by: DVec2) {
    points.iter_mut().for_each(|point| point.uv += by);
}

/// Whether an opened path, in its own period or the next either way, crosses a seam or runs along it.
fn hides(path: &[UvPoint], wraps: DVec2, [from, to]: [DVec2; 2]) -> bool {
    // Stopping short of the seam's own end on the path.
    let along = (to - from) * (1.0 - NEGLIGIBLE);
    let crosses = |a: DVec2, b: DVec2| {
        let turn = along.perp_dot(b - a);
        let (on_seam, on_path) = ((a - from).perp_dot(b - a) / turn, (a - from).perp_dot(along) / turn);
        (0.0..=1.0).contains(&on_seam) && (-NEGLIGIBLE..=1.0 + NEGLIGIBLE).contains(&on_path)
    };
    [-wraps, DVec2::ZERO, wraps].iter().any(|&by| path.windows(2).any(|pair| crosses(pair[0].uv + by, pair[1].uv + by)))
}

impl Path {
    fn reverse(&mut self) {
        self.points.reverse();
        self.wraps = -self.wraps;
    }

    /// Starts at another point, and ends with that point again, a period on.
    fn opened_at(&self, start: usize) -> Vec<UvPoint> {
        let wrapped = self.points[..=start].iter().map(|point| UvPoint { uv: point.uv + self.wraps, ..*point });
        self.points[start..].iter().copied().chain(wrapped).collect()
    }
}

struct SeamBuilder<'a> {
    chart: &'a Chart<'a>,
    mesh: &'a mut Mesh,
    quality: Quality,
}

/// `None` where the loops make no sense on this surface.
pub(super) fn enclose(chart: &Chart, mesh: &mut Mesh, same_sense: bool, quality: &Quality) -> Result<Option<Domain>> {
    let mut seams = SeamBuilder { chart, mesh, quality: quality.finer(2.0) };
    let mut paths: Vec<Path> = chart.rings.iter().map(|ring| chart.unwrap(ring, same_sense)).collect();
    // A lone hole that reaches a pole is the face's rim: it goes the other way along the pole, and so once round.
    if let [hole] = &mut paths[..]
        && hole.wraps == DVec2::ZERO
        && (area(&hole.points) > 0.0) != same_sense
        && let [.., before, last] = &mut hole.points[..]
        && before.index == last.index
        && let Some(axis) = seams.closed_about()
    {
        hole.wraps[axis] = chart.period(axis).unwrap_or(0.0) * (before.uv - last.uv)[axis].signum();
        last.uv += hole.wraps;
    }
    let (mut wrapping, plain): (Vec<Path>, Vec<Path>) = paths.into_iter().partition(|path| path.wraps != DVec2::ZERO);
    let mut rings: Vec<Vec<UvPoint>> = plain.into_iter().map(|path| path.points).collect();
    rings.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs()));
    let only_holes = rings.first().is_none_or(|largest| (area(largest) > 0.0) != same_sense);
    // The face is the whole closed surface, less any holes.
    if wrapping.is_empty()
        && only_holes
        && let Some(axis) = seams.closed_about()
    {
        let (low, high) = chart.locator.axes[1 - axis].range();
        let low = rings
            .first()
            .zip(chart.period(1 - axis))
            .map_or(low, |(hole, period)| middle(hole)[1 - axis] - period / 2.0);
        let forwards = same_sense == (axis == 0);
        wrapping.push(seams.parallel(axis, low, forwards)?);
        wrapping.push(match chart.period(1 - axis) {
            Some(period) => {
                let mut again = Path { points: wrapping[0].points.clone(), wraps: wrapping[0].wraps };
                shift(&mut again.points, with(DVec2::ZERO, 1 - axis, period));
                again
            }
            None => seams.parallel(axis, high, forwards)?,
        });
    }
    if !wrapping.is_empty() {
        let Some(band) = seams.band(wrapping, &rings, same_sense)? else { return Ok(None) };
        rings.insert(0, band);
    }
    let Some((outline, holes)) = rings.split_first_mut() else { return Ok(None) };
    // Each hole moves by whole periods into the outline.
    for hole in holes {
        let by = chart.nearest_image(middle(hole), middle(outline)) - middle(hole);
        shift(hole, by);
    }
    Ok(Some(Domain { reversed: area(&rings[0]) < 0.0, rings }))
}

impl SeamBuilder<'_> {
    fn ends_in_pole(&self, axis: usize, level: f64) -> bool {
        self.chart.is_pole(with(DVec2::splat(level), axis, self.chart.locator.axes[axis].range().0), axis)
    }

    /// The periodic parameter of a surface that is closed like a sphere or a torus.
    fn closed_about(&self) -> Option<usize> {
        (0..2).find(|&axis| {
            let (low, high) = self.chart.locator.axes[1 - axis].range();
            let capped =
                self.chart.period(1 - axis).is_some() || self.ends_in_pole(axis, low) && self.ends_in_pole(axis, high);
            self.chart.period(axis).is_some() && capped
        })
    }

    /// New points strictly between two pairs of parameters, with one on each crease.
    fn line(&mut self, from: DVec2, to: DVec2) -> Result<Vec<UvPoint>> {
        let chart = self.chart;
        let shares = |axis: usize| {
            chart.creases(axis, from, to).into_iter().map(move |at| (at - from[axis]) / (to - from)[axis])
        };
        let mut shares: Vec<f64> = shares(0).chain(shares(1)).collect();
        shares.sort_by(f64::total_cmp);
        let (mut points, mut start) = (Vec::new(), from);
        for uv in shares.into_iter().map(|share| from.lerp(to, share)) {
            points.extend(self.smooth_line(std::mem::replace(&mut start, uv), uv)?);
            points.push(UvPoint { uv, index: self.mesh.add_point(chart.point(uv)) });
        }
        points.extend(self.smooth_line(start, to)?);
        Ok(points)
    }

    fn smooth_line(&mut self, from: DVec2, to: DVec2) -> Result<Vec<UvPoint>> {
        let count = self.chart.chords(from, to, &self.quality)?;
        let point = |k: usize| {
            let uv = from.lerp(to, k as f64 / count as f64);
            UvPoint { uv, index: self.mesh.add_point(self.chart.point(uv)) }
        };
        Ok((1..count).map(point).collect())
    }

    /// A path once round `axis`, at one level of the other parameter. At a pole it has a single point.
    fn parallel(&mut self, axis: usize, level: f64, forwards: bool) -> Result<Path> {
        let (low, high) = self.chart.locator.axes[axis].range();
        let [from, to] =
            (if forwards { [low, high] } else { [high, low] }).map(|at| with(DVec2::splat(level), axis, at));
        let mut points = vec![UvPoint { uv: from, index: self.mesh.add_point(self.chart.point(from)) }];
        points.extend(self.line(from, to)?);
        Ok(Path { points, wraps: to - from })
    }

    /// The polygon between two paths round the surface, or between one and a pole, cut open along a new seam.
    fn band(&mut self, mut paths: Vec<Path>, holes: &[Vec<UvPoint>], same_sense: bool) -> Result<Option<Vec<UvPoint>>> {
        let wraps = paths[0].wraps;
        let axis = usize::from(wraps.x == 0.0);
        if paths.len() > 2
            || paths.iter().any(|path| (path.wraps.abs() - wraps.abs()).length() > NEGLIGIBLE * wraps.length())
        {
            return Ok(None);
        }
        // The face lies on the left of the first path, as seen from outside.
        let rises = ((wraps[axis] > 0.0) == (axis == 0)) == same_sense;
        if paths.len() == 1 {
            let (low, high) = self.chart.locator.axes[1 - axis].range();
            let ends = if rises { [high, low] } else { [low, high] };
            let Some(level) = ends.into_iter().find(|&level| self.ends_in_pole(axis, level)) else { return Ok(None) };
            paths.push(self.parallel(axis, level, true)?);
        }
        if paths[1].wraps[axis] * wraps[axis] > 0.0 {
            paths[1].reverse();
        }
        // On a torus the second path has an image in each period. Take the first one on the face's side.
        if let Some(period) = self.chart.period(1 - axis) {
            let (gap, sign) =
                ((middle(&paths[1].points) - middle(&paths[0].points))[1 - axis], if rises { 1.0 } else { -1.0 });
            let wanted = sign * (period - (-gap * sign + ROUNDING).rem_euclid(period) + ROUNDING);
            shift(&mut paths[1].points, with(DVec2::ZERO, 1 - axis, wanted - gap));
        }
        self.cut_open(paths, axis, holes).map(Some)
    }

    /// Joins two opposite paths round `axis` into one polygon, by a seam that misses the holes.
    fn cut_open(&mut self, mut paths: Vec<Path>, axis: usize, holes: &[Vec<UvPoint>]) -> Result<Vec<UvPoint>> {
        let wraps = paths[0].wraps;
        let boxes: Vec<[DVec2; 2]> = holes.iter().map(|hole| extent(hole)).collect();
        let clearance = |uv: DVec2| {
            let beside = |&[low, high]: &[DVec2; 2]| {
                (self.chart.nearest_image(uv, (low + high) / 2.0) - (low + high) / 2.0).abs()[axis]
                    - (high - low)[axis] / 2.0
            };
            boxes.iter().map(beside).fold(f64::MAX, f64::min)
        };
        // A pole's one point serves at any parameter.
        if let [only] = &mut paths[0].points[..] {
            let places = (0..SEAM_TRIES).map(|k| only.uv + wraps * k as f64 / SEAM_TRIES as f64);
            only.uv = places.rev().max_by(|&a, &b| clearance(a).total_cmp(&clearance(b))).unwrap_or(only.uv);
        }
        // Away from the holes, and where the path comes nearest to the other, so that it does not hide the seam.
        let towards = (middle(&paths[1].points) - middle(&paths[0].points))[1 - axis].signum();
        let rate = |k: usize| (clearance(paths[0].points[k].uv), paths[0].points[k].uv[1 - axis] * towards);
        let start = (0..paths[0].points.len()).rev().max_by(|&a, &b| {
            let (a, b) = (rate(a), rate(b));
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let first = paths[0].opened_at(start.unwrap_or(0));
        let corner = first[first.len() - 1].uv;
        if let [only] = &mut paths[1].points[..] {
            only.uv[axis] = corner[axis];
        }
        // The seam ends on the point of the second path that is most nearly opposite, and in plain sight.
        let image = |uv: DVec2| with(uv, axis, self.chart.nearest_image(uv, corner)[axis]);
        let aside = |k: usize| (image(paths[1].points[k].uv) - corner)[axis].abs();
        let mut ends: Vec<usize> = (0..paths[1].points.len()).collect();
        ends.sort_by(|&a, &b| aside(a).total_cmp(&aside(b)));
        let opened = |&end: &usize| {
            let mut second = paths[1].opened_at(end);
            let by = image(second[0].uv) - second[0].uv;
            shift(&mut second, by);
            second
        };
        let in_sight = |second: &Vec<UvPoint>| !hides(second, wraps, [corner, second[0].uv]);
        let second = ends.iter().take(SEAM_TRIES).map(opened).find(in_sight).unwrap_or_else(|| opened(&ends[0]));
        let seam = self.line(corner, second[0].uv)?;
        let back = seam.iter().rev().map(|point| UvPoint { uv: point.uv - wraps, ..*point });
        Ok(first.into_iter().chain(seam.iter().copied()).chain(second).chain(back).collect())
    }
}
