//! Normals for a format that numbers them apart from its points, as OBJ does.

use glam::{DMat3, DVec3, Vec3};
use rustc_hash::FxHashMap;

use crate::Shape;

/// The distinct normals of a shape's [`Buffers`](crate::Buffers), and which of them each corner of its mesh has.
pub(super) struct Normals {
    directions: Vec<Vec3>,
    /// Three indices into `directions` for each triangle of the mesh.
    pub corners: Vec<[u32; 3]>,
}

impl Normals {
    pub fn of(shape: &Shape) -> Normals {
        let (mut directions, mut known) = (Vec::new(), FxHashMap::default());
        let mut index_of = |normal: &[f32; 3]| {
            *known.entry(normal.map(f32::to_bits)).or_insert_with(|| {
                directions.push(Vec3::from(*normal));
                directions.len() as u32 - 1
            })
        };
        let of_vertex: Vec<u32> = shape.buffers().normals().iter().map(&mut index_of).collect();
        let corners = vertices_in_mesh_order(shape).map(|vertices| vertices.map(|vertex| of_vertex[vertex as usize]));
        Normals { corners: corners.collect(), directions }
    }

    pub fn count(&self) -> usize {
        self.directions.len()
    }

    /// The unit normals of the shape under `axes`. The inverse transpose keeps them square to a stretched surface,
    /// and outward on a mirrored one.
    pub fn transformed(&self, axes: DMat3) -> impl Iterator<Item = DVec3> {
        let turn = axes.inverse().transpose();
        self.directions.iter().map(move |normal| (turn * normal.as_dvec3()).normalize_or(DVec3::Z))
    }
}

/// For each triangle of the mesh, its vertices in the buffers. Grouping by colour may have moved a triangle there, and
/// then it is found by its corners.
fn vertices_in_mesh_order(shape: &Shape) -> impl Iterator<Item = [u32; 3]> {
    let (mesh, buffers) = (shape.mesh(), shape.buffers());
    let (buffered, _) = buffers.indices().as_chunks::<3>();
    let corners = |vertices: [u32; 3]| vertices.map(|vertex| buffers.positions()[vertex as usize].map(f32::to_bits));
    let mut by_corners: Option<FxHashMap<_, _>> = None;
    mesh.triangles().iter().zip(buffered).map(move |(triangle, &same_place)| {
        let wanted = triangle.map(|point| mesh.positions()[point as usize].as_vec3().to_array().map(f32::to_bits));
        if corners(same_place) == wanted {
            return same_place;
        }
        let table = || buffered.iter().map(|&vertices| (corners(vertices), vertices)).collect();
        by_corners.get_or_insert_with(table).get(&wanted).copied().unwrap_or(same_place)
    })
}
