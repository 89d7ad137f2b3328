//! Which points a blend joins.

use std::f64::consts::{FRAC_PI_4, PI};

use ifcmesh::glam::{DAffine2, DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Curve, Guide, Profile, Segment, Solid, Stationing};
use ifcmesh::{NoteKind, Status};

use crate::common::{assert_near, assert_solid, genus, is_closed};
use crate::{fine, mesh, mesh_with_notes, poses};

fn polygon(corners: &[(f64, f64)]) -> Profile {
    Profile::polygon(&corners.iter().map(|&(x, y)| DVec2::new(x, y)).collect::<Vec<_>>()).unwrap()
}

fn square(x: f64, half: f64) -> Curve {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
    Curve::polyline(&corners.map(|(a, b)| DVec3::new(x + a * half, b * half, 0.0))).unwrap()
}

fn morph(from: Profile, to: Profile) -> Solid {
    Solid::segments(vec![Segment::extruded(from, DVec3::Z).unwrap().morphed(to)]).unwrap()
}

fn along_x(sections: Vec<(f64, Profile, DAffine3)>) -> Solid {
    let path = Stationing::new(Curve::polyline(&[DVec3::ZERO, DVec3::X * 100.0]).unwrap());
    Solid::sectioned(&path, Guide::track(true), sections).unwrap()
}

#[test]
fn doubled_points_close_a_square_to_an_edge_or_a_point() {
    let base = || Profile::new(square(0.0, 1.0));
    let edge = polygon(&[(-1.0, 0.0), (1.0, 0.0), (1.0, 0.0), (-1.0, 0.0)]);
    for pose in poses() {
        let posed = |solid: Solid| mesh(&solid.transformed(pose).unwrap());
        let roof = 6.0 + 4.0 * 2_f64.sqrt();
        assert_solid(&posed(morph(base(), edge.clone())), 2.0, roof, 1e-8);
        assert_solid(&posed(morph(edge.clone(), base())), 2.0, roof, 1e-8);
        assert_solid(&posed(morph(base(), polygon(&[(0.0, 0.0); 3]))), 4.0 / 3.0, 4.0 + 4.0 * 2_f64.sqrt(), 1e-8);
    }
}

#[test]
fn a_chamfer_grows_from_a_doubled_corner() {
    let sharp = polygon(&[(-1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (1.0, 1.0), (-1.0, 1.0)]);
    let chamfered = polygon(&[(-1.0, 0.0), (1.0, 0.0), (1.0, 0.5), (0.5, 1.0), (-1.0, 1.0)]);
    assert_near(mesh(&morph(sharp, chamfered)).volume(), 2.0 - 0.125 / 3.0, 1e-12);
}

#[test]
fn holes_pair_by_where_they_lie() {
    let plate = |xs: [f64; 2], half: f64| {
        Profile::new(square(0.0, 2.0)).with_hole(square(xs[0], half)).with_hole(square(xs[1], half))
    };
    let [same, swapped] = [[-1.0, 1.0], [1.0, -1.0]].map(|xs| mesh(&morph(plate([-1.0, 1.0], 0.5), plate(xs, 0.25))));
    assert_solid(&swapped, 16.0 - 2.0 * 1.75 / 3.0, same.area(), 1e-12);
    assert_eq!(genus(&swapped), 2);
}

#[test]
fn circles_blend_without_a_twist_wherever_they_start() {
    for turn in [0.3, PI / 2.0, PI] {
        let turned = |profile: Profile| profile.transformed(DAffine2::from_angle(turn)).unwrap();
        let cone = morph(Profile::circle(1.0).unwrap(), turned(Profile::circle(0.5).unwrap()));
        assert_solid(&mesh(&cone), PI * 1.75 / 3.0, PI * (1.25 + 1.5 * 1.25_f64.sqrt()), 1e-3);
        let pipe = || Profile::hollow_circle(1.0, 0.1).unwrap();
        let rolled = along_x(vec![(0.0, pipe(), DAffine3::IDENTITY), (5.0, pipe(), DAffine3::from_rotation_z(turn))]);
        assert_near(mesh(&rolled).volume(), 5.0 * PI * 0.19, 1e-3);
    }
}

#[test]
fn a_blend_that_would_pass_through_a_point_starts_at_another_corner() {
    let opposite = polygon(&[(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)]);
    let (mesh, notes) = mesh_with_notes(&morph(Profile::new(square(0.0, 1.0)), opposite), fine());
    assert_near(mesh.volume(), 7.0 / 3.0, 1e-12);
    assert_eq!(
        Vec::from_iter(notes.iter().map(|note| (note.kind(), note.status()))),
        [(NoteKind::BlendPaired, Status::Repaired)]
    );
}

#[test]
fn a_hole_that_leaves_its_outline_on_the_way_is_reported() {
    let plate = |x: f64| Profile::new(square(0.0, 1.0)).with_hole(square(x, 0.5));
    let notes = mesh_with_notes(&morph(plate(0.0), plate(1.2)), fine()).1;
    assert!(notes.iter().any(|note| (note.kind(), note.status()) == (NoteKind::SelfIntersection, Status::Degraded)));
}

#[test]
fn points_run_straight_between_skewed_sections() {
    let end =
        |at: f64, skew: f64| (at, Profile::rectangle(2.0 / skew.cos(), 1.0).unwrap(), DAffine3::from_rotation_y(skew));
    for skews in [[FRAC_PI_4, -FRAC_PI_4], [FRAC_PI_4, 0.0], [0.3, 0.3]] {
        let girder = mesh(&along_x(vec![end(10.0, skews[0]), end(30.0, skews[1])]));
        assert!(is_closed(&girder) && girder.triangles().len() == 12);
        assert_near(girder.volume(), 40.0, 1e-12);
        assert_near(girder.bounds().size().y, 2.0, 1e-12);
    }
}

#[test]
fn equal_neighbours_pair_corner_by_corner_among_other_sections() {
    let at = |distance: f64, profile: Profile| (distance, profile, DAffine3::IDENTITY);
    let (flat, tall) = (Profile::rectangle(4.0, 1.0).unwrap(), Profile::rectangle(4.0, 3.0).unwrap());
    let whole = along_x(vec![at(0.0, flat), at(10.0, tall), at(20.0, Profile::circle(2.0).unwrap())]);
    let beyond = Solid::half_space(DVec3::X * 10.0, DVec3::NEG_X).unwrap();
    assert_near(mesh(&whole.difference(beyond)).volume(), 80.0, 1e-9);
}

#[test]
fn sections_at_one_station_make_a_step_with_no_face_twice() {
    let at = |distance: f64, width: f64, height: f64| {
        (distance, Profile::rectangle(width, height).unwrap(), DAffine3::IDENTITY)
    };
    let crossed = along_x(vec![at(0.0, 3.0, 1.0), at(1.0, 3.0, 1.0), at(1.0, 1.0, 3.0), at(2.0, 1.0, 3.0)]);
    assert_solid(&mesh(&crossed), 6.0, 26.0, 1e-9);
}

#[test]
fn a_reference_that_flips_at_a_corner_adds_no_area() {
    let path = || Curve::polyline(&[DVec3::new(-3.0, 3.0, 0.0), DVec3::ZERO, DVec3::new(-3.0, -3.0, 0.0)]).unwrap();
    let sweep = |profile: Profile| mesh(&Solid::sweep(profile, path(), Guide::fixed(DVec3::Y).unwrap()).unwrap());
    let length = 6.0 * 2_f64.sqrt();
    assert_solid(&sweep(Profile::circle(0.5).unwrap()), PI / 4.0 * length, PI * (length + 0.5), 1e-3);
    assert_solid(&sweep(Profile::rectangle(1.0, 0.5).unwrap()), 0.5 * length, 3.0 * length + 1.0, 1e-9);
}
