//! Grows and shakes solids a little, so that whatever touched overlaps, and nothing lines up.

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::math;
use rayon::prelude::*;

use crate::mesh::box_tree::BoxTree;
use crate::mesh::half_edges::{ends, fan, make_manifold};
use crate::mesh::rounding::unit_noise;
use crate::mesh::{Bounds, Mesh};

/// As shares of the snap distance: the least that a solid grows, and how much more it may.
const GROWTH: f64 = 0.55;
const GROWTH_SPREAD: f64 = 0.25;
/// A triangle with a corner that has gone out by less than this share has not grown.
const LEAST_GROWTH: f64 = 0.02;
/// How far a point is shaken, as a share of the snap distance. It is far less than most solids differ in growth, so
/// that flush faces do not weave through each other, and far more than the rounding of f64.
const SHAKE: f64 = 1.0 / 256.0;
/// The most times its growth that the tip of a sharp corner moves.
const SHARPEST: f64 = 4.0;
/// Multiples of this, taken modulo 1, keep as far apart as any can.
const GOLDEN: f64 = 0.618_033_988_749_895;
/// Points or triangles in one task.
pub(super) const PER_TASK: usize = 2048;

/// Shells as one manifold.
pub(super) struct Grown {
    /// With its points where they were, but for a shift to near the origin.
    pub mesh: Mesh,
    /// Where those points have gone.
    pub points: Vec<DVec3>,
    pub twins: Vec<u32>,
    /// How many of the points are the shells' own.
    pub own_points: usize,
    /// The first triangle of each shell.
    pub starts: Vec<u32>,
    /// Of the grown triangles.
    pub tree: BoxTree,
    /// The farthest that a point has gone.
    pub reach: f64,
}

impl Grown {
    /// Each shell must be a connected manifold.
    pub fn new<'a>(shells: impl Iterator<Item = &'a Mesh>, origin: DVec3, snap: f64, seed: u64) -> Grown {
        let (mut mesh, mut starts, mut growths) = (Mesh::default(), Vec::new(), Vec::new());
        for shell in shells {
            starts.push(mesh.triangles.len() as u32);
            mesh.append(shell.clone());
            let rank = ((starts.len() as u64 * seed) as f64 * GOLDEN).fract();
            growths.resize(mesh.positions.len(), snap * (GROWTH + GROWTH_SPREAD * rank));
        }
        mesh.transform(DAffine3::from_translation(-origin));
        let mut twins = make_manifold(&mut mesh);
        debug_assert_eq!(growths.len(), mesh.positions.len());
        let mut leaving = vec![0; mesh.positions.len()];
        (0..twins.len() as u32).for_each(|half_edge| leaving[ends(&mesh, half_edge)[0] as usize] = half_edge);
        // The normal of a triangle that is thinner than the shaking means nothing.
        let normal = |&triangle: &[u32; 3]| {
            let ([a, b, c], (normal, size)) =
                (mesh.corners(triangle), mesh.area_vector(triangle).normalize_and_length());
            if size * size > math::square(snap * SHAKE) * (a.distance_squared(b) + a.distance_squared(c)) {
                normal
            } else {
                DVec3::ZERO
            }
        };
        let normals: Vec<DVec3> = mesh.triangles.par_iter().with_min_len(PER_TASK).map(normal).collect();
        let moved = |point: usize| {
            let step = outward_step(fan(&twins, leaving[point]).map(|half_edge| normals[half_edge as usize / 3]));
            mesh.positions[point] + step * growths[point] + unit_noise(seed << 32 | point as u64) * snap * SHAKE
        };
        let mut points: Vec<DVec3> =
            (0..mesh.positions.len()).into_par_iter().with_min_len(PER_TASK).map(moved).collect();
        let lags = |index: usize| {
            let gain = |&point: &u32| (points[point as usize] - mesh.positions[point as usize]).dot(normals[index]);
            normals[index] != DVec3::ZERO && mesh.triangles[index].iter().any(|point| gain(point) < snap * LEAST_GROWTH)
        };
        let lagging: Vec<usize> = (0..mesh.triangles.len()).filter(|&index| lags(index)).collect();
        if !lagging.is_empty() {
            let rises = lagging
                .iter()
                .map(|&index| (index, (normals[index] + unit_noise(seed << 32 ^ !index as u64) * SHAKE) * snap));
            raise_centres(&mut mesh, &mut points, rises);
            starts
                .iter_mut()
                .for_each(|start| *start += 2 * lagging.partition_point(|&index| index < *start as usize) as u32);
            twins = make_manifold(&mut mesh);
        }
        let tree = BoxTree::new(
            mesh.triangles
                .iter()
                .map(|triangle| triangle.iter().map(|&point| points[point as usize]).collect::<Bounds>()),
        );
        Grown { mesh, points, twins, own_points: growths.len(), starts, tree, reach: snap * SHARPEST }
    }

    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.mesh.triangles[triangle as usize].map(|point| self.points[point as usize])
    }

    /// Twice the grown triangle's area, along its normal.
    pub fn area_vector(&self, triangle: u32) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    pub fn shell_of(&self, triangle: u32) -> usize {
        self.starts.partition_point(|&start| start <= triangle) - 1
    }
}

/// Splits triangles, given in order, at their centres, and raises each centre by a vector.
///
/// Where a solid lies against itself, a corner has faces that look both ways, and no step takes it out of all of them.
/// The centres can still go, and close the crack.
fn raise_centres(mesh: &mut Mesh, points: &mut Vec<DVec3>, rises: impl Iterator<Item = (usize, DVec3)>) {
    let (triangles, surfaces) = (std::mem::take(&mut mesh.triangles), std::mem::take(&mut mesh.surfaces));
    let mut rises = rises.peekable();
    for (index, (triangle @ [a, b, c], surface)) in triangles.into_iter().zip(surfaces).enumerate() {
        match rises.next_if(|rise| rise.0 == index) {
            Some((_, rise)) => {
                let centre = mesh.add_point(mesh.corners(triangle).iter().sum::<DVec3>() / 3.0);
                points.push(triangle.map(|point| points[point as usize]).iter().sum::<DVec3>() / 3.0 + rise);
                mesh.triangles.extend([[a, b, centre], [b, c, centre], [c, a, centre]]);
            }
            None => mesh.triangles.push(triangle),
        }
        mesh.assign_surface(surface);
    }
}

/// The step that takes a point one unit out of each of its faces' planes: by least squares, which is exact for up to
/// three planes, and then pushed out of any plane that it is still short of.
fn outward_step(normals: impl Iterator<Item = DVec3> + Clone) -> DVec3 {
    /// Keeps the step from sliding along a flat face or a straight edge.
    const STIFFNESS: f64 = 1e-3;
    /// A step that goes this share of the way is far enough.
    const ENOUGH: f64 = 0.95;
    const PUSHES: usize = 4;
    let (mut spread, mut sum) = (DMat3::IDENTITY * STIFFNESS, DVec3::ZERO);
    for normal in normals.clone() {
        spread += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        sum += normal;
    }
    let mut step = spread.inverse() * sum;
    for _ in 0..PUSHES {
        let before = step;
        for normal in normals.clone() {
            if normal.dot(step) < ENOUGH {
                step += normal * (1.0 - normal.dot(step));
            }
        }
        if step == before {
            break;
        }
    }
    // Faces that look against each other cannot both gain. Neither shall lose.
    for normal in normals {
        step -= normal * normal.dot(step).min(0.0);
    }
    step.clamp_length_max(SHARPEST)
}
