//! The true distance between mesh and surface, for random splines and sweeps under random transforms.

use std::f64::consts::TAU;

use fastrand::Rng;
use ifcmesh::glam::{DAffine3, DQuat, DVec2, DVec3};
use ifcmesh::shape::{Curve, Guide, Knots, Profile, Solid, Surface};
use ifcmesh::{Mesh, Quality, Status};

use crate::{cases, mesh_with_notes};

/// Points of the true surface that each case measures.
const SAMPLES: usize = 300;

fn vector(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

/// A scale that differs by axis between two turns, which shears. It may mirror, and may lie far away.
fn transform(rng: &mut Rng) -> DAffine3 {
    let turn = |rng: &mut Rng| DAffine3::from_quat(DQuat::from_scaled_axis(vector(rng) * 3.0));
    let scale = (vector(rng) * 1.2).exp() * if rng.bool() { 1.0 } else { -1.0 };
    DAffine3::from_translation(vector(rng) * if rng.bool() { 1.0 } else { 5e6 })
        * turn(rng)
        * DAffine3::from_scale(scale)
        * turn(rng)
}

fn distance_to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a).normalize_or_zero(), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_side = |(from, to): (DVec3, DVec3)| {
        point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)))
    };
    sides.into_iter().map(to_side).fold(f64::INFINITY, f64::min)
}

/// The distance to the mesh, if it is over `limit`.
fn excess(mesh: &Mesh, point: DVec3, limit: f64) -> Option<f64> {
    let corners = || mesh.triangles().iter().map(|triangle| triangle.map(|index| mesh.positions()[index as usize]));
    let is_near = |&[a, b, c]: &[DVec3; 3]| {
        point.clamp(a.min(b).min(c), a.max(b).max(c)).distance_squared(point) <= limit * limit
    };
    let holds = corners().filter(is_near).any(|triangle| distance_to_triangle(point, triangle) <= limit);
    (!holds).then(|| corners().map(|triangle| distance_to_triangle(point, triangle)).fold(f64::INFINITY, f64::min))
}

/// `truth` gives the surface's point at two parameters between 0 and 1.
fn assert_within_tolerance(seed: u64, rng: &mut Rng, solid: Solid, truth: impl Fn(DVec2) -> DVec3) {
    let (by, tolerance) = (transform(rng), 0.004 + 0.02 * rng.f64());
    let quality = Quality::default().tolerance(tolerance).angle(1.0);
    let (mesh, notes) = mesh_with_notes(&solid.transformed(by).unwrap(), quality);
    assert!(notes.iter().all(|note| note.status() == Status::Exact), "seed {seed}: {notes:?}");
    for _ in 0..SAMPLES {
        let at = DVec2::new(rng.f64(), rng.f64());
        let missed = excess(&mesh, by.transform_point3(truth(at)), tolerance);
        assert_eq!(missed.map(|distance| distance / tolerance), None, "seed {seed} at {at}");
    }
}

fn clamped_knots(rng: &mut Rng, degree: usize, points: usize) -> Knots {
    let spans = points - degree;
    let inner = (1..spans).map(|k| (k as f64 + 0.6 * (rng.f64() - 0.5)) / spans as f64);
    Knots::new(degree, vec![0.0; degree + 1].into_iter().chain(inner).chain(vec![1.0; degree + 1]).collect()).unwrap()
}

#[test]
fn random_spline_surfaces_keep_the_tolerance() {
    // The last seeds have edges that stray most away from their middles, creases that cross, and a short crease.
    for seed in (0..cases(40)).chain([68, 138, 1015, 1745]) {
        let rng = &mut Rng::with_seed(seed);
        let (rows, columns, share_raised) = (rng.usize(5..14), rng.usize(5..14), [0.02, 0.1, 1.0][rng.usize(0..3)]);
        let point = |k: usize| {
            let height = if rng.f64() < share_raised { rng.f64() - 0.5 } else { 0.0 };
            DVec3::new((k / columns) as f64, (k % columns) as f64, height) / 2.0
        };
        let points: Vec<DVec3> = (0..rows * columns).map(point).collect();
        let weights: Option<Vec<f64>> = rng.bool().then(|| points.iter().map(|_| 0.7 + 0.6 * rng.f64()).collect());
        let [u, v] = [rows, columns].map(|count| {
            let degree = rng.usize(1..5);
            clamped_knots(rng, degree, count)
        });
        let surface = Surface::spline(u, v, &points, weights.as_deref()).unwrap();
        let patch = Solid::patch(surface.clone(), DVec2::ZERO, DVec2::ONE).unwrap();
        assert_within_tolerance(seed, rng, patch, |uv| surface.point(uv));
    }
}

#[test]
fn one_raised_control_point_shows_wherever_it_lies() {
    let knots = || Knots::new(3, (-3..=13).map(|k| f64::from(k).clamp(0.0, 10.0)).collect()).unwrap();
    for raised in [(3, 3), (3, 8), (6, 9), (9, 4)] {
        let point =
            |k: u8| DVec3::new((k / 13).into(), (k % 13).into(), f64::from(u8::from((k / 13, k % 13) == raised)));
        let surface = Surface::spline(knots(), knots(), &(0..169).map(point).collect::<Vec<_>>(), None).unwrap();
        let mesh =
            mesh_with_notes(&Solid::patch(surface, DVec2::ZERO, DVec2::splat(10.0)).unwrap(), Quality::default()).0;
        assert!((mesh.bounds().max().z - 4.0 / 9.0).abs() <= 1e-3, "{raised:?}: {:?}", mesh.bounds());
    }
}

#[test]
fn random_sweeps_keep_the_tolerance() {
    for seed in 0..cases(40) {
        let rng = &mut Rng::with_seed(seed);
        let controls: [DVec3; 4] = std::array::from_fn(|k| DVec3::X * 3.0 * k as f64 + vector(rng));
        let path = Curve::spline(Knots::bezier(3, 4).unwrap(), &controls, None).unwrap();
        let radii = DVec2::new(0.1 + 0.3 * rng.f64(), 0.1 + 0.3 * rng.f64());
        let solid = Solid::sweep(Profile::ellipse(radii.x, radii.y).unwrap(), path, Guide::fixed(DVec3::Z).unwrap());
        let truth = |at: DVec2| {
            let [a, b, c] = [0, 1, 2].map(|k| controls[k].lerp(controls[k + 1], at.x));
            let (from, to) = (a.lerp(b, at.x), b.lerp(c, at.x));
            let (ahead, offset) = ((to - from).normalize(), DVec2::from_angle(at.y * TAU) * radii);
            let x = DVec3::Z.reject_from(ahead).normalize();
            from.lerp(to, at.x) + x * offset.x + ahead.cross(x) * offset.y
        };
        assert_within_tolerance(seed, rng, solid.unwrap(), truth);
    }
}

#[test]
fn cylinders_keep_the_tolerance_under_a_shear() {
    for seed in 0..cases(40) {
        let wall = |at: DVec2| DVec2::from_angle(at.x * TAU).extend(at.y);
        assert_within_tolerance(seed, &mut Rng::with_seed(seed), Solid::cylinder(1.0, 1.0).unwrap(), wall);
    }
}

#[test]
fn no_triangle_crosses_creases_that_cross_each_other() {
    let knots = || Knots::bezier(1, 7).unwrap();
    let point = |k: u8| DVec3::new((k / 7).into(), (k % 7).into(), f64::from(u8::from(k == 5 * 7 + 1)));
    let surface = Surface::spline(knots(), knots(), &(0..49).map(point).collect::<Vec<_>>(), None).unwrap();
    let mesh = mesh_with_notes(&Solid::patch(surface, DVec2::ZERO, DVec2::splat(6.0)).unwrap(), Quality::default()).0;
    for triangle in mesh.triangles() {
        let bounds: ifcmesh::Bounds = triangle.iter().map(|&index| mesh.positions()[index as usize]).collect();
        for (axis, crease) in [(0, 4.0), (0, 5.0), (1, 1.0), (1, 2.0)] {
            assert!(bounds.min()[axis] > crease - 1e-9 || bounds.max()[axis] < crease + 1e-9, "{bounds:?}");
        }
    }
    assert_eq!(mesh.bounds().max().z, 1.0);
}
