//! The triangle mesh and its measures.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::Colour;

use super::bounds::Bounds;
use super::edges::{Triangle, boundary, triangle_fingerprint};
use super::weld;

/// Triangles over shared f64 points, anticlockwise as seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) triangles: Vec<Triangle>,
    /// For each triangle, the index in `appearances` of the surface that it is part of.
    pub(crate) surfaces: Vec<u32>,
    pub(crate) appearances: Vec<Appearance>,
}

/// How one surface is shaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Appearance {
    /// `None` where it takes the colour of its instance.
    pub colour: Option<Colour>,
    /// Its triangles stand for a curved surface.
    pub smooth: bool,
}

/// The sum of nothing is 0 here. `Iterator::sum` gives -0, which a report would print with its sign.
fn sum(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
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
        self.appearances[*self.surfaces.get(triangle)? as usize].colour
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
        sum(self.triangles.iter().map(|&triangle| self.cone_volume(triangle, origin))) / 6.0
    }

    /// The area in square metres.
    pub fn area(&self) -> f64 {
        sum(self.triangles.iter().map(|&triangle| self.area_vector(triangle).length())) / 2.0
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
        let (first_point, first_appearance) = self.adopt_points_and_appearances(&other);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + first_point)));
        self.surfaces.extend(other.surfaces.iter().map(|surface| surface + first_appearance));
    }

    /// Each triangle's surface, and how each surface is shaded.
    #[doc(hidden)]
    pub fn shading(&self) -> (&[u32], &[Appearance]) {
        (&self.surfaces, &self.appearances)
    }

    /// Twice the triangle's area, along its normal.
    #[doc(hidden)]
    #[inline(always)]
    pub fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    /// The edges that no other cancels, each as often as it is left over.
    pub(crate) fn open_edges(&self) -> Vec<[u32; 2]> {
        boundary(&self.triangles, self.positions.len())
    }

    /// Whether each triangle has a surface, and every index has something to point at. Debug builds check it.
    pub(crate) fn is_well_formed(&self) -> bool {
        self.surfaces.len() == self.triangles.len()
            && self.surfaces.iter().all(|&surface| (surface as usize) < self.appearances.len())
            && self.triangles.as_flattened().iter().all(|&point| (point as usize) < self.positions.len())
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

    /// Copies the points and appearances of another mesh, and returns where each start.
    pub(crate) fn adopt_points_and_appearances(&mut self, other: &Mesh) -> (u32, u32) {
        let starts = (self.positions.len() as u32, self.appearances.len() as u32);
        self.positions.extend_from_slice(&other.positions);
        self.appearances.extend_from_slice(&other.appearances);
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
    pub(crate) fn end_surface(&mut self, appearance: Appearance) {
        self.assign_surface(self.appearances.len() as u32);
        self.appearances.push(appearance);
    }

    /// Gives a colour to the surfaces that have none.
    pub(crate) fn paint(&mut self, colour: Option<Colour>) {
        if colour.is_some() {
            self.appearances.iter_mut().for_each(|appearance| appearance.colour = appearance.colour.or(colour));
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
            let is_used = *name;
            *name = kept;
            kept += is_used;
        }
        self.positions.truncate(kept as usize);
        self.triangles.as_flattened_mut().iter_mut().for_each(|index| *index = renamed[*index as usize]);
    }
}
