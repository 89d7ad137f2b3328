//! Primitives, extrusions, revolutions and segments.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use ifcmesh::glam::{DAffine2, DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Curve, Guide, Mesher, Profile, Segment, ShapeError, Solid};
use ifcmesh::{Quality, Status};

use crate::common::{assert_near, assert_solid, genus};
use crate::{fine, mesh, mesh_with_notes, poses};

fn square(side: f64) -> Profile {
    Profile::rectangle(side, side).unwrap()
}

fn shifted(profile: Profile, x: f64) -> Profile {
    profile.transformed(DAffine2::from_translation(DVec2::X * x)).unwrap()
}

fn polygon(corners: &[(f64, f64)]) -> Profile {
    Profile::polygon(&corners.iter().map(|&corner| corner.into()).collect::<Vec<_>>()).unwrap()
}

fn at_height(profile: Profile, z: f64, depth: f64) -> Segment {
    Segment::extruded(profile, DVec3::Z * depth).unwrap().placed(DAffine3::from_translation(DVec3::Z * z)).unwrap()
}

#[test]
fn closed_forms_hold_in_every_pose() {
    let elbow = Curve::polyline(&[DVec3::ZERO, DVec3::X * 3.0, DVec3::new(3.0, 2.0, 0.0)]).unwrap();
    let cases = [
        (Solid::block(DVec3::new(1.0, 2.0, 3.0)), 6.0, 22.0, 0),
        (Solid::cylinder(0.5, 2.0), PI / 2.0, 2.5 * PI, 0),
        (Solid::cone(0.3, 0.4), 0.012 * PI, 0.24 * PI, 0),
        (Solid::sphere(0.5), PI / 6.0, PI, 0),
        (Solid::pyramid(DVec3::new(6.0, 6.0, 4.0)), 48.0, 96.0, 0),
        (Solid::extrusion(square(1.0), DVec3::new(3.0, 0.0, -4.0)), 4.0, 20.0, 0),
        (Solid::extrusion(Profile::hollow_circle(1.0, 0.5).unwrap(), DVec3::Z), 0.75 * PI, 4.5 * PI, 1),
        (
            Solid::revolution(shifted(Profile::circle(0.25).unwrap(), 1.0), DVec3::ZERO, DVec3::Y, TAU),
            PI * PI / 8.0,
            PI * PI,
            1,
        ),
        (Solid::revolution(shifted(square(1.0), -2.0), DVec3::ZERO, DVec3::Y, -FRAC_PI_2), PI, 4.0 * PI + 2.0, 0),
        (Solid::revolution(shifted(square(1.0), 0.5), DVec3::ZERO, DVec3::Y, PI), PI / 2.0, 2.0 * PI + 2.0, 0),
        (Solid::sweep(square(0.5), elbow.clone(), Guide::fixed(DVec3::Z).unwrap()), 1.25, 10.5, 0),
        (Solid::tube(elbow, 0.2, 0.1), 0.15 * PI, 3.06 * PI, 1),
        (Solid::tube(Curve::circle(DAffine3::IDENTITY, 1.0).unwrap(), 0.25, 0.0), PI * PI / 8.0, PI * PI, 1),
    ];
    for (solid, volume, area, holes) in cases {
        for pose in poses() {
            let mesh = mesh(&solid.clone().unwrap().transformed(pose).unwrap());
            assert_solid(&mesh, volume, area, 1e-3);
            assert_eq!(genus(&mesh), holes);
        }
    }
}

#[test]
fn a_circle_has_no_more_chords_than_tolerance_and_angle_need() {
    let chords = |radius: f64| {
        Mesher::default().polyline(&Curve::circle(DAffine3::IDENTITY, radius).unwrap()).unwrap().len() - 1
    };
    assert_eq!(chords(0.01), 24);
    let sag = |count: usize| 10.0 * (1.0 - (PI / count as f64).cos());
    assert!(sag(chords(10.0)) <= 1e-3 && sag(chords(10.0) - 1) > 1e-3);
}

#[test]
fn an_enlarged_solid_still_meets_the_tolerance() {
    let solid = Solid::cylinder(0.1, 0.1).unwrap().transformed(DAffine3::from_scale(DVec3::splat(100.0))).unwrap();
    let mesh = mesh_with_notes(&solid, Quality::default()).0;
    assert_near(mesh.volume(), 1000.0 * PI, 2e-4);
}

#[test]
fn segments_of_different_sections_leave_no_face_between_them() {
    let solid = Solid::segments(vec![
        at_height(square(2.0), 0.0, 1.0),
        at_height(square(1.0), 1.0, 1.0),
        at_height(square(3.0), 2.0, 1.0),
    ])
    .unwrap();
    assert_solid(&mesh(&solid), 14.0, 24.0 + 4.0 + 3.0 + 8.0 + 9.0, 1e-12);
}

#[test]
fn matching_segments_share_their_rings() {
    let segments = (0..200).map(|k| at_height(square(1.0), f64::from(k), 1.0)).collect();
    let mut mesher = ifcmesh_tessellate::ItemMesher::default();
    let mesh = mesher.mesh(&Solid::segments(segments).unwrap()).unwrap();
    assert_solid(&mesh, 200.0, 802.0, 1e-12);
    assert_eq!(mesh.positions().len(), 4 * 201);
    assert!(mesher.take_counts().methods().all(|(_, cuts, _)| cuts == 0));
}

#[test]
fn revolved_segments_close_into_a_ring() {
    let quarter = |k: u8| {
        Segment::revolved(shifted(square(1.0), 2.0), DVec3::ZERO, DVec3::Y, f64::from(k) * FRAC_PI_2, FRAC_PI_2)
            .unwrap()
    };
    let mesh = mesh(&Solid::segments((0..4).map(quarter).collect()).unwrap());
    assert_solid(&mesh, 4.0 * PI, 16.0 * PI, 1e-3);
    assert_eq!(genus(&mesh), 1);
}

#[test]
fn a_square_morphs_into_a_circle() {
    // Halfway the section lies between the circle and the square around it.
    let solid = Solid::segments(vec![at_height(square(2.0), 0.0, 1.0).morphed(Profile::circle(1.0).unwrap())]).unwrap();
    let mesh = mesh_with_notes(&solid, Quality::default()).0;
    assert!(mesh.is_closed() && mesh.volume() > PI + 0.3 && mesh.volume() < 3.7, "{}", mesh.volume());
}

#[test]
fn the_joint_path_runs_through_all_segments() {
    let straight = Segment::joint_path(&[at_height(square(1.0), 2.0, 1.0), at_height(square(1.0), 3.0, 4.0)]).unwrap();
    assert_eq!((straight.start(), straight.end()), (DVec3::Z * 2.0, DVec3::Z * 7.0));
    let bend = |start: f64| Segment::revolved(square(1.0), DVec3::X * 3.0, DVec3::Y, start, PI / 4.0).unwrap();
    let arc = Segment::joint_path(&[bend(0.0), bend(PI / 4.0)]).unwrap();
    assert!(arc.start().length() < 1e-12 && arc.end().distance(DVec3::new(3.0, 0.0, 3.0)) < 1e-12);
}

#[test]
fn tangled_outlines_keep_every_region() {
    let bow_tie = polygon(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]);
    let linked = polygon(&[
        (0.0, 0.0),
        (1.0, 0.0),
        (3.0, 0.0),
        (3.0, 1.0),
        (2.0, 1.0),
        (2.0, 0.0),
        (1.0, 0.0),
        (1.0, 1.0),
        (0.0, 1.0),
    ]);
    let void = |x: f64| {
        Curve::polyline(&[(x, -0.5), (0.0, -0.5), (0.0, 0.5), (x, 0.5), (x, -0.5)].map(|(x, y)| DVec3::new(x, y, 0.0)))
            .unwrap()
    };
    let cases = [
        (bow_tie, 2.0, 8.0 + 4.0 * 2_f64.sqrt()),
        (linked, 2.0, 12.0),
        (square(2.0).with_hole(void(1.0 - 6e-6)), 3.0, 16.0),
        (square(2.0).with_hole(void(1.5)), 3.0, 16.0),
    ];
    for (profile, volume, area) in cases {
        let (mesh, notes) = mesh_with_notes(&Solid::extrusion(profile, DVec3::Z).unwrap(), fine());
        assert_solid(&mesh, volume, area, 1e-5);
        assert_eq!(notes[0].status(), Status::Repaired);
    }
}

#[test]
fn bad_sizes_and_too_many_triangles_are_refused() {
    for size in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Solid::cylinder(size, 1.0), Err(ShapeError::BadSize { .. })));
    }
    let refused = Mesher::new(fine().max_triangles(1000)).mesh(&Solid::sphere(1.0).unwrap());
    assert!(matches!(refused, Err(ShapeError::TooManyTriangles { limit: 1000, .. })));
}

#[test]
fn a_profile_across_its_axis_sweeps_both_sides() {
    let revolved = |profile: Profile, angle: f64| Solid::revolution(profile, DVec3::ZERO, DVec3::Y, angle).unwrap();
    let (ball, notes) = mesh_with_notes(&revolved(Profile::circle(0.5).unwrap(), PI), Quality::default().angle(0.1));
    assert_solid(&ball, PI / 6.0, PI, 6e-3);
    assert_eq!(notes[0].status(), Status::Repaired);
    assert_solid(&mesh_with_notes(&revolved(shifted(square(2.0), 0.5), TAU), fine()).0, 4.5 * PI, 10.5 * PI, 1e-3);
    let tapered = Segment::revolved(square(1.0), DVec3::ZERO, DVec3::Y, 0.0, 1.0).unwrap().tapered(0.5).unwrap();
    assert_eq!(mesh_with_notes(&Solid::segments(vec![tapered]).unwrap(), fine()).1[0].status(), Status::Degraded);
}

#[test]
fn outlines_that_cross_themselves_everywhere_are_refused() {
    let star: Vec<DVec2> = (0..5001).map(|k| DVec2::from_angle(f64::from(k) * TAU * 2500.0 / 5001.0)).collect();
    let refused = Mesher::default().mesh(&Solid::extrusion(Profile::polygon(&star).unwrap(), DVec3::Z).unwrap());
    assert!(refused.unwrap_err().to_string().contains("too often"));
    let faces =
        [star.iter().map(|point| point.extend(0.0)).collect(), vec![DVec3::Z, DVec3::ONE, DVec3::new(1.0, 0.0, 1.0)]];
    let (mesh, notes) = mesh_with_notes(&crate::shells::shell(&faces), fine());
    assert_eq!((mesh.triangles().len(), notes[0].status()), (1, Status::Degraded));
}

#[test]
fn a_mesher_caps_like_and_unlike_sections_one_after_another() {
    // The same number of corners, with the notch on another side, so that neither's triangles fit the other.
    let notched_above = polygon(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (2.0, 1.0), (0.0, 4.0)]);
    let notched_below = polygon(&[(0.0, 0.0), (2.0, 3.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
    let area = 2.0 * 10.0 + 12.0 + 2.0 * 13_f64.sqrt();
    let mut mesher = Mesher::default();
    for profile in [&notched_above, &notched_below, &notched_below, &notched_above] {
        for pose in poses() {
            let segment = Segment::extruded(profile.clone(), DVec3::Z).unwrap().placed(pose).unwrap();
            assert_solid(&mesher.mesh(&Solid::segments(vec![segment]).unwrap()).unwrap(), 10.0, area, 1e-6);
        }
    }
}

#[test]
fn extrusions_of_one_profile_in_a_row_are_each_as_they_are_alone() {
    let (tube, mut mesher) = (Profile::hollow_circle(0.5, 0.1).unwrap(), ifcmesh::shape::Mesher::default());
    let frames = crate::poses().into_iter().chain([DAffine3::from_scale(DVec3::splat(40.0)), DAffine3::IDENTITY]);
    for frame in frames {
        for vector in [DVec3::Z, DVec3::new(1.0, 0.0, 3.0), DVec3::NEG_Z, DVec3::NEG_Z * 2.0] {
            let segment = Segment::extruded(tube.clone(), vector).unwrap().placed(frame).unwrap();
            let solid = Solid::segments(vec![segment]).unwrap();
            assert_eq!(mesher.mesh(&solid).unwrap(), mesh_with_notes(&solid, Default::default()).0);
        }
    }
}
