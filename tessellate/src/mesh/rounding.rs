//! Keeps a manifold sound when its points are rounded for output.
//!
//! A slicer joins triangles by position. Two points that round to one would join sides that only come near each other,
//! and three that round onto a line would make a triangle with no normal. Such points move outward by a step or two.

use glam::DVec3;
use ifcmesh_kernel::math;

use super::edges::{Triangle, scramble};

/// Moving a point can put it in another's way, but not for long.
const MAX_ROUNDS: u64 = 32;

/// How an output holds coordinates.
#[derive(Clone, Copy, Debug)]
pub enum Precision {
    /// As 32-bit floats.
    Single,
    /// With this many decimal places.
    Decimals(u32),
}

impl Precision {
    /// The point as a reader gets it back.
    pub fn rounded(self, point: DVec3) -> DVec3 {
        match self {
            Precision::Single => self.stored(point),
            Precision::Decimals(places) => self.stored(point) / math::powi(10.0, places as i32),
        }
    }

    /// The point as it is stored, in a unit that makes the stored values exact.
    fn stored(self, point: DVec3) -> DVec3 {
        match self {
            Precision::Single => point.as_vec3().as_dvec3(),
            Precision::Decimals(places) => (point * math::powi(10.0, places as i32)).round(),
        }
    }

    /// The distance between stored values, for points that lie up to `reach` from the origin.
    fn step(self, reach: f64) -> f64 {
        match self {
            Precision::Single => reach * f64::from(f32::EPSILON),
            Precision::Decimals(places) => math::powi(10.0, -(places as i32)),
        }
    }
}

/// Moves the few points that rounding would merge, or put in line with the rest of a triangle. `mirrored` says that
/// the triangles run clockwise.
pub fn keep_apart(points: &mut [DVec3], triangles: &[Triangle], mirrored: bool, precision: Precision) {
    let step = precision.step(points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max));
    let mut outward: Vec<DVec3> = Vec::new();
    for round in 0..MAX_ROUNDS {
        let offenders = offenders(points, triangles, precision);
        if offenders.is_empty() {
            return;
        } else if outward.is_empty() {
            outward = outward_directions(points, triangles, mirrored);
        }
        for point in offenders {
            // Points with one normal would move together, so each also moves aside in a way of its own.
            let aside = unit_noise(u64::from(point) * MAX_ROUNDS + round);
            points[point as usize] += (outward[point as usize] + aside) * step;
        }
    }
}

/// Three numbers between -1 and 1 that follow from the seed, but show no pattern.
pub(crate) fn unit_noise(seed: u64) -> DVec3 {
    let noise = |axis: u64| scramble(scramble(seed).wrapping_add(axis)) as i64 as f64 / i64::MAX as f64;
    DVec3::new(noise(0), noise(1), noise(2))
}

/// The points that are stored as an earlier one is, and the middle corners of triangles that are stored flat.
fn offenders(points: &[DVec3], triangles: &[Triangle], precision: Precision) -> Vec<u32> {
    let stored: Vec<DVec3> = points.iter().map(|&point| precision.stored(point)).collect();
    let mut seen = foldhash::HashSet::with_capacity_and_hasher(points.len(), Default::default());
    // Adding zero gives a negative zero the bits of a positive one.
    let mut is_repeat = |point: &u32| !seen.insert((stored[*point as usize] + 0.0).to_array().map(f64::to_bits));
    let mut found: Vec<u32> = (0..points.len() as u32).filter(&mut is_repeat).collect();
    for &triangle in triangles {
        let [a, b, c] = triangle.map(|point| stored[point as usize]);
        if (b - a).cross(c - a) == DVec3::ZERO {
            let opposite = DVec3::new(b.distance_squared(c), c.distance_squared(a), a.distance_squared(b));
            found.push(triangle[opposite.max_position()]);
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

fn outward_directions(points: &[DVec3], triangles: &[Triangle], mirrored: bool) -> Vec<DVec3> {
    let mut sums = vec![DVec3::ZERO; points.len()];
    for triangle in triangles {
        let [a, b, c] = triangle.map(|point| points[point as usize]);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        triangle.iter().for_each(|&point| sums[point as usize] += if mirrored { -normal } else { normal });
    }
    sums.into_iter().map(DVec3::normalize_or_zero).collect()
}
