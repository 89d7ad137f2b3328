//! Triangulates flat faces so that the triangles' boundary is exactly the face's, edge for edge.

use glam::{DVec2, DVec3};
use i_triangle::i_overlay::core::fill_rule::FillRule;
use i_triangle::i_overlay::core::overlay::IntOverlayOptions;
use i_triangle::i_overlay::i_float::int::point::IntPoint;
use i_triangle::int::triangulation::IntTriangulation;
use i_triangle::int::triangulator::IntTriangulator;
use i_triangle::int::validation::Validation;

use super::polygon::{Projection, is_convex, signed_area};
use crate::epsilon::ROUNDING;
use crate::mesh::Mesh;
use crate::mesh::edges::{Triangle, cancel, chain, fingerprint, ring_edges, sides, split, triangle_fingerprint};

/// Half the width of the integer grid. Only decisions are taken on it: the points keep their own coordinates.
const GRID: f64 = (1 << 28) as f64;
/// Ear clipping is quadratic, so longer rings go to the sweep-line method.
const LONGEST_EAR_CLIPPED: usize = 96;

type SweepLine = (IntTriangulator<i32, u32>, IntTriangulation<i32, u32>);

/// Buffers that serve one face after another.
#[derive(Default)]
pub(crate) struct Triangulator {
    flat: Vec<DVec2>,
    corners: Vec<u32>,
    ends: Vec<u32>,
    sweep_line: Option<Box<SweepLine>>,
    last_section: Section,
}

/// Rings in the XY plane, with their triangles.
#[derive(Default)]
struct Section {
    mesh: Mesh,
    corners: Vec<u32>,
    ends: Vec<u32>,
}

impl Triangulator {
    /// Fills the region on the left of `edges`, as seen from `normal`. Returns false if they do not form rings.
    pub fn region(&mut self, mesh: &mut Mesh, edges: &mut [[u32; 2]], normal: DVec3) -> bool {
        let (mut corners, mut ends) = (std::mem::take(&mut self.corners), std::mem::take(&mut self.ends));
        corners.clear();
        ends.clear();
        let closed = chain(edges, &mut corners, &mut ends);
        if closed {
            self.rings(mesh, &corners, &ends, normal);
        }
        (self.corners, self.ends) = (corners, ends);
        closed
    }

    /// Fills rings that run anticlockwise about `normal`, less those that run clockwise.
    /// Where rings cross, points are added to the mesh.
    #[inline]
    pub fn rings(&mut self, mesh: &mut Mesh, corners: &[u32], ends: &[u32], normal: DVec3) {
        if corners.len() < 3 {
            return;
        }
        let view = Projection::along(normal);
        self.flat.clear();
        self.flat.extend(corners.iter().map(|&index| view.project(mesh.positions[index as usize]).truncate()));
        if ends.len() == 1 && is_convex(corners.len(), |index| self.flat[index]) {
            mesh.triangles.extend(corners[1..].windows(2).map(|pair| [corners[0], pair[0], pair[1]]));
        } else {
            self.concave(mesh, corners, ends, normal);
        }
    }

    /// The triangles of rings in the XY plane, unless they cross. The last are kept: one beam's section is often
    /// the next one's.
    pub fn section(&mut self, points: &[DVec3], corners: &[u32], ends: &[u32]) -> Option<&[Triangle]> {
        let last = &self.last_section;
        if last.mesh.positions != points || last.corners != corners || last.ends != ends {
            let mut section = std::mem::take(&mut self.last_section);
            points.clone_into(&mut section.mesh.positions);
            corners.clone_into(&mut section.corners);
            ends.clone_into(&mut section.ends);
            section.mesh.triangles.clear();
            self.rings(&mut section.mesh, corners, ends, DVec3::Z);
            if section.mesh.positions.len() > points.len() {
                return None;
            }
            self.last_section = section;
        }
        Some(&self.last_section.mesh.triangles)
    }

    fn concave(&mut self, mesh: &mut Mesh, corners: &[u32], ends: &[u32], normal: DVec3) {
        let (first, origin) = (mesh.triangles.len(), self.flat[0]);
        self.flat.iter_mut().for_each(|point| *point -= origin);
        let wanted = fingerprint(split(corners, ends).flat_map(ring_edges));
        if ends.len() == 1
            && self.clip_ears(corners, &mut mesh.triangles)
            && triangle_fingerprint(&mesh.triangles[first..]) == wanted
        {
            return;
        }
        mesh.triangles.truncate(first);
        self.sweep(mesh, corners, ends, normal);
        if triangle_fingerprint(&mesh.triangles[first..]) != wanted {
            stitch(mesh, first, split(corners, ends).flat_map(ring_edges));
        }
    }

    /// Returns whether the triangles are as many as they should be, and cover the ring once.
    fn clip_ears(&self, ring: &[u32], out: &mut Vec<Triangle>) -> bool {
        if ring.len() > LONGEST_EAR_CLIPPED {
            return false;
        }
        let ears = earcutr::earcut(bytemuck::cast_slice::<DVec2, f64>(&self.flat), &[], 2).unwrap_or_default();
        let mut covered = 0.0;
        for &[a, b, c] in ears.as_chunks::<3>().0 {
            let area = (self.flat[b] - self.flat[a]).perp_dot(self.flat[c] - self.flat[a]);
            covered += area.abs();
            out.push(if area >= 0.0 { [ring[a], ring[b], ring[c]] } else { [ring[a], ring[c], ring[b]] });
        }
        ears.len() == 3 * (ring.len() - 2)
            && covered <= signed_area(ring.len(), |index| self.flat[index]) * (1.0 + ROUNDING)
    }

    fn sweep(&mut self, mesh: &mut Mesh, corners: &[u32], ends: &[u32], normal: DVec3) {
        let reach = self.flat.iter().fold(0.0_f64, |reach, point| reach.max(point.abs().max_element()));
        let scale = GRID / reach;
        if !scale.is_finite() {
            return;
        }
        // Adding the grid's half width first makes the cast round to nearest on both sides of zero.
        let on_grid = |value: f64| (value * scale + (GRID + 0.5)) as i32 - GRID as i32;
        let rings = split(&self.flat, ends)
            .map(|ring| ring.iter().map(|p| IntPoint::new(on_grid(p.x), on_grid(p.y))).collect());
        let shape: Vec<Vec<IntPoint<i32>>> = rings.collect();
        let (triangulator, result) = &mut **self.sweep_line.get_or_insert_with(|| {
            let validation = Validation { fill_rule: FillRule::NonZero, options: IntOverlayOptions::keep_all_points() };
            let mut triangulator = IntTriangulator::new(64, validation, Default::default());
            triangulator.earcut = false;
            Box::new((triangulator, IntTriangulation::default()))
        });
        triangulator.triangulate_shape_into(&shape, result);
        let key = |point: &IntPoint<i32>| u64::from(point.x as u32) << 32 | u64::from(point.y as u32);
        let mut known: Vec<(u64, u32)> = shape.iter().flatten().map(key).zip(corners.iter().copied()).collect();
        known.sort_unstable();
        let view = Projection::along(normal);
        let (origin, normal) = (view.project(mesh.positions[corners[0] as usize]), view.project(normal));
        let mut index_of = |point: &IntPoint<i32>| {
            let at = known.partition_point(|entry| entry.0 < key(point));
            if known.get(at).is_none_or(|entry| entry.0 != key(point)) {
                let arm = DVec2::new(f64::from(point.x), f64::from(point.y)) / scale;
                let rise = if normal.z == 0.0 { 0.0 } else { -arm.dot(normal.truncate()) / normal.z };
                known.insert(at, (key(point), mesh.add_point(view.restore(origin + arm.extend(rise)))));
            }
            known[at].1
        };
        let indices: Vec<u32> = result.points.iter().map(&mut index_of).collect();
        mesh.triangles
            .extend(result.indices.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|k| indices[k as usize])));
    }
}

/// Fills what lies between the triangles from `first` on and the edges that should bound them.
/// That is nothing but slits, where rings touch or overlap, so it is filled with the flattest ears, which have no area.
fn stitch(mesh: &mut Mesh, first: usize, wanted: impl Iterator<Item = [u32; 2]>) {
    /// How far along a slit to look for its flattest ear, which keeps a long one from going quadratic.
    const LOOK_BACK: usize = 64;
    let mut missing: Vec<[u32; 2]> =
        mesh.triangles[first..].iter().flat_map(|&[a, b, c]| sides([a, c, b])).chain(wanted).collect();
    cancel(&mut missing, 0);
    let (mut corners, mut ends) = (Vec::new(), Vec::new());
    chain(&mut missing, &mut corners, &mut ends);
    for mut ring in split(&corners, &ends).map(<[u32]>::to_vec) {
        while ring.len() >= 3 {
            let ear = |tip: usize| [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
            let size = |tip: usize| mesh.area_vector(ear(tip)).length_squared();
            let tips = ring.len().saturating_sub(LOOK_BACK)..ring.len();
            let tip = tips.min_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
            let [a, b, c] = ear(tip);
            mesh.triangles.extend((a != b && b != c && c != a).then_some([a, b, c]));
            ring.remove(tip);
        }
    }
}
