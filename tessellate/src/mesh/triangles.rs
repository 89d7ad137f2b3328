//! The triangle mesh and its measures.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, FacetedShell, SolidTree};
use ifcmesh_kernel::{Colour, ShapeError, Solid};

use super::appearance::{Appearance, Shading, StatedNormals};
use super::bounds::Bounds;
use super::edges::{Triangle, boundary, triangle_fingerprint};
use super::parts::in_parts;
use super::weld;

/// Triangles over shared f64 points, anticlockwise as seen from outside.
///
/// ```
/// use glam::DVec3;
/// use ifcmesh_tessellate::{Mesh, Mesher};
///
/// let corners = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
/// let tetrahedron = Mesh::new(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// assert!(tetrahedron.is_closed() && (tetrahedron.volume() - 1.0 / 6.0).abs() < 1e-12);
///
/// let upper_half = ifcmesh_kernel::Solid::half_space(DVec3::Z / 2.0, DVec3::NEG_Z)?;
/// let stump = Mesher::default().mesh(&tetrahedron.to_solid()?.difference(upper_half))?;
/// assert!((stump.volume() - 7.0 / 48.0).abs() < 1e-12);
/// # Ok::<(), ifcmesh_kernel::ShapeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) triangles: Vec<Triangle>,
    /// For each triangle, the index in `appearances` of the surface that it is part of.
    pub(crate) surfaces: Vec<u32>,
    pub(crate) appearances: Vec<Appearance>,
    pub(crate) stated_normals: Vec<StatedNormals>,
}

/// The sum of nothing is 0 here. `Iterator::sum` gives -0, which a report would print with its sign.
fn sum(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
}

impl Mesh {
    /// A mesh of flat triangles with no colour. Fails where a point is not finite, or an index is out of range.
    /// A triangle that names one point twice is dropped.
    pub fn new(positions: Vec<DVec3>, mut triangles: Vec<[u32; 3]>) -> Result<Mesh, ShapeError> {
        ifcmesh_kernel::raw::check_indexed_points(&positions, triangles.as_flattened())?;
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);
        let (surfaces, appearances) =
            ((0..triangles.len() as u32).collect(), vec![Appearance::default(); triangles.len()]);
        Ok(Mesh { positions, triangles, surfaces, appearances, stated_normals: Vec::new() })
    }

    /// These triangles and their colours as a shape that can cut or be cut.
    pub fn to_solid(&self) -> Result<Solid, ShapeError> {
        let mut shell = FacetedShell::new(self.positions.clone());
        for triangle in &self.triangles {
            shell.corners.extend(triangle);
            shell.end_loop();
            shell.end_face();
        }
        shell.colours = (0..self.triangles.len()).map(|triangle| self.colour(triangle)).collect();
        Solid::shells(vec![shell])
    }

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
        self.volume_under(&self.triangles)
    }

    /// The signed volume between some triangles and the first point.
    fn volume_under(&self, triangles: &[Triangle]) -> f64 {
        let origin = self.positions.first().copied().unwrap_or_default();
        sum(triangles.iter().map(|&triangle| self.cone_volume(triangle, origin))) / 6.0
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
        if !self.stated_normals.is_empty() {
            let for_normals = by.matrix3.inverse().transpose();
            self.stated_normals.iter_mut().for_each(|stated| stated.transform(&by, &for_normals));
        }
        if by.matrix3.determinant() < 0.0 {
            self.flip();
        }
    }

    /// Adds another mesh's triangles, without uniting the two.
    pub fn append(&mut self, other: Mesh) {
        if self.positions.is_empty() && self.positions.capacity() <= other.positions.len() {
            *self = other;
            return;
        }
        let (first_point, first_appearance) = self.adopt_points_and_appearances(&other);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + first_point)));
        self.surfaces.extend(other.surfaces.iter().map(|surface| surface + first_appearance));
    }

    /// Twice the triangle's area, along its normal.
    #[inline(always)]
    pub(crate) fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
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
        let first_point = self.positions.len() as u32;
        self.positions.extend_from_slice(&other.positions);
        (first_point, self.adopt_appearances(other))
    }

    /// Copies the appearances of another mesh, and returns where they start.
    pub(crate) fn adopt_appearances(&mut self, other: &Mesh) -> u32 {
        let (first, stated) = (self.appearances.len() as u32, self.stated_normals.len());
        self.appearances.extend(other.appearances.iter().map(|appearance| appearance.after(stated)));
        self.stated_normals.extend_from_slice(&other.stated_normals);
        first
    }

    /// Copies the appearance of one surface of another mesh, and returns its index here.
    pub(crate) fn adopt_appearance(&mut self, other: &Mesh, surface: u32) -> u32 {
        let mut appearance = other.appearances[surface as usize];
        if let Shading::Stated(index) = &mut appearance.shading {
            self.stated_normals.push(other.stated_normals[*index as usize]);
            *index = self.stated_normals.len() as u32 - 1;
        }
        self.appearances.push(appearance);
        self.appearances.len() as u32 - 1
    }

    /// Whether a closed mesh is on average thinner than a micrometre.
    pub(crate) fn has_no_volume(&self) -> bool {
        let volume = in_parts(&self.triangles, |part| self.volume_under(part), |a, b| a + b).abs();
        // The box spares nearly all meshes the roots of their area.
        let bounds = in_parts(&self.positions, |part| part.iter().copied().collect(), Bounds::union);
        volume < COINCIDENT * bounds.size().length_squared() && volume < COINCIDENT * self.area() / 2.0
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
        self.drop_unused_points();
    }

    /// Like [`Mesh::weld`], in linear time, for points that are the same but for the rounding of a transform.
    /// Where none repeat, the mesh stays as it is.
    pub(crate) fn weld_repeats(&mut self) {
        if self.merge(&weld::repeats(&self.positions)) {
            self.drop_unused_points();
        }
    }

    /// Returns whether any point merged with another.
    fn merge(&mut self, leaders: &[u32]) -> bool {
        let any = leaders.iter().zip(0..).any(|(&leader, index)| leader != index);
        if any {
            self.retain(|_, triangle| {
                let [a, b, c] = triangle.map(|index| leaders[index as usize]);
                *triangle = [a, b, c];
                a != b && b != c && c != a
            });
        }
        any
    }

    /// Keeps the order of the points that remain.
    pub(crate) fn drop_unused_points(&mut self) {
        let mut is_used = vec![false; self.positions.len()];
        self.triangles.as_flattened().iter().for_each(|&index| is_used[index as usize] = true);
        if !is_used.contains(&false) {
            return;
        }
        let (mut renamed, mut kept) = (vec![0; is_used.len()], 0);
        for (index, name) in renamed.iter_mut().enumerate() {
            self.positions[kept as usize] = self.positions[index];
            *name = kept;
            kept += u32::from(is_used[index]);
        }
        self.positions.truncate(kept as usize);
        self.triangles.as_flattened_mut().iter_mut().for_each(|index| *index = renamed[*index as usize]);
    }
}
