//! Shapes that are not what they seem, and the notes that say so at any tolerance.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use ifcmesh::glam::{DAffine2, DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Curve, Guide, Mesher, Polyhedron, Profile, ShapeError, Solid, Stationing};
use ifcmesh::{Mesh, NoteKind, Quality, Status};

use crate::common::{assert_near, assert_solid};
use crate::{cuboid, fine, mesh, mesh_with_notes};

/// The notes, which must be the same at each tolerance.
#[track_caller]
fn verdict(solid: &Solid) -> Vec<(NoteKind, Status)> {
    let at = |tolerance: f64| {
        let notes = mesh_with_notes(solid, Quality::default().tolerance(tolerance)).1;
        notes.iter().map(|note| (note.kind(), note.status())).collect::<Vec<_>>()
    };
    for tolerance in [0.1, 0.01, 2e-5] {
        assert_eq!(at(tolerance), at(1e-3), "at {tolerance}");
    }
    at(1e-3)
}

fn line(points: &[[f64; 3]]) -> Curve {
    Curve::polyline(&points.iter().map(|&point| point.into()).collect::<Vec<_>>()).unwrap()
}

const OVERLAPS: [(NoteKind, Status); 1] = [(NoteKind::SelfIntersection, Status::Degraded)];

#[test]
fn a_bend_or_a_leg_that_is_tighter_than_the_section_is_degraded() {
    let bend = |radius: f64| Curve::arc(DAffine3::IDENTITY, DVec2::splat(radius), 0.0, FRAC_PI_2).unwrap();
    assert_eq!(verdict(&Solid::tube(bend(0.03), 0.05, 0.0).unwrap()), OVERLAPS);
    assert_eq!(verdict(&Solid::tube(bend(0.051), 0.05, 0.0).unwrap()), []);
    let hairpin = |leg: f64| {
        Solid::tube(line(&[[1.0, 0.0, 0.0], [0.0; 3], [0.0, leg, 0.0], [1.0, leg, 0.0]]), 0.05, 0.0).unwrap()
    };
    assert_eq!(verdict(&hairpin(0.06)), OVERLAPS);
    assert_eq!(verdict(&hairpin(0.11)), []);
}

#[test]
fn a_profile_over_its_axis_is_swept_on_each_side() {
    let profile = Profile::rectangle(0.05, 0.1).unwrap().transformed(DAffine2::from_translation(DVec2::X * -0.005));
    let solid = Solid::revolution(profile.unwrap(), DVec3::ZERO, DVec3::Y, TAU).unwrap();
    assert_eq!(verdict(&solid), [(NoteKind::OutlineUntangled, Status::Repaired)]);
    let coarse = Quality::default().tolerance(0.05).angle(3_f64.to_radians());
    assert_near(mesh_with_notes(&solid, coarse).0.volume(), PI * 0.03 * 0.03 * 0.1, 1e-3);
}

#[test]
fn gaps_and_crossings_in_outlines_do_not_follow_the_tolerance() {
    let prism = |profile: Profile| Solid::extrusion(profile, DVec3::Z).unwrap();
    let gappy = |gap: f64| {
        prism(Profile::new(line(&[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, gap, 0.0]])))
    };
    assert_eq!(verdict(&gappy(0.004)), [(NoteKind::GapBridged, Status::Repaired)]);
    assert_eq!(verdict(&gappy(0.0001)), []);
    let hole =
        Curve::circle(DAffine3::from_rotation_z(0.13) * DAffine3::from_translation(DVec3::X * 9.85), 0.1).unwrap();
    assert_eq!(verdict(&prism(Profile::circle(10.0).unwrap().with_hole(hole))), []);
}

#[test]
fn a_closed_solid_with_no_volume_is_degraded() {
    let path = Stationing::new(line(&[[0.0; 3], [20.0, 0.0, 0.0]]));
    let lengthwise = |at: f64| (at, Profile::rectangle(2.0, 1.0).unwrap(), DAffine3::from_rotation_y(FRAC_PI_2));
    let ribbon = Solid::sectioned(&path, Guide::track(true), vec![lengthwise(0.0), lengthwise(20.0)]).unwrap();
    assert_eq!(verdict(&ribbon), [(NoteKind::NoVolume, Status::Degraded)]);
    assert_eq!(verdict(&cuboid([0.0; 3], [10.0, 10.0, 1e-4])), []);
}

#[test]
fn a_cavity_that_leaves_its_solid_is_cut_from_it() {
    let hollow = |high: f64| cuboid([0.0; 3], [1.0; 3]).with_cavities(vec![cuboid([0.5; 3], [high; 3])]);
    assert_eq!(verdict(&hollow(0.9)), []);
    assert_eq!(verdict(&hollow(3.0)), [(NoteKind::CavityOutside, Status::Repaired)]);
    assert_solid(&mesh_with_notes(&hollow(3.0), fine()).0, 0.875, 6.0, 1e-12);
}

/// The faces of a box, the first `skipped` left out. The first two are across Y.
fn box_shell(low: [f64; 3], high: [f64; 3], skipped: usize) -> Polyhedron {
    let corner =
        |bits: usize| DVec3::from([0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] }));
    let faces = [[0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces[skipped..].iter().fold(Polyhedron::new((0..8).map(corner).collect()), |shell, face| shell.face(face))
}

#[test]
fn a_sleeve_cuts_unless_it_ends_within_its_host() {
    for pose in crate::poses() {
        let cut = |from: f64, to: f64| {
            let sleeve = Solid::polyhedron(box_shell([1.0, from, 1.0], [2.0, to, 2.0], 2)).unwrap();
            cuboid([0.0; 3], [4.0, 0.2, 3.0]).transformed(pose).unwrap().difference(sleeve.transformed(pose).unwrap())
        };
        for (from, to) in [(-1.0, 1.0), (0.0, 0.2)] {
            assert_eq!(verdict(&cut(from, to)), [(NoteKind::CutterCapped, Status::Repaired)]);
            assert_near(mesh_with_notes(&cut(from, to), fine()).0.volume(), 2.2, 1e-7);
        }
        assert_eq!(verdict(&cut(-1.0, 0.1)), [(NoteKind::CutLeftOut, Status::Degraded)]);
    }
}

#[test]
fn a_face_that_others_cover_again_is_dropped() {
    let twice = box_shell([0.0; 3], [1.0; 3], 0).face(&[4, 5, 7]).face(&[4, 7, 6]);
    let (mesh, notes) = mesh_with_notes(&Solid::polyhedron(twice).unwrap(), fine());
    assert_solid(&mesh, 1.0, 6.0, 1e-12);
    assert_eq!(notes[0].kind(), NoteKind::DuplicateFaces);
}

#[test]
fn a_folded_polygon_is_split_along_its_fold() {
    let plan = [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 2.0), (0.0, 2.0)];
    let points = [0.0, 1.0].iter().flat_map(|&z| plan.map(|(x, y)| DVec3::new(x, y, z))).collect();
    let caps = Polyhedron::new(points).face(&[5, 4, 3, 2, 1, 0]).face(&[6, 7, 8, 9, 10, 11]);
    let walls = [0, 1, 4, 5].iter().fold(caps, |shell, &k| shell.face(&[k, (k + 1) % 6, (k + 1) % 6 + 6, k + 6]));
    let solid = Solid::polyhedron(walls.face(&[2, 3, 4, 10, 9, 8])).unwrap();
    assert_eq!(verdict(&solid), [(NoteKind::FaceNotFlat, Status::Repaired)]);
    assert_solid(&mesh_with_notes(&solid, fine()).0, 3.0, 14.0, 1e-12);
}

#[test]
fn a_mesh_tells_where_it_runs_through_itself() {
    let with = |low: [f64; 3], high: [f64; 3]| {
        let mut both = mesh(&cuboid([0.0; 3], [1.0; 3]));
        both.append(mesh(&cuboid(low, high)));
        both.self_intersection(0..24)
    };
    let point = with([0.5; 3], [2.0; 3]).unwrap();
    assert!((point.max_element() - 1.0).abs() < 1e-12 && (point.min_element() - 0.5).abs() < 1e-12);
    assert_eq!(with([1.0, 0.2, 0.2], [2.0; 3]), None);
    let ball = mesh(&Solid::sphere(0.2).unwrap());
    assert_eq!(ball.self_intersection(0..ball.triangles().len()), None);
}

#[test]
fn feature_edges_are_corners_and_rims_but_no_facets() {
    assert_eq!(mesh(&cuboid([0.0; 3], [1.0; 3])).feature_edges().len(), 12);
    let column = mesh(&Solid::cylinder(1.0, 2.0).unwrap());
    let level = |[a, b]: &[u32; 2]| column.positions()[*a as usize].z == column.positions()[*b as usize].z;
    assert!(column.feature_edges().len() == column.positions().len() && column.feature_edges().iter().all(level));
}

#[test]
fn a_mesh_from_elsewhere_is_checked() {
    assert!(matches!(
        Mesh::new(vec![DVec3::ZERO; 3], vec![[0, 1, 3]]),
        Err(ShapeError::IndexOutOfRange { index: 3, .. })
    ));
    assert!(Mesh::new(vec![DVec3::ZERO, DVec3::X, DVec3::NAN], vec![[0, 1, 2]]).is_err());
}

#[test]
fn a_quality_out_of_range_is_noted() {
    for quality in
        [Quality::default().tolerance(f64::NAN), Quality::default().tolerance(0.0), Quality::default().angle(15.0)]
    {
        assert_eq!(Mesher::new(quality).take_notes()[0].kind(), NoteKind::QualityAdjusted);
    }
    assert_eq!(Quality::default().tolerance(f64::NAN).get_tolerance(), 1e-3);
    assert!(Mesher::new(Quality::default().tolerance(0.0).tolerance(0.01)).take_notes().is_empty());
}

#[test]
fn a_coarser_tolerance_gives_no_more_triangles_on_concentric_arcs() {
    let arcs = |radius: f64, ends: Vec<f64>| {
        let arc = |pair: &[f64]| Curve::arc(DAffine3::IDENTITY, DVec2::splat(radius), pair[0], pair[1]).unwrap();
        ends.windows(2).map(arc).reduce(Curve::then).unwrap()
    };
    let outer = arcs(0.53, (0..=20).map(|k| f64::from(k) / 40.0).collect());
    let inner = arcs(0.5, (0..=21).map(|k| ((f64::from(k) - 0.5) / 40.0).clamp(0.0, 0.5)).collect());
    let wall = Solid::extrusion(Profile::new(outer.then(inner.reversed())), DVec3::Z).unwrap();
    let counts = [1e-5, 1e-4, 1e-3, 0.01, 0.025, 0.05, 1.0]
        .map(|tolerance| mesh_with_notes(&wall, Quality::default().tolerance(tolerance)).0.triangles().len());
    assert!(counts.is_sorted_by(|finer, coarser| finer >= coarser), "{counts:?}");
}
