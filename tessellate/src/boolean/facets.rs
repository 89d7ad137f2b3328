//! A mesh seen as flat polygons, so that cuts meet its true edges and not the diagonals of its triangles.

use std::ops::Range;

use glam::DVec3;

use crate::mesh::edges::{Triangle, cancel, sides};
use crate::mesh::{Bounds, Mesh};

#[derive(Clone, Copy)]
pub(crate) struct Plane {
    pub point: DVec3,
    /// Unit, or zero for a facet with no area.
    pub normal: DVec3,
}

impl Plane {
    #[inline(always)]
    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.normal)
    }

    /// The lowest and the highest of some points' heights.
    #[inline(always)]
    pub fn height_range(&self, points: impl Iterator<Item = DVec3>) -> [f64; 2] {
        // `min` and `max` would take several times as long, for their care about NaN.
        points.map(|point| self.height(point)).fold([f64::MAX, f64::MIN], |[low, high], height| {
            [if height < low { height } else { low }, if height > high { height } else { high }]
        })
    }

    /// The height, or exactly zero within `snap` of the plane.
    #[inline(always)]
    pub fn snapped_height(&self, point: DVec3, snap: f64) -> f64 {
        let height = self.height(point);
        if height.abs() <= snap { 0.0 } else { height }
    }

    #[inline(always)]
    pub fn meets(&self, bounds: &Bounds, snap: f64) -> bool {
        self.height((bounds.min + bounds.max) * 0.5).abs()
            <= (bounds.max - bounds.min).dot(self.normal.abs()) * 0.5 + snap
    }
}

/// Where the edge between two points at these heights meets the plane. The same for either order of the ends.
#[inline]
pub(crate) fn crossing(a: (DVec3, f64), b: (DVec3, f64)) -> DVec3 {
    let (near, far) = if (a.1.abs(), a.1) < (b.1.abs(), b.1) { (a, b) } else { (b, a) };
    near.0 + (far.0 - near.0) * (near.1 / (near.1 - far.1))
}

pub(crate) struct Facet {
    pub plane: Plane,
    /// Twice the area.
    pub size: f64,
    pub bounds: Bounds,
    pub surface: u32,
    triangles: Range<usize>,
    edges: Range<usize>,
}

pub(crate) struct Facets {
    pub list: Vec<Facet>,
    triangles: Vec<Triangle>,
    edges: Vec<[u32; 2]>,
}

impl Facets {
    /// A facet is a run of one surface's triangles that lie in one plane, to within a part of `snap`.
    pub fn new(mesh: &Mesh, snap: f64) -> Facets {
        let mut tagged: Vec<(u32, Triangle)> =
            mesh.surfaces.iter().copied().zip(mesh.triangles.iter().copied()).collect();
        tagged.sort_by_key(|entry| entry.0);
        let triangles = tagged.iter().map(|entry| entry.1).collect();
        let mut facets = Facets {
            list: Vec::with_capacity(mesh.appearances.len()),
            triangles,
            edges: Vec::with_capacity(2 * tagged.len()),
        };
        let mut start = 0;
        for group in tagged.chunk_by(|a, b| a.0 == b.0) {
            let (surface, end) = (group[0].0, start + group.len());
            let smooth = mesh.appearances[surface as usize].is_smooth();
            if smooth || !facets.add_if_flat(mesh, start..end, surface, snap / 2.0) {
                facets.add_runs(mesh, start..end, surface, snap / 1000.0);
            }
            start = end;
        }
        facets
    }

    pub fn triangles(&self, facet: &Facet) -> &[Triangle] {
        &self.triangles[facet.triangles.clone()]
    }

    /// The edges that bound a facet, in no order.
    #[inline]
    pub fn edges(&self, facet: &Facet) -> &[[u32; 2]] {
        &self.edges[facet.edges.clone()]
    }

    fn add_if_flat(&mut self, mesh: &Mesh, range: Range<usize>, surface: u32, slack: f64) -> bool {
        let triangles = &self.triangles[range.clone()];
        let area: DVec3 = triangles.iter().map(|&triangle| mesh.area_vector(triangle)).sum();
        let (point, size) = (mesh.positions[triangles[0][0] as usize], area.length());
        let plane = Plane { point, normal: area.normalize_or_zero() };
        let corners = || triangles.as_flattened().iter().map(|&index| mesh.positions[index as usize]);
        if triangles.len() > 1 && (size == 0.0 || corners().any(|corner| plane.height(corner).abs() > slack)) {
            return false;
        }
        let first_edge = self.edges.len();
        self.edges.extend(triangles.iter().copied().flat_map(sides));
        if triangles.len() > 1 {
            cancel(&mut self.edges, first_edge);
        }
        self.list.push(Facet {
            plane,
            size,
            bounds: corners().collect(),
            surface,
            triangles: range,
            edges: first_edge..self.edges.len(),
        });
        true
    }

    fn add_runs(&mut self, mesh: &Mesh, Range { mut start, end }: Range<usize>, surface: u32, slack: f64) {
        while start < end {
            let first = self.triangles[start];
            let plane =
                Plane { point: mesh.positions[first[0] as usize], normal: mesh.area_vector(first).normalize_or_zero() };
            let in_plane = |&triangle: &Triangle| {
                mesh.corners(triangle).iter().all(|&corner| plane.height(corner).abs() <= slack)
                    && mesh.area_vector(triangle).dot(plane.normal) > 0.0
            };
            let next =
                start + 1 + self.triangles[start + 1..end].iter().take_while(|triangle| in_plane(triangle)).count();
            self.add_if_flat(mesh, start..next, surface, f64::INFINITY);
            start = next;
        }
    }
}

/// Pairs the points where a facet's edges go down through a plane with those where they come up, in their
/// order along `direction`. Each pair bounds the solid's section, which lies on its left as seen from above.
#[inline]
pub(crate) fn pair_up<T>(downs: &mut [T], ups: &mut [T], direction: DVec3, position: impl Fn(&T) -> DVec3) {
    if downs.len() > 1 {
        let order = |a: &T, b: &T| position(a).dot(direction).total_cmp(&position(b).dot(direction));
        downs.sort_by(order);
        ups.sort_by(order);
    }
}
