//! Files as people save them, broken files, and files that ask for too much.

#[path = "../common/mod.rs"]
mod common;

mod faults;
mod forms;
mod large_meshes;
mod limits;
mod packing;

use std::io::{Cursor, Write};

use ifcmesh::{Element, Error, Export, Format, Model, Options, Scene, Status};

fn scene(bytes: impl Into<Vec<u8>>) -> Scene {
    Model::from_bytes(bytes).unwrap().mesh(&Options::default()).unwrap()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> Error {
    Model::from_bytes(bytes).unwrap_err()
}

/// A GLB holds the meshes, colours, names and spatial tree, so it shows any misreading.
fn glb(scene: &Scene) -> Vec<u8> {
    let mut out = Cursor::new(Vec::new());
    scene.write(&mut out, Format::Glb, &Export::default()).unwrap();
    out.into_inner()
}

fn house() -> String {
    common::sample("house")
}

#[track_caller]
fn assert_is_the_house(bytes: impl Into<Vec<u8>>) {
    let (got, want) = (scene(bytes), scene(house()));
    assert!(got.outcome().is_complete(), "{:?}", got.outcome());
    assert_eq!(got.outcome().warnings(), want.outcome().warnings());
    assert!(glb(&got) == glb(&want), "the output differs from the clean file's");
}

#[track_caller]
fn assert_says(text: impl ToString, words: &[&str]) {
    let text = text.to_string();
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} are not all in: {text}");
}

/// A sound wall #10, and a wall #20 whose body is item #100, which `records` define. They start on line 12.
fn two_walls(records: &str) -> String {
    let wall = |id: u32, item: u32| {
        let (shape, body) = (id + 1, id + 2);
        format!(
            "#{id}=IFCWALL('g{id}',$,$,$,$,#3,#{shape},$,$);#{shape}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}));\
             #{body}=IFCSHAPEREPRESENTATION($,'Body','CSG',(#{item}));"
        )
    };
    let shared = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT($,#2);\n\
        #4=IFCBLOCK(#2,1.,1.,1.);#5=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);#6=IFCDIRECTION((0.,0.,1.));";
    common::file("IFC4", &format!("{shared}\n{}\n{}\n{records}", wall(10, 4), wall(20, 100)))
}

/// The second of [`two_walls`], once the first is seen to be unharmed.
#[track_caller]
fn second_wall(scene: &Scene) -> &Element {
    let [sound, other] = scene.elements() else { panic!("there are {} elements", scene.elements().len()) };
    assert_eq!((sound.status(), sound.triangle_count()), (Status::Exact, 12));
    other
}

#[track_caller]
fn assert_costs_one_element(scene: &Scene, status: Status, words: &[&str]) {
    let wall = second_wall(scene);
    let notes: Vec<String> = wall.notes().iter().map(ToString::to_string).collect();
    assert_eq!(wall.status(), status, "{notes:?}");
    assert!(!scene.outcome().is_complete());
    assert_says(notes.join("; "), words);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
