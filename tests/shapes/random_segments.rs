//! Random solids of many plain, tapered and morphed segments, held against their true surface.

use std::f64::consts::TAU;

use fastrand::Rng;
use ifcmesh::Quality;
use ifcmesh::glam::{DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Profile, Segment, Solid};

use crate::common::{genus, is_closed};
use crate::{cases, mesh_with_notes};

/// The radius of the circle that revolved segments follow, about the Y axis.
const BEND: f64 = 3.0;

/// An ellipse or a rectangle with these half sizes, from `from` to `to` along Z or round the bend.
struct Stretch {
    from: f64,
    to: f64,
    halves: [DVec2; 2],
}

struct Truth {
    round: bool,
    revolved: bool,
    stretches: Vec<Stretch>,
}

impl Truth {
    fn random(rng: &mut Rng) -> (Truth, Solid) {
        let (round, revolved, circles) = (rng.bool(), rng.bool(), rng.bool());
        let size = |rng: &mut Rng| {
            let x = 0.2 + 0.6 * rng.f64();
            DVec2::new(x, if circles { x } else { x * (0.6 + 0.8 * rng.f64()) })
        };
        let profile = |half: DVec2| {
            if round { Profile::ellipse(half.x, half.y) } else { Profile::rectangle(2.0 * half.x, 2.0 * half.y) }
                .unwrap()
        };
        let (mut from, mut half) = (0.0, size(rng));
        let (mut stretches, mut segments) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(2..7) {
            let to = from + 0.3 + 0.6 * rng.f64();
            let plain = match revolved {
                true => Segment::revolved(profile(half), DVec3::X * BEND, DVec3::Y, from, to - from),
                false => Segment::extruded(profile(half), DVec3::Z * (to - from))
                    .and_then(|segment| segment.placed(DAffine3::from_translation(DVec3::Z * from))),
            };
            let (factor, other) = (0.8 + 0.35 * rng.f64(), size(rng));
            let (segment, end) = match rng.u8(0..3) {
                0 => (plain.unwrap(), half),
                1 => (plain.unwrap().tapered(factor).unwrap(), half * factor),
                _ => (plain.unwrap().morphed(profile(other)), other),
            };
            segments.push(segment);
            stretches.push(Stretch { from, to, halves: [half, end] });
            (from, half) = (to, end);
        }
        (Truth { round, revolved, stretches }, Solid::segments(segments).unwrap())
    }

    /// A point's place along the solid, and across it.
    fn unbend(&self, point: DVec3) -> (f64, DVec2) {
        let arm = DVec2::new(BEND - point.x, point.z);
        if self.revolved {
            ((arm.to_angle() + 1e-9).rem_euclid(TAU), DVec2::new(BEND - arm.length(), point.y))
        } else {
            (point.z, point.truncate())
        }
    }

    /// Zero on the sides of one stretch, and nearly the distance from them within the section.
    fn level(&self, stretch: &Stretch, point: DVec3) -> f64 {
        let (along, across) = self.unbend(point);
        let half = stretch.halves[0].lerp(stretch.halves[1], (along - stretch.from) / (stretch.to - stretch.from));
        if self.round {
            ((across / half).length() - 1.0) * half.min_element()
        } else {
            (across.abs() - half).max_element()
        }
    }

    /// The distance to the surface, to first order.
    fn distance(&self, point: DVec3) -> f64 {
        let (along, end) = (self.unbend(point).0, self.stretches[self.stretches.len() - 1].to);
        let near = self.stretches.iter().filter(|stretch| along > stretch.from - 1e-6 && along < stretch.to + 1e-6);
        let to_side = |stretch: &Stretch| {
            let slope = DVec3::AXES
                .map(|axis| (self.level(stretch, point + axis * 1e-10) - self.level(stretch, point)) / 1e-10);
            self.level(stretch, point).abs() / DVec3::from(slope).length().max(0.5)
        };
        near.map(to_side).fold(along.abs().min((along - end).abs()), f64::min)
    }
}

#[test]
fn random_segments_join_into_one_closed_solid_within_tolerance() {
    for seed in 0..cases(40) {
        let mut rng = Rng::with_seed(seed);
        let (truth, solid) = Truth::random(&mut rng);
        let tolerance = [1e-2, 3e-3, 1e-3][rng.usize(0..3)];
        let (mesh, notes) = mesh_with_notes(&solid, Quality::default().tolerance(tolerance).angle(1.0));
        assert!(is_closed(&mesh) && notes.is_empty() && mesh.volume() > 0.0, "seed {seed}");
        assert_eq!(genus(&mesh), 0, "seed {seed}");
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|index| mesh.positions()[index as usize]);
            // A face inside the solid would have its middle far from the true surface.
            for point in [a, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0] {
                assert!(
                    truth.distance(point) <= tolerance * 1.01,
                    "seed {seed}: {point} is {} away",
                    truth.distance(point)
                );
            }
        }
    }
}
