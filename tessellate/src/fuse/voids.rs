//! Fills the voids of a union.

use glam::DVec3;
use rayon::prelude::*;

use crate::mesh::Mesh;
use crate::mesh::box_tree::BoxTree;
use crate::shell::winding;

/// The pieces of a union without those that bound a void, or lie in one.
pub(super) fn filled(pieces: Vec<Mesh>) -> Vec<Mesh> {
    let (voids, solids): (Vec<Mesh>, Vec<Mesh>) = pieces.into_iter().partition(|piece| piece.volume() < 0.0);
    let tree = BoxTree::new(voids.iter().map(Mesh::bounds));
    let floats = |solid: &Mesh| {
        // The pieces do not touch, so any one point speaks for a whole piece.
        let (bounds, point) = (solid.bounds(), solid.corners(solid.triangles[0]).iter().sum::<DVec3>() / 3.0);
        let mut inside = false;
        tree.search(
            |around| around.contains(&bounds),
            |void| inside = inside || winding(&voids[void], &voids[void].triangles, point) != 0,
        );
        inside
    };
    solids.into_par_iter().filter(|solid| !floats(solid)).collect()
}
