//! Splitting, and what is on the disk after a failure.

use ifcmesh::{Progress, Split};

use super::*;

fn split(model: &Model, name: &str, options: &Options, export: Export) -> Vec<String> {
    let root = tempdir().unwrap();
    let folder = root.path().join("new/deeper");
    let outcome = model.save(folder.join(name), options, &export).unwrap();
    assert_eq!(outcome.files().len(), listing(&folder).len());
    listing(&folder)
}

#[test]
fn a_split_by_storey_shares_out_every_triangle() {
    let folder = tempdir().unwrap();
    let outcome =
        house().save(folder.path().join("h.glb"), &Options::default(), &Export::default().split(Split::Storey));
    assert_eq!(listing(folder.path()), ["h-Attic.glb", "h-Ground_floor.glb", "h-no-storey.glb"]);
    let read = |path| glb::Glb::parse(&fs::read(path).unwrap()).triangles();
    assert_is_the_house(&outcome.unwrap().files().iter().flat_map(read).collect::<Vec<_>>());
}

#[test]
fn a_split_by_type_gives_each_obj_its_mtl() {
    let options = Options::default().include("IfcDoor").include("IfcRoof");
    let names = split(&house(), "h.obj", &options, Export::default().split(Split::Type));
    assert_eq!(names, ["h-IfcDoor.mtl", "h-IfcDoor.obj", "h-IfcRoof.mtl", "h-IfcRoof.obj"]);
}

#[test]
fn a_split_by_element_numbers_namesakes_and_lets_no_path_through() {
    let export = Export::default().split(Split::Element).names(Names::Name);
    let options = Options::default().element("164").element("178").element("192");
    assert_eq!(
        split(&house(), "h.stl", &options, export.clone()),
        ["h-Window-2.stl", "h-Window-3.stl", "h-Window.stl"]
    );
    let hostile = wall(HOSTILE_NAME, DVec3::ZERO, "#4", "");
    assert_eq!(split(&hostile, "h.stl", &Options::default(), export), ["h-___a_v_9_9_9____b___2J_.stl"]);
}

#[test]
fn a_failed_save_leaves_the_earlier_file_whole_and_no_temporary_file() {
    let (folder, cancelled) = (tempdir().unwrap(), Progress::default());
    cancelled.cancel();
    let path = folder.path().join("a.obj");
    fs::write(&path, "earlier").unwrap();
    // A folder in the place of the MTL fails a save at its very end.
    fs::create_dir(folder.path().join("a.mtl")).unwrap();
    let cases = [
        (house(), Options::default(), ErrorKind::Io),
        (house(), Options::default().progress(&cancelled), ErrorKind::Cancelled),
        (house(), Options::default().storey("Cellar"), ErrorKind::NoMatch),
        (wall("", DVec3::ZERO, "#99", ""), Options::default(), ErrorKind::NothingToWrite),
    ];
    for (model, options, kind) in cases {
        assert_eq!(model.save(&path, &options, &Export::default()).unwrap_err().kind(), kind);
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(listing(folder.path()), ["a.mtl", "a.obj"]);
    }
}

#[test]
fn a_failed_split_takes_back_its_folders() {
    let folder = tempdir().unwrap();
    let export = Export::default().split(Split::Type).report(folder.path().join("new/other/report.json"));
    house().save(folder.path().join("new/deeper/a.stl"), &Options::default().storey("Cellar"), &export).unwrap_err();
    assert_eq!(listing(folder.path()), [""; 0]);
}

#[test]
fn the_input_is_not_written_over_however_it_is_spelt() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    fs::write(at("in.mtl"), common::sample("house")).unwrap();
    let model = Model::open(at("in.mtl")).unwrap();
    let clashes = [("in.obj", "r.json"), ("a.stl", "sub/../in.mtl"), ("a.stl", "sub/../a.stl"), ("a.obj", "a.mtl")];
    for (output, report) in clashes {
        let error = model.save(at(output), &Options::default(), &Export::default().report(at(report))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadOption, "{error}");
    }
    assert_eq!(fs::read_to_string(at("in.mtl")).unwrap(), common::sample("house"));
    assert_eq!(listing(folder.path()), ["in.mtl", "sub"]);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let [real, link] = ["real.stl", "link.stl"].map(|name| folder.path().join(name));
    let save = || house().save(&link, &Options::default(), &Export::default());
    fs::write(&real, "earlier").unwrap();
    symlink(&real, &link).unwrap();
    fs::set_permissions(&real, PermissionsExt::from_mode(0o440)).unwrap();
    assert!(save().unwrap_err().to_string().contains("read-only"));
    fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    assert_eq!(save().unwrap().files(), std::slice::from_ref(&link));
    let written = fs::metadata(real).unwrap();
    assert!(link.is_symlink() && written.len() > 1000 && written.permissions().mode() & 0o777 == 0o640);
}

/// A block for each name.
fn blocks(names: &[&str]) -> Scene {
    let block = ifcmesh::shape::Solid::block(DVec3::ONE).unwrap();
    Scene::from_meshes(names.iter().map(|&name| (name, ifcmesh::shape::Mesher::default().mesh(&block).unwrap())))
}

#[test]
fn a_split_numbers_names_that_some_file_system_takes_for_the_same() {
    let pairs = [["ΟΔΟΣ", "οδοσ"], ["kapı", "KAPI"], ["\u{B5}m", "\u{3BC}m"], ["ß", "SS"], ["가", "\u{1100}\u{1161}"]];
    for [first, second] in pairs {
        let folder = tempdir().unwrap();
        let outcome =
            blocks(&[first, second]).save(folder.path().join("a.stl"), &Export::default().split(Split::Element));
        assert_eq!(outcome.unwrap().files()[1], folder.path().join(format!("a-{second}-2.stl")));
    }
}

#[test]
fn a_split_cuts_long_names_by_bytes() {
    let (folder, long, export) = (tempdir().unwrap(), "壁".repeat(60), Export::default().split(Split::Element));
    blocks(&[&long, &long, "last"]).save(folder.path().join(format!("{long}.obj")), &export).unwrap();
    let names = listing(folder.path());
    assert!(names.len() == 6 && names.iter().all(|name| name.len() <= 255), "{names:?}");
    blocks(&["a"]).save(folder.path().join("壁".repeat(84) + ".obj"), &export).unwrap_err();
    assert_eq!(listing(folder.path()), names);
}

#[test]
fn an_error_names_its_file_and_keeps_its_source() {
    let folder = tempdir().unwrap();
    let [input, output] = ["in.ifc", "a.stl"].map(|name| folder.path().join(name));
    fs::write(&input, common::sample("house")).unwrap();
    let model = Model::open(&input).unwrap();
    assert_eq!(model.mesh(&Options::default().storey("Cellar")).unwrap_err().path(), Some(&*input));
    fs::create_dir(&output).unwrap();
    let error = model.save(&output, &Options::default(), &Export::default()).unwrap_err();
    let source = std::error::Error::source(&error).and_then(|source| source.downcast_ref::<std::io::Error>());
    assert_eq!((error.path(), source.unwrap().kind()), (Some(&*output), std::io::ErrorKind::IsADirectory));
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_written_through() {
    let folder = tempdir().unwrap();
    let [first, second] = ["first.obj", "second.obj"].map(|name| folder.path().join(name));
    fs::create_dir(folder.path().join("sub")).unwrap();
    std::os::unix::fs::symlink("second.obj", &first).unwrap();
    std::os::unix::fs::symlink("sub/real.obj", &second).unwrap();
    house().save(&first, &Options::default(), &Export::default()).unwrap();
    assert!(first.is_symlink() && second.is_symlink());
    assert_eq!(listing(&folder.path().join("sub")), ["real.mtl", "real.obj"]);
}

#[test]
fn a_scene_does_not_write_over_the_file_that_it_came_from() {
    let (folder, text) = (tempdir().unwrap(), common::sample("house"));
    let input = folder.path().join("house.ifc");
    fs::write(&input, &text).unwrap();
    let scene = Model::open(&input).unwrap().mesh(&Options::default()).unwrap();
    let refused = scene.save(folder.path().join("a.glb"), &Export::default().report(&input)).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::BadOption);
    assert_eq!(fs::read_to_string(&input).unwrap(), text);
}
