//! The rounded vertices and the indices of one draw call, and the rounded transforms of instances.

use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use optimesh::vcacheoptimizer::optimize_vertex_cache_strip;
use optimesh::vertexfilter::encode_filter_oct8;
use optimesh::vfetchoptimizer::optimize_vertex_fetch_remap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::grid::{Grid, Rounded, point_of};
use super::plan::{Part, Placed, triangles_of};
use crate::{Bounds, ColourRange, Shape};

/// Good to about a degree.
const NORMAL_BITS: u32 = 8;
/// An instance's translation, rotation and scale are each rounded this much more finely than its points.
const TRANSFORM_FINENESS: f64 = 8.0;
/// Keeps a quaternion's length at 1, and a scale true, however small the shape is.
const COARSEST_FACTOR_STEP: f64 = 1.0 / 65_536.0;

#[derive(Default)]
pub struct Geometry {
    pub positions: Vec<[Rounded; 3]>,
    /// In the form of meshopt's octahedral filter. Lines, points and flat facets may have none.
    pub normals: Vec<[i8; 4]>,
    /// Each vertex's row in the table. A mesh that is instanced has none.
    pub features: Vec<u32>,
    pub indices: Vec<u32>,
    /// The furthest that rounding has moved a point.
    pub rounding: f64,
}

impl Geometry {
    /// The triangles of one colour under a transform. Vertices that round to the same are joined.
    pub fn of_triangles(
        shape: &Shape,
        range: &ColourRange,
        transform: DAffine3,
        grid: Grid,
        normals: bool,
    ) -> Geometry {
        let (buffers, turn) = (shape.buffers(), transform.matrix3.inverse().transpose());
        let (mut geometry, mut by_source, mut by_value) =
            (Geometry::default(), FxHashMap::default(), FxHashMap::default());
        let mirrored = transform.matrix3.determinant() < 0.0;
        for &[a, b, c] in triangles_of(buffers, range) {
            for source in if mirrored { [a, c, b] } else { [a, b, c] } {
                let vertex = *by_source.entry(source).or_insert_with(|| {
                    let read = |vectors: &[[f32; 3]]| Vec3::from(vectors[source as usize]).as_dvec3();
                    let position = geometry.round(transform.transform_point3(read(buffers.positions())), grid);
                    let normal = normals.then(|| octahedral(turn * read(buffers.normals())));
                    *by_value.entry((position, normal)).or_insert_with(|| {
                        geometry.positions.push(position);
                        geometry.normals.extend(normal);
                        geometry.positions.len() as u32 - 1
                    })
                });
                geometry.indices.push(vertex);
            }
        }
        geometry.reorder();
        geometry
    }

    /// Puts the triangles in strips, and numbers the vertices by their first use. The codecs expect both, and a GPU's
    /// caches gain too.
    fn reorder(&mut self) {
        let (indices, mut places) = (self.indices.clone(), vec![0; self.positions.len()]);
        optimize_vertex_cache_strip(&mut self.indices, &indices, places.len());
        optimize_vertex_fetch_remap(&mut places, &self.indices);
        self.indices.iter_mut().for_each(|index| *index = places[*index as usize]);
        move_to(&places, &mut self.positions);
        move_to(&places, &mut self.normals);
    }

    /// A pair of indices for each segment, or one index for a lone point.
    fn of_polyline(points: &[DVec3], transform: DAffine3, grid: Grid) -> Geometry {
        let mut geometry = Geometry::default();
        geometry.positions = points.iter().map(|&it| geometry.round(transform.transform_point3(it), grid)).collect();
        geometry.indices = match points.len() as u32 {
            1 => vec![0],
            count => (1..count).flat_map(|end| [end - 1, end]).collect(),
        };
        geometry
    }

    /// Parts of many elements as one mesh around `origin`.
    pub fn merged(parts: &[Part], origin: DVec3, grid: Grid, normals: bool) -> Geometry {
        let piece = |&(placed, range): &Part| {
            let (shape, transform) = (placed.instance.shape(), relative(placed, origin));
            match range {
                Some(range) => Geometry::of_triangles(shape, range, transform, grid, normals),
                None => Geometry::of_polyline(shape.polyline(), transform, grid),
            }
        };
        let mut whole = Geometry::default();
        for (piece, (placed, _)) in parts.par_iter().map(piece).collect::<Vec<_>>().into_iter().zip(parts) {
            let first = whole.positions.len() as u32;
            whole.indices.extend(piece.indices.iter().map(|index| first + index));
            whole.positions.extend(piece.positions);
            whole.normals.extend(piece.normals);
            whole.features.resize(whole.positions.len(), placed.feature);
            whole.rounding = whole.rounding.max(piece.rounding);
        }
        whole
    }

    fn round(&mut self, point: DVec3, grid: Grid) -> [Rounded; 3] {
        let rounded = point.to_array().map(|value| grid.round(value));
        self.rounding = self.rounding.max(point_of(rounded).distance(point));
        rounded
    }

    pub fn bounds(&self) -> Bounds {
        self.positions.iter().copied().map(point_of).collect()
    }
}

fn move_to<T: Copy>(places: &[u32], values: &mut [T]) {
    let earlier = values.to_vec();
    for (value, &place) in earlier.into_iter().zip(places) {
        values[place as usize] = value;
    }
}

fn octahedral(normal: DVec3) -> [i8; 4] {
    let mut encoded = [0; 4];
    encode_filter_oct8(&mut encoded, NORMAL_BITS, &normal.normalize_or(DVec3::Z).as_vec3().extend(0.0).to_array());
    encoded
}

fn relative(placed: &Placed, origin: DVec3) -> DAffine3 {
    DAffine3::from_translation(-origin) * placed.instance.transform()
}

fn scale_of(axes: DMat3) -> DVec3 {
    DVec3::new(axes.x_axis.length(), axes.y_axis.length(), axes.z_axis.length())
}

/// The places of a group's instances, as `EXT_mesh_gpu_instancing` has them.
pub struct Instances {
    /// From the shape's frame to that of the stored mesh, which is centred, and mirrored if the group is.
    pub to_stored: DAffine3,
    /// The most that any of them enlarges the stored mesh.
    pub largest_scale: f64,
    pub translations: Vec<[Rounded; 3]>,
    pub rotations: Vec<[Rounded; 4]>,
    pub scales: Vec<[Rounded; 3]>,
    /// The furthest that rounding these can have moved a point.
    pub rounding: f64,
}

impl Instances {
    pub fn of(group: &[&Placed], origin: DVec3, grid: Grid) -> Instances {
        let (first, bounds) = (&group[0].instance, group[0].instance.shape().bounds());
        let mirror = DVec3::new(if first.is_mirrored() { -1.0 } else { 1.0 }, 1.0, 1.0);
        let to_stored = DAffine3::from_scale(mirror) * DAffine3::from_translation(-bounds.center());
        let scales = group.iter().map(|placed| scale_of(placed.instance.transform().matrix3).max_element());
        let (largest_scale, radius) = (scales.fold(0.0, f64::max), bounds.size().length() / 2.0);
        let step = grid.step() / TRANSFORM_FINENESS;
        let lengths = Grid::at_most(step);
        let factors = Grid::at_most((step / (radius * largest_scale.max(1.0))).min(COARSEST_FACTOR_STEP));
        let (translations, rotations, scales) = Default::default();
        let mut all = Instances { to_stored, largest_scale, translations, rotations, scales, rounding: 0.0 };
        for placed in group {
            all.add(relative(placed, origin) * to_stored.inverse(), radius, lengths, factors);
        }
        all
    }

    fn add(&mut self, place: DAffine3, radius: f64, lengths: Grid, factors: Grid) {
        let scale = scale_of(place.matrix3);
        let rotation = DQuat::from_mat3(&(place.matrix3 * DMat3::from_diagonal(scale.recip()))).normalize();
        let translation = place.translation.to_array().map(|value| lengths.round(value));
        let rotation = rotation.to_array().map(|value| factors.round(value));
        let scale = scale.to_array().map(|value| factors.round(value));
        let turn = DMat3::from_quat(DQuat::from_array(rotation.map(Rounded::value)));
        let slip = scale_of(turn * DMat3::from_diagonal(point_of(scale)) - place.matrix3).length() * radius;
        self.rounding = self.rounding.max(slip + point_of(translation).distance(place.translation));
        self.translations.push(translation);
        self.rotations.push(rotation);
        self.scales.push(scale);
    }

    pub fn is_scaled(&self) -> bool {
        self.scales.iter().any(|&scale| point_of(scale) != DVec3::ONE)
    }
}
