//! The triangles that can show in a band of rows, projected into samples.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::camera::Camera;
use super::surface::Surface;
use crate::{Bounds, Colour, Instance};

/// Half the width, in samples, of a line or dot.
pub const PEN: f32 = 4.0;
/// Rows of samples that share one list of triangles.
const STRIP_ROWS: usize = 8;

pub struct Triangle {
    /// From the top down.
    pub corners: [Vec2; 3],
    pub surface: u32,
}

pub struct Band {
    rows: Range<usize>,
    pub surfaces: Vec<Surface>,
    triangles: Vec<Triangle>,
    /// For each strip of rows, its opaque triangles and its see-through ones, in the order of their instances.
    strips: Vec<[Vec<u32>; 2]>,
}

/// The samples from `low` to `high`, both included. The casts stand in for `ceil` and `floor`, which are library calls
/// on the oldest x86-64 processors.
#[inline]
pub fn samples_between(low: f32, high: f32) -> Range<usize> {
    let first = low as u32;
    first as usize + usize::from((first as f32) < low)..(high + 1.0) as u32 as usize
}

impl Band {
    pub fn new(rows: Range<usize>) -> Band {
        let strips = vec![Default::default(); rows.len().div_ceil(STRIP_ROWS)];
        Band { rows, surfaces: vec![Surface::backdrop()], triangles: Vec::new(), strips }
    }

    pub fn meets(&self, seen: &Bounds) -> bool {
        seen.max().y as f32 + PEN >= self.rows.start as f32 && seen.min().y as f32 - PEN <= self.rows.end as f32
    }

    /// The triangles that may reach a row: the opaque ones for layer 0, and the others for layer 1.
    pub fn near(&self, y: usize, layer: usize) -> impl Iterator<Item = &Triangle> {
        self.strips[(y - self.rows.start) / STRIP_ROWS][layer].iter().map(|&index| &self.triangles[index as usize])
    }

    pub fn add_triangles(&mut self, camera: &Camera, instance: &Instance, number: u32) {
        let (buffers, view) = (instance.shape().buffers(), camera.view * instance.transform());
        let project = |&point: &[f32; 3]| view.transform_point3(Vec3::from(point).as_dvec3()).as_vec3();
        let points: Vec<Vec3> = buffers.positions().iter().map(project).collect();
        let turn = (view.matrix3.inverse().transpose() * view.matrix3.x_axis.length()).as_mat3();
        let hides_back = hides_its_back(instance);
        let handedness = view.matrix3.determinant().signum() as f32;
        for range in buffers.ranges() {
            let colour = range.colour.unwrap_or(instance.colour());
            for &[a, b, c] in buffers.indices()[range.indices.start as usize..range.indices.end as usize].as_chunks().0
            {
                let corners = [points[a as usize], points[b as usize], points[c as usize]];
                if !hides_back || handedness * doubled_area(corners) > 0.0 {
                    let normals = || [a, b, c].map(|vertex| turn * Vec3::from(buffers.normals()[vertex as usize]));
                    self.add(number, colour, corners, normals);
                }
            }
        }
    }

    /// Adds a line through points of an instance's frame; one point gives a dot.
    pub fn add_line(&mut self, camera: &Camera, instance: &Instance, number: u32, points: &[DVec3]) {
        let view = camera.view * instance.transform();
        let points: Vec<Vec3> = points.iter().map(|&point| view.transform_point3(point).as_vec3()).collect();
        let [red, green, blue, _] = instance.colour().bytes();
        let colour = Colour::from_bytes([red, green, blue, u8::MAX]);
        for (index, &from) in points.iter().enumerate() {
            let to = points[(index + 1).min(points.len() - 1)];
            let along = (to - from).truncate().normalize_or(Vec2::X) * PEN;
            let (along, across) = (along.extend(0.0), along.perp().extend(0.0));
            let [a, b, c, d] = [from - along - across, to + along - across, to + along + across, from - along + across];
            for corners in [[a, b, c], [a, c, d]] {
                self.add(number, colour, corners, || [Vec3::Z; 3]);
            }
        }
    }

    /// Leaves out a triangle whose box holds no sample of the band, as most of a large model's do not.
    #[inline]
    fn add(&mut self, number: u32, colour: Colour, corners: [Vec3; 3], normals: impl Fn() -> [Vec3; 3]) {
        let [a, b, c] = corners;
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let rows = samples_between(low.y, high.y);
        let rows = rows.start.max(self.rows.start)..rows.end.min(self.rows.end);
        if rows.is_empty() || samples_between(low.x, high.x).is_empty() || doubled_area(corners) == 0.0 {
            return;
        }
        let normals = normals();
        if !self.surfaces.last_mut().is_some_and(|last| last.extend(number, colour, corners, normals)) {
            self.surfaces.push(Surface::new(number, colour, corners, normals));
        }
        let (index, surface) = (self.triangles.len() as u32, self.surfaces.len() - 1);
        let layer = usize::from(!self.surfaces[surface].is_opaque());
        let [first, last] = [rows.start, rows.end - 1].map(|row| (row - self.rows.start) / STRIP_ROWS);
        self.strips[first..=last].iter_mut().for_each(|strip| strip[layer].push(index));
        let mut corners = corners.map(Vec3::truncate);
        corners.sort_by(|a, b| a.y.total_cmp(&b.y));
        self.triangles.push(Triangle { corners, surface: surface as u32 });
    }
}

/// A solid's front hides its back, unless it is partly glass. Of glass, only the nearest face is drawn anyway.
fn hides_its_back(instance: &Instance) -> bool {
    let ranges = instance.shape().buffers().ranges();
    let opaque = ranges.iter().filter(|range| range.colour.unwrap_or(instance.colour()).is_opaque()).count();
    instance.shape().is_closed() && (opaque == 0 || opaque == ranges.len())
}

/// In the picture, with a sign for the way round.
#[inline]
fn doubled_area([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).truncate().perp_dot((c - a).truncate())
}
