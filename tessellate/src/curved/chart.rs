//! A face's loops in the parameters of its surface, unwrapped across seams and opened up at poles.

use glam::{DVec2, DVec3};
use ifcmesh_kernel::Surface;
use ifcmesh_kernel::raw::{COINCIDENT, Locator, SurfaceParameters};

use crate::epsilon::{ROUNDING, TANGENT};
use crate::outline::flatten::{angle_between, demand};
use crate::quality::{Quality, Result};

/// A whole line of parameters that maps to within this many metres of one point is a pole.
const POLE_SIZE: f64 = 100.0 * COINCIDENT;

/// The share of a period within which a loop leaves a pole along the line that it arrived on.
const SAME_MERIDIAN: f64 = 1e-4;
/// The share of a line by which its samples stay clear of a crease that it stops at.
const CLEAR_OF_ENDS: f64 = 1e-7;

/// A point of the mesh at its parameters. A point on a seam or pole has several.
#[derive(Clone, Copy, Debug)]
pub(super) struct UvPoint {
    pub uv: DVec2,
    pub index: u32,
}

pub(super) struct Chart<'a> {
    pub locator: Locator<'a>,
    /// Within the surface's own ranges.
    pub rings: Vec<Vec<UvPoint>>,
}

/// A loop whose parameters change continuously, and how far they have moved when it is back at its start.
pub(super) struct Path {
    pub points: Vec<UvPoint>,
    pub wraps: DVec2,
}

impl<'a> Chart<'a> {
    /// `None` where a point of the rings lies further than `stray` from the surface.
    pub fn new(surface: &'a Surface, positions: &[DVec3], rings: &[Vec<u32>], stray: f64) -> Option<Chart<'a>> {
        let locator = Locator::new(surface);
        let mut before: Option<DVec2> = None;
        let mut point = |&index: &u32| {
            let (uv, distance) = locator.locate(positions[index as usize], before);
            before = Some(uv);
            (distance <= stray).then_some(UvPoint { uv, index })
        };
        let rings = rings.iter().map(|ring| ring.iter().map(&mut point).collect()).collect::<Option<_>>()?;
        Some(Chart { locator, rings })
    }

    pub fn point(&self, uv: DVec2) -> DVec3 {
        self.locator.evaluate(uv)[0]
    }

    pub fn period(&self, axis: usize) -> Option<f64> {
        self.locator.axes[axis].period()
    }

    /// Whether the parameter `axis` makes no difference at `uv`.
    pub fn is_pole(&self, uv: DVec2, axis: usize) -> bool {
        self.stands_still(uv, axis, self.locator.evaluate(uv)[1 + axis])
    }

    /// The parameter that makes no difference at `uv`, if any.
    fn pole(&self, uv: DVec2) -> Option<usize> {
        let slopes = self.locator.evaluate(uv);
        (0..2).find(|&axis| self.stands_still(uv, axis, slopes[1 + axis]))
    }

    fn stands_still(&self, uv: DVec2, axis: usize, slope: DVec3) -> bool {
        let (low, high) = self.locator.axes[axis].range();
        let elsewhere = |share: f64| self.point(with(uv, axis, low + (high - low) * share)).distance(self.point(uv));
        !self.locator.axes[axis].straight
            && slope.length() * (high - low) < 10.0 * POLE_SIZE
            && elsewhere(0.2).max(elsewhere(0.7)) < POLE_SIZE
    }

    /// The values of `axis` strictly between two pairs of parameters at which the surface has a crease, rising.
    pub fn creases(&self, axis: usize, from: DVec2, to: DVec2) -> Vec<f64> {
        let (low, high, middle) = (from[axis].min(to[axis]), from[axis].max(to[axis]), from.lerp(to, 0.4));
        let (period, step) = (self.period(axis).unwrap_or(0.0), ROUNDING * (high - low));
        let slope = |at: f64| self.locator.evaluate(with(middle, axis, at))[1 + axis].normalize_or_zero();
        let image = |&at: &f64| if period > 0.0 { low + (at - low).rem_euclid(period) } else { at };
        let inside = self.locator.axes[axis].breaks.iter().map(image).filter(|&at| at > low + step && at < high - step);
        let mut creases: Vec<f64> =
            inside.filter(|&at| slope(at - step).distance(slope(at + step)) > TANGENT).collect();
        creases.sort_by(f64::total_cmp);
        creases.dedup_by(|next, kept| *next - *kept < step);
        creases
    }

    /// Like [`Chart::creases`], for the rectangle between two pairs. A spline of degree 1 may fold along only a part of
    /// a knot, so it is tried along each of its bump lines.
    pub fn creases_within(&self, axis: usize, [low, high]: [DVec2; 2], bump_lines: Option<&[Vec<f64>; 2]>) -> Vec<f64> {
        let is_linear = self.locator.surface.degrees().is_some_and(|degrees| degrees[axis] == 1);
        let mut creases = self.creases(axis, low, high);
        for &at in bump_lines.filter(|_| is_linear).into_iter().flat_map(|lines| &lines[1 - axis]) {
            creases.extend(self.creases(axis, with(low, 1 - axis, at), with(high, 1 - axis, at)));
            creases.sort_by(f64::total_cmp);
            creases.dedup();
        }
        creases
    }

    /// `uv` moved by whole periods to be nearest to `near`.
    pub fn nearest_image(&self, uv: DVec2, near: DVec2) -> DVec2 {
        let image = |axis: usize| {
            self.period(axis).map_or(uv[axis], |period| uv[axis] + ((near[axis] - uv[axis]) / period).round() * period)
        };
        DVec2::new(image(0), image(1))
    }

    /// A ring as a path. `anticlockwise` says which way round the face it should run, which only decides how far
    /// it goes along a pole where it meets several.
    pub fn unwrap(&self, ring: &[UvPoint], anticlockwise: bool) -> Path {
        let poles: Vec<Option<usize>> = ring.iter().map(|point| self.pole(point.uv)).collect();
        let count = ring.len();
        let start = (0..count).find(|&k| poles[k].is_none() && poles[(k + count - 1) % count].is_some());
        let mut points: Vec<UvPoint> = Vec::with_capacity(count + 4);
        let mut pole: Option<(UvPoint, usize)> = None;
        for k in (0..count).map(|k| (k + start.unwrap_or(0)) % count) {
            let before = points.last().map_or(ring[k].uv, |point| point.uv);
            let mut uv = self.nearest_image(ring[k].uv, before);
            if let Some(axis) = poles[k] {
                pole = Some((UvPoint { uv: with(uv, axis, before[axis]), index: ring[k].index }, axis));
                points.extend(pole.map(|pole| pole.0));
                continue;
            }
            if let Some((at, axis)) = pole.take() {
                if let Some(period) = self.period(axis) {
                    // The face lies on the left: along the top of the chart, u falls.
                    let falls = (at.uv[1 - axis] > uv[1 - axis]) == (axis == 0);
                    let sign = if falls == anticlockwise { -1.0 } else { 1.0 };
                    let gap = ((uv[axis] - at.uv[axis]) * sign).rem_euclid(period);
                    uv[axis] = at.uv[axis] + sign * if gap < SAME_MERIDIAN * period { gap + period } else { gap };
                }
                points.push(UvPoint { uv: with(at.uv, axis, uv[axis]), ..at });
            }
            points.push(UvPoint { uv, index: ring[k].index });
        }
        if let Some((at, axis)) = pole {
            points.push(UvPoint { uv: with(at.uv, axis, points[0].uv[axis]), ..at });
        }
        Path { wraps: self.nearest_image(points[0].uv, points[points.len() - 1].uv) - points[0].uv, points }
    }

    /// How many chords, even in the parameters, the line between two pairs needs: its most demanding part decides.
    pub fn chords(&self, from: DVec2, to: DVec2, quality: &Quality) -> Result<usize> {
        let parts = self.pieces_along(from, to).max(4);
        let at = |k: usize| from.lerp(to, (k as f64 / parts as f64).clamp(CLEAR_OF_ENDS, 1.0 - CLEAR_OF_ENDS));
        let most = (0..parts).map(|k| self.demand(at(k), at(k + 1), quality)).fold(0.0, f64::max);
        quality.checked_count(parts as f64 * most)
    }

    /// About how many of the surface's smooth pieces a line passes through.
    fn pieces_along(&self, from: DVec2, to: DVec2) -> usize {
        let passed = |axis: usize| {
            let (axis, length) = (&self.locator.axes[axis], (to[axis] - from[axis]).abs());
            ((axis.breaks.len() - 1) as f64 * (length / (axis.range().1 - axis.range().0)).min(1.0)).ceil() as usize
        };
        passed(0).max(passed(1))
    }

    /// For a spline, the values of each parameter between two pairs at which to look for bumps: where each control
    /// point pulls hardest, and half way to the next. A bump shows at one of them with at least 80% of its height.
    pub fn bump_lines(&self, low: DVec2, high: DVec2) -> Option<[Vec<f64>; 2]> {
        let controls = self.locator.surface.control_parameters()?;
        Some([0, 1].map(|axis| {
            let values = controls[axis].windows(2).flat_map(|pair| [pair[0], (pair[0] + pair[1]) / 2.0]);
            let image =
                |at: f64| self.period(axis).map_or(at, |period| low[axis] + (at - low[axis]).rem_euclid(period));
            let mut lines: Vec<f64> = values.map(image).filter(|&at| at > low[axis] && at < high[axis]).collect();
            if lines.is_empty() {
                lines.push((low[axis] + high[axis]) / 2.0);
            }
            lines
        }))
    }

    /// How many chords, as a fraction, the straight line between two pairs of parameters needs.
    pub fn demand(&self, from: DVec2, to: DVec2, quality: &Quality) -> f64 {
        let count = 4 * (self.pieces_along(from, to) + 1);
        let sample = |k: usize| {
            let [point, by_u, by_v] = self.locator.evaluate(from.lerp(to, k as f64 / count as f64));
            (point, by_u * (to.x - from.x) + by_v * (to.y - from.y))
        };
        let samples: Vec<(DVec3, DVec3)> = (0..=count).map(sample).collect();
        let moving = samples.windows(2).filter(|pair| pair[0].0.distance(pair[1].0) > COINCIDENT);
        moving.map(|pair| demand(angle_between(pair[0].1, pair[1].1), pair[0].0.distance(pair[1].0), quality)).sum()
    }
}

pub(super) fn with(mut uv: DVec2, axis: usize, value: f64) -> DVec2 {
    uv[axis] = value;
    uv
}
