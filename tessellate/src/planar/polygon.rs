//! Facts about one ring of points.

use glam::{DVec2, DVec3};

use crate::epsilon::ROUNDING;

/// Twice the area of a ring; positive where it runs anticlockwise.
#[inline]
pub(crate) fn signed_area(count: usize, point: impl Fn(usize) -> DVec2) -> f64 {
    (2..count).map(|index| (point(index - 1) - point(0)).perp_dot(point(index) - point(0))).sum()
}

/// Whether a ring turns the same way at every corner, and only once round.
#[inline]
pub(crate) fn is_convex(count: usize, point: impl Fn(usize) -> DVec2) -> bool {
    if count < 3 {
        return false;
    }
    let (mut at, mut incoming) = (point(count - 1), point(count - 1) - point(count - 2));
    let (mut lefts, mut reversals) = (0, 0);
    for index in 0..count {
        let outgoing = point(index) - at;
        let turn = incoming.perp_dot(outgoing);
        if turn * turn <= ROUNDING * ROUNDING * incoming.length_squared() * outgoing.length_squared() {
            return false;
        }
        lefts += usize::from(turn > 0.0);
        reversals += usize::from((incoming.x > 0.0) != (outgoing.x > 0.0));
        (at, incoming) = (point(index), outgoing);
    }
    lefts % count == 0 && reversals <= 2
}

/// Whether these edges lie round a point an odd number of times.
pub(crate) fn encloses(edges: impl Iterator<Item = [DVec2; 2]>, point: DVec2) -> bool {
    let crosses = |&[a, b]: &[DVec2; 2]| {
        (a.y <= point.y) != (b.y <= point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
    };
    edges.filter(crosses).count() % 2 == 1
}

/// A reordering of the axes that puts a plane's normal nearest to +Z. It changes no digit of any coordinate.
#[derive(Clone, Copy)]
pub(crate) struct Projection(pub [usize; 3]);

impl Projection {
    #[inline]
    pub fn along(normal: DVec3) -> Projection {
        let z = normal.abs().max_position();
        let (x, y) = ((z + 1) % 3, (z + 2) % 3);
        Projection(if normal[z] >= 0.0 { [x, y, z] } else { [y, x, z] })
    }

    #[inline(always)]
    pub fn project(self, point: DVec3) -> DVec3 {
        let point = point.to_array();
        DVec3::from_array(self.0.map(|axis| point[axis.min(2)]))
    }

    pub fn restore(self, projected: DVec3) -> DVec3 {
        let mut point = DVec3::ZERO;
        (0..3).for_each(|axis| point[self.0[axis]] = projected[axis]);
        point
    }
}

/// Twice the area of a ring in space, along its normal (Newell's method).
#[inline]
pub(crate) fn area_vector(positions: &[DVec3], ring: &[u32]) -> DVec3 {
    let arm = |index: u32| positions[index as usize] - positions[ring[0] as usize];
    ring.windows(2).skip(1).map(|pair| arm(pair[0]).cross(arm(pair[1]))).sum()
}
