//! Finds the bumps of a spline. A large triangle can span a whole one, and meet the surface at its corners, edges and
//! centre. So each triangle is held against a grid of points of the surface.

use std::ops::Range;

use glam::DVec2;
use ifcmesh_kernel::raw::SurfaceParameters;
use rustc_hash::FxHashSet;

use super::chart::Chart;
use super::vertex::{SHORTEST, Vertex};
use crate::epsilon::ROUNDING;
use crate::quality::{Quality, Result};

/// The share of a bump's height that its nearest probe is sure to show.
const BUMP_SEEN: f64 = 0.8;

pub(super) struct Probes {
    /// The scaled u of each column and v of each row, rising.
    lines: [Vec<f64>; 2],
    /// Row by row.
    points: Vec<Vertex>,
    /// The triangles that have no bump.
    smooth: FxHashSet<[u32; 3]>,
}

/// The indices of the lines from `low` to `high`, to within rounding.
fn between(lines: &[f64], low: f64, high: f64) -> Range<usize> {
    lines.partition_point(|&at| at < low - ROUNDING)..lines.partition_point(|&at| at <= high + ROUNDING)
}

impl Probes {
    /// Where these lines of the two parameters cross. Scaled parameters count from `origin`, in units of `step`.
    pub fn new(
        chart: &Chart,
        mut lines: [Vec<f64>; 2],
        origin: DVec2,
        step: DVec2,
        quality: &Quality,
    ) -> Result<Probes> {
        let mut points = Vec::with_capacity(quality.checked_count(lines[0].len() as f64 * lines[1].len() as f64)?);
        lines.iter_mut().for_each(|values| values.sort_by(f64::total_cmp));
        let wrapped = [0, 1].map(|axis| lines[axis].iter().map(|&at| chart.locator.axes[axis].wrap(at)).collect());
        for (axis, values) in lines.iter_mut().enumerate() {
            values.iter_mut().for_each(|at| *at = (*at - origin[axis]) / step[axis]);
        }
        let mut places = lines[1].iter().flat_map(|&v| lines[0].iter().map(move |&u| DVec2::new(u, v)));
        let add = |found| points.extend(places.next().map(|scaled| Vertex::new(scaled, found, step)));
        chart.locator.surface.evaluate_grid(&wrapped, add);
        Ok(Probes { lines, points, smooth: FxHashSet::default() })
    }

    /// The probe that lies furthest from an anticlockwise triangle, if that is too far. `key` tells the triangle from
    /// others. `is_fixed` tells for the side from each corner whether it is a constraint, which no probe may split.
    pub fn bump(&mut self, key: [u32; 3], corners: [Vertex; 3], is_fixed: [bool; 3], tolerance: f64) -> Option<Vertex> {
        let [a, b, c] = corners.map(|corner| corner.scaled);
        let (low, high, area) = (a.min(b).min(c), a.max(b).max(c), (b - a).perp_dot(c - a));
        let rows = between(&self.lines[1], low.y, high.y);
        if rows.is_empty() || area <= 0.0 || self.smooth.contains(&key) {
            return None;
        }
        let (sides, mut worst) = ([[a, b], [b, c], [c, a]], (BUMP_SEEN * tolerance, None));
        for row in rows {
            // A side that rises bounds the row on the right, and one that falls on the left.
            let (v, mut left, mut right) = (self.lines[1][row].clamp(low.y, high.y), low.x, high.x);
            for [from, to] in sides.into_iter().filter(|[from, to]| (from.y - to.y).abs() > ROUNDING) {
                let u = from.x + (to.x - from.x) * (v - from.y) / (to.y - from.y);
                (left, right) = if to.y > from.y { (left, right.min(u)) } else { (left.max(u), right) };
            }
            for column in between(&self.lines[0], left, right) {
                let probe = &self.points[row * self.lines[0].len() + column];
                // Each is the weight of the corner across from its side.
                let weights = sides.map(|[from, to]| (to - from).perp_dot(probe.scaled - from) / area);
                let height = probe.height_over((0..3).map(|k| corners[(k + 2) % 3].on_surface * weights[k]).sum());
                let is_free = |k: usize| {
                    let least = if is_fixed[k] { ROUNDING } else { -ROUNDING };
                    weights[k] > least && corners[k].scaled.distance(probe.scaled) > SHORTEST
                };
                if height > worst.0 && (0..3).all(is_free) {
                    worst = (height, Some(*probe));
                }
            }
        }
        self.smooth.extend(worst.1.is_none().then_some(key));
        worst.1
    }
}
