//! Several models in one scene or output.

use std::collections::HashSet;

use ifcmesh::{Frame, Fuse, Models, Split};
use serde_json::{Value, json};

use super::frames::{ON_THE_MAP, located};
use super::glb::{Glb, index, list};
use super::*;

/// The cube #26 around (10 + `x`, 0, 1), on the storey #60.
fn cube(x: f64, storey: &str, records: &str) -> String {
    let records = format!(
        "#60=IFCBUILDINGSTOREY('l',$,'{storey}',$,$,$,$,$,$,$);
        #61=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#26),#60);{records}"
    );
    located("$", [x, 0.0, 0.0], &records)
}

fn models<const N: usize>(texts: [String; N]) -> Models {
    let mut models = Models::default();
    for (name, text) in ["a", "b", "c"].into_iter().zip(texts) {
        models.add(name, &Model::from_bytes(text).unwrap());
    }
    models
}

/// Two cubes with the same ids that overlap by half. The second is a slab.
fn pair() -> Models {
    models([cube(0.0, "Ground", ""), cube(1.0, "Attic", "").replace("IFCWALL('w',$,$", "IFCSLAB('v',$,'Floor'")])
}

#[test]
fn nothing_is_merged_and_each_file_has_a_root() {
    let folder = tempdir().unwrap();
    let export = Export::default().center(true).report(folder.path().join("a.json"));
    let models = models([cube(0.0, "Ground", ""), cube(6.0, "Ground", "")]);
    let outcome = models.save(folder.path().join("a.glb"), &Options::default(), &export).unwrap();
    assert_eq!((outcome.element_count(), outcome.shift()), (2, DVec3::new(-13.0, 0.0, -1.0)));
    let glb = Glb::parse(&fs::read(folder.path().join("a.glb")).unwrap());
    let children =
        |node: &Value| Vec::from_iter(list(&node["children"]).iter().map(|it| &glb.json["nodes"][index(it)]));
    let roots = children(&glb.json["nodes"][index(&glb.json["scenes"][0]["nodes"][0])]);
    assert_eq!(Value::from_iter(roots.iter().map(|root| root["extras"]["file"].clone())), json!(["a", "b"]));
    assert!(roots.iter().all(|root| children(root).len() == 1 && children(children(root)[0]).len() == 1));
    let report: Value = serde_json::from_slice(&fs::read(folder.path().join("a.json")).unwrap()).unwrap();
    let rows = list(&report["elements"]).iter().map(|row| json!([row["file"], row["id"]]));
    assert_eq!(Value::from_iter(rows), json!([["a", 26], ["b", 26]]));
    models.save(folder.path().join("a.glb"), &Options::default(), &export.clone().compact(true)).unwrap();
    let table =
        &Glb::parse(&fs::read(folder.path().join("a.glb")).unwrap()).json["extensions"]["EXT_structural_metadata"];
    assert_eq!(table["schema"]["enums"]["file"]["values"][1], json!({"name": "b", "value": 1}));
    let scene = models.mesh(&Options::default()).unwrap();
    assert_eq!(HashSet::<usize>::from_iter(scene.instances().map(|(_, it)| it.shape().id())).len(), 2);
    models.save(folder.path().join("a.obj"), &Options::default(), &export).unwrap();
    let obj = fs::read_to_string(folder.path().join("a.obj")).unwrap();
    assert!(obj.contains("g a\no w\n") && obj.contains("g b\no w\n"));
}

#[test]
fn a_filter_must_match_in_one_file_only() {
    let all = Options::default;
    for options in [all().storey("Attic"), all().include("IfcSlab"), all().element("v"), all().name("fl*")] {
        let scene = pair().mesh(&options).unwrap();
        assert_eq!(Vec::from_iter(scene.elements().iter().map(|element| element.file())), [Some("b")]);
        assert!(scene.outcome().warnings().is_empty(), "{:?}", scene.outcome().warnings());
    }
    assert_eq!(pair().mesh(&all().element("w").element("v")).unwrap().elements().len(), 2);
    let error = pair().mesh(&all().storey("Atic")).unwrap_err();
    assert!(error.kind() == ErrorKind::NoMatch && error.to_string().contains("'Attic'"), "{error}");
    assert_eq!(pair().mesh(&all().include("IfcDoor")).unwrap().outcome().warnings().len(), 1);
}

#[test]
fn fusing_and_splitting_reach_across_files() {
    let whole = pair().mesh(&Options::default().fuse(Fuse::All)).unwrap().outcome().whole().cloned().unwrap();
    assert_near(whole.volume, 12.0, 1e-9);
    let three = models([cube(0.0, "Ground", ""), cube(1.0, "ground ", ""), cube(1.0, "Attic", "")]);
    for (options, triangles) in [(Options::default(), Some(24)), (Options::default().fuse(Fuse::All), None)] {
        let folder = tempdir().unwrap();
        let outcome =
            three.save(folder.path().join("a.stl"), &options, &Export::default().split(Split::Storey)).unwrap();
        assert_eq!(listing(folder.path()), ["a-Attic.stl", "a-Ground.stl"]);
        match triangles {
            Some(count) => assert_eq!(fs::read(folder.path().join("a-Ground.stl")).unwrap().len(), 84 + 50 * count),
            None => assert_near(outcome.whole().unwrap().volume, 20.0, 1e-9),
        }
    }
}

#[test]
fn faults_name_their_file() {
    let broken = cube(0.0, "Ground", "").replace("IFCBLOCK(#2,2.0", "IFCBLOCK(#2,-2.0");
    let mut all = models([cube(0.0, "Ground", ""), broken.clone(), broken]);
    all.add_unread("d", &Model::from_bytes("no model").unwrap_err());
    for options in [Options::default(), Options::default().fuse(Fuse::All)] {
        let outcome = all.mesh(&options).unwrap().outcome().clone();
        assert_eq!((outcome.causes()[0].file.as_deref(), outcome.causes()[0].count), (Some("b"), 2));
        assert!(!outcome.is_complete() && outcome.damage()[0].starts_with("cannot read d: "));
    }
    assert_eq!(Models::open(["missing.ifc"]).mesh(&Options::default()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Models::default().mesh(&Options::default()).unwrap_err().kind(), ErrorKind::BadOption);
    let error = models([cube(0.0, "", ON_THE_MAP), cube(0.0, "", "")]).mesh(&Options::default().frame(Frame::Map));
    assert!(error.unwrap_err().to_string().starts_with("b: "));
}

#[test]
fn models_that_lie_apart_come_together_on_the_map() {
    let moved = cube(5000.0, "", &ON_THE_MAP.replace("5400000.", "5395002."));
    let apart = models([cube(0.0, "", ON_THE_MAP), moved.clone()]);
    let scene = apart.mesh(&Options::default()).unwrap();
    assert!(scene.outcome().warnings()[0].starts_with("b lies 5.0 km from a; if they are georeferenced"));
    let scene = apart.mesh(&Options::default().frame(Frame::Map)).unwrap();
    assert!(scene.outcome().warnings().is_empty() && scene.bounds().size() == DVec3::new(2.0, 4.0, 2.0));
    let systems = models([cube(0.0, "", ON_THE_MAP), moved.replace("25832", "25833")]);
    let scene = systems.mesh(&Options::default().frame(Frame::Map)).unwrap();
    assert!(scene.outcome().warnings()[0].contains("b in EPSG:25833"));
}
