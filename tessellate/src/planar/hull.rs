//! The convex hull of some points, to tell whether an outline passes among them.

use glam::DVec2;
use robust::{Coord, orient2d};

/// Metres. The direction of a shorter side may be mostly rounding. Leaving it out only makes the core larger.
const SHORTEST_SIDE: f64 = 1e-3;

/// A convex hull less a margin.
pub(crate) struct Core {
    /// A point of each side, and the unit vector from there inward.
    sides: Vec<[DVec2; 2]>,
    /// A point well inside.
    pub middle: DVec2,
}

impl Core {
    /// `None` where the hull is hardly wider than its margins.
    pub fn of(points: Vec<DVec2>, margin: f64) -> Option<Core> {
        let corners = hull(points);
        let middle = corners.iter().sum::<DVec2>() / corners.len() as f64;
        let side = |(&from, &to): (&DVec2, &DVec2)| {
            let (inward, length) = (to - from).perp().normalize_and_length();
            (length >= SHORTEST_SIDE).then_some([from + inward * margin, inward])
        };
        let sides: Vec<[DVec2; 2]> = corners.iter().zip(corners.iter().cycle().skip(1)).filter_map(side).collect();
        let is_wide = sides.len() >= 3 && sides.iter().all(|&[at, inward]| (middle - at).dot(inward) > margin);
        is_wide.then_some(Core { sides, middle })
    }

    /// Whether any part of an edge lies within.
    pub fn meets(&self, edge: [DVec2; 2]) -> bool {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for &[at, inward] in &self.sides {
            let [from, to] = edge.map(|end| (end - at).dot(inward));
            match (from > 0.0, to > 0.0) {
                (false, false) => return false,
                (false, true) => enters = enters.max(from / (from - to)),
                (true, false) => leaves = leaves.min(from / (from - to)),
                (true, true) => {}
            }
        }
        enters <= leaves
    }
}

/// The corners, anticlockwise: the lower chain from left to right, then the upper one back (Andrew's method).
fn hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    // Adding zero makes a negative zero sort with the positive one.
    points.sort_unstable_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
    let mut corners: Vec<DVec2> = Vec::with_capacity(points.len() + 1);
    for _ in 0..2 {
        let start = corners.len();
        for &point in &points {
            while let [.., a, b] = corners[start..]
                && orient2d(coordinate(a), coordinate(b), coordinate(point)) <= 0.0
            {
                corners.pop();
            }
            corners.push(point);
        }
        corners.pop();
        points.reverse();
    }
    corners
}

fn coordinate(point: DVec2) -> Coord<f64> {
    Coord { x: point.x, y: point.y }
}
