//! Round faces that are flush with each other, or nearly so, and would cross if each had its own facets.

use std::f64::consts::{PI, TAU};

use ifcmesh::Quality;
use ifcmesh::glam::{DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Curve, Profile, Solid};

use crate::common::{assert_solid, genus};
use crate::{cases, mesh_with_notes, moved, poses};

#[derive(Clone, Copy, Debug)]
struct Sector {
    radii: [f64; 2],
    angles: [f64; 2],
    heights: [f64; 2],
}

impl Sector {
    fn extruded(self) -> Solid {
        let (Sector { radii, heights, .. }, [from, to]) = (self, self.angles);
        let arc = |radius, from, to| Curve::arc(DAffine3::IDENTITY, DVec2::splat(radius), from, to).unwrap();
        let (outer, inner) = (arc(radii[1], from, to), arc(radii[0], to, from));
        let line = |a: &Curve, b: &Curve| Curve::polyline(&[a.end(), b.start()]).unwrap();
        let outline = outer.clone().then(line(&outer, &inner)).then(inner.clone()).then(line(&inner, &outer));
        let solid = Solid::extrusion(Profile::new(outline), DVec3::Z * (heights[1] - heights[0]));
        moved(solid.unwrap(), [0.0, 0.0, heights[0]])
    }

    fn revolved(self) -> Solid {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(r, h)| DVec2::new(self.radii[r], self.heights[h]));
        let section = Profile::polygon(&corners).unwrap();
        let solid = Solid::revolution(section, DVec3::ZERO, DVec3::Y, self.angles[1] - self.angles[0]);
        solid
            .unwrap()
            .transformed(DAffine3::from_rotation_z(self.angles[0]) * DAffine3::from_rotation_x(PI / 2.0))
            .unwrap()
    }

    /// Volume, and the areas of the two round faces and of the four flat ones.
    fn facts(self) -> [f64; 3] {
        let [width, turn, height] = [self.radii, self.angles, self.heights].map(|[low, high]| high - low);
        let length = turn * (self.radii[0] + self.radii[1]) / 2.0;
        [length * width * height, 2.0 * length * height, 2.0 * width * (length + height)]
    }
}

fn cylinder(radius: f64, height: f64, start: f64) -> Solid {
    Solid::cylinder(radius, height).unwrap().transformed(DAffine3::from_rotation_z(start)).unwrap()
}

#[track_caller]
fn assert_facts(solid: &Solid, volume: f64, area: f64, holes: i64) {
    let (mesh, notes) = mesh_with_notes(solid, Quality::default());
    assert_solid(&mesh, volume, area, 4e-3);
    assert_eq!((genus(&mesh), notes), (holes, Vec::new()));
}

#[test]
fn a_flush_window_in_a_curved_wall_leaves_no_slivers() {
    for seed in 0..cases(120) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let (radius, start, turn) = (between(1.0, 20.0), between(-TAU, TAU), between(0.5, 5.0));
        let wall = Sector { radii: [radius, radius + 0.2], angles: [start, start + turn], heights: [0.0, 3.0] };
        let angles = [between(0.1, 0.4), between(0.5, 0.9)].map(|share| start + turn * share);
        let radii = wall.radii.map(|radius| radius + between(-1e-6, 1e-6));
        let window = Sector { radii, angles, heights: [1.0, 2.0] };
        let build = |sector: Sector, revolved: bool| {
            let solid = if revolved { sector.revolved() } else { sector.extruded() };
            solid.transformed(poses()[seed as usize / 4 % 4]).unwrap()
        };
        let (whole, hole) = (wall.facts(), window.facts());
        let cut = build(wall, seed & 1 == 1).difference(build(window, seed & 2 == 2));
        assert_facts(&cut, whole[0] - hole[0], whole[1] + whole[2] - hole[1] + hole[2], 1);
    }
}

#[test]
fn cylinders_of_one_radius_are_flush_wherever_their_seams_lie() {
    for start in [0.3, PI / 2.0 + 1e-7, -1e-9] {
        let upper = moved(cylinder(1.0, 1.0, start), [0.0, 0.0, 1.0]);
        assert_facts(&cylinder(1.0, 2.0, 0.0).difference(upper), PI, 4.0 * PI, 0);
        let pipe = Solid::extrusion(Profile::hollow_circle(1.0, 0.5).unwrap(), DVec3::Z).unwrap();
        assert_facts(&pipe.union(cylinder(0.5, 1.0, start)), PI, 4.0 * PI, 0);
    }
}

#[test]
fn a_wall_thinner_than_the_tolerance_has_no_holes() {
    const WALL: f64 = 7e-4;
    // Over these radii the inner and outer circle now and then need different numbers of chords.
    for radius in (0..60).map(|step| 0.5 + 0.002 * f64::from(step)) {
        let facts = |solid: Solid| {
            let section = PI * WALL * (2.0 * radius - WALL);
            assert_facts(&solid, section, 2.0 * section + TAU * (2.0 * radius - WALL), 1);
        };
        let bore = Curve::circle(DAffine3::from_rotation_z(0.3), radius - WALL).unwrap();
        let turned = Profile::circle(radius).unwrap().with_hole(bore);
        facts(Solid::extrusion(Profile::hollow_circle(radius, WALL).unwrap(), DVec3::Z).unwrap());
        facts(Solid::extrusion(turned, DVec3::Z).unwrap());
        facts(cylinder(radius, 1.0, 0.0).difference(cylinder(radius - WALL, 1.0, 0.3)));
    }
}
