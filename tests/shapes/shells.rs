//! Shells that need mending, and ones that must be left alone.

use ifcmesh::Status;
use ifcmesh::glam::DVec3;
use ifcmesh::shape::{Polyhedron, Solid};

use crate::common::{assert_near, assert_solid};
use crate::{cases, fine, mesh, mesh_with_notes};

pub type Face = Vec<DVec3>;

/// The six outward faces of a box: bottom, top, then the sides.
pub fn box_faces(low: [f64; 3], high: [f64; 3]) -> Vec<Face> {
    let corner =
        |k: usize| DVec3::from_array([0, 1, 2].map(|axis| if k >> axis & 1 == 0 { low[axis] } else { high[axis] }));
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
        .iter()
        .map(|face| face.map(corner).to_vec())
        .collect()
}

pub fn inverted(mut faces: Vec<Face>) -> Vec<Face> {
    faces.iter_mut().for_each(|face| face.reverse());
    faces
}

/// Each face with points of its own.
pub fn shell(faces: &[Face]) -> Solid {
    let mut polyhedron = Polyhedron::new(faces.concat());
    let mut first = 0;
    for face in faces {
        polyhedron = polyhedron.face(&(first..).take(face.len()).collect::<Vec<u32>>());
        first += face.len() as u32;
    }
    Solid::polyhedron(polyhedron).unwrap()
}

fn cube() -> Vec<Face> {
    box_faces([0.0; 3], [2.0; 3])
}

#[track_caller]
fn assert_mended(faces: &[Face], volume: f64, area: f64, word: &str) {
    let (mesh, notes) = mesh_with_notes(&shell(faces), fine());
    assert_solid(&mesh, volume, area, 1e-4);
    assert!(notes.iter().any(|note| note.status() == Status::Repaired && note.message().contains(word)), "{notes:?}");
}

#[test]
fn repeated_points_are_welded_without_a_note() {
    let mesh = mesh(&shell(&cube()));
    assert_solid(&mesh, 8.0, 24.0, 1e-12);
    assert_eq!(mesh.positions().len(), 8);
}

#[test]
fn each_fault_is_mended_and_reported() {
    assert_mended(&inverted(cube()), 8.0, 24.0, "inside out");
    let changed = |change: fn(&mut Vec<Face>)| {
        let mut faces = cube();
        change(&mut faces);
        faces
    };
    assert_mended(&changed(|faces| faces[3].reverse()), 8.0, 24.0, "wrong way");
    assert_mended(&changed(|faces| faces.push(faces[2].clone())), 8.0, 24.0, "duplicate");
    assert_mended(&changed(|faces| faces[1][0].x += 2e-5), 8.0, 24.0, "cracks");
    assert_mended(&changed(|faces| faces[1].insert(1, DVec3::new(0.7, 0.0, 2.0))), 8.0, 24.0, "T-junctions");
}

#[test]
fn cavities_stay_inward_and_separate_pieces_turn_outward() {
    let hollow = [cube(), inverted(box_faces([0.5; 3], [1.5; 3]))].concat();
    assert_solid(&mesh(&shell(&hollow)), 7.0, 30.0, 1e-12);
    assert_mended(&inverted([hollow.clone(), box_faces([0.75; 3], [1.25; 3])].concat()), 7.125, 31.5, "inside out");
    assert_mended(&inverted(hollow), 7.0, 30.0, "inside out");
    assert_mended(&[cube(), inverted(box_faces([3.0; 3], [4.0; 3]))].concat(), 9.0, 30.0, "inside out");
}

#[test]
fn an_inverted_piece_that_touches_another_turns_outward() {
    let at_a_point = (box_faces([2.0; 3], [3.0; 3]), 9.0, 30.0);
    let along_an_edge = (box_faces([2.0, 2.0, 0.0], [3.0, 3.0, 2.0]), 10.0, 34.0);
    let over_a_face = (box_faces([2.0, 0.0, 0.0], [3.0, 2.0, 2.0]), 12.0, 40.0);
    for (piece, volume, area) in [at_a_point, along_an_edge, over_a_face] {
        assert_mended(&[cube(), inverted(piece.clone())].concat(), volume, area, "inside out");
        assert_mended(&[inverted(cube()), piece.clone()].concat(), volume, area, "inside out");
        let mixed: Vec<Face> = cube().into_iter().zip(inverted(piece.clone())).flat_map(<[Face; 2]>::from).collect();
        assert_mended(&mixed, volume, area, "inside out");
        assert_solid(&mesh(&shell(&[cube(), piece].concat())), volume, area, 1e-12);
    }
}

#[test]
fn an_inverted_piece_flush_with_the_skin_is_a_cavity_only_from_within() {
    let pocket = box_faces([0.5, 0.5, 1.9], [1.5, 1.5, 2.0]);
    assert_solid(&mesh(&shell(&[cube(), inverted(pocket)].concat())), 7.9, 26.4, 1e-12);
    // A panel in a recess lies within the box of its frame.
    let mut recessed = cube();
    let (rim, floor) = (recessed.remove(1), box_faces([0.0; 3], [2.0, 2.0, 1.0]).remove(1));
    let floor: Face = floor.iter().map(|point| point.lerp(DVec3::ONE, 0.5)).collect();
    recessed.extend((0..4).map(|k| vec![rim[k], rim[(k + 1) % 4], floor[(k + 1) % 4], floor[k]]));
    recessed.push(floor);
    let (frame, panel) = (mesh(&shell(&recessed)), box_faces([0.6, 0.6, 1.0], [1.4, 1.4, 1.5]));
    assert_near(frame.volume(), 8.0 - 7.0 / 3.0, 1e-12);
    assert_mended(&[recessed, inverted(panel)].concat(), frame.volume() + 0.32, frame.area() + 2.88, "inside out");
}

#[test]
fn random_heaps_of_cubes_keep_their_volume() {
    for seed in 0..cases(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let lows =
            (0..27).filter(|&k| k == seed % 27 || random.bool()).map(|k| [k % 3, k / 3 % 3, k / 9].map(|k| k as f64));
        let cubes: Vec<Vec<Face>> = lows.map(|low| box_faces(low, low.map(|k| k + 1.0))).collect();
        let mut shuffled = cubes.concat();
        random.shuffle(&mut shuffled);
        let some_inverted =
            cubes.iter().flat_map(|cube| if random.bool() { inverted(cube.clone()) } else { cube.clone() });
        for (name, faces) in [("shuffled", shuffled), ("some inverted", some_inverted.collect())] {
            let volume = mesh_with_notes(&shell(&faces), fine()).0.volume();
            assert!((volume - cubes.len() as f64).abs() < 1e-9, "seed {seed}, {name}: {volume} of {}", cubes.len());
        }
    }
}

#[test]
fn a_cavity_that_touches_the_skin_stays_a_cavity() {
    let inner = [DVec3::new(1.0, 0.5, 0.5), DVec3::new(0.5, 1.0, 0.5), DVec3::new(0.5, 0.5, 1.0)];
    for tip in [DVec3::ZERO, DVec3::new(0.5, 0.5, 0.0)] {
        let sides = (0..3).map(|k| vec![inner[k], tip, inner[(k + 1) % 3]]);
        let cavity: Vec<Face> = [inner.to_vec()].into_iter().chain(sides).collect();
        let own = mesh(&shell(&cavity));
        let hollow = mesh(&shell(&[cube(), inverted(cavity)].concat()));
        assert_solid(&hollow, 8.0 - own.volume(), 24.0 + own.area(), 1e-12);
    }
}

#[test]
fn a_missing_face_is_not_invented() {
    let mesh = mesh(&shell(&cube()[1..]));
    assert!(!mesh.is_closed());
    assert_near(mesh.area(), 20.0, 1e-12);
}

#[test]
fn a_hole_wound_like_its_outline_is_still_a_hole() {
    let points = [(0, 0), (4, 0), (4, 4), (0, 4), (1, 1), (2, 1), (2, 2), (1, 2)]
        .map(|(x, y)| DVec3::new(x.into(), y.into(), 0.0));
    for (outline, hole) in [([0, 1, 2, 3], [4, 5, 6, 7]), ([4, 5, 6, 7], [0, 1, 2, 3])] {
        let solid = Solid::polyhedron(Polyhedron::new(points.to_vec()).face_with_holes(&outline, &[&hole])).unwrap();
        assert_near(mesh_with_notes(&solid, fine()).0.area(), 15.0, 1e-12);
    }
}

#[test]
fn a_warped_face_keeps_its_points() {
    let mut faces = cube();
    faces.iter_mut().flatten().filter(|point| **point == DVec3::splat(2.0)).for_each(|point| point.z = 2.3);
    let (mesh, notes) = mesh_with_notes(&shell(&faces), fine());
    assert_eq!(notes[0].kind(), ifcmesh::NoteKind::FaceNotFlat);
    assert!(mesh.is_closed() && mesh.bounds().max().z == 2.3 && mesh.volume() > 8.19 && mesh.volume() < 8.41);
}

#[test]
fn a_shell_with_every_face_twice_is_one_solid() {
    assert_mended(&[cube(), inverted(cube())].concat(), 8.0, 24.0, "duplicate");
    assert_mended(&[inverted(cube()), cube()].concat(), 8.0, 24.0, "duplicate");
    assert_mended(&[cube(), cube()].concat(), 8.0, 24.0, "duplicate");
}
