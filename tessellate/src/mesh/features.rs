//! The edges that a drawing of a mesh shows.

use super::appearance::Shading;
use super::edges::{Side, for_each_edge};
use super::triangles::Mesh;

/// The cosine of the angle, 20°, past which two surfaces meet in an edge. Files give many curved surfaces as flat
/// facets, which a smaller angle would outline one by one.
const BETWEEN_SURFACES: f64 = 0.94;
/// The cosine of the angle, 50°, past which the facets of one curved surface do, as at a cone's tip.
const WITHIN_SURFACE: f64 = 0.64;

impl Mesh {
    /// The edges to draw as outlines, each as two indices into the positions: those where the surface bends by more
    /// than 20°, changes colour, or ends. The facets of a surface that is known to be curved give none.
    pub fn feature_edges(&self) -> Vec<[u32; 2]> {
        let surface = |side: &Side| self.surfaces[side.triangle() as usize];
        let normal = |side: &Side| self.area_vector(self.triangles[side.triangle() as usize]).try_normalize();
        let is_feature = |sides: &[Side]| {
            let [first, second] = sides else { return true };
            let [ours, theirs] = [first, second].map(|side| self.appearances[surface(side) as usize]);
            let least = match ours.shading {
                Shading::Smooth if surface(first) == surface(second) => WITHIN_SURFACE,
                _ => BETWEEN_SURFACES,
            };
            // The faces of an open shell need not agree on their side.
            let agreement = if first.rises() == second.rises() { -1.0 } else { 1.0 };
            ours.colour != theirs.colour
                || normal(first).zip(normal(second)).is_some_and(|(a, b)| a.dot(b) * agreement < least)
        };
        let mut edges = Vec::new();
        for_each_edge(&self.triangles, self.positions.len(), |low, sides| {
            if is_feature(sides) {
                edges.push([low, sides[0].high]);
            }
        });
        edges
    }
}
