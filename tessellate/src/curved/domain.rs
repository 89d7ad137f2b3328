//! Closes a face's paths into polygons in the parameter plane, adding the seams and poles that the file left out.

use glam::DVec2;

use super::chart::{Chart, Path, Spot, with};
use crate::planar::signed_area;
use crate::{Mesh, Quality, Result};

/// Places that are tried for an end of a new seam.
const SEAM_TRIES: usize = 64;

/// Polygons in the parameter plane, the outline first.
pub(super) struct Domain {
    pub rings: Vec<Vec<Spot>>,
    /// The face looks against the surface's normal.
    pub reversed: bool,
}

fn area(spots: &[Spot]) -> f64 {
    signed_area(spots.len(), |index| spots[index].uv)
}

pub(super) fn extent(spots: &[Spot]) -> [DVec2; 2] {
    spots.iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], spot| [low.min(spot.uv), high.max(spot.uv)])
}

fn middle(spots: &[Spot]) -> DVec2 {
    extent(spots).iter().sum::<DVec2>() / 2.0
}

fn shift(spots: &mut [Spot], by: DVec2) {
    spots.iter_mut().for_each(|spot| spot.uv += by);
}

/// Whether an opened path, in its own period or the next either way, crosses a seam or runs along it.
fn hides(path: &[Spot], wraps: DVec2, [from, to]: [DVec2; 2]) -> bool {
    // Stopping short of the seam's own end on the path.
    let along = (to - from) * (1.0 - 1e-6);
    let crosses = |a: DVec2, b: DVec2| {
        let turn = along.perp_dot(b - a);
        let (on_seam, on_path) = ((a - from).perp_dot(b - a) / turn, (a - from).perp_dot(along) / turn);
        (0.0..=1.0).contains(&on_seam) && (-1e-6..=1.0 + 1e-6).contains(&on_path)
    };
    [-wraps, DVec2::ZERO, wraps].iter().any(|&by| path.windows(2).any(|pair| crosses(pair[0].uv + by, pair[1].uv + by)))
}

impl Path {
    fn reverse(&mut self) {
        self.spots.reverse();
        self.wraps = -self.wraps;
    }

    /// Starts at another spot, and ends with that spot again, a period on.
    fn opened_at(&self, start: usize) -> Vec<Spot> {
        let wrapped = self.spots[..=start].iter().map(|spot| Spot { uv: spot.uv + self.wraps, ..*spot });
        self.spots[start..].iter().copied().chain(wrapped).collect()
    }
}

struct Closer<'a> {
    chart: &'a Chart<'a>,
    mesh: &'a mut Mesh,
    quality: Quality,
}

/// `None` where the loops make no sense on this surface.
pub(super) fn enclose(chart: &Chart, mesh: &mut Mesh, same_sense: bool, quality: &Quality) -> Result<Option<Domain>> {
    let mut closer = Closer { chart, mesh, quality: quality.finer(2.0) };
    let mut paths: Vec<Path> = chart.rings.iter().map(|ring| chart.unwrap(ring, same_sense)).collect();
    // A lone hole that reaches a pole is the face's rim: it goes the other way along the pole, and so once round.
    if let [hole] = &mut paths[..]
        && hole.wraps == DVec2::ZERO
        && (area(&hole.spots) > 0.0) != same_sense
        && let [.., before, last] = &mut hole.spots[..]
        && before.index == last.index
        && let Some(axis) = closer.closed_about()
    {
        hole.wraps[axis] = chart.period(axis).unwrap_or(0.0) * (before.uv - last.uv)[axis].signum();
        last.uv += hole.wraps;
    }
    let (mut wrapping, plain): (Vec<Path>, Vec<Path>) = paths.into_iter().partition(|path| path.wraps != DVec2::ZERO);
    let mut rings: Vec<Vec<Spot>> = plain.into_iter().map(|path| path.spots).collect();
    rings.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs()));
    let only_holes = rings.first().is_none_or(|largest| (area(largest) > 0.0) != same_sense);
    if wrapping.is_empty()
        && only_holes
        && let Some(axis) = closer.closed_about()
    {
        let (low, high) = chart.locator.axes[1 - axis].range();
        let low = rings
            .first()
            .zip(chart.period(1 - axis))
            .map_or(low, |(hole, period)| middle(hole)[1 - axis] - period / 2.0);
        let forwards = same_sense == (axis == 0);
        wrapping.push(closer.parallel(axis, low, forwards)?);
        wrapping.push(match chart.period(1 - axis) {
            Some(period) => {
                let mut again = Path { spots: wrapping[0].spots.clone(), wraps: wrapping[0].wraps };
                shift(&mut again.spots, with(DVec2::ZERO, 1 - axis, period));
                again
            }
            None => closer.parallel(axis, high, forwards)?,
        });
    }
    if !wrapping.is_empty() {
        let Some(band) = closer.band(wrapping, &rings, same_sense)? else { return Ok(None) };
        rings.insert(0, band);
    }
    let Some((outline, holes)) = rings.split_first_mut() else { return Ok(None) };
    for hole in holes {
        let by = chart.nearest_image(middle(hole), middle(outline)) - middle(hole);
        shift(hole, by);
    }
    Ok(Some(Domain { reversed: area(&rings[0]) < 0.0, rings }))
}

impl Closer<'_> {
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
    fn line(&mut self, from: DVec2, to: DVec2) -> Result<Vec<Spot>> {
        let chart = self.chart;
        let shares = |axis: usize| {
            chart.creases(axis, from, to).into_iter().map(move |at| (at - from[axis]) / (to - from)[axis])
        };
        let mut shares: Vec<f64> = shares(0).chain(shares(1)).collect();
        shares.sort_by(f64::total_cmp);
        let (mut spots, mut start) = (Vec::new(), from);
        for uv in shares.into_iter().map(|share| from.lerp(to, share)) {
            spots.extend(self.smooth_line(std::mem::replace(&mut start, uv), uv)?);
            spots.push(Spot { uv, index: self.mesh.add_point(chart.point(uv)) });
        }
        spots.extend(self.smooth_line(start, to)?);
        Ok(spots)
    }

    fn smooth_line(&mut self, from: DVec2, to: DVec2) -> Result<Vec<Spot>> {
        let count = self.chart.chords(from, to, &self.quality)?;
        let spot = |k: usize| {
            let uv = from.lerp(to, k as f64 / count as f64);
            Spot { uv, index: self.mesh.add_point(self.chart.point(uv)) }
        };
        Ok((1..count).map(spot).collect())
    }

    /// A path once round `axis`, at one level of the other parameter. At a pole it has a single point.
    fn parallel(&mut self, axis: usize, level: f64, forwards: bool) -> Result<Path> {
        let (low, high) = self.chart.locator.axes[axis].range();
        let [from, to] =
            (if forwards { [low, high] } else { [high, low] }).map(|at| with(DVec2::splat(level), axis, at));
        let mut spots = vec![Spot { uv: from, index: self.mesh.add_point(self.chart.point(from)) }];
        spots.extend(self.line(from, to)?);
        Ok(Path { spots, wraps: to - from })
    }

    /// The polygon between two paths round the surface, or between one and a pole, cut open along a new seam.
    fn band(&mut self, mut paths: Vec<Path>, holes: &[Vec<Spot>], same_sense: bool) -> Result<Option<Vec<Spot>>> {
        let wraps = paths[0].wraps;
        let axis = usize::from(wraps.x == 0.0);
        if paths.len() > 2 || paths.iter().any(|path| (path.wraps.abs() - wraps.abs()).length() > 1e-6 * wraps.length())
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
        if let Some(period) = self.chart.period(1 - axis) {
            let (gap, sign) =
                ((middle(&paths[1].spots) - middle(&paths[0].spots))[1 - axis], if rises { 1.0 } else { -1.0 });
            let wanted = sign * (period - (-gap * sign + 1e-9).rem_euclid(period) + 1e-9);
            shift(&mut paths[1].spots, with(DVec2::ZERO, 1 - axis, wanted - gap));
        }
        let boxes: Vec<[DVec2; 2]> = holes.iter().map(|hole| extent(hole)).collect();
        let clearance = |uv: DVec2| {
            let beside = |&[low, high]: &[DVec2; 2]| {
                (self.chart.nearest_image(uv, (low + high) / 2.0) - (low + high) / 2.0).abs()[axis]
                    - (high - low)[axis] / 2.0
            };
            boxes.iter().map(beside).fold(f64::MAX, f64::min)
        };
        // A pole's one point serves at any parameter.
        if let [only] = &mut paths[0].spots[..] {
            let places = (0..SEAM_TRIES).map(|k| only.uv + wraps * k as f64 / SEAM_TRIES as f64);
            only.uv = places.rev().max_by(|&a, &b| clearance(a).total_cmp(&clearance(b))).unwrap_or(only.uv);
        }
        // Away from the holes, and where the path comes nearest to the other, so that it does not hide the seam.
        let towards = (middle(&paths[1].spots) - middle(&paths[0].spots))[1 - axis].signum();
        let rate = |k: usize| (clearance(paths[0].spots[k].uv), paths[0].spots[k].uv[1 - axis] * towards);
        let start = (0..paths[0].spots.len()).rev().max_by(|&a, &b| {
            let (a, b) = (rate(a), rate(b));
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let first = paths[0].opened_at(start.unwrap_or(0));
        let corner = first[first.len() - 1].uv;
        if let [only] = &mut paths[1].spots[..] {
            only.uv[axis] = corner[axis];
        }
        let image = |uv: DVec2| with(uv, axis, self.chart.nearest_image(uv, corner)[axis]);
        let aside = |k: usize| (image(paths[1].spots[k].uv) - corner)[axis].abs();
        let mut ends: Vec<usize> = (0..paths[1].spots.len()).collect();
        ends.sort_by(|&a, &b| aside(a).total_cmp(&aside(b)));
        let opened = |&end: &usize| {
            let mut second = paths[1].opened_at(end);
            let by = image(second[0].uv) - second[0].uv;
            shift(&mut second, by);
            second
        };
        let in_sight = |second: &Vec<Spot>| !hides(second, wraps, [corner, second[0].uv]);
        let second = ends.iter().take(SEAM_TRIES).map(opened).find(in_sight).unwrap_or_else(|| opened(&ends[0]));
        let seam = self.line(corner, second[0].uv)?;
        let back = seam.iter().rev().map(|spot| Spot { uv: spot.uv - wraps, ..*spot });
        Ok(Some(first.into_iter().chain(seam.iter().copied()).chain(second).chain(back).collect()))
    }
}
