//! Solids built in code, held to their closed forms.

mod blends;
mod booleans;
#[path = "../common/mod.rs"]
mod common;
mod distances;
mod faults;
mod random_csg;
mod random_segments;
mod rounds;
mod shells;
mod sweeps;

use common::cases;
use ifcmesh::glam::{DAffine3, DQuat, DVec3};
use ifcmesh::shape::{Mesher, Solid};
use ifcmesh::{Mesh, Note, Quality, Status};

fn fine() -> Quality {
    Quality::default().tolerance(1e-4).angle(2_f64.to_radians())
}

fn mesh_with_notes(solid: &Solid, quality: Quality) -> (Mesh, Vec<Note>) {
    let mut mesher = Mesher::new(quality);
    (mesher.mesh(solid).unwrap(), mesher.take_notes())
}

/// The mesh of a solid that needs no mending.
#[track_caller]
fn mesh(solid: &Solid) -> Mesh {
    let (mesh, notes) = mesh_with_notes(solid, fine());
    assert!(notes.iter().all(|note| note.status() == Status::Exact), "{notes:?}");
    mesh
}

fn cuboid(low: [f64; 3], high: [f64; 3]) -> Solid {
    moved(Solid::block(DVec3::from(high) - DVec3::from(low)).unwrap(), low)
}

fn moved(solid: Solid, by: [f64; 3]) -> Solid {
    solid.transformed(DAffine3::from_translation(by.into())).unwrap()
}

/// As it is, turned, mirrored, and 5,400 km away.
fn poses() -> [DAffine3; 4] {
    let turn = DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.645);
    [
        DAffine3::IDENTITY,
        DAffine3::from_quat(turn),
        DAffine3::from_scale_rotation_translation(DVec3::new(-1.0, 1.0, 1.0), turn, DVec3::ONE),
        DAffine3::from_rotation_translation(DQuat::from_rotation_z(0.645), DVec3::new(450e3, 5400e3, 300.0)),
    ]
}
