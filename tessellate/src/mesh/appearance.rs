//! How the surfaces of a mesh are coloured and shaded.

use glam::{DAffine3, DMat3, DVec3, Vec3};
use ifcmesh_kernel::Colour;

/// How one surface looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Appearance {
    /// `None` where it takes the colour of its instance.
    pub colour: Option<Colour>,
    /// Where its normals come from.
    pub shading: Shading,
}

/// Where the normals of a surface come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shading {
    /// The surface is a plane.
    #[default]
    Flat,
    /// Its triangles stand for a curved surface, so their normals are averaged.
    Smooth,
    /// It is one triangle of the file, or what cuts have left of that, with this entry of the mesh's stated normals.
    Stated(u32),
}

impl Appearance {
    pub(crate) fn new(colour: Option<Colour>, smooth: bool) -> Appearance {
        Appearance { colour, shading: if smooth { Shading::Smooth } else { Shading::Flat } }
    }

    pub(crate) fn is_smooth(&self) -> bool {
        self.shading == Shading::Smooth
    }

    /// The same in a mesh that has `count` other stated normals before those of this one's mesh.
    pub(crate) fn after(self, count: usize) -> Appearance {
        match self.shading {
            Shading::Stated(index) => Appearance { shading: Shading::Stated(index + count as u32), ..self },
            _ => self,
        }
    }
}

/// A triangle with the normals that the file gives its corners. Booleans need not know of it: any point that they
/// make on the triangle finds its normal here by its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StatedNormals {
    pub corners: [DVec3; 3],
    pub normals: [Vec3; 3],
}

impl StatedNormals {
    /// Of any length, and zero where the file's normals are.
    pub fn at(&self, point: DVec3) -> Vec3 {
        if let Some(corner) = self.corners.iter().position(|&corner| corner == point) {
            return self.normals[corner];
        }
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let weights = [b.cross(c), c.cross(a), a.cross(b)].map(DVec3::length);
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        (0..3).map(|corner| self.normals[corner] * (weights[corner] / total) as f32).sum()
    }

    /// `for_normals` is the inverse transpose of the transform's matrix.
    pub fn transform(&mut self, by: &DAffine3, for_normals: &DMat3) {
        self.corners = self.corners.map(|corner| by.transform_point3(corner));
        self.normals = self.normals.map(|normal| (*for_normals * normal.as_dvec3()).normalize_or_zero().as_vec3());
    }
}
