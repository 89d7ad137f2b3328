//! Shells of flat faces.

use glam::{DVec3, Vec3};

use crate::Colour;
use crate::error::{Result, in_range, out_of_range};

/// Flat faces over shared points. Faces may have holes and may be wound either way.
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::{Mesher, Polyhedron, Solid};
///
/// let corners = Polyhedron::new(vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]);
/// let tetrahedron = corners.face(&[0, 2, 1]).face(&[0, 1, 3]).face(&[1, 2, 3]).face(&[2, 0, 3]);
/// let mesh = Mesher::default().mesh(&Solid::polyhedron(tetrahedron)?)?;
/// assert!(mesh.is_closed() && (mesh.volume() - 1.0 / 6.0).abs() < 1e-9);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyhedron(pub(super) FacetedShell);

/// The lists inside a [`Polyhedron`], to fill or read with no allocation for each face.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FacetedShell {
    /// The points that faces share.
    pub points: Vec<DVec3>,
    /// The point indices of all loops.
    pub corners: Vec<u32>,
    /// Where each loop ends in `corners`.
    pub loop_ends: Vec<u32>,
    /// Where each face ends in `loop_ends`.
    pub face_ends: Vec<u32>,
    /// One for each face, or fewer.
    pub colours: Vec<Option<Colour>>,
    /// The normal that each of `corners` is shaded with; none where the faces are shaded flat.
    pub normals: Vec<Vec3>,
    /// It is given as a surface, and makes no claim to be a solid.
    pub is_surface: bool,
}

impl Polyhedron {
    /// Points with no faces yet.
    pub fn new(points: Vec<DVec3>) -> Polyhedron {
        Polyhedron(FacetedShell::new(points))
    }

    /// Adds a face from indices of points, anticlockwise as seen from outside.
    pub fn face(self, outline: &[u32]) -> Polyhedron {
        self.face_with_holes(outline, &[])
    }

    /// Adds a face with holes.
    pub fn face_with_holes(mut self, outline: &[u32], holes: &[&[u32]]) -> Polyhedron {
        for corners in [&outline].into_iter().chain(holes) {
            self.0.corners.extend_from_slice(corners);
            self.0.end_loop();
        }
        self.0.end_face();
        self
    }
}

impl FacetedShell {
    /// Points with no faces yet.
    pub fn new(points: Vec<DVec3>) -> FacetedShell {
        FacetedShell { points, ..FacetedShell::default() }
    }

    /// Makes a loop of the corners that were pushed since the last one.
    #[inline]
    pub fn end_loop(&mut self) {
        self.loop_ends.push(self.corners.len() as u32);
    }

    /// Makes a face of the loops that were ended since the last one. The first is its outline.
    #[inline]
    pub fn end_face(&mut self) {
        self.face_ends.push(self.loop_ends.len() as u32);
    }

    /// Makes a face of each three of these corners.
    pub fn set_triangles(&mut self, corners: Vec<u32>) {
        let ends = 1..corners.len() as u32 / 3 + 1;
        (self.loop_ends, self.face_ends) = (ends.clone().map(|end| 3 * end).collect(), ends.collect());
        self.corners = corners;
    }

    pub(super) fn validate(&self) -> Result<()> {
        check_indexed_points(&self.points, &self.corners)
    }
}

/// Checks that each point is finite and within reason, and that each index names one.
pub fn check_indexed_points(points: &[DVec3], indices: &[u32]) -> Result<()> {
    points.iter().try_for_each(|&point| in_range(point).map(drop))?;
    let highest = indices.iter().fold(0, |highest, &index| index.max(highest)) as usize;
    if indices.is_empty() || highest < points.len() { Ok(()) } else { Err(out_of_range(highest, points.len())) }
}
