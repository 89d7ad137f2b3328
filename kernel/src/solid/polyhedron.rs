//! Shells of flat faces.

use glam::{DVec3, Vec3};

use crate::error::{Result, in_range};
use crate::{Colour, ShapeError};

/// Flat faces over shared points. Faces may have holes and may be wound either way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyhedron {
    #[doc(hidden)]
    pub points: Vec<DVec3>,
    /// The point indices of all loops.
    #[doc(hidden)]
    pub corners: Vec<u32>,
    /// Where each loop ends in `corners`.
    #[doc(hidden)]
    pub loop_ends: Vec<u32>,
    /// Where each face ends in `loop_ends`.
    #[doc(hidden)]
    pub face_ends: Vec<u32>,
    /// One for each face, or fewer.
    #[doc(hidden)]
    pub colours: Vec<Option<Colour>>,
    /// The normal that each of `corners` is shaded with; none where the faces are shaded flat.
    #[doc(hidden)]
    pub normals: Vec<Vec3>,
    /// It is given as a surface, and makes no claim to be a solid.
    #[doc(hidden)]
    pub is_surface: bool,
}

impl Polyhedron {
    /// Points with no faces yet.
    pub fn new(points: Vec<DVec3>) -> Polyhedron {
        Polyhedron { points, ..Polyhedron::default() }
    }

    /// Adds a face from indices of points, anticlockwise as seen from outside.
    pub fn face(self, outline: &[u32]) -> Polyhedron {
        self.face_with_holes(outline, &[])
    }

    /// Adds a face with holes.
    pub fn face_with_holes(mut self, outline: &[u32], holes: &[&[u32]]) -> Polyhedron {
        for corners in [&outline].into_iter().chain(holes) {
            self.corners.extend_from_slice(corners);
            self.end_loop();
        }
        self.end_face();
        self
    }

    #[doc(hidden)]
    #[inline]
    pub fn end_loop(&mut self) {
        self.loop_ends.push(self.corners.len() as u32);
    }

    #[doc(hidden)]
    #[inline]
    pub fn end_face(&mut self) {
        self.face_ends.push(self.loop_ends.len() as u32);
    }

    pub(super) fn validate(&self) -> Result<()> {
        check_indexed_points(&self.points, &self.corners)
    }
}

/// Checks that each point is finite and within reason, and that each index names one.
pub fn check_indexed_points(points: &[DVec3], indices: &[u32]) -> Result<()> {
    points.iter().try_for_each(|&point| in_range(point).map(drop))?;
    match indices.iter().max() {
        Some(&index) if index as usize >= points.len() => Err(ShapeError::out_of_range(index as usize, points.len())),
        _ => Ok(()),
    }
}
