//! Cuts: flush, hair-short, touching and repeated cutters, on every sort of operand.

use std::f64::consts::PI;

use ifcmesh::glam::{DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Profile, Solid};
use ifcmesh::{Buffers, Colour, Quality, Status};
use ifcmesh_tessellate::ItemMesher;

use crate::common::{assert_near, assert_solid, genus};
use crate::shells::{box_faces, inverted, shell};
use crate::{cuboid, fine, mesh, mesh_with_notes, moved, poses};

/// Volume 3.6, area 28.2.
fn wall() -> Solid {
    cuboid([0.0; 3], [4.0, 0.3, 3.0])
}

fn window(x: f64, from: f64, to: f64) -> Solid {
    cuboid([x, from, 1.0], [x + 1.0, to, 2.0])
}

fn above(point: [f64; 3], normal: [f64; 3]) -> Solid {
    Solid::half_space(point.into(), -DVec3::from(normal)).unwrap()
}

/// In every pose, and by the cheap methods as well as by the general engine, which moves flush faces a little.
#[track_caller]
fn assert_cut(host: &Solid, cutters: &[Solid], volume: f64, area: f64) {
    for pose in poses() {
        let posed = |solid: &Solid| solid.clone().transformed(pose).unwrap();
        let solid = cutters.iter().map(posed).fold(posed(host), Solid::difference);
        assert_solid(&mesh_with_notes(&solid, fine()).0, volume, area, 1e-4);
        assert_solid(&ItemMesher::new(fine()).with_general_engine_only().mesh(&solid).unwrap(), volume, area, 1e-3);
    }
}

fn methods(solid: &Solid) -> Vec<usize> {
    let mut mesher = ItemMesher::default();
    mesher.mesh(solid).unwrap();
    mesher.take_counts().methods().map(|(_, cuts, _)| cuts).collect()
}

#[test]
fn flush_and_hair_short_cutters_leave_no_skin() {
    for (from, to) in [(0.0, 0.3), (2e-5, 0.3 - 2e-5), (-1.0, 1.0), (-1e-7, 0.3 - 1e-9)] {
        assert_cut(&wall(), &[window(1.0, from, to)], 3.3, 27.4);
    }
}

#[test]
fn touching_and_repeated_cutters_make_one_opening() {
    assert_cut(&wall(), &[window(1.0, 0.0, 0.3), window(2.0 + 1e-6, 0.0, 0.3)], 3.0, 26.0);
    assert_cut(&wall(), &[window(1.0, 0.0, 0.3), window(1.0, 0.0, 0.3)], 3.3, 27.4);
    assert_cut(&wall().difference(window(1.0, 0.0, 0.3)), &[window(1.0, 0.0, 0.3)], 3.3, 27.4);
}

#[test]
fn a_pocket_and_a_two_millimetre_web_stay() {
    assert_cut(&wall(), &[window(1.0, 0.0, 0.1)], 3.5, 28.6);
    assert_cut(&wall(), &[window(1.0, 0.0, 0.298)], 3.302, 29.392);
    assert_cut(&wall(), &[window(1.0, 0.1, 0.2)], 3.5, 30.6);
}

#[test]
fn what_only_touches_takes_nothing() {
    assert_cut(&wall(), &[window(1.0, 0.3, 1.0), above([0.0, 0.0, 3.0], [0.0, 0.0, 1.0])], 3.6, 28.2);
}

#[test]
fn half_spaces_clip_and_may_take_everything() {
    assert_cut(&wall(), &[above([0.0, 0.0, 3.0], [3.0, 0.0, 4.0])], 1.8, 15.6);
    assert_cut(
        &wall(),
        &[above([95e3, 0.0, 2.0], [0.0, 0.0, 1.0]), above([0.0, 0.0, 2.0], [0.0, 0.0, 1.0])],
        2.4,
        19.6,
    );
    assert!(mesh(&wall().difference(above([0.0; 3], [0.0, 0.0, 1.0]))).is_empty());
    assert!(mesh(&wall().difference(wall())).is_empty());
}

/// What lies over a slope that rises from 2 m at x = 0 to the wall's top at x = 2, and within an outline in plan.
fn roof(outline: &[[f64; 2]]) -> Solid {
    let outline = Profile::polygon(&Vec::from_iter(outline.iter().map(|&corner| DVec2::from(corner)))).unwrap();
    Solid::bounded_half_space(DVec3::Z * 2.0, DVec3::new(0.5, 0.0, -1.0), outline, DAffine3::IDENTITY).unwrap()
}

#[test]
fn a_bound_counts_only_where_its_host_reaches_behind_the_plane() {
    let around = roof(&[[-1.0, -1.0], [2.0, -1.0], [2.0, 1.0], [0.5, 0.3], [-1.0, 1.0]]);
    let beside = roof(&[[2.0, -1.0], [5.0, -1.0], [5.0, 2.0], [-1.0, 2.0], [-1.0, 0.3], [2.0, 0.3]]);
    let across = roof(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]);
    let slope = 0.3 * 5_f64.sqrt();
    assert_cut(&wall(), std::slice::from_ref(&around), 3.3, 25.3 + slope);
    assert_cut(&wall(), std::slice::from_ref(&beside), 3.6, 28.2);
    assert_cut(&wall(), &[across.clone(), across.clone()], 3.375, 26.25 + slope / 2.0);
    let cuts = |cutters: &[&Solid]| methods(&cutters.iter().copied().cloned().fold(wall(), Solid::difference));
    assert_eq!(cuts(&[&around]), methods(&wall().difference(above([0.0, 0.0, 2.0], [-0.5, 0.0, 1.0]))));
    assert_eq!(cuts(&[&beside]).iter().sum::<usize>(), 0);
    assert_eq!(cuts(&[&across, &across]).iter().sum::<usize>(), 1);
}

#[test]
fn random_bounds_cut_as_the_general_engine_has_it() {
    for seed in 0..crate::cases(150) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (middle, size) = (DVec2::new(random.f64() * 8.0 - 3.0, random.f64() * 4.0 - 2.0), 0.2 + random.f64() * 5.0);
        let corner = |k: u8| (middle + DVec2::from_angle(f64::from(k) * PI / 4.0) * size * (0.3 + random.f64())).into();
        let solid = wall().difference(roof(&Vec::from_iter((0..8).map(corner))));
        let general = ItemMesher::new(fine()).with_general_engine_only().mesh(&solid).unwrap();
        assert_solid(&mesh(&solid), general.volume(), general.area(), 1e-4);
    }
}

#[test]
fn a_bounded_half_space_reaches_both_ways_from_its_frame() {
    let outline = Profile::rectangle(2.0, 2.0).unwrap();
    for height in [-500.0, 500.0] {
        let cutter = Solid::bounded_half_space(
            DVec3::Z * 2.0,
            DVec3::NEG_Z,
            outline.clone(),
            DAffine3::from_translation(DVec3::Z * height),
        )
        .unwrap();
        assert_cut(&wall(), &[cutter], 3.3, 26.2);
    }
}

#[test]
fn half_spaces_intersect_into_a_solid() {
    let slab = above([0.0, 0.0, 1.0], [0.0, 0.0, 1.0]).intersection(above([0.0, 0.0, 2.0], [0.0, 0.0, -1.0]));
    assert_solid(&mesh(&slab.clone().intersection(wall())), 1.2, 11.0, 1e-12);
    assert_cut(&wall(), &[slab], 2.4, 22.0);
}

#[test]
fn inverted_and_overlapping_shells_cut_and_are_cut() {
    assert_cut(&wall(), &[shell(&inverted(box_faces([1.0, 0.0, 1.0], [2.0, 0.3, 2.0])))], 3.3, 27.4);
    assert_cut(&shell(&inverted(box_faces([0.0; 3], [4.0, 0.3, 3.0]))), &[window(1.0, 0.0, 0.3)], 3.3, 27.4);
    let overlapping =
        shell(&[box_faces([1.0, -1.0, 1.0], [2.5, 1.0, 2.0]), box_faces([1.5, -0.5, 1.0], [3.0, 0.5, 2.0])].concat());
    assert_cut(&wall(), &[overlapping], 3.0, 26.0);
    let host = shell(&[box_faces([0.0; 3], [3.0, 2.0, 2.0]), box_faces([2.0, 0.5, 0.5], [5.0, 1.5, 1.5])].concat());
    let cut = mesh(&host.difference(cuboid([2.5, -1.0, -1.0], [4.0, 3.0, 3.0])));
    assert_solid(&cut, 11.0, 34.0, 1e-9);
}

#[test]
fn curved_solids_meet() {
    let across = Solid::cylinder(1.0, 4.0)
        .unwrap()
        .transformed(DAffine3::from_translation(DVec3::X * -2.0) * DAffine3::from_rotation_y(PI / 2.0))
        .unwrap();
    let upright = moved(Solid::cylinder(1.0, 4.0).unwrap(), [0.0, 0.0, -2.0]);
    assert_solid(&mesh(&upright.intersection(across)), 16.0 / 3.0, 16.0, 1e-3);
    let bead = Solid::sphere(1.0).unwrap().difference(moved(Solid::cylinder(0.6, 4.0).unwrap(), [0.0, 0.0, -2.0]));
    let bead = mesh_with_notes(&bead, Quality::default()).0;
    assert_solid(&bead, PI * 1.6_f64.powi(3) / 6.0, 2.0 * PI * 1.6 * 1.6, 5e-3);
    assert_eq!(genus(&bead), 1);
}

#[test]
fn a_hole_tangent_to_a_face_is_still_cut() {
    let hole = moved(Solid::cylinder(0.15, 3.0).unwrap(), [2.0, 0.15, 0.0]);
    assert_solid(&mesh(&wall().difference(hole)), 3.6 - 0.0675 * PI, 28.2 + 0.855 * PI, 1e-3);
}

#[test]
fn an_open_surface_is_cut_and_stays_open() {
    let sheet = Solid::sheet(Profile::rectangle(4.0, 4.0).unwrap());
    let cut = mesh(
        &sheet.difference(cuboid([0.0, 0.0, -1.0], [1.0; 3])).difference(above([-1.0, 0.0, 0.0], [-1.0, 0.0, 0.0])),
    );
    assert_near(cut.area(), 11.0, 1e-12);
    assert!(!cut.is_closed());
}

#[test]
fn an_open_cutter_costs_only_itself() {
    let open = shell(&box_faces([2.5, -1.0, 1.0], [3.5, 1.0, 2.0])[1..]);
    let (mesh, notes) = mesh_with_notes(&wall().difference(open).difference(window(1.0, 0.0, 0.3)), fine());
    assert_solid(&mesh, 3.3, 27.4, 1e-12);
    assert_eq!(notes.iter().map(|note| note.status()).collect::<Vec<_>>(), [Status::Degraded]);
}

#[test]
fn chains_of_a_thousand_cuts_take_no_stack() {
    let run = || {
        let hole = |k: u32| {
            cuboid(
                [f64::from(k % 40) + 0.25, f64::from(k / 40) + 0.25, 0.0],
                [f64::from(k % 40) + 0.75, f64::from(k / 40) + 0.75, 1.0],
            )
        };
        let slab = mesh(&(0..1000).map(hole).fold(cuboid([0.0; 3], [40.0, 25.0, 1.0]), Solid::difference));
        assert_solid(&slab, 750.0, 1500.0 + 130.0 + 2000.0, 1e-12);
        assert_eq!(genus(&slab), 1000);
        let plane = |k: u32| DVec2::from_angle(f64::from(k) * PI / 500.0).extend(0.0).to_array();
        let disk = (0..1000)
            .map(|k| above(plane(k).map(|x| x * 50.0), plane(k)))
            .fold(cuboid([-60.0, -60.0, 0.0], [60.0, 60.0, 1.0]), Solid::difference);
        assert_solid(&mesh(&disk), 2500.0 * PI, 5100.0 * PI, 1e-5);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn common_cuts_take_the_cheap_methods() {
    let gable = wall()
        .difference(above([0.0, 0.0, 3.0], [1.0, 0.0, 5.0]))
        .difference(window(0.5, 0.0, 0.3))
        .difference(window(2.0, 0.0, 0.1));
    assert_eq!(methods(&gable), [1, 2, 0, 0]);
    assert_eq!(methods(&wall().difference(Solid::pyramid(DVec3::ONE).unwrap())), [0, 0, 1, 0]);
}

#[test]
fn colours_and_smooth_normals_survive_every_method() {
    let red = Colour::new(1.0, 0.0, 0.0, 1.0);
    let column = Solid::cylinder(1.0, 3.0).unwrap().coloured(red);
    let slanted = cuboid([0.0; 3], [3.0; 3]).transformed(DAffine3::from_rotation_x(0.4)).unwrap();
    for cutter in [above([0.0, 0.0, 2.0], [0.3, 0.0, 1.0]), cuboid([0.2, 0.2, 0.0], [3.0; 3]), slanted] {
        for mut mesher in [ItemMesher::default(), ItemMesher::default().with_general_engine_only()] {
            let buffers = Buffers::new(
                &mesher
                    .mesh(&column.clone().difference(cutter.clone().coloured(Colour::new(0.0, 1.0, 0.0, 1.0))))
                    .unwrap(),
            );
            assert_eq!(buffers.ranges().iter().map(|range| range.colour).collect::<Vec<_>>(), [Some(red)]);
            // On the far side, away from the cutters, a facet's own normal would be 0.04 off.
            let side = buffers
                .positions()
                .iter()
                .zip(buffers.normals())
                .filter(|(point, normal)| point[0] < -0.5 && normal[2].abs() < 0.01);
            let misses: Vec<f32> =
                side.map(|(point, normal)| (point[0] * normal[1] - point[1] * normal[0]).abs()).collect();
            assert!(misses.len() > 20 && misses.iter().sum::<f32>() < 0.015 * misses.len() as f32, "{misses:?}");
        }
    }
}

#[test]
fn a_thousand_coincident_operands_are_one() {
    assert_solid(&mesh(&std::iter::repeat_n(wall(), 1000).reduce(Solid::union).unwrap()), 3.6, 28.2, 1e-12);
    let spike = moved(Solid::pyramid(DVec3::new(0.3, 0.3, 0.2)).unwrap(), [1.0, 0.15, 0.0]);
    assert_solid(&mesh(&std::iter::repeat_n(spike, 1000).fold(wall(), Solid::difference)), 3.594, 28.26, 1e-12);
}

#[test]
fn pieces_whose_fans_overlap_in_one_plane_are_cut_one_by_one() {
    let cone = |x: f64| mesh(&moved(Solid::cone(1.0, 1.0).unwrap(), [x, 0.0, 0.0]));
    let faces = |mesh: ifcmesh::Mesh| {
        mesh.triangles()
            .iter()
            .map(|corners| corners.map(|at| mesh.positions()[at as usize]).to_vec())
            .collect::<Vec<_>>()
    };
    let host = shell(&[faces(cone(0.0)), faces(cone(0.1))].concat());
    let cut = mesh(&host.difference(cuboid([-2.0, -2.0, 0.5], [2.0, 2.0, 2.0])));
    assert_solid(&cut, 2.0 * PI / 3.0 * 7.0 / 8.0, 2.0 * PI * (1.25 + 0.75 * 2_f64.sqrt()), 1e-3);
}
