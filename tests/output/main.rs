//! The writers, read back by other parsers, and the library around them.

#[path = "../common/mod.rs"]
mod common;

mod compact;
mod equal_shapes;
mod files;
mod frames;
mod fused;
mod glb;
mod library;
mod lines;
mod metadata;
mod models;
mod obj;
mod picture;
mod report;
mod stl;
mod threads;
mod three_mf;

use std::fs;
use std::path::Path;

use common::assert_near;
use ifcmesh::glam::DVec3;
use ifcmesh::{Bounds, ErrorKind, Export, Model, Names, Options, Outcome, Scene, Up};
use tempfile::tempdir;

type Triangle = [DVec3; 3];

/// Where survey coordinates put a model.
const FAR: DVec3 = DVec3::new(500_000.123_4, 5_400_000.567_8, 100.0);
const HOSTILE_NAME: &str = "../a\nv 9 9 9\r# \"b\"\u{1B}[2J\\";

fn house() -> Model {
    Model::from_bytes(common::sample("house")).unwrap()
}

fn scene(model: &Model) -> Scene {
    model.mesh(&Options::default()).unwrap()
}

/// A wall #10 with the GlobalId `g`, placed at `origin`. `records` define its items; #4 is a 1 × 2 × 3 m block.
fn wall(name: &str, origin: DVec3, items: &str, records: &str) -> Model {
    let name: String = name.encode_utf16().map(|unit| format!(r"\X2\{unit:04X}\X0\")).collect();
    let DVec3 { x, y, z } = origin;
    let records = format!(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#4=IFCBLOCK(#2,1.,2.,3.);
        #5=IFCCARTESIANPOINT(({x:?},{y:?},{z:?}));#6=IFCAXIS2PLACEMENT3D(#5,$,$);#7=IFCLOCALPLACEMENT($,#6);
        #10=IFCWALL('g',$,'{name}',$,$,#7,#11,$,$);#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
        #12=IFCSHAPEREPRESENTATION($,'Body','CSG',({items}));{records}"
    );
    Model::from_bytes(common::file("IFC4", &records)).unwrap()
}

fn block_at(origin: DVec3) -> Model {
    wall("Block", origin, "#4", "")
}

/// The block as it is, and mirrored in Y.
fn mirrored_pair() -> Model {
    let records = "#20=IFCSHAPEREPRESENTATION($,$,$,(#4));#21=IFCREPRESENTATIONMAP(#2,#20);
        #22=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);#23=IFCMAPPEDITEM(#21,#22);#24=IFCDIRECTION((0.,-1.,0.));
        #25=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,#24,#1,$,$);#26=IFCMAPPEDITEM(#21,#25);";
    wall("Pair", DVec3::ZERO, "#23,#26", records)
}

/// The block in half-transparent orange.
fn tinted_block() -> Model {
    let records = "#20=IFCCOLOURRGB($,1.,0.6,0.);#21=IFCSURFACESTYLESHADING(#20,0.6);
        #22=IFCSURFACESTYLE($,.BOTH.,(#21));#23=IFCSTYLEDITEM(#4,(#22),$);";
    wall("Tinted", DVec3::ZERO, "#4", records)
}

fn connections() -> Options {
    Options::default().connections(true)
}

fn saved(model: &Model, name: &str, options: &Options, export: &Export) -> (Vec<u8>, Outcome) {
    let folder = tempdir().unwrap();
    let outcome = model.save(folder.path().join(name), options, export).unwrap();
    (fs::read(folder.path().join(name)).unwrap(), outcome)
}

fn listing(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Positive where the triangles face outward.
fn volume(triangles: &[Triangle]) -> f64 {
    let apex = triangles[0][0];
    triangles.iter().map(|[a, b, c]| (a - apex).dot((b - apex).cross(c - apex))).sum::<f64>() / 6.0
}

#[track_caller]
fn assert_is_the_house(triangles: &[Triangle]) {
    let scene = scene(&house());
    assert_eq!(triangles.len() as u64, scene.outcome().triangle_count());
    assert_near(volume(triangles), scene.elements().iter().map(|element| element.volume().unwrap()).sum(), 1e-5);
}

#[track_caller]
fn assert_box(triangles: &[Triangle], min: impl Into<DVec3>, max: impl Into<DVec3>, slack: f64) {
    let bounds: Bounds = triangles.as_flattened().iter().copied().collect();
    assert!(bounds.min().abs_diff_eq(min.into(), slack) && bounds.max().abs_diff_eq(max.into(), slack), "{bounds:?}");
}

/// What every mesh format must do alike. `read` saves a model and gives back its triangles in the world.
fn assert_places_and_winds(read: impl Fn(&Model, Export) -> Vec<Triangle>) {
    let (block, z_up) = (block_at(DVec3::ZERO), Export::default().up(Up::Z));
    assert_is_the_house(&read(&house(), Export::default()));
    assert_box(&read(&block, z_up.clone()), [0.0; 3], [1.0, 2.0, 3.0], 1e-6);
    assert_box(&read(&block, Export::default().up(Up::Y)), [0.0, 0.0, -2.0], [1.0, 3.0, 0.0], 1e-6);
    let moved = Export::default().up(Up::Y).unit(0.001).offset(DVec3::new(1.0, 2.0, 3.0));
    assert_box(&read(&block, moved), [1e3, 3e3, -4e3], [2e3, 6e3, -2e3], 1e-3);
    assert_box(&read(&block_at(FAR), z_up.clone().center(true)), [-0.5, -1.0, -1.5], [0.5, 1.0, 1.5], 5e-4);
    let model = z_up.clone().unit(0.001).center(true).scale(0.01);
    assert_box(&read(&block_at(FAR), model), [-5.0, -10.0, -15.0], [5.0, 10.0, 15.0], 5e-3);
    let pair = read(&mirrored_pair(), z_up);
    assert_box(&pair, [0.0, -2.0, 0.0], [1.0, 2.0, 3.0], 1e-6);
    assert_near(volume(&pair), 12.0, 1e-6);
}
