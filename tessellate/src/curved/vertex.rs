//! A point of a curved face, in its scaled parameters and in space.

use glam::{DVec2, DVec3};
use spade::{HasPosition, Point2};

use crate::epsilon::NEGLIGIBLE;

/// Edges shorter than this, in scaled units, are not split at all: the surface has a crease there.
pub(super) const SHORTEST: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub scaled: DVec2,
    /// In the mesh, for a point of the boundary.
    pub index: Option<u32>,
    pub on_surface: DVec3,
    /// Zero at a pole and on a crease.
    pub normal: DVec3,
}

impl Vertex {
    /// From the surface's point and derivatives. `step` is the parameter per scaled unit.
    #[inline]
    pub fn new(scaled: DVec2, [on_surface, by_u, by_v]: [DVec3; 3], step: DVec2) -> Vertex {
        let (by_u, by_v) = (by_u * step.x, by_v * step.y);
        let (normal, size) = by_u.cross(by_v).normalize_and_length();
        let regular = size > NEGLIGIBLE * (by_u.length_squared() + by_v.length_squared());
        // The triangulation refuses numbers that are nearly zero.
        let Point2 { x, y } = spade::mitigate_underflow(Point2::new(scaled.x, scaled.y));
        Vertex { scaled: DVec2::new(x, y), index: None, on_surface, normal: if regular { normal } else { DVec3::ZERO } }
    }

    /// How far this point of the surface lies from the point of a facet that stands for it.
    pub fn height_over(&self, on_facet: DVec3) -> f64 {
        match self.normal {
            DVec3::ZERO => self.on_surface.distance(on_facet),
            normal => (self.on_surface - on_facet).dot(normal).abs(),
        }
    }
}

/// The farthest that the surface lies from an edge. Where it bends like an S, it passes through the edge's middle, and
/// only the slopes at the ends show it: a cubic with slopes of `s` at both ends strays by 0.096 `s`.
pub(super) fn sag(from: &Vertex, middle: &Vertex, to: &Vertex) -> f64 {
    const CUBIC_SAG: f64 = 0.0963;
    let chord = to.on_surface - from.on_surface;
    let has_normals = from.normal != DVec3::ZERO && to.normal != DVec3::ZERO;
    let wave = if has_normals { CUBIC_SAG * chord.dot(from.normal + to.normal).abs() / 2.0 } else { 0.0 };
    middle.height_over(from.on_surface + chord / 2.0) + wave
}

impl HasPosition for Vertex {
    type Scalar = f64;

    #[inline]
    fn position(&self) -> Point2<f64> {
        Point2::new(self.scaled.x, self.scaled.y)
    }
}
