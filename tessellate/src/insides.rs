//! What the pipeline of `ifcmesh` needs from a mesh and a quality, beyond what their users see.
//!
//! These are traits so that they stay off the types that `ifcmesh` exports.

use glam::{DAffine3, DVec3, Vec3};
use ifcmesh_kernel::Colour;

use crate::mesh::rounding::{Precision, keep_apart};
use crate::mesh::{Appearance, Mesh};
use crate::quality::{Quality, Result};

/// The surfaces that a mesh's triangles belong to, for shading.
pub trait MeshSurfaces {
    /// For each triangle the index of its surface, and each surface's appearance.
    fn shading(&self) -> (&[u32], &[Appearance]);

    /// The file's normal at a point of a surface with [stated](crate::Shading::Stated) normals.
    /// It may have any length, and face either way.
    fn stated_normal(&self, stated: u32, point: DVec3) -> Vec3;

    /// Gives a colour to the surfaces that have none.
    fn paint(&mut self, colour: Colour);

    /// Gives a colour to all surfaces.
    fn repaint(&mut self, colour: Colour);

    /// Moves the few points that 32-bit floats would merge or put in line; see [`keep_apart`].
    fn keep_apart_as_f32(&mut self);

    /// Whether a closed mesh is on average thinner than a micrometre.
    fn has_no_volume(&self) -> bool;

    /// An empty mesh that these can be appended to without its lists having to grow.
    fn with_room_for<'a>(meshes: impl Iterator<Item = &'a Mesh> + Clone) -> Mesh;

    /// Twice a triangle's area, along its normal.
    fn area_vector(&self, triangle: [u32; 3]) -> DVec3;
}

impl MeshSurfaces for Mesh {
    #[inline]
    fn shading(&self) -> (&[u32], &[Appearance]) {
        (&self.surfaces, &self.appearances)
    }

    #[inline]
    fn stated_normal(&self, stated: u32, point: DVec3) -> Vec3 {
        self.stated_normals[stated as usize].at(point)
    }

    fn paint(&mut self, colour: Colour) {
        Mesh::paint(self, Some(colour));
    }

    fn repaint(&mut self, colour: Colour) {
        self.appearances.iter_mut().for_each(|appearance| appearance.colour = Some(colour));
    }

    fn keep_apart_as_f32(&mut self) {
        keep_apart(&mut self.positions, &self.triangles, false, Precision::Single);
    }

    fn with_room_for<'a>(meshes: impl Iterator<Item = &'a Mesh> + Clone) -> Mesh {
        let total = |len: fn(&Mesh) -> usize| meshes.clone().map(len).sum();
        Mesh {
            positions: Vec::with_capacity(total(|mesh| mesh.positions.len())),
            triangles: Vec::with_capacity(total(|mesh| mesh.triangles.len())),
            surfaces: Vec::with_capacity(total(|mesh| mesh.surfaces.len())),
            appearances: Vec::with_capacity(total(|mesh| mesh.appearances.len())),
            stated_normals: Vec::new(),
        }
    }

    fn has_no_volume(&self) -> bool {
        Mesh::has_no_volume(self)
    }

    #[inline(always)]
    fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        Mesh::area_vector(self, triangle)
    }
}

/// How a quality applies to placed and counted shapes.
pub trait QualityRules {
    /// The quality for a shape that will be transformed, so that the tolerance holds afterwards.
    fn under(self, transform: &DAffine3) -> Quality;

    /// Fails where so many triangles are past the limit.
    fn check_triangles(&self, count: u64) -> Result<()>;
}

impl QualityRules for Quality {
    fn under(self, transform: &DAffine3) -> Quality {
        Quality::under(self, transform)
    }

    fn check_triangles(&self, count: u64) -> Result<()> {
        self.checked_count(count as f64).map(drop)
    }
}
