//! The triangle mesh and its measures.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::Colour;

use crate::edges::{Triangle, triangle_fingerprint};
use crate::{Bounds, weld};

/// Triangles over shared f64 points, anticlockwise as seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) triangles: Vec<Triangle>,
    /// For each triangle, the index in `looks` of the surface that it is part of.
    pub(crate) surfaces: Vec<u32>,
    pub(crate) looks: Vec<Look>,
}

/// How one surface is shaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Look {
    pub colour: Option<Colour>,
    pub smooth: bool,
}

impl Mesh {
    /// The points, in metres.
    pub fn positions(&self) -> &[DVec3] {
        &self.positions
    }

    /// Three indices into the positions for each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The colour of a triangle, where one was given.
    pub fn colour(&self, triangle: usize) -> Option<Colour> {
        self.looks[*self.surfaces.get(triangle)? as usize].colour
    }

    /// Whether it has no triangle.
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Whether every edge is walked as often one way as the other.
    pub fn is_closed(&self) -> bool {
        triangle_fingerprint(&self.triangles) == 0
    }

    /// The volume in cubic metres. It means nothing unless the mesh is closed.
    pub fn volume(&self) -> f64 {
        let origin = self.positions.first().copied().unwrap_or_default();
        self.triangles.iter().map(|&triangle| self.cone_volume(triangle, origin)).sum::<f64>() / 6.0 + 0.0
    }

    /// The area in square metres.
    pub fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).length()).sum::<f64>() / 2.0 + 0.0
    }

    /// The box around its points.
    pub fn bounds(&self) -> Bounds {
        self.positions.iter().copied().collect()
    }

    /// Moves, turns, scales or mirrors the mesh. It keeps facing outward.
    pub fn transform(&mut self, by: DAffine3) {
        self.positions.iter_mut().for_each(|point| *point = by.transform_point3(*point));
        if by.matrix3.determinant() < 0.0 {
            self.flip();
        }
    }

    /// Adds another mesh's triangles, without uniting the two.
    pub fn append(&mut self, other: Mesh) {
        if self.positions.is_empty() {
            *self = other;
            return;
        }
        let (first_point, first_look) = self.adopt_points_and_looks(&other);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + first_point)));
        self.surfaces.extend(other.surfaces.iter().map(|surface| surface + first_look));
    }

    /// Each triangle's surface, and how each surface is shaded.
    #[doc(hidden)]
    pub fn shading(&self) -> (&[u32], &[Look]) {
        (&self.surfaces, &self.looks)
    }

    /// Twice the triangle's area, along its normal.
    #[doc(hidden)]
    #[inline(always)]
    pub fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    /// Six times the signed volume between a triangle and a point.
    #[inline(always)]
    pub(crate) fn cone_volume(&self, triangle: Triangle, apex: DVec3) -> f64 {
        (self.positions[triangle[0] as usize] - apex).dot(self.area_vector(triangle))
    }

    #[inline(always)]
    pub(crate) fn corners(&self, [a, b, c]: Triangle) -> [DVec3; 3] {
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// Copies the points and looks of another mesh, and returns where each start.
    pub(crate) fn adopt_points_and_looks(&mut self, other: &Mesh) -> (u32, u32) {
        let starts = (self.positions.len() as u32, self.looks.len() as u32);
        self.positions.extend_from_slice(&other.positions);
        self.looks.extend_from_slice(&other.looks);
        starts
    }

    pub(crate) fn add_point(&mut self, point: DVec3) -> u32 {
        self.positions.push(point);
        self.positions.len() as u32 - 1
    }

    /// Gives the triangles that have no surface yet this one.
    #[inline]
    pub(crate) fn assign_surface(&mut self, surface: u32) {
        self.surfaces.resize(self.triangles.len(), surface);
    }

    /// Makes a new surface of the triangles that have none yet.
    #[inline]
    pub(crate) fn end_surface(&mut self, look: Look) {
        self.assign_surface(self.looks.len() as u32);
        self.looks.push(look);
    }

    /// Gives a colour to the surfaces that have none.
    pub(crate) fn paint(&mut self, colour: Option<Colour>) {
        if colour.is_some() {
            self.looks.iter_mut().for_each(|look| look.colour = look.colour.or(colour));
        }
    }

    pub(crate) fn flip(&mut self) {
        self.flip_from(0);
    }

    pub(crate) fn flip_from(&mut self, first: usize) {
        self.triangles[first..].iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    /// Keeps the triangles that `keep` accepts, given each one's index; it may change them.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize, &mut Triangle) -> bool) {
        let mut kept = 0;
        for index in 0..self.triangles.len() {
            let mut triangle = self.triangles[index];
            if keep(index, &mut triangle) {
                (self.triangles[kept], self.surfaces[kept]) = (triangle, self.surfaces[index]);
                kept += 1;
            }
        }
        self.triangles.truncate(kept);
        self.surfaces.truncate(kept);
    }

    /// Merges the points within `reach` of each other, and drops the triangles that collapse. A closed mesh stays so.
    pub(crate) fn weld(&mut self, reach: f64) {
        self.merge(&weld::clusters(self.positions.len(), |index| self.positions[index], reach));
    }

    /// Like [`Mesh::weld`], in linear time, for points that are the same but for the rounding of a transform.
    pub(crate) fn weld_repeats(&mut self) {
        self.merge(&weld::repeats(&self.positions));
    }

    fn merge(&mut self, leaders: &[u32]) {
        if leaders.iter().zip(0..).any(|(&leader, index)| leader != index) {
            self.retain(|_, triangle| {
                let [a, b, c] = triangle.map(|index| leaders[index as usize]);
                *triangle = [a, b, c];
                a != b && b != c && c != a
            });
        }
        self.drop_unused_points();
    }

    /// Keeps the order of the points that remain.
    pub(crate) fn drop_unused_points(&mut self) {
        let mut renamed = vec![0_u32; self.positions.len()];
        self.triangles.as_flattened().iter().for_each(|&index| renamed[index as usize] = 1);
        if !renamed.contains(&0) {
            return;
        }
        let mut kept = 0;
        for (index, name) in renamed.iter_mut().enumerate() {
            self.positions[kept as usize] = self.positions[index];
            kept += std::mem::replace(name, kept);
        }
        self.positions.truncate(kept as usize);
        self.triangles.as_flattened_mut().iter_mut().for_each(|index| *index = renamed[*index as usize]);
    }
}
