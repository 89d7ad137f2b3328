//! What an embedder calls.

use std::collections::HashSet;
use std::io::Cursor;
use std::ops::ControlFlow;

use ifcmesh::shape::{Mesher, Solid};
use ifcmesh::{Element, Format, Progress, Quality};

use super::*;

fn ids(options: Options) -> Vec<u64> {
    house().mesh(&options).unwrap().elements().iter().map(Element::id).collect()
}

fn refusal(options: Options) -> (ErrorKind, String) {
    let error = house().save(tempdir().unwrap().path().join("a.stl"), &options, &Export::default()).unwrap_err();
    (error.kind(), error.to_string())
}

#[test]
fn streaming_gives_the_scenes_elements_in_order_on_the_callers_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let mut seen = Vec::new();
    let receive = |element: Element| {
        assert!(pool.current_thread_index().is_some());
        seen.push(element.id());
        ControlFlow::Continue(())
    };
    let outcome = pool.install(|| house().stream(&Options::default(), receive)).unwrap();
    assert!(seen.is_sorted() && seen == ids(Options::default()) && outcome.element_count() == seen.len());
}

#[test]
fn breaking_stops_the_stream() {
    let mut calls = 0;
    let result = house().stream(&Options::default(), |_| {
        calls += 1;
        ControlFlow::Break(())
    });
    assert_eq!((result.unwrap_err().kind(), calls), (ErrorKind::Cancelled, 1));
}

#[test]
fn progress_counts_shapes_and_cancels() {
    let progress = Progress::default();
    let options = Options::default().progress(&progress);
    let shapes = house().mesh(&options).unwrap().outcome().shape_count();
    assert_eq!((progress.done(), progress.total()), (shapes, shapes));
    progress.clone().cancel();
    assert_eq!((house().mesh(&options).unwrap_err().kind(), progress.done()), (ErrorKind::Cancelled, shapes));
}

#[test]
fn filters_select_by_class_storey_and_element() {
    let all = Options::default;
    assert!(!ids(all()).contains(&567) && !ids(all()).contains(&157));
    assert_eq!(ids(all().include("IFCSPACE").include("door")), [286, 567]);
    assert_eq!(ids(all().include("IfcFeatureElement")).first(), Some(&157));
    assert_eq!(ids(all().storey("attic").exclude("IfcWall").exclude("IfcWindow")), [434, 517, 536, 545]);
    assert_eq!(ids(all().storey("Attic").include("IfcWall")), [456, 488]);
    assert_eq!(ids(all().element("1TT1_NXa0IrleG6woopoDz").element("#127").element("567")), [118, 127, 567]);
    assert_eq!(ids(connections().include("IfcRelConnectsElements")), [602]);
}

#[test]
fn a_filter_that_misses_suggests_the_nearest() {
    let all = Options::default;
    let cases = [
        (all().include("IfcWal"), ErrorKind::BadOption, "'IfcWal' is not an IFC class; did you mean 'IfcWall'?"),
        (all().exclude("windw"), ErrorKind::BadOption, "did you mean 'IfcWindow'?"),
        (all().include("IfcWallType"), ErrorKind::NoMatch, "no element is an IfcWallType; did you mean 'IfcWall'?"),
        (all().include("IfcBeam"), ErrorKind::NoMatch, "no element is an IfcBeam"),
        (all().storey("Atic"), ErrorKind::NoMatch, "did you mean 'Attic'?"),
        (all().storey("Level 3"), ErrorKind::NoMatch, "it has 'Ground floor', 'Attic'"),
        (all().element("1tt1_nxa0irleg6woopodz"), ErrorKind::NoMatch, "did you mean '1TT1_NXa0IrleG6woopoDz'?"),
    ];
    for (options, kind, ending) in cases {
        let got = refusal(options);
        assert!(got.0 == kind && got.1.ends_with(ending), "{got:?}");
    }
    let scene = house().mesh(&all().include("IfcWall").include("IfcBeam").exclude("IfcPile")).unwrap();
    let warnings = scene.outcome().warnings();
    assert!(warnings[0] == "no element is an IfcBeam" && warnings[1].contains("IfcPile"), "{warnings:?}");
}

#[test]
fn one_element_is_meshed_again_at_another_tolerance() {
    let model = house();
    let at = |key, tolerance| model.mesh_element(key, Quality::default().tolerance(tolerance));
    let [coarse, fine] = [1e-2, 1e-5].map(|tolerance| at("3a3q3tCiy6RBaLt0Pa60i_", tolerance).unwrap().unwrap());
    assert!(fine.id() == 405 && fine.triangle_count() > 2 * coarse.triangle_count());
    common::assert_solid(&fine.mesh(), fine.volume().unwrap(), fine.area(), 1e-9);
    assert!(at("56", 1e-3).unwrap().is_none());
    assert_eq!(at("99999", 1e-3).unwrap_err().kind(), ErrorKind::NoMatch);
}

#[test]
fn the_shapes_of_lone_elements_have_ids_of_their_own() {
    let model = house();
    let mut ids: HashSet<usize> = scene(&model).instances().map(|(_, instance)| instance.shape().id()).collect();
    for key in ["405", "#405", "118"] {
        let element = model.mesh_element(key, Quality::default()).unwrap().unwrap();
        assert!(ids.insert(element.instances()[0].shape().id()), "{key}");
    }
}

#[test]
fn meshes_built_in_code_are_written_under_their_names() {
    let scene = Scene::from_meshes([("crate", Mesher::default().mesh(&Solid::block(DVec3::ONE).unwrap()).unwrap())]);
    for (export, line) in [(Export::default(), "\no crate\n"), (Export::default().names(Names::Id), "\no 1\n")] {
        let mut out = Cursor::new(Vec::new());
        scene.write(&mut out, Format::Obj, &export).unwrap();
        assert!(String::from_utf8(out.into_inner()).unwrap().contains(line));
    }
    let folder = tempdir().unwrap();
    let outcome = scene.save(folder.path().join("a.glb"), &Export::default()).unwrap();
    assert_near(volume(&glb::Glb::parse(&fs::read(&outcome.files()[0]).unwrap()).triangles()), 1.0, 1e-9);
}

#[test]
fn senseless_exports_are_refused() {
    let (scene, folder, plain) = (scene(&house()), tempdir().unwrap(), Export::default);
    for (name, export) in [("a.fbx", plain()), ("a.stl", plain().unit(0.0)), ("a.stl", plain().offset(DVec3::NAN))] {
        assert_eq!(scene.save(folder.path().join(name), &export).unwrap_err().kind(), ErrorKind::BadOption);
    }
}
