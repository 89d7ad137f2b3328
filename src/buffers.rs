//! A mesh as a GPU wants it: points split where the shading breaks, and triangles grouped by colour.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use bytemuck::cast_slice;
use foldhash::quality::FixedState;
use glam::{DVec3, Vec3};
use ifcmesh_tessellate::{MeshSurfaces, Shading};

use crate::{Colour, Mesh};

/// The cosine of the angle, 50°, past which facets of one curved surface meet in a crease, as at a cone's tip.
const CREASE: f32 = 0.64;
/// The least cosine between a stated normal and its triangle's own.
const LEAST_FACING: f32 = 0.05;
/// The weight of a triangle with no angle at a point, so that a sliver alone still gives it a normal.
const LEAST_WEIGHT: f32 = 1e-6;
const NONE: u32 = u32::MAX;

/// Vertex and index buffers of one shape. Normals are flat on planes and smooth on curved surfaces,
/// unless the file states them.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    indices: Vec<u32>,
    ranges: Vec<ColourRange>,
    fingerprint: OnceLock<[u64; 2]>,
}

/// The indices of the triangles that have one colour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ColourRange {
    /// Into [`Buffers::indices`].
    pub indices: std::ops::Range<u32>,
    /// `None` where the triangles take the colour of their instance.
    pub colour: Option<Colour>,
}

/// A vertex of a curved surface, while its normal is summed.
struct Shared {
    vertex: u32,
    /// `NONE` where the file states its normal.
    surface: u32,
    first_normal: Vec3,
    /// The next one at the same point.
    next: u32,
}

/// The unit normal of the triangles of one plane.
#[inline]
pub(crate) fn flat_normal(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec3 {
    triangles.iter().map(|&triangle| mesh.area_vector(triangle)).sum::<DVec3>().normalize_or(DVec3::Z).as_vec3()
}

/// Whether a mesh is large, of one colour, and has a flat face for each triangle. A GLB needs no buffers for that.
pub(crate) fn is_lone_triangles(mesh: &Mesh) -> bool {
    /// A smaller mesh gets buffers, by which equal shapes are known.
    const FEWEST_TRIANGLES: usize = 1 << 16;
    let (surfaces, appearances) = mesh.shading();
    surfaces.len() >= FEWEST_TRIANGLES
        && surfaces.windows(2).all(|pair| pair[0] != pair[1])
        && appearances.iter().all(|own| own.shading == Shading::Flat && own.colour == appearances[0].colour)
}

impl Buffers {
    /// Shades a mesh. The cast to f32 happens here, so the mesh should lie near its origin.
    pub fn new(mesh: &Mesh) -> Buffers {
        let (surfaces, appearances) = mesh.shading();
        let (points, triangles) = (mesh.positions(), mesh.triangles());
        // A surface with one outline has at most two vertices more than triangles.
        let capacity = triangles.len() + 2 * appearances.len().min(triangles.len());
        let mut buffers = Buffers {
            positions: Vec::with_capacity(capacity),
            normals: Vec::with_capacity(capacity),
            indices: Vec::with_capacity(3 * triangles.len()),
            ranges: Vec::new(),
            fingerprint: OnceLock::new(),
        };
        // A flat surface's vertices are new, so a point's latest vertex is this surface's if it is no older.
        let mut latest = vec![NONE; points.len()];
        let (mut first_shared, mut shared) = (Vec::new(), Vec::new());
        let mut start = 0;
        for run in surfaces.chunk_by(|a, b| a == b) {
            let (own, appearance) = (&triangles[start..start + run.len()], appearances[run[0] as usize]);
            match appearance.shading {
                Shading::Flat => buffers.add_flat(mesh, own, &mut latest),
                Shading::Smooth => {
                    first_shared.resize(points.len(), NONE);
                    own.iter().for_each(|&triangle| {
                        buffers.add_smooth(mesh, triangle, run[0], &mut first_shared, &mut shared)
                    });
                }
                Shading::Stated(stated) => {
                    first_shared.resize(points.len(), NONE);
                    own.iter().for_each(|&triangle| {
                        buffers.add_stated(mesh, triangle, stated, &mut first_shared, &mut shared)
                    });
                }
            }
            let end = 3 * (start + run.len()) as u32;
            match buffers.ranges.last_mut().filter(|range| range.colour == appearance.colour) {
                Some(range) => range.indices.end = end,
                None => buffers.ranges.push(ColourRange { indices: 3 * start as u32..end, colour: appearance.colour }),
            }
            start += run.len();
        }
        for entry in shared {
            let normal = &mut buffers.normals[entry.vertex as usize];
            *normal = Vec3::from(*normal).normalize_or(Vec3::Z).into();
        }
        buffers.group_by_colour();
        buffers
    }

    /// Equal for equal content, and otherwise only by a chance of one in 2¹²⁸.
    pub(crate) fn fingerprint(&self) -> [u64; 2] {
        *self.fingerprint.get_or_init(|| {
            let content: [&[u8]; 3] =
                [cast_slice(&self.positions), cast_slice(&self.normals), cast_slice(&self.indices)];
            [1, 2].map(|seed| FixedState::with_seed(seed).hash_one((content, &self.ranges)))
        })
    }

    #[inline]
    fn add_vertex(&mut self, point: DVec3, normal: Vec3) -> u32 {
        self.positions.push(point.as_vec3().into());
        self.normals.push(normal.into());
        self.positions.len() as u32 - 1
    }

    #[inline]
    fn add_flat(&mut self, mesh: &Mesh, triangles: &[[u32; 3]], latest: &mut [u32]) {
        let normal = flat_normal(mesh, triangles);
        let first = self.positions.len() as u32;
        for &point in triangles.as_flattened() {
            let vertex = &mut latest[point as usize];
            if vertex.wrapping_add(1) <= first {
                *vertex = self.add_vertex(mesh.positions()[point as usize], normal);
            }
            self.indices.push(*vertex);
        }
    }

    /// Each triangle counts by its angle at the point, so that the way a quad is split makes no difference.
    #[inline]
    fn add_smooth(
        &mut self,
        mesh: &Mesh,
        triangle: [u32; 3],
        surface: u32,
        first_shared: &mut [u32],
        shared: &mut Vec<Shared>,
    ) {
        let [a, b, c] = triangle.map(|point| mesh.positions()[point as usize]);
        let sides = [b - a, c - b, a - c].map(|side| side.as_vec3().normalize_or_zero());
        let normal = sides[0].cross(sides[1]).normalize_or_zero();
        for (corner, point) in triangle.into_iter().enumerate() {
            let mut at = first_shared[point as usize];
            while let Some(entry) = shared.get(at as usize).filter(|entry| {
                entry.surface != surface || normal != Vec3::ZERO && entry.first_normal.dot(normal) < CREASE
            }) {
                at = entry.next;
            }
            // One less the cosine stands in for the angle: it is exact for the halves of a long, narrow quad.
            let weighted = normal * (1.0 + sides[corner].dot(sides[(corner + 2) % 3]) + LEAST_WEIGHT);
            let vertex = match shared.get(at as usize) {
                Some(entry) => {
                    let sum = &mut self.normals[entry.vertex as usize];
                    *sum = (Vec3::from(*sum) + weighted).into();
                    entry.vertex
                }
                None => {
                    let vertex = self.add_vertex(mesh.positions()[point as usize], weighted);
                    let next = std::mem::replace(&mut first_shared[point as usize], shared.len() as u32);
                    shared.push(Shared { vertex, surface, first_normal: normal, next });
                    vertex
                }
            };
            self.indices.push(vertex);
        }
    }

    /// Corners with the same point and the same stated normal share a vertex, whichever triangle they are of.
    #[inline]
    fn add_stated(
        &mut self,
        mesh: &Mesh,
        triangle: [u32; 3],
        stated: u32,
        first_shared: &mut [u32],
        shared: &mut Vec<Shared>,
    ) {
        let facing = mesh.area_vector(triangle).normalize_or(DVec3::Z).as_vec3();
        for point in triangle {
            let position = mesh.positions()[point as usize];
            // The face may have been turned since, and a normal that lies in it would shade it black.
            let normal = mesh.stated_normal(stated, position);
            let normal =
                if normal.dot(facing).abs() > LEAST_FACING { normal * normal.dot(facing).signum() } else { facing };
            let mut at = first_shared[point as usize];
            while let Some(entry) =
                shared.get(at as usize).filter(|entry| entry.surface != NONE || entry.first_normal != normal)
            {
                at = entry.next;
            }
            let vertex = shared.get(at as usize).map(|entry| entry.vertex).unwrap_or_else(|| {
                let vertex = self.add_vertex(position, normal);
                let next = std::mem::replace(&mut first_shared[point as usize], shared.len() as u32);
                shared.push(Shared { vertex, surface: NONE, first_normal: normal, next });
                vertex
            });
            self.indices.push(vertex);
        }
    }

    fn group_by_colour(&mut self) {
        let mut runs = self.ranges.clone();
        runs.sort_by_key(|run| run.colour);
        if runs.windows(2).all(|pair| pair[0].colour != pair[1].colour) {
            return;
        }
        let old = std::mem::take(&mut self.indices);
        self.ranges.clear();
        for group in runs.chunk_by(|a, b| a.colour == b.colour) {
            let start = self.indices.len() as u32;
            group.iter().for_each(|run| {
                self.indices.extend_from_slice(&old[run.indices.start as usize..run.indices.end as usize])
            });
            self.ranges.push(ColourRange { indices: start..self.indices.len() as u32, colour: group[0].colour });
        }
    }

    /// The position of each vertex, in the shape's own frame.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// The unit normal of each vertex.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Three vertex indices for each triangle, anticlockwise as seen from outside.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// One range for each colour; together they cover the indices.
    pub fn ranges(&self) -> &[ColourRange] {
        &self.ranges
    }
}
