//! Splits the points of a mesh into vertices where the shading breaks, and gives each its normal.

use glam::{DVec3, Vec3};
use ifcmesh_tessellate::MeshSurfaces;

use crate::Mesh;

/// The cosine of the angle, 50°, past which facets of one curved surface meet in a crease, as at a cone's tip.
const CREASE: f32 = 0.64;
/// The least cosine between a stated normal and its triangle's own.
const LEAST_FACING: f32 = 0.05;
/// The weight of a triangle with no angle at a point, so that a sliver alone still gives it a normal.
const LEAST_WEIGHT: f32 = 1e-6;
const NONE: u32 = u32::MAX;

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
#[inline(always)]
pub(crate) fn flat_normal(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec3 {
    triangles.iter().map(|&triangle| mesh.area_vector(triangle)).sum::<DVec3>().normalize_or(DVec3::Z).as_vec3()
}

/// Takes triangles among the mesh's points, and renames their corners to vertices.
pub(crate) struct Shader<'a> {
    mesh: &'a Mesh,
    points: &'a [DVec3],
    /// The point of each vertex of the flat surface in hand, and room for all that may follow.
    sources: Vec<u32>,
    /// Of each vertex so far.
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    /// For each point, one more than its latest vertex on a flat surface, or zero. It is empty until a surface needs it.
    latest: Vec<u32>,
    /// For each point, where its list in `shared` starts. It is empty until a surface needs it.
    first_shared: Vec<u32>,
    shared: Vec<Shared>,
}

impl<'a> Shader<'a> {
    pub fn new(mesh: &'a Mesh) -> Shader<'a> {
        let (points, triangles, surfaces) = (mesh.positions(), mesh.triangles().len(), mesh.shading().1.len());
        // A surface with one outline has at most two vertices more than triangles.
        let [positions, normals] = [(); 2].map(|()| Vec::with_capacity(triangles + 2 * surfaces.min(triangles)));
        let (sources, latest, first_shared, shared) = Default::default();
        Shader { mesh, points, sources, positions, normals, latest, first_shared, shared }
    }

    /// The positions and the normals of the vertices.
    pub fn finish(mut self) -> [Vec<[f32; 3]>; 2] {
        for entry in self.shared {
            let normal = &mut self.normals[entry.vertex as usize];
            *normal = Vec3::from(*normal).normalize_or(Vec3::Z).into();
        }
        [self.positions, self.normals]
    }

    #[inline]
    pub fn add_flat(&mut self, triangles: &mut [[u32; 3]]) {
        let first = self.normals.len() as u32;
        // Most faces are a triangle, or a quad that is split in the usual way.
        match *triangles {
            [corners] => {
                self.add_polygon(corners, [corners]);
                triangles[0] = [first, first + 1, first + 2];
            }
            [[a, b, c], [also_a, also_c, d]] if (a, c) == (also_a, also_c) && b != d => {
                self.add_polygon([a, b, c, d], [[a, b, c], [a, c, d]]);
                triangles.copy_from_slice(&[[first, first + 1, first + 2], [first, first + 2, first + 3]]);
            }
            _ => self.add_any_flat(triangles),
        }
    }

    #[inline(always)]
    fn add_polygon<const N: usize, const M: usize>(&mut self, corners: [u32; N], triangles: [[u32; 3]; M]) {
        let normal = flat_normal(self.mesh, &triangles).to_array();
        self.positions.extend(corners.iter().map(|&corner| self.points[corner as usize].as_vec3().to_array()));
        self.normals.extend([normal; N]);
    }

    /// A flat surface's vertices are new, so a point's latest vertex is this surface's if it is no older.
    #[inline(never)]
    fn add_any_flat(&mut self, triangles: &mut [[u32; 3]]) {
        let (normal, first) = (flat_normal(self.mesh, triangles).to_array(), self.normals.len() as u32);
        self.latest.resize(self.points.len(), 0);
        self.sources.resize(self.sources.len().max(3 * triangles.len()), 0);
        let (sources, latest, mut count) = (&mut self.sources[..], &mut self.latest[..], 0);
        for corner in triangles.as_flattened_mut() {
            let latest = &mut latest[*corner as usize];
            sources[count as usize] = *corner;
            count += u32::from(*latest <= first);
            *latest = std::hint::select_unpredictable(*latest <= first, first + count, *latest);
            *corner = *latest - 1;
        }
        let sources = &sources[..count as usize];
        self.positions.extend(sources.iter().map(|&point| self.points[point as usize].as_vec3().to_array()));
        self.normals.extend(sources.iter().map(|_| normal));
    }

    /// Each triangle counts by its angle at the point, so that the way a quad is split makes no difference.
    #[inline]
    pub fn add_smooth(&mut self, triangle: &mut [u32; 3], surface: u32) {
        let [a, b, c] = triangle.map(|point| self.points[point as usize]);
        let sides = [b - a, c - b, a - c].map(|side| side.as_vec3().normalize_or_zero());
        let normal = sides[0].cross(sides[1]).normalize_or_zero();
        let is_creased = |entry: &Shared| normal != Vec3::ZERO && entry.first_normal.dot(normal) < CREASE;
        for (corner, index) in triangle.iter_mut().enumerate() {
            // One less the cosine stands in for the angle: it is exact for the halves of a long, narrow quad.
            let weighted = normal * (1.0 + sides[corner].dot(sides[(corner + 2) % 3]) + LEAST_WEIGHT);
            *index = match self.find_shared(*index, |entry| entry.surface == surface && !is_creased(entry)) {
                Some(vertex) => {
                    let sum = &mut self.normals[vertex as usize];
                    *sum = (Vec3::from(*sum) + weighted).into();
                    vertex
                }
                None => self.add_shared(*index, surface, normal, weighted),
            };
        }
    }

    /// Corners with the same point and the same stated normal share a vertex, whichever triangle they are of.
    #[inline]
    pub fn add_stated(&mut self, triangle: &mut [u32; 3], stated: u32) {
        let facing = self.mesh.area_vector(*triangle).normalize_or(DVec3::Z).as_vec3();
        for index in triangle {
            // The face may have been turned since, and a normal that lies in it would shade it black.
            let normal = self.mesh.stated_normal(stated, self.points[*index as usize]);
            let normal =
                if normal.dot(facing).abs() > LEAST_FACING { normal * normal.dot(facing).signum() } else { facing };
            let known = self.find_shared(*index, |entry| entry.surface == NONE && entry.first_normal == normal);
            *index = known.unwrap_or_else(|| self.add_shared(*index, NONE, normal, normal));
        }
    }

    #[inline]
    fn find_shared(&self, point: u32, fits: impl Fn(&Shared) -> bool) -> Option<u32> {
        let mut entry = self.shared.get(*self.first_shared.get(point as usize)? as usize)?;
        while !fits(entry) {
            entry = self.shared.get(entry.next as usize)?;
        }
        Some(entry.vertex)
    }

    #[inline]
    fn add_shared(&mut self, point: u32, surface: u32, first_normal: Vec3, sum: Vec3) -> u32 {
        if self.first_shared.is_empty() {
            self.first_shared.resize(self.points.len(), NONE);
            self.shared.reserve(self.points.len());
        }
        let vertex = self.normals.len() as u32;
        self.positions.push(self.points[point as usize].as_vec3().to_array());
        self.normals.push(sum.into());
        let next = std::mem::replace(&mut self.first_shared[point as usize], self.shared.len() as u32);
        self.shared.push(Shared { vertex, surface, first_normal, next });
        vertex
    }
}
